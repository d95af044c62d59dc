//! Reads attributes and constants and calls functions, for programs.

use std::sync::Arc;

use super::{Cell, InstanceId, RecordId, State, Store};
use crate::dictionary::{
    Access, AlgorithmId, AlgorithmKind, AttributeId, Class, ConstantId, EntityId,
};
use crate::{Error, Value, eval};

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

    /// An explicit, derived or inverse attribute, named `attribute` or `entity.attribute`.
    pub fn get(&self, id: InstanceId, attribute: &str) -> Result<Value, Error> {
        self.attribute(id, self.attribute_named(&*self.class_of(id)?, attribute)?)
    }

    /// The instances that refer to this one, each once.
    pub fn users(&self, id: InstanceId) -> Vec<InstanceId> {
        let uses = self.own(id).into_iter().flat_map(|record| self.uses(record));
        let mut users: Vec<_> = uses.map(|found| self.id(found.user)).collect();
        users.dedup();
        users
    }

    /// The value of a constant of the schema.
    pub fn constant(&self, name: &str) -> Result<Value, Error> {
        let found = self
            .dictionary
            .constants()
            .find(|(_, constant)| !constant.nested && constant.name.eq_ignore_ascii_case(name));
        self.constant_value(found.ok_or_else(|| Error::NoSuchName(format!("constant {name}")))?.0)
    }

    /// Calls a function of the schema.
    pub fn call(&self, name: &str, arguments: &[Value]) -> Result<Value, Error> {
        let found = self.dictionary.algorithms().find(|(_, algorithm)| {
            matches!(algorithm.kind, AlgorithmKind::Function(_))
                && !algorithm.nested
                && algorithm.parameters.len() == arguments.len()
                && algorithm.name.eq_ignore_ascii_case(name)
        });
        let missing =
            || Error::NoSuchName(format!("function {name} with {} parameters", arguments.len()));
        self.call_function(found.ok_or_else(missing)?.0, arguments)
    }

    pub(crate) fn constant_value(&self, constant: ConstantId) -> Result<Value, Error> {
        eval::for_program(self, |evaluator| {
            let value = evaluator.constant(constant)?;
            evaluator.export(&value, &self.dictionary[constant].ty)
        })
    }

    pub(crate) fn call_function(
        &self,
        function: AlgorithmId,
        arguments: &[Value],
    ) -> Result<Value, Error> {
        arguments.iter().try_for_each(|argument| self.check_ownership(argument))?;
        eval::for_program(self, |evaluator| evaluator.call_for_program(function, arguments))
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

    #[doc(hidden)]
    pub fn attribute(&self, id: InstanceId, attribute: AttributeId) -> Result<Value, Error> {
        let origin = self.dictionary[attribute].origin;
        let class = self.class_of(id)?;
        self.check_known(&class)?;
        match class.member(origin).ok_or_else(|| self.lacks(attribute))?.access {
            Access::Stored { slot, .. } => Ok(match self.transient(id.record) {
                Some(transient) => transient.values[slot].clone(),
                None => self.value(self.slot(id.record, slot).unwrap_or(Cell::UNSET)),
            }),
            Access::Computed(declaration) => eval::for_program(self, |evaluator| {
                let owner = evaluator.import_instance(id.record)?;
                let value = evaluator.attribute(&owner, origin)?;
                evaluator.export(&value, &self.dictionary[declaration].ty)
            }),
        }
    }

    pub(super) fn check_known(&self, class: &Class) -> Result<(), Error> {
        class.gap(&self.dictionary).map_or(Ok(()), |reason| Err(Error::NotEvaluated(reason)))
    }

    pub(super) fn lacks(&self, attribute: AttributeId) -> Error {
        Error::NoSuchName(format!(
            "attribute {} in the instance",
            self.dictionary.attribute_name(attribute)
        ))
    }

    pub(super) fn entity_named(&self, name: &str) -> Result<EntityId, Error> {
        let found = self.dictionary.entity_named(name);
        found.ok_or_else(|| Error::NoSuchName(format!("entity {name}")))
    }

    pub(super) fn attribute_named(&self, class: &Class, name: &str) -> Result<AttributeId, Error> {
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
