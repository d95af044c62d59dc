//! Types as written, with their bounds worked out where they are constant (clause 8).

use std::sync::Arc;

use expressc_syntax::ast::{self, BinaryOp, ExprKind, Ident, Literal, TypeKind, UnaryOp};

use super::names::Names;
use crate::model::*;

/// Resolves a type written in `entity`, if any, whose attributes hide constants in its bounds.
pub(super) fn resolve_type(
    names: &mut Names<'_>,
    entity: Option<EntityId>,
    written: &ast::Type,
) -> Type {
    let label = |label: &Option<Ident>| label.map(|label| label.name);
    match &written.kind {
        TypeKind::Named(name) => names.named_type(*name).map_or(Type::UNKNOWN, Type::from),
        TypeKind::Simple(simple, width) => Type::Simple(
            *simple,
            width.as_ref().map(|width| {
                Arc::new(Width {
                    value: resolve_bound(names, entity, &width.value),
                    fixed: width.fixed,
                })
            }),
        ),
        TypeKind::Generic(name) => Type::Generic(label(name)),
        TypeKind::GenericEntity(name) => Type::GenericEntity(label(name)),
        TypeKind::Aggregate(aggregate) => Type::Aggregate(Arc::new(Aggregate {
            kind: aggregate.kind,
            label: label(&aggregate.label),
            bounds: aggregate
                .bounds
                .as_ref()
                .map(|bounds| bounds.each_ref().map(|expr| resolve_bound(names, entity, expr))),
            optional: aggregate.optional,
            unique: aggregate.unique,
            element: resolve_type(names, entity, &aggregate.element),
        })),
    }
}

fn resolve_bound(names: &Names<'_>, entity: Option<EntityId>, expr: &Arc<ast::Expr>) -> Bound {
    if matches!(expr.unparenthesized().kind, ExprKind::Literal(Literal::Indeterminate)) {
        return Bound::Unlimited;
    }
    let mut folder = Folder { model: names.model, constants_left: MOST_CONSTANTS };
    folder
        .fold(names.home, entity, expr)
        .map_or_else(|| Bound::Computed(expr.clone()), Bound::Known)
}

/// Far more than a real bound names. One that needs more counts as computed.
const MOST_CONSTANTS: u32 = 64;

/// Works out integer arithmetic on literals and constants.
struct Folder<'m> {
    model: &'m Model,
    /// Ends the work on constants that are defined in a circle.
    constants_left: u32,
}

impl Folder<'_> {
    fn fold(&mut self, home: Home, entity: Option<EntityId>, expr: &ast::Expr) -> Option<i64> {
        match &expr.unparenthesized().kind {
            ExprKind::Literal(Literal::Integer(value)) => Some(*value),
            ExprKind::Unary(UnaryOp::Plus, operand) => self.fold(home, entity, operand),
            ExprKind::Unary(UnaryOp::Minus, operand) => {
                self.fold(home, entity, operand)?.checked_neg()
            }
            ExprKind::Binary(first, chain) => {
                chain.iter().try_fold(self.fold(home, entity, first)?, |left, operation| {
                    let right = self.fold(home, entity, &operation.operand)?;
                    match operation.op {
                        BinaryOp::Add => left.checked_add(right),
                        BinaryOp::Subtract => left.checked_sub(right),
                        BinaryOp::Multiply => left.checked_mul(right),
                        _ => None,
                    }
                })
            }
            ExprKind::Name(name) if !self.is_hidden(home, entity, *name) => {
                let ItemId::Constant(constant) = self.model.lookup_at(home, name.name)? else {
                    return None;
                };
                self.constants_left = self.constants_left.checked_sub(1)?;
                self.fold(self.model[constant].home, None, &self.model[constant].syntax.value)
            }
            _ => None,
        }
    }

    fn is_hidden(&self, home: Home, entity: Option<EntityId>, name: Ident) -> bool {
        let model = self.model;
        let lines = entity
            .iter()
            .flat_map(|&entity| &model[entity].lineage)
            .flat_map(|&owner| &model[owner].syntax.attributes);
        let attributes = lines.flat_map(|line| &line.names).map(ast::AttributeName::local_name);
        let variables = model.enclosing_algorithms(home).flat_map(|algorithm| {
            let syntax = &model[algorithm].syntax;
            let parameters = syntax.parameters.iter().flat_map(|group| &group.names);
            parameters.chain(syntax.locals.iter().flat_map(|line| &line.names))
        });
        attributes.chain(variables.copied()).any(|other| other.name == name.name)
    }
}
