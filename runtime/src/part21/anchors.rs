//! The ANCHOR and REFERENCE sections of edition 3. They are checked, and kept as they are written.

use super::parameters::check_depth;
use super::reader::Reader;
use super::scanner::{Fault, is_break, is_name_byte};
use super::strings;
use crate::hash::Set;
use crate::store::{State, TextUse};
use crate::{Finding, FindingKind, Position, Severity};

impl<'t> Reader<'t> {
    pub(super) fn anchor_section(&mut self) {
        let mut names = Set::default();
        self.kept_section("ANCHOR", |reader, position| {
            let (at, name) = (reader.scanner.at, reader.resource()?);
            reader.scanner.expect(b'=')?;
            reader.anchor_item(position, 0)?;
            while reader.scanner.eat(b'{') {
                reader.scanner.keyword("the name of a tag")?;
                reader.scanner.expect(b':')?;
                reader.anchor_item(position, 0)?;
                reader.scanner.expect(b'}')?;
            }
            if name.iter().all(u8::is_ascii_digit) {
                Err(Fault::new(at, "the name of an anchor needs a character that is not a digit"))
            } else if !names.insert(name) {
                Err(Fault::new(at, "another anchor has this name"))
            } else {
                Ok(())
            }
        });
    }

    pub(super) fn reference_section(&mut self) {
        self.kept_section("REFERENCE", |reader, _| {
            let at = reader.scanner.at;
            if reader.scanner.eat(b'@') {
                reader.scanner.take_while(u8::is_ascii_digit);
            } else {
                let id = reader.store.mention(reader.scanner.instance_number()?);
                let record = &mut reader.store.records[id.index()];
                if record.state != State::Missing {
                    return Err(Fault::new(at, "this number is already defined"));
                }
                record.state = State::External;
            }
            reader.scanner.expect(b'=')?;
            reader.resource().map(drop)
        });
    }

    /// `entry` reads one statement, up to its semicolon. No instance depends on these sections
    /// being right, so their faults are warnings.
    fn kept_section(
        &mut self,
        name: &str,
        mut entry: impl FnMut(&mut Self, Position) -> Result<(), Fault>,
    ) {
        let start = self.scanner.at;
        self.marker(name);
        while self.scanner.peek().is_some()
            && !self.scanner.sees("ENDSEC")
            && !self.scanner.sees("DATA")
        {
            let (position, first) = (self.start_statement(), self.scanner.at);
            match entry(self, position).and_then(|()| self.scanner.expect(b';')) {
                Ok(()) => self.end_statement(),
                Err(fault) => {
                    let message = format!("in the {name} section: {}", fault.message);
                    self.log.remark(Severity::Warning, Fault::new(fault.at, message), None);
                    self.scanner.at = first;
                    self.skip_statement();
                }
            }
        }
        let section = strings::raw_text(self.scanner.text[start..self.scanner.at].trim_ascii_end());
        self.store.frame.verbatim_sections.push(section.into_owned());
        self.marker("ENDSEC");
    }

    fn anchor_item(&mut self, anchor: Position, depth: usize) -> Result<(), Fault> {
        let (next, rest) = (self.scanner.peek(), self.scanner.rest());
        match next {
            Some(b'<') => _ = self.resource()?,
            Some(b'#') if rest.get(1).is_some_and(u8::is_ascii_digit) => {
                self.anchored.push((self.scanner.instance_number()?, anchor));
            }
            Some(b'#' | b'@') if rest.get(1).is_some_and(is_name_byte) => {
                self.scanner.at += 1;
                self.scanner.take_while(is_name_byte);
            }
            Some(b'(') => {
                self.scanner.at += 1;
                check_depth(&self.scanner, depth)?;
                let mut is_first = true;
                while !self.scanner.eat(b')') {
                    if !std::mem::take(&mut is_first) {
                        self.scanner.expect(b',')?;
                    }
                    self.anchor_item(anchor, depth + 1)?;
                }
            }
            Some(b'$' | b'\'' | b'"' | b'.' | b'+' | b'-' | b'0'..=b'9') => {
                self.values.value(&mut self.scanner, depth)?;
            }
            _ => return Err(self.scanner.unexpected("an instance, a simple value or a list")),
        }
        Ok(())
    }

    /// What stands inside `<…>`.
    fn resource(&mut self) -> Result<&'t [u8], Fault> {
        self.scanner.expect(b'<')?;
        let is_allowed = |byte: &&u8| {
            is_break(byte) || byte.is_ascii_graphic() && !b"<>\"\\^`{|}".contains(byte)
        };
        let rest = self.scanner.rest();
        let inside = &rest[..rest.iter().take_while(is_allowed).count()];
        self.scanner.at += inside.len();
        if self.scanner.rest().first() != Some(&b'>') {
            let message =
                "expected `>`; a URI writes a space or other special character as in `%20`";
            return Err(Fault::new(self.scanner.at, message));
        }
        self.scanner.at += 1;
        Ok(inside)
    }

    /// Passes the next semicolon outside strings and `<resources>`.
    fn skip_statement(&mut self) {
        while let Some(byte) = self.scanner.peek() {
            let rest = &self.scanner.rest()[1..];
            let until = |ends: &[u8]| {
                rest.iter().position(|byte| ends.contains(byte)).map_or(rest.len(), |at| at + 1)
            };
            self.scanner.at += 1 + match byte {
                b'<' => until(b">="),
                b'\'' => until(b"'"),
                _ => 0,
            };
            if byte == b';' {
                return;
            }
        }
    }

    pub(super) fn check_anchored(&mut self) {
        for &(number, position) in &self.anchored {
            let id = self.store.mention(number);
            self.store.frame.text_uses.entry(id).or_insert(TextUse { line: position.line });
            if self.store.record(id).state == State::Missing {
                let message = format!("the anchor names #{number}, which is not defined");
                let finding = Finding::new(FindingKind::Syntax, message);
                let finding = Finding { position: Some(position), ..finding };
                self.log.warnings.push(finding.with_severity(Severity::Warning));
            }
        }
    }
}
