//! Adds entries to the text of a mapping, and leaves all that is there as it is.

mod xml;
mod yaml;

use expressc_syntax::{FileId, Name};

use super::is_xml;
use crate::yaml::append::{self, Edit, line_before};
use crate::{EntryKind, Table};

/// An entity that needs an entry, or whose entry needs more attributes.
#[derive(Debug)]
pub struct NewEntity {
    /// The name of the entity in the ARM.
    pub name: Name,
    /// Whether another schema declares it, so that only attributes are mapped here.
    pub is_imported: bool,
    /// The module that declares it.
    pub module: Option<String>,
    /// The attributes to add.
    pub attributes: Vec<NewAttribute>,
}

/// An attribute that needs an entry.
#[derive(Debug)]
pub struct NewAttribute {
    /// The name of the attribute.
    pub name: Name,
    /// The entity or select that the entry is for.
    pub assertion_to: Option<Name>,
}

/// An entry to write, in either format.
struct Draft {
    /// The key of the list that it belongs in.
    list: &'static str,
    /// The keys that say what it is for.
    names: Vec<(&'static str, String)>,
    /// The keys that the author is to fill in.
    blanks: &'static [&'static str],
    attributes: Vec<Draft>,
}

/// What to add under the `ae` entry with this index, or else to the table itself.
type Addition = (Option<usize>, Vec<Draft>);

/// `source` with entries for `entities`, and how many those are. Nothing if the result would not be
/// the old mapping with just those added.
pub fn with_entries(source: &str, entities: &[NewEntity]) -> Option<(String, usize)> {
    let old = Table::parse(FileId::default(), source).filter(|table| table.is_whole)?;
    let (mut additions, mut new_entries) = (Vec::<Addition>::new(), Vec::new());
    for entity in entities {
        let mut entries = old.entries.iter().filter(|entry| entry.kind == EntryKind::Entity);
        let known = entries.position(|entry| {
            let name = entry.name.as_ref().and_then(|name| name.whole().last_name());
            name.is_some_and(|name| name.as_str().eq_ignore_ascii_case(entity.name.as_str()))
        });
        let draft = Draft::of_entity(entity);
        match known {
            Some(_) => additions.push((known, draft.attributes)),
            None => new_entries.push(draft),
        }
    }
    additions.push((None, new_entries));
    additions.retain(|(_, drafts)| !drafts.is_empty());
    let count = additions
        .iter()
        .flat_map(|(_, drafts)| drafts)
        .map(|draft| 1 + draft.attributes.len())
        .sum();

    let edits = if is_xml(source) {
        xml::edits(source, &additions)?
    } else {
        yaml::edits(source, &additions)?
    };
    let text = append::apply(source, edits);
    let new = Table::parse(FileId::default(), &text).filter(|table| table.is_whole)?;
    (new.all_entries().count() == old.all_entries().count() + count).then_some((text, count))
}

impl Draft {
    fn of_entity(entity: &NewEntity) -> Self {
        let module = entity.module.clone().filter(|_| entity.is_imported);
        let names = [("entity", Some(entity.name.to_string())), ("original_module", module)];
        Self {
            list: "ae",
            names: names.into_iter().filter_map(|(key, name)| Some((key, name?))).collect(),
            blanks: if entity.is_imported { &[] } else { &["aimelt"] },
            attributes: entity.attributes.iter().map(Self::of_attribute).collect(),
        }
    }

    fn of_attribute(attribute: &NewAttribute) -> Self {
        let names = [("attribute", Some(attribute.name)), ("assertion_to", attribute.assertion_to)];
        Self {
            list: "aa",
            names: names
                .into_iter()
                .filter_map(|(key, name)| Some((key, name?.to_string())))
                .collect(),
            blanks: &["aimelt", "refpath"],
            attributes: Vec::new(),
        }
    }
}
