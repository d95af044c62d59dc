//! The text of a file that has been read, with the place of each statement, record and value.
//!
//! A store keeps only where its statements start. Whoever edits one parses it again here.

use std::borrow::Cow;
use std::ops::Range;

use super::encoding::Encoding;
use super::parameters::Parameters;
use super::scanner::{Scanner, is_break};
use super::strings;
use crate::store::{Cell, Original, State, Stored};
use crate::{Dictionary, InstanceId, Store};

/// Bytes of the old text, and what takes their place.
pub struct Edit {
    pub old: Range<usize>,
    pub new: Vec<u8>,
}

/// An instance, an entry of the header, or the heading of a DATA section.
pub struct Statement {
    pub span: Range<usize>,
    /// The record, or the records with the brackets around them.
    pub body: Range<usize>,
    pub is_complex: bool,
    pub records: Vec<Record>,
}

/// `KEYWORD(a, b)`
pub struct Record {
    /// In upper case.
    pub keyword: String,
    pub keyword_span: Range<usize>,
    pub list: List,
}

pub struct List {
    /// Between its brackets.
    pub inside: Range<usize>,
    pub elements: Vec<Element>,
}

pub struct Element {
    /// The offset of the comma before it.
    pub comma: Option<usize>,
    pub span: Range<usize>,
    pub(super) value: Cell,
}

/// What an element is.
pub enum Token {
    Unset,
    Derived,
    Integer,
    Real(f64),
    String(String),
    Binary,
    Item(String),
    Reference(u64),
    List(List),
    Typed(Record),
}

/// Parses statements and values. It gives nothing for text that the reader refuses too.
pub struct Parser<'t> {
    text: &'t [u8],
    pub(super) values: Parameters<'t>,
}

impl<'t> Parser<'t> {
    pub fn new(dictionary: &'t Dictionary, text: &'t [u8]) -> Self {
        Self { text, values: Parameters::new(dictionary) }
    }

    pub fn statement(&mut self, start: usize) -> Option<Statement> {
        let mut scanner = Scanner::at(self.text, start);
        scanner.eat_instance_start();
        scanner.peek();
        let (body_start, is_complex, mut records) = (scanner.at, scanner.eat(b'('), Vec::new());
        while records.is_empty() || is_complex && !scanner.eat(b')') {
            records.push(self.record(&mut scanner)?);
        }
        let body = body_start..scanner.at;
        scanner.eat(b';').then_some(Statement {
            span: start..scanner.at,
            body,
            is_complex,
            records,
        })
    }

    /// The value that is all of the text.
    pub fn only_value(&mut self) -> Option<Element> {
        let mut scanner = Scanner::at(self.text, 0);
        let element = self.element(&mut scanner, None)?;
        (scanner.peek().is_none() && self.values.notes.is_empty()).then_some(element)
    }

    pub fn token(&mut self, element: &Element) -> Option<Token> {
        let mut scanner = Scanner::at(self.text, element.span.start);
        Some(match self.values.heap.get(element.value) {
            Stored::Unset => Token::Unset,
            Stored::Derived => Token::Derived,
            Stored::Integer(_) => Token::Integer,
            Stored::Real(real) => Token::Real(real),
            Stored::String(text) => Token::String(text.into()),
            Stored::Binary(_) => Token::Binary,
            Stored::Item(item) => Token::Item(item.into()),
            Stored::Instance(mention) => Token::Reference(self.values.mentions[mention.index()]),
            Stored::List(_) => Token::List(self.list(&mut scanner)?),
            Stored::Typed(..) => Token::Typed(self.record(&mut scanner)?),
        })
    }

    fn record(&mut self, scanner: &mut Scanner<'_>) -> Option<Record> {
        scanner.peek();
        let (start, keyword) = (scanner.at, scanner.keyword("").ok()?.to_ascii_uppercase());
        Some(Record { keyword, keyword_span: start..scanner.at, list: self.list(scanner)? })
    }

    fn list(&mut self, scanner: &mut Scanner<'_>) -> Option<List> {
        scanner.expect(b'(').ok()?;
        let (start, mut elements) = (scanner.at, Vec::new());
        while !scanner.eat(b')') {
            let comma = scanner.eat(b',').then(|| scanner.at - 1);
            elements.push(self.element(scanner, comma)?);
        }
        Some(List { inside: start..scanner.at - 1, elements })
    }

