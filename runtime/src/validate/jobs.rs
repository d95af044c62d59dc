//! Divides a validation into jobs, and runs them on all cores.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::{panic, thread};

use super::checker::{Checker, Results};
use super::coverage::Coverage;
use super::header;
use super::options::Validation;
use super::plan::Plan;
use crate::dictionary::{AlgorithmId, AlgorithmKind, EntityId};
use crate::eval::{Evaluator, SMALL_STACK};
use crate::store::RecordId;
use crate::{Cause, Finding, FindingKind, Store};

/// The instances that are checked with one memo.
const BATCH: usize = 2048;

/// A piece of work. Each starts with an empty memo, so that whether a rule fits its budget never
/// depends on which thread did what.
pub(super) enum Job<'m> {
    Global(AlgorithmId),
    Unique(EntityId, usize),
    Dependence,
    Instances(&'m [RecordId]),
}

/// The jobs that the threads share.
struct Queue<'m> {
    jobs: Vec<Job<'m>>,
    next: AtomicUsize,
    done: AtomicUsize,
}

impl Store {
    /// Every fault in the data, in the order of the file and with the global rules last.
    pub fn validate(&self) -> Vec<Finding> {
        self.validate_with(Validation::default(), |_, _| {})
    }

    /// [`Store::validate`] with options. Worker threads tell `progress` how many pieces of how many are done.
    pub fn validate_with(
        &self,
        options: Validation,
        progress: impl Fn(usize, usize) + Sync,
    ) -> Vec<Finding> {
        self.validate_and_count_unknown(options, progress).0
    }

    /// The findings of [`Store::validate_with`], and how often a rule was UNKNOWN.
    #[doc(hidden)]
    pub fn validate_and_count_unknown(
        &self,
        options: Validation,
        progress: impl Fn(usize, usize) + Sync,
    ) -> (Vec<Finding>, usize) {
        let Results { findings, unknown, .. } =
            self.run_validation(&Plan::new(self, options), &progress);
        (findings, unknown)
    }

    pub(super) fn run_validation(
        &self,
        plan: &Plan<'_>,
        progress: &(dyn Fn(usize, usize) + Sync),
    ) -> Results {
        let queue = Queue {
            jobs: self.jobs(plan.options),
            next: AtomicUsize::new(0),
            done: AtomicUsize::new(0),
        };
        let work = |stack| self.run_jobs(&queue, plan, stack, progress);
        let threads = plan.options.threads.or_else(|| thread::available_parallelism().ok());
        let mut results = thread::scope(|scope| {
            let spawn = |_| self.budget.spawn(scope, || work(self.budget.stack())).ok();
            let count = threads.map_or(1, usize::from).min(queue.jobs.len());
            let workers: Vec<_> = (0..count).filter_map(spawn).collect();
            let finished = workers.into_iter().flat_map(|worker| {
                worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
            });
            finished.collect::<Vec<_>>()
        });
        // Nothing is left, unless the platform has no threads.
        results.extend(work(SMALL_STACK));
        results.sort_by_key(|&(index, _)| index);
        self.combined(plan.options, results.into_iter().map(|(_, results)| results))
    }

    /// Runs jobs until none is left. Gives the index of each with its results.
    fn run_jobs<'m>(
        &'m self,
        queue: &Queue<'m>,
        plan: &Plan<'m>,
        stack: usize,
        progress: &(dyn Fn(usize, usize) + Sync),
    ) -> Vec<(usize, Results)> {
        let mut results = Vec::new();
        while let index = queue.next.fetch_add(1, Ordering::Relaxed)
            && let Some(job) = queue.jobs.get(index)
        {
            results.push((index, job.run(&mut Evaluator::new(self, stack), plan)));
            progress(queue.done.fetch_add(1, Ordering::Relaxed) + 1, queue.jobs.len());
        }
        results
    }

    /// The results of all jobs in order, with what the reader found and what the header lacks.
    pub(super) fn combined(
        &self,
        options: Validation,
        parts: impl IntoIterator<Item = Results>,
    ) -> Results {
        let (mut findings, mut coverage) = (self.syntax_findings.clone(), Coverage::default());
        // What is no exchange file at all has been reported as that.
        if findings.is_empty() || !self.header().entities.is_empty() {
            findings.extend(header::check(self));
        }
        findings.extend_from_slice(&self.syntax_warnings);
        let mut unknown = 0;
        for part in parts {
            unknown += part.unknown;
            findings.extend(part.findings);
            part.coverage.into_iter().for_each(|part| coverage.absorb(part));
        }
        let is_wanted = |finding: &Finding| {
            options.warnings || finding.is_fault() || finding.cause == Some(Cause::Unknown)
        };
        findings.retain(|finding| is_wanted(finding) && !self.skips_finding(finding));
        findings.sort_by_cached_key(|finding| {
            match (finding.kind, finding.position, finding.instance) {
                (FindingKind::Global, ..) => (2, None, None),
                (_, None, Some(created)) => (1, None, Some(created)),
                (_, position, instance) => (0, position, instance),
            }
        });
        Results { findings, unknown, coverage: Some(coverage) }
    }

    /// The global rules come first, because one of them may take longer than all the rest.
    pub(super) fn jobs(&self, options: Validation) -> Vec<Job<'_>> {
        let global = self.dictionary.algorithms().filter_map(|(id, algorithm)| {
            (options.rules && matches!(algorithm.kind, AlgorithmKind::Rule(_)))
                .then_some(Job::Global(id))
        });
        global.chain(self.local_jobs()).collect()
    }

    /// All but the global rules.
    pub(super) fn local_jobs(&self) -> Vec<Job<'_>> {
        let ruled = self
            .dictionary
            .entities()
            .filter(|&(id, entity)| !entity.unique_rules.is_empty() && self.may_have(id));
        let unique = ruled.flat_map(|(id, entity)| {
            (0..entity.unique_rules.len()).map(move |position| Job::Unique(id, position))
        });
        let batches = self.order.chunks(BATCH).map(Job::Instances);
        unique.chain([Job::Dependence]).chain(batches).collect()
    }
}

impl<'m> Job<'m> {
    pub(super) fn run(&self, evaluator: &mut Evaluator<'m>, plan: &Plan<'m>) -> Results {
        evaluator.is_plain = plan.options.plain;
        let mut checker = Checker::new(plan, evaluator);
        match *self {
            Job::Global(rule) => checker.check_global_rule(rule),
            Job::Unique(entity, rule) => checker.check_unique_rule(entity, rule),
            Job::Dependence => checker.check_dependence(),
            Job::Instances(batch) => batch.iter().for_each(|&id| checker.check_instance(id)),
        }
        checker.finish()
    }
}
