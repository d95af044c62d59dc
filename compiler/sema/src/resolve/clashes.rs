//! Names that whole-schema interfaces give to two declarations (clause 11.1).
//!
//! The standard forbids them, but published libraries have some, so they are warnings.

use expressc_syntax::ast::InterfaceKind;
use expressc_syntax::{Diagnostic, Name};
use rustc_hash::FxHashMap;

use crate::codes;
use crate::graph::{NodeSet, Reach};
use crate::model::*;

pub(super) fn report(model: &Model, findings: &mut Findings) {
    let mut users = vec![Vec::new(); model.schemas.len()];
    for schema in model.schemas() {
        for used in used_directly(model, schema) {
            users[used.index()].push(schema.index());
        }
    }
    let users = Reach::new(&users);
    let mut suspects: Vec<(SchemaId, Name)> = Vec::new();
    for (&name, exporters) in &model.scopes.exporters {
        if exporters.iter().any(|&(_, item)| item != exporters[0].1) {
            let sees_two = seeing_two(exporters, &users);
            // Report a clash where the two first meet, not in every schema above.
            for schema in sees_two.iter().map(SchemaId::new) {
                let is_inherited = used_directly(model, schema)
                    .any(|used| sees_two.contains(used.index()) && !model.uses_whole(used, schema));
                if !is_inherited {
                    suspects.push((schema, name));
                }
            }
        }
    }
    for schema in model
        .schemas()
        .filter(|&schema| !model[schema].in_library && whole(model, schema).next().is_some())
    {
        if model.scopes.whole_references[schema.index()].is_empty() {
            let private = model.scopes.bindings[schema.index()]
                .values()
                .filter(|binding| !binding.is_exported());
            suspects.extend(private.map(|binding| (schema, binding.name.name)));
        } else {
            let mut items = FxHashMap::default();
            let mut visible = model.visible_by_any_route(schema);
            visible.retain(|visible| {
                *items.entry(visible.name).or_insert(visible.item) != visible.item
            });
            suspects.extend(visible.iter().map(|visible| (schema, visible.name)));
        }
    }
    suspects.sort_unstable();
    suspects.dedup();
    findings
        .diagnostics
        .extend(suspects.into_iter().filter_map(|(schema, name)| clash(model, schema, name)));
}

/// The schemas that USE two of the declarations in `exporters`.
fn seeing_two(exporters: &[(SchemaId, ItemId)], users: &Reach) -> NodeSet {
    let mut by_item = exporters.to_vec();
    by_item.sort_unstable_by_key(|&(_, item)| item);
    let mut seeing_one = NodeSet::default();
    let mut seeing_two = NodeSet::default();
    for group in by_item.chunk_by(|a, b| a.1 == b.1) {
        let mut seeing = NodeSet::default();
        for (exporter, _) in group {
            seeing.add(users.from(exporter.index()));
        }
        seeing_two.add(&seeing.intersection(&seeing_one));
        seeing_one.add(&seeing);
    }
    seeing_two
}

fn whole(model: &Model, schema: SchemaId) -> impl Iterator<Item = &Interface> {
    model[schema].interfaces.iter().filter(|interface| interface.items.is_none())
}

/// The targets of the whole-schema USEs of `schema`.
fn used_directly(model: &Model, schema: SchemaId) -> impl Iterator<Item = SchemaId> {
    let uses = whole(model, schema).filter(|interface| interface.kind == InterfaceKind::Use);
    uses.map(|interface| interface.schema)
}

fn clash(model: &Model, schema: SchemaId, name: Name) -> Option<Diagnostic> {
    let winner = model.lookup(schema, name)?;
    let (interface, loser) = whole(model, schema).find_map(|interface| {
        let referenced = model
            .offered(interface.schema, name)
            .filter(|_| interface.kind == InterfaceKind::Reference);
        Some((
            interface,
            model.exports(interface.schema, name).chain(referenced).find(|&item| item != winner)?,
        ))
    })?;
    let (winner_name, loser_name) = (model.qualified_name(winner), model.qualified_name(loser));
    let winner_at = model.binding(schema, name).map_or(model.ident(winner), |binding| binding.name);
    let message = format!("`{name}` names two declarations in `{}`", model[schema].name);
    Some(
        Diagnostic::new(codes::NAME_CLASH, interface.span, message)
            .label(format!("this brings `{loser_name}`"))
            .also(winner_at.span, format!("the name stands for `{winner_name}`"))
            .help("rename one, or list the items to interface and give it another name with AS"),
    )
}
