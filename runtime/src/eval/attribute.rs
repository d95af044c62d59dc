//! The attributes of stored and constructed instances.

use std::sync::Arc;

use super::coerce::Source;
use super::{Aggregate, Built, Data, Evaluator, MEMO_ENTRIES, Outcome, Stop, Text, Val};
use crate::InstanceId;
use crate::dictionary::{
    Access, AggregateKind, AttributeId, AttributeKind, Class, EntityId, Expr, Role, Type, TypeId,
};
use crate::store::{Cell, Stored};

/// A stored aggregate of this many items is loaded once.
const LONG_LIST: usize = 16;

impl<'m> Evaluator<'m> {
    pub(super) fn class<'a>(&self, value: &'a Val<'m>) -> Option<&'a Arc<Class>> {
        match &value.data {
            Data::Instance(id) => Some(&self.store.shape(*id).class),
            Data::Built(built) => Some(&built.class),
            _ => None,
        }
    }

    /// The value of an attribute, or `?` if the instance lacks it.
    pub(crate) fn attribute(&mut self, owner: &Val<'m>, origin: AttributeId) -> Outcome<Val<'m>> {
        match self.class(owner).map(|class| class.member(origin)) {
            Some(Some(member)) => self.access(owner, member.access),
            // The checker names one candidate, but a sibling may have its own attribute of that name.
            Some(None) => self.attribute_named(owner, &self.dictionary[origin].name),
            None => Ok(Val::NONE),
        }
    }

    pub(super) fn attribute_named(&mut self, owner: &Val<'m>, name: &str) -> Outcome<Val<'m>> {
        let member = self.class(owner).and_then(|class| {
            class.member(self.dictionary.attribute_named(&class.entities, name)?)
        });
        member.map_or(Ok(Val::NONE), |member| self.access(owner, member.access))
    }

    /// The explicit value in a slot of the owner's class. A slot that is derived has none.
    pub(super) fn slot(&mut self, owner: &Val<'m>, slot: usize) -> Outcome<Val<'m>> {
        match self.class(owner).map(|class| class.members[slot].access) {
            Some(access @ Access::Stored { .. }) => self.access(owner, access),
            _ => Ok(Val::NONE),
        }
    }

    fn access(&mut self, owner: &Val<'m>, access: Access) -> Outcome<Val<'m>> {
        match (access, &owner.data) {
            (Access::Stored { slot, .. }, Data::Built(built)) => Ok(built.values[slot].clone()),
            (Access::Stored { slot, declaration }, &Data::Instance(id)) => {
                Stop::at(self.store.gap(id))?;
                let cell = self.store.slot(id, slot).unwrap_or(Cell::UNSET);
                let ty = &self.dictionary[declaration].ty;
                let load =
                    |this: &mut Self| this.with_self(owner.clone(), |this| this.load(cell, ty));
                match self.store.heap.get(cell) {
                    Stored::List(items) if items.len() >= LONG_LIST => {
                        self.remembered(id, declaration, load)
                    }
                    // The bounds may depend on the owner.
                    Stored::List(_) => load(self),
                    _ => self.load(cell, ty),
                }
            }
            (Access::Computed(declaration), &Data::Instance(id)) => {
                self.remembered(id, declaration, |this| this.compute_attribute(owner, declaration))
            }
            (Access::Computed(declaration), _) => self.compute_attribute(owner, declaration),
            (Access::Stored { .. }, _) => Ok(Val::NONE),
        }
    }

    fn remembered(
        &mut self,
        id: InstanceId,
        attribute: AttributeId,
        work: impl FnOnce(&mut Self) -> Outcome<Val<'m>>,
    ) -> Outcome<Val<'m>> {
        if let Some(known) = self.memo.attributes.get(&(id, attribute)) {
            return Ok(known.clone());
        }
        let value = work(self)?;
        if self.memo.attributes.len() >= MEMO_ENTRIES {
            self.memo.attributes.clear();
        }
        self.memo.attributes.insert((id, attribute), value.clone());
        Ok(value)
    }

    fn compute_attribute(&mut self, owner: &Val<'m>, declaration: AttributeId) -> Outcome<Val<'m>> {
        let attribute = &self.dictionary[declaration];
        self.with_self(owner.clone(), |this| match &attribute.kind {
            AttributeKind::Derived(value) => this.evaluate_as(value, &attribute.ty),
            AttributeKind::Inverse(role) => {
                let mut users = match owner.data {
                    Data::Instance(id) => {
                        Stop::at(this.store.gap_among_users(id))?;
                        this.inverse(id, *role, &attribute.ty)
                    }
                    _ => Vec::new(),
                };
                this.allocate(users.len())?;
                if !matches!(attribute.ty, Type::Aggregate(_)) {
                    return Ok(users.pop().filter(|_| users.is_empty()).into());
                }
                let users =
                    Aggregate::new(AggregateKind::Any, users.into_iter().map(Val::from).collect());
                this.coerce(users.into(), &attribute.ty, Source::Data)
            }
            AttributeKind::Explicit(_) => Ok(Val::NONE),
        })
    }

    /// The instances in an inverse attribute of type `ty`. A BAG has one for each reference.
    pub(crate) fn inverse(&self, id: InstanceId, role: Role, ty: &Type) -> Vec<InstanceId> {
        let uses = self.store.uses(id).filter(|it| it.attribute == role.attribute);
        let mut users: Vec<_> =
            uses.map(|it| it.user).filter(|&user| self.store.class(user).is(role.entity)).collect();
        if !matches!(ty, Type::Aggregate(aggregate) if aggregate.kind == AggregateKind::Bag) {
            users.dedup();
        }
        users
    }

    /// A stored value, as one of the type that it is declared with.
    pub(crate) fn load(&mut self, cell: Cell, ty: &'m Type) -> Outcome<Val<'m>> {
        let value = self.unpack(cell)?;
        self.coerce(value, ty, Source::Data)
    }

    pub(crate) fn load_defined(&mut self, cell: Cell, ty: TypeId) -> Outcome<Val<'m>> {
        let value = self.unpack(cell)?;
        self.coerce_defined(value, ty, Source::Data)
    }

    fn unpack(&mut self, cell: Cell) -> Outcome<Val<'m>> {
        Ok(match self.store.heap.get(cell) {
            Stored::Unset | Stored::Derived => Val::NONE,
            Stored::Integer(integer) => integer.into(),
            Stored::Real(real) => real.into(),
            Stored::String(text) => text.into(),
            Stored::Binary(bits) => Data::Binary(Text::Borrowed(bits)).into(),
            Stored::Item(item) => Data::Item(Text::Borrowed(item)).into(),
            Stored::Instance(id) => {
                Stop::at(self.store.gap(id))?;
                id.into()
            }
            Stored::List(cells) => {
                self.descend()?;
                self.allocate(cells.len())?;
                let mut items = Vec::with_capacity(cells.len());
                for &cell in cells {
                    items.push(self.unpack(cell)?);
                }
                Aggregate::new(AggregateKind::Any, items).into()
            }
            Stored::Typed(symbol, inner) => {
                self.descend()?;
                let inner = self.unpack(inner)?;
                match symbol.ty {
                    Some(ty) => self.selected(inner, ty)?,
                    None => inner,
                }
            }
        })
    }

    /// `entity(a, b)`, which gives values to the entity's own attributes alone.
    #[inline(never)]
    pub(super) fn construct(
        &mut self,
        entity: EntityId,
        arguments: &'m [Expr],
    ) -> Outcome<Val<'m>> {
        let dictionary = self.dictionary;
        let mut built = Built::new(Arc::clone(dictionary.simple_class(entity)));
        self.allocate(built.values.len())?;
        // The entity is the last of its lineage, so its slots are the last.
        let first = built.values.len().saturating_sub(arguments.len());
        for (slot, argument) in (first..built.values.len()).zip(arguments) {
            built.values[slot] = self.evaluate(argument)?;
            self.coerce_slot(&mut built, slot)?;
        }
        Ok(built.into())
    }

    /// Gives the value in a slot its declared type, whose bounds may depend on other slots.
    pub(super) fn coerce_slot(&mut self, built: &mut Built<'m>, slot: usize) -> Outcome<()> {
        let ty = &self.dictionary[built.class.members[slot].origin].ty;
        let value = std::mem::take(&mut built.values[slot]);
        let owner = if value.aggregate().is_some() && ty.has_computed_bounds() {
            built.clone().into()
        } else {
            Val::NONE
        };
        built.values[slot] =
            self.with_self(owner, |this| this.coerce(value, ty, Source::Assignment))?;
        Ok(())
    }

    /// `left || right`
    pub(super) fn combine(&mut self, left: &Val<'m>, right: &Val<'m>) -> Outcome<Val<'m>> {
        let (Some(a), Some(b)) = (self.class(left), self.class(right)) else {
            return Ok(Val::NONE);
        };
        let covers = |a: &Class, b: &Class| b.leaves.iter().all(|&leaf| a.is(leaf));
        let class = match (covers(a, b), covers(b, a)) {
            (true, _) => Arc::clone(a),
            (_, true) => Arc::clone(b),
            _ => self.dictionary.class(&[&a.leaves[..], &b.leaves].concat()),
        };
        let mut built = Built::new(class);
        self.copy_into(&mut built, left, |_| true)?;
        self.copy_into(&mut built, right, |_| true)?;
        Ok(built.into())
    }

    #[inline(never)]
    pub(super) fn partial(&mut self, value: &'m Expr, entity: EntityId) -> Outcome<Val<'m>> {
        let (value, dictionary) = (self.evaluate(value)?, self.dictionary);
        if !self.class(&value).is_some_and(|class| class.is(entity)) {
            return Ok(Val::NONE);
        }
        let mut built = Built::new(Arc::clone(dictionary.simple_class(entity)));
        self.copy_into(&mut built, &value, |origin| dictionary[origin].owner == entity)?;
        Ok(built.into())
    }

    /// Copies the explicit values of `source` that `wanted` accepts.
    pub(super) fn copy_into(
        &mut self,
        built: &mut Built<'m>,
        source: &Val<'m>,
        wanted: impl Fn(AttributeId) -> bool,
    ) -> Outcome<()> {
        self.allocate(built.values.len())?;
        let members = self.class(source).map_or(&[][..], |class| class.explicit());
        for (from, member) in members.iter().enumerate().filter(|(_, member)| wanted(member.origin))
        {
            let value = self.slot(source, from)?;
            if let Some(to) = built.class.slot(member.origin).filter(|_| value.exists()) {
                built.values[to] = value;
            }
        }
        Ok(())
    }
}
