//! Reads the instances of a DATA section, on all cores.
//!
//! Where a statement starts is only certain to one who has read all before it, since `#7=` may stand in
//! a string or a comment. But it nearly never does. So the text is cut into stretches of equal size, and
//! a worker parses each from the first `#…=` in it. The reader then takes the batches in order. One that
//! starts where the last one ended was right, and any other is parsed again from there. The result is
//! the same with any number of threads.
//!
//! Say a stretch begins inside `#4=NOTE('see #7=below');`. Its worker starts at `#7=`, but the batch before
//! it ends behind the `;`. So the reader drops that worker's batch, and parses the stretch from there.

use std::sync::mpsc::{Receiver, sync_channel};
use std::thread::{self, Scope};

use super::batch::{Batch, Statement};
use super::log::Note;
use super::reader::Reader;
use super::scanner::Fault;
use crate::store::{Cell, Record, RecordId, ShapeId, State, Stored, TextUse};
use crate::{Dictionary, Position};

/// The bytes of one batch. Its values then stay in the cache until they are stored.
const STRETCH: usize = 256 << 10;

impl<'t> Reader<'t> {
    /// Reads up to the end of the section.
    pub(super) fn instances(&mut self) {
        let (dictionary, text) = (self.values.dictionary, self.scanner.text);
        let mut limit = self.scanner.at + STRETCH;
        self.store_batch(Batch::parse(dictionary, text, self.scanner.at, limit));
        if self.scanner.at_section_end() {
            return;
        }
        thread::scope(|scope| {
            let workers = spawn_workers(scope, dictionary, text, limit);
            let mut turns = workers.iter().cycle();
            while !self.scanner.at_section_end() {
                limit += STRETCH;
                let guess = turns.next().and_then(|worker| worker.recv().ok()).flatten();
                let start = self.scanner.at;
                let right_guess = guess.filter(|batch| batch.start == start);
                self.store_batch(
                    right_guess.unwrap_or_else(|| Batch::parse(dictionary, text, start, limit)),
                );
            }
        });
    }

    fn store_batch(&mut self, batch: Batch<'_>) {
        let Batch { start, end, statements, values, shapes, notes } = batch;
        let records = self.records_of(&values.mentions);
        let shapes: Vec<_> = shapes
            .into_iter()
            .map(|shape| self.store.shape_id(shape.parts, shape.external))
            .collect();
        let origin = self.log.start_statement(start);
        let mut notes = notes.into_iter().peekable();
        for (index, statement) in statements.iter().enumerate() {
            let position = statement.position.after(origin);
            self.log.resume(statement.start, position);
            let number = statement.mention.map(|mention| values.mentions[mention.index()]);
            while let Some((_, note)) = notes.next_if(|&(at, _)| at == index) {
                self.log.note(note, number);
            }
            let record_of = |mention: RecordId| records[mention.index()];
            let stored =
                self.store.heap.copy(&values.heap, statement.values, values.dictionary, &record_of);
            if statement.shape.is_none() {
                self.respect_damaged_text(stored, number, position);
            }
            if let Some(mention) = statement.mention {
                let shape = statement.shape.map(|shape| shapes[shape]);
                self.define(record_of(mention), statement, shape, stored, position);
            }
        }
        self.last_damaged = match statements.last() {
            Some(last) => last.shape.is_none().then_some(last.start),
            None => self.last_damaged,
        };
        self.scanner.at = end;
    }

    fn define(
        &mut self,
        mut id: RecordId,
        statement: &Statement,
        shape: Option<ShapeId>,
        values: Cell,
        position: Position,
    ) {
        let earlier = *self.store.record(id);
        if earlier.state != State::Missing {
            let place = match earlier.state {
                State::External => "in the REFERENCE section".into(),
                _ => format!("on line {}", earlier.position.line),
            };
            let fault =
                Fault::new(statement.start, format!("this number is already defined {place}"));
            self.log.note(Note::Error(fault), Some(earlier.number));
            id = self.store.push_missing(earlier.number);
        }
        let state = if shape.is_some() { State::Defined } else { State::Damaged };
        let shape = shape.unwrap_or_default();
        self.store.define(
            id,
            Record { state, shape, values, position, ..Record::missing(earlier.number) },
        );
        if let Some(original) = &mut self.original {
            original.instance_starts.push(statement.start as u32);
        }
    }

    /// Whoever corrects the text must find the instances that it names, and its own number still free.
    fn respect_damaged_text(
        &mut self,
        text: Cell,
        own_number: Option<u64>,
        Position { line, .. }: Position,
    ) {
        let Stored::String(text) = self.store.heap.get(text) else { return };
        let leading_number =
            |text: &str| text.split(|c: char| !c.is_ascii_digit()).next()?.parse::<u64>().ok();
        let lost_number = leading_number(text);
        let named: Vec<_> = text.split('#').skip(1).filter_map(leading_number).collect();
        for number in named.into_iter().filter(|&number| Some(number) != own_number) {
            let id = self.store.mention(number);
            self.store.frame.text_uses.entry(id).or_insert(TextUse { line });
        }
        lost_number.into_iter().for_each(|number| self.store.reserve_number(number));
        self.store.frame.first_damaged_line.get_or_insert(line);
    }
}

/// The workers take the stretches from `start` in turn. Each ends when its receiver is dropped.
fn spawn_workers<'scope, 't>(
    scope: &'scope Scope<'scope, 't>,
    dictionary: &'t Dictionary,
    text: &'t [u8],
    start: usize,
) -> Vec<Receiver<Option<Batch<'t>>>> {
    // Storing takes a share of the time, so more workers than this would only wait for it.
    const MOST_WORKERS: usize = 8;
    let cores = thread::available_parallelism().map_or(1, usize::from).min(MOST_WORKERS);
    let count = if cores > 1 { cores } else { 0 };
    let spawn = |turn: usize| {
        let (sender, receiver) = sync_channel(2);
        let stretches = (start + turn * STRETCH..text.len()).step_by(count * STRETCH);
        let mut batches = stretches.map(move |from| {
            let start = likely_statement(text, from)?;
            Some(Batch::parse(dictionary, text, start, from + STRETCH))
        });
        // Without a thread, the receiver is closed, and the reader parses those stretches itself.
        _ = thread::Builder::new()
            .spawn_scoped(scope, move || batches.all(|batch| sender.send(batch).is_ok()));
        receiver
    };
    (0..count).map(spawn).collect()
}

/// The first `#12=` in the stretch that starts at `from`.
fn likely_statement(text: &[u8], from: usize) -> Option<usize> {
    (from..text.len().min(from + STRETCH)).filter(|&at| text[at] == b'#').find(|&at| {
        let digits = text[at + 1..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        text[at + 1 + digits..].trim_ascii_start().starts_with(b"=")
    })
}
