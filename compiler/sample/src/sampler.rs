//! Answers a request for a sample. The verdict is that of the ordinary validator, on the text written.

use std::num::NonZeroUsize;
use std::sync::Arc;

use expressc_driver::Error;
use expressc_runtime::dictionary::{
    AlgorithmId, AttributeId, AttributeKind, CodeOwner, EntityId, NamedType, TypeId,
};
use expressc_runtime::probe::{Coverage, PlanCache, Probe, Question};
use expressc_runtime::{Budget, Dictionary, Finding, Store, Validation, Value};
use expressc_syntax::{closest, list};
use expressc_validate::{ATTEMPT, EXPECT, Unanswered, Verdict, finding_name, finding_names};

use crate::catalog::{Catalog, Rule, is_concrete};
use crate::draft::{Demand, Draft};
use crate::edit::{Editor, STACK};
use crate::file;
use crate::proof::Prover;
use crate::search::Search;

/// How many drafts a search tries.
pub const DEFAULT_TRIALS: usize = 3000;
/// Where no answer exists, these are enough for a best attempt.
const TRIALS_AFTER_PROOF: usize = 500;
/// What one rule may spend on a draft. A draft is small, so a rule that needs more is in a cycle.
const STEPS: u64 = 200_000;
const DEPTH: usize = 100;
/// The strings of one seed are numbered from a multiple of this.
const SERIALS_PER_SEED: usize = 10;
const SEEDS_WITH_OWN_SERIALS: u64 = 1000;

/// The verdict that one rule is to have.
#[derive(Clone, Copy, Debug)]
pub struct Aim {
    rule: Rule,
    verdict: bool,
}

/// What to make.
#[derive(Clone, Debug)]
pub struct Request {
    /// Each gets an instance.
    pub entities: Vec<EntityId>,
    /// A rule to break, or to make TRUE where UNKNOWN would do.
    pub aim: Option<Aim>,
    /// A derived attribute that is not to be `?` in those instances that have it.
    pub derived: Option<AttributeId>,
    /// Whether those instances may have subtypes of their entities.
    pub allows_subtypes: bool,
    /// Decides every random choice.
    pub seed: u64,
    /// Whether to fill optional attributes too.
    pub full: bool,
    /// How many drafts to try.
    pub trials: usize,
}

impl Default for Request {
    fn default() -> Self {
        Self {
            entities: Vec::new(),
            aim: None,
            derived: None,
            allows_subtypes: true,
            seed: 0,
            full: false,
            trials: DEFAULT_TRIALS,
        }
    }
}

/// The answer to a request, or the best attempt at one.
pub struct Sample {
    /// The Part 21 file.
    pub text: String,
    /// What validation says of it.
    pub verdict: Verdict,
    /// The verdicts of the rules in it.
    pub coverage: Coverage,
    /// Whether it is what was asked for. One that breaks a rule as asked may break others too.
    pub is_success: bool,
    /// Why no valid file can answer the request, where that can be shown.
    pub proof: Option<String>,
    /// The attributes that were to be filled, and for which no valid value was found.
    pub unfilled: Vec<String>,
}

/// Makes samples of one schema.
pub struct Sampler<'d> {
    catalog: Catalog<'d>,
    /// A store with no instance, the rules to skip, and a small budget.
    empty: Store,
    plans: PlanCache,
    /// The global rules that an empty file breaks, but for those that every file does.
    demanding_rules: Vec<AlgorithmId>,
    /// Why no file at all is valid, if that is so. The search goes on without that rule.
    dead_end: Option<String>,
}

impl<'d> Sampler<'d> {
    /// Samples need not satisfy the `skipped` rules. Names that the schema lacks are ignored.
    pub fn new(dictionary: &'d Arc<Dictionary>, skipped: &[&str]) -> Self {
        let (catalog, mut empty) = (Catalog::new(dictionary), Store::new(Arc::clone(dictionary)));
        empty.set_budget(small_budget());
        skipped.iter().for_each(|rule| _ = empty.skip_rule(rule));
        let (mut demanding_rules, mut dead_end, plans) = (Vec::new(), None, PlanCache::default());
        for (rule, populations) in &catalog.global_rules {
            let findings = Probe::new(&empty, STACK).faults(&plans, &[*rule]);
            let Some(first) = findings.first() else { continue };
            let prover = Prover::new(&catalog, empty.skipped_rules()).filter(|_| first.evaluated);
            match prover.and_then(|mut prover| prover.why_no_populations(populations)) {
                Some(reason) => {
                    let name = finding_name(first);
                    let entity = &dictionary[populations[0]].names.declared;
                    dead_end.get_or_insert(format!(
                        "the global rule {name} fails unless there is a {entity}, but {reason}"
                    ));
                }
                None => demanding_rules.push(*rule),
            }
        }
        Self { catalog, empty, plans, demanding_rules, dead_end }
    }

