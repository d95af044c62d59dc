//! Checks a store against everything that its schema says.

mod bounds;
mod checker;
mod coverage;
mod dependence;
mod derived;
mod findings;
mod header;
mod instance;
mod jobs;
mod mismatch;
mod options;
mod plan;
mod population;
pub mod probe;
mod skipping;
mod value;

pub use self::options::Validation;
