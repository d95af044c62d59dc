//! Statements.

use super::budget::ITEMS_MOVED_PER_STEP;
use super::{Data, Evaluator, Outcome, Stop, Val};
use crate::Logical;
use crate::dictionary::{Expr, Operator, Repeat, Statement, Variable, compares};

/// Where control goes after some statements.
pub(super) enum Flow<'m> {
    Next,
    Skip,
    Escape,
    Return(Val<'m>),
}

impl<'m> Evaluator<'m> {
    pub(super) fn execute(&mut self, statements: &'m [Statement]) -> Outcome<Flow<'m>> {
        self.descend()?;
        self.spend(statements.len() / 2)?;
        for statement in statements {
            if self.watch.is_some() && self.observe(statement) {
                return Ok(Flow::Return(Val::NONE));
            }
            let flow = match statement {
                Statement::Assign(target, value) => {
                    self.assignment(target, value).map(|()| Flow::Next)
                }
                Statement::Call(procedure, arguments) => {
                    self.call_procedure(*procedure, arguments).map(|()| Flow::Next)
                }
                Statement::Insert(list, element, position) => {
                    self.splice(list, Some(element), position).map(|()| Flow::Next)
                }
                Statement::Remove(list, position) => {
                    self.splice(list, None, position).map(|()| Flow::Next)
                }
                Statement::If(condition, then, otherwise) => {
                    let branch =
                        if self.test(condition)? == Logical::True { then } else { otherwise };
                    self.execute(branch)
                }
                Statement::Case(selector, arms, otherwise) => {
                    let arm = self.choose(selector, arms)?;
                    self.execute(arm.unwrap_or(otherwise))
                }
                Statement::Repeat(repeat) => self.repeat(repeat),
                Statement::Return(value) => self.evaluate(value).map(Flow::Return),
                Statement::Escape => Ok(Flow::Escape),
                Statement::Skip => Ok(Flow::Skip),
                Statement::Faulty(text) => Err(Stop::Faulty(text.as_str().into())),
            };
            if !matches!(flow, Ok(Flow::Next)) {
                return flow;
            }
        }
        Ok(Flow::Next)
    }

    fn choose(
        &mut self,
        selector: &'m Expr,
        arms: &'m [(Vec<Expr>, Vec<Statement>)],
    ) -> Outcome<Option<&'m [Statement]>> {
        let selector = self.evaluate(selector)?;
        for (labels, body) in arms {
            for label in labels {
                let label = self.evaluate(label)?;
                if self.equal(&selector, &label)? == Logical::True {
                    return Ok(Some(body));
                }
            }
        }
        Ok(None)
    }

    #[inline(never)]
    fn repeat(&mut self, repeat: &'m Repeat) -> Outcome<Flow<'m>> {
        let mut counter = None;
        if let Some(control) = &repeat.counter {
            let from = self.evaluate(&control.from)?;
            let to = self.evaluate(&control.to)?;
            let step = self.evaluate(&control.step)?;
            let Some(direction) = step.number().filter(|&step| step != 0.0) else {
                return Ok(Flow::Next);
            };
            let within =
                if direction > 0.0 { Operator::LessOrEqual } else { Operator::GreaterOrEqual };
            counter = Some((Variable::Local(control.slot), from, within, to, step));
        }
        loop {
            if let Some((variable, next, within, to, step)) = &mut counter {
                let is_within = match (&next.data, &to.data) {
                    (&Data::Integer(next), &Data::Integer(to)) => {
                        compares(*within, next, to) == Some(true)
                    }
                    _ => self.ordered(*within, next, to)? == Logical::True,
                };
                if !is_within {
                    break;
                }
                *self.variable(*variable) = next.clone();
                *next = self.operate(Operator::Add, std::mem::take(next), step.clone())?;
            }
            if let Some(condition) = &repeat.while_condition
                && self.test(condition)? != Logical::True
            {
                break;
            }
            match self.execute(&repeat.body)? {
                Flow::Next | Flow::Skip => {}
                Flow::Escape => break,
                flow @ Flow::Return(_) => return Ok(flow),
            }
            if let Some(condition) = &repeat.until_condition
                && self.test(condition)? == Logical::True
            {
                break;
            }
        }
        Ok(Flow::Next)
    }

    /// INSERT, or without an element REMOVE. A position out of range leaves the list as it is.
    #[inline(never)]
    fn splice(
        &mut self,
        list: &'m Expr,
        element: Option<&'m Expr>,
        position: &'m Expr,
    ) -> Outcome<()> {
        let element = element.map(|element| self.evaluate(element)).transpose()?;
        let position =
            self.evaluate(position)?.integer().and_then(|position| usize::try_from(position).ok());
        let mut value = match list {
            Expr::Variable(variable) => std::mem::take(self.variable(*variable)),
            _ => self.evaluate(list)?,
        };
        if let Data::Aggregate(aggregate) = &mut value.data
            && let Some(position) = position.filter(|&position| position <= aggregate.items().len())
        {
            self.allocate(1)?;
            self.spend((aggregate.items().len() - position) / ITEMS_MOVED_PER_STEP)?;
            let aggregate = self.unshare(aggregate)?;
            match element {
                Some(element) => aggregate.insert(position, element),
                None if position > 0 => _ = aggregate.items_mut().remove(position - 1),
                None => {}
            }
        }
        self.assign(list, value)
    }
}
