//! Adds to and takes from aggregates that expressions compute.

use std::ops::RangeInclusive;

use expressc_runtime::Value;
use expressc_runtime::dictionary::{Builtin, Expr, Operator, TypeName};

use super::Editor;
use super::goal::Goal;
use super::terms::{Frame, Term};
use crate::values::{holds, instance, is_list, items, new_position, number, position, same, truth};

/// How many goals may leave the size as it was before resizing gives up.
const IDLE_STEPS: usize = 2;

impl<'d> Editor<'_, 'd> {
    /// Stops at the first size that is allowed. One step may add or take several elements.
    pub(super) fn resize(&mut self, aggregate: &Term<'d>, sizes: RangeInclusive<usize>) -> bool {
        let (history, mut idle_steps) = (self.draft.history, 0);
        if aggregate.value() == Value::Unset {
            self.want(aggregate, &Goal::Exists);
        }
        while let before = aggregate.items().len()
            && !sizes.contains(&before)
            && idle_steps < IDLE_STEPS
        {
            let grows = before < *sizes.start();
            if !(if grows { self.want(aggregate, &Goal::Grow) } else { self.shrink(aggregate) }) {
                break;
            }
            idle_steps +=
                usize::from(distance(aggregate.items().len(), &sizes) >= distance(before, &sizes));
        }
        self.draft.history != history
    }

    pub(super) fn grow_to(&mut self, aggregate: &Term<'d>, least: usize) -> bool {
        self.resize(aggregate, least..=usize::MAX)
    }

    /// `SIZEOF(aggregate) operator bound`
    pub(super) fn want_size(
        &mut self,
        aggregate: &Term<'d>,
        operator: Operator,
        bound: &Value,
    ) -> bool {
        let Some(nearest) = self.count_that(operator, bound) else { return false };
        let is_above = number(bound).is_some_and(|bound| nearest as f64 > bound);
        let sizes = match operator {
            Operator::Equal | Operator::Same => nearest..=nearest,
            _ if is_above || operator == Operator::GreaterOrEqual => nearest..=usize::MAX,
            _ => 0..=nearest,
        };
        self.resize(aggregate, sizes)
    }

    /// Takes an element out, or makes two the same, which a set then holds once.
    fn shrink(&mut self, aggregate: &Term<'d>) -> bool {
        let items = aggregate.items();
        self.any_of(0..items.len(), |editor, position| {
            let other = &items[(position + 1) % items.len()];
            // A set that gathers values, such as names, loses none when one of them only changes.
            let merges = items.len() > 1
                && if instance(other).is_some() {
                    editor.random.one_in(3)
                } else {
                    aggregate.is_computed()
                };
            merges && editor.want(&aggregate.element(position), &Goal::equal(other))
                || editor.want(aggregate, &Goal::Without(items[position].clone()))
        })
    }

    /// `aggregate operator other`, where `<=` and `>=` are about subsets.
    pub(super) fn relate_aggregate(
        &mut self,
        aggregate: &Term<'d>,
        operator: Operator,
        other: &Value,
    ) -> bool {
        if !matches!(
            operator,
            Operator::Equal | Operator::Same | Operator::LessOrEqual | Operator::GreaterOrEqual
        ) {
            return self.either(
                |editor| editor.want(aggregate, &Goal::Grow),
                |editor| editor.shrink(aggregate),
            );
        }
        let (history, wanted) = (self.draft.history, items(other));
        for item in wanted.iter().filter(|_| operator != Operator::LessOrEqual) {
            if !holds(&aggregate.items(), item) {
                self.want(aggregate, &Goal::Contains(item.clone()));
            }
        }
        for item in aggregate.items().into_iter().filter(|_| operator != Operator::GreaterOrEqual) {
            if !holds(wanted, &item) {
                self.want(aggregate, &Goal::Without(item));
            }
        }
        self.draft.history != history || self.want(aggregate, &Goal::equal(other))
    }

    pub(super) fn want_query(
        &mut self,
        slot: u32,
        source: &'d Expr,
        condition: &'d Expr,
        frame: &Frame<'d>,
        goal: &Goal,
    ) -> bool {
        let source = self.term(source, frame);
        let query = Query { slot, source: &source, condition, frame };
        match goal {
            Goal::Grow => self
                .either(|editor| editor.admit_rejected(&query), |editor| editor.admit_new(&query)),
            Goal::Contains(value) => {
                let is_added = !holds(&source.items(), value) && self.want(&source, goal);
                position(&source.items(), value)
                    .is_some_and(|at| self.want_selected(&query, at, true))
                    || is_added
            }
            Goal::Without(value) => {
                let selected = position(&source.items(), value);
                self.either(
                    |editor| selected.is_some_and(|at| editor.want_selected(&query, at, false)),
                    |editor| editor.want(&source, goal),
                )
            }
            _ => self.want(&source, goal),
        }
    }

    fn want_selected(&mut self, query: &Query<'_, 'd>, position: usize, verdict: bool) -> bool {
        self.want_verdict(query.condition, &query.frame_at(position), verdict)
    }

    fn admit_rejected(&mut self, query: &Query<'_, 'd>) -> bool {
        let mut positions = self.random.shuffled(0..query.source.items().len()).into_iter();
        let rejected = positions
            .find(|&at| truth(&self.evaluate(query.condition, &query.frame_at(at))) != Some(true));
        rejected.is_some_and(|at| self.want_selected(query, at, true))
    }

    fn admit_new(&mut self, query: &Query<'_, 'd>) -> bool {
        let before = query.source.items();
        let is_added = self.grow_to(query.source, before.len() + 1);
        new_position(&before, &query.source.items())
            .map_or(is_added, |at| self.want_selected(query, at, true))
    }

    /// `['S.A', 'S.B'] * TYPEOF(subject)`, which now gives `found`.
    pub(super) fn want_types_among(
        &mut self,
        subject: &'d Expr,
        names: &[TypeName],
        frame: &Frame<'d>,
        found: &Value,
        goal: &Goal,
    ) -> bool {
        self.any_of(names, |editor, name| {
            let text = Value::String(name.text.clone());
            let wanted = match goal {
                Goal::Grow if !holds(items(found), &text) => true,
                Goal::Contains(value) if same(value, &text) => true,
                Goal::Without(value) if same(value, &text) => false,
                _ => return false,
            };
            editor.want_type(subject, &name.text, wanted, frame)
        })
    }

    /// `[a, b]`
    pub(super) fn want_initialiser(
        &mut self,
        elements: &'d [(Expr, Option<Expr>)],
        frame: &Frame<'d>,
        goal: &Goal,
    ) -> bool {
        self.any_of(elements, |editor, (element, _)| {
            editor.want_as_element(&editor.term(element, frame), goal)
        })
    }

    /// Passes a goal for an aggregate to a single value that goes into it.
    fn want_as_element(&mut self, element: &Term<'d>, goal: &Goal) -> bool {
        match goal {
            Goal::Grow => element.value() == Value::Unset && self.want(element, &Goal::Exists),
            Goal::Contains(value) => self.want(element, &Goal::equal(value)),
            Goal::Without(value) => {
                same(&element.value(), value) && self.want(element, &Goal::other_than(value))
            }
            Goal::Element(_, value, inner) => {
                same(&element.value(), value) && self.want(element, inner)
            }
            _ => false,
        }
    }

    /// Unions, intersections and differences, which now give `result`.
    pub(super) fn want_set_operation(
        &mut self,
        first: &'d Expr,
        rest: &'d [(Operator, Expr)],
        frame: &Frame<'d>,
        result: &Value,
        goal: &Goal,
    ) -> bool {
        let leading = if rest.iter().all(|&(operator, _)| operator == Operator::Multiply) {
            Operator::Multiply
        } else {
            Operator::Add
        };
        let operands = std::iter::once((leading, first))
            .chain(rest.iter().map(|(operator, operand)| (*operator, operand)));
        let terms: Vec<_> = operands
            .map(|(operator, operand)| (operator, operand, self.term(operand, frame)))
            .collect();
        if let Some((.., unset)) = terms.iter().find(|(.., term)| term.value() == Value::Unset) {
            return !goal.is_negative() && self.want(unset, &Goal::Exists);
        }
        self.any_of(&terms, |editor, (operator, operand, term)| match (operator, goal) {
            (Operator::Add, _) if !is_list(&term.value()) => editor.want_as_element(term, goal),
            (Operator::Add, Goal::Without(value) | Goal::Element(_, value, _))
                if !holds(&term.items(), value) =>
            {
                false
            }
            (Operator::Multiply, Goal::Grow)
                if !matches!(operand, Expr::Builtin(Builtin::TypeOf, _)) =>
            {
                let mut candidates = term.items();
                candidates.retain(|item| !holds(items(result), item));
                let Some(item) = editor.random.pick(&candidates) else {
                    return editor.want(term, goal);
                };
                terms.iter().all(|(.., other)| {
                    holds(&other.items(), item) || editor.want(other, &Goal::Contains(item.clone()))
                })
            }
            (Operator::Multiply, Goal::Grow) => false,
            (Operator::Add | Operator::Multiply, _) => editor.want(term, goal),
            (Operator::Subtract, Goal::Without(value)) => {
                editor.want(term, &Goal::Contains(value.clone()))
            }
            (Operator::Subtract, Goal::Contains(value)) => {
                editor.want(term, &Goal::Without(value.clone()))
            }
            (Operator::Subtract, Goal::Grow) => editor.shrink(term),
            _ => false,
        })
    }
}

fn distance(size: usize, sizes: &RangeInclusive<usize>) -> usize {
    sizes.start().saturating_sub(size) + size.saturating_sub(*sizes.end())
}

struct Query<'a, 'd> {
    slot: u32,
    source: &'a Term<'d>,
    condition: &'d Expr,
    frame: &'a Frame<'d>,
}

impl<'d> Query<'_, 'd> {
    /// The frame in which the condition is about one element.
    fn frame_at(&self, position: usize) -> Frame<'d> {
        self.frame.with(self.slot, self.source.element(position))
    }
}
