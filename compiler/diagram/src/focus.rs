//! Finds the declaration around which a figure is drawn.

use expressc_driver::Error;
use expressc_sema::{ItemId, Model, SchemaId};
use expressc_syntax::{Name, closest, list};

/// What `path`, which is `name` or `schema.name`, means in the `chosen` schemas, or else in any.
pub fn find_focus(model: &Model, chosen: &[SchemaId], path: &str) -> Result<ItemId, Error> {
    let found = match path.split_once('.') {
        Some((schema, name)) => look_up(model, model.schema_named(Name::new(schema)), name),
        None => Some(look_up(model, chosen.iter().copied(), path))
            .filter(|found| !found.is_empty())
            .unwrap_or_else(|| look_up(model, model.schemas(), path)),
    };
    match found[..] {
        [item] if has_box(item) => Ok(item),
        [item] => {
            let kind = model.kind_name(item);
            Err(Error::new(format!("`{path}` is a {kind}, which EXPRESS-G does not draw")))
        }
        [] => {
            let error = Error::new(format!("there is no entity or type named `{path}`"));
            Err(error.suggest(near_path(model, path)))
        }
        _ => {
            let choices = found.iter().map(|&item| format!("`{}`", model.qualified_name(item)));
            Err(Error::new(format!("several schemas declare `{path}`"))
                .help(format!("write {}", list(choices, "or"))))
        }
    }
}

pub(crate) fn has_box(item: ItemId) -> bool {
    matches!(item, ItemId::Entity(_) | ItemId::Type(_) | ItemId::Constraint(_))
}

fn look_up(model: &Model, schemas: impl IntoIterator<Item = SchemaId>, name: &str) -> Vec<ItemId> {
    let name = Name::new(name);
    let mut found: Vec<_> =
        schemas.into_iter().filter_map(|schema| model.lookup(schema, name)).collect();
    found.sort_unstable();
    found.dedup();
    found
}

fn near_path(model: &Model, path: &str) -> Option<String> {
    let name = path.split_once('.').map_or(path, |(_, name)| name);
    let names = model.items().filter(|&item| has_box(item)).map(|item| model.name(item).as_str());
    let near = closest(name, names)?;
    let item = model.items().find(|&item| model.name(item).as_str() == near)?;
    Some(if name == path { near.into() } else { model.qualified_name(item) })
}
