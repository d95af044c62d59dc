//! Looks for instances that satisfy every rule.
//!
//! # The problem
//!
//! A rule can be any program, so nothing solves them all. Trying values blindly gets nowhere either:
//! no random string is `'top'`. But a rule that is FALSE says what it wants.
//!
//! # The idea
//!
//! Start from instances that have the right types and little else. Validate them, and pick one fault.
//! Read the rule behind it from the top down, with the values that it has now, and carry the goal
//! "be TRUE" to the attributes and instances that can meet it. That is a *move*, and `edit` makes it.
//! A move chooses at random where a rule leaves a choice, and may break other rules. So try a few,
//! validate each, and go on from the best. This is the repair loop of local search for constraints,
//! as in WalkSAT. To break a rule, the goal for that one is "be FALSE".
//!
//! # An example
//!
//! ```text
//! ENTITY Loan;  tool : Tool;  days : INTEGER;
//! WHERE WR1: SIZEOF(QUERY(n <* USEDIN(tool, 'S.NOTE.ABOUT') | n.text = 'checked')) = 1;
//! ```
//!
//! The first draft is `#1=LOAN(#2,4); #2=TOOL();`, and WR1 is FALSE. The move goes:
//!
//! | Expression | Is | Goal |
//! |---|---|---|
//! | `SIZEOF(…) = 1` | FALSE | TRUE |
//! | `SIZEOF(…)` | 0 | equal to 1 |
//! | `QUERY(…)` | `[]` | one more element |
//! | `USEDIN(tool, …)` | `[]` | one more element, so add `#3=NOTE('text 1',#2)` |
//! | `n.text = 'checked'` for `#3` | FALSE | TRUE |
//! | `n.text` | `'text 1'` | equal to `'checked'`, so set it |
//!
//! If Note has rules of its own, they are the next faults.
//!
//! # When it is stuck
//!
//! A move that brings back a corrected fault loses, or the easiest way out of a chain of demands would always be
//! back. A fault that comes back all the same weighs more each time, so that moves which cause it lose. The entities
//! that it is about become costlier, so that others are chosen. Some moves then only disturb the
//! instance. After many steps that correct no new rule and leave no fewer faults, the search starts again, and keeps what it has learnt.

use expressc_runtime::dictionary::{AlgorithmId, CodeOwner, EntityId};
use expressc_runtime::probe::{PlanCache, Probe};
use expressc_runtime::{Cause, Finding, FindingKind, InstanceId, Logical};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::catalog::{Catalog, Rule};
use crate::draft::{Demand, Draft, Fault};
use crate::edit::{Editor, Penalties, STACK};
use crate::random::Random;
use crate::values::is_empty;

/// The moves that are tried for one fault. The first few are not bold.
const MOVES: usize = 6;
const PLAIN_MOVES: usize = 2;
/// For a fault that has come back, each so many of the moves only disturbs its instance.
const DISTURB_EVERY: usize = 3;
const VISITS_UNTIL_STUCK: usize = 2;
/// How rarely another fault is picked while a demand is not met.
const OTHER_FAULT_ONE_IN: usize = 3;
/// The steps without progress after which the search starts again. Each start adds as many.
const PATIENCE: usize = 15;
/// A fault weighs 1 at first. These weigh so much beside it.
const DEMAND_WEIGHT: f32 = 4.0;
const INSTANCE_WEIGHT: f32 = 0.15;
const ENTITY_WEIGHT: f32 = 0.005;
const AVOIDED_WEIGHT: f32 = 10.0;
const EXTRA_LEAF_WEIGHT: f32 = 1.0;
/// The weight of a fault that was corrected, and that a move brings back.
const REVIVED_WEIGHT: f32 = 3.0;
/// Taken off the score of a move that corrects the chosen fault.
const CORRECTED_BONUS: f32 = 2.0;
/// This many instances in a draft, or goals in a move, count as one more trial. The budget then limits the time.
const INSTANCES_PER_TRIAL: usize = 25;
const GOALS_PER_TRIAL: usize = 20;
const TRIALS_FOR_PLAINER_RESULT: usize = 1000;
/// What each rule costs that ran out of its own budget.
const TRIALS_FOR_ENDLESS_RULE: usize = 20;

