//! Finds the schema that a request is about.

use expressc_driver::{Compilation, Error};
use expressc_sema::{Model, SchemaId};
use expressc_syntax::{Name, closest, list};

/// How many schemas a message names.
const NAMED: usize = 4;

/// The chosen schema that knows all the `names`, which are those of entities or `declaration.label`.
///
/// Of several, one that declares them wins, and then one that spells them in the same letter case.
/// That tells an ARM's `Part` from its MIM's `part`.
pub fn choose_schema(compilation: &Compilation, names: &[&str]) -> Result<SchemaId, Error> {
    let (model, mut candidates) = (&compilation.model, compilation.chosen.clone());
    if let [only] = candidates[..] {
        return Ok(only);
    }
    let names: Vec<_> = names.iter().map(|name| name.split('.').next().unwrap_or(name)).collect();
    candidates
        .retain(|&schema| names.iter().all(|name| model.lookup(schema, Name::new(name)).is_some()));
    let best = candidates.iter().map(|&schema| closeness(model, schema, &names)).max();
    candidates.retain(|&schema| Some(closeness(model, schema, &names)) == best);
    let wanted = list(names.iter().map(|name| format!("`{name}`")), "and");
    match candidates[..] {
        [only] => Ok(only),
        [] => {
            let items = compilation.chosen.iter().flat_map(|&schema| &model[schema].items);
            let known: Vec<_> = items.map(|&item| model.name(item).as_str()).collect();
            let unknown = names
                .iter()
                .find(|name| !known.iter().any(|known| known.eq_ignore_ascii_case(name)));
            let error = Error::new(format!("no schema among the inputs knows {wanted}"))
                .help("name the schema with `--schema`");
            Err(error.suggest(unknown.and_then(|name| closest(name, known))))
        }
        _ => {
            let schemas =
                candidates.iter().take(NAMED).map(|&schema| format!("`{}`", model[schema].name));
            let error = Error::new(format!("{} schemas know {wanted}", candidates.len()));
            Err(error.help(format!("choose one with `--schema`, such as {}", list(schemas, "or"))))
        }
    }
}

/// How many of the names a schema declares, and how many it spells alike.
fn closeness(model: &Model, schema: SchemaId, names: &[&str]) -> (usize, usize) {
    let items =
        names.iter().filter_map(|&name| Some((name, model.lookup(schema, Name::new(name))?)));
    let declared = items.clone().filter(|&(_, item)| model.home(item).schema == schema).count();
    (declared, items.filter(|&(name, item)| model.name(item).as_str() == name).count())
}
