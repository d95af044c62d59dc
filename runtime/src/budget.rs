//! What an evaluation may spend, and the threads that have the stack for it.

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
