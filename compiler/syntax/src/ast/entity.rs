//! Entities and subtype constraints.

use super::{Expr, Ident, Type, WhereRule};
use crate::Span;

/// `ENTITY … END_ENTITY;`
#[derive(Debug)]
#[non_exhaustive]
pub struct Entity {
    /// The entity's name.
    pub name: Ident,
    /// How it is marked ABSTRACT, if at all.
    pub abstractness: Abstractness,
    /// The expression inside `SUPERTYPE OF (…)`.
    pub supertype_of: Option<SupertypeExpr>,
    /// The names inside `SUBTYPE OF (…)`.
    pub subtype_of: Vec<Ident>,
    /// Explicit, then derived, then inverse attributes.
    pub attributes: Vec<Attribute>,
    /// The UNIQUE clause.
    pub unique_rules: Vec<UniqueRule>,
    /// The WHERE clause.
    pub where_rules: Vec<WhereRule>,
    /// See [`Declaration::is_damaged`](super::Declaration::is_damaged).
    pub damaged: bool,
    /// The whole declaration.
    pub span: Span,
}

/// The ABSTRACT marks of an entity's header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Abstractness {
    /// No mark.
    Concrete,
    /// `ABSTRACT SUPERTYPE`
    Supertype,
    /// `ABSTRACT` alone, which also admits generalised attributes.
    Entity,
}

/// One line of an attribute clause.
#[derive(Debug)]
#[non_exhaustive]
pub struct Attribute {
    /// The attributes declared. Only explicit ones can share a line.
    pub names: Vec<AttributeName>,
    /// The type that the names share.
    pub ty: Type,
    /// The clause, and what only that clause has.
    pub kind: AttributeKind,
    /// From the first name to the semicolon.
    pub span: Span,
}

/// The three kinds of attribute.
#[derive(Debug)]
pub enum AttributeKind {
    /// Stored in the instance.
    Explicit {
        /// Marked OPTIONAL.
        optional: bool,
    },
    /// Computed by an expression.
    Derived(Expr),
    /// The instances that refer to this one, `FOR [entity.]attribute`.
    Inverse(AttributeRef),
}

/// `name`, or `SELF\entity.name` with an optional `RENAMED new`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct AttributeName {
    /// The attribute; qualified if this is a redeclaration.
    pub attribute: AttributeRef,
    /// The name after RENAMED.
    pub renamed: Option<Ident>,
}

impl AttributeName {
    /// The name by which the declaring entity knows the attribute.
    pub fn local_name(&self) -> Ident {
        self.renamed.unwrap_or(self.attribute.name)
    }
}

/// An attribute, possibly with the entity to find it in.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct AttributeRef {
    /// The entity in `SELF\entity.name` or, after FOR, in `entity.name`.
    pub entity: Option<Ident>,
    /// The attribute.
    pub name: Ident,
}

/// `label : a, b;` in a UNIQUE clause.
#[derive(Debug)]
#[non_exhaustive]
pub struct UniqueRule {
    /// The label, if written.
    pub label: Option<Ident>,
    /// The attributes that must be jointly unique. There are none after a syntax error in the rule.
    pub attributes: Vec<AttributeRef>,
    /// From the label to the semicolon.
    pub span: Span,
}

/// A restriction on how subtypes combine.
#[derive(Debug)]
#[non_exhaustive]
pub struct SupertypeExpr {
    /// The expression's form.
    pub kind: SupertypeExprKind,
    /// Where it stands.
    pub span: Span,
}

/// The forms of a supertype expression.
#[derive(Debug)]
pub enum SupertypeExprKind {
    /// A subtype.
    Entity(Ident),
    /// `ONEOF (a, b)`
    OneOf(Vec<SupertypeExpr>),
    /// `a AND b AND c`
    And(Vec<SupertypeExpr>),
    /// `a ANDOR b ANDOR c`
    AndOr(Vec<SupertypeExpr>),
    /// `(a)`
    Parenthesized(Box<SupertypeExpr>),
}

/// `SUBTYPE_CONSTRAINT name FOR entity; … END_SUBTYPE_CONSTRAINT;`
#[derive(Debug)]
#[non_exhaustive]
pub struct SubtypeConstraint {
    /// The constraint's name.
    pub name: Ident,
    /// The supertype that it constrains.
    pub entity: Ident,
    /// Holds `ABSTRACT SUPERTYPE;`.
    pub is_abstract: bool,
    /// The names inside `TOTAL_OVER (…)`.
    pub total_over: Vec<Ident>,
    /// The constraint's supertype expression.
    pub expression: Option<SupertypeExpr>,
    /// See [`Declaration::is_damaged`](super::Declaration::is_damaged).
    pub damaged: bool,
    /// The whole declaration.
    pub span: Span,
}
