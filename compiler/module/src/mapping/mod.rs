//! Mapping specifications: the two file formats, and the keys that they share.

mod addition;
mod entry;
mod to_yaml;
pub(crate) mod xml;
pub(crate) mod yaml;

use expressc_syntax::{Diagnostic, FileId, Span};

pub use self::addition::{NewAttribute, NewEntity, with_entries};
pub use self::entry::{Entry, EntryKind, Field, Table};
use crate::{Element, codes};

/// The keys under which entries stand, each with their kind.
type Lists = &'static [(&'static str, EntryKind)];

/// The keys of values, each with its meaning.
type Fields = &'static [(&'static str, Field)];

const TOP_LEVEL: Lists = &[("ae", EntryKind::Entity), ("sc", EntryKind::Constraint)];

const COMMON_FIELDS: Fields = &[
    ("aimelt", Field::Element),
    ("source", Field::Source),
    ("schema", Field::Source),
    ("rules", Field::Rules),
    ("refpath", Field::Path),
    ("refpath_extend", Field::Path),
    ("extended_select", Field::ExtendedSelect),
    ("description", Field::Description),
    ("alt", Field::Description),
    ("express_ref", Field::Reference),
    ("original_module", Field::OriginalModule),
];

impl EntryKind {
    /// The first is the usual one.
    fn name_keys(self) -> &'static [&'static str] {
        match self {
            Self::Entity => &["entity"],
            Self::Attribute => &["attribute"],
            Self::Alternative => &["id", "alt_map.inc", "alt_scmap.inc"],
            Self::Constraint => &["constraint"],
        }
    }

    fn lists(self) -> Lists {
        match self {
            Self::Entity => &[("alt_map", Self::Alternative), ("aa", Self::Attribute)],
            Self::Attribute => &[("alt_map", Self::Alternative)],
            Self::Alternative => &[],
            Self::Constraint => &[("alt_scmap", Self::Alternative)],
        }
    }

    fn fields(self) -> impl Iterator<Item = (&'static str, Field)> {
        let own: Fields = match self {
            Self::Entity => &[("extensible", Field::Extensible)],
            Self::Attribute => &[
                ("assertion_to", Field::AssertionTo),
                ("inherited_from_entity", Field::InheritedFrom),
                ("inherited_from_module", Field::InheritedFromModule),
            ],
            Self::Alternative => &[("constraint", Field::Constraint)],
            Self::Constraint => &[("entity", Field::Entity), ("constraint", Field::Constraint)],
        };
        own.iter().chain(COMMON_FIELDS).copied()
    }

    fn field(self, key: &str) -> Option<Field> {
        self.fields().find(|&(name, _)| name == key).map(|(_, field)| field)
    }

    /// Every key that an entry of this kind may have.
    fn keys(self) -> Vec<&'static str> {
        let fields =
            self.fields().map(|(key, _)| key).filter(|key| !self.name_keys().contains(key));
        self.name_keys().iter().copied().chain(fields).chain(keys_of(self.lists())).collect()
    }
}

fn keys_of(lists: Lists) -> Vec<&'static str> {
    lists.iter().map(|&(key, _)| key).collect()
}

fn kind_under(lists: Lists, key: &str) -> Option<EntryKind> {
    lists.iter().find(|&&(name, _)| name == key).map(|&(_, kind)| kind)
}

impl Table {
    /// Reads the text of a mapping in either format, for what can be read of it.
    pub fn parse(file: FileId, source: &str) -> Option<Self> {
        if is_xml(source) {
            Self::from_xml(&Element::parse(file, source).ok()?, &mut Vec::new())
        } else {
            Self::from_yaml(file, source, &mut Vec::new())
        }
    }
}

pub(crate) fn is_xml(source: &str) -> bool {
    source.trim_start().starts_with('<')
}

impl Entry {
    fn new(kind: EntryKind, start: Span) -> Self {
        Self {
            kind,
            name: None,
            fields: Vec::new(),
            children: Vec::new(),
            start,
            description: Vec::new(),
        }
    }

    /// Only an alternative can do without a name.
    fn if_named(self, findings: &mut Vec<Diagnostic>) -> Option<Self> {
        if self.name.is_some() || self.kind == EntryKind::Alternative {
            return Some(self);
        }
        let message = format!("this entry has no `{}`", self.kind.name_keys()[0]);
        findings.push(Diagnostic::new(codes::MALFORMED_MAPPING, self.start, message));
        None
    }
}
