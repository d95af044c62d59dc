//! Constants (clause 9.4).

use expressc_syntax::ast::Ident;

use super::Body;
use super::written_type::{self, Usage};
use crate::model::*;
use crate::resolve::names;
use crate::{codes, graph};

pub(super) fn check(model: &Model, id: ConstantId, findings: &mut Findings) {
    let Constant { home, syntax, ty, .. } = &model[id];
    written_type::check(&syntax.ty, ty, Usage::Constant, findings);
    Body::check(model, *home, None, findings, |body| {
        body.bounds(&syntax.ty);
        body.expect_declared(&syntax.value, ty, syntax.ty.span);
    });
}

/// Reports constants whose values name each other. `batches` hold the references of those values.
pub(super) fn check_cycles(model: &Model, batches: &[Findings], findings: &mut Findings) {
    let mut by_place: Vec<ConstantId> = model.constants().collect();
    by_place.sort_unstable_by_key(|&id| model[id].syntax.span);
    let mut mentions = vec![Vec::new(); by_place.len()];
    for reference in batches.iter().flat_map(|batch| &batch.references) {
        let Target::Item(ItemId::Constant(used)) = reference.target else { continue };
        let before =
            &by_place[..by_place.partition_point(|&id| model[id].syntax.span <= reference.span)];
        if let Some(user) =
            before.last().filter(|&&id| model[id].syntax.span.contains(reference.span))
        {
            mentions[user.index()]
                .push((Ident { name: model[used].name, span: reference.span }, used.index()));
        }
    }
    let edges: Vec<Vec<usize>> =
        mentions.iter().map(|mentions| mentions.iter().map(|&(_, used)| used).collect()).collect();
    for cycle in
        graph::components(&edges).into_iter().filter(|component| graph::is_cycle(component, &edges))
    {
        let mut steps = Vec::new();
        for &member in &cycle {
            let next = mentions[member].iter().find(|(_, used)| cycle.binary_search(used).is_ok());
            steps.extend(next.map(|&(mention, _)| (model.constants[member].name, mention)));
        }
        findings.report(names::cycle(codes::DEFINITION_CYCLE, "is defined by", &steps));
    }
}
