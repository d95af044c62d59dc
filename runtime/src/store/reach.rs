//! What some instances need, and what is attached to that.

use super::{InstanceId, RecordId, State, Store, Use};
use crate::Error;
use crate::dictionary::{AttributeId, EntityId};
use crate::hash::Set;

/// A set of instances that grows by following references.
#[derive(Default)]
pub(super) struct Reach {
    /// In the order in which they were found.
    pub(super) found: Vec<RecordId>,
    known: Set<RecordId>,
    /// How many of `found` have had their references followed.
    followed: usize,
}

impl Reach {
    pub(super) fn of(store: &Store, roots: impl IntoIterator<Item = RecordId>) -> Self {
        let mut reach = Self::default();
        roots.into_iter().for_each(|root| reach.add(root));
        reach.follow(store);
        reach
    }

    pub(super) fn contains(&self, id: RecordId) -> bool {
        self.known.contains(&id)
    }

    fn add(&mut self, id: RecordId) {
        if self.known.insert(id) {
            self.found.push(id);
        }
    }

    fn follow(&mut self, store: &Store) {
        while let Some(&user) = self.found.get(self.followed) {
            self.followed += 1;
            store.for_each_reference(user, |target, _| {
                if store.record(target).state == State::Defined {
                    self.add(target);
                }
            });
        }
    }
}

/// A way to refer to an instance: from an entity, through one attribute or through any.
struct WantedRole {
    entity: EntityId,
    attribute: Option<AttributeId>,
}

impl Store {
    /// The roots, and the instances that are attached to them or to anything that they refer to.
    ///
    /// A style points at its solid, and not the solid at its style, so [`Store::import`] would leave it
    /// behind and [`Store::remove_with_dependents`] would refuse. Give them this list instead. Each role
    /// names a way of being attached, as `entity.attribute` or as `entity` for any of its attributes.
    /// What is found may have attachments in turn.
    pub fn with_attached(
        &self,
        roots: impl IntoIterator<Item: Into<InstanceId>>,
        roles: &[&str],
    ) -> Result<Vec<InstanceId>, Error> {
        let roles: Vec<_> =
            roles.iter().map(|role| self.role_named(role)).collect::<Result<_, _>>()?;
        let plays_a_role = |found: &Use| {
            roles.iter().any(|role| {
                role.attribute.is_none_or(|attribute| attribute == found.attribute)
                    && self.class(found.user).is(role.entity)
            })
        };
        let mut chosen = self.all_stored(roots)?;
        let mut reach = Reach::of(self, chosen.iter().copied());
        let mut next = 0;
        while let Some(&target) = reach.found.get(next) {
            next += 1;
            for found in self.uses(target).filter(plays_a_role) {
                chosen.push(found.user);
                reach.add(found.user);
            }
            reach.follow(self);
        }
        Ok(distinct(chosen).into_iter().map(|record| self.id(record)).collect())
    }

    fn role_named(&self, role: &str) -> Result<WantedRole, Error> {
        let Some((entity, name)) = role.split_once('.') else {
            return Ok(WantedRole { entity: self.entity_named(role)?, attribute: None });
        };
        let entity = self.entity_named(entity)?;
        let found = self.dictionary.attribute_named(&self.dictionary[entity].lineage, name);
        let attribute = found.ok_or_else(|| Error::NoSuchName(format!("attribute {role}")))?;
        Ok(WantedRole { entity, attribute: Some(attribute) })
    }

    /// The records of the instances that a program names, each once.
    pub(super) fn all_stored(
        &self,
        ids: impl IntoIterator<Item: Into<InstanceId>>,
    ) -> Result<Vec<RecordId>, Error> {
        ids.into_iter().map(|id| self.stored(id.into())).collect::<Result<_, _>>().map(distinct)
    }
}

fn distinct(mut records: Vec<RecordId>) -> Vec<RecordId> {
    let mut seen = Set::default();
    records.retain(|&record| seen.insert(record));
    records
}
