//! USEDIN, ROLESOF and inverse attributes: who refers to an instance.
//!
//! The store knows the references that are written in the file. Two more kinds count: an explicit
//! attribute that a subtype derives, and an attribute of a constructed instance in a variable.

use std::rc::Rc;
use std::sync::Arc;

use super::budget::ITEMS_SCANNED_PER_STEP;
use super::reflection::set_of;
use super::{Aggregate, Built, Data, Evaluator, Outcome, Stop, Val};
use crate::dictionary::{
    Access, AggregateKind, AttributeId, AttributeKind, Class, Dictionary, Expr, NamedType, Role,
    RoleName, Type,
};
use crate::hash::Set;
use crate::store::{RecordId, Use, UseIndex};

/// The users of an instance with more references than this are remembered.
const MANY_USES: usize = 24;

/// What the second argument of USEDIN asks for.
#[derive(Clone, Copy)]
pub(super) enum Wanted {
    /// It is empty.
    Any,
    Role(Role),
    /// It names no role.
    Nothing,
}

impl Wanted {
    pub(super) fn new(text: &str, role: Option<Role>) -> Self {
        role.map_or(if text.is_empty() { Self::Any } else { Self::Nothing }, Self::Role)
    }
}

impl<'m> Evaluator<'m> {
    #[inline]
    pub(super) fn meaning(&self, role: &RoleName) -> Wanted {
        Wanted::new(&role.text, *role.meaning.get_or_init(|| self.dictionary.role(&role.text)))
    }

