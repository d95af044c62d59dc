//! What to compile, and how.

use std::path::PathBuf;

use expressc_sema::Detail;
use expressc_syntax::Edition;

use crate::{Encoding, Lints};

/// The settings of one compilation.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Files, folders and manifests, all of whose schemas are the author's.
    pub inputs: Vec<PathBuf>,
    /// Files, folders and manifests from which only the schemas reached are taken, in order of precedence.
    pub libraries: Vec<PathBuf>,
    /// The schemas to work on. None means all those in the inputs.
    pub schemas: Vec<String>,
    /// Which words are reserved.
    pub edition: Edition,
    /// The code page of files that are not Unicode.
    pub encoding: Option<Encoding>,
    /// Which warnings are wanted.
    pub lints: Lints,
    /// Whether to make all that can be made in spite of errors, with the damage marked.
    pub keep_going: bool,
    /// What the work takes from libraries. Their errors are reported only if they damage that.
    pub needs: Needs,
    /// What will be read of the model.
    #[doc(hidden)]
    pub detail: Detail,
}

/// What some work takes from libraries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Needs {
    /// Every declaration in the views of the schemas worked on.
    #[default]
    Views,
    /// Only the names that the schemas worked on use, as in a figure.
    Names,
}
