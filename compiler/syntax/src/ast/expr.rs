//! Expressions.

use std::fmt;

use super::Ident;
use crate::{BuiltinFunction, Span};

/// An expression.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Expr {
    /// The expression's form.
    pub kind: ExprKind,
    /// Where it stands. No two expressions have the same span.
    pub span: Span,
}

/// The forms of an expression.
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A literal or a built-in constant.
    Literal(Literal),
    /// `SELF`
    SelfValue,
    /// A bare name: a variable, attribute, constant, enumeration item, population or function.
    Name(Ident),
    /// A call of a declared function, or an entity constructor.
    Call(Box<Call>),
    /// A call of a built-in function.
    Builtin(BuiltinFunction, Vec<Expr>),
    /// A value and one or more qualifiers, or `type.item`.
    Qualified(Box<Expr>, Vec<Qualifier>),
    /// `NOT a`, `-a` or `+a`.
    Unary(UnaryOp, Box<Expr>),
    /// A first operand and one or more operations of one precedence, applied from the left.
    Binary(Box<Expr>, Vec<Operation>),
    /// `(a)`
    Parenthesized(Box<Expr>),
    /// `[a, b : 3]`
    Aggregate(Vec<Element>),
    /// `{low < item <= high}`
    Interval(Box<Interval>),
    /// `QUERY(variable <* source | condition)`
    Query(Box<Query>),
}

impl Expr {
    /// The expression inside any parentheses.
    pub fn unparenthesized(&self) -> &Expr {
        match &self.kind {
            ExprKind::Parenthesized(inner) => inner.unparenthesized(),
            _ => self,
        }
    }
}

/// The value of a literal. The source text at its span has its spelling.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    /// `7`
    Integer(i64),
    /// `2.5E-4`
    Real(f64),
    /// A simple or encoded string, decoded.
    String(Box<str>),
    /// The digits of `%0110`.
    Binary(Box<str>),
    /// `TRUE`, `FALSE` or, as `None`, `UNKNOWN`.
    Logical(Option<bool>),
    /// `PI`
    Pi,
    /// `CONST_E`
    ConstE,
    /// `?`
    Indeterminate,
}

/// `name(a, b)`
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Call {
    /// The function, procedure or entity.
    pub callee: Ident,
    /// The actual parameters.
    pub arguments: Vec<Expr>,
}

/// One step from a value to a part of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Qualifier {
    /// The qualifier's form.
    pub kind: QualifierKind,
    /// From the `.`, `\` or `[` on.
    pub span: Span,
}

/// The forms of a qualifier.
#[derive(Clone, Debug)]
pub enum QualifierKind {
    /// `.attribute`, or `.item` after the name of an enumeration.
    Attribute(Ident),
    /// `\entity`
    Group(Ident),
    /// `[i]`, or `[i:j]` on a string or binary.
    Index(Box<Expr>, Option<Box<Expr>>),
}

/// The unary operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    /// `+`
    Plus,
    /// `-`
    Minus,
    /// `NOT`
    Not,
}

impl fmt::Display for UnaryOp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Plus => "+",
            Self::Minus => "-",
            Self::Not => "NOT",
        })
    }
}

/// An operator and its right operand.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Operation {
    /// The operator.
    pub op: BinaryOp,
    /// Where the operator stands.
    pub span: Span,
    /// The right operand.
    pub operand: Expr,
}

/// How tightly a binary operator binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    /// Comparisons, IN and LIKE, which do not chain.
    Comparison,
    /// `+`, `-`, OR and XOR.
    Sum,
    /// `*`, `/`, DIV, MOD, AND and `||`.
    Product,
    /// `**`, which does not chain.
    Power,
}

macro_rules! binary_operators {
    ($($variant:ident $text:literal $precedence:ident,)*) => {
        /// The binary operators.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum BinaryOp {
            $(#[doc = concat!("`", $text, "`")] $variant,)*
        }

        impl BinaryOp {
            /// The operator as written.
            pub fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $text,)* }
            }

            /// How tightly it binds.
            pub fn precedence(self) -> Precedence {
                match self { $(Self::$variant => Precedence::$precedence,)* }
            }
        }
    };
}

binary_operators! {
    Power "**" Power,
    Multiply "*" Product,
    Divide "/" Product,
    Div "DIV" Product,
    Mod "MOD" Product,
    And "AND" Product,
    Combine "||" Product,
    Add "+" Sum,
    Subtract "-" Sum,
    Or "OR" Sum,
    Xor "XOR" Sum,
    Equal "=" Comparison,
    NotEqual "<>" Comparison,
    Less "<" Comparison,
    Greater ">" Comparison,
    LessOrEqual "<=" Comparison,
    GreaterOrEqual ">=" Comparison,
    Same ":=:" Comparison,
    NotSame ":<>:" Comparison,
    In "IN" Comparison,
    Like "LIKE" Comparison,
}

impl fmt::Display for BinaryOp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// `value` or `value : repetition` in an aggregate initialiser.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Element {
    /// The value.
    pub value: Expr,
    /// How many times it occurs.
    pub repetition: Option<Box<Expr>>,
}

/// An interval test.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Interval {
    /// The lower limit.
    pub low: Expr,
    /// The first operator is `<=` rather than `<`.
    pub includes_low: bool,
    /// The value tested.
    pub item: Expr,
    /// The second operator is `<=` rather than `<`.
    pub includes_high: bool,
    /// The upper limit.
    pub high: Expr,
}

/// A query.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Query {
    /// Stands for each element in turn.
    pub variable: Ident,
    /// The aggregate searched.
    pub source: Expr,
    /// What an element must satisfy.
    pub condition: Expr,
}
