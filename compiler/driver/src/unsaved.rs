//! Texts that stand in for files, such as those that an editor has not saved.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::{Decoded, Encoding, Unreadable};

/// Texts laid over the disk, for files of any kind. The files need not exist. Cheap to clone.
#[derive(Clone, Debug, Default)]
pub struct Unsaved(FxHashMap<PathBuf, Arc<str>>);

impl Unsaved {
    /// Makes `text` stand in for the file at `path`, or with `None` goes back to the disk.
    pub fn set(&mut self, path: &Path, text: Option<&str>) {
        match text {
            Some(text) => self.0.insert(path.to_owned(), text.into()),
            None => self.0.remove(path),
        };
    }

    /// Each path with its text.
    pub fn iter(&self) -> impl Iterator<Item = (&Path, &str)> {
        self.0.iter().map(|(path, text)| (path.as_path(), &**text))
    }

    /// The text that stands in for the file at `path`.
    pub fn get(&self, path: &Path) -> Option<&str> {
        self.0.get(path).map(|text| &**text)
    }

    /// Whether there is a file at `path`, here or on disk.
    pub fn is_file(&self, path: &Path) -> bool {
        self.get(path).is_some() || path.is_file()
    }

    /// The text of the file at `path`, from here or else from the disk.
    pub fn read(&self, path: &Path, code_page: Option<Encoding>) -> Result<Decoded, Unreadable> {
        match self.get(path) {
            Some(text) => Ok(Decoded::of_text(text.to_owned())),
            None => Decoded::read(path, code_page),
        }
    }

    pub(crate) fn names_in(&self, folder: &Path) -> impl Iterator<Item = &OsStr> {
        let paths = self.0.keys().filter(move |path| path.parent() == Some(folder));
        paths.filter_map(|path| path.file_name())
    }
}
