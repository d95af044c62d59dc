//! The notation of reference paths.

mod lexer;
mod parser;

use std::fmt;

pub(crate) use self::parser::parse;
use expressc_module::Word;

/// The elements in the order written. Arrows are elements of their own, because a step may start
/// in one section and end outside it.
pub(crate) type Path<'t> = Vec<Element<'t>>;

pub(crate) enum Element<'t> {
    Term(Term<'t>),
    /// `'text'`, a number or `.ITEM.`
    Value(Word<'t>),
    /// `/MAPPING_OF(Entity)/` and its relatives stand for the mapping of this ARM entity.
    Template(Word<'t>),
    Arrow(Arrow, Word<'t>),
    /// `{…}` or `!{…}`
    Constraint(Path<'t>),
    /// A run of `[…]`, of `(…)` or of `<…>`, which all start from the same place.
    Sections(Vec<Path<'t>>),
}

/// `name`, `entity.attribute` or `entity.attribute[index]`
#[derive(Clone, Copy)]
pub(crate) struct Term<'t> {
    pub(crate) whole: Word<'t>,
    pub(crate) head: Word<'t>,
    pub(crate) attribute: Option<Word<'t>>,
    pub(crate) index: Option<Word<'t>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arrow {
    Subtype,
    Supertype,
    Refers,
    ReferredBy,
    Equals,
    ExtendedBy,
    Extends,
    /// `<>` and the like, between an attribute and a value.
    Compares,
}

impl Arrow {
    /// Those that lead from one name to another.
    pub(crate) const STEPS: [Self; 7] = [
        Self::Subtype,
        Self::Supertype,
        Self::Refers,
        Self::ReferredBy,
        Self::Equals,
        Self::ExtendedBy,
        Self::Extends,
    ];

    pub(crate) fn takes_value(self) -> bool {
        matches!(self, Self::Equals | Self::Compares)
    }
}

impl fmt::Display for Arrow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Subtype => "<=",
            Self::Supertype => "=>",
            Self::Refers => "->",
            Self::ReferredBy => "<-",
            Self::Equals => "=",
            Self::ExtendedBy => "*>",
            Self::Extends => "<*",
            Self::Compares => "<>",
        })
    }
}

/// The elements that hold no others, in order.
pub(crate) fn leaves<'p, 't>(path: &'p Path<'t>) -> Vec<&'p Element<'t>> {
    let of_element = |element: &'p Element<'t>| match element {
        Element::Constraint(inner) => leaves(inner),
        Element::Sections(sections) => sections.iter().flat_map(leaves).collect(),
        _ => vec![element],
    };
    path.iter().flat_map(of_element).collect()
}

/// The ARM names in the templates of `path`.
pub(crate) fn templates<'t>(path: &Path<'t>) -> Vec<Word<'t>> {
    let name = |element: &Element<'t>| match element {
        Element::Template(name) => Some(*name),
        _ => None,
    };
    leaves(path).into_iter().filter_map(name).collect()
}
