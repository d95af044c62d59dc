//! A store with the types of one schema.

use std::any::{Any, TypeId};
use std::marker::PhantomData;
use std::ops::Deref;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::sync::Arc;
use std::{fmt, io, vec};

use super::convert::Keywords;
use super::handle::{Alternatives, Checked};
use super::{Cast, Entity, NewInstance, Schema, Supertype, embedding};
use crate::dictionary::EntityId;
use crate::once_map::OnceMap;
use crate::{Copies, Error, Header, InstanceId, Store};

/// The instances of one exchange file, with the types of the schema `S`.
///
/// It dereferences to its [`Store`], which validates, saves, and gives access by name.
pub struct Model<S> {
    /// Shared with its views, and with a clone until one of them changes.
    pub(super) store: Arc<Store>,
    /// Each view that has been given out. They are dropped before a change, which then copies nothing.
    pub(super) views: OnceMap<TypeId, Box<dyn Any + Send + Sync + UnwindSafe + RefUnwindSafe>>,
    schema: PhantomData<fn() -> S>,
}

impl<S> Model<S> {
    pub(super) fn of(store: impl Into<Arc<Store>>) -> Self {
        Self { store: store.into(), views: OnceMap::default(), schema: PhantomData }
    }
}

impl<S: Schema> Model<S> {
    /// An empty model.
    pub fn new() -> Self {
        Self::of(Store::new(S::dictionary()))
    }

    /// Reads an exchange file from memory. Faults do not stop it: see [`Store::syntax_findings`].
    pub fn from_part21(bytes: impl AsRef<[u8]>) -> Self {
        Self::of(Store::from_part21(S::dictionary(), bytes.as_ref()))
    }

    /// Reads an exchange file from disk. It is refused, with [`io::ErrorKind::InvalidData`], if it has an
    /// error of syntax, an entity that the schema lacks, or an instance with too few or too many values.
    pub fn open_strict(path: impl AsRef<Path>) -> io::Result<Self> {
        Store::open_strict(S::dictionary(), path).map(Self::of)
    }

    /// Reads an exchange file from disk, and keeps what [`Model::open_strict`] would refuse. Only a file
    /// that has neither a header nor an instance is refused.
    pub fn open(path: impl AsRef<Path>) -> io::Result<Self> {
        Store::open(S::dictionary(), path).map(Self::of)
    }

    /// Makes an instance from a `New…` struct, or a complex instance from a tuple of them.
    ///
    /// The parts of a tuple must agree on the attributes that they share. Subtype constraints and
    /// types are checked here; bounds and rules are checked by [`Store::validate`].
    pub fn add<N: NewInstance<S>>(&mut self, new: N) -> Result<N::Handles, Error> {
        new.create(self.store_mut())
    }

    /// Removes an instance that no other refers to.
    pub fn remove(&mut self, handle: impl Entity<Schema = S>) -> Result<(), Error> {
        self.store_mut().remove(handle.instance())
    }

    /// Removes instances that only refer to each other. See [`Store::remove_all`].
    pub fn remove_all(
        &mut self,
        handles: impl IntoIterator<Item: Into<InstanceId>>,
    ) -> Result<(), Error> {
        self.store_mut().remove_all(handles)
    }

    /// Removes the roots and all that only they needed. See [`Store::remove_with_dependents`].
    pub fn remove_with_dependents(
        &mut self,
        roots: impl IntoIterator<Item: Into<InstanceId>>,
    ) -> Result<usize, Error> {
        self.store_mut().remove_with_dependents(roots)
    }

    /// Takes instances out of the aggregates and OPTIONAL attributes of others. See [`Store::detach`].
    pub fn detach(
        &mut self,
        handles: impl IntoIterator<Item: Into<InstanceId>>,
    ) -> Result<Vec<InstanceId>, Error> {
        self.store_mut().detach(handles)
    }

    /// Copies instances of another model, with all that they refer to. See [`Store::import`].
    pub fn import(
        &mut self,
        source: &Store,
        roots: impl IntoIterator<Item: Into<InstanceId>>,
    ) -> Result<Copies, Error> {
        self.store_mut().import(source, roots)
    }

