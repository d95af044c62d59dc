//! Recovers ARM instances from MIM data.

use std::sync::Arc;

use super::binding::{Binding, Slot};
use super::classify::{Classifier, stored};
use super::follow::Follower;
use super::values::{item_in, keyword_of, reading_as, shown};
use super::{AttributeMapping, Conversion, NoticeKind, Notices, Specification, Trace};
use crate::dictionary::{AggregateKind, Class, Member};
use crate::hash::{Map, Set};
use crate::store::RecordId;
use crate::{Dictionary, InstanceId, Store, Value, wording};

impl Specification {
    /// The ARM instances that the mappings recover from `mim`, which may have any schema.
    pub fn to_arm(&self, mim: &Store, arm: &Arc<Dictionary>) -> Conversion<Store> {
        let binding = Binding::new(self, arm, &mim.dictionary);
        let mut follower = Follower::new(mim, &binding);
        let mut recovery = Recovery {
            classifier: Classifier::new(&mut follower),
            store: Store::new(Arc::clone(arm)),
            made: Map::default(),
            reached: Set::default(),
            notices: Notices::default(),
            trace: Trace::default(),
        };
        mim.defined().for_each(|id| recovery.create(id));
        mim.defined().for_each(|id| recovery.fill(id));
        let Recovery { store, reached, mut notices, mut trace, .. } = recovery;
        for id in mim.defined().filter(|id| !reached.contains(id)) {
            let keywords = || mim.keywords(mim.id(id)).unwrap_or_default().join(" & ");
            let name = if mim.shape(id).is_known {
                mim.class(id).name(&mim.dictionary)
            } else {
                keywords()
            };
            notices.add(
                NoticeKind::LeftOver,
                name,
                "is not an ARM instance, and lies on no path",
                Some(mim.record(id).number),
            );
        }
        trace.reached = reached.len();
        Conversion { model: store, notices: notices.finish(&self.entries), trace }
    }
}

struct Recovery<'f, 'm> {
    classifier: Classifier<'f, 'm>,
    store: Store,
    /// The ARM instances of each MIM instance.
    made: Map<RecordId, Vec<(InstanceId, Arc<Class>)>>,
    reached: Set<RecordId>,
    notices: Notices,
    trace: Trace,
}

