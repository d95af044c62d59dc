//! The declared types of constants and of algorithms' parameters, results and locals (clauses 9.4 to 9.6).

use expressc_syntax::ast::{self, Ident};

use super::names::Names;
use super::written_type::resolve_type;
use crate::model::*;

pub(super) fn resolve(model: &mut Model, findings: &mut Findings) {
    for id in model.constants() {
        let mut names = Names { model, home: model[id].home, findings };
        model[id].ty = resolve_type(&mut names, None, &model[id].syntax.ty);
    }
    for id in model.algorithms() {
        let syntax = model[id].syntax.clone();
        let mut names =
            Names { model, home: Home { algorithm: Some(id), ..model[id].home }, findings };
        let kind = match &syntax.kind {
            ast::AlgorithmKind::Function(result) => {
                AlgorithmKind::Function(resolve_type(&mut names, None, result))
            }
            ast::AlgorithmKind::Procedure => AlgorithmKind::Procedure,
            ast::AlgorithmKind::Rule(entities) => AlgorithmKind::Rule(
                entities.iter().filter_map(|&name| names.entity(name)).collect(),
            ),
        };
        let parameters = syntax
            .parameters
            .iter()
            .flat_map(|group| {
                let by_reference = group.by_reference;
                variables(&mut names, &group.names, &group.ty)
                    .map(move |it| Variable { by_reference, ..it })
            })
            .collect();
        let locals = syntax
            .locals
            .iter()
            .flat_map(|line| variables(&mut names, &line.names, &line.ty))
            .collect();
        (model[id].kind, model[id].parameters, model[id].locals) = (kind, parameters, locals);
    }
}

/// The variables of `a, b : written`.
fn variables<'a>(
    names: &mut Names<'_>,
    declared: &'a [Ident],
    written: &ast::Type,
) -> impl Iterator<Item = Variable> + use<'a> {
    let ty = resolve_type(names, None, written);
    declared.iter().map(move |&name| Variable { name, ty: ty.clone(), by_reference: false })
}
