//! TYPE declarations (clauses 8.4 and 9.1).

use expressc_syntax::{Diagnostic, ast};

use super::written_type::{self, Usage};
use super::{Body, duplicates};
use crate::codes;
use crate::model::*;

pub(super) fn check(model: &Model, id: TypeId, findings: &mut Findings) {
    let DefinedType { name, syntax, body, .. } = &model[id];
    findings.diagnostics.extend(duplicates(model, id.into(), model.parts(id.into())));
    match (&syntax.body, body) {
        (ast::TypeBody::Underlying(written), TypeBody::Underlying(Type::Entity(entity))) => {
            let message = "a defined type cannot rename an entity";
            findings.report(Diagnostic::new(codes::TYPE_NOT_ALLOWED, written.span, message).help(
                format!(
                    "write `SELECT ({})`, or declare `{name}` as a subtype",
                    model[*entity].name
                ),
            ))
        }
        (ast::TypeBody::Underlying(written), TypeBody::Underlying(ty)) => {
            written_type::check(written, ty, Usage::Underlying, findings)
        }
        (ast::TypeBody::Select(written) | ast::TypeBody::Enumeration(written), _)
            if written.items.is_empty() && written.based_on.is_none() && !written.extensible =>
        {
            let message = format!("the {} `{name}` has no items", model.kind_name(id));
            findings.report(
                Diagnostic::new(codes::NO_ITEMS, written.span, message)
                    .help("list some, or mark it EXTENSIBLE"),
            );
        }
        (ast::TypeBody::Select(written), TypeBody::Select(select)) if !model.has_lost_items(id) => {
            check_select(model, id, written, select, findings)
        }
        _ => {}
    }
}

pub(super) fn check_expressions(
    model: &Model,
    id: TypeId,
    rules: &[ast::WhereRule],
    findings: &mut Findings,
) {
    let DefinedType { home, syntax, .. } = &model[id];
    Body::check(model, *home, Some(NamedType::Type(id)), findings, |body| {
        if let ast::TypeBody::Underlying(written) = &syntax.body {
            body.bounds(written);
        }
        body.where_rules(rules);
    });
}

fn check_select(
    model: &Model,
    id: TypeId,
    written: &ast::Constructed,
    select: &Constructed<NamedType>,
    findings: &mut Findings,
) {
    let is_select = |item: &NamedType| matches!(*item, NamedType::Type(ty) if model.is_select(ty));
    if !select.extensible && select.base.is_none() && select.items.iter().all(is_select) {
        let Expansion { leaves, extensible } = model.expand(&Type::Defined(id), &|_| true);
        if leaves.is_empty()
            && extensible.is_empty()
            && select.items.iter().any(|&item| lists(model, item, id))
        {
            let message = format!(
                "the select `{}` lists only selects that lead back to it, so it has no values",
                model[id].name
            );
            findings.report(Diagnostic::new(codes::DEFINITION_CYCLE, written.span, message));
        }
    }
    let Some(restricted) = model.generic_entity_base(id) else {
        return;
    };
    let items = written.items.iter().zip(&select.items);
    for (name, &item) in items.filter(|(_, item)| matches!(item, NamedType::Type(_))) {
        let Expansion { leaves, .. } = model
            .expand(&item.into(), &|extension| model.counts_in(model[id].home.schema, extension));
        if let Some(value) =
            leaves.iter().find(|leaf| !matches!(leaf, Type::Entity(_) | Type::Generic(_)))
        {
            let message = format!("`{}` can hold only entities", model[id].name);
            findings.report(
                Diagnostic::new(codes::NOT_AN_ENTITY_ITEM, name.span, message)
                    .label(format!("a value of this can be `{}`", model.display(value)))
                    .also(
                        model[restricted].syntax.name.span,
                        "because this is a GENERIC_ENTITY select",
                    ),
            );
        }
    }
}

/// Whether `item` is `select` or lists it, at any depth.
fn lists(model: &Model, item: NamedType, select: TypeId) -> bool {
    let mut pending = vec![item];
    let mut seen = rustc_hash::FxHashSet::default();
    while let Some(item) = pending.pop() {
        if let NamedType::Type(id) = item
            && seen.insert(model.fundamental(id))
        {
            pending.extend(model.select_members(id, &|_| false).iter().map(|member| member.item));
        }
    }
    seen.contains(&select)
}
