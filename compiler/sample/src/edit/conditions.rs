//! Makes a condition TRUE or FALSE.

use expressc_runtime::Value;
use expressc_runtime::dictionary::{Builtin, Expr, Interval, Operator};

use super::Editor;
use super::goal::{Goal, mirrored, negated};
use super::strings::text_like;
use super::terms::{Frame, Term};
use crate::values::{compares, holds, is_list, number, position, text, truth};

/// How often a relation is worked on before the move goes on without it.
const ATTEMPTS: usize = 3;
const WIDEST_ORDINARY_RANGE: f64 = 1000.0;

impl<'d> Editor<'_, 'd> {
    /// True at once if the condition has the verdict.
    pub(super) fn want_verdict(
        &mut self,
        condition: &'d Expr,
        frame: &Frame<'d>,
        verdict: bool,
    ) -> bool {
        let term = self.term(condition, frame);
        truth(&term.value()) == Some(verdict) || self.want(&term, &Goal::verdict(verdict))
    }

    /// `None` if the expression is no logical operation or test.
    pub(super) fn want_condition(
        &mut self,
        expr: &'d Expr,
        frame: &Frame<'d>,
        verdict: bool,
    ) -> Option<bool> {
        Some(match expr {
            Expr::Not(operand) => self.want_verdict(operand, frame, !verdict),
            Expr::IsA(value, name) => self.want_type(value, &name.text, verdict, frame),
            Expr::Interval(interval) => self.want_interval(interval, frame, verdict),
            Expr::Builtin(function, arguments) => match (function, &arguments[..]) {
                (Builtin::Exists, [value]) => {
                    self.want_of(value, frame, &if verdict { Goal::Exists } else { Goal::Absent })
                }
                (Builtin::ValueIn, [aggregate, value]) => {
                    self.want_membership(value, aggregate, frame, verdict)
                }
                (Builtin::ValueUnique, [aggregate]) => {
                    self.want_unique(&self.term(aggregate, frame), verdict)
                }
                _ => return None,
            },
            Expr::Chain(left, rest) => match &rest[..] {
                [(operator, right)] if operator.is_relational() => {
                    self.persist(expr, frame, verdict, |editor| {
                        editor.want_relation(left, *operator, right, frame, verdict)
                    })
                }
                _ => self.want_connectives(expr, left, rest, frame, verdict),
            },
            _ => return None,
        })
    }

    /// Repeats an attempt whose random choice may have been wrong.
    fn persist(
        &mut self,
        condition: &'d Expr,
        frame: &Frame<'d>,
        verdict: bool,
        attempt: impl Fn(&mut Self) -> bool,
    ) -> bool {
        let history = self.draft.history;
        for _ in 0..ATTEMPTS {
            if !attempt(self) || truth(&self.evaluate(condition, frame)) == Some(verdict) {
                break;
            }
        }
        self.draft.history != history
    }

    fn want_connectives(
        &mut self,
        whole: &'d Expr,
        first: &'d Expr,
        rest: &'d [(Operator, Expr)],
        frame: &Frame<'d>,
        verdict: bool,
    ) -> bool {
        let operands: Vec<_> =
            std::iter::once(first).chain(rest.iter().map(|(_, operand)| operand)).collect();
        let (needs_all, needs_one) =
            if verdict { (Operator::And, Operator::Or) } else { (Operator::Or, Operator::And) };
        if rest.iter().all(|&(operator, _)| operator == needs_all) {
            operands.into_iter().all(|operand| self.want_verdict(operand, frame, verdict))
        } else if rest.iter().all(|&(operator, _)| operator == needs_one) {
            self.any_of(operands, |editor, operand| editor.want_verdict(operand, frame, verdict))
        } else {
            self.persist(whole, frame, verdict, |editor| {
                editor.any_of(operands.clone(), |editor, operand| {
                    let now = truth(&editor.evaluate(operand, frame))
                        .unwrap_or_else(|| editor.random.one_in(2));
                    editor.want_verdict(operand, frame, !now)
                })
            })
        }
    }

    /// `name IN TYPEOF(value)`
    pub(super) fn want_type(
        &mut self,
        value: &'d Expr,
        name: &str,
        wanted: bool,
        frame: &Frame<'d>,
    ) -> bool {
        match self.dictionary.qualified_type(name) {
            Some(ty) if wanted => self.want_of(value, frame, &Goal::IsA(ty)),
            Some(ty) => self.want_of(value, frame, &Goal::IsNot(ty)),
            // Such as 'REAL', which another member of a select may be.
            None => !name.contains('.') && self.want_change(&self.term(value, frame)),
        }
    }

    fn want_relation(
        &mut self,
        left: &'d Expr,
        operator: Operator,
        right: &'d Expr,
        frame: &Frame<'d>,
        verdict: bool,
    ) -> bool {
        match (operator, left, right) {
            (Operator::In, ..) => self.want_membership(left, right, frame, verdict),
            (Operator::Like, ..) => match text(&self.evaluate(right, frame)) {
                Some(pattern) if verdict => {
                    self.want_of(left, frame, &Goal::equal(&Value::String(text_like(pattern))))
                }
                _ => self.want_change(&self.term(left, frame)),
            },
            // The sets are too large to be compared name by name.
            (_, Expr::Builtin(Builtin::TypeOf, left), Expr::Builtin(Builtin::TypeOf, right)) => {
                self.is_bold
                    && self.any_of(left.iter().chain(right), |editor, value| {
                        editor.want_of(value, frame, &Goal::OtherClass)
                    })
            }
            _ => {
                self.relate(left, if verdict { operator } else { negated(operator) }, right, frame)
            }
        }
    }

    /// Changes one side to suit the other.
    fn relate(
        &mut self,
        left: &'d Expr,
        operator: Operator,
        right: &'d Expr,
        frame: &Frame<'d>,
    ) -> bool {
        let (left, right) = (self.term(left, frame), self.term(right, frame));
        let sides = [(&left, operator, &right), (&right, mirrored(operator), &left)];
        self.any_of(sides, |editor, (side, operator, other)| match other.value() {
            Value::Unset if side.value() == Value::Unset => editor.want(other, &Goal::Exists),
            Value::Unset => false,
            bound if is_list(&bound) => editor.relate_aggregate(side, operator, &bound),
            bound => editor.want(side, &Goal::Compare(operator, bound)),
        })
    }

    fn want_interval(&mut self, interval: &'d Interval, frame: &Frame<'d>, verdict: bool) -> bool {
        let Interval { low, low_operator, item, high_operator, high } = interval;
        let halves = [(low, *low_operator, item), (item, *high_operator, high)];
        if !verdict {
            return self.any_of(halves, |editor, (left, operator, right)| {
                editor.relate(left, negated(operator), right, frame)
            });
        }
        let history = self.draft.history;
        let ends = number(&self.evaluate(low, frame)).zip(number(&self.evaluate(high, frame)));
        let to_middle = |editor: &mut Self| {
            ends.is_some_and(|(low, high)| {
                editor.want_of(item, frame, &Goal::equal(&Value::Real(low.midpoint(high))))
            })
        };
        // A count is best kept small, and so is a range that is there to stop an overflow.
        let is_count = matches!(item, Expr::Builtin(..));
        if !self.is_bold
            && !is_count
            && ends.is_some_and(|(low, high)| high - low <= WIDEST_ORDINARY_RANGE)
        {
            to_middle(self);
        }
        for half in halves {
            if !self.is_true(half, frame) {
                self.relate(half.0, half.1, half.2, frame);
            }
        }
        if !halves.into_iter().all(|half| self.is_true(half, frame)) {
            to_middle(self);
        }
        self.draft.history != history
    }

    fn is_true(
        &self,
        (left, operator, right): (&'d Expr, Operator, &'d Expr),
        frame: &Frame<'d>,
    ) -> bool {
        compares(&self.evaluate(left, frame), operator, &self.evaluate(right, frame))
    }

    fn want_membership(
        &mut self,
        value: &'d Expr,
        aggregate: &'d Expr,
        frame: &Frame<'d>,
        verdict: bool,
    ) -> bool {
        let (element, aggregate) = (self.term(value, frame), self.term(aggregate, frame));
        let (value, items) = (element.value(), aggregate.items());
        if !verdict && holds(&items, &value) {
            return self.either(
                |editor| editor.want(&element, &Goal::other_than(&value)),
                |editor| editor.want(&aggregate, &Goal::Without(value.clone())),
            );
        }
        let is_done = verdict
            && self.either(
                |editor| {
                    editor.any_of(&items, |editor, item| editor.want(&element, &Goal::equal(item)))
                },
                |editor| {
                    value != Value::Unset && editor.want(&aggregate, &Goal::Contains(value.clone()))
                },
            );
        is_done
            || [&element, &aggregate]
                .into_iter()
                .any(|term| term.value() == Value::Unset && self.want(term, &Goal::Exists))
    }

    fn want_unique(&mut self, aggregate: &Term<'d>, verdict: bool) -> bool {
        if !verdict {
            self.grow_to(aggregate, 2);
            return self.want(&aggregate.element(1), &Goal::equal(&aggregate.element(0).value()));
        }
        let items = aggregate.items();
        let repeated = (0..items.len()).find(|&at| position(&items, &items[at]) != Some(at));
        let position = repeated.unwrap_or_else(|| self.random.below(items.len()));
        self.want_change(&aggregate.element(position))
    }
}
