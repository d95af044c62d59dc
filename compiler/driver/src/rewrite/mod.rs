//! The one way to change files that an author owns.
//!
//! A run reads each file as an [`Original`], works out what it should hold, and commits all its changes
//! as one [`Rewrite`]. No lock is held while it works. Instead the commit locks a file's folder, sees
//! that the file still holds the original bytes, and only then renames the new one into place. If
//! it does not, the run has lost a race: it takes back what it has changed, and starts again.
//!
//! ```text
//! run A   read 1 ---- move `bolt` ---- commit: still 1, write 2
//! run B     read 1 ---- move `nut` ------ commit: not 1 any more
//!                                          read 2 ---- move `nut` ---- commit: still 2, write 3
//! ```

mod lock;
mod original;

use std::collections::hash_map::Entry;
use std::fs;
use std::path::{Path, PathBuf};

use expressc_syntax::short_list;
use rustc_hash::FxHashMap;

pub use self::original::{Original, TextFile};
use crate::staging::{self, Staging};
use crate::{Error, write_file};

/// Each lost race is one that another run has won, so this many runs can change one file at once.
const MOST_ATTEMPTS: usize = 100;

/// Changes to some files, of which all are made or none.
#[derive(Debug, Default)]
#[must_use = "nothing is written before `commit`"]
pub struct Rewrite {
    changes: Vec<Change>,
}

#[derive(Debug)]
struct Change {
    original: Original,
    /// Nothing to remove the file.
    contents: Option<Vec<u8>>,
}

/// Runs `work`, which reads files and commits a [`Rewrite`], again while someone else changes them first.
pub fn retry_on_conflict<T>(mut work: impl FnMut() -> Result<T, Error>) -> Result<T, Error> {
    for _ in 1..MOST_ATTEMPTS {
        match work() {
            Err(error) if error.is_conflict() => {}
            outcome => return outcome,
        }
    }
    work()
}

impl Rewrite {
    /// Gives `file` a new text, whose lines end in `\n`. See [`TextFile::edited`].
    pub fn edit(&mut self, file: &TextFile, text: &str) -> Result<(), Error> {
        self.replace(file.original().clone(), file.edited(text)?);
        Ok(())
    }

    /// Gives a file new bytes, and creates it if there was none.
    pub fn replace(&mut self, original: Original, contents: impl Into<Vec<u8>>) {
        self.add(Change { original, contents: Some(contents.into()) });
    }

    /// Removes a file.
    pub fn remove(&mut self, original: Original) {
        self.add(Change { original, contents: None });
    }

    fn add(&mut self, change: Change) {
        if change.original.bytes() != change.contents.as_deref() {
            self.changes.push(change);
        }
    }

    /// Makes the changes, and returns the files that now differ. A link is followed, and permissions stay.
    /// It changes nothing if one of the files is read-only, cannot be written, or no longer is as it was read.
    pub fn commit(self) -> Result<Vec<PathBuf>, Error> {
        let changes = distinct(self.changes)?;
        changes.iter().try_for_each(Change::check_is_current)?;
        refuse_read_only(&changes)?;
        let mut staging = Staging::default();
        let replacements = stage(&changes, &mut staging)?;
        for (done, (change, replacement)) in changes.iter().zip(replacements).enumerate() {
            if let Err(error) = change.make(replacement) {
                changes[..done].iter().rev().try_for_each(Change::take_back)?;
                return Err(error);
            }
        }
        Ok(changes.iter().map(|change| change.original.path().to_owned()).collect())
    }
}

impl Change {
    /// The file that is replaced, which for a link is the one that it leads to.
    fn target(&self) -> PathBuf {
        let path = self.original.path();
        let resolved = path.is_symlink().then(|| dunce::canonicalize(path).ok());
        resolved.flatten().unwrap_or_else(|| path.to_owned())
    }

    fn check_is_current(&self) -> Result<(), Error> {
        match self.original.is_current()? {
            true => Ok(()),
            false => Err(Error::conflict(self.original.path())),
        }
    }