    /// The entity with a name, in any letter case.
    pub fn entity(&self, name: &str) -> Result<EntityId, Error> {
        let dictionary = self.catalog.dictionary;
        dictionary.entity_named(name).ok_or_else(|| {
            let names = dictionary.entities().map(|(_, entity)| &*entity.names.declared);
            Error::new(format!("there is no entity `{name}` in `{}`", dictionary.name()))
                .suggest(closest(name, names))
        })
    }

    /// Whether an entity is not abstract in this schema.
    pub fn is_concrete(&self, entity: EntityId) -> bool {
        is_concrete(self.catalog.dictionary, entity)
    }

    /// The aim that a rule has a verdict. The name of a global rule stands for its first clause.
    pub fn aim(&self, rule: &str, verdict: bool) -> Result<Aim, Error> {
        let names = self
            .catalog
            .dictionary
            .rules_named(rule)
            .map_err(|error| Error::new(error.to_string()))?;
        let found = names.iter().flat_map(|name| self.catalog.rules_named(name)).next();
        found
            .map(|&rule| Aim { rule, verdict })
            .ok_or_else(|| Error::new(format!("there is no rule {rule}")))
    }

    /// The request for an instance of just this entity in which an attribute has a value, or a rule is TRUE.
    pub(crate) fn answering(
        &self,
        unanswered: &Unanswered,
        settings: &Request,
    ) -> Result<Request, Error> {
        let (dictionary, entity) = (self.catalog.dictionary, self.entity(&unanswered.entity)?);
        let mut request =
            Request { entities: vec![entity], allows_subtypes: false, ..settings.clone() };
        match &unanswered.question {
            Question::Rule(rule) => request.aim = Some(self.aim(rule, true)?),
            Question::Attribute(name) => {
                let mut attributes =
                    dictionary[entity].lineage.iter().flat_map(|&it| &dictionary[it].attributes);
                let declared = attributes.find(|&&it| dictionary.attribute_name(it) == *name);
                request.derived = declared.map(|&it| dictionary[it].origin);
            }
        }
        Ok(request)
    }

    /// The name that findings give the rule of an aim.
    pub fn rule_name(&self, aim: Aim) -> &'d str {
        self.catalog.rule_name(aim.rule)
    }

    /// Searches. The same request always gives the same sample.
    pub fn sample(&self, request: &Request) -> Sample {
        let hosts = request.aim.map(|aim| self.hosts(aim.rule)).unwrap_or_default();
        let proof = self.proof(request);
        let trials =
            if proof.is_some() { request.trials.min(TRIALS_AFTER_PROOF) } else { request.trials };
        let mut search =
            Search::new(&self.catalog, &self.plans, &self.demanding_rules, request.seed, trials);
        let empty = Draft::new(
            self.empty.clone(),
            (request.seed % SEEDS_WITH_OWN_SERIALS) as usize * SERIALS_PER_SEED,
        );
        let best = search.run(&empty, |editor, starts| {
            start(editor, request, hosts.get(starts % hosts.len().max(1)).copied())
        });
        let best = search.shrink(best);
        let (best, unfilled) =
            if request.full { search.fill_optional(best) } else { (best, Vec::new()) };
        let has_roots = request
            .entities
            .iter()
            .all(|entity| best.draft.roots.iter().any(|(_, root)| root == entity));
        let mut sample =
            self.judged(file::text(&best.draft, &self.description(request)), request, has_roots);
        add_comment(&mut sample);
        let is_clean = sample.is_success
            && names_only_aim(&sample.verdict.findings, request.aim.map(|aim| self.rule_name(aim)));
        // That no file is valid does not show that a rule cannot be broken.
        let is_unbroken = !sample.is_success && request.aim.is_some_and(|aim| !aim.verdict);
        let dead_end = self.dead_end.clone().filter(|_| !is_unbroken);
        Sample {
            text: file::sealed(&sample.text),
            proof: proof.or(dead_end).filter(|_| !is_clean),
            unfilled: unfilled
                .into_iter()
                .map(|attribute| self.catalog.dictionary.attribute_name(attribute))
                .collect(),
            ..sample
        }
    }

    /// Makes the validation of `store` leave out the rules that samples need not satisfy.
    pub fn skip_rules_in(&self, store: &mut Store) {
        self.empty.skipped_rules().into_iter().for_each(|rule| _ = store.skip_rule(rule));
    }

    /// The instances of `store` with each mandatory attribute filled, from `defaults` if it has one, and with what
    /// else its validation asks for, as far as the search finds that. No value or entity that they have is changed.
    pub fn complete(&self, mut store: Store, defaults: Vec<(AttributeId, Value)>) -> Store {
        store.set_budget(small_budget());
        let mut store = Search::new(&self.catalog, &self.plans, &self.demanding_rules, 0, 0)
            .complete(store, defaults);
        store.set_budget(Budget::default());
        store
    }

    fn judged(&self, text: String, request: &Request, has_roots: bool) -> Sample {
        let mut store = Store::from_part21(Arc::clone(self.empty.dictionary()), text.as_bytes());
        self.skip_rules_in(&mut store);
        let mut options = Validation::default();
        options.threads = Some(NonZeroUsize::MIN);
        let (findings, coverage) = store.validate_with_coverage(options);
        let counts = request
            .aim
            .and_then(|aim| coverage.rules.get(self.rule_name(aim)))
            .copied()
            .unwrap_or_default();
        let is_success = has_roots
            && match request.aim {
                Some(Aim { verdict: false, .. }) => counts.false_count > 0,
                Some(_) => findings.is_empty() && counts.true_count > 0,
                None => findings.is_empty(),
            };
        let verdict = Verdict { findings, store: Some(store), ..Verdict::default() };
        Sample { text, verdict, coverage, is_success, proof: None, unfilled: Vec::new() }
    }

    fn description(&self, request: &Request) -> String {
        let names =
            request.entities.iter().map(|&entity| &self.catalog.dictionary[entity].names.declared);
        match request.aim {
            Some(aim) if aim.verdict => {
                format!("An example that satisfies {}", self.rule_name(aim))
            }
            Some(aim) => format!("An example that breaks {}", self.rule_name(aim)),
            None => format!("An example of {}", list(names, "and")),
        }
    }

    /// The entities of which an instance can put a rule to the test, the easiest first.
    fn hosts(&self, rule: Rule) -> Vec<EntityId> {
        match rule {
            Rule::Where(CodeOwner::Entity(entity), _) | Rule::Unique(entity, _) => vec![entity],
            Rule::Where(CodeOwner::Type(ty), _) => self.entities_with(ty),
            Rule::Where(..) => Vec::new(),
        }
    }

    fn entities_with(&self, ty: TypeId) -> Vec<EntityId> {
        let (catalog, mut owners) = (&self.catalog, Vec::new());
        for (_, attribute) in catalog.dictionary.attributes() {
            if catalog.can_hold(&attribute.ty, ty)
                && !catalog.concrete(NamedType::Entity(attribute.owner)).is_empty()
            {
                owners
                    .push((!matches!(attribute.kind, AttributeKind::Explicit(_)), attribute.owner));
            }
        }
        owners.sort_by(|left, right| {
            left.0
                .cmp(&right.0)
                .then(catalog.least_cost(left.1).total_cmp(&catalog.least_cost(right.1)))
        });
        owners.into_iter().map(|(_, owner)| owner).collect()
    }

    /// Why no valid file can answer a request, where that can be shown.
    pub fn proof(&self, request: &Request) -> Option<String> {
        let mut waived = self.empty.skipped_rules();
        waived.extend(request.aim.filter(|aim| !aim.verdict).map(|aim| self.rule_name(aim)));
        let mut prover = Prover::new(&self.catalog, waived)?;
        let mut entities = request.entities.clone();
        if let Some(aim) = request.aim {
            if let Some(reason) = prover.why_never(aim.rule, aim.verdict) {
                return Some(reason);
            } else if let Rule::Where(CodeOwner::Entity(entity), _) | Rule::Unique(entity, _) =
                aim.rule
            {
                entities.push(entity);
            }
        }
        entities.into_iter().find_map(|entity| prover.why_no_instance(entity))
    }
}

