//! Serves the documentation site on 127.0.0.1, keeps it in step with its sources, and lets authors
//! edit the layout of its figures.
//!
//! ```text
//! browser <-> http --+
//!                    +--> session --> snapshot     the compiled sources, and pages made on demand
//! disk ----> watch --+            --> layout_file  the only files written, with their undo
//! ```
//!
//! `http` and the project's watcher run on threads of their own and send messages to `session`, which handles one
//! at a time. The browser's side is in `assets`.

mod http;
mod layout_file;
mod page;
mod protocol;
mod session;
mod snapshot;
mod view;

#[doc(hidden)]
pub use self::session::{Host, serve};
