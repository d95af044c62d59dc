//! Checks a derived value against its type: WHERE rules, bounds and widths.

use super::checker::Checker;
use crate::dictionary::{AttributeId, CodeOwner, Type, TypeBody, TypeId};
use crate::eval::{Data, Val};
use crate::value::MAX_NESTING;

impl<'m> Checker<'m, '_> {
    pub(super) fn check_derived(&mut self, attribute: AttributeId) {
        let (declaration, owner) = (&self.store.dictionary[attribute], self.instance.into());
        self.attribute = attribute;
        match self.budgeted(&declaration.name, |evaluator| {
            evaluator.attribute(&owner, declaration.origin)
        }) {
            Ok(value) => self.check_computed(&value, &declaration.ty),
            Err(stop) => self.unevaluated("the value", &stop),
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
