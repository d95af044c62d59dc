//! The values that a program asks for, and that may have to be computed.

use super::program::for_program;
use crate::dictionary::{Access, AlgorithmId, AlgorithmKind, AttributeId, ConstantId};
use crate::{Error, InstanceId, Store, Value};

impl Store {
    /// An explicit, derived or inverse attribute, named `attribute` or `entity.attribute`.
    pub fn get(&self, id: InstanceId, attribute: &str) -> Result<Value, Error> {
        self.attribute(id, self.attribute_named(&*self.class_of(id)?, attribute)?)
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
        for_program(self, |evaluator| {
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
        for_program(self, |evaluator| evaluator.call_for_program(function, arguments))
    }

    #[doc(hidden)]
    pub fn attribute(&self, id: InstanceId, attribute: AttributeId) -> Result<Value, Error> {
        let origin = self.dictionary[attribute].origin;
        let class = self.class_of(id)?;
        self.check_known(&class)?;
        match class.member(origin).ok_or_else(|| self.lacks(attribute))?.access {
            Access::Stored { slot, .. } => Ok(self.slot_value(id, slot)),
            Access::Computed(declaration) => self.computed.value(id.record, origin, || {
                for_program(self, |evaluator| {
                    let owner = evaluator.import_instance(id.record)?;
                    let value = evaluator.attribute(&owner, origin)?;
                    evaluator.export(&value, &self.dictionary[declaration].ty)
                })
            }),
        }
    }
}
