//! What generated code calls. The numbers are ids in the dictionary that it embeds.

use std::sync::{Arc, OnceLock};

use super::{Entity, Model, Typed};
use crate::dictionary::{
    Access, AlgorithmId, AlgorithmKind, AttributeId, Class, ConstantId, EntityId, NamedType, Type,
    TypeBody, TypeId,
};
use crate::store::Cell;
use crate::{Dictionary, Error, InstanceId, Store, Value};

/// An instance that was found to be of the entity whose handle is being made.
#[derive(Clone, Copy, Debug)]
pub struct Checked(pub(super) InstanceId);

impl Checked {
    pub(super) fn new(store: &Store, id: InstanceId, entity: u32) -> Option<Self> {
        let fits = match store.stored(id) {
            Ok(record) => store.class(record).is(EntityId(entity)),
            Err(_) => store.class_of(id).ok()?.is(EntityId(entity)),
        };
        fits.then_some(Self(id))
    }

    #[inline]
    pub fn id(self) -> InstanceId {
        self.0
    }
}

/// A value as the store holds it.
#[derive(Clone, Copy, Debug)]
pub struct StoredValue(pub(super) Cell);

/// The handle of a supertype.
#[inline]
pub fn upcast<E: Entity>(handle: impl Entity) -> E {
    E::wrap(Checked(handle.instance()))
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

pub(super) fn create(
    store: &mut Store,
    entities: &[EntityId],
    parts: Vec<Vec<(u32, Value)>>,
) -> Result<Checked, Error> {
    let values =
        parts.into_iter().flatten().map(|(attribute, value)| (AttributeId(attribute), value));
    store.create_instance(entities, values.collect()).map(Checked)
}

pub fn field(attribute: u32, value: impl Typed) -> (u32, Value) {
    (attribute, value.into_value())
}

pub fn get<T: Typed>(store: &Store, handle: impl Entity, attribute: u32) -> Result<T, Error> {
    let (id, attribute) = (handle.instance(), AttributeId(attribute));
    let stored = store.stored_attribute(id, attribute);
    if let Some(value) = stored.and_then(|cell| T::from_stored(StoredValue(cell), store)) {
        return Ok(value);
    }
    T::from_value(store.attribute(id, attribute)?, store)
        .map_err(|found| misread(store, id, attribute, &found))
}

fn misread(store: &Store, id: InstanceId, attribute: AttributeId, found: &Value) -> Error {
    let dictionary = &store.dictionary;
    let owner = store.number(id).map(|number| format!(" of #{number}")).unwrap_or_default();
    let place = dictionary.attribute_name(attribute) + &owner;
    let is_computed = store.class_of(id).is_ok_and(|class| {
        class
            .member(dictionary[attribute].origin)
            .is_some_and(|member| matches!(member.access, Access::Computed(_)))
    });
    match found {
        Value::Unset if is_computed => {
            Error::Value { place, message: "the value is indeterminate".into() }
        }
        _ => unfit(store, place, &dictionary[attribute].ty, found),
    }
}

fn unfit(store: &Store, place: String, ty: &Type, found: &Value) -> Error {
    Error::Value { place, message: store.mismatch(&store.dictionary.type_name(ty), found) }
}

pub fn set<S>(
    model: &mut Model<S>,
    handle: impl Entity,
    attribute: u32,
    value: impl Typed,
) -> Result<(), Error> {
    model.store.set_attribute(handle.instance(), AttributeId(attribute), &value.into_value())
}

pub fn constant<T: Typed>(store: &Store, id: u32) -> Result<T, Error> {
    let constant = &store.dictionary[ConstantId(id)];
    let value = store.constant_value(ConstantId(id))?;
    T::from_value(value, store)
        .map_err(|found| unfit(store, constant.name.clone(), &constant.ty, &found))
}

pub fn call<T: Typed>(store: &Store, id: u32, arguments: &[Value]) -> Result<T, Error> {
    let function = &store.dictionary[AlgorithmId(id)];
    let ty = if let AlgorithmKind::Function(ty) = &function.kind { ty } else { &Type::Generic };
    let value = store.call_function(AlgorithmId(id), arguments)?;
    T::from_value(value, store).map_err(|found| unfit(store, function.name.clone(), ty, &found))
}

/// A value with the name of its defined type, in place of any that it had.
pub fn named(keyword: &str, value: impl Typed) -> Value {
    Value::Typed(keyword.into(), value.into_value().untyped().into())
}

/// An item of an enumeration.
pub fn item(keyword: &str, item: &str) -> Value {
    named(keyword, Value::Enumeration(item.into()))
}

/// The one of `items`, which are in the order of the enumeration, that a value names.
pub fn find_item<T: Copy>(
    store: &Store,
    enumeration: u32,
    items: &[T],
    value: Value,
) -> Result<T, Value> {
    let value = value.untyped();
    let found = match (store.dictionary.base(TypeId(enumeration)), &value) {
        (TypeBody::Enumeration(names), Value::Enumeration(name)) => {
            names.iter().position(|known| known == name)
        }
        _ => None,
    };
    found.map(|at| items[at]).ok_or(value)
}

/// The position among the leaves of a select of the most specific one that a value belongs to.
pub fn leaf(store: &Store, select: u32, value: &Value) -> Option<usize> {
    let dictionary = &store.dictionary;
    let mut value = value;
    while let Value::Typed(keyword, inner) = value
        && dictionary.type_named(keyword).is_some_and(|ty| dictionary.is_select(ty))
    {
        value = inner;
    }
    let class = if let Value::Instance(id) = value { store.class_of(*id).ok() } else { None };
    let own =
        if let Value::Typed(keyword, _) = value { dictionary.type_named(keyword) } else { None };
    let leaves = dictionary.leaves(TypeId(select)).iter().enumerate();
    leaves
        .filter_map(|(at, &leaf)| {
            Some((depth_of_leaf(dictionary, leaf, class.as_deref(), own)?, at))
        })
        .rev()
        .max_by_key(|&(depth, _)| depth)
        .map(|(_, at)| at)
}

/// How specific a leaf is, if an instance of `class` or a value of the type `own` belongs to it.
fn depth_of_leaf(
    dictionary: &Dictionary,
    leaf: NamedType,
    class: Option<&Class>,
    own: Option<TypeId>,
) -> Option<usize> {
    match leaf {
        NamedType::Entity(entity) => class?.is(entity).then(|| dictionary[entity].lineage.len()),
        NamedType::Defined(ty) => {
            dictionary.builds_on(own?, ty).then(|| dictionary.chain(ty).count())
        }
    }
}
