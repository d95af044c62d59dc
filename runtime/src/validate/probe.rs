//! Evaluates single rules and expressions, for tools that search for data or measure coverage.

use super::checker::Results;
pub use super::coverage::{Answer, Coverage, Question, Verdicts};
use super::jobs::Job;
use super::options::Validation;
use super::plan::Plan;
pub use super::plan::PlanCache;
use crate::dictionary::{AlgorithmId, CodeOwner, Expr, Type};
use crate::eval::{Evaluator, Outcome};
use crate::{Error, Finding, Logical, Store, Value};

impl Store {
    /// The findings of [`Store::validate_with`], and the verdicts of all rules.
    #[doc(hidden)]
    pub fn validate_with_coverage(&self, options: Validation) -> (Vec<Finding>, Coverage) {
        let mut plan = Plan::new(self, options);
        plan.covers = true;
        let Results { findings, coverage, .. } = self.run_validation(&plan, &|_, _| {});
        (findings, coverage.unwrap_or_default())
    }
}

/// Evaluates on the caller's thread. It borrows the store, so nothing that it remembers can outlive
/// an edit. Making one costs next to nothing.
pub struct Probe<'m> {
    store: &'m Store,
    evaluator: Evaluator<'m>,
}

impl<'m> Probe<'m> {
    /// `stack` is how many bytes of this thread's stack it may use.
    pub fn new(store: &'m Store, stack: usize) -> Self {
        Self { store, evaluator: Evaluator::new(store, stack) }
    }

    /// The verdict of each clause of a global rule.
    pub fn global_rule(&mut self, rule: AlgorithmId) -> Result<Vec<Logical>, Error> {
        let owner = CodeOwner::Algorithm(rule);
        let clauses = 0..self.store.dictionary.where_rules(owner).len();
        self.budgeted(|evaluator| {
            evaluator.run_rule(rule, |evaluator| {
                clauses.map(|clause| evaluator.test(evaluator.condition(owner, clause))).collect()
            })?
        })
    }

    /// The value of any part of the dictionary's code, with `this` as SELF and variables by slot.
    pub fn evaluate(
        &mut self,
        expr: &'m Expr,
        this: &Value,
        variables: &[Value],
    ) -> Result<Value, Error> {
        self.budgeted(|evaluator| {
            let this = evaluator.import(this)?;
            evaluator.with_self(this, |evaluator| {
                for (slot, value) in (0..).zip(variables) {
                    *evaluator.local(slot) = match value {
                        // An item of an enumeration comes with the name of its type.
                        Value::Enumeration(item)
                            if let Some(logical) = Logical::from_item(item) =>
                        {
                            logical.into()
                        }
                        _ => evaluator.import(value)?,
                    };
                }
                let value = evaluator.evaluate(expr)?;
                evaluator.export(&value, &Type::Generic)
            })
        })
    }

    /// The faults in the instances, and those of the global rules given. It is quick enough to be
    /// called after each edit.
    pub fn faults(&mut self, cache: &'m PlanCache, global_rules: &[AlgorithmId]) -> Vec<Finding> {
        let plan = Plan::with_cache(self.store, Validation::default(), Some(cache));
        let mut jobs = self.store.local_jobs();
        jobs.extend(global_rules.iter().copied().map(Job::Global));
        let findings = jobs.iter().flat_map(|job| job.run(&mut self.evaluator, &plan).findings);
        findings
            .filter(|finding| finding.is_fault() && !self.store.skips_finding(finding))
            .collect()
    }

    fn budgeted<T>(
        &mut self,
        work: impl FnOnce(&mut Evaluator<'m>) -> Outcome<T>,
    ) -> Result<T, Error> {
        self.evaluator.renew(self.store.population_steps());
        work(&mut self.evaluator)
            .map_err(|stop| Error::NotEvaluated(stop.reason(&self.store.budget)))
    }
}
