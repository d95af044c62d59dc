//! Failures that are not faults in a schema.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use expressc_syntax::Diagnostic;

use crate::Location;

/// Bad usage, a bad setting or a failure to read or write: the work could not be done at all.
#[derive(Clone, Debug)]
pub struct Error {
    pub(crate) message: String,
    pub(crate) help: Option<String>,
    pub(crate) place: Option<(PathBuf, Location)>,
    is_conflict: bool,
}

impl Error {
    /// A failure that `message` describes.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), help: None, place: None, is_conflict: false }
    }

    /// A failure to `action` the file or folder at `path`, as in "cannot read".
    pub fn io(action: &str, path: &Path, error: &io::Error) -> Self {
        if is_held_open(error) {
            let message =
                format!("cannot {action} `{}`: another program has it open", path.display());
            return Self::new(message).help("close it there, and try again");
        }
        let reason = error.to_string();
        let reason = reason.split(" (os error").next().unwrap_or_default();
        // Windows ends its reasons with a full stop.
        let reason = reason.trim_end_matches('.').to_lowercase();
        Self::new(format!("cannot {action} `{}`: {reason}", path.display()))
    }

    /// A mistake in an argument, which `diagnostic` describes as if it stood in a file.
    #[doc(hidden)]
    pub fn of(diagnostic: Diagnostic) -> Self {
        let help =
            diagnostic.notes.iter().find_map(|note| note.strip_prefix("help: ")).map(String::from);
        Self { help, ..Self::new(diagnostic.message) }
    }

    /// A refusal to replace the file at `path`, which is the user's.
    pub fn in_the_way(path: &Path) -> Self {
        Self::new(format!("`{}` is in the way, and expressc did not write it", path.display()))
            .help("move it away, or write somewhere else")
    }

    /// A refusal to replace the file at `path`, which has changed since it was read.
    #[doc(hidden)]
    pub fn conflict(path: &Path) -> Self {
        let message = format!("`{}` has changed meanwhile, so no file was changed", path.display());
        Self { is_conflict: true, ..Self::new(message).help("try again") }
    }

    /// Whether the work may succeed if it starts again from the files as they are now.
    #[doc(hidden)]
    pub fn is_conflict(&self) -> bool {
        self.is_conflict
    }

    /// The file of settings that is the cause, and the place in it.
    #[doc(hidden)]
    pub fn place(&self) -> Option<(&Path, Location)> {
        self.place.as_ref().map(|(path, location)| (path.as_path(), *location))
    }

    /// The message and the advice, without the place.
    #[doc(hidden)]
    pub fn text(&self) -> String {
        let help = self.help.iter().map(|help| format!("\nhelp: {help}"));
        std::iter::once(self.message.clone()).chain(help).collect()
    }

    /// Adds advice.
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Proposes `candidate`, if there is one.
    pub fn suggest(self, candidate: Option<impl fmt::Display>) -> Self {
        match candidate {
            Some(candidate) => self.help(format!("did you mean `{candidate}`?")),
            None => self,
        }
    }

    /// Says where in a file of settings the cause is.
    pub fn at(mut self, path: &Path, location: Location) -> Self {
        self.place = Some((path.to_owned(), location));
        self
    }
}

/// Whether Windows refuses because of another program, such as a viewer of PDF files.
pub(crate) fn is_held_open(error: &io::Error) -> bool {
    const SHARING_VIOLATION: i32 = 32;
    const LOCK_VIOLATION: i32 = 33;
    cfg!(windows) && matches!(error.raw_os_error(), Some(SHARING_VIOLATION | LOCK_VIOLATION))
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((path, location)) = &self.place {
            write!(f, "{}:{location}: ", path.display())?;
        }
        f.write_str(&self.message)?;
        self.help.iter().try_for_each(|help| write!(f, "\n  = help: {help}"))
    }
}

impl std::error::Error for Error {}
