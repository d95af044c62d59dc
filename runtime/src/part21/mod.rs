//! Exchange files (ISO 10303-21).

mod anchors;
mod code_pages;
mod header;
mod hints;
mod instances;
mod locator;
mod log;
mod parameters;
mod reader;
mod scanner;
mod sections;
mod strings;
mod writer;

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub(crate) use self::header::schema_name;
pub use self::header::{Header, HeaderEntity};
pub(crate) use self::sections::{DataSection, is_same_schema};

/// How deep lists and typed values may nest.
pub(crate) const MAX_NESTING: usize = 256;

/// The size of the largest file that is read.
pub const MAX_FILE_BYTES: u64 = 4 << 30;
/// The message for a larger one.
pub const TOO_LARGE: &str = "the file is larger than the limit of 4 GiB for Part 21 files";

/// Everything in a file but its instances.
#[derive(Clone)]
pub(crate) struct Frame {
    pub(crate) header: Header,
    /// The ANCHOR and REFERENCE sections of edition 3, as they were written.
    verbatim_sections: Vec<String>,
    pub(crate) data_sections: Vec<DataSection>,
}

impl Frame {
    pub(crate) fn new(schema: &str) -> Self {
        Self {
            header: Header::new(schema),
            verbatim_sections: Vec::new(),
            data_sections: Vec::new(),
        }
    }
}

/// The bytes of an exchange file. One of more than 4 GiB is refused, with [`io::ErrorKind::FileTooLarge`].
pub fn read_file(path: impl AsRef<Path>) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let (length, mut bytes) = (file.metadata()?.len(), Vec::new());
    if length <= MAX_FILE_BYTES {
        bytes.reserve_exact(length as usize);
        // A pipe has no length beforehand.
        file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    }
    if length.max(bytes.len() as u64) > MAX_FILE_BYTES {
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, TOO_LARGE));
    }
    Ok(bytes)
}

/// The file without a byte order mark, and in UTF-8 if it was in UTF-16.
fn without_encoding_marks(bytes: &[u8]) -> Cow<'_, [u8]> {
    let (units, unit): (_, fn([u8; 2]) -> u16) = match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] => return rest.into(),
        [0xff, 0xfe, rest @ ..] => (rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => (rest, u16::from_be_bytes),
        [1..0x80, 0, ..] => (bytes, u16::from_le_bytes),
        [0, 1..0x80, ..] => (bytes, u16::from_be_bytes),
        _ => return bytes.into(),
    };
    let characters = char::decode_utf16(units.as_chunks().0.iter().copied().map(unit));
    let text: String =
        characters.map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
    text.into_bytes().into()
}