/// A draft that has been validated.
#[derive(Clone)]
pub(crate) struct Candidate {
    pub(crate) draft: Draft,
    pub(crate) faults: Vec<Fault>,
    /// The first instance that breaks each global rule. It is no part of the fault, which another may keep up.
    violators: FxHashMap<String, InstanceId>,
}

impl Candidate {
    fn instance_at(&self, fault: &Fault) -> Option<InstanceId> {
        match fault {
            Fault::Finding { rule, instance: None, .. } => self.violators.get(rule).copied(),
            _ => fault.instance(),
        }
    }

    pub(crate) fn rank(&self) -> Rank {
        let faults = || self.faults.iter();
        Rank {
            unmet_demands: faults().filter(|it| matches!(it, Fault::Unmet(_))).count(),
            faults_of_structure: faults().filter(|it| it.is_of_structure(&self.draft)).count(),
            faults: self.faults.len(),
        }
    }
}

/// How far a candidate is from an answer. Less is better, and an earlier field decides.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank {
    unmet_demands: usize,
    faults_of_structure: usize,
    faults: usize,
}

pub(crate) struct Search<'a, 'd> {
    pub(crate) catalog: &'a Catalog<'d>,
    plans: &'a PlanCache,
    /// The global rules that need checking even while their populations are empty.
    demanding_rules: &'a [AlgorithmId],
    random: Random,
    penalties: Penalties,
    /// What the faults of a rule weigh beyond 1.
    weights: FxHashMap<String, f32>,
    /// The entities through which an earlier result came back to the entity of a root.
    avoided: Vec<EntityId>,
    pub(crate) trials_left: usize,
}

impl<'a, 'd> Search<'a, 'd> {
    pub(crate) fn new(
        catalog: &'a Catalog<'d>,
        plans: &'a PlanCache,
        demanding_rules: &'a [AlgorithmId],
        seed: u64,
        trials: usize,
    ) -> Self {
        let random = Random::new(seed);
        let penalties = Penalties::default();
        let weights = FxHashMap::default();
        Self {
            catalog,
            plans,
            demanding_rules,
            random,
            penalties,
            weights,
            avoided: Vec::new(),
            trials_left: trials,
        }
    }

    pub(crate) fn editor(&mut self, draft: &Draft) -> Editor<'_, 'd> {
        Editor::new(self.catalog, draft.clone(), &mut self.random, &self.penalties)
    }

    /// `start` adds what was asked for to an empty draft, and is told how often it has done so before.
    pub(crate) fn run(
        &mut self,
        empty: &Draft,
        start: impl Fn(&mut Editor<'_, 'd>, usize),
    ) -> Candidate {
        let first = self.run_until_valid(empty, &start);
        self.avoided = first.draft.entities_leading_back_to_a_root();
        if !first.faults.is_empty() || self.avoided.is_empty() {
            self.avoided.clear();
            return first;
        }
        // An example that is built on another of its kind explains little.
        self.trials_left = self.trials_left.min(TRIALS_FOR_PLAINER_RESULT);
        let second = self.run_until_valid(empty, &start);
        self.avoided.clear();
        if second.faults.is_empty() && second.draft.entities_leading_back_to_a_root().is_empty() {
            second
        } else {
            first
        }
    }

    fn run_until_valid(
        &mut self,
        empty: &Draft,
        start: &impl Fn(&mut Editor<'_, 'd>, usize),
    ) -> Candidate {
        let (mut best, mut starts) = (None::<Candidate>, 0);
        loop {
            let mut editor = self.editor(empty);
            editor.is_bold = starts > 0;
            start(&mut editor, starts);
            starts += 1;
            let draft = editor.draft;
            let first = self.assess(draft);
            let found = self.improve(first, PATIENCE * (starts + 1));
            let better = best.take().filter(|best| best.rank() <= found.rank()).unwrap_or(found);
            if better.faults.is_empty() || self.trials_left == 0 {
                return better;
            }
            best = Some(better);
        }
    }

