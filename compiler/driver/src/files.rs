//! Reads and parses files, and keeps them until they change.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use expressc_syntax::{Diagnostic, FileId, Span, Token, ast, parse, parse_outline, tokenize};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::encoding::guess_warning;
use crate::{Options, SourceFile, Sources, Unsaved, codes};

/// A file's tree, and its lexical and syntax errors.
#[derive(Debug, Default)]
pub(crate) struct Parsed {
    pub(crate) syntax: ast::File,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl Parsed {
    /// The error that says why the system would not hand the file over.
    pub(crate) fn read_failure(&self) -> Option<&Diagnostic> {
        self.diagnostics.iter().find(|diagnostic| diagnostic.code == codes::CANNOT_RUN)
    }
}

/// What a file was when it was read.
#[derive(Clone, Copy, PartialEq)]
enum Version {
    Unread,
    Disk(Option<(SystemTime, u64)>),
    /// On disk, not watched, and parsed as an outline.
    Outline,
    Edited,
}

/// How much of a file its tree must hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    Whole,
    /// The tree may lack statements and the conditions of rules.
    Outline,
}

#[derive(Default)]
pub(crate) struct Files {
    pub(crate) sources: Sources,
    /// By id.
    pub(crate) parsed: Vec<Arc<Parsed>>,
    versions: Vec<Version>,
    ids: FxHashMap<PathBuf, FileId>,
    pub(crate) unsaved: Unsaved,
    /// Whether to notice changes on disk, which costs a system call for each file.
    pub(crate) watches_disk: bool,
}

impl Files {
    pub(crate) fn edit(&mut self, path: &Path, text: Option<&str>) {
        self.unsaved.set(path, text);
        if let Some(id) = self.ids.get(path) {
            self.versions[id.index()] = Version::Unread;
        }
    }

    pub(crate) fn forget_contents(&mut self) {
        self.versions.fill(Version::Unread);
    }

    pub(crate) fn is_edited(&self, path: &Path) -> bool {
        self.unsaved.get(path).is_some()
    }

    /// Brings the files at `paths` up to date, on all cores.
    pub(crate) fn load(&mut self, paths: &[&Path], depth: Depth, options: &Options) -> Vec<FileId> {
        let ids: Vec<FileId> = paths.iter().map(|path| self.id(path)).collect();
        let mut distinct = ids.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let fresh: Vec<_> =
            distinct.into_par_iter().filter_map(|id| self.refresh(id, depth, options)).collect();
        for (version, source, parsed) in fresh {
            let id = parsed.syntax.id;
            self.sources.replace(id, source);
            (self.versions[id.index()], self.parsed[id.index()]) = (version, Arc::new(parsed));
        }
        ids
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
        depth: Depth,
        options: &Options,
    ) -> Option<(Version, SourceFile, Parsed)> {
        let path = self.sources[id].path();
        let stamp =
            || path.metadata().and_then(|metadata| Ok((metadata.modified()?, metadata.len()))).ok();
        let mut version = match self.is_edited(path) {
            true => Version::Edited,
            false => Version::Disk(self.watches_disk.then(stamp).flatten()),
        };
        let known = self.versions[id.index()];
        if version == known || (known, depth) == (Version::Outline, Depth::Outline) {
            return None;
        }
        if depth == Depth::Outline {
            version = Version::Outline;
        }
        let (text, is_guess, of_bytes) = match self.unsaved.read(path, options.encoding) {
            Ok(decoded) => {
                let warnings = decoded.warnings(id);
                (decoded.text, decoded.is_guess, warnings)
            }
            Err(unreadable) => {
                // New permissions leave the stamp as it is.
                version = Version::Unread;
                (String::new(), false, vec![unreadable.reported(path, id)])
            }
        };
        let source = SourceFile::new(path, text);
        let parse = if depth == Depth::Outline { parse_outline } else { parse };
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
        Some((version, source, Parsed { syntax, diagnostics }))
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
