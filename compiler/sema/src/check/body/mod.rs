//! Resolves and types expressions and statements (clauses 12 and 13).
//!
//! Only what no value could satisfy is an error. After one, the type is unknown, which fits everywhere.

mod aggregates;
mod builtins;
mod calls;
mod comparisons;
mod dead_qualifiers;
mod names;
mod operators;
mod qualifiers;
mod readings;
mod statements;
mod tautologies;
mod type_strings;

use std::fmt::Display;

use expressc_syntax::ast::{
    self, Expr, ExprKind, Ident, Literal, Precedence, SimpleType, TypeKind,
};
use expressc_syntax::{Diagnostic, Span};

use crate::codes;
use crate::model::*;
use crate::resolve::names::Names;

/// Checks the expressions and statements of one declaration.
pub(super) struct Body<'a> {
    model: &'a Model,
    home: Home,
    /// What SELF stands for.
    subject: Option<NamedType>,
    findings: &'a mut Findings,
    /// The query, loop and alias variables in scope, innermost last.
    implicit: Vec<Implicit>,
    in_repeat: bool,
    has_return: bool,
    /// Whether the rule being checked has depended on SELF yet.
    uses_self: bool,
    /// The latest call of TYPEOF, with the type of its argument.
    type_of: Option<(Span, Type)>,
    /// Each trial of a mistake's meaning checks its expression again, and trials may nest.
    trials_left: u32,
    roles: Roles,
}

/// Whether the elements of `USEDIN(x, 'S.E.A')` have the type `E`.
///
/// That settles which attribute `user.name` means. But the standard gives them no type, so nothing is an
/// error because of it: a declaration that then has one is checked again without.
#[derive(Clone, Copy, PartialEq)]
enum Roles {
    NotSeen,
    GiveTypes,
    Ignored,
}

/// Whether statements may assign to a variable.
#[derive(Clone, Copy, PartialEq)]
enum Access {
    ReadOnly,
    Assignable,
}

/// A query, loop or alias variable.
struct Implicit {
    name: Ident,
    ty: Type,
    access: Access,
}

