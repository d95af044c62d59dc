//! Finds the declaration that a name means, and the schemas to look at it from.

mod defined_type;
mod describer;
mod entity;
mod table;

use std::cmp::Reverse;

use expressc_driver::{Compilation, Error};
use expressc_sema::{ItemId, Model, SchemaId};
use expressc_syntax::{Name, closest};

use self::describer::Describer;

/// Describes `name`, which is an item, `schema.item` or a schema, as the chosen schemas see it.
///
/// If the options name no schema, the root that reaches most of those that see it is taken.
pub fn show(compilation: &Compilation, name: &str) -> Result<String, Error> {
    let model = &compilation.model;
    let wanted = QualifiedName::new(name);
    let is_once_each = compilation.options.schemas.is_empty();
    let mut shown = Vec::new();
    let mut descriptions = Vec::new();
    for root in viewpoints(compilation, wanted.name) {
        let mut items = wanted.candidates(model, root);
        items.retain(|item| !(is_once_each && shown.contains(item)));
        if items.is_empty() {
            continue;
        }
        let describer = Describer::new(compilation, root);
        for item in items.into_iter().filter(|&item| describer.view.contains(item)) {
            shown.push(item);
            descriptions.push(describer.item(item));
        }
    }
    match model.schema_named(wanted.name) {
        _ if !descriptions.is_empty() => Ok(descriptions.join("\n")),
        Some(schema) if wanted.schema.is_none() => Ok(Describer::new(compilation, schema).schema()),
        _ => Err(wanted.not_found(model, name)),
    }
}

/// The schemas to look for `name` from, best first.
fn viewpoints(compilation: &Compilation, name: Name) -> Vec<SchemaId> {
    let model = &compilation.model;
    let mut roots = compilation.roots();
    if compilation.options.schemas.is_empty() {
        roots.sort_by_cached_key(|&root| Reverse(model.reached_schemas(root).count()));
        // What only an interfaced input sees, such as its functions, is shown from there.
        roots.extend(compilation.chosen.iter().filter(|&&schema| {
            model.lookup(schema, name).is_some_and(|item| model.home(item).schema == schema)
        }));
    }
    roots
}

/// `name` or `schema.name`.
struct QualifiedName {
    schema: Option<Name>,
    name: Name,
}

impl QualifiedName {
    fn new(text: &str) -> Self {
        match text.split_once('.') {
            Some((schema, name)) => Self { schema: Some(Name::new(schema)), name: Name::new(name) },
            None => Self { schema: None, name: Name::new(text) },
        }
    }

    /// What it may mean in `root`, which need not be able to name it.
    fn candidates(&self, model: &Model, root: SchemaId) -> Vec<ItemId> {
        let scope = self.schema.map_or(Some(root), |schema| model.schema_named(schema));
        let mut items = match scope.and_then(|scope| model.lookup(scope, self.name)) {
            None if self.schema.is_none() => self.declarations(model).collect(),
            visible => Vec::from_iter(visible),
        };
        items.retain(|&item| model.reaches(root, model.home(item).schema));
        items
    }

    /// The top-level items of that name in any schema.
    fn declarations(&self, model: &Model) -> impl Iterator<Item = ItemId> {
        let is_top_level = |item: ItemId| model.home(item).algorithm.is_none();
        model.items().filter(move |&item| model.name(item) == self.name && is_top_level(item))
    }

    fn not_found(&self, model: &Model, text: &str) -> Error {
        if let Some(item) = self.declarations(model).next() {
            let home = model[model.home(item).schema].name;
            return Error::new(format!("the chosen schemas do not see `{text}`"))
                .help(format!("`{home}` declares it; look from there with `--schema {home}`"));
        }
        let items = model.items().map(|item| model.name(item));
        let known = items.chain(model.schemas().map(|schema| model[schema].name));
        Error::new(format!("nothing is named `{text}`"))
            .suggest(closest(self.name.as_str(), known.map(Name::as_str)))
    }
}
