//! Decides which ARM entities each MIM instance has.
//!
//! 1. An instance is a *candidate* for each entity whose entry holds for it.
//! 2. An entity that narrows a mandatory attribute needs a value of the narrower type. Any version of a product
//!    fits the entry of `Part_version`, and only its `of_product : Part` tells it apart. A value counts if it is
//!    a candidate for that type, so candidates are removed until none changes.
//! 3. An entry *covers* another if it says all that the other says. The covered one then gives no reason for its
//!    entity, which is dropped if it lacks more mandatory values, or cannot be combined with the rest.
//! 4. Related entities make one ARM instance. If the ARM forbids that, it gets their common supertypes.

use std::sync::Arc;

use super::binding::Slot;
use super::follow::Follower;
use super::{AttributeMapping, EntityPath, NoticeKind, Notices};
use crate::dictionary::{Access, Class, EntityId, Member, NamedType, Type};
use crate::hash::Map;
use crate::store::RecordId;
use crate::wording;

#[derive(Clone, Copy)]
pub(super) struct Candidate<'m> {
    pub(super) entity: EntityId,
    pub(super) by: &'m EntityPath,
}

/// An attribute that an entity narrows, with the instances that it may have as values.
struct Narrowing<'m> {
    owner: RecordId,
    entity: EntityId,
    slot: Slot<'m>,
    targets: Vec<Target>,
}

/// An instance at the end of a path, and the ARM type that the entry asserts of it.
type Target = (RecordId, Option<NamedType>);

pub(super) struct Classifier<'f, 'm> {
    pub(super) follower: &'f mut Follower<'m>,
    candidates: Map<RecordId, Vec<Candidate<'m>>>,
}

impl<'f, 'm> Classifier<'f, 'm> {
    pub(super) fn new(follower: &'f mut Follower<'m>) -> Self {
        let mut classifier = Self { follower, candidates: Map::default() };
        classifier.find_candidates();
        classifier.narrow();
        classifier
    }

    pub(super) fn candidates(&self, id: RecordId) -> &[Candidate<'m>] {
        self.candidates.get(&id).map_or(&[], Vec::as_slice)
    }

