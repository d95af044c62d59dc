//! A mapping as the tree of a `mapping.yaml`.

use serde_json::{Map, Value, json};

use super::{Lists, TOP_LEVEL};
use crate::{Entry, EntryKind, Field, Prose, Table};

impl Table {
    pub(crate) fn to_yaml(&self) -> Map<String, Value> {
        lists(TOP_LEVEL, &self.entries).collect()
    }
}

fn lists(lists: Lists, entries: &[Entry]) -> impl Iterator<Item = (String, Value)> {
    lists.iter().filter_map(|&(key, kind)| {
        let items: Vec<Value> = entries.iter().filter(|it| it.kind == kind).map(entry).collect();
        (!items.is_empty()).then(|| (key.to_owned(), items.into()))
    })
}

fn entry(entry: &Entry) -> Value {
    let name_key = entry.kind.name_keys()[0];
    let mut map =
        Map::from_iter(entry.name.iter().map(|it| (name_key.into(), it.as_str().trim().into())));
    let mut written = Vec::new();
    for (key, field) in entry.kind.fields().filter(|&(key, _)| key != name_key) {
        // Of the keys for one field, the first is the usual one.
        if written.contains(&field) {
            continue;
        }
        written.push(field);
        let mut values = values(entry, field);
        match values.len() {
            0 => {}
            1 => _ = map.insert(key.into(), values.remove(0)),
            _ => _ = map.insert(key.into(), values.into()),
        }
    }
    map.extend(lists(entry.kind.lists(), &entry.children));
    // In YAML, `constraint` is the name of such an entry. So the side of the MIM becomes an alternative.
    if entry.kind == EntryKind::Constraint
        && let Value::Array(alternatives) = map.entry("alt_scmap").or_insert(json!([]))
    {
        alternatives.extend(
            values(entry, Field::Constraint).into_iter().map(|it| json!({ "constraint": it })),
        );
    }
    map.retain(|_, value| *value != json!([]));
    map.into()
}

fn values(entry: &Entry, field: Field) -> Vec<Value> {
    if field == Field::Description {
        return entry.description.iter().map(Prose::to_asciidoc).map(Value::from).collect();
    }
    let values = entry.texts(field).map(|text| {
        let lines: Vec<&str> = text.as_str().trim().lines().map(str::trim).collect();
        match field {
            Field::Element | Field::Source | Field::Rules | Field::Path | Field::Constraint => {
                json!({ "content": lines.join("\n") })
            }
            _ => lines.join("\n").into(),
        }
    });
    values.collect()
}
