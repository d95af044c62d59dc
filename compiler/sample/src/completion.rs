//! Adds to given instances what they lack to be valid, and changes nothing that they have.

use std::sync::Arc;

use expressc_runtime::dictionary::AttributeId;
use expressc_runtime::{InstanceId, Store, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::draft::Draft;
use crate::search::Search;
use crate::values::is_empty;

/// In a larger file only mandatory attributes are filled, since each trial of the search validates all of it.
const MOST_INSTANCES_TO_REPAIR: usize = 500;
const TRIALS: usize = 1500;
const PATIENCE: usize = 40;

/// What a draft started with.
#[derive(Default)]
pub(crate) struct Given {
    pub(crate) instances: FxHashSet<InstanceId>,
    pub(crate) values: FxHashSet<(InstanceId, AttributeId)>,
    /// The first choice for an attribute of any instance.
    pub(crate) defaults: FxHashMap<AttributeId, Value>,
}

impl Search<'_, '_> {
    pub(crate) fn complete(&mut self, store: Store, defaults: Vec<(AttributeId, Value)>) -> Store {
        let mut draft = Draft::new(store, 0);
        let instances = draft.instances();
        let values = instances.iter().flat_map(|&id| {
            draft
                .stored_values(id)
                .into_iter()
                .filter(|(_, value)| !is_empty(value))
                .map(move |(attribute, _)| (id, attribute))
        });
        let given = Given {
            values: values.collect(),
            instances: instances.iter().copied().collect(),
            defaults: defaults.into_iter().collect(),
        };
        draft.roots = instances
            .iter()
            .filter_map(|&id| Some((id, *draft.class(id)?.leaves.first()?)))
            .collect();
        (draft.given, draft.allows_subtypes) = (Arc::new(given), false);
        let mut editor = self.editor(&draft);
        editor.fill_all(&instances);
        let filled = editor.draft;
        if instances.len() > MOST_INSTANCES_TO_REPAIR {
            return filled.store;
        }
        self.trials_left = TRIALS;
        let first = self.assess(filled);
        let best = self.improve(first, PATIENCE);
        self.shrink(best).draft.store
    }
}