    /// The entries whose MIM elements an instance has.
    pub(super) fn entries_for(&self, id: RecordId) -> Vec<Candidate<'m>> {
        let (binding, class) = (self.follower.binding, self.follower.store.class(id));
        let all = binding.entities.iter().flat_map(|&(entity, it)| {
            it.alternatives.iter().map(move |by| Candidate { entity, by })
        });
        all.filter(|it| {
            it.by.elements.iter().all(|&ty| binding.ty(ty).is_some_and(|ty| class.belongs_to(ty)))
        })
        .collect()
    }

    fn find_candidates(&mut self) {
        let (store, mut by_class) = (self.follower.store, Map::default());
        for id in store.defined() {
            let mut found = Vec::<Candidate<'m>>::new();
            for &entry in by_class
                .entry(&store.class(id).leaves)
                .or_insert_with(|| self.entries_for(id))
                .iter()
            {
                if found.last().is_none_or(|last| last.entity != entry.entity)
                    && !self.follower.ends(&entry.by.path, id).is_empty()
                {
                    found.push(entry);
                }
            }
            self.candidates.extend((!found.is_empty()).then_some((id, found)));
        }
    }

    fn narrow(&mut self) {
        let mut pending = Vec::new();
        let mut by_entity = Map::default();
        let arm = self.follower.binding.arm;
        for owner in self.follower.store.defined() {
            let mut targets_by_mapping = Map::default();
            for Candidate { entity, .. } in self.candidates(owner).to_vec() {
                for &(member, mapping) in by_entity
                    .entry(entity)
                    .or_insert_with(|| self.narrowed_attributes(entity))
                    .iter()
                {
                    let known = targets_by_mapping.entry(std::ptr::from_ref(mapping));
                    let targets = known.or_insert_with(|| self.targets(mapping, owner)).clone();
                    pending.push(Narrowing { owner, entity, slot: Slot::of(arm, member), targets });
                }
            }
        }
        loop {
            let before = pending.len();
            pending.retain(|Narrowing { owner, entity, slot, targets }| {
                let holds = targets.iter().any(|&target| self.fits(target, slot));
                if !holds && let Some(candidates) = self.candidates.get_mut(owner) {
                    candidates.retain(|candidate| candidate.entity != *entity);
                }
                holds
            });
            if pending.len() == before {
                break;
            }
        }
    }

    /// The mandatory attributes that an entity or a supertype redeclares, as far as the mappings can tell their values.
    pub(super) fn narrowed_attributes(
        &self,
        entity: EntityId,
    ) -> Vec<(&'m Member, &'m AttributeMapping)> {
        let binding = self.follower.binding;
        let class = binding.arm.simple_class(entity);
        let redeclared = stored(class).filter(|member| member.declarations != [member.origin]);
        let telling = redeclared.filter(|member| {
            let slot = Slot::of(binding.arm, member);
            let mut mapped =
                binding.entities.iter().filter(|(_, mapping)| !mapping.alternatives.is_empty());
            slot.is_mandatory
                && matches!(slot.narrowest(), Type::Entity(_) | Type::Defined(_))
                && mapped.any(|&(target, _)| slot.admits(binding.arm.simple_class(target)))
        });
        telling
            .filter_map(|member| Some((member, binding.mapping(class, member.origin)?)))
            .collect()
    }

    fn targets(&mut self, mapping: &AttributeMapping, owner: RecordId) -> Vec<Target> {
        let mut targets = Vec::new();
        for alternative in &mapping.alternatives {
            let asserted = self.follower.binding.assertion(alternative);
            let ends = self.follower.ends(&alternative.path, owner).into_iter();
            targets
                .extend(ends.filter_map(|end| Some((end.value.as_instance()?.record, asserted))));
        }
        targets
    }

    fn fits(&self, (target, asserted): Target, slot: &Slot<'_>) -> bool {
        self.candidates(target).iter().any(|candidate| {
            let class = self.follower.binding.arm.simple_class(candidate.entity);
            slot.admits(class) && asserted.is_none_or(|asserted| class.belongs_to(asserted))
        })
    }

    /// Whether an attribute would get a value.
    pub(super) fn has_value(
        &mut self,
        owner: RecordId,
        member: &Member,
        mapping: &AttributeMapping,
    ) -> bool {
        let binding = self.follower.binding;
        let slot = Slot::of(binding.arm, member);
        mapping.alternatives.iter().any(|alternative| {
            let asserted = binding.assertion(alternative);
            let ends = self.follower.ends(&alternative.path, owner);
            ends.iter().any(|end| {
                end.value.as_instance().is_none_or(|id| self.fits((id.record, asserted), &slot))
            })
        })
    }

    fn missing_values(&mut self, owner: RecordId, entity: EntityId) -> usize {
        let binding = self.follower.binding;
        let class = binding.arm.simple_class(entity);
        let mandatory = stored(class).filter(|member| Slot::of(binding.arm, member).is_mandatory);
        let missing = mandatory.filter(|member| {
            !binding
                .mapping(class, member.origin)
                .is_some_and(|mapping| self.has_value(owner, member, mapping))
        });
        missing.count()
    }

    fn covers(&self, wider: Candidate<'_>, other: Candidate<'_>) -> bool {
        let binding = self.follower.binding;
        let has = |wanted| {
            wider.by.elements.iter().any(|&own| match (binding.ty(own), binding.ty(wanted)) {
                (Some(NamedType::Entity(own)), Some(wanted)) => {
                    binding.mim.simple_class(own).belongs_to(wanted)
                }
                _ => false,
            })
        };
        wider.entity != other.entity
            && other.by.elements.iter().all(|&element| has(element))
            && other.by.path.iter().all(|op| wider.by.path.contains(op))
    }

    /// The class of each ARM instance that a MIM instance becomes.
    pub(super) fn classes(&mut self, id: RecordId, notices: &mut Notices) -> Vec<Arc<Class>> {
        let (arm, all) = (self.follower.binding.arm, self.candidates(id).to_vec());
        let is_below = |subtype: EntityId, other: EntityId| {
            subtype != other && arm[subtype].lineage.contains(&other)
        };
        let (mut missing, mut groups) = (Map::default(), Vec::<Vec<Candidate<'m>>>::new());
        for &candidate in &all {
            let rivals: Vec<_> = all
                .iter()
                .filter(|it| !is_below(it.entity, candidate.entity) && self.covers(**it, candidate))
                .collect();
            let mut lacks =
                |entity| *missing.entry(entity).or_insert_with(|| self.missing_values(id, entity));
            if rivals.iter().any(|rival| lacks(candidate.entity) > lacks(rival.entity)) {
                continue;
            }
            let is_related = |other: &Candidate<'_>| {
                arm[other.entity]
                    .lineage
                    .iter()
                    .any(|it| arm[candidate.entity].lineage.contains(it))
            };
            let related = groups.extract_if(.., |group| group.iter().any(is_related)).flatten();
            let joined = related.chain([candidate]).collect();
            groups.push(joined);
        }
        groups.iter().map(|group| self.combined(id, group, notices)).collect()
    }

    fn combined(&self, id: RecordId, group: &[Candidate<'m>], notices: &mut Notices) -> Arc<Class> {
        let arm = self.follower.binding.arm;
        let class_of = |group: &[Candidate<'_>]| {
            arm.class(&group.iter().map(|it| it.entity).collect::<Vec<_>>())
        };
        let all = class_of(group);
        if !arm.has_rivals(&all) {
            return all;
        }
        let mut telling = group.to_vec();
        telling.retain(|&it| {
            !group.iter().any(|&other| self.covers(other, it) && !self.covers(it, other))
        });
        let class = class_of(&telling);
        if !arm.has_rivals(&class) {
            return class;
        }
        // A supertype of all of them is not in doubt, and neither is an entity that excludes none of the others.
        let excludes = |a: EntityId, b: EntityId| arm.has_rivals(&arm.class(&[a, b]));
        let mut sure = class.entities.clone();
        sure.retain(|&entity| !class.leaves.iter().any(|&leaf| excludes(entity, leaf)));
        let kept = Some(arm.class(&sure)).filter(|it| !sure.is_empty() && !arm.has_rivals(it));
        let kept = kept.unwrap_or_else(|| arm.class(&class.leaves[..1]));
        let names: Vec<_> = class
            .leaves
            .iter()
            .filter(|&&it| !kept.is(it))
            .map(|&it| &*arm[it].names.declared)
            .collect();
        let message =
            format!("also fits {}, which cannot all be one instance", wording::list(&names, "and"));
        let number = self.follower.store.record(id).number;
        let rivals =
            telling.iter().filter(|it| class.leaves.contains(&it.entity) && !kept.is(it.entity));
        notices
            .add(NoticeKind::SeveralEntities, kept.name(arm), message, Some(number))
            .extend(rivals.map(|it| it.by.entry));
        kept
    }
}

/// The attributes of a class that have values of their own.
pub(super) fn stored(class: &Class) -> impl Iterator<Item = &Member> {
    class.explicit().iter().filter(|member| matches!(member.access, Access::Stored { .. }))
}
