//! Recognises the functions that walk the graph of instances.
//!
//! EXPRESS has no mutable set to share between calls, so such a function passes along the nodes of
//! its path, and visits a node once for each path that leads to it. Its result can be had by visiting
//! each node once. The patterns here are matched against a function's outline, and `eval/walk.rs` has
//! the walks. Those fall back on the body when they meet anything but stored instances.
//!
//! For example, this outline is a [`Strategy::Closure`], whatever the function and its variables are
//! called. Take `n` levels of two instances, where each is used by both of the next level. The
//! function makes about `2^n` calls, and the walk visits `2n` instances.
//!
//! ```text
//! Each user in USEDIN(item, '')
//!   When NOT (user IN seen + item)
//!     Add user
//!     Add users_above(user, seen + item)
//! ```

use super::inputs::{Input, reads, reads_only, varies_with};
use super::join::{self, Join, Operand, Probe};
use super::outline::{Action, outline};
use super::rewrite::Rewriter;
use super::{CycleCheck, Neighbours, Strategy, Walk};
use crate::Logical;
use crate::dictionary::{AlgorithmId, Dictionary, Expr, Operator, Variable};

pub(super) fn choose(dictionary: &Dictionary, id: AlgorithmId) -> Option<Strategy> {
    let function = Function::new(dictionary, id)?;
    (function.distinct())
        .or_else(|| function.closure().map(|(next, seen)| Strategy::Closure { next, seen }))
        .or_else(|| function.gather())
        .or_else(|| function.search())
        .or_else(|| function.cycle_check())
}

struct Function<'d> {
    dictionary: &'d Dictionary,
    id: AlgorithmId,
    parameters: u32,
    actions: Vec<Action>,
}

/// The parts of `When first_test …; Each element in source: When inner_test …`.
struct EarlyExits<'a> {
    first_test: &'a Expr,
    /// The slot of the element.
    each: u32,
    source: &'a Expr,
    inner_test: &'a Expr,
}

impl<'d> Function<'d> {
    fn new(dictionary: &'d Dictionary, id: AlgorithmId) -> Option<Self> {
        let parameters = dictionary[id].parameters.len() as u32;
        Some(Self { dictionary, id, parameters, actions: outline(dictionary, &dictionary[id])? })
    }

    /// ```text
    /// Add bag
    /// ```
    fn distinct(&self) -> Option<Strategy> {
        let [Action::Add(bag)] = &self.actions[..] else { return None };
        (self.parameters == 1 && bag.as_slot() == Some(0)).then_some(Strategy::Distinct)
    }

    /// ```text
    /// Each n in next(node)
    ///   When NOT (n IN seen + node)
    ///     Add n
    ///     Add f(n, seen + node)
    /// ```
    fn closure(&self) -> Option<(Neighbours, u32)> {
        let [Action::Each(each, next, body)] = &self.actions[..] else { return None };
        let [Action::When(Expr::Not(is_seen), then)] = &body[..] else { return None };
        let [Action::Add(element), Action::Add(call)] = &then[..] else { return None };
        let (tested, path) = operands(is_seen, Operator::In)?;
        let (seen, node) = operands(path, Operator::Add)?;
        let (seen, node) = (seen.as_slot()?, node.as_slot()?);
        let arguments = self.recursion(call)?;
        let fits = self.has_parameters(node, seen)
            && [tested, element, &arguments[node as usize]]
                .iter()
                .all(|n| n.as_slot() == Some(*each))
            && arguments[seen as usize].is_same_as(path);
        Some((self.neighbours(next, node).filter(|_| fits)?, seen))
    }

    /// ```text
    /// Add own(node)
    /// Each n in closure(node, [])
    ///   Add own(n)
    /// ```
    fn gather(&self) -> Option<Strategy> {
        let [Action::Add(own), Action::Each(each, reached, body)] = &self.actions[..] else {
            return None;
        };
        let [Action::Add(own_of_each)] = &body[..] else { return None };
        let Expr::Call(callee, arguments) = reached.unwrapped() else { return None };
        let (next, seen) = Function::new(self.dictionary, *callee)?.closure()?;
        let fits = self.parameters == 1
            && arguments.get(next.slot as usize)?.as_slot() == Some(0)
            && matches!(arguments.get(seen as usize)?, Expr::Aggregate(none) if none.is_empty())
            && replaced(own, &variable(0), &variable(*each)).is_same_as(own_of_each);
        Some(Strategy::Gather(Walk { own: self.neighbours(own, 0).filter(|_| fits)?, next }))
    }