    /// The best candidate on the way from one.
    pub(crate) fn improve(&mut self, mut current: Candidate, patience: usize) -> Candidate {
        let (mut best, mut idle_steps) = (current.clone(), 0);
        let mut visits = FxHashMap::<Fault, usize>::default();
        let mut corrected_rules = FxHashSet::default();
        while idle_steps < patience
            && self.trials_left > 0
            && let Some(fault) = self.pick_fault(&current)
        {
            let earlier_visits =
                *visits.entry(fault.clone()).and_modify(|count| *count += 1).or_default();
            if earlier_visits > 0 {
                self.learn_from(&current.draft, &fault);
            }
            idle_steps += 1;
            if let Some(next) = self.step(&current, &fault, &visits) {
                // To meet one rule may bring in many more, so the number of faults says little for a while.
                if let Fault::Finding { rule, .. } = &fault
                    && !next.faults.contains(&fault)
                    && corrected_rules.insert(rule.clone())
                {
                    idle_steps = 0;
                }
                current = next;
            }
            if current.rank() < best.rank() {
                (best, idle_steps) = (current.clone(), 0);
            }
        }
        best
    }

    /// An unmet demand comes first more often than not, since meeting it may replace the rest.
    fn pick_fault(&mut self, candidate: &Candidate) -> Option<Fault> {
        let demand = candidate.faults.iter().find(|fault| matches!(fault, Fault::Unmet(_)));
        demand
            .filter(|_| !self.random.one_in(OTHER_FAULT_ONE_IN))
            .or_else(|| self.random.pick(&candidate.faults))
            .cloned()
    }

    /// The best of a few moves, if it corrects the fault or at least does no harm.
    fn step(
        &mut self,
        current: &Candidate,
        fault: &Fault,
        visits: &FxHashMap<Fault, usize>,
    ) -> Option<Candidate> {
        let has_come_back = visits[fault] > 0;
        let (mut seen, mut best) = (vec![current.draft.history], None::<(f32, Candidate)>);
        for attempt in 0..MOVES {
            // A large draft is costly to validate, and the plain way is rarely beaten the first time.
            let is_large = current.draft.store.instances().count() >= INSTANCES_PER_TRIAL;
            let is_settled = |(_, it): &(f32, Candidate)| {
                !it.faults.iter().any(|it| {
                    it == fault || visits.contains_key(it) && !current.faults.contains(it)
                })
            };
            if is_large
                && attempt >= PLAIN_MOVES
                && !has_come_back
                && best.as_ref().is_some_and(is_settled)
            {
                break;
            }
            let mut editor = self.editor(&current.draft);
            editor.is_bold = has_come_back || attempt >= PLAIN_MOVES;
            let disturbs = has_come_back && (attempt + 1) % DISTURB_EVERY == 0;
            if disturbs {
                editor.disturb(current.instance_at(fault));
            } else {
                editor.repair(fault);
            }
            let (work, draft) = (editor.goals_pursued() / GOALS_PER_TRIAL, editor.draft);
            self.trials_left = self.trials_left.saturating_sub(work);
            if seen.contains(&draft.history) {
                self.trials_left = self.trials_left.saturating_sub(1);
                continue;
            }
            seen.push(draft.history);
            let next = self.assess(draft);
            let is_corrected = !next.faults.contains(fault);
            let new_faults = || next.faults.iter().filter(|other| !current.faults.contains(other));
            if is_corrected
                && new_faults().next().is_none()
                && next.draft.extra_leaves() <= current.draft.extra_leaves()
                && self.avoided.is_empty()
            {
                return Some(next);
            }
            // Nothing else has worked, so a harmless change is worth the instances that it adds.
            if disturbs && visits[fault] >= VISITS_UNTIL_STUCK && new_faults().next().is_none() {
                return Some(next);
            }
            let revived = new_faults().filter(|other| visits.contains_key(other)).count();
            let score = self.score(&next) + REVIVED_WEIGHT * revived as f32
                - if is_corrected { CORRECTED_BONUS } else { 0.0 };
            let is_acceptable = is_corrected || score <= self.score(current);
            if is_acceptable && best.as_ref().is_none_or(|(least, _)| score < *least) {
                best = Some((score, next));
            }
        }
        best.map(|(_, candidate)| candidate)
    }

