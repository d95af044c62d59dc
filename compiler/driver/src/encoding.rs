//! Bytes as people save them to text, and back. Every reader of users' files starts here.

use std::io::Read;
use std::path::Path;
use std::str::FromStr;
use std::string::FromUtf8Error;
use std::{fmt, fs, io};

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use expressc_syntax::{Diagnostic, FileId, Span};

use crate::stray_bytes::{StrayBytes, decode_mixed};
use crate::{Error, codes};

/// The largest schema file, in bytes.
pub const SIZE_LIMIT: u64 = 256 << 20;

/// A character encoding, parsed from a label such as `windows-1251`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = String;

    fn from_str(label: &str) -> Result<Self, String> {
        let aliases = [
            ("latin-1", "latin1"),
            ("utf-16-le", "utf-16le"),
            ("utf-16-be", "utf-16be"),
            ("cp932", "shift_jis"),
            ("cp936", "gbk"),
        ];
        let known = aliases
            .iter()
            .find(|(alias, _)| alias.eq_ignore_ascii_case(label))
            .map_or(label, |(_, known)| known);
        let encoding = encoding_rs::Encoding::for_label_no_replacement(known.as_bytes());
        encoding.map(Self).ok_or_else(|| {
            format!("`{label}` is not a known encoding, such as windows-1251, koi8-r or shift_jis")
        })
    }
}

impl Encoding {
    /// The usual name.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// The text of a file that is too large for [`Decoded`], with U+FFFD for each byte that does not
    /// fit, and whether there is any. `None` if the bytes are Unicode, or this is no code page.
    #[doc(hidden)]
    pub fn decode_unless_unicode(self, bytes: &[u8]) -> Option<(String, bool)> {
        let is_unicode = encoding_rs::Encoding::for_bom(bytes).is_some()
            || bytes.iter().take(2).any(|&byte| byte == 0)
            || str::from_utf8(bytes).is_ok();
        if is_unicode || !self.0.is_ascii_compatible() {
            return None;
        }
        let (text, has_faults) = self.0.decode_without_bom_handling(bytes);
        Some((text.into_owned(), has_faults))
    }
}

/// Why a file gives no text.
#[derive(Debug)]
#[non_exhaustive]
pub enum Unreadable {
    /// The system would not hand it over.
    Io(io::Error),
    /// The file is over [`SIZE_LIMIT`].
    TooLarge,
    /// The file is not text, or not in the encoding named.
    NotText(Option<&'static str>),
}

impl Unreadable {
    /// A fault in the file at `path`, known as `file`, unless the system is to blame.
    pub fn into_diagnostic(self, path: &Path, file: FileId) -> Result<Diagnostic, Error> {
        match self {
            Self::Io(_) => Err(self.into_error(path)),
            _ => {
                Ok(Diagnostic::new(codes::UNREADABLE_FILE, Span::new(file, 0..0), self.to_string()))
            }
        }
    }

    /// An error in the file at `path`, known as `file`, whatever is to blame.
    pub(crate) fn reported(self, path: &Path, file: FileId) -> Diagnostic {
        self.into_diagnostic(path, file).unwrap_or_else(|error| {
            Diagnostic::new(codes::CANNOT_RUN, Span::new(file, 0..0), error.message)
        })
    }

    /// A failure to read the file at `path`.
    pub fn into_error(self, path: &Path) -> Error {
        match self {
            Self::Io(error) => Error::io("read", path, &error),
            _ => Error::new(format!("cannot read `{}`: {self}", path.display())),
        }
    }
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::TooLarge => {
                write!(f, "this file is larger than the limit of {} MiB", SIZE_LIMIT >> 20)
            }
            Self::NotText(Some(encoding)) => write!(f, "this file is not valid {encoding}"),
            Self::NotText(None) => {
                f.write_str("this file is not text in UTF-8, UTF-16 or a code page")
            }
        }
    }
}

/// The warning for `what`, at `span`, in a file whose code page was guessed.
pub(crate) fn guess_warning(what: &str, span: Span) -> Diagnostic {
    let message = format!("{what} was read as Windows-1252, since the file is not UTF-8");
    Diagnostic::new(codes::GUESSED_ENCODING, span, message)
        .help("save the file as UTF-8, or name its code page with `--encoding`")
}

