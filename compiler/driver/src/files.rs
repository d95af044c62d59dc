//! Reads and parses files, and keeps them until they change.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use expressc_syntax::{Diagnostic, FileId, Span, Token, ast, parse, tokenize};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::encoding::guess_warning;
use crate::{Decoded, Error, Options, SourceFile, Sources, codes};

/// A file's tree, and its lexical and syntax errors.
#[derive(Debug, Default)]
pub(crate) struct Parsed {
    pub(crate) syntax: ast::File,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

/// What a file was when it was read.
#[derive(Clone, Copy, PartialEq)]
enum Version {
    Unread,
    Disk(Option<(SystemTime, u64)>),
    Edited,
}

#[derive(Default)]
pub(crate) struct Files {
    pub(crate) sources: Sources,
    /// By id.
    pub(crate) parsed: Vec<Arc<Parsed>>,
    versions: Vec<Version>,
    ids: FxHashMap<PathBuf, FileId>,
    /// Text that stands in for what is on disk.
    edits: FxHashMap<PathBuf, String>,
    /// Whether to notice changes on disk, which costs a system call for each file.
    pub(crate) watches_disk: bool,
}

impl Files {
    pub(crate) fn edit(&mut self, path: &Path, text: Option<String>) {
        match text {
            Some(text) => self.edits.insert(path.to_owned(), text),
            None => self.edits.remove(path),
        };
        if let Some(id) = self.ids.get(path) {
            self.versions[id.index()] = Version::Unread;
        }
    }

    pub(crate) fn is_edited(&self, path: &Path) -> bool {
        self.edits.contains_key(path)
    }

    /// Brings the files at `paths` up to date, on all cores.
    pub(crate) fn load(
        &mut self,
        paths: &[&Path],
        options: &Options,
    ) -> Result<Vec<FileId>, Error> {
        let ids: Vec<FileId> = paths.iter().map(|path| self.id(path)).collect();
        let mut distinct = ids.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let fresh: Vec<_> = distinct
            .into_par_iter()
            .filter_map(|id| self.refresh(id, options).transpose())
            .collect();
        for result in fresh {
            let (version, source, parsed) = result?;
            let id = parsed.syntax.id;
            self.sources.replace(id, source);
            (self.versions[id.index()], self.parsed[id.index()]) = (version, Arc::new(parsed));
        }
        Ok(ids)
    }

    fn id(&mut self, path: &Path) -> FileId {
        *self.ids.entry(path.to_owned()).or_insert_with(|| {
            self.parsed.push(Arc::default());
            self.versions.push(Version::Unread);
            self.sources.add(SourceFile::new(path, String::new()))
        })
    }

    fn refresh(
        &self,
        id: FileId,
        options: &Options,
    ) -> Result<Option<(Version, SourceFile, Parsed)>, Error> {
        let path = self.sources[id].path();
        let edit = self.edits.get(path);
        let stamp =
            || path.metadata().and_then(|metadata| Ok((metadata.modified()?, metadata.len()))).ok();
        let version = if edit.is_some() {
            Version::Edited
        } else {
            Version::Disk(self.watches_disk.then(stamp).flatten())
        };
        if version == self.versions[id.index()] {
            return Ok(None);
        }
        let (text, is_guess, of_bytes) = match edit {
            Some(text) => (text.clone(), false, Vec::new()),
            None => match Decoded::read(path, options.encoding) {
                Ok(decoded) => {
                    let warnings = decoded.warnings(id);
                    (decoded.text, decoded.is_guess, warnings)
                }
                Err(unreadable) => {
                    let error = match unreadable.into_diagnostic(path, id) {
                        Err(error) if options.keep_going => {
                            Diagnostic::new(codes::CANNOT_RUN, Span::new(id, 0..0), error.message)
                        }
                        other => other?,
                    };
                    (String::new(), false, vec![error])
                }
            },
        };
        let source = SourceFile::new(path, text);
        let (syntax, mut diagnostics) = parse(id, source.text(), options.edition);
        diagnostics.extend(of_bytes);
        if is_guess {
            diagnostics.extend(guessed_string(id, source.text(), options));
        }
        if syntax.schemas.is_empty() {
            let message = "this file holds no schema";
            let error = Diagnostic::new(codes::NO_SCHEMA, Span::new(id, 0..0), message);
            if source.text().trim_start().starts_with("ISO-10303-21") {
                diagnostics =
                    vec![error.help("it is Part 21 data, which `expressc validate` checks")];
            } else if !diagnostics.iter().any(Diagnostic::is_error) {
                diagnostics.push(error.help("a schema runs from `SCHEMA name;` to `END_SCHEMA;`"));
            }
        }
        Ok(Some((version, source, Parsed { syntax, diagnostics })))
    }
}

/// In a remark a wrong guess is harmless, but in a string it changes the schema's meaning.
fn guessed_string(id: FileId, text: &str, options: &Options) -> Option<Diagnostic> {
    let tokens = tokenize(id, text, options.edition);
    let string = tokens.lexemes.iter().find(|lexeme| {
        lexeme.token == Token::String
            && text[lexeme.range()].starts_with('\'')
            && !text[lexeme.range()].is_ascii()
    })?;
    Some(guess_warning("this string", Span::new(id, string.range())))
}
