//! The instances made so far, and what is asked of them besides being valid.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use expressc_runtime::dictionary::{Access, AttributeId, AttributeKind, Class, EntityId};
use expressc_runtime::{FindingKind, InstanceId, Store, Value};
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use crate::catalog::Rule;
use crate::completion::Given;
use crate::values::{is_empty, map_references, references};

/// Something that a request asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Demand {
    /// A rule has this verdict. All but a global rule have an instance to work on.
    Verdict(Rule, bool, Option<InstanceId>),
    /// An optional or derived attribute has a value, or an aggregate an element.
    Filled(InstanceId, AttributeId),
}

/// What keeps a draft from being the answer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fault {
    /// `rule` is the name of a rule or of an attribute, or empty.
    Finding {
        kind: FindingKind,
        rule: String,
        instance: Option<InstanceId>,
    },
    Unmet(Demand),
}

impl Fault {
    pub(crate) fn instance(&self) -> Option<InstanceId> {
        match *self {
            Self::Finding { instance, .. } | Self::Unmet(Demand::Verdict(_, _, instance)) => {
                instance
            }
            Self::Unmet(Demand::Filled(instance, _)) => Some(instance),
        }
    }

    /// Whether validation finds it even without rules, when no derived value is checked either.
    pub(crate) fn is_of_structure(&self, draft: &Draft) -> bool {
        match self {
            Self::Unmet(_)
            | Self::Finding { kind: FindingKind::Where | FindingKind::Global, .. } => false,
            Self::Finding { kind: FindingKind::Structure, rule, instance: Some(id) } => {
                let dictionary = draft.store.dictionary();
                let attribute = draft.attribute_named(*id, rule);
                !attribute
                    .is_some_and(|it| matches!(dictionary[it].kind, AttributeKind::Derived(_)))
            }
            Self::Finding { .. } => true,
        }
    }
}

/// An instance that was added for a rule, and that nothing need refer to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Extra {
    pub(crate) id: InstanceId,
    /// If it was added as a user of this instance, it stays for as long as it refers to that.
    pub(crate) target: Option<InstanceId>,
}

#[derive(Clone)]
pub(crate) struct Draft {
    pub(crate) store: Store,
    /// The instances that were asked for, each with the entity that it must keep.
    pub(crate) roots: Vec<(InstanceId, EntityId)>,
    /// Whether a root may be given a subtype of that entity.
    pub(crate) allows_subtypes: bool,
    pub(crate) given: Arc<Given>,
    pub(crate) extras: Vec<Extra>,
    pub(crate) demands: Vec<Demand>,
    /// How many strings each attribute has been given, to tell them apart.
    pub(crate) serials: FxHashMap<AttributeId, usize>,
    /// Where they start, which depends on the seed.
    pub(crate) first_serial: usize,
    /// A hash of the edits so far. It tells whether a move did anything, and whether two did the same.
    pub(crate) history: u64,
}

impl Draft {
    pub(crate) fn new(store: Store, first_serial: usize) -> Self {
        Self {
            store,
            roots: Vec::new(),
            allows_subtypes: true,
            given: Arc::default(),
            extras: Vec::new(),
            demands: Vec::new(),
            serials: FxHashMap::default(),
            first_serial,
            history: 0,
        }
    }

    pub(crate) fn instances(&self) -> Vec<InstanceId> {
        self.store.instances().collect()
    }

    pub(crate) fn class(&self, id: InstanceId) -> Option<Arc<Class>> {
        self.store.class_of(id).ok()
    }

    /// How far its instances are from plain ones, which have one last subtype each.
    pub(crate) fn extra_leaves(&self) -> usize {
        self.store
            .instances()
            .filter_map(|id| self.class(id))
            .map(|class| class.leaves.len().saturating_sub(1))
            .sum()
    }

    /// The last subtypes of the instances through which a root refers to another instance of just its entity.
    pub(crate) fn entities_leading_back_to_a_root(&self) -> Vec<EntityId> {
        let leaves = |id| self.class(id).map(|class| class.leaves.clone()).unwrap_or_default();
        let is_like_root = |id| self.roots.iter().any(|(_, entity)| leaves(id).contains(entity));
        let above = self.with_all_users(
            self.store.instances().filter(|&id| !self.is_root(id) && is_like_root(id)).collect(),
        );
        let leads_back = self.roots.iter().any(|(root, _)| above.contains(root));
        self.store
            .instances()
            .filter(|&id| leads_back && above.contains(&id) && !is_like_root(id))
            .flat_map(leaves)
            .collect()
    }

    pub(crate) fn is_root(&self, id: InstanceId) -> bool {
        self.roots.iter().any(|&(root, _)| root == id)
    }

    /// `?` if the instance lacks the attribute, or it cannot be computed.
    pub(crate) fn get(&self, id: InstanceId, attribute: AttributeId) -> Value {
        self.store.attribute(id, attribute).unwrap_or(Value::Unset)
    }

    /// The declaration that a finding calls `Entity.attribute`.
    pub(crate) fn attribute_named(&self, id: InstanceId, name: &str) -> Option<AttributeId> {
        let class = self.class(id)?;
        let dictionary = self.store.dictionary();
        let mut attributes =
            class.entities.iter().flat_map(|&entity| &dictionary[entity].attributes);
        attributes.find(|&&attribute| dictionary.attribute_name(attribute) == name).copied()
    }

