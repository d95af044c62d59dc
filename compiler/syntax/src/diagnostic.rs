//! Diagnostics as data. Every phase makes them; only the driver renders them.

use std::fmt;

use crate::{Span, list};

/// The stable identity of one kind of finding, which `expressc explain` describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Code {
    id: &'static str,
    lint: Option<&'static str>,
    opt_in: bool,
    group: Option<&'static str>,
}

impl Code {
    /// A fault, such as `E0201`.
    pub const fn error(id: &'static str) -> Self {
        Self { id, lint: None, opt_in: false, group: None }
    }

    /// A warning, such as `W0101`, that `--allow name` turns off.
    pub const fn lint(id: &'static str, name: &'static str) -> Self {
        Self { id, lint: Some(name), opt_in: false, group: None }
    }

    /// A warning that only `--warn name` turns on.
    pub const fn opt_in_lint(id: &'static str, name: &'static str) -> Self {
        Self { id, lint: Some(name), opt_in: true, group: None }
    }

    /// This lint as part of a group, whose name sets the level of all its lints.
    pub const fn in_group(self, name: &'static str) -> Self {
        Self { group: Some(name), ..self }
    }

    /// The group that the lint is part of.
    pub fn group(self) -> Option<&'static str> {
        self.group
    }

    /// The letter and four digits.
    pub fn id(self) -> &'static str {
        self.id
    }

    /// The name of the lint, unless this is a fault.
    pub fn lint_name(self) -> Option<&'static str> {
        self.lint
    }

    /// Whether the lint is off until asked for.
    pub fn is_opt_in(self) -> bool {
        self.opt_in
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.id)
    }
}

/// Whether a finding fails the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// The run can still succeed.
    Warning,
    /// The run fails.
    Error,
}

/// One finding, with every place involved.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Follows from the code, unless the driver promotes a warning.
    pub severity: Severity,
    /// The kind of finding.
    pub code: Code,
    /// What is wrong, in a line that makes sense by itself.
    pub message: String,
    /// Where it is wrong.
    pub primary: Label,
    /// The places involved besides the primary one.
    pub secondary: Vec<Label>,
    /// Lines under the excerpt, each opening with `note:` or `help:`.
    pub notes: Vec<String>,
    /// Edits that would each correct the fault. There is none if that would take a guess at what was meant.
    pub fixes: Vec<Fix>,
}

/// A place, and the words that go under it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The place.
    pub span: Span,
    /// The words, possibly none.
    pub message: String,
}

/// An edit that an editor can apply.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// What the edit does, for a menu.
    pub title: String,
    /// The text to replace; empty to insert.
    pub span: Span,
    /// The new text.
    pub replacement: String,
}

impl Diagnostic {
    /// A finding at `span`: a warning if `code` is a lint, otherwise an error.
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: if code.lint.is_some() { Severity::Warning } else { Severity::Error },
            code,
            message: message.into(),
            primary: Label { span, message: String::new() },
            secondary: Vec::new(),
            notes: Vec::new(),
            fixes: Vec::new(),
        }
    }

    /// Puts words under the primary place.
    pub fn label(mut self, message: impl Into<String>) -> Self {
        self.primary.message = message.into();
        self
    }

    /// Points at another place involved.
    pub fn also(mut self, span: Span, message: impl Into<String>) -> Self {
        self.secondary.push(Label { span, message: message.into() });
        self
    }

    /// Adds background.
    pub fn note(mut self, text: impl fmt::Display) -> Self {
        self.notes.push(format!("note: {text}"));
        self
    }

    /// Adds advice.
    pub fn help(mut self, text: impl fmt::Display) -> Self {
        self.notes.push(format!("help: {text}"));
        self
    }

    /// Offers an edit.
    pub fn fix(
        mut self,
        title: impl Into<String>,
        span: Span,
        replacement: impl Into<String>,
    ) -> Self {
        self.fixes.push(Fix { title: title.into(), span, replacement: replacement.into() });
        self
    }

    /// Proposes `candidate`, if there is one, in place of the primary text.
    pub fn suggest(self, candidate: Option<impl fmt::Display>) -> Self {
        let Some(candidate) = candidate else { return self };
        let span = self.primary.span;
        self.help(format!("did you mean `{candidate}`?")).fix(
            format!("Change to `{candidate}`"),
            span,
            candidate.to_string(),
        )
    }

    /// Proposes `candidates` in place of the primary text. Only if there is just one is it offered as a fix.
    #[doc(hidden)]
    pub fn suggest_any(self, candidates: Vec<impl fmt::Display>) -> Self {
        match &candidates[..] {
            [] | [_] => self.suggest(candidates.first()),
            _ => self.help(format!(
                "did you mean {}?",
                list(candidates.iter().map(|it| format!("`{it}`")), "or")
            )),
        }
    }

    /// Whether this finding fails the run.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
