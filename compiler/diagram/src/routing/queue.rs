//! A priority queue for small whole priorities, with one stack for each.

pub(super) struct Queue<T> {
    /// For each priority, the index in `entries` of the top of its stack.
    tops: Vec<Option<u32>>,
    /// Each value with the index of the entry under it.
    entries: Vec<(T, Option<u32>)>,
    /// No stack before this one has an entry.
    first: usize,
}

impl<T: Copy> Queue<T> {
    pub(super) fn new(highest: usize) -> Self {
        Self { tops: vec![None; highest + 1], entries: Vec::new(), first: highest }
    }

    pub(super) fn push(&mut self, priority: usize, value: T) {
        let under = self.tops[priority].replace(self.entries.len() as u32);
        self.entries.push((value, under));
        self.first = self.first.min(priority);
    }

    /// The latest entry of the lowest priority.
    pub(super) fn pop(&mut self) -> Option<(usize, T)> {
        loop {
            if let Some(top) = *self.tops.get(self.first)? {
                let (value, under) = self.entries[top as usize];
                self.tops[self.first] = under;
                return Some((self.first, value));
            }
            self.first += 1;
        }
    }
}
