//! What generated code calls. The numbers are ids in the dictionary that it embeds.
//!
//! The modules of every release call these, so a signature may only be widened.

use std::cmp::Ordering;
use std::fmt;
use std::sync::{Arc, OnceLock};

pub use super::convert::{Keywords, StoredValue};
pub use super::handle::{Alternatives, Checked};
pub use super::selects::{find_item, item_of, leaf, leaf_of, selected_entity};
use super::{Entity, Model, Schema, Typed, embedding};
use crate::dictionary::{
    Access, AlgorithmId, AlgorithmKind, AttributeId, ConstantId, Embedding, EntityId, Type,
};
use crate::mapping::Specification;
use crate::{Conversion, Dictionary, Error, InstanceId, Store, Value};

#[inline]
pub fn checked(handle: impl Entity) -> Checked {
    Checked(handle.instance())
}

/// The handle of a supertype.
#[inline]
pub fn upcast<E: Entity>(handle: impl Entity) -> E {
    E::wrap(checked(handle))
}

#[inline]
pub fn compare<E: Entity>(a: E, b: E) -> Ordering {
    checked(a).cmp(&checked(b))
}

pub fn compare_variants<T: Alternatives>(a: T, b: T) -> Ordering {
    a.parts().cmp(&b.parts())
}

pub fn print(handle: impl Entity, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    fmt::Display::fmt(&handle.instance(), f)
}

pub fn print_variant(value: impl Alternatives, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let (instance, variant) = value.parts();
    f.debug_tuple(variant).field(&instance).finish()
}

pub fn print_value(value: &(impl Typed + Clone), f: &mut fmt::Formatter<'_>) -> fmt::Result {
    fmt::Display::fmt(&value.clone().into_value(), f)
}

pub type Decoded = OnceLock<Arc<Dictionary>>;

/// The embedded dictionary, decoded once.
pub fn dictionary(decoded: &Decoded, bytes: &[u8]) -> Arc<Dictionary> {
    let decode = || {
        Dictionary::from_bytes(bytes)
            .unwrap_or_else(|error| panic!("{error}; generate the code again"))
    };
    Arc::clone(decoded.get_or_init(|| Arc::new(decode())))
}

pub type DecodedMapping = OnceLock<Specification>;

fn mapping<'d>(decoded: &'d DecodedMapping, bytes: &[u8]) -> &'d Specification {
    decoded.get_or_init(|| {
        Specification::from_bytes(bytes)
            .unwrap_or_else(|error| panic!("{error}; generate the code again"))
    })
}

pub fn to_arm<S: Schema>(
    decoded: &DecodedMapping,
    bytes: &[u8],
    mim: &Store,
) -> Conversion<Model<S>> {
    mapping(decoded, bytes).to_arm(mim, &S::dictionary()).map(Model::of)
}

pub fn to_mim<S: Schema>(
    decoded: &DecodedMapping,
    bytes: &[u8],
    arm: &Store,
) -> Conversion<Model<S>> {
    mapping(decoded, bytes).to_mim(arm, &S::dictionary()).map(Model::of)
}

/// The error for a declaration of a view that the schema of the store does not interface.
fn not_imported(store: &Store, kind: &str, name: &str) -> Error {
    Error::NoSuchName(format!(
        "{kind} {name} in {}, which does not interface it",
        store.dictionary.name()
    ))
}

#[inline]
fn outer_attribute(
    store: &Store,
    embedding: &Embedding,
    attribute: u32,
) -> Result<AttributeId, Error> {
    let missing = || {
        not_imported(store, "attribute", &embedding.inner.attribute_name(AttributeId(attribute)))
    };
    embedding.attribute(AttributeId(attribute)).ok_or_else(missing)
}

pub(super) fn create<S: Schema>(
    store: &mut Store,
    entities: &[u32],
    parts: Vec<Vec<(u32, Value)>>,
) -> Result<Checked, Error> {
    let (embedding, keywords) = (embedding::<S>(store)?, Keywords::of::<S>(store)?);
    let entities = entities.iter().copied().map(EntityId).map(|entity| {
        let missing = || not_imported(store, "entity", &embedding.inner[entity].names.declared);
        embedding.entity(entity).ok_or_else(missing)
    });
    let entities = entities.collect::<Result<Vec<_>, _>>()?;
    let values = parts.into_iter().flatten().map(|(attribute, value)| {
        Ok((outer_attribute(store, embedding, attribute)?, keywords.translated(value)))
    });
    let values = values.collect::<Result<_, _>>()?;
    store.create_instance(&entities, values).map(Checked)
}

pub fn field(attribute: u32, value: impl Typed) -> (u32, Value) {
    (attribute, value.into_value())
}

