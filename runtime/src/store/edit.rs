//! Makes and changes instances.

use super::ids::FIRST_TRANSIENT;
use super::{Cell, Heap, InstanceId, Record, RecordId, Shape, ShapeId, State, Store};
use crate::dictionary::{Access, AttributeId, Class, EntityId};
use crate::{Error, Value};

/// This many bytes of overwritten values are not worth a copy of the heap.
const TOLERATED_WASTE: usize = 1 << 20;

impl Store {
    /// Makes an instance of one entity, or a complex instance of several. Supertypes are implied,
    /// and attributes that are not given stay unset.
    pub fn create(
        &mut self,
        entities: &[&str],
        values: &[(&str, Value)],
    ) -> Result<InstanceId, Error> {
        let entities = entities.iter().map(|name| self.entity_named(name));
        let entities = entities.collect::<Result<Vec<_>, _>>()?;
        let class = self.dictionary.class(&entities);
        let mut given = Vec::new();
        for (name, value) in values {
            let attribute = self.attribute_named(&class, name)?;
            self.stored_slot(&class, attribute)?;
            given.push((attribute, value.clone()));
        }
        self.create_instance(&entities, given)
    }

    /// Changes an explicit attribute, named `attribute` or `entity.attribute`.
    pub fn set(&mut self, id: InstanceId, attribute: &str, value: Value) -> Result<(), Error> {
        self.set_attribute(id, self.attribute_named(&*self.class_of(id)?, attribute)?, &value)
    }

    #[doc(hidden)]
    pub fn create_instance(
        &mut self,
        entities: &[EntityId],
        given: Vec<(AttributeId, Value)>,
    ) -> Result<InstanceId, Error> {
        let class = self.dictionary.class(entities);
        if entities.is_empty() {
            return Err(Error::Illegal {
                constraint: None,
                message: "an instance needs an entity".into(),
            });
        }
        if let Some(illegal) = self.dictionary.illegalities(&class).into_iter().next() {
            let constraint = illegal.constraint.map(|constraint| constraint.name.clone());
            return Err(Error::Illegal { constraint, message: illegal.message });
        }
        let mut values = vec![Value::Unset; class.slots];
        for (attribute, value) in given {
            // One part of a complex instance may derive what another has to give.
            let Ok(slot) = self.stored_slot(&class, attribute) else { continue };
            let value = self.conform_member(&class.members[slot], &value)?;
            if values[slot] == Value::Unset {
                values[slot] = value;
            } else if value != Value::Unset && value != values[slot] {
                let message = "the parts of the instance give it different values".into();
                return Err(Error::Value {
                    place: self.dictionary.attribute_name(attribute),
                    message,
                });
            }
        }
        self.insert(&class, values).map(|record| self.id(record))
    }

    #[doc(hidden)]
    pub fn set_attribute(
        &mut self,
        id: InstanceId,
        attribute: AttributeId,
        value: &Value,
    ) -> Result<(), Error> {
        let id = self.stored(id)?;
        let slot = self.stored_slot(self.class(id), attribute)?;
        let position = self.shape(id).positions[slot].ok_or_else(|| self.lacks(attribute))?;
        let mut value = self.conform_member(&self.class(id).members[slot], value)?;
        self.store_constructed(&mut value)?;
        let cell = self.heap.pack(&value, &self.dictionary);
        self.editing(&[id], |store| store.set_cell(id, position, cell));
        self.compact_heap();
        Ok(())
    }

    /// Makes an instance with no values, even of a class that the schema does not allow.
    pub(crate) fn create_unchecked(&mut self, class: &Class) -> Result<InstanceId, Error> {
        self.insert(class, vec![Value::Unset; class.slots]).map(|record| self.id(record))
    }

    pub(super) fn set_cell(&mut self, id: RecordId, position: usize, cell: Cell) {
        self.records[id.index()].is_edited = true;
        self.heap.set_item(self.record(id).values, position, cell);
    }

