//! One move of the search: a few edits that aim to correct one fault.
//!
//! The methods named `want…` take something that has a value, and a `Goal` for it. They pass the
//! goal on to where the value comes from, until it reaches an attribute that can be set or an
//! instance that can be added. Where there are several ways, they take one at random. They tell
//! whether they found something to do, not whether it worked: the search validates the result.

mod aggregates;
mod calls;
mod classes;
mod conditions;
mod goal;
mod instances;
mod new_values;
mod numbers;
mod paths;
mod repair;
mod slots;
mod strings;
mod terms;
mod users;

use std::cell::Cell;

use expressc_runtime::dictionary::{AttributeId, EntityId};
use expressc_runtime::{Dictionary, InstanceId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::catalog::Catalog;
use crate::draft::Draft;
use crate::random::Random;

/// The stack that one evaluation may use.
pub(crate) const STACK: usize = 1 << 20;

/// The work that one move may do, in values made.
const FUEL: usize = 200_000;
const FUEL_FOR_INSTANCE: usize = 100;
const FUEL_FOR_GOAL: usize = 400;
/// An evaluation that fails costs much, since it may have been an endless loop.
const FUEL_FOR_FAILED_EVALUATION: usize = FUEL / 4;

/// What a search has learnt about entities, as amounts to add to their costs.
#[derive(Default)]
pub(crate) struct Penalties {
    /// For an entity whose rule is hard to satisfy, and so for its subtypes too.
    pub(crate) inherited: FxHashMap<EntityId, f32>,
    /// For an entity whose instance was in trouble. A subtype may be the way out.
    pub(crate) own: FxHashMap<EntityId, f32>,
}

pub(crate) struct Editor<'a, 'd> {
    catalog: &'a Catalog<'d>,
    dictionary: &'d Dictionary,
    pub(crate) draft: Draft,
    random: &'a mut Random,
    penalties: &'a Penalties,
    /// Whether the plain ways have been tried, so that costlier entities and subtypes of roots may be.
    pub(crate) is_bold: bool,
    /// The instances whose attributes are being filled, outermost first.
    building: Vec<InstanceId>,
    /// The attributes that this move has filled with any value, and that no goal has reached since.
    arbitrary: FxHashSet<(InstanceId, AttributeId)>,
    /// How many function calls deep the goal has gone.
    calls: usize,
    fuel: Cell<usize>,
}

impl<'a, 'd> Editor<'a, 'd> {
    pub(crate) fn new(
        catalog: &'a Catalog<'d>,
        draft: Draft,
        random: &'a mut Random,
        penalties: &'a Penalties,
    ) -> Self {
        let dictionary = catalog.dictionary;
        Self {
            catalog,
            dictionary,
            draft,
            random,
            penalties,
            is_bold: false,
            building: Vec::new(),
            arbitrary: FxHashSet::default(),
            calls: 0,
            fuel: FUEL.into(),
        }
    }

    /// About how many goals this move has followed. Other work counts too.
    pub(crate) fn goals_pursued(&self) -> usize {
        (FUEL - self.fuel.get()) / FUEL_FOR_GOAL
    }

    fn spend(&self, fuel: usize) -> Option<()> {
        self.fuel.set(self.fuel.get().saturating_sub(fuel));
        (self.fuel.get() > 0).then_some(())
    }

    /// Tries the options in a random order, until one has something to do.
    fn any_of<T>(
        &mut self,
        options: impl IntoIterator<Item = T>,
        mut attempt: impl FnMut(&mut Self, T) -> bool,
    ) -> bool {
        self.random.shuffled(options).into_iter().any(|option| attempt(self, option))
    }

    /// Tries two ways in a random order, until one has something to do.
    fn either(
        &mut self,
        first: impl FnOnce(&mut Self) -> bool,
        second: impl FnOnce(&mut Self) -> bool,
    ) -> bool {
        match self.random.one_in(2) {
            true => first(self) || second(self),
            false => second(self) || first(self),
        }
    }
}
