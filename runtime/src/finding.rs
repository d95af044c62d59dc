//! What reading and validation have to say about data.

use std::fmt;

/// A fault in the data, a rule that could not be evaluated, or a warning.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Finding {
    /// Which check found it.
    pub kind: FindingKind,
    /// False if the rule could not be evaluated, so that the data may or may not satisfy it.
    pub evaluated: bool,
    /// The rule, constraint or attribute, such as `IfcAddress.WR1`.
    pub rule: Option<String>,
    /// The rule as the schema writes it.
    pub rule_text: Option<String>,
    /// The number of the instance.
    pub instance: Option<u64>,
    /// Where the fault or its instance stands in the file that was read.
    pub position: Option<Position>,
    /// What is wrong.
    pub message: String,
    /// How much it matters.
    pub severity: Severity,
    /// Why a rule is FALSE, if [`Validation::explain`](crate::Validation::explain) asked for that.
    /// A line that is indented further explains the one above it.
    pub explanation: Vec<String>,
    #[doc(hidden)]
    #[cfg_attr(feature = "serde", serde(skip))]
    pub cause: Option<Cause>,
    /// What is wrong, apart from the instance, for a finding that has no rule to name it.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) problem: Option<String>,
}

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "lowercase"))]
pub enum Severity {
    /// The data is invalid.
    Error,
    /// The standard forbids it, but its meaning is plain. Also a rule that was not evaluated.
    Warning,
    /// It is legal, but nothing checks it.
    Note,
}

/// Why a finding gives no verdict, where that matters to the caller.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// A value is of another type than its attribute.
    OtherType,
    /// A larger budget may help.
    Budget,
    /// A DATA section has the schema of this name.
    OtherSchema(String),
    /// It needs an instance that has a finding of its own.
    InvalidInstance,
    /// The rule is UNKNOWN, which is legal.
    Unknown,
}

impl Severity {
    /// The name in lower case.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

/// The checks that data goes through.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "lowercase"))]
pub enum FindingKind {
    /// The grammar of Part 21.
    Syntax,
    /// The header section.
    Header,
    /// Entities, subtype constraints, and the types, bounds and widths of attributes.
    Structure,
    /// The bounds of an inverse attribute.
    Inverse,
    /// A UNIQUE rule.
    Unique,
    /// A WHERE rule of an entity or a type.
    Where,
    /// A global rule.
    Global,
}

/// A place in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Position {
    /// The line, from 1.
    pub line: u32,
    /// The character in the line, from 1.
    pub column: u32,
}

impl FindingKind {
    /// The name in lower case.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Header => "header",
            Self::Structure => "structure",
            Self::Inverse => "inverse",
            Self::Unique => "unique",
            Self::Where => "where",
            Self::Global => "global",
        }
    }
}

impl Finding {
    /// A fault with no rule, instance or place.
    pub fn new(kind: FindingKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self {
            kind,
            evaluated: true,
            rule: None,
            rule_text: None,
            instance: None,
            position: None,
            message,
            severity: Severity::Error,
            explanation: Vec::new(),
            cause: None,
            problem: None,
        }
    }

    /// Whether the data cannot be called valid: this is an error, or something was not evaluated.
    pub fn is_fault(&self) -> bool {
        self.severity == Severity::Error || !self.evaluated
    }

    /// What it has in common with the same finding about other instances.
    #[doc(hidden)]
    pub fn topic(&self) -> &str {
        self.rule.as_deref().or(self.problem.as_deref()).unwrap_or(&self.message)
    }

    /// Starts the message by naming its instance.
    pub(crate) fn about(self, instance: &str) -> Self {
        let message = format!("{instance}: {}", self.message);
        Self { problem: self.problem.or(Some(self.message)), message, ..self }
    }

    pub(crate) fn with_severity(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }

    pub(crate) fn not_evaluated(self, cause: Option<Cause>) -> Self {
        Self { evaluated: false, severity: Severity::Warning, cause, ..self }
    }

    pub(crate) fn with_rule(self, name: &str, text: Option<&str>) -> Self {
        Self { rule: Some(name.into()), rule_text: text.map(String::from), problem: None, ..self }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Position { line, column }) = self.position {
            write!(f, "{line}:{column}: ")?;
        }
        f.write_str(&self.message)?;
        let rule = self.rule_text.iter().flat_map(|text| text.lines());
        let mut lines = rule.chain(self.explanation.iter().map(String::as_str));
        lines.try_for_each(|line| write!(f, "\n    {line}"))
    }
}
