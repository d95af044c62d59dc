//! Adds a version to a change file, and leaves the rest of its text as it is.

use expressc_syntax::{Diagnostic, FileId};

use super::Change;
use super::yaml::read;
use crate::yaml::append::{self, NewItems};
use crate::yaml::{self, Node};
use crate::{Prose, Text};

fn is_about(subject: Option<&str>, schema: &str) -> bool {
    subject.is_none_or(|subject| subject.trim().eq_ignore_ascii_case(schema))
}

/// One version, reduced to what tells it from others.
#[derive(Debug, PartialEq)]
pub struct VersionSummary {
    /// Its number.
    pub number: u32,
    /// The words of each change.
    pub changes: Vec<String>,
}

/// The versions that the change file `source` has for `schema`, or else its errors.
pub fn versions_in(
    file: FileId,
    source: &str,
    schema: &str,
) -> Result<Vec<VersionSummary>, Vec<Diagnostic>> {
    let mut errors = Vec::new();
    let documents = read(file, source, &mut errors);
    errors.retain(Diagnostic::is_error);
    let own = documents
        .iter()
        .filter(|changes| is_about(changes.subject.as_ref().map(Text::as_str), schema));
    let summaries = own.flat_map(|changes| &changes.versions).filter_map(|version| {
        let changes = version.changes.iter().map(words).collect();
        Some(VersionSummary { number: version.whole_number()?, changes })
    });
    if errors.is_empty() { Ok(summaries.collect()) } else { Err(errors) }
}

fn words(change: &Change) -> String {
    let description = change.description.iter().filter_map(|prose| match prose {
        Prose::AsciiDoc(text) => Some(text),
        Prose::Xml(_) => None,
    });
    let texts =
        change.kind.iter().chain(&change.name).chain(&change.interfaced_items).chain(description);
    format!("{:?} {:?}", change.action, texts.map(Text::as_str).collect::<Vec<_>>())
}

/// `source` with one more version of `schema`, given as an item of a `block` list and of a `flow` list.
/// Nothing if the result would not be the old history with just that added.
pub fn with_version(source: &str, schema: &str, block: &str, flow: &str) -> Option<String> {
    let file = FileId::default();
    let documents = yaml::parse_all(file, source).ok()?;
    let is_own = |document: &&Node| is_about(document.get("schema").and_then(Node::text), schema);
    let edits = match documents.iter().rfind(is_own) {
        Some(document) => {
            let key = if document.get("change_edition").is_some() {
                "change_edition"
            } else {
                "versions"
            };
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
