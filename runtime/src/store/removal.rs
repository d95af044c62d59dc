//! Removes instances, and the references to them.

use super::reach::Reach;
use super::{Cell, InstanceId, Record, RecordId, Store, Stored};
use crate::Error;
use crate::dictionary::{AggregateKind, AttributeId, Type};
use crate::hash::Set;

impl Store {
    /// Removes an instance that no other refers to. Its number is not used again.
    pub fn remove(&mut self, id: InstanceId) -> Result<(), Error> {
        self.remove_all([id])
    }

    /// Removes instances that may refer to each other, even in a cycle. If anything else refers to one
    /// of them, none is removed.
    pub fn remove_all(
        &mut self,
        ids: impl IntoIterator<Item: Into<InstanceId>>,
    ) -> Result<(), Error> {
        let doomed = self.all_stored(ids)?;
        self.remove_records(&doomed)
    }

    /// Removes the roots and all that only they needed, and tells how many instances that makes.
    ///
    /// If something that stays refers to a root, none is removed. Any other instance that it refers to
    /// stays. [`Store::with_attached`] finds such users, and [`Store::detach`] frees the roots of them.
    pub fn remove_with_dependents(
        &mut self,
        roots: impl IntoIterator<Item: Into<InstanceId>>,
    ) -> Result<usize, Error> {
        let roots = self.all_stored(roots)?;
        let needed = Reach::of(self, roots.iter().copied());
        let has_other_user =
            |&id: &RecordId| self.check_unused(id, |user| needed.contains(user)).is_err();
        let staying = Reach::of(self, needed.found.iter().copied().filter(has_other_user));
        // The roots come first among what was found, and they go or the call fails.
        let dependents = needed.found[roots.len()..].iter().filter(|&&id| !staying.contains(id));
        let doomed: Vec<_> = roots.iter().chain(dependents).copied().collect();
        self.remove_records(&doomed).map(|()| doomed.len())
    }

    fn remove_records(&mut self, doomed: &[RecordId]) -> Result<(), Error> {
        let set: Set<_> = doomed.iter().copied().collect();
        doomed.iter().try_for_each(|&id| self.check_unused(id, |user| set.contains(&user)))?;
        self.editing(doomed, |store| {
            for id in doomed {
                store.records[id.index()] = Record::missing(store.record(*id).number);
            }
        });
        Ok(())
    }

    fn check_unused(
        &self,
        id: RecordId,
        is_exempt: impl Fn(RecordId) -> bool,
    ) -> Result<(), Error> {
        let instance = self.record(id).number;
        if let Some(found) = self.uses(id).find(|found| !is_exempt(found.user)) {
            return Err(Error::InUse { instance, by: self.record(found.user).number });
        }
        let text = self.frame.text_uses.get(&id);
        text.map_or(Ok(()), |text| Err(Error::InUseByText { instance, line: text.line }))
    }

    /// Takes instances out of every list, set and bag of other instances, and unsets each OPTIONAL
    /// attribute that holds one. Gives the instances that it changed, whose bounds may now be broken.
    ///
    /// A mandatory reference stays, and so does an element of an ARRAY.
    pub fn detach(
        &mut self,
        ids: impl IntoIterator<Item: Into<InstanceId>>,
    ) -> Result<Vec<InstanceId>, Error> {
        let targets = self.all_stored(ids)?;
        let set: Set<_> = targets.iter().copied().collect();
        let mut users: Vec<_> =
            targets.iter().flat_map(|&id| self.uses(id)).map(|it| it.user).collect();
        users.sort_unstable();
        users.dedup();
        users.retain(|user| !set.contains(user));
        let mut changed = Vec::new();
        self.editing(&users, |store| {
            changed.extend(users.iter().filter(|&&user| store.drop_references(user, &set)));
        });
        self.compact_heap();
        Ok(changed.into_iter().map(|user| self.id(user)).collect())
    }

    /// Tells whether there was any to drop.
    fn drop_references(&mut self, user: RecordId, targets: &Set<RecordId>) -> bool {
        let dictionary = self.dictionary.clone();
        let shape = self.shapes[self.record(user).shape.index()].clone();
        let mut is_changed = false;
        for (member, &position) in shape.class.explicit().iter().zip(&shape.positions) {
            let Some(position) = position else { continue };
            let cell = self.cells(user)[position];
            let is_optional = |&id: &AttributeId| dictionary[id].kind.is_optional();
            let rest = match self.heap.get(cell) {
                Stored::Instance(target) if targets.contains(&target) => {
                    member.declarations.iter().all(is_optional).then_some(Cell::UNSET)
                }
                _ => self.without(cell, &dictionary[member.origin].ty, targets),
            };
            if let Some(rest) = rest {
                self.set_cell(user, position, rest);
                is_changed = true;
            }
        }
        is_changed
    }

    /// An aggregate without `targets`, if it held any that it can lose.
    fn without(&mut self, cell: Cell, ty: &Type, targets: &Set<RecordId>) -> Option<Cell> {
        let dictionary = self.dictionary.clone();
        if let Stored::Typed(symbol, inner) = self.heap.get(cell) {
            let (keyword, ty) = (symbol.text.clone(), Type::Defined(symbol.ty?));
            let rest = self.without(inner, &ty, targets)?;
            return Some(self.heap.typed(&keyword, rest, &dictionary));
        }
        let aggregate = dictionary.aggregate_type(ty)?;
        let mut rest = Vec::new();
        for item in self.heap.items(cell).to_vec() {
            match self.heap.get(item) {
                Stored::Instance(id)
                    if targets.contains(&id) && aggregate.kind != AggregateKind::Array => {}
                _ => rest.push(self.without(item, &aggregate.element, targets).unwrap_or(item)),
            }
        }
        (rest != self.heap.items(cell)).then(|| self.heap.list(&rest))
    }
}
