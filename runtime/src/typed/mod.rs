//! What generated code is made of.

mod convert;
#[doc(hidden)]
pub mod glue;
mod handle;
mod model;
mod selects;
mod view;

use std::any::TypeId;
use std::fmt::Debug;
use std::hash::Hash;
use std::marker::PhantomData;
use std::sync::Arc;

pub use self::convert::Extended;
pub use self::model::Model;
pub use self::view::ViewMut;
use crate::dictionary::Embedding;
use crate::{Dictionary, Error, InstanceId, Store, Value};

/// A schema that has generated code.
#[diagnostic::on_unimplemented(
    note = "a crate from another `expressc rust` has a runtime of its own, unless it was generated with `--runtime-path` and the folder of this one"
)]
pub trait Schema: 'static {
    /// The dictionary of the schema, which is decoded on first use.
    fn dictionary() -> Arc<Dictionary>;
}

/// Where the declarations of `S` lie in the dictionary of a store.
#[inline]
fn embedding<S: Schema>(store: &Store) -> Result<&Embedding, Error> {
    store.dictionary.embedding(TypeId::of::<S>(), S::dictionary).map_err(Error::clone)
}

/// A handle to an instance of an entity or of one of its subtypes.
///
/// A handle holds no data and borrows nothing: its methods take the [`Model`] that it came from, or a
/// clone of that. Any other model refuses it with [`Error::OtherModel`]. Handles print as `#63` and sort
/// by that number, and those of two models are never equal.
pub trait Entity: Copy + Eq + Hash + Debug {
    /// The schema whose view it belongs to.
    type Schema: Schema;

    #[doc(hidden)]
    const ID: u32;

    /// The instance, for the untyped [`Store`]. All handles to one instance agree on it.
    fn instance(self) -> InstanceId;

    #[doc(hidden)]
    fn wrap(instance: glue::Checked) -> Self;
}

/// An entity that has subtypes, for [`Model::subtypes`].
pub trait Supertype: Entity {
    /// An enum with a variant for each of its direct subtypes.
    type Subtype: glue::Alternatives;
}

/// A Rust type that stands for an EXPRESS type.
pub trait Typed: Sized {
    /// The untyped value.
    fn into_value(self) -> Value;

    /// The typed value, or the same value back if it is not of this type.
    fn from_value(value: Value, store: &Store) -> Result<Self, Value>;

    /// The typed value straight from the store, which saves making an untyped list first.
    #[doc(hidden)]
    #[inline]
    fn from_stored(value: glue::StoredValue, store: &Store) -> Option<Self> {
        Self::from_value(store.value(value.0), store).ok()
    }

    /// The untyped value, with the names that its types have in a store.
    #[doc(hidden)]
    #[inline]
    fn into_stored(self, keywords: glue::Keywords<'_>) -> Value {
        keywords.translated(self.into_value())
    }
}

/// What [`Model::cast`] converts between: a handle or a select.
pub trait Cast<S: Schema>: Typed {}

impl<E: Entity> Cast<E::Schema> for E {}

/// The explicit attributes of an entity, from which [`Model::add`] makes an instance.
pub trait New {
    /// The entity.
    type Entity: Entity;

    /// Each value with its attribute.
    #[doc(hidden)]
    fn values(self) -> Vec<(u32, Value)>;
}

/// An entity with no attribute set, for [`Model::add`].
///
/// As a part of a complex instance, it takes what it shares from the other parts, so it needs no value for
/// what one of them derives. Alone, it starts a cycle of mandatory references.
#[derive(Clone, Copy, Debug)]
pub struct Blank<E>(PhantomData<E>);

impl<E: Entity> Blank<E> {
    /// The blank for `E`.
    pub fn new() -> Self {
        Self(PhantomData)
    }
}

impl<E: Entity> Default for Blank<E> {
    fn default() -> Self {
        Self::new()
    }
}

impl<E: Entity> New for Blank<E> {
    type Entity = E;

    fn values(self) -> Vec<(u32, Value)> {
        Vec::new()
    }
}

/// What [`Model::add`] takes: a [`New`], or a tuple of them for a complex instance.
pub trait NewInstance<S: Schema> {
    /// A handle, or a tuple with a handle for each part.
    type Handles;

    #[doc(hidden)]
    fn create(self, store: &mut Store) -> Result<Self::Handles, Error>;
}

impl<S: Schema, N: New<Entity: Entity<Schema = S>>> NewInstance<S> for N {
    type Handles = N::Entity;

    fn create(self, store: &mut Store) -> Result<N::Entity, Error> {
        glue::create::<S>(store, &[N::Entity::ID], vec![self.values()]).map(Entity::wrap)
    }
}

macro_rules! complex_instances {
    ($(($($part:ident $index:tt),*))*) => {$(
        impl<S: Schema, $($part: New<Entity: Entity<Schema = S>>),*> NewInstance<S> for ($($part,)*) {
            type Handles = ($($part::Entity,)*);

            fn create(self, store: &mut Store) -> Result<Self::Handles, Error> {
                let entities = [$($part::Entity::ID),*];
                let instance = glue::create::<S>(store, &entities, vec![$(self.$index.values()),*])?;
                Ok(($($part::Entity::wrap(instance),)*))
            }
        }
    )*};
}

complex_instances! {
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
}
