//! Tests that are legal, but have the same result for all data.

use expressc_syntax::ast::{BinaryOp, Call, Expr, ExprKind, Qualifier, QualifierKind};
use expressc_syntax::{BuiltinFunction, Diagnostic, Span};

use super::Body;
use crate::codes;
use crate::model::*;

impl Body<'_> {
    /// `argument` has just been checked, as that of the EXISTS at `call`.
    pub(super) fn warn_if_always_exists(&mut self, argument: &Expr, call: Span) {
        use BuiltinFunction::{RolesOf, TypeOf, UsedIn};
        let argument = argument.unparenthesized();
        let is_empty = "to ask whether it has elements, write `SIZEOF(…) > 0`";
        let (message, reason, help) = match argument.kind {
            _ if !self.wants_warnings() => return,
            ExprKind::Builtin(function @ (RolesOf | TypeOf | UsedIn), _) => (
                format!("the result of {function} always exists"),
                "it may be empty, but is never `?`".into(),
                is_empty,
            ),
            _ => {
                let Some((attribute, is_own)) = self.attribute_read_by(argument) else { return };
                let Attribute { name, kind, ty, .. } = &self.model[attribute];
                let message = format!("`{name}` always exists");
                match (kind, ty) {
                    (AttributeKind::Inverse { .. }, Type::Aggregate(aggregate)) => (
                        message,
                        format!("an inverse {} may be empty, but is never `?`", aggregate.kind),
                        is_empty,
                    ),
                    (AttributeKind::Explicit { optional: false }, _)
                        if is_own && !self.is_ever_derived(attribute) =>
                    {
                        (
                            message,
                            "it is not OPTIONAL".into(),
                            "make it OPTIONAL, or remove the test",
                        )
                    }
                    _ => return,
                }
            }
        };
        self.report(Diagnostic::new(codes::ALWAYS_EXISTS, call, message).label(reason).help(help));
    }

    /// The attribute that an expression reads from SELF or a variable whose entity has it, and whether from SELF.
    fn attribute_read_by(&self, expr: &Expr) -> Option<(AttributeId, bool)> {
        let reference =
            self.findings.references.last().filter(|last| last.span.end == expr.span.end)?;
        let Target::Attribute(attribute) = reference.target else { return None };
        let is_group = |qualifier: &Qualifier| matches!(qualifier.kind, QualifierKind::Group(_));
        let base = match &expr.kind {
            ExprKind::Name(_) => &ExprKind::SelfValue,
            ExprKind::Qualified(base, qualifiers)
                if qualifiers.split_last()?.1.iter().all(is_group) =>
            {
                &base.kind
            }
            _ => return None,
        };
        let (owner, is_own) = match *base {
            ExprKind::SelfValue => (Type::from(self.subject?), true),
            ExprKind::Name(name) if let (Target::Variable(_), ty) = self.find(name)? => (ty, false),
            _ => return None,
        };
        self.model
            .is_subtype(owner.as_entity()?, self.model[attribute].owner)
            .then_some((attribute, is_own))
    }

    fn is_ever_derived(&self, attribute: AttributeId) -> bool {
        let model = self.model;
        let mut same_named =
            model.attributes_named.get(&model[attribute].name.name).into_iter().flatten();
        same_named.any(|&other| {
            model[other].origin == model[attribute].origin && !model.is_explicit(other)
        })
    }

    pub(super) fn warn_if_compared_with_itself(&mut self, left: &Expr, op: BinaryOp, right: &Expr) {
        if op != BinaryOp::In && self.wants_warnings() && is_same_value(left, right) {
            self.report(self_comparison(left, right, "this value is compared with itself"));
        }
    }

    /// A function that gives a truth value for two values of one type compares them.
    pub(super) fn warn_if_test_gets_one_value_twice(&mut self, function: AlgorithmId, call: &Call) {
        let (model, Algorithm { kind, parameters, .. }) = (self.model, &self.model[function]);
        if let ([first, second, ..], [left, right, ..], AlgorithmKind::Function(result)) =
            (&parameters[..], &call.arguments[..], kind)
            && is_same_value(left, right)
            && self.wants_warnings()
            && first.ty == second.ty
            && matches!(model.alternatives(result), [ty] if [Type::LOGICAL, Type::BOOLEAN].contains(ty))
        {
            let message = format!("`{}` compares this value with itself", call.callee);
            self.report(self_comparison(left, right, &message));
        }
    }
}

fn self_comparison(left: &Expr, right: &Expr, message: &str) -> Diagnostic {
    Diagnostic::new(codes::SELF_COMPARISON, right.span, message)
        .also(left.span, "this is the same")
        .help("one of the two should probably be another")
}

/// Whether two expressions are written alike, and are more than a literal.
fn is_same_value(a: &Expr, b: &Expr) -> bool {
    !matches!(a.unparenthesized().kind, ExprKind::Literal(_)) && are_alike(a, b)
}

fn are_alike(a: &Expr, b: &Expr) -> bool {
    fn all<T>(a: &[T], b: &[T], alike: impl Fn(&T, &T) -> bool) -> bool {
        a.len() == b.len() && a.iter().zip(b).all(|(a, b)| alike(a, b))
    }
    match (&a.unparenthesized().kind, &b.unparenthesized().kind) {
        (ExprKind::Literal(a), ExprKind::Literal(b)) => a == b,
        (ExprKind::SelfValue, ExprKind::SelfValue) => true,
        (ExprKind::Name(a), ExprKind::Name(b)) => a.name == b.name,
        (ExprKind::Call(a), ExprKind::Call(b)) => {
            a.callee.name == b.callee.name && all(&a.arguments, &b.arguments, are_alike)
        }
        (ExprKind::Builtin(f, a), ExprKind::Builtin(g, b)) => f == g && all(a, b, are_alike),
        (ExprKind::Qualified(a, first), ExprKind::Qualified(b, second)) => {
            are_alike(a, b) && all(first, second, are_qualifiers_alike)
        }
        (ExprKind::Unary(f, a), ExprKind::Unary(g, b)) => f == g && are_alike(a, b),
        (ExprKind::Binary(a, first), ExprKind::Binary(b, second)) => {
            are_alike(a, b)
                && all(first, second, |a, b| a.op == b.op && are_alike(&a.operand, &b.operand))
        }
        _ => false,
    }
}

fn are_qualifiers_alike(a: &Qualifier, b: &Qualifier) -> bool {
    match (&a.kind, &b.kind) {
        (QualifierKind::Attribute(a), QualifierKind::Attribute(b))
        | (QualifierKind::Group(a), QualifierKind::Group(b)) => a.name == b.name,
        (QualifierKind::Index(a, None), QualifierKind::Index(b, None)) => are_alike(a, b),
        _ => false,
    }
}
