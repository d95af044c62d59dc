//! Estimates how much work an instance of each entity is, so that the search tries easy ones first.

use expressc_runtime::Dictionary;
use expressc_runtime::dictionary::{AttributeKind, EntityId, NamedType, Type, TypeBody};

use crate::facts;

/// Each round sees one more level of mandatory references. They may form cycles, so there is no end to wait for.
const ROUNDS: usize = 5;
/// An instance costs 1. These cost so much on top.
const SUPERTYPE: f32 = 0.05;
const RULE: f32 = 0.3;
const MANDATORY_INVERSE: f32 = 2.0;
const RULE_THAT_CANNOT_HOLD: f32 = 10_000.0;
/// The part of its values' cost that an instance bears, since instances share values.
const SHARE: f32 = 0.7;

/// `concrete` has the entities that can stand for each one.
pub(super) fn estimate(dictionary: &Dictionary, concrete: &[Vec<EntityId>]) -> Vec<f32> {
    let own: Vec<_> = dictionary.entities().map(|(id, _)| own_cost(dictionary, id)).collect();
    let needs: Vec<_> =
        dictionary.entities().map(|(id, _)| facts::mandatory_attributes(dictionary, id)).collect();
    let mut costs = vec![0.0; own.len()];
    for _ in 0..ROUNDS {
        let mut round = Round {
            dictionary,
            entities: concrete.iter().map(|entities| least(entities, &costs)).collect(),
            types: vec![None; dictionary.types().count()],
        };
        for (id, entity) in dictionary.entities() {
            let mut cost =
                1.0 + entity.lineage.iter().map(|supertype| own[supertype.index()]).sum::<f32>();
            for attribute in needs[id.index()].iter().map(|&attribute| &dictionary[attribute]) {
                let of_value = round.cost(&attribute.ty);
                cost += match attribute.kind {
                    AttributeKind::Inverse(_) if of_value.is_finite() => MANDATORY_INVERSE,
                    _ => SHARE * of_value,
                };
            }
            costs[id.index()] = cost;
        }
    }
    costs
}

pub(super) fn least(entities: &[EntityId], costs: &[f32]) -> f32 {
    entities.iter().map(|entity| costs[entity.index()]).fold(f32::INFINITY, f32::min)
}

fn own_cost(dictionary: &Dictionary, entity: EntityId) -> f32 {
    let rules = dictionary[entity].where_rules.iter().map(|rule| {
        if facts::is_always_false(dictionary, entity, &rule.condition) {
            RULE_THAT_CANNOT_HOLD
        } else {
            RULE
        }
    });
    SUPERTYPE + rules.sum::<f32>()
}

/// The least cost of a value of each type, by the estimates of the round before.
struct Round<'d> {
    dictionary: &'d Dictionary,
    entities: Vec<f32>,
    types: Vec<Option<f32>>,
}

impl Round<'_> {
    fn cost(&mut self, ty: &Type) -> f32 {
        match ty {
            Type::Entity(entity) => self.named(NamedType::Entity(*entity)),
            Type::Defined(id) => self.named(NamedType::Defined(*id)),
            Type::Aggregate(aggregate) if facts::needs_elements(aggregate) => {
                self.cost(&aggregate.element)
            }
            _ => 0.0,
        }
    }

    fn named(&mut self, ty: NamedType) -> f32 {
        let id = match ty {
            NamedType::Entity(entity) => return self.entities[entity.index()],
            NamedType::Defined(id) => id,
        };
        if let Some(known) = self.types[id.index()] {
            return known;
        }
        // The type may hold itself.
        self.types[id.index()] = Some(0.0);
        let dictionary = self.dictionary;
        let cost = match dictionary.base(id) {
            TypeBody::Underlying(underlying) => self.cost(underlying),
            TypeBody::Enumeration(items) if items.is_empty() => f32::INFINITY,
            TypeBody::Enumeration(_) => 0.0,
            TypeBody::Select(_) => dictionary
                .leaves(id)
                .iter()
                .map(|&leaf| self.named(leaf))
                .fold(f32::INFINITY, f32::min),
        };
        *self.types[id.index()].insert(cost)
    }
}