/// A file's text, with its line ends as they were, and what it takes to save it the same way.
#[derive(Clone, Debug)]
pub struct Decoded {
    /// The text, without any byte order mark.
    pub text: String,
    encoding: &'static encoding_rs::Encoding,
    has_mark: bool,
    /// Nothing named the code page, so Windows-1252 was assumed.
    pub(crate) is_guess: bool,
    stray_bytes: StrayBytes,
}

impl Decoded {
    /// Reads and decodes a file.
    pub fn read(path: &Path, code_page: Option<Encoding>) -> Result<Self, Unreadable> {
        let file = fs::File::open(path).map_err(Unreadable::Io)?;
        let size = file.metadata().map_err(Unreadable::Io)?.len();
        if size > SIZE_LIMIT {
            return Err(Unreadable::TooLarge);
        }
        Self::from_reader(file, size as usize, code_page)
    }

    /// Reads and decodes a stream of about `size` bytes.
    pub fn from_reader(
        reader: impl Read,
        size: usize,
        code_page: Option<Encoding>,
    ) -> Result<Self, Unreadable> {
        let mut bytes = Vec::with_capacity(size + 1);
        reader.take(SIZE_LIMIT + 1).read_to_end(&mut bytes).map_err(Unreadable::Io)?;
        Self::of_file(bytes, code_page)
    }

    /// Text that needs no decoding, and is saved as UTF-8.
    pub(crate) fn of_text(text: String) -> Self {
        Self {
            text,
            encoding: UTF_8,
            has_mark: false,
            is_guess: false,
            stray_bytes: StrayBytes::default(),
        }
    }

    /// Decodes a whole file. An XML file may name its own code page.
    pub(crate) fn of_file(bytes: Vec<u8>, code_page: Option<Encoding>) -> Result<Self, Unreadable> {
        if bytes.len() as u64 > SIZE_LIMIT {
            return Err(Unreadable::TooLarge);
        }
        let code_page = declared_code_page(&bytes).or(code_page);
        Self::new(bytes, code_page)
    }

    /// Decodes by the byte order mark, or else as UTF-16 or UTF-8 if the bytes fit, or else by the code page.
    fn new(mut bytes: Vec<u8>, code_page: Option<Encoding>) -> Result<Self, Unreadable> {
        let marked = encoding_rs::Encoding::for_bom(&bytes);
        bytes.drain(..marked.map_or(0, |(_, length)| length));
        let unicode = match (marked, &bytes[..]) {
            (Some((encoding, _)), _) => encoding,
            (None, [1..=255, 0, rest @ ..]) if rest.iter().take(8).any(|&byte| byte == 0) => {
                UTF_16LE
            }
            (None, [0, 1..=255, rest @ ..]) if rest.iter().take(8).any(|&byte| byte == 0) => {
                UTF_16BE
            }
            _ => UTF_8,
        };
        let fallback = code_page.map_or(WINDOWS_1252, |Encoding(encoding)| encoding);
        let mut stray_letters = Vec::new();
        let (mut text, encoding) = if unicode != UTF_8 {
            (decode_strictly(unicode, &bytes)?, unicode)
        } else {
            match String::from_utf8(bytes).map_err(FromUtf8Error::into_bytes) {
                Ok(text) => (text, UTF_8),
                Err(bytes)
                    if fallback.is_single_byte()
                        && (marked.is_some() || is_mixed(&bytes, code_page)) =>
                {
                    let text;
                    (text, stray_letters) = decode_mixed(&bytes, fallback);
                    (text, UTF_8)
                }
                Err(bytes) => (decode_strictly(fallback, &bytes)?, fallback),
            }
        };
        if is_binary(&text) {
            return Err(Unreadable::NotText(None));
        }
        Ok(Self {
            stray_bytes: StrayBytes::new(&mut text, stray_letters),
            text,
            encoding,
            has_mark: marked.is_some(),
            is_guess: encoding == WINDOWS_1252 && code_page.is_none(),
        })
    }

    /// A warning for each NUL, and for each byte of a code page in a file that is otherwise UTF-8.
    pub fn warnings(&self, file: FileId) -> Vec<Diagnostic> {
        self.stray_bytes.warnings(file)
    }

