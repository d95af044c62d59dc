//! Qualifiers: attributes, groups and indices.

use super::budget::BYTES_DECODED_PER_STEP;
use super::{Data, Evaluator, Outcome, Val};
use crate::dictionary::{Access, AggregateKind, Expr, Step, Type};
use crate::store::{RecordId, Stored};

impl<'m> Evaluator<'m> {
    #[inline(never)]
    pub(super) fn path(&mut self, base: &'m Expr, steps: &'m [Step]) -> Outcome<Val<'m>> {
        let (mut value, rest) = match self.follow_references(base, steps) {
            Some((id, rest)) => (id.into(), rest),
            None => (self.evaluate(base)?, steps),
        };
        for step in rest {
            value = self.step(value, step)?;
        }
        Ok(value)
    }

    /// Goes from a variable through the steps that are plain references, as most are. Gives the
    /// instance that it comes to, and the other steps.
    #[inline]
    fn follow_references(
        &self,
        base: &Expr,
        mut steps: &'m [Step],
    ) -> Option<(RecordId, &'m [Step])> {
        // Any reference may then lead to an instance of which nothing is known.
        if self.dictionary.has_gaps() {
            return None;
        }
        let (store, mut id) = (self.store, self.in_place(base)?.record()?);
        while let [step, rest @ ..] = steps
            && !rest.is_empty()
        {
            match step {
                Step::Group(entity) if store.class(id).is(*entity) => {}
                Step::Attribute(origin)
                    if let Some(Access::Stored { slot, .. }) =
                        store.class(id).member(*origin).map(|member| member.access)
                        && let Some(Stored::Instance(next)) =
                            store.slot(id, slot).map(|cell| store.heap.get(cell)) =>
                {
                    id = next;
                }
                _ => break,
            }
            steps = rest;
        }
        Some((id, steps))
    }

    /// The length of a list, set or bag in the store, if that is what a path leads to.
    pub(super) fn stored_list_length(&self, base: &Expr, steps: &'m [Step]) -> Option<usize> {
        let (id, [Step::Attribute(origin)]) = self.follow_references(base, steps)? else {
            return None;
        };
        let Access::Stored { slot, declaration } = self.store.class(id).member(*origin)?.access
        else {
            return None;
        };
        match (&self.dictionary[declaration].ty, self.store.heap.get(self.store.slot(id, slot)?)) {
            (Type::Aggregate(ty), Stored::List(items)) if ty.kind != AggregateKind::Array => {
                Some(items.len())
            }
            _ => None,
        }
    }

    #[inline]
    pub(super) fn step(&mut self, value: Val<'m>, step: &'m Step) -> Outcome<Val<'m>> {
        match step {
            Step::Attribute(origin) => self.attribute(&value, *origin),
            Step::Named(_) | Step::OneOf(_) => self.late_attribute(&value, step),
            Step::Group(entity) => {
                let has_group = self.class(&value).is_some_and(|class| class.is(*entity));
                if has_group { Ok(value) } else { self.lacking(&value) }
            }
            Step::Index(index) => match (self.evaluate(index)?.integer(), value.aggregate()) {
                (Some(index), Some(aggregate)) => Ok(aggregate
                    .offset(index)
                    .and_then(|at| aggregate.items().get(at).cloned())
                    .into()),
                (index, _) => self.substring(&value, index, index),
            },
            Step::Range(first, last) => {
                let first = self.evaluate(first)?.integer();
                let last = self.evaluate(last)?.integer();
                self.substring(&value, first, last)
            }
        }
    }

    #[inline(never)]
    fn substring(
        &mut self,
        value: &Val<'m>,
        first: Option<i64>,
        last: Option<i64>,
    ) -> Outcome<Val<'m>> {
        let (Data::String(text) | Data::Binary(text), Some(first @ 1..), Some(last)) =
            (&value.data, first, last)
        else {
            return Ok(Val::NONE);
        };
        self.spend(text.len() / BYTES_DECODED_PER_STEP)?;
        if last < first || last as usize > text.chars().count() {
            return Ok(Val::NONE);
        }
        let part: String = text.chars().take(last as usize).skip(first as usize - 1).collect();
        self.allocate_text(part.len())?;
        Ok(if value.string().is_some() { part.into() } else { Data::Binary(part.into()).into() })
    }
}
