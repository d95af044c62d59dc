//! Everything in a file but its instances.

use std::ops::Range;
use std::sync::Arc;

use super::{RecordId, State, Store};
use crate::dictionary::NamedType;
use crate::hash::Map;
use crate::header::{is_same_schema, schema_names};
use crate::{Header, Position, Value};

#[derive(Clone, Default)]
pub(crate) struct Frame {
    pub(crate) header: Header,
    /// The ANCHOR and REFERENCE sections of edition 3, as they were written.
    pub(crate) verbatim_sections: Vec<String>,
    pub(crate) data_sections: Vec<DataSection>,
    /// The instances that an anchor or damaged text names. No edit can change those references.
    pub(crate) text_uses: Map<RecordId, TextUse>,
    /// The line of the first statement among the instances that could not be read.
    pub(crate) first_damaged_line: Option<u32>,
    pub(crate) original: Option<Arc<Original>>,
}

/// The first place where text that is no instance names an instance.
#[derive(Clone, Copy)]
pub(crate) struct TextUse {
    pub(crate) line: u32,
}

/// The file that was read, and where its parts are. Offsets count in its text as UTF-8, after any byte order mark.
#[derive(Default)]
pub(crate) struct Original {
    pub(crate) bytes: Vec<u8>,
    /// The place and the start of each entry of the header.
    pub(crate) header_starts: Vec<(Position, usize)>,
    /// Where new entries of the header go. What is no exchange file has no such place.
    pub(crate) header_end: Option<usize>,
    /// The start of each DATA section.
    pub(crate) section_starts: Vec<usize>,
    /// The start of each instance, by its position in the order of the store.
    pub(crate) instance_starts: Vec<u32>,
    /// Where a DATA section goes if the file has none.
    pub(crate) sections_end: usize,
}

#[derive(Clone)]
pub(crate) struct DataSection {
    /// The name and the schema of the section, if the file has several.
    pub(crate) parameters: Vec<Value>,
    /// Where its instances stand in the order of the store.
    pub(crate) instances: Range<usize>,
    pub(crate) position: Position,
    /// The offset at which new instances go.
    pub(crate) end: usize,
    /// It names another schema than the store's, which another section names.
    pub(crate) is_foreign: bool,
}

impl DataSection {
    pub(crate) fn schema(&self) -> Option<&str> {
        schema_names(self.parameters.get(1..)?).first().copied()
    }
}

impl Store {
    /// If no section names this store's schema, then its caller chose that for the whole file.
    pub(crate) fn mark_foreign_sections(&mut self) {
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
