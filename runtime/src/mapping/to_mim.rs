//! Writes ARM instances as MIM data.

use std::sync::Arc;

use super::binding::{Binding, Slot};
use super::classify::stored;
use super::draft::{Attempt, Draft, Failure, Freedom, Held, NodeId};
use super::follow::elements;
use super::make::{Maker, derivations};
use super::values::{keyword_of, shown, text_in};
use super::{
    AttributeMapping, AttributePath, Conversion, EntityPath, EntryId, NoticeKind, Notices, Op,
    Specification, Trace,
};
use crate::dictionary::{AggregateKind, AttributeId, Class, EntityId, Member, NamedType, Type};
use crate::hash::{Map, Set};
use crate::store::RecordId;
use crate::{Dictionary, InstanceId, Store, Value};

/// How many combinations of alternatives are tried for an instance of several ARM entities.
const MOST_COMBINATIONS: usize = 32;

impl Specification {
    /// The instances of the schema `mim` that stand for those in `arm`. A mandatory attribute that no path
    /// sets, and that has no default, stays unset.
    pub fn to_mim(&self, arm: &Store, mim: &Arc<Dictionary>) -> Conversion<Store> {
        let mut binding = Binding::new(self, &arm.dictionary, mim);
        let derivations = derivations(&mut binding);
        let mut maker = Maker::new(&binding, &derivations);
        let anchors =
            arm.defined().filter_map(|id| Some((id, maker.draft.add_anchor().ok()?))).collect();
        let mut writer =
            Writer { arm, maker, anchors, notices: Notices::default(), trace: Trace::default() };
        targets_first(arm).into_iter().for_each(|id| writer.write(id));
        share_constants(&mut writer.maker.draft);
        let model = writer.store(mim);
        Conversion { model, notices: writer.notices.finish(&self.entries), trace: writer.trace }
    }

    /// The value of each MIM attribute that has a default, by its first declaration.
    pub fn defaults_in(&self, mim: &Dictionary) -> Vec<(AttributeId, Value)> {
        let values = self.defaults.iter().filter_map(|(name, literal)| {
            let attribute = name.role_in(mim)?.attribute;
            Some((attribute, literal.value_of(&mim[attribute].ty, mim)?))
        });
        values.collect()
    }
}

/// The way in which an instance is written depends on the entities that its values have got.
fn targets_first(store: &Store) -> Vec<RecordId> {
    enum Visit {
        Enter(RecordId),
        Leave(RecordId),
    }
    let (mut order, mut seen) = (Vec::new(), Set::default());
    let mut pending: Vec<_> = store.defined().map(Visit::Enter).collect();
    pending.reverse();
    while let Some(visit) = pending.pop() {
        match visit {
            Visit::Leave(id) => order.push(id),
            Visit::Enter(id) if store.stored(store.id(id)).is_ok() && seen.insert(id) => {
                pending.push(Visit::Leave(id));
                store.for_each_reference(id, |target, _| pending.push(Visit::Enter(target)));
            }
            Visit::Enter(_) => {}
        }
    }
    order
}

struct Writer<'m> {
    arm: &'m Store,
    maker: Maker<'m>,
    /// The MIM instance of each ARM instance.
    anchors: Map<RecordId, NodeId>,
    notices: Notices,
    trace: Trace,
}

/// What became of the entity of an instance, or of one value of an attribute.
struct Outcome {
    attribute: Option<AttributeId>,
    /// The entry that was followed, or those that were tried.
    entries: Vec<EntryId>,
    failure: Option<Failure>,
}

