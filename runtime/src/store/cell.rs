//! Values packed into eight bytes each.

use std::sync::Arc;

use super::ids::{InstanceId, RecordId};
use crate::dictionary::{Dictionary, TypeId};
use crate::hash::Map;
use crate::{Binary, Value};

/// A finite real as it is, or anything else as a tag and 48 bits inside a NaN.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cell(u64);

const NAN: u64 = 0xfff << 52;
const PAYLOAD: u64 = (1 << 48) - 1;

mod tag {
    pub(super) const UNSET: u64 = 1;
    pub(super) const DERIVED: u64 = 2;
    pub(super) const SMALL_INTEGER: u64 = 3;
    pub(super) const LARGE_INTEGER: u64 = 4;
    pub(super) const STRING: u64 = 5;
    pub(super) const BINARY: u64 = 6;
    pub(super) const ITEM: u64 = 7;
    pub(super) const INSTANCE: u64 = 8;
    pub(super) const LIST: u64 = 9;
    pub(super) const TYPED: u64 = 10;
}

impl Cell {
    pub(crate) const UNSET: Cell = Cell::tagged(tag::UNSET, 0);
    pub(crate) const DERIVED: Cell = Cell::tagged(tag::DERIVED, 0);

    const fn tagged(tag: u64, payload: usize) -> Self {
        Self(NAN | tag << 48 | payload as u64 & PAYLOAD)
    }

    /// `value` must be finite.
    pub(crate) fn real(value: f64) -> Self {
        Self(value.to_bits())
    }

    pub(crate) fn instance(id: RecordId) -> Self {
        Self::tagged(tag::INSTANCE, id.index())
    }

    /// A real has none.
    #[inline]
    fn tag(self) -> Option<u64> {
        (self.0 & NAN == NAN).then_some(self.0 >> 48 & 0xf)
    }

    fn payload(self) -> usize {
        (self.0 & PAYLOAD) as usize
    }
}

