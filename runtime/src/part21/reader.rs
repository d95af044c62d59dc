//! Reads the sections of a file, and goes on after a fault.

use std::sync::Arc;

use super::log::Log;
use super::parameters::Parameters;
use super::scanner::{Fault, Scanner};
use super::{DataSection, MAX_FILE_BYTES, TOO_LARGE, hints, without_encoding_marks};
use crate::dictionary::{Declarations, Dictionary};
use crate::hash::Map;
use crate::store::ShapeId;
use crate::{Finding, Header, HeaderEntity, Position, Severity, Store, Value};

const END: &str = "END-ISO-10303-21";

impl Store {
    /// Reads an exchange file. Faults do not stop it: see [`Store::syntax_findings`].
    pub fn from_part21(dictionary: Arc<Dictionary>, bytes: &[u8]) -> Self {
        let text = without_encoding_marks(bytes);
        let mut reader = Reader::new(dictionary, &text);
        if bytes.len() as u64 > MAX_FILE_BYTES {
            reader.report(Fault::new(0, TOO_LARGE), None);
        } else if reader.start() {
            reader.values.store.reserve_for(text.len());
            reader.sections();
        }
        reader.finish()
    }
}

impl Header {
    /// Reads just the header of an exchange file, to learn its schema.
    /// The findings are those of syntax that the header has.
    pub fn from_part21(bytes: &[u8]) -> (Self, Vec<Finding>) {
        let text = without_encoding_marks(bytes);
        let mut reader = Reader::new(Arc::new(Dictionary::new(Declarations::default())), &text);
        reader.start();
        let store = reader.finish();
        (store.frame.header, store.syntax_findings)
    }
}

pub(super) struct Reader<'t> {
    pub(super) scanner: Scanner<'t>,
    pub(super) log: Log<'t>,
    pub(super) values: Parameters,
    /// The shape last seen for each keyword of a simple instance, with its number of values.
    pub(super) recent_shapes: Map<Box<str>, (usize, ShapeId)>,
    /// The instances that anchors name, which only the end of the file can show to be undefined.
    pub(super) anchored: Vec<(u64, Position)>,
}

impl<'t> Reader<'t> {
    fn new(dictionary: Arc<Dictionary>, text: &'t [u8]) -> Self {
        let mut store = Store::new(dictionary);
        store.frame.header = Header::default();
        Self {
            scanner: Scanner::new(text),
            log: Log::new(text),
            values: Parameters::new(store),
            recent_shapes: Map::default(),
            anchored: Vec::new(),
        }
    }

    fn finish(mut self) -> Store {
        self.check_anchored();
        let mut store = self.values.store;
        (store.syntax_findings, store.syntax_warnings) = (self.log.errors, self.log.warnings);
        store.mark_foreign_sections();
        store
    }

    pub(super) fn report(&mut self, fault: Fault, instance: Option<u64>) {
        self.log.error(fault, instance, self.scanner.rest().is_empty());
    }

    /// Reports what was wrong in a statement that could be read all the same.
    pub(super) fn end_statement(&mut self, instance: Option<u64>) {
        for fault in self.values.minor_faults.drain(..) {
            self.log.error(fault, instance, false);
        }
        for (at, kind) in self.values.irregularities.drain(..) {
            self.log.irregular(at, kind, instance);
        }
    }

    pub(super) fn start_statement(&mut self) -> Position {
        self.values.clear();
        self.scanner.peek();
        self.log.start_statement(self.scanner.at)
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.scanner.peek();
        let start = self.scanner.at;
        let found = self.scanner.eat_word(word);
        self.values.check_case(start, &self.scanner.text[start..self.scanner.at]);
        found
    }

    /// Passes `WORD;`, or reports that it is absent.
    pub(super) fn marker(&mut self, word: &str) {
        self.start_statement();
        if !(self.eat_word(word) && self.scanner.eat(b';')) {
            let fault = self.scanner.unexpected(&format!("`{word};`"));
            self.report(fault, None);
        }
        self.end_statement(None);
    }

    /// Reads up to the end of the header, unless this is no exchange file.
    fn start(&mut self) -> bool {
        if !self.scanner.sees("ISO-10303-21") {
            let hint = hints::other_format(self.scanner.rest());
            let message =
                format!("this is not a Part 21 file, which starts with `ISO-10303-21;`{hint}");
            self.report(Fault::new(self.scanner.at, message), None);
            return false;
        }
        self.marker("ISO-10303-21");
        self.marker("HEADER");
        while !at_section_end(&mut self.scanner) && self.scanner.peek() != Some(b'#') {
            let position = Some(self.start_statement());
            let start = self.scanner.at;
            match self.header_entity() {
                Ok(entity) => {
                    let header = self.values.store.header_mut();
                    header.entities.push(HeaderEntity { position, ..entity });
                    self.end_statement(None);
                }
                Err(fault) => {
                    self.scanner.at = start;
                    self.scanner.recover(resumes_header);
                    self.report_damaged(start, fault, None);
                }
            }
        }
        self.marker("ENDSEC");
        true
    }

