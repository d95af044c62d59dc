//! The Rust types of simple values, aggregates and handles.

use super::glue::{Checked, StoredValue};
use super::{Entity, Typed};
use crate::store::{Cell, Stored};
use crate::{Binary, InstanceId, Logical, Store, Value};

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
}

impl<E: Entity> Typed for E {
    fn into_value(self) -> Value {
        Value::Instance(self.instance())
    }

    fn from_value(value: Value, store: &Store) -> Result<Self, Value> {
        match value.untyped() {
            Value::Instance(id) => {
                Checked::new(store, id, E::ID).map(E::wrap).ok_or(Value::Instance(id))
            }
            other => Err(other),
        }
    }
}