impl<'m> Writer<'m> {
    fn write(&mut self, id: RecordId) {
        let arm = self.maker.binding.arm;
        let class = self.arm.class(id);
        let number = self.arm.record(id).number;
        let combinations = self.combinations(class);
        if class.leaves.is_empty() || combinations.is_empty() {
            let name =
                if class.leaves.is_empty() { "an unknown entity".into() } else { class.name(arm) };
            self.notices.add(
                NoticeKind::Unmapped,
                name,
                "has no entry that can be run, so it is left out",
                Some(number),
            );
            return;
        }
        let is_mapped = |leaf: &&EntityId| {
            self.maker
                .binding
                .entities
                .iter()
                .any(|(it, mapping)| it == *leaf && !mapping.alternatives.is_empty())
        };
        for &leaf in class.leaves.iter().filter(|leaf| !is_mapped(leaf)) {
            let message = "has no entry that can be run, so it is written as its supertypes";
            self.notices.add(
                NoticeKind::Unmapped,
                arm[leaf].names.declared.clone(),
                message,
                Some(number),
            );
        }
        let best = combinations.iter().filter(|_| combinations.len() > 1).min_by_key(|paths| {
            let checkpoint = self.maker.draft.checkpoint();
            let failures =
                self.make_instance(id, paths).iter().filter(|it| it.failure.is_some()).count();
            let has_fused = self.maker.draft.has_fused_since(checkpoint);
            self.maker.draft.undo_since(checkpoint);
            (failures, has_fused)
        });
        let paths = best.unwrap_or(&combinations[0]);
        self.maker.draft.node_mut(self.anchors[&id]).entry = Some(paths[0].entry);
        for Outcome { attribute, entries, failure } in self.make_instance(id, paths) {
            let subject = || attribute.map_or_else(|| class.name(arm), |it| arm.attribute_name(it));
            match failure {
                None => {
                    self.trace.used.entry((self.arm.id(id), attribute)).or_default().extend(entries)
                }
                Some(Failure { reason, .. }) if entries.is_empty() => {
                    _ = self.notices.add(NoticeKind::Unmapped, subject(), reason, Some(number))
                }
                Some(Failure { reason, rival }) => {
                    let concerned = self.notices.add(
                        NoticeKind::Failed,
                        subject(),
                        format!("cannot be written: {reason}"),
                        Some(number),
                    );
                    concerned.extend(entries.into_iter().chain(rival));
                }
            }
        }
    }

