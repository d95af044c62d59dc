//! The Rust types of simple values, aggregates and handles.

use super::handle::Checked;
use super::{Entity, Schema, Typed, embedding};
use crate::dictionary::{Embedding, NamedType};
use crate::store::{Cell, Stored};
use crate::{Binary, Dictionary, Error, InstanceId, Logical, Store, Value};

/// A value as the store holds it.
#[derive(Clone, Copy, Debug)]
pub struct StoredValue(pub(super) Cell);

/// Gives the types of a view the names that they have in its store, which may interface them under others.
#[derive(Clone, Copy)]
pub struct Keywords<'s> {
    embedding: &'s Embedding,
    outer: &'s Dictionary,
}

impl<'s> Keywords<'s> {
    pub(super) fn of<S: Schema>(store: &'s Store) -> Result<Self, Error> {
        Ok(Self { embedding: embedding::<S>(store)?, outer: &store.dictionary })
    }

    pub(super) fn translated(self, value: Value) -> Value {
        match value {
            _ if self.embedding.is_identity() => value,
            Value::List(items) => {
                Value::List(items.into_iter().map(|item| self.translated(item)).collect())
            }
            Value::Typed(keyword, inner) => {
                let ty =
                    self.embedding.inner.type_named(&keyword).and_then(|ty| self.embedding.ty(ty));
                let keyword =
                    ty.map_or(keyword, |ty| self.outer.keyword(NamedType::Defined(ty)).into());
                Value::Typed(keyword, self.translated(*inner).into())
            }
            _ => value,
        }
    }
}

/// A value of a select or an enumeration to which a larger schema may add.
///
/// In a [view](crate::Model::view), an attribute may hold what the enum has no variant for. Its getter then
/// gives [`Error::Extension`], and the accessors whose names end in `_extended` read and write this type.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(untagged))]
pub enum Extended<T> {
    /// A value that the view's schema has.
    Known(T),
    /// A value that only the larger schema has.
    Added(Value),
}

impl<T> From<T> for Extended<T> {
    fn from(known: T) -> Self {
        Self::Known(known)
    }
}

impl<T: Typed> Typed for Extended<T> {
    fn into_value(self) -> Value {
        match self {
            Self::Known(known) => known.into_value(),
            Self::Added(value) => value,
        }
    }

    fn from_value(value: Value, store: &Store) -> Result<Self, Value> {
        match T::from_value(value.clone(), store) {
            Ok(known) => Ok(Self::Known(known)),
            Err(Value::Unset) => Err(Value::Unset),
            Err(_) => Ok(Self::Added(value)),
        }
    }

    fn into_stored(self, keywords: Keywords<'_>) -> Value {
        match self {
            Self::Known(known) => known.into_stored(keywords),
            Self::Added(value) => value,
        }
    }
}

/// For each type: how to make a value of it, and the patterns that read one back.
macro_rules! simple_types {
    ($($ty:ty: $into:expr, { $($pattern:pat $(if $guard:expr)? => $from:expr),* };)*) => {$(
        impl Typed for $ty {
            fn into_value(self) -> Value {
                $into(self)
            }

            fn from_value(value: Value, _: &Store) -> Result<Self, Value> {
                match value.untyped() {
                    $($pattern $(if $guard)? => Ok($from),)*
                    other => Err(other),
                }
            }
        }
    )*};
}

simple_types! {
    i64: Value::Integer, {
        Value::Integer(integer) => integer,
        Value::Real(real) if real == real as i64 as f64 => real as i64
    };
    f64: Value::Real, { Value::Real(real) => real, Value::Integer(integer) => integer as f64 };
    String: Value::String, { Value::String(text) => text };
    Binary: Value::Binary, { Value::Binary(bits) => bits };
    InstanceId: Value::Instance, { Value::Instance(id) => id };
    bool: |truth| Logical::from(truth).into_value(), {
        Value::Enumeration(item) if item == "T" || item == "F" => item == "T"
    };
    Logical: |truth: Logical| Value::Enumeration(truth.item().into()), {
        Value::Enumeration(item) if item == "T" || item == "F" => (item == "T").into(),
        Value::Enumeration(item) if item == "U" => Logical::Unknown
    };
}

impl Typed for Value {
    fn into_value(self) -> Value {
        self
    }

    fn from_value(value: Value, _: &Store) -> Result<Self, Value> {
        Ok(value)
    }

    fn into_stored(self, _: Keywords<'_>) -> Value {
        self
    }
}

impl<T: Typed> Typed for Option<T> {
    fn into_value(self) -> Value {
        self.map_or(Value::Unset, T::into_value)
    }

    fn from_value(value: Value, store: &Store) -> Result<Self, Value> {
        if value == Value::Unset { Ok(None) } else { T::from_value(value, store).map(Some) }
    }

    #[inline]
    fn from_stored(value: StoredValue, store: &Store) -> Option<Self> {
        if value.0 == Cell::UNSET { Some(None) } else { T::from_stored(value, store).map(Some) }
    }

    fn into_stored(self, keywords: Keywords<'_>) -> Value {
        self.map_or(Value::Unset, |value| value.into_stored(keywords))
    }
}

impl<T: Typed> Typed for Vec<T> {
    fn into_value(self) -> Value {
        Value::List(self.into_iter().map(T::into_value).collect())
    }

    fn from_value(value: Value, store: &Store) -> Result<Self, Value> {
        match value.untyped() {
            Value::List(items) => {
                items.into_iter().map(|item| T::from_value(item, store)).collect()
            }
            other => Err(other),
        }
    }

    #[inline]
    fn from_stored(value: StoredValue, store: &Store) -> Option<Self> {
        let Stored::List(cells) = store.heap.get(value.0) else { return None };
        let mut items = Vec::with_capacity(cells.len());
        for &cell in cells {
            items.push(T::from_stored(StoredValue(cell), store)?);
        }
        Some(items)
    }

    fn into_stored(self, keywords: Keywords<'_>) -> Value {
        Value::List(self.into_iter().map(|item| item.into_stored(keywords)).collect())
    }
}

impl<E: Entity> Typed for E {
    fn into_value(self) -> Value {
        Value::Instance(self.instance())
    }

    fn from_value(value: Value, store: &Store) -> Result<Self, Value> {
        match value.untyped() {
            Value::Instance(id) => Checked::handle(store, id).ok_or(Value::Instance(id)),
            other => Err(other),
        }
    }
}
