//! `*.changes.yaml` and `changes.yaml`.

use expressc_syntax::{Diagnostic, FileId};

use super::{ACTIONS, Action, Change, Move, Version};
use crate::keys::YamlReader;
use crate::yaml::{self, Node};
use crate::{Prose, Text, codes};

/// One YAML document of a change file. `diff` writes one for each schema.
#[derive(Default)]
pub(crate) struct Changes {
    /// The schema or module that it is about, if it says.
    pub(crate) subject: Option<Text>,
    pub(crate) versions: Vec<Version>,
}

pub(crate) fn read(file: FileId, source: &str, findings: &mut Vec<Diagnostic>) -> Vec<Changes> {
    let documents = yaml::parse_all(file, source).map_err(|error| findings.push(*error));
    let mut reader = YamlReader { source, malformed: codes::MALFORMED_HISTORY, findings };
    documents.iter().flatten().filter_map(|node| document(&mut reader, node)).collect()
}

fn document(reader: &mut YamlReader<'_>, node: &Node) -> Option<Changes> {
    let mut changes = Changes::default();
    for (key, value) in reader.pairs(node, &["schema", "versions", "change_edition"])? {
        if key == "schema" {
            changes.subject = reader.text(key, value);
        } else {
            let items = reader.items(key, value).iter();
            changes.versions.extend(items.filter_map(|item| version(reader, item)));
        }
    }
    Some(changes)
}

fn version(reader: &mut YamlReader<'_>, node: &Node) -> Option<Version> {
    let keys = ["version", "description", "additions", "modifications", "deletions", "mappings"];
    let (mut number, mut description, mut changes) = (None, Vec::new(), Vec::new());
    for (key, value) in reader.pairs(node, &keys)? {
        match key {
            "version" => number = reader.text(key, value),
            "description" => description = prose(reader, value),
            _ => {
                let action =
                    ACTIONS.iter().find(|(name, _)| *name == key).map(|&(_, action)| action);
                let items = reader.items(key, value).iter();
                changes.extend(items.filter_map(|item| change(reader, item, action)));
            }
        }
    }
    require(reader, node, "version", number.as_ref())?;
    Some(Version { number: number?, description, changes })
}

/// The change of a mapping has no `action`, and needs neither type nor name.
fn change(reader: &mut YamlReader<'_>, node: &Node, action: Option<Action>) -> Option<Change> {
    let keys = ["type", "name", "description", "interfaced_items", "moved_from", "moved_to"];
    let mut change = Change::new(action.unwrap_or(Action::Modified));
    for (key, value) in reader.pairs(node, &keys)? {
        match key {
            "type" => change.kind = reader.text(key, value),
            "name" => change.name = reader.text(key, value),
            "description" => change.description = prose(reader, value),
            "interfaced_items" => change.interfaced_items = reader.texts(value),
            "moved_from" => change.moved_from = other_end(reader, value),
            _ => change.moved_to = other_end(reader, value),
        }
    }
    if action.is_some() {
        require(reader, node, "type", change.kind.as_ref())?;
        require(reader, node, "name", change.name.as_ref())?;
    }
    Some(change)
}

fn other_end(reader: &mut YamlReader<'_>, node: &Node) -> Option<Move> {
    if !matches!(node.value, yaml::Value::Map(_)) {
        return Some(Move { schema: reader.text("schema", node)?, version: None });
    }
    let (mut schema, mut version) = (None, None);
    for (key, value) in reader.pairs(node, &["schema", "version"])? {
        *(if key == "schema" { &mut schema } else { &mut version }) = reader.text(key, value);
    }
    require(reader, node, "schema", schema.as_ref())?;
    Some(Move { schema: schema?, version })
}

fn prose(reader: &mut YamlReader<'_>, node: &Node) -> Vec<Prose> {
    reader.texts(node).into_iter().map(Prose::AsciiDoc).collect()
}

fn require(
    reader: &mut YamlReader<'_>,
    node: &Node,
    key: &str,
    value: Option<&Text>,
) -> Option<()> {
    if value.is_none() {
        reader.error(node.span.at_start(), format!("this entry has no `{key}`"));
    }
    value.map(drop)
}
