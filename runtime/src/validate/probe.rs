//! Evaluates single rules and expressions, for tools that search for data or measure coverage.

use super::checker::{Checker, Results};
pub use super::coverage::{Answer, Coverage, Question, Verdicts};
use super::jobs::Job;
use super::options::Validation;
use super::plan::Plan;
pub use super::plan::PlanCache;
use crate::dictionary::{AlgorithmId, CodeOwner, Expr, Type};
use crate::eval::{Evaluator, Outcome};
use crate::{Error, Finding, InstanceId, Logical, Store, Value};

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
    plan: Option<Plan<'m>>,
}

impl<'m> Probe<'m> {
    /// `stack` is how many bytes of this thread's stack it may use.
    pub fn new(store: &'m Store, stack: usize) -> Self {
        Self { store, evaluator: Evaluator::new(store, stack), plan: None }
    }

    /// The verdict of the WHERE rule at a position of an entity or a type, with `this` as SELF.
    pub fn where_rule(
        &mut self,
        owner: CodeOwner,
        rule: usize,
        this: &Value,
    ) -> Result<Logical, Error> {
        self.budgeted(|evaluator| {
            let (this, condition) = (evaluator.import(this)?, evaluator.condition(owner, rule));
            evaluator.with_self(this, |evaluator| evaluator.test(condition))
        })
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

    /// The findings about one instance, but for UNIQUE rules and for its need of a user.
    pub fn check_instance(&mut self, id: InstanceId) -> Result<Vec<Finding>, Error> {
        let plan = self.plan.get_or_insert_with(|| Plan::new(self.store, Validation::default()));
        let mut checker = Checker::new(plan, &mut self.evaluator);
        checker.check_instance(self.store.stored(id)?);
        Ok(checker.finish().findings.into_iter().filter(Finding::is_fault).collect())
    }

    /// What [`Store::validate`] gives, with no thread started and with one memo for all rules.
    pub fn validate(&mut self) -> Vec<Finding> {
        let plan = self.plan.get_or_insert_with(|| Plan::new(self.store, Validation::default()));
        let jobs = self.store.jobs(plan.options);
        self.store
            .combined(plan.options, jobs.iter().map(|job| job.run(&mut self.evaluator, plan)))
            .findings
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
