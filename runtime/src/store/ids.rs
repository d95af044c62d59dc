//! The ids of instances, and how a store tells its own from those of another.
//!
//! An id holds the position of its record and a mark of the store that made the record. A clone
//! keeps the marks of the records that it copies, and gives a new mark to those that it adds. So an
//! id works in its store and in clones of that, and nowhere else.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::num::NonZeroU32;
use std::sync::atomic::{self, AtomicU32};

/// Positions from here on are those of instances that an expression constructed.
pub(super) const FIRST_TRANSIENT: usize = 1 << 31;

/// The position of a record in its store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RecordId(NonZeroU32);

impl RecordId {
    pub(crate) fn new(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// Identifies an instance in its [`Store`](crate::Store) and in clones of that. Any other store
/// refuses it. It prints as Part 21 writes it, such as `#63`.
///
/// Ids compare by position alone, so two readings of one file hold equal values.
#[derive(Clone, Copy)]
pub struct InstanceId {
    pub(crate) record: RecordId,
    mark: Mark,
    /// Only for printing and sorting.
    number: u64,
}

impl InstanceId {
    /// What tells it from every other instance, in any store, and sorts it by its number.
    #[inline]
    pub(crate) fn identity(self) -> impl Ord + use<> {
        (self.number, self.record, self.mark)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Mark(u32);

impl Mark {
    fn unused() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Self(NEXT.fetch_add(1, atomic::Ordering::Relaxed))
    }
}

/// The mark of each record of a store.
pub(super) struct Marks {
    /// The end of each run of copied records, with its mark.
    copied: Vec<(usize, Mark)>,
    own: Mark,
    /// Shared with all clones, for the instances that have no record.
    family: Mark,
    pub(super) records: usize,
}

impl Marks {
    pub(super) fn new() -> Self {
        let own = Mark::unused();
        Self { copied: Vec::new(), own, family: own, records: 0 }
    }

    #[inline]
    pub(super) fn id(&self, record: RecordId, number: u64) -> InstanceId {
        InstanceId { record, mark: self.mark(record), number }
    }

    #[inline]
    fn mark(&self, record: RecordId) -> Mark {
        let run = self.copied.partition_point(|&(end, _)| end <= record.index());
        match self.copied.get(run) {
            Some(&(_, mark)) => mark,
            None if record.index() >= FIRST_TRANSIENT => self.family,
            None => self.own,
        }
    }

    #[inline]
    pub(super) fn accepts(&self, id: InstanceId) -> bool {
        self.mark(id.record) == id.mark
    }
}

impl Clone for Marks {
    fn clone(&self) -> Self {
        let mut copied = self.copied.clone();
        if self.records > copied.last().map_or(0, |&(end, _)| end) {
            copied.push((self.records, self.own));
        }
        Self { copied, own: Mark::unused(), family: self.family, records: self.records }
    }
}

impl PartialEq for InstanceId {
    fn eq(&self, other: &Self) -> bool {
        self.record == other.record
    }
}

impl Eq for InstanceId {}

impl PartialOrd for InstanceId {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for InstanceId {
    fn cmp(&self, other: &Self) -> Ordering {
        self.record.cmp(&other.record)
    }
}

impl Hash for InstanceId {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.record.hash(state);
    }
}

impl fmt::Debug for InstanceId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for InstanceId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.record.index() {
            FIRST_TRANSIENT.. => f.pad("(constructed)"),
            _ => f.pad(&format!("#{}", self.number)),
        }
    }
}