    /// `text` as this file's bytes would hold it. It must have no character that the file could not.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let mut bytes = self.encode_part(if self.has_mark { "\u{FEFF}" } else { "" });
        for (part, stray) in self.stray_bytes.divide(text) {
            bytes.extend(self.encode_part(part));
            match stray {
                Some(0) => bytes.extend(self.encode_part("\0")),
                other => bytes.extend(other),
            }
        }
        bytes
    }

    /// The first character of `text` that this file's encoding lacks.
    pub(crate) fn first_unencodable(&self, text: &str) -> Option<char> {
        let lacks = |character: &char| self.encoding.encode(character.encode_utf8(&mut [0; 4])).2;
        text.chars().filter(|character| !character.is_ascii()).find(lacks)
    }

    pub(crate) fn encoding_name(&self) -> &'static str {
        self.encoding.name()
    }

    fn encode_part(&self, text: &str) -> Vec<u8> {
        if self.encoding == UTF_16LE {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else if self.encoding == UTF_16BE {
            text.encode_utf16().flat_map(u16::to_be_bytes).collect()
        } else {
            self.encoding.encode(text).0.into_owned()
        }
    }
}

/// The code page in a line such as `<?xml version="1.0" encoding="windows-1251"?>`. Unicode is known
/// from the bytes.
fn declared_code_page(bytes: &[u8]) -> Option<Encoding> {
    let start = bytes.strip_prefix(b"<?xml")?.utf8_chunks().next()?.valid();
    let name = start.split_once("?>")?.0.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    name.parse().ok().filter(|_| !name.to_ascii_lowercase().starts_with("utf"))
}

fn decode_strictly(
    encoding: &'static encoding_rs::Encoding,
    bytes: &[u8],
) -> Result<String, Unreadable> {
    match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => Ok(text.into_owned()),
        None => Err(Unreadable::NotText(Some(encoding.name()))),
    }
}

/// Whether `bytes`, which are not all UTF-8, are meant as that. Windows-1252 text is almost never valid
/// UTF-8 by chance, but a named code page may be, so that must be outnumbered.
fn is_mixed(bytes: &[u8], code_page: Option<Encoding>) -> bool {
    const MOST_INVALID_PER_VALID: usize = 10;
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    valid >= if code_page.is_some() { invalid } else { invalid.div_ceil(MOST_INVALID_PER_VALID) }
}

/// Whether `text` has too many NULs for them to be stray bytes. Those that pad its end do not count.
fn is_binary(text: &str) -> bool {
    const MOST_STRAYS: usize = 3;
    const BYTES_FOR_EACH_MORE: usize = 1000;
    let mut runs = text.trim_end_matches('\0').split('\0').filter(|between| !between.is_empty());
    memchr::memchr(0, text.as_bytes()).is_some()
        && (text.bytes().all(|byte| byte.is_ascii_control())
            || runs.nth(1 + MOST_STRAYS + text.len() / BYTES_FOR_EACH_MORE).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_gives_the_text_and_saves_as_it_was() {
        let forms: [&[u8]; 6] = [
            b"a\xC3\xA9",
            b"\xEF\xBB\xBFa\xC3\xA9",
            b"a\xE9",
            b"\xFF\xFEa\0\xE9\0",
            b"\xFE\xFF\0a\0\xE9",
            b"a\0\xE9\0",
        ];
        for bytes in forms {
            let decoded = Decoded::new(bytes.to_vec(), None).unwrap();
            assert_eq!((decoded.text.as_str(), &decoded.encode("aé")[..]), ("aé", bytes));
        }
    }

    #[test]
    fn stray_bytes_are_local_and_survive_a_new_layout() {
        let bytes = b"lo\0ck -- 20 \xC2\xB0C caf\xE9\r\n \0\0 end\0";
        let decoded = Decoded::new(bytes.to_vec(), None).unwrap();
        assert_eq!(decoded.text, "lock -- 20 °C café\r\n  end");
        assert_eq!(decoded.encode(&decoded.text), bytes);
        assert_eq!(
            decoded.encode("  LOCK  -- 20 °C café\nEND\n"),
            b"  LO\0CK  -- 20 \xC2\xB0C caf\xE9\n\0\0END\0\n"
        );
        assert_eq!(
            decoded.encode("weir -- 20 °C café end"),
            b"weir -- 20 \xC2\xB0C caf\xE9 \0\0end\0"
        );
        let places: Vec<_> = decoded
            .warnings(FileId::default())
            .iter()
            .map(|warning| warning.primary.span.range())
            .collect();
        assert_eq!(places, [2..2, 18..20, 22..22, 26..26]);
    }

    #[test]
    fn a_named_code_page_replaces_the_guess() {
        assert_eq!(
            Decoded::new(b"a\xE9".to_vec(), "windows-1251".parse().ok()).unwrap().text,
            "aй"
        );
    }
}
