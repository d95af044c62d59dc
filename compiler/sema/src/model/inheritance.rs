//! Supertypes, and the attributes that come with them (clause 9.2.3).

use std::ops::Deref;
use std::sync::Arc;

use expressc_syntax::Name;
use rustc_hash::FxHashMap;

use super::{AttributeId, AttributeKind, EntityId, Model};

/// A guess, to choose the shorter search: all attributes of one name, or all those of a lineage.
const ATTRIBUTES_PER_ENTITY: usize = 4;

/// An entity's supertypes in Part 21 order and then itself, as a slice.
///
/// It starts with the lineage of the first supertype, so the entities of a chain share one list.
#[derive(Clone, Debug, Default)]
pub struct Lineage {
    pub(crate) shared: Arc<[EntityId]>,
    pub(crate) length: usize,
}

impl Deref for Lineage {
    type Target = [EntityId];

    fn deref(&self) -> &[EntityId] {
        &self.shared[..self.length]
    }
}

impl<'a> IntoIterator for &'a Lineage {
    type Item = &'a EntityId;
    type IntoIter = std::slice::Iter<'a, EntityId>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl Model {
    /// Whether `entity` is `supertype` or lies below it.
    pub fn is_subtype(&self, entity: EntityId, supertype: EntityId) -> bool {
        let lineage = &self[entity].lineage;
        let above = self[supertype].lineage.length;
        // Along first supertypes, the place is known.
        lineage.get(above.wrapping_sub(1)) == Some(&supertype)
            || above < lineage.len() && lineage.contains(&supertype)
    }

    /// Whether one instance could be of both entities, as far as subtype links tell.
    pub fn are_related(&self, a: EntityId, b: EntityId) -> bool {
        self[a].family == self[b].family || self[a].incomplete || self[b].incomplete
    }

    /// The attributes that `entity` knows as `name`, each in its latest declaration under that name.
    /// More than one means that the name needs a group qualifier.
    pub fn find_attributes(&self, entity: EntityId, name: Name) -> Vec<AttributeId> {
        let lineage = &self[entity].lineage;
        let named = self.attributes_named.get(&name).map_or(&[][..], Vec::as_slice);
        let mut found: Vec<AttributeId> = Vec::new();
        if named.len() <= ATTRIBUTES_PER_ENTITY * lineage.len() {
            let inherited = named.iter().filter(|&&it| self.is_subtype(entity, self[it].owner));
            inherited.copied().for_each(|attribute| self.keep_latest(&mut found, attribute));
        } else {
            self.declared_attributes(entity)
                .filter(|&attribute| self[attribute].name.name == name)
                .for_each(|attribute| self.keep_latest(&mut found, attribute));
        }
        found
    }

    /// Adds `attribute` to `found`, which holds only the latest declaration of each attribute.
    fn keep_latest(&self, found: &mut Vec<AttributeId>, attribute: AttributeId) {
        match found.iter_mut().find(|known| self[**known].origin == self[attribute].origin) {
            Some(known) if self.is_subtype(self[attribute].owner, self[*known].owner) => {
                *known = attribute
            }
            Some(_) => {}
            None => found.push(attribute),
        }
    }

    /// Every declaration and redeclaration of an attribute in the lineage of `entity`, in order.
    pub fn declared_attributes(&self, entity: EntityId) -> impl Iterator<Item = AttributeId> {
        self[entity].lineage.iter().flat_map(|&ancestor| self[ancestor].attributes.iter().copied())
    }

    /// The latest declaration of each attribute of `entity`, in the order of their first declarations.
    /// Of two redeclarations on different paths the later one counts, unless only the earlier derives it.
    pub fn effective_attributes(&self, entity: EntityId) -> Vec<AttributeId> {
        let mut attributes = Vec::new();
        let mut places = FxHashMap::default();
        for attribute in self.declared_attributes(entity) {
            let place = *places.entry(self[attribute].origin).or_insert(attributes.len());
            match attributes.get_mut(place) {
                None => attributes.push(attribute),
                Some(known)
                    if self[*known].kind == AttributeKind::Derived
                        && self[attribute].kind != AttributeKind::Derived => {}
                Some(known) => *known = attribute,
            }
        }
        attributes
    }

    /// The values of a Part 21 instance of `entity`, in order, each in its latest declaration.
    /// One that has become derived is written `*`.
    pub fn slots(&self, entity: EntityId) -> Vec<AttributeId> {
        let mut attributes = self.effective_attributes(entity);
        attributes.retain(|&attribute| self.is_explicit(self[attribute].origin));
        attributes
    }

    /// The explicit attributes that `entity` itself adds: the arguments of its constructor.
    pub fn own_slots(&self, entity: EntityId) -> impl Iterator<Item = AttributeId> {
        let is_new = |attribute| self.attribute_name_syntax(attribute).attribute.entity.is_none();
        let own = self[entity].attributes.iter().copied();
        own.filter(move |&attribute| self.is_explicit(attribute) && is_new(attribute))
    }

    /// Whether this declaration of an attribute is an explicit one.
    pub fn is_explicit(&self, attribute: AttributeId) -> bool {
        matches!(self[attribute].kind, AttributeKind::Explicit { .. })
    }
}
