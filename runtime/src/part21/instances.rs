//! Reads the instances of a DATA section.

use super::log::Irregularity;
use super::reader::Reader;
use super::scanner::Fault;
use super::strings;
use crate::dictionary::{Dictionary, NamedType};
use crate::store::{Cell, Part, Record, ShapeId, State};

impl Reader<'_> {
    pub(super) fn instance(&mut self) {
        let position = self.start_statement();
        let start = self.scanner.at;
        let number = match self.scanner.instance_number() {
            Ok(number) => number,
            Err(fault) => {
                self.recover();
                return self.report(fault, None);
            }
        };
        if number == 0 {
            self.values.irregular(start, Irregularity::NumberZero);
        }
        let (state, (shape, values)) = match self.body() {
            Ok(body) => (State::Defined, body),
            Err(fault) => (State::Damaged, (ShapeId::default(), self.keep(start, number, fault))),
        };
        self.end_statement(Some(number));

        let mut id = self.values.store.mention(number);
        let earlier = *self.values.store.record(id);
        if earlier.state != State::Missing {
            let place = match earlier.state {
                State::External => "in the REFERENCE section".into(),
                _ => format!("on line {}", earlier.position.line),
            };
            let message = format!("this number is already defined {place}");
            self.report(Fault::new(start, message), Some(number));
            id = self.values.store.push_missing(number);
        }
        let record = Record { state, shape, values, position, ..Record::missing(number) };
        self.values.store.define(id, record);
    }

    /// Reports an instance that cannot be read, and gives its text.
    fn keep(&mut self, start: usize, number: u64, fault: Fault) -> Cell {
        self.scanner.at = start;
        self.recover();
        self.report_damaged(start, fault, Some(number));
        let text = self.scanner.text[start..self.scanner.at].trim_ascii_end();
        self.values.store.heap.string(&strings::raw_text(text))
    }

    /// Reads from the `=` of an instance to its semicolon.
    fn body(&mut self) -> Result<(ShapeId, Cell), Fault> {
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
        Ok((shape, self.values.close(self.values.pending.len())))
    }

    fn simple_record(&mut self) -> Result<ShapeId, Fault> {
        let at = self.scanner.at;
        let keyword = self.scanner.keyword("the name of an entity")?;
        self.values.check_case(at, keyword.as_bytes());
        let arity = self.values.list(&mut self.scanner, 0)?;
        Ok(match self.recent_shapes.get(&*keyword) {
            Some(&(known, shape)) if known == arity => shape,
            _ => {
                let part = Part { keyword: keyword.to_ascii_uppercase(), arity };
                let shape = self.values.store.shape_id(vec![part], false);
                self.recent_shapes.insert(keyword.into(), (arity, shape));
                shape
            }
        })
    }

    fn complex_record(&mut self) -> Result<ShapeId, Fault> {
        let start = self.scanner.at;
        self.scanner.expect(b'(')?;
        let mut parts = Vec::new();
        while parts.is_empty() || !self.scanner.eat(b')') {
            self.scanner.peek();
            let at = self.scanner.at;
            let keyword = self.scanner.keyword("the name of an entity")?;
            self.values.check_case(at, keyword.as_bytes());
            let arity = self.values.list(&mut self.scanner, 0)?;
            parts.push(Part { keyword: keyword.to_ascii_uppercase(), arity });
        }
        let dictionary = &self.values.store.dictionary;
        if !parts.is_sorted_by_key(|part| &part.keyword)
            && !parts.is_sorted_by_key(|part| long_name(dictionary, part))
        {
            self.values.irregular(start, Irregularity::PartsOutOfOrder);
        }
        Ok(self.values.store.shape_id(parts, true))
    }
}

/// What puts the parts of a complex instance in order, even if they have short names.
pub(super) fn long_name<'a>(dictionary: &'a Dictionary, part: &'a Part) -> &'a str {
    match dictionary.entity_named(&part.keyword) {
        Some(entity) => dictionary.keyword(NamedType::Entity(entity)),
        None => &part.keyword,
    }
}
