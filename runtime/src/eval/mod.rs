//! Evaluates expressions and runs algorithms over a store.
//!
//! An operation on operands of the wrong type gives `?`. Invalid data is the usual cause, and the
//! structure check reports that.

mod access;
mod aggregate;
mod assignment;
mod attribute;
mod budget;
mod builtin;
mod call;
mod coerce;
mod compare;
mod explain;
mod expression;
mod format;
mod like;
mod memo;
mod operator;
mod path;
mod program;
mod query;
mod reflection;
mod statement;
mod users;
mod value;
mod walk;

use self::aggregate::Aggregate;
pub(crate) use self::budget::Stop;
use self::budget::{CountedBytes, stack_address};
use self::explain::Watch;
use self::memo::{Effects, Memo};
pub(crate) use self::program::SMALL_STACK;
use self::value::{Built, Tag, Text};
pub(crate) use self::value::{Data, Val};
use crate::Store;
use crate::dictionary::{AlgorithmId, CodeOwner, Dictionary, Expr, Variable};
use crate::hash::Set;
use crate::store::RecordId;

pub(crate) type Outcome<T> = Result<T, Stop>;

/// Evaluates on one thread, and remembers results for as long as it lives.
pub(crate) struct Evaluator<'m> {
    store: &'m Store,
    dictionary: &'m Dictionary,
    /// The variables of every frame. The last frame grows when a slot is first assigned.
    variables: Vec<Val<'m>>,
    /// The arguments of the calls that are being prepared.
    arguments: Vec<Val<'m>>,
    /// The instances that walks and USEDIN have found and not yet used.
    nodes: Vec<RecordId>,
    frame: Frame<'m>,
    callers: Vec<Frame<'m>>,
    memo: Memo<'m>,
    effects: Effects,
    /// The pairs of instances under comparison, which count as equal when a cycle meets them again.
    comparing: Set<(RecordId, RecordId)>,
    /// Whether a bound of a LIST, SET or BAG is being computed.
    in_size_bound: bool,
    /// Whether to run the code as it is stored, with no shortcuts.
    pub(crate) is_plain: bool,
    /// False while the references through derived attributes are themselves being found.
    sees_derived_uses: bool,
    /// Whether to stop at an instance that has an error of its own, and not take it for what it shows.
    pub(crate) doubts_invalid_instances: bool,
    /// The run that an explanation is looking at.
    watch: Option<Box<Watch<'m>>>,
    steps_left: u64,
    memory_ceiling: usize,
    stack_start: usize,
    stack_allowed: usize,
}

#[derive(Default)]
struct Frame<'m> {
    algorithm: Option<AlgorithmId>,
    /// Where its variables start.
    base: usize,
    /// `SELF`
    this: Val<'m>,
}

impl<'m> Evaluator<'m> {
    /// `stack` is how many bytes of this thread's stack it may use.
    pub(crate) fn new(store: &'m Store, stack: usize) -> Self {
        let mut evaluator = Self {
            store,
            dictionary: &store.dictionary,
            variables: Vec::new(),
            arguments: Vec::new(),
            nodes: Vec::new(),
            frame: Frame::default(),
            callers: Vec::new(),
            memo: Memo::default(),
            effects: Effects::default(),
            comparing: Set::default(),
            in_size_bound: false,
            is_plain: false,
            sees_derived_uses: true,
            doubts_invalid_instances: false,
            watch: None,
            steps_left: 0,
            memory_ceiling: 0,
            stack_start: stack_address(),
            stack_allowed: stack,
        };
        evaluator.renew(store.budget.steps);
        evaluator
    }

    /// Another evaluator for this thread, which remembers nothing yet.
    pub(crate) fn sibling(&self) -> Self {
        let mut sibling = Self::new(self.store, self.stack_allowed);
        sibling.stack_start = self.stack_start;
        sibling
    }

    /// The condition of a WHERE rule, in the form that this evaluator runs.
    #[inline]
    pub(crate) fn condition(&self, owner: CodeOwner, rule: usize) -> &'m Expr {
        match self.is_plain {
            true => &self.dictionary.where_rules(owner)[rule].condition,
            false => &self.dictionary.compiled_conditions(owner)[rule],
        }
    }

    /// Starts a new budget, of so many steps.
    pub(crate) fn renew(&mut self, steps: u64) {
        if CountedBytes::live() > self.store.budget.memory / 2 {
            self.memo = Memo::default();
        }
        self.arguments.clear();
        self.nodes.clear();
        self.steps_left = steps;
        self.memory_ceiling = CountedBytes::live().saturating_add(self.store.budget.memory);
    }

    #[inline]
    fn spend(&mut self, steps: usize) -> Outcome<()> {
        self.steps_left = self.steps_left.checked_sub(steps as u64).ok_or(Stop::Steps)?;
        Ok(())
    }

    /// Pays for one level of recursion.
    #[inline]
    fn descend(&mut self) -> Outcome<()> {
        if stack_address().abs_diff(self.stack_start) > self.stack_allowed {
            return Err(Stop::Stack);
        }
        self.spend(1)
    }

    /// Pays for so many values, before they are made.
    #[inline]
    fn allocate(&mut self, values: usize) -> Outcome<()> {
        if values.saturating_mul(size_of::<Val<'_>>()).saturating_add(CountedBytes::live())
            > self.memory_ceiling
        {
            return Err(Stop::Memory);
        }
        self.spend(1 + values / 2)
    }

    /// Runs `work` in a new frame, where `SELF` is `this`.
    pub(crate) fn with_self<T>(
        &mut self,
        this: Val<'m>,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        if self.callers.len() > self.store.budget.depth {
            return Err(Stop::Depth);
        }
        let frame = Frame { algorithm: None, base: self.variables.len(), this };
        self.callers.push(std::mem::replace(&mut self.frame, frame));
        let outcome = self.descend().and_then(|()| work(self));
        self.variables.truncate(self.frame.base);
        self.frame = self.callers.pop().unwrap_or_default();
        outcome
    }

    #[inline]
    pub(crate) fn local(&mut self, slot: u32) -> &mut Val<'m> {
        self.variable_at(self.frame.base + slot as usize)
    }

    #[inline]
    fn variable(&mut self, variable: Variable) -> &mut Val<'m> {
        match variable {
            Variable::Local(slot) => self.local(slot),
            // An algorithm is no value, so the latest run of the owner is the one that encloses this.
            Variable::Outer(owner, slot) => {
                let frame = self.callers.iter().rfind(|frame| frame.algorithm == Some(owner));
                self.variable_at(
                    frame.map_or(self.variables.len(), |frame| frame.base + slot as usize),
                )
            }
        }
    }

    #[inline]
    fn variable_at(&mut self, at: usize) -> &mut Val<'m> {
        if at >= self.variables.len() {
            self.grow_frame(at + 1);
        }
        &mut self.variables[at]
    }

    #[inline(never)]
    fn grow_frame(&mut self, length: usize) {
        self.variables.resize_with(length, Val::default);
    }

    /// The value of `SELF` or of a variable, which can be had without a copy.
    #[inline]
    fn in_place(&self, expr: &Expr) -> Option<&Val<'m>> {
        match expr {
            Expr::SelfValue => Some(&self.frame.this),
            Expr::Variable(Variable::Local(slot)) => {
                self.variables.get(self.frame.base + *slot as usize)
            }
            _ => None,
        }
    }
}
