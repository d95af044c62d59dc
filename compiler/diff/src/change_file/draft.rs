//! Refreshes the version that is still a draft, and keeps what its author wrote.

use expressc_module::yaml::{Node, Value as Yaml};
use serde_json::{Map, Value};

use super::wording::{LISTS, MAPPINGS, is_generated};

const DESCRIPTION: &str = "description";

/// The YAML reader leaves numbers as text.
pub(super) fn to_value(node: &Node) -> Value {
    match &node.value {
        Yaml::Null => Value::Null,
        Yaml::Text(text) => text.as_str().into(),
        Yaml::List(items) => items.iter().map(to_value).collect(),
        Yaml::Map(pairs) => {
            let pairs = pairs.iter().filter_map(|(key, value)| {
                let number = value
                    .text()
                    .and_then(|it| it.trim().parse::<u32>().ok())
                    .filter(|_| key.text() == Some("version"));
                Some((key.text()?.to_owned(), number.map_or_else(|| to_value(value), Value::from)))
            });
            Value::Object(pairs.collect())
        }
    }
}

fn keys() -> impl Iterator<Item = &'static str> {
    LISTS.into_iter().map(|(_, key)| key).chain([MAPPINGS])
}

/// The items of a list. A lone value counts as a list of one.
fn items(value: &Value) -> &[Value] {
    match value {
        Value::Array(items) => items,
        Value::Null => &[],
        lone => std::slice::from_ref(lone),
    }
}

fn sentences(item: &Value) -> impl Iterator<Item = &str> {
    items(&item[DESCRIPTION]).iter().filter_map(Value::as_str)
}

fn authored(item: &Value) -> impl Iterator<Item = &str> {
    sentences(item).flat_map(|text| match text.split_once("\n\n") {
        // The one description of a mapping starts with the sentence that was written for it.
        Some((first, rest)) if is_generated(first) => Some(rest),
        _ => (!is_generated(text.trim())).then_some(text),
    })
}

fn is_same_item(a: &Value, b: &Value) -> bool {
    let text = |item: &Value, key| item[key].as_str().map(|it| it.trim().to_ascii_lowercase());
    ["type", "name"].into_iter().all(|key| text(a, key) == text(b, key))
}

/// Whether `told` has a change of `fresh` that cannot happen twice, so that both start from one version.
pub(super) fn has_same_start(told: &Value, fresh: &Value) -> bool {
    keys().any(|key| {
        let mut pairs =
            items(&told[key]).iter().flat_map(|a| items(&fresh[key]).iter().map(move |b| (a, b)));
        pairs.any(|(a, b)| {
            is_same_item(a, b)
                && match key {
                    "additions" | "deletions" => a["interfaced_items"] == b["interfaced_items"],
                    _ => unrepeatable_changes(a)
                        .iter()
                        .any(|it| unrepeatable_changes(b).contains(it)),
                }
        })
    })
}

/// The sentences of `item` about changes that cannot happen twice, without the value that results.
fn unrepeatable_changes(item: &Value) -> Vec<&str> {
    const WORDS: [&str; 4] = ["Added ", "Deleted ", "Renamed ", " from `"];
    let once =
        sentences(item).filter(|it| is_generated(it) && WORDS.iter().any(|word| it.contains(word)));
    once.filter_map(|it| it.split("` to `").next()).collect()
}

/// `fresh`, with all that an author has added to `draft`. An item that no longer differs stays if it has such text.
pub(super) fn merged(draft: &Value, fresh: &Value) -> Value {
    let mut version = Map::new();
    version.insert("version".into(), fresh["version"].clone());
    let pairs = draft.as_object().into_iter().flatten();
    let others = pairs.filter(|(key, _)| keys().all(|it| it != *key) && *key != "version");
    version.extend(others.map(|(key, value)| (key.clone(), value.clone())));
    for key in keys() {
        let mut list = items(&fresh[key]).to_vec();
        let fresh_items = list.len();
        for old in items(&draft[key]).iter().filter(|item| item.is_object()) {
            let own: Vec<&str> = authored(old).collect();
            match list[..fresh_items].iter_mut().find(|new| is_same_item(old, new)) {
                Some(new) => keep_additions(new, old, &own, key),
                None if own.is_empty() => {}
                None => {
                    let mut kept = old.clone();
                    kept[DESCRIPTION] =
                        if key == MAPPINGS { own.join("\n\n").into() } else { own.into() };
                    list.push(kept);
                }
            }
        }
        version.extend((!list.is_empty()).then(|| (key.to_owned(), list.into())));
    }
    version.into()
}

/// `own` are the sentences of `old` that its author wrote.
fn keep_additions(new: &mut Value, old: &Value, own: &[&str], list: &str) {
    if !own.is_empty() {
        let all: Vec<&str> = sentences(new).chain(own.iter().copied()).collect();
        new[DESCRIPTION] = if list == MAPPINGS { all.join("\n\n").into() } else { all.into() };
    }
    for (key, value) in old.as_object().into_iter().flatten() {
        if !["type", "name", "interfaced_items", DESCRIPTION].contains(&&**key) {
            new[key] = value.clone();
        }
    }
}
