//! The entries of a version, and how to know their sentences from those of an author.

use serde_json::{Value, json};

use crate::{Action, Change, Detail, MappingDiff, SchemaDiff, mapping};

pub(super) const LISTS: [(Action, &str); 3] = [
    (Action::Added, "additions"),
    (Action::Modified, "modifications"),
    (Action::Deleted, "deletions"),
];
pub(super) const MAPPINGS: &str = "mappings";
const WARNING: &str = "Existing data may no longer be valid.";

/// The lists of a version, with their keys.
pub(super) type Lists = Vec<(&'static str, Value)>;

pub(super) fn of_schema(schema: &SchemaDiff) -> Lists {
    let lists = LISTS.map(|(action, key)| {
        let changes = schema.changes.iter().filter(|change| change.action == action);
        (key, changes.map(|change| item(change, schema)).collect())
    });
    lists.into()
}

pub(super) fn of_mapping(mapping: &MappingDiff<'_>) -> Lists {
    let items =
        mapping.changes.iter().map(|it| json!({ "name": it.name, "description": it.sentence() }));
    vec![(MAPPINGS, items.collect())]
}

/// The format has no word for a rename, so that is an addition and a deletion which say so.
fn item(change: &Change, schema: &SchemaDiff) -> Value {
    let is_deleted = change.action == Action::Deleted;
    let revision =
        schema.revisions.iter().filter(|it| it.kind == change.kind).find(|it| match is_deleted {
            true => it.old_name.unwrap_or(it.name) == change.name,
            false => it.name == change.name,
        });
    // Only the revision knows a renamed attribute from one that was deleted and one that was added.
    let told = revision
        .filter(|it| change.action == Action::Modified && it.action == Action::Modified)
        .unwrap_or(change);
    let mut sentences: Vec<String> = told.details.iter().map(sentence).collect();
    let mut other_end = None;
    if let Some(revision) = revision {
        sentences.extend(revision.old_name.map(|old| match is_deleted {
            true => format!("Renamed to {}.", revision.name),
            false => format!("Renamed from {old}."),
        }));
        if change.action == Action::Added {
            sentences.extend(revision.details.iter().map(sentence));
        }
        other_end = revision
            .moved_from
            .map(|it| ("moved_from", it))
            .or(revision.moved_to.map(|it| ("moved_to", it)));
    }
    sentences.extend(told.is_breaking.then(|| WARNING.into()));
    let pairs = [
        ("type", change.kind.into()),
        ("name", change.name.as_str().into()),
        ("interfaced_items", change.interfaced_items.clone().into()),
        ("description", sentences.into()),
    ];
    let other_end = other_end.map(|(key, schema)| (key, json!({ "schema": schema.as_str() })));
    without_empty_lists(pairs.into_iter().chain(other_end))
}

fn sentence(detail: &Detail) -> String {
    match (detail.action, &detail.old, &detail.new) {
        (Action::Modified, Some(old), Some(new)) => {
            format!("Changed {} from {} to {}.", detail.part, as_code(old), as_code(new))
        }
        (Action::Modified, ..) => format!("Changed {}.", detail.part),
        _ => {
            let headline = detail.headline();
            format!("{}{}.", headline[..1].to_ascii_uppercase(), &headline[1..])
        }
    }
}

/// Whether a sentence has exactly a form that is written here.
pub(super) fn is_generated(sentence: &str) -> bool {
    let Some((verb, rest)) = sentence.strip_suffix('.').and_then(|it| it.split_once(' ')) else {
        return false;
    };
    let is_change_of_part = match (verb, rest.split_once(" to ")) {
        ("Changed", _) if let Some((part, _)) = rest.split_once(" from `") => {
            is_part(part) && rest.ends_with('`')
        }
        ("Added" | "Deleted" | "Changed", _) => is_part(rest),
        ("Renamed", Some((part, name))) => is_part(part) && is_name(name),
        ("Renamed", None) => {
            rest.strip_prefix("from ").or(rest.strip_prefix("to ")).is_some_and(is_name)
        }
        ("Moved", Some((part, owners))) => {
            let names = owners.strip_prefix("supertype ").or(owners.strip_prefix("subtype "));
            is_part(part) && names.is_some_and(|names| names.split(", ").all(is_name))
        }
        _ => false,
    };
    is_change_of_part || sentence == WARNING || mapping::is_generated(sentence)
}

fn is_name(text: &str) -> bool {
    text.chars().all(|c| c.is_ascii_alphanumeric() || "_.\\".contains(c))
}

/// Whether `parts` or `declaration` gives a detail such a label.
fn is_part(label: &str) -> bool {
    const NAMED: [&str; 8] =
        ["attribute", "rule", "item", "supertype", "base", "FOR", "local", "underlying"];
    const FIXED: [&str; 8] = [
        "type",
        "value",
        "supertype",
        "signature",
        "statements",
        "declaration",
        "WHERE rule",
        "UNIQUE rule",
    ];
    let is_keyword = label.chars().all(|c| c.is_ascii_uppercase() || c == '_');
    let is_order = ["attributes", "supertypes", "items"]
        .iter()
        .any(|it| label.strip_prefix("order of ") == Some(it));
    is_keyword
        || is_order
        || FIXED.contains(&label)
        || label == "text with a syntax error"
        || label.split_once(' ').is_some_and(|(what, name)| NAMED.contains(&what) && is_name(name))
        || label.rsplit_once(" of ").is_some_and(|(part, nested)| is_name(nested) && is_part(part))
}

/// EXPRESS text in AsciiDoc, where some of it would be markup.
fn as_code(text: &str) -> String {
    let has_markup = ["[[", "<<", ":[", "://"].iter().any(|markup| text.contains(markup))
        || text.contains(['{', '&', '`'])
        || text
            .split(['+', '\\'])
            .skip(1)
            .any(|rest| !rest.starts_with(|c: char| c == ' ' || c.is_alphabetic()))
        || text.split(' ').any(|word| word.matches('+').count() > 1);
    if has_markup { format!("`pass:c[{}]`", text.replace(']', "\\]")) } else { format!("`{text}`") }
}

pub(super) fn without_empty_lists(pairs: impl IntoIterator<Item = (&'static str, Value)>) -> Value {
    let pairs =
        pairs.into_iter().filter(|(_, value)| value.as_array().is_none_or(|list| !list.is_empty()));
    Value::Object(pairs.map(|(key, value)| (key.to_owned(), value)).collect())
}
