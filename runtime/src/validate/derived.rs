//! Checks a derived value against its type: WHERE rules, bounds and widths.

use super::checker::{Checker, Work};
use super::coverage::Question;
use crate::dictionary::{Access, AttributeId, AttributeKind, CodeOwner, Type, TypeBody, TypeId};
use crate::eval::{Data, Val};
use crate::value::MAX_NESTING;

impl<'m> Checker<'m, '_> {
    pub(super) fn check_derived(&mut self, attribute: AttributeId) {
        let (declaration, owner) = (&self.store.dictionary[attribute], self.instance.into());
        self.attribute = attribute;
        match self.budgeted(Work::Attribute(attribute), |evaluator| {
            evaluator.attribute(&owner, declaration.origin)
        }) {
            Ok(value) => self.check_computed(&value, &declaration.ty),
            Err(stop) => self.unevaluated("the value", &stop),
        }
    }

    /// Notes which derived attributes of the current instance are `?`, if coverage is wanted.
    pub(super) fn cover_derived_attributes(&mut self) {
        let (store, id) = (self.store, self.instance);
        for member in store.class(id).members.iter().filter(|_| self.plan.covers) {
            if let Access::Computed(attribute) = member.access
                && matches!(store.dictionary[attribute].kind, AttributeKind::Derived(_))
                && let Ok(value) = self.budgeted(Work::Attribute(attribute), |it| {
                    it.attribute(&id.into(), member.origin)
                })
            {
                let why = |checker: &mut Self| {
                    checker.explainer().explain_attribute(id.into(), attribute)
                };
                self.cover(
                    Question::Attribute(store.dictionary.attribute_name(attribute)),
                    value.exists(),
                    why,
                );
            }
        }
    }

    fn check_computed(&mut self, value: &Val<'m>, ty: &'m Type) {
        match (ty, &value.data) {
            (_, Data::Indeterminate) => {}
            (Type::Defined(ty), _) => self.check_computed_as(value, *ty),
            (Type::String(Some(width)), Data::String(text)) => {
                self.check_width(width, text.chars().count(), "characters")
            }
            (Type::Binary(Some(width)), Data::Binary(bits)) => {
                self.check_width(width, bits.len(), "bits")
            }
            (Type::Aggregate(ty), Data::Aggregate(aggregate)) if self.path.len() <= MAX_NESTING => {
                self.check_size(ty, aggregate.items().len());
                for (at, item) in aggregate.items().iter().enumerate() {
                    self.path.push(at);
                    self.check_computed(item, &ty.element);
                    self.path.pop();
                }
            }
            _ => {}
        }
    }

    fn check_computed_as(&mut self, value: &Val<'m>, ty: TypeId) {
        let dictionary = &self.store.dictionary;
        for declaring in dictionary.chain(ty) {
            for rule in 0..dictionary[declaring].where_rules.len() {
                let detail = |this: &Self| format!(" by the derived {}", this.place());
                self.check_rule(CodeOwner::Type(declaring), rule, |_| Ok(value.clone()), detail);
            }
        }
        match (dictionary.base(ty), value.ty()) {
            (TypeBody::Underlying(underlying), _) => self.check_computed(value, underlying),
            (TypeBody::Select(_), Some(member)) => self.check_computed_as(value, member),
            _ => {}
        }
    }
}
