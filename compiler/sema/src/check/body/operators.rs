//! The operators that make a new value (clauses 12.1 and 12.3 to 12.6).

use expressc_syntax::ast::{
    AggregateKind, BinaryOp, Expr, ExprKind, Operation, Precedence, SimpleType, UnaryOp,
};
use expressc_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::Body;
use crate::codes;
use crate::model::*;

/// A checked operand.
pub(super) struct Operand {
    pub(super) ty: Type,
    pub(super) span: Span,
}

impl Body<'_> {
    pub(super) fn operand(&mut self, expr: &Expr, hint: Option<&Type>) -> Operand {
        Operand { ty: self.expr(expr, hint), span: expr.span }
    }

    pub(super) fn unary(&mut self, op: UnaryOp, operand: &Expr) -> Type {
        let ty = self.expr(operand, None);
        if op == UnaryOp::Not {
            self.require(operand.span, &ty, &Type::LOGICAL, "the operand of NOT");
            return self.logical_result(&ty, &ty);
        }
        self.require(operand.span, &ty, &Type::NUMBER, "the operand of a sign");
        self.numeric_result(&ty, &ty)
    }

    pub(super) fn binary(
        &mut self,
        first: &Expr,
        chain: &[Operation],
        hint: Option<&Type>,
    ) -> Type {
        let (mut left, second) = self.operands(first, &chain[0].operand, hint);
        let mut second = Some(second);
        for operation in chain {
            let right =
                second.take().unwrap_or_else(|| self.operand(&operation.operand, Some(&left.ty)));
            let ty = self.operate(operation.op, &left, &right).unwrap_or_else(|| {
                self.report(self.invalid(operation.op, operation.span, &left, &right));
                Type::UNKNOWN
            });
            left = Operand { ty, span: left.span.to(right.span) };
        }
        match chain {
            [Operation { op: BinaryOp::Multiply | BinaryOp::Subtract, operand, .. }] => {
                self.note_type_strings(first, operand);
                self.note_type_strings(operand, first);
            }
            [Operation { op: BinaryOp::Combine, .. }, ..] => {
                self.refuse_repeated_part(first, chain)
            }
            _ => {}
        }
        left.ty
    }

    /// Checks two operands so that either can settle a shared enumeration item in the other.
    pub(super) fn operands(
        &mut self,
        first: &Expr,
        second: &Expr,
        hint: Option<&Type>,
    ) -> (Operand, Operand) {
        if self.is_bare_item(first) {
            let right = self.operand(second, hint);
            (self.operand(first, Some(&right.ty)), right)
        } else {
            let left = self.operand(first, None);
            let right = self.operand(second, Some(&left.ty));
            (left, right)
        }
    }

    /// Whether `expr` is an enumeration item without its type, or an initialiser that starts with one.
    fn is_bare_item(&self, expr: &Expr) -> bool {
        match &expr.unparenthesized().kind {
            ExprKind::Name(name) => {
                self.model.enumerations_with.contains_key(&name.name) && self.find(*name).is_none()
            }
            ExprKind::Aggregate(elements) => {
                elements.first().is_some_and(|first| self.is_bare_item(&first.value))
            }
            _ => false,
        }
    }

    /// An instance has each entity once.
    fn refuse_repeated_part(&mut self, first: &Expr, chain: &[Operation]) {
        let mut parts = FxHashMap::default();
        for operand in
            std::iter::once(first).chain(chain.iter().map(|operation| &operation.operand))
        {
            if let ExprKind::Call(call) = &operand.kind
                && let Some(ItemId::Entity(entity)) =
                    self.model.lookup_at(self.home, call.callee.name)
                && let Some(earlier) = parts.insert(entity, call.callee.span)
            {
                let message = format!("`||` joins the part `{}` twice", call.callee);
                self.report(
                    Diagnostic::new(codes::INVALID_OPERANDS, call.callee.span, message)
                        .also(earlier, "first here"),
                );
            }
        }
    }

    fn operate(&mut self, op: BinaryOp, left: &Operand, right: &Operand) -> Option<Type> {
        let (a, b) = (&left.ty, &right.ty);
        let both = |simple| self.may_be(a, simple) && self.may_be(b, simple);
        match op {
            BinaryOp::And | BinaryOp::Or | BinaryOp::Xor => {
                both(SimpleType::Logical).then(|| self.logical_result(a, b))
            }
            BinaryOp::Divide => both(SimpleType::Number).then_some(Type::REAL),
            BinaryOp::Div | BinaryOp::Mod => both(SimpleType::Number).then_some(Type::INTEGER),
            BinaryOp::Power => both(SimpleType::Number).then(|| self.numeric_result(a, b)),
            BinaryOp::Combine => {
                let is_entity = |ty| self.model.overlaps(ty, &Type::GenericEntity(None));
                (is_entity(a) && is_entity(b)).then(|| self.combination(a, b))
            }
            _ => {
                let number = both(SimpleType::Number).then(|| self.numeric_result(a, b));
                let texts = [SimpleType::String, SimpleType::Binary].map(|simple| {
                    (op == BinaryOp::Add && both(simple)).then_some(Type::Simple(simple, None))
                });
                let aggregate = self.aggregate_operation(op, left, right);
                let simple = number.into_iter().chain(texts.into_iter().flatten());
                let mut results = simple.chain(aggregate).peekable();
                results.peek().is_some().then(|| self.model.either(results))
            }
        }
    }

    /// The most specific part says what the instance is.
    fn combination(&self, a: &Type, b: &Type) -> Type {
        match (a, b) {
            (Type::Entity(a), Type::Entity(b)) if self.model.is_subtype(*a, *b) => Type::Entity(*a),
            (Type::Entity(_), Type::Entity(_)) => b.clone(),
            _ => Type::GenericEntity(None),
        }
    }

    /// Union, difference or intersection.
    fn aggregate_operation(
        &mut self,
        op: BinaryOp,
        left: &Operand,
        right: &Operand,
    ) -> Option<Type> {
        let model = self.model;
        let a = &left.ty;
        let b = &right.ty;
        let (left_elements, right_elements) = (self.elements(a), self.elements(b));
        let whole = left_elements.as_ref().zip(right_elements.as_ref()).map(|(x, y)| (a, x, y));
        let appended =
            left_elements.as_ref().filter(|_| op != BinaryOp::Multiply).map(|x| (a, x, b));
        let prepended = right_elements.as_ref().filter(|_| op == BinaryOp::Add).map(|y| (b, y, a));
        let readings = || whole.into_iter().chain(appended).chain(prepended);
        let exact = readings().find(|(_, x, y)| model.overlaps(x, y));
        let (aggregate, element, other) =
            exact.or_else(|| readings().find(|(_, x, y)| model.overlaps_in_kind(x, y)))?;
        if exact.is_none() && op != BinaryOp::Add {
            self.report(self.unrelated(left, right, "no element can be in both"));
        }
        let kind = match (self.aggregate_kind(aggregate), self.aggregate_kind(b)) {
            (_, AggregateKind::Set) if op == BinaryOp::Multiply => AggregateKind::Set,
            (AggregateKind::Any, kind) | (kind, _) => kind,
        };
        Some(match aggregate {
            Type::Generic(_) if kind == AggregateKind::Any => Type::UNKNOWN,
            Type::Aggregate(same)
                if same.kind == kind && same.bounds.is_none() && element == other =>
            {
                aggregate.clone()
            }
            _ if op == BinaryOp::Add => {
                Type::aggregate(kind, model.either([element.clone(), other.clone()]))
            }
            _ => Type::aggregate(kind, element.clone()),
        })
    }

    pub(super) fn invalid(
        &self,
        op: BinaryOp,
        at: Span,
        left: &Operand,
        right: &Operand,
    ) -> Diagnostic {
        let (a, b) = (self.model.display(&left.ty), self.model.display(&right.ty));
        let (message, right_label) = match op {
            BinaryOp::In => (
                format!("`{a}` cannot be IN an aggregate of `{b}`"),
                format!("its elements are `{b}`"),
            ),
            _ if op.precedence() == Precedence::Comparison => {
                (format!("cannot compare `{a}` and `{b}` with `{op}`"), format!("`{b}`"))
            }
            _ => (format!("cannot apply `{op}` to `{a}` and `{b}`"), format!("`{b}`")),
        };
        let error = Diagnostic::new(codes::INVALID_OPERANDS, at, message)
            .also(left.span, format!("`{a}`"))
            .also(right.span, right_label);
        match op {
            BinaryOp::And | BinaryOp::Or | BinaryOp::Xor => error.note(format!(
                "{op} binds tighter than a comparison, which therefore needs parentheses"
            )),
            BinaryOp::Combine => error.note(
                "`||` joins the parts of an entity instance; \
                 use `+` for strings and OR for conditions",
            ),
            _ => error,
        }
    }

    pub(super) fn unrelated(
        &self,
        left: &Operand,
        right: &Operand,
        consequence: &str,
    ) -> Diagnostic {
        let (a, b) =
            (self.model.display(left.ty.innermost()), self.model.display(right.ty.innermost()));
        let message = format!("no subtype link relates `{a}` to `{b}`, so {consequence}");
        Diagnostic::new(codes::UNRELATED_TYPES, left.span.to(right.span), message)
    }

    fn logical_result(&self, a: &Type, b: &Type) -> Type {
        let is_boolean = |ty| self.model.alternatives(ty) == [Type::BOOLEAN];
        if is_boolean(a) && is_boolean(b) { Type::BOOLEAN } else { Type::LOGICAL }
    }

    pub(super) fn numeric_result(&self, a: &Type, b: &Type) -> Type {
        let is = |ty, simple| match self.model.alternatives(ty) {
            [Type::Simple(only, _)] => *only == simple,
            _ => false,
        };
        if is(a, SimpleType::Integer) && is(b, SimpleType::Integer) {
            Type::INTEGER
        } else if is(a, SimpleType::Real) || is(b, SimpleType::Real) {
            Type::REAL
        } else {
            Type::NUMBER
        }
    }
}
