//! Turns EXPRESS schemas into Rust.
//!
//! In `build.rs`, with `expressc-rust` as a build dependency and `expressc-runtime` as a dependency:
//!
//! ```no_run
//! fn main() -> Result<(), expressc_rust::Error> {
//!     expressc_rust::compile(["schemas/parts.exp"])
//! }
//! ```
//!
//! The crate then gets a module for each schema from
//! `include!(concat!(env!("OUT_DIR"), "/express/mod.rs"));`. [`Builder`] has the options.

mod builder;
mod generate;
mod manifest;
mod package;
mod shared_runtime;

pub use expressc_lower::dictionary;

pub use self::builder::{Builder, Error, compile};
#[doc(hidden)]
pub use self::generate::mapping::{EmbeddedMapping, embedded_mappings};
pub use self::package::{CrateOptions, generate_crate};
