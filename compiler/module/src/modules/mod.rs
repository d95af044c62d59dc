//! What the files beside the schemas say.

mod reader;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use expressc_sema::{SchemaId, Tagged};
use expressc_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use crate::shared::SharedList;
use crate::{Description, Document, History, Table, Version};

/// The names that a module's mapping may have. A new one gets the first.
pub const MAPPING_FILES: [&str; 2] = ["mapping.yaml", "mapping.yml"];
pub(crate) const DOCUMENT_FILE: &str = "module.xml";

/// What lies beside some schemas.
#[derive(Debug, Default)]
pub struct Modules {
    modules: Vec<Module>,
    /// For each ARM and MIM, the position of its module.
    positions: FxHashMap<SchemaId, usize>,
    /// Each description, with the schema beside which its file lies.
    descriptions: Vec<(SchemaId, Description)>,
    described: FxHashMap<Tagged, Vec<usize>>,
    histories: BTreeMap<SchemaId, Vec<Version>>,
    /// The mappings of other modules that were asked for, by their ARMs.
    imported_mappings: FxHashMap<SchemaId, Option<Arc<Table>>>,
    /// The first error in each mapping of another module that has one, by its ARM.
    import_errors: FxHashMap<SchemaId, Span>,
    /// The lists of STEPmod's folder `basic`, by their files.
    shared_lists: FxHashMap<PathBuf, SharedList>,
    mentions: Vec<Span>,
    diagnostics: Vec<Diagnostic>,
}

/// What belongs to an application module as a whole. At least one of its schemas was compiled.
#[derive(Debug)]
#[non_exhaustive]
pub struct Module {
    /// The name of the module, as a schema spells it.
    pub name: &'static str,
    /// The ARM, if it was compiled.
    pub arm: Option<SchemaId>,
    /// The MIM, if it was compiled.
    pub mim: Option<SchemaId>,
    /// What `module.xml` says.
    pub document: Option<Document>,
    /// The mapping. That of a library is read only by [`Modules::import_mapping`].
    pub mapping: Option<Arc<Table>>,
    /// The versions of the module.
    pub history: History,
}

impl Modules {
    /// The place of an error that keeps an imported mapping from being read whole.
    pub fn import_error(&self, arm: SchemaId) -> Option<Span> {
        self.import_errors.get(&arm).copied()
    }

    /// The modules, in order of folder.
    pub fn iter(&self) -> impl Iterator<Item = &Module> {
        self.modules.iter()
    }

    /// The module that a schema is part of.
    pub fn of(&self, schema: SchemaId) -> Option<&Module> {
        Some(&self.modules[*self.positions.get(&schema)?])
    }

    /// The mapping of an ARM, if it was read or imported.
    pub fn mapping(&self, arm: SchemaId) -> Option<&Arc<Table>> {
        let own = self.of(arm).and_then(|module| module.mapping.as_ref());
        own.or_else(|| self.imported_mappings.get(&arm)?.as_ref())
    }

    /// Every mapping that was read or imported.
    pub fn mappings(&self) -> impl Iterator<Item = &Table> {
        let own = self.iter().filter_map(|module| module.mapping.as_deref());
        own.chain(self.imported_mappings.values().filter_map(Option::as_deref))
    }

    /// Where the XML files name a declaration in the form of a remark tag: in a link, or as what a text describes.
    pub fn mentions(&self) -> &[Span] {
        &self.mentions
    }

    /// Every description in an XML file, with the schema beside which that lies.
    pub fn descriptions(&self) -> &[(SchemaId, Description)] {
        &self.descriptions
    }

    /// The descriptions of one subject in XML files, in order.
    pub fn descriptions_of(&self, subject: Tagged) -> impl Iterator<Item = &Description> {
        self.described.get(&subject).into_iter().flatten().map(|&index| &self.descriptions[index].1)
    }

    /// The versions of a schema.
    pub fn history(&self, schema: SchemaId) -> &[Version] {
        self.histories.get(&schema).map_or(&[], Vec::as_slice)
    }

    /// What is wrong with the files, before lint levels are applied. After an error, something that
    /// an author wrote is missing here.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}
