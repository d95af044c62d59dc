//! Values that know where they come from, and the way of a goal from a value to its source.

use std::cell::RefCell;
use std::rc::Rc;

use expressc_runtime::dictionary::{
    Access, AttributeId, AttributeKind, Builtin, Expr, Operator, Variable,
};
use expressc_runtime::probe::Probe;
use expressc_runtime::{InstanceId, Value};

use super::goal::Goal;
use super::{Editor, FUEL_FOR_FAILED_EVALUATION, FUEL_FOR_GOAL, STACK};
use crate::values::{holds, instance, is_list, items, new_position, number, text};

/// A value with its origin. Clones see the value change together.
#[derive(Clone)]
pub(super) struct Term<'d>(Rc<Traced<'d>>);

struct Traced<'d> {
    value: RefCell<Value>,
    origin: Origin<'d>,
}

enum Origin<'d> {
    /// Nothing can put another value in its place.
    Fixed,
    Expression(&'d Expr, Frame<'d>),
    Attribute(InstanceId, AttributeId),
    Element(Term<'d>, usize),
    /// An aggregate that a loop has added to, and the last value of the loop's counter.
    Gathered(Term<'d>, Term<'d>),
}

impl<'d> Term<'d> {
    fn new(value: Value, origin: Origin<'d>) -> Self {
        Self(Rc::new(Traced { value: value.into(), origin }))
    }

    pub(super) fn fixed(value: Value) -> Self {
        Self::new(value, Origin::Fixed)
    }

    pub(super) fn value(&self) -> Value {
        self.0.value.borrow().clone()
    }

    pub(super) fn items(&self) -> Vec<Value> {
        items(&self.0.value.borrow()).to_vec()
    }

    pub(super) fn is_literal(&self) -> bool {
        matches!(self.0.origin, Origin::Expression(Expr::String(_) | Expr::Constant(_), _))
    }

    pub(super) fn is_computed(&self) -> bool {
        matches!(
            self.0.origin,
            Origin::Expression(Expr::Chain(..) | Expr::Call(..), _) | Origin::Gathered(..)
        )
    }

    pub(super) fn as_attribute(&self) -> Option<(InstanceId, AttributeId)> {
        if let Origin::Attribute(id, attribute) = self.0.origin {
            Some((id, attribute))
        } else {
            None
        }
    }

    pub(super) fn element(&self, position: usize) -> Self {
        let value = items(&self.0.value.borrow()).get(position).cloned().unwrap_or(Value::Unset);
        Self::new(value, Origin::Element(self.clone(), position))
    }
}

/// SELF, and the variables by slot.
#[derive(Clone)]
pub(super) struct Frame<'d> {
    this: Term<'d>,
    variables: Vec<Term<'d>>,
}

impl<'d> Frame<'d> {
    pub(super) fn new(this: Term<'d>) -> Self {
        Self { this, variables: Vec::new() }
    }

    pub(super) fn of_instance(id: InstanceId) -> Self {
        Self::new(Term::fixed(Value::Instance(id)))
    }

    pub(super) fn of_algorithm(arguments: Vec<Term<'d>>) -> Self {
        Self { this: Term::fixed(Value::Unset), variables: arguments }
    }

    /// Notes that a loop up to `last` has made each aggregate which differs from that in `before`.
    pub(super) fn gather_since(&mut self, before: &Self, last: &Term<'d>) {
        for (now, earlier) in self.variables.iter_mut().zip(&before.variables) {
            if !Rc::ptr_eq(&now.0, &earlier.0) && is_list(&now.value()) {
                *now = Term::new(now.value(), Origin::Gathered(now.clone(), last.clone()));
            }
        }
    }

    pub(super) fn with(&self, slot: u32, term: Term<'d>) -> Self {
        let (mut frame, slot) = (self.clone(), slot as usize);
        frame.variables.resize(frame.variables.len().max(slot + 1), Term::fixed(Value::Unset));
        frame.variables[slot] = term;
        frame
    }
}