    /// The attributes that can be set, each by its first declaration, with their values.
    pub(crate) fn stored_values(&self, id: InstanceId) -> Vec<(AttributeId, Value)> {
        let Some(class) = self.class(id) else { return Vec::new() };
        let stored =
            class.explicit().iter().filter(|member| matches!(member.access, Access::Stored { .. }));
        stored.map(|member| (member.origin, self.get(id, member.origin))).collect()
    }

    /// The instances that one refers to.
    pub(crate) fn targets(&self, id: InstanceId) -> Vec<InstanceId> {
        self.store.values(id).unwrap_or_default().iter().flat_map(references).collect()
    }

    /// Each instance that refers to one, with the attribute through which it does.
    pub(crate) fn uses(&self, target: InstanceId) -> Vec<(InstanceId, AttributeId)> {
        let mut uses = Vec::new();
        for user in self.store.users(target) {
            let values = self.stored_values(user).into_iter();
            uses.extend(
                values
                    .filter(|(_, value)| references(value).contains(&target))
                    .map(|(attribute, _)| (user, attribute)),
            );
        }
        uses
    }

    /// Some instances, and all from which references lead to one of them.
    pub(crate) fn with_all_users(&self, instances: Vec<InstanceId>) -> FxHashSet<InstanceId> {
        let (mut found, mut pending) = (FxHashSet::default(), instances);
        while let Some(id) = pending.pop() {
            if found.insert(id) {
                pending.extend(self.store.users(id));
            }
        }
        found
    }

    /// Adds an instance whose attributes are all unset.
    pub(crate) fn add(&mut self, class: &Class) -> Option<InstanceId> {
        self.record(&class.leaves);
        self.store.create_instance(&class.leaves, Vec::new()).ok()
    }

    /// False if the value is of the wrong type, or would replace a given one.
    pub(crate) fn set(&mut self, id: InstanceId, attribute: AttributeId, value: &Value) -> bool {
        let is_set = !self.given.values.contains(&(id, attribute))
            && self.store.set_attribute(id, attribute, value).is_ok();
        if is_set {
            self.record((id, attribute, value.digest()));
        }
        is_set
    }

    /// Gives an instance another class, and unsets its attributes.
    pub(crate) fn reset(&mut self, id: InstanceId, class: &Class) -> bool {
        if self.given.instances.contains(&id) {
            return false;
        }
        self.record((id, &class.leaves));
        self.store.reset_instance(id, class).is_ok()
    }

    /// Lets an instance go once nothing refers to it. False if that was so before.
    pub(crate) fn release(&mut self, id: InstanceId) -> bool {
        let Some(position) = self.extras.iter().position(|extra| extra.id == id) else {
            return false;
        };
        self.extras.remove(position);
        self.record(id);
        true
    }

    /// Makes what refers to `old` refer to `new`, or to nothing. False if some type forbids it.
    pub(crate) fn redirect(&mut self, old: InstanceId, new: Option<InstanceId>) -> bool {
        self.release(old);
        for extra in self.extras.iter_mut().filter(|extra| extra.target == Some(old)) {
            extra.target = new.or(extra.target);
        }
        self.uses(old).into_iter().all(|(user, attribute)| {
            let value = map_references(&self.get(user, attribute), &|id| {
                if id == old { new } else { Some(id) }
            });
            let value = value.unwrap_or(Value::Unset);
            // An extra that is left with nothing to refer to has lost its purpose.
            if is_empty(&value) {
                self.release(user);
            }
            self.set(user, attribute, &value)
        })
    }

    /// The instances that are needed: the roots and what they refer to, then the extras and what they do.
    pub(crate) fn needed(&self) -> Vec<InstanceId> {
        let mut order: Vec<_> = self.roots.iter().map(|&(root, _)| root).collect();
        let mut seen: FxHashSet<_> = order.iter().copied().collect();
        for next in 0.. {
            if next == order.len() {
                let extra = self.extras.iter().find(|&&Extra { id: extra, target }| {
                    !seen.contains(&extra)
                        && target.is_none_or(|target| {
                            seen.contains(&target) && self.targets(extra).contains(&target)
                        })
                });
                let Some(extra) = extra.map(|it| it.id) else { break };
                seen.insert(extra);
                order.push(extra);
            }
            let targets = self.targets(order[next]);
            order.extend(targets.into_iter().filter(|&target| seen.insert(target)));
        }
        order
    }

    /// Removes the instances that are not [needed](Self::needed).
    pub(crate) fn sweep(&mut self) {
        let needed: FxHashSet<_> = self.needed().into_iter().collect();
        let unneeded: Vec<_> = self.store.instances().filter(|id| !needed.contains(id)).collect();
        // They may refer to each other, and the store keeps what is referred to.
        for &id in &unneeded {
            _ = self.class(id).map(|class| self.store.reset_instance(id, &class));
        }
        unneeded.into_iter().for_each(|id| _ = self.store.remove(id));
        self.extras.retain(|extra| needed.contains(&extra.id));
    }

    fn record(&mut self, edit: impl Hash) {
        let mut hasher = FxHasher::default();
        (self.history, edit).hash(&mut hasher);
        self.history = hasher.finish();
    }
}
