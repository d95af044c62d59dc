//! Makes example data for a schema: instances that satisfy every rule, or that break one.
//!
//! It serves the `expressc` command, and is no part of the stable API. Start reading at `search`.
//!
//! | Module | Job |
//! |---|---|
//! | `facts`, `catalog`, `proof`, `contradiction` | What is known before any search: legal classes, costs, what cannot exist |
//! | `draft` | The instances made so far, and what is asked of them |
//! | `edit` | One move: builds instances, and follows a rule down to the values to change |
//! | `search`, `finish` | Chooses among moves, then makes the result smaller or fuller |
//! | `completion` | Searches from given instances, which it leaves as they are |
//! | `sampler`, `file` | Runs a request, writes the file, and has it validated |
//! | `schema_choice`, `generate` | Finds the schema of a request; adds what a module's tests lack |
//!
//! | Word | Meaning |
//! |---|---|
//! | Class | The entities that one instance has |
//! | Root | An instance that the request asks for |
//! | Aim | The verdict that a request wants of one rule. Its *host* is the entity on which it is tried |
//! | Demand | An aim, or an optional attribute to fill, tied to an instance of a draft |
//! | Fault | A finding of validation, or a demand that is not met |
//! | Move, trial | A few edits against one fault; the unit of the budget, about one move |
//! | Goal | What a move wants of one value |
//! | Wish | The types that an instance is to have, or not to have |
//! | Bold | A move that may also take costlier entities, or give a root a subtype |
#![doc(hidden)]

mod catalog;
mod completion;
mod contradiction;
mod draft;
mod edit;
mod facts;
mod file;
mod finish;
mod generate;
mod proof;
mod random;
mod sampler;
mod schema_choice;
mod search;
mod values;

pub use self::file::{is_unedited_sample, resealed};
pub use self::generate::{Event, Missing, Shortfall, generate};
pub use self::sampler::{Aim, DEFAULT_TRIALS, Request, Sample, Sampler};
pub use self::schema_choice::choose_schema;
