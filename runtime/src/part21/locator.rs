//! Turns offsets into lines and columns.

use crate::Position;

/// It takes one pass when the offsets come in order.
#[derive(Clone, Copy)]
pub(super) struct Locator<'t> {
    text: &'t [u8],
    pub(super) at: usize,
    position: Position,
}

impl<'t> Locator<'t> {
    pub(super) fn new(text: &'t [u8]) -> Self {
        Self { text, at: 0, position: Position { line: 1, column: 1 } }
    }

    /// An offset before the last one gets the place of the last.
    pub(super) fn advance(&mut self, to: usize) -> Position {
        let Position { line, column } = &mut self.position;
        for at in self.at..to {
            match self.text[at] {
                b'\n' if at > 0 && self.text[at - 1] == b'\r' => {}
                b'\n' | b'\r' => (*line, *column) = (line.saturating_add(1), 1),
                // The later bytes of a character in UTF-8.
                0x80..0xc0 if at > 0 && !self.text[at - 1].is_ascii() => {}
                _ => *column = column.saturating_add(1),
            }
        }
        self.at = self.at.max(to);
        self.position
    }
}
