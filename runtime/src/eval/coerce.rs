//! Gives a value the type of the place that it goes to: its kind of aggregate, bounds and name.

use std::rc::Rc;

use super::{Aggregate, Data, Evaluator, Outcome, Tag, Val};
use crate::Logical;
use crate::dictionary::{AggregateKind, AggregateType, Bound, Expr, Type, TypeBody, TypeId};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Coercion {
    /// Stored data, which is taken as it is, duplicates and all.
    Data,
    /// An assignment, result or initial value, which takes on the declared type.
    Assignment,
    /// An argument, which keeps its own kind and bounds if it has any.
    Argument,
}

impl<'m> Evaluator<'m> {
    pub(super) fn evaluate_as(&mut self, expr: &'m Expr, ty: &'m Type) -> Outcome<Val<'m>> {
        let value = self.evaluate(expr)?;
        self.coerce(value, ty, Coercion::Assignment)
    }

    #[inline]
    pub(super) fn coerce(
        &mut self,
        mut value: Val<'m>,
        ty: &'m Type,
        coercion: Coercion,
    ) -> Outcome<Val<'m>> {
        match (ty, &value.data) {
            (_, Data::Indeterminate | Data::Instance(_) | Data::Built(_)) => {}
            (Type::Defined(ty), _) => return self.coerce_defined(value, *ty, coercion),
            (Type::Aggregate(ty), Data::Aggregate(_)) => {
                return self.coerce_aggregate(value, ty, coercion);
            }
            (Type::Real, &Data::Integer(integer)) if coercion != Coercion::Argument => {
                value.data = Data::Real(integer as f64)
            }
            (Type::Boolean | Type::Logical, Data::Item(item)) => {
                value.data = Logical::from_item(item).map_or(Data::Indeterminate, Data::Logical);
            }
            _ => {}
        }
        Ok(value)
    }

    pub(super) fn coerce_defined(
        &mut self,
        value: Val<'m>,
        ty: TypeId,
        coercion: Coercion,
    ) -> Outcome<Val<'m>> {
        let own = value.ty();
        let base = self.dictionary.base(ty);
        let mut value = match base {
            TypeBody::Select(_) => return Ok(value),
            TypeBody::Enumeration(_) => value,
            // The variables of a computed bound belong to the type, not to the current frame.
            TypeBody::Underlying(base) if base.has_computed_bounds() => {
                self.with_self(Val::NONE, |this| this.coerce(value, base, coercion))?
            }
            TypeBody::Underlying(base) => self.coerce(value, base, coercion)?,
        };
        let is_narrower = |own| self.dictionary.builds_on(own, ty);
        value.tag = match own {
            _ if !value.exists() => Tag::None,
            Some(own) if coercion != Coercion::Assignment || is_narrower(own) => Tag::Declared(own),
            // An argument keeps the type that it has, even if that is none. An item always has one.
            None if coercion == Coercion::Argument && !matches!(base, TypeBody::Enumeration(_)) => {
                Tag::None
            }
            _ => Tag::Declared(ty),
        };
        Ok(value)
    }

    /// A value that is written with the name of its type.
    pub(super) fn selected(&mut self, value: Val<'m>, ty: TypeId) -> Outcome<Val<'m>> {
        if self.dictionary.is_select(ty) {
            return Ok(value);
        }
        let mut value = self.coerce_defined(Val::from(value.data), ty, Coercion::Data)?;
        value.tag = value.ty().map_or(Tag::None, Tag::Selected);
        Ok(value)
    }

    #[inline(never)]
    fn coerce_aggregate(
        &mut self,
        mut value: Val<'m>,
        ty: &'m AggregateType,
        coercion: Coercion,
    ) -> Outcome<Val<'m>> {
        let Data::Aggregate(aggregate) = &mut value.data else { return Ok(value) };
        let was = aggregate.kind;
        let becomes_set = ty.kind == AggregateKind::Set && was != AggregateKind::Set;
        if ty.kind == AggregateKind::Any
            || (coercion == Coercion::Argument && was != AggregateKind::Any && !becomes_set)
        {
            return Ok(value);
        }
        let takes_bounds = || coercion == Coercion::Assignment && self.dictionary.reads_bounds();
        if was == ty.kind && was != AggregateKind::Array && !takes_bounds() {
            return Ok(value);
        }
        self.descend()?;
        let (low, high) = match (ty.kind, &ty.low) {
            // An ARRAY declared without bounds takes those of its value.
            (AggregateKind::Array, Bound::Unlimited) => (aggregate.first_index(), aggregate.high),
            (AggregateKind::Array, _) => {
                let low = self.bound(&ty.low)?;
                // No variable of an algorithm can hold an ARRAY with a bound that is `?`.
                if coercion == Coercion::Assignment
                    && self.frame.algorithm.is_some()
                    && (low.is_none()
                        || matches!(ty.high, Bound::Computed(_)) && self.bound(&ty.high)?.is_none())
                {
                    return Ok(Val::NONE);
                }
                (low.unwrap_or(1), ty.high.known())
            }
            _ => self.size_bounds(ty)?,
        };
        if was == ty.kind
            && aggregate.low == low
            && (was == AggregateKind::Array || aggregate.high == high)
        {
            return Ok(value);
        }
        let mut items = match Rc::get_mut(aggregate) {
            Some(unshared) => std::mem::take(unshared.items_mut()),
            None => self.allocate(aggregate.items().len()).map(|()| aggregate.items().to_vec())?,
        };
        if was == AggregateKind::Any && !matches!(ty.element, Type::Entity(_)) {
            for item in &mut items {
                *item = self.coerce(std::mem::take(item), &ty.element, coercion)?;
            }
        }
        let mut converted =
            if coercion != Coercion::Data && ty.kind.is_unordered() && was != ty.kind {
                let mut converted = Aggregate::new(ty.kind, Vec::with_capacity(items.len()));
                items.into_iter().try_for_each(|item| self.include(&mut converted, item))?;
                converted
            } else {
                Aggregate::new(ty.kind, items)
            };
        (converted.low, converted.high) = (low, high);
        converted.levels = self.levels(ty);
        match Rc::get_mut(aggregate) {
            Some(unshared) => *unshared = converted,
            None => *aggregate = Rc::new(converted),
        }
        Ok(value)
    }

    pub(super) fn levels(&self, ty: &AggregateType) -> u8 {
        let levels =
            std::iter::successors(Some(ty), |outer| self.dictionary.aggregate_type(&outer.element));
        levels.take(u8::MAX.into()).count() as u8
    }

    /// The bounds of a LIST, SET or BAG.
    pub(super) fn size_bounds(&mut self, ty: &'m AggregateType) -> Outcome<(i64, Option<i64>)> {
        Ok((self.size_bound(&ty.low)?.unwrap_or(0), self.size_bound(&ty.high)?))
    }

    pub(crate) fn bound(&mut self, bound: &'m Bound) -> Outcome<Option<i64>> {
        match bound {
            Bound::Computed(expr) => Ok(self.evaluate(expr)?.integer()),
            _ => Ok(bound.known()),
        }
    }

    /// A bound of a LIST, SET or BAG. It may mention the very attribute that it bounds, so the
    /// aggregates that it reads go without their own computed bounds.
    fn size_bound(&mut self, bound: &'m Bound) -> Outcome<Option<i64>> {
        if self.in_size_bound || !matches!(bound, Bound::Computed(_)) {
            return Ok(bound.known());
        }
        self.in_size_bound = true;
        let outcome = self.bound(bound);
        self.in_size_bound = false;
        outcome
    }
}
