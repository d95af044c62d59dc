//! Where each value of an instance goes. That is worked out once for all that are written alike.
//!
//! ```text
//! KILN(heat, name)  ->  KILN(name, note, heat)      one record, with the sources 1, none and 0
//! ```

use std::sync::Arc;

use expressc_runtime::Dictionary;
use expressc_runtime::dictionary::{Access, AttributeId, Class, EntityId, Member, NamedType};
use expressc_runtime::written::Statement;

use crate::tally::{Question, Remark};
use crate::values::Forms;
use crate::views::Views;

pub(crate) enum Plan {
    /// The old version has no such entity.
    Unknown,
    /// It has the wrong number of values, or of parts.
    Malformed {
        /// Whether a correct instance would have its values in other places.
        needs_change: bool,
    },
    Undecided(Question),
    Dropped(Remark),
    /// The value at this position replaces each reference. The others are lost.
    Inlined(Vec<OldSlot>, usize),
    Carried(Carried),
}

pub(crate) struct Carried {
    /// The old values, in the order written.
    pub(crate) sources: Vec<OldSlot>,
    pub(crate) records: Vec<NewRecord>,
    pub(crate) is_complex: bool,
    pub(crate) remarks: Vec<Remark>,
    /// Whether no instance needs any change, unless it refers to one that goes.
    pub(crate) changes_nothing: bool,
}

/// One attribute of a class.
#[derive(Clone)]
pub(crate) struct Slot {
    pub(crate) attribute: AttributeId,
    /// As a sample's comments have it.
    pub(crate) name: String,
    pub(crate) is_derived: bool,
    pub(crate) is_mandatory: bool,
}

pub(crate) struct OldSlot {
    pub(crate) slot: Slot,
    pub(crate) may_be_dropped: bool,
    pub(crate) has_target: bool,
}

pub(crate) struct NewSlot {
    pub(crate) slot: Slot,
    pub(crate) source: Option<usize>,
    pub(crate) default: Option<String>,
}

pub(crate) struct NewRecord {
    /// The position of the old record for the same entity.
    pub(crate) earlier: Option<usize>,
    /// There is none if that of the old record stays.
    pub(crate) keyword: Option<String>,
    pub(crate) targets: Vec<NewSlot>,
}

impl Slot {
    fn new(dictionary: &Dictionary, member: &Member) -> Self {
        let is_mandatory = |&id: &AttributeId| dictionary[id].kind.is_mandatory();
        Self {
            attribute: member.origin,
            name: member.name(dictionary).into(),
            is_derived: matches!(member.access, Access::Computed(_)),
            is_mandatory: member.declarations.iter().any(is_mandatory),
        }
    }
}

/// An instance as one version writes it.
struct Written {
    class: Arc<Class>,
    /// The entity of each record, and its values.
    records: Vec<(EntityId, Vec<Slot>)>,
}

impl Written {
    fn new(
        dictionary: &Dictionary,
        class: Arc<Class>,
        entities: &[EntityId],
        is_complex: bool,
    ) -> Self {
        let record = |&entity: &EntityId| {
            let members = class.explicit().iter();
            let own = members.filter(|it| !is_complex || dictionary[it.origin].owner == entity);
            (entity, own.map(|member| Slot::new(dictionary, member)).collect())
        };
        Self { records: entities.iter().map(record).collect(), class }
    }

    fn slots(&self) -> impl Iterator<Item = &Slot> {
        self.records.iter().flat_map(|(_, slots)| slots)
    }

    fn describes(&self, statement: &Statement) -> bool {
        let arities = statement.records.iter().map(|record| record.list.elements.len());
        let has_part =
            |&entity: &EntityId| self.records.iter().filter(|it| it.0 == entity).count() == 1;
        arities.eq(self.records.iter().map(|(_, slots)| slots.len()))
            && (!statement.is_complex || self.class.entities.iter().all(has_part))
    }
}

impl Plan {
    pub(crate) fn new(views: &Views<'_>, forms: &mut Forms<'_>, statement: &Statement) -> Self {
        let old = &views.old.dictionary;
        let named = statement.records.iter().map(|record| old.entity_named(&record.keyword));
        let Some(entities) = named.collect::<Option<Vec<_>>>() else { return Self::Unknown };
        let before = Written::new(old, old.class(&entities), &entities, statement.is_complex);
        let plan = Self::of_correct(views, forms, statement, &before);
        match plan {
            Self::Dropped(_) | Self::Undecided(_) => plan,
            _ if before.describes(statement) => plan,
            Self::Carried(carried) => Self::Malformed { needs_change: !carried.keeps_places() },
            _ => Self::Malformed { needs_change: true },
        }
    }

