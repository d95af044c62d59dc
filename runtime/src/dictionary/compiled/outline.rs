//! Says what a function does without its local variables and indices, so that one pattern matches
//! the many ways to write it.
//!
//! ```text
//! found := []; users := USEDIN(item, '');
//! IF SIZEOF(users) > 0 THEN                        Each user in USEDIN(item, '')
//!   REPEAT i := 1 TO HIINDEX(users);         =>      Add owners(user)
//!     found := found + owners(users[i]);
//!   END_REPEAT;
//! END_IF;
//! RETURN (found);
//! ```
//!
//! A function that does anything else has no outline.

use super::Shortcut;
use super::inputs::assigned_slots;
use super::rewrite::take;
use crate::dictionary::{
    AggregateKind, Algorithm, AlgorithmKind, Builtin, Dictionary, Expr, Operator, Repeat,
    Statement, Step, Type, Variable,
};
use crate::hash::Map;

/// Putting values in place of variables can double an expression with each statement.
const MOST_NODES: usize = 500;

#[derive(Debug)]
pub(super) enum Action {
    /// With each element of an aggregate in a slot.
    Each(u32, Expr, Vec<Action>),
    When(Expr, Vec<Action>),
    /// Adds an element or an aggregate to the set that the function returns at its end.
    Add(Expr),
    Return(Expr),
}

pub(super) fn outline(dictionary: &Dictionary, function: &Algorithm) -> Option<Vec<Action>> {
    let AlgorithmKind::Function(result) = &function.kind else { return None };
    if function.nested || function.variables.iter().chain([result]).any(Type::has_computed_bounds) {
        return None;
    }
    let (last, before) = function.body.split_last()?;
    let set = if let Statement::Return(value) = last { value.as_slot() } else { None };
    let mut outliner = Outliner {
        dictionary,
        function,
        set: set.filter(|&slot| is_local_set(dictionary, function, slot)),
        is_set_started: false,
        values: Map::default(),
        loops: Vec::new(),
        nodes_left: MOST_NODES,
    };
    let statements = if outliner.set.is_some() { before } else { &function.body };
    let actions = outliner.actions(statements, true)?;
    (outliner.set.is_some() == outliner.is_set_started).then_some(actions)
}

fn is_local_set(dictionary: &Dictionary, function: &Algorithm, slot: u32) -> bool {
    let ty = function.variables.get(slot as usize).and_then(|ty| dictionary.aggregate_type(ty));
    // To a set of aggregates, `+` adds an aggregate as one element.
    let is_flat_set = ty.is_some_and(|ty| {
        ty.kind == AggregateKind::Set && dictionary.aggregate_type(&ty.element).is_none()
    });
    slot as usize >= function.parameters.len() && is_flat_set
}

struct Outliner<'d> {
    dictionary: &'d Dictionary,
    function: &'d Algorithm,
    /// The slot of the set that is filled and returned.
    set: Option<u32>,
    is_set_started: bool,
    /// What each local variable holds here, in terms of the parameters.
    values: Map<u32, Expr>,
    /// The counter and the aggregate of each loop around here.
    loops: Vec<(u32, Expr)>,
    nodes_left: usize,
}

