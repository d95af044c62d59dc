//! Checks a derived value against its type: WHERE rules, bounds and widths.

use super::instance::Checker;
use crate::Dictionary;
use crate::dictionary::{
    AggregateKind, AggregateType, AttributeId, AttributeKind, Bound, CodeOwner, NamedType, Type,
    TypeBody, TypeId,
};
use crate::eval::{Data, Val};
use crate::part21::MAX_NESTING;

/// Whether an attribute is derived, and has a type that its value could break.
pub(super) fn is_constrained(dictionary: &Dictionary, attribute: AttributeId) -> bool {
    let AttributeKind::Derived(value) = &dictionary[attribute].kind else { return false };
    let ty = match &dictionary[attribute].ty {
        Type::Aggregate(list)
            if !list.kind.is_unordered()
                && dictionary.has_length(value, &|length| allows(list, length)) =>
        {
            &list.element
        }
        ty => ty,
    };
    let (mut seen, mut pending) = (Vec::new(), vec![ty]);
    let mut named: Vec<TypeId> = Vec::new();
    loop {
        match pending.pop() {
            Some(Type::String(Some(_)) | Type::Binary(Some(_))) => return true,
            Some(Type::Aggregate(aggregate)) if has_bounds(aggregate) => return true,
            Some(Type::Aggregate(aggregate)) => pending.push(&aggregate.element),
            Some(Type::Defined(ty)) => named.push(*ty),
            Some(_) => {}
            None => match named.pop() {
                Some(ty) if seen.contains(&ty) => {}
                Some(ty) if !dictionary[ty].where_rules.is_empty() => return true,
                Some(ty) => {
                    seen.push(ty);
                    match &dictionary[ty].body {
                        TypeBody::Underlying(underlying) => pending.push(underlying),
                        _ => named.extend(dictionary.members(ty).filter_map(NamedType::defined)),
                    }
                }
                None => return false,
            },
        }
    }
}

fn has_bounds(ty: &AggregateType) -> bool {
    !matches!((&ty.low, &ty.high), (Bound::Unlimited | Bound::Known(0), Bound::Unlimited))
}

/// Whether a list or an array may have so many elements, whatever instance it belongs to.
fn allows(ty: &AggregateType, length: usize) -> bool {
    let length = length as i64;
    match (ty.kind, &ty.low, &ty.high) {
        (AggregateKind::Array, &Bound::Known(low), &Bound::Known(high)) => {
            high.checked_sub(low) == Some(length - 1)
        }
        (AggregateKind::List, &Bound::Known(low), &Bound::Known(high)) => {
            (low..=high).contains(&length)
        }
        (AggregateKind::List, &Bound::Known(low), Bound::Unlimited) => low <= length,
        _ => false,
    }
}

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
