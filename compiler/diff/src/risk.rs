//! Whether a change to one part of a declaration can make valid data invalid.

use expressc_sema::ItemId;
use expressc_syntax::ast::*;

use crate::{Account, Side, normal};

/// Which changes to a part can make valid data invalid.
#[derive(Clone, Copy)]
pub(crate) enum Risk<'a> {
    Harmless,
    /// Modifying it, as with a derived attribute that some rule may read.
    Definition,
    /// Adding or modifying it, as with a rule.
    Restriction,
    /// Deleting it, as with the member of a select.
    Permission,
    /// Any, as with a place in Part 21.
    Layout,
    /// A stored value, which is safe to widen.
    Value {
        ty: &'a Type,
        is_optional: bool,
        is_redeclared: bool,
    },
    /// A supertype expression, which is harmless where it concerns only new subtypes.
    Subtypes(&'a SupertypeExpr),
    /// A TOTAL_OVER, which is safe to lengthen.
    Cover(&'a [Ident]),
}

/// Both versions of one schema.
#[derive(Clone, Copy)]
pub(crate) struct Versions<'a> {
    pub(crate) old: Side<'a>,
    pub(crate) new: Side<'a>,
    /// There is none where declarations pair up by name alone.
    pub(crate) account: Option<&'a Account<'a>>,
}

impl Versions<'_> {
    /// Whether it does harm to go from `old` to `new`, either of which is absent if the part is.
    pub(crate) fn breaks(self, old: Option<Risk<'_>>, new: Option<Risk<'_>>) -> bool {
        use Risk::*;
        match (old, new) {
            (
                Some(Value { ty: old, is_optional: was_optional, .. }),
                Some(Value { ty: new, is_optional, .. }),
            ) => was_optional && !is_optional || !self.widens(old, new),
            (Some(Value { is_redeclared, .. }), None) => !is_redeclared,
            (Some(Subtypes(old)), Some(Subtypes(new))) => self.restricts_more(Some(old), new),
            (_, Some(Subtypes(new))) => self.restricts_more(None, new),
            (Some(Cover(old)), Some(Cover(new))) => old
                .iter()
                .any(|lost| new.iter().all(|kept| kept.name != self.old.normal.spelling(lost))),
            (Some(Layout | Value { .. }), _)
            | (_, Some(Layout | Value { .. } | Restriction | Cover(_)))
            | (Some(_), Some(Definition))
            | (Some(Permission), None) => true,
            _ => false,
        }
    }

    /// Whether it does harm to add `declaration`.
    pub(crate) fn adding_breaks(self, declaration: &Declaration) -> bool {
        match declaration {
            Declaration::Algorithm(algorithm) => matches!(algorithm.kind, AlgorithmKind::Rule(_)),
            Declaration::SubtypeConstraint(constraint) if !self.is_new(&constraint.entity) => {
                let restricts = |expression| self.restricts_more(None, expression);
                constraint.is_abstract
                    || !constraint.total_over.is_empty()
                    || constraint.expression.as_ref().is_some_and(restricts)
            }
            _ => false,
        }
    }

    /// A name from a schema that is not available is unknown to both versions, and so is not new.
    fn is_new(self, name: &Ident) -> bool {
        let was_declared = |item| self.account.is_some_and(|it| it.earlier_item(item).is_some());
        self.old.lookup(name.name).is_none()
            && self.new.lookup(name.name).is_some_and(|item| !was_declared(item))
    }

    fn restricts_more(self, old: Option<&SupertypeExpr>, new: &SupertypeExpr) -> bool {
        let known = old.map(|old| self.old.normal.restrictions(old, &|_| true)).unwrap_or_default();
        let on_old_subtypes = self.new.normal.restrictions(new, &|subtype| !self.is_new(subtype));
        on_old_subtypes.iter().any(|restriction| !known.contains(restriction))
    }

    /// Whether every value of `old` is written the same way as a value of `new`.
    fn widens(self, old: &Type, new: &Type) -> bool {
        use SimpleType::*;
        match (&old.kind, &new.kind) {
            _ if self.old.normal.ty(old) == self.new.normal.ty(new) => true,
            (TypeKind::Simple(old, _), TypeKind::Simple(new, None)) => {
                old == new || matches!((old, new), (Boolean, Logical) | (Integer | Real, Number))
            }
            (TypeKind::Simple(old, Some(before)), TypeKind::Simple(new, Some(after))) => {
                let widths = normal::integer(&before.value).zip(normal::integer(&after.value));
                old == new && !after.fixed && widths.is_some_and(|(before, after)| before <= after)
            }
            (TypeKind::Named(old), TypeKind::Named(new)) => {
                match (self.new.lookup(self.old.normal.spelling(old)), self.new.lookup(new.name)) {
                    (Some(ItemId::Entity(old)), Some(ItemId::Entity(new))) => {
                        self.new.compilation.model.is_subtype(old, new)
                    }
                    _ => false,
                }
            }
            (TypeKind::Aggregate(old), TypeKind::Aggregate(new)) => {
                holds_as_much(old, new) && self.widens(&old.element, &new.element)
            }
            _ => false,
        }
    }
}

/// Whether `new` admits every aggregate that `old` does, whatever the elements are.
fn holds_as_much(old: &AggregateType, new: &AggregateType) -> bool {
    let (Some(before), Some(after)) = (normal::known_bounds(old), normal::known_bounds(new)) else {
        return false;
    };
    let most = |bounds: normal::Bounds| bounds.upper.unwrap_or(i64::MAX);
    let bounds_fit = match old.kind {
        AggregateKind::Array => before == after,
        _ => after.lower <= before.lower && most(before) <= most(after),
    };
    let kind_fits =
        old.kind == new.kind || (old.kind, new.kind) == (AggregateKind::Set, AggregateKind::Bag);
    kind_fits && bounds_fit && (old.unique || !new.unique) && (new.optional || !old.optional)
}
