//! Checks each declaration against the resolved model, on all cores.

mod algorithm;
mod body;
mod constant;
mod defined_type;
mod entity;
mod specialisation;
mod written_type;

use expressc_syntax::Diagnostic;
use expressc_syntax::ast::Ident;
use rayon::prelude::*;

use self::body::Body;
use crate::codes;
use crate::model::*;
use crate::resolve::names;

/// Small enough to balance the cores, and fixed so that results do not depend on how many there are.
const BATCH: usize = 16;

pub(crate) fn check(model: &Model) -> Findings {
    let items = top_level_items(model);
    let mut batches: Vec<Findings> = items
        .par_chunks(BATCH)
        .with_max_len(1)
        .map(|batch| check_batch(model, batch, Findings::default()))
        .collect();
    // Which errors are the first is known only now, so their batches are checked again for suggestions.
    let is_unknown =
        |error: &&Diagnostic| [codes::UNKNOWN_NAME, codes::UNKNOWN_ATTRIBUTE].contains(&error.code);
    let mut suggested = 0;
    for (found, batch) in batches.iter_mut().zip(items.chunks(BATCH)) {
        let unknown = found.diagnostics.iter().filter(is_unknown).count();
        if unknown > 0 && suggested < Findings::SUGGESTION_LIMIT {
            *found = check_batch(model, batch, Findings::suggesting());
            suggested += unknown;
        }
    }
    let mut findings = Findings::default();
    constant::check_cycles(model, &batches, &mut findings);
    for batch in batches {
        findings.append(batch);
    }
    findings
}

fn check_batch(model: &Model, batch: &[ItemId], mut findings: Findings) -> Findings {
    for &item in batch {
        check_item(model, item, &mut findings);
    }
    findings.references.shrink_to_fit();
    findings
}

fn top_level_items(model: &Model) -> Vec<ItemId> {
    model.schemas.iter().flat_map(|schema| &schema.items).copied().collect()
}

/// Checks again for the types of expressions, in order of place. It stays on one core, because its caller
/// holds a lock that work taken over from other threads might wait for.
pub(crate) fn infer_types(model: &Model) -> Types {
    let mut findings = Findings::default();
    findings.types = Some(Vec::new());
    for item in top_level_items(model) {
        check_item(model, item, &mut findings);
        findings.references.clear();
    }
    let mut types = findings.types.unwrap_or_default();
    types.sort_by_key(|&(span, _)| span);
    types
}

fn check_item(model: &Model, item: ItemId, findings: &mut Findings) {
    match item {
        ItemId::Constant(id) => constant::check(model, id, findings),
        ItemId::Type(id) => defined_type::check(model, id, findings),
        ItemId::Entity(id) => entity::check(model, id, findings),
        ItemId::Algorithm(id) => algorithm::check(model, id, findings),
        ItemId::Constraint(_) => {}
    }
}

/// Errors for the names that occur twice among `declared`, the contents of the scope of `item`.
fn duplicates(model: &Model, item: ItemId, mut declared: Vec<Ident>) -> Vec<Diagnostic> {
    // The address identifies the name, and is quicker to sort by than its text.
    declared.sort_unstable_by_key(|ident| (ident.name.lower().as_ptr(), ident.span));
    let twins = declared.windows(2).filter(|pair| pair[0].name == pair[1].name);
    twins.map(|pair| names::duplicate(pair[0], pair[1], model.name(item))).collect()
}
