//! The names that an entry gives.

use expressc_module::{Entry, Field, Word};
use expressc_sema::{AttributeId, NamedType};

use crate::scope::Scope;

/// The entity, attribute or constraint that an entry is for.
pub(crate) fn name_of(entry: &Entry) -> Option<Word<'_>> {
    let whole = entry.name.as_ref()?.whole();
    Some(whole.last_name().unwrap_or(whole))
}

pub(crate) fn names_in(entry: &Entry, field: Field) -> impl Iterator<Item = Word<'_>> {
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

/// The supertype in `SELF\supertype.attribute`, which may be written as a link.
pub(super) fn group_of(attribute: &Entry) -> Option<Word<'_>> {
    let group = attribute.name.as_ref()?.whole().split("\\").1?;
    match expressc_module::link_at(group.as_str()) {
        Some(link) => group.slice(link.target).names().nth(1),
        None => group.names().next(),
    }
}

/// The attribute of `entity` that an entry is for, with no message if there is none.
pub(crate) fn attribute_of(
    arm: &Scope<'_>,
    entity: NamedType,
    entry: &Entry,
) -> Option<AttributeId> {
    let name = name_of(entry)?;
    let supertypes = group_of(entry).into_iter().chain(names_in(entry, Field::InheritedFrom));
    let mut owners = [entity]
        .into_iter()
        .chain(supertypes.filter_map(|it| arm.find(it.as_str())?.as_named_type()));
    owners
        .find_map(|owner| <[_; 1]>::try_from(arm.attributes_named(owner, name)).ok())
        .map(|[only]| only)
}
