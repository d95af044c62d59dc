//! `expressc sample` and `expressc test`.

mod command;
mod modules;
mod proofs;
mod search;
mod testing;
