//! The stored form of a dictionary: fields in order, numbers in groups of seven bits.
//!
//! Fields and variant tags are the format. A new variant takes a new tag; any other change needs a
//! new [`FORMAT_VERSION`](super::FORMAT_VERSION) and a reader for the old one.

use std::sync::OnceLock;

use crate::Logical;

pub(crate) trait Codec: Sized {
    fn encode(&self, out: &mut Vec<u8>);
    fn decode(input: &mut &[u8]) -> Option<Self>;
}

/// Declares structs together with their stored form.
macro_rules! records {
    ($($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $ty:ty,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub struct $name { $($(#[$field_doc])* pub $field: $ty,)* }

        impl Codec for $name {
            fn encode(&self, out: &mut Vec<u8>) {
                $(self.$field.encode(out);)*
            }

            fn decode(input: &mut &[u8]) -> Option<Self> {
                Some(Self { $($field: Codec::decode(input)?,)* })
            }
        }
    )*};
}

/// Declares enums together with their stored form. The names of the fields only document them.
macro_rules! variants {
    ($($(#[$doc:meta])* $name:ident {
        $($(#[$variant_doc:meta])* $tag:literal $variant:ident $(($($field:ident: $ty:ty),*))?,)*
    })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub enum $name { $($(#[$variant_doc])* $variant $(($($ty),*))?,)* }

        impl Codec for $name {
            fn encode(&self, out: &mut Vec<u8>) {
                match self {$(
                    Self::$variant $(($($field),*))? => {
                        out.push($tag);
                        $($($field.encode(out);)*)?
                    }
                )*}
            }

            fn decode(input: &mut &[u8]) -> Option<Self> {
                match input.split_off_first()? {
                    $($tag => Some(Self::$variant $(($(<$ty>::decode(input)?),*))?),)*
                    _ => None,
                }
            }
        }
    )*};
}

pub(crate) use {records, variants};

impl Codec for u64 {
    fn encode(&self, out: &mut Vec<u8>) {
        let mut rest = *self;
        while rest >= 0x80 {
            out.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        out.push(rest as u8);
    }

    fn decode(input: &mut &[u8]) -> Option<Self> {
        let mut number = 0;
        for shift in (0..64).step_by(7) {
            let byte = *input.split_off_first()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    }
}

/// Stores a type as the `u64` that it converts to and from.
macro_rules! as_number {
    ($($ty:ty: $encode:expr, $decode:expr;)*) => {$(
        impl Codec for $ty {
            fn encode(&self, out: &mut Vec<u8>) {
                let encode: fn($ty) -> u64 = $encode;
                encode(*self).encode(out);
            }

            fn decode(input: &mut &[u8]) -> Option<Self> {
                u64::decode(input).and_then($decode)
            }
        }
    )*};
}

as_number! {
    bool: u64::from, |n| Some(n != 0);
    u32: u64::from, |n| n.try_into().ok();
    usize: |n| n as u64, |n| n.try_into().ok();
    i64: |n| n as u64, |n| Some(n as i64);
    f64: |x| x.to_bits().swap_bytes(), |n| Some(f64::from_bits(n.swap_bytes()));
    Logical: |truth| truth as u64,
        |n| [Logical::False, Logical::Unknown, Logical::True].get(n as usize).copied();
}

impl Codec for String {
    fn encode(&self, out: &mut Vec<u8>) {
        self.len().encode(out);
        out.extend_from_slice(self.as_bytes());
    }

    fn decode(input: &mut &[u8]) -> Option<Self> {
        let length = usize::decode(input)?;
        String::from_utf8(input.split_off(..length)?.to_vec()).ok()
    }
}

impl<T: Codec> Codec for Vec<T> {
    fn encode(&self, out: &mut Vec<u8>) {
        self.len().encode(out);
        self.iter().for_each(|item| item.encode(out));
    }

    fn decode(input: &mut &[u8]) -> Option<Self> {
        (0..usize::decode(input)?).map(|_| T::decode(input)).collect()
    }
}

impl<T: Codec> Codec for Option<T> {
    fn encode(&self, out: &mut Vec<u8>) {
        self.is_some().encode(out);
        self.iter().for_each(|item| item.encode(out));
    }

    fn decode(input: &mut &[u8]) -> Option<Self> {
        if bool::decode(input)? { T::decode(input).map(Some) } else { Some(None) }
    }
}

impl<T: Codec> Codec for Box<T> {
    fn encode(&self, out: &mut Vec<u8>) {
        T::encode(self, out);
    }

    fn decode(input: &mut &[u8]) -> Option<Self> {
        T::decode(input).map(Box::new)
    }
}

impl<A: Codec, B: Codec> Codec for (A, B) {
    fn encode(&self, out: &mut Vec<u8>) {
        self.0.encode(out);
        self.1.encode(out);
    }

    fn decode(input: &mut &[u8]) -> Option<Self> {
        Some((A::decode(input)?, B::decode(input)?))
    }
}

/// A cache, which is not stored.
impl<T> Codec for OnceLock<T> {
    fn encode(&self, _: &mut Vec<u8>) {}

    fn decode(_: &mut &[u8]) -> Option<Self> {
        Some(OnceLock::new())
    }
}
