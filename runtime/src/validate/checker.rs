//! What all checks share: the place that is being checked, budgets, and the findings so far.

use super::coverage::{Answer, Coverage, Question};
use super::findings::state;
use super::plan::Plan;
use crate::dictionary::{AttributeId, AttributeKind, Bound, CodeOwner, EntityId, WhereRule};
use crate::eval::{Evaluator, Outcome, Stop, Val};
use crate::hash::Set;
use crate::store::RecordId;
use crate::{Cause, Finding, FindingKind, Logical, Severity, Store};

/// A rule that has used up a budget gets this many times fewer steps from then on.
const EXHAUSTED_DIVISOR: u64 = 1000;

/// What a budget is spent on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Work {
    /// A WHERE rule, by its owner and its position there.
    Where(CodeOwner, usize),
    Unique(EntityId, usize),
    /// The value or the bounds of an attribute.
    Attribute(AttributeId),
}

/// What one job, or a whole validation, has found.
#[derive(Default)]
pub(super) struct Results {
    pub(super) findings: Vec<Finding>,
    /// How often a rule was UNKNOWN.
    pub(super) unknown: usize,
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
    unknown: usize,
    pub(super) coverage: Option<Coverage>,
    explainer: Option<Box<Evaluator<'m>>>,
    /// The instance, the attribute, and the positions in nested aggregates that are being checked.
    pub(super) instance: RecordId,
    pub(super) attribute: AttributeId,
    pub(super) path: Vec<usize>,
    /// The rules and attributes that have used a whole budget without a result. They get a small share from then on, so
    /// that an endless loop costs one budget and not one for each instance.
    exhausted: Set<Work>,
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
            unknown: 0,
            explainer: None,
            instance: RecordId::new(0),
            attribute: AttributeId(0),
            path: Vec::new(),
            exhausted: Set::default(),
        }
    }

    pub(super) fn finish(mut self) -> Results {
        self.findings.append(&mut self.warnings);
        Results { findings: self.findings, unknown: self.unknown, coverage: self.coverage }
    }

    /// Runs `work` on a new budget.
    pub(super) fn budgeted<T>(
        &mut self,
        name: Work,
        work: impl FnOnce(&mut Evaluator<'m>) -> Outcome<T>,
    ) -> Outcome<T> {
        let steps = self.store.budget.steps;
        let is_exhausted = !self.exhausted.is_empty() && self.exhausted.contains(&name);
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
            self.computed_bound(bound).ok()?
        } else {
            bound.known()
        }
    }

    /// The value of a bound, or `None` if that is `?`. A failure to evaluate it is reported.
    pub(super) fn computed_bound(&mut self, bound: &'m Bound) -> Outcome<Option<i64>> {
        let (owner, name) = (self.instance.into(), Work::Attribute(self.attribute));
        let outcome =
            self.budgeted(name, |evaluator| evaluator.with_self(owner, |inner| inner.bound(bound)));
        outcome.inspect_err(|stop| self.unevaluated("a bound", stop))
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
        let test = |evaluator: &mut Evaluator<'m>| {
            let (this, condition) = (subject(evaluator)?, evaluator.condition(owner, position));
            evaluator.with_self(this, |evaluator| evaluator.test(condition))
        };
        let mut verdict = self.budgeted(Work::Where(owner, position), test);
        if let Ok(Logical::False) = verdict {
            verdict = self.confirm_violation(test).and(verdict);
        }
        verdict.iter().for_each(|&verdict| self.count(&rule.name, verdict));
        let this = |checker: &mut Self| subject(checker.evaluator).unwrap_or_default();
        if let (Ok(verdict), CodeOwner::Entity(_), Some(_)) = (&verdict, owner, &self.coverage) {
            let why = |checker: &mut Self| {
                let this = this(checker);
                checker.explainer().explain(owner, position, this)
            };
            self.cover(Question::Rule(rule.name.clone()), *verdict != Logical::Unknown, why);
        }
        let finding = match verdict {
            Ok(Logical::True) => return,
            Ok(Logical::Unknown) if !self.plan.options.unknown => return,
            Ok(verdict) => {
                let this = this(self);
                let message = format!("{} is {}{}", rule.name, state(verdict), detail(self));
                self.explained(
                    Finding::new(FindingKind::Where, message),
                    verdict,
                    owner,
                    position,
                    this,
                )
            }
            Err(stop) => store.stopped(FindingKind::Where, &rule.name, &stop),
        };
        self.add_about_rule(finding.on(store, self.instance), rule);
    }

    /// A rule may be FALSE only because an instance with an error of its own seems to lack a type or a value.
    /// It is evaluated `again` to see. One that holds all the same is left at that: a single unknown user of a
    /// solid would otherwise take the verdicts from all of its geometry.
    pub(super) fn confirm_violation<T>(
        &mut self,
        again: impl FnOnce(&mut Evaluator<'m>) -> Outcome<T>,
    ) -> Outcome<()> {
        match self.plan.has_unknown_instances().then(|| again(self.explainer())) {
            Some(Err(stop @ Stop::Invalid(_))) => Err(stop),
            _ => Ok(()),
        }
    }

    /// Makes a note of the finding for a rule that is UNKNOWN, and adds the reason where that is wanted.
    pub(super) fn explained(
        &mut self,
        finding: Finding,
        verdict: Logical,
        owner: CodeOwner,
        position: usize,
        this: Val<'m>,
    ) -> Finding {
        let finding = match verdict {
            Logical::Unknown => {
                Finding { cause: Some(Cause::Unknown), ..finding.with_severity(Severity::Note) }
            }
            _ if !self.plan.options.explain => return finding,
            _ => finding,
        };
        Finding { explanation: self.explainer().explain(owner, position, this), ..finding }
    }

    pub(super) fn add_about_rule(&mut self, finding: Finding, rule: &WhereRule) {
        let list = if finding.is_fault() { &mut self.findings } else { &mut self.warnings };
        list.push(finding.with_rule(&rule.name, Some(&rule.text)));
    }

    /// Explanations have an evaluator of their own, so that asking for them changes no verdict.
    pub(super) fn explainer(&mut self) -> &mut Evaluator<'m> {
        let explainer = self.explainer.get_or_insert_with(|| Box::new(self.evaluator.sibling()));
        explainer.doubts_invalid_instances = true;
        explainer.renew(self.store.population_steps());
        explainer
    }

    /// Notes whether the current instance has an answer to a question. `why` says why it has none.
    pub(super) fn cover(
        &mut self,
        question: Question,
        is_answered: bool,
        why: impl Fn(&mut Self) -> Vec<String>,
    ) {
        let store = self.store;
        for &leaf in &store.class(self.instance).leaves {
            let key = (store.dictionary[leaf].names.declared.clone(), question.clone());
            let answer = match self.coverage.as_ref().map(|coverage| coverage.answers.get(&key)) {
                _ if is_answered => Answer::Found,
                Some(None) => Answer::Never(why(self)),
                _ => continue,
            };
            self.coverage
                .iter_mut()
                .for_each(|coverage| coverage.add_answer(key.clone(), answer.clone()));
        }
    }

    #[inline]
    pub(super) fn count(&mut self, rule: &str, verdict: Logical) {
        self.unknown += usize::from(verdict == Logical::Unknown);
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

    /// Warns of how the file wrote the current value. The writer corrects that, so it is no fault of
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
