//! Collects the findings of the reader, and gives each its place.

use super::hints;
use super::locator::Locator;
use super::scanner::{Fault, Scanner};
use crate::hash::Map;
use crate::{Finding, FindingKind, Position, Severity};

/// A writer that has one of these habits has it on every line, so only the first few are reported.
const WARNINGS_OF_A_KIND: usize = 100;

/// What Part 21 forbids, although its meaning is plain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Irregularity {
    LowerCase,
    NumberZero,
    PartsOutOfOrder,
    EmptyEscape,
    NotUnicode,
    ControlCharacter,
    NoLeadingDigit,
}

impl Irregularity {
    fn message(self) -> &'static str {
        match self {
            Self::LowerCase => "Part 21 allows no lower-case letters here",
            Self::NoLeadingDigit => "a real needs a digit before its decimal point",
            Self::NumberZero => "instance numbers start at 1",
            Self::PartsOutOfOrder => {
                "the parts of a complex instance must be in alphabetical order"
            }
            Self::EmptyEscape => "the string has an escape with no character before its `\\X0\\`",
            Self::NotUnicode => {
                "the string is not UTF-8, so it was read as Latin-1, which may be the wrong code page"
            }
            Self::ControlCharacter => {
                "the string holds a control character; write a tab, for example, as `\\X\\09`"
            }
        }
    }
}

/// What is wrong with a statement, before it has a line and a column.
pub(super) enum Note {
    Error(Fault),
    /// An error after which nothing is left to read.
    LastError(Fault),
    Irregular(usize, Irregularity),
}

impl Note {
    pub(super) fn error(scanner: &Scanner<'_>, fault: Fault) -> Self {
        if scanner.rest().is_empty() { Self::LastError(fault) } else { Self::Error(fault) }
    }

    /// The error for the statement that has just been skipped, from `start`.
    pub(super) fn damage(scanner: &Scanner<'_>, start: usize, fault: Fault) -> Self {
        match hints::curly_string_end(&scanner.text[start..scanner.at]) {
            Some((offset, cause)) if fault.at >= start + offset || fault.is_truncation => {
                Self::error(scanner, Fault::new(start + offset, cause))
            }
            _ => Self::error(scanner, fault),
        }
    }
}

pub(super) struct Log<'t> {
    /// Stands at the start of the statement being read.
    locator: Locator<'t>,
    /// Places faults. Recovery may resume before one, so the other locator must not pass it.
    fault_locator: Locator<'t>,
    /// The end of the file has been reported, so what else it cuts off need not be.
    is_truncated: bool,
    counts: Map<Irregularity, usize>,
    pub(super) errors: Vec<Finding>,
    pub(super) warnings: Vec<Finding>,
}

impl<'t> Log<'t> {
    pub(super) fn new(text: &'t [u8]) -> Self {
        Self {
            locator: Locator::at(text, 0, Position::START),
            fault_locator: Locator::at(text, 0, Position::START),
            is_truncated: false,
            counts: Map::default(),
            errors: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The place of the statement that starts at `at`.
    pub(super) fn start_statement(&mut self, at: usize) -> Position {
        self.locator.advance(at)
    }

    /// Moves to a statement whose place is known.
    #[inline]
    pub(super) fn resume(&mut self, at: usize, position: Position) {
        self.locator = Locator::at(self.locator.text, at, position);
    }

    pub(super) fn note(&mut self, note: Note, instance: Option<u64>) {
        match note {
            Note::Error(fault) => self.error(fault, instance),
            Note::LastError(fault) => {
                let is_truncation = fault.is_truncation;
                self.error(fault, instance);
                self.is_truncated |= is_truncation;
            }
            Note::Irregular(at, kind) => self.irregular(at, kind, instance),
        }
    }

    fn finding(&mut self, fault: Fault, instance: Option<u64>) -> Finding {
        if !(self.locator.at..=fault.at).contains(&self.fault_locator.at) {
            self.fault_locator = self.locator;
        }
        let position = Some(self.fault_locator.advance(fault.at));
        let finding =
            Finding { instance, position, ..Finding::new(FindingKind::Syntax, fault.message) };
        match instance {
            Some(number) => finding.about(&format!("#{number}")),
            None => finding,
        }
    }

    fn error(&mut self, fault: Fault, instance: Option<u64>) {
        if fault.is_truncation && self.is_truncated {
            return;
        }
        let finding = self.finding(fault, instance);
        self.errors.push(finding);
    }

    pub(super) fn remark(&mut self, severity: Severity, fault: Fault, instance: Option<u64>) {
        let finding = self.finding(fault, instance).with_severity(severity);
        self.warnings.push(finding);
    }

    fn irregular(&mut self, at: usize, kind: Irregularity, instance: Option<u64>) {
        let count = self.counts.entry(kind).or_default();
        *count += 1;
        let message = match *count {
            ..WARNINGS_OF_A_KIND => kind.message().into(),
            WARNINGS_OF_A_KIND => format!("{}; further cases are not reported", kind.message()),
            _ => return,
        };
        self.remark(Severity::Warning, Fault::new(at, message), instance);
    }
}
