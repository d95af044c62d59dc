//! What kind of name a declaration can have at the cursor, where the placeholder stands.

use expressc_sema::{EntityId, ItemId, Model};
use expressc_syntax::Span;
use expressc_syntax::ast::{self, AlgorithmKind, AttributeKind, Ident, TypeBody, TypeKind};

pub(super) enum Wanted {
    /// The name of the declaration itself, which is the author's to choose.
    NewName,
    Entity,
    /// An entity or a defined type, as in a select.
    NamedType,
    /// An entity, a defined type, or a keyword such as STRING.
    Type,
    /// The type after BASED_ON.
    Base,
    AttributeOf(EntityId),
}

/// Nothing if `at` is in an expression or a statement, where any name may stand.
pub(super) fn wanted(model: &Model, item: ItemId, at: Span) -> Option<Wanted> {
    let is_in = |names: &[Ident]| names.iter().any(|name| name.span.contains(at));
    if is_in(&[model.ident(item)]) {
        return Some(Wanted::NewName);
    }
    match item {
        ItemId::Constraint(_) => Some(Wanted::Entity),
        ItemId::Constant(id) => in_type(&model[id].syntax.ty, at),
        ItemId::Entity(id) if is_in(&model[id].syntax.subtype_of) => Some(Wanted::Entity),
        ItemId::Entity(id) => in_entity(model, id, at),
        ItemId::Type(id) => match &model[id].syntax.body {
            TypeBody::Underlying(ty) => in_type(ty, at),
            TypeBody::Enumeration(list) if is_in(&list.items) => Some(Wanted::NewName),
            TypeBody::Select(list) | TypeBody::Enumeration(list)
                if is_in(list.based_on.as_slice()) =>
            {
                Some(Wanted::Base)
            }
            TypeBody::Select(list) | TypeBody::Enumeration(list) => {
                list.span.contains(at).then_some(Wanted::NamedType)
            }
        },
        ItemId::Algorithm(id) => {
            let syntax = &model[id].syntax;
            let result = match &syntax.kind {
                AlgorithmKind::Rule(entities) if is_in(entities) => return Some(Wanted::Entity),
                AlgorithmKind::Function(result) => Some(result),
                _ => None,
            };
            let parameters = syntax.parameters.iter().map(|group| &group.ty);
            let locals = syntax.locals.iter().map(|line| &line.ty);
            parameters.chain(result).chain(locals).find_map(|ty| in_type(ty, at))
        }
    }
}

fn in_entity(model: &Model, id: EntityId, at: Span) -> Option<Wanted> {
    let syntax = &model[id].syntax;
    if syntax.supertype_of.as_ref().is_some_and(|expression| expression.span.contains(at)) {
        return Some(Wanted::Entity);
    }
    if syntax.unique_rules.iter().any(|rule| rule.span.contains(at)) {
        return Some(Wanted::AttributeOf(id));
    }
    model[id].attributes.iter().find_map(|&attribute| {
        let line = model.attribute_syntax(attribute);
        match line.kind {
            AttributeKind::Inverse(of) if of.name.span.contains(at) => {
                model[attribute].ty.innermost().as_entity().map(Wanted::AttributeOf)
            }
            _ => in_type(&line.ty, at),
        }
    })
}

fn in_type(ty: &ast::Type, at: Span) -> Option<Wanted> {
    match &ty.kind {
        TypeKind::Named(name) => name.span.contains(at).then_some(Wanted::Type),
        TypeKind::Aggregate(aggregate) => in_type(&aggregate.element, at),
        _ => None,
    }
}
