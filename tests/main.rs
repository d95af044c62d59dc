//! The integration tests, in one binary since each further one would cost a link step.
#![allow(clippy::unwrap_used, reason = "a test fails by panicking, in its helpers too")]

mod book;
mod check;
mod compatibility;
mod diagram;
mod diff;
mod doc;
mod files;
mod format;
mod growth;
mod longform;
mod lsp;
mod mapping;
mod migrate;
mod project;
mod rust;
mod sample;
mod serve;
mod support;
mod validate;
