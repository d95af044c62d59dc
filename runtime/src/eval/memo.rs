//! Results that are remembered. The store cannot change during an evaluation, so all are pure.
//!
//! A thousand faces may each ask `dimension_of(#7)`. The call is written as a few words, here the
//! function and the instance, and those are the key to its result. A parameter that the body gives
//! only to TYPEOF goes by its class, so one entry serves every instance of an entity. A long aggregate
//! goes by a serial number that it loses when it is changed, so a key never takes long to make.

use std::rc::Rc;
use std::sync::Arc;

use super::{Data, Tag, Text, Val};
use crate::dictionary::{AlgorithmId, AttributeId, ConstantId, EntityId, TypeId};
use crate::hash::{Map, hash_of};
use crate::store::{Cell, RecordId, UseIndex};

/// A call whose key is longer is not remembered, so that a key needs no allocation.
const MOST_KEY_WORDS: usize = 24;
/// A text of up to this many bytes is copied into a key, where it takes at most two words.
const SHORT_TEXT: usize = 16;
/// A table is emptied when it reaches this size.
const MOST_ENTRIES: usize = 1 << 19;

/// How many short lists are kept. A rule often reads one several times, and then never again.
const RECENT_LISTS: usize = 64;

/// An aggregate of more items than this is known by its serial number, if it has one.
const FEW_ITEMS: usize = 4;

#[derive(Default)]
pub(super) struct Memo<'m> {
    /// Derived and inverse attributes, and long lists.
    pub(super) attributes: Table<'m, (RecordId, AttributeId)>,
    pub(super) calls: Table<'m, Box<[u64]>>,
    pub(super) constants: Table<'m, ConstantId>,
    /// Aggregates of literals, by the address of their expression.
    pub(super) literals: Table<'m, usize>,
    pub(super) populations: Table<'m, EntityId>,
    pub(super) type_names: Table<'m, TypeOfKey>,
    /// The results of USEDIN for instances that have many users.
    pub(super) users: Table<'m, (RecordId, Option<(EntityId, AttributeId)>)>,
    /// The nodes one step from a node, by the key of a call of a cycle check.
    pub(super) successors: Table<'m, Box<[u64]>>,
    /// What a walk finds from a node. `None` while it is under way, or if it cannot be done.
    pub(super) walks: Map<(AlgorithmId, RecordId), Option<Val<'m>>>,
    /// By the address of the join.
    pub(super) joins: Map<usize, JoinIndex>,
    pub(super) derived_uses: Map<Option<AttributeId>, Arc<UseIndex>>,
    recent_lists: Vec<(Cell, Val<'m>)>,
}

/// Counts the two things that give an expression another value each time, for the same inputs.
#[derive(Clone, Copy, Default)]
pub(super) struct Effects {
    /// Each constructed instance is distinct from all earlier ones.
    pub(super) instances_made: u64,
    /// The users of a constructed instance depend on what all variables hold.
    pub(super) searches_of_variables: u64,
}

impl Effects {
    /// Whether `value` may hold an instance that was made since `before`.
    #[inline]
    pub(super) fn made_part_of(self, value: &Val<'_>, before: Self) -> bool {
        self.instances_made != before.instances_made && value.may_hold_constructed()
    }
}

/// What a join knows of the aggregate that it met last.
#[derive(Default)]
pub(super) struct JoinIndex {
    pub(super) serial: u64,
    pub(super) scans: u8,
    pub(super) keys: Option<Keys>,
}

/// The fingerprint of each key with the position of its element, sorted.
pub(super) type Keys = Rc<Vec<(u64, usize)>>;

/// All that TYPEOF depends on: the address of the class, the defined type and the built-in types.
pub(super) type TypeOfKey = (usize, Option<TypeId>, &'static [&'static str]);

pub(super) struct Table<'m, K>(Map<K, Val<'m>>);

impl<K> Default for Table<'_, K> {
    fn default() -> Self {
        Self(Map::default())
    }
}

impl<'m, K: Eq + std::hash::Hash> Table<'m, K> {
    #[inline]
    pub(super) fn get<Q>(&self, key: &Q) -> Option<Val<'m>>
    where
        K: std::borrow::Borrow<Q>,
        Q: Eq + std::hash::Hash + ?Sized,
    {
        self.0.get(key).cloned()
    }

