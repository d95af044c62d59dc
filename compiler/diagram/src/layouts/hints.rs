//! The page hints in `expressc.toml`.

use std::cell::LazyCell;

use expressc_driver::{Compilation, Config, Error, library_schemas};
use expressc_sema::{ItemId, Model, SchemaId};
use expressc_syntax::{Diagnostic, Name, closest};
use serde::Deserialize;
use toml::Spanned;

use super::has_errors;
use crate::codes;
use crate::focus::has_box;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Section {
    page: Vec<PageHint>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PageHint {
    schema: Spanned<String>,
    together: Vec<Spanned<String>>,
}

/// The declarations that are to share a page, in page order.
#[derive(Clone, Debug)]
pub(super) struct Hints(Vec<(SchemaId, Vec<ItemId>)>);

impl Hints {
    pub(super) fn read(config: &Config, compilation: &Compilation) -> Result<Self, Error> {
        let model = &compilation.model;
        let fault = |name: &Spanned<String>, message: String| match config.source() {
            Some(file) => Error::new(message).at(file.path(), file.location(name.span().start)),
            None => Error::new(message),
        };
        let in_project = LazyCell::new(|| project_schemas(config, compilation));
        let mut hints: Vec<(SchemaId, Vec<ItemId>)> = Vec::new();
        for page in config.section::<Section>("diagram")?.page {
            let wanted = Name::new(page.schema.get_ref());
            let Some(schema) = model.schema_named(wanted) else {
                // A run may well leave out some schemas of the project.
                match &*in_project {
                    Some(known) if !known.contains(&wanted) && !compilation.has_errors() => {
                        let near = closest(wanted.as_str(), known.iter().map(|name| name.as_str()));
                        let message = format!("the project has no schema named `{wanted}`");
                        return Err(fault(&page.schema, message).suggest(near));
                    }
                    _ => continue,
                }
            };
            let declared = || model[schema].items.iter().copied().filter(|&item| has_box(item));
            let mut items = Vec::new();
            for name in &page.together {
                let wanted = Name::new(name.get_ref());
                let Some(item) = declared().find(|&item| model.name(item) == wanted) else {
                    if has_errors(model, schema) {
                        continue;
                    }
                    let schema = model[schema].name;
                    let near =
                        closest(name.get_ref(), declared().map(|item| model.name(item).as_str()));
                    let message = format!("`{schema}` declares no entity or type named `{wanted}`");
                    return Err(fault(name, message).suggest(near));
                };
                if hints.iter().any(|(_, earlier)| earlier.contains(&item)) {
                    return Err(fault(name, format!("`{wanted}` is already on an earlier page")));
                }
                items.push(item);
            }
            hints.push((schema, items));
        }
        Ok(Self(hints))
    }

    pub(super) fn of(&self, schema: SchemaId) -> Vec<Vec<ItemId>> {
        self.0.iter().filter(|(own, _)| *own == schema).map(|(_, items)| items.clone()).collect()
    }

    pub(super) fn warnings(
        &self,
        model: &Model,
        schema: SchemaId,
        overfull: &[usize],
    ) -> Vec<Diagnostic> {
        let hints = self.of(schema);
        let warning = |&index: &usize| {
            let first = model.ident(hints[index][0]);
            let message =
                format!("the declarations to be drawn with `{first}` do not fit one page");
            Diagnostic::new(codes::OVERFULL_PAGE, first.span, message)
                .help("divide their `[[diagram.page]]` in expressc.toml")
        };
        overfull.iter().map(warning).collect()
    }
}

/// Every schema in the inputs and libraries of the project, if this run covers all its inputs.
fn project_schemas(config: &Config, compilation: &Compilation) -> Option<Vec<Name>> {
    let Compilation { options, model, .. } = compilation;
    if options.inputs.is_empty() || options.inputs != config.options.inputs {
        return None;
    }
    let loaded = model.schemas().map(|schema| model[schema].name);
    Some(loaded.chain(library_schemas(options).ok()?).collect())
}
