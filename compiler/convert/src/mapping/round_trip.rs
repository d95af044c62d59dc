//! Sends ARM data to the MIM, validates it there, and brings it back.

use std::collections::BTreeSet;

use expressc_runtime::dictionary::{AggregateKind, AttributeId};
use expressc_runtime::mapping::{EntryId, EntryPlace, shown};
use expressc_runtime::{Conversion, Finding, InstanceId, NoticeKind, Store, Value};
use expressc_sample::Sampler;

use super::Converter;

/// What became of some ARM data.
pub struct RoundTrip {
    /// The MIM form of the data.
    pub mim: Store,
    /// None if that is valid, and gives the same instances again.
    pub problems: Vec<Problem>,
    /// The entries that were followed.
    pub exercised: BTreeSet<EntryId>,
}

/// A sign of a mistake in a mapping.
pub struct Problem {
    /// What went wrong.
    pub message: String,
    /// The entries to blame.
    pub entries: Vec<EntryPlace>,
}

impl Converter {
    /// `sampler` is for the MIM, and knows which of its rules are skipped.
    pub fn round_trip(&self, arm: &Store, sampler: &Sampler<'_>) -> RoundTrip {
        let mut there = self.specification.to_mim(arm, &self.mim);
        sampler.skip_rules_in(&mut there.model);
        let bare = self.complete(&mut there, sampler);
        let lost = there
            .notices
            .iter()
            .filter(|notice| matches!(notice.kind, NoticeKind::Failed | NoticeKind::Unmapped));
        let mut problems: Vec<_> = lost
            .map(|notice| {
                let advice =
                    self.advice(notice).map(|text| format!("\n{text}")).unwrap_or_default();
                Problem { message: format!("{notice}{advice}"), entries: notice.entries.clone() }
            })
            .collect();
        // What could not be written would be reported twice more.
        if problems.is_empty() {
            problems
                .extend(there.model.validate().iter().map(|finding| self.invalid(finding, &there)));
            let trip = Trip {
                converter: self,
                arm,
                back: self.to_arm(&there.model),
                bare: self.to_arm(&bare),
                there: &there,
            };
            problems.extend(arm.instances().flat_map(|id| trip.changes(id)));
        }
        RoundTrip {
            exercised: there.trace.used.values().flatten().copied().collect(),
            mim: there.model,
            problems,
        }
    }

    fn places(&self, entries: impl IntoIterator<Item = EntryId>) -> Vec<EntryPlace> {
        BTreeSet::from_iter(entries)
            .into_iter()
            .map(|entry| self.specification.entries[entry.0].clone())
            .collect()
    }

    /// Blames the entries that set the attributes which the rule mentions, or else the one that made the instance.
    fn invalid(&self, finding: &Finding, there: &Conversion<Store>) -> Problem {
        let (store, makers) = (&there.model, &there.trace.makers);
        let instance = finding.instance.and_then(|number| store.find(number));
        let text = [&finding.rule, &finding.rule_text]
            .map(|it| it.as_deref().unwrap_or_default())
            .join(" ");
        let is_mentioned = |attribute: AttributeId| {
            let mut words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
            words.any(|word| word.eq_ignore_ascii_case(&self.mim[attribute].name))
        };
        let mut entries: Vec<_> = makers
            .iter()
            .filter(|&(&(id, attribute), _)| {
                Some(id) == instance && attribute.is_some_and(is_mentioned)
            })
            .map(|(_, &entry)| entry)
            .collect();
        if entries.is_empty() {
            // An instance that was made up is there for one that a path made.
            let with_users =
                instance.into_iter().flat_map(|id| [id].into_iter().chain(store.users(id)));
            entries.extend(with_users.filter_map(|id| makers.get(&(id, None))).take(1));
        }
        let excerpt = instance.map(|id| format!("\n{}", store.excerpt(id))).unwrap_or_default();
        Problem {
            message: format!("the MIM form is not valid: {}{excerpt}", finding.message),
            entries: self.places(entries),
        }
    }
}

struct Trip<'t> {
    converter: &'t Converter,
    arm: &'t Store,
    there: &'t Conversion<Store>,
    back: Conversion<Store>,
    /// What comes back of the MIM form before any value is made up for it.
    bare: Conversion<Store>,
}

