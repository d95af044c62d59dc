//! An author's file as it was when a run read it.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::line_ends::with_kept_line_ends;
use crate::output::is_absence;
use crate::{Decoded, Encoding, Error, SIZE_LIMIT, SourceFile, Unreadable};

/// The bytes that a file held, or the fact that there was no file.
#[derive(Clone, Debug)]
pub struct Original {
    path: PathBuf,
    bytes: Option<Vec<u8>>,
}

impl Original {
    /// Reads the file at `path`, which need not exist.
    pub fn read(path: &Path) -> Result<Self, Error> {
        Self::read_up_to(path, u64::MAX).map_err(|cause| cause.into_error(path))
    }

    /// Expects that there is no file at `path`.
    pub fn absent(path: &Path) -> Self {
        Self { path: path.to_owned(), bytes: None }
    }

    fn read_up_to(path: &Path, limit: u64) -> Result<Self, Unreadable> {
        let file = match fs::File::open(path) {
            Err(error) if is_absence(&error) && !path.is_symlink() => {
                return Ok(Self::absent(path));
            }
            opened => opened.map_err(Unreadable::Io)?,
        };
        let size = file.metadata().map_err(Unreadable::Io)?.len();
        if size > limit {
            return Err(Unreadable::TooLarge);
        }
        let mut bytes = Vec::with_capacity(size as usize + 1);
        file.take(limit.saturating_add(1)).read_to_end(&mut bytes).map_err(Unreadable::Io)?;
        Ok(Self { path: path.to_owned(), bytes: Some(bytes) })
    }

    /// Where it was read from.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What it held. Nothing if there was no file.
    pub fn bytes(&self) -> Option<&[u8]> {
        self.bytes.as_deref()
    }

    pub(super) fn is_current(&self) -> Result<bool, Error> {
        Ok(Self::read(&self.path)?.bytes == self.bytes)
    }
}

/// An [`Original`] that holds text, with all that it takes to save another text in the same form.
#[derive(Debug)]
pub struct TextFile {
    original: Original,
    decoded: Decoded,
    source: SourceFile,
}

impl TextFile {
    /// Reads the file at `path`. One that does not exist is empty, and will be saved as UTF-8.
    pub fn read_or_new(path: &Path, code_page: Option<Encoding>) -> Result<Self, Unreadable> {
        let original = Original::read_up_to(path, SIZE_LIMIT)?;
        let decoded = Decoded::of_file(original.bytes().unwrap_or_default().to_vec(), code_page)?;
        Ok(Self::new(original, decoded))
    }

    /// Reads the file at `path`, which must exist.
    pub fn read(path: &Path, code_page: Option<Encoding>) -> Result<Self, Unreadable> {
        let file = Self::read_or_new(path, code_page)?;
        match file.exists() {
            true => Ok(file),
            false => {
                Err(Unreadable::Io(path.metadata().err().unwrap_or(io::ErrorKind::NotFound.into())))
            }
        }
    }

    /// Reads a stream, which messages call `name`.
    pub fn from_reader(
        name: &Path,
        reader: impl Read,
        code_page: Option<Encoding>,
    ) -> Result<Self, Unreadable> {
        let mut bytes = Vec::new();
        reader.take(SIZE_LIMIT + 1).read_to_end(&mut bytes).map_err(Unreadable::Io)?;
        let decoded = Decoded::of_file(bytes.clone(), code_page)?;
        Ok(Self::new(Original { path: name.to_owned(), bytes: Some(bytes) }, decoded))
    }

    fn new(original: Original, decoded: Decoded) -> Self {
        Self { source: SourceFile::new(&original.path, decoded.text.clone()), original, decoded }
    }

    /// Takes a file that is not text for an empty one, so that it can be replaced.
    pub(crate) fn blank(original: Original) -> Self {
        Self::new(original, Decoded::of_text(String::new()))
    }

    /// Whether there was such a file.
    pub fn exists(&self) -> bool {
        self.original.bytes.is_some()
    }

    /// The bytes that were read.
    pub fn original(&self) -> &Original {
        &self.original
    }

    /// The file's text with every line end turned into `\n`, as spans count it.
    pub fn text(&self) -> &str {
        self.source.text()
    }

    /// The file's text with the line ends that it has.
    pub fn text_as_written(&self) -> &str {
        &self.decoded.text
    }

    /// The bytes of `text`, a later version of [`TextFile::text`]. The encoding stays, and so does the
    /// end of each line that was not changed.
    pub fn edited(&self, text: &str) -> Result<Vec<u8>, Error> {
        self.encode(&with_kept_line_ends(&self.decoded.text, text))
    }

    /// The bytes of `text` in the encoding of the file, with the line ends that `text` has.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>, Error> {
        let path = self.original.path.display();
        let old = &self.decoded.text;
        if let Some(bytes) = self.original.bytes().filter(|_| !old.is_empty()) {
            if text == old {
                return Ok(bytes.to_vec());
            }
            // Some code pages have two spellings of one character.
            if self.decoded.encode(old) != bytes {
                let message = format!("cannot rewrite `{path}`: its other bytes would change");
                return Err(Error::new(message).help("name its code page with `--encoding`"));
            }
        }
        if let Some(character) = self.decoded.first_unencodable(text) {
            let encoding = self.decoded.encoding_name();
            let message =
                format!("cannot write `{character}` into `{path}`, which is in {encoding}");
            return Err(Error::new(message).help("save the file as UTF-8"));
        }
        Ok(self.decoded.encode(text))
    }
}
