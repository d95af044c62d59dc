//! The entries that a mapping builds on: its own, and those of the modules that it interfaces.

use std::collections::BTreeSet;

use expressc_module::codes::UNCHECKED_MAPPING;
use expressc_module::{Entry, EntryKind, Field, Modules, Table, Word};
use expressc_sema::{AttributeId, Model, NamedType, SchemaId};
use expressc_syntax::Diagnostic;

use super::names::name_of;
use crate::path::{Element, Parsed};
use crate::scope::Scope;
use crate::steps::Place;
use crate::walk::Templates;

pub(crate) struct Library<'a> {
    pub(crate) arm: &'a Scope<'a>,
    pub(crate) mim: &'a Scope<'a>,
    pub(crate) modules: &'a Modules,
    pub(crate) parsed: &'a Parsed<'a>,
}

/// The ARMs into whose mappings `table`, the mapping of `arm`, leads. `arm` is not among them.
pub(crate) fn arms_built_on(
    model: &Model,
    arm: SchemaId,
    table: &Table,
    parsed: &Parsed<'_>,
) -> Vec<SchemaId> {
    let mut names: Vec<Word<'_>> = table.entries.iter().filter_map(name_of).collect();
    for entry in table.all_entries() {
        names.extend(parsed.templates(entry, Field::Path).iter().map(|template| template.name));
    }
    let types = names
        .iter()
        .filter_map(|name| model.resolve_type_string(&format!("{}.{name}", model[arm].name)));
    types.map(|ty| model.home(ty).schema).filter(|&home| home != arm).collect()
}

/// A warning for each ARM that `table` builds on, and whose mapping file has an error.
pub(super) fn unreadable(
    arm: &Scope<'_>,
    table: &Table,
    parsed: &Parsed<'_>,
    modules: &Modules,
) -> Vec<Diagnostic> {
    let others = BTreeSet::from_iter(arms_built_on(arm.model, arm.root(), table, parsed));
    let warnings = others.into_iter().filter_map(|other| {
        let name = arm.model[other].name;
        let message = format!("what leads into the mapping of `{name}` may not be checked");
        let warning = Diagnostic::new(UNCHECKED_MAPPING, table.start, message);
        Some(warning.also(modules.import_error(other)?, "that mapping has an error"))
    });
    warnings.collect()
}

impl Library<'_> {
    pub(crate) fn arm_type(&self, name: Word<'_>) -> Option<NamedType> {
        self.arm.find(name.as_str())?.as_named_type()
    }

    /// The entries for `ty` in the module that declares it.
    fn entries(&self, ty: NamedType) -> impl Iterator<Item = &Entry> {
        let model = self.arm.model;
        let entries = self
            .modules
            .mapping(model.home(ty).schema)
            .into_iter()
            .flat_map(|table| &table.entries);
        entries.filter(move |entry| {
            entry.kind == EntryKind::Entity && is_for(entry, model.name(ty).as_str())
        })
    }

    /// What `ty` maps to, if all of that is known.
    pub(crate) fn elements(&self, ty: NamedType) -> Option<Vec<Place>> {
        let leaves = self.entries(ty).flat_map(|entry| self.parsed.leaves(entry, Field::Element));
        let places = leaves.map(|leaf| match leaf {
            Element::Term(term) => self.mim.find_place(term),
            _ => None,
        });
        places.collect::<Option<Vec<Place>>>().filter(|places| !places.is_empty())
    }

    /// What the paths of `attribute` name in another module, which declares it. Nothing unless all are known.
    pub(super) fn places_of_base_paths(&self, attribute: AttributeId) -> Option<Vec<Place>> {
        let model = self.arm.model;
        let (owner, name) = (model[attribute].owner, model[attribute].name.name);
        let entries = self
            .entries(NamedType::Entity(owner))
            .flat_map(|entry| entry.children(EntryKind::Attribute));
        let leaves = entries
            .filter(|entry| is_for(entry, name.as_str()))
            .flat_map(|entry| self.parsed.leaves(entry, Field::Path));
        let places = leaves.filter_map(|leaf| match leaf {
            Element::Term(term) => Some(self.mim.find_place(term)),
            _ => None,
        });
        let places = places.collect::<Option<Vec<Place>>>()?;
        (!places.is_empty() && model.home(owner).schema != self.arm.root()).then_some(places)
    }
}

impl Templates for Library<'_> {
    fn mapping_of(&self, name: Word<'_>) -> Option<(NamedType, Option<Vec<Place>>)> {
        let ty = self.arm_type(name)?;
        Some((ty, self.elements(ty)))
    }
}

fn is_for(entry: &Entry, name: &str) -> bool {
    name_of(entry).is_some_and(|own| own.as_str().eq_ignore_ascii_case(name))
}
