//! Calls of functions and procedures.

use std::sync::Arc;

use super::coerce::Coercion;
use super::memo::CallKey;
use super::statement::Flow;
use super::{Evaluator, Outcome, Val};
use crate::dictionary::{AlgorithmId, AlgorithmKind, Expr, Statement, Strategy, Variable};

/// A call that took fewer steps is cheaper to repeat than to remember.
const WORTH_REMEMBERING: u64 = 24;

impl<'m> Evaluator<'m> {
    #[inline(never)]
    pub(super) fn call(
        &mut self,
        function: AlgorithmId,
        arguments: &'m [Expr],
    ) -> Outcome<Val<'m>> {
        let first = self.push_arguments(arguments)?;
        self.call_with(function, first)
    }

    /// Tells where they start.
    pub(super) fn push_arguments(
        &mut self,
        arguments: impl IntoIterator<Item = &'m Expr>,
    ) -> Outcome<usize> {
        let first = self.arguments.len();
        for argument in arguments {
            let value = self.evaluate(argument)?;
            self.arguments.push(value);
        }
        Ok(first)
    }

    /// Calls a function with the arguments from `first` on.
    pub(super) fn call_with(&mut self, id: AlgorithmId, first: usize) -> Outcome<Val<'m>> {
        let strategy = if self.is_plain { None } else { self.dictionary.strategy(id) };
        // That walk has a memo of its own.
        if let Some(gather @ Strategy::Gather(_)) = strategy
            && let Some(result) = self.by_strategy(id, gather, first)?
        {
            return Ok(result);
        }
        let mut key = CallKey::new(id);
        let has_key =
            !self.dictionary[id].nested && self.add_arguments(&mut key, id, first).is_some();
        if has_key && let Some(known) = self.memo.calls.get(key.words()) {
            self.arguments.truncate(first);
            return Ok(known);
        }
        let (steps_before, effects_before) = (self.steps_left, self.effects);
        let quick = strategy.map(|strategy| self.by_strategy(id, strategy, first)).transpose()?;
        let result = match quick.flatten() {
            Some(result) => result,
            None => self.run(id, first, |this, result| this.coerce_result(id, result))?,
        };
        let is_worthwhile = has_key
            && steps_before - self.steps_left >= WORTH_REMEMBERING
            && !self.effects.made_part_of(&result, effects_before);
        Ok(if is_worthwhile { self.memo.calls.keep(key.words().into(), result) } else { result })
    }

    fn add_arguments(&self, key: &mut CallKey, id: AlgorithmId, first: usize) -> Option<()> {
        let reads_type_only = match self.is_plain {
            true => &[][..],
            false => &self.dictionary.compiled_algorithm(id).reads_type_only,
        };
        self.arguments[first..].iter().enumerate().try_for_each(|(at, argument)| {
            match reads_type_only.get(at) {
                Some(true) if let Some(class) = self.class(argument) => {
                    self.require_known(argument).ok()?;
                    key.add_class(Arc::as_ptr(class).addr())
                }
                _ => key.add(argument),
            }
        })
    }

    fn by_strategy(
        &mut self,
        id: AlgorithmId,
        strategy: &'m Strategy,
        first: usize,
    ) -> Outcome<Option<Val<'m>>> {
        let Some(result) = self.follow(id, strategy, first)? else { return Ok(None) };
        self.arguments.truncate(first);
        self.coerce_result(id, result).map(Some)
    }

    #[inline]
    fn coerce_result(&mut self, function: AlgorithmId, value: Val<'m>) -> Outcome<Val<'m>> {
        match &self.dictionary[function].kind {
            AlgorithmKind::Function(ty) => self.coerce(value, ty, Coercion::Assignment),
            _ => Ok(value),
        }
    }

    /// The statements of an algorithm, in the form that this evaluator runs.
    #[inline]
    fn body(&self, id: AlgorithmId) -> &'m [Statement] {
        if self.is_plain {
            &self.dictionary[id].body
        } else {
            &self.dictionary.compiled_algorithm(id).body
        }
    }

    /// VAR parameters are copied in and out.
    pub(super) fn call_procedure(&mut self, id: AlgorithmId, arguments: &'m [Expr]) -> Outcome<()> {
        let by_reference = &self.dictionary[id].parameters;
        let first = self.push_arguments(arguments)?;
        let take = |this: &mut Self, slot| std::mem::take(this.variable(Variable::Local(slot)));
        let finals: Vec<_> = self.run(id, first, |this, _| {
            Ok((0..by_reference.len() as u32).map(|slot| take(this, slot)).collect())
        })?;
        for ((argument, value), &is_var) in arguments.iter().zip(finals).zip(by_reference) {
            if is_var {
                self.assign(argument, value)?;
            }
        }
        Ok(())
    }

    /// Runs the statements of a global rule, and then `check` with its variables.
    pub(crate) fn run_rule<T>(
        &mut self,
        rule: AlgorithmId,
        check: impl FnOnce(&mut Self) -> T,
    ) -> Outcome<T> {
        self.run(rule, self.arguments.len(), |this, _| Ok(check(this)))
    }

    /// Runs an algorithm, and then `finish` in its frame with what it returned.
    pub(super) fn run<T>(
        &mut self,
        id: AlgorithmId,
        first: usize,
        finish: impl FnOnce(&mut Self, Val<'m>) -> Outcome<T>,
    ) -> Outcome<T> {
        let algorithm = &self.dictionary[id];
        self.with_self(Val::NONE, |this| {
            this.frame.algorithm = Some(id);
            let base = this.frame.base;
            this.variables.extend(this.arguments.drain(first..));
            this.variables.resize_with(base + algorithm.variables.len(), Val::default);
            for (slot, ty) in algorithm.variables[..algorithm.parameters.len()].iter().enumerate() {
                // A bound may mention the parameter itself, which must then stay in place.
                let argument = &mut this.variables[base + slot];
                if argument.record().is_some() {
                    continue;
                }
                let argument = if ty.has_computed_bounds() {
                    argument.clone()
                } else {
                    std::mem::take(argument)
                };
                this.variables[base + slot] = this.coerce(argument, ty, Coercion::Argument)?;
            }
            let result = if let Flow::Return(value) = this.execute(this.body(id))? {
                value
            } else {
                Val::NONE
            };
            finish(this, result)
        })
    }
}