impl Trip<'_> {
    /// The instance that has come back for one, which is of a related entity.
    fn returned(&self, id: InstanceId) -> Option<InstanceId> {
        let class = self.arm.class_of(id).ok()?;
        let mut all = self.back.arm_instances(self.there.mim_instance(id)?).iter().copied();
        all.find(|&it| {
            self.back
                .model
                .class_of(it)
                .is_ok_and(|own| class.entities.iter().any(|&entity| own.is(entity)))
        })
    }

    /// The entries that wrote an attribute of an instance, or else the instance itself.
    fn entries_used(&self, id: InstanceId, attribute: Option<AttributeId>) -> Vec<EntryPlace> {
        let used = &self.there.trace.used;
        let entries = used.get(&(id, attribute)).or(used.get(&(id, None)));
        self.converter.places(entries.into_iter().flatten().copied())
    }

    fn changes(&self, id: InstanceId) -> Vec<Problem> {
        let (dictionary, Ok(class)) = (&self.converter.arm, self.arm.class_of(id)) else {
            return Vec::new();
        };
        let problem = |attribute, change: String| Problem {
            message: format!("{id} ({}) {change}", class.name(dictionary)),
            entries: self.entries_used(id, attribute),
        };
        let Some((returned, own)) =
            self.returned(id).and_then(|it| Some((it, self.back.model.class_of(it).ok()?)))
        else {
            return vec![problem(None, "does not come back".into())];
        };
        if own.leaves != class.leaves {
            return vec![problem(None, format!("comes back as a {}", own.name(dictionary)))];
        }
        let attributes =
            class.explicit().iter().map(|member| member.origin).filter(|&it| class.is_stored(it));
        let changed = attributes.filter_map(|attribute| {
            let before = self.arm.attribute(id, attribute).ok()?;
            let after = self.back.model.attribute(returned, attribute).ok()?;
            let kind = dictionary.aggregate_type(&dictionary[attribute].ty).map(|it| it.kind);
            let change = || {
                format!(
                    "has {} = {}, which comes back as {}",
                    dictionary[attribute].name,
                    shown(&before),
                    self.in_old_numbers(&after)
                )
            };
            let is_made_up = before == Value::Unset && self.stays_unset(id, attribute);
            (!is_made_up && !self.is_same(&before, &after, kind))
                .then(|| problem(Some(attribute), change()))
        });
        changed.collect()
    }

    /// Whether only a value that was made up gives an attribute one. Many mappings lead from an OPTIONAL attribute
    /// to a mandatory one, and their authors cannot change that.
    fn stays_unset(&self, id: InstanceId, attribute: AttributeId) -> bool {
        let instances =
            self.there.mim_instance(id).map_or(&[][..], |it| self.bare.arm_instances(it));
        instances.iter().all(|&it| {
            self.bare.model.attribute(it, attribute).unwrap_or(Value::Unset) == Value::Unset
        })
    }

    /// `kind` is that of the outermost aggregate. Those inside it are compared in order.
    fn is_same(&self, before: &Value, after: &Value, kind: Option<AggregateKind>) -> bool {
        match (before, after) {
            (&Value::Instance(before), &Value::Instance(after)) => {
                self.returned(before) == Some(after)
            }
            (Value::List(before), Value::List(after)) if before.len() == after.len() => {
                let is_same = |before, after| self.is_same(before, after, None);
                if matches!(kind, Some(AggregateKind::Set | AggregateKind::Bag)) {
                    before.iter().all(|before| after.iter().any(|after| is_same(before, after)))
                } else {
                    before.iter().zip(after).all(|(before, after)| is_same(before, after))
                }
            }
            // No MIM instance tells an empty aggregate from none.
            (Value::List(before), Value::Unset) => before.is_empty(),
            _ => {
                before == after
                    || matches!(before, Value::Integer(_)) && before.as_f64() == after.as_f64()
            }
        }
    }

    /// A value that has come back, with the numbers that its instances have in the example.
    fn in_old_numbers(&self, value: &Value) -> String {
        match value {
            Value::List(items) => format!(
                "({})",
                items.iter().map(|it| self.in_old_numbers(it)).collect::<Vec<_>>().join(",")
            ),
            &Value::Instance(id) => {
                let old =
                    self.back.mim_instance(id).and_then(|it| self.there.arm_instances(it).first());
                old.map_or("a new instance".into(), InstanceId::to_string)
            }
            _ => shown(value),
        }
    }
}
