//! Which errors in libraries the author must be told of.
//!
//! An author cannot correct a library, so an error there counts only if it damages a declaration that
//! the output needs. A faulty expression or algorithm never counts: it is not evaluated if data reaches
//! it.

use expressc_sema::{Extent, ItemId, Model, Schema, SchemaId, View};
use expressc_syntax::{Diagnostic, Span};
use rustc_hash::FxHashSet;

use crate::{Needs, codes};

/// Drops the errors in library schemas that damage nothing which is needed of `roots`.
pub(crate) fn drop_unneeded(
    model: &Model,
    roots: &[SchemaId],
    needs: Needs,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut schemas: Vec<&Schema> = model.schemas().map(|schema| &model[schema]).collect();
    schemas.sort_unstable_by_key(|schema| schema.syntax.span);
    if diagnostics.iter().any(|diagnostic| is_library_error(&schemas, diagnostic)) {
        let causes = causes(model, roots, needs);
        diagnostics.retain(|diagnostic| {
            !is_library_error(&schemas, diagnostic) || causes.contains(&diagnostic.primary.span)
        });
    }
}

/// `schemas` are in order of place.
fn is_library_error(schemas: &[&Schema], diagnostic: &Diagnostic) -> bool {
    let at = diagnostic.primary.span;
    // A syntax error may stand just past the schema that it cuts short.
    let before =
        &schemas[..schemas.partition_point(|it| it.syntax.span.at_start() <= at.at_start())];
    diagnostic.is_error()
        && !codes::ALL.contains(&diagnostic.code)
        && before.last().is_some_and(|it| it.in_library && it.syntax.span.file == at.file)
}

/// The primary places of the errors that matter.
fn causes(model: &Model, roots: &[SchemaId], needs: Needs) -> FxHashSet<Span> {
    let mut causes = FxHashSet::default();
    let mut needed = Vec::new();
    for schema in model.schemas().filter(|&schema| !model[schema].in_library) {
        causes.extend(model.damage_in(model[schema].syntax.span).map(|damage| damage.cause));
    }
    // A view has the bodies of libraries checked, so none is made while only bodies have errors.
    let has_damaged_declaration = model.items().any(|item| causes_in(model, item).next().is_some());
    for &root in roots {
        if needs == Needs::Views {
            causes.extend(model.causes_of_hidden_names(root));
        }
        match needs == Needs::Views && has_damaged_declaration {
            true => needed.extend(View::new(model, root).items()),
            false => needed.extend(&model[root].items),
        }
    }
    // What an entity inherits decides whether its own names could be checked.
    let own = model.entities().filter(|&entity| !model[model[entity].home.schema].in_library);
    needed
        .extend(own.flat_map(|entity| &model[entity].lineage).map(|&entity| ItemId::from(entity)));
    causes.extend(needed.into_iter().flat_map(|item| causes_in(model, item)));
    causes
}

/// The primary places of the errors that cost `item` more than a rule or a value.
fn causes_in(model: &Model, item: ItemId) -> impl Iterator<Item = Span> {
    let is_evaluated = matches!(item, ItemId::Algorithm(_) | ItemId::Constant(_))
        || model.home(item).algorithm.is_some();
    let damage = model.damage_in(model.span(item)).filter(move |damage| {
        !is_evaluated
            && damage.extent == Extent::Declaration
            && !is_in_unique_rule(model, item, damage.span)
    });
    damage.map(|damage| damage.cause)
}

fn is_in_unique_rule(model: &Model, item: ItemId, at: Span) -> bool {
    let ItemId::Entity(id) = item else { return false };
    model[id].syntax.unique_rules.iter().any(|rule| rule.span.contains(at))
}
