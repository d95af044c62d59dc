//! The tree of a mapping specification, which is the same in YAML and in XML.

use expressc_syntax::Span;

use crate::{Prose, Text};

/// What one file holds.
#[derive(Debug)]
#[non_exhaustive]
pub struct Table {
    /// Where it starts, for findings about what it lacks.
    pub start: Span,
    /// The entries for entities and subtype constraints.
    pub entries: Vec<Entry>,
    /// Whether no error may have cost it an entry.
    pub is_whole: bool,
}

/// One node of a mapping.
#[derive(Debug)]
#[non_exhaustive]
pub struct Entry {
    /// What it maps.
    pub kind: EntryKind,
    /// The entity, attribute or constraint, or the id of an alternative.
    pub name: Option<Text>,
    /// What it says, in the order written. A field may repeat.
    pub fields: Vec<(Field, Text)>,
    /// The entries for alternatives and attributes.
    pub children: Vec<Entry>,
    /// Where it starts.
    #[doc(hidden)]
    pub start: Span,
    /// The values of [`Field::Description`], with their markup.
    #[doc(hidden)]
    pub description: Vec<Prose>,
}

/// What an entry maps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EntryKind {
    /// An ARM entity.
    Entity,
    /// An attribute of the entity above.
    Attribute,
    /// One of several ways to map the entry above.
    Alternative,
    /// A subtype constraint.
    Constraint,
}

/// Something that an entry says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Field {
    /// One type that the attribute may hold, or `*` for those that the path names.
    AssertionTo,
    /// The entity that a subtype constraint is for.
    Entity,
    /// The supertype that declares the attribute.
    InheritedFrom,
    /// The module that declares an entity which is only extended here.
    OriginalModule,
    /// The select for whose members the path holds.
    ExtendedSelect,
    /// Prose.
    Description,
    /// The MIM element.
    Element,
    /// The standard that declares the MIM element.
    Source,
    /// The global rules that apply.
    Rules,
    /// A reference path.
    Path,
    /// What a subtype constraint becomes in the MIM.
    Constraint,
    /// The module that declares the supertype in [`Field::InheritedFrom`].
    InheritedFromModule,
    /// Whether other modules may extend the entity's mapping.
    Extensible,
    /// A declaration that the entry refers to.
    Reference,
}

impl Table {
    /// The entries at every level, in order.
    pub fn all_entries(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().flat_map(Entry::with_descendants)
    }
}

impl Entry {
    /// This entry and all those inside it, in order.
    #[doc(hidden)]
    pub fn with_descendants(&self) -> Vec<&Entry> {
        std::iter::once(self).chain(self.children.iter().flat_map(Self::with_descendants)).collect()
    }

    /// The values of one field.
    pub fn texts(&self, field: Field) -> impl Iterator<Item = &Text> {
        self.fields.iter().filter(move |(own, _)| *own == field).map(|(_, text)| text)
    }

    /// The entries of one kind directly inside this one.
    #[doc(hidden)]
    pub fn children(&self, kind: EntryKind) -> impl Iterator<Item = &Entry> {
        self.children.iter().filter(move |child| child.kind == kind)
    }

    /// The values of one field, with those of the alternatives.
    #[doc(hidden)]
    pub fn texts_of_any_alternative(&self, field: Field) -> impl Iterator<Item = &Text> {
        let entries = std::iter::once(self).chain(self.children(EntryKind::Alternative));
        entries.flat_map(move |entry| entry.texts(field))
    }
}
