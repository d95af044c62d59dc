//! What can go wrong when a program reads or changes instances.

use std::fmt;

/// Why an instance could not be read, made, changed or removed. The store is as it was.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The instance was removed, or was never defined in its file.
    NoSuchInstance,
    /// The schema or the instance has nothing of this name.
    NoSuchName(String),
    /// One instance may not combine these entities.
    Illegal {
        /// The subtype constraint, or the entity whose header forbids it.
        constraint: Option<String>,
        /// What is wrong.
        message: String,
    },
    /// A value is absent or does not fit its type.
    Value {
        /// The attribute, constant or function.
        place: String,
        /// What is wrong.
        message: String,
    },
    /// The instance cannot be removed, because another refers to it.
    InUse {
        /// The number of the instance.
        instance: u64,
        /// The number of one that refers to it.
        by: u64,
    },
    /// An expression ran out of its budget, or has a fault.
    NotEvaluated(String),
    /// The store has reached a limit of size.
    Full,
    /// A stored dictionary cannot be read.
    Dictionary(String),
    /// The handle or id came from another model.
    OtherModel,
    /// The instance cannot be removed, because an anchor or text that could not be read names it.
    InUseByText {
        /// The number of the instance.
        instance: u64,
        /// The line of that text.
        line: u32,
    },
    /// An instance cannot be copied whole, for this reason.
    NotCopied(String),
    /// The model cannot be seen through a schema, for this reason.
    NoView(String),
    /// A value is right for the model's schema, but only an extension of the view's type has it.
    Extension {
        /// The attribute.
        place: String,
        /// The type, as the view knows it.
        ty: String,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoSuchInstance => f.write_str("the instance is not in this model"),
            Self::NoSuchName(name) => write!(f, "there is no {name}"),
            Self::Illegal { message, .. } => f.write_str(message),
            Self::Value { place, message } => write!(f, "{place}: {message}"),
            Self::InUse { instance, by } => {
                write!(f, "#{instance} cannot be removed while #{by} refers to it")
            }
            Self::InUseByText { instance, line } => write!(
                f,
                "#{instance} cannot be removed while the anchor or damaged text on line {line} refers to it"
            ),
            Self::NotCopied(reason) => write!(f, "nothing was copied: {reason}"),
            Self::NoView(reason) => f.write_str(reason),
            Self::Extension { place, ty } => write!(
                f,
                "{place}: a larger schema adds this value to {ty}; the getter whose name ends in `_extended` reads it"
            ),
            Self::NotEvaluated(reason) => write!(f, "not evaluated: {reason}"),
            Self::OtherModel => f.write_str("the instance belongs to another model"),
            Self::Full => f.write_str("the model has no room for more instances or values"),
            Self::Dictionary(reason) => write!(f, "the dictionary cannot be read: {reason}"),
        }
    }
}

impl std::error::Error for Error {}
