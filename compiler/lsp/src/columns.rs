//! Turns offsets into the protocol's positions, and back.

use expressc_driver::SourceFile;
use expressc_syntax::Span;
use lsp_types::{Position, PositionEncodingKind, Range};

pub(crate) const BYTE_ORDER_MARK: char = '\u{FEFF}';

/// What a column counts.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Columns {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Columns {
    pub(crate) fn named(name: &str) -> Option<Self> {
        let all = [Self::Utf8, Self::Utf16, Self::Utf32];
        all.into_iter().find(|columns| columns.encoding().as_str() == name)
    }

    pub(crate) fn encoding(self) -> PositionEncodingKind {
        match self {
            Self::Utf8 => PositionEncodingKind::UTF8,
            Self::Utf16 => PositionEncodingKind::UTF16,
            Self::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    fn of(self, character: char) -> u32 {
        match self {
            Self::Utf8 => character.len_utf8() as u32,
            Self::Utf16 => character.len_utf16() as u32,
            Self::Utf32 => 1,
        }
    }

    pub(crate) fn width(self, text: &str) -> u32 {
        if text.is_ascii() {
            text.len() as u32
        } else {
            text.chars().map(|character| self.of(character)).sum()
        }
    }

    /// The offset in `text`, whose lines may end in any way. A position past the end of its line or
    /// of the text means that end.
    pub(crate) fn offset(self, text: &str, position: Position) -> usize {
        let mut rest = text;
        for _ in 0..position.line {
            let Some(end) = rest.bytes().position(|byte| byte == b'\r' || byte == b'\n') else {
                return text.len();
            };
            rest = rest[end..].strip_prefix("\r\n").unwrap_or(&rest[end + 1..]);
        }
        let mut column = 0;
        let before = rest.chars().take_while(|&character| {
            column += self.of(character);
            !matches!(character, '\r' | '\n') && column <= position.character
        });
        text.len() - rest.len() + before.map(char::len_utf8).sum::<usize>()
    }
}

/// The compiler's text of one file, and how the client counts in its own.
#[derive(Clone, Copy)]
pub(crate) struct Positions<'a> {
    pub(crate) source: &'a SourceFile,
    pub(crate) columns: Columns,
    /// Whether the client's text starts with a byte order mark. The compiler's never does.
    pub(crate) has_mark: bool,
}

impl Positions<'_> {
    /// The client's column for the compiler's first one.
    fn first_column(self, line: u32) -> u32 {
        if self.has_mark && line == 0 { self.columns.of(BYTE_ORDER_MARK) } else { 0 }
    }

    pub(crate) fn position(self, offset: usize) -> Position {
        let line = self.source.line_index(offset);
        let before = &self.source.text()[self.source.line_starts()[line]..offset];
        Position::new(line as u32, self.first_column(line as u32) + self.columns.width(before))
    }

    pub(crate) fn range(self, span: Span) -> Range {
        Range::new(self.position(span.start as usize), self.position(span.end as usize))
    }

    pub(crate) fn offset(self, Position { line, character }: Position) -> usize {
        let text = self.source.text();
        let Some(&start) = self.source.line_starts().get(line as usize) else { return text.len() };
        let in_line = Position::new(0, character.saturating_sub(self.first_column(line)));
        start + self.columns.offset(&text[start..], in_line)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_what_was_agreed() {
        let source = &SourceFile::new("a", "x\r\n😀é y".into());
        for (columns, character) in [(Columns::Utf8, 7), (Columns::Utf16, 4), (Columns::Utf32, 3)] {
            let positions = Positions { source, columns, has_mark: false };
            assert_eq!(positions.position(9), Position::new(1, character));
            assert_eq!(positions.offset(Position::new(1, character)), 9);
            assert_eq!(positions.offset(Position::new(0, 99)), 1);
        }
    }

    #[test]
    fn a_line_ends_in_any_of_three_ways() {
        let offsets = [0, 1, 2, 3, 4]
            .map(|line| Columns::Utf16.offset("a\r\nb\rc\nd", Position::new(line, 9)));
        assert_eq!(offsets, [1, 4, 6, 8, 8]);
    }
}
