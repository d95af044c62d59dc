//! Makes a readable value of the right type, width and size for a slot. Rules play no part here.

use expressc_runtime::dictionary::{
    AggregateKind, AggregateType, Bound, NamedType, Type, TypeBody, TypeId, Width,
};
use expressc_runtime::{InstanceId, Value};

use super::Editor;
use super::instances::Slot;
use super::terms::Frame;
use crate::facts::is_tuple_of_numbers;
use crate::values::{holds, logical, number};

/// How often a value is made again because it is one of those to avoid.
const ATTEMPTS: usize = 8;
const DEEPEST_AGGREGATE: usize = 64;
/// Up to this length, the items of a list differ even where they need not.
const SHORT_LIST: usize = 10;
const USUAL_BITS: usize = 8;
const COMPARISONS_PER_FUEL: usize = 64;
/// The first choice for an INTEGER, which most often counts something.
const FEW: i64 = 3;
/// Other numbers are from 1 to this, and the range grows with each value to avoid.
const SMALL_NUMBERS: usize = 9;
const ROOM_FOR_EACH_AVOIDED: usize = 4;

impl<'d> Editor<'_, 'd> {
    pub(super) fn new_value(&mut self, slot: &Slot<'d>) -> Option<Value> {
        let mut value = None;
        for _ in 0..ATTEMPTS {
            value = Some(self.value_of_type(slot.types.first()?, slot)?);
            if !value.as_ref().is_some_and(|value| holds(&slot.avoided, value)) {
                break;
            }
        }
        value
    }

    fn value_of_type(&mut self, ty: &'d Type, slot: &Slot<'d>) -> Option<Value> {
        self.spend(1).filter(|()| slot.depth < DEEPEST_AGGREGATE)?;
        Some(match ty {
            Type::Integer
                if slot.avoided.is_empty() && (!self.is_bold || self.random.one_in(2)) =>
            {
                Value::Integer(FEW)
            }
            Type::Integer => Value::Integer(self.small_number(slot)),
            Type::Real | Type::Number | Type::Generic => {
                Value::Real(self.small_number(slot) as f64)
            }
            Type::Boolean | Type::Logical => logical(self.random.one_in(2)),
            Type::String(width) => Value::String(self.text(width.as_deref(), slot)),
            Type::Binary(width) => {
                let bits = width.as_deref().and_then(|width| {
                    self.width(width, slot).filter(|&most| width.fixed || most < USUAL_BITS)
                });
                let bits = bits.unwrap_or(USUAL_BITS);
                self.spend(bits)?;
                Value::Binary((0..bits).map(|_| self.random.one_in(2)).collect())
            }
            Type::Entity(_) | Type::GenericEntity => Value::Instance(self.instance_for(slot)?),
            Type::Defined(id) => self.value_of_defined_type(*id, slot)?,
            Type::Aggregate(own) => {
                let others = slot.types.iter().filter_map(|ty| self.dictionary.aggregate_type(ty));
                let types: Vec<_> = [&**own].into_iter().chain(others).collect();
                let (least, most) = self.sizes(&types, slot.owner);
                let size = if is_tuple_of_numbers(self.dictionary, own) { most } else { least };
                Value::List(self.padded(Vec::new(), size, &types, slot)?)
            }
        })
    }

    fn small_number(&mut self, slot: &Slot<'d>) -> i64 {
        1 + self.random.below(SMALL_NUMBERS + ROOM_FOR_EACH_AVOIDED * slot.avoided.len()) as i64
    }

    fn value_of_defined_type(&mut self, id: TypeId, slot: &Slot<'d>) -> Option<Value> {
        let value = match self.dictionary.base(id) {
            TypeBody::Select(_) => return self.value_of_select(id, slot),
            TypeBody::Underlying(underlying) => self.value_of_type(underlying, slot)?,
            TypeBody::Enumeration(items) => {
                let items = self.random.shuffled(items.iter().cloned().map(Value::Enumeration));
                items.into_iter().min_by_key(|item| holds(&slot.avoided, item))?
            }
        };
        // The store drops the name where Part 21 has none.
        Some(match value {
            Value::Instance(_) => value,
            _ => Value::Typed(self.dictionary.keyword(NamedType::Defined(id)).into(), value.into()),
        })
    }

    /// The defined types of a select that suit a slot.
    pub(super) fn members_for(&self, select: TypeId, slot: &Slot<'d>) -> Vec<TypeId> {
        let (dictionary, wish) = (self.dictionary, self.wish_for(slot));
        let members = dictionary.leaves(select).iter().filter_map(|leaf| leaf.defined());
        members
            .filter(|&member| wish.required.iter().all(|&ty| dictionary.belongs_to(member, ty)))
            .filter(|&member| !wish.forbidden.is_some_and(|ty| dictionary.belongs_to(member, ty)))
            .collect()
    }

    /// A simple value is preferred, since it needs no instance.
    fn value_of_select(&mut self, select: TypeId, slot: &Slot<'d>) -> Option<Value> {
        let dictionary = self.dictionary;
        let mut members = self.random.shuffled(self.members_for(select, slot));
        if !self.is_bold {
            members.sort_by_key(|&member| {
                matches!(dictionary.base(member), TypeBody::Underlying(Type::Aggregate(_)))
            });
        }
        if (members.is_empty() || self.is_bold && self.random.one_in(3))
            && let Some(id) = self.instance_for(slot)
        {
            return Some(Value::Instance(id));
        }
        let inner = Slot { types: Vec::new(), ..slot.clone() };
        members.into_iter().find_map(|member| self.value_of_defined_type(member, &inner))
    }

    /// The name of the attribute and a serial number, cut to the width or with zeros in front, as in a code.
    fn text(&mut self, width: Option<&'d Width>, slot: &Slot<'d>) -> String {
        let attribute = &self.dictionary[slot.attribute];
        let serial = self.draft.serials.entry(attribute.origin).or_insert(self.draft.first_serial);
        *serial += 1;
        let (name, count, serial) = (&attribute.name, *serial, serial.to_string());
        let usual = format!("{name} {serial}");
        let most = width.and_then(|width| {
            self.width(width, slot).filter(|&most| width.fixed || most < usual.len())
        });
        let Some(length) = most.map(|most| most.min(self.fuel.get())) else { return usual };
        let digits = if serial.len() <= length { serial } else { in_letters(count, length) };
        let name: String = name.chars().take(length - digits.len()).collect();
        format!("{}{name}{digits}", "0".repeat(length - digits.len() - name.len()))
    }

    /// The most characters or bits that a value may have.
    fn width(&self, width: &'d Width, slot: &Slot<'d>) -> Option<usize> {
        self.bound(&width.value, slot.owner)?.try_into().ok()
    }

    fn bound(&self, bound: &'d Bound, owner: InstanceId) -> Option<i64> {
        match bound {
            Bound::Computed(value) => {
                number(&self.evaluate(value, &Frame::of_instance(owner))).map(|value| value as i64)
            }
            _ => bound.known(),
        }
    }

    /// The least and the greatest size that all the types allow.
    pub(super) fn sizes(
        &self,
        aggregates: &[&'d AggregateType],
        owner: InstanceId,
    ) -> (usize, usize) {
        let (mut least, mut most) = (0, i64::MAX);
        for aggregate in aggregates {
            let (low, high) =
                match (self.bound(&aggregate.low, owner), self.bound(&aggregate.high, owner)) {
                    (Some(low), Some(high)) if aggregate.kind == AggregateKind::Array => {
                        let size = high.saturating_sub(low).saturating_add(1);
                        (size, size)
                    }
                    (low, high) => (low.unwrap_or(0), high.unwrap_or(i64::MAX)),
                };
            (least, most) = (least.max(low), most.min(high));
        }
        (least as usize, most.max(0) as usize)
    }

    /// The items, and as many more as make `least`.
    pub(super) fn padded(
        &mut self,
        items: Vec<Value>,
        least: usize,
        aggregates: &[&'d AggregateType],
        slot: &Slot<'d>,
    ) -> Option<Vec<Value>> {
        let mut element = slot.of_elements(aggregates, &items);
        let mut items = items;
        let is_unique = aggregates.iter().any(|aggregate| is_unique(aggregate));
        while items.len() < least {
            let item = self.new_value(&element).or(element.is_optional.then_some(Value::Unset))?;
            self.spend(1 + element.avoided.len() / COMPARISONS_PER_FUEL)?;
            // A short list reads better with different items too.
            if is_unique || items.len() < SHORT_LIST {
                element.avoided.push(item.clone());
            }
            items.push(item);
        }
        Some(items)
    }
}

/// A number in base 62, for strings that are too narrow for its digits.
fn in_letters(mut number: usize, length: usize) -> String {
    let symbols: Vec<_> = ('0'..='9').chain('A'..='Z').chain('a'..='z').collect();
    let mut text = String::new();
    for _ in 0..length {
        text.insert(0, symbols[number % symbols.len()]);
        number /= symbols.len();
    }
    text
}

pub(super) fn is_unique(aggregate: &AggregateType) -> bool {
    aggregate.unique || aggregate.kind == AggregateKind::Set
}
