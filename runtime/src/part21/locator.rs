//! Turns offsets into lines and columns.

use crate::Position;

/// It takes one pass when the offsets come in order.
#[derive(Clone, Copy)]
pub(super) struct Locator<'t> {
    pub(super) text: &'t [u8],
    pub(super) at: usize,
    position: Position,
}

impl<'t> Locator<'t> {
    pub(super) fn at(text: &'t [u8], at: usize, position: Position) -> Self {
        Self { text, at, position }
    }

    /// An offset before the last one gets the place of the last.
    pub(super) fn advance(&mut self, to: usize) -> Position {
        let Position { line, column } = &mut self.position;
        while self.at < to {
            let plain =
                plain_bytes(&self.text[self.at..self.text.len().min(to + 7)]).min(to - self.at);
            let at = self.at;
            let follows = |test: fn(u8) -> bool| self.at > 0 && test(self.text[self.at - 1]);
            match self.text[at] {
                _ if plain > 0 => *column = column.saturating_add(plain as u32),
                b'\n' if follows(|before| before == b'\r') => {}
                b'\n' | b'\r' => (*line, *column) = (line.saturating_add(1), 1),
                // The later bytes of a character in UTF-8.
                0x80..0xc0 if follows(|before| !before.is_ascii()) => {}
                _ => *column = column.saturating_add(1),
            }
            self.at += plain.max(1);
        }
        self.position
    }
}

/// How many bytes at the start are printable ASCII. It leaves out the last few of the text.
#[inline]
fn plain_bytes(text: &[u8]) -> usize {
    const ONES: u64 = u64::MAX / 0xff;
    let mut count = 0;
    for &bytes in text.as_chunks().0 {
        let word = u64::from_le_bytes(bytes);
        let others = (word | word.wrapping_sub(ONES * u64::from(b' '))) & (ONES * 0x80);
        if others != 0 {
            return count + others.trailing_zeros() as usize / 8;
        }
        count += 8;
    }
    count
}

impl Position {
    pub(super) const START: Self = Self { line: 1, column: 1 };

    /// The place in a file of what has this place in the text that starts at `origin`.
    pub(super) fn after(self, origin: Self) -> Self {
        let line = origin.line.saturating_add(self.line - 1);
        let column = if self.line == 1 {
            origin.column.saturating_add(self.column - 1)
        } else {
            self.column
        };
        Self { line, column }
    }
}
