//! Resolved types, of declarations and of expressions.

use std::sync::Arc;

use expressc_syntax::Name;
use expressc_syntax::ast::{self, AggregateKind, SimpleType};

use super::{EntityId, NamedType, TypeId};

/// A type with its names resolved. Cheap to clone.
#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// A simple type, with the width of a string or binary or the precision of a real.
    Simple(SimpleType, Option<Arc<Width>>),
    /// An entity.
    Entity(EntityId),
    /// A defined type, select or enumeration.
    Defined(TypeId),
    /// An aggregate.
    Aggregate(Arc<Aggregate>),
    /// `GENERIC`, with its label. Also the type of `?` and of whatever the checker cannot know.
    Generic(Option<Name>),
    /// `GENERIC_ENTITY`, with its label.
    GenericEntity(Option<Name>),
    /// One of several types. Only an expression has this type, as `x.a` does through a select.
    Either(Arc<Vec<Type>>),
}

impl Type {
    pub(crate) const UNKNOWN: Type = Type::Generic(None);
    pub(crate) const BINARY: Type = Type::Simple(SimpleType::Binary, None);
    pub(crate) const BOOLEAN: Type = Type::Simple(SimpleType::Boolean, None);
    pub(crate) const INTEGER: Type = Type::Simple(SimpleType::Integer, None);
    pub(crate) const LOGICAL: Type = Type::Simple(SimpleType::Logical, None);
    pub(crate) const NUMBER: Type = Type::Simple(SimpleType::Number, None);
    pub(crate) const REAL: Type = Type::Simple(SimpleType::Real, None);
    pub(crate) const STRING: Type = Type::Simple(SimpleType::String, None);

    /// An aggregate with no bounds or marks.
    pub(crate) fn aggregate(kind: AggregateKind, element: Type) -> Type {
        let label = None;
        let bounds = None;
        let optional = false;
        let unique = false;
        Type::Aggregate(Arc::new(Aggregate { kind, label, bounds, optional, unique, element }))
    }

    /// The type inside all the aggregates written here. Defined types are not entered.
    pub fn innermost(&self) -> &Type {
        match self {
            Type::Aggregate(aggregate) => aggregate.element.innermost(),
            other => other,
        }
    }

    pub(crate) fn is_generic(&self) -> bool {
        matches!(self, Type::Generic(_) | Type::GenericEntity(_))
    }

    /// This type, if it is an entity.
    pub fn as_entity(&self) -> Option<EntityId> {
        match *self {
            Type::Entity(id) => Some(id),
            _ => None,
        }
    }

    /// This type, if it is an entity or a defined type.
    pub fn as_named(&self) -> Option<NamedType> {
        match *self {
            Type::Entity(id) => Some(NamedType::Entity(id)),
            Type::Defined(id) => Some(NamedType::Type(id)),
            _ => None,
        }
    }
}

impl From<NamedType> for Type {
    fn from(named: NamedType) -> Self {
        match named {
            NamedType::Entity(id) => Type::Entity(id),
            NamedType::Type(id) => Type::Defined(id),
        }
    }
}

/// An aggregate type.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Aggregate {
    /// The aggregate's kind. An initialiser such as `[1, 2]` has [`AggregateKind::Any`].
    pub kind: AggregateKind,
    /// The label of `AGGREGATE:label`.
    pub label: Option<Name>,
    /// The lower and upper bound, if written.
    pub bounds: Option<[Bound; 2]>,
    /// Elements may be absent.
    pub optional: bool,
    /// Elements are marked UNIQUE.
    pub unique: bool,
    /// The type of the elements.
    pub element: Type,
}

/// A width or precision.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Width {
    /// The number in parentheses.
    pub value: Bound,
    /// Marked FIXED.
    pub fixed: bool,
}

/// A bound or width.
#[derive(Clone, Debug)]
pub enum Bound {
    /// A number, written as one or as arithmetic on numbers and constants.
    Known(i64),
    /// `?`
    Unlimited,
    /// Depends on an instance, a parameter or a function.
    Computed(Arc<ast::Expr>),
}

/// A computed bound has no known value, so it equals only itself.
impl PartialEq for Bound {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Known(a), Self::Known(b)) => a == b,
            (Self::Unlimited, Self::Unlimited) => true,
            (Self::Computed(a), Self::Computed(b)) => a.span == b.span,
            _ => false,
        }
    }
}
