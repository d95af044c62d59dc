//! The forms of Unicode that an exchange file is met in.

use std::borrow::Cow;

#[derive(Clone, Copy)]
pub(super) struct Encoding {
    /// The length of the byte order mark.
    mark: usize,
    form: Form,
}

#[derive(Clone, Copy)]
enum Form {
    /// UTF-8, or any code page that agrees with ASCII.
    Bytes,
    Utf16Le,
    Utf16Be,
}

impl Encoding {
    pub(super) fn of(bytes: &[u8]) -> Self {
        let (mark, form) = match bytes {
            [0xef, 0xbb, 0xbf, ..] => (3, Form::Bytes),
            [0xff, 0xfe, ..] => (2, Form::Utf16Le),
            [0xfe, 0xff, ..] => (2, Form::Utf16Be),
            [1..0x80, 0, ..] => (0, Form::Utf16Le),
            [0, 1..0x80, ..] => (0, Form::Utf16Be),
            _ => (0, Form::Bytes),
        };
        Self { mark, form }
    }

    /// The file without its byte order mark, and in UTF-8 if it was in UTF-16.
    pub(super) fn decode(self, file: &[u8]) -> Cow<'_, [u8]> {
        let unit = match self.form {
            Form::Bytes => return file[self.mark..].into(),
            Form::Utf16Le => u16::from_le_bytes,
            Form::Utf16Be => u16::from_be_bytes,
        };
        let characters =
            char::decode_utf16(file[self.mark..].as_chunks().0.iter().copied().map(unit));
        let text: String =
            characters.map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
        text.into_bytes().into()
    }

    /// `text` in the form of `file`.
    pub(super) fn encode(self, file: &[u8], mut text: Vec<u8>) -> Vec<u8> {
        let mark = file[..self.mark].iter().copied();
        let bytes = match self.form {
            Form::Bytes => {
                text.splice(..0, mark);
                return text;
            }
            Form::Utf16Le => u16::to_le_bytes,
            Form::Utf16Be => u16::to_be_bytes,
        };
        mark.chain(String::from_utf8_lossy(&text).encode_utf16().flat_map(bytes)).collect()
    }
}