impl<'m> Recovery<'_, 'm> {
    fn binding(&self) -> &'m Binding<'m> {
        self.classifier.follower.binding
    }

    fn notice(
        &mut self,
        kind: NoticeKind,
        subject: String,
        message: String,
        id: RecordId,
        mapping: Option<&AttributeMapping>,
    ) {
        let number = self.classifier.follower.store.record(id).number;
        let entries = mapping.iter().flat_map(|mapping| &mapping.alternatives).map(|it| it.entry);
        self.notices.add(kind, subject, message, Some(number)).extend(entries);
    }

    fn create(&mut self, id: RecordId) {
        let arm = self.binding().arm;
        for class in self.classifier.classes(id, &mut self.notices) {
            let made = match self.store.create_unchecked(&class) {
                Ok(made) => made,
                Err(error) => {
                    return self.notice(
                        NoticeKind::Failed,
                        class.name(arm),
                        format!("cannot be made: {error}"),
                        id,
                        None,
                    );
                }
            };
            if let Some(illegal) = arm.illegalities(&class).first() {
                self.notice(
                    NoticeKind::Abstract,
                    class.name(arm),
                    format!("fits no entry of a subtype, but {}", illegal.message),
                    id,
                    None,
                );
            }
            for candidate in
                self.classifier.candidates(id).to_vec().into_iter().filter(|it| class.is(it.entity))
            {
                let ends = self.classifier.follower.ends(&candidate.by.path, id);
                self.reached.extend(
                    ends.iter().take(1).flat_map(|end| self.classifier.follower.trail(end)),
                );
            }
            self.reached.insert(id);
            self.trace.link(made, self.classifier.follower.store.id(id));
            self.made.entry(id).or_default().push((made, class));
        }
    }

    fn fill(&mut self, id: RecordId) {
        let (arm, all) = (self.binding().arm, self.made.get(&id).cloned().unwrap_or_default());
        for (made, class) in &all {
            stored(class).for_each(|member| self.set(id, *made, class, member));
        }
        // An IDENTICAL MAPPING makes two instances of one on purpose.
        let is_linked = |&(made, _): &(InstanceId, _)| {
            let mut is_linked = false;
            self.store.for_each_reference(made.record, |target, _| {
                is_linked |=
                    target != made.record && all.iter().any(|(other, _)| other.record == target)
            });
            is_linked
        };
        if let [(_, first), others @ ..] = &all[..]
            && all.iter().filter(|it| is_linked(it)).count() < others.len()
        {
            let names: Vec<_> = others.iter().map(|(_, class)| class.name(arm)).collect();
            let names = wording::list(&names.iter().map(String::as_str).collect::<Vec<_>>(), "and");
            self.notice(
                NoticeKind::SeveralEntities,
                first.name(arm),
                format!("also fits {names}, and each got an instance"),
                id,
                None,
            );
        }
    }

    fn set(&mut self, id: RecordId, made: InstanceId, class: &Class, member: &Member) {
        let (binding, arm) = (self.binding(), self.binding().arm);
        let (slot, mapping) = (Slot::of(arm, member), binding.mapping(class, member.origin));
        let subject = || arm.attribute_name(member.origin);
        let mut values =
            mapping.map_or_else(Vec::new, |mapping| self.values(id, member, &slot, mapping));
        let kind = arm.aggregate_type(&arm[member.origin].ty).map(|aggregate| aggregate.kind);
        if kind.is_none_or(|kind| kind == AggregateKind::Set) && values.len() > 1 {
            let mut seen = Set::default();
            values.retain(|value| seen.insert(value.to_string()));
        }
        if values.is_empty() && slot.is_mandatory {
            let message = if mapping.is_some() {
                "is mandatory, but its path finds no value"
            } else {
                "is mandatory, but has no entry"
            };
            self.notice(NoticeKind::Missing, subject(), message.into(), id, mapping);
        } else if !slot.is_aggregate && values.len() > 1 {
            self.notice(
                NoticeKind::SeveralValues,
                subject(),
                "has several values, and the first is kept".into(),
                id,
                mapping,
            );
            values.sort_by_key(|value| value.as_instance().and_then(|id| self.store.number(id)));
        }
        let value = match slot.is_aggregate {
            true if !values.is_empty() || !slot.is_optional => Value::List(values),
            _ => values.into_iter().next().unwrap_or(Value::Unset),
        };
        if let Err(error) = self.store.set_attribute(made, member.origin, &value) {
            self.notice(
                NoticeKind::Unconvertible,
                subject(),
                format!("cannot be set: {error}"),
                id,
                mapping,
            );
        }
    }

    /// The instances that any entry finds, and the simple values of the entry that suits them best.
    fn values(
        &mut self,
        id: RecordId,
        member: &Member,
        slot: &Slot<'_>,
        mapping: &AttributeMapping,
    ) -> Vec<Value> {
        let (binding, arm) = (self.binding(), self.binding().arm);
        let (mut instances, mut simple, mut refused) = (Vec::new(), Vec::new(), None);
        for alternative in &mapping.alternatives {
            let asserted = binding.assertion(alternative);
            let earlier = instances.iter().copied().collect::<Set<_>>();
            let (mut own, mut has_same_keyword) = (Vec::new(), false);
            for end in self.classifier.follower.ends(&alternative.path, id) {
                if let Some(target) = end.value.as_instance() {
                    let mut made = self.made.get(&target.record).into_iter().flatten();
                    let fitting = made.find(|(_, class)| {
                        slot.admits(class) && asserted.is_none_or(|ty| class.belongs_to(ty))
                    });
                    let Some(&(made, _)) = fitting else { continue };
                    instances.extend((!earlier.contains(&made)).then_some(made));
                } else if let Some(value) = reading_as(
                    &item_in(binding.table(member.origin), &end.value),
                    slot.narrowest(),
                    asserted,
                    arm,
                ) {
                    has_same_keyword |= keyword_of(&value) == keyword_of(&end.value);
                    own.push(value);
                } else {
                    refused.get_or_insert(end.value);
                    continue;
                }
                self.reached.extend(self.classifier.follower.trail(&end));
            }
            let is_vague = asserted.and_then(|ty| ty.defined()).is_none_or(|ty| arm.is_select(ty));
            simple.extend((!own.is_empty()).then_some(((!has_same_keyword, is_vague), own)));
        }
        let simple = simple
            .into_iter()
            .min_by_key(|&(rank, _)| rank)
            .map(|(_, values)| values)
            .unwrap_or_default();
        if let Some(value) = refused.filter(|_| instances.is_empty() && simple.is_empty()) {
            // A text may need a row in a table, so each is named. Numbers are too many.
            let what = if value.as_f64().is_some() { "a number".into() } else { shown(&value) };
            let message = format!(
                "is of the type {}, which cannot hold {what}",
                arm.type_name(slot.narrowest())
            );
            self.notice(
                NoticeKind::Unconvertible,
                arm.attribute_name(member.origin),
                message,
                id,
                Some(mapping),
            );
        }
        instances.into_iter().map(Value::Instance).chain(simple).collect()
    }
}
