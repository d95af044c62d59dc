//! Aggregate initialisers, QUERY, and the types of elements (clauses 12.6.7 and 12.9).

use std::fmt::Display;

use expressc_syntax::ast::{self, AggregateKind, Expr, ExprKind};
use expressc_syntax::{Diagnostic, Span};

use super::{Access, Body, Implicit};
use crate::codes;
use crate::model::*;

impl Body<'_> {
    pub(super) fn initialiser(
        &mut self,
        whole: &Expr,
        elements: &[ast::Element],
        hint: Option<&Type>,
    ) -> Type {
        let mut types = Vec::new();
        for element in elements {
            let ty = match (&element.value.kind, hint) {
                (ExprKind::Aggregate(_), Some(hint)) => {
                    self.expr(&element.value, self.elements(hint).as_ref())
                }
                _ => self.expr(&element.value, hint),
            };
            if types.last() != Some(&ty) {
                types.push(ty);
            }
            if let Some(count) = &element.repetition {
                self.expect(count, &Type::INTEGER, "a repetition");
            }
        }
        let wanted = match hint.map(|hint| self.model.alternatives(hint)) {
            Some([Type::Aggregate(wanted)]) => Some(wanted),
            _ => None,
        };
        if let Some(wanted) = wanted
            && self.has_comma_for_colon(whole, &types, wanted)
        {
            return Type::aggregate(AggregateKind::Any, types.swap_remove(0));
        }
        // Each element must fit, which one type for all of them cannot express.
        if let Some(wanted) = wanted
            && types.iter().any(|ty| self.model.overlaps(ty, &wanted.element))
            && let Some(misfit) =
                types.iter().find(|ty| !self.model.overlaps_in_kind(ty, &wanted.element))
        {
            return Type::aggregate(AggregateKind::Any, misfit.clone());
        }
        Type::aggregate(AggregateKind::Any, self.model.either(types))
    }

    pub(super) fn query(&mut self, query: &ast::Query) -> Type {
        let source = self.expr(&query.source, None);
        let element = self.element_type(&source, query.source.span, "the source of a QUERY");
        let ty = element.clone().unwrap_or(Type::UNKNOWN);
        let variable = Implicit { name: query.variable, ty, access: Access::ReadOnly };
        self.with_variable(variable, |body| {
            body.condition(&query.condition, "the condition of a QUERY")
        });
        match (&source, element) {
            (Type::Aggregate(aggregate), _) if aggregate.bounds.is_none() => source,
            (_, Some(element)) => Type::aggregate(self.aggregate_kind(&source), element),
            (_, None) => Type::UNKNOWN,
        }
    }

    /// The type of the elements of `ty`, if it can be an aggregate.
    pub(super) fn elements(&self, ty: &Type) -> Option<Type> {
        let leaves = self.model.alternatives(ty).iter();
        let mut elements = leaves
            .filter_map(|leaf| match leaf {
                Type::Aggregate(aggregate) => Some(aggregate.element.clone()),
                Type::Generic(_) => Some(Type::UNKNOWN),
                _ => None,
            })
            .peekable();
        elements.peek().is_some().then(|| self.model.either(elements))
    }

    /// Like [`Body::elements`], but reports a value that cannot be an aggregate.
    pub(super) fn element_type(&mut self, ty: &Type, at: Span, what: impl Display) -> Option<Type> {
        let element = self.elements(ty);
        if element.is_none() {
            let message = format!("{what} must be an aggregate, not `{}`", self.model.display(ty));
            self.report(Diagnostic::new(codes::TYPE_MISMATCH, at, message));
        }
        element
    }

    pub(super) fn aggregate_kind(&self, ty: &Type) -> AggregateKind {
        match self.model.alternatives(ty) {
            [Type::Aggregate(aggregate)] => aggregate.kind,
            _ => AggregateKind::Any,
        }
    }
}