    /// Each way to take one alternative for each of the nearest entities of a class that have entries.
    fn combinations(&self, class: &Class) -> Vec<Vec<&'m EntityPath>> {
        let binding = self.maker.binding;
        let mapped = binding
            .entities
            .iter()
            .filter(|(entity, it)| class.is(*entity) && !it.alternatives.is_empty());
        let mapped: Vec<_> = mapped.collect();
        let is_nearest = |entity| {
            !mapped
                .iter()
                .any(|(other, _)| *other != entity && binding.arm[*other].lineage.contains(&entity))
        };
        let mut all = vec![Vec::new()];
        for (_, mapping) in mapped.iter().filter(|(entity, _)| is_nearest(*entity)) {
            let longer = all.iter().flat_map(|paths| {
                mapping.alternatives.iter().map(move |path| [&paths[..], &[path]].concat())
            });
            all = longer.take(MOST_COMBINATIONS).collect();
        }
        all.retain(|paths| !paths.is_empty());
        all
    }

    /// The path of an entity comes after the attributes, so that it finds what they have made.
    fn make_instance(&mut self, id: RecordId, paths: &[&'m EntityPath]) -> Vec<Outcome> {
        let (anchor, class, binding) = (self.anchors[&id], self.arm.class(id), self.maker.binding);
        (self.maker.draft.subject, self.maker.draft.freedom) = (anchor, Freedom::Any);
        let mut outcomes = Vec::new();
        for (path, &element) in
            paths.iter().flat_map(|path| path.elements.iter().map(move |it| (path, it)))
        {
            let attempt = match binding.ty(element) {
                Some(NamedType::Entity(entity)) => self.maker.draft.require(anchor, entity),
                _ => Err(Failure {
                    reason: format!(
                        "{} has no entity {}",
                        binding.mim.name(),
                        binding.specification.types[element.0]
                    ),
                    rival: None,
                }),
            };
            outcomes.extend(attempt.err().map(|it| Outcome {
                attribute: None,
                entries: vec![path.entry],
                failure: Some(it),
            }));
        }
        for member in stored(class) {
            for value in elements(
                self.arm.attribute(self.arm.id(id), member.origin).unwrap_or(Value::Unset),
                None,
            ) {
                outcomes.push(self.make_value(
                    anchor,
                    member,
                    binding.mapping(class, member.origin),
                    &value,
                ));
            }
        }
        for path in paths {
            let failure = self
                .make_any(anchor, &[(path.entry, &path.path)], None)
                .err()
                .map(|(_, failure)| failure);
            outcomes.push(Outcome { attribute: None, entries: vec![path.entry], failure });
        }
        outcomes
    }

    fn make_value(
        &mut self,
        anchor: NodeId,
        member: &Member,
        mapping: Option<&'m AttributeMapping>,
        value: &Value,
    ) -> Outcome {
        let (binding, attribute) = (self.maker.binding, Some(member.origin));
        let unmapped = |reason| Outcome {
            attribute,
            entries: Vec::new(),
            failure: Some(Failure { reason, rival: None }),
        };
        let (goal, types) = match value.as_instance() {
            Some(id) => match self.anchors.get(&id.record) {
                Some(&node) => (
                    Held::Node(node),
                    self.arm
                        .class(id.record)
                        .entities
                        .iter()
                        .map(|&it| NamedType::Entity(it))
                        .collect(),
                ),
                None => return unmapped("refers to an instance that is not defined".into()),
            },
            None => {
                let ty = keyword_of(value)
                    .and_then(|it| binding.arm.type_named(it))
                    .map(NamedType::Defined);
                (Held::Simple(text_in(binding.table(member.origin), value)), Vec::from_iter(ty))
            }
        };
        // The entry for the narrowest type comes first, and one for a whole select last.
        let rank = |alternative: &AttributePath| match (
            binding.assertion(alternative),
            value.as_instance(),
        ) {
            (Some(ty), _) if let Some(at) = types.iter().rev().position(|&own| own == ty) => {
                Some(at)
            }
            (Some(ty), Some(id)) if !self.arm.class(id.record).belongs_to(ty) => None,
            (Some(ty), None)
                if types.iter().any(|own| {
                    own.defined().is_some_and(|own| !binding.arm.belongs_to(own, ty))
                }) =>
            {
                None
            }
            _ => Some(usize::MAX),
        };
        let mut fitting: Vec<_> = mapping
            .iter()
            .flat_map(|it| &it.alternatives)
            .filter(|it| rank(it).is_some())
            .collect();
        fitting.sort_by_key(|it| rank(it));
        let paths: Vec<_> = fitting.iter().map(|it| (it.entry, &it.path[..])).collect();
        match (types.last(), mapping) {
            (Some(&ty), Some(_)) if paths.is_empty() => unmapped(format!(
                "has no entry for a {}, so that value is left out",
                binding.arm.names(ty).declared
            )),
            _ if paths.is_empty() => {
                unmapped("has no entry that can be run, so its value is left out".into())
            }
            _ => match self.make_any(anchor, &paths, Some(&goal)) {
                Ok(entry) => Outcome { attribute, entries: vec![entry], failure: None },
                Err((entry, failure)) => {
                    Outcome { attribute, entries: vec![entry], failure: Some(failure) }
                }
            },
        }
    }

    /// Makes the first of some paths true that can be, by plain means if any can.
    fn make_any(
        &mut self,
        anchor: NodeId,
        paths: &[(EntryId, &'m [Op])],
        goal: Option<&Held>,
    ) -> Result<EntryId, (EntryId, Failure)> {
        let mut first_failure = None;
        for freedom in [Freedom::Plain, Freedom::Any] {
            first_failure = None;
            for &(entry, path) in paths {
                (self.maker.draft.freedom, self.maker.draft.entry) = (freedom, entry);
                match self.maker.make_path(path, anchor, goal) {
                    Ok(()) => return Ok(entry),
                    Err(failure) => _ = first_failure.get_or_insert((entry, failure)),
                }
            }
        }
        Err(first_failure.unwrap_or((paths[0].0, Failure::default())))
    }

    fn store(&mut self, mim: &Arc<Dictionary>) -> Store {
        let (mut store, draft) = (Store::new(Arc::clone(mim)), &mut self.maker.draft);
        narrow_values(draft);
        let typed = draft.ids().into_iter().filter(|&id| !draft.node(id).class.leaves.is_empty());
        let made: Vec<_> = typed
            .filter_map(|id| Some((id, store.create_unchecked(&draft.node(id).class).ok()?)))
            .collect();
        let instances: Map<_, _> = made.iter().copied().collect();
        let defaults = Map::from_iter(self.maker.binding.specification.defaults_in(mim));
        for id in self.arm.defined() {
            if let Some(&instance) = instances.get(&draft.resolve(self.anchors[&id])) {
                self.trace.link(self.arm.id(id), instance);
            }
        }
        for &(id, instance) in &made {
            let node = draft.node(id);
            self.trace.makers.extend(node.entry.map(|entry| ((instance, None), entry)));
            if let Some(illegal) = mim.illegalities(&node.class).first() {
                let message =
                    format!("cannot be written: {}, and no path names one", illegal.message);
                self.notices
                    .add(NoticeKind::Failed, draft.name(id), message, None)
                    .extend(node.entry);
            }
            for member in stored(&node.class) {
                let (slot, subject) = (Slot::of(mim, member), || mim.attribute_name(member.origin));
                let entry =
                    node.values.iter().find(|it| it.attribute == member.origin).map(|it| it.entry);
                self.trace
                    .makers
                    .extend(entry.map(|entry| ((instance, Some(member.origin)), entry)));
                let value =
                    match (value_of(draft, id, member, &instances), defaults.get(&member.origin)) {
                        (Ok(Some(value)), _) => Ok(value),
                        (Ok(None), Some(default)) => {
                            self.notices.add(
                                NoticeKind::Filled,
                                subject(),
                                format!(
                                    "is set by no path, and has its default {}",
                                    shown(default)
                                ),
                                None,
                            );
                            Ok(default.clone())
                        }
                        (Ok(None), None) if slot.is_mandatory => {
                            self.notices.add(
                                NoticeKind::Missing,
                                subject(),
                                "is mandatory, but no path sets it",
                                None,
                            );
                            continue;
                        }
                        (Ok(None), None) => Ok(if slot.is_optional {
                            Value::Unset
                        } else {
                            Value::List(Vec::new())
                        }),
                        (Err(failure), _) => Err(failure.reason),
                    };
                if let Err(reason) = value.and_then(|it| {
                    store.set_attribute(instance, member.origin, &it).map_err(|it| it.to_string())
                }) {
                    self.notices
                        .add(
                            NoticeKind::Failed,
                            subject(),
                            format!("cannot be written: {reason}"),
                            None,
                        )
                        .extend(entry);
                }
            }
        }
        store
    }
}

/// An instance may have got a subtype after its values, and that may want subtypes of them.
fn narrow_values(draft: &mut Draft<'_>) {
    draft.freedom = Freedom::Any;
    for id in draft.ids() {
        for value in draft.node(id).values.clone().into_iter().filter(|it| it.within.is_none()) {
            if let (Held::Node(target), Ok(slot)) = (value.held, draft.slot(id, value.attribute))
                && let Type::Entity(entity) = *slot.narrowest()
                && !draft.node(target).class.leaves.is_empty()
            {
                // The store refuses the value if this fails.
                _ = draft.require(target, entity);
            }
        }
    }
}

fn value_of(
    draft: &Draft<'_>,
    id: NodeId,
    member: &Member,
    instances: &Map<NodeId, InstanceId>,
) -> Attempt<Option<Value>> {
    let mut parts: Vec<_> =
        draft.node(id).values.iter().filter(|it| it.attribute == member.origin).collect();
    parts.sort_by_key(|part| part.position);
    let Some(first) = parts.first() else { return Ok(None) };
    let values = parts.iter().map(|part| match &part.held {
        Held::Simple(value) => Some(value.clone()),
        Held::Node(target) => instances.get(&draft.resolve(*target)).copied().map(Value::Instance),
    });
    let reason =
        || Failure { reason: "no path says which entity its value has".into(), rival: None };
    let mut values: Vec<_> = values.collect::<Option<_>>().ok_or_else(reason)?;
    let aggregate = draft.dictionary.aggregate_type(&draft.dictionary[member.origin].ty);
    if aggregate.is_some_and(|it| it.kind == AggregateKind::Set) {
        let mut seen = Set::default();
        values.retain(|value| seen.insert(value.to_string()));
    }
    Ok(match &first.within {
        Some(keyword) => Some(Value::Typed(keyword.clone(), Value::List(values).into())),
        None if aggregate.is_some() => Some(Value::List(values)),
        None => values.pop(),
    })
}

/// A value as [`share_constants`] compares it.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Constant {
    /// A simple value, as text.
    Simple(String),
    Node(NodeId),
}

/// Makes one of the equal instances that hold only constants, such as roles and contexts. If nothing refers to
/// them, they may differ in an aggregate of ARM instances, as categories do, and the shared one gets all of those.
fn share_constants(draft: &mut Draft<'_>) {
    let (mut shared, mut constant) = (Map::default(), Set::default());
    draft.freedom = Freedom::Any;
    // A path makes an instance before its values.
    for id in draft.ids().into_iter().rev() {
        let node = draft.node(id);
        let is_collected = |attribute| node.users.is_empty() && is_aggregate(draft, id, attribute);
        let own = node
            .values
            .iter()
            .filter(|it| !matches!(it.held, Held::Node(_) if is_collected(it.attribute)));
        let content = own.map(|value| {
            let held = match &value.held {
                Held::Simple(simple) => Constant::Simple(simple.to_string()),
                Held::Node(target) => Constant::Node(*constant.get(&draft.resolve(*target))?),
            };
            Some((value.attribute, value.position, held))
        });
        let Some(mut content) = content
            .collect::<Option<Vec<_>>>()
            .filter(|it| !it.is_empty() && !node.is_anchor && !node.is_junction)
        else {
            continue;
        };
        content.sort();
        let has_aggregate_of_constants = node
            .values
            .iter()
            .any(|it| matches!(it.held, Held::Simple(_)) && is_aggregate(draft, id, it.attribute));
        if !has_aggregate_of_constants {
            let first = *shared.entry((node.class.leaves.clone(), content)).or_insert(id);
            let checkpoint = draft.checkpoint();
            if draft.merge(first, id).is_err() {
                draft.undo_since(checkpoint);
            }
            constant.insert(first);
        }
    }
}

fn is_aggregate(draft: &Draft<'_>, id: NodeId, attribute: AttributeId) -> bool {
    draft.slot(id, attribute).is_ok_and(|slot| slot.is_aggregate)
}
