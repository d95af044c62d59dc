//! What validation says of one exchange file.

use std::collections::HashSet;

use expressc_driver::Level;
use expressc_runtime::{Cause, Finding, FindingKind, Position, Severity, Store};
use expressc_syntax::Name;

use crate::Waiver;

/// The findings of one file.
#[derive(Default)]
pub struct Verdict {
    /// In the order of the file, with the global rules last.
    pub findings: Vec<Finding>,
    /// The file as its first schema reads it, unless it has none.
    pub store: Option<Store>,
    /// Each rule that was left out, as its schema spells it.
    pub skipped: Vec<Waiver>,
    /// How often a rule was UNKNOWN, which is legal.
    pub unknown: usize,
    /// The schema of the file, if its errors have kept the file from being validated at all.
    pub faulty_schema: Option<Name>,
}

/// The figures of a summary.
#[derive(Clone, Copy, Debug, Default)]
pub struct Totals {
    /// The instances that could be read.
    pub instances: usize,
    /// The faults in the data.
    pub errors: usize,
    /// The checks that have no verdict.
    pub not_evaluated: usize,
    /// The warnings, but for the checks that have no verdict.
    pub warnings: usize,
}

/// What a finding is about. Two readings of a file that agree in this have found the same.
#[derive(PartialEq, Eq, Hash)]
struct Subject<'f> {
    kind: FindingKind,
    severity: Severity,
    position: Option<Position>,
    instance: Option<u64>,
    rule: Option<&'f str>,
}

impl<'f> Subject<'f> {
    fn of(finding: &'f Finding) -> Self {
        let Finding { kind, severity, position, instance, .. } = *finding;
        Self { kind, severity, position, instance, rule: finding.rule.as_deref() }
    }
}

impl Verdict {
    /// Whether there is no error, and every rule that was not skipped has been evaluated.
    pub fn is_valid(&self) -> bool {
        self.faulty_schema.is_none() && !self.findings.iter().any(Finding::is_fault)
    }

    /// Counts the instances and the findings.
    pub fn totals(&self) -> Totals {
        let instances = self.store.as_ref().map_or(0, |store| store.instances().count());
        let mut totals = Totals {
            instances,
            not_evaluated: self.faulty_schema.iter().len(),
            ..Totals::default()
        };
        for finding in &self.findings {
            match finding.severity {
                _ if !finding.evaluated => totals.not_evaluated += 1,
                Severity::Error => totals.errors += 1,
                Severity::Warning => totals.warnings += 1,
                _ => {}
            }
        }
        totals
    }

    /// Adds the findings of another reading of the file. Each reading finds the same faults of syntax.
    pub(crate) fn merge(&mut self, mut more: Vec<Finding>) {
        let known: HashSet<_> = self.findings.iter().map(Subject::of).collect();
        more.retain(|finding| !known.contains(&Subject::of(finding)));
        self.add(more);
    }

    pub(crate) fn add(&mut self, more: Vec<Finding>) {
        if self.findings.is_empty() || more.is_empty() {
            return self.findings.extend(more);
        }
        self.findings.extend(more);
        self.findings.sort_by_key(|finding| match finding.kind {
            FindingKind::Global => (true, None),
            _ => (false, finding.position),
        });
    }

    /// Drops the warnings if they are allowed, and makes errors of them if they are denied.
    pub(crate) fn apply(&mut self, level: Level) {
        let is_asked_for = |finding: &Finding| finding.cause == Some(Cause::Unknown);
        self.findings
            .retain(|finding| finding.is_fault() || level != Level::Allow || is_asked_for(finding));
        for finding in &mut self.findings {
            if level == Level::Deny && finding.evaluated && finding.severity == Severity::Warning {
                finding.severity = Severity::Error;
            }
        }
    }
}
