//! The text of the files that diagnostics point into.

use std::fmt;
use std::ops::{Index, Range};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use expressc_syntax::{Edition, FileId, Span, tokenize};

use crate::Error;

/// A line and a column in characters, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Location {
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// One file's text, with every line end turned into `\n`.
#[derive(Clone, Debug)]
pub struct SourceFile {
    path: PathBuf,
    text: String,
    line_starts: OnceLock<Vec<usize>>,
}

impl SourceFile {
    /// The file at `path`, which is shown as given.
    pub fn new(path: impl Into<PathBuf>, mut text: String) -> Self {
        if memchr::memchr(b'\r', text.as_bytes()).is_some() {
            let mut pieces = text.split('\r');
            let mut plain = String::with_capacity(text.len());
            plain.extend(pieces.next());
            for piece in pieces {
                plain.extend([if piece.starts_with('\n') { "" } else { "\n" }, piece]);
            }
            text = plain;
        }
        Self { path: path.into(), text, line_starts: OnceLock::new() }
    }

    /// Where it was read from.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The file's text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The offset of each line.
    pub fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            std::iter::once(0)
                .chain(memchr::memchr_iter(b'\n', self.text.as_bytes()).map(|at| at + 1))
                .collect()
        })
    }

    /// The line that holds `offset`, counted from 0.
    pub fn line_index(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset) - 1
    }

    /// A fault at `offset` in a file of settings.
    pub(crate) fn error_at(&self, offset: usize, message: impl Into<String>) -> Error {
        let error = Error::new(message).at(&self.path, self.location(offset));
        let line = self.text.lines().nth(self.line_index(offset)).unwrap_or_default();
        if line.contains(|c: char| c.is_whitespace() && !c.is_ascii()) {
            error.help("this line has a no-break or typographic space; replace it with a plain one")
        } else {
            error
        }
    }

    /// The line and column of `offset`.
    pub fn location(&self, offset: usize) -> Location {
        let line = self.line_index(offset);
        let before = &self.text[self.line_starts()[line]..self.text.floor_char_boundary(offset)];
        Location { line: line + 1, column: before.chars().count() + 1 }
    }
}

/// The files of a compilation, by id. Cheap to clone.
#[derive(Clone, Debug, Default)]
pub struct Sources(Vec<Arc<SourceFile>>);

impl Sources {
    /// Adds a file.
    pub fn add(&mut self, file: SourceFile) -> FileId {
        self.0.push(Arc::new(file));
        FileId::new(self.0.len() - 1)
    }

    pub(crate) fn replace(&mut self, id: FileId, file: SourceFile) {
        self.0[id.index()] = Arc::new(file);
    }

    /// Every file, in order of id.
    pub fn iter(&self) -> impl Iterator<Item = (FileId, &SourceFile)> {
        self.0.iter().enumerate().map(|(index, file)| (FileId::new(index), &**file))
    }

    /// The first file that was read from `path`.
    #[doc(hidden)]
    pub fn find(&self, path: &Path) -> Option<FileId> {
        self.0.iter().position(|file| file.path == path).map(FileId::new)
    }

    /// The text at `span`.
    pub fn text(&self, span: Span) -> &str {
        &self[span.file].text[span.range()]
    }

    /// The EXPRESS text at `span` as one line, without its remarks.
    pub fn on_one_line(&self, span: Span) -> String {
        let text = self.text(span);
        let mut line = String::with_capacity(text.len());
        let mut previous_end = 0;
        for lexeme in tokenize(span.file, text, Edition::default()).lexemes {
            if lexeme.start > previous_end && !line.is_empty() {
                line.push(' ');
            }
            line.push_str(&text[lexeme.range()]);
            previous_end = lexeme.end;
        }
        line
    }

    /// `span` and any `-- remark` behind it, which belongs to the line that it ends.
    pub fn with_tail_remark(&self, span: Span) -> Span {
        let Range { start, end } = span.range();
        let line = self[span.file].text[end..].lines().next().unwrap_or_default();
        let tail = if line.trim_start().starts_with("--") { line.len() } else { 0 };
        Span::new(span.file, start..end + tail)
    }

    /// Where `span` starts.
    pub fn location(&self, span: Span) -> Location {
        self[span.file].location(span.start as usize)
    }
}

impl Index<FileId> for Sources {
    type Output = SourceFile;

    fn index(&self, id: FileId) -> &SourceFile {
        &self.0[id.index()]
    }
}
