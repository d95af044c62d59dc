//! Makes up for what the outlines of libraries leave out.

use expressc_sema::{ItemId, Model, WholeDeclarations};
use expressc_syntax::{Edition, FileId, Span, ast, parse_declaration};
use rustc_hash::FxHashSet;

use crate::Sources;

/// The text of files that were parsed as outlines.
#[derive(Clone)]
pub(crate) struct Outlined {
    pub(crate) sources: Sources,
    pub(crate) edition: Edition,
}

impl WholeDeclarations for Outlined {
    fn declaration_at(&self, span: Span) -> Option<ast::Declaration> {
        parse_declaration(self.sources[span.file].text(), span, self.edition)
    }
}

impl Outlined {
    /// Whether `inputs` name an algorithm whose outline hides a syntax error. Calls of a damaged algorithm
    /// are not checked, so the outline may have caused a diagnostic that the whole library would not.
    pub(crate) fn misleads(&self, model: &Model, inputs: &[FileId]) -> bool {
        let inputs: FxHashSet<&FileId> = inputs.iter().collect();
        let called = model.item_references().filter(|&(at, item)| {
            matches!(item, ItemId::Algorithm(_))
                && inputs.contains(&at.file)
                && model[model.home(item).schema].in_library
        });
        let called: FxHashSet<ItemId> = called.map(|(_, item)| item).collect();
        called.into_iter().any(|item| {
            self.declaration_at(model.span(item)).is_none_or(|whole| whole.is_damaged())
        })
    }
}
