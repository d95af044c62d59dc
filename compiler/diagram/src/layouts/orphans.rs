//! Orphaned layouts: those whose schema has been renamed, or has gone to another file.
//!
//! Such a layout goes to the schema of its name, or else to the one that declares most of its boxes.
//! One that no schema takes stays in its file, with a warning.

use std::path::Path;

use expressc_diff::likeness::{Evidence, find_renamed_schema};
use expressc_driver::Compilation;
use expressc_sema::SchemaId;
use expressc_syntax::{Diagnostic, Name, Span};
use rustc_hash::FxHashSet;

use super::{File, Layouts, key_of, may_hide_schemas, schemas_in_file_of};
use crate::codes;
use crate::graph::{Key, Part};

impl Layouts {
    /// Gives each orphaned layout to its schema, if that is chosen and has none.
    pub(super) fn reassign_orphans(&mut self, compilation: &Compilation) {
        for index in 0..self.files.len() {
            for name in self.files[index].orphans(compilation) {
                if let Some(schema) = self.successor(compilation, index, &name)
                    && let Some(saved) = self.files[index].current.schemas.remove(&name)
                {
                    let file = &mut self.files[self.file_of[&schema]];
                    file.current.schemas.insert(key_of(compilation, schema), saved);
                }
            }
        }
    }

    /// The schema that the layout `name` of a file now belongs to.
    fn successor(&self, compilation: &Compilation, index: usize, name: &Key) -> Option<SchemaId> {
        let chosen = compilation.chosen.iter().copied();
        let is_free = |schema: &SchemaId| {
            self.saved(compilation, *schema).is_none()
                && !self.files[self.file_of[schema]].is_damaged
        };
        if let Some(same_named) =
            chosen.clone().find(|&schema| key_of(compilation, schema) == *name)
        {
            return Some(same_named).filter(is_free);
        }
        let saved = &self.files[index].current.schemas[name];
        let neighbours = chosen.filter(|schema| self.file_of[schema] == index).filter(is_free);
        let names = saved.entity_level.keys().filter(|key| key.name_and_part().1 == Part::Main);
        let names: Vec<Name> = names.map(|key| Name::new(key.as_str())).collect();
        find_renamed_schema(&names, &compilation.model, neighbours, Evidence::Best)
    }

    /// A warning for each layout, and each layout file, that no schema has.
    pub(super) fn orphan_warnings(&self, compilation: &Compilation) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        let mut folders = FxHashSet::default();
        for file in &self.files {
            warnings.extend(
                file.orphans(compilation).iter().filter_map(|name| file.orphan_warning(name)),
            );
            if file.source.is_none() && folders.insert(file.path.parent()) {
                warnings.extend(orphaned_files(compilation, file.schema));
            }
        }
        warnings
    }
}

impl File {
    /// The names of the layouts here whose schemas are not in the file beside it.
    fn orphans(&self, compilation: &Compilation) -> Vec<Key> {
        if self.current.schemas.is_empty() || may_hide_schemas(compilation, self.schema) {
            return Vec::new();
        }
        let present = schemas_in_file_of(compilation, self.schema);
        self.current.schemas.keys().filter(|name| !present.contains(name)).cloned().collect()
    }

    fn orphan_warning(&self, name: &Key) -> Option<Diagnostic> {
        let mut boxes = self.current.schemas[name].entity_level.values();
        let span = boxes.find_map(|saved| saved.span).unwrap_or(Span::new(self.source?, 0..0));
        let message =
            format!("this is a layout of `{name}`, which the file beside it does not declare");
        Some(Diagnostic::new(codes::STALE_LAYOUT, span, message).help(
            "if the schema has moved, run `expressc layout` on both files; if it is gone, delete its tables",
        ))
    }
}

/// A warning for each `x.layout.toml` in the folder of `schema` that has no `x.exp` beside it.
fn orphaned_files(compilation: &Compilation, schema: SchemaId) -> Vec<Diagnostic> {
    let own = compilation.path_of(schema);
    let extension = own.extension().unwrap_or_default().to_string_lossy();
    let stems = compilation.stems_beside(schema, ".layout.toml").into_iter();
    let orphans = stems.filter(|stem| {
        let names = [format!("{stem}.exp"), format!("{stem}.{extension}")];
        compilation.find_beside(schema, &[&names[0], &names[1], stem]).is_none()
    });
    let warning = |stem: String| {
        let usual = own.with_extension("layout.toml");
        let usual = Path::new(usual.file_name().unwrap_or_default()).display();
        let message = format!("`{stem}.layout.toml` is not used, since there is no `{stem}.exp`");
        Diagnostic::new(codes::STALE_LAYOUT, compilation.model[schema].syntax.name.span, message)
            .help(format!("if it is the layout of this schema, rename it to `{usual}`"))
    };
    orphans.map(warning).collect()
}
