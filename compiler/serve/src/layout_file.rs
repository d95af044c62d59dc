//! A layout file as the server knows it. Nothing else in this crate writes to disk.

use std::path::{Path, PathBuf};

use expressc_driver::{Encoding, Error, Rewrite, TextFile, Unreadable};
use serde::{Deserialize, Serialize};

/// How many edits of one file can be undone.
const UNDO_LIMIT: usize = 200;

/// The bytes of a file, or `None` if there is no file.
type Contents = Option<Vec<u8>>;

/// Why an edit was not made.
pub(crate) enum Refusal {
    /// Someone else has written this file since it was read.
    ChangedOnDisk(PathBuf),
    /// The edit makes no sense, or the file cannot be written.
    Failed(Error),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct LayoutFile {
    path: PathBuf,
    #[serde(skip)]
    code_page: Option<Encoding>,
    /// What the figures are drawn from, or `None` if there is no file.
    text: Option<String>,
    undo: Vec<Contents>,
    redo: Vec<Contents>,
}

impl LayoutFile {
    pub(crate) fn new(path: &Path, text: Option<&str>, code_page: Option<Encoding>) -> Self {
        let path = path.to_owned();
        let text = text.map(str::to_owned);
        Self { path, code_page, text, undo: Vec::new(), redo: Vec::new() }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }

    pub(crate) fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub(crate) fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    /// Takes over what `earlier` can undo and redo, unless the file has changed since.
    pub(crate) fn inherit_history(&mut self, earlier: Self) {
        if self.text == earlier.text {
            (self.undo, self.redo) = (earlier.undo, earlier.redo);
        }
    }

    /// Whether the disk holds what the figures are drawn from.
    pub(crate) fn is_current(&self) -> bool {
        self.read_current().is_ok()
    }

    pub(crate) fn save(&mut self, text: String) -> Result<(), Refusal> {
        if self.text() == Some(text.as_str()) {
            return self.read_current().map(drop);
        }
        let before = self.replace(Some(&self.read_current()?.edited(&text)?))?;
        if self.undo.len() == UNDO_LIMIT {
            self.undo.remove(0);
        }
        self.undo.push(before);
        self.redo.clear();
        Ok(())
    }

    /// Undoing the edit that made the file removes it.
    pub(crate) fn undo(&mut self) -> Result<(), Refusal> {
        let earlier = self.undo.last().cloned();
        let earlier = earlier.ok_or_else(|| Error::new("there is nothing to undo"))?;
        let undone = self.replace(earlier.as_deref())?;
        self.undo.pop();
        self.redo.push(undone);
        Ok(())
    }

    pub(crate) fn redo(&mut self) -> Result<(), Refusal> {
        let later = self.redo.last().cloned();
        let later = later.ok_or_else(|| Error::new("there is nothing to redo"))?;
        let before = self.replace(later.as_deref())?;
        self.redo.pop();
        self.undo.push(before);
        Ok(())
    }

    /// Returns what the file held.
    fn replace(&mut self, bytes: Option<&[u8]>) -> Result<Contents, Refusal> {
        let new = bytes.map(|bytes| TextFile::from_reader(&self.path, bytes, self.code_page));
        let new = new.transpose().map_err(|cause| cause.into_error(&self.path))?;
        let old = self.read_current()?.original().clone();
        let mut rewrite = Rewrite::default();
        let before = old.bytes().map(<[u8]>::to_vec);
        match bytes {
            Some(bytes) => rewrite.replace(old, bytes),
            None => rewrite.remove(old),
        }
        match rewrite.commit() {
            Ok(_) => self.text = new.map(|file| file.text().to_owned()),
            Err(error) if error.is_conflict() => {
                return Err(Refusal::ChangedOnDisk(self.path.clone()));
            }
            Err(error) => return Err(error.into()),
        }
        Ok(before)
    }

    fn read_current(&self) -> Result<TextFile, Refusal> {
        match TextFile::read_or_new(&self.path, self.code_page) {
            Ok(file) if file.exists().then(|| file.text()) == self.text() => Ok(file),
            Err(cause @ Unreadable::Io(_)) => Err(cause.into_error(&self.path).into()),
            _ => Err(Refusal::ChangedOnDisk(self.path.clone())),
        }
    }
}
