//! The file that a store was read from, with only what a program has changed written anew.

use std::fmt;
use std::ops::Range;

use super::encoding::Encoding;
use super::patch::{Edit, Patcher};
use super::scanner::{Fault, is_break};
use super::writer::Writer;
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
        let patched = self.frame.original.as_deref().and_then(|original| self.patched(original));
        patched.unwrap_or_else(|| self.to_part21().into_bytes())
    }

    fn patched(&self, original: &Original) -> Option<Vec<u8>> {
        let encoding = Encoding::of(&original.bytes);
        let text = encoding.decode(&original.bytes);
        let saver = Saver { store: self, original, text: &text, line_end: line_end(&text) };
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
            encoding.encode(&original.bytes, apply(&text, edits))
        })
    }
}

struct Saver<'s> {
    store: &'s Store,
    original: &'s Original,
    text: &'s [u8],
    line_end: &'static str,
}

impl Saver<'_> {
    fn edits(&self, header_end: usize) -> Result<Vec<Edit>, Fault> {
        let mut edits = self.header_edits(header_end)?;
        let mut patcher = Patcher::new(self.text, self.writer());
        for (&id, &start) in self.store.order.iter().zip(&self.original.instance_starts) {
            let record = self.store.record(id);
            if record.is_edited || record.state == State::Missing {
                self.patch_instance(&mut patcher, id, start as usize)?;
            }
        }
        edits.extend(patcher.edits);
        edits.extend(self.new_instances());
        Ok(edits)
    }

    fn writer(&self) -> Writer<'_> {
        Writer::among_kept_text(self.store)
    }

    fn header_edits(&self, header_end: usize) -> Result<Vec<Edit>, Fault> {
        let (store, mut heap) = (self.store, Heap::default());
        let pack = |entity: &HeaderEntity| {
            let values = entity.values.iter().map(|value| store.writable(value));
            values.map(|value| heap.pack(&value, &store.dictionary)).collect()
        };
        let packed: Vec<Vec<_>> = store.header().entities.iter().map(pack).collect();
        let mut patcher = Patcher::new(self.text, self.writer().with_heap(&heap));
        let (entities, mut next) = (&store.header().entities, 0);
        let lines = |entities: &[HeaderEntity]| {
            self.lines(entities, |entity, f| self.writer().header_entity(entity, f))
        };
        for &(position, start) in &self.original.header_starts {
            let written = patcher.statement(start)?;
            let is_this = |entity: &HeaderEntity| {
                entity.position == Some(position) && entity.keyword == written.parts[0].keyword
            };
            match entities[next..].iter().position(is_this).map(|offset| next + offset) {
                Some(index) => {
                    patcher.edits.extend(self.insertion(start, lines(&entities[next..index])));
                    patcher.header_entity(&written, &packed[index])?;
                    next = index + 1;
                }
                None => patcher.edits.push(self.removal(start..written.end)),
            }
        }
        patcher.edits.extend(self.insertion(header_end, lines(&entities[next..])));
        Ok(patcher.edits)
    }

    fn patch_instance(
        &self,
        patcher: &mut Patcher<'_>,
        id: RecordId,
        start: usize,
    ) -> Result<(), Fault> {
        let (store, written) = (self.store, patcher.statement(start)?);
        let shape = store.shape(id);
        if store.record(id).state == State::Missing {
            patcher.edits.push(self.removal(start..written.end));
        } else if shape.parts != written.parts {
            let new = fmt::from_fn(|f| self.writer().instance(id, f)).to_string();
            patcher.edits.push(Edit { old: start..written.end, new });
        } else {
            let types = shape.attributes.iter().map(|attribute| {
                attribute.map_or(&Type::Generic, |attribute| &store.dictionary[attribute].ty)
            });
            patcher.instance(&written, store.cells(id).iter().copied().zip(types))?;
        }
        Ok(())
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
        let edit = match self.line_start(at) {
            _ if lines.is_empty() => return None,
            Some(start) => Edit { old: start..start, new: lines },
            None => Edit { old: at..at, new: format!("{}{lines}", self.line_end) },
        };
        Some(edit)
    }

    /// Removes a statement, and its line if nothing else is on that.
    fn removal(&self, statement: Range<usize>) -> Edit {
        let rest = &self.text[statement.end..];
        let spaces = rest.iter().take_while(|byte| is_space(byte)).count();
        let line_end = match rest[spaces..] {
            [b'\r', b'\n', ..] => Some(2),
            [b'\r' | b'\n', ..] => Some(1),
            _ => None,
        };
        let line = self.line_start(statement.start).zip(line_end);
        let old = line
            .map_or(statement.clone(), |(start, length)| start..statement.end + spaces + length);
        Edit { old, new: String::new() }
    }

    /// The start of the line, if only spaces lie between that and `at`.
    fn line_start(&self, at: usize) -> Option<usize> {
        let last = self.text[..at].iter().rposition(|byte| !is_space(byte))?;
        is_break(&self.text[last]).then_some(last + 1)
    }
}

fn is_space(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// The first that the text has.
fn line_end(text: &[u8]) -> &'static str {
    match text.iter().position(is_break).map(|at| &text[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}

/// No two edits overlap, and those at one place apply in the order given.
fn apply(text: &[u8], mut edits: Vec<Edit>) -> Vec<u8> {
    edits.sort_by_key(|edit| (edit.old.start, edit.old.end));
    let (mut new, mut done) = (Vec::with_capacity(text.len()), 0);
    for edit in edits {
        new.extend_from_slice(&text[done..edit.old.start]);
        new.extend_from_slice(edit.new.as_bytes());
        done = edit.old.end;
    }
    new.extend_from_slice(&text[done..]);
    new
}
