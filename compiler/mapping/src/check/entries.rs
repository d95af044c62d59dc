//! Entries that say nothing, or say it twice. No schema is needed to see that.

use expressc_module::{Entry, EntryKind, Field, Table, Text};
use expressc_syntax::Diagnostic;
use rustc_hash::FxHashMap;

use super::names::{is_for_any_value, key, name_of, names_in};
use crate::codes;
use crate::path::{Element, Parsed};
use crate::report::Report;

pub(super) fn check(table: &Table, parsed: &Parsed<'_>, report: &mut Report) {
    report.diagnostics.extend(duplicates(&table.entries));
    for entry in table.all_entries() {
        report.diagnostics.extend(duplicates(&entry.children));
        report.diagnostics.extend(missing_path(entry, parsed));
        report.diagnostics.extend(empty(entry));
    }
    for entity in table.entries.iter().filter(|entry| entry.kind == EntryKind::Entity) {
        let Some(name) = name_of(entity) else { continue };
        // The entry of another module's entity only holds the attributes that are extended.
        if entity.children(EntryKind::Attribute).next().is_none() {
            report.diagnostics.extend(blank(entity, name.as_str()));
        }
        for attribute in entity.children(EntryKind::Attribute) {
            let shown = name_of(attribute).map(|attribute| format!("{name}.{attribute}"));
            report.diagnostics.extend(shown.and_then(|shown| blank(attribute, &shown)));
        }
    }
}

/// The warning for an entry that gives neither a MIM element nor a path.
pub(super) fn blank(entry: &Entry, shown: &str) -> Option<Diagnostic> {
    if [Field::Element, Field::Path].into_iter().any(|field| has(entry, field)) {
        return None;
    }
    let message = format!("the entry for `{shown}` is not filled in");
    Some(
        Diagnostic::new(codes::UNMAPPED, name_of(entry)?.span(), message)
            .help("give its `aimelt`, its `refpath` or both"),
    )
}

/// The warning for an alternative or a subtype constraint of which nothing is said.
fn empty(entry: &Entry) -> Option<Diagnostic> {
    let is_empty =
        entry.children.is_empty() && entry.fields.iter().all(|(field, _)| *field == Field::Entity);
    let name = name_of(entry).filter(|_| is_empty)?;
    let what = match entry.kind {
        EntryKind::Alternative => "the alternative",
        EntryKind::Constraint => "the entry for",
        _ => return None,
    };
    Some(Diagnostic::new(codes::UNMAPPED, name.span(), format!("{what} `{name}` is not filled in")))
}

fn has(entry: &Entry, field: Field) -> bool {
    entry.texts_of_any_alternative(field).next().is_some()
}

fn missing_path(entry: &Entry, parsed: &Parsed<'_>) -> Option<Diagnostic> {
    if entry.kind == EntryKind::Alternative {
        return None;
    }
    let has_shared_path = entry.texts(Field::Path).any(|text| has_steps(text, parsed));
    let mut owners = std::iter::once(entry).chain(entry.children(EntryKind::Alternative));
    let lacking = owners.find(|owner| {
        says_path(owner, parsed)
            && !has_shared_path
            && !owner.texts_of_any_alternative(Field::Path).any(|text| has_steps(text, parsed))
    })?;
    let at = lacking.texts(Field::Element).next()?.whole().trim().span();
    Some(Diagnostic::new(codes::MISSING_PATH, at, "this says PATH, but the entry has no `refpath`"))
}

fn says_path(entry: &Entry, parsed: &Parsed<'_>) -> bool {
    let elements = entry.texts(Field::Element).filter_map(|text| parsed.get(text));
    elements.flat_map(crate::path::leaves).any(Element::says_path)
}

/// A path may be no more than a comment.
fn has_steps(text: &Text, parsed: &Parsed<'_>) -> bool {
    parsed.get(text).is_none_or(|path| !path.is_empty())
}

fn duplicates(siblings: &[Entry]) -> Vec<Diagnostic> {
    let (mut firsts, mut warnings) = (FxHashMap::default(), Vec::new());
    for entry in siblings {
        let Some(name) = name_of(entry) else { continue };
        let first = *firsts.entry(identity(entry)).or_insert(name.span());
        if first != name.span() {
            let message = match (entry.kind, names_in(entry, Field::AssertionTo).next()) {
                (EntryKind::Alternative, _) => format!("there are two alternatives `{name}`"),
                (_, Some(value)) => format!("`{name}` to `{value}` is mapped twice"),
                _ => format!("`{name}` is mapped twice"),
            };
            let warning = Diagnostic::new(codes::DUPLICATE_MAPPING, name.span(), message)
                .also(first, "first here");
            warnings
                .push(warning.help("keep one entry, and put other ways to map it under `alt_map`"));
        }
    }
    warnings
}

/// What two entries must share to be for the same thing.
fn identity(entry: &Entry) -> (u8, Vec<String>) {
    let is_for_any = is_for_any_value(entry);
    let written = entry.name.iter().flat_map(|name| match name.as_str().contains('\\') {
        true => name.whole().names().collect(),
        false => Vec::from_iter(name.whole().last_name()),
    });
    let fields = [Field::AssertionTo, Field::InheritedFrom, Field::ExtendedSelect];
    let mut words: Vec<String> = written
        .chain(fields.into_iter().flat_map(|field| names_in(entry, field)))
        .map(key)
        .collect();
    let paths = entry.texts_of_any_alternative(Field::Path).filter(|_| is_for_any);
    words.extend(paths.flat_map(|path| path.whole().names()).map(key));
    (entry.kind as u8, words)
}
