//! Counts what an evaluation spends, and says why it stopped.

use std::cell::Cell;

use crate::store::{RecordId, State};
use crate::{Budget, Cause, Store};

// A step is about the work of one operator. A tight loop does many rounds in that time.
pub(super) const ITEMS_SCANNED_PER_STEP: usize = 8;
pub(super) const ITEMS_MOVED_PER_STEP: usize = 16;
pub(super) const BYTES_DECODED_PER_STEP: usize = 64;
pub(super) const BYTES_COMPARED_PER_STEP: usize = 256;

/// Why an evaluation has no result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Steps,
    Depth,
    Stack,
    Memory,
    Faulty(Box<str>),
    /// It depends on an instance of which nothing is known, for this reason.
    Gap(Box<str>),
    /// It needs an instance that has an error of its own, which is this.
    Invalid(Box<str>),
}

impl Stop {
    /// Stops if there is a `gap`.
    #[inline]
    pub(crate) fn at(gap: Option<String>) -> Result<(), Self> {
        gap.map_or(Ok(()), |reason| Err(Self::Gap(reason.into())))
    }

    /// For a question about an instance whose entities are not all known.
    #[cold]
    pub(crate) fn unknown_instance(store: &Store, id: RecordId) -> Self {
        let record = store.record(id);
        let needs = |what: &str| format!("it needs #{}, which {what}", record.number).into();
        match record.state {
            State::External => Self::Gap(needs("is in another file")),
            State::Missing => Self::Invalid(needs("is not defined")),
            State::Damaged => Self::Invalid(needs("could not be read")),
            _ if record.is_foreign => Self::Gap(needs("belongs to another schema")),
            _ if store.shape(id).is_user_defined() => Self::Gap(needs("has a user-defined entity")),
            State::Defined => Self::Invalid(needs("has an unknown entity")),
        }
    }

    pub(crate) fn cause(&self) -> Option<Cause> {
        match self {
            Self::Steps | Self::Depth | Self::Stack | Self::Memory => Some(Cause::Budget),
            Self::Invalid(_) => Some(Cause::InvalidInstance),
            Self::Faulty(_) | Self::Gap(_) => None,
        }
    }

    pub(crate) fn reason(&self, budget: &Budget) -> String {
        match self {
            Self::Steps => {
                format!("it ran past the step budget of {}; a loop may never end", budget.steps)
            }
            Self::Depth | Self::Stack => format!(
                "it ran past the depth budget of {}; \
                a recursion may never end, or the data may hold a cycle",
                budget.depth
            ),
            Self::Memory => format!("it ran past the memory budget of {} MiB", budget.memory >> 20),
            Self::Faulty(text) => format!("the schema has a fault in `{text}`"),
            Self::Gap(reason) | Self::Invalid(reason) => reason.to_string(),
        }
    }
}

thread_local! {
    static LIVE_BYTES: Cell<usize> = const { Cell::new(0) };
}

/// Counts the bytes of a value for as long as it lives. Values never leave their thread.
#[derive(Debug, Default)]
pub(super) struct CountedBytes(usize);

impl CountedBytes {
    pub(super) fn new(bytes: usize) -> Self {
        LIVE_BYTES.set(LIVE_BYTES.get() + bytes);
        Self(bytes)
    }

    pub(super) fn live() -> usize {
        LIVE_BYTES.get()
    }
}

impl Clone for CountedBytes {
    fn clone(&self) -> Self {
        Self::new(self.0)
    }
}

impl Drop for CountedBytes {
    fn drop(&mut self) {
        LIVE_BYTES.set(LIVE_BYTES.get() - self.0);
    }
}

/// Roughly where the top of this thread's stack is.
#[inline]
pub(super) fn stack_address() -> usize {
    let marker = 0u8;
    (&raw const marker).addr()
}