impl<'a> Body<'a> {
    /// Runs `check`, and marks the places where it finds errors as faulty.
    pub(super) fn check(
        model: &'a Model,
        home: Home,
        subject: Option<NamedType>,
        findings: &'a mut Findings,
        check: impl Fn(&mut Body<'a>),
    ) {
        let start = findings.checkpoint();
        let mut body = Body::new(model, home, subject, findings, Roles::NotSeen);
        check(&mut body);
        if body.roles == Roles::GiveTypes && body.findings.errors_since(start).next().is_some() {
            body.findings.rewind(start);
            body = Body::new(model, home, subject, body.findings, Roles::Ignored);
            check(&mut body);
        }
        body.findings.confine_to_expressions(start);
        if model[home.schema].in_library {
            body.findings.hide_diagnostics(start);
        }
    }

    fn new(
        model: &'a Model,
        home: Home,
        subject: Option<NamedType>,
        findings: &'a mut Findings,
        roles: Roles,
    ) -> Self {
        Self {
            model,
            home,
            subject,
            findings,
            implicit: Vec::new(),
            in_repeat: false,
            has_return: false,
            uses_self: false,
            type_of: None,
            trials_left: readings::TRIAL_LIMIT,
            roles,
        }
    }

    pub(super) fn where_rules(&mut self, rules: &[ast::WhereRule]) {
        for rule in rules {
            let errors = self.findings.diagnostics.len();
            self.uses_self = false;
            self.condition(&rule.condition, "a WHERE rule");
            if let Some(subject) = self
                .subject
                .filter(|_| !self.uses_self && errors == self.findings.diagnostics.len())
            {
                let message =
                    format!("this rule says nothing about `{}`", self.model.name(subject));
                self.report(
                    Diagnostic::new(codes::CONSTANT_RULE, rule.condition.span, message)
                        .label("it mentions neither SELF nor an attribute"),
                );
            }
        }
    }

    /// Checks the expressions inside a type.
    pub(super) fn bounds(&mut self, written: &ast::Type) {
        match &written.kind {
            TypeKind::Simple(_, Some(width)) => {
                self.expect(&width.value, &Type::INTEGER, "a width")
            }
            TypeKind::Aggregate(aggregate) => {
                for bound in aggregate.bounds.iter().flatten() {
                    self.expect(bound, &Type::INTEGER, "a bound");
                }
                self.bounds(&aggregate.element);
            }
            _ => {}
        }
    }

    /// Checks a value against the type written at `declared`, and returns its own type.
    pub(super) fn expect_declared(
        &mut self,
        value: &Expr,
        expected: &Type,
        declared: Span,
    ) -> Type {
        let found = self.expr(value, Some(expected));
        self.assign(value.span, &found, expected, declared);
        self.refuse_fraction(value, expected);
        found
    }

    /// Any other REAL may turn out to be whole, and so fits an INTEGER.
    fn refuse_fraction(&mut self, value: &Expr, expected: &Type) {
        if is_fraction(value) && self.model.alternatives(expected) == [Type::INTEGER] {
            let expected = self.model.display(expected);
            let message = format!("expected `{expected}`, found a number that is not whole");
            self.report(Diagnostic::new(codes::TYPE_MISMATCH, value.span, message));
        }
    }

    fn assign(&mut self, at: Span, found: &Type, expected: &Type, declared: Span) {
        let model = self.model;
        if !model.overlaps(found, expected) {
            let message =
                format!("expected `{}`, found `{}`", model.display(expected), model.display(found));
            let error = Diagnostic::new(codes::TYPE_MISMATCH, at, message)
                .also(declared, "expected because of this");
            let error = if model.overlaps_in_kind(found, expected) {
                error.note("no value can be of both types")
            } else {
                error
            };
            self.report(error);
        }
    }

    /// Checks a value whose type the language fixes. `what` names its role.
    fn expect(&mut self, value: &Expr, expected: &Type, what: &str) {
        let found = self.expr(value, None);
        self.require(value.span, &found, expected, what);
        self.refuse_fraction(value, expected);
    }

    fn require(&mut self, at: Span, found: &Type, expected: &Type, what: impl Display) {
        if !self.model.overlaps(found, expected) {
            let message = format!(
                "{what} must be {}, not `{}`",
                self.model.display(expected),
                self.model.display(found)
            );
            self.report(Diagnostic::new(codes::TYPE_MISMATCH, at, message));
        }
    }

    fn condition(&mut self, condition: &Expr, what: &str) {
        self.expect(condition, &Type::LOGICAL, what);
    }

    /// The type of an expression. `hint` is the type wanted, which settles a shared enumeration item.
    fn expr(&mut self, expr: &Expr, hint: Option<&Type>) -> Type {
        let ty = match &expr.kind {
            ExprKind::Literal(literal) => return literal_type(literal),
            ExprKind::SelfValue => self.self_value(expr.span),
            ExprKind::Name(name) => self.name(*name, hint),
            ExprKind::Call(call) => self.call(call, expr.span),
            ExprKind::Builtin(function, arguments) => {
                self.builtin(*function, arguments, expr.span, hint)
            }
            ExprKind::Qualified(base, qualifiers) => self.qualified(base, qualifiers),
            ExprKind::Unary(op, operand) => self.unary(*op, operand),
            ExprKind::Binary(first, chain)
                if chain[0].op.precedence() == Precedence::Comparison =>
            {
                self.comparison_as_meant(expr, first, &chain[0])
            }
            ExprKind::Binary(first, chain) => self.binary(first, chain, hint),
            ExprKind::Parenthesized(inner) => self.expr(inner, hint),
            ExprKind::Aggregate(elements) => self.initialiser(expr, elements, hint),
            ExprKind::Interval(interval) => self.interval(interval),
            ExprKind::Query(query) => self.query(query),
        };
        self.findings.note_type(expr.span, &ty);
        ty
    }

    fn self_value(&mut self, at: Span) -> Type {
        self.uses_self = true;
        self.subject.map(Type::from).unwrap_or_else(|| {
            let message = "SELF has a meaning only inside an entity or a type";
            let error = Diagnostic::new(codes::SELF_OUTSIDE, at, message);
            self.report(error.help("pass the instance in as a parameter"));
            Type::UNKNOWN
        })
    }

    fn with_variable(&mut self, variable: Implicit, check: impl FnOnce(&mut Self)) {
        self.findings.note_type(variable.name.span, &variable.ty);
        self.implicit.push(variable);
        check(self);
        self.implicit.pop();
    }

    fn may_be(&self, ty: &Type, simple: SimpleType) -> bool {
        self.model.overlaps(ty, &Type::Simple(simple, None))
    }

    fn names(&mut self) -> Names<'_> {
        Names { model: self.model, home: self.home, findings: self.findings }
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.findings.report(diagnostic);
    }
}

fn is_fraction(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Literal(Literal::Real(value)) => value.fract() != 0.0,
        ExprKind::Parenthesized(inner) | ExprKind::Unary(_, inner) => is_fraction(inner),
        _ => false,
    }
}

fn literal_type(literal: &Literal) -> Type {
    match literal {
        Literal::Integer(_) => Type::INTEGER,
        Literal::Real(_) | Literal::Pi | Literal::ConstE => Type::REAL,
        Literal::String(_) => Type::STRING,
        Literal::Binary(_) => Type::BINARY,
        Literal::Logical(Some(_)) => Type::BOOLEAN,
        Literal::Logical(None) => Type::LOGICAL,
        Literal::Indeterminate => Type::UNKNOWN,
    }
}