    /// ```text
    /// When key(sought) meets own(node)
    ///   Return TRUE
    /// Each n in next(node)
    ///   When f(n, sought)
    ///     Return TRUE
    /// Return FALSE
    /// ```
    fn search(&self) -> Option<Strategy> {
        let EarlyExits { first_test: meets, each, source: next, inner_test: call } =
            self.early_exits(Logical::True)?;
        let arguments = self.recursion(call)?;
        let node = arguments.iter().position(|argument| argument.as_slot() == Some(each))? as u32;
        let sought = 1_u32.checked_sub(node)?;
        if !self.has_parameters(node, sought)
            || arguments[sought as usize].as_slot() != Some(sought)
        {
            return None;
        }
        let Join { key, probe: Probe::Value(Operand { expr: own, is_many: true }), .. } =
            join::find(self.dictionary, meets, sought, false)?
        else {
            return None;
        };
        let walk = Walk { own: self.neighbours(&own, node)?, next: self.neighbours(next, node)? };
        Some(Strategy::Search { walk, sought, key })
    }

    /// ```text
    /// When end(edge) IN seen
    ///   Return FALSE
    /// Each e in edges(end(edge), others)
    ///   When NOT f(e, seen + end(edge), others)
    ///     Return FALSE
    /// Return TRUE
    /// ```
    fn cycle_check(&self) -> Option<Strategy> {
        let EarlyExits { first_test: is_seen, each, source: edges, inner_test } =
            self.early_exits(Logical::False)?;
        let Expr::Not(call) = inner_test else { return None };
        let (end, seen) = operands(is_seen, Operator::In)?;
        let (arguments, seen) = (self.recursion(call)?, seen.as_slot()?);
        let slot = arguments.iter().position(|argument| argument.as_slot() == Some(each))? as u32;
        let (before, added) = operands(arguments.get(seen as usize)?, Operator::Add)?;
        let mut others = (0..).zip(arguments).filter(|(at, _)| ![slot, seen].contains(at));
        let is_path =
            |input| [Input::Slot(slot), Input::Slot(seen), Input::Unknown].contains(&input);
        let fits = before.as_slot() == Some(seen)
            && added.is_same_as(end)
            && others.all(|(at, argument)| argument.as_slot() == Some(at))
            && varies_with(self.dictionary, end, slot)
            && reads_only(self.dictionary, end, slot)
            && !reads(self.dictionary, &replaced(edges, end, &Expr::Indeterminate), &is_path);
        let edges = self.compiled(replaced(edges, end, &variable(slot)));
        fits.then(|| Strategy::CycleCheck(CycleCheck { slot, end: end.clone(), edges, seen }))
    }

    /// The parts of a function that returns `early` at one test, or at a test inside a loop, and
    /// else the opposite.
    fn early_exits(&self, early: Logical) -> Option<EarlyExits<'_>> {
        let [Action::When(first, exit), Action::Each(each, source, body), last] = &self.actions[..]
        else {
            return None;
        };
        let [Action::When(second, inner_exit)] = &body[..] else { return None };
        let fits = returns(exit, early)
            && returns(inner_exit, early)
            && returns(std::slice::from_ref(last), !early);
        fits.then_some(EarlyExits { first_test: first, each: *each, source, inner_test: second })
    }

    fn has_parameters(&self, a: u32, b: u32) -> bool {
        self.parameters == 2 && matches!((a, b), (0, 1) | (1, 0))
    }

    /// The arguments of a call of this very function.
    fn recursion<'a>(&self, expr: &'a Expr) -> Option<&'a [Expr]> {
        let Expr::Call(callee, arguments) = expr.unwrapped() else { return None };
        (*callee == self.id && arguments.len() == self.parameters as usize).then_some(arguments)
    }

    fn neighbours(&self, expr: &Expr, slot: u32) -> Option<Neighbours> {
        reads_only(self.dictionary, expr, slot)
            .then(|| Neighbours { slot, expr: self.compiled(expr.clone()) })
    }

    fn compiled(&self, mut expr: Expr) -> Expr {
        let variables = self.dictionary[self.id].variables.len();
        let mut rewriter =
            Rewriter::new(self.dictionary, variables, &[], std::slice::from_ref(&expr));
        // That would ask for strategies, of which this one is not ready.
        rewriter.follows_calls = false;
        rewriter.expression(&mut expr);
        expr
    }
}

fn returns(actions: &[Action], wanted: Logical) -> bool {
    matches!(actions, [Action::Return(Expr::Logical(value))] if *value == wanted)
}

fn operands(expr: &Expr, wanted: Operator) -> Option<(&Expr, &Expr)> {
    let Expr::Chain(left, rest) = expr.unwrapped() else { return None };
    let [(operator, right)] = &rest[..] else { return None };
    (*operator == wanted).then_some((left, right))
}

fn variable(slot: u32) -> Expr {
    Expr::Variable(Variable::Local(slot))
}

/// A copy of `expr` with `new` in place of each `old`.
fn replaced(expr: &Expr, old: &Expr, new: &Expr) -> Expr {
    let mut copy = expr.clone();
    replace(&mut copy, old, new);
    copy
}

fn replace(expr: &mut Expr, old: &Expr, new: &Expr) {
    if expr.is_same_as(old) {
        *expr = new.clone();
    } else {
        expr.for_each_operand_mut(&mut |operand| replace(operand, old, new));
    }
}
