//! Checks widths, the sizes of aggregates, and that their elements differ.

use super::checker::Checker;
use super::findings::range;
use crate::dictionary::{AggregateKind, AggregateType, Bound, Type, Width};
use crate::store::{Cell, Stored};

impl<'m> Checker<'m, '_> {
    pub(super) fn check_width(&mut self, width: &'m Width, length: usize, unit: &str) {
        let Some(most) = self.bound(&width.value) else { return };
        let least = if width.fixed { most } else { 0 };
        if !(least..=most).contains(&(length as i64)) {
            self.fault(&format!("expected {} {unit}, found {length}", range(least, Some(most))));
        }
    }

    /// The bounds of an ARRAY are its indices, so neither may be `?`.
    fn array_bound(&mut self, bound: &'m Bound, which: &str) -> Option<i64> {
        let Bound::Computed(_) = bound else { return bound.known() };
        let value = self.computed_bound(bound).ok()?;
        if value.is_none() {
            self.fault(&format!("the {which} bound of the ARRAY is ?, so it can have no value"));
        }
        value
    }

    pub(super) fn check_size(&mut self, ty: &'m AggregateType, size: usize) {
        let (low, high) = match ty.kind {
            AggregateKind::Array => {
                (self.array_bound(&ty.low, "lower"), self.array_bound(&ty.high, "upper"))
            }
            _ => (self.bound(&ty.low), self.bound(&ty.high)),
        };
        let (least, most) = match (ty.kind, low, high) {
            (AggregateKind::Array, Some(low), Some(high)) => {
                let size = high.saturating_sub(low).saturating_add(1);
                (size, Some(size))
            }
            (AggregateKind::Array, ..) => (0, None),
            (_, low, high) => (low.unwrap_or(0), high),
        };
        if !(least..=most.unwrap_or(i64::MAX)).contains(&(size as i64)) {
            self.fault(&format!(
                "the {} needs {} elements, but has {size}",
                ty.kind.keyword(),
                range(least, most)
            ));
        }
    }

    pub(super) fn check_aggregate(&mut self, cell: Cell, items: &[Cell], ty: &'m AggregateType) {
        self.check_size(ty, items.len());
        for (at, &item) in items.iter().enumerate() {
            if item != Cell::UNSET || !ty.optional {
                self.path.push(at);
                self.check_value(item, &ty.element);
                self.path.pop();
            }
        }
        // Exporters mostly write the instances of a set in the order of their numbers.
        let is_instance = |&item: &Cell| matches!(self.store.heap.get(item), Stored::Instance(_));
        let is_plainly_distinct =
            || items.is_sorted_by(|a, b| a < b) && items.iter().all(is_instance);
        if items.len() > 1 && (ty.unique || ty.kind == AggregateKind::Set) && !is_plainly_distinct()
        {
            self.check_distinct(cell, ty.kind);
        }
    }

    fn check_distinct(&mut self, cell: Cell, kind: AggregateKind) {
        self.evaluator.renew(self.store.population_steps());
        let duplicates = self.evaluator.load(cell, &Type::Generic).and_then(|value| {
            self.evaluator
                .duplicates(value.aggregate().map_or(&[], |aggregate| aggregate.items()), 1)
        });
        match duplicates.as_deref() {
            Ok([]) => {}
            Ok([(later, earlier), ..]) => {
                let why = if kind == AggregateKind::Set {
                    "a SET holds each once"
                } else {
                    "they must be UNIQUE"
                };
                self.fault(&format!(
                    "elements {} and {} are the same, but {why}",
                    earlier + 1,
                    later + 1
                ));
            }
            Err(stop) => self.unevaluated("the uniqueness of the elements", stop),
        }
    }
}
