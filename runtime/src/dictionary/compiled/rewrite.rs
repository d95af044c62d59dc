//! Puts shortcuts into expressions and loops.
//!
//! Expressions have no effects, so a part of a loop that reads nothing that the loop changes has one
//! value throughout. In `QUERY(p <* parts | p IN used_by(SELF))` the call is such a part. It gets a
//! slot, which is cleared when the loop starts and filled when the value is first needed. A part that
//! is never reached is thus never evaluated.

use super::inputs::{Input, assigned_slots, calls_nested, reads};
use super::{Probe, Query, Shortcut, join};
use crate::dictionary::{
    Builtin, Dictionary, Expr, Operator, Repeat, Statement, Variable, for_each_statement,
};

pub(super) struct Rewriter<'d> {
    dictionary: &'d Dictionary,
    /// The first slot that no variable has.
    next_slot: u32,
    /// Whether a join may look into the functions that a condition calls.
    pub(super) follows_calls: bool,
}

impl<'d> Rewriter<'d> {
    /// For the code of one frame, which declares so many `variables`.
    pub(super) fn new(
        dictionary: &'d Dictionary,
        variables: usize,
        statements: &[Statement],
        expressions: &[Expr],
    ) -> Self {
        let assigned = assigned_slots(statements).last().map_or(0, |slot| slot + 1);
        let mut next_slot = assigned.max(variables as u32);
        for_each_statement(statements, &mut |statement| {
            statement.for_each_expression(&mut |expr| raise_above_slots(expr, &mut next_slot));
        });
        expressions.iter().for_each(|expr| raise_above_slots(expr, &mut next_slot));
        Self { dictionary, next_slot, follows_calls: true }
    }

    pub(super) fn block(&mut self, statements: &mut Vec<Statement>) {
        for mut statement in std::mem::take(statements) {
            let first = self.next_slot;
            if !calls_nested(self.dictionary, std::slice::from_ref(&statement))
                && let Statement::Repeat(repeat) = &mut statement
            {
                self.hoist_from_loop(repeat);
            }
            let variables =
                (first..self.next_slot).map(|slot| Expr::Variable(Variable::Local(slot)));
            statements.extend(variables.map(|slot| Statement::Assign(slot, Expr::Indeterminate)));
            statement.for_each_expression_mut(&mut |expr| self.expression(expr));
            statement.for_each_block_mut(&mut |block| self.block(block));
            statements.push(statement);
        }
    }

    fn hoist_from_loop(&mut self, repeat: &mut Repeat) {
        let mut varying = assigned_slots(&repeat.body);
        varying.extend(repeat.counter.iter().map(|counter| counter.slot));
        for condition in repeat.while_condition.iter_mut().chain(&mut repeat.until_condition) {
            self.hoist(condition, &mut varying);
        }
        self.hoist_from_block(&mut repeat.body, &mut varying);
    }

    fn hoist_from_block(&mut self, statements: &mut [Statement], varying: &mut Vec<u32>) {
        for statement in statements {
            statement.for_each_expression_mut(&mut |expr| self.hoist(expr, varying));
            statement.for_each_block_mut(&mut |block| self.hoist_from_block(block, varying));
        }
    }

    /// Gives a slot to each largest part that is costly and reads none of the `varying` slots.
    fn hoist(&mut self, expr: &mut Expr, varying: &mut Vec<u32>) {
        let varies = |input: Input| input.changes_with(varying);
        if matches!(expr, Expr::Shortcut(_)) {
            // An outer loop has taken it.
        } else if !reads(self.dictionary, expr, &varies) {
            // Each evaluation of a constructor must give another instance.
            if expr.contains(&is_costly)
                && !expr.contains(&|part| matches!(part, Expr::Construct(..)))
            {
                *expr = Shortcut::Hoisted(self.next_slot, take(expr)).into();
                self.next_slot += 1;
            }
        } else if let Expr::Query(slot, source, condition) = expr {
            self.hoist(source, varying);
            varying.push(*slot);
            self.hoist(condition, varying);
            varying.pop();
        } else {
            expr.for_each_operand_mut(&mut |operand| self.hoist(operand, varying));
        }
    }