impl<'d> Editor<'_, 'd> {
    /// `?` if it cannot be evaluated.
    pub(super) fn evaluate(&self, expr: &'d Expr, frame: &Frame<'d>) -> Value {
        if self.spend(0).is_none() {
            return Value::Unset;
        }
        let variables: Vec<_> = frame.variables.iter().map(Term::value).collect();
        let value =
            Probe::new(&self.draft.store, STACK).evaluate(expr, &frame.this.value(), &variables);
        value.inspect_err(|_| _ = self.spend(FUEL_FOR_FAILED_EVALUATION)).unwrap_or(Value::Unset)
    }

    pub(super) fn term(&self, expr: &'d Expr, frame: &Frame<'d>) -> Term<'d> {
        match expr {
            Expr::SelfValue => frame.this.clone(),
            Expr::Variable(Variable::Local(slot))
                if let Some(term) = frame.variables.get(*slot as usize) =>
            {
                term.clone()
            }
            _ => Term::new(self.evaluate(expr, frame), Origin::Expression(expr, frame.clone())),
        }
    }

    pub(super) fn attribute(&self, id: InstanceId, attribute: AttributeId) -> Term<'d> {
        Term::new(self.draft.get(id, attribute), Origin::Attribute(id, attribute))
    }

    pub(super) fn want_of(&mut self, expr: &'d Expr, frame: &Frame<'d>, goal: &Goal) -> bool {
        self.want(&self.term(expr, frame), goal)
    }

    /// Works towards a goal, and then brings the value of the term up to date.
    pub(super) fn want(&mut self, term: &Term<'d>, goal: &Goal) -> bool {
        if self.spend(FUEL_FOR_GOAL).is_none() {
            return false;
        }
        let (before, history) = (term.value(), self.draft.history);
        let (is_done, after) = match &term.0.origin {
            Origin::Fixed => (false, None),
            Origin::Expression(expr, frame) => {
                let is_done = self.want_expression(expr, frame, &before, goal);
                // What has just been replaced must not count in a population.
                if self.draft.history != history && matches!(expr, Expr::Query(..)) {
                    self.draft.sweep();
                }
                (is_done, (self.draft.history != history).then(|| self.evaluate(expr, frame)))
            }
            &Origin::Attribute(id, attribute) => {
                (self.want_attribute(id, attribute, goal), Some(self.draft.get(id, attribute)))
            }
            Origin::Gathered(aggregate, last) => {
                let one_more_turn = Goal::Compare(Operator::Greater, last.value());
                let is_done = self.want(aggregate, goal)
                    || matches!(goal, Goal::Grow)
                        && self.random.one_in(2)
                        && self.want(last, &one_more_turn);
                (is_done, Some(aggregate.value()))
            }
            Origin::Element(aggregate, position) => {
                self.want_element(aggregate, *position, &before, goal)
            }
        };
        term.0.value.replace(after.unwrap_or_else(|| before.clone()));
        is_done || instance(&before).is_some_and(|id| self.want_instance(id, goal))
    }

    /// Passes a goal on to one element, and gives the value that has taken its place.
    fn want_element(
        &mut self,
        aggregate: &Term<'d>,
        position: usize,
        element: &Value,
        goal: &Goal,
    ) -> (bool, Option<Value>) {
        let before = aggregate.items();
        let is_done = match goal {
            Goal::Absent => self.want(aggregate, &Goal::Without(element.clone())),
            _ => {
                self.want(aggregate, &Goal::Element(position, element.clone(), goal.clone().into()))
            }
        };
        let after = aggregate.items();
        let position = match instance(element) {
            Some(_) if holds(&after, element) => None,
            Some(_) => new_position(&before, &after),
            None => Some(position),
        };
        (is_done, position.and_then(|position| after.get(position).cloned()))
    }

    fn want_attribute(&mut self, id: InstanceId, attribute: AttributeId, goal: &Goal) -> bool {
        let access = self.draft.class(id).and_then(|class| Some(class.member(attribute)?.access));
        match access {
            Some(Access::Stored { .. }) => self.want_stored(id, attribute, goal),
            Some(Access::Computed(declaration)) => match &self.dictionary[declaration].kind {
                AttributeKind::Derived(value) => self.want_of(value, &Frame::of_instance(id), goal),
                AttributeKind::Inverse(role) => self.want_users(id, Some(*role), goal),
                AttributeKind::Explicit(_) => false,
            },
            None => false,
        }
    }

    /// `value` is what the expression gives now.
    fn want_expression(
        &mut self,
        expr: &'d Expr,
        frame: &Frame<'d>,
        value: &Value,
        goal: &Goal,
    ) -> bool {
        if let Some(is_done) =
            goal.as_verdict().and_then(|verdict| self.want_condition(expr, frame, verdict))
        {
            return is_done;
        }
        match expr {
            Expr::Path(base, steps) => self.want_path(base, steps, frame, goal),
            Expr::Partial(value, _) => self.want_of(value, frame, goal),
            Expr::Negate(operand) => self.want_negation(operand, frame, goal),
            Expr::Chain(first, rest) => match goal {
                Goal::Compare(operator, bound) => {
                    self.want_arithmetic(first, rest, frame, *operator, bound)
                }
                _ => self.want_set_operation(first, rest, frame, value, goal),
            },
            Expr::Aggregate(elements) => self.want_initialiser(elements, frame, goal),
            Expr::Query(slot, source, condition) => {
                self.want_query(*slot, source, condition, frame, goal)
            }
            Expr::TypesAmong(subject, names) => {
                self.want_types_among(subject, names, frame, value, goal)
            }
            Expr::UsedIn(target, role) => self.want_used_in(target, &role.text, frame, goal),
            Expr::Population(entity) => self.want_population(*entity, goal),
            Expr::Call(function, arguments) => {
                self.want_call(expr, *function, arguments, frame, goal)
            }
            Expr::Builtin(function, arguments) => {
                self.want_builtin(*function, arguments, frame, goal)
            }
            _ => false,
        }
    }

    fn want_builtin(
        &mut self,
        function: Builtin,
        arguments: &'d [Expr],
        frame: &Frame<'d>,
        goal: &Goal,
    ) -> bool {
        let Some(first) = arguments.first() else { return false };
        match (function, goal) {
            (Builtin::SizeOf | Builtin::HiIndex, Goal::Compare(operator, bound)) => {
                self.want_size(&self.term(first, frame), *operator, bound)
            }
            (Builtin::Length | Builtin::Blength, Goal::Compare(operator, bound)) => self
                .count_that(*operator, bound)
                .is_some_and(|length| self.want_of(first, frame, &Goal::Length(length))),
            (Builtin::Nvl, _) => {
                arguments.iter().any(|argument| self.want_of(argument, frame, goal))
            }
            (Builtin::TypeOf, Goal::Contains(name) | Goal::Without(name)) => {
                let wanted = matches!(goal, Goal::Contains(_));
                text(name).is_some_and(|name| self.want_type(first, name, wanted, frame))
            }
            (Builtin::TypeOf, _) => self.want_of(first, frame, &Goal::OtherClass),
            (Builtin::UsedIn, _) if let [_, role] = arguments => text(&self.evaluate(role, frame))
                .is_some_and(|role| self.want_used_in(first, role, frame, goal)),
            (Builtin::RolesOf, Goal::Contains(role)) => {
                text(role).is_some_and(|role| self.want_used_in(first, role, frame, &Goal::Grow))
            }
            (Builtin::RolesOf, Goal::Grow) => self.want_used_in(first, "", frame, goal),
            (Builtin::Sqrt, Goal::Compare(operator, bound)) if let Some(root) = number(bound) => {
                self.want_of(first, frame, &Goal::Compare(*operator, Value::Real(root * root)))
            }
            (Builtin::Abs, Goal::Compare(operator, bound)) if let Some(bound) = number(bound) => {
                self.want_magnitude(&self.term(first, frame), *operator, bound)
            }
            (Builtin::Value, Goal::Compare(operator, bound)) if let Some(bound) = number(bound) => {
                self.want_numeral(&self.term(first, frame), *operator, bound)
            }
            (_, Goal::Exists | Goal::Absent) => self.want_of(first, frame, goal),
            _ => self.want_change(&self.term(first, frame)),
        }
    }

    /// Asks for any other value, where nothing tells which would do.
    pub(super) fn want_change(&mut self, term: &Term<'d>) -> bool {
        match term.value() {
            Value::Unset => self.want(term, &Goal::Exists),
            value => self.want(term, &Goal::Compare(Operator::NotEqual, value)),
        }
    }
}
