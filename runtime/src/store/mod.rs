//! The instances of one exchange file, valid or not.

mod access;
mod cell;
mod conform;
mod edit;
mod gaps;
mod numbers;
mod shape;
mod transient;
mod usage;

use std::fmt;
use std::num::NonZeroU32;
use std::sync::{Arc, OnceLock};

pub(crate) use self::cell::{Cell, Heap, Stored};
use self::numbers::Numbers;
pub(crate) use self::shape::{Part, Shape};
pub(crate) use self::transient::Transient;
use self::transient::Transients;
use self::usage::Usage;
pub(crate) use self::usage::Use;
use crate::dictionary::{Class, Dictionary, EntityId};
use crate::hash::Map;
use crate::part21::Frame;
use crate::{Budget, Finding, Header, Position};

/// Identifies an instance in its [`Store`]. It is not the number that Part 21 writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InstanceId(NonZeroU32);

impl InstanceId {
    pub(crate) fn new(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }

    pub(crate) fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// What stands behind an instance number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    /// Referred to but never defined, or removed.
    Missing,
    /// Defined in another file, by the REFERENCE section.
    External,
    /// Defined by text that could not be read, which is kept as its value.
    Damaged,
    Defined,
}

#[derive(Clone, Copy)]
pub(crate) struct Record {
    pub(crate) number: u64,
    pub(crate) state: State,
    pub(crate) shape: ShapeId,
    /// The list of its values.
    pub(crate) values: Cell,
    /// Line 0 if it was not read from a file.
    pub(crate) position: Position,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ShapeId(u32);

impl ShapeId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Entity instances, accessed by name. A generated `Model` is the typed face of one.
///
/// A store keeps whatever its file held, unknown entities and invalid values included, and writes
/// it back. Two stores are equal when they would write the same file.
#[derive(Clone)]
pub struct Store {
    pub(crate) dictionary: Arc<Dictionary>,
    pub(crate) heap: Heap,
    pub(crate) records: Vec<Record>,
    /// The instances in the order of their definitions, removed ones included.
    pub(crate) order: Vec<InstanceId>,
    /// The first is the shape of what has none.
    pub(crate) shapes: Vec<Arc<Shape>>,
    pub(crate) frame: Frame,
    pub(crate) syntax_findings: Vec<Finding>,
    pub(crate) budget: Budget,
    shape_ids: Map<(Vec<Part>, bool), ShapeId>,
    numbers: Numbers,
    usage: OnceLock<Usage>,
    transients: Transients,
    /// The size of the heap when it last held nothing stale.
    tidy_bytes: usize,
}

impl Store {
    /// An empty store, with a header that names the schema.
    pub fn new(dictionary: Arc<Dictionary>) -> Self {
        Self {
            frame: Frame::new(dictionary.name()),
            dictionary,
            heap: Heap::default(),
            records: Vec::new(),
            order: Vec::new(),
            shapes: vec![Arc::default()],
            syntax_findings: Vec::new(),
            budget: Budget::default(),
            shape_ids: Map::default(),
            numbers: Numbers::default(),
            usage: OnceLock::new(),
            transients: Transients::default(),
            tidy_bytes: 0,
        }
    }

    /// The schema.
    pub fn dictionary(&self) -> &Arc<Dictionary> {
        &self.dictionary
    }

    /// The header section.
    pub fn header(&self) -> &Header {
        &self.frame.header
    }

    /// The header section, to change it.
    pub fn header_mut(&mut self) -> &mut Header {
        &mut self.frame.header
    }

    /// The faults of syntax in the file that was read. Validation reports them too.
    pub fn syntax_findings(&self) -> &[Finding] {
        &self.syntax_findings
    }

    /// Sets what one rule, derived attribute or function call may spend.
    pub fn set_budget(&mut self, budget: Budget) {
        self.budget = budget;
    }

