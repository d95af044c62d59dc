//! What all checks share: the place that is being checked, budgets, and the findings so far.

use super::coverage::Coverage;
use super::plan::Plan;
use crate::dictionary::{AttributeId, AttributeKind, Bound, CodeOwner};
use crate::eval::{Evaluator, Outcome, Stop, Val};
use crate::hash::Set;
use crate::store::RecordId;
use crate::{Finding, FindingKind, Logical, Severity, Store};

/// A rule that has used up a budget gets this many times fewer steps from then on.
const EXHAUSTED_DIVISOR: u64 = 1000;

/// What one job, or a whole validation, has found.
#[derive(Default)]
pub(super) struct Results {
    pub(super) findings: Vec<Finding>,
    /// Only if it was asked for.
    pub(super) coverage: Option<Coverage>,
}

/// Does one job of a validation.
pub(super) struct Checker<'m, 'p> {
    pub(super) store: &'m Store,
    pub(super) plan: &'p Plan<'m>,
    pub(super) evaluator: &'p mut Evaluator<'m>,
    pub(super) findings: Vec<Finding>,
    /// Kept apart, since the checks of a value stop at its first finding.
    warnings: Vec<Finding>,
    coverage: Option<Coverage>,
    explainer: Option<Box<Evaluator<'m>>>,
    /// The instance, the attribute, and the positions in nested aggregates that are being checked.
    pub(super) instance: RecordId,
    pub(super) attribute: AttributeId,
    pub(super) path: Vec<usize>,
    /// The rules that have used a whole budget in vain. They get a small share from then on, so
    /// that an endless loop costs one budget and not one for each instance.
    exhausted: Set<&'m str>,
}

impl<'m, 'p> Checker<'m, 'p> {
    pub(super) fn new(plan: &'p Plan<'m>, evaluator: &'p mut Evaluator<'m>) -> Self {
        Self {
            store: plan.store,
            plan,
            evaluator,
            findings: Vec::new(),
            warnings: Vec::new(),
            coverage: plan.covers.then(Coverage::default),
            explainer: None,
            instance: RecordId::new(0),
            attribute: AttributeId(0),
            path: Vec::new(),
            exhausted: Set::default(),
        }
    }

    pub(super) fn finish(mut self) -> Results {
        self.findings.append(&mut self.warnings);
        Results { findings: self.findings, coverage: self.coverage }
    }

    /// Runs `work` on a new budget.
    pub(super) fn budgeted<T>(
        &mut self,
        name: &'m str,
        work: impl FnOnce(&mut Evaluator<'m>) -> Outcome<T>,
    ) -> Outcome<T> {
        let steps = self.store.budget.steps;
        let is_exhausted = !self.exhausted.is_empty() && self.exhausted.contains(name);
        self.evaluator.renew(if is_exhausted { steps / EXHAUSTED_DIVISOR } else { steps });
        let outcome = work(self.evaluator);
        if matches!(outcome, Err(Stop::Steps | Stop::Memory)) {
            self.exhausted.insert(name);
        }
        outcome
    }

    /// A bound or width of the current attribute, unless it is open or cannot be evaluated.
    #[inline]
    pub(super) fn bound(&mut self, bound: &'m Bound) -> Option<i64> {
        if matches!(bound, Bound::Computed(_)) {
            self.computed_bound(bound).flatten()
        } else {
            bound.known()
        }
    }

    /// `None` if it cannot be evaluated, which is reported, and `Some(None)` if it is `?`.
    pub(super) fn computed_bound(&mut self, bound: &'m Bound) -> Option<Option<i64>> {
        let (owner, name) = (self.instance.into(), &self.store.dictionary[self.attribute].name);
        let outcome =
            self.budgeted(name, |evaluator| evaluator.with_self(owner, |inner| inner.bound(bound)));
        outcome.map_err(|stop| self.unevaluated("a bound", &stop)).ok()
    }

    /// Evaluates the WHERE rule at a position of an entity or a type, with `subject` as SELF.
    #[inline]
    pub(super) fn check_rule(
        &mut self,
        owner: CodeOwner,
        position: usize,
        subject: impl Fn(&mut Evaluator<'m>) -> Outcome<Val<'m>>,
        detail: impl FnOnce(&Self) -> String,
    ) {
        let (store, rule) = (self.store, &self.store.dictionary.where_rules(owner)[position]);
        if store.skips(&rule.name) {
            return;
        }
        let verdict = self.budgeted(&rule.name, |evaluator| {
            let (this, condition) = (subject(evaluator)?, evaluator.condition(owner, position));
            evaluator.with_self(this, |evaluator| evaluator.test(condition))
        });
        verdict.iter().for_each(|&verdict| self.count(&rule.name, verdict));
        let finding = match verdict {
            Ok(Logical::True | Logical::Unknown) => return,
            Ok(Logical::False) => {
                let this = subject(self.evaluator).unwrap_or_default();
                let message = format!("{} is violated{}", rule.name, detail(self));
                Finding {
                    explanation: self.explanation(owner, position, this),
                    ..Finding::new(FindingKind::Where, message)
                }
            }
            Err(stop) => store.stopped(FindingKind::Where, &rule.name, &stop),
        };
        self.findings
            .push(finding.on(store, self.instance).with_rule(&rule.name, Some(&rule.text)));
    }

    /// It has an evaluator of its own, so that asking for it changes no other verdict.
    pub(super) fn explanation(
        &mut self,
        owner: CodeOwner,
        rule: usize,
        this: Val<'m>,
    ) -> Vec<String> {
        if !self.plan.options.explain {
            return Vec::new();
        }
        let explainer = self.explainer.get_or_insert_with(|| Box::new(self.evaluator.sibling()));
        explainer.renew(self.store.population_steps());
        explainer.explain(owner, rule, this)
    }

    #[inline]
    pub(super) fn count(&mut self, rule: &str, verdict: Logical) {
        if let Some(coverage) = &mut self.coverage {
            coverage.count(rule, verdict);
        }
    }

    /// `attribute[2][1]`, counted from 1.
    pub(super) fn place(&self) -> String {
        let indices: String = self.path.iter().map(|at| format!("[{}]", at + 1)).collect();
        self.store.dictionary[self.attribute].name.clone() + &indices
    }

    /// Reports a fault of structure in the current value.
    pub(super) fn fault(&mut self, message: &str) {
        self.findings.push(self.about_value(Finding::new(FindingKind::Structure, message)));
    }

    /// Warns of how the file wrote the current value. The writer mends that, so it is no fault of
    /// an instance that a program made.
    pub(super) fn warn(&mut self, message: impl FnOnce() -> String) {
        let is_read = self.store.record(self.instance).position.line > 0;
        if self.plan.options.warnings && is_read && !self.in_redeclaration() {
            let finding = self.about_value(Finding::new(FindingKind::Structure, message()));
            self.warnings.push(finding.with_severity(Severity::Warning));
        }
    }

    pub(super) fn unevaluated(&mut self, what: &str, stop: &Stop) {
        self.findings.push(self.about_value(self.store.stopped(
            FindingKind::Structure,
            what,
            stop,
        )));
    }

    fn about_value(&self, finding: Finding) -> Finding {
        let attribute = &self.store.dictionary[self.attribute];
        let derived =
            if matches!(attribute.kind, AttributeKind::Derived(_)) { "the derived " } else { "" };
        let finding =
            finding.about(&format!("{derived}{}", self.place())).on(self.store, self.instance);
        finding.with_rule(&self.store.dictionary.attribute_name(self.attribute), None)
    }
}
