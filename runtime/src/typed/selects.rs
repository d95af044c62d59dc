//! Finds the variant that a value has in the enum for a select or an enumeration.

use super::handle::{Alternatives, Checked};
use super::{Schema, embedding};
use crate::dictionary::{NamedType, TypeBody, TypeId};
use crate::{Dictionary, Store, Value};

/// The one of `items`, which are in the order of an enumeration of `S`, that a value names.
pub fn item_of<S: Schema, T: Copy>(
    store: &Store,
    enumeration: u32,
    items: &[T],
    value: Value,
) -> Result<T, Value> {
    match embedding::<S>(store) {
        Ok(embedding) => item_in(&embedding.inner, TypeId(enumeration), items, value),
        Err(_) => Err(value),
    }
}

/// [`item_of`] for modules that were generated before there were views.
pub fn find_item<T: Copy>(
    store: &Store,
    enumeration: u32,
    items: &[T],
    value: Value,
) -> Result<T, Value> {
    item_in(&store.dictionary, TypeId(enumeration), items, value)
}

fn item_in<T: Copy>(
    dictionary: &Dictionary,
    enumeration: TypeId,
    items: &[T],
    value: Value,
) -> Result<T, Value> {
    let value = value.untyped();
    let found = match (dictionary.base(enumeration), &value) {
        (TypeBody::Enumeration(names), Value::Enumeration(name)) => {
            names.iter().position(|known| known == name)
        }
        _ => None,
    };
    found.map(|at| items[at]).ok_or(value)
}

/// The position among the leaves of a select of `S` of the most specific one that a value belongs to.
pub fn leaf_of<S: Schema>(store: &Store, select: u32, value: &Value) -> Option<usize> {
    let (embedding, select) = (embedding::<S>(store).ok()?, TypeId(select));
    let mut leaves = embedding.inner.leaves(select).iter().map(|&leaf| embedding.named_type(leaf));
    if matches!(value, Value::Instance(_)) || embedding.is_identity() {
        return most_specific(store, leaves, value);
    }
    // An extension may add a type that is built on a member. Read as that member, it would lose its name.
    let outer = embedding.ty(select)?;
    let meant = store.dictionary.leaves(outer)[leaf(store, outer.0, value)?];
    leaves.position(|leaf| leaf == Some(meant))
}

/// [`leaf_of`] for a select of the store's own dictionary.
pub fn leaf(store: &Store, select: u32, value: &Value) -> Option<usize> {
    most_specific(store, store.dictionary.leaves(TypeId(select)).iter().copied().map(Some), value)
}

/// The variant that an instance has in a select of `S` whose members are all entities.
pub fn selected_entity<S: Schema, T: Alternatives>(
    store: &Store,
    select: u32,
    value: Value,
) -> Result<T, Value> {
    let selected = || {
        let leaves = embedding::<S>(store).ok()?.inner.leaves(TypeId(select));
        let NamedType::Entity(entity) = leaves[leaf_of::<S>(store, select, &value)?] else {
            return None;
        };
        T::of(entity.0, Checked(value.as_instance()?))
    };
    selected().ok_or(value)
}

fn most_specific(
    store: &Store,
    leaves: impl Iterator<Item = Option<NamedType>>,
    mut value: &Value,
) -> Option<usize> {
    let dictionary = &store.dictionary;
    while let Value::Typed(keyword, inner) = value
        && dictionary.type_named(keyword).is_some_and(|ty| dictionary.is_select(ty))
    {
        value = inner;
    }
    let class = if let Value::Instance(id) = value { store.class_of(*id).ok() } else { None };
    let own =
        if let Value::Typed(keyword, _) = value { dictionary.type_named(keyword) } else { None };
    let depth = |leaf| match leaf {
        NamedType::Entity(entity) => {
            class.as_ref()?.is(entity).then(|| dictionary[entity].lineage.len())
        }
        NamedType::Defined(ty) => {
            dictionary.builds_on(own?, ty).then(|| dictionary.chain(ty).count())
        }
    };
    let depths = leaves.enumerate().filter_map(|(at, leaf)| Some((at, depth(leaf?)?)));
    depths.min_by_key(|&(_, depth)| std::cmp::Reverse(depth)).map(|(at, _)| at)
}
