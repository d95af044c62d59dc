//! Reads the sections of a file, and goes on after a fault.

use std::sync::Arc;

use super::encoding::Encoding;
use super::log::{Log, Note};
use super::parameters::Parameters;
use super::scanner::{END, Fault, Scanner};
use super::{MAX_FILE_BYTES, TOO_LARGE, hints};
use crate::dictionary::{Declarations, Dictionary};
use crate::store::{DataSection, Original, RecordId};
use crate::{Finding, Header, HeaderEntity, Position, Severity, Store, Value};

impl Store {
    /// Reads an exchange file. Faults do not stop it: see [`Store::syntax_findings`].
    pub fn from_part21(dictionary: Arc<Dictionary>, bytes: &[u8]) -> Self {
        Self::from_owned_part21(dictionary, bytes.to_vec())
    }

    pub(crate) fn from_owned_part21(dictionary: Arc<Dictionary>, bytes: Vec<u8>) -> Self {
        let (mut store, original) = read(&dictionary, &bytes, Some(Original::default()));
        store.frame.original = original.map(|original| Arc::new(Original { bytes, ..original }));
        store
    }

    /// Reads an exchange file and keeps none of its text, so [`Store::save`] would write it anew.
    #[doc(hidden)]
    pub fn from_part21_values(dictionary: Arc<Dictionary>, bytes: &[u8]) -> Self {
        read(&dictionary, bytes, None).0
    }
}

fn read(
    dictionary: &Arc<Dictionary>,
    bytes: &[u8],
    original: Option<Original>,
) -> (Store, Option<Original>) {
    let text = Encoding::of(bytes).decode(bytes);
    let mut reader = Reader::new(dictionary, &text, original);
    if bytes.len().max(text.len()) as u64 > MAX_FILE_BYTES {
        reader.report(Fault::new(0, TOO_LARGE));
    } else if reader.start() {
        reader.store.reserve_for(text.len());
        reader.sections();
    }
    reader.finish()
}

impl Header {
    /// Reads just the header of an exchange file, to learn its schema.
    /// The findings are those of syntax that the header has.
    pub fn from_part21(bytes: &[u8]) -> (Self, Vec<Finding>) {
        let text = Encoding::of(bytes).decode(bytes);
        let dictionary = Arc::new(Dictionary::new(Declarations::default()));
        let mut reader = Reader::new(&dictionary, &text, None);
        reader.start();
        let (store, _) = reader.finish();
        (store.frame.header, store.syntax_findings)
    }
}

pub(super) struct Reader<'t> {
    pub(super) scanner: Scanner<'t>,
    pub(super) log: Log<'t>,
    pub(super) store: Store,
    /// For the statements that are no instances.
    pub(super) values: Parameters<'t>,
    /// Where the parts of the file are, if it is to be saved.
    pub(super) original: Option<Original>,
    /// The start of the latest statement among the instances, if it is damaged.
    pub(super) last_damaged: Option<usize>,
    /// The instances that anchors name, which only the end of the file can show to be undefined.
    pub(super) anchored: Vec<(u64, Position)>,
}

impl<'t> Reader<'t> {
    fn new(dictionary: &'t Arc<Dictionary>, text: &'t [u8], original: Option<Original>) -> Self {
        let mut store = Store::new(Arc::clone(dictionary));
        store.frame.header = Header::default();
        Self {
            scanner: Scanner::at(text, 0),
            log: Log::new(text),
            store,
            values: Parameters::new(dictionary),
            original,
            last_damaged: None,
            anchored: Vec::new(),
        }
    }

    fn finish(mut self) -> (Store, Option<Original>) {
        self.check_anchored();
        let mut store = self.store;
        (store.syntax_findings, store.syntax_warnings) = (self.log.errors, self.log.warnings);
        store.mark_foreign_sections();
        (store, self.original)
    }

    fn report(&mut self, fault: Fault) {
        self.log.note(Note::error(&self.scanner, fault), None);
    }

    /// Reports what was wrong in a statement that could be read all the same.
    pub(super) fn end_statement(&mut self) {
        self.values.notes.drain(..).for_each(|note| self.log.note(note, None));
    }

