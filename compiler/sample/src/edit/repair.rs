//! Turns a fault into a goal.

use expressc_runtime::dictionary::{
    Access, AttributeId, AttributeKind, CodeOwner, EntityId, Expr, NamedType, Type, TypeBody,
    TypeId,
};
use expressc_runtime::{FindingKind, InstanceId, Value};

use super::Editor;
use super::classes::Wish;
use super::goal::Goal;
use super::terms::{Frame, Term};
use crate::catalog::Rule;
use crate::draft::{Demand, Fault};
use crate::values::{instance, is_list, items, truth};

impl<'d> Editor<'_, 'd> {
    /// Does what the rule or the declaration behind a fault asks for.
    pub(crate) fn repair(&mut self, fault: &Fault) -> bool {
        match *fault {
            Fault::Unmet(Demand::Verdict(rule, verdict, instance)) => {
                let is_reached = matches!((rule, instance), (Rule::Where(CodeOwner::Type(ty), _), Some(id)) if self.want_value_of_type(id, ty));
                self.want_rule(rule, instance, verdict) || is_reached
            }
            Fault::Unmet(Demand::Filled(id, attribute)) => {
                let term = self.attribute(id, attribute);
                let is_set = term.value() == Value::Unset && self.want(&term, &Goal::Exists);
                is_list(&term.value()) && term.items().is_empty() && self.want(&term, &Goal::Grow)
                    || is_set
            }
            Fault::Finding {
                kind: FindingKind::Structure | FindingKind::Inverse,
                ref rule,
                instance,
            } => {
                instance.is_some_and(|id| match self.draft.attribute_named(id, rule) {
                    Some(attribute) => self.repair_attribute(id, attribute),
                    // The other fault of structure that a draft can have is an instance that cannot stand alone.
                    None => self.add_any_user(id),
                })
            }
            Fault::Finding { ref rule, instance, .. } => self
                .any_of(self.catalog.rules_named(rule), |editor, &rule| {
                    editor.want_rule(rule, instance, true)
                }),
        }
    }

    /// Changes something at or near an instance, for when a fault has not given way to repairs.
    pub(crate) fn disturb(&mut self, near: Option<InstanceId>) -> bool {
        let Some(mut id) = near.or_else(|| self.random.pick(&self.draft.instances()).copied())
        else {
            return false;
        };
        if self.random.one_in(2) && self.split(id) {
            return true;
        }
        while self.random.one_in(3) {
            let neighbours = [self.draft.targets(id), self.draft.store.users(id)].concat();
            id = *self.random.pick(&neighbours).unwrap_or(&id);
        }
        let ways: [fn(&mut Self, InstanceId) -> bool; 3] =
            [Self::evict, Self::vary, |editor, id| editor.want_instance(id, &Goal::OtherClass)];
        self.any_of(ways, |editor, way| way(editor, id))
    }

    fn want_rule(&mut self, rule: Rule, instance: Option<InstanceId>, verdict: bool) -> bool {
        let (owner, condition) = match rule {
            Rule::Where(owner, position) => {
                (owner, &self.dictionary.where_rules(owner)[position].condition)
            }
            Rule::Unique(entity, position) => {
                let attributes = &self.dictionary[entity].unique_rules[position].attributes;
                return instance.is_some_and(|id| {
                    if verdict {
                        self.set_apart(id, attributes)
                    } else {
                        self.add_duplicate(id, entity, attributes)
                    }
                });
            }
        };
        match (owner, instance) {
            (CodeOwner::Algorithm(rule), _) => self.want_global_rule(rule, condition, verdict),
            (CodeOwner::Entity(_), Some(id)) => {
                self.want_verdict(condition, &Frame::of_instance(id), verdict)
            }
            (CodeOwner::Type(ty), Some(id)) => {
                let mut values = self.values_of_type(id, ty);
                values.retain(|value| self.verdict_for(condition, value) != Some(verdict));
                self.any_of(values, |editor, value| {
                    editor.want_verdict(condition, &Frame::new(value), verdict)
                })
            }
            _ => false,
        }
    }

    fn verdict_for(&self, condition: &'d Expr, this: &Term<'d>) -> Option<bool> {
        truth(&self.evaluate(condition, &Frame::new(this.clone())))
    }

    /// Whether a WHERE rule is TRUE, and not merely UNKNOWN, for an instance or for one of its values.
    pub(crate) fn is_confirmed(&self, owner: CodeOwner, position: usize, id: InstanceId) -> bool {
        let subjects = match owner {
            CodeOwner::Type(ty) => self.values_of_type(id, ty),
            _ => vec![Term::fixed(Value::Instance(id))],
        };
        let condition = &self.dictionary.where_rules(owner)[position].condition;
        subjects.iter().any(|subject| self.verdict_for(condition, subject) == Some(true))
    }

    fn set_apart(&mut self, id: InstanceId, attributes: &[AttributeId]) -> bool {
        self.any_of(attributes, |editor, &attribute| {
            let term = editor.attribute(id, editor.dictionary[attribute].origin);
            editor.want(&term, &Goal::other_than(&term.value()))
        })
    }

    /// Adds an instance that has the same values in some attributes.
    fn add_duplicate(
        &mut self,
        id: InstanceId,
        entity: EntityId,
        attributes: &[AttributeId],
    ) -> bool {
        let Some(duplicate) = self.add_extra(&Wish::of(NamedType::Entity(entity))) else {
            return false;
        };
        for &attribute in attributes {
            let origin = self.dictionary[attribute].origin;
            let original = self.attribute(id, origin);
            if original.value() == Value::Unset {
                self.want(&original, &Goal::Exists);
            }
            self.want(&self.attribute(duplicate, origin), &Goal::equal(&original.value()));
        }
        true
    }

    /// The value is absent, or is outside its bounds.
    fn repair_attribute(&mut self, id: InstanceId, declaration: AttributeId) -> bool {
        let attribute = &self.dictionary[declaration];
        let term = self.attribute(id, attribute.origin);
        match (&attribute.kind, self.dictionary.aggregate_type(&attribute.ty)) {
            (AttributeKind::Explicit(_), _) => self.renew(id, attribute.origin),
            (_, Some(aggregate)) => {
                let (least, most) = self.sizes(&[aggregate], id);
                self.resize(&term, least..=most)
            }
            (&AttributeKind::Inverse(role), None) => {
                let mut uses = self.draft.uses(id);
                uses.retain(|&(user, through)| {
                    through == role.attribute
                        && self.draft.class(user).is_some_and(|class| class.is(role.entity))
                });
                let goal = self
                    .random
                    .pick(&uses)
                    .map_or(Goal::Grow, |&(user, _)| Goal::Without(Value::Instance(user)));
                self.want_users(id, Some(role), &goal)
            }
            _ => self.want_change(&term),
        }
    }

    /// The values in an instance to which the rules of a type apply.
    fn values_of_type(&self, id: InstanceId, wanted: TypeId) -> Vec<Term<'d>> {
        let (mut found, mut pending) = (Vec::new(), Vec::new());
        let Some(class) = self.draft.class(id) else { return found };
        for member in &class.members {
            let mut declarations = member.declarations.clone();
            if matches!(member.access, Access::Stored { .. })
                && !declarations.contains(&member.origin)
            {
                declarations.push(member.origin);
            }
            let types =
                declarations.into_iter().map(|declaration| &self.dictionary[declaration].ty);
            let types = types.filter(|ty| !matches!(ty.innermost(), Type::Entity(_)));
            pending.extend(types.map(|ty| (self.attribute(id, member.origin), ty)));
        }
        while let Some((term, ty)) = pending.pop() {
            let (value, mut ty) = (term.value(), ty);
            if let Type::Defined(declared) = *ty {
                let own = self.type_of(&value).unwrap_or(declared);
                if value != Value::Unset && self.has_type(&value, own, declared, wanted) {
                    found.push(term.clone());
                }
                if let TypeBody::Underlying(underlying) = self.dictionary.base(own) {
                    ty = underlying;
                }
            }
            if let Type::Aggregate(aggregate) = ty {
                pending.extend(
                    (0..items(&value).len())
                        .map(|position| (term.element(position), &aggregate.element)),
                );
            }
        }
        found
    }

    /// `own` is the type that is written with the value, or else the one that is `declared` for it.
    fn has_type(&self, value: &Value, own: TypeId, declared: TypeId, wanted: TypeId) -> bool {
        let dictionary = self.dictionary;
        let belongs = match instance(value).and_then(|id| self.draft.class(id)) {
            Some(class) => class.belongs_to(NamedType::Defined(wanted)),
            None => dictionary.belongs_to(own, NamedType::Defined(wanted)),
        };
        let is_inside = dictionary.is_select(wanted)
            && dictionary.belongs_to(wanted, NamedType::Defined(declared));
        belongs && is_inside
            || [own, declared].into_iter().any(|ty| dictionary.chain(ty).any(|step| step == wanted))
    }

    /// Gives an instance a value of a type, unless it has one.
    fn want_value_of_type(&mut self, id: InstanceId, wanted: TypeId) -> bool {
        self.values_of_type(id, wanted).is_empty()
            && self.any_of(self.draft.stored_values(id), |editor, (attribute, _)| {
                let types = editor.declared_types(id, attribute);
                let Some(mut ty) = types.into_iter().find(|ty| editor.catalog.can_hold(ty, wanted))
                else {
                    return false;
                };
                let mut term = editor.attribute(id, attribute);
                editor.want(&term, &Goal::Exists);
                while let Some(aggregate) = editor
                    .dictionary
                    .aggregate_type(ty)
                    .filter(|aggregate| editor.catalog.can_hold(&aggregate.element, wanted))
                    && (!term.items().is_empty() || editor.want(&term, &Goal::Grow))
                {
                    (term, ty) = (term.element(0), &aggregate.element);
                }
                !editor.values_of_type(id, wanted).is_empty()
                    || editor.want(&term, &Goal::IsA(NamedType::Defined(wanted)))
            })
    }
}
