//! Bytes that do not belong in their file: a NUL, or a letter of a code page among UTF-8.
//!
//! Each is local damage. The text around it is read as usual, and saving the file puts it back.

use encoding_rs::Encoding;
use expressc_syntax::{Diagnostic, FileId, Span};

use crate::codes;

/// A file with more gets one warning for all the rest.
const WARNINGS_SHOWN: usize = 5;

#[derive(Clone, Copy, Debug)]
pub(crate) struct StrayByte {
    /// Where it stands in the text. A NUL is left out of that.
    offset: usize,
    byte: u8,
}

/// The stray bytes of one file.
#[derive(Clone, Debug, Default)]
pub(crate) struct StrayBytes {
    /// In order.
    all: Vec<StrayByte>,
    /// The text that they stand in, if there are any.
    text: String,
}

/// Decodes UTF-8, and each byte that is not by `code_page`, which has one byte for each character.
pub(crate) fn decode_mixed(bytes: &[u8], code_page: &'static Encoding) -> (String, Vec<StrayByte>) {
    let mut text = String::with_capacity(bytes.len());
    let mut stray_bytes = Vec::new();
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        for &byte in chunk.invalid() {
            stray_bytes.push(StrayByte { offset: text.len(), byte });
            text.push_str(&code_page.decode_without_bom_handling(&[byte]).0);
        }
    }
    (text, stray_bytes)
}

impl StrayBytes {
    /// Takes the NULs out of `text`, which already has the stray letters `letters`.
    pub(crate) fn new(text: &mut String, letters: Vec<StrayByte>) -> Self {
        let nuls: Vec<usize> = memchr::memchr_iter(0, text.as_bytes()).collect();
        if nuls.is_empty() && letters.is_empty() {
            return Self::default();
        }
        let mut all = letters;
        all.extend(nuls.iter().map(|&offset| StrayByte { offset, byte: 0 }));
        all.sort_by_key(|stray| stray.offset);
        for stray in &mut all {
            stray.offset -= nuls.partition_point(|&nul| nul < stray.offset);
        }
        text.retain(|character| character != '\0');
        Self { all, text: text.clone() }
    }

    /// A warning for each of the first few. The places count each line end as one byte, as a source
    /// file does.
    pub(crate) fn warnings(&self, file: FileId) -> Vec<Diagnostic> {
        let runs: Vec<&[StrayByte]> =
            self.all.chunk_by(|a, b| (a.offset, a.byte) == (b.offset, b.byte)).collect();
        let mut warnings: Vec<_> =
            runs.iter().take(WARNINGS_SHOWN).map(|run| self.warning(file, run[0])).collect();
        if runs.len() > WARNINGS_SHOWN {
            let more = format!("the file has {} more such places", runs.len() - WARNINGS_SHOWN);
            let last = warnings.pop().map(|last| last.note(more));
            warnings.extend(last);
        }
        warnings
    }

    fn warning(&self, file: FileId, StrayByte { offset, byte }: StrayByte) -> Diagnostic {
        let start = offset - self.text[..offset].matches("\r\n").count();
        match self.text[offset..].chars().next().filter(|_| byte != 0) {
            None => Diagnostic::new(codes::STRAY_BYTE, Span::new(file, start..start), "a NUL byte is ignored here")
                .help("delete it; an editor may show it as `^@` or `NUL`"),
            Some(letter) => Diagnostic::new(
                codes::STRAY_BYTE,
                Span::new(file, start..start + letter.len_utf8()),
                format!("the byte 0x{byte:02X} is not UTF-8, as the rest of this file is, and is read as `{letter}`"),
            )
            .help("type the character again, and save the file as UTF-8"),
        }
    }

    /// Divides `new`, a later version of the text, at the places of the stray bytes. Each part comes with the
    /// byte after it, which stands for the letter that is left out there.
    ///
    /// A place is known by the visible characters before it or after it, so a new layout does not move it.
    /// One in text that has been rewritten is gone.
    pub(crate) fn divide<'t>(&self, new: &'t str) -> Vec<(&'t str, Option<u8>)> {
        if self.all.is_empty() {
            return vec![(new, None)];
        }
        let (before, after) = (visible(&self.text), visible(new));
        let is_same = |(a, b): &(&(usize, char), &(usize, char))| a.1.eq_ignore_ascii_case(&b.1);
        let head = before.iter().zip(&after).take_while(is_same).count();
        let tail =
            before[head..].iter().rev().zip(after[head..].iter().rev()).take_while(is_same).count();
        let end = |characters: &[(usize, char)]| {
            characters.last().map_or(0, |(at, last)| at + last.len_utf8())
        };

        let mut parts = Vec::new();
        let mut start = 0;
        for &StrayByte { offset, byte } in &self.all {
            let old_count = before.partition_point(|&(at, _)| at < offset);
            let count = match before.len() - old_count {
                _ if old_count + usize::from(byte != 0) <= head => old_count,
                rest if rest <= tail => after.len() - rest,
                _ => continue,
            };
            let next = after.get(count).map_or(new.len(), |&(at, _)| at);
            let blanks = offset - end(&before[..old_count]);
            let at =
                if byte == 0 { next.min(end(&after[..count]) + blanks) } else { next }.max(start);
            parts.push((&new[start..at], Some(byte)));
            start = if byte == 0 { at } else { end(&after[..=count]) };
        }
        parts.push((&new[start..], None));
        parts
    }
}

fn visible(text: &str) -> Vec<(usize, char)> {
    text.char_indices().filter(|(_, character)| !character.is_ascii_whitespace()).collect()
}
