//! The instances of one exchange file, valid or not.

mod access;
mod cell;
mod computed;
mod conform;
mod edit;
mod frame;
mod gaps;
mod ids;
mod import;
mod numbers;
mod population;
mod reach;
mod removal;
mod shape;
mod transient;
mod usage;

use std::fmt;
use std::sync::{Arc, OnceLock};

pub(crate) use self::cell::{Cell, Heap, Stored};
use self::computed::Computed;
pub(crate) use self::frame::{DataSection, Frame, Original, TextUse};
pub use self::ids::InstanceId;
use self::ids::Marks;
pub(crate) use self::ids::RecordId;
pub use self::import::Copies;
use self::numbers::Numbers;
pub(crate) use self::shape::{Part, Shape};
pub(crate) use self::transient::Transient;
use self::transient::Transients;
use self::usage::Usage;
pub(crate) use self::usage::{Use, UseIndex};
use crate::dictionary::{Class, Dictionary, EntityId};
use crate::hash::{Map, Set};
use crate::{Budget, Error, Finding, Header, Position, Value};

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
    /// Whether the DATA section of the record names another schema.
    pub(crate) is_foreign: bool,
    /// A program has set one of its values.
    pub(crate) is_edited: bool,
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
    pub(crate) order: Vec<RecordId>,
    /// The first is the shape of what has none.
    pub(crate) shapes: Vec<Arc<Shape>>,
    pub(crate) frame: Frame,
    pub(crate) syntax_findings: Vec<Finding>,
    /// The warnings and notes of the reader.
    pub(crate) syntax_warnings: Vec<Finding>,
    pub(crate) budget: Budget,
    /// The rules that validation leaves out, as the dictionary spells them.
    pub(crate) skipped_rules: Set<String>,
    /// By the number of an instance in another schema's section: the entities of this schema that it is.
    pub(crate) foreign_supertypes: Map<u64, Vec<EntityId>>,
    pub(crate) computed: Computed,
    /// For each shape, the positions in `order` of its instances.
    shape_members: Vec<Vec<u32>>,
    marks: Marks,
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
            frame: Frame { header: Header::new(dictionary.name()), ..Frame::default() },
            dictionary,
            heap: Heap::default(),
            records: Vec::new(),
            order: Vec::new(),
            shapes: vec![Arc::default()],
            syntax_findings: Vec::new(),
            syntax_warnings: Vec::new(),
            budget: Budget::default(),
            skipped_rules: Set::default(),
            foreign_supertypes: Map::default(),
            computed: Computed::default(),
            shape_members: vec![Vec::new()],
            marks: Marks::new(),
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
        self.computed.clear();
    }

    /// Every instance, in the order of the file and then of creation.
    pub fn instances(&self) -> impl Iterator<Item = InstanceId> {
        self.defined().map(|record| self.id(record))
    }

    /// The instance that Part 21 writes as `#number`.
    pub fn find(&self, number: u64) -> Option<InstanceId> {
        let found = self.numbers.get(number).filter(|&id| self.record(id).state == State::Defined);
        found.map(|record| self.id(record))
    }

    /// The number after the `#` of an instance. One that an expression constructed has none.
    pub fn number(&self, id: InstanceId) -> Option<u64> {
        self.records.get(self.own(id).ok()?.index()).map(|record| record.number)
    }

    pub(crate) fn defined(&self) -> impl Iterator<Item = RecordId> {
        self.order.iter().copied().filter(|&id| self.record(id).state == State::Defined)
    }

    /// The id that a program gets for a record.
    #[inline]
    pub(crate) fn id(&self, record: RecordId) -> InstanceId {
        self.marks.id(record, self.records.get(record.index()).map_or(0, |found| found.number))
    }

    /// The record, or the constructed instance, that a program names.
    #[inline]
    pub(crate) fn own(&self, id: InstanceId) -> Result<RecordId, Error> {
        if self.marks.accepts(id) { Ok(id.record) } else { Err(Error::OtherModel) }
    }

    #[inline]
    pub(crate) fn value(&self, cell: Cell) -> Value {
        self.heap.value(cell, &|record| self.id(record))
    }

    /// Keeps a number from being given to a new instance.
    pub(crate) fn reserve_number(&mut self, number: u64) {
        self.numbers.highest = self.numbers.highest.max(number);
    }

    pub(crate) fn highest_number(&self) -> u64 {
        self.numbers.highest
    }

    /// Makes room for what a file of this size usually holds. Growing would copy, and so hold the
    /// data twice for a moment, whereas room that is never touched costs nothing.
    pub(crate) fn reserve_for(&mut self, file_bytes: usize) {
        self.heap.reserve_for(file_bytes);
        _ = self.records.try_reserve(file_bytes / 32);
    }

    #[inline]
    pub(crate) fn record(&self, id: RecordId) -> &Record {
        &self.records[id.index()]
    }

    #[inline]
    pub(crate) fn shape(&self, id: RecordId) -> &Shape {
        &self.shapes[self.record(id).shape.index()]
    }

    #[inline]
    pub(crate) fn class(&self, id: RecordId) -> &Class {
        &self.shape(id).class
    }

    #[inline]
    pub(crate) fn cells(&self, id: RecordId) -> &[Cell] {
        self.heap.items(self.record(id).values)
    }

    /// The value in a slot of an instance's class, unless the file left it out.
    #[inline]
    pub(crate) fn slot(&self, id: RecordId, slot: usize) -> Option<Cell> {
        self.shape(id).positions[slot].map(|position| self.cells(id)[position])
    }

    /// `#12 (entity)`, for messages.
    pub(crate) fn describe(&self, id: RecordId) -> String {
        let (number, shape) = (self.record(id).number, self.shape(id));
        match &shape.parts[..] {
            [] => format!("#{number}"),
            [part, ..] if shape.class.leaves.is_empty() => format!("#{number} ({})", part.keyword),
            _ => format!("#{number} ({})", shape.class.name(&self.dictionary)),
        }
    }

    /// The instance with a number, which is missing until it is defined.
    #[inline]
    pub(crate) fn mention(&mut self, number: u64) -> RecordId {
        self.numbers.get(number).unwrap_or_else(|| {
            let id = self.push_missing(number);
            self.numbers.insert(number, id);
            id
        })
    }

    pub(crate) fn push_missing(&mut self, number: u64) -> RecordId {
        self.records.push(Record::missing(number));
        self.marks.records = self.records.len();
        RecordId::new(self.records.len() - 1)
    }

    /// Gives a missing instance its definition, after all the others.
    pub(crate) fn define(&mut self, id: RecordId, record: Record) {
        self.shape_members[record.shape.index()].push(self.order.len() as u32);
        self.order.push(id);
        self.records[id.index()] = record;
    }

    pub(crate) fn shape_id(&mut self, parts: Vec<Part>, external: bool) -> ShapeId {
        *self.shape_ids.entry((parts, external)).or_insert_with_key(|(parts, _)| {
            self.shapes.push(Arc::new(Shape::new(&self.dictionary, parts.clone(), external)));
            self.shape_members.push(Vec::new());
            ShapeId(self.shapes.len() as u32 - 1)
        })
    }
}

impl Record {
    pub(crate) fn missing(number: u64) -> Self {
        let position = Position { line: 0, column: 0 };
        Self {
            number,
            state: State::Missing,
            is_foreign: false,
            is_edited: false,
            shape: ShapeId::default(),
            values: Cell::UNSET,
            position,
        }
    }
}

impl fmt::Debug for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Store({}, {} instances)", self.dictionary.name(), self.instances().count())
    }
}
