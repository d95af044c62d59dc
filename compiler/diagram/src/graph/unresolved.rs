//! Boxes for the names that the model could not resolve, so that a schema with errors is drawn whole.

use expressc_sema::{AttributeId, ItemId, Model, SchemaId};
use expressc_syntax::ast::{self, Ident, InterfaceKind, TypeKind};

use super::build::Builder;
use super::{Link, Node, wording};
use crate::symbols::{BoxKind, LineKind};

/// Stands for the schema of a name that no import explains.
pub(super) const UNKNOWN_SCHEMA: &str = "?";

/// An import box for `name`, which says whether an import that is not at hand may explain it.
fn import_box(model: &Model, schema: SchemaId, name: Ident) -> Node {
    let (kind, name, mark) = match model.missing_import(schema, name.name) {
        Some(import) => {
            let kind =
                if import.kind == InterfaceKind::Use { BoxKind::Use } else { BoxKind::Reference };
            let source = import.schema.map_or(UNKNOWN_SCHEMA, |source| source.as_str());
            (kind, format!("{source}.{}", import.name), "(not at hand)")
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

/// Those of `names` that stand for no declaration.
fn among(model: &Model, names: &[Ident]) -> Vec<Ident> {
    let is_unresolved = |name: &Ident| {
        model.damage_in(name.span).next().is_some() && model.target(name.span).is_none()
    };
    names.iter().copied().filter(is_unresolved).collect()
}

impl Builder<'_> {
    /// The line from `owner` to a name in its text that stands for nothing.
    pub(super) fn line_to_unresolved(
        &mut self,
        kind: LineKind,
        owner: ItemId,
        name: Ident,
    ) -> Option<Link> {
        let (model, schema) = (self.model, self.model.home(owner).schema);
        let entry = self.unresolved.entry(name.name);
        let node = *entry.or_insert_with(|| self.graph.add_node(import_box(model, schema, name)));
        (self.shows)(owner, None).then(|| Link::new(kind, self.node(owner), node))
    }

    pub(super) fn unresolved_relatives(&mut self, item: ItemId) {
        let model = self.model;
        let relatives: &[(LineKind, &[Ident])] = match item {
            ItemId::Entity(id) => &[(LineKind::Inherit, &model[id].syntax.subtype_of)],
            ItemId::Type(id) => match &model[id].syntax.body {
                ast::TypeBody::Select(body) => &[
                    (LineKind::BasedOn, body.based_on.as_slice()),
                    (LineKind::Member, &body.items),
                ],
                ast::TypeBody::Enumeration(body) => {
                    &[(LineKind::BasedOn, body.based_on.as_slice())]
                }
                ast::TypeBody::Underlying(_) => &[],
            },
            ItemId::Constraint(id) => &[
                (LineKind::Constrains, std::slice::from_ref(&model[id].syntax.entity)),
                (LineKind::TotalOver, &model[id].syntax.total_over),
            ],
            ItemId::Constant(_) | ItemId::Algorithm(_) => &[],
        };
        for &(kind, names) in relatives {
            for name in among(model, names) {
                let Some(mut link) = self.line_to_unresolved(kind, item, name) else { continue };
                if matches!(kind, LineKind::Inherit | LineKind::BasedOn) {
                    std::mem::swap(&mut link.from, &mut link.to);
                }
                self.graph.add_link(link);
            }
        }
    }

    /// With no attribute to invert, the line has only the inverse's own label.
    pub(super) fn unresolved_inverse(&mut self, id: AttributeId) {
        let (model, owner) = (self.model, self.model[id].owner.into());
        let written = &model.attribute_syntax(id).ty;
        if let Some(link) = self.line_to_type(LineKind::Attribute, owner, &model[id].ty, written) {
            let label = wording::label(&wording::attribute(model, id));
            self.graph.add_link(Link { label, attribute: Some(model[id].name.name), ..link });
        }
    }
}
