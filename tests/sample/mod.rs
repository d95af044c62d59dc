//! `expressc sample` and `expressc test`.

mod command;
mod modules;
mod search;
mod testing;
