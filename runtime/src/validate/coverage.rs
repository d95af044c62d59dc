//! Counts the verdicts of rules.

use std::collections::BTreeMap;

use crate::Logical;

/// How often a rule had each verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Verdicts {
    /// It held.
    pub true_count: usize,
    /// It was violated.
    pub false_count: usize,
    /// It was UNKNOWN, which is no violation.
    pub unknown_count: usize,
}

/// The verdicts of the rules that were evaluated, by the names that findings give them.
#[derive(Clone, Debug, Default)]
pub struct Coverage(pub BTreeMap<String, Verdicts>);

impl Coverage {
    pub(super) fn count(&mut self, rule: &str, verdict: Logical) {
        let verdicts = self.0.entry(rule.into()).or_default();
        *match verdict {
            Logical::True => &mut verdicts.true_count,
            Logical::False => &mut verdicts.false_count,
            Logical::Unknown => &mut verdicts.unknown_count,
        } += 1;
    }

    /// Adds the counts of another.
    pub fn absorb(&mut self, other: Coverage) {
        for (rule, more) in other.0 {
            let verdicts = self.0.entry(rule).or_default();
            verdicts.true_count += more.true_count;
            verdicts.false_count += more.false_count;
            verdicts.unknown_count += more.unknown_count;
        }
    }
}
