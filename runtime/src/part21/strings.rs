//! The escapes of strings and the digits of binaries.

use std::borrow::Cow;
use std::fmt::{self, Write};

use super::code_pages;
use super::log::Irregularity;

/// What is wrong with a string.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Flaw {
    Irregular(Irregularity),
    Malformed(&'static str),
}

const STRAY_BACKSLASH: &str =
    "the string has a backslash that starts no escape; write `\\\\` for one";
const UNFINISHED_ESCAPE: &str = "an escape in the string is incomplete: `\\X2\\` takes groups of four \
    hexadecimal digits and `\\X4\\` groups of eight, and `\\X0\\` ends both";
const LONE_SURROGATE: &str = "the string holds half of a UTF-16 surrogate pair, which is no \
    character; write the whole character with `\\X4\\`, or remove this half";
const NO_CHARACTER: &str = "an escape in the string gives a code that no character has";

/// Raw bytes as UTF-8 if they are that, and as Latin-1 otherwise.
pub(super) fn raw_text(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes)
        .map_or_else(|_| bytes.iter().copied().map(char::from).collect(), Cow::from)
}

/// The text between a string's apostrophes, and each kind of flaw that it has.
/// A backslash that starts no escape is kept, and a code that is no character becomes U+FFFD.
pub(super) fn decode(raw: &[u8]) -> (Cow<'_, str>, Vec<Flaw>) {
    let is_plain = |byte: &u8| matches!(byte, b' '..=b'~') && !matches!(byte, b'\\' | b'\'');
    if raw.iter().all(is_plain) {
        return (raw_text(raw), Vec::new());
    }
    // Line breaks are no part of the data, even inside an escape or a character.
    let joined: Vec<u8> = raw.iter().copied().filter(|byte| !b"\r\n".contains(byte)).collect();
    let mut decoder = Decoder { text: String::new(), page: b'A', flaws: Vec::new() };
    let whole = raw_text(&joined);
    if matches!(whole, Cow::Owned(_)) {
        decoder.flaw(Flaw::Irregular(Irregularity::NotUnicode));
    }
    if joined.iter().any(u8::is_ascii_control) {
        decoder.flaw(Flaw::Irregular(Irregularity::ControlCharacter));
    }
    let mut rest = &*whole;
    while let Some(offset) = rest.find(['\\', '\'']) {
        decoder.text.push_str(&rest[..offset]);
        rest = &rest[offset..];
        let length = decoder.escape(rest).unwrap_or_else(|message| {
            decoder.flaw(Flaw::Malformed(message));
            decoder.text.push_str(&rest[..1]);
            1
        });
        rest = &rest[length..];
    }
    ((decoder.text + rest).into(), decoder.flaws)
}

struct Decoder {
    text: String,
    /// The part of ISO 8859 that `\S\` reads from.
    page: u8,
    flaws: Vec<Flaw>,
}

impl Decoder {
    /// Only the first malformed escape counts, since its other backslashes then start no escape.
    fn flaw(&mut self, flaw: Flaw) {
        let is_alike = |known: &Flaw| {
            *known == flaw || matches!((known, flaw), (Flaw::Malformed(_), Flaw::Malformed(_)))
        };
        if !self.flaws.iter().any(is_alike) {
            self.flaws.push(flaw);
        }
    }

    fn check_case(&mut self, digits: &[u8]) {
        if digits.iter().any(u8::is_ascii_lowercase) {
            self.flaw(Flaw::Irregular(Irregularity::LowerCase));
        }
    }