    /// `replacement` is the temporary file with the new contents.
    fn make(&self, replacement: Option<PathBuf>) -> Result<(), Error> {
        let path = self.original.path();
        let target = self.target();
        let _lock = lock::folder(&folder_of(&target));
        self.check_is_current()?;
        match replacement {
            Some(new) => {
                fs::rename(new, target).map_err(|error| Error::io("replace", path, &error))
            }
            None => fs::remove_file(path).map_err(|error| Error::io("remove", path, &error)),
        }
    }

    /// A file that has changed again since is left alone.
    fn take_back(&self) -> Result<(), Error> {
        let path = self.original.path();
        let _lock = lock::folder(&folder_of(&self.target()));
        if Original::read(path)?.bytes() != self.contents.as_deref() {
            return Ok(());
        }
        match self.original.bytes() {
            Some(bytes) => write_file(path, bytes),
            None => fs::remove_file(path).map_err(|error| Error::io("remove", path, &error)),
        }
    }
}

/// One change for each file, however many links lead to it.
fn distinct(changes: Vec<Change>) -> Result<Vec<Change>, Error> {
    let mut kept = Vec::<Change>::new();
    let mut positions = FxHashMap::default();
    for change in changes {
        let path = change.original.path();
        match positions.entry(path.canonicalize().unwrap_or_else(|_| path.to_owned())) {
            Entry::Vacant(entry) => {
                entry.insert(kept.len());
                kept.push(change);
            }
            Entry::Occupied(first) if kept[*first.get()].contents == change.contents => {}
            Entry::Occupied(_) => {
                return Err(Error::new(format!(
                    "`{}` would get two different texts",
                    path.display()
                )));
            }
        }
    }
    Ok(kept)
}

/// Renaming a file over one of these would succeed, so the system does not protect them.
fn refuse_read_only(changes: &[Change]) -> Result<(), Error> {
    let paths = changes.iter().map(|change| change.original.path());
    let names: Vec<String> = paths
        .filter(|path| is_read_only(path))
        .map(|path| format!("`{}`", path.display()))
        .collect();
    let (verb, pronoun) = match names.len() {
        0 => return Ok(()),
        1 => ("is", "it"),
        _ => ("are", "them"),
    };
    let message = format!("{} {verb} read-only, so no file was changed", short_list(names.iter()));
    Err(Error::new(message).help(format!("make {pronoun} writable, or leave {pronoun} out")))
}

fn is_read_only(path: &Path) -> bool {
    let Ok(metadata) = path.metadata() else { return false };
    let is_denied = || {
        let refusal = fs::File::options().write(true).open(path).err();
        refusal.is_some_and(|error| error.kind() == std::io::ErrorKind::PermissionDenied)
    };
    metadata.permissions().readonly() || !metadata.is_file() || is_denied()
}

/// Writes the new contents beside their places, and returns the temporary file of each change.
fn stage(changes: &[Change], staging: &mut Staging) -> Result<Vec<Option<PathBuf>>, Error> {
    let targets: Vec<PathBuf> = changes.iter().map(Change::target).collect();
    let mut folders: Vec<PathBuf> = targets.iter().map(|target| folder_of(target)).collect();
    folders.dedup();
    folders.iter().for_each(|folder| staging::remove_leftovers(folder));
    // A marker holds a file open, and a library has more folders than a process may have open files.
    let shared = common_folder(&folders).filter(|folder| staging.marker_in(folder).is_ok());
    let staged = changes.iter().zip(&targets).map(|(change, target)| {
        let top = shared.clone().unwrap_or_else(|| folder_of(target));
        change.contents.as_ref().map(|bytes| staging.add(&top, target, bytes)).transpose()
    });
    staged.collect()
}

/// The deepest folder that holds all of several.
fn common_folder(folders: &[PathBuf]) -> Option<PathBuf> {
    let absolute: Vec<PathBuf> =
        folders.iter().map(|folder| dunce::canonicalize(folder).ok()).collect::<Option<_>>()?;
    let mut candidates = absolute.get(1)?.ancestors();
    let common =
        candidates.find(|above| absolute.iter().all(|folder| folder.starts_with(above)))?;
    staging::remove_leftovers(common);
    Some(common.to_owned())
}

fn folder_of(file: &Path) -> PathBuf {
    let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty());
    folder.unwrap_or(Path::new(".")).to_owned()
}
