//! Expressions.

use super::coerce::Coercion;
use super::{Aggregate, Data, Evaluator, Outcome, Stop, Tag, Text, Val};
use crate::Logical;
use crate::dictionary::{
    AggregateKind, ConstantId, EntityId, Expr, Interval, Operator, Shortcut, Variable,
};

impl<'m> Evaluator<'m> {
    /// Most operands are variables and literals, which need no call.
    #[inline(always)]
    pub(crate) fn evaluate(&mut self, expr: &'m Expr) -> Outcome<Val<'m>> {
        match expr {
            Expr::Integer(integer) => Ok((*integer).into()),
            Expr::Variable(Variable::Local(slot)) => Ok(self.local(*slot).clone()),
            _ => self.evaluate_operation(expr),
        }
    }

    fn evaluate_operation(&mut self, expr: &'m Expr) -> Outcome<Val<'m>> {
        self.descend()?;
        match expr {
            Expr::Indeterminate => Ok(Val::NONE),
            Expr::Logical(logical) => Ok((*logical).into()),
            Expr::Integer(integer) => Ok((*integer).into()),
            Expr::Real(real) => Ok((*real).into()),
            Expr::String(text) => Ok(text.as_str().into()),
            Expr::Binary(bits) => Ok(Data::Binary(Text::Borrowed(bits)).into()),
            Expr::Item(ty, item) => {
                Ok(Val { data: Data::Item(Text::Borrowed(item)), tag: Tag::Declared(*ty) })
            }
            Expr::SelfValue => Ok(self.frame.this.clone()),
            Expr::Variable(variable) => Ok(self.variable(*variable).clone()),
            Expr::Constant(constant) => self.constant(*constant),
            Expr::Population(entity) => {
                Stop::at(self.store.gap_in_population(*entity)).map(|()| self.population(*entity))
            }
            Expr::Call(function, arguments) => self.call(*function, arguments),
            Expr::Construct(entity, arguments) => self.construct(*entity, arguments),
            Expr::Builtin(function, arguments) => self.builtin(*function, arguments),
            Expr::Path(base, steps) => self.path(base, steps),
            Expr::Not(_) | Expr::IsA(..) => self.test(expr).map(Val::from),
            Expr::Negate(operand) => Ok(match self.evaluate(operand)?.data {
                Data::Integer(integer) => integer.checked_neg().into(),
                Data::Real(real) => (-real).into(),
                _ => Val::NONE,
            }),
            Expr::Chain(first, rest) => self.chain(first, rest),
            Expr::Aggregate(elements) => self.initialiser(elements),
            Expr::Interval(interval) => self.interval(interval),
            Expr::Query(slot, source, condition) => match self.evaluate(source)?.aggregate() {
                Some(source) => self.filter(*slot, source, condition, None),
                None => Ok(Val::NONE),
            },
            Expr::TypesAmong(value, names) => self.types_among(value, names),
            Expr::UsedIn(value, role) => {
                let value = self.evaluate(value)?;
                self.used_in(&value, self.meaning(role))
            }
            Expr::Partial(value, entity) => self.partial(value, *entity),
            Expr::Shortcut(shortcut) => self.shortcut(shortcut),
            Expr::Faulty(text) => Err(Stop::Faulty(text.as_str().into())),
        }
    }

    /// The value of a condition. Whatever is no logical counts as UNKNOWN.
    pub(crate) fn test(&mut self, condition: &'m Expr) -> Outcome<Logical> {
        self.descend()?;
        match condition {
            Expr::Not(operand) => Ok(!self.test(operand)?),
            Expr::IsA(value, name) => Ok(Logical::from(match self.in_place(value) {
                Some(value) => self.is_a(value, name)?,
                None => self.evaluate(value).and_then(|value| self.is_a(&value, name))?,
            })),
            Expr::Chain(left, rest)
                if let [(operator, right)] = &rest[..]
                    && operator.is_relational() =>
            {
                self.relation(left, *operator, right)
            }
            Expr::Shortcut(shortcut) if let Shortcut::And(operands) = &**shortcut => {
                self.all(operands)
            }
            Expr::Shortcut(shortcut) if let Shortcut::Or(operands) = &**shortcut => {
                self.any(operands)
            }
            _ => Ok(self.evaluate(condition)?.truth()),
        }
    }

    fn all(&mut self, operands: &'m [Expr]) -> Outcome<Logical> {
        let mut all = Logical::True;
        for operand in operands {
            all = all.min(self.test(operand)?);
            if all == Logical::False {
                break;
            }
        }
        Ok(all)
    }

    fn any(&mut self, operands: &'m [Expr]) -> Outcome<Logical> {
        let mut any = Logical::False;
        for operand in operands {
            any = any.max(self.test(operand)?);
            if any == Logical::True {
                break;
            }
        }
        Ok(any)
    }

    #[inline(never)]
    fn shortcut(&mut self, shortcut: &'m Shortcut) -> Outcome<Val<'m>> {
        match shortcut {
            Shortcut::And(operands) => self.all(operands).map(Val::from),
            Shortcut::Or(operands) => self.any(operands).map(Val::from),
            Shortcut::Query(query) => self.query(query),
            Shortcut::Count(query, enough) => self.count(query, *enough),
            Shortcut::Constant(aggregate) => {
                let address = std::ptr::from_ref(aggregate).addr();
                match self.memo.literals.get(&address) {
                    Some(known) => Ok(known),
                    None => self
                        .evaluate(aggregate)
                        .map(|value| self.memo.literals.keep(address, value)),
                }
            }
            Shortcut::Hoisted(slot, value) => self.hoisted(*slot, value),
            Shortcut::Converted(value, ty) => {
                let value = self.evaluate(value)?;
                self.coerce(value, ty, Coercion::Assignment)
            }
        }
    }

    /// Evaluates `expr` once for all rounds of a loop, if it would give the same value in each.
    fn hoisted(&mut self, slot: u32, expr: &'m Expr) -> Outcome<Val<'m>> {
        if self.local(slot).exists() {
            return Ok(self.local(slot).clone());
        }
        let before = self.effects;
        let value = self.evaluate(expr)?;
        if self.effects.searches_of_variables == before.searches_of_variables
            && !self.effects.made_part_of(&value, before)
        {
            *self.local(slot) = value.clone();
        }
        Ok(value)
    }

    #[inline(never)]
    pub(crate) fn constant(&mut self, id: ConstantId) -> Outcome<Val<'m>> {
        if let Some(known) = self.memo.constants.get(&id) {
            return Ok(known);
        }
        let constant = &self.dictionary[id];
        let value =
            self.with_self(Val::NONE, |this| this.evaluate_as(&constant.value, &constant.ty))?;
        Ok(self.memo.constants.keep(id, value))
    }

    #[inline(never)]
    fn population(&mut self, entity: EntityId) -> Val<'m> {
        self.memo.populations.get(&entity).unwrap_or_else(|| {
            let instances = self.store.own_population(entity).into_iter().map(Val::from);
            let all = Aggregate::new(AggregateKind::Set, instances.collect());
            self.memo.populations.keep(entity, all.into())
        })
    }

    pub(super) fn allocate_text(&mut self, bytes: usize) -> Outcome<()> {
        self.allocate(bytes / size_of::<Val<'_>>())
    }

    #[inline(never)]
    fn chain(&mut self, first: &'m Expr, rest: &'m [(Operator, Expr)]) -> Outcome<Val<'m>> {
        if let [(operator, right)] = rest
            && operator.is_relational()
        {
            return self.relation(first, *operator, right).map(Val::from);
        }
        let mut value = self.evaluate(first)?;
        for (operator, operand) in rest {
            // Expressions have no effects, so an operand that cannot matter is skipped.
            if !matches!(
                (operator, value.truth()),
                (Operator::And, Logical::False) | (Operator::Or, Logical::True)
            ) {
                let right = self.evaluate(operand)?;
                value = self.operate(*operator, value, right)?;
            }
        }
        Ok(value)
    }

    #[inline(never)]
    fn initialiser(&mut self, elements: &'m [(Expr, Option<Expr>)]) -> Outcome<Val<'m>> {
        let mut items = Vec::with_capacity(elements.len());
        for (value, repetition) in elements {
            let value = self.evaluate(value)?;
            let count = match repetition {
                Some(repetition) => self
                    .evaluate(repetition)?
                    .integer()
                    .and_then(|count| usize::try_from(count).ok()),
                None => Some(1),
            };
            let Some(count) = count else { return Ok(Val::NONE) };
            self.allocate(if count > 1 { count.saturating_add(items.len()) } else { 1 })?;
            items.resize(items.len() + count, value);
        }
        Ok(Aggregate::new(AggregateKind::Any, items).into())
    }

    #[inline(never)]
    fn interval(&mut self, interval: &'m Interval) -> Outcome<Val<'m>> {
        let (low, item) = (self.evaluate(&interval.low)?, self.evaluate(&interval.item)?);
        let high = self.evaluate(&interval.high)?;
        if !(low.exists() && item.exists() && high.exists()) {
            return Ok(Logical::Unknown.into());
        }
        let above = self.ordered(interval.low_operator, &low, &item)?;
        Ok(above.min(self.ordered(interval.high_operator, &item, &high)?).into())
    }
}
