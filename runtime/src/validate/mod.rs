//! Checks a store against everything that its schema says.

mod bounds;
mod dependence;
mod derived;
mod header;
mod instance;
mod mismatch;
mod plan;
mod population;
pub mod probe;
mod skipping;
mod value;

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{panic, thread};

use self::instance::Checker;
use self::plan::Plan;
use self::probe::Coverage;
use crate::dictionary::{AlgorithmId, AlgorithmKind, EntityId, UniqueRule};
use crate::eval::{Evaluator, SMALL_STACK, Stop};
use crate::store::RecordId;
use crate::{Cause, Finding, FindingKind, Store};

/// How to validate.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Validation {
    /// Whether to evaluate WHERE rules and global rules. True by default.
    pub rules: bool,
    /// How many threads to use; by default one for each core. The findings do not depend on it.
    pub threads: Option<NonZeroUsize>,
    /// Whether to report warnings and notes too. False by default, so that valid data has no finding.
    pub warnings: bool,
    /// Whether to fill in [`Finding::explanation`] for each rule that is FALSE.
    pub explain: bool,
    /// Whether to run the rules as they are written, with no shortcuts. Tests compare the two ways.
    #[doc(hidden)]
    pub plain: bool,
}

impl Default for Validation {
    fn default() -> Self {
        Self { rules: true, threads: None, warnings: false, explain: false, plain: false }
    }
}

/// The instances that are checked with one memo.
const BATCH: usize = 2048;

/// A piece of work. Each starts with an empty memo, so that whether a rule fits its budget never
/// depends on which thread did what.
enum Job<'m> {
    Global(AlgorithmId),
    Unique(EntityId, &'m UniqueRule),
    Dependence,
    Instances(&'m [RecordId]),
}

/// The jobs that the threads share.
struct Queue<'m> {
    jobs: Vec<Job<'m>>,
    next: AtomicUsize,
    done: AtomicUsize,
}

/// What one job, or a whole validation, has found.
#[derive(Default)]
struct Results {
    findings: Vec<Finding>,
    /// Only if it was asked for.
    coverage: Option<Coverage>,
}

impl Store {
    /// Every fault in the data, in the order of the file and with the global rules last.
    pub fn validate(&self) -> Vec<Finding> {
        self.validate_with(Validation::default(), |_, _| {})
    }

    /// The same with options. Worker threads tell `progress` how many pieces of how many are done.
    pub fn validate_with(
        &self,
        options: Validation,
        progress: impl Fn(usize, usize) + Sync,
    ) -> Vec<Finding> {
        self.run_validation(&Plan::new(self, options), &progress).findings
    }

    fn run_validation(&self, plan: &Plan<'_>, progress: &(dyn Fn(usize, usize) + Sync)) -> Results {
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
    fn combined(&self, options: Validation, parts: impl IntoIterator<Item = Results>) -> Results {
        let (mut findings, mut coverage) = (self.syntax_findings.clone(), Coverage::default());
        // What is no exchange file at all has been reported as that.
        if findings.is_empty() || !self.header().entities.is_empty() {
            findings.extend(header::check(self));
        }
        findings.extend_from_slice(&self.syntax_warnings);
        for part in parts {
            findings.extend(part.findings);
            part.coverage.into_iter().for_each(|part| coverage.absorb(part));
        }
        findings.retain(|finding| options.warnings || finding.is_fault());
        findings.sort_by_cached_key(|finding| {
            match (finding.kind, finding.position, finding.instance) {
                (FindingKind::Global, ..) => (2, None, None),
                (_, None, Some(created)) => (1, None, Some(created)),
                (_, position, instance) => (0, position, instance),
            }
        });
        Results { findings, coverage: Some(coverage) }
    }

    /// The global rules come first, because one of them may take longer than all the rest.
    fn jobs(&self, options: Validation) -> Vec<Job<'_>> {
        let global = self.dictionary.algorithms().filter_map(|(id, algorithm)| {
            (options.rules && matches!(algorithm.kind, AlgorithmKind::Rule(_)))
                .then_some(Job::Global(id))
        });
        global.chain(self.local_jobs()).collect()
    }

    /// All but the global rules.
    fn local_jobs(&self) -> Vec<Job<'_>> {
        let ruled = self
            .dictionary
            .entities()
            .filter(|&(id, entity)| !entity.unique_rules.is_empty() && self.may_have(id));
        let unique = ruled.flat_map(|(id, entity)| {
            entity.unique_rules.iter().map(move |rule| Job::Unique(id, rule))
        });
        let batches = self.order.chunks(BATCH).map(Job::Instances);
        unique.chain([Job::Dependence]).chain(batches).collect()
    }

    /// A finding about an instance, whose message starts by naming it.
    fn finding(&self, kind: FindingKind, id: RecordId, message: &str) -> Finding {
        Finding::new(kind, message).on(self, id)
    }

    /// The finding for a rule, or for some other check, that has no verdict.
    fn stopped(&self, kind: FindingKind, what: &str, stop: &Stop) -> Finding {
        let message = format!("{what} was not evaluated: {}", stop.reason(&self.budget));
        Finding::new(kind, message).not_evaluated(stop.is_budget().then_some(Cause::Budget))
    }

    /// The step budget of work that covers a whole population.
    fn population_steps(&self) -> u64 {
        self.budget
            .steps
            .saturating_add((self.budget.steps / 1000).saturating_mul(self.order.len() as u64))
    }
}

impl<'m> Job<'m> {
    fn run(&self, evaluator: &mut Evaluator<'m>, plan: &Plan<'m>) -> Results {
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

impl Finding {
    /// Gives it the number and the place of an instance.
    fn at(self, store: &Store, id: RecordId) -> Self {
        let record = store.record(id);
        Self {
            instance: Some(record.number),
            position: Some(record.position).filter(|position| position.line > 0),
            ..self
        }
    }

    /// The same, and starts its message by naming the instance.
    fn on(self, store: &Store, id: RecordId) -> Self {
        self.about(&store.describe(id)).at(store, id)
    }
}

/// `exactly 1`, `at least 1`, `at most 3` or `1 to 3`.
fn range(low: i64, high: Option<i64>) -> String {
    match high {
        None => format!("at least {low}"),
        Some(high) if high == low => format!("exactly {low}"),
        Some(high) if low <= 0 => format!("at most {high}"),
        Some(high) => format!("{low} to {high}"),
    }
}

/// `#1, #2, #3 and 4 more`
fn some_numbers(store: &Store, instances: &[RecordId]) -> String {
    const SHOWN: usize = 5;
    let numbers: Vec<_> =
        instances.iter().take(SHOWN).map(|&id| format!("#{}", store.record(id).number)).collect();
    match instances.len().checked_sub(SHOWN) {
        Some(more @ 1..) => format!("{} and {more} more", numbers.join(", ")),
        _ => numbers.join(", "),
    }
}
