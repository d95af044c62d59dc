//! Checks the mapping specifications of STEP application modules.
//!
//! `expressc_module` reads either file format into a tree of [`Entry`]. Here `path` parses the notation
//! of reference paths, and `check` holds all of it against the ARM and the MIM.

mod check;
pub mod codes;
mod path;

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use expressc_driver::{Compilation, Error};
pub use expressc_module::{Entry, EntryKind, Field, Text};
use expressc_module::{Modules, Role, Table};
use expressc_sema::{SchemaId, Tagged};
use expressc_syntax::{Diagnostic, Span};

/// A name in a [`Text`] that stands for a declaration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Link {
    /// Where it is in the value.
    pub range: Range<usize>,
    /// Where it is in the file.
    pub span: Span,
    /// What it stands for.
    pub target: Tagged,
}

/// The mappings that lie beside the ARMs among the inputs.
#[derive(Debug, Default)]
pub struct Mappings {
    by_arm: BTreeMap<SchemaId, Mapping>,
    without_mim: Vec<SchemaId>,
    modules: Modules,
    diagnostics: Vec<Diagnostic>,
}

/// One module's mapping specification.
#[derive(Debug)]
pub struct Mapping {
    table: Arc<Table>,
    /// By the span of the text that holds them.
    links: BTreeMap<Span, Vec<Link>>,
}

impl Mappings {
    /// Reads and checks them, adding their files to the compilation's sources.
    pub fn read(compilation: &mut Compilation) -> Result<Self, Error> {
        Self::read_where(compilation, &|_| true)
    }

    /// The same for just the folders that `is_wanted` admits.
    pub fn read_where(
        compilation: &mut Compilation,
        is_wanted: &dyn Fn(&Path) -> bool,
    ) -> Result<Self, Error> {
        let mut schemas = compilation.chosen.clone();
        schemas.retain(|&schema| compilation.path_of(schema).parent().is_some_and(is_wanted));
        let modules = Modules::read(compilation, &schemas)?;
        let mut mappings = Self { diagnostics: modules.diagnostics().to_vec(), ..Self::default() };
        for module in modules.iter() {
            let Some(table) = module.mapping.clone() else { continue };
            if module.arm.is_none() || module.mim.is_none() {
                let role = if module.arm.is_none() { Role::Arm } else { Role::Mim };
                let message = format!(
                    "the paths are not checked, since `{}` was not compiled",
                    role.schema_name(module.name)
                );
                let code = expressc_module::codes::UNCHECKED_MAPPING;
                mappings.diagnostics.push(Diagnostic::new(code, table.start, message));
            }
            let Some(arm) = module.arm else { continue };
            let report = check::check(compilation, arm, module.mim, &table);
            mappings.diagnostics.extend(report.diagnostics);
            mappings.without_mim.extend(module.mim.is_none().then_some(arm));
            mappings.by_arm.insert(arm, Mapping { table, links: report.links });
        }
        mappings.modules = modules;
        compilation.options.lints.apply(&mut mappings.diagnostics);
        mappings.diagnostics.sort_by_key(|diagnostic| diagnostic.primary.span);
        // A YAML alias repeats the faults of its anchor.
        mappings.diagnostics.dedup();
        Ok(mappings)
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

    /// Every name in them that stands for a declaration.
    pub fn links(&self) -> impl Iterator<Item = &Link> {
        self.by_arm.values().flat_map(|mapping| mapping.links.values().flatten())
    }

    /// The ARMs whose paths went unchecked because their MIM was not compiled.
    pub fn without_mim(&self) -> &[SchemaId] {
        &self.without_mim
    }

    /// What is wrong with them and with the other files beside the schemas, in order of place.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether any of that is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Whether some file was too faulty to be read whole.
    pub fn has_unreadable(&self) -> bool {
        self.modules.diagnostics().iter().any(Diagnostic::is_error)
    }
}

impl Mapping {
    /// Its entities and subtype constraints.
    pub fn entries(&self) -> &[Entry] {
        &self.table.entries
    }

    /// The names in one of its texts that stand for declarations, in order.
    pub fn links(&self, text: &Text) -> &[Link] {
        self.links.get(&text.span()).map_or(&[], Vec::as_slice)
    }
}
