//! Values as programs read and write them.

use std::fmt;
use std::ops::Not;

use crate::InstanceId;
use crate::hash::hash_of;

/// How deep lists and typed values may nest.
pub(crate) const MAX_NESTING: usize = 256;

/// The value of an attribute, in the terms of Part 21.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// `$`, or the indeterminate value `?`.
    Unset,
    /// `*`, which stands in for an attribute that a subtype derives.
    Derived,
    /// An integer.
    Integer(i64),
    /// A real.
    Real(f64),
    /// A string, with its escapes decoded.
    String(String),
    /// A binary.
    Binary(Binary),
    /// An enumeration item in upper case, or `T`, `F` or `U` for a logical.
    Enumeration(String),
    /// An entity instance.
    Instance(InstanceId),
    /// An aggregate of any kind.
    List(Vec<Value>),
    /// A value with the name of its defined type, as a select needs it.
    Typed(String, Box<Value>),
}

impl Value {
    /// The value inside any [`Value::Typed`].
    pub fn untyped(mut self) -> Value {
        while let Value::Typed(_, inner) = self {
            self = *inner;
        }
        self
    }

    /// The number that this is, under any type name.
    pub fn as_f64(&self) -> Option<f64> {
        match *self.inner() {
            Self::Real(real) => Some(real),
            Self::Integer(integer) => Some(integer as f64),
            _ => None,
        }
    }

    /// The integer that this is, under any type name.
    pub fn as_i64(&self) -> Option<i64> {
        if let Self::Integer(integer) = *self.inner() { Some(integer) } else { None }
    }

    /// The string that this is, under any type name.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::String(text) = self.inner() { Some(text) } else { None }
    }

    /// The instance that this is.
    pub fn as_instance(&self) -> Option<InstanceId> {
        if let Self::Instance(id) = *self.inner() { Some(id) } else { None }
    }

    pub(crate) fn inner(&self) -> &Self {
        if let Self::Typed(_, inner) = self { inner.inner() } else { self }
    }

    /// A hash on which equal values agree, except that it tells 0.0 from -0.0.
    #[doc(hidden)]
    pub fn digest(&self) -> u64 {
        match self {
            Self::Unset | Self::Derived => 0,
            Self::Integer(integer) => hash_of(integer),
            Self::Real(real) => hash_of(real.to_bits()),
            Self::String(text) | Self::Enumeration(text) => hash_of(text),
            Self::Binary(binary) => hash_of(binary),
            Self::Instance(id) => hash_of(id),
            Self::List(items) => digest_of_all(items),
            Self::Typed(keyword, inner) => hash_of((keyword, inner.digest())),
        }
    }
}

pub(crate) fn digest_of_all(values: &[Value]) -> u64 {
    values.iter().fold(1, |digest, value| hash_of((digest, value.digest())))
}

/// For people: a string has no apostrophes, an item no dots, and a typed value no type name.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unset => f.pad("$"),
            Self::Derived => f.pad("*"),
            Self::Integer(integer) => integer.fmt(f),
            Self::Real(real) => real.fmt(f),
            Self::String(text) | Self::Enumeration(text) => text.fmt(f),
            Self::Binary(binary) => binary.fmt(f),
            Self::Instance(id) => id.fmt(f),
            Self::Typed(_, inner) => inner.fmt(f),
            Self::List(items) => {
                f.write_str("(")?;
                for (index, item) in items.iter().enumerate() {
                    f.write_str(if index == 0 { "" } else { ", " })?;
                    item.fmt(f)?;
                }
                f.write_str(")")
            }
        }
    }
}

/// A truth value of three-valued logic. AND is [`Ord::min`], and OR is [`Ord::max`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Logical {
    /// `FALSE`
    False,
    /// `UNKNOWN`
    Unknown,
    /// `TRUE`
    True,
}

impl Logical {
    pub(crate) fn from_item(item: &str) -> Option<Self> {
        match item {
            "F" => Some(Self::False),
            "U" => Some(Self::Unknown),
            "T" => Some(Self::True),
            _ => None,
        }
    }

    pub(crate) fn item(self) -> &'static str {
        ["F", "U", "T"][self as usize]
    }
}

impl From<bool> for Logical {
    fn from(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }
}

impl fmt::Display for Logical {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["FALSE", "UNKNOWN", "TRUE"][*self as usize])
    }
}

impl Not for Logical {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::False => Self::True,
            Self::Unknown => Self::Unknown,
            Self::True => Self::False,
        }
    }
}

/// A sequence of bits. Collect one from `bool`s.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Binary {
    /// One `0` or `1` for each bit.
    pub(crate) digits: String,
}

impl Binary {
    /// The bits of some bytes, the most significant first.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        bytes.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1 == 1)).collect()
    }

    /// The bits as bytes, the most significant first. Zeros fill up the last byte.
    pub fn to_bytes(&self) -> Vec<u8> {
        let byte = |digits: &[u8]| {
            digits.iter().fold(0, |byte, digit| byte << 1 | digit & 1) << (8 - digits.len())
        };
        self.digits.as_bytes().chunks(8).map(byte).collect()
    }

    /// The bits, from the first.
    pub fn bits(&self) -> impl ExactSizeIterator<Item = bool> {
        self.digits.bytes().map(|digit| digit == b'1')
    }
}

impl FromIterator<bool> for Binary {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        Self { digits: bits.into_iter().map(|bit| if bit { '1' } else { '0' }).collect() }
    }
}

impl fmt::Display for Binary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "%{}", self.digits)
    }
}
