//! Compares two versions of a module's mapping, entry by entry.

use std::collections::BTreeMap;

use expressc_module::{Entry, EntryKind, Field, Modules, Table, Text, without_markup};
use expressc_sema::{ItemId, SchemaId};
use expressc_syntax::Name;

use crate::{Account, Action, Side, paired, schema};

/// The entries that differ in the mapping of one module.
#[derive(Debug)]
pub struct MappingDiff<'m> {
    /// The name of the module.
    pub module: &'static str,
    /// The module's ARM in the new version.
    pub arm: SchemaId,
    /// The numbers in the old and the new object identifier of the ARM.
    pub versions: [Option<u32>; 2],
    /// In order of name.
    pub changes: Vec<EntryChange<'m>>,
}

/// The mapping of one entity, attribute or constraint that differs. Alternatives are part of their entry.
#[derive(Debug)]
pub struct EntryChange<'m> {
    /// `Entity`, `Entity.attribute` or `Entity.attribute to Type`.
    pub name: String,
    /// Added, modified or deleted.
    pub action: Action,
    /// The entry before.
    pub old: Option<&'m Entry>,
    /// The entry after.
    pub new: Option<&'m Entry>,
}

impl EntryChange<'_> {
    /// The fields that differ in an entry that both versions have.
    pub fn fields(&self) -> Vec<Field> {
        let (Some(old), Some(new)) = (self.old, self.new) else { return Vec::new() };
        let forms = |entry: &Entry, field| -> Vec<String> {
            entry.texts_of_any_alternative(field).map(value_form).collect()
        };
        let compared = FIELDS.iter().map(|&(field, _)| field);
        compared.filter(|&field| forms(old, field) != forms(new, field)).collect()
    }

    /// What happened, for a change file or a list of changes.
    pub fn sentence(&self) -> String {
        let fields = self.fields();
        let words = FIELDS.iter().filter(|(field, _)| fields.contains(field)).map(|(_, word)| word);
        match self.action {
            Action::Added => ADDED.into(),
            Action::Deleted => DELETED.into(),
            _ => format!("{CHANGED}{}.", expressc_syntax::list(words, "and")),
        }
    }
}

const ADDED: &str = "Added the mapping.";
const DELETED: &str = "Deleted the mapping.";
const CHANGED: &str = "Changed the ";

/// The fields that say how something is mapped. The others say what is mapped, which the ARM's changes tell.
const FIELDS: [(Field, &str); 8] = [
    (Field::Element, "MIM element"),
    (Field::Constraint, "constraint"),
    (Field::Source, "source"),
    (Field::Rules, "rules"),
    (Field::ExtendedSelect, "extended select"),
    (Field::Path, "reference path"),
    (Field::Reference, "references"),
    (Field::Description, "description"),
];

/// Whether [`EntryChange::sentence`] could have written it.
pub(crate) fn is_generated(sentence: &str) -> bool {
    let listed = sentence.strip_prefix(CHANGED).and_then(|rest| rest.strip_suffix('.'));
    let are_fields = |list: &str| {
        list.split(", ")
            .flat_map(|it| it.split(" and "))
            .all(|it| FIELDS.iter().any(|(_, word)| *word == it))
    };
    [ADDED, DELETED].contains(&sentence) || listed.is_some_and(are_fields)
}

/// A form that is equal for two values that differ only in layout, letter case or the markup of links.
pub fn value_form(text: &Text) -> String {
    without_markup(text.as_str()).split_whitespace().collect::<String>().to_lowercase()
}

impl Account<'_> {
    /// Compares the mappings of the modules whose ARM is chosen in the new version.
    pub fn mapping_diffs<'m>(&self, old: &'m Modules, new: &'m Modules) -> Vec<MappingDiff<'m>> {
        let diffs = new.iter().filter_map(|module| {
            let arm = module.arm.filter(|arm| self.new.chosen.contains(arm))?;
            let earlier = self.earlier_schema(arm);
            let before =
                entries(earlier.and_then(|it| old.mapping(it)).map(AsRef::as_ref), &|it| {
                    self.new_names(earlier, it)
                });
            let after = entries(module.mapping.as_deref(), &|names| names);
            let changes =
                paired(before, after).into_iter().map(|((names, _), [old, new])| EntryChange {
                    name: names.to_string(),
                    action: Action::between(&old, &new),
                    old,
                    new,
                });
            let changes: Vec<_> = changes
                .filter(|it| it.action != Action::Modified || !it.fields().is_empty())
                .collect();
            let sides = [earlier.map(|it| Side::new(self.old, it)), Some(Side::new(self.new, arm))];
            let versions = sides.map(|side| side.and_then(schema::version));
            (!changes.is_empty()).then_some(MappingDiff {
                module: module.name,
                arm,
                versions,
                changes,
            })
        });
        diffs.collect()
    }

    /// What the subject of an entry for the old `arm` is called now.
    fn new_names(&self, arm: Option<SchemaId>, names: Names) -> Names {
        let (old, new) = (&self.old.model, &self.new.model);
        let item = |name| old.lookup(arm?, name);
        let renamed =
            |name| item(name).and_then(|it| self.item(it)).map_or(name, |it| new.name(it));
        let attribute = |name| match item(names.entity) {
            Some(ItemId::Entity(entity))
                if let Some(&it) = old.find_attributes(entity, name).last() =>
            {
                self.attribute_name(it)
            }
            _ => name,
        };
        Names {
            entity: renamed(names.entity),
            attribute: names.attribute.map(attribute),
            to: names.to.map(renamed),
        }
    }
}

/// What an entry maps.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Names {
    entity: Name,
    attribute: Option<Name>,
    to: Option<Name>,
}

impl std::fmt::Display for Names {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.entity)?;
        self.attribute.iter().try_for_each(|attribute| write!(f, ".{attribute}"))?;
        self.to.iter().try_for_each(|to| write!(f, " to {to}"))
    }
}

/// Entries for the same thing are numbered in order.
fn entries<'m>(
    table: Option<&'m Table>,
    respell: &dyn Fn(Names) -> Names,
) -> BTreeMap<(Names, usize), &'m Entry> {
    let name = |text: &Text| {
        Name::new(text.whole().last_name().map_or(text.as_str().trim(), |it| it.as_str()))
    };
    let mut found = BTreeMap::new();
    for entry in table.iter().flat_map(|table| &table.entries) {
        let Some(entity) = entry.name.as_ref().map(name) else { continue };
        let attributes = entry.children(EntryKind::Attribute).map(|child| {
            let to = child.texts(Field::AssertionTo).next().map(name);
            (Names { entity, attribute: child.name.as_ref().map(name), to }, child)
        });
        for (names, entry) in
            [(Names { entity, attribute: None, to: None }, entry)].into_iter().chain(attributes)
        {
            let names = respell(names);
            let earlier = found.range((names, 0)..(names, usize::MAX)).count();
            found.insert((names, earlier), entry);
        }
    }
    found
}
