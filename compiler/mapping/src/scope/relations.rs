//! How two named types stand to each other in a view. Each relation is transitive, because
//! published paths take short cuts.

use std::rc::Rc;

use expressc_sema::{AttributeId, NamedType, Type, TypeBody};
use rustc_hash::FxHashSet;

use super::Scope;
use crate::path::Arrow;
use crate::steps::{Place, Relation};

impl Scope<'_> {
    /// What `from arrow to` means, if it is true.
    pub(crate) fn relation(&self, from: Place, arrow: Arrow, to: Place) -> Option<Relation> {
        let (a, b) = (from.ty, to.ty);
        let body = if let NamedType::Type(id) = a { Some(&self.model[id].body) } else { None };
        let (relation, is_true) = match (arrow, from.attribute, to.attribute) {
            (Arrow::Refers, Some(attribute), _) => (Relation::Value, self.may_hold(attribute, b)),
            (Arrow::ReferredBy, _, Some(attribute)) => {
                (Relation::User, self.may_hold(attribute, a))
            }
            _ if a == b => return None,
            (Arrow::Subtype, ..) => (Relation::Supertype, self.is_a(a, b)),
            (Arrow::Supertype, ..) => (Relation::Subtype, self.is_a(b, a)),
            (Arrow::Refers, None, _) => {
                (Relation::Value, matches!(body, Some(TypeBody::Underlying(_))) && self.holds(a, b))
            }
            (Arrow::EQUALS, None, _) if body.is_some() && self.holds(a, b) => {
                (Relation::Member, true)
            }
            (Arrow::EQUALS, None, None) => {
                (Relation::Select, self.is_select(b) && self.holds(b, a))
            }
            (Arrow::ExtendedBy, None, None) => (Relation::Extension, self.extends(b, a)),
            (Arrow::Extends, None, None) => (Relation::Base, self.extends(a, b)),
            _ => return None,
        };
        is_true.then_some(relation)
    }

    /// What `next` means after `ty` with no arrow: it repeats it, takes an attribute that it inherits,
    /// or names a select that holds it.
    pub(crate) fn continuation(&self, ty: NamedType, next: Place) -> Option<Relation> {
        match next.ty {
            same if same == ty => Some(Relation::Same),
            NamedType::Entity(_) => {
                (next.attribute.is_some() && self.is_a(ty, next.ty)).then_some(Relation::Supertype)
            }
            NamedType::Type(_) => self.overlaps(next.ty, ty).then_some(Relation::Select),
        }
    }

    /// Whether `a` is `b` or a subtype of it.
    pub(crate) fn is_a(&self, a: NamedType, b: NamedType) -> bool {
        match (a, b) {
            (NamedType::Entity(a), NamedType::Entity(b)) => self.model.is_subtype(a, b),
            _ => a == b,
        }
    }

    pub(crate) fn is_select(&self, ty: NamedType) -> bool {
        matches!(ty, NamedType::Type(id) if self.model.is_select(id))
    }

    pub(crate) fn is_aggregate(&self, ty: NamedType) -> bool {
        matches!(self.model.alternatives(&ty.into()), [Type::Aggregate(_)])
    }

    /// Whether one instance may be both a value of `ty` and an `entity`, if only as a complex instance.
    pub(crate) fn may_meet(&self, ty: NamedType, entity: NamedType) -> bool {
        self.contents(ty).iter().any(|&member| match (member, entity) {
            (NamedType::Entity(a), NamedType::Entity(b)) => self.model.are_related(a, b),
            _ => member == entity,
        })
    }

    pub(crate) fn extends(&self, extension: NamedType, base: NamedType) -> bool {
        let (NamedType::Type(extension), NamedType::Type(base)) = (extension, base) else {
            return false;
        };
        self.model.bases(extension).skip(1).any(|other| other == self.model.fundamental(base))
    }

    /// `ty` and all that it leads to through selects, underlying types and aggregates.
    pub(crate) fn contents(&self, ty: NamedType) -> Rc<[NamedType]> {
        if let Some(known) = self.contents.borrow().get(&ty) {
            return known.clone();
        }
        let (mut found, mut seen, mut next) = (vec![ty], FxHashSet::from_iter([ty]), 0);
        while let Some(&outer) = found.get(next) {
            next += 1;
            let NamedType::Type(id) = outer else { continue };
            let inner: Vec<NamedType> = match &self.model[id].body {
                TypeBody::Underlying(underlying) => {
                    underlying.innermost().as_named().into_iter().collect()
                }
                _ => self.view.select_domain(id).iter().map(|member| member.item).collect(),
            };
            found.extend(inner.into_iter().filter(|&member| seen.insert(member)));
        }
        self.contents.borrow_mut().entry(ty).or_insert(found.into()).clone()
    }

    /// Whether `ty` can hold every `value`.
    pub(crate) fn holds(&self, ty: NamedType, value: NamedType) -> bool {
        self.contents(ty).iter().any(|&member| self.is_a(value, member))
    }

    /// Whether `ty` can hold every `value`, or only some subtype of it.
    pub(crate) fn overlaps(&self, ty: NamedType, value: NamedType) -> bool {
        self.contents(ty).iter().any(|&member| self.is_a(value, member) || self.is_a(member, value))
    }

    /// Whether the attribute can hold some `value`, or `value` extends a select that it can hold.
    pub(crate) fn may_hold(&self, attribute: AttributeId, value: NamedType) -> bool {
        let ty = self.model[attribute].ty.innermost();
        let Some(ty) = ty.as_named() else {
            return matches!(ty, Type::Generic(_) | Type::GenericEntity(_));
        };
        self.holds(ty, value)
            || self.is_a(ty, value)
            || self.is_select(value)
                && self.contents(ty).iter().any(|&base| self.extends(value, base))
    }

    /// Whether an error in a schema may be why `ty` lacks a supertype, an attribute or a member.
    pub(crate) fn is_damaged(&self, ty: NamedType) -> bool {
        let model = self.model;
        match ty {
            NamedType::Entity(entity) => !model.has_known_slots(entity),
            NamedType::Type(_) => self.contents(ty).iter().any(|&inner| match inner {
                NamedType::Type(id) => model.damage_to(id).is_some() || self.has_lost_members(id),
                NamedType::Entity(_) => false,
            }),
        }
    }

    fn has_lost_members(&self, ty: expressc_sema::TypeId) -> bool {
        let model = self.model;
        self.view
            .types()
            .any(|other| model.has_lost_items(other) && model.bases(other).any(|base| base == ty))
    }
}