    /// Each user counts once for each attribute through which it refers to the value.
    #[inline(never)]
    pub(super) fn used_in(&mut self, value: &Val<'m>, wanted: Wanted) -> Outcome<Val<'m>> {
        let (id, role) = match (&value.data, wanted) {
            (Data::Built(built), _) => {
                let uses = self.constructed_uses(built, wanted)?;
                return Ok(bag_of(uses.into_iter().map(|(user, _)| user).collect()));
            }
            (&Data::Instance(id), Wanted::Any) => (id, None),
            (&Data::Instance(id), Wanted::Role(role)) => (id, Some((role.entity, role.attribute))),
            _ => return Ok(bag_of(Vec::new())),
        };
        let has_many = self.has_many_uses(id);
        if has_many && let Some(known) = self.memo.users.get(&(id, role)) {
            return Ok(known);
        }
        let start = self.nodes.len();
        self.push_users(id, wanted)?;
        let users = bag_of(self.nodes.drain(start..).map(Val::from).collect());
        self.allocate(0)?;
        Ok(if has_many { self.memo.users.keep((id, role), users) } else { users })
    }

    fn has_many_uses(&self, id: RecordId) -> bool {
        self.store.uses(id).size_hint().1.is_none_or(|most| most > MANY_USES)
    }

    /// `SIZEOF(USEDIN(value, role))`
    pub(super) fn count_users(&mut self, value: &Val<'m>, wanted: Wanted) -> Outcome<usize> {
        let Some(id) = value.record().filter(|&id| !self.has_many_uses(id)) else {
            return Ok(self
                .used_in(value, wanted)?
                .aggregate()
                .map_or(0, |users| users.items().len()));
        };
        let start = self.nodes.len();
        self.push_users(id, wanted)?;
        Ok(self.nodes.drain(start..).len())
    }

    /// Pushes the result of USEDIN onto `nodes`.
    pub(super) fn push_users(&mut self, id: RecordId, wanted: Wanted) -> Outcome<()> {
        let role = match wanted {
            Wanted::Any => None,
            Wanted::Role(role) => Some(role),
            Wanted::Nothing => return Ok(()),
        };
        let mut nodes = std::mem::take(&mut self.nodes);
        let mut last = None;
        let outcome = self.for_each_use(id, role, |found| {
            if last.replace(found) != Some(found) {
                nodes.push(found.user);
            }
        });
        self.nodes = nodes;
        outcome
    }

    /// The instances in an inverse attribute of type `ty`. A BAG has one for each reference.
    pub(crate) fn inverse(
        &mut self,
        id: RecordId,
        role: Role,
        ty: &Type,
    ) -> Outcome<Vec<RecordId>> {
        let mut users = Vec::new();
        self.for_each_use(id, Some(role), |found| users.push(found.user))?;
        if !matches!(ty, Type::Aggregate(aggregate) if aggregate.kind == AggregateKind::Bag) {
            users.dedup();
        }
        Ok(users)
    }

    /// Visits the references to an instance in one role, or in any.
    #[inline]
    pub(crate) fn for_each_use(
        &mut self,
        id: RecordId,
        role: Option<Role>,
        mut visit: impl FnMut(Use),
    ) -> Outcome<()> {
        let (store, mut scanned) = (self.store, 0);
        let plays = |found: Use| {
            role.is_none_or(|role| {
                found.attribute == role.attribute && store.class(found.user).is(role.entity)
            })
        };
        store.uses(id).for_each(|found| {
            scanned += 1;
            if plays(found) {
                visit(found);
            }
        });
        let attribute = role.map(|role| role.attribute);
        if self.sees_derived_uses
            && attribute.is_none_or(|origin| self.dictionary.is_derived_by_subtype(origin))
        {
            // Published functions climb through all users until there are none, so an instance that
            // derives an attribute as SELF is its own user only when that role is asked for.
            let counts = |found: &Use| plays(*found) && (role.is_some() || found.user != id);
            let derived = self.derived_uses(attribute)?.get(&id).map_or(&[][..], Vec::as_slice);
            derived.iter().copied().filter(counts).for_each(visit);
        }
        Stop::at(store.gap_among_users(id))?;
        self.spend(1 + scanned / ITEMS_SCANNED_PER_STEP)
    }

    #[inline]
    fn derived_uses(&mut self, attribute: Option<AttributeId>) -> Outcome<&UseIndex> {
        if !self.memo.derived_uses.contains_key(&attribute) {
            let index = self.shared_derived_uses(attribute)?;
            self.memo.derived_uses.insert(attribute, index);
        }
        Ok(&self.memo.derived_uses[&attribute])
    }

    /// One thread computes them for all, with a budget of its own, so that none has to pay for them.
    #[inline(never)]
    fn shared_derived_uses(&self, attribute: Option<AttributeId>) -> Outcome<Arc<UseIndex>> {
        let mut shared = self.store.computed.derived_uses();
        if let Some(known) = shared.get(&attribute) {
            return Ok(Arc::clone(known));
        }
        let mut finder = self.sibling();
        finder.sees_derived_uses = false;
        let index = Arc::new(finder.find_derived_uses(attribute)?);
        shared.insert(attribute, Arc::clone(&index));
        Ok(index)
    }

    fn find_derived_uses(&mut self, only: Option<AttributeId>) -> Outcome<UseIndex> {
        let (store, dictionary, mut index) = (self.store, self.dictionary, UseIndex::default());
        for user in store
            .instances_where(|class| derived_references(dictionary, class, only).next().is_some())
        {
            for attribute in derived_references(dictionary, store.class(user), only) {
                self.renew(store.budget.steps);
                let mut pending = vec![self.attribute(&user.into(), attribute)?];
                while let Some(value) = pending.pop() {
                    self.spend(1)?;
                    match &value.data {
                        Data::Instance(target) => {
                            index.entry(*target).or_default().push(Use { user, attribute })
                        }
                        Data::Aggregate(aggregate) => pending.extend_from_slice(aggregate.items()),
                        _ => {}
                    }
                }
            }
        }
        Ok(index)
    }

    /// The references to a constructed instance, from the constructed ones that variables hold.
    fn constructed_uses(
        &mut self,
        target: &Rc<Built<'m>>,
        wanted: Wanted,
    ) -> Outcome<Vec<(Val<'m>, AttributeId)>> {
        self.effects.searches_of_variables += 1;
        let selves = self.callers.iter().chain([&self.frame]).map(|frame| &frame.this);
        let holders = constructed_in(
            self.variables.iter().chain(&self.arguments).chain(selves),
            Depth::Nested,
        );
        let mut uses = Vec::new();
        for user in &holders {
            for (member, value) in user.class.members.iter().zip(&user.values) {
                let plays = match wanted {
                    Wanted::Any => true,
                    Wanted::Role(role) => {
                        role.attribute == member.origin && user.class.is(role.entity)
                    }
                    Wanted::Nothing => false,
                };
                let is_itself = matches!(wanted, Wanted::Role(_))
                    && Rc::ptr_eq(user, target)
                    && is_derived_as_self(self.dictionary, member.access);
                let holds = || {
                    constructed_in([value], Depth::Outermost)
                        .iter()
                        .any(|held| Rc::ptr_eq(held, target))
                };
                if plays && (is_itself || holds()) {
                    uses.push((Data::Built(Rc::clone(user)).into(), member.origin));
                }
            }
        }
        self.spend(self.variables.len() / ITEMS_SCANNED_PER_STEP + holders.len())?;
        Ok(uses)
    }

    pub(super) fn roles_of(&mut self, value: &Val<'m>) -> Outcome<Val<'m>> {
        let mut attributes = Vec::new();
        match &value.data {
            Data::Instance(id) => {
                self.for_each_use(*id, None, |found| attributes.push(found.attribute))?
            }
            Data::Built(built) => {
                let uses = self.constructed_uses(built, Wanted::Any)?;
                attributes.extend(uses.into_iter().map(|(_, attribute)| attribute));
            }
            _ => {}
        }
        attributes.retain(|&attribute| attribute != Use::UNKNOWN);
        attributes.sort_unstable();
        attributes.dedup();
        let mut roles = Vec::new();
        for attribute in attributes.into_iter().map(|id| &self.dictionary[id]) {
            let name = attribute.name.to_ascii_uppercase();
            let entities = self.dictionary.qualified_names(NamedType::Entity(attribute.owner));
            roles.extend(entities.map(|entity| Val::from(format!("{entity}.{name}"))));
        }
        self.allocate(roles.len())?;
        Ok(set_of(roles))
    }
}

/// The explicit attributes that a class derives and that can refer to instances: all, or `only` one.
fn derived_references<'a>(
    dictionary: &'a Dictionary,
    class: &'a Class,
    only: Option<AttributeId>,
) -> impl Iterator<Item = AttributeId> + 'a {
    let derived =
        class.explicit().iter().filter(|member| matches!(member.access, Access::Computed(_)));
    derived.map(|member| member.origin).filter(move |&origin| {
        let can_refer = matches!(
            dictionary[origin].ty.innermost(),
            Type::Entity(_) | Type::Defined(_) | Type::GenericEntity | Type::Generic
        );
        can_refer && only.is_none_or(|wanted| wanted == origin)
    })
}

