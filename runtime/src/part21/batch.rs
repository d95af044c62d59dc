//! Parses a run of instances apart from any store, so that several runs can be parsed at once.

use super::locator::Locator;
use super::log::{Irregularity, Note};
use super::parameters::Parameters;
use super::scanner::{Fault, Scanner};
use super::strings;
use crate::Position;
use crate::dictionary::{Dictionary, NamedType};
use crate::hash::Map;
use crate::store::{Cell, Part, RecordId};

/// The statements from one offset up to another, or up to the end of their section.
pub(super) struct Batch<'t> {
    pub(super) start: usize,
    /// Where the next statement, or the end of the section, starts.
    pub(super) end: usize,
    pub(super) statements: Vec<Statement>,
    pub(super) values: Parameters<'t>,
    pub(super) shapes: Vec<WrittenShape>,
    /// What is wrong, each with the index of its statement.
    pub(super) notes: Vec<(usize, Note)>,
}

pub(super) struct Statement {
    pub(super) start: usize,
    /// As if the batch were a file of its own.
    pub(super) position: Position,
    /// The statement's own number among the mentions. Only damaged text can lack one.
    pub(super) mention: Option<RecordId>,
    /// An index into the shapes of the batch. Damaged text has none.
    pub(super) shape: Option<usize>,
    /// The list of its values, or the damaged text as a string.
    pub(super) values: Cell,
}

pub(super) struct WrittenShape {
    pub(super) parts: Vec<Part>,
    pub(super) external: bool,
}

struct Parser<'t> {
    scanner: Scanner<'t>,
    locator: Locator<'t>,
    batch: Batch<'t>,
    /// The shape last seen for each keyword of a simple instance.
    recent_shapes: Map<Box<str>, usize>,
}

impl<'t> Batch<'t> {
    /// Parses the statements that start from `start` and before `limit`.
    pub(super) fn parse(
        dictionary: &'t Dictionary,
        text: &'t [u8],
        start: usize,
        limit: usize,
    ) -> Self {
        let (statements, shapes, notes) = Default::default();
        let values = Parameters::new(dictionary);
        let mut parser = Parser {
            scanner: Scanner::at(text, start),
            locator: Locator::at(text, start, Position::START),
            batch: Self { start, end: start, statements, values, shapes, notes },
            recent_shapes: Map::default(),
        };
        while !parser.scanner.at_section_end() && parser.scanner.at < limit {
            parser.statement();
        }
        Self { end: parser.scanner.at, ..parser.batch }
    }
}

impl Parser<'_> {
    fn statement(&mut self) {
        let start = self.scanner.at;
        let (number, body) = match self.scanner.instance_number() {
            Ok(number) => (Some(number), self.body(start, number)),
            Err(fault) => (None, Err(fault)),
        };
        let (shape, values) = match body {
            Ok((shape, values)) => (Some(shape), values),
            Err(fault) => (None, self.damaged(start, fault)),
        };
        let Batch { statements, notes, values: parameters, .. } = &mut self.batch;
        if !parameters.notes.is_empty() {
            notes.extend(parameters.notes.drain(..).map(|note| (statements.len(), note)));
        }
        let mention = number.map(|number| parameters.mention(number));
        let position = self.locator.advance(start);
        statements.push(Statement { start, position, mention, shape, values });
    }

    /// Passes a statement that cannot be read, and gives its text.
    fn damaged(&mut self, start: usize, fault: Fault) -> Cell {
        self.scanner.at = start;
        self.scanner.recover_to_instance();
        let values = &mut self.batch.values;
        values.clear();
        values.notes.push(Note::damage(&self.scanner, start, fault));
        values
            .heap
            .string(&strings::raw_text(self.scanner.text[start..self.scanner.at].trim_ascii_end()))
    }

    /// Reads from the `=` of an instance to its semicolon.
    fn body(&mut self, start: usize, number: u64) -> Result<(usize, Cell), Fault> {
        if number == 0 {
            self.batch.values.irregular(start, Irregularity::NumberZero);
        }
        self.scanner.expect(b'=')?;
        let shape = match self.scanner.peek() {
            Some(b'(') => self.complex_record()?,
            Some(b'&') if self.scanner.sees("&SCOPE") => {
                let message = "the &SCOPE structures of edition 1 are not supported";
                return Err(Fault::new(self.scanner.at, message));
            }
            _ => self.simple_record()?,
        };
        let end = self.scanner.at;
        self.scanner.expect(b';').map_err(|fault| Fault { at: end, ..fault })?;
        let values = &mut self.batch.values;
        Ok((shape, values.close(values.pending.len())))
    }

    fn simple_record(&mut self) -> Result<usize, Fault> {
        let (keyword, arity) =
            self.batch.values.record(&mut self.scanner, "the name of an entity")?;
        Ok(match self.recent_shapes.get(&*keyword) {
            Some(&shape) if self.batch.shapes[shape].parts[0].arity == arity => shape,
            _ => {
                let shape = self
                    .add_shape(vec![Part { keyword: keyword.to_ascii_uppercase(), arity }], false);
                self.recent_shapes.insert(keyword.into(), shape);
                shape
            }
        })
    }

    fn complex_record(&mut self) -> Result<usize, Fault> {
        let (start, values) = (self.scanner.at, &mut self.batch.values);
        self.scanner.expect(b'(')?;
        let mut parts = Vec::new();
        while parts.is_empty() || !self.scanner.eat(b')') {
            let (keyword, arity) = values.record(&mut self.scanner, "the name of an entity")?;
            parts.push(Part { keyword: keyword.to_ascii_uppercase(), arity });
        }
        if !parts.is_sorted_by_key(|part| &part.keyword)
            && !parts.is_sorted_by_key(|part| long_name(values.dictionary, part))
        {
            values.irregular(start, Irregularity::PartsOutOfOrder);
        }
        Ok(self.add_shape(parts, true))
    }

    fn add_shape(&mut self, parts: Vec<Part>, external: bool) -> usize {
        self.batch.shapes.push(WrittenShape { parts, external });
        self.batch.shapes.len() - 1
    }
}

/// What puts the parts of a complex instance in order, even if they have short names.
pub(super) fn long_name<'a>(dictionary: &'a Dictionary, part: &'a Part) -> &'a str {
    match dictionary.entity_named(&part.keyword) {
        Some(entity) => dictionary.keyword(NamedType::Entity(entity)),
        None => &part.keyword,
    }
}
