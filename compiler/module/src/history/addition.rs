//! Adds a version to a change file or replaces one, and leaves the rest of its text as it is.

use expressc_syntax::{Diagnostic, FileId};

use super::yaml::read;
use crate::yaml::append::{self, NewItems};
use crate::yaml::{self, Node};

const KEYS: [&str; 2] = ["versions", "change_edition"];

fn is_about(subject: Option<&str>, schema: &str) -> bool {
    subject.is_none_or(|subject| subject.trim().eq_ignore_ascii_case(schema))
}

/// A version that a change file tells of.
#[derive(Debug)]
pub struct Told {
    /// The number of the version.
    pub number: u32,
    /// All that the file says of it.
    pub node: Node,
}

/// The versions that the change file `source` has for `schema`, or else its errors.
pub fn versions_in(file: FileId, source: &str, schema: &str) -> Result<Vec<Told>, Vec<Diagnostic>> {
    let mut errors = Vec::new();
    read(file, source, &mut errors);
    errors.retain(Diagnostic::is_error);
    let documents = yaml::parse_all(file, source).unwrap_or_default();
    let own = documents.iter().filter(|it| is_about(it.get("schema").and_then(Node::text), schema));
    let versions = own.flat_map(|it| KEYS.iter().filter_map(|key| it.get(key)?.items()).flatten());
    let told = versions.filter_map(|node| {
        Some(Told { number: node.get("version")?.text()?.trim().parse().ok()?, node: node.clone() })
    });
    if errors.is_empty() { Ok(told.collect()) } else { Err(errors) }
}

/// `source` with other text for the version `old`, given as an item of a `block` list and of a `flow` list.
/// Nothing if the result would have other versions.
pub fn with_version_replaced(
    source: &str,
    schema: &str,
    old: &Told,
    block: &str,
    flow: &str,
) -> Option<String> {
    let items = NewItems { block: block.into(), flow: flow.into() };
    let text = append::apply(source, vec![append::in_place_of(source, &old.node, &items)]);
    let numbers = |text| {
        Some(
            versions_in(FileId::default(), text, schema)
                .ok()?
                .iter()
                .map(|it| it.number)
                .collect::<Vec<_>>(),
        )
    };
    (numbers(&text)? == numbers(source)?).then_some(text)
}

/// `source` with one more version of `schema`, given as an item of a `block` list and of a `flow` list.
/// Nothing if the result would not be the old history with just that added.
pub fn with_version(source: &str, schema: &str, block: &str, flow: &str) -> Option<String> {
    let file = FileId::default();
    let documents = yaml::parse_all(file, source).ok()?;
    let is_own = |document: &&Node| is_about(document.get("schema").and_then(Node::text), schema);
    let edits = match documents.iter().rfind(is_own) {
        Some(document) => {
            let key = KEYS[usize::from(document.get(KEYS[1]).is_some())];
            append::to_list(
                source,
                document,
                key,
                &NewItems { block: block.into(), flow: flow.into() },
            )?
        }
        None => {
            let gap = if source.is_empty() || source.ends_with('\n') { "" } else { "\n" };
            let document = format!("{gap}---\nschema: \"{schema}\"\nversions:\n{block}");
            vec![(source.len()..source.len(), document)]
        }
    };
    let text = append::apply(source, edits);
    let [old, new] = [source, &text].map(|text| versions_in(file, text, schema).ok());
    (new?.len() == old?.len() + 1).then_some(text)
}