pub fn get<T: Typed, E: Entity>(store: &Store, handle: E, attribute: u32) -> Result<T, Error> {
    let embedding = embedding::<E::Schema>(store)?;
    let (id, attribute) = (handle.instance(), outer_attribute(store, embedding, attribute)?);
    let stored = store.stored_attribute(id, attribute);
    if let Some(value) = stored.and_then(|cell| T::from_stored(StoredValue(cell), store)) {
        return Ok(value);
    }
    T::from_value(store.attribute(id, attribute)?, store)
        .map_err(|found| misread(store, embedding, id, attribute, &found))
}

/// [`get`] for a type with [`Extended`](crate::Extended) in it, which would take any wrong value too.
pub fn get_extended<T: Typed, E: Entity>(
    store: &Store,
    handle: E,
    attribute: u32,
) -> Result<T, Error> {
    let id = handle.instance();
    let outer = outer_attribute(store, embedding::<E::Schema>(store)?, attribute)?;
    let value = store.attribute(id, outer)?;
    match store.conform(&value, &store.dictionary[outer].ty, 1) {
        Ok(_) => get(store, handle, attribute),
        Err(message) => Err(Error::Value { place: place(store, id, outer), message }),
    }
}

fn place(store: &Store, id: InstanceId, attribute: AttributeId) -> String {
    let owner = store.number(id).map(|number| format!(" of #{number}")).unwrap_or_default();
    store.dictionary.attribute_name(attribute) + &owner
}

fn misread(
    store: &Store,
    embedding: &Embedding,
    id: InstanceId,
    attribute: AttributeId,
    found: &Value,
) -> Error {
    let (dictionary, place) = (&store.dictionary, place(store, id, attribute));
    let ty = &dictionary[attribute].ty;
    let is_computed = store.class_of(id).is_ok_and(|class| {
        class
            .member(dictionary[attribute].origin)
            .is_some_and(|member| matches!(member.access, Access::Computed(_)))
    });
    let is_right =
        || store.attribute(id, attribute).is_ok_and(|value| store.conform(&value, ty, 1).is_ok());
    match found {
        Value::Unset if is_computed => {
            Error::Value { place, message: "the value is indeterminate".into() }
        }
        _ if *found != Value::Unset && !embedding.is_identity() && is_right() => {
            Error::Extension { place, ty: dictionary.type_name(ty.innermost()) }
        }
        _ => unfit(store, place, ty, found),
    }
}

fn unfit(store: &Store, place: String, ty: &Type, found: &Value) -> Error {
    Error::Value { place, message: store.mismatch(&store.dictionary.type_name(ty), found) }
}

pub fn set<S: Schema>(
    model: &mut Model<S>,
    handle: impl Entity,
    attribute: u32,
    value: impl Typed,
) -> Result<(), Error> {
    let attribute = outer_attribute(model, embedding::<S>(model)?, attribute)?;
    let value = value.into_stored(Keywords::of::<S>(model)?);
    model.store_mut().set_attribute(handle.instance(), attribute, &value)
}

pub fn constant<T: Typed, S: Schema>(model: &Model<S>, id: u32) -> Result<T, Error> {
    let (embedding, id) = (embedding::<S>(model)?, ConstantId(id));
    let id = embedding
        .constant(id)
        .ok_or_else(|| not_imported(model, "constant", &embedding.inner[id].name))?;
    let constant = &model.dictionary[id];
    T::from_value(model.constant_value(id)?, model)
        .map_err(|found| unfit(model, constant.name.clone(), &constant.ty, &found))
}

pub fn call<T: Typed, S: Schema>(
    model: &Model<S>,
    id: u32,
    arguments: &[Value],
) -> Result<T, Error> {
    let embedding = embedding::<S>(model)?;
    let keywords = Keywords::of::<S>(model)?;
    let id = AlgorithmId(id);
    let id = embedding
        .algorithm(id)
        .ok_or_else(|| not_imported(model, "function", &embedding.inner[id].name))?;
    let function = &model.dictionary[id];
    let ty = if let AlgorithmKind::Function(ty) = &function.kind { ty } else { &Type::Generic };
    let arguments: Vec<_> =
        arguments.iter().map(|argument| keywords.translated(argument.clone())).collect();
    T::from_value(model.call_function(id, &arguments)?, model)
        .map_err(|found| unfit(model, function.name.clone(), ty, &found))
}

/// A value with the name of its defined type, in place of any that it had.
pub fn named(keyword: &str, value: impl Typed) -> Value {
    Value::Typed(keyword.into(), value.into_value().untyped().into())
}

/// An item of an enumeration.
pub fn item(keyword: &str, item: &str) -> Value {
    named(keyword, Value::Enumeration(item.into()))
}
