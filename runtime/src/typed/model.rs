//! A store with the types of one schema.

use std::marker::PhantomData;
use std::ops::Deref;
use std::path::Path;
use std::{fmt, io};

use super::glue::Checked;
use super::{Cast, Entity, NewInstance, Schema};
use crate::dictionary::EntityId;
use crate::{Error, InstanceId, Store, read_file};

/// The instances of one exchange file, with the types of the schema `S`.
///
/// It dereferences to its [`Store`], which validates, writes, and gives access by name.
pub struct Model<S> {
    pub(super) store: Store,
    schema: PhantomData<fn() -> S>,
}

impl<S: Schema> Model<S> {
    /// An empty model.
    pub fn new() -> Self {
        Self { store: Store::new(S::dictionary()), schema: PhantomData }
    }

    /// Reads an exchange file from memory. Faults do not stop it: see [`Store::syntax_findings`].
    pub fn from_part21(bytes: impl AsRef<[u8]>) -> Self {
        Self { store: Store::from_part21(S::dictionary(), bytes.as_ref()), schema: PhantomData }
    }

    /// Reads an exchange file from disk. A file that has neither a header nor an instance is
    /// refused with [`io::ErrorKind::InvalidData`].
    pub fn open(path: impl AsRef<Path>) -> io::Result<Self> {
        let model = Self::from_part21(read_file(path)?);
        match model.syntax_findings().first() {
            Some(fault)
                if model.header().entities.is_empty() && model.instances().next().is_none() =>
            {
                Err(io::Error::new(io::ErrorKind::InvalidData, fault.to_string()))
            }
            _ => Ok(model),
        }
    }

    /// Makes an instance from a `New…` struct, or a complex instance from a tuple of them.
    ///
    /// The parts of a tuple must agree on the attributes that they share. Subtype constraints and
    /// types are checked here; bounds and rules are checked by [`Store::validate`].
    pub fn add<N: NewInstance<S>>(&mut self, new: N) -> Result<N::Handles, Error> {
        new.create(&mut self.store)
    }

    /// Removes an instance that no other refers to.
    pub fn remove(&mut self, handle: impl Entity<Schema = S>) -> Result<(), Error> {
        self.store.remove(handle.instance())
    }

    /// Every instance of an entity and of its subtypes, in order.
    pub fn all<E: Entity<Schema = S>>(&self) -> impl Iterator<Item = E> {
        let population = self.store.population(EntityId(E::ID));
        population.into_iter().map(|record| E::wrap(Checked(self.store.id(record))))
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

    /// The same value as another entity or select, if it is one: a subtype, a part of a complex
    /// instance, a select that admits it, or the entity that a select holds.
    pub fn cast<T: Cast<S>>(&self, value: impl Cast<S>) -> Option<T> {
        T::from_value(value.into_value(), &self.store).ok()
    }

    /// The handle for an untyped instance, if that is an `E`.
    pub fn handle<E: Entity<Schema = S>>(&self, instance: InstanceId) -> Option<E> {
        Checked::new(&self.store, instance, E::ID).map(E::wrap)
    }

    /// The instance that Part 21 writes as `#number`, if it is an `E`.
    pub fn by_number<E: Entity<Schema = S>>(&self, number: u64) -> Option<E> {
        self.handle(self.store.find(number)?)
    }

    /// The store, to change its header or its budget, or to edit it by name.
    pub fn store_mut(&mut self) -> &mut Store {
        &mut self.store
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
        Self { store: self.store.clone(), schema: PhantomData }
    }
}

impl<S> PartialEq for Model<S> {
    fn eq(&self, other: &Self) -> bool {
        self.store == other.store
    }
}

impl<S> fmt::Debug for Model<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.store.fmt(f)
    }
}
