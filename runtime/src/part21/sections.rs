//! DATA sections, and the schema that each of them names.

use std::ops::Range;

use super::header::schema_names;
use crate::dictionary::NamedType;
use crate::store::State;
use crate::{Position, Store, Value};

#[derive(Clone)]
pub(crate) struct DataSection {
    /// Its name and its schema, if the file has several sections.
    pub(crate) parameters: Vec<Value>,
    /// Where its instances stand in the order of the store.
    pub(crate) instances: Range<usize>,
    pub(crate) position: Position,
    /// It names another schema than the store's, which another section names.
    pub(crate) is_foreign: bool,
}

impl DataSection {
    pub(crate) fn schema(&self) -> Option<&str> {
        schema_names(self.parameters.get(1..)?).first().copied()
    }
}

/// A short form and its long form describe the same data.
pub(crate) fn is_same_schema(a: &str, b: &str) -> bool {
    let (a, b) = (a.to_ascii_uppercase(), b.to_ascii_uppercase());
    a.strip_suffix("_LF").unwrap_or(&a) == b.strip_suffix("_LF").unwrap_or(&b)
}

impl Store {
    /// If no section names this store's schema, then its caller chose that for the whole file.
    pub(super) fn mark_foreign_sections(&mut self) {
        if !self.has_own_section() {
            return;
        }
        let own = self.dictionary.name();
        for section in &mut self.frame.data_sections {
            section.is_foreign =
                section.schema().is_some_and(|schema| !is_same_schema(schema, own));
            for id in &self.order[section.instances.clone()] {
                self.records[id.index()].is_foreign = section.is_foreign;
            }
        }
    }

    /// Learns what the instances of `other`'s sections are, where this schema lacks their entities.
    /// `other` is the same file, read by another schema. It may declare subtypes of this one's entities.
    #[doc(hidden)]
    pub fn learn_supertypes_from(&mut self, other: &Store) {
        let own_records = other.order.iter().filter(|&&id| !other.record(id).is_foreign);
        for &id in own_records.filter(|&&id| other.record(id).state == State::Defined) {
            let entities = other.class(id).entities.iter().filter_map(|&entity| {
                self.dictionary.entity_named(other.dictionary.keyword(NamedType::Entity(entity)))
            });
            self.foreign_supertypes.insert(other.record(id).number, entities.collect());
        }
    }

    /// Whether a DATA section names the schema of this store.
    #[doc(hidden)]
    pub fn has_own_section(&self) -> bool {
        let mut named = self.frame.data_sections.iter().filter_map(DataSection::schema);
        named.any(|schema| is_same_schema(schema, self.dictionary.name()))
    }

    /// The schemas that the DATA sections name, each once.
    #[doc(hidden)]
    pub fn section_schemas(&self) -> Vec<&str> {
        let mut seen = crate::hash::Set::default();
        let named = self.frame.data_sections.iter().filter_map(DataSection::schema);
        named.filter(|name| seen.insert(name.to_ascii_uppercase())).collect()
    }
}
