//! The file that a store was read from, with only what a program has changed written anew.

use std::fmt;

use super::patch::Patcher;
use super::scanner::is_break;
use super::writer::Writer;
use super::written::{Edit, FileText, apply};
use crate::dictionary::Type;
use crate::store::{Heap, Original, RecordId, State};
use crate::{HeaderEntity, Store};

impl Store {
    /// What [`Store::save`] writes: the file that was read, with every byte kept that the program did not
    /// change. That includes spacing, comments, line ends, the spelling of reals and damaged text.
    ///
    /// New instances go at the end of the data. A store that was not read from an exchange file gives
    /// [`Store::to_part21`].
    pub fn to_saved(&self) -> Vec<u8> {
        let patched = FileText::of(self).and_then(|file| self.patched(&file));
        patched.unwrap_or_else(|| self.to_part21().into_bytes())
    }

    fn patched(&self, file: &FileText<'_>) -> Option<Vec<u8>> {
        let original = file.original;
        let saver = Saver { store: self, original, file, line_end: line_end(&file.bytes) };
        let edits = match original.header_end {
            Some(header_end) => {
                saver.edits(header_end).expect("the reader has read these statements")
            }
            None if self.order.is_empty() && self.header().entities.is_empty() => Vec::new(),
            None => return None,
        };
        Some(if edits.is_empty() {
            original.bytes.clone()
        } else {
            file.encode(apply(&file.bytes, edits))
        })
    }
}

struct Saver<'s> {
    store: &'s Store,
    original: &'s Original,
    file: &'s FileText<'s>,
    line_end: &'static str,
}

impl Saver<'_> {
    fn edits(&self, header_end: usize) -> Option<Vec<Edit>> {
        let mut edits = self.header_edits(header_end)?;
        let mut patcher = Patcher::new(&self.file.bytes, self.writer());
        for (&id, &start) in self.store.order.iter().zip(&self.original.instance_starts) {
            let record = self.store.record(id);
            if record.is_edited || record.state == State::Missing {
                self.patch_instance(&mut patcher, id, start as usize)?;
            }
        }
        edits.extend(patcher.edits);
        edits.extend(self.new_instances());
        Some(edits)
    }

    fn writer(&self) -> Writer<'_> {
        Writer::among_kept_text(self.store)
    }

    fn header_edits(&self, header_end: usize) -> Option<Vec<Edit>> {
        let (store, mut heap) = (self.store, Heap::default());
        let pack = |entity: &HeaderEntity| {
            let values = entity.values.iter().map(|value| store.writable(value));
            values.map(|value| heap.pack(&value, &store.dictionary)).collect()
        };
        let packed: Vec<Vec<_>> = store.header().entities.iter().map(pack).collect();
        let mut patcher = Patcher::new(&self.file.bytes, self.writer().with_heap(&heap));
        let (entities, mut next) = (&store.header().entities, 0);
        let lines = |entities: &[HeaderEntity]| {
            self.lines(entities, |entity, f| self.writer().header_entity(entity, f))
        };
        for &(position, start) in &self.original.header_starts {
            let written = patcher.old.statement(start)?;
            let is_this = |entity: &HeaderEntity| {
                entity.position == Some(position) && entity.keyword == written.records[0].keyword
            };
            match entities[next..].iter().position(is_this).map(|offset| next + offset) {
                Some(index) => {
                    patcher.edits.extend(self.insertion(start, lines(&entities[next..index])));
                    patcher.header_entity(&written, &packed[index])?;
                    next = index + 1;
                }
                None => patcher.edits.push(self.file.removal(written.span)),
            }
        }
        patcher.edits.extend(self.insertion(header_end, lines(&entities[next..])));
        Some(patcher.edits)
    }

    fn patch_instance(&self, patcher: &mut Patcher<'_>, id: RecordId, start: usize) -> Option<()> {
        let (store, written) = (self.store, patcher.old.statement(start)?);
        let shape = store.shape(id);
        let parts = written.records.iter().map(|it| (&it.keyword, it.list.elements.len()));
        if store.record(id).state == State::Missing {
            patcher.edits.push(self.file.removal(written.span));
        } else if !parts.eq(shape.parts.iter().map(|part| (&part.keyword, part.arity))) {
            let new = fmt::from_fn(|f| self.writer().instance(id, f)).to_string();
            patcher.edits.push(Edit { old: written.span, new: new.into() });
        } else {
            let types = shape.attributes.iter().map(|attribute| {
                attribute.map_or(&Type::Generic, |attribute| &store.dictionary[attribute].ty)
            });
            patcher.instance(&written, store.cells(id).iter().copied().zip(types))?;
        }
        Some(())
    }

    fn new_instances(&self) -> Option<Edit> {
        let created = &self.store.order[self.original.instance_starts.len()..];
        let created = created.iter().filter(|&&id| self.store.record(id).state == State::Defined);
        let lines = self.lines(created, |&&id, f| self.writer().instance(id, f));
        match self.store.frame.data_sections.iter().rfind(|section| !section.is_foreign) {
            Some(section) => self.insertion(section.end, lines),
            None if lines.is_empty() => None,
            None => {
                let section = format!("DATA;{0}{lines}ENDSEC;{0}", self.line_end);
                self.insertion(self.original.sections_end, section)
            }
        }
    }

    fn lines<T>(
        &self,
        statements: impl IntoIterator<Item = T>,
        write: impl Fn(&T, &mut fmt::Formatter<'_>) -> fmt::Result,
    ) -> String {
        let line =
            |statement: T| format!("{}{}", fmt::from_fn(|f| write(&statement, f)), self.line_end);
        statements.into_iter().map(line).collect()
    }

    /// Puts whole lines before the statement at `at`.
    fn insertion(&self, at: usize, lines: String) -> Option<Edit> {
        let edit = match self.file.line_start(at) {
            _ if lines.is_empty() => return None,
            Some(start) => Edit { old: start..start, new: lines.into() },
            None => Edit { old: at..at, new: format!("{}{lines}", self.line_end).into() },
        };
        Some(edit)
    }
}

/// The first that the text has.
fn line_end(text: &[u8]) -> &'static str {
    match text.iter().position(is_break).map(|at| &text[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}
