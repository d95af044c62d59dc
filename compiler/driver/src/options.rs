//! What to compile, and how.

use std::path::PathBuf;

use expressc_syntax::{Code, Diagnostic, Edition, Severity};

use crate::Encoding;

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
}

/// What some work takes from libraries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Needs {
    /// Every declaration in the views of the schemas worked on.
    #[default]
    Views,
    /// Only the names that those schemas use, as in a figure.
    Names,
}

/// What becomes of a lint's findings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// They are not reported.
    Allow,
    /// They are warnings.
    Warn,
    /// They are errors.
    Deny,
}

/// The level of each lint.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lints(Vec<(String, Level)>);

impl Lints {
    /// The name that stands for every lint that would otherwise warn.
    pub const WARNINGS: &str = "warnings";

    /// Sets the level of a lint, by name or code, or of a group. A later call wins.
    pub fn set(&mut self, lint: impl Into<String>, level: Level) {
        self.0.push((lint.into().replace('_', "-"), level));
    }

    /// The names given to [`Lints::set`].
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| name.as_str())
    }

    /// The level of findings with `code`.
    pub fn level(&self, code: Code) -> Level {
        let Some(lint) = code.lint_name() else { return Level::Deny };
        match self.setting(&[lint, code.id(), code.group().unwrap_or(lint)]) {
            None if code.is_opt_in() => Level::Allow,
            None | Some(Level::Warn) => self.level_of_warnings(),
            Some(level) => level,
        }
    }

    /// The level of a warning that has no setting of its own.
    #[doc(hidden)]
    pub fn level_of_warnings(&self) -> Level {
        self.setting(&[Self::WARNINGS]).unwrap_or(Level::Warn)
    }

    /// The last level that was set for one of `names`.
    fn setting(&self, names: &[&str]) -> Option<Level> {
        self.0
            .iter()
            .rfind(|(set, _)| names.iter().any(|name| set.eq_ignore_ascii_case(name)))
            .map(|&(_, level)| level)
    }

    /// Drops the diagnostics that are allowed, and makes errors of those that are denied.
    pub fn apply(&self, diagnostics: &mut Vec<Diagnostic>) {
        diagnostics.retain_mut(|diagnostic| {
            let level = self.level(diagnostic.code);
            diagnostic.severity =
                if level == Level::Deny { Severity::Error } else { Severity::Warning };
            level != Level::Allow
        });
    }
}
