//! The instances of which errors in the schema leave nothing certain.

use super::{RecordId, State, Store};
use crate::dictionary::EntityId;

impl Store {
    /// Why nothing is known of an instance, if that is so.
    #[inline]
    pub(crate) fn gap(&self, id: RecordId) -> Option<String> {
        if self.dictionary.has_gaps() { self.find_gap(id) } else { None }
    }

    #[cold]
    fn find_gap(&self, id: RecordId) -> Option<String> {
        let (dictionary, record) = (&self.dictionary, self.record(id));
        if record.state != State::Defined {
            return None;
        }
        let may_be_imported = dictionary.lacks_entities() && !self.shape(id).is_known;
        self.class(id).gap(dictionary).or_else(|| {
            may_be_imported.then(|| {
                let number = record.number;
                format!("the entity of #{number} may come from an interfaced schema that is not available")
            })
        })
    }

    /// Why it is not known which instances an entity has, if that is so.
    pub(crate) fn gap_in_population(&self, entity: EntityId) -> Option<String> {
        let dictionary = &self.dictionary;
        let classes =
            dictionary.has_gaps().then_some(&self.shapes)?.iter().map(|shape| &shape.class);
        classes.filter(|class| !class.is(entity)).find_map(|class| class.gap(dictionary))
    }

    /// Why it is not known in which roles an instance is used, if that is so.
    #[inline]
    pub(crate) fn gap_among_users(&self, id: RecordId) -> Option<String> {
        self.dictionary.has_gaps().then(|| self.uses(id).find_map(|found| self.gap(found.user)))?
    }
}
