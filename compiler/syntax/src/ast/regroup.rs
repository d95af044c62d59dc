//! The expressions that two common mistakes are meant to be. Only types tell whether they are mistakes.

use super::{BinaryOp, Correction, Element, Expr, ExprKind, Operation, Precedence, UnaryOp};
use crate::Span;

impl Expr {
    /// This comparison as if it bound tighter than the AND, OR, XOR and NOT beside it, with the
    /// parentheses that say so. `a AND x + 1 > y OR b` gives `a AND (x + 1 > y) OR b`.
    #[doc(hidden)]
    pub fn with_comparison_first(&self) -> Option<(Expr, Vec<Correction>)> {
        let mut chain = Chain::of(self);
        let is_comparison = |step: &Operation| step.op.precedence() == Precedence::Comparison;
        let comparison = chain.steps.iter().position(is_comparison)?;
        let after = chain.steps[comparison..].iter().position(is_logical);
        let mut tail = chain.steps.split_off(after.map_or(chain.steps.len(), |at| comparison + at));
        let before = chain.steps.iter().rposition(is_logical);
        let inner = chain.steps.split_off(before.map_or(0, |at| at + 1));

        let end = inner.last()?.operand.span;
        let operand = chain.steps.last_mut().map_or(&mut chain.first, |step| &mut step.operand);
        let grouped = match &mut operand.kind {
            ExprKind::Unary(UnaryOp::Not, negated) => {
                operand.span = operand.span.to(end);
                parenthesize(negated, inner)
            }
            _ if before.is_none() && after.is_none() => return None,
            _ => parenthesize(operand, inner),
        };
        let parentheses =
            vec![Correction::new(grouped.at_start(), "("), Correction::new(grouped.at_end(), ")")];
        chain.steps.append(&mut tail);
        Some((chain.into_expr(), parentheses))
    }

    /// `[value, count]` as `[value : count]`, with the colon that says so.
    #[doc(hidden)]
    pub fn with_repetition(&self) -> Option<(Expr, Vec<Correction>)> {
        let ExprKind::Aggregate(elements) = &self.kind else { return None };
        let [Element { value, repetition: None }, Element { value: count, repetition: None }] =
            &elements[..]
        else {
            return None;
        };
        let comma = value.span.at_end().to(count.span.at_start());
        let repeated = Element { value: value.clone(), repetition: Some(Box::new(count.clone())) };
        let meant = Expr { kind: ExprKind::Aggregate(vec![repeated]), span: self.span };
        Some((meant, vec![Correction::new(comma, " : ")]))
    }
}

/// Makes `first` into `(first steps)`, and returns where that stands.
fn parenthesize(first: &mut Expr, steps: Vec<Operation>) -> Span {
    let inner = Chain { first: first.clone(), steps }.into_expr();
    *first = Expr { span: inner.span, kind: ExprKind::Parenthesized(Box::new(inner)) };
    first.span
}

fn is_logical(step: &Operation) -> bool {
    matches!(step.op, BinaryOp::And | BinaryOp::Or | BinaryOp::Xor)
}

/// Operands and operators in the order of the text, whatever their precedence.
struct Chain {
    first: Expr,
    steps: Vec<Operation>,
}

impl Chain {
    fn of(expr: &Expr) -> Self {
        let ExprKind::Binary(first, operations) = &expr.kind else {
            return Self { first: expr.clone(), steps: Vec::new() };
        };
        let mut chain = Self::of(first);
        for Operation { op, span, operand } in operations {
            let Self { first, steps } = Self::of(operand);
            chain.steps.push(Operation { op: *op, span: *span, operand: first });
            chain.steps.extend(steps);
        }
        chain
    }

    /// Divides the chain at its loosest operators, and then each part in the same way.
    fn into_expr(self) -> Expr {
        let Some(loosest) = self.steps.iter().map(|step| step.op.precedence()).min() else {
            return self.first;
        };
        let mut first = Self { first: self.first, steps: Vec::new() };
        let mut rest: Vec<(BinaryOp, Span, Self)> = Vec::new();
        for step in self.steps {
            if step.op.precedence() == loosest {
                rest.push((step.op, step.span, Self { first: step.operand, steps: Vec::new() }));
            } else {
                rest.last_mut().map_or(&mut first, |(.., part)| part).steps.push(step);
            }
        }
        let first = first.into_expr();
        let operations: Vec<Operation> = rest
            .into_iter()
            .map(|(op, span, part)| Operation { op, span, operand: part.into_expr() })
            .collect();
        let span = operations.last().map_or(first.span, |last| first.span.to(last.operand.span));
        Expr { kind: ExprKind::Binary(Box::new(first), operations), span }
    }
}
