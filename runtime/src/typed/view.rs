//! One store, seen through the types of a schema that its own schema interfaces.

use std::any::{Any, TypeId};
use std::ops::{Deref, DerefMut};
use std::sync::Arc;
use std::{fmt, mem};

use super::{Model, Schema, embedding};
use crate::{Error, Store};

impl<S: Schema> Model<S> {
    /// This model through the types of a schema that its own schema interfaces, directly or not. Nothing is copied.
    ///
    /// An instance of a subtype that `Imported` lacks appears as one of its supertypes. For a value that
    /// only an extension adds, see [`Extended`](crate::Extended), and to convert handles,
    /// [`Model::cast_from`]. It fails if the two were generated from different versions of a schema.
    pub fn view<Imported: Schema>(&self) -> Result<&Model<Imported>, Error> {
        embedding::<Imported>(self)?;
        let make = || Box::new(Model::<Imported>::of(Arc::clone(&self.store))) as _;
        let view: &dyn Any = &**self.views.get_or_insert_with(TypeId::of::<Imported>(), make);
        Ok(view.downcast_ref().expect("a view is kept under the id of its schema"))
    }

    /// A [view](Model::view) that can change this model. Each change is checked against the schema of this
    /// model, not just against `Imported`.
    pub fn view_mut<Imported: Schema>(&mut self) -> Result<ViewMut<'_, Imported>, Error> {
        embedding::<Imported>(self)?;
        self.views = Default::default();
        let empty = Arc::new(Store::new(Arc::clone(&self.store.dictionary)));
        Ok(ViewMut { view: Model::of(mem::replace(&mut self.store, empty)), home: &mut self.store })
    }
}

/// What [`Model::view_mut`] gives. It dereferences to a [`Model`], and holds the instances until it is dropped.
pub struct ViewMut<'m, S> {
    view: Model<S>,
    home: &'m mut Arc<Store>,
}

impl<S> Drop for ViewMut<'_, S> {
    fn drop(&mut self) {
        if Arc::ptr_eq(&self.view.dictionary, &self.home.dictionary) {
            mem::swap(self.home, &mut self.view.store);
        } else {
            // The program has assigned a whole model of the interfaced schema.
            let dictionary = Arc::clone(&self.home.dictionary);
            *self.home = Arc::new(Store::from_owned_part21(dictionary, self.view.to_saved()));
        }
    }
}

impl<S> Deref for ViewMut<'_, S> {
    type Target = Model<S>;

    fn deref(&self) -> &Model<S> {
        &self.view
    }
}

impl<S> DerefMut for ViewMut<'_, S> {
    fn deref_mut(&mut self) -> &mut Model<S> {
        &mut self.view
    }
}

impl<S> fmt::Debug for ViewMut<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.view.fmt(f)
    }
}
