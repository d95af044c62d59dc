//! An entity that the schema does not USE has instances only where other instances need them.
//!
//! So each such instance must be reached from one that can stand alone. What is not reached hangs
//! below an instance that nothing refers to, or below a cycle, and only those are reported.

use super::checker::Checker;
use super::findings::some_numbers;
use crate::FindingKind;
use crate::hash::Map;
use crate::store::RecordId;

impl Checker<'_, '_> {
    pub(super) fn check_dependence(&mut self) {
        let (store, dictionary) = (self.store, &self.store.dictionary);
        let mut dependent = store.instances_where(|class| {
            !class.leaves.is_empty() && class.leaves.iter().all(|&leaf| dictionary[leaf].dependent)
        });
        dependent.retain(|&id| {
            !store.record(id).is_foreign && store.shape(id).is_known && store.gap(id).is_none()
        });
        let mut unreached: Map<_, _> = dependent.iter().map(|&id| (id, Vec::new())).collect();
        let (mut supported, mut users_of) = (Vec::new(), Map::default());
        for &id in &dependent {
            let users = self.users(id);
            if users.is_empty() {
                self.report_orphan(id, "nothing refers to it");
            }
            if users.is_empty() || users.iter().any(|user| !unreached.contains_key(user)) {
                supported.push(id);
                continue;
            }
            for user in &users {
                unreached.entry(*user).or_default().push(id);
            }
            users_of.insert(id, users);
        }
        remove_reached(&mut unreached, supported);
        for &id in &dependent {
            if unreached.contains_key(&id) {
                let cycle = cycle_above(id, &users_of);
                let numbers = some_numbers(store, &cycle);
                self.report_orphan(
                    cycle[0],
                    &format!("nothing outside the cycle of {numbers} keeps it"),
                );
                remove_reached(&mut unreached, cycle);
            }
        }
    }

    /// The instances that refer to `id`, apart from itself.
    fn users(&mut self, id: RecordId) -> Vec<RecordId> {
        let mut users = Vec::new();
        self.evaluator.renew(self.store.population_steps());
        // Even if this fails, it has visited the references that are written.
        _ = self.evaluator.for_each_use(id, None, |found| users.push(found.user));
        users.retain(|&user| user != id);
        users
    }

    fn report_orphan(&mut self, id: RecordId, cause: &str) {
        let schema = self.store.dictionary.name();
        let message =
            format!("{cause}, and it cannot stand alone because {schema} does not USE its entity");
        self.findings.push(self.store.finding(FindingKind::Structure, id, &message));
    }
}

/// `unreached` has, for each instance, those that it refers to.
fn remove_reached(unreached: &mut Map<RecordId, Vec<RecordId>>, mut pending: Vec<RecordId>) {
    while let Some(id) = pending.pop() {
        pending.extend(unreached.remove(&id).into_iter().flatten());
    }
}

/// All the users of an instance that is not reached are not reached either, so going up must end in a cycle.
fn cycle_above(start: RecordId, users_of: &Map<RecordId, Vec<RecordId>>) -> Vec<RecordId> {
    let (mut path, mut positions, mut id) = (Vec::new(), Map::default(), start);
    while !positions.contains_key(&id) {
        positions.insert(id, path.len());
        path.push(id);
        id = users_of.get(&id).and_then(|users| users.first()).copied().unwrap_or(id);
    }
    path.split_off(positions[&id])
}