    /// Reports the statement that has just been skipped, from `start`.
    pub(super) fn report_damaged(&mut self, start: usize, fault: Fault, instance: Option<u64>) {
        let fault = match hints::curly_string_end(&self.scanner.text[start..self.scanner.at]) {
            Some((offset, cause)) if fault.at >= start + offset || fault.is_truncation => {
                Fault::new(start + offset, cause)
            }
            _ => fault,
        };
        self.values.clear();
        self.report(fault, instance);
    }

    fn header_entity(&mut self) -> Result<HeaderEntity, Fault> {
        let at = self.scanner.at;
        let keyword = self.scanner.keyword("a header entity or `ENDSEC;`")?;
        self.values.check_case(at, keyword.as_bytes());
        let values = self.owned_list()?;
        self.scanner.expect(b';')?;
        Ok(HeaderEntity::new(&keyword, values))
    }

    fn owned_list(&mut self) -> Result<Vec<Value>, Fault> {
        self.values.list(&mut self.scanner, 0)?;
        Ok(self.values.pending.iter().map(|&cell| self.values.store.value(cell)).collect())
    }

    fn sections(&mut self) {
        while self.scanner.peek().is_some() && !self.scanner.sees(END) {
            if self.scanner.sees("ANCHOR") {
                self.anchor_section();
            } else if self.scanner.sees("REFERENCE") {
                self.reference_section();
            } else {
                self.data_section();
            }
        }
        self.marker(END);
        while self.scanner.sees("SIGNATURE") {
            self.signature_section();
        }
        if self.scanner.rest().iter().any(|&byte| byte != 0) {
            let message = "there is text after `END-ISO-10303-21;`, which is ignored";
            self.report(Fault::new(self.scanner.at, message), None);
        }
    }

    /// A signature covers the bytes that were read, so it would be false in a file written anew.
    fn signature_section(&mut self) {
        self.start_statement();
        let message = "the signature is not verified, and is not written back";
        self.log.remark(Severity::Note, Fault::new(self.scanner.at, message), None);
        self.scanner.eat_word("SIGNATURE");
        self.scanner.eat(b';');
        let is_base64 = |byte: &&u8| {
            byte.is_ascii_alphanumeric() || byte.is_ascii_whitespace() || b"+/=".contains(byte)
        };
        let rest = self.scanner.rest();
        let content = rest[..rest.iter().take_while(is_base64).count()].trim_ascii_end();
        // The letters of ENDSEC are base 64 too.
        self.scanner.at += content.strip_suffix(b"ENDSEC").unwrap_or(content).len();
        self.marker("ENDSEC");
    }

    fn data_section(&mut self) {
        let position = self.start_statement();
        let parameters = self.data_heading().unwrap_or_else(|fault| {
            if !starts_instance(&mut Scanner::new(self.scanner.rest())) {
                self.recover();
            }
            self.report(fault, None);
            Vec::new()
        });
        self.end_statement(None);
        let first = self.values.store.order.len();
        while !at_section_end(&mut self.scanner) {
            self.instance();
        }
        let instances = first..self.values.store.order.len();
        let section = DataSection { parameters, instances, position, is_foreign: false };
        self.values.store.frame.data_sections.push(section);
        self.marker("ENDSEC");
    }

    fn data_heading(&mut self) -> Result<Vec<Value>, Fault> {
        if !self.eat_word("DATA") {
            return Err(self.scanner.unexpected("`DATA;` or `END-ISO-10303-21;`"));
        }
        let parameters =
            if self.scanner.peek() == Some(b'(') { self.owned_list()? } else { Vec::new() };
        self.scanner.expect(b';').map(|()| parameters)
    }

    /// Moves to the next instance, or to the end of the section.
    pub(super) fn recover(&mut self) {
        self.scanner.recover(|scanner| at_section_end(scanner) || starts_instance(scanner));
    }
}

fn resumes_header(scanner: &mut Scanner<'_>) -> bool {
    at_section_end(scanner)
        || scanner.peek() == Some(b'#')
        || scanner.keyword("").is_ok() && scanner.eat(b'(')
}

fn starts_instance(scanner: &mut Scanner<'_>) -> bool {
    scanner.peek() == Some(b'#') && scanner.instance_number().is_ok() && scanner.eat(b'=')
}

pub(super) fn at_section_end(scanner: &mut Scanner<'_>) -> bool {
    match scanner.peek() {
        Some(b'#') => false,
        Some(_) => ["ENDSEC", "DATA", END].iter().any(|word| scanner.sees(word)),
        None => true,
    }
}
