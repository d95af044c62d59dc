//! The notation of reference paths, as a tree that keeps all that was written.

mod lexer;
mod parser;

use std::fmt;

use expressc_module::{Entry, Field, Table, Text, Word};
use expressc_sema::Model;
use expressc_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

pub(crate) use self::lexer::CURSOR;
pub(crate) use self::parser::{malformed, parse, terms};
pub(crate) use crate::steps::{Comparison, GroupKind, TemplateKind};

/// One part of a path. An arrow is a part of its own, because a step may start in one section and
/// end outside it.
pub(crate) enum Element<'t> {
    Term(Term<'t>),
    Literal(LiteralKind, Word<'t>),
    Template(Template<'t>),
    Arrow(Arrow, Word<'t>),
    /// Sections in brackets of one kind, which all start from the same place.
    Group(GroupKind, Vec<Section<'t>>),
    /// Words that stand for a whole path, such as `IDENTICAL MAPPING`.
    Phrase(Word<'t>),
    /// Where an editor asks what may come next.
    Cursor,
}

pub(crate) struct Section<'t> {
    /// The label of an alternative, such as `#1:`.
    pub(crate) label: Option<Word<'t>>,
    pub(crate) elements: Vec<Element<'t>>,
}

/// `name`, `entity.attribute` or `entity.attribute[index]`, where a link may stand for a name.
pub(crate) struct Term<'t> {
    pub(crate) whole: Word<'t>,
    pub(crate) head: Word<'t>,
    pub(crate) attribute: Option<Word<'t>>,
    pub(crate) indexes: Vec<Word<'t>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LiteralKind {
    /// `'text'`
    String,
    Number,
    /// `.ITEM.`
    Item,
}

/// `/MAPPING_OF(Entity)/` or one of its relatives.
#[derive(Clone, Copy)]
pub(crate) struct Template<'t> {
    pub(crate) kind: TemplateKind,
    /// A name in the ARM.
    pub(crate) name: Word<'t>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arrow {
    Subtype,
    Supertype,
    Refers,
    ReferredBy,
    ExtendedBy,
    Extends,
    /// A comparison with a value. `=` also chooses a member of a select.
    Compares(Comparison),
}

impl Arrow {
    pub(crate) const EQUALS: Self = Self::Compares(Comparison::Equal);

    /// The arrows that lead from one name to another.
    pub(crate) const STEPS: [Self; 7] = [
        Self::Subtype,
        Self::Supertype,
        Self::Refers,
        Self::ReferredBy,
        Self::EQUALS,
        Self::ExtendedBy,
        Self::Extends,
    ];
}

impl fmt::Display for Arrow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Subtype | Self::Compares(Comparison::LessOrEqual) => "<=",
            Self::Supertype => "=>",
            Self::Refers => "->",
            Self::ReferredBy => "<-",
            Self::ExtendedBy => "*>",
            Self::Extends => "<*",
            Self::Compares(Comparison::Equal) => "=",
            Self::Compares(Comparison::NotEqual) => "!=",
            Self::Compares(Comparison::Less) => "<",
            Self::Compares(Comparison::Greater) => ">",
            Self::Compares(Comparison::GreaterOrEqual) => ">=",
        })
    }
}

impl Element<'_> {
    /// Whether this, in `aimelt`, says that the reference path is the mapping.
    pub(crate) fn says_path(&self) -> bool {
        match self {
            Self::Term(Term { whole: word, .. }) | Self::Phrase(word) => {
                word.as_str().trim_start_matches('$') == "PATH"
            }
            _ => false,
        }
    }
}

/// The elements that hold no others, in order.
pub(crate) fn leaves<'p, 't>(path: &'p [Element<'t>]) -> Vec<&'p Element<'t>> {
    let mut found = Vec::new();
    for element in path {
        match element {
            Element::Group(_, sections) => {
                found.extend(sections.iter().flat_map(|section| leaves(&section.elements)));
            }
            leaf => found.push(leaf),
        }
    }
    found
}

/// The paths and MIM elements of some mappings, each parsed once.
#[derive(Default)]
pub(crate) struct Parsed<'t>(FxHashMap<Span, Result<Vec<Element<'t>>, Box<Diagnostic>>>);

impl<'t> Parsed<'t> {
    pub(crate) fn add(&mut self, table: &'t Table, model: &Model) {
        for entry in table.all_entries() {
            for text in entry.texts(Field::Element).chain(entry.texts(Field::Path)) {
                self.0.entry(text.span()).or_insert_with(|| parse(text, model));
            }
        }
    }

    pub(crate) fn get(&self, text: &Text) -> Option<&[Element<'t>]> {
        self.0.get(&text.span())?.as_deref().ok()
    }

    pub(crate) fn error(&self, text: &Text) -> Option<&Diagnostic> {
        self.0.get(&text.span())?.as_ref().err().map(|error| &**error)
    }

    /// The elements that hold no others, in one field of an entry and of its alternatives.
    pub(crate) fn leaves(&self, entry: &Entry, field: Field) -> Vec<&Element<'t>> {
        let paths = entry.texts_of_any_alternative(field).filter_map(|text| self.get(text));
        paths.flat_map(leaves).collect()
    }

    /// The templates in one field of an entry and of its alternatives.
    pub(crate) fn templates(&self, entry: &Entry, field: Field) -> Vec<Template<'t>> {
        let templates = self.leaves(entry, field).into_iter().filter_map(|leaf| match leaf {
            Element::Template(template) => Some(*template),
            _ => None,
        });
        templates.collect()
    }
}
