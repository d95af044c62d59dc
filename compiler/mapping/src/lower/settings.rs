//! The table `[convert]` of a project's settings.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use expressc_driver::{Config, Error};
use expressc_runtime::mapping::{AttributeName, Literal};
use serde::Deserialize;

/// What a project adds to the mappings of its libraries.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Additions {
    /// Files of further entries.
    pub mappings: Vec<PathBuf>,
    /// For an ARM attribute: each item, `TRUE` or `FALSE`, with the text that the MIM has for it.
    values: BTreeMap<Qualified, BTreeMap<String, String>>,
    /// For a MIM attribute.
    defaults: BTreeMap<Qualified, Simple>,
}

/// `entity.attribute`
#[derive(Debug, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
#[serde(try_from = "String")]
struct Qualified(String, String);

#[derive(Debug, Deserialize)]
#[serde(untagged, expecting = "write a string, a number, `true` or `false`")]
enum Simple {
    Truth(bool),
    Number(f64),
    Text(String),
}

impl TryFrom<String> for Qualified {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let (entity, attribute) =
            text.split_once('.').ok_or("write \"entity.attribute\", in quotes")?;
        Ok(Self(entity.into(), attribute.into()))
    }
}

impl Qualified {
    fn name(&self) -> AttributeName {
        AttributeName { entity: self.0.clone(), attribute: self.1.clone() }
    }
}

impl Additions {
    /// The additions that a project's settings make.
    pub fn from_config(config: &Config) -> Result<Self, Error> {
        let mut additions: Self = config.section("convert")?;
        let folder = config.source().and_then(|file| file.path().parent()).unwrap_or(Path::new(""));
        additions.mappings.iter_mut().for_each(|path| *path = folder.join(&path));
        Ok(additions)
    }

    pub(super) fn tables(&self) -> Vec<(AttributeName, Vec<(String, String)>)> {
        let item = |written: &str| match &*written.trim_matches('.').to_ascii_uppercase() {
            truth @ ("TRUE" | "FALSE") => truth[..1].to_owned(),
            item => item.to_owned(),
        };
        let rows = |table: &BTreeMap<String, String>| {
            table.iter().map(|(key, text)| (item(key), text.clone())).collect()
        };
        self.values.iter().map(|(attribute, table)| (attribute.name(), rows(table))).collect()
    }

    pub(super) fn defaults(&self) -> Vec<(AttributeName, Literal)> {
        let literal = |value: &Simple| match value {
            Simple::Truth(truth) => Literal::Item(if *truth { "T" } else { "F" }.into()),
            Simple::Number(number) => Literal::Number(*number),
            Simple::Text(text) => Literal::Text(text.clone()),
        };
        self.defaults.iter().map(|(attribute, value)| (attribute.name(), literal(value))).collect()
    }
}