    fn of_correct(
        views: &Views<'_>,
        forms: &mut Forms<'_>,
        statement: &Statement,
        before: &Written,
    ) -> Self {
        let (old, class) = (&views.old.dictionary, &before.class);
        let source = |slot: &Slot| OldSlot {
            slot: slot.clone(),
            may_be_dropped: views.may_drop_values(class, slot.attribute),
            has_target: false,
        };
        let mut sources: Vec<OldSlot> = before.slots().map(source).collect();
        if let Some(at) = sources.iter().position(|it| views.is_inlined(class, it.slot.attribute)) {
            sources[at].has_target = true;
            return Self::Inlined(sources, at);
        }
        let (mut entities, mut remarks) = (Vec::new(), Vec::new());
        for &leaf in &class.leaves {
            let name = old[leaf].names.declared.clone();
            match views.entity(leaf) {
                Some(now) => entities.push(now),
                None if views.may_drop_type(NamedType::Entity(leaf)) => {
                    entities.extend(old[leaf].lineage.iter().filter_map(|&it| views.entity(it)));
                    for source in &mut sources {
                        source.may_be_dropped |=
                            old[leaf].lineage.contains(&old[source.slot.attribute].owner);
                    }
                    remarks.push(Remark::Dropped(name));
                }
                None => {
                    let only_attribute = (sources.len() == 1).then(|| sources[0].slot.name.clone());
                    return Self::Undecided(Question::GoneEntity { entity: name, only_attribute });
                }
            }
        }
        if remarks.len() == class.leaves.len() {
            return Self::Dropped(Remark::Dropped(class.name(old)));
        }
        let is_complex = statement.is_complex
            && (class.leaves.len() == 1 || views.new.dictionary.class(&entities).leaves.len() > 1);
        let mut carried =
            Carried { sources, records: Vec::new(), is_complex, remarks, changes_nothing: false };
        carried.fill(views, statement, before, views.new.dictionary.class(&entities));
        carried.changes_nothing = carried.keeps_places()
            && carried.is_complex == statement.is_complex
            && carried.remarks.is_empty()
            && carried
                .targets()
                .zip(&carried.sources)
                .all(|(target, source)| forms.stay(&source.slot, &target.slot));
        Self::Carried(carried)
    }
}

impl Carried {
    fn fill(
        &mut self,
        views: &Views<'_>,
        statement: &Statement,
        before: &Written,
        class: Arc<Class>,
    ) {
        let (old, new) = (&views.old.dictionary, &views.new.dictionary);
        let earlier =
            |entity| before.records.iter().position(|it| views.entity(it.0) == Some(entity));
        let new_keyword = |entity| {
            let written =
                earlier(entity).map(|at| new.entity_named(&statement.records[at].keyword));
            (written != Some(Some(entity)))
                .then(|| new.keyword(NamedType::Entity(entity)).to_ascii_uppercase())
        };
        let mut entities =
            if self.is_complex { class.entities.clone() } else { class.leaves.clone() };
        match entities.iter().all(|&entity| new_keyword(entity).is_none()) {
            true => entities.sort_by_key(|&entity| earlier(entity)),
            false => entities.sort_by_key(|&entity| new.keyword(NamedType::Entity(entity))),
        }
        let after = Written::new(new, class, &entities, self.is_complex);
        let mut sources = self.sources_for(views, &after).into_iter();
        for (entity, slots) in after.records {
            let target = |slot: Slot| NewSlot {
                source: sources.next().flatten(),
                default: views.default(&after.class, slot.attribute).map(String::from),
                slot,
            };
            let (earlier, keyword) = (earlier(entity), new_keyword(entity));
            if let Some(at) = earlier.filter(|_| keyword.is_some()) {
                let names =
                    [&old[before.records[at].0], &new[entity]].map(|it| it.names.declared.clone());
                self.remarks.push(Remark::Renamed(names[0].clone(), names[1].clone()));
            }
            self.records.push(NewRecord {
                earlier,
                keyword,
                targets: slots.into_iter().map(target).collect(),
            });
        }
        let pairs = self
            .targets()
            .filter_map(|it| Some((self.sources[it.source?].slot.attribute, it.slot.attribute)));
        let renamed =
            pairs.filter(|&(from, to)| !old[from].name.eq_ignore_ascii_case(&new[to].name));
        let renamed: Vec<_> = renamed
            .map(|(from, to)| Remark::Renamed(old.attribute_name(from), new[to].name.clone()))
            .collect();
        self.remarks.extend(renamed);
    }

    /// For each new slot, the old value that fills it. An attribute that the account does not follow into
    /// this class, as when it now comes from another supertype, goes to a free slot of its name.
    fn sources_for(&mut self, views: &Views<'_>, after: &Written) -> Vec<Option<usize>> {
        let slots: Vec<&Slot> = after.slots().collect();
        let mut sources = vec![None; slots.len()];
        let is_counterpart =
            |old: &Slot, new: &Slot| views.attributes(old.attribute).any(|it| it == new.attribute);
        let has_same_keyword = |old: &Slot, new: &Slot| old.name.eq_ignore_ascii_case(&new.name);
        for matches in [&is_counterpart as &dyn Fn(&Slot, &Slot) -> bool, &has_same_keyword] {
            for (position, source) in
                self.sources.iter_mut().enumerate().filter(|(_, it)| !it.has_target)
            {
                if let Some(at) = (0..slots.len())
                    .find(|&at| sources[at].is_none() && matches(&source.slot, slots[at]))
                {
                    (sources[at], source.has_target) = (Some(position), true);
                }
            }
        }
        sources
    }

    pub(crate) fn targets(&self) -> impl Iterator<Item = &NewSlot> {
        self.records.iter().flat_map(|record| &record.targets)
    }

    /// Whether each keyword and each value stays where it is.
    fn keeps_places(&self) -> bool {
        let records_stay = self
            .records
            .iter()
            .enumerate()
            .all(|(at, it)| it.earlier == Some(at) && it.keyword.is_none());
        records_stay && self.targets().map(|it| it.source).eq((0..self.sources.len()).map(Some))
    }
}
