//! What a migration has done, and what it cannot do without a decision.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use expressc_runtime::written::Located;

/// Something that the user must decide. Attributes are named `ENTITY.ATTRIBUTE`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Question {
    /// The new version lacks an entity that has instances.
    GoneEntity {
        /// The name of the entity.
        entity: String,
        /// The entity's attribute, if it has only one and so may be just a wrapper.
        only_attribute: Option<String>,
    },
    /// The new version has no place for the values of an old attribute.
    LostValue {
        /// The name of the attribute.
        attribute: String,
        /// Whether the new version derives it.
        is_derived: bool,
    },
    /// The new type of an old attribute cannot hold a value.
    Misfit(String, Misfit),
    /// A new attribute must have a value, and has none.
    MissingValue(String),
}

/// What a type cannot hold.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Misfit {
    /// `ENUMERATION.ITEM`
    Item(String),
    /// A value of this member of a select.
    Member(String),
    /// Another kind of value, such as "a string".
    Kind(&'static str),
}

impl Question {
    /// What it is about.
    pub fn subject(&self) -> &str {
        match self {
            Self::GoneEntity { entity: name, .. }
            | Self::LostValue { attribute: name, .. }
            | Self::Misfit(name, _)
            | Self::MissingValue(name) => name,
        }
    }

    /// Each option that settles it, and what that does.
    pub fn options(&self) -> Vec<(String, &'static str)> {
        let rename = |name: &str| (format!("--rename {name}=NEW"), "if it has another name now");
        let drop = |name: &str, effect| (format!("--drop {name}"), effect);
        match self {
            Self::GoneEntity { entity, only_attribute } => {
                let inline = only_attribute.iter().map(|attribute| {
                    (
                        format!("--inline {entity}.{attribute}"),
                        "puts that value in place of each reference",
                    )
                });
                let drop = drop(entity, "removes the instances, and the references to them");
                [rename(entity)].into_iter().chain(inline).chain([drop]).collect()
            }
            Self::LostValue { attribute: name, is_derived: false }
            | Self::Misfit(_, Misfit::Item(name) | Misfit::Member(name)) => {
                vec![rename(name), drop(name, "gives up these values")]
            }
            Self::LostValue { attribute: name, .. } | Self::Misfit(name, _) => {
                vec![drop(name, "gives up these values")]
            }
            Self::MissingValue(name) => {
                vec![(format!("--default {name}=VALUE"), "gives them this one")]
            }
        }
    }
}

impl fmt::Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::GoneEntity { entity, .. } => write!(f, "the entity `{entity}` is gone"),
            Self::LostValue { attribute, is_derived: true } => {
                write!(f, "`{attribute}` has a value, but is derived now")
            }
            Self::LostValue { attribute, .. } => {
                write!(f, "`{attribute}` has a value, but no place for it any more")
            }
            Self::Misfit(attribute, misfit) => {
                write!(f, "`{attribute}` can no longer hold ")?;
                match misfit {
                    Misfit::Item(item) => write!(f, "the item `{item}`"),
                    Misfit::Member(ty) => write!(f, "a value of the type `{ty}`"),
                    Misfit::Kind(kind) => f.write_str(kind),
                }
            }
            Self::MissingValue(attribute) => write!(f, "`{attribute}` needs a value"),
        }
    }
}

/// Something that was done, and that the user should know of.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Remark {
    /// From the first name to the second.
    Renamed(String, String),
    /// An entity whose instances were removed, or an attribute that lost values.
    Dropped(String),
    /// An attribute whose value has replaced its instance.
    Inlined(String),
    /// An attribute, and the value that it was given.
    Defaulted(String, String),
    /// The keywords of instances that the old version does not describe either.
    LeftAlone(String),
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Renamed(old, new) => write!(f, "renamed {old} to {new}"),
            Self::Dropped(name) => write!(f, "dropped {name}"),
            Self::Inlined(name) => write!(f, "inlined {name}"),
            Self::Defaulted(name, value) => write!(f, "set {name} to {value}"),
            Self::LeftAlone(keywords) => {
                write!(f, "left {keywords} as it is, since it does not fit the old version")
            }
        }
    }
}

/// The instances that something holds for.
#[derive(Clone, Debug)]
pub struct Occurrences {
    /// How many there are.
    pub instances: usize,
    /// The file of the first.
    pub file: PathBuf,
    /// The line of the first.
    pub line: u32,
    /// The number of the first.
    pub number: u64,
    latest: u64,
}

/// The questions and remarks of some files.
#[derive(Debug, Default)]
pub struct Tally {
    /// While there is any, the result must not be written.
    pub questions: BTreeMap<Question, Occurrences>,
    /// What was done.
    pub remarks: BTreeMap<Remark, Occurrences>,
}

impl Tally {
    /// Adds that of a later file.
    pub fn absorb(&mut self, later: Self) {
        add_all(&mut self.questions, later.questions);
        add_all(&mut self.remarks, later.remarks);
    }
}

fn add_all<K: Ord>(known: &mut BTreeMap<K, Occurrences>, later: BTreeMap<K, Occurrences>) {
    for (key, found) in later {
        known.entry(key).and_modify(|it| it.instances += found.instances).or_insert(found);
    }
}

/// Counts `instance` once under `key`, however many of its values are concerned.
pub(crate) fn count<K: Ord>(
    known: &mut BTreeMap<K, Occurrences>,
    key: K,
    file: &Path,
    instance: Located,
) {
    let Located { number, line, .. } = instance;
    let first = || Occurrences { instances: 1, file: file.into(), line, number, latest: number };
    let found = known.entry(key).or_insert_with(first);
    found.instances += usize::from(std::mem::replace(&mut found.latest, number) != number);
}
