//! SUBTYPE OF links, and the expressions that constrain them (clauses 9.2.3, 9.2.5 and 9.7).

use std::sync::Arc;

use expressc_syntax::Diagnostic;
use expressc_syntax::ast::{self, Ident, SupertypeExprKind};
use rustc_hash::FxHashSet;

use super::names::{self, Names};
use crate::model::*;
use crate::{codes, graph};

/// Returns the entities, each after its supertypes.
pub(super) fn resolve(model: &mut Model, findings: &mut Findings) -> Vec<EntityId> {
    let mut links: Vec<Vec<(Ident, EntityId)>> =
        model.entities().map(|entity| supertypes(model, entity, findings)).collect();
    let edges: Vec<Vec<usize>> =
        links.iter().map(|links| links.iter().map(|(_, to)| to.index()).collect()).collect();
    let mut order = Vec::with_capacity(edges.len());
    for component in graph::components(&edges) {
        if graph::is_cycle(&component, &edges) {
            let in_cycle =
                |(_, to): &mut (Ident, EntityId)| component.binary_search(&to.index()).is_ok();
            let mut steps = Vec::new();
            for &member in &component {
                steps.extend(
                    links[member]
                        .extract_if(.., in_cycle)
                        .map(|(to, _)| (model.entities[member].name, to)),
                );
            }
            findings.report(names::cycle(codes::SUPERTYPE_CYCLE, "is a subtype of", &steps));
        }
        order.extend(component.into_iter().map(EntityId::new));
    }
    for entity in model.entities() {
        model[entity].incomplete |=
            links[entity.index()].len() < model[entity].syntax.subtype_of.len();
        model[entity].supertypes =
            links[entity.index()].iter().map(|&(_, supertype)| supertype).collect();
        for &(_, supertype) in &links[entity.index()] {
            model[supertype].subtypes.push(entity);
        }
    }
    for &entity in &order {
        model[entity].incomplete |=
            model[entity].supertypes.iter().any(|&supertype| model[supertype].incomplete);
    }
    trace_lineages(model, &order);
    find_families(model);
    resolve_constraints(model, findings);
    order
}

fn supertypes(model: &Model, entity: EntityId, findings: &mut Findings) -> Vec<(Ident, EntityId)> {
    let mut names = Names { model, home: model[entity].home, findings };
    let mut links: Vec<(Ident, EntityId)> = Vec::new();
    for &name in &model[entity].syntax.subtype_of {
        let Some(supertype) = names.entity(name) else { continue };
        match links.iter().find(|&&(_, known)| known == supertype) {
            None => links.push((name, supertype)),
            Some((first, _)) => names.findings.report(
                Diagnostic::new(
                    codes::DUPLICATE_NAME,
                    name.span,
                    format!("`{name}` is listed twice as a supertype"),
                )
                .also(first.span, "first here"),
            ),
        }
    }
    links
}

fn trace_lineages(model: &mut Model, supertypes_first: &[EntityId]) {
    let mut lists: Vec<Vec<EntityId>> = Vec::new();
    // For each entity, the list that starts with its lineage, and how long that is.
    let mut places = vec![(0, 0); model.entities.len()];
    for &entity in supertypes_first {
        let supertypes = &model[entity].supertypes;
        let list = match supertypes.first().map(|first| places[first.index()]) {
            Some((list, length)) if lists[list].len() == length => list,
            first => {
                lists.push(
                    first.map_or(Vec::new(), |(list, length)| lists[list][..length].to_vec()),
                );
                lists.len() - 1
            }
        };
        if supertypes.len() > 1 {
            let mut seen: FxHashSet<EntityId> = lists[list].iter().copied().collect();
            let others = supertypes[1..].iter().map(|other| places[other.index()]);
            let added: Vec<_> = others
                .flat_map(|(list, length)| &lists[list][..length])
                .copied()
                .filter(|&ancestor| seen.insert(ancestor))
                .collect();
            lists[list].extend(added);
        }
        lists[list].push(entity);
        places[entity.index()] = (list, lists[list].len());
    }
    let lists: Vec<Arc<[EntityId]>> = lists.into_iter().map(Arc::from).collect();
    for (entity, (list, length)) in model.entities.iter_mut().zip(places) {
        entity.lineage = Lineage { shared: lists[list].clone(), length };
    }
}

fn find_families(model: &mut Model) {
    let mut seen = vec![false; model.entities.len()];
    let mut pending = Vec::new();
    for family in model.entities() {
        pending.push(family);
        while let Some(entity) = pending.pop() {
            if !std::mem::replace(&mut seen[entity.index()], true) {
                model[entity].family = family;
                pending.extend(model[entity].supertypes.iter().chain(&model[entity].subtypes));
            }
        }
    }
}

fn resolve_constraints(model: &mut Model, findings: &mut Findings) {
    for entity in model.entities() {
        let mut names = Names { model, home: model[entity].home, findings };
        let written = model[entity].syntax.supertype_of.as_ref();
        model[entity].supertype_of =
            written.and_then(|written| expression(&mut names, entity, written));
    }
    for id in model.constraints() {
        let syntax = model[id].syntax.clone();
        let mut names = Names { model, home: model[id].home, findings };
        let Some(entity) = names.entity(syntax.entity) else { continue };
        let listed = syntax.total_over.iter();
        let total_over = listed.filter_map(|&name| subtype(&mut names, entity, name)).collect();
        model[id].expression =
            syntax.expression.as_ref().and_then(|written| expression(&mut names, entity, written));
        (model[id].entity, model[id].total_over) = (Some(entity), total_over);
        model[entity].constraints.push(id);
    }
}

fn expression(
    names: &mut Names<'_>,
    supertype: EntityId,
    written: &ast::SupertypeExpr,
) -> Option<SupertypeExpr> {
    let (join, operands): (fn(_) -> _, _) = match &written.kind {
        SupertypeExprKind::Entity(name) => {
            return subtype(names, supertype, *name).map(SupertypeExpr::Entity);
        }
        SupertypeExprKind::Parenthesized(inner) => return expression(names, supertype, inner),
        SupertypeExprKind::OneOf(operands) => (SupertypeExpr::OneOf, operands),
        SupertypeExprKind::And(operands) => (SupertypeExpr::And, operands),
        SupertypeExprKind::AndOr(operands) => (SupertypeExpr::AndOr, operands),
    };
    let operands: Vec<_> =
        operands.iter().filter_map(|operand| expression(names, supertype, operand)).collect();
    (!operands.is_empty()).then(|| join(operands))
}

fn subtype(names: &mut Names<'_>, supertype: EntityId, name: Ident) -> Option<EntityId> {
    let model = names.model;
    let entity = names.entity(name)?;
    if model[entity].supertypes.contains(&supertype) {
        return Some(entity);
    }
    if !model[entity].incomplete {
        let is_indirect = entity != supertype && model.is_subtype(entity, supertype);
        let supertype = model[supertype].name;
        let message = format!(
            "`{name}` is not a {}subtype of `{supertype}`",
            if is_indirect { "direct " } else { "" }
        );
        names.findings.report(
            Diagnostic::new(codes::NOT_A_SUBTYPE, name.span, message)
                .also(
                    model[entity].syntax.name.span,
                    format!("this does not say `SUBTYPE OF ({supertype})`"),
                )
                .note("a supertype expression only restricts; SUBTYPE OF alone makes a subtype"),
        );
    }
    None
}
