//! Adds and removes the instances that refer to another, and those of a population.

use expressc_runtime::dictionary::{
    Access, AttributeId, AttributeKind, Class, EntityId, Expr, NamedType, Operator, Role,
};
use expressc_runtime::{InstanceId, Value};

use super::Editor;
use super::classes::Wish;
use super::goal::Goal;
use super::terms::Frame;
use crate::draft::Extra;
use crate::values::{holds, instance, items, map_references, references};

/// How rarely an instance that is there already becomes the new user.
const EXISTING_USER_ONE_IN: usize = 4;
/// Added to the cost of a user that would need a user itself.
const DEPENDENT_USER: f32 = 5.0;

impl<'d> Editor<'_, 'd> {
    /// `USEDIN(target, role)`
    pub(super) fn want_used_in(
        &mut self,
        target: &'d Expr,
        role: &str,
        frame: &Frame<'d>,
        goal: &Goal,
    ) -> bool {
        let (target, meaning) = (self.term(target, frame), self.dictionary.role(role));
        if meaning.is_none() && !role.is_empty() {
            return false;
        } else if target.value() == Value::Unset && !goal.is_negative() {
            self.want(&target, &Goal::Exists);
        }
        instance(&target.value()).is_some_and(|target| self.want_users(target, meaning, goal))
    }

    /// The users of `target` in one role, or in any. An inverse attribute may stand for a single user.
    pub(super) fn want_users(
        &mut self,
        target: InstanceId,
        role: Option<Role>,
        goal: &Goal,
    ) -> bool {
        match (goal, role) {
            (Goal::Grow | Goal::Exists, Some(role)) => self.add_user(target, role),
            (Goal::Grow, None) => self.add_any_user(target),
            (
                Goal::Contains(user) | Goal::Compare(Operator::Same | Operator::Equal, user),
                Some(role),
            ) => instance(user).is_some_and(|user| self.make_user(user, role, target)),
            (Goal::Without(user) | Goal::Compare(Operator::NotSame, user), _) => {
                let mut uses = self.draft.uses(target);
                uses.retain(|&(id, attribute)| {
                    Some(id) == instance(user)
                        && role.is_none_or(|role| role.attribute == attribute)
                });
                !uses.is_empty()
                    && uses
                        .into_iter()
                        .all(|(user, attribute)| self.detach(user, attribute, target))
            }
            (Goal::Element(_, user, inner), _) => match &**inner {
                Goal::Compare(Operator::Same | Operator::Equal, _) => {
                    self.want_users(target, role, inner)
                        && self.want_users(target, role, &Goal::Without(user.clone()))
                }
                _ => instance(user).is_some_and(|user| self.want_instance(user, inner)),
            },
            _ => false,
        }
    }

    pub(super) fn want_population(&mut self, entity: EntityId, goal: &Goal) -> bool {
        let ty = NamedType::Entity(entity);
        match goal {
            Goal::Grow => self.add_extra(&Wish::of(ty)).is_some(),
            Goal::Contains(value) => {
                instance(value).is_some_and(|id| self.want_instance(id, &Goal::IsA(ty)))
            }
            Goal::Without(value) => instance(value).is_some_and(|id| {
                self.either(
                    |editor| editor.want_instance(id, &Goal::IsNot(ty)),
                    |editor| editor.evict(id),
                )
            }),
            _ => false,
        }
    }

    /// An instance that stays although nothing refers to it.
    pub(super) fn add_extra(&mut self, wish: &Wish) -> Option<InstanceId> {
        let class = self.choose_class(wish, &|_| true)?;
        let id = self.create(&class)?;
        self.draft.extras.push(Extra { id, target: None });
        Some(id)
    }

    fn add_user(&mut self, target: InstanceId, role: Role) -> bool {
        let Some(target_class) = self.draft.class(target) else { return false };
        if self.random.one_in(EXISTING_USER_ONE_IN) {
            let mut others = self.draft.instances();
            others.retain(|&id| {
                self.draft.class(id).is_some_and(|class| class.is(role.entity))
                    && !references(&self.draft.get(id, role.attribute)).contains(&target)
            });
            if self.random.pick(&others).is_some_and(|&user| self.make_user(user, role, target)) {
                return true;
            }
        }
        let (wish, catalog) = (Wish::of(NamedType::Entity(role.entity)), self.catalog);
        let takes_target = |class: &Class| {
            class.member(role.attribute).is_some_and(|member| {
                let mut types = member
                    .declarations
                    .iter()
                    .filter_map(|&id| catalog.element_type(&catalog.dictionary[id].ty));
                matches!(member.access, Access::Stored { .. })
                    && types.all(|ty| target_class.belongs_to(ty))
            })
        };
        let class =
            self.choose_class(&wish, &takes_target).or_else(|| self.choose_class(&wish, &|_| true));
        let Some(user) = class.and_then(|class| self.draft.add(&class)) else { return false };
        self.draft.extras.push(Extra { id: user, target: Some(target) });
        let refers = self.make_user(user, role, target);
        self.fill(user);
        refers
    }

    pub(super) fn add_any_user(&mut self, target: InstanceId) -> bool {
        let (Some(class), catalog) = (self.draft.class(target), self.catalog) else { return false };
        let mut roles = Vec::new();
        for (_, attribute) in self.dictionary.attributes() {
            if matches!(attribute.kind, AttributeKind::Explicit(_))
                && catalog.element_type(&attribute.ty).is_some_and(|ty| class.belongs_to(ty))
            {
                let extra =
                    if self.dictionary[attribute.owner].dependent { DEPENDENT_USER } else { 0.0 };
                let cost = (catalog.least_cost(attribute.owner) + extra) * self.noise();
                roles.push((cost, Role { entity: attribute.owner, attribute: attribute.origin }));
            }
        }
        let cheapest = roles.into_iter().min_by(|left, right| left.0.total_cmp(&right.0));
        cheapest.is_some_and(|(_, role)| self.add_user(target, role))
    }

    fn make_user(&mut self, user: InstanceId, role: Role, target: InstanceId) -> bool {
        let has_role = self.draft.class(user).is_some_and(|class| class.is(role.entity));
        if !has_role && !self.want_instance(user, &Goal::IsA(NamedType::Entity(role.entity))) {
            return false;
        }
        let target = Value::Instance(target);
        let is_aggregate =
            self.dictionary.aggregate_type(&self.dictionary[role.attribute].ty).is_some();
        let goal = if is_aggregate { Goal::Contains(target) } else { Goal::equal(&target) };
        self.want(&self.attribute(user, role.attribute), &goal)
    }

    /// Makes an attribute refer to something else, or to nothing.
    fn detach(&mut self, user: InstanceId, attribute: AttributeId, target: InstanceId) -> bool {
        let is_only_for_target =
            self.draft.extras.contains(&Extra { id: user, target: Some(target) })
                && self.draft.store.users(user).is_empty();
        if is_only_for_target {
            return self.draft.release(user);
        }
        let (term, target) = (self.attribute(user, attribute), Value::Instance(target));
        if holds(items(&term.value()), &target) {
            return self.want(&term, &Goal::Without(target));
        }
        self.random.one_in(2) && self.want(&term, &Goal::Absent)
            || self.want(&term, &Goal::other_than(&term.value()))
    }

    /// Gives each user of a shared instance a copy of its own, since their rules may want different values in it.
    pub(super) fn split(&mut self, id: InstanceId) -> bool {
        let (Some(class), history) =
            (self.draft.class(id).filter(|_| !self.draft.is_root(id)), self.draft.history)
        else {
            return false;
        };
        for (user, attribute) in self.draft.uses(id).into_iter().skip(1) {
            let Some(copy) = self.draft.add(&class) else { break };
            for (own, value) in self.draft.stored_values(id) {
                self.draft.set(copy, own, &value);
            }
            let value = map_references(&self.draft.get(user, attribute), &|it| {
                Some(if it == id { copy } else { it })
            });
            self.draft.set(user, attribute, &value.unwrap_or(Value::Unset));
        }
        self.draft.history != history
    }

    /// Lets all that needs an instance do without it.
    pub(super) fn evict(&mut self, id: InstanceId) -> bool {
        if self.draft.is_root(id) {
            return false;
        }
        let mut is_done = self.draft.release(id);
        for (user, attribute) in self.draft.uses(id) {
            is_done |= self.detach(user, attribute, id);
        }
        is_done
    }
}
