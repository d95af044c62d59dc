//! What all instances of one combination of entities have in common.

use std::sync::{Arc, OnceLock, PoisonError};

use super::{AttributeId, AttributeKind, Dictionary, EntityId, NamedType, Step, TypeSet};
use crate::hash::{Map, hash_ignoring_case};

/// A set of entities with all their supertypes.
#[derive(Debug, Default)]
pub struct Class {
    /// Supertypes before their subtypes; for a single leaf, Part 21 order.
    pub entities: Vec<EntityId>,
    /// The entities that are no supertype of another.
    pub leaves: Vec<EntityId>,
    pub(crate) types: TypeSet,
    /// The attributes first declared as explicit, in order, and then the others.
    pub members: Vec<Member>,
    /// How many members are first declared as explicit. The index of such a member is its slot.
    pub(crate) slots: usize,
    /// An error in the schema has left the members in doubt, so no value belongs to any of them.
    pub(crate) has_unknown_slots: bool,
    /// The index of each member, by its first declaration.
    by_origin: Map<AttributeId, u32>,
    /// The declaration that each name stands for, by the hash of the name.
    by_name: OnceLock<Map<u64, AttributeId>>,
}

/// One attribute of a class, under all its redeclarations.
#[derive(Debug)]
pub struct Member {
    pub origin: AttributeId,
    /// The declarations that no other overrides. The value must satisfy them all.
    pub declarations: Vec<AttributeId>,
    pub access: Access,
}

/// How an attribute gets its value, with the declaration that says so.
#[derive(Clone, Copy, Debug)]
pub enum Access {
    Stored { slot: usize, declaration: AttributeId },
    Computed(AttributeId),
}

impl Member {
    /// `attributes` are all the declarations of the class, and `slot` is the index of this member.
    fn new(
        dictionary: &Dictionary,
        attributes: &[AttributeId],
        origin: AttributeId,
        slot: usize,
    ) -> Self {
        let all: Vec<_> =
            attributes.iter().copied().filter(|&id| dictionary[id].origin == origin).collect();
        let mut declarations = all.clone();
        declarations.retain(|&id| !all.iter().any(|&other| overrides(dictionary, other, id)));
        let access = match all.iter().rfind(|&&id| !is_explicit(dictionary, id)) {
            Some(&computed) => Access::Computed(computed),
            None => Access::Stored { slot, declaration: *declarations.last().unwrap_or(&origin) },
        };
        Self { origin, declarations, access }
    }

    /// The name that its last redeclaration gives it.
    pub fn name<'d>(&self, dictionary: &'d Dictionary) -> &'d str {
        &dictionary[*self.declarations.last().unwrap_or(&self.origin)].name
    }
}

fn is_explicit(dictionary: &Dictionary, attribute: AttributeId) -> bool {
    matches!(dictionary[attribute].kind, AttributeKind::Explicit(_))
}

/// Whether `later` is declared in a subtype of the entity that declares `earlier`.
fn overrides(dictionary: &Dictionary, later: AttributeId, earlier: AttributeId) -> bool {
    let (subtype, supertype) = (dictionary[later].owner, dictionary[earlier].owner);
    subtype != supertype && dictionary[subtype].lineage.contains(&supertype)
}

impl Class {
    fn new(dictionary: &Dictionary, leaves: Vec<EntityId>) -> Self {
        let mut entities = Vec::new();
        for &entity in leaves.iter().flat_map(|&leaf| &dictionary[leaf].lineage) {
            if !entities.contains(&entity) {
                entities.push(entity);
            }
        }
        let attributes: Vec<_> =
            entities.iter().flat_map(|&entity| &dictionary[entity].attributes).copied().collect();
        let origins = attributes.iter().copied().filter(|&id| dictionary[id].origin == id);
        let (explicit, others): (Vec<_>, Vec<_>) =
            origins.partition(|&id| is_explicit(dictionary, id));

        let members = explicit.iter().chain(&others).enumerate();
        let members =
            members.map(|(index, &origin)| Member::new(dictionary, &attributes, origin, index));
        Self {
            members: members.collect(),
            slots: explicit.len(),
            has_unknown_slots: leaves.iter().any(|&leaf| dictionary.has_unknown_slots(leaf)),
            by_origin: explicit.iter().chain(&others).copied().zip(0..).collect(),
            by_name: OnceLock::new(),
            types: dictionary.with_selects(entities.iter().copied().map(NamedType::Entity)),
            entities,
            leaves,
        }
    }

