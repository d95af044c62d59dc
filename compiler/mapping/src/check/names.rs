//! The names that an entry gives.

use expressc_module::{Entry, Field, Word};

/// The entity, attribute or constraint that an entry is for.
pub(crate) fn name_of(entry: &Entry) -> Option<Word<'_>> {
    let whole = entry.name.as_ref()?.whole();
    Some(whole.last_name().unwrap_or(whole))
}

pub(super) fn names_in(entry: &Entry, field: Field) -> impl Iterator<Item = Word<'_>> {
    entry.texts(field).filter_map(|text| text.whole().last_name())
}

/// A name as mappings compare it.
pub(super) fn key(name: Word<'_>) -> String {
    name.as_str().to_lowercase()
}

/// Whether the entry says `assertion_to: "*"`, which leaves it to the path to name the values.
pub(super) fn is_for_any_value(entry: &Entry) -> bool {
    entry.texts(Field::AssertionTo).any(|text| text.as_str().trim() == "*")
}
