//! Records the constant strings that should name a type or a role.

use expressc_syntax::BuiltinFunction;
use expressc_syntax::ast::{Expr, ExprKind};

use super::Body;
use crate::model::*;

impl Body<'_> {
    /// Records `strings`, one or an initialiser of several, if `other` is TYPEOF or ROLESOF.
    pub(super) fn note_type_strings(&mut self, strings: &Expr, other: &Expr) {
        let kind = match other.unparenthesized().kind {
            ExprKind::Builtin(BuiltinFunction::TypeOf, _) => TypeStringKind::Type,
            ExprKind::Builtin(BuiltinFunction::RolesOf, _) => TypeStringKind::Role,
            _ => return,
        };
        let tested = self.type_of.as_ref().filter(|(at, _)| *at == other.unparenthesized().span);
        let operand = tested.map(|(_, ty)| ty.clone());
        match &strings.unparenthesized().kind {
            ExprKind::Aggregate(elements) => {
                for element in elements {
                    self.note_type_string(&element.value, kind, operand.clone());
                }
            }
            _ => self.note_type_string(strings, kind, operand),
        }
    }

    pub(super) fn note_type_string(
        &mut self,
        string: &Expr,
        kind: TypeStringKind,
        operand: Option<Type>,
    ) {
        let item = |name| match self.find(name)? {
            (Target::Item(item), _) => Some(item),
            _ => None,
        };
        if let Some(text) = self.model.fold_string(string, &item) {
            self.findings.type_strings.push(TypeString {
                span: string.unparenthesized().span,
                text,
                kind,
                schema: self.home.schema,
                operand,
            });
        }
    }
}
