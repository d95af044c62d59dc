//! Evaluates for a program, which gives and takes owned values.

use std::sync::Arc;
use std::{panic, thread};

use super::{Aggregate, Built, Data, Evaluator, Outcome, Stop, Val};
use crate::dictionary::{
    AggregateKind, AlgorithmId, AlgorithmKind, NamedType, Type, TypeBody, TypeId,
};
use crate::store::{RecordId, Transient};
use crate::value::MAX_NESTING;
use crate::{Binary, Error, Store, Value};

/// The stack that any caller's thread is taken to have to spare.
pub(crate) const SMALL_STACK: usize = 192 << 10;

/// Runs `work` on the caller's thread, and again on a thread of its own if it needs a deep stack.
pub(super) fn for_program<'m>(
    store: &'m Store,
    work: impl Fn(&mut Evaluator<'m>) -> Outcome<Value> + Sync,
) -> Result<Value, Error> {
    let run = |stack| work(&mut Evaluator::new(store, stack));
    let outcome = match run(SMALL_STACK) {
        Err(Stop::Stack) => {
            thread::scope(|scope| match store.budget.spawn(scope, || run(store.budget.stack())) {
                Ok(thread) => thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload)),
                Err(_) => Err(Stop::Stack),
            })
        }
        outcome => outcome,
    };
    outcome.map_err(|stop| Error::NotEvaluated(stop.reason(&store.budget)))
}

impl<'m> Evaluator<'m> {
    pub(crate) fn call_for_program(
        &mut self,
        function: AlgorithmId,
        arguments: &[Value],
    ) -> Outcome<Value> {
        let algorithm = &self.dictionary[function];
        for argument in arguments {
            let argument = self.import(argument)?;
            self.arguments.push(argument);
        }
        let result = self.call_with(function, 0)?;
        self.export(
            &result,
            if let AlgorithmKind::Function(ty) = &algorithm.kind { ty } else { &Type::Generic },
        )
    }

    pub(crate) fn import(&mut self, value: &Value) -> Outcome<Val<'m>> {
        self.descend()?;
        Ok(match value {
            Value::Unset | Value::Derived => Val::NONE,
            Value::Integer(integer) => (*integer).into(),
            Value::Real(real) => (*real).into(),
            Value::String(text) => text.clone().into(),
            Value::Binary(binary) => Data::Binary(binary.digits.clone().into()).into(),
            Value::Enumeration(item) => Data::Item(item.to_ascii_uppercase().into()).into(),
            Value::Instance(id) => match self.store.own(*id) {
                Ok(record) => self.import_instance(record)?,
                Err(_) => Val::NONE,
            },
            Value::List(items) => {
                let items = items.iter().map(|item| self.import(item)).collect::<Outcome<_>>()?;
                Aggregate::new(AggregateKind::Any, items).into()
            }
            Value::Typed(keyword, inner) => {
                match (self.import(inner)?, self.dictionary.type_named(keyword)) {
                    (inner, Some(ty)) => self.selected(inner, ty)?,
                    (inner, None) => inner,
                }
            }
        })
    }

    /// An instance that is not in the store counts as `?`.
    pub(crate) fn import_instance(&mut self, id: RecordId) -> Outcome<Val<'m>> {
        let Some(transient) = self.store.transient(id) else {
            return Ok(self.store.records.get(id.index()).map(|_| id).into());
        };
        let mut built = Built::new(Arc::clone(&transient.class));
        for (slot, value) in transient.values.iter().enumerate() {
            built.values[slot] = self.import(value)?;
            self.coerce_slot(&mut built, slot)?;
        }
        Ok(built.into())
    }

    /// A value in the form that Part 21 gives one of type `ty`.
    pub(crate) fn export(&mut self, value: &Val<'m>, ty: &'m Type) -> Outcome<Value> {
        self.export_at(value, ty, 0)
    }

    fn export_at(&mut self, value: &Val<'m>, ty: &'m Type, depth: usize) -> Outcome<Value> {
        if depth > MAX_NESTING {
            return Err(Stop::Depth);
        }
        self.descend()?;
        let named = match *ty {
            Type::Defined(select) if self.dictionary.is_select(select) => {
                self.member_for(value, select)
            }
            Type::Generic => value.ty(),
            _ => None,
        };
        let plain = match &value.data {
            Data::Indeterminate => return Ok(Value::Unset),
            Data::Instance(id) => return Ok(Value::Instance(self.store.id(*id))),
            Data::Built(built) => {
                let (class, dictionary) = (Arc::clone(&built.class), self.dictionary);
                let slots = built.values.iter().zip(&class.members);
                let values = slots.map(|(value, member)| {
                    self.export_at(value, &dictionary[member.origin].ty, depth + 1)
                });
                let values = values.collect::<Outcome<_>>()?;
                let record = self.store.keep_transient(Transient { class, values });
                return Ok(Value::Instance(self.store.id(record)));
            }
            Data::Logical(logical) => Value::Enumeration(logical.item().into()),
            Data::Integer(integer) => Value::Integer(*integer),
            Data::Real(real) => Value::Real(*real),
            Data::String(text) => Value::String(text.to_string()),
            Data::Binary(bits) => Value::Binary(Binary { digits: bits.to_string() }),
            Data::Item(item) => Value::Enumeration(item.to_string()),
            Data::Aggregate(aggregate) => {
                let declared = match named.map(|named| self.dictionary.base(named)) {
                    Some(TypeBody::Underlying(underlying)) => underlying,
                    _ => ty,
                };
                let element = self
                    .dictionary
                    .aggregate_type(declared)
                    .map_or(&Type::Generic, |aggregate_type| &aggregate_type.element);
                let items =
                    aggregate.items().iter().map(|item| self.export_at(item, element, depth + 1));
                Value::List(items.collect::<Outcome<_>>()?)
            }
        };
        Ok(match named {
            Some(ty) => {
                Value::Typed(self.dictionary.keyword(NamedType::Defined(ty)).into(), plain.into())
            }
            None => plain,
        })
    }

    /// The type that a value has in a select: its own, or else the first member that can hold it.
    fn member_for(&self, value: &Val<'m>, select: TypeId) -> Option<TypeId> {
        if self.class(value).is_some() {
            return None;
        }
        let own = value
            .ty()
            .filter(|&ty| self.dictionary.type_set(ty).contains(NamedType::Defined(select)));
        own.or_else(|| {
            self.dictionary.leaves(select).iter().find_map(|&leaf| match leaf {
                NamedType::Defined(member)
                    if can_hold(self.dictionary.base(member), &value.data) =>
                {
                    Some(member)
                }
                _ => None,
            })
        })
    }
}

fn can_hold(body: &TypeBody, data: &Data<'_>) -> bool {
    match (body, data) {
        (TypeBody::Enumeration(items), Data::Item(item)) => {
            items.iter().any(|known| **known == **item)
        }
        (TypeBody::Underlying(ty), data) => matches!(
            (ty, data),
            (Type::Integer | Type::Real | Type::Number, Data::Integer(_))
                | (Type::Real | Type::Number, Data::Real(_))
                | (Type::Boolean | Type::Logical, Data::Logical(_))
                | (Type::String(_), Data::String(_))
                | (Type::Binary(_), Data::Binary(_))
                | (Type::Aggregate(_), Data::Aggregate(_))
        ),
        _ => false,
    }
}