#[derive(PartialEq)]
enum Depth {
    Outermost,
    /// Includes what constructed instances hold.
    Nested,
}

/// The constructed instances in some values, each once.
fn constructed_in<'a, 'm: 'a>(
    values: impl IntoIterator<Item = &'a Val<'m>>,
    depth: Depth,
) -> Vec<Rc<Built<'m>>> {
    let (mut found, mut seen) = (Vec::new(), Set::default());
    let mut pending: Vec<_> =
        values.into_iter().filter(|value| value.may_hold_constructed()).collect();
    pending.reverse();
    while let Some(value) = pending.pop() {
        match &value.data {
            Data::Built(built) if seen.insert(Rc::as_ptr(built).addr()) => {
                found.push(Rc::clone(built));
                pending.extend(built.values.iter().rev().filter(|_| depth == Depth::Nested));
            }
            Data::Aggregate(aggregate)
                if value.may_hold_constructed() && seen.insert(Rc::as_ptr(aggregate).addr()) =>
            {
                pending.extend(aggregate.items().iter().rev());
            }
            _ => {}
        }
    }
    found
}

fn bag_of(users: Vec<Val<'_>>) -> Val<'_> {
    Aggregate::new(AggregateKind::Bag, users).into()
}

fn is_derived_as_self(dictionary: &Dictionary, access: Access) -> bool {
    let Access::Computed(declaration) = access else { return false };
    matches!(dictionary[declaration].kind, AttributeKind::Derived(Expr::SelfValue))
}
