//! Instances that expressions construct and hand to a program, such as a derived direction.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::ids::FIRST_TRANSIENT;
use super::{RecordId, Store};
use crate::Value;
use crate::dictionary::Class;
use crate::hash::Map;

/// An instance outside the population. It never changes.
#[derive(Debug)]
pub(crate) struct Transient {
    pub(crate) class: Arc<Class>,
    /// By slot.
    pub(crate) values: Vec<Value>,
}

#[derive(Clone, Default)]
struct Table {
    all: Vec<Arc<Transient>>,
    /// Equal transients share an id, so reading an attribute again costs no memory.
    by_content: Map<String, RecordId>,
}

#[derive(Default)]
pub(super) struct Transients(Mutex<Table>);

impl Transients {
    fn lock(&self) -> MutexGuard<'_, Table> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Clone for Transients {
    fn clone(&self) -> Self {
        Self(Mutex::new(self.lock().clone()))
    }
}

impl Store {
    #[inline]
    pub(crate) fn transient(&self, id: RecordId) -> Option<Arc<Transient>> {
        let index = id.index().checked_sub(FIRST_TRANSIENT)?;
        self.transients.lock().all.get(index).cloned()
    }

    pub(crate) fn keep_transient(&self, transient: Transient) -> RecordId {
        let content = format!("{:?}{:?}", transient.class.leaves, transient.values);
        let Table { all, by_content } = &mut *self.transients.lock();
        *by_content.entry(content).or_insert_with(|| {
            all.push(Arc::new(transient));
            RecordId::new(FIRST_TRANSIENT + all.len() - 1)
        })
    }
}
