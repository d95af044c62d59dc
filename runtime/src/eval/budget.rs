//! What an evaluation may spend, and the threads that have the stack for it.

use std::cell::Cell;
use std::{io, thread};

/// What one rule may spend on one instance. A rule that needs more is reported as not evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Budget {
    /// Operations. A global rule gets a thousandth of this on top for each instance in the model.
    pub steps: u64,
    /// Nested calls of functions, procedures and derived attributes.
    pub depth: usize,
    /// Bytes held in aggregates, strings and constructed instances.
    pub memory: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self { steps: 50_000_000, depth: 10_000, memory: 512 << 20 }
    }
}

/// Stack that an evaluation leaves unused, for the work between two checks.
const STACK_RESERVE: usize = 4 << 20;
/// Stack for one call and for the statements and expressions that are open in it.
const STACK_PER_CALL: usize = 16 << 10;
/// Expressions nest even where calls do not.
const LEAST_STACK: usize = 16 << 20;
/// A system may refuse to start a thread with more.
const MOST_STACK: usize = 1 << 30;

// A step is about the work of one operator. A tight loop does many rounds in that time.
pub(super) const ITEMS_SCANNED_PER_STEP: usize = 8;
pub(super) const ITEMS_MOVED_PER_STEP: usize = 16;
pub(super) const BYTES_DECODED_PER_STEP: usize = 64;
pub(super) const BYTES_COMPARED_PER_STEP: usize = 256;

impl Budget {
    /// The stack that an evaluation may use on a thread from [`Budget::spawn`].
    pub(crate) fn stack(&self) -> usize {
        self.depth.saturating_mul(STACK_PER_CALL).clamp(LEAST_STACK, MOST_STACK)
    }

    pub(crate) fn spawn<'scope, T: Send + 'scope>(
        &self,
        scope: &'scope thread::Scope<'scope, '_>,
        work: impl FnOnce() -> T + Send + 'scope,
    ) -> io::Result<thread::ScopedJoinHandle<'scope, T>> {
        thread::Builder::new().stack_size(self.stack() + STACK_RESERVE).spawn_scoped(scope, work)
    }
}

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
}

impl Stop {
    /// Stops if there is a `gap`.
    #[inline]
    pub(crate) fn at(gap: Option<String>) -> Result<(), Self> {
        gap.map_or(Ok(()), |reason| Err(Self::Gap(reason.into())))
    }

    /// Whether a larger budget may help.
    pub(crate) fn is_budget(&self) -> bool {
        matches!(self, Self::Steps | Self::Depth | Self::Stack | Self::Memory)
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
            Self::Gap(reason) => reason.to_string(),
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
