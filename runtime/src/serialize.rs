//! `serde` for the values whose form a derive would not give.

use serde::de::{Error, Unexpected};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::glue::Checked;
use crate::{Binary, InstanceId, Value};

/// As `"#63"`. Only its model can turn that into an id again, so there is no `Deserialize`.
impl Serialize for InstanceId {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl Serialize for Checked {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.id().serialize(serializer)
    }
}

/// As a string of `0` and `1`.
impl Serialize for Binary {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.digits)
    }
}

impl<'de> Deserialize<'de> for Binary {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let digits = String::deserialize(deserializer)?;
        match digits.bytes().all(|digit| matches!(digit, b'0' | b'1')) {
            true => Ok(Self { digits }),
            false => Err(D::Error::invalid_value(Unexpected::Str(&digits), &"a string of 0 and 1")),
        }
    }
}

/// As the plain value: none for `$`, `"*"` for a derived one, and a map of one entry for a typed one.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Unset => serializer.serialize_none(),
            Self::Derived => serializer.serialize_str("*"),
            Self::Integer(integer) => integer.serialize(serializer),
            Self::Real(real) => real.serialize(serializer),
            Self::String(text) | Self::Enumeration(text) => text.serialize(serializer),
            Self::Binary(binary) => binary.serialize(serializer),
            Self::Instance(id) => id.serialize(serializer),
            Self::List(items) => items.serialize(serializer),
            Self::Typed(keyword, inner) => serializer.collect_map([(keyword, inner)]),
        }
    }
}