    fn element(&mut self, scanner: &mut Scanner<'_>, comma: Option<usize>) -> Option<Element> {
        scanner.peek();
        let (start, value) = (scanner.at, self.values.value(scanner, 0).ok()?);
        Some(Element { comma, span: start..scanner.at, value })
    }
}

/// `text` as a string of Part 21.
pub fn quoted(text: &str) -> String {
    std::fmt::from_fn(|f| strings::encode(text, f)).to_string()
}

/// The file that a store was read from, without its byte order mark, and in UTF-8 if it was in UTF-16.
pub struct FileText<'s> {
    store: &'s Store,
    pub(super) original: &'s Original,
    pub bytes: Cow<'s, [u8]>,
}

/// An instance that could be read.
#[derive(Clone, Copy)]
pub struct Located {
    pub id: InstanceId,
    pub number: u64,
    /// A number that instances share if they have the same keywords, and as many values after each.
    pub shape: usize,
    pub start: usize,
    pub line: u32,
}

impl<'s> FileText<'s> {
    pub fn of(store: &'s Store) -> Option<Self> {
        let original = store.frame.original.as_deref()?;
        Some(Self { store, original, bytes: Encoding::of(&original.bytes).decode(&original.bytes) })
    }

    pub fn parser(&self) -> Parser<'_> {
        Parser::new(&self.store.dictionary, &self.bytes)
    }

    pub fn instances(&self) -> impl Iterator<Item = Located> {
        let starts = self.store.order.iter().zip(&self.original.instance_starts);
        starts.filter_map(|(&id, &start)| {
            let record = self.store.record(id);
            (record.state == State::Defined).then(|| Located {
                id: self.store.id(id),
                number: record.number,
                shape: record.shape.index(),
                start: start as usize,
                line: record.position.line,
            })
        })
    }

    /// The entries of the header, and the headings of the DATA sections that have a name.
    pub fn headings(&self, parser: &mut Parser<'_>) -> Vec<Record> {
        let entries = self.original.header_starts.iter().map(|(_, start)| start);
        let starts = entries.chain(&self.original.section_starts);
        starts.filter_map(|&start| parser.statement(start)?.records.pop()).collect()
    }

    /// The line of the first statement among the instances that could not be read.
    pub fn first_damaged_line(&self) -> Option<u32> {
        self.store.frame.first_damaged_line
    }

    /// Removes a statement, and its line if nothing else is on that.
    pub fn removal(&self, statement: Range<usize>) -> Edit {
        let rest = &self.bytes[statement.end..];
        let spaces = rest.iter().take_while(|byte| is_space(byte)).count();
        let line_end = match rest[spaces..] {
            [b'\r', b'\n', ..] => Some(2),
            [b'\r' | b'\n', ..] => Some(1),
            _ => None,
        };
        let line = self.line_start(statement.start).zip(line_end);
        let old = line
            .map_or(statement.clone(), |(start, length)| start..statement.end + spaces + length);
        Edit { old, new: Vec::new() }
    }

    /// The start of the line, if only spaces lie between that and `at`.
    pub(super) fn line_start(&self, at: usize) -> Option<usize> {
        let last = self.bytes[..at].iter().rposition(|byte| !is_space(byte))?;
        is_break(&self.bytes[last]).then_some(last + 1)
    }

    /// Another text in the encoding of the file.
    pub fn encode(&self, text: Vec<u8>) -> Vec<u8> {
        Encoding::of(&self.original.bytes).encode(&self.original.bytes, text)
    }
}

fn is_space(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// No two edits overlap, and those at one place apply in the order given.
pub fn apply(text: &[u8], mut edits: Vec<Edit>) -> Vec<u8> {
    edits.sort_by_key(|edit| (edit.old.start, edit.old.end));
    let (mut new, mut done) = (Vec::with_capacity(text.len()), 0);
    for edit in edits {
        new.extend_from_slice(&text[done..edit.old.start]);
        new.extend_from_slice(&edit.new);
        done = edit.old.end;
    }
    new.extend_from_slice(&text[done..]);
    new
}
