//! A history as the tree of a change file.

use serde_json::{Map, Value, json};

use super::{ACTIONS, Change, Move, Version};
use crate::{Prose, Text};

pub(crate) fn to_yaml(subject: &str, versions: &[Version]) -> Map<String, Value> {
    without_empty([
        ("schema", subject.into()),
        ("versions", versions.iter().map(version).collect()),
    ])
}

fn version(version: &Version) -> Value {
    // The change of a mapping has no kind.
    let (of_schema, of_mapping): (Vec<&Change>, Vec<&Change>) =
        version.changes.iter().partition(|change| change.kind.is_some());
    let lists = ACTIONS.map(|(key, action)| {
        (key, of_schema.iter().filter(|it| it.action == action).map(|it| change(it)).collect())
    });
    let mappings = of_mapping.into_iter().map(|change| {
        let pairs =
            [("name", text(&change.name)), ("description", paragraphs(&change.description))];
        Value::from(without_empty(pairs))
    });
    let head =
        [("version", number(&version.number)), ("description", paragraphs(&version.description))];
    without_empty(head.into_iter().chain(lists).chain([("mappings", mappings.collect())])).into()
}

fn change(change: &Change) -> Value {
    let items =
        change.interfaced_items.iter().flat_map(|it| it.as_str().split([',', ' ', '\n', '\t']));
    let pairs = [
        ("type", text(&change.kind)),
        ("name", text(&change.name)),
        ("description", change.description.iter().map(Prose::to_asciidoc).collect()),
        ("interfaced_items", items.filter(|item| !item.is_empty()).collect()),
        ("moved_from", other_end(&change.moved_from)),
        ("moved_to", other_end(&change.moved_to)),
    ];
    without_empty(pairs).into()
}

fn other_end(end: &Option<Move>) -> Value {
    let Some(Move { schema, version }) = end else { return Value::Null };
    without_empty([
        ("schema", schema.as_str().trim().into()),
        ("version", version.as_ref().map(number).into()),
    ])
    .into()
}

fn text(text: &Option<Text>) -> Value {
    text.as_ref().map(|it| it.as_str().trim()).into()
}

fn number(text: &Text) -> Value {
    let written = text.as_str().trim();
    written.parse::<u32>().map_or(written.into(), Value::from)
}

fn paragraphs(texts: &[Prose]) -> Value {
    texts.iter().map(Prose::to_asciidoc).collect::<Vec<_>>().join("\n\n").into()
}

fn without_empty(pairs: impl IntoIterator<Item = (&'static str, Value)>) -> Map<String, Value> {
    let empty = [Value::Null, json!(""), json!([])];
    pairs
        .into_iter()
        .filter(|(_, value)| !empty.contains(value))
        .map(|(key, it)| (key.into(), it))
        .collect()
}
