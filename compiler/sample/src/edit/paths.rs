//! Passes a goal along a path such as `a.b\c.d[1]`, and makes each step lead somewhere.

use expressc_runtime::dictionary::{AggregateKind, Expr, NamedType, Operator, Step};
use expressc_runtime::{InstanceId, Value};

use super::Editor;
use super::goal::Goal;
use super::terms::{Frame, Term};
use crate::values::{instance, number, text};

/// How rarely a path gets an instance of its own in place of one that it shares with others.
const UNSHARE_ONE_IN: usize = 3;
/// How many references and elements below an instance a number is sought.
const DEEPEST_GUESS: usize = 6;

impl<'d> Editor<'_, 'd> {
    pub(super) fn want_path(
        &mut self,
        base: &'d Expr,
        steps: &'d [Step],
        frame: &Frame<'d>,
        goal: &Goal,
    ) -> bool {
        let (mut term, history) = (self.term(base, frame), self.draft.history);
        let mut last_stored = None;
        for step in steps {
            if text(&term.value()).is_some() {
                return self.want_substring(&term, step, frame, goal);
            }
            last_stored = instance(&term.value())
                .filter(|&id| self.draft.store.number(id).is_some())
                .or(last_stored);
            match self.follow(&term, step, frame) {
                Some(next) => term = next,
                None => return self.draft.history != history,
            }
        }
        let is_met = match goal {
            Goal::Exists | Goal::Absent | Goal::Compare(Operator::Same, _) => {
                goal.is_met(&Value::Unset, &term.value())
            }
            _ => goal.is_negative() && term.value() == Value::Unset,
        };
        if !is_met && self.want(&term, goal) {
            return true;
        }
        if !is_met
            && self.is_bold
            && self.draft.history == history
            && last_stored.is_some_and(|id| self.guess_number(id, &term, goal))
        {
            return true;
        }
        // What lacks the attribute or the group has no value for it.
        let lacks = matches!((steps, goal), ([Step::Group(entity), ..], Goal::Absent)
            if !is_met && self.want_of(base, frame, &Goal::IsNot(NamedType::Entity(*entity))));
        lacks || self.draft.history != history
    }

    /// For a number that is computed in a way that cannot be followed, such as part of a normalised
    /// direction. It may well come from a number in or below the instance, so one of those gets the goal.
    pub(super) fn guess_number(
        &mut self,
        id: InstanceId,
        computed: &Term<'d>,
        goal: &Goal,
    ) -> bool {
        if number(&computed.value()).is_none()
            || computed.as_attribute().is_some_and(|(owner, attribute)| {
                self.draft.stored_values(owner).iter().any(|&(stored, _)| stored == attribute)
            })
        {
            return false;
        }
        let mut term = Term::fixed(Value::Instance(id));
        for _ in 0..DEEPEST_GUESS {
            let mut parts: Vec<_> =
                (0..term.items().len()).map(|position| term.element(position)).collect();
            if let Some(id) = instance(&term.value()) {
                parts.extend(
                    self.draft
                        .stored_values(id)
                        .into_iter()
                        .map(|(attribute, _)| self.attribute(id, attribute)),
                );
            }
            parts.retain(|part| {
                number(&part.value()).is_some()
                    || instance(&part.value()).is_some()
                    || !part.items().is_empty()
            });
            let Some(part) = self.random.pick(&parts) else { break };
            term = part.clone();
        }
        number(&term.value()).is_some() && self.want(&term, goal)
    }

    fn follow(&mut self, term: &Term<'d>, step: &'d Step, frame: &Frame<'d>) -> Option<Term<'d>> {
        if term.value() == Value::Unset {
            self.want(term, &Goal::Exists);
        }
        match step {
            Step::Group(entity) => {
                let class = instance(&term.value()).and_then(|id| self.draft.class(id));
                let is_there = class.is_some_and(|class| class.is(*entity));
                (is_there || self.want(term, &Goal::IsA(NamedType::Entity(*entity))))
                    .then(|| term.clone())
            }
            Step::Attribute(_) | Step::Named(_) | Step::OneOf(_) => {
                self.follow_attribute(term, step)
            }
            Step::Index(index) => {
                let index = number(&self.evaluate(index, frame))? as i64;
                let position = usize::try_from(index.checked_sub(self.first_index(term))?).ok()?;
                if position >= term.items().len() {
                    self.grow_to(term, position + 1);
                }
                (position < term.items().len()).then(|| term.element(position))
            }
            Step::Range(..) => None,
        }
    }

    fn follow_attribute(&mut self, owner: &Term<'d>, step: &Step) -> Option<Term<'d>> {
        let value = owner.value();
        let is_shared = instance(&value).is_some_and(|id| self.draft.store.users(id).len() > 1);
        if is_shared && self.random.one_in(UNSHARE_ONE_IN) {
            self.want(owner, &Goal::Unshared);
        }
        if self.member(owner, step).is_none() {
            let mut candidates = step.origins().to_vec();
            if let Step::Named(name) = step {
                let namesakes = self
                    .dictionary
                    .attributes()
                    .filter(|(_, it)| it.name.eq_ignore_ascii_case(name));
                candidates.extend(namesakes.map(|(id, _)| id));
            }
            self.any_of(candidates, |editor, attribute| {
                editor
                    .want(owner, &Goal::IsA(NamedType::Entity(editor.dictionary[attribute].owner)))
            });
        }
        self.member(owner, step)
    }

    fn member(&self, owner: &Term<'d>, step: &Step) -> Option<Term<'d>> {
        let id = instance(&owner.value())?;
        Some(self.attribute(id, self.draft.class(id)?.member_for(self.dictionary, step)?.origin))
    }

    fn first_index(&self, aggregate: &Term<'d>) -> i64 {
        let Some((_, attribute)) = aggregate.as_attribute() else { return 1 };
        let ty = self.dictionary.aggregate_type(&self.dictionary[attribute].ty);
        ty.filter(|ty| ty.kind == AggregateKind::Array).and_then(|ty| ty.low.known()).unwrap_or(1)
    }
}
