//! The states of a search, and the cheapest way to each that is known.

use std::cell::RefCell;

/// The index of a grid point, a direction and whether the label is still to come, in one number.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct State(u32);

/// What is known of each state. A visit counts only in the search that made it, which saves
/// clearing them all for each line.
#[derive(Default)]
pub(super) struct Visits {
    pub(super) known: Vec<Visit>,
    pub(super) search: u8,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Visit {
    /// The state before, which for a start is the same one.
    pub(super) before: State,
    pub(super) cost: u16,
    pub(super) bends: u8,
    pub(super) search: u8,
}

impl State {
    const NEEDS_LABEL: u32 = 1 << 31;

    /// A state whose label has its place, or that has no label.
    pub(super) fn new(index: usize, way: usize) -> Self {
        Self((4 * index + way) as u32)
    }

    pub(super) fn with_label_to_come(self) -> Self {
        Self(self.0 | Self::NEEDS_LABEL)
    }

    /// The state at another grid point or in another direction, which needs its label if this one does.
    pub(super) fn moved(self, index: usize, way: usize) -> Self {
        Self(Self::new(index, way).0 | self.0 & Self::NEEDS_LABEL)
    }

    pub(super) fn index(self) -> usize {
        (self.0 & !Self::NEEDS_LABEL) as usize / 4
    }

    pub(super) fn way(self) -> usize {
        self.0 as usize % 4
    }

    pub(super) fn needs_label(self) -> bool {
        self.0 & Self::NEEDS_LABEL != 0
    }
}

impl Visits {
    /// Lends the visits that earlier searches on this thread have left.
    pub(super) fn with_spare<T>(search: impl FnOnce(&mut Self) -> T) -> T {
        thread_local!(static SPARE: RefCell<Visits> = RefCell::default());
        SPARE.with_borrow_mut(search)
    }

    pub(super) fn begin(&mut self, states: usize) {
        if self.search == u8::MAX {
            self.known.clear();
            self.search = 0;
        }
        self.search += 1;
        if self.known.len() < states {
            self.known.resize(states, Visit::default());
        }
    }
}
