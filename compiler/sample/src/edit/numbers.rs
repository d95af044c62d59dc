//! Finds numbers that satisfy a comparison, and passes them back through arithmetic.

use expressc_runtime::Value;
use expressc_runtime::dictionary::{Expr, Operator};

use super::Editor;
use super::goal::{Goal, mirrored};
use super::terms::Frame;
use crate::values::{is_integer, number};

impl<'d> Editor<'_, 'd> {
    /// A round number near `bound` for which `number operator bound` holds.
    pub(super) fn number_that(&mut self, operator: Operator, bound: f64, is_integer: bool) -> f64 {
        let step = if is_integer { 1.0 } else { [1.0, 1.0, 0.5, 0.125][self.random.below(4)] };
        let (floor, ceiling) =
            if is_integer { (bound.floor(), bound.ceil()) } else { (bound, bound) };
        match operator {
            // Most measures must stay positive.
            Operator::Less if !is_integer && bound > 0.0 && bound <= step => bound / 2.0,
            Operator::Less => ceiling - step,
            Operator::LessOrEqual => floor,
            Operator::Greater => floor + step,
            Operator::GreaterOrEqual => ceiling,
            Operator::NotEqual | Operator::NotSame if bound >= step && self.random.one_in(2) => {
                ceiling - step
            }
            Operator::NotEqual | Operator::NotSame => floor + step,
            _ => bound,
        }
    }

    /// The same for a size or a length.
    pub(super) fn count_that(&mut self, operator: Operator, bound: &Value) -> Option<usize> {
        let count = self.number_that(operator, number(bound)?, true);
        (count >= 0.0).then_some(count as usize)
    }

    pub(super) fn want_negation(
        &mut self,
        operand: &'d Expr,
        frame: &Frame<'d>,
        goal: &Goal,
    ) -> bool {
        match goal {
            Goal::Compare(operator, bound) if let Some(bound) = number(bound) => self.want_of(
                operand,
                frame,
                &Goal::Compare(mirrored(*operator), Value::Real(-bound)),
            ),
            _ => self.want_of(operand, frame, goal),
        }
    }

    /// Solves for one operand, and leaves the others as they are.
    pub(super) fn want_arithmetic(
        &mut self,
        first: &'d Expr,
        rest: &'d [(Operator, Expr)],
        frame: &Frame<'d>,
        relation: Operator,
        bound: &Value,
    ) -> bool {
        let operands = std::iter::once(first).chain(rest.iter().map(|(_, operand)| operand));
        let terms: Vec<_> = operands.map(|operand| self.term(operand, frame)).collect();
        if let Some(unset) = terms.iter().find(|term| term.value() == Value::Unset) {
            return self.want(unset, &Goal::Exists(true));
        }
        let numbers: Option<Vec<_>> = terms.iter().map(|term| number(&term.value())).collect();
        let operators: Vec<_> = rest.iter().map(|&(operator, _)| operator).collect();
        let are_integers = terms.iter().all(|term| is_integer(&term.value()));
        let result = number(bound).map(|bound| self.number_that(relation, bound, are_integers));
        self.any_of(0..terms.len(), |editor, unknown| {
            match result.and_then(|result| solve(numbers.as_ref()?, &operators, unknown, result)) {
                Some(solution) => {
                    editor.want(&terms[unknown], &Goal::equal(&Value::Real(solution)))
                }
                None => editor.want_change(&terms[unknown]),
            }
        })
    }
}

/// The value of the operand at `unknown` with which operations from the left give `result`.
fn solve(operands: &[f64], operators: &[Operator], unknown: usize, mut result: f64) -> Option<f64> {
    for later in (unknown + 1..operands.len()).rev() {
        result = apply(result, inverse(operators[later - 1])?, operands[later])?;
    }
    let Some(last) = unknown.checked_sub(1) else { return Some(result) };
    let before =
        (0..last).try_fold(operands[0], |sum, at| apply(sum, operators[at], operands[at + 1]))?;
    match operators[last] {
        operator @ (Operator::Subtract | Operator::Divide) => apply(before, operator, result),
        operator => apply(result, inverse(operator)?, before),
    }
}

fn inverse(operator: Operator) -> Option<Operator> {
    match operator {
        Operator::Add => Some(Operator::Subtract),
        Operator::Subtract => Some(Operator::Add),
        Operator::Multiply => Some(Operator::Divide),
        Operator::Divide | Operator::Div => Some(Operator::Multiply),
        // The divisor plus a remainder has that remainder.
        Operator::Mod => Some(Operator::Add),
        _ => None,
    }
}

fn apply(left: f64, operator: Operator, right: f64) -> Option<f64> {
    let result = match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide => left / right,
        _ => return None,
    };
    result.is_finite().then_some(result)
}
