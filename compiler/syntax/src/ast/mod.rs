//! The syntax tree of one file. It holds no resolved names.
//!
//! Operator and qualifier chains are flat and nesting is limited, so a pass may recurse over any tree.
//! There are no error nodes: the parser leaves out what it cannot read, and lists that in [`Schema::slips`].

mod algorithm;
mod entity;
mod expr;
mod mistake;
mod regroup;
mod types;
mod walk;

use std::fmt;
use std::sync::Arc;

pub use self::algorithm::*;
pub use self::entity::*;
pub use self::expr::*;
pub use self::mistake::*;
pub use self::types::*;
use crate::{FileId, Name, Remark, Span};

/// A parsed file.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct File {
    /// The file that every span of the tree points into.
    pub id: FileId,
    /// The schemas, in order.
    pub schemas: Vec<Arc<Schema>>,
    /// Every remark, in order.
    pub remarks: Vec<Remark>,
}

/// One occurrence of a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ident {
    /// The name, as spelled here.
    pub name: Name,
    /// Where it stands.
    pub span: Span,
}

impl fmt::Display for Ident {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(f)
    }
}

/// `SCHEMA … END_SCHEMA;`
#[derive(Debug)]
#[non_exhaustive]
pub struct Schema {
    /// The schema's name.
    pub name: Ident,
    /// The decoded version string, usually an object identifier.
    pub version: Option<Box<str>>,
    /// `SCHEMA name;`
    pub header: Span,
    /// The USE FROM and REFERENCE FROM specifications.
    pub interfaces: Vec<Interface>,
    /// Everything declared, in order, constants included.
    pub declarations: Vec<Declaration>,
    /// Whether a syntax error hid an interface or the name of a declaration.
    pub damaged: bool,
    /// The errors that cost the tree something. Those that were read as meant are not here.
    pub slips: Vec<Slip>,
    /// The tokens that the parser put in, where the text clearly meant to have them.
    pub corrections: Vec<Correction>,
    /// The whole schema.
    pub span: Span,
}

/// `USE FROM s (a, b AS c);` or its REFERENCE form.
#[derive(Debug)]
#[non_exhaustive]
pub struct Interface {
    /// USE or REFERENCE.
    pub kind: InterfaceKind,
    /// The schema after FROM.
    pub schema: Ident,
    /// The listed items; none means the whole schema.
    pub items: Vec<InterfaceItem>,
    /// The whole specification.
    pub span: Span,
}

/// The two ways to interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum InterfaceKind {
    /// `USE FROM`
    Use,
    /// `REFERENCE FROM`
    Reference,
}

impl fmt::Display for InterfaceKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Use => "USE",
            Self::Reference => "REFERENCE",
        })
    }
}

/// `name` or `name AS alias` in an interface.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct InterfaceItem {
    /// The name in the other schema.
    pub name: Ident,
    /// The name after AS.
    pub alias: Option<Ident>,
}

impl InterfaceItem {
    /// The name in the interfacing schema.
    pub fn local_name(&self) -> Ident {
        self.alias.unwrap_or(self.name)
    }
}

/// Anything that a schema or an algorithm declares. Shared, so that the model can point at it.
#[derive(Clone, Debug)]
pub enum Declaration {
    /// One constant of a CONSTANT block.
    Constant(Arc<Constant>),
    /// An entity.
    Entity(Arc<Entity>),
    /// A defined type.
    Type(Arc<TypeDeclaration>),
    /// A function, procedure or global rule.
    Algorithm(Arc<Algorithm>),
    /// A subtype constraint.
    SubtypeConstraint(Arc<SubtypeConstraint>),
}

impl Declaration {
    /// The declared name.
    pub fn name(&self) -> Ident {
        match self {
            Self::Constant(constant) => constant.name,
            Self::Entity(entity) => entity.name,
            Self::Type(ty) => ty.name,
            Self::Algorithm(algorithm) => algorithm.name,
            Self::SubtypeConstraint(constraint) => constraint.name,
        }
    }

    /// The whole declaration, with its closing semicolon.
    pub fn span(&self) -> Span {
        match self {
            Self::Constant(constant) => constant.span,
            Self::Entity(entity) => entity.span,
            Self::Type(ty) => ty.span,
            Self::Algorithm(algorithm) => algorithm.span,
            Self::SubtypeConstraint(constraint) => constraint.span,
        }
    }

    /// Whether a syntax error cost the declaration some of its parts.
    pub fn is_damaged(&self) -> bool {
        match self {
            Self::Constant(constant) => constant.damaged,
            Self::Entity(entity) => entity.damaged,
            Self::Type(ty) => ty.damaged,
            Self::Algorithm(algorithm) => algorithm.damaged,
            Self::SubtypeConstraint(constraint) => constraint.damaged,
        }
    }
}

/// `name : type := value;`
#[derive(Debug)]
#[non_exhaustive]
pub struct Constant {
    /// The constant's name.
    pub name: Ident,
    /// The constant's declared type.
    pub ty: Type,
    /// The constant's value.
    pub value: Expr,
    /// See [`Declaration::is_damaged`].
    pub damaged: bool,
    /// From the name to the semicolon.
    pub span: Span,
}

/// `label : condition;` in a WHERE clause.
#[derive(Debug)]
#[non_exhaustive]
pub struct WhereRule {
    /// The label, if written.
    pub label: Option<Ident>,
    /// What must not be FALSE.
    pub condition: Expr,
    /// From the label to the semicolon.
    pub span: Span,
}
