//! The one way from settings to a model, to what lies beside it, and to every diagnostic.
//!
//! The terminal, the editor and the live site all ask a [`Project`], so they give one answer.
//!
//! ```text
//! expressc.toml --+
//! command line ---+--> Project --compile--> Compilation   schemas, for work that needs no more
//! unsaved texts --+       |
//!                         +-----analyse--> Analysis      also mappings, descriptions and layouts
//! ```
//!
//! It serves the `expressc` command, and is no part of the stable API.
#![doc(hidden)]

mod analysis;
pub mod codes;
mod earlier;
mod file_kind;
mod new_module;
mod overrides;
mod pairing;
mod project;
mod publish;
mod stubs;
pub mod watch;

pub use expressc_sema::Detail;

pub use self::analysis::{Analysis, Extent};
pub use self::earlier::Earlier;
pub use self::file_kind::FileKind;
pub use self::new_module::new_module;
pub use self::overrides::Overrides;
pub use self::pairing::Pairing;
pub use self::project::{Project, Purpose};
pub use self::stubs::AddedStubs;
