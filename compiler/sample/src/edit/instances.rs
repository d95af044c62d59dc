//! Makes instances and fills their mandatory attributes. Rules play no part here.

use expressc_runtime::dictionary::{AggregateType, AttributeId, Class, EntityId, Type};
use expressc_runtime::{InstanceId, Value};
use rustc_hash::FxHashMap;

use super::classes::Wish;
use super::{Editor, FUEL, FUEL_FOR_INSTANCE};
use crate::values::{holds, references};

/// How deep new instances nest in one move. A later move goes on from there.
const DEEPEST: usize = 64;
/// From this depth on, any instance that fits is taken rather than a new one.
const DEEP: usize = 10;
/// How rarely a new instance is made although one that fits is there.
const NEW_INSTANCE_ONE_IN: usize = 3;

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
    /// How many aggregates are around it.
    pub(super) depth: usize,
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
                let default = self.draft.given.defaults.get(&attribute).cloned();
                _ = default.is_some_and(|value| self.draft.set(id, attribute, &value))
                    || self.renew(id, attribute);
                self.arbitrary.insert((id, attribute));
            }
        }
        self.building.pop();
    }

    /// Fills the mandatory attributes of many instances. Instances of one class share what is made for them.
    pub(crate) fn fill_all(&mut self, instances: &[InstanceId]) {
        let mut shared = FxHashMap::default();
        for &id in instances {
            let (Some(class), mut unset) = (self.draft.class(id), self.draft.stored_values(id))
            else {
                continue;
            };
            unset.retain(|(_, value)| *value == Value::Unset);
            for (attribute, _) in &unset {
                _ = shared
                    .get(&(class.leaves.clone(), *attribute))
                    .map(|value| self.draft.set(id, *attribute, value));
            }
            self.fuel.set(FUEL);
            self.fill(id);
            let values = unset.into_iter().map(|(attribute, _)| {
                ((class.leaves.clone(), attribute), self.draft.get(id, attribute))
            });
            shared.extend(values.filter(|(_, value)| !references(value).is_empty()));
        }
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
        let is_optional = declarations.iter().all(|&id| dictionary[id].kind.is_optional());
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

    pub(super) fn wish_for(&self, slot: &Slot<'d>) -> Wish {
        let mut wish = slot.wish.clone();
        wish.required.extend(slot.types.iter().filter_map(|ty| self.catalog.instance_type(ty)));
        wish
    }

    /// An instance that is there already, unless that makes a cycle or gives the owner the same
    /// one twice. Rules often forbid both. Those that allow it are found when the result is made smaller.
    pub(super) fn instance_for(&mut self, slot: &Slot<'d>) -> Option<InstanceId> {
        let (wish, mut fitting) = (self.wish_for(slot), self.draft.instances());
        fitting.retain(|&id| {
            // A reference to a given instance would say something that nobody has said.
            !self.draft.given.instances.contains(&id)
                && self.draft.class(id).is_some_and(|class| wish.allows(&class))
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
