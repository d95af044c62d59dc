//! The rules that a project or a command line leaves out.

use expressc_driver::{Config, Error};
use serde::Deserialize;

/// A rule to skip.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Waiver {
    /// As findings name it.
    pub rule: String,
    /// Only those of the command line have none.
    pub reason: Option<String>,
}

/// The table `[validate]`.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Section {
    skip_rule: Vec<Written>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    rule: String,
    reason: Reason,
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
struct Reason(String);

impl TryFrom<String> for Reason {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        if text.trim().is_empty() { Err("say why the rule is skipped") } else { Ok(Self(text)) }
    }
}

/// The waivers of a project, and then those for the rules that a command line names.
pub fn waivers(config: &Config, named: &[String]) -> Result<Vec<Waiver>, Error> {
    let written = config.section::<Section>("validate")?.skip_rule.into_iter();
    let of_project =
        written.map(|Written { rule, reason }| Waiver { rule, reason: Some(reason.0) });
    Ok(of_project
        .chain(named.iter().map(|rule| Waiver { rule: rule.clone(), reason: None }))
        .collect())
}
