//! The run-time half of expressc: it holds the instances of an EXPRESS schema, reads and writes
//! them as Part 21, computes derived attributes, and checks every rule.
//!
//! A generated crate wraps it in a typed [`Model`]. [`Store`] is the same data, accessed by name.

mod budget;
#[doc(hidden)]
pub mod dictionary;
mod error;
mod eval;
mod finding;
mod hash;
mod header;
#[doc(hidden)]
pub mod mapping;
mod once_map;
mod part21;
#[cfg(feature = "serde")]
mod serialize;
#[cfg(feature = "sources")]
mod sources;
mod store;
mod typed;
mod validate;
mod value;
mod wording;

pub use self::budget::Budget;
pub use self::dictionary::Dictionary;
pub use self::error::Error;
pub use self::finding::{Cause, Finding, FindingKind, Position, Severity};
pub use self::header::{FileDescription, FileName, Header, HeaderEntity};
pub use self::mapping::{Conversion, EntryPlace, Notice, NoticeKind};
pub use self::part21::read_file;
#[doc(hidden)]
pub use self::part21::{MAX_FILE_BYTES, TOO_LARGE, written};
#[cfg(feature = "sources")]
pub use self::sources::SOURCES;
pub use self::store::{Copies, InstanceId, Store};
#[doc(hidden)]
pub use self::typed::glue;
pub use self::typed::{
    Blank, Cast, Entity, Extended, Model, New, NewInstance, Schema, Supertype, Typed, ViewMut,
};
pub use self::validate::Validation;
#[doc(hidden)]
pub use self::validate::probe;
pub use self::value::{Binary, Logical, Value};
