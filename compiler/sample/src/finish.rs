//! What follows the search: taking out all that is not needed, and then filling in what is optional.

use std::collections::BTreeSet;

use expressc_runtime::dictionary::AttributeId;
use expressc_runtime::{InstanceId, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::draft::{Demand, Draft, Fault};
use crate::facts::is_tuple_of_numbers;
use crate::search::{Candidate, Search};
use crate::values::{is_empty, items};

/// The trials for making a result smaller.
const TRIALS_TO_SHRINK: usize = 600;
/// The trials, and the steps without progress, for filling one attribute.
const TRIALS_TO_FILL: usize = 80;
const PATIENCE_TO_FILL: usize = 8;
/// Past this many instances, only the attributes of the roots are filled.
const MOST_INSTANCES_TO_FILL: usize = 60;

impl Search<'_, '_> {
    /// Keeps each simplification that adds no fault.
    pub(crate) fn shrink(&mut self, mut best: Candidate) -> Candidate {
        self.trials_left = TRIALS_TO_SHRINK;
        loop {
            let history = best.draft.history;
            for id in best.draft.instances().into_iter().rev().take(self.trials_left) {
                self.remove_or_merge(&mut best, id);
            }
            for id in best.draft.instances().into_iter().take(self.trials_left) {
                self.simplify_class(&mut best, id);
                self.simplify_values(&mut best, id);
            }
            if best.draft.history == history {
                return best;
            }
        }
    }

    fn keep_if_no_worse(
        &mut self,
        best: &mut Candidate,
        edit: impl FnOnce(&mut Draft) -> bool,
    ) -> bool {
        let mut draft = best.draft.clone();
        edit(&mut draft) && self.adopt_if_no_worse(best, draft)
    }

    fn adopt_if_no_worse(&mut self, best: &mut Candidate, draft: Draft) -> bool {
        if self.trials_left == 0 {
            return false;
        }
        let next = self.assess(draft);
        let is_no_worse = next.faults.iter().all(|fault| best.faults.contains(fault))
            && next.draft.store.instances().count() <= best.draft.store.instances().count();
        if is_no_worse {
            *best = next;
        }
        is_no_worse
    }

    fn remove_or_merge(&mut self, best: &mut Candidate, id: InstanceId) {
        if self.trials_left == 0
            || best.draft.is_root(id)
            || best.draft.class(id).is_none()
            || self.keep_if_no_worse(best, |draft| draft.redirect(id, None))
        {
            return;
        }
        // An instance above this one would come to refer to itself.
        let above = best.draft.with_all_users(vec![id]);
        let Some(&(user, attribute)) = best.draft.uses(id).first() else { return };
        let declared = best
            .draft
            .class(user)
            .and_then(|class| class.member(attribute)?.declarations.last().copied());
        let needed = declared
            .and_then(|declared| self.catalog.element_type(&self.catalog.dictionary[declared].ty));
        // Nor does a relationship of something with itself make an example.
        let beside: Vec<_> = best
            .draft
            .store
            .users(id)
            .into_iter()
            .flat_map(|user| best.draft.targets(user))
            .collect();
        for other in best
            .draft
            .instances()
            .into_iter()
            .filter(|other| !above.contains(other) && !beside.contains(other))
        {
            let fits = best
                .draft
                .class(other)
                .is_some_and(|class| needed.is_none_or(|ty| class.belongs_to(ty)));
            if fits && self.keep_if_no_worse(best, |draft| draft.redirect(id, Some(other))) {
                return;
            }
        }
    }

    /// Tries the entity that was asked for in place of a subtype, a complex instance without one part, and
    /// a supertype that says enough.
    fn simplify_class(&mut self, best: &mut Candidate, id: InstanceId) {
        let Some(class) = best.draft.class(id) else { return };
        let asked =
            best.draft.roots.iter().find(|&&(root, _)| root == id).map(|&(_, entity)| entity);
        let without_one = (0..class.leaves.len())
            .map(|at| [&class.leaves[..at], &class.leaves[at + 1..]].concat());
        let catalog = self.catalog;
        let with_supertype = (0..class.leaves.len()).flat_map(|at| {
            let (leaves, leaf) = (&class.leaves, class.leaves[at]);
            let plainer = catalog.dictionary[leaf]
                .lineage
                .iter()
                .filter(move |&&it| catalog.cost(it) < catalog.cost(leaf));
            plainer.map(move |&supertype| [&leaves[..at], &[supertype], &leaves[at + 1..]].concat())
        });
        for entities in
            asked.map(|entity| vec![entity]).into_iter().chain(without_one).chain(with_supertype)
        {
            let Some(simpler) = self.catalog.complete(&entities) else { continue };
            if entities.is_empty()
                || simpler.entities.len() >= class.entities.len()
                || asked.is_some_and(|entity| !simpler.is(entity))
            {
                continue;
            }
            let mut editor = self.editor(&best.draft);
            let (is_set, simplified) = (editor.set_class(id, &simpler), editor.draft);
            if is_set && self.adopt_if_no_worse(best, simplified) {
                return;
            }
        }
    }

    fn simplify_values(&mut self, best: &mut Candidate, id: InstanceId) {
        let dictionary = self.catalog.dictionary;
        for (attribute, value) in best.draft.stored_values(id) {
            let is_optional = dictionary[attribute].kind.is_optional();
            if is_optional
                && value != Value::Unset
                && self.keep_if_no_worse(best, |draft| draft.set(id, attribute, &Value::Unset))
            {
                continue;
            }
            let ty = dictionary.aggregate_type(&dictionary[attribute].ty);
            if let [shorter @ .., _] = items(&value)
                && shorter.len() as i64 >= ty.and_then(|ty| ty.low.known()).unwrap_or(0)
                && !ty.is_some_and(|ty| is_tuple_of_numbers(dictionary, ty))
            {
                self.keep_if_no_worse(best, |draft| {
                    draft.set(id, attribute, &Value::List(shorter.to_vec()))
                });
            }
        }
    }

    /// Gives a value to each optional attribute and empty aggregate for which the rules allow one.
    /// Also gives the attributes that were tried and stay empty.
    pub(crate) fn fill_optional(&mut self, mut best: Candidate) -> (Candidate, Vec<AttributeId>) {
        let (mut tried, mut made_for) = (FxHashSet::default(), FxHashMap::<_, Vec<_>>::default());
        // What was made to fill an attribute does not get it filled again, or a chain would have no end.
        while let Some((id, attribute)) = next_empty(&best.draft, |id, attribute| {
            !tried.contains(&(id, attribute))
                && !made_for.get(&id).is_some_and(|it| it.contains(&attribute))
        }) {
            tried.insert((id, attribute));
            self.trials_left = TRIALS_TO_FILL;
            let mut start = best.clone();
            start.draft.demands.push(Demand::Filled(id, attribute));
            start.faults.push(Fault::Unmet(Demand::Filled(id, attribute)));
            let found = self.improve(start, PATIENCE_TO_FILL);
            if found.rank() <= best.rank() && found.draft.class(id).is_some() {
                let attributes =
                    [made_for.get(&id).map_or(&[][..], Vec::as_slice), &[attribute]].concat();
                let new =
                    found.draft.store.instances().filter(|&id| best.draft.class(id).is_none());
                made_for.extend(new.map(|id| (id, attributes.clone())));
                best = found;
            }
        }
        let still_empty = tried.into_iter().filter(|&(id, attribute)| {
            best.draft.class(id).is_some_and(|class| class.member(attribute).is_some())
                && is_empty(&best.draft.get(id, attribute))
        });
        let attributes: BTreeSet<_> = still_empty.map(|(_, attribute)| attribute).collect();
        (best, attributes.into_iter().collect())
    }
}

fn next_empty(
    draft: &Draft,
    is_wanted: impl Fn(InstanceId, AttributeId) -> bool,
) -> Option<(InstanceId, AttributeId)> {
    let mut instances = draft.needed();
    if instances.len() > MOST_INSTANCES_TO_FILL {
        instances.truncate(draft.roots.len());
    }
    instances.into_iter().find_map(|id| {
        let mut values = draft.stored_values(id).into_iter();
        values
            .find(|(attribute, value)| is_empty(value) && is_wanted(id, *attribute))
            .map(|(attribute, _)| (id, attribute))
    })
}
