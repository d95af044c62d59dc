//! Assignment to variables and to their parts. What is shared is copied first, so data never changes.

use std::rc::Rc;
use std::sync::Arc;

use super::coerce::Coercion;
use super::{Aggregate, Built, Data, Evaluator, Outcome, Val};
use crate::dictionary::{AggregateKind, AttributeId, Class, Expr, Operator, Step, Type, Variable};

/// A step of a target, with its indices evaluated.
enum Qualifier<'m> {
    Attribute(Option<AttributeId>, &'m str),
    Range(Option<i64>, Option<i64>),
}

impl<'m> Evaluator<'m> {
    #[inline(never)]
    pub(super) fn assignment(&mut self, target: &'m Expr, value: &'m Expr) -> Outcome<()> {
        let value = match (target, value) {
            // `all := all + one + more` grows the aggregate in place.
            (Expr::Variable(variable), Expr::Chain(first, rest))
                if matches!(&**first, Expr::Variable(same) if same == variable)
                    && rest.iter().all(|&(operator, _)| operator == Operator::Add) =>
            {
                let first = self.push_arguments(rest.iter().map(|(_, addition)| addition))?;
                let mut sum = std::mem::take(self.variable(*variable));
                for at in first..self.arguments.len() {
                    let addition = std::mem::take(&mut self.arguments[at]);
                    sum = self.operate(Operator::Add, sum, addition)?;
                }
                self.arguments.truncate(first);
                sum
            }
            _ => self.evaluate(value)?,
        };
        match target.as_slot() {
            Some(slot) => self.assign_local(slot, value),
            None => self.assign(target, value),
        }
    }

    #[inline]
    fn assign_local(&mut self, slot: u32, value: Val<'m>) -> Outcome<()> {
        let value = match self.local_type(slot) {
            Some(ty) => self.coerce(value, ty, Coercion::Assignment)?,
            None => value,
        };
        *self.local(slot) = value;
        Ok(())
    }