/// A cell, unpacked.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stored<'h> {
    Unset,
    Derived,
    Integer(i64),
    Real(f64),
    String(&'h str),
    Binary(&'h str),
    Item(&'h str),
    Instance(RecordId),
    List(&'h [Cell]),
    Typed(&'h Symbol, Cell),
}

/// An enumeration item or the keyword of a typed value, in upper case.
#[derive(Clone, Debug)]
pub(crate) struct Symbol {
    pub(crate) text: Arc<str>,
    pub(crate) ty: Option<TypeId>,
}

/// Whatever does not fit in a cell. Nothing is freed; a store copies what it needs to a new heap.
#[derive(Clone, Default)]
pub(crate) struct Heap {
    /// Runs of cells. A list starts with its length, and a text is a start and an end in `text`.
    cells: Vec<Cell>,
    text: String,
    symbols: Vec<Symbol>,
    symbol_ids: Map<Arc<str>, usize>,
}

impl Heap {
    pub(crate) fn bytes(&self) -> usize {
        self.cells.len() * size_of::<Cell>() + self.text.len()
    }

    /// Makes room for what so many bytes of Part 21 usually hold.
    pub(crate) fn reserve_for(&mut self, file_bytes: usize) {
        _ = self.cells.try_reserve(file_bytes / 4);
        _ = self.text.try_reserve(file_bytes / 2);
    }

    fn run(&mut self, tag: u64, first: u64, rest: &[Cell]) -> Cell {
        let cell = Cell::tagged(tag, self.cells.len());
        self.cells.push(Cell(first));
        self.cells.extend_from_slice(rest);
        cell
    }

    pub(crate) fn integer(&mut self, value: i64) -> Cell {
        if value << 16 >> 16 == value {
            Cell(NAN | tag::SMALL_INTEGER << 48 | value as u64 & PAYLOAD)
        } else {
            self.run(tag::LARGE_INTEGER, value as u64, &[])
        }
    }

    fn text(&mut self, tag: u64, text: &str) -> Cell {
        let start = self.text.len() as u64;
        self.text.push_str(text);
        self.run(tag, start, &[Cell(self.text.len() as u64)])
    }

    pub(crate) fn string(&mut self, text: &str) -> Cell {
        self.text(tag::STRING, text)
    }

    pub(crate) fn binary(&mut self, digits: &str) -> Cell {
        self.text(tag::BINARY, digits)
    }

    pub(crate) fn list(&mut self, items: &[Cell]) -> Cell {
        self.run(tag::LIST, items.len() as u64, items)
    }

    pub(crate) fn item(&mut self, name: &str, dictionary: &Dictionary) -> Cell {
        Cell::tagged(tag::ITEM, self.symbol(name, dictionary))
    }

    pub(crate) fn typed(&mut self, keyword: &str, value: Cell, dictionary: &Dictionary) -> Cell {
        let symbol = self.symbol(keyword, dictionary);
        self.run(tag::TYPED, symbol as u64, &[value])
    }

    fn symbol(&mut self, name: &str, dictionary: &Dictionary) -> usize {
        if let Some(&id) = self.symbol_ids.get(name) {
            return id;
        }
        let text = name.to_ascii_uppercase().into();
        self.symbols.push(Symbol { text, ty: dictionary.type_named(name) });
        self.symbol_ids.insert(name.into(), self.symbols.len() - 1);
        self.symbols.len() - 1
    }

    #[inline]
    pub(crate) fn get(&self, cell: Cell) -> Stored<'_> {
        let Some(tag) = cell.tag() else { return Stored::Real(f64::from_bits(cell.0)) };
        let at = cell.payload();
        let text = || &self.text[self.cells[at].0 as usize..self.cells[at + 1].0 as usize];
        match tag {
            tag::DERIVED => Stored::Derived,
            tag::SMALL_INTEGER => Stored::Integer((cell.0 as i64) << 16 >> 16),
            tag::LARGE_INTEGER => Stored::Integer(self.cells[at].0 as i64),
            tag::STRING => Stored::String(text()),
            tag::BINARY => Stored::Binary(text()),
            tag::ITEM => Stored::Item(&self.symbols[at].text),
            tag::INSTANCE => Stored::Instance(RecordId::new(at)),
            tag::LIST => Stored::List(&self.cells[at + 1..][..self.cells[at].0 as usize]),
            tag::TYPED => {
                Stored::Typed(&self.symbols[self.cells[at].0 as usize], self.cells[at + 1])
            }
            _ => Stored::Unset,
        }
    }

    /// The items of a list; anything else has none.
    #[inline]
    pub(crate) fn items(&self, cell: Cell) -> &[Cell] {
        if cell.0 & !PAYLOAD != Cell::tagged(tag::LIST, 0).0 {
            return &[];
        }
        &self.cells[cell.payload() + 1..][..self.cells[cell.payload()].0 as usize]
    }

    pub(crate) fn set_item(&mut self, list: Cell, index: usize, item: Cell) {
        self.cells[list.payload() + 1 + index] = item;
    }

    pub(crate) fn for_each_instance(&self, cell: Cell, visit: &mut impl FnMut(RecordId)) {
        match self.get(cell) {
            Stored::Instance(id) => visit(id),
            Stored::List(items) => {
                items.iter().for_each(|&item| self.for_each_instance(item, visit))
            }
            Stored::Typed(_, inner) => self.for_each_instance(inner, visit),
            _ => {}
        }
    }

    pub(crate) fn value(&self, cell: Cell, id_of: &impl Fn(RecordId) -> InstanceId) -> Value {
        match self.get(cell) {
            Stored::Unset => Value::Unset,
            Stored::Derived => Value::Derived,
            Stored::Integer(value) => Value::Integer(value),
            Stored::Real(value) => Value::Real(value),
            Stored::String(text) => Value::String(text.into()),
            Stored::Binary(digits) => Value::Binary(Binary { digits: digits.into() }),
            Stored::Item(name) => Value::Enumeration(name.into()),
            Stored::Instance(id) => Value::Instance(id_of(id)),
            Stored::List(items) => {
                Value::List(items.iter().map(|&item| self.value(item, id_of)).collect())
            }
            Stored::Typed(symbol, inner) => {
                Value::Typed(symbol.text.to_string(), self.value(inner, id_of).into())
            }
        }
    }

    /// Copies a value from another heap. `instance` gives the instance that stands for each one in it.
    #[inline]
    pub(crate) fn copy(
        &mut self,
        from: &Heap,
        cell: Cell,
        dictionary: &Dictionary,
        instance: &impl Fn(RecordId) -> RecordId,
    ) -> Cell {
        match cell.tag() {
            None | Some(tag::UNSET | tag::DERIVED | tag::SMALL_INTEGER) => cell,
            Some(tag::INSTANCE) => Cell::instance(instance(RecordId::new(cell.payload()))),
            Some(_) => self.copy_run(from, cell, dictionary, instance),
        }
    }

    fn copy_run(
        &mut self,
        from: &Heap,
        cell: Cell,
        dictionary: &Dictionary,
        instance: &impl Fn(RecordId) -> RecordId,
    ) -> Cell {
        match from.get(cell) {
            Stored::Integer(value) => self.integer(value),
            Stored::String(text) => self.string(text),
            Stored::Binary(digits) => self.binary(digits),
            Stored::Item(name) => self.item(name, dictionary),
            Stored::List(items) => {
                let list = self.list(items);
                for (index, &item) in items.iter().enumerate() {
                    let item = self.copy(from, item, dictionary, instance);
                    self.set_item(list, index, item);
                }
                list
            }
            Stored::Typed(symbol, inner) => {
                let inner = self.copy(from, inner, dictionary, instance);
                self.typed(&symbol.text, inner, dictionary)
            }
            _ => cell,
        }
    }

    /// Packs a value whose reals are finite and whose instances are stored.
    pub(crate) fn pack(&mut self, value: &Value, dictionary: &Dictionary) -> Cell {
        match value {
            Value::Unset => Cell::UNSET,
            Value::Derived => Cell::DERIVED,
            Value::Integer(value) => self.integer(*value),
            Value::Real(value) => Cell::real(*value),
            Value::String(text) => self.string(text),
            Value::Binary(binary) => self.binary(&binary.digits),
            Value::Enumeration(name) => self.item(name, dictionary),
            Value::Instance(id) => Cell::instance(id.record),
            Value::List(items) => {
                let items: Vec<_> = items.iter().map(|item| self.pack(item, dictionary)).collect();
                self.list(&items)
            }
            Value::Typed(keyword, inner) => {
                let inner = self.pack(inner, dictionary);
                self.typed(keyword, inner, dictionary)
            }
        }
    }
}
