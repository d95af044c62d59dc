//! Functions, procedures and global rules (clauses 9.5 and 9.6).

use expressc_syntax::ast::{self, Ident, TypeKind};
use expressc_syntax::{Diagnostic, Name, all_closest};
use rustc_hash::FxHashSet;

use super::written_type::{self, Usage};
use super::{Body, check_bodies, check_declaration, duplicates};
use crate::codes;
use crate::model::*;

pub(super) fn check(
    model: &Model,
    id: AlgorithmId,
    statements: &[ast::Statement],
    rules: &[ast::WhereRule],
    findings: &mut Findings,
) {
    let Algorithm { home, syntax, kind, parameters, locals, items, .. } = &model[id];
    let first_reference = findings.references.len();
    let mut declared = model.parts(id.into());
    declared.extend(items.iter().map(|&item| model.ident(item)));
    findings.diagnostics.extend(duplicates(model, id.into(), declared));
    for &item in items {
        check_declaration(model, item, findings);
        check_bodies(model, item, &model.declaration(item), findings);
    }

    let groups = syntax.parameters.iter().map(|group| (group.names.len(), &group.ty));
    let parameter_types = with_types(groups, parameters);
    let local_types =
        with_types(syntax.locals.iter().map(|line| (line.names.len(), &line.ty)), locals);
    let result = match (&syntax.kind, kind) {
        (ast::AlgorithmKind::Function(written), AlgorithmKind::Function(ty)) => Some((written, ty)),
        _ => None,
    };
    let types = || parameter_types.iter().chain(&result).chain(&local_types);
    for (written, ty) in types() {
        written_type::check(written, ty, Usage::Algorithm, findings);
    }
    let inside = Home { algorithm: Some(id), ..*home };
    let users = types().skip(parameter_types.len()).map(|&(written, _)| written);
    check_labels(model, inside, users, findings);

    Body::check(model, inside, None, findings, |body| {
        for (written, _) in types() {
            body.bounds(written);
        }
        for (line, (_, ty)) in syntax.locals.iter().zip(&local_types) {
            if let Some(value) = &line.value {
                body.expect_declared(value, ty, line.ty.span);
            }
        }
        body.statements(statements);
        if result.is_some() {
            body.require_return(syntax.name);
        }
        body.where_rules(rules);
    });
    report_unused(model, id, first_reference, findings);
}

/// Pairs the type written for each group of variables with the resolved one.
fn with_types<'a>(
    groups: impl Iterator<Item = (usize, &'a ast::Type)>,
    variables: &'a [Variable],
) -> Vec<(&'a ast::Type, &'a Type)> {
    let mut next = 0;
    groups
        .map(|(size, written)| {
            next += size;
            (written, &variables[next - 1].ty)
        })
        .collect()
}

/// What a type label stands for.
#[derive(Clone, Copy, PartialEq)]
enum LabelKind {
    Aggregate,
    Generic,
}

/// The type labels in `written`.
fn labels(written: &ast::Type) -> impl Iterator<Item = (Ident, LabelKind)> {
    let levels = std::iter::successors(Some(written), |ty| match &ty.kind {
        TypeKind::Aggregate(aggregate) => Some(&aggregate.element),
        _ => None,
    });
    levels.filter_map(|ty| match &ty.kind {
        TypeKind::Aggregate(aggregate) => Some((aggregate.label?, LabelKind::Aggregate)),
        TypeKind::Generic(label) | TypeKind::GenericEntity(label) => {
            Some(((*label)?, LabelKind::Generic))
        }
        _ => None,
    })
}

/// Only a parameter declares a type label.
fn check_labels<'a>(
    model: &Model,
    inside: Home,
    users: impl Iterator<Item = &'a ast::Type>,
    findings: &mut Findings,
) {
    for (label, kind) in users.flat_map(labels) {
        let is_declared = declared_labels(model, inside)
            .any(|(known, other)| known.name == label.name && other == kind);
        if !is_declared {
            findings.report(unknown_label(model, inside, label, kind));
        }
    }
}

/// The labels of the parameters of the algorithms around `inside`.
fn declared_labels(model: &Model, inside: Home) -> impl Iterator<Item = (Ident, LabelKind)> {
    let parameters = model
        .enclosing_algorithms(inside)
        .flat_map(move |algorithm| &model[algorithm].syntax.parameters);
    parameters.flat_map(|group| labels(&group.ty))
}

fn unknown_label(model: &Model, inside: Home, label: Ident, kind: LabelKind) -> Diagnostic {
    let same_named = declared_labels(model, inside).find(|(known, _)| known.name == label.name);
    if let Some((other, _)) = same_named {
        let keyword = if kind == LabelKind::Aggregate { "an AGGREGATE" } else { "a GENERIC" };
        let message = format!("`{label}` is not the label of {keyword} parameter");
        return Diagnostic::new(codes::UNKNOWN_LABEL, label.span, message)
            .also(other.span, "declared here");
    }
    let known = declared_labels(model, inside).map(|(known, _)| known.name.as_str());
    let message = format!("no parameter declares the type label `{label}`");
    Diagnostic::new(codes::UNKNOWN_LABEL, label.span, message)
        .note("a generic result or local takes its type from the parameter with the same label")
        .suggest_any(all_closest(label.name.as_str(), known))
}

fn report_unused(model: &Model, id: AlgorithmId, first_reference: usize, findings: &mut Findings) {
    let Algorithm { name, home, syntax, parameters, locals, .. } = &model[id];
    // A misspelled use would be reported twice.
    if model[home.schema].in_library
        || findings.damage.last().is_some_and(|damage| syntax.span.contains(damage.span))
    {
        return;
    }
    let uses =
        findings.references[first_reference..].iter().filter_map(|reference| {
            match reference.target {
                Target::Variable(VariableId(declared)) => Some(declared),
                _ => None,
            }
        });
    let used: FxHashSet<_> = uses.collect();
    let variables = parameters
        .iter()
        .map(|variable| (variable, "parameter"))
        .chain(locals.iter().map(|variable| (variable, "local")));
    for (variable, what) in variables.filter(|(variable, _)| !used.contains(&variable.name.span)) {
        let message = format!("`{name}` never uses its {what} `{}`", variable.name);
        let warning = Diagnostic::new(codes::UNUSED_VARIABLE, variable.name.span, message);
        let is_hidden = declares_loop_variable(&syntax.body, variable.name.name);
        findings.report(if is_hidden {
            warning.note("REPEAT declares its own variable of that name")
        } else {
            warning
        });
    }
}

fn declares_loop_variable(statements: &[ast::Statement], name: Name) -> bool {
    statements.iter().any(|statement| match &statement.kind {
        ast::StatementKind::Repeat(repeat) => {
            repeat.increment.as_ref().is_some_and(|increment| increment.variable.name == name)
                || declares_loop_variable(&repeat.body, name)
        }
        ast::StatementKind::If(branch) => {
            declares_loop_variable(&branch.then, name)
                || declares_loop_variable(&branch.otherwise, name)
        }
        ast::StatementKind::Compound(body) => declares_loop_variable(body, name),
        _ => false,
    })
}