impl Outliner<'_> {
    fn actions(&mut self, statements: &[Statement], is_outermost: bool) -> Option<Vec<Action>> {
        let mut actions = Vec::new();
        for statement in statements {
            match statement {
                Statement::Assign(target, value) if Some(target.as_slot()?) == self.set => {
                    actions.extend(self.additions(value, is_outermost)?);
                }
                Statement::Assign(target, value) => self.assign(target.as_slot()?, value)?,
                Statement::Return(value) => actions.push(Action::Return(self.resolved(value)?)),
                Statement::Repeat(repeat) => actions.push(self.each(repeat)?),
                Statement::If(condition, then, otherwise) => {
                    if !otherwise.is_empty() && !matches!(then.last(), Some(Statement::Return(_))) {
                        return None;
                    }
                    actions.push(when(self.resolved(condition)?, self.inner_actions(then)?));
                    actions.extend(self.actions(otherwise, false)?);
                }
                _ => return None,
            }
        }
        Some(actions)
    }

    /// What these statements assign is unknown after them, since they may not run.
    fn inner_actions(&mut self, statements: &[Statement]) -> Option<Vec<Action>> {
        let actions = self.actions(statements, false);
        self.forget(statements);
        actions
    }

    fn forget(&mut self, statements: &[Statement]) {
        assigned_slots(statements).iter().for_each(|slot| _ = self.values.remove(slot));
    }

    /// `set := []` once, and then `set := set + a + b`.
    fn additions(&mut self, value: &Expr, is_outermost: bool) -> Option<Vec<Action>> {
        match value {
            Expr::Aggregate(elements)
                if elements.is_empty() && is_outermost && !self.is_set_started =>
            {
                self.is_set_started = true;
                Some(Vec::new())
            }
            Expr::Chain(first, rest) if first.as_slot() == self.set && self.is_set_started => {
                let addition = |(operator, operand): &(Operator, Expr)| {
                    self.resolved(operand).filter(|_| *operator == Operator::Add).map(Action::Add)
                };
                rest.iter().map(addition).collect()
            }
            _ => None,
        }
    }

    fn assign(&mut self, slot: u32, value: &Expr) -> Option<()> {
        let ty = self.function.variables.get(slot as usize)?;
        let is_array =
            self.dictionary.aggregate_type(ty).is_some_and(|ty| ty.kind == AggregateKind::Array);
        if is_array || (slot as usize) < self.function.parameters.len() {
            return None;
        }
        let value = Shortcut::Converted(self.resolved(value)?, ty.clone());
        self.values.insert(slot, value.into());
        Some(())
    }

    /// `REPEAT i := 1 TO SIZEOF(items)`, in which `i` serves only for `items[i]`.
    fn each(&mut self, repeat: &Repeat) -> Option<Action> {
        let Repeat { counter: Some(counter), while_condition: None, until_condition: None, body } =
            repeat
        else {
            return None;
        };
        let (from, to) = (self.resolved(&counter.from)?, self.resolved(&counter.to)?);
        let source = measured(&to)?.clone();
        let starts_at_first = match &from {
            Expr::Builtin(Builtin::LoIndex, arguments) => arguments.first()?.is_same_as(&source),
            _ => matches!(from, Expr::Integer(1)),
        };
        if !starts_at_first || !matches!(counter.step, Expr::Integer(1)) {
            return None;
        }
        self.forget(body);
        self.loops.push((counter.slot, source));
        let body = self.inner_actions(body)?;
        let (slot, source) = self.loops.pop()?;
        Some(match &body[..] {
            [Action::Add(element)] if element.as_slot() == Some(slot) => Action::Add(source),
            _ => Action::Each(slot, source, body),
        })
    }

    fn resolved(&mut self, expr: &Expr) -> Option<Expr> {
        let mut copy = expr.clone();
        self.resolve(&mut copy).map(|()| copy)
    }

    /// Puts values in place of local variables, and a loop's slot in place of `items[i]`.
    fn resolve(&mut self, expr: &mut Expr) -> Option<()> {
        self.nodes_left = self.nodes_left.checked_sub(1)?;
        if let Some(slot) = expr.as_slot() {
            let locals = self.function.parameters.len()..self.function.variables.len();
            if locals.contains(&(slot as usize)) {
                *expr = self.values.get(&slot)?.clone();
                self.nodes_left = self.nodes_left.checked_sub(nodes(expr))?;
            }
            return self.loops.iter().all(|&(counter, _)| counter != slot).then_some(());
        }
        if let Expr::Path(base, steps) = expr
            && let Some((at, slot)) = self.last_loop_index(steps)
        {
            let mut after = steps.split_off(at + 1);
            steps.pop();
            let mut items = path(take(base), std::mem::take(steps));
            self.resolve(&mut items)?;
            self.loops
                .iter()
                .find(|(counter, source)| *counter == slot && source.is_same_as(&items))?;
            for step in &mut after {
                match step {
                    Step::Index(index) => self.resolve(index)?,
                    Step::Range(..) => return None,
                    _ => {}
                }
            }
            *expr = path(Expr::Variable(Variable::Local(slot)), after);
            return Some(());
        }
        let mut outcome = Some(());
        expr.for_each_operand_mut(&mut |operand| {
            outcome = outcome.and_then(|()| self.resolve(operand))
        });
        outcome
    }

    /// The position of the last step that is `[i]` for the counter of a loop, and the counter.
    fn last_loop_index(&self, steps: &[Step]) -> Option<(usize, u32)> {
        steps.iter().enumerate().rev().find_map(|(at, step)| {
            let Step::Index(index) = step else { return None };
            let slot = index.as_slot()?;
            self.loops.iter().any(|&(counter, _)| counter == slot).then_some((at, slot))
        })
    }
}

/// A test that an aggregate has elements adds nothing to a loop over it.
fn when(condition: Expr, mut then: Vec<Action>) -> Action {
    if let Expr::Chain(size, rest) = &condition
        && let [(Operator::Greater, Expr::Integer(0))] = rest[..]
        && let [Action::Each(_, source, _) | Action::Add(source)] = &then[..]
        && measured(size).is_some_and(|tested| tested.is_same_as(source))
    {
        return then.remove(0);
    }
    Action::When(condition, then)
}

/// The aggregate in `SIZEOF(…)` or `HIINDEX(…)`.
fn measured(size: &Expr) -> Option<&Expr> {
    match size.unwrapped() {
        Expr::Builtin(Builtin::SizeOf | Builtin::HiIndex, arguments) => arguments.first(),
        _ => None,
    }
}

fn path(base: Expr, steps: Vec<Step>) -> Expr {
    if steps.is_empty() { base } else { Expr::Path(base.into(), steps) }
}

fn nodes(expr: &Expr) -> usize {
    let mut count = 1;
    expr.for_each_operand(&mut |operand| count += nodes(operand));
    count
}
