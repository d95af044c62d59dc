//! Rewrites data for another schema: the other side of a mapping.
//!
//! It serves the `expressc` command, and is no part of the stable API.
#![doc(hidden)]

pub mod mapping;
