//! TYPE declarations (clauses 8.4 and 9.1).

use expressc_syntax::Diagnostic;
use expressc_syntax::ast::{self, Ident, TypeKind};

use super::names::{self, Names};
use super::written_type::resolve_type;
use crate::model::*;
use crate::{codes, graph};

pub(super) fn resolve(model: &mut Model, findings: &mut Findings) {
    for id in model.types() {
        let mut names = Names { model, home: model[id].home, findings };
        model[id].body = body(&mut names, &model[id].syntax.body);
    }
    follow_foundations(model, findings);
    for id in model.types() {
        if let Some(base) = model[id].base() {
            model[base].extensions.push(id);
        }
        if let TypeBody::Enumeration(enumeration) = &model.types[id.index()].body {
            for item in &enumeration.items {
                model.enumerations_with.entry(item.name).or_default().push(id);
            }
        }
    }
}

fn body(names: &mut Names<'_>, written: &ast::TypeBody) -> TypeBody {
    match written {
        ast::TypeBody::Underlying(underlying) => {
            TypeBody::Underlying(resolve_type(names, None, underlying))
        }
        ast::TypeBody::Select(select) => {
            let base = select.based_on.and_then(|name| base(names, written, name));
            let items = select.items.iter().filter_map(|&item| names.named_type(item)).collect();
            TypeBody::Select(constructed(select, base, items))
        }
        ast::TypeBody::Enumeration(enumeration) => {
            let base = enumeration.based_on.and_then(|name| base(names, written, name));
            TypeBody::Enumeration(constructed(enumeration, base, enumeration.items.clone()))
        }
    }
}

fn constructed<Item>(
    written: &ast::Constructed,
    base: Option<TypeId>,
    items: Vec<Item>,
) -> Constructed<Item> {
    let ast::Constructed { extensible, generic_entity, .. } = *written;
    Constructed { extensible, generic_entity, base, items }
}

fn base(names: &mut Names<'_>, extension: &ast::TypeBody, name: Ident) -> Option<TypeId> {
    use ast::TypeBody::{Enumeration, Select};
    let base = names.item(name, Wanted::Base, |item| match item {
        ItemId::Type(id) => Some(id),
        _ => None,
    })?;
    let syntax = &names.model[base].syntax;
    let error = |message: String| {
        Diagnostic::new(codes::INVALID_BASE, name.span, message)
            .also(syntax.name.span, "declared here")
    };
    let (error, base) = match (extension, &syntax.body) {
        (Select(_), Select(written)) | (Enumeration(_), Enumeration(written))
            if written.extensible =>
        {
            return Some(base);
        }
        _ if syntax.damaged => return None,
        (Select(_), Select(written)) | (Enumeration(_), Enumeration(written)) => {
            let mut error =
                error(format!("`{name}` is not EXTENSIBLE, so nothing can be BASED_ON it"));
            if written.based_on.is_some() {
                error = error.note("an extension does not inherit the mark from its base");
            }
            (error, Some(base))
        }
        _ => {
            let kind = if matches!(extension, Select(_)) { "a select" } else { "an enumeration" };
            (error(format!("{kind} can be BASED_ON only {kind}, which `{name}` is not")), None)
        }
    };
    names.findings.report(error);
    base
}

/// The type that `ty` renames or extends, and the name that says so.
fn foundation(ty: &DefinedType) -> Option<(Ident, TypeId)> {
    match (&ty.syntax.body, &ty.body) {
        (
            ast::TypeBody::Underlying(ast::Type { kind: TypeKind::Named(name), .. }),
            TypeBody::Underlying(Type::Defined(id)),
        ) => Some((*name, *id)),
        (ast::TypeBody::Select(written) | ast::TypeBody::Enumeration(written), _) => {
            written.based_on.zip(ty.base())
        }
        _ => None,
    }
}

/// Breaks the cycles among types that rename or extend each other, and finds where each renaming ends.
fn follow_foundations(model: &mut Model, findings: &mut Findings) {
    let edges: Vec<Vec<usize>> = model
        .types
        .iter()
        .map(|ty| foundation(ty).iter().map(|(_, id)| id.index()).collect())
        .collect();
    for component in graph::components(&edges) {
        let id = TypeId::new(component[0]);
        if graph::is_cycle(&component, &edges) {
            break_cycle(model, &component, findings);
        } else if let TypeBody::Underlying(Type::Defined(underlying)) = model[id].body {
            model[id].fundamental = model[underlying].fundamental;
        }
    }
}

fn break_cycle(model: &mut Model, cycle: &[usize], findings: &mut Findings) {
    let members = cycle.iter().map(|&member| &model.types[member]);
    let steps: Vec<_> = members.filter_map(|ty| Some((ty.name, foundation(ty)?.0))).collect();
    findings.report(names::cycle(codes::DEFINITION_CYCLE, "is defined by", &steps));
    for &member in cycle {
        match &mut model.types[member].body {
            TypeBody::Underlying(underlying) => *underlying = Type::UNKNOWN,
            TypeBody::Select(select) => select.base = None,
            TypeBody::Enumeration(enumeration) => enumeration.base = None,
        }
    }
}
