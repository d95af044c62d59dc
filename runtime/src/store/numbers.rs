//! Finds an instance by the number after its `#`.

use std::collections::BTreeMap;

use super::RecordId;

/// A table for the numbers below this takes only 4 MiB.
const ALWAYS_IN_TABLE: u64 = 1 << 20;
/// Beyond that the table grows with the data, so that one huge number cannot fill the memory.
const ENTRIES_PER_RECORD: u64 = 8;

/// The table grows by so many entries at a time.
const TABLE_STEP: usize = 256;

/// A table for the numbers that files usually have, and a map for the rest.
#[derive(Clone, Default)]
pub(super) struct Numbers {
    table: Vec<Option<RecordId>>,
    outliers: BTreeMap<u64, RecordId>,
    pub(super) highest: u64,
}

impl Numbers {
    #[inline]
    pub(super) fn get(&self, number: u64) -> Option<RecordId> {
        let in_table = usize::try_from(number).ok().and_then(|index| *self.table.get(index)?);
        in_table.or_else(|| self.outliers.get(&number).copied())
    }

    pub(super) fn insert(&mut self, number: u64, id: RecordId) {
        self.highest = self.highest.max(number);
        if number < ALWAYS_IN_TABLE + ENTRIES_PER_RECORD * id.index() as u64 {
            let index = number as usize;
            if index >= self.table.len() {
                self.table.resize((index + 1).next_multiple_of(TABLE_STEP), None);
            }
            self.table[index] = Some(id);
        } else {
            self.outliers.insert(number, id);
        }
    }
}
