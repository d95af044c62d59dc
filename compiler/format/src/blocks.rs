//! Puts declarations, clauses and statements on their lines. The text is known to parse.

use expressc_syntax::Keyword::{self, *};
use expressc_syntax::{Symbol, Token};

use crate::writer::{Blank, Break, INDENT, Writer};

const SEMICOLON: Token = Token::Symbol(Symbol::Semicolon);
const COLON: Token = Token::Symbol(Symbol::Colon);

impl Writer<'_> {
    pub(crate) fn file(&mut self) {
        let mut follows_interface = false;
        while self.token(self.next) != Token::Invalid {
            let is_interface = matches!(self.keyword(), Some(Use | Reference));
            let is_run = std::mem::replace(&mut follows_interface, is_interface) && is_interface;
            self.line(0, if is_run || self.next == 0 { Blank::Keep } else { Blank::Always });
            self.item(0);
        }
    }

    /// Writes a declaration, a statement, or whatever else ends at a semicolon.
    fn item(&mut self, indent: usize) {
        let inner = indent + INDENT;
        match self.keyword() {
            Some(Use | Reference) => return self.ending_in_list(indent, self.find(SEMICOLON)),
            Some(Type) if self.is_constructed() => {
                self.ending_in_list(indent, self.find(SEMICOLON))
            }
            Some(Entity) => self.entity_header(inner),
            Some(Constant | Local | Begin) => self.put(inner),
            Some(If) => self.condition(Then),
            Some(Case) => return self.case(indent),
            Some(Type | SubtypeConstraint | Function | Procedure | Rule | Repeat | Alias) => {
                self.through_semicolon(inner)
            }
            _ => return self.through_semicolon(indent),
        }
        self.body(indent);
    }

    /// Writes the lines of a block, and the `END_…;` that closes it.
    fn body(&mut self, indent: usize) {
        let inner = indent + INDENT;
        let mut has_labels = false;
        let mut is_first = true;
        while !self.is_at_end() {
            if let Some(keyword @ (Derive | Inverse | Unique | Where | Else)) = self.keyword() {
                self.line(indent, Blank::Never);
                self.put(inner);
                (has_labels, is_first) = (matches!(keyword, Unique | Where), true);
                continue;
            }
            let blank = if std::mem::take(&mut is_first) { Blank::Never } else { Blank::Keep };
            self.line(inner, blank);
            if has_labels { self.rule(inner) } else { self.item(inner) }
        }
        self.end(indent);
    }

    fn end(&mut self, indent: usize) {
        self.break_line(Break { indent, remark_indent: indent + INDENT, blank: Blank::Never });
        self.put_until(self.next + 2, indent + INDENT);
    }

    fn rule(&mut self, indent: usize) {
        if self.token(self.next + 1) == COLON {
            self.layouts.tighten(self.next + 1);
            self.put_until(self.next + 2, indent + INDENT);
        }
        // After a long label, too little of the line would be left.
        let is_cramped = self.next_column() > self.limit() / 4
            && !self.fits(&(self.next..self.find(SEMICOLON) + 1), 0);
        if is_cramped {
            self.wrap_line(indent + INDENT);
        }
        let start = self.begin_token(indent + INDENT);
        self.through_semicolon(start);
    }

    fn entity_header(&mut self, indent: usize) {
        let end = self.find(SEMICOLON);
        let subtype = self.find_before(Token::Keyword(Subtype), end);
        self.put_until(self.next + 2, indent);
        for (part_end, trailing) in [(subtype, usize::from(subtype == end)), (end, 1)] {
            if self.next < part_end {
                self.wrap_line(indent);
                self.wrap(part_end, indent, trailing);
            }
        }
        self.put(indent);
    }

    /// Writes up to the semicolon at `end`, with the list before it one item to a line.
    fn ending_in_list(&mut self, indent: usize, end: usize) {
        let inner = indent + INDENT;
        let list = self.find_before(Token::Symbol(Symbol::OpenParen), end);
        let based_on = self.find_before(Token::Keyword(BasedOn), list);
        if based_on < list && !self.fits(&(self.next..list), usize::from(list == end)) {
            self.wrap(based_on, indent, 0);
            self.wrap_line(inner);
        }
        self.wrap(list, indent, usize::from(list == end));
        if list < end {
            self.wrap_line(inner);
            self.column_list(inner, 1);
        }
        self.put(inner);
    }

    /// Writes `IF … THEN` or `CASE … OF`.
    fn condition(&mut self, closer: Keyword) {
        let indent = self.next_column() + 2 * INDENT;
        self.put(indent);
        let start = self.begin_token(indent);
        self.wrap(self.find(Token::Keyword(closer)), start, 1 + closer.as_str().len());
        self.put(indent);
    }

    fn case(&mut self, indent: usize) {
        let inner = indent + INDENT;
        self.condition(Of);
        while !self.is_at_end() {
            self.line(inner, Blank::Keep);
            self.wrap(self.find(COLON), inner, 2);
            self.put(inner);
            let is_block = matches!(self.keyword(), Some(If | Case | Repeat | Alias | Begin));
            if is_block || !self.fits(&(self.next..self.find(SEMICOLON) + 1), 0) {
                self.line(inner + INDENT, Blank::Never);
            }
            self.item(inner + INDENT);
        }
        self.end(indent);
    }

    /// Writes up to and with the next semicolon. Further lines hang from `base`.
    fn through_semicolon(&mut self, base: usize) {
        self.wrap(self.find(SEMICOLON), base, 1);
        self.put(base + INDENT);
    }

    fn line(&mut self, indent: usize, blank: Blank) {
        self.break_line(Break { indent, remark_indent: indent, blank });
    }

    fn keyword(&self) -> Option<Keyword> {
        if let Token::Keyword(keyword) = self.token(self.next) { Some(keyword) } else { None }
    }

    fn is_at_end(&self) -> bool {
        self.keyword().is_some_and(|keyword| keyword.as_str().starts_with("END"))
    }

    fn is_constructed(&self) -> bool {
        matches!(self.token(self.next + 3), Token::Keyword(Extensible | Select | Enumeration))
    }

    /// The position of the next `token` outside brackets.
    fn find(&self, token: Token) -> usize {
        self.top_level(usize::MAX)
            .find(|&position| [token, Token::Invalid].contains(&self.token(position)))
            .unwrap_or(self.next)
    }

    fn find_before(&self, token: Token, end: usize) -> usize {
        self.top_level(end).find(|&position| self.token(position) == token).unwrap_or(end)
    }
}
