//! Reads what is stored of an instance, for programs.

use std::sync::Arc;

use super::{Cell, InstanceId, RecordId, State, Store};
use crate::dictionary::{Access, AttributeId, Class, EntityId};
use crate::{Error, Value};

impl Store {
    /// The instances of an entity, named in any letter case, and of its subtypes.
    pub fn instances_of(&self, entity: &str) -> Result<Vec<InstanceId>, Error> {
        let found = self.entity_named(entity)?;
        Ok(self.population(found).into_iter().map(|record| self.id(record)).collect())
    }

    /// The keywords of an instance: one, or several for a complex instance.
    pub fn keywords(&self, id: InstanceId) -> Result<Vec<String>, Error> {
        let class = self.class_of(id)?;
        let parts = match self.transient(id.record) {
            Some(_) => super::Shape::parts_of(&self.dictionary, &class).0,
            None => self.shape(id.record).parts.clone(),
        };
        Ok(parts.into_iter().map(|part| part.keyword).collect())
    }

    /// The values of an instance as Part 21 lists them, whether or not the schema knows its entity.
    pub fn values(&self, id: InstanceId) -> Result<Vec<Value>, Error> {
        Ok(self.cells(self.stored(id)?).iter().map(|&cell| self.value(cell)).collect())
    }

    /// The explicit attributes of an instance with their values, in the order of Part 21.
    ///
    /// Each has a name that [`Store::get`] and [`Store::set`] take, which is `entity.attribute` where two
    /// attributes share a name. One that a subtype derives has [`Value::Derived`].
    pub fn attributes(&self, id: impl Into<InstanceId>) -> Result<Vec<(String, Value)>, Error> {
        let id = id.into();
        let (class, dictionary) = (self.class_of(id)?, &self.dictionary);
        self.check_known(&class)?;
        let names: Vec<_> = class.members.iter().map(|member| member.name(dictionary)).collect();
        let attributes = class.explicit().iter().zip(&names).map(|(member, &name)| {
            let is_shared = names.iter().filter(|it| it.eq_ignore_ascii_case(name)).count() > 1;
            let name =
                if is_shared { dictionary.attribute_name(member.origin) } else { name.into() };
            match member.access {
                Access::Stored { slot, .. } => (name, self.slot_value(id, slot)),
                Access::Computed(_) => (name, Value::Derived),
            }
        });
        Ok(attributes.collect())
    }

    /// The value in a slot of a stored or constructed instance.
    pub(crate) fn slot_value(&self, id: InstanceId, slot: usize) -> Value {
        match self.transient(id.record) {
            Some(transient) => transient.values[slot].clone(),
            None => self.value(self.slot(id.record, slot).unwrap_or(Cell::UNSET)),
        }
    }

    /// The instances that refer to this one, each once.
    pub fn users(&self, id: InstanceId) -> Vec<InstanceId> {
        let uses = self.own(id).into_iter().flat_map(|record| self.uses(record));
        let mut users: Vec<_> = uses.map(|found| self.id(found.user)).collect();
        users.dedup();
        users
    }

    /// Refuses a value that holds an instance of another store.
    pub(crate) fn check_ownership(&self, value: &Value) -> Result<(), Error> {
        let mut pending = vec![value];
        while let Some(value) = pending.pop() {
            match value {
                Value::Instance(id) => _ = self.own(*id)?,
                Value::List(items) => pending.extend(items),
                Value::Typed(_, inner) => pending.push(inner),
                _ => {}
            }
        }
        Ok(())
    }

    /// The cell of an explicit attribute of a stored instance.
    #[inline]
    pub(crate) fn stored_attribute(&self, id: InstanceId, attribute: AttributeId) -> Option<Cell> {
        let record = self.stored(id).ok()?;
        match self.class(record).member(self.dictionary[attribute].origin)?.access {
            Access::Stored { slot, .. } => self.slot(record, slot),
            Access::Computed(_) => None,
        }
    }

    pub(crate) fn check_known(&self, class: &Class) -> Result<(), Error> {
        class.gap(&self.dictionary).map_or(Ok(()), |reason| Err(Error::NotEvaluated(reason)))
    }

    pub(crate) fn lacks(&self, attribute: AttributeId) -> Error {
        Error::NoSuchName(format!(
            "attribute {} in the instance",
            self.dictionary.attribute_name(attribute)
        ))
    }

    pub(crate) fn entity_named(&self, name: &str) -> Result<EntityId, Error> {
        let found = self.dictionary.entity_named(name);
        found.ok_or_else(|| Error::NoSuchName(format!("entity {name}")))
    }

    pub(crate) fn attribute_named(&self, class: &Class, name: &str) -> Result<AttributeId, Error> {
        let dictionary = &self.dictionary;
        let found = match name.split_once('.') {
            Some((entity, name)) => dictionary
                .entity_named(entity)
                .and_then(|id| dictionary.attribute_named(&dictionary[id].lineage, name)),
            None => dictionary.attribute_named(&class.entities, name),
        };
        found.ok_or_else(|| Error::NoSuchName(format!("attribute {name} in the instance")))
    }

    /// The record of an instance that a program names, if it is in the population.
    #[inline]
    pub(crate) fn stored(&self, id: InstanceId) -> Result<RecordId, Error> {
        match self.records.get(self.own(id)?.index()) {
            Some(record) if record.state == State::Defined => Ok(id.record),
            _ => Err(Error::NoSuchInstance),
        }
    }

    /// The class of a stored or transient instance that a program names.
    #[doc(hidden)]
    pub fn class_of(&self, id: InstanceId) -> Result<Arc<Class>, Error> {
        match self.transient(self.own(id)?) {
            Some(transient) => Ok(Arc::clone(&transient.class)),
            None => self.stored(id).map(|record| Arc::clone(&self.shape(record).class)),
        }
    }
}