fn small_budget() -> Budget {
    let mut budget = Budget::default();
    (budget.steps, budget.depth) = (STEPS, DEPTH);
    budget
}

/// Says in the file what it breaks on purpose, or that it is only an attempt.
fn add_comment(sample: &mut Sample) {
    let names = finding_names(&sample.verdict.findings).join(", ");
    let comment = match (sample.is_success, names.is_empty()) {
        (true, true) => return,
        (true, false) => format!("{EXPECT} {names}"),
        (false, true) => format!("{ATTEMPT} it lacks what was asked for"),
        (false, false) => format!("{ATTEMPT} it breaks {names}"),
    };
    sample.text = file::with_comment(&sample.text, &comment);
    for finding in &mut sample.verdict.findings {
        finding.position.iter_mut().for_each(|position| position.line += 1);
        // The budget of the validator is not the caller's to raise.
        finding.cause = None;
    }
}

fn names_only_aim(findings: &[Finding], aim: Option<&str>) -> bool {
    findings.iter().all(|finding| finding.rule.is_some() && finding.rule.as_deref() == aim)
}

/// Adds the roots, and the demand of the aim. `host` is the entity to try that on.
fn start(editor: &mut Editor<'_, '_>, request: &Request, host: Option<EntityId>) {
    for &entity in &request.entities {
        if editor.draft.roots.iter().all(|&(_, root)| root != entity) {
            editor.add_root(entity);
        }
    }
    editor.draft.allows_subtypes = request.allows_subtypes;
    let filled = editor
        .draft
        .roots
        .iter()
        .filter_map(|&(root, _)| Some(Demand::Filled(root, request.derived?)));
    editor.draft.demands.extend(filled);
    let Some(Aim { rule, verdict }) = request.aim else { return };
    let instance = host.and_then(|host| {
        let mut roots = editor.draft.roots.iter().map(|&(root, _)| root);
        let named =
            roots.find(|&root| editor.draft.class(root).is_some_and(|class| class.is(host)));
        named.or_else(|| editor.add_root(host))
    });
    editor.draft.demands.push(Demand::Verdict(rule, verdict, instance));
}
