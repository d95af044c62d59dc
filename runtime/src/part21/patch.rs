//! Changes the text of one statement as little as its new values allow.
//!
//! The old text is parsed again, and walked beside the new values. What is equal keeps its bytes, and
//! a list that differs is compared element by element:
//!
//! ```text
//! #7 = PATH( 'a', (#1, #2, /* last */ #3), 1.0E0 );    with #2 taken out and a new name, becomes
//! #7 = PATH( 'b', (#1, /* last */ #3), 1.0E0 );
//! ```
//!
//! At a difference, the old element goes if more old ones than new ones are left, the new one is put in
//! if fewer are, and otherwise one replaces the other. That is one pass, and it finds the fewest changes
//! when elements were only removed, only added or only replaced.

use std::fmt;
use std::ops::Range;

use super::parameters::Parameters;
use super::scanner::{Fault, Scanner};
use super::writer::Writer;
use crate::dictionary::Type;
use crate::store::{Cell, Heap, Part, Stored};

/// Bytes of the old text, and what takes their place.
pub(super) struct Edit {
    pub(super) old: Range<usize>,
    pub(super) new: String,
}

/// A statement as it was written.
pub(super) struct Written {
    pub(super) parts: Vec<Part>,
    lists: Vec<WrittenList>,
    /// Past its semicolon.
    pub(super) end: usize,
}

struct WrittenList {
    /// Past the opening bracket.
    start: usize,
    elements: Vec<Element>,
}

struct Element {
    /// The offset of the comma before it.
    comma: Option<usize>,
    span: Range<usize>,
    value: Cell,
}

pub(super) struct Patcher<'t> {
    text: &'t [u8],
    old: Parameters<'t>,
    /// Writes the new values.
    writer: Writer<'t>,
    pub(super) edits: Vec<Edit>,
}

impl<'t> Patcher<'t> {
    pub(super) fn new(text: &'t [u8], writer: Writer<'t>) -> Self {
        Self { text, old: Parameters::new(&writer.store.dictionary), writer, edits: Vec::new() }
    }

    /// Parses the instance or the entry of the header at `start`, which the reader could read.
    pub(super) fn statement(&mut self, start: usize) -> Result<Written, Fault> {
        let mut scanner = Scanner::at(self.text, start);
        let is_complex = scanner.eat_instance_start() && scanner.eat(b'(');
        let (mut parts, mut lists) = (Vec::new(), Vec::new());
        while parts.is_empty() || is_complex && !scanner.eat(b')') {
            let keyword = scanner.keyword("")?.to_ascii_uppercase();
            let list = self.list(&mut scanner)?;
            parts.push(Part { keyword, arity: list.elements.len() });
            lists.push(list);
        }
        scanner.expect(b';')?;
        Ok(Written { parts, lists, end: scanner.at })
    }

    fn list(&mut self, scanner: &mut Scanner<'_>) -> Result<WrittenList, Fault> {
        scanner.expect(b'(')?;
        let mut list = WrittenList { start: scanner.at, elements: Vec::new() };
        while !scanner.eat(b')') {
            let comma = scanner.eat(b',').then_some(scanner.at - 1);
            scanner.peek();
            let (start, value) = (scanner.at, self.old.value(scanner, 0)?);
            list.elements.push(Element { comma, span: start..scanner.at, value });
        }
        Ok(list)
    }

    /// Gives an instance with the same parts its new values.
    pub(super) fn instance<'v>(
        &mut self,
        written: &Written,
        values: impl Iterator<Item = (Cell, &'v Type)>,
    ) -> Result<(), Fault> {
        let elements = written.lists.iter().flat_map(|list| &list.elements);
        elements.zip(values).try_for_each(|(old, (new, ty))| self.element(old, new, ty))
    }

    /// Gives an entry of the header its new values.
    pub(super) fn header_entity(
        &mut self,
        written: &Written,
        values: &[Cell],
    ) -> Result<(), Fault> {
        written.lists.iter().try_for_each(|list| self.elements(list, values, &Type::Generic))
    }