    /// Gives the value back.
    pub(super) fn keep(&mut self, key: K, value: Val<'m>) -> Val<'m> {
        if self.0.len() >= MOST_ENTRIES {
            self.0.clear();
        }
        if let Some(aggregate) = value.aggregate() {
            aggregate.give_serial();
        }
        self.0.insert(key, value.clone());
        value
    }
}

impl<'m> Memo<'m> {
    #[inline]
    pub(super) fn recent_list(&self, cell: Cell) -> Option<Val<'m>> {
        let (known, list) = self.recent_lists.get(hash_of(cell) as usize % RECENT_LISTS)?;
        (*known == cell).then(|| list.clone())
    }

    pub(super) fn keep_recent_list(&mut self, cell: Cell, list: Val<'m>) {
        if self.recent_lists.is_empty() {
            self.recent_lists.resize(RECENT_LISTS, (Cell::UNSET, Val::NONE));
        }
        self.recent_lists[hash_of(cell) as usize % RECENT_LISTS] = (cell, list);
    }
}

/// A call as words: the function, and its arguments if they are small.
pub(super) struct CallKey {
    words: [u64; MOST_KEY_WORDS],
    length: usize,
}

/// The low byte of the first word of each argument.
mod kind {
    pub(super) const INSTANCE: u64 = 0;
    pub(super) const CLASS: u64 = 1;
    pub(super) const INDETERMINATE: u64 = 2;
    pub(super) const LOGICAL: u64 = 3;
    pub(super) const INTEGER: u64 = 4;
    pub(super) const REAL: u64 = 5;
    pub(super) const STORED_STRING: u64 = 6;
    pub(super) const STRING: u64 = 7;
    pub(super) const BINARY: u64 = 8;
    pub(super) const ITEM: u64 = 9;
    pub(super) const SERIAL: u64 = 10;
    /// Plus the kind of aggregate.
    pub(super) const AGGREGATE: u64 = 11;
}

impl CallKey {
    #[inline]
    pub(super) fn new(function: AlgorithmId) -> Self {
        let mut words = [0; _];
        words[0] = function.0.into();
        Self { words, length: 1 }
    }

    pub(super) fn words(&self) -> &[u64] {
        &self.words[..self.length]
    }

    #[inline]
    fn push(&mut self, word: u64) -> Option<()> {
        *self.words.get_mut(self.length)? = word;
        self.length += 1;
        Some(())
    }

    /// Adds an instance of which only the class, at this address, matters.
    pub(super) fn add_class(&mut self, address: usize) -> Option<()> {
        self.push(kind::CLASS)?;
        self.push(address as u64)
    }

    /// `None` if the value is too large, or is a constructed instance.
    pub(super) fn add(&mut self, value: &Val<'_>) -> Option<()> {
        let type_word = match value.tag {
            Tag::None => 0,
            Tag::Declared(ty) => u64::from(ty.0) << 2 | 1,
            Tag::Selected(ty) => u64::from(ty.0) << 2 | 2,
        };
        let mut start =
            |kind: u64, word: u64| self.push(kind | type_word << 8).and(self.push(word));
        match &value.data {
            Data::Instance(id) => self.push(kind::INSTANCE | (id.index() as u64) << 8),
            Data::Built(_) => None,
            Data::Indeterminate => start(kind::INDETERMINATE, 0),
            Data::Logical(logical) => start(kind::LOGICAL, *logical as u64),
            Data::Integer(integer) => start(kind::INTEGER, *integer as u64),
            Data::Real(real) => start(kind::REAL, real.to_bits()),
            // Type names are long, and a text that outlives the memo is known by its address.
            Data::String(Text::Borrowed(text)) if text.len() > SHORT_TEXT => {
                start(kind::STORED_STRING, text.len() as u64)?;
                self.push(text.as_ptr().addr() as u64)
            }
            Data::String(text) => start(kind::STRING, text.len() as u64).and(self.add_text(text)),
            Data::Binary(text) => start(kind::BINARY, text.len() as u64).and(self.add_text(text)),
            Data::Item(text) => start(kind::ITEM, text.len() as u64).and(self.add_text(text)),
            Data::Aggregate(aggregate) => match aggregate.serial() {
                Some(serial) if aggregate.items().len() > FEW_ITEMS => start(kind::SERIAL, serial),
                _ => {
                    start(kind::AGGREGATE + aggregate.kind as u64, aggregate.items().len() as u64)?;
                    self.push(aggregate.levels.into())?;
                    self.push(aggregate.low as u64)?;
                    self.push(aggregate.high.unwrap_or(i64::MIN) as u64)?;
                    aggregate.items().iter().try_for_each(|item| self.add(item))
                }
            },
        }
    }

    fn add_text(&mut self, text: &str) -> Option<()> {
        text.as_bytes().chunks(8).try_for_each(|bytes| {
            self.push(bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)))
        })
    }
}