    fn score(&self, Candidate { draft, faults, .. }: &Candidate) -> f32 {
        let of_faults = faults.iter().map(|fault| match fault {
            Fault::Finding { rule, .. } => 1.0 + self.weights.get(rule).unwrap_or(&0.0),
            Fault::Unmet(_) => DEMAND_WEIGHT + self.weights.values().copied().fold(0.0, f32::max),
        });
        let classes = draft.store.instances().filter_map(|id| draft.class(id));
        of_faults
            .chain(classes.map(|class| {
                let is_avoided = class.entities.iter().any(|entity| self.avoided.contains(entity));
                ENTITY_WEIGHT * class.entities.len() as f32
                    + if is_avoided { AVOIDED_WEIGHT } else { INSTANCE_WEIGHT }
            }))
            .sum::<f32>()
            + EXTRA_LEAF_WEIGHT * draft.extra_leaves() as f32
    }

    fn learn_from(&mut self, draft: &Draft, fault: &Fault) {
        let Fault::Finding { rule, instance, .. } = fault else { return };
        *self.weights.entry(rule.clone()).or_default() += 1.0;
        for rule in self.catalog.rules_named(rule) {
            if let Rule::Where(CodeOwner::Entity(entity), _) = *rule {
                *self.penalties.inherited.entry(entity).or_default() += 1.0;
            }
        }
        for &leaf in instance.and_then(|id| draft.class(id)).iter().flat_map(|class| &class.leaves)
        {
            *self.penalties.own.entry(leaf).or_default() += 1.0;
        }
    }

    /// Drops the instances that nothing needs, and finds the faults of the rest.
    pub(crate) fn assess(&mut self, mut draft: Draft) -> Candidate {
        draft.sweep();
        let trials = 1 + draft.store.instances().count() / INSTANCES_PER_TRIAL;
        self.trials_left = self.trials_left.saturating_sub(trials);
        let mut findings =
            Probe::new(&draft.store, STACK).faults(self.plans, &self.global_rules_for(&draft));
        let endless =
            findings.iter().filter(|finding| finding.cause == Some(Cause::Budget)).count();
        self.trials_left = self.trials_left.saturating_sub(endless * TRIALS_FOR_ENDLESS_RULE);
        let mut faults = Vec::new();
        for &demand in &draft.demands {
            if !self.is_met(demand, &draft, &mut findings) {
                faults.push(Fault::Unmet(demand));
            }
        }
        let mut violators = FxHashMap::default();
        for Finding { kind, rule, instance, .. } in findings {
            let rule = rule.unwrap_or_default();
            let mut instance = instance.and_then(|number| draft.store.find(number));
            violators.extend(
                instance.take_if(|_| kind == FindingKind::Global).map(|id| (rule.clone(), id)),
            );
            faults.push(Fault::Finding { kind, rule, instance });
        }
        Candidate { draft, faults, violators }
    }

    fn global_rules_for(&self, draft: &Draft) -> Vec<AlgorithmId> {
        let mut present = FxHashSet::default();
        for class in draft.store.instances().filter_map(|id| draft.class(id)) {
            present.extend(class.entities.iter().copied());
        }
        let concerned = self.catalog.global_rules.iter().filter(|(rule, populations)| {
            self.demanding_rules.contains(rule)
                || populations.iter().any(|entity| present.contains(entity))
        });
        concerned.map(|&(rule, _)| rule).collect()
    }

    /// Takes out of `findings` those that the demand asks for.
    fn is_met(&mut self, demand: Demand, draft: &Draft, findings: &mut Vec<Finding>) -> bool {
        match demand {
            Demand::Verdict(rule, false, _) => {
                let (name, before) = (self.catalog.rule_name(rule), findings.len());
                findings
                    .retain(|finding| !finding.evaluated || finding.rule.as_deref() != Some(name));
                findings.len() < before
            }
            Demand::Verdict(Rule::Where(CodeOwner::Algorithm(rule), clause), true, _) => {
                Probe::new(&draft.store, STACK)
                    .global_rule(rule)
                    .is_ok_and(|verdicts| verdicts[clause] == Logical::True)
            }
            Demand::Verdict(Rule::Where(owner, position), true, instance) => {
                instance.is_some_and(|id| self.editor(draft).is_confirmed(owner, position, id))
            }
            Demand::Verdict(Rule::Unique(..), true, instance) => instance.is_some(),
            Demand::Filled(id, attribute) => {
                draft.class(id).is_none() || !is_empty(&draft.get(id, attribute))
            }
        }
    }
}
