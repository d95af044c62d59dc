//! The `mapping_table` of STEPmod's `module.xml`.

use expressc_syntax::Diagnostic;

use super::{Lists, TOP_LEVEL, keys_of, kind_under};
use crate::{Element, Entry, EntryKind, Field, Prose, Table};

/// The tables of a file, of which there is normally one. It may also be the root.
pub(crate) fn tables(root: &Element) -> impl Iterator<Item = &Element> {
    std::iter::once(root).chain(root.elements()).filter(|element| element.name == "mapping_table")
}

impl Table {
    /// Reads the mapping in a `module.xml`, if it has one.
    pub fn from_xml(root: &Element, findings: &mut Vec<Diagnostic>) -> Option<Self> {
        let (start, before) = (tables(root).next()?.span.at_start(), findings.len());
        let mut entries = Vec::new();
        for table in tables(root) {
            table.report_other_content(&keys_of(TOP_LEVEL), findings);
            entries.extend(read_entries(table, TOP_LEVEL, findings));
        }
        Some(Self {
            start,
            entries,
            is_whole: !findings[before..].iter().any(Diagnostic::is_error),
        })
    }
}

fn read_entries(parent: &Element, lists: Lists, findings: &mut Vec<Diagnostic>) -> Vec<Entry> {
    let children = parent.elements();
    children
        .filter_map(|child| read_entry(child, kind_under(lists, &child.name)?, findings))
        .collect()
}

/// A value is an attribute or a child element. In `<sc constraint="a"><constraint>b</constraint>`
/// the attribute is the name, so the child is a field.
fn read_entry(element: &Element, kind: EntryKind, findings: &mut Vec<Diagnostic>) -> Option<Entry> {
    let keys = kind.keys();
    element.report_other_attributes(&keys, findings);
    element.report_other_content(&keys, findings);
    let mut entry = Entry::new(kind, element.span.at_start());
    let mut values = element.attributes.clone();
    for child in element.elements().filter(|child| kind_under(kind.lists(), &child.name).is_none())
    {
        let select = child.attributes.iter().filter(|(name, _)| name == "extended_select");
        values.extend(select.cloned().chain([(child.name.clone(), child.text())]));
        if kind.field(&child.name) == Some(Field::Description) && !child.is_blank() {
            entry.description.push(Prose::Xml(child.clone()));
        }
    }
    let as_attributes = ["alt", "description"].into_iter().filter_map(|key| element.attribute(key));
    entry.description.extend(as_attributes.cloned().map(Prose::AsciiDoc));
    for (key, text) in values.into_iter().filter(|(_, text)| !text.is_blank()) {
        if entry.name.is_none() && kind.name_keys().contains(&&*key) {
            entry.name = Some(text);
        } else {
            entry.fields.extend(kind.field(&key).map(|field| (field, text)));
        }
    }
    entry.children = read_entries(element, kind.lists(), findings);
    entry.if_named(findings)
}
