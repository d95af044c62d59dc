//! The result of compiling.

use std::sync::Arc;

use expressc_sema::{Entity, EntityId, Model, SchemaId};
use expressc_syntax::{Diagnostic, FileId, Remark, ast, list};
use rustc_hash::FxHashSet;

use crate::files::Parsed;
use crate::listings::Listings;
use crate::{Error, Options, Sources, Unsaved};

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
    pub(crate) unsaved: Unsaved,
}

impl Compilation {
    /// Whether any diagnostic is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Whether an error stands in `root`, in a schema that it reaches by interfaces, or beside one in its file.
    #[doc(hidden)]
    pub fn reaches_error(&self, root: SchemaId) -> bool {
        let model = &self.model;
        let errors = self.diagnostics.iter().filter(|found| found.is_error());
        errors.map(|error| error.primary.span).any(|at| match model.schema_at(at) {
            Some(schema) => model.reaches(root, schema),
            None => {
                model.reached_schemas(root).any(|schema| model[schema].syntax.span.file == at.file)
            }
        })
    }

    /// The remarks of a schema file, in order.
    pub fn remarks(&self, file: FileId) -> &[Remark] {
        self.parsed.get(file.index()).map_or(&[], |parsed| &parsed.syntax.remarks)
    }

    /// The schemas of a file, in order, also those that were not compiled.
    pub fn schemas_in(&self, file: FileId) -> &[Arc<ast::Schema>] {
        self.parsed.get(file.index()).map_or(&[], |parsed| &parsed.syntax.schemas)
    }

    /// The one root, for work that can have only one. `what` names its result.
    #[doc(hidden)]
    pub fn only_root(&self, what: &str) -> Result<SchemaId, Error> {
        const EXAMPLES: usize = 4;
        let roots = self.roots();
        if let [root] = roots[..] {
            return Ok(root);
        }
        let names = roots.iter().take(EXAMPLES).map(|&root| format!("`{}`", self.model[root].name));
        let error = Error::new(format!("{what} is of one schema, and there are {}", roots.len()));
        Err(error.help(format!("choose one with `--schema`, such as {}", list(names, "or"))))
    }

    /// Refuses output that repeats, for each of `entities`, what it inherits, if that comes to more than
    /// `limit` lines. It grows with the square of the depth. `lines` counts those for one supertype.
    #[doc(hidden)]
    pub fn limit_inheritance(
        &self,
        entities: impl Iterator<Item = EntityId>,
        lines: impl Fn(&Entity) -> usize,
        limit: usize,
    ) -> Result<(), Error> {
        let model = &self.model;
        let mut total = 0;
        for entity in entities {
            let lineage = &model[entity].lineage;
            total += lineage.iter().map(|&supertype| lines(&model[supertype])).sum::<usize>();
            if total > limit {
                let message = format!(
                    "the output would repeat more than {} million inherited items, which is the limit",
                    limit / 1_000_000
                );
                let name = model.qualified_name(entity);
                let depth = lineage.len() - 1;
                return Err(
                    Error::new(message).help(format!("`{name}` alone has {depth} supertypes"))
                );
            }
        }
        Ok(())
    }

    /// The schemas whose whole views are wanted: those that the options name, or else the inputs that
    /// no other input interfaces directly, with any cycle that nothing else interfaces.
    pub fn roots(&self) -> Vec<SchemaId> {
        roots(&self.model, &self.options, &self.chosen)
    }
}

pub(crate) fn roots(model: &Model, options: &Options, chosen: &[SchemaId]) -> Vec<SchemaId> {
    if !options.schemas.is_empty() {
        return chosen.to_vec();
    }
    let rank = |schema| model.dependency_rank(schema);
    let interfaces = chosen.iter().flat_map(|&from| {
        model[from].interfaces.iter().map(move |interface| (from, interface.schema))
    });
    let interfaced: FxHashSet<usize> =
        interfaces.filter(|&(from, to)| rank(from) != rank(to)).map(|(_, to)| rank(to)).collect();
    chosen.iter().copied().filter(|&schema| !interfaced.contains(&rank(schema))).collect()
}
