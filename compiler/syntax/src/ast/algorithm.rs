//! Functions, procedures, global rules and their statements.

use super::{Call, Declaration, Expr, Ident, Type, WhereRule};
use crate::{BuiltinProcedure, Span};

/// A function, procedure or global rule.
#[derive(Debug)]
#[non_exhaustive]
pub struct Algorithm {
    /// The algorithm's name.
    pub name: Ident,
    /// Which of the three it is.
    pub kind: AlgorithmKind,
    /// The algorithm's parameters; a rule has none.
    pub parameters: Vec<Parameters>,
    /// Nested declarations, constants last.
    pub declarations: Vec<Declaration>,
    /// The LOCAL block.
    pub locals: Vec<Locals>,
    /// The algorithm's statements.
    pub body: Vec<Statement>,
    /// The WHERE clause of a rule.
    pub where_rules: Vec<WhereRule>,
    /// See [`Declaration::is_damaged`].
    pub damaged: bool,
    /// From the first keyword to the first semicolon after the parameters.
    pub header: Span,
    /// The whole declaration.
    pub span: Span,
}

/// The three kinds of algorithm.
#[derive(Debug)]
pub enum AlgorithmKind {
    /// A function, with its result type.
    Function(Type),
    /// A procedure.
    Procedure,
    /// A global rule, with the entities after FOR.
    Rule(Vec<Ident>),
}

/// `VAR a, b : type`
#[derive(Debug)]
#[non_exhaustive]
pub struct Parameters {
    /// Marked VAR.
    pub by_reference: bool,
    /// The parameters that share the type.
    pub names: Vec<Ident>,
    /// The type that the names share.
    pub ty: Type,
}

/// `a, b : type := value;`
#[derive(Debug)]
#[non_exhaustive]
pub struct Locals {
    /// The variables that share the type.
    pub names: Vec<Ident>,
    /// The type that the names share.
    pub ty: Type,
    /// The initial value of each.
    pub value: Option<Expr>,
    /// From the first name to the semicolon.
    pub span: Span,
}

/// A statement.
#[derive(Debug)]
#[non_exhaustive]
pub struct Statement {
    /// The statement's form.
    pub kind: StatementKind,
    /// The whole statement, with its semicolon.
    pub span: Span,
}

/// The forms of a statement.
#[derive(Debug)]
pub enum StatementKind {
    /// `;`
    Null,
    /// `target := value;`
    Assign(Box<Assign>),
    /// A call of a declared procedure.
    Call(Box<Call>),
    /// A call of INSERT or REMOVE.
    Builtin(BuiltinProcedure, Vec<Expr>),
    /// `IF … END_IF;`
    If(Box<If>),
    /// `CASE … END_CASE;`
    Case(Box<Case>),
    /// `REPEAT … END_REPEAT;`
    Repeat(Box<Repeat>),
    /// `ALIAS … END_ALIAS;`
    Alias(Box<Alias>),
    /// `BEGIN … END;`
    Compound(Vec<Statement>),
    /// `RETURN;` or `RETURN (value);`
    Return(Option<Box<Expr>>),
    /// `ESCAPE;`
    Escape,
    /// `SKIP;`
    Skip,
}

/// An assignment.
#[derive(Debug)]
#[non_exhaustive]
pub struct Assign {
    /// A name, possibly qualified.
    pub target: Expr,
    /// The value.
    pub value: Expr,
}

/// An IF statement.
#[derive(Debug)]
#[non_exhaustive]
pub struct If {
    /// The condition.
    pub condition: Expr,
    /// The statements after THEN.
    pub then: Vec<Statement>,
    /// The statements after ELSE; none if there is no ELSE.
    pub otherwise: Vec<Statement>,
}

/// A CASE statement.
#[derive(Debug)]
#[non_exhaustive]
pub struct Case {
    /// The value to match.
    pub selector: Expr,
    /// The labelled statements.
    pub arms: Vec<CaseArm>,
    /// The statement after OTHERWISE.
    pub otherwise: Option<Statement>,
}

/// `a, b : statement`
#[derive(Debug)]
#[non_exhaustive]
pub struct CaseArm {
    /// The values that choose this arm.
    pub labels: Vec<Expr>,
    /// What it does.
    pub body: Statement,
}

/// A REPEAT statement.
#[derive(Debug)]
#[non_exhaustive]
pub struct Repeat {
    /// `i := from TO to BY step`
    pub increment: Option<Box<Increment>>,
    /// The condition after WHILE.
    pub while_condition: Option<Expr>,
    /// The condition after UNTIL.
    pub until_condition: Option<Expr>,
    /// The statements repeated.
    pub body: Vec<Statement>,
}

/// The counting control of a REPEAT.
#[derive(Debug)]
#[non_exhaustive]
pub struct Increment {
    /// The loop variable.
    pub variable: Ident,
    /// The loop variable's first value.
    pub from: Expr,
    /// The loop variable's limit.
    pub to: Expr,
    /// The value after BY.
    pub step: Option<Expr>,
}

/// An ALIAS statement.
#[derive(Debug)]
#[non_exhaustive]
pub struct Alias {
    /// The new name.
    pub variable: Ident,
    /// A name, possibly qualified.
    pub target: Expr,
    /// The statements that see the new name.
    pub body: Vec<Statement>,
}
