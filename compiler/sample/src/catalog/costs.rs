//! Estimates how much work an instance of each entity is, so that the search tries easy ones first.

use expressc_runtime::Dictionary;
use expressc_runtime::dictionary::{
    AttributeId, AttributeKind, EntityId, NamedType, Type, TypeBody,
};

use super::global_rules;
use crate::facts;

/// Each round sees one more level of mandatory references. They may form cycles, so there is no end to wait for.
const ROUNDS: usize = 7;
/// What lies deeper, or in a cycle, is taken to cost this much.
const UNSEEN: f32 = 30.0;
/// An instance costs 1. These cost so much on top.
const SUPERTYPE: f32 = 0.3;
const RULE: f32 = 0.3;
const MANDATORY_INVERSE: f32 = 2.0;
const RULE_THAT_CANNOT_HOLD: f32 = 10_000.0;
/// [`SAYS_NOTHING`] and [`BANNED`] count only for an instance that has no subtype of the entity.
const SAYS_NOTHING: f32 = 30.0;
const BANNED: f32 = 80.0;
/// An instance bears the whole cost of its costliest value, so that a cycle is never the cheapest way.
/// Of the others it bears this part, since values share instances.
const SHARE: f32 = 0.3;

/// `concrete` has the entities that can stand for each one.
pub(super) fn estimate(dictionary: &Dictionary, concrete: &[Vec<EntityId>]) -> Vec<f32> {
    let mut own: Vec<_> = dictionary.entities().map(|(id, _)| own_cost(dictionary, id)).collect();
    let says_nothing = entities_that_say_nothing(dictionary, concrete);
    let mut as_leaf: Vec<_> =
        says_nothing.into_iter().map(|it| if it { SAYS_NOTHING } else { 0.0 }).collect();
    for ban in global_rules::bans(dictionary) {
        own[ban.entity.index()] += if ban.looks_around() { MANDATORY_INVERSE } else { RULE };
        for &leaf in
            concrete[ban.entity.index()].iter().filter(|&&leaf| ban.excludes(dictionary, leaf))
        {
            as_leaf[leaf.index()] += BANNED;
        }
    }
    let needs: Vec<_> =
        dictionary.entities().map(|(id, _)| facts::mandatory_attributes(dictionary, id)).collect();
    let mut costs = vec![UNSEEN; own.len()];
    let mut alone = costs.clone();
    for _ in 0..ROUNDS {
        let mut round = Round {
            dictionary,
            entities: concrete.iter().map(|entities| least(entities, &costs)).collect(),
            types: vec![None; dictionary.types().count()],
        };
        for (id, entity) in dictionary.entities() {
            let mut cost =
                1.0 + entity.lineage.iter().map(|supertype| own[supertype.index()]).sum::<f32>();
            let mut costliest = 0.0_f32;
            for attribute in needs[id.index()].iter().map(|&attribute| &dictionary[attribute]) {
                let of_value = round.cost(&attribute.ty);
                cost += match attribute.kind {
                    AttributeKind::Inverse(_) if of_value.is_finite() => MANDATORY_INVERSE,
                    _ => {
                        costliest = costliest.max(of_value);
                        SHARE * of_value
                    }
                };
            }
            alone[id.index()] = cost + (1.0 - SHARE) * costliest;
        }
        // A subtype that derives what its supertype stores is a rare case, and no better an example.
        for (id, entity) in dictionary.entities() {
            let above =
                entity.supertypes.iter().map(|supertype| alone[supertype.index()] + SUPERTYPE);
            let possible = above.filter(|&cost| cost < RULE_THAT_CANNOT_HOLD);
            costs[id.index()] = possible.fold(alone[id.index()], f32::max) + as_leaf[id.index()];
        }
    }
    costs
}

pub(super) fn least(entities: &[EntityId], costs: &[f32]) -> f32 {
    entities.iter().map(|entity| costs[entity.index()]).fold(f32::INFINITY, f32::min)
}

/// For each entity, whether it only sorts its subtypes, as a `curve` does lines and circles: it declares no
/// explicit attribute, and most of them have more than it has.
fn entities_that_say_nothing(dictionary: &Dictionary, concrete: &[Vec<EntityId>]) -> Vec<bool> {
    let is_new_and_explicit = |&&id: &&AttributeId| {
        dictionary[id].origin == id && matches!(dictionary[id].kind, AttributeKind::Explicit(_))
    };
    let entities = || dictionary.entities().map(|(_, entity)| entity);
    let own: Vec<_> =
        entities().map(|it| it.attributes.iter().filter(is_new_and_explicit).count()).collect();
    let all: Vec<usize> =
        entities().map(|it| it.lineage.iter().map(|it| own[it.index()]).sum()).collect();
    let says_nothing = |at: usize| {
        let richer = concrete[at].iter().filter(|subtype| all[subtype.index()] > all[at]);
        own[at] == 0 && 2 * richer.count() >= concrete[at].len()
    };
    (0..own.len()).map(says_nothing).collect()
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
