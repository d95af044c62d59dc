//! Attributes, and the redeclarations, inverses and UNIQUE rules that name them (clause 9.2).

use expressc_syntax::{Diagnostic, ast};

use super::names::Names;
use super::omitted_clause;
use super::written_type::resolve_type;
use crate::codes;
use crate::model::*;

pub(super) fn resolve(model: &mut Model, supertypes_first: &[EntityId], findings: &mut Findings) {
    for entity in model.entities() {
        declare(model, entity, findings);
    }
    for &entity in supertypes_first {
        for position in 0..model[entity].attributes.len() {
            let attribute = model[entity].attributes[position];
            if let Some(original) = redeclared(model, attribute, findings) {
                (model[attribute].redeclares, model[attribute].origin) =
                    (Some(original), model[original].origin);
            }
        }
    }
    for attribute in model.attributes() {
        if let ast::AttributeKind::Inverse(written) = model.attribute_syntax(attribute).kind {
            model[attribute].kind =
                AttributeKind::Inverse { of: inverted(model, attribute, written, findings) };
        }
    }
    for entity in model.entities() {
        let home = model[entity].home;
        let start = findings.checkpoint();
        let mut names = Names { model, home, findings };
        let mut resolve = |rule: &ast::UniqueRule| {
            rule.attributes
                .iter()
                .filter_map(|&written| names.inherited_attribute(entity, written))
                .collect()
        };
        model[entity].unique_rules =
            model[entity].syntax.unique_rules.iter().map(&mut resolve).collect();
        // As with a WHERE rule, a mistake costs only its own rule.
        findings.confine_to_expressions(start);
        if model[home.schema].in_library {
            findings.hide_diagnostics(start);
        }
    }
}

fn declare(model: &mut Model, owner: EntityId, findings: &mut Findings) {
    let syntax = model[owner].syntax.clone();
    let rules = omitted_clause::rules_read_as_attributes(model, owner, findings);
    for (line, written) in (0..).zip(&syntax.attributes) {
        let mut names = Names { model, home: model[owner].home, findings };
        let ty = match rules.contains(&(line as usize)) {
            true => Type::UNKNOWN,
            false => resolve_type(&mut names, Some(owner), &written.ty),
        };
        let kind = match written.kind {
            ast::AttributeKind::Explicit { optional } => AttributeKind::Explicit { optional },
            ast::AttributeKind::Derived(_) => AttributeKind::Derived,
            ast::AttributeKind::Inverse(_) => AttributeKind::Inverse { of: None },
        };
        for (place, name) in (0..).zip(written.names.iter().map(ast::AttributeName::local_name)) {
            let id = AttributeId::new(model.attributes.len());
            model.attributes.push(Attribute {
                name,
                owner,
                kind,
                ty: ty.clone(),
                redeclares: None,
                origin: id,
                line,
                place_in_line: place,
            });
            model.attributes_named.entry(name.name).or_default().push(id);
            model[owner].attributes.push(id);
        }
    }
}

fn redeclared(
    model: &Model,
    attribute: AttributeId,
    findings: &mut Findings,
) -> Option<AttributeId> {
    let written = model.attribute_name_syntax(attribute).attribute;
    let owner = model[attribute].owner;
    let qualifier = written.entity?;
    let mut names = Names { model, home: model[owner].home, findings };
    let supertype = names.supertype(owner, qualifier)?;
    if supertype == owner {
        let message =
            format!("`{qualifier}` can redeclare only an attribute of one of its supertypes");
        findings.report(Diagnostic::new(codes::NOT_A_SUPERTYPE, qualifier.span, message));
        return None;
    }
    let original = names.attribute(supertype, written.name)?;
    let is_same_slot = |&other: &AttributeId| model[other].origin == model[original].origin;
    // A subtype may stand in for a declaring entity that this schema cannot name.
    if !model[supertype].attributes.iter().any(is_same_slot)
        && !model[supertype].incomplete
        && let Some(Visible { name: declarer, .. }) =
            model.visibility(model[owner].home.schema, model[original].owner)
    {
        let message = format!("`{qualifier}` only inherits `{}`", written.name);
        findings.report_harmless(
            Diagnostic::new(codes::NOT_A_SUPERTYPE, qualifier.span, message)
                .also(model[original].name.span, format!("declared in `{declarer}`"))
                .note("a redeclaration names a supertype that declares or redeclares the attribute")
                .suggest(Some(declarer)),
        );
    }
    model.is_subtype(owner, supertype).then_some(original)
}

fn inverted(
    model: &Model,
    inverse: AttributeId,
    written: ast::AttributeRef,
    findings: &mut Findings,
) -> Option<AttributeId> {
    // Any other type is reported with the rest of the rules for inverses.
    let &Type::Entity(referrer) = model[inverse].ty.innermost() else { return None };
    Names { model, home: model[model[inverse].owner].home, findings }
        .inherited_attribute(referrer, written)
}