    /// The type that a parameter or a local variable is declared with.
    #[inline]
    pub(super) fn local_type(&self, slot: u32) -> Option<&'m Type> {
        self.dictionary[self.frame.algorithm?].variables.get(slot as usize)
    }

    /// An aggregate of a type with no element that has a value: an ARRAY has its declared size.
    pub(super) fn blank(&mut self, ty: &'m Type) -> Outcome<Val<'m>> {
        let Some(declared) = self.dictionary.aggregate_type(ty) else { return Ok(Val::NONE) };
        let mut length = 0;
        if declared.kind == AggregateKind::Array
            && let (Some(low), Some(high)) =
                (self.bound(&declared.low)?, self.bound(&declared.high)?)
        {
            length = usize::try_from(high.saturating_sub(low).saturating_add(1)).unwrap_or(0);
        }
        self.allocate(length)?;
        let blank = Aggregate::new(AggregateKind::Any, vec![Val::NONE; length]);
        self.coerce(blank.into(), ty, Coercion::Assignment)
    }

    pub(super) fn assign(&mut self, target: &'m Expr, value: Val<'m>) -> Outcome<()> {
        let (variable, steps) = match target {
            Expr::Variable(variable) => (*variable, &[][..]),
            Expr::Path(base, steps) if let Expr::Variable(variable) = **base => {
                (variable, &steps[..])
            }
            _ => return self.evaluate(target).map(drop),
        };
        let mut qualifiers = Vec::new();
        for step in steps {
            qualifiers.push(match step {
                Step::Group(_) => continue,
                Step::Attribute(origin) => {
                    Qualifier::Attribute(Some(*origin), &self.dictionary[*origin].name)
                }
                Step::OneOf(origins) => {
                    Qualifier::Attribute(None, &self.dictionary[origins[0]].name)
                }
                Step::Named(name) => Qualifier::Attribute(None, name),
                Step::Index(index) => {
                    let index = self.evaluate(index)?.integer();
                    Qualifier::Range(index, index)
                }
                Step::Range(first, last) => Qualifier::Range(
                    self.evaluate(first)?.integer(),
                    self.evaluate(last)?.integer(),
                ),
            });
        }
        let (owner, slot) = match variable {
            Variable::Local(slot) => (self.frame.algorithm, slot),
            Variable::Outer(owner, slot) => (Some(owner), slot),
        };
        let ty = owner.and_then(|owner| self.dictionary[owner].variables.get(slot as usize));
        // The bounds of an enclosing algorithm's variable cannot be evaluated in this frame.
        let ty =
            ty.filter(|ty| matches!(variable, Variable::Local(_)) || !ty.has_computed_bounds());
        let mut whole =
            if qualifiers.is_empty() { Val::NONE } else { std::mem::take(self.variable(variable)) };
        self.put(&mut whole, ty, &qualifiers, value)?;
        *self.variable(variable) = whole;
        Ok(())
    }

    fn put(
        &mut self,
        whole: &mut Val<'m>,
        ty: Option<&'m Type>,
        qualifiers: &[Qualifier<'m>],
        value: Val<'m>,
    ) -> Outcome<()> {
        self.descend()?;
        match (qualifiers, ty) {
            ([], Some(ty)) => *whole = self.coerce(value, ty, Coercion::Assignment)?,
            ([], None) => *whole = value,
            (&[Qualifier::Attribute(origin, name), ref rest @ ..], _) => {
                if let Some((class, slot)) = self.slot_to_assign(whole, ty, origin, name) {
                    self.put_attribute(whole, class, slot, rest, value)?;
                }
            }
            ([Qualifier::Range(Some(first), Some(last)), rest @ ..], _) => {
                match (&whole.data, &value.data) {
                    (Data::String(old), Data::String(new)) => {
                        whole.data = Data::String(self.replace(old, *first, *last, new)?.into())
                    }
                    (Data::Binary(old), Data::Binary(new)) => {
                        whole.data = Data::Binary(self.replace(old, *first, *last, new)?.into())
                    }
                    _ => self.put_element(whole, ty, *first, rest, value)?,
                }
            }
            ([Qualifier::Range(..), ..], _) => {}
        }
        Ok(())
    }

    /// A variable that has no value yet takes the class that it is declared with.
    fn slot_to_assign(
        &self,
        whole: &Val<'m>,
        ty: Option<&Type>,
        origin: Option<AttributeId>,
        name: &str,
    ) -> Option<(Arc<Class>, usize)> {
        let class = match (self.class(whole), ty) {
            (Some(class), _) => class,
            (None, Some(&Type::Entity(entity))) => self.dictionary.simple_class(entity),
            _ => return None,
        };
        let by_name = || class.slot(self.dictionary.attribute_named(&class.entities, name)?);
        let slot = origin.and_then(|origin| class.slot(origin)).or_else(by_name)?;
        Some((Arc::clone(class), slot))
    }

    fn put_attribute(
        &mut self,
        whole: &mut Val<'m>,
        class: Arc<Class>,
        slot: usize,
        rest: &[Qualifier<'m>],
        value: Val<'m>,
    ) -> Outcome<()> {
        if !matches!(whole.data, Data::Built(_)) {
            let mut copy = Built::new(class);
            self.copy_into(&mut copy, whole, |_| true)?;
            *whole = copy.into();
        }
        let Data::Built(built) = &mut whole.data else { return Ok(()) };
        self.allocate(built.values.len())?;
        self.effects.instances_made += 1;
        let built = Rc::make_mut(built);
        let ty = &self.dictionary[built.class.members[slot].origin].ty;
        self.put(&mut built.values[slot], (!ty.has_computed_bounds()).then_some(ty), rest, value)?;
        self.coerce_slot(built, slot)
    }

    /// Published functions fill aggregates that have no value yet, and assign past the end of lists.
    fn put_element(
        &mut self,
        whole: &mut Val<'m>,
        ty: Option<&'m Type>,
        index: i64,
        rest: &[Qualifier<'m>],
        value: Val<'m>,
    ) -> Outcome<()> {
        let dictionary = self.dictionary;
        let declared = ty.and_then(|ty| dictionary.aggregate_type(ty));
        if let (Some(ty), false) = (ty, whole.exists()) {
            *whole = self.blank(ty)?;
        }
        let Data::Aggregate(aggregate) = &mut whole.data else { return Ok(()) };
        let Some(at) = aggregate.offset(index) else { return Ok(()) };
        let aggregate = self.unshare(aggregate)?;
        if at >= aggregate.items().len() {
            if aggregate.kind == AggregateKind::Array
                && aggregate.high.is_some_and(|high| index > high)
            {
                return Ok(());
            }
            self.allocate(at + 1 - aggregate.items().len())?;
            (aggregate.items().len()..=at).for_each(|_| aggregate.push(Val::NONE));
        }
        self.put(
            &mut aggregate.items_mut()[at],
            declared.map(|aggregate_type| &aggregate_type.element),
            rest,
            value,
        )
    }

    fn replace(&mut self, old: &str, first: i64, last: i64, new: &str) -> Outcome<String> {
        self.allocate_text(old.len() + new.len())?;
        if first < 1 || last < first || last as usize > old.chars().count() {
            return Ok(old.into());
        }
        let before = old.chars().take(first as usize - 1);
        let after = old.chars().skip(last as usize);
        Ok(before.chain(new.chars()).chain(after).collect())
    }
}
