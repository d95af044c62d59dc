//! What generated code is made of.

mod convert;
#[doc(hidden)]
pub mod glue;
mod model;

use std::fmt::Debug;
use std::hash::Hash;
use std::sync::Arc;

pub use self::model::Model;
use crate::dictionary::EntityId;
use crate::{Dictionary, Error, InstanceId, Store, Value};

/// A schema that has generated code.
pub trait Schema: 'static {
    /// Its dictionary, which is decoded on first use.
    fn dictionary() -> Arc<Dictionary>;
}

/// A handle to an instance of an entity or of one of its subtypes.
///
/// A handle holds no data and borrows nothing: its methods take the [`Model`] that it came from, or a
/// clone of that. Any other model refuses it with [`Error::OtherModel`].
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

/// A Rust type that stands for an EXPRESS type.
pub trait Typed: Sized {
    /// The untyped value.
    fn into_value(self) -> Value;

    /// The typed value, or the same value back if it is not of this type.
    fn from_value(value: Value, store: &Store) -> Result<Self, Value>;

    /// The same straight from the store, which saves making an untyped list first.
    #[doc(hidden)]
    #[inline]
    fn from_stored(value: glue::StoredValue, store: &Store) -> Option<Self> {
        Self::from_value(store.value(value.0), store).ok()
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
        glue::create(store, &[EntityId(N::Entity::ID)], vec![self.values()]).map(Entity::wrap)
    }
}

macro_rules! complex_instances {
    ($(($($part:ident $index:tt),*))*) => {$(
        impl<S: Schema, $($part: New<Entity: Entity<Schema = S>>),*> NewInstance<S> for ($($part,)*) {
            type Handles = ($($part::Entity,)*);

            fn create(self, store: &mut Store) -> Result<Self::Handles, Error> {
                let entities = [$(EntityId($part::Entity::ID)),*];
                let instance = glue::create(store, &entities, vec![$(self.$index.values()),*])?;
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
