//! What the user has settled, in options or in the table `[migrate]` of `expressc.toml`.

use std::collections::BTreeMap;
use std::str::FromStr;

use expressc_diff::{Hints, Rename, Subject, subjects};
use expressc_driver::{Config, Error};
use expressc_sema::Model;
use serde::Deserialize;

/// All that the schemas do not say.
#[derive(Clone, Debug, Default)]
pub struct Decisions {
    /// What is renamed, and what may be lost.
    pub hints: Hints,
    /// The values for attributes that have none.
    pub defaults: Vec<DefaultValue>,
    /// Each `ENTITY.ATTRIBUTE` whose value replaces the references to its instance.
    pub inlined: Vec<String>,
}

/// `ENTITY.ATTRIBUTE=VALUE`
#[derive(Clone, Debug)]
pub struct DefaultValue {
    /// The attribute, as the new version calls it.
    pub attribute: String,
    /// As Part 21 writes it, though a string needs no apostrophes and an item no dots.
    pub value: String,
}

impl FromStr for DefaultValue {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (attribute, value) = text.split_once('=').ok_or("write ENTITY.ATTRIBUTE=VALUE")?;
        Ok(Self { attribute: attribute.trim().into(), value: value.into() })
    }
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Section {
    rename: BTreeMap<String, Entry>,
    default: BTreeMap<String, Entry>,
    drop: Vec<String>,
    inline: Vec<String>,
}

/// TOML reads a key with a dot and without quotes as a table.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a string, a number or a truth value")]
enum Entry {
    Text(String),
    Integer(i64),
    Real(f64),
    Truth(bool),
    Table(BTreeMap<String, Entry>),
}

fn flattened(prefix: &str, table: BTreeMap<String, Entry>) -> Vec<(String, String)> {
    let pairs = table.into_iter().flat_map(|(key, entry)| {
        let text = match entry {
            Entry::Table(inner) => return flattened(&format!("{prefix}{key}."), inner),
            Entry::Text(text) => text,
            Entry::Integer(integer) => integer.to_string(),
            Entry::Real(real) if real.fract() == 0.0 => format!("{real}."),
            Entry::Real(real) => real.to_string(),
            Entry::Truth(truth) => truth.to_string(),
        };
        vec![(format!("{prefix}{key}"), text)]
    });
    pairs.collect()
}

impl Decisions {
    /// Adds the project's decisions that the command line does not overrule. It leaves out, and returns,
    /// the names that these versions lack: they were meant for others.
    pub fn add_from(
        &mut self,
        config: &Config,
        [old, new]: [&Model; 2],
    ) -> Result<Vec<String>, Error> {
        let (section, mut idle) = (config.section::<Section>("migrate")?, Vec::new());
        let mut settled: Vec<String> = self.hints.renames.iter().map(|it| it.old.clone()).collect();
        settled.extend(self.hints.dropped.iter().chain(&self.inlined).cloned());
        let is_for_later_version = |(from, to): &(String, String)| {
            let owner = from.rsplit_once('.').map(|(owner, _)| format!("{owner}.{to}"));
            let exists = |name: &String| subjects(new, name, "").is_ok();
            exists(from) && !owner.iter().chain([to]).any(exists)
        };
        let (later, renames): (Vec<_>, Vec<_>) =
            flattened("", section.rename).into_iter().partition(is_for_later_version);
        idle.extend(later.into_iter().map(|(from, _)| from));
        let mut applies = |model, name: &String| {
            let exists = subjects(model, name, "").is_ok();
            idle.extend((!exists).then(|| name.clone()));
            exists
        };
        for (attribute, value) in flattened("", section.default) {
            self.defaults
                .extend(applies(new, &attribute).then_some(DefaultValue { attribute, value }));
        }
        let mut is_open = |name: &String| {
            applies(old, name) && !settled.iter().any(|it| it.eq_ignore_ascii_case(name))
        };
        for (old, new) in renames {
            self.hints.renames.extend(is_open(&old).then_some(Rename { old, new }));
        }
        self.hints.dropped.extend(section.drop.into_iter().filter(&mut is_open));
        self.inlined.extend(section.inline.into_iter().filter(is_open));
        Ok(idle)
    }

    /// What the account needs to know. An entity that is inlined has not been renamed.
    pub fn all_hints(&self) -> Hints {
        let mut hints = self.hints.clone();
        hints
            .dropped
            .extend(self.inlined.iter().filter_map(|it| Some(it.rsplit_once('.')?.0.into())));
        hints
    }
}

/// Decisions with their names resolved.
#[derive(Default)]
pub(crate) struct Settled {
    pub(crate) dropped: Vec<Subject>,
    pub(crate) inlined: Vec<Subject>,
    pub(crate) defaults: Vec<(Subject, DefaultValue)>,
}

impl Settled {
    pub(crate) fn new(decisions: &Decisions, old: &Model, new: &Model) -> Result<Self, Error> {
        let mut settled = Self::default();
        for name in &decisions.hints.dropped {
            settled.dropped.extend(subjects(old, name, "old")?);
        }
        for name in &decisions.inlined {
            settled.inlined.extend(stored_attributes(old, name, "old")?);
        }
        for default in &decisions.defaults {
            let attributes = stored_attributes(new, &default.attribute, "new")?;
            settled.defaults.extend(attributes.into_iter().map(|it| (it, default.clone())));
        }
        Ok(settled)
    }
}

fn stored_attributes(model: &Model, name: &str, version: &str) -> Result<Vec<Subject>, Error> {
    let mut found = subjects(model, name, version)?;
    found.retain(
        |it| matches!(*it, Subject::Attribute(_, attribute) if model.is_explicit(attribute)),
    );
    if found.is_empty() {
        return Err(Error::new(format!("`{name}` is not an explicit attribute"))
            .help("write ENTITY.ATTRIBUTE"));
    }
    Ok(found)
}
