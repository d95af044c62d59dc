//! The text in boxes and on lines.

use expressc_sema::{
    AttributeId, AttributeKind, ConstraintId, EntityId, ItemId, Model, Target, Type, TypeBody,
    TypeId,
};
use expressc_syntax::ast::{Abstractness, AggregateKind};

use crate::text::Wrapped;

pub(super) fn label(text: &str) -> Wrapped {
    Wrapped::new(text, 185, 125)
}

fn mark(applies: bool, text: &str) -> &str {
    if applies { text } else { "" }
}

/// `ruled` says that something outside its own WHERE clause constrains it.
pub(super) fn entity(model: &Model, id: EntityId, name: &str, ruled: bool) -> String {
    let syntax = &model[id].syntax;
    let abstractness = match syntax.abstractness {
        Abstractness::Concrete => "",
        Abstractness::Supertype => "(ABS) ",
        Abstractness::Entity => "(AE) ",
    };
    format!("{}{abstractness}{name}", mark(ruled || !syntax.where_rules.is_empty(), "*"))
}

pub(super) fn defined_type(model: &Model, id: TypeId, name: &str) -> String {
    let ty = &model[id];
    let generic = matches!(&ty.body, TypeBody::Select(select) if select.generic_entity);
    let star = mark(generic || !ty.syntax.where_rules.is_empty(), "*");
    format!("{}{star}{name}", mark(ty.is_extensible(), "(EX)\n"))
}

pub(super) fn constraint(model: &Model, id: ConstraintId, name: &str) -> String {
    let constraint = &model[id];
    let star = mark(constraint.expression.is_some() || !constraint.total_over.is_empty(), "*");
    format!("{}{star}{name}", mark(constraint.syntax.is_abstract, "(ABS)\n"))
}

/// A last line for the box of a declaration with an error of its own. An item of a missing schema has
/// its own box.
pub(super) fn damage(model: &Model, item: ItemId) -> &'static str {
    let is_own = model.damage_in(model.span(item)).any(|damage| !damage.is_consequence);
    mark(is_own, "\n(has errors)")
}

pub(super) fn attribute(model: &Model, id: AttributeId) -> String {
    let attribute = &model[id];
    let kind = match attribute.kind {
        AttributeKind::Explicit { .. } => "",
        AttributeKind::Derived => "(DER) ",
        AttributeKind::Inverse { .. } => "(INV) ",
    };
    let written = model.attribute_name_syntax(id);
    let name = match written.renamed {
        Some(new) => format!("{} > {new}", written.attribute.name),
        None => attribute.name.to_string(),
    };
    let star = mark(is_ruled(model, id), "*");
    let redeclared = mark(attribute.redeclares.is_some(), "(RT) ");
    let label = format!("{star}{kind}{redeclared}{name} {}", aggregates(&attribute.ty));
    label.trim_end().into()
}

/// Whether a UNIQUE or WHERE rule of its entity names it.
fn is_ruled(model: &Model, id: AttributeId) -> bool {
    let owner = &model[model[id].owner];
    let is_same = |other: AttributeId| model[other].origin == model[id].origin;
    let mut named = owner.syntax.where_rules.iter().flat_map(|rule| model.references_in(rule.span));
    owner.unique_rules.iter().flatten().copied().any(is_same)
        || named.any(|used| matches!(used.target, Target::Attribute(other) if is_same(other)))
}

/// `S[1:?] L[2:2]`, outermost first.
pub(super) fn aggregates(mut ty: &Type) -> String {
    let mut parts = Vec::new();
    while let Type::Aggregate(aggregate) = ty {
        let letter = match aggregate.kind {
            AggregateKind::Array => "A",
            AggregateKind::Bag => "B",
            AggregateKind::List => "L",
            AggregateKind::Set => "S",
            AggregateKind::Any => "AGGREGATE",
        };
        let bounds = match &aggregate.bounds {
            Some([lower, upper]) => format!("[{lower}:{upper}]"),
            None => mark(aggregate.kind != AggregateKind::Any, "[0:?]").into(),
        };
        parts.push(format!("{}{letter}{bounds}", mark(aggregate.unique, "*")));
        ty = &aggregate.element;
    }
    parts.join(" ")
}
