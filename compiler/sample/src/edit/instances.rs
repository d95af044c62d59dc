//! Makes instances, and values of the right types for their attributes. Rules play no part here.

use expressc_runtime::dictionary::{
    AggregateKind, AggregateType, AttributeId, AttributeKind, Bound, Class, EntityId, NamedType,
    Type, TypeBody, TypeId, Width,
};
use expressc_runtime::{InstanceId, Value};

use super::classes::Wish;
use super::terms::Frame;
use super::{Editor, FUEL_FOR_INSTANCE};
use crate::values::{holds, logical, number};

/// How deep instances and aggregates nest in one move. A later move goes on from there.
const DEEPEST: usize = 64;
/// From this depth on, any instance that fits is taken rather than a new one.
const DEEP: usize = 10;
/// How seldom a new instance is made although one that fits is there.
const NEW_INSTANCE_ONE_IN: usize = 3;
/// How often a value is made again because it is one of those to avoid.
const ATTEMPTS: usize = 8;

/// Where a value is to go: an attribute, or an element of one.
#[derive(Clone)]
pub(super) struct Slot<'d> {
    pub(super) owner: InstanceId,
    pub(super) attribute: AttributeId,
    /// The value must have them all. The first is the narrowest.
    pub(super) types: Vec<&'d Type>,
    pub(super) is_optional: bool,
    /// What a rule wants besides.
    pub(super) wish: Wish,
    pub(super) avoided: Vec<Value>,
    depth: usize,
}

impl<'d> Slot<'d> {
    pub(super) fn of_elements(&self, aggregates: &[&'d AggregateType], siblings: &[Value]) -> Self {
        Self {
            types: aggregates.iter().map(|aggregate| &aggregate.element).collect(),
            is_optional: aggregates.iter().all(|aggregate| aggregate.optional),
            wish: Wish::default(),
            avoided: siblings.to_vec(),
            depth: self.depth + 1,
            ..*self
        }
    }
}

impl<'d> Editor<'_, 'd> {
    /// An instance that was asked for. It has no subtype that it can do without.
    pub(crate) fn add_root(&mut self, entity: EntityId) -> Option<InstanceId> {
        let class = self.catalog.complete(&[entity])?;
        let id = self.create(&class)?;
        self.draft.roots.push((id, entity));
        Some(id)
    }

    pub(super) fn create(&mut self, class: &Class) -> Option<InstanceId> {
        self.spend(FUEL_FOR_INSTANCE)?;
        let id = self.draft.add(class)?;
        self.fill(id);
        Some(id)
    }

    /// Gives a value to each mandatory attribute that has none.
    pub(super) fn fill(&mut self, id: InstanceId) {
        self.building.push(id);
        for (attribute, value) in self.draft.stored_values(id) {
            if value == Value::Unset
                && self.slot(id, attribute).is_some_and(|slot| !slot.is_optional)
            {
                self.renew(id, attribute);
            }
        }
        self.building.pop();
    }

    pub(super) fn renew(&mut self, id: InstanceId, attribute: AttributeId) -> bool {
        let value = self.slot(id, attribute).and_then(|slot| self.new_value(&slot));
        value.is_some_and(|value| self.draft.set(id, attribute, &value))
    }

