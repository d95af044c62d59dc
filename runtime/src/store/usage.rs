//! Who refers to whom: the index behind USEDIN, ROLESOF and inverse attributes.

use super::{RecordId, Store};
use crate::dictionary::AttributeId;
use crate::hash::{Map, Set};

/// Even a small store lists this many edits before it builds its index again.
const EDITS_ALWAYS_LISTED: usize = 64;
/// A larger one lists more, so that each edit pays a constant share of the next index.
const RECORDS_PER_LISTED_EDIT: usize = 8;

/// One reference to an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Use {
    pub(crate) user: RecordId,
    /// A first declaration, or [`Use::UNKNOWN`].
    pub(crate) attribute: AttributeId,
}

impl Use {
    /// Stands for a value that the schema has no attribute for.
    pub(crate) const UNKNOWN: AttributeId = AttributeId(u32::MAX);
}

/// For each target, the references that the evaluator found to it.
pub(crate) type UseIndex = Map<RecordId, Vec<Use>>;

/// The uses at the time it was built, grouped by target, and the edits since.
#[derive(Clone)]
pub(super) struct Usage {
    starts: Vec<usize>,
    uses: Vec<Use>,
    /// The users whose entries in `uses` no longer count.
    edited: Set<RecordId>,
    added: Map<RecordId, Vec<Use>>,
}

impl Usage {
    fn new(store: &Store) -> Self {
        let mut starts = vec![0; store.records.len() + 2];
        for user in store.defined() {
            store.for_each_reference(user, |target, _| starts[target.index() + 2] += 1);
        }
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        let filler = Use { user: RecordId::new(0), attribute: Use::UNKNOWN };
        let mut uses = vec![filler; starts[starts.len() - 1]];
        for user in store.defined() {
            store.for_each_reference(user, |target, attribute| {
                let next = &mut starts[target.index() + 1];
                uses[*next] = Use { user, attribute };
                *next += 1;
            });
        }
        Self { starts, uses, edited: Set::default(), added: Map::default() }
    }
}

impl Store {
    /// Every stored reference to `target`. Those of one user are adjacent.
    #[inline]
    pub(crate) fn uses(&self, target: RecordId) -> impl Iterator<Item = Use> {
        let usage = self.usage.get_or_init(|| Usage::new(self));
        let built = match usage.starts.get(target.index()..target.index() + 2) {
            Some(&[start, end]) => &usage.uses[start..end],
            _ => &[],
        };
        let is_fresh = usage.edited.is_empty();
        let added = if is_fresh { None } else { usage.added.get(&target) };
        let built =
            built.iter().filter(move |found| is_fresh || !usage.edited.contains(&found.user));
        built.chain(added.map_or(&[][..], Vec::as_slice)).copied()
    }

    pub(crate) fn for_each_reference(
        &self,
        user: RecordId,
        mut visit: impl FnMut(RecordId, AttributeId),
    ) {
        for (&cell, attribute) in self.cells(user).iter().zip(&self.shape(user).attributes) {
            self.heap.for_each_instance(cell, &mut |target| {
                visit(target, attribute.unwrap_or(Use::UNKNOWN))
            });
        }
    }

    /// Runs `edit`, which changes the values of `users` alone, and keeps the index true.
    pub(super) fn editing(&mut self, users: &[RecordId], edit: impl FnOnce(&mut Self)) {
        self.computed.clear();
        // After many edits, a new index is cheaper than a long list of exceptions.
        let most_edits = EDITS_ALWAYS_LISTED + self.records.len() / RECORDS_PER_LISTED_EDIT;
        let worthwhile = |usage: &Usage| usage.edited.len() + users.len() <= most_edits;
        let Some(mut usage) = self.usage.take().filter(worthwhile) else { return edit(self) };
        let (mut edited_again, mut their_targets) = (Set::default(), Set::default());
        for &user in users.iter().filter(|&&user| !usage.edited.insert(user)) {
            edited_again.insert(user);
            self.for_each_reference(user, |target, _| _ = their_targets.insert(target));
        }
        for target in their_targets {
            let uses = usage.added.entry(target).or_default();
            uses.retain(|found| !edited_again.contains(&found.user));
        }
        edit(self);
        for &user in users {
            self.for_each_reference(user, |target, attribute| {
                usage.added.entry(target).or_default().push(Use { user, attribute });
            });
        }
        self.usage = usage.into();
    }
}
