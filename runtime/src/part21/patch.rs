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

use super::writer::Writer;
use super::written::{Edit, Element, List, Parser, Statement, Token};
use crate::dictionary::Type;
use crate::store::{Cell, Stored};

pub(super) struct Patcher<'t> {
    text: &'t [u8],
    pub(super) old: Parser<'t>,
    /// Writes the new values.
    writer: Writer<'t>,
    pub(super) edits: Vec<Edit>,
}

impl<'t> Patcher<'t> {
    pub(super) fn new(text: &'t [u8], writer: Writer<'t>) -> Self {
        Self { text, old: Parser::new(&writer.store.dictionary, text), writer, edits: Vec::new() }
    }

    /// Gives an instance with the same parts its new values.
    pub(super) fn instance<'v>(
        &mut self,
        written: &Statement,
        values: impl Iterator<Item = (Cell, &'v Type)>,
    ) -> Option<()> {
        let elements = written.records.iter().flat_map(|record| &record.list.elements);
        elements.zip(values).try_for_each(|(old, (new, ty))| self.element(old, new, ty))
    }

    /// Gives an entry of the header its new values.
    pub(super) fn header_entity(&mut self, written: &Statement, values: &[Cell]) -> Option<()> {
        written.records.iter().try_for_each(|it| self.elements(&it.list, values, &Type::Generic))
    }

    fn element(&mut self, old: &Element, new: Cell, ty: &Type) -> Option<()> {
        if self.is_same(old.value, new) {
            return Some(());
        }
        match (self.old.token(old)?, self.writer.heap.get(new)) {
            (Token::List(list), Stored::List(items)) => {
                let aggregate = self.writer.store.dictionary.aggregate_type(ty);
                self.elements(&list, items, aggregate.map_or(&Type::Generic, |it| &it.element))
            }
            (Token::Typed(before), Stored::Typed(symbol, inner))
                if *before.keyword == *symbol.text =>
            {
                self.elements(
                    &before.list,
                    &[inner],
                    &symbol.ty.map_or(Type::Generic, Type::Defined),
                )
            }
            _ => {
                self.edit(old.span.clone(), self.written(new, ty));
                Some(())
            }
        }
    }

    fn elements(&mut self, list: &List, mut new: &[Cell], ty: &Type) -> Option<()> {
        let mut old = &list.elements[..];
        // Where the old text has been dealt with, and whether any element stands before that.
        let (mut done, mut has_element) = (list.inside.start, false);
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
        Some(())
    }

    /// What the list has between its first two elements, as far as spaces go.
    fn separator(&self, list: &List) -> &'static str {
        let comma = list.elements.get(1).and_then(|second| second.comma);
        if comma.is_some_and(|comma| self.text[comma + 1] == b' ') { ", " } else { "," }
    }

    /// Removes the comma from the gap between two elements, and all of the gap unless it has a comment.
    fn drop_comma(&mut self, gap: Range<usize>, comma: usize) {
        let is_bare = self.text[gap.clone()].trim_ascii() == b",";
        self.edit(if is_bare { gap } else { comma..comma + 1 }, String::new());
    }

    fn edit(&mut self, old: Range<usize>, new: String) {
        self.edits.push(Edit { old, new: new.into() });
    }

    fn written(&self, value: Cell, ty: &Type) -> String {
        fmt::from_fn(|f| self.writer.cell(value, ty, f)).to_string()
    }

    fn is_same(&self, old: Cell, new: Cell) -> bool {
        match (self.old.values.heap.get(old), self.writer.heap.get(new)) {
            (Stored::Instance(mention), Stored::Instance(id)) => {
                self.old.values.mentions[mention.index()] == self.writer.store.record(id).number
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