    /// Gives an instance other entities, and unsets all its attributes. References to it stay.
    #[doc(hidden)]
    pub fn reset_instance(&mut self, id: InstanceId, class: &Class) -> Result<(), Error> {
        let id = self.stored(id)?;
        self.check_known(class)?;
        let (shape, values) = self.packed(class, &vec![Value::Unset; class.slots]);
        let members = &mut self.shape_members[self.records[id.index()].shape.index()];
        let found = members.iter().position(|&position| self.order[position as usize] == id);
        let position = members.remove(found.ok_or(Error::NoSuchInstance)?);
        let members = &mut self.shape_members[shape.index()];
        members.insert(members.partition_point(|&other| other < position), position);
        let record = Record { shape, values, is_edited: true, ..*self.record(id) };
        self.editing(&[id], |store| store.records[id.index()] = record);
        Ok(())
    }

    fn stored_slot(&self, class: &Class, attribute: AttributeId) -> Result<usize, Error> {
        self.check_known(class)?;
        let member = class.member(self.dictionary[attribute].origin);
        match member.ok_or_else(|| self.lacks(attribute))?.access {
            Access::Stored { slot, .. } => Ok(slot),
            Access::Computed(declaration) => Err(Error::Value {
                place: self.dictionary.attribute_name(declaration),
                message: "the attribute is computed, so it cannot be set".into(),
            }),
        }
    }

    /// Adds an instance with conforming values, given by slot.
    fn insert(&mut self, class: &Class, mut values: Vec<Value>) -> Result<RecordId, Error> {
        self.check_known(class)?;
        values.iter_mut().try_for_each(|value| self.store_constructed(value))?;
        let number = self.first_free_number(1)?;
        let ((shape, values), id) = (self.packed(class, &values), self.mention(number));
        let record = Record { state: State::Defined, shape, values, ..Record::missing(number) };
        self.editing(&[id], |store| store.define(id, record));
        Ok(id)
    }

    /// The first of `count` numbers for new instances.
    pub(super) fn first_free_number(&self, count: usize) -> Result<u64, Error> {
        let has_room = self.records.len() + count <= FIRST_TRANSIENT
            && self.numbers.highest.checked_add(count as u64).is_some();
        self.numbers.highest.checked_add(1).filter(|_| has_room).ok_or(Error::Full)
    }

    /// The shape that Part 21 prescribes for a class, and the values of its slots in that order.
    fn packed(&mut self, class: &Class, values: &[Value]) -> (ShapeId, Cell) {
        let (parts, external) = Shape::parts_of(&self.dictionary, class);
        let shape = self.shape_id(parts, external);
        let mut cells = vec![Cell::DERIVED; class.slots];
        for (member, position) in class.members.iter().zip(&self.shapes[shape.index()].positions) {
            if let (Access::Stored { slot, .. }, &Some(position)) = (member.access, position) {
                cells[position] = self.heap.pack(&values[slot], &self.dictionary);
            }
        }
        (shape, self.heap.list(&cells))
    }

    /// Replaces each instance that an expression constructed by a stored copy.
    fn store_constructed(&mut self, value: &mut Value) -> Result<(), Error> {
        match value {
            Value::List(items) => {
                items.iter_mut().try_for_each(|item| self.store_constructed(item))?
            }
            Value::Typed(_, inner) => self.store_constructed(inner)?,
            Value::Instance(id) => {
                if let Some(transient) = self.transient(id.record) {
                    let given = transient.class.members.iter().zip(&transient.values);
                    let values = given.map(|(member, value)| self.conform_member(member, value));
                    let values = values.collect::<Result<_, _>>()?;
                    let copy = self.insert(&transient.class, values)?;
                    *id = self.id(copy);
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Drops overwritten values whenever the heap has doubled, which keeps the cost of an edit constant.
    pub(super) fn compact_heap(&mut self) {
        if self.tidy_bytes == 0 {
            self.tidy_bytes = self.heap.bytes();
        } else if self.heap.bytes() > 2 * self.tidy_bytes + TOLERATED_WASTE {
            let mut heap = Heap::default();
            for record in &mut self.records {
                record.values = heap.copy(&self.heap, record.values, &self.dictionary, &|id| id);
            }
            self.tidy_bytes = heap.bytes();
            self.heap = heap;
        }
    }
}