    pub(super) fn declared_types(&self, id: InstanceId, attribute: AttributeId) -> Vec<&'d Type> {
        self.slot(id, attribute).map(|slot| slot.types).unwrap_or_default()
    }

    pub(super) fn slot(&self, owner: InstanceId, attribute: AttributeId) -> Option<Slot<'d>> {
        let (class, dictionary) = (self.draft.class(owner)?, self.dictionary);
        let declarations = &class.member(attribute)?.declarations;
        let mut types: Vec<_> = declarations.iter().rev().map(|&id| &dictionary[id].ty).collect();
        types.sort_by_key(|ty| matches!(ty, Type::Defined(id) if dictionary.is_select(*id)));
        let is_optional = declarations
            .iter()
            .all(|&id| matches!(dictionary[id].kind, AttributeKind::Explicit(true)));
        let attribute = *declarations.last()?;
        Some(Slot {
            owner,
            attribute,
            types,
            is_optional,
            wish: Wish::default(),
            avoided: Vec::new(),
            depth: 0,
        })
    }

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
        self.spend(1).filter(|()| slot.depth < DEEPEST)?;
        Some(match ty {
            Type::Integer => Value::Integer(self.small_number(slot)),
            Type::Real | Type::Number | Type::Generic => {
                Value::Real(self.small_number(slot) as f64)
            }
            Type::Boolean | Type::Logical => logical(self.random.one_in(2)),
            Type::String(width) => Value::String(self.text(width.as_deref(), slot)),
            Type::Binary(width) => {
                let bits = self
                    .width(width.as_deref(), slot)
                    .map_or(8, |(most, is_fixed)| if is_fixed { most } else { most.min(8) });
                self.spend(bits)?;
                Value::Binary((0..bits).map(|_| self.random.one_in(2)).collect())
            }
            Type::Entity(_) | Type::GenericEntity => Value::Instance(self.instance_for(slot)?),
            Type::Defined(id) => self.value_of_defined_type(*id, slot)?,
            Type::Aggregate(own) => {
                let others = slot.types.iter().filter_map(|ty| self.dictionary.aggregate_type(ty));
                Value::List(self.padded(
                    Vec::new(),
                    &[&**own].into_iter().chain(others).collect::<Vec<_>>(),
                    slot,
                )?)
            }
        })
    }

    fn small_number(&mut self, slot: &Slot<'d>) -> i64 {
        1 + self.random.below(9 + 4 * slot.avoided.len()) as i64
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

    /// The name of the attribute and a serial number, cut or padded to the width.
    fn text(&mut self, width: Option<&'d Width>, slot: &Slot<'d>) -> String {
        let attribute = &self.dictionary[slot.attribute];
        let serial = self.draft.serials.entry(attribute.origin).or_insert(self.draft.first_serial);
        *serial += 1;
        let (name, serial) = (&attribute.name, serial.to_string());
        let usual = format!("{name} {serial}");
        let length = match self.width(width, slot) {
            Some((most, is_fixed)) if is_fixed || most < usual.len() => most.min(self.fuel),
            _ => return usual,
        };
        let digits = &serial[serial.len().saturating_sub(length)..];
        let name: String = name.chars().take(length - digits.len()).collect();
        name.chars()
            .chain(std::iter::repeat('0'))
            .take(length - digits.len())
            .chain(digits.chars())
            .collect()
    }

    /// With whether it is FIXED.
    fn width(&self, width: Option<&'d Width>, slot: &Slot<'d>) -> Option<(usize, bool)> {
        Some((self.bound(&width?.value, slot.owner)?.try_into().ok()?, width?.fixed))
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

    /// The items, and as many more as the bounds ask for.
    pub(super) fn padded(
        &mut self,
        items: Vec<Value>,
        aggregates: &[&'d AggregateType],
        slot: &Slot<'d>,
    ) -> Option<Vec<Value>> {
        let (mut element, (least, _)) =
            (slot.of_elements(aggregates, &items), self.sizes(aggregates, slot.owner));
        let (mut items, is_unique) =
            (items, aggregates.iter().any(|aggregate| is_unique(aggregate)));
        while items.len() < least {
            let item = self.new_value(&element).or(element.is_optional.then_some(Value::Unset))?;
            self.spend(1 + element.avoided.len() / DEEPEST)?;
            // A short list reads better with different items too.
            if is_unique || items.len() < DEEP {
                element.avoided.push(item.clone());
            }
            items.push(item);
        }
        Some(items)
    }

    pub(super) fn wish_for(&self, slot: &Slot<'d>) -> Wish {
        let mut wish = slot.wish.clone();
        wish.required.extend(slot.types.iter().filter_map(|ty| self.catalog.instance_type(ty)));
        wish
    }

    /// An instance that is there already, unless that makes a cycle or gives the owner the same
    /// one twice. Rules often forbid both. Those that allow it are found when the result is made smaller.
    fn instance_for(&mut self, slot: &Slot<'d>) -> Option<InstanceId> {
        let (wish, mut fitting) = (self.wish_for(slot), self.draft.instances());
        fitting.retain(|&id| {
            self.draft.class(id).is_some_and(|class| wish.allows(&class))
                && !holds(&slot.avoided, &Value::Instance(id))
        });
        if !fitting.is_empty() && !self.random.one_in(NEW_INSTANCE_ONE_IN) {
            let above = self.draft.with_all_users([&self.building[..], &[slot.owner]].concat());
            let siblings = self.draft.targets(slot.owner);
            let unrelated: Vec<_> =
                fitting.iter().filter(|id| !above.contains(id) && !siblings.contains(id)).collect();
            if let Some(&&id) = self.random.pick(&unrelated) {
                return Some(id);
            }
        }
        let class = self.choose_class(&wish, &|_| true)?;
        let is_recursive = self
            .building
            .iter()
            .filter_map(|&id| self.draft.class(id))
            .any(|outer| outer.leaves == class.leaves);
        match self.random.pick(&fitting) {
            Some(&id) if is_recursive || self.building.len() >= DEEP => Some(id),
            _ if self.building.len() < DEEPEST => self.create(&class),
            _ => None,
        }
    }
}

pub(super) fn is_unique(aggregate: &AggregateType) -> bool {
    aggregate.unique || aggregate.kind == AggregateKind::Set
}