    pub(super) fn expression(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Aggregate(elements)
                if !elements.is_empty() && elements.iter().all(is_literal) =>
            {
                *expr = Shortcut::Constant(take(expr)).into();
            }
            Expr::Query(slot, source, condition) => {
                *expr = Shortcut::Query(self.query(*slot, take(source), take(condition))).into();
            }
            _ => {
                expr.for_each_operand_mut(&mut |operand| self.expression(operand));
                if let Some(shortcut) = junction(expr).or_else(|| count(expr)) {
                    *expr = shortcut.into();
                }
                limit_count(expr);
            }
        }
    }

    fn query(&mut self, slot: u32, mut source: Expr, mut condition: Expr) -> Query {
        let first = self.next_slot;
        self.hoist(&mut condition, &mut vec![slot]);
        let hoisted = first..self.next_slot;
        let needed_users = matches!(source, Expr::Population(_))
            .then(|| join::needed_users(self.dictionary, &condition, slot, true))
            .flatten();
        let mut join = join::find(self.dictionary, &condition, slot, self.follows_calls);
        // The probe is a copy of a part of the condition. Looking for joins inside both would double
        // the work at each level of nesting, and so the probe gets none.
        if let Some(Probe::Value(probe)) = join.as_mut().map(|join| &mut join.probe)
            && !probe.expr.contains(&|part| matches!(part, Expr::Query(..)))
        {
            self.expression(&mut probe.expr);
        }
        self.expression(&mut source);
        self.expression(&mut condition);
        Query { slot, source, condition, hoisted, join: join.map(Box::new), needed_users }
    }
}

/// Raises `next` above every slot in an expression.
fn raise_above_slots(expr: &Expr, next: &mut u32) {
    if let Some(slot) = expr.as_slot().or(expr.as_query().map(|query| query.slot)) {
        *next = (*next).max(slot + 1);
    }
    expr.for_each_operand(&mut |operand| raise_above_slots(operand, next));
}

pub(super) fn take(expr: &mut Expr) -> Expr {
    std::mem::replace(expr, Expr::Indeterminate)
}

/// Whether an operation may take longer than reading a slot, by enough to matter.
fn is_costly(expr: &Expr) -> bool {
    match expr {
        Expr::Call(..) | Expr::Query(..) | Expr::UsedIn(..) => true,
        Expr::Builtin(function, _) => {
            matches!(function, Builtin::UsedIn | Builtin::RolesOf | Builtin::TypeOf)
        }
        // These build aggregates and strings.
        Expr::Chain(_, rest) => rest.iter().any(|(operator, _)| {
            matches!(operator, Operator::Add | Operator::Subtract | Operator::Multiply)
        }),
        _ => false,
    }
}

fn is_literal((value, repetition): &(Expr, Option<Expr>)) -> bool {
    repetition.is_none()
        && matches!(value, Expr::Integer(_) | Expr::Real(_) | Expr::String(_) | Expr::Item(..))
}

/// A chain of nothing but AND, or of nothing but OR.
fn junction(expr: &mut Expr) -> Option<Shortcut> {
    let Expr::Chain(first, rest) = expr else { return None };
    let &(operator @ (Operator::And | Operator::Or), _) = rest.first()? else { return None };
    if rest.iter().any(|&(other, _)| other != operator) {
        return None;
    }
    let operands = [take(first)].into_iter().chain(rest.drain(..).map(|(_, operand)| operand));
    let make = if operator == Operator::And { Shortcut::And } else { Shortcut::Or };
    Some(make(operands.collect()))
}

/// `SIZEOF(QUERY(…))`
fn count(expr: &mut Expr) -> Option<Shortcut> {
    let Expr::Builtin(Builtin::SizeOf, arguments) = expr else { return None };
    let [Expr::Shortcut(shortcut)] = &mut arguments[..] else { return None };
    let Shortcut::Query(query) = &mut **shortcut else { return None };
    let (source, condition) = (take(&mut query.source), take(&mut query.condition));
    let (join, needed_users) = (query.join.take(), query.needed_users.take());
    let hoisted = query.hoisted.clone();
    let query = Query { slot: query.slot, source, condition, hoisted, join, needed_users };
    Some(Shortcut::Count(query, usize::MAX))
}

/// A count that is compared with `n` need not go past `n + 1`.
fn limit_count(expr: &mut Expr) {
    if let Expr::Chain(first, rest) = expr
        && let [(operator, Expr::Integer(compared @ 0..))] = rest[..]
        && join::compares(operator, 0, compared).is_some()
        && let Expr::Shortcut(shortcut) = &mut **first
        && let Shortcut::Count(_, enough) = &mut **shortcut
    {
        *enough = usize::try_from(compared).map_or(usize::MAX, |count| count.saturating_add(1));
    }
}
