//! Checks the mapping specifications of STEP application modules, and helps to write them.
//!
//! `expressc_module` reads either file format into a tree of [`Entry`]. Here `path` parses the notation
//! of reference paths, `walk` resolves a path into [`steps`], and `check` tests the whole mapping against
//! the ARM and the MIM. `lower` turns the same steps into what the runtime executes.

mod additions;
mod check;
pub mod codes;
mod completion;
mod lower;
mod path;
mod report;
mod scope;
mod search;
#[doc(hidden)]
pub mod steps;
mod walk;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use expressc_driver::{Compilation, Error, with_deep_stack};
pub use expressc_module::{Entry, EntryKind, Field, Text};
use expressc_module::{Modules, Table};
use expressc_sema::{SchemaId, Tagged};
use expressc_syntax::Diagnostic;
use rayon::prelude::*;

#[doc(hidden)]
pub use self::additions::Completed;
use self::check::coverage::Gap;
use self::check::{Subject, library};
pub use self::completion::Completion;
#[doc(hidden)]
pub use self::lower::{Additions, Lowered, lower};
use self::path::Parsed;
pub use self::report::Link;
use self::report::Report;
pub use self::search::PathFinder;

/// The mappings that lie beside the ARMs among the inputs.
#[derive(Debug, Default)]
pub struct Mappings {
    by_arm: BTreeMap<SchemaId, Mapping>,
    without_mim: Vec<SchemaId>,
    lowered: BTreeMap<SchemaId, Lowered>,
    modules: Modules,
    diagnostics: Vec<Diagnostic>,
}

/// One module's mapping specification.
#[derive(Debug)]
pub struct Mapping {
    table: Arc<Table>,
    report: Report,
    gaps: Vec<Gap>,
}

impl Mappings {
    /// Reads and checks the mappings, and adds their files to the compilation's sources.
    ///
    /// ```no_run
    /// # let mut compilation = expressc_driver::compile(&Default::default())?;
    /// let mappings = expressc_mapping::Mappings::read(&mut compilation)?;
    /// println!("{} findings", mappings.diagnostics().len());
    /// # Ok::<(), expressc_driver::Error>(())
    /// ```
    pub fn read(compilation: &mut Compilation) -> Result<Self, Error> {
        Self::read_where(compilation, &|_| true)
    }

    /// Reads and checks the mappings in the folders that `is_wanted` accepts.
    pub fn read_where(
        compilation: &mut Compilation,
        is_wanted: &dyn Fn(&Path) -> bool,
    ) -> Result<Self, Error> {
        let mut schemas = compilation.chosen.clone();
        schemas.retain(|&schema| compilation.path_of(schema).parent().is_some_and(is_wanted));
        let mut mappings =
            with_deep_stack(|| Self::check(Modules::read(compilation, &schemas)?, compilation))?;
        compilation.options.lints.apply(&mut mappings.diagnostics);
        mappings.diagnostics.sort_by_key(|diagnostic| diagnostic.primary.span);
        // A YAML alias repeats the faults of its anchor.
        mappings.diagnostics.dedup();
        Ok(mappings)
    }

    fn check(mut modules: Modules, compilation: &mut Compilation) -> Result<Self, Error> {
        let own: Vec<_> = modules
            .iter()
            .filter_map(|module| {
                Some((module.name, module.arm, module.mim, module.mapping.clone()?))
            })
            .collect();
        let (mut parsed, mut imports) = (Parsed::default(), BTreeSet::new());
        for (_, arm, _, table) in &own {
            parsed.add(table, &compilation.model);
            imports.extend(
                arm.iter().flat_map(|&arm| {
                    library::arms_built_on(&compilation.model, arm, table, &parsed)
                }),
            );
        }
        for arm in imports {
            modules.import_mapping(compilation, arm)?;
        }
        modules.mappings().for_each(|table| parsed.add(table, &compilation.model));
        let subjects =
            own.par_iter().map(|&(name, arm, mim, ref table)| Subject { name, table, arm, mim });
        let checked: Vec<_> = subjects
            .map(|subject| check::check(compilation, &modules, &parsed, &subject))
            .collect();
        drop(parsed);

        let mut mappings =
            Self { diagnostics: modules.diagnostics().to_vec(), modules, ..Self::default() };
        for ((_, arm, mim, table), (mut report, gaps)) in own.into_iter().zip(checked) {
            mappings.diagnostics.append(&mut report.diagnostics);
            mappings.without_mim.extend(arm.filter(|_| mim.is_none()));
            mappings.by_arm.extend(arm.map(|arm| (arm, Mapping { table, report, gaps })));
        }
        Ok(mappings)
    }