    /// Decodes the escape at the start of `rest`, and gives its length.
    fn escape(&mut self, rest: &str) -> Result<usize, &'static str> {
        let (character, length) = match *rest.as_bytes() {
            [b'\'', b'\'', ..] => (Some('\''), 2),
            [b'\\', b'\\', ..] => (Some('\\'), 2),
            [b'\\', b'S', b'\\', b'\'', b'\'', ..] => {
                (code_pages::decode(self.page, b'\'' + 0x80), 5)
            }
            [b'\\', b'S', b'\\', code @ b' '..=b'~', ..] => {
                (code_pages::decode(self.page, code + 0x80), 4)
            }
            [b'\\', b'X', b'\\', high, low, ..] => {
                self.check_case(&[high, low]);
                (char::from_u32(hex(&[high, low]).ok_or(STRAY_BACKSLASH)?), 5)
            }
            [b'\\', b'X', b'2', b'\\', ..] => return self.extended(rest, 4),
            [b'\\', b'X', b'4', b'\\', ..] => return self.extended(rest, 8),
            [b'\\', b'P', selected @ b'A'..=b'I', b'\\', ..] => {
                self.page = selected;
                return Ok(4);
            }
            // Directives for printing.
            [b'\\', b'N' | b'F', b'\\', ..] => return Ok(3),
            _ => return Err(STRAY_BACKSLASH),
        };
        self.push(character.ok_or(NO_CHARACTER));
        Ok(length)
    }

    /// `\X2\00E0\X0\` or `\X4\000000E0\X0\`
    fn extended(&mut self, rest: &str, width: usize) -> Result<usize, &'static str> {
        let length = rest[4..].bytes().take_while(u8::is_ascii_hexdigit).count();
        if length % width != 0 || !rest[4 + length..].starts_with("\\X0\\") {
            return Err(UNFINISHED_ESCAPE);
        }
        let digits = &rest.as_bytes()[4..4 + length];
        self.check_case(digits);
        if digits.is_empty() {
            self.flaw(Flaw::Irregular(Irregularity::EmptyEscape));
        }
        let codes = digits.chunks(width).filter_map(hex);
        if width == 4 {
            for character in char::decode_utf16(codes.map(|code| code as u16)) {
                self.push(character.map_err(|_| LONE_SURROGATE));
            }
        } else {
            for code in codes {
                let is_surrogate = (0xd800..0xe000).contains(&code);
                let cause = if is_surrogate { LONE_SURROGATE } else { NO_CHARACTER };
                self.push(char::from_u32(code).ok_or(cause));
            }
        }
        Ok(length + 8)
    }

    fn push(&mut self, character: Result<char, &'static str>) {
        self.text.push(character.unwrap_or(char::REPLACEMENT_CHARACTER));
        if let Err(message) = character {
            self.flaw(Flaw::Malformed(message));
        }
    }
}

fn hex(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0, |code, &digit| Some(code << 4 | char::from(digit).to_digit(16)?))
}

/// Writes a string with its apostrophes, in printable ASCII.
pub(super) fn encode(text: &str, out: &mut impl Write) -> fmt::Result {
    out.write_char('\'')?;
    let mut open_width = 0;
    for character in text.chars() {
        let width = match character {
            ' '..='~' => 0,
            '\u{10000}'.. => 8,
            _ => 4,
        };
        if width != open_width && open_width != 0 {
            out.write_str("\\X0\\")?;
        }
        if width != open_width && width != 0 {
            write!(out, "\\X{}\\", width / 2)?;
        }
        open_width = width;
        match character {
            '\'' => out.write_str("''")?,
            '\\' => out.write_str("\\\\")?,
            ' '..='~' => out.write_char(character)?,
            _ => write!(out, "{:0width$X}", u32::from(character))?,
        }
    }
    out.write_str(if open_width == 0 { "'" } else { "\\X0\\'" })
}

/// The bits of `"1A"`, whose first digit counts the leading bits that are only padding.
pub(super) fn decode_binary(digits: &str) -> Option<String> {
    let mut nibbles = digits.chars().filter_map(|digit| digit.to_digit(16));
    let padding = nibbles.next().filter(|&padding| padding < 4)? as usize;
    let bits: String = nibbles.map(|nibble| format!("{nibble:04b}")).collect();
    bits.get(padding..).map(String::from)
}

pub(super) fn encode_binary(bits: &str, out: &mut impl Write) -> fmt::Result {
    let padding = bits.len().next_multiple_of(4) - bits.len();
    write!(out, "\"{padding}")?;
    for nibble in ("0".repeat(padding) + bits).as_bytes().chunks(4) {
        write!(out, "{:X}", nibble.iter().fold(0, |value, bit| value << 1 | bit & 1))?;
    }
    out.write_char('"')
}
