//! Comparisons, IN, LIKE and intervals (clause 12.2).

use expressc_syntax::Span;
use expressc_syntax::ast::{self, BinaryOp, Expr, Operation, SimpleType};

use super::Body;
use super::operators::Operand;
use crate::model::*;

impl Body<'_> {
    pub(super) fn comparison(&mut self, first: &Expr, operation: &Operation) -> Type {
        let Operation { op, span, operand: second, .. } = operation;
        let (left, right) = self.operands(first, second, None);
        self.warn_if_compared_with_itself(first, *op, second);
        self.note_type_strings(first, second);
        self.note_type_strings(second, first);
        match op {
            BinaryOp::In => {
                if let Some(ty) =
                    self.element_type(&right.ty, right.span, "the right operand of IN")
                {
                    self.compare(*op, *span, &left, &Operand { ty, span: right.span });
                }
            }
            BinaryOp::Like
                if self.may_be(&left.ty, SimpleType::String)
                    && self.may_be(&right.ty, SimpleType::String) => {}
            BinaryOp::Like => self.report(self.invalid(*op, *span, &left, &right)),
            _ => self.compare(*op, *span, &left, &right),
        }
        Type::LOGICAL
    }

    pub(super) fn interval(&mut self, interval: &ast::Interval) -> Type {
        let item = self.operand(&interval.item, None);
        for (limit, is_included) in
            [(&interval.low, interval.includes_low), (&interval.high, interval.includes_high)]
        {
            let errors = self.findings.diagnostics.len();
            let limit = self.operand(limit, Some(&item.ty));
            let op = if is_included { BinaryOp::LessOrEqual } else { BinaryOp::Less };
            self.compare(op, limit.span, &item, &limit);
            if self.findings.diagnostics.len() > errors {
                break;
            }
        }
        Type::LOGICAL
    }

    pub(super) fn compare(&mut self, op: BinaryOp, at: Span, left: &Operand, right: &Operand) {
        use BinaryOp::*;
        let model = self.model;
        let is_ordering = matches!(op, Less | Greater | LessOrEqual | GreaterOrEqual);
        let is_enumeration =
            |ty| model.alternatives(ty).iter().all(|leaf| matches!(leaf, Type::Defined(_)));
        if is_ordering && !(is_ordered(model, op, &left.ty) && is_ordered(model, op, &right.ty)) {
            let note = if is_enumeration(&left.ty) {
                "an extensible enumeration and its extensions have no order"
            } else {
                "values of this type have no order"
            };
            self.report(self.invalid(op, at, left, right).note(note));
        } else if !model.overlaps(&left.ty, &right.ty) {
            let are_entities =
                model.overlaps_in_kind(&left.ty, &right.ty) && !is_enumeration(&left.ty);
            self.report(if are_entities {
                self.unrelated(left, right, "they can never be equal")
            } else {
                self.invalid(op, at, left, right)
            });
        }
    }
}

/// Whether some values of `ty` can be compared with `op`, one of `<`, `>`, `<=` and `>=`.
fn is_ordered(model: &Model, op: BinaryOp, ty: &Type) -> bool {
    model.alternatives(ty).iter().any(|leaf| match leaf {
        Type::Entity(_) | Type::GenericEntity(_) => false,
        Type::Defined(enumeration) => {
            !model[*enumeration].is_extensible() && model[*enumeration].base().is_none()
        }
        Type::Aggregate(_) => matches!(op, BinaryOp::LessOrEqual | BinaryOp::GreaterOrEqual),
        _ => true,
    })
}
