//! `mapping.yaml`

use expressc_syntax::{Diagnostic, FileId};

use super::{TOP_LEVEL, keys_of, kind_under};
use crate::keys::{YamlReader, unread};
use crate::yaml::{self, Node, Value};
use crate::{Entry, EntryKind, Field, Prose, Table, Text, codes};

impl Table {
    /// Reads the text of a `mapping.yaml`. Nothing if that is not YAML.
    pub fn from_yaml(file: FileId, source: &str, findings: &mut Vec<Diagnostic>) -> Option<Self> {
        let root = yaml::parse(file, source).map_err(|error| findings.push(*error)).ok()?;
        let before = findings.len();
        let mut reader = YamlReader { source, malformed: codes::MALFORMED_MAPPING, findings };
        let mut entries = Vec::new();
        if !matches!(root.value, Value::Null) {
            for (key, list) in reader.pairs(&root, &keys_of(TOP_LEVEL))? {
                entries.extend(read_list(&mut reader, key, list, kind_under(TOP_LEVEL, key)?));
            }
        }
        let is_whole = !findings[before..].iter().any(Diagnostic::is_error);
        Some(Self { start: root.span.at_start(), entries, is_whole })
    }
}

fn read_list(reader: &mut YamlReader<'_>, key: &str, list: &Node, kind: EntryKind) -> Vec<Entry> {
    reader.items(key, list).iter().filter_map(|item| read_entry(reader, item, kind)).collect()
}

fn read_entry(reader: &mut YamlReader<'_>, node: &Node, kind: EntryKind) -> Option<Entry> {
    let mut entry = Entry::new(kind, node.span.at_start());
    for (key, value) in reader.pairs(node, &kind.keys())? {
        if let Some(inner) = kind_under(kind.lists(), key) {
            entry.children.extend(read_list(reader, key, value, inner));
        } else if kind.name_keys().contains(&key) {
            let mut names = values(reader, Field::Entity, value).into_iter().map(|(_, name)| name);
            entry.name = entry.name.or_else(|| names.next());
            reader.findings.extend(names.map(|name| unread(name.span(), "a second name")));
        } else if let Some(field) = kind.field(key) {
            entry.fields.extend(values(reader, field, value));
        }
    }
    entry.description = entry.texts(Field::Description).cloned().map(Prose::AsciiDoc).collect();
    entry.if_named(reader.findings)
}

/// A value is a string, `{content: …}`, or a list of those.
fn values(reader: &mut YamlReader<'_>, field: Field, node: &Node) -> Vec<(Field, Text)> {
    match &node.value {
        Value::List(items) => items.iter().flat_map(|item| values(reader, field, item)).collect(),
        // YAML reads `{a.b = 'c'}` as a key without a value.
        Value::Map(pairs)
            if field == Field::Path
                && matches!(&pairs[..], [(key, Node { value: Value::Null, .. }), ..]
            if key.text().is_some_and(|it| it.contains(['.', '=', '<']))) =>
        {
            let warning =
                unread(pairs[0].0.span, "this path").label("YAML takes the braces for its own");
            reader.findings.push(
                warning.help("put the path in double quotes, or on the lines after `refpath: |`"),
            );
            Vec::new()
        }
        Value::Map(_) => {
            let mut found = Vec::new();
            let pairs = reader.pairs(node, &["content", "extended_select", "linkend"]);
            for (key, value) in pairs.into_iter().flatten() {
                let field = if key == "extended_select" { Field::ExtendedSelect } else { field };
                found.extend(values(reader, field, value));
            }
            found
        }
        // A comment in a path ends with its line.
        _ if field == Field::Path => reader
            .texts(node)
            .into_iter()
            .map(|text| (field, text.unfolded(reader.source)))
            .collect(),
        _ => reader.texts(node).into_iter().map(|text| (field, text)).collect(),
    }
}
