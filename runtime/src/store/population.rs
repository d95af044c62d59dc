//! The instances of an entity, found through their shapes.

use super::{RecordId, State, Store};
use crate::dictionary::{Class, EntityId};

impl Store {
    /// The instances of an entity and of its subtypes, in order.
    pub(crate) fn population(&self, entity: EntityId) -> Vec<RecordId> {
        self.instances_where(|class| class.is(entity))
    }

    /// The instances of an entity as rules see them: without the sections of other schemas.
    pub(crate) fn own_population(&self, entity: EntityId) -> Vec<RecordId> {
        let mut population = self.population(entity);
        population.retain(|&id| !self.record(id).is_foreign);
        population
    }

    /// The step budget of work that covers a whole population.
    pub(crate) fn population_steps(&self) -> u64 {
        self.budget
            .steps
            .saturating_add((self.budget.steps / 1000).saturating_mul(self.order.len() as u64))
    }

    /// False only if there is no instance of the entity.
    pub(crate) fn may_have(&self, entity: EntityId) -> bool {
        self.shapes.iter().any(|shape| shape.class.is(entity))
    }

    /// The size of a population, in which removed instances still count.
    pub(crate) fn most_instances_of(&self, entity: EntityId) -> usize {
        let shapes = self.shapes.iter().zip(&self.shape_members);
        shapes.filter(|(shape, _)| shape.class.is(entity)).map(|(_, members)| members.len()).sum()
    }

    /// The instances whose class is `wanted`, in order.
    pub(crate) fn instances_where(&self, wanted: impl Fn(&Class) -> bool) -> Vec<RecordId> {
        let shapes = self.shapes.iter().zip(&self.shape_members);
        let chosen = shapes.filter(|(shape, _)| wanted(&shape.class));
        let mut positions: Vec<u32> = chosen.flat_map(|(_, members)| members).copied().collect();
        // This sort merges the runs that are already in order.
        positions.sort();
        let instances = positions.into_iter().map(|position| self.order[position as usize]);
        instances.filter(|&id| self.record(id).state == State::Defined).collect()
    }
}
