//! The literals that can stand at a place.

use std::collections::BTreeSet;

use expressc_sema::{Bound, Member, Type};
use expressc_syntax::Name;
use expressc_syntax::ast::SimpleType;

use super::Scope;
use crate::steps::{Operand, Place};

/// What a value is, as far as that decides what it can be converted to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ValueKind {
    Instance,
    /// A string or an enumeration item.
    Text,
    Number,
    Truth,
    Binary,
}

impl ValueKind {
    /// A truth value may come from a table of texts, or say whether a path to an instance succeeds.
    pub(crate) fn can_become(self, other: Self) -> bool {
        self == other
            || matches!(
                (self, other),
                (Self::Instance | Self::Text, Self::Truth) | (Self::Truth, Self::Text)
            )
    }
}

impl Scope<'_> {
    /// Each once, in order.
    pub(crate) fn kinds_of(&self, ty: &Type) -> Vec<ValueKind> {
        let kinds = self.value_types(ty).into_iter().map(|ty| match ty {
            Type::Simple(simple, _) => match widest(simple) {
                SimpleType::Number => ValueKind::Number,
                SimpleType::Logical => ValueKind::Truth,
                SimpleType::Binary => ValueKind::Binary,
                _ => ValueKind::Text,
            },
            Type::Defined(_) => ValueKind::Text,
            _ => ValueKind::Instance,
        });
        BTreeSet::from_iter(kinds).into_iter().collect()
    }

    /// The simple types, enumerations and entities that a value of `ty`, or an element of it, can have.
    pub(crate) fn value_types(&self, ty: &Type) -> Vec<Type> {
        let Some(named) = ty.innermost().as_named() else { return vec![ty.innermost().clone()] };
        let mut found = Vec::new();
        for &member in self.contents(named).iter() {
            match Type::from(member) {
                Type::Defined(id) => match &self.model[id].body {
                    expressc_sema::TypeBody::Underlying(ty)
                        if ty.innermost().as_named().is_none() =>
                    {
                        found.push(ty.innermost().clone());
                    }
                    expressc_sema::TypeBody::Enumeration(_) => found.push(Type::Defined(id)),
                    _ => {}
                },
                entity => found.push(entity),
            }
        }
        found
    }

    /// Whether something other than an instance can stand at `place`.
    pub(crate) fn takes_literals(&self, place: Place) -> bool {
        let types = self.value_types(&self.type_at(place));
        !types.iter().all(|ty| matches!(ty, Type::Entity(_) | Type::GenericEntity(_)))
    }

    /// The enumeration items that can stand at `place`.
    pub(crate) fn enumeration_items(&self, place: Place) -> Vec<Member<Name>> {
        let mut items = Vec::new();
        for ty in self.value_types(&self.type_at(place)) {
            if let Type::Defined(id) = ty {
                items.extend(self.view.enumeration_domain(id));
            }
        }
        items
    }

    /// The enumeration item or truth value that `word` names, if it can stand at `place`.
    pub(crate) fn item(&self, place: Place, word: &str) -> Option<Operand> {
        let mut items = self.enumeration_items(place).into_iter();
        if let Some(member) = items.find(|member| member.item.as_str().eq_ignore_ascii_case(word)) {
            return Some(Operand::Item(member.listed_by, member.item));
        }
        let truth = Operand::Logical(match &*word.to_ascii_uppercase() {
            "TRUE" | "T" => Some(true),
            "FALSE" | "F" => Some(false),
            "UNKNOWN" | "U" => None,
            _ => return None,
        });
        self.admits(place, &truth).then_some(truth)
    }

    /// Whether the value at `place` can be equal to `operand`.
    pub(crate) fn admits(&self, place: Place, operand: &Operand) -> bool {
        self.value_types(&self.type_at(place)).iter().any(|ty| match (ty, operand) {
            (Type::Generic(_), _) | (Type::Defined(_), Operand::Item(..)) => true,
            (_, Operand::Attribute(other)) => self
                .value_types(&self.type_at(*other))
                .iter()
                .any(|other| self.are_comparable(ty, other)),
            (Type::Simple(SimpleType::String, width), Operand::String(text)) => {
                let length = text.chars().count() as i64;
                width.as_ref().is_none_or(|width| match width.value {
                    Bound::Known(most) => length == most || length < most && !width.fixed,
                    _ => true,
                })
            }
            (Type::Simple(SimpleType::Integer, _), Operand::Number(number)) => {
                number.fract() == 0.0
            }
            (Type::Simple(SimpleType::Real | SimpleType::Number, _), Operand::Number(_)) => true,
            (Type::Simple(SimpleType::Boolean, _), Operand::Logical(truth)) => truth.is_some(),
            (Type::Simple(SimpleType::Logical, _), Operand::Logical(_)) => true,
            _ => false,
        })
    }

    /// Whether a value of one type can be equal to a value of the other.
    pub(crate) fn are_comparable(&self, a: &Type, b: &Type) -> bool {
        let model = self.model;
        match (a, b) {
            (Type::Generic(_) | Type::GenericEntity(_), _)
            | (_, Type::Generic(_) | Type::GenericEntity(_)) => true,
            (Type::Simple(a, _), Type::Simple(b, _)) => widest(*a) == widest(*b),
            (Type::Entity(a), Type::Entity(b)) => model.are_related(*a, *b),
            (Type::Defined(a), Type::Defined(b)) => {
                model.bases(*a).last() == model.bases(*b).last()
            }
            _ => false,
        }
    }
}

fn widest(ty: SimpleType) -> SimpleType {
    match ty {
        SimpleType::Integer | SimpleType::Real => SimpleType::Number,
        SimpleType::Boolean => SimpleType::Logical,
        other => other,
    }
}