    pub(super) fn records_of(&mut self, numbers: &[u64]) -> Vec<RecordId> {
        numbers.iter().map(|&number| self.store.mention(number)).collect()
    }

    pub(super) fn start_statement(&mut self) -> Position {
        self.values = Parameters::new(self.values.dictionary);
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
            self.report(fault);
        }
        self.end_statement();
    }

    /// Reads up to the end of the header, unless this is no exchange file.
    fn start(&mut self) -> bool {
        if !self.scanner.sees("ISO-10303-21") {
            let hint = hints::other_format(self.scanner.rest());
            let message =
                format!("this is not a Part 21 file, which starts with `ISO-10303-21;`{hint}");
            self.report(Fault::new(self.scanner.at, message));
            return false;
        }
        self.marker("ISO-10303-21");
        self.marker("HEADER");
        while !self.scanner.at_section_end() && self.scanner.peek() != Some(b'#') {
            let (position, start) = (self.start_statement(), self.scanner.at);
            match self.header_entity() {
                Ok(entity) => {
                    self.store
                        .header_mut()
                        .entities
                        .push(HeaderEntity { position: Some(position), ..entity });
                    self.original
                        .iter_mut()
                        .for_each(|it| it.header_starts.push((position, start)));
                    self.end_statement();
                }
                Err(fault) => {
                    self.scanner.at = start;
                    self.scanner.recover(resumes_header);
                    self.log.note(Note::damage(&self.scanner, start, fault), None);
                }
            }
        }
        self.original.iter_mut().for_each(|it| it.header_end = Some(self.scanner.at));
        self.marker("ENDSEC");
        true
    }

    fn header_entity(&mut self) -> Result<HeaderEntity, Fault> {
        let (keyword, _) = self.values.record(&mut self.scanner, "a header entity or `ENDSEC;`")?;
        self.scanner.expect(b';')?;
        Ok(HeaderEntity::new(&keyword, self.pending_values()))
    }

    fn pending_values(&mut self) -> Vec<Value> {
        let records = self.records_of(&self.values.mentions.clone());
        let id_of = |mention: RecordId| self.store.id(records[mention.index()]);
        self.values.pending.iter().map(|&cell| self.values.heap.value(cell, &id_of)).collect()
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
        self.original.iter_mut().for_each(|it| it.sections_end = self.scanner.at);
        self.marker(END);
        while self.scanner.sees("SIGNATURE") {
            self.signature_section();
        }
        if self.scanner.rest().iter().any(|&byte| byte != 0) {
            let message = "there is text after `END-ISO-10303-21;`, which is ignored";
            self.report(Fault::new(self.scanner.at, message));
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
        self.original.iter_mut().for_each(|it| it.section_starts.push(self.scanner.at));
        let parameters = self.data_heading().unwrap_or_else(|fault| {
            if !Scanner::at(self.scanner.text, self.scanner.at).eat_instance_start() {
                self.scanner.recover_to_instance();
            }
            self.report(fault);
            Vec::new()
        });
        self.end_statement();
        let first = self.store.order.len();
        self.instances();
        // What is added after an open string or comment at the end of the file would be inside that.
        let end = self.last_damaged.take().filter(|_| self.scanner.rest().is_empty());
        let end = end.unwrap_or(self.scanner.at);
        let instances = first..self.store.order.len();
        let section = DataSection { parameters, instances, position, end, is_foreign: false };
        self.store.frame.data_sections.push(section);
        self.marker("ENDSEC");
    }

    fn data_heading(&mut self) -> Result<Vec<Value>, Fault> {
        if !self.eat_word("DATA") {
            return Err(self.scanner.unexpected("`DATA;` or `END-ISO-10303-21;`"));
        }
        if self.scanner.peek() == Some(b'(') {
            self.values.list(&mut self.scanner, 0)?;
        }
        self.scanner.expect(b';').map(|()| self.pending_values())
    }
}

fn resumes_header(scanner: &mut Scanner<'_>) -> bool {
    scanner.at_section_end()
        || scanner.peek() == Some(b'#')
        || scanner.keyword("").is_ok() && scanner.eat(b'(')
}
