//! Instances that expressions construct and hand to a program, such as a derived direction.

use std::sync::{Arc, Mutex};

use super::computed::lock;
use super::ids::FIRST_TRANSIENT;
use super::{RecordId, Store};
use crate::Value;
use crate::dictionary::Class;
use crate::hash::{Map, hash_of};
use crate::value::digest_of_all;

/// An instance outside the population. It never changes.
#[derive(Debug)]
pub(crate) struct Transient {
    pub(crate) class: Arc<Class>,
    /// The values of the attributes, by slot.
    pub(crate) values: Vec<Value>,
}

#[derive(Clone, Default)]
struct Table {
    all: Vec<Arc<Transient>>,
    /// Equal transients share an id, so reading an attribute again costs no memory.
    by_digest: Map<u64, usize>,
}

#[derive(Default)]
pub(super) struct Transients(Mutex<Table>);

impl Clone for Transients {
    fn clone(&self) -> Self {
        Self(Mutex::new(lock(&self.0).clone()))
    }
}

impl Store {
    #[inline]
    pub(crate) fn transient(&self, id: RecordId) -> Option<Arc<Transient>> {
        let index = id.index().checked_sub(FIRST_TRANSIENT)?;
        lock(&self.transients.0).all.get(index).cloned()
    }

    pub(crate) fn keep_transient(&self, transient: Transient) -> RecordId {
        let digest = hash_of((&transient.class.leaves, digest_of_all(&transient.values)));
        let Table { all, by_digest } = &mut *lock(&self.transients.0);
        let is_same = |&index: &usize| {
            all[index].class.leaves == transient.class.leaves
                && all[index].values == transient.values
        };
        let index = by_digest.get(&digest).copied().filter(is_same).unwrap_or_else(|| {
            all.push(Arc::new(transient));
            by_digest.insert(digest, all.len() - 1);
            all.len() - 1
        });
        RecordId::new(FIRST_TRANSIENT + index)
    }
}
