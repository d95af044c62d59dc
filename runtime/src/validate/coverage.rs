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

/// What may be UNKNOWN or `?` for an instance, by the name that findings give it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Question {
    /// A derived attribute.
    Attribute(String),
    /// A WHERE rule of an entity.
    Rule(String),
}

/// Whether any instance of an entity had a value or a verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// Some instance had a value or a verdict.
    Found,
    /// No instance had one. The lines say why the first did not.
    Never(Vec<String>),
}

/// What validation has put to the test.
#[derive(Clone, Debug, Default)]
pub struct Coverage {
    /// The verdicts of the rules that were evaluated, by the names that findings give them.
    pub rules: BTreeMap<String, Verdicts>,
    /// By the name of an entity that an instance had as a last subtype.
    pub answers: BTreeMap<(String, Question), Answer>,
}

impl Coverage {
    pub(super) fn count(&mut self, rule: &str, verdict: Logical) {
        let verdicts = self.rules.entry(rule.into()).or_default();
        *match verdict {
            Logical::True => &mut verdicts.true_count,
            Logical::False => &mut verdicts.false_count,
            Logical::Unknown => &mut verdicts.unknown_count,
        } += 1;
    }

    pub(super) fn add_answer(&mut self, key: (String, Question), answer: Answer) {
        match answer {
            Answer::Found => _ = self.answers.insert(key, answer),
            Answer::Never(_) => _ = self.answers.entry(key).or_insert(answer),
        }
    }

    /// Adds the counts of another.
    pub fn absorb(&mut self, other: Coverage) {
        other.answers.into_iter().for_each(|(key, answer)| self.add_answer(key, answer));
        for (rule, more) in other.rules {
            let verdicts = self.rules.entry(rule).or_default();
            verdicts.true_count += more.true_count;
            verdicts.false_count += more.false_count;
            verdicts.unknown_count += more.unknown_count;
        }
    }
}