    /// Makes the mappings that `is_wanted` accepts ready to be run, if they have a MIM.
    #[doc(hidden)]
    pub fn lower_where(
        &mut self,
        compilation: &mut Compilation,
        additions: &Additions,
        is_wanted: impl Fn(&Compilation, SchemaId) -> bool,
    ) -> Result<(), Error> {
        for module in self.modules.iter().filter(|module| module.mapping.is_some()) {
            if let (Some(arm), Some(mim)) =
                (module.arm.filter(|&arm| is_wanted(compilation, arm)), module.mim)
            {
                self.lowered.insert(arm, lower(compilation, arm, mim, additions)?);
            }
        }
        Ok(())
    }

    /// The mappings that are ready to be run.
    #[doc(hidden)]
    pub fn lowered(&self) -> impl Iterator<Item = &Lowered> {
        self.lowered.values()
    }

    /// All that was read beside the schemas.
    #[doc(hidden)]
    pub fn modules(&self) -> &Modules {
        &self.modules
    }

    /// The mapping of a module.
    pub fn of(&self, arm: SchemaId) -> Option<&Mapping> {
        self.by_arm.get(&arm)
    }

    /// Every name in the mappings that stands for a declaration.
    pub fn links(&self) -> impl Iterator<Item = &Link> {
        self.by_arm.values().flat_map(|mapping| mapping.report.links.values().flatten())
    }

    /// The ARMs whose paths went unchecked because their MIM was not compiled.
    pub fn without_mim(&self) -> &[SchemaId] {
        &self.without_mim
    }

    /// What is wrong with the mappings and with the other files beside the schemas, in order of place.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether any of the diagnostics is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Whether some file was too faulty to be read whole.
    pub fn has_unreadable(&self) -> bool {
        self.modules.diagnostics().iter().any(Diagnostic::is_error)
    }
}

impl Mapping {
    /// The entries for entities and subtype constraints.
    pub fn entries(&self) -> &[Entry] {
        &self.table.entries
    }

    /// The names in one of its texts that stand for declarations, in order.
    pub fn links(&self, text: &Text) -> &[Link] {
        self.report.links.get(&text.span()).map_or(&[], Vec::as_slice)
    }

    /// The steps of one of its paths, unless that has an error.
    #[doc(hidden)]
    pub fn steps(&self, path: &Text) -> Option<&[steps::Step]> {
        self.report.steps.get(&path.span()).map(Vec::as_slice)
    }

    /// One of its texts as a reader should see it: without the markup of links, and divided at each name
    /// that stands for a declaration.
    #[doc(hidden)]
    pub fn pieces<'t>(&self, text: &'t Text) -> Vec<(&'t str, Option<Tagged>)> {
        let value = text.as_str();
        let markup = self.report.markup.get(&text.span()).map_or(&[][..], Vec::as_slice);
        let hidden = markup.iter().map(|range| (range.clone(), None));
        let mut cuts: Vec<_> = hidden
            .chain(self.links(text).iter().map(|link| (link.range.clone(), Some(link.target))))
            .collect();
        cuts.sort_by_key(|(range, _)| range.start);
        let (mut pieces, mut done) = (Vec::new(), value.len() - value.trim_start().len());
        for (range, target) in cuts {
            if range.start >= done {
                pieces.push((&value[done..range.start], None));
                pieces.extend(target.map(|target| (&value[range.clone()], Some(target))));
                done = range.end;
            }
        }
        pieces.push((value[done..].trim_end(), None));
        pieces
    }
}
