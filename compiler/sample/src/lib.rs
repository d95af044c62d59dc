//! Makes example data for a schema: instances that satisfy every rule, or that break one.
//!
//! It serves the `expressc` command, and is no part of the stable API. Start reading at `search`.
//!
//! | Module | Job |
//! |---|---|
//! | `facts`, `catalog`, `proof` | What is known before any search: legal classes, costs, what cannot exist |
//! | `draft` | The instances made so far, and what is asked of them |
//! | `edit` | One move: builds instances, and follows a rule down to the values to change |
//! | `search`, `finish` | Chooses among moves, then makes the result smaller or fuller |
//! | `sampler`, `file` | Runs a request, writes the file, and has it validated |
//! | `choice`, `generate` | Finds the schema of a request; adds what a module's tests lack |
#![doc(hidden)]

mod catalog;
mod choice;
mod draft;
mod edit;
mod facts;
mod file;
mod finish;
mod generate;
mod proof;
mod random;
mod sampler;
mod search;
mod values;

pub use self::choice::choose_schema;
pub use self::file::is_sample;
pub use self::generate::{Generated, Shortfall, generate};
pub use self::sampler::{Aim, DEFAULT_TRIALS, Request, Sample, Sampler};