    /// Copies every instance of another model. See [`Store::merge`].
    pub fn merge(&mut self, source: &Store) -> Result<Copies, Error> {
        self.store_mut().merge(source)
    }

    /// Every instance of an entity and of its subtypes, in order. The model may change while they are visited.
    pub fn all<E: Entity<Schema = S>>(&self) -> vec::IntoIter<E> {
        let entity =
            embedding::<S>(self).ok().and_then(|embedding| embedding.entity(EntityId(E::ID)));
        let population = entity.map(|entity| self.population(entity)).unwrap_or_default();
        let handles: Vec<_> =
            population.into_iter().map(|record| E::wrap(Checked(self.id(record)))).collect();
        handles.into_iter()
    }

    /// The direct subtypes of `E` that an instance is, for a `match`. There are several only in a complex
    /// instance, or where a subtype further down has several supertypes.
    pub fn subtypes<E: Supertype<Schema = S>>(&self, handle: E) -> Result<Vec<E::Subtype>, Error> {
        let (embedding, class) = (embedding::<S>(self)?, self.class_of(handle.instance())?);
        let present =
            embedding.inner.subtypes(EntityId(E::ID)).iter().filter(|&&subtype| {
                embedding.entity(subtype).is_some_and(|subtype| class.is(subtype))
            });
        Ok(present
            .filter_map(|subtype| E::Subtype::of(subtype.0, Checked(handle.instance())))
            .collect())
    }

    /// The instances of `E` that refer to an instance, each once.
    pub fn users_of<E: Entity<Schema = S>>(
        &self,
        handle: impl Entity<Schema = S>,
    ) -> Result<Vec<E>, Error> {
        self.store.class_of(handle.instance())?;
        let users = self.store.users(handle.instance());
        Ok(users.into_iter().filter_map(|user| self.handle(user)).collect())
    }

    /// An instance as its line of an exchange file, such as `#12=POINT('p',(0.,1.));`.
    pub fn line(&self, handle: impl Entity<Schema = S>) -> Result<String, Error> {
        self.store.class_of(handle.instance())?;
        Ok(self.store.display(handle.instance()).to_string())
    }

    /// A value as another entity or select, if it is one: a subtype, a part of a complex
    /// instance, a select that admits it, or the entity that a select holds.
    pub fn cast<T: Cast<S>>(&self, value: impl Cast<S>) -> Option<T> {
        T::from_value(value.into_value(), &self.store).ok()
    }

    /// [`Model::cast`] for a value of another schema: from a model to its [view](Model::view), or back.
    pub fn cast_from<T: Cast<S>, Other: Schema>(&self, value: impl Cast<Other>) -> Option<T> {
        T::from_value(value.into_stored(Keywords::of::<Other>(self).ok()?), self).ok()
    }

    /// The handle for an untyped instance, if that is an `E`.
    pub fn handle<E: Entity<Schema = S>>(&self, instance: InstanceId) -> Option<E> {
        Checked::handle(self, instance)
    }

    /// The instance that Part 21 writes as `#number`, if it is an `E`.
    pub fn by_number<E: Entity<Schema = S>>(&self, number: u64) -> Option<E> {
        self.handle(self.store.find(number)?)
    }

    /// The header section, to change it.
    pub fn header_mut(&mut self) -> &mut Header {
        self.store_mut().header_mut()
    }

    /// The store, to change its budget, or to edit it by name.
    pub fn store_mut(&mut self) -> &mut Store {
        self.views = OnceMap::default();
        Arc::make_mut(&mut self.store)
    }
}

impl<S: Schema> Default for Model<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S> Deref for Model<S> {
    type Target = Store;

    fn deref(&self) -> &Store {
        &self.store
    }
}

impl<S> Clone for Model<S> {
    fn clone(&self) -> Self {
        Self::of(Arc::clone(&self.store))
    }
}

impl<S> PartialEq for Model<S> {
    fn eq(&self, other: &Self) -> bool {
        *self.store == *other.store
    }
}

impl<S> fmt::Debug for Model<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.store.fmt(f)
    }
}
