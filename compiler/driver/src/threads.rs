//! The threads that compile, with room for the deepest nesting allowed.

use std::sync::LazyLock;

use rayon::{ThreadPool, ThreadPoolBuilder};

/// The stack of the caller's thread is whatever the system allows, which may be far less.
const STACK_SIZE: usize = 64 << 20;

static POOL: LazyLock<Option<ThreadPool>> =
    LazyLock::new(|| ThreadPoolBuilder::new().stack_size(STACK_SIZE).build().ok());

/// Runs `work`, and whatever it runs through rayon, on those threads.
pub fn with_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    match &*POOL {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

/// Starts the threads that compile. The caller's thread is never one of them.
pub fn enlist_main_thread() {
    LazyLock::force(&POOL);
}
