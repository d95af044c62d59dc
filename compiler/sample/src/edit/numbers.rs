//! Finds numbers that satisfy a comparison, and passes them back through arithmetic.

use expressc_runtime::Value;
use expressc_runtime::dictionary::{Expr, Operator};

use super::Editor;
use super::goal::{Goal, mirrored};
use super::terms::{Frame, Term};
use crate::values::{is_integer, number, text};

/// A larger solution may overflow, which makes a rule UNKNOWN and so only seems to satisfy it.
const LARGEST: f64 = 1e15;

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

    /// A size or a length that stands in a relation to `bound`.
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
            return self.want(unset, &Goal::Exists);
        }
        if let Some(whole) =
            text(bound).filter(|_| matches!(relation, Operator::Equal | Operator::Same))
        {
            return self.want_concatenation(&terms, whole);
        }
        let numbers: Option<Vec<_>> = terms.iter().map(|term| number(&term.value())).collect();
        let operators: Vec<_> = rest.iter().map(|&(operator, _)| operator).collect();
        let are_integers = terms.iter().all(|term| is_integer(&term.value()));
        let result = number(bound).map(|bound| self.number_that(relation, bound, are_integers));
        self.any_of(0..terms.len(), |editor, unknown| {
            let turns = editor.random.below(3) as f64;
            let solution = result
                .and_then(|result| solve(numbers.as_ref()?, &operators, unknown, result, turns));
            match solution.filter(|solution| solution.abs() < LARGEST) {
                Some(solution) => {
                    editor.want(&terms[unknown], &Goal::equal(&Value::Real(solution)))
                }
                None => editor.want_change(&terms[unknown]),
            }
        })
    }

    /// `ABS(operand) operator bound`
    pub(super) fn want_magnitude(
        &mut self,
        operand: &Term<'d>,
        operator: Operator,
        bound: f64,
    ) -> bool {
        // It is most often a difference, within a tolerance.
        let is_upper_bound = matches!(operator, Operator::Less | Operator::LessOrEqual);
        let magnitude = match is_upper_bound && !self.random.one_in(3) {
            true => 0.0,
            false => self.number_that(operator, bound, is_integer(&operand.value())),
        };
        let sign = number(&operand.value()).map_or(1.0, f64::signum);
        self.want(operand, &Goal::equal(&Value::Real(magnitude * sign + 0.0)))
    }
}

/// The value of the operand at `unknown` with which operations from the left give `result`. Of the
/// numbers that have one remainder, it takes the one so many `turns` above the present.
fn solve(
    operands: &[f64],
    operators: &[Operator],
    unknown: usize,
    mut result: f64,
    turns: f64,
) -> Option<f64> {
    if operators == [Operator::Multiply] && operands[0] == operands[1] {
        return Some(result.max(0.0).sqrt());
    }
    for later in (unknown + 1..operands.len()).rev() {
        let (operator, operand) = (operators[later - 1], operands[later]);
        result = match operator {
            Operator::Mod => {
                ((fold(&operands[..later], operators)? / operand).floor() + turns) * operand
                    + result
            }
            Operator::Power => result.max(0.0).powf(operand.recip()),
            _ => apply(result, inverse(operator)?, operand)?,
        };
    }
    let Some(last) = unknown.checked_sub(1) else { return Some(result) };
    let before = fold(&operands[..unknown], operators)?;
    match operators[last] {
        operator @ (Operator::Subtract | Operator::Divide) => apply(before, operator, result),
        operator => apply(result, inverse(operator)?, before),
    }
}

fn fold(operands: &[f64], operators: &[Operator]) -> Option<f64> {
    let (&first, rest) = operands.split_first()?;
    operators
        .iter()
        .zip(rest)
        .try_fold(first, |left, (&operator, &right)| apply(left, operator, right))
}

fn inverse(operator: Operator) -> Option<Operator> {
    match operator {
        Operator::Add => Some(Operator::Subtract),
        Operator::Subtract => Some(Operator::Add),
        Operator::Multiply => Some(Operator::Divide),
        Operator::Divide | Operator::Div => Some(Operator::Multiply),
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