    fn element(&mut self, old: &Element, new: Cell, ty: &Type) -> Result<(), Fault> {
        if self.is_same(old.value, new) {
            return Ok(());
        }
        let (heap, dictionary): (&Heap, _) = (self.writer.heap, self.old.dictionary);
        let mut scanner = Scanner::at(self.text, old.span.start);
        match (self.old.heap.get(old.value), heap.get(new)) {
            (Stored::List(_), Stored::List(items)) => {
                let element =
                    dictionary.aggregate_type(ty).map_or(&Type::Generic, |it| &it.element);
                let list = self.list(&mut scanner)?;
                self.elements(&list, items, element)
            }
            (Stored::Typed(before, _), Stored::Typed(symbol, inner))
                if before.text == symbol.text =>
            {
                scanner.keyword("")?;
                let list = self.list(&mut scanner)?;
                self.elements(&list, &[inner], &symbol.ty.map_or(Type::Generic, Type::Defined))
            }
            _ => {
                self.edit(old.span.clone(), self.written(new, ty));
                Ok(())
            }
        }
    }

    fn elements(&mut self, list: &WrittenList, mut new: &[Cell], ty: &Type) -> Result<(), Fault> {
        let mut old = &list.elements[..];
        // Where the old text has been dealt with, and whether any element stands before that.
        let (mut done, mut has_element) = (list.start, false);
        let separator = self.separator(list);
        while !old.is_empty() || !new.is_empty() {
            let are_paired = old.len() == new.len()
                || old
                    .first()
                    .zip(new.first())
                    .is_some_and(|(old, &new)| self.is_same(old.value, new));
            if are_paired {
                match (old[0].comma, has_element) {
                    (Some(comma), false) => self.drop_comma(done..old[0].span.start, comma),
                    (None, true) => self.edit(done..done, separator.into()),
                    _ => {}
                }
                self.element(&old[0], new[0], ty)?;
                (done, has_element, old, new) = (old[0].span.end, true, &old[1..], &new[1..]);
            } else if old.len() > new.len() {
                old[0]
                    .comma
                    .into_iter()
                    .for_each(|comma| self.drop_comma(done..old[0].span.start, comma));
                self.edit(old[0].span.clone(), String::new());
                (done, old) = (old[0].span.end, &old[1..]);
            } else {
                let before = if has_element { separator } else { "" };
                self.edit(done..done, format!("{before}{}", self.written(new[0], ty)));
                (has_element, new) = (true, &new[1..]);
            }
        }
        Ok(())
    }

    /// What the list has between its first two elements, as far as spaces go.
    fn separator(&self, list: &WrittenList) -> &'static str {
        let comma = list.elements.get(1).and_then(|second| second.comma);
        if comma.is_some_and(|comma| self.text[comma + 1] == b' ') { ", " } else { "," }
    }

    /// Removes the comma from the gap between two elements, and all of the gap unless it has a comment.
    fn drop_comma(&mut self, gap: Range<usize>, comma: usize) {
        let is_bare = self.text[gap.clone()].trim_ascii() == b",";
        self.edit(if is_bare { gap } else { comma..comma + 1 }, String::new());
    }

    fn edit(&mut self, old: Range<usize>, new: String) {
        self.edits.push(Edit { old, new });
    }

    fn written(&self, value: Cell, ty: &Type) -> String {
        fmt::from_fn(|f| self.writer.cell(value, ty, f)).to_string()
    }

    fn is_same(&self, old: Cell, new: Cell) -> bool {
        match (self.old.heap.get(old), self.writer.heap.get(new)) {
            (Stored::Instance(mention), Stored::Instance(id)) => {
                self.old.mentions[mention.index()] == self.writer.store.record(id).number
            }
            (Stored::List(old), Stored::List(new)) => {
                old.len() == new.len()
                    && old.iter().zip(new).all(|(&old, &new)| self.is_same(old, new))
            }
            (Stored::Typed(before, old), Stored::Typed(after, new)) => {
                before.text == after.text && self.is_same(old, new)
            }
            (Stored::String(old), Stored::String(new))
            | (Stored::Binary(old), Stored::Binary(new))
            | (Stored::Item(old), Stored::Item(new)) => old == new,
            (Stored::Integer(old), Stored::Integer(new)) => old == new,
            (Stored::Unset | Stored::Derived | Stored::Real(_), _) => old == new,
            _ => false,
        }
    }
}
