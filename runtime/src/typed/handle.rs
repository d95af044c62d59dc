//! What every generated handle holds, and the traits that it gets from that.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use super::{Entity, embedding};
use crate::dictionary::EntityId;
use crate::{Copies, InstanceId, Store};

/// An instance that was found to be of the entity whose handle is being made.
///
/// Unlike ids, those of two stores are never equal.
#[derive(Clone, Copy)]
pub struct Checked(pub(super) InstanceId);

impl Checked {
    #[inline]
    pub(super) fn handle<E: Entity>(store: &Store, id: InstanceId) -> Option<E> {
        let entity = embedding::<E::Schema>(store).ok()?.entity(EntityId(E::ID))?;
        let fits = match store.stored(id) {
            Ok(record) => store.class(record).is(entity),
            Err(_) => store.class_of(id).ok()?.is(entity),
        };
        fits.then(|| E::wrap(Self(id)))
    }

    /// The instance.
    #[inline]
    pub fn id(self) -> InstanceId {
        self.0
    }
}

impl PartialEq for Checked {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0.identity() == other.0.identity()
    }
}

impl Eq for Checked {}

impl PartialOrd for Checked {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Checked {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.identity().cmp(&other.0.identity())
    }
}

impl Hash for Checked {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl fmt::Debug for Checked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl<E: Entity> From<E> for InstanceId {
    #[inline]
    fn from(handle: E) -> Self {
        handle.instance()
    }
}

impl Copies {
    /// The handle of the copy of an instance, if one was made.
    pub fn get<E: Entity>(&self, original: E) -> Option<E> {
        self.of_instance(original.instance()).map(|copy| E::wrap(Checked(copy)))
    }
}

/// An enum whose variants each hold the handle of another entity.
pub trait Alternatives: Copy {
    /// The variant for the entity with an id, if there is one.
    fn of(entity: u32, instance: Checked) -> Option<Self>;

    /// The instance, and the name of the variant.
    fn parts(self) -> (Checked, &'static str);
}

/// Gives traits to `struct Name(Inner)`, which is the handle of the entity with an id. It holds the handle
/// of its first supertype, or else a [`Checked`].
#[doc(hidden)]
#[macro_export]
macro_rules! entity {
    ($name:ident = $id:literal) => {
        $crate::entity!(@traits $name);
        impl $crate::Entity for $name {
            type Schema = Schema;
            const ID: u32 = $id;
            #[inline]
            fn instance(self) -> $crate::InstanceId { self.0.id() }
            #[inline]
            fn wrap(instance: $crate::glue::Checked) -> Self { Self(instance) }
        }
    };
    ($name:ident = $id:literal: $first:ident $(, $other:ident)*) => {
        $crate::entity!(@traits $name);
        impl $crate::Entity for $name {
            type Schema = Schema;
            const ID: u32 = $id;
            #[inline]
            fn instance(self) -> $crate::InstanceId { <$first as $crate::Entity>::instance(self.0) }
            #[inline]
            fn wrap(instance: $crate::glue::Checked) -> Self { Self(<$first as $crate::Entity>::wrap(instance)) }
        }
        impl ::std::ops::Deref for $name {
            type Target = $first;
            #[inline]
            fn deref(&self) -> &$first { &self.0 }
        }
        impl From<$name> for $first {
            #[inline]
            fn from(handle: $name) -> Self { handle.0 }
        }
        $(impl From<$name> for $other {
            #[inline]
            fn from(handle: $name) -> Self { $crate::glue::upcast(handle) }
        })*
    };
    (@traits $name:ident) => {
        impl Copy for $name {}
        impl Clone for $name {
            #[inline]
            fn clone(&self) -> Self { *self }
        }
        impl Eq for $name {}
        impl PartialEq for $name {
            #[inline]
            fn eq(&self, other: &Self) -> bool { $crate::glue::compare(*self, *other).is_eq() }
        }
        impl Ord for $name {
            #[inline]
            fn cmp(&self, other: &Self) -> ::std::cmp::Ordering { $crate::glue::compare(*self, *other) }
        }
        impl PartialOrd for $name {
            #[inline]
            fn partial_cmp(&self, other: &Self) -> Option<::std::cmp::Ordering> { Some(Ord::cmp(self, other)) }
        }
        impl ::std::hash::Hash for $name {
            #[inline]
            fn hash<H: ::std::hash::Hasher>(&self, state: &mut H) { ::std::hash::Hash::hash(&self.0, state) }
        }
        impl ::std::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result { $crate::glue::print(*self, f) }
        }
        impl ::std::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result { $crate::glue::print(*self, f) }
        }
    };
}

/// Gives traits to an enum with a variant for each of some entities, which has the name of its handle.
/// Derives would each match on all variants, of which a select may have hundreds.
#[doc(hidden)]
#[macro_export]
macro_rules! alternatives {
    ($name:ident: $($entity:ident),*) => {
        impl $crate::glue::Alternatives for $name {
            #[inline]
            fn of(entity: u32, _instance: $crate::glue::Checked) -> Option<Self> {
                match entity {
                    $(<$entity as $crate::Entity>::ID => Some(Self::$entity($crate::Entity::wrap(_instance))),)*
                    _ => None,
                }
            }
            #[inline]
            fn parts(self) -> ($crate::glue::Checked, &'static str) {
                match self { $(Self::$entity(handle) => ($crate::glue::checked(handle), stringify!($entity)),)* }
            }
        }
        impl Copy for $name {}
        impl Clone for $name {
            #[inline]
            fn clone(&self) -> Self { *self }
        }
        impl Eq for $name {}
        impl PartialEq for $name {
            #[inline]
            fn eq(&self, other: &Self) -> bool { $crate::glue::compare_variants(*self, *other).is_eq() }
        }
        impl ::std::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result { $crate::glue::print_variant(*self, f) }
        }
    };
}

/// Gives traits to the enum for the select with an id, whose members are all entities.
#[doc(hidden)]
#[macro_export]
macro_rules! entity_select {
    ($name:ident = $id:literal: $($entity:ident),*) => {
        $crate::alternatives!($name: $($entity),*);
        impl $crate::Typed for $name {
            #[inline]
            fn into_value(self) -> $crate::Value { $crate::Value::Instance($crate::glue::Alternatives::parts(self).0.id()) }
            #[inline]
            fn from_value(value: $crate::Value, store: &$crate::Store) -> Result<Self, $crate::Value> {
                $crate::glue::selected_entity::<Schema, Self>(store, $id, value)
            }
        }
        impl Ord for $name {
            #[inline]
            fn cmp(&self, other: &Self) -> ::std::cmp::Ordering { $crate::glue::compare_variants(*self, *other) }
        }
        impl PartialOrd for $name {
            #[inline]
            fn partial_cmp(&self, other: &Self) -> Option<::std::cmp::Ordering> { Some(Ord::cmp(self, other)) }
        }
        impl ::std::hash::Hash for $name {
            #[inline]
            fn hash<H: ::std::hash::Hasher>(&self, state: &mut H) { ::std::hash::Hash::hash(&$crate::glue::Alternatives::parts(*self).0, state) }
        }
    };
}
