//! The result of compiling.

use std::sync::Arc;

use expressc_sema::{Model, SchemaId};
use expressc_syntax::{Diagnostic, FileId, Remark, ast};
use rustc_hash::FxHashSet;

use crate::companion::Listings;
use crate::files::Parsed;
use crate::{Options, Sources};

/// A model, the text that it came from, and what is wrong with it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Compilation {
    /// The settings used.
    pub options: Options,
    /// Every file read.
    pub sources: Sources,
    /// Every schema reached. After errors it has gaps, which it marks as damage.
    pub model: Model,
    /// In order of place, at the levels that the options set.
    pub diagnostics: Vec<Diagnostic>,
    /// The schemas to work on: those that the options name, or else all in the inputs.
    pub chosen: Vec<SchemaId>,
    pub(crate) parsed: Vec<Arc<Parsed>>,
    pub(crate) listings: Listings,
}

impl Compilation {
    /// Whether any diagnostic is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// The remarks of a schema file, in order.
    pub fn remarks(&self, file: FileId) -> &[Remark] {
        self.parsed.get(file.index()).map_or(&[], |parsed| &parsed.syntax.remarks)
    }

    /// The schemas of a file, in order, also those that were not compiled.
    pub fn schemas_in(&self, file: FileId) -> &[Arc<ast::Schema>] {
        self.parsed.get(file.index()).map_or(&[], |parsed| &parsed.syntax.schemas)
    }

    /// The schemas whose whole views are wanted: those that the options name, or else the inputs that
    /// no other input imports directly, with any cycle that nothing else imports.
    pub fn roots(&self) -> Vec<SchemaId> {
        roots(&self.model, &self.options, &self.chosen)
    }
}

pub(crate) fn roots(model: &Model, options: &Options, chosen: &[SchemaId]) -> Vec<SchemaId> {
    if !options.schemas.is_empty() {
        return chosen.to_vec();
    }
    let rank = |schema| model.dependency_rank(schema);
    let imports = chosen.iter().flat_map(|&from| {
        model[from].interfaces.iter().map(move |interface| (from, interface.schema))
    });
    let imported: FxHashSet<usize> =
        imports.filter(|&(from, to)| rank(from) != rank(to)).map(|(_, to)| rank(to)).collect();
    chosen.iter().copied().filter(|&schema| !imported.contains(&rank(schema))).collect()
}
