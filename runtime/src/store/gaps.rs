//! The instances of which errors in the schema leave nothing certain.

use super::{InstanceId, State, Store};

impl Store {
    /// Why nothing is known of an instance, if that is so.
    pub(crate) fn gap(&self, id: InstanceId) -> Option<String> {
        let dictionary = &self.dictionary;
        if !dictionary.has_gaps() || self.record(id).state != State::Defined {
            return None;
        }
        let may_be_imported = dictionary.lacks_entities() && !self.shape(id).is_known(dictionary);
        self.class(id).gap(dictionary).or_else(|| {
            may_be_imported.then(|| {
                format!(
                    "the entity of #{} may come from an import that is not at hand",
                    self.record(id).number
                )
            })
        })
    }

    /// Why it is not known in which roles an instance is used, if that is so.
    pub(crate) fn gap_among_users(&self, id: InstanceId) -> Option<String> {
        self.dictionary.has_gaps().then(|| self.uses(id).find_map(|found| self.gap(found.user)))?
    }
}
