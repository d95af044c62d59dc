//! The attributes of stored and constructed instances.

use std::sync::Arc;

use super::coerce::Coercion;
use super::users::Wanted;
use super::{Aggregate, Built, Data, Evaluator, Outcome, Stop, Text, Val};
use crate::dictionary::{
    Access, AggregateKind, AggregateType, AttributeId, AttributeKind, Class, EntityId, Expr, Step,
    Type, TypeId,
};
use crate::store::{Cell, RecordId, Stored};

/// A stored aggregate of this many items is loaded once.
const LONG_LIST: usize = 16;

impl<'m> Evaluator<'m> {
    #[inline]
    pub(super) fn class<'a>(&self, value: &'a Val<'m>) -> Option<&'a Arc<Class>> {
        match &value.data {
            Data::Instance(id) => Some(&self.store.shape(*id).class),
            Data::Built(built) => Some(&built.class),
            _ => None,
        }
    }

    /// Stops if a value is an instance that may have other entities than its class shows. So it is asked
    /// before the answer that an instance lacks a type or an attribute.
    #[inline]
    pub(super) fn require_known(&self, value: &Val<'m>) -> Outcome<()> {
        match value.data {
            Data::Instance(id) if !self.store.shape(id).is_known => {
                match Stop::unknown_instance(self.store, id) {
                    Stop::Invalid(_) if !self.doubts_invalid_instances => Ok(()),
                    stop => Err(stop),
                }
            }
            _ => Ok(()),
        }
    }

    /// The value of an attribute or a group that `owner` lacks.
    pub(super) fn lacking(&self, owner: &Val<'m>) -> Outcome<Val<'m>> {
        self.require_known(owner).map(|()| Val::NONE)
    }

    /// How an instance gets the attribute that a step names, if it has that.
    pub(super) fn access_by(&self, owner: &Val<'m>, step: &Step) -> Option<Access> {
        match step {
            Step::Attribute(origin) => self.access_to(owner, *origin),
            _ => Some(self.class(owner)?.member_for(self.dictionary, step)?.access),
        }
    }

    /// How an instance gets an attribute, if it has that.
    #[inline]
    pub(super) fn access_to(&self, owner: &Val<'m>, origin: AttributeId) -> Option<Access> {
        let (class, dictionary) = (self.class(owner)?, self.dictionary);
        // The checker names one candidate, but a sibling may have its own attribute of that name.
        let member = class
            .member(origin)
            .or_else(|| class.member_named(dictionary, &dictionary[origin].name));
        Some(member?.access)
    }

    /// The value of an attribute, or `?` if the instance lacks it.
    #[inline]
    pub(crate) fn attribute(&mut self, owner: &Val<'m>, origin: AttributeId) -> Outcome<Val<'m>> {
        match self.access_to(owner, origin) {
            Some(access) => self.access(owner, access),
            None => self.lacking(owner),
        }
    }

    /// The value of an attribute that only the instance can settle.
    pub(super) fn late_attribute(&mut self, owner: &Val<'m>, step: &Step) -> Outcome<Val<'m>> {
        match self.access_by(owner, step) {
            Some(access) => self.access(owner, access),
            None => self.lacking(owner),
        }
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
                match self.store.heap.get(cell) {
                    Stored::Instance(target) => self.reference(target),
                    Stored::List(items) => self.stored_list(id, declaration, cell, items.len()),
                    _ => self.load(cell, &self.dictionary[declaration].ty),
                }
            }
            (Access::Computed(declaration), &Data::Instance(id)) => {
                if let Some(known) = self.memo.attributes.get(&(id, declaration)) {
                    return Ok(known);
                }
                let value = self.compute_attribute(owner, declaration)?;
                Ok(self.keep_attribute(id, declaration, value))
            }
            (Access::Computed(declaration), _) => self.compute_attribute(owner, declaration),
            (Access::Stored { .. }, _) => Ok(Val::NONE),
        }
    }

    /// What is read while a bound is computed lacks its own computed bounds, so it is not kept.
    fn keep_attribute(
        &mut self,
        id: RecordId,
        declaration: AttributeId,
        value: Val<'m>,
    ) -> Val<'m> {
        if self.in_size_bound { value } else { self.memo.attributes.keep((id, declaration), value) }
    }

