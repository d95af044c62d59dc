//! Types and type declarations.

use std::fmt;
use std::sync::Arc;

use super::{Expr, Ident, WhereRule};
use crate::Span;

/// `TYPE name = body; WHERE … END_TYPE;`
#[derive(Debug)]
#[non_exhaustive]
pub struct TypeDeclaration {
    /// The type's name.
    pub name: Ident,
    /// What follows the `=`.
    pub body: TypeBody,
    /// The type's domain rules.
    pub where_rules: Vec<WhereRule>,
    /// See [`Declaration::is_damaged`](super::Declaration::is_damaged).
    pub damaged: bool,
    /// The whole declaration.
    pub span: Span,
}

/// The right side of a type declaration.
#[derive(Debug)]
pub enum TypeBody {
    /// Another type under a new name.
    Underlying(Type),
    /// `SELECT (a, b)`
    Select(Constructed),
    /// `ENUMERATION OF (a, b)`
    Enumeration(Constructed),
}

/// What selects and enumerations have in common.
#[derive(Debug)]
#[non_exhaustive]
pub struct Constructed {
    /// Marked EXTENSIBLE.
    pub extensible: bool,
    /// Marked GENERIC_ENTITY.
    pub generic_entity: bool,
    /// The name after BASED_ON.
    pub based_on: Option<Ident>,
    /// The items listed here, after WITH in an extension.
    pub items: Vec<Ident>,
    /// From the first keyword to the end of the list.
    pub span: Span,
}

/// A type as written. The grammar admits the widest form everywhere, and the checker restricts it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Type {
    /// The type's form.
    pub kind: TypeKind,
    /// Where it stands.
    pub span: Span,
}

/// The forms of a type.
#[derive(Debug)]
pub enum TypeKind {
    /// A simple type, with the width of a string or binary or the precision of a real.
    Simple(SimpleType, Option<Width>),
    /// An entity or a defined type.
    Named(Ident),
    /// An aggregate.
    Aggregate(Box<AggregateType>),
    /// `GENERIC`, with its label.
    Generic(Option<Ident>),
    /// `GENERIC_ENTITY`, with its label.
    GenericEntity(Option<Ident>),
}

/// The seven simple types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum SimpleType {
    /// `BINARY`
    Binary,
    /// `BOOLEAN`
    Boolean,
    /// `INTEGER`
    Integer,
    /// `LOGICAL`
    Logical,
    /// `NUMBER`
    Number,
    /// `REAL`
    Real,
    /// `STRING`
    String,
}

impl fmt::Display for SimpleType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Binary => "BINARY",
            Self::Boolean => "BOOLEAN",
            Self::Integer => "INTEGER",
            Self::Logical => "LOGICAL",
            Self::Number => "NUMBER",
            Self::Real => "REAL",
            Self::String => "STRING",
        })
    }
}

/// `(8)` or `(8) FIXED`
#[derive(Debug)]
#[non_exhaustive]
pub struct Width {
    /// The number in parentheses.
    pub value: Arc<Expr>,
    /// Marked FIXED.
    pub fixed: bool,
}

/// `LIST [1:?] OF UNIQUE element` and its relatives.
#[derive(Debug)]
#[non_exhaustive]
pub struct AggregateType {
    /// The opening keyword.
    pub kind: AggregateKind,
    /// The label of `AGGREGATE:label`.
    pub label: Option<Ident>,
    /// The lower and upper bound, if written.
    pub bounds: Option<[Arc<Expr>; 2]>,
    /// Elements are marked OPTIONAL.
    pub optional: bool,
    /// Elements are marked UNIQUE.
    pub unique: bool,
    /// The type of the elements.
    pub element: Type,
}

/// The kinds of aggregate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum AggregateKind {
    /// `ARRAY`
    Array,
    /// `BAG`
    Bag,
    /// `LIST`
    List,
    /// `SET`
    Set,
    /// `AGGREGATE`: any of the others.
    Any,
}

impl fmt::Display for AggregateKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Array => "ARRAY",
            Self::Bag => "BAG",
            Self::List => "LIST",
            Self::Set => "SET",
            Self::Any => "AGGREGATE",
        })
    }
}