    /// Every instance, in the order of the file and then of creation.
    pub fn instances(&self) -> impl Iterator<Item = InstanceId> {
        self.order.iter().copied().filter(|&id| self.record(id).state == State::Defined)
    }

    /// The instance that Part 21 writes as `#number`.
    pub fn find(&self, number: u64) -> Option<InstanceId> {
        self.numbers.get(number).filter(|&id| self.record(id).state == State::Defined)
    }

    /// The number after the `#` of an instance. One that an expression constructed has none.
    pub fn number(&self, id: InstanceId) -> Option<u64> {
        self.records.get(id.index()).map(|record| record.number)
    }

    /// Makes room for what a file of this size usually holds. Growing would copy, and so hold the
    /// data twice for a moment, whereas room that is never touched costs nothing.
    pub(crate) fn reserve_for(&mut self, file_bytes: usize) {
        self.heap.reserve_for(file_bytes);
        _ = self.records.try_reserve(file_bytes / 32);
    }

    pub(crate) fn record(&self, id: InstanceId) -> &Record {
        &self.records[id.index()]
    }

    pub(crate) fn shape(&self, id: InstanceId) -> &Shape {
        &self.shapes[self.record(id).shape.index()]
    }

    pub(crate) fn class(&self, id: InstanceId) -> &Class {
        &self.shape(id).class
    }

    pub(crate) fn cells(&self, id: InstanceId) -> &[Cell] {
        self.heap.items(self.record(id).values)
    }

    /// The value in a slot of an instance's class, unless the file left it out.
    pub(crate) fn slot(&self, id: InstanceId, slot: usize) -> Option<Cell> {
        self.shape(id).positions[slot].map(|position| self.cells(id)[position])
    }

    /// The instances of an entity and of its subtypes.
    pub(crate) fn population(&self, entity: EntityId) -> impl Iterator<Item = InstanceId> {
        let wanted: Vec<_> = self.shapes.iter().map(|shape| shape.class.is(entity)).collect();
        let candidates = if wanted.contains(&true) { &self.order[..] } else { &[] };
        candidates.iter().copied().filter(move |&id| wanted[self.record(id).shape.index()])
    }

    /// `#12 (entity)`, for messages.
    pub(crate) fn describe(&self, id: InstanceId) -> String {
        let (number, shape) = (self.record(id).number, self.shape(id));
        match &shape.parts[..] {
            [] => format!("#{number}"),
            [part, ..] if shape.class.leaves.is_empty() => format!("#{number} ({})", part.keyword),
            _ => format!("#{number} ({})", shape.class.name(&self.dictionary)),
        }
    }

    /// The instance with a number, which is missing until it is defined.
    pub(crate) fn mention(&mut self, number: u64) -> InstanceId {
        self.numbers.get(number).unwrap_or_else(|| {
            let id = self.push_missing(number);
            self.numbers.insert(number, id);
            id
        })
    }

    pub(crate) fn push_missing(&mut self, number: u64) -> InstanceId {
        self.records.push(Record::missing(number));
        InstanceId::new(self.records.len() - 1)
    }

    pub(crate) fn shape_id(&mut self, parts: Vec<Part>, external: bool) -> ShapeId {
        *self.shape_ids.entry((parts, external)).or_insert_with_key(|(parts, _)| {
            self.shapes.push(Arc::new(Shape::new(&self.dictionary, parts.clone(), external)));
            ShapeId(self.shapes.len() as u32 - 1)
        })
    }
}

impl Record {
    fn missing(number: u64) -> Self {
        let position = Position { line: 0, column: 0 };
        Self {
            number,
            state: State::Missing,
            shape: ShapeId::default(),
            values: Cell::UNSET,
            position,
        }
    }
}

impl PartialEq for Store {
    fn eq(&self, other: &Self) -> bool {
        self.to_part21() == other.to_part21()
    }
}

impl fmt::Debug for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Store({}, {} instances)", self.dictionary.name(), self.instances().count())
    }
}
