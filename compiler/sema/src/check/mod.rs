//! Checks each declaration against the resolved model, on all cores.

mod algorithm;
mod body;
mod constant;
mod defined_type;
mod entity;
mod specialisation;
mod written_type;

use std::sync::{Arc, Mutex, PoisonError};

use expressc_syntax::Diagnostic;
use expressc_syntax::ast::{Declaration, Ident};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::body::Body;
use crate::model::*;
use crate::resolve::names;
use crate::{Detail, WholeDeclarations, codes};

/// Small enough to balance the cores, and fixed so that results do not depend on how many there are.
const BATCH: usize = 16;

/// Checks a model in some [`Detail`], and stays with it to make up for what that left out.
pub(crate) struct Checker {
    detail: Detail,
    whole: Option<Box<dyn WholeDeclarations>>,
    /// For each declaration whose bodies a view has had checked, the items that they name.
    named_in_bodies: Mutex<FxHashMap<ItemId, Arc<[ItemId]>>>,
}

impl Checker {
    pub(crate) fn new(detail: Detail, whole: Option<Box<dyn WholeDeclarations>>) -> Self {
        Self { detail, whole, named_in_bodies: Mutex::default() }
    }

    pub(crate) fn check(&self, model: &Model) -> Findings {
        let items = top_level_items(model);
        let mut batches: Vec<Findings> = items
            .par_chunks(BATCH)
            .with_max_len(1)
            .map(|batch| self.check_batch(model, batch, Findings::default(), self.detail))
            .collect();
        // Which errors are the first is known only now, so their batches are checked again for suggestions.
        let is_unknown = |error: &&Diagnostic| {
            [codes::UNKNOWN_NAME, codes::UNKNOWN_ATTRIBUTE].contains(&error.code)
        };
        let mut suggested = 0;
        for (found, batch) in batches.iter_mut().zip(items.chunks(BATCH)) {
            let unknown = found.diagnostics.iter().filter(is_unknown).count();
            if unknown > 0 && suggested < Findings::SUGGESTION_LIMIT {
                *found = self.check_batch(model, batch, Findings::suggesting(), self.detail);
                suggested += unknown;
            }
        }
        let mut findings = Findings::default();
        constant::check_cycles(model, &batches, &mut findings);
        findings.type_strings.reserve_exact(batches.iter().map(|it| it.type_strings.len()).sum());
        for batch in batches {
            findings.append(batch);
        }
        findings
    }

    /// `kept` says which of the facts that are found on the way stay in `findings`.
    fn check_batch(
        &self,
        model: &Model,
        batch: &[ItemId],
        mut findings: Findings,
        kept: Detail,
    ) -> Findings {
        findings.types = (kept == Detail::Types).then(Vec::new);
        for &item in batch {
            let checkpoint = findings.checkpoint();
            check_declaration(model, item, &mut findings);
            if !self.skips_bodies(model, item) {
                check_bodies(model, item, &model.declaration(item), &mut findings);
            }
            if kept == Detail::Diagnostics {
                findings.keep_only_item_references(checkpoint);
            }
        }
        findings.references.shrink_to_fit();
        findings.type_strings.shrink_to_fit();
        findings
    }

    /// The value of a constant is always checked, since a cycle of them is an error of its own.
    fn skips_bodies(&self, model: &Model, item: ItemId) -> bool {
        self.detail != Detail::Everything
            && model[model.home(item).schema].in_library
            && !matches!(item, ItemId::Constant(_))
    }
}

impl LateFacts for Checker {
    fn detail(&self) -> Detail {
        self.detail
    }

    /// Stays on one core, because the caller holds a lock that work taken over from other threads might
    /// wait for.
    fn check_again(&self, model: &Model, kept: Detail) -> Findings {
        self.check_batch(model, &top_level_items(model), Findings::default(), kept)
    }

    fn named_in_skipped_bodies(&self, model: &Model, item: ItemId) -> Option<Arc<[ItemId]>> {
        // A nested declaration is checked with the algorithm around it.
        if !self.skips_bodies(model, item) || model.home(item).algorithm.is_some() {
            return None;
        }
        let known = || self.named_in_bodies.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(named) = known().get(&item) {
            return Some(named.clone());
        }
        let is_outline =
            matches!(item, ItemId::Algorithm(_)) || !model.where_rules(item).is_empty();
        let whole =
            self.whole.as_ref().filter(|_| is_outline && !model.declaration(item).is_damaged());
        let syntax = whole.and_then(|whole| whole.declaration_at(model.span(item)));
        let syntax = syntax.unwrap_or_else(|| model.declaration(item));
        let mut findings = Findings::default();
        check_bodies(model, item, &syntax, &mut findings);
        if findings.references.is_empty() {
            return None;
        }
        let named: Arc<[ItemId]> = findings.references.iter().filter_map(Reference::item).collect();
        known().insert(item, named.clone());
        Some(named)
    }
}

fn top_level_items(model: &Model) -> Vec<ItemId> {
    model.schemas.iter().flat_map(|schema| &schema.items).copied().collect()
}

/// Checks all of an entity or a type that is no expression.
fn check_declaration(model: &Model, item: ItemId, findings: &mut Findings) {
    match item {
        ItemId::Type(id) => defined_type::check(model, id, findings),
        ItemId::Entity(id) => entity::check(model, id, findings),
        ItemId::Constant(_) | ItemId::Algorithm(_) | ItemId::Constraint(_) => {}
    }
}

/// Checks the rest of an item. Its statements and WHERE rules are those of `syntax`.
fn check_bodies(model: &Model, item: ItemId, syntax: &Declaration, findings: &mut Findings) {
    match (item, syntax) {
        (ItemId::Constant(id), _) => constant::check(model, id, findings),
        (ItemId::Type(id), Declaration::Type(syntax)) => {
            defined_type::check_expressions(model, id, &syntax.where_rules, findings);
        }
        (ItemId::Entity(id), Declaration::Entity(syntax)) => {
            entity::check_expressions(model, id, &syntax.where_rules, findings);
        }
        (ItemId::Algorithm(id), Declaration::Algorithm(syntax)) => {
            algorithm::check(model, id, &syntax.body, &syntax.where_rules, findings);
        }
        _ => {}
    }
}

/// Errors for the names that occur twice among `declared`, the contents of the scope of `item`.
fn duplicates(model: &Model, item: ItemId, mut declared: Vec<Ident>) -> Vec<Diagnostic> {
    // The address identifies the name, and is quicker to sort by than its text.
    declared.sort_unstable_by_key(|ident| (ident.name.lower().as_ptr(), ident.span));
    let twins = declared.windows(2).filter(|pair| pair[0].name == pair[1].name);
    twins.map(|pair| names::duplicate(pair[0], pair[1], model.name(item))).collect()
}
