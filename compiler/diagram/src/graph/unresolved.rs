//! Boxes for the names that the model could not resolve, so that a schema with errors is drawn whole.

use expressc_sema::{Model, SchemaId};
use expressc_syntax::ast::{self, Ident, InterfaceKind, TypeKind};

use super::Node;
use crate::symbols::BoxKind;

/// Stands for the schema of a name that no interface explains.
pub(super) const UNKNOWN_SCHEMA: &str = "?";

/// The box for `name`, which says whether a schema that is not available may explain it.
pub(super) fn node(model: &Model, schema: SchemaId, name: Ident) -> Node {
    let (kind, name, mark) = match model.missing_import(schema, name.name) {
        Some(missing) => {
            let kind =
                if missing.kind == InterfaceKind::Use { BoxKind::Use } else { BoxKind::Reference };
            let source = missing.schema.map_or(UNKNOWN_SCHEMA, |source| source.as_str());
            (kind, format!("{source}.{}", missing.name), "(not available)")
        }
        None => (BoxKind::Reference, format!("{UNKNOWN_SCHEMA}.{name}"), "(unknown)"),
    };
    Node { repeats: true, ..Node::new(kind, &name, &format!("{name}\n{mark}")) }
}

/// The name inside the aggregates of a type.
pub(super) fn element_name(written: &ast::Type) -> Option<Ident> {
    match &written.kind {
        TypeKind::Named(name) => Some(*name),
        TypeKind::Aggregate(aggregate) => element_name(&aggregate.element),
        _ => None,
    }
}

/// The `names` that stand for no declaration.
pub(super) fn among(model: &Model, names: &[Ident]) -> Vec<Ident> {
    let is_unresolved = |name: &Ident| {
        model.damage_in(name.span).next().is_some() && model.target(name.span).is_none()
    };
    names.iter().copied().filter(is_unresolved).collect()
}
