//! Rules that read as attributes, because UNIQUE or WHERE is missing above them.
//!
//! `UR1: id;` is a uniqueness rule under UNIQUE. Without it, it declares an attribute `UR1` of type `id`.

use std::ops::Range;

use expressc_syntax::ast::{self, Ident, TypeKind};
use expressc_syntax::{Diagnostic, Keyword, Name, clause_of_label};

use crate::codes;
use crate::model::*;

/// Reports the last explicit attributes of `entity` if they are surely rules. Returns their positions,
/// unless they are also legal as attributes.
pub(super) fn rules_read_as_attributes(
    model: &Model,
    entity: EntityId,
    findings: &mut Findings,
) -> Range<usize> {
    let lines = &model[entity].syntax.attributes;
    let end =
        lines.partition_point(|line| matches!(line.kind, ast::AttributeKind::Explicit { .. }));
    let rules: Vec<(Ident, Ident)> =
        lines[..end].iter().rev().map_while(|line| as_rule(model, entity, line)).collect();
    let Some(&(label, attribute)) = rules.last() else { return 0..0 };
    let keyword = clause_of_label(label.name).unwrap_or(Keyword::Unique);
    let is_legal = rules.iter().all(|(_, name)| is_type(model, entity, name.name));
    let (code, message) = if is_legal {
        let message =
            format!("`{label}` is read as an attribute, since `{keyword}` is missing before it");
        (codes::RULE_AS_ATTRIBUTE, message)
    } else {
        (expressc_syntax::codes::UNEXPECTED_TOKEN, format!("`{keyword}` is missing before this"))
    };
    findings.report(
        Diagnostic::new(code, label.span, message)
            .label(format!("this reads as a rule about the attribute `{attribute}`"))
            .fix(format!("Add `{keyword}`"), label.span.at_start(), format!("{keyword}\n  ")),
    );
    if is_legal { 0..0 } else { end - rules.len()..end }
}

/// The two names of `label : attribute;`, if that is what the line looks like.
fn as_rule(model: &Model, entity: EntityId, line: &ast::Attribute) -> Option<(Ident, Ident)> {
    let ([name], &TypeKind::Named(ty), ast::AttributeKind::Explicit { optional: false }) =
        (&line.names[..], &line.ty.kind, &line.kind)
    else {
        return None;
    };
    let label = name.attribute.name;
    let is_suspect = clause_of_label(label.name).is_some()
        || is_label_like(label.name) && !is_type(model, entity, ty.name);
    (name.attribute.entity.is_none() && is_suspect && has_attribute(model, entity, ty.name))
        .then_some((label, ty))
}

/// An attribute whose type is not interfaced is far more common than a rule with a label of its own.
fn is_label_like(name: Name) -> bool {
    let name = name.lower();
    name.contains("uniq") || name.starts_with("ur_") || name.len() <= 3 && name.starts_with('u')
}

fn is_type(model: &Model, entity: EntityId, name: Name) -> bool {
    model.lookup_at(model[entity].home, name).is_some_and(|item| item.as_named_type().is_some())
}

fn has_attribute(model: &Model, entity: EntityId, name: Name) -> bool {
    let lines = model[entity].lineage.iter().flat_map(|&owner| &model[owner].syntax.attributes);
    lines.flat_map(|line| &line.names).any(|declared| declared.local_name().name == name)
}
