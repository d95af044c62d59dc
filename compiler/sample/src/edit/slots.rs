//! Where a goal ends: the new value of an explicit attribute. It keeps to the attribute's type and bounds.

use expressc_runtime::dictionary::{
    AggregateType, AttributeId, NamedType, Operator, Type, TypeBody, TypeId,
};
use expressc_runtime::{InstanceId, Value};

use super::Editor;
use super::goal::Goal;
use super::instances::Slot;
use super::new_values::is_unique;
use crate::values::{
    holds, instance, is_integer, items, number, plain, position, same, text, typed_like,
};

impl<'d> Editor<'_, 'd> {
    pub(super) fn want_stored(
        &mut self,
        id: InstanceId,
        attribute: AttributeId,
        goal: &Goal,
    ) -> bool {
        let (old, history) = (self.draft.get(id, attribute), self.draft.history);
        let new = self.slot(id, attribute).and_then(|slot| self.changed(&old, &slot, goal));
        self.arbitrary.remove(&(id, attribute));
        new.is_some_and(|new| {
            if new == old {
                self.draft.history != history
            } else {
                self.draft.set(id, attribute, &new)
            }
        })
    }

    /// It may be the old value, if that is an instance which has been changed itself.
    fn changed(&mut self, old: &Value, slot: &Slot<'d>, goal: &Goal) -> Option<Value> {
        match goal {
            Goal::Absent => slot.is_optional.then_some(Value::Unset),
            Goal::Exists => (*old == Value::Unset).then(|| self.new_value(slot))?,
            // Two instances can be equal in value and yet not the same.
            Goal::Compare(Operator::Equal, value)
                if let Some((id, model)) = instance(old).zip(instance(value))
                    && self.is_bold
                    && self.random.one_in(3) =>
            {
                let mut values = self.draft.stored_values(model).into_iter();
                values
                    .all(|(attribute, value)| self.draft.set(id, attribute, &value))
                    .then(|| old.clone())
            }
            Goal::Compare(Operator::Equal | Operator::Same, value) => self.fitted(value, old, slot),
            Goal::Unshared => {
                let avoided = self.draft.store.instances().map(Value::Instance).collect();
                self.new_value(&Slot { avoided, ..slot.clone() })
            }
            Goal::IsA(_) | Goal::IsNot(_) | Goal::OtherClass => self.retyped(old, slot, goal),
            Goal::Grow | Goal::Contains(_) | Goal::Without(_) | Goal::Element(..) => {
                self.changed_aggregate(old, slot, goal)
            }
            _ if *old == Value::Unset => {
                let new = self.new_value(slot)?;
                if goal.is_met(&new, &new) { Some(new) } else { self.changed(&new, slot, goal) }
            }
            Goal::Compare(operator, bound) => self.compared(old, slot, *operator, bound),
            Goal::Length(length) => {
                self.spend(*length)?;
                let new = match plain(old) {
                    Value::Binary(bits) => Value::Binary(
                        bits.bits().chain(std::iter::repeat(true)).take(*length).collect(),
                    ),
                    other => Value::String(
                        text(other)?.chars().chain(std::iter::repeat('x')).take(*length).collect(),
                    ),
                };
                Some(typed_like(old, new))
            }
        }
    }

    fn retyped(&mut self, old: &Value, slot: &Slot<'d>, goal: &Goal) -> Option<Value> {
        let id = instance(old);
        if self.random.one_in(2) && id.is_some_and(|id| self.want_instance(id, goal)) {
            return Some(old.clone());
        }
        let mut slot = slot.clone();
        match *goal {
            Goal::IsA(ty) => slot.wish.required.push(ty),
            Goal::IsNot(_) if slot.is_optional && self.random.one_in(3) => {
                return Some(Value::Unset);
            }
            Goal::IsNot(ty) => slot.wish.forbidden = Some(ty),
            _ => return None,
        }
        let is_choice = slot.types.iter().any(|ty| {
            self.catalog.instance_type(ty).is_some() || matches!(ty, Type::GenericEntity)
        });
        is_choice.then(|| self.new_value(&slot))?
    }

    fn compared(
        &mut self,
        old: &Value,
        slot: &Slot<'d>,
        operator: Operator,
        bound: &Value,
    ) -> Option<Value> {
        let is_inequality = matches!(operator, Operator::NotEqual | Operator::NotSame);
        if let Some(bound) = number(bound)
            .filter(|_| !is_inequality || number(old).is_some() && self.random.one_in(2))
        {
            let new = self.number_that(operator, bound, is_integer(old));
            return self.fitted(&Value::Real(new), old, slot);
        } else if let Some(id) = instance(old).filter(|_| !same(old, bound)) {
            // Two instances, which are equal in value.
            return self.vary(id).then(|| old.clone());
        }
        match (operator, text(bound)) {
            (Operator::Greater | Operator::GreaterOrEqual, Some(bound)) => {
                Some(typed_like(old, Value::String(format!("{bound}z"))))
            }
            (Operator::Less | Operator::LessOrEqual, Some(_)) => {
                Some(typed_like(old, Value::String(String::new())))
            }
            _ => {
                let mut slot = slot.clone();
                slot.avoided.extend([old.clone(), bound.clone()]);
                self.new_value(&slot)
            }
        }
    }

    /// A value from a rule, in the form that the slot takes. An instance is given the types that it lacks.
    fn fitted(&mut self, value: &Value, old: &Value, slot: &Slot<'d>) -> Option<Value> {
        if let Some(id) = instance(value) {
            return self.extend_class(id, &self.wish_for(slot).required).then(|| value.clone());
        }
        let Type::Defined(id) = **slot.types.first()? else {
            return converted(value, slot.types[0]);
        };
        let mut members =
            if self.dictionary.is_select(id) { self.members_for(id, slot) } else { vec![id] };
        let preferred = [self.type_of(value), self.type_of(old)];
        members.sort_by_key(|&member| preferred.map(|ty| ty != Some(member)));
        members.into_iter().find_map(|member| {
            let inner = match (self.dictionary.base(member), plain(value)) {
                (TypeBody::Underlying(underlying), _) => converted(value, underlying)?,
                (TypeBody::Enumeration(items), Value::Enumeration(item))
                    if items.contains(item) =>
                {
                    plain(value).clone()
                }
                _ => return None,
            };
            Some(Value::Typed(
                self.dictionary.keyword(NamedType::Defined(member)).into(),
                inner.into(),
            ))
        })
    }

    /// The type that is written with a value.
    pub(super) fn type_of(&self, value: &Value) -> Option<TypeId> {
        if let Value::Typed(keyword, _) = value {
            self.dictionary.type_named(keyword)
        } else {
            None
        }
    }

    fn aggregate_types(&self, value: &Value, slot: &Slot<'d>) -> Vec<&'d AggregateType> {
        let dictionary = self.dictionary;
        let selected = self.type_of(value).and_then(|id| match dictionary.base(id) {
            TypeBody::Underlying(underlying) => Some(underlying),
            _ => None,
        });
        slot.types
            .iter()
            .copied()
            .chain(selected)
            .filter_map(|ty| dictionary.aggregate_type(ty))
            .collect()
    }

    fn changed_aggregate(&mut self, old: &Value, slot: &Slot<'d>, goal: &Goal) -> Option<Value> {
        let types = Some(self.aggregate_types(old, slot)).filter(|types| !types.is_empty())?;
        let (mut items, (least, most)) = (items(old).to_vec(), self.sizes(&types, slot.owner));
        let element = slot.of_elements(&types, &items);
        match goal {
            Goal::Grow if items.len() < most => items.push(self.new_value(&element)?),
            Goal::Contains(value) if !holds(&items, value) => {
                let is_nested = instance(value).is_some()
                    && !self.aggregate_types(&Value::Unset, &element).is_empty();
                let new = match is_nested {
                    true => self.changed_aggregate(&Value::Unset, &element, goal)?,
                    false => self.fitted(value, &Value::Unset, &element)?,
                };
                let is_arbitrary =
                    self.arbitrary.contains(&(slot.owner, self.dictionary[slot.attribute].origin));
                if items.len() >= most
                    || !items.is_empty() && (is_arbitrary || self.random.one_in(3))
                {
                    items.pop()?;
                }
                items.push(new);
            }
            Goal::Without(value) => {
                let position = position(&items, value)?;
                if items.len() > least {
                    items.remove(position);
                } else {
                    items[position] = self.new_value(&element)?;
                }
            }
            Goal::Element(hint, value, inner) => {
                let is_at_hint = items.get(*hint).is_some_and(|item| same(item, value));
                let position = if is_at_hint { *hint } else { position(&items, value)? };
                let new = self.changed(&items[position], &element, inner)?;
                if !same(&new, value) && holds(&items, &new) && types.iter().any(|ty| is_unique(ty))
                {
                    return None;
                }
                items[position] = new;
            }
            _ => return None,
        }
        Some(typed_like(old, Value::List(self.padded(items, least, &types, slot)?)))
    }
}

/// A value as one of a simple or aggregate type, if it is of that kind.
fn converted(value: &Value, ty: &Type) -> Option<Value> {
    match (ty, plain(value)) {
        (Type::Integer, &Value::Real(real)) => Some(Value::Integer(real.round() as i64)),
        (Type::Real | Type::Number, &Value::Integer(integer)) => Some(Value::Real(integer as f64)),
        (Type::Integer, value @ Value::Integer(_))
        | (Type::Real | Type::Number, value @ Value::Real(_))
        | (Type::Boolean | Type::Logical, value @ Value::Enumeration(_))
        | (Type::String(_), value @ Value::String(_))
        | (Type::Binary(_), value @ Value::Binary(_))
        | (Type::Aggregate(_), value @ Value::List(_)) => Some(value.clone()),
        _ => None,
    }
}