    #[inline]
    pub fn is(&self, entity: EntityId) -> bool {
        self.types.contains(NamedType::Entity(entity))
    }

    /// Whether it has this entity, or this select admits it.
    pub fn belongs_to(&self, ty: NamedType) -> bool {
        self.types.contains(ty)
    }

    #[inline]
    pub fn member(&self, origin: AttributeId) -> Option<&Member> {
        self.by_origin.get(&origin).map(|&index| &self.members[index as usize])
    }

    /// The member that the last of the entities to have one calls `name`, in any letter case.
    pub fn member_named(&self, dictionary: &Dictionary, name: &str) -> Option<&Member> {
        let by_name = self.by_name.get_or_init(|| {
            let attributes =
                self.entities.iter().flat_map(|&entity| &dictionary[entity].attributes);
            attributes.map(|&id| (hash_ignoring_case(&dictionary[id].name), id)).collect()
        });
        let found = &dictionary[*by_name.get(&hash_ignoring_case(name))?];
        self.member(match found.name.eq_ignore_ascii_case(name) {
            true => found.origin,
            false => dictionary.attribute_named(&self.entities, name)?,
        })
    }

    /// The member that a step names. If the class lacks those that the checker found, one of the same name is meant.
    pub fn member_for(&self, dictionary: &Dictionary, step: &Step) -> Option<&Member> {
        let mut found = step.origins().iter().filter_map(|&origin| self.member(origin));
        found.next().or_else(|| self.member_named(dictionary, step.attribute_name(dictionary)?))
    }

    /// Whether it has an attribute, and does not compute it.
    pub fn is_stored(&self, origin: AttributeId) -> bool {
        self.member(origin).is_some_and(|member| matches!(member.access, Access::Stored { .. }))
    }

    pub(crate) fn slot(&self, origin: AttributeId) -> Option<usize> {
        self.by_origin.get(&origin).map(|&index| index as usize).filter(|&slot| slot < self.slots)
    }

    /// The members that have a slot.
    pub fn explicit(&self) -> &[Member] {
        &self.members[..self.slots]
    }

    /// `a`, or `a & b` for a complex instance.
    pub fn name(&self, dictionary: &Dictionary) -> String {
        let names: Vec<_> =
            self.leaves.iter().map(|&leaf| &*dictionary[leaf].names.declared).collect();
        names.join(" & ")
    }
}

impl Dictionary {
    /// The class of one entity and its supertypes.
    pub(crate) fn simple_class(&self, entity: EntityId) -> &Arc<Class> {
        self.simple_classes[entity.index()].get_or_init(|| Arc::new(Class::new(self, vec![entity])))
    }

    /// The class of some entities and their supertypes.
    #[doc(hidden)]
    pub fn class(&self, entities: &[EntityId]) -> Arc<Class> {
        let mut distinct = entities.to_vec();
        distinct.sort_unstable();
        distinct.dedup();
        let is_leaf =
            |a: &EntityId| !distinct.iter().any(|b| a != b && self[*b].lineage.contains(a));
        let leaves: Vec<_> = distinct.iter().copied().filter(is_leaf).collect();
        if let [leaf] = leaves[..] {
            return Arc::clone(self.simple_class(leaf));
        }
        let mut classes = self.complex_classes.lock().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(
            classes
                .entry(leaves)
                .or_insert_with_key(|leaves| Arc::new(Class::new(self, leaves.clone()))),
        )
    }

    /// The explicit attributes that an entity adds: its part of a complex instance.
    pub(crate) fn own_slots(&self, entity: EntityId) -> impl Iterator<Item = AttributeId> {
        self[entity]
            .attributes
            .iter()
            .copied()
            .filter(|&id| self[id].origin == id && is_explicit(self, id))
    }

    /// The declaration in force of each attribute of an entity, the explicit ones in Part 21 order.
    #[doc(hidden)]
    pub fn attributes_in_force(&self, entity: EntityId) -> impl Iterator<Item = AttributeId> {
        self.simple_class(entity).members.iter().map(|member| match member.access {
            Access::Stored { declaration, .. } | Access::Computed(declaration) => declaration,
        })
    }
}