    #[inline(never)]
    fn stored_list(
        &mut self,
        id: RecordId,
        declaration: AttributeId,
        cell: Cell,
        length: usize,
    ) -> Outcome<Val<'m>> {
        let is_long = length >= LONG_LIST;
        let known = if is_long {
            self.memo.attributes.get(&(id, declaration))
        } else {
            self.memo.recent_list(cell)
        };
        if let Some(known) = known {
            return Ok(known);
        }
        let ty = &self.dictionary[declaration].ty;
        let list = match ty.has_computed_bounds() {
            true => self.with_self(id.into(), |this| this.load(cell, ty))?,
            false => self.load(cell, ty)?,
        };
        if is_long {
            return Ok(self.keep_attribute(id, declaration, list));
        } else if !self.in_size_bound {
            self.memo.keep_recent_list(cell, list.clone());
        }
        Ok(list)
    }

    #[inline(never)]
    fn compute_attribute(&mut self, owner: &Val<'m>, declaration: AttributeId) -> Outcome<Val<'m>> {
        let attribute = &self.dictionary[declaration];
        self.with_self(owner.clone(), |this| match &attribute.kind {
            AttributeKind::Derived(stored) => {
                let compiled =
                    (!this.is_plain).then(|| this.dictionary.compiled_derivation(declaration));
                this.evaluate_as(compiled.flatten().unwrap_or(stored), &attribute.ty)
            }
            AttributeKind::Inverse(role) => {
                let mut users: Vec<_> = match owner.data {
                    Data::Instance(id) => {
                        this.inverse(id, *role, &attribute.ty)?.into_iter().map(Val::from).collect()
                    }
                    _ => {
                        let users = this.used_in(owner, Wanted::Role(*role))?;
                        users.aggregate().map(|users| users.items().to_vec()).unwrap_or_default()
                    }
                };
                this.allocate(users.len())?;
                if !matches!(attribute.ty, Type::Aggregate(_)) {
                    return Ok(users.pop().filter(|_| users.is_empty()).into());
                }
                let users = Aggregate::new(AggregateKind::Any, users);
                this.coerce(users.into(), &attribute.ty, Coercion::Data)
            }
            AttributeKind::Explicit(_) => Ok(Val::NONE),
        })
    }

    /// The instance that a stored value refers to, unless nothing is known of it.
    #[inline]
    fn reference(&self, id: RecordId) -> Outcome<Val<'m>> {
        Stop::at(self.store.gap(id)).map(|()| id.into())
    }

    /// A stored value, as one of the type that it is declared with.
    #[inline]
    pub(crate) fn load(&mut self, cell: Cell, ty: &'m Type) -> Outcome<Val<'m>> {
        match (ty, self.store.heap.get(cell)) {
            (_, Stored::Instance(id)) => self.reference(id),
            (Type::Aggregate(ty), Stored::List(cells)) if ty.kind != AggregateKind::Any => {
                self.load_aggregate(cells, ty)
            }
            _ => {
                let value = self.unpack(cell)?;
                self.coerce(value, ty, Coercion::Data)
            }
        }
    }

    #[inline(never)]
    fn load_aggregate(&mut self, cells: &[Cell], ty: &'m AggregateType) -> Outcome<Val<'m>> {
        self.descend()?;
        self.allocate(cells.len())?;
        let mut items = Vec::with_capacity(cells.len());
        for &cell in cells {
            items.push(self.load(cell, &ty.element)?);
        }
        let mut aggregate = Aggregate::new(ty.kind, items);
        (aggregate.low, aggregate.high) = match ty.kind {
            AggregateKind::Array => (self.bound(&ty.low)?.unwrap_or(1), ty.high.known()),
            _ => self.size_bounds(ty)?,
        };
        aggregate.levels = self.levels(ty);
        Ok(aggregate.into())
    }

    pub(crate) fn load_defined(&mut self, cell: Cell, ty: TypeId) -> Outcome<Val<'m>> {
        let value = self.unpack(cell)?;
        self.coerce_defined(value, ty, Coercion::Data)
    }

    fn unpack(&mut self, cell: Cell) -> Outcome<Val<'m>> {
        Ok(match self.store.heap.get(cell) {
            Stored::Unset | Stored::Derived => Val::NONE,
            Stored::Integer(integer) => integer.into(),
            Stored::Real(real) => real.into(),
            Stored::String(text) => text.into(),
            Stored::Binary(bits) => Data::Binary(Text::Borrowed(bits)).into(),
            Stored::Item(item) => Data::Item(Text::Borrowed(item)).into(),
            Stored::Instance(id) => self.reference(id)?,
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

    fn new_instance(&mut self, class: Arc<Class>) -> Built<'m> {
        self.effects.instances_made += 1;
        Built::new(class)
    }

    /// `entity(a, b)`, which gives values to the entity's own attributes alone.
    #[inline(never)]
    pub(super) fn construct(
        &mut self,
        entity: EntityId,
        arguments: &'m [Expr],
    ) -> Outcome<Val<'m>> {
        let dictionary = self.dictionary;
        let mut built = self.new_instance(Arc::clone(dictionary.simple_class(entity)));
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
        built.values[slot] = if value.aggregate().is_some() && ty.has_computed_bounds() {
            self.with_self(built.clone().into(), |this| {
                this.coerce(value, ty, Coercion::Assignment)
            })?
        } else {
            self.coerce(value, ty, Coercion::Assignment)?
        };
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
        let mut built = self.new_instance(class);
        self.copy_into(&mut built, left, |_| true)?;
        self.copy_into(&mut built, right, |_| true)?;
        Ok(built.into())
    }

    #[inline(never)]
    pub(super) fn partial(&mut self, value: &'m Expr, entity: EntityId) -> Outcome<Val<'m>> {
        let (value, dictionary) = (self.evaluate(value)?, self.dictionary);
        if !self.class(&value).is_some_and(|class| class.is(entity)) {
            return self.lacking(&value);
        }
        let mut built = self.new_instance(Arc::clone(dictionary.simple_class(entity)));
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
