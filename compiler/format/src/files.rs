//! Formats files. One that cannot be formatted is left as it is, and does not hold up the others.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use expressc_driver::{
    Error, Options, Rewrite, SourceFile, Sources, TextFile, Unreadable, find_files,
    retry_on_conflict, with_line_ends_of,
};
use expressc_syntax::{Diagnostic, FileId};
use rayon::prelude::*;
use similar::TextDiff;

use crate::{Refusal, Style, format};

/// After so long, a diff settles for more lines than it needs.
const DIFF_TIME: Duration = Duration::from_secs(2);

/// Formats the inputs of some options.
pub struct Formatter<'a> {
    /// The inputs, and how to read them.
    pub options: &'a Options,
    /// The layout.
    pub style: Style,
}

/// A file and its new layout.
pub struct Formatted {
    file: TextFile,
    /// The new text, with the line ends of the file.
    pub text: String,
    /// The new text in the encoding of the file.
    pub bytes: Vec<u8>,
}

/// Why a file is left as it is.
pub enum Unformatted {
    /// The file has these errors.
    Faulty(Sources, Vec<Diagnostic>),
    /// The file cannot be read, or cannot be saved without loss.
    Failed(Error),
}

impl Formatter<'_> {
    /// Rewrites the files that need it, all or none, and returns those that could not be formatted.
    pub fn rewrite(&self) -> Result<Vec<Unformatted>, Error> {
        retry_on_conflict(|| {
            let mut rewrite = Rewrite::default();
            let mut unformatted = Vec::new();
            for outcome in self.changes()? {
                match outcome {
                    Ok(Formatted { file, bytes, .. }) => {
                        rewrite.replace(file.original().clone(), bytes)
                    }
                    Err(reason) => unformatted.push(reason),
                }
            }
            rewrite.commit().map(|_| unformatted)
        })
    }

    /// Each file that would change or cannot be formatted. Nothing is written.
    pub fn changes(&self) -> Result<Vec<Result<Formatted, Unformatted>>, Error> {
        if self.options.inputs.is_empty() {
            return Err(Error::new("there is nothing to format")
                .help("name a file or folder, or `-` for standard input"));
        }
        let (present, missing): (Vec<PathBuf>, Vec<PathBuf>) =
            self.options.inputs.iter().cloned().partition(|input| input.exists());
        let paths = [find_files(&present)?, missing].concat();
        let outcomes = paths
            .par_iter()
            .map(|path| self.format(path, TextFile::read(path, self.options.encoding)));
        Ok(outcomes
            .filter(|outcome| outcome.as_ref().map_or(true, Formatted::is_changed))
            .collect())
    }

    /// Formats a stream, which messages call `name`.
    pub fn stream(&self, name: &Path, reader: impl Read) -> Result<Formatted, Unformatted> {
        self.format(name, TextFile::from_reader(name, reader, self.options.encoding))
    }

    fn format(
        &self,
        path: &Path,
        read: Result<TextFile, Unreadable>,
    ) -> Result<Formatted, Unformatted> {
        let faulty = |text: &str, errors| {
            let mut sources = Sources::default();
            sources.add(SourceFile::new(path, text.to_owned()));
            Unformatted::Faulty(sources, errors)
        };
        let only_file = FileId::new(0);
        let file = read.map_err(|cause| match cause.into_diagnostic(path, only_file) {
            Ok(error) => faulty("", vec![error]),
            Err(error) => Unformatted::Failed(error),
        })?;
        let text = match format(only_file, file.text(), self.options.edition, self.style) {
            Ok(text) => with_line_ends_of(file.text_as_written(), text),
            Err(Refusal::Syntax(errors)) => return Err(faulty(file.text(), errors)),
            Err(refusal) => {
                let message = format!("`{}` is left as it is: {refusal}", path.display());
                return Err(Unformatted::Failed(Error::new(message)));
            }
        };
        let bytes = file.encode(&text).map_err(Unformatted::Failed)?;
        Ok(Formatted { file, text, bytes })
    }
}

impl Formatted {
    /// The file that was formatted.
    pub fn path(&self) -> &Path {
        self.file.original().path()
    }

    /// Whether the new layout differs from the old.
    pub fn is_changed(&self) -> bool {
        self.text != self.file.text_as_written()
    }

    /// The difference, as a unified diff.
    pub fn diff(&self) -> String {
        let name = self.path().to_string_lossy();
        let diff = TextDiff::configure()
            .timeout(DIFF_TIME)
            .diff_lines(self.file.text_as_written(), self.text.as_str());
        diff.unified_diff().header(&name, &name).to_string()
    }
}
