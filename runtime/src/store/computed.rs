//! What the evaluator has found out about a store. It is kept until the next edit.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{RecordId, UseIndex};
use crate::dictionary::AttributeId;
use crate::hash::Map;
use crate::{Error, Value};

/// The table of values is emptied at this size, so that reading a whole model does not fill the memory.
const MOST_VALUES: usize = 1 << 16;

#[derive(Default)]
pub(crate) struct Computed {
    derived_uses: Mutex<Map<Option<AttributeId>, Arc<UseIndex>>>,
    values: Mutex<Map<(RecordId, AttributeId), Value>>,
}

impl Computed {
    /// The references through explicit attributes that a subtype derives: those of one attribute, or
    /// under `None` of all.
    pub(crate) fn derived_uses(&self) -> MutexGuard<'_, Map<Option<AttributeId>, Arc<UseIndex>>> {
        lock(&self.derived_uses)
    }

    /// A derived or inverse attribute, which `compute` gives if no program has read it yet.
    pub(crate) fn value(
        &self,
        instance: RecordId,
        origin: AttributeId,
        compute: impl FnOnce() -> Result<Value, Error>,
    ) -> Result<Value, Error> {
        if let Some(known) = lock(&self.values).get(&(instance, origin)) {
            return Ok(known.clone());
        }
        let value = compute()?;
        let mut values = lock(&self.values);
        if values.len() >= MOST_VALUES {
            values.clear();
        }
        values.insert((instance, origin), value.clone());
        Ok(value)
    }

    pub(super) fn clear(&mut self) {
        *self = Self::default();
    }
}

impl Clone for Computed {
    fn clone(&self) -> Self {
        Self::default()
    }
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
