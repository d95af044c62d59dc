//! Writes results so that no file is ever half-written, and no file of the user's is lost.

use std::collections::{BTreeMap, BTreeSet};
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use crate::Error;
use crate::staging::{self, Staging};

const LEDGER_HEADER: &str =
    "# The files that expressc wrote here, and may therefore replace or remove.\n";

/// The files that one back end makes for one folder.
#[derive(Debug)]
pub struct Output {
    folder: PathBuf,
    ledger: PathBuf,
    files: BTreeMap<String, Vec<u8>>,
}

impl Output {
    /// No files yet for `folder`. Each `kind` of output keeps its own list of what it wrote there.
    pub fn new(folder: impl Into<PathBuf>, kind: &str) -> Self {
        let folder = folder.into();
        Self { ledger: folder.join(format!(".expressc-{kind}")), folder, files: BTreeMap::new() }
    }

    /// Adds a file at a relative `path` with `/` between its parts.
    pub fn add(&mut self, path: impl Into<String>, contents: impl Into<Vec<u8>>) {
        self.files.insert(path.into(), contents.into());
    }

    /// How many files there are.
    pub fn file_count(&self) -> usize {
        self.files.len()
    }

    /// See [`Output::write_all`].
    pub fn write(self) -> Result<(), Error> {
        Self::write_all(&[self])
    }

    /// Writes the files that have changed, and removes those left from an earlier run. If any cannot
    /// be written, or would replace a file from elsewhere, all the folders stay as they were.
    pub fn write_all(outputs: &[Output]) -> Result<(), Error> {
        let mut staging = Staging::default();
        let earlier = outputs
            .iter()
            .map(|output| output.stage(&mut staging))
            .collect::<Result<Vec<_>, _>>()?;
        staging.commit()?;
        outputs.iter().zip(earlier).try_for_each(|(output, earlier)| output.remove_stale(&earlier))
    }

    /// Returns the files of the earlier run.
    fn stage(&self, staging: &mut Staging) -> Result<BTreeSet<String>, Error> {
        if self.folder.exists() && !self.folder.is_dir() {
            return Err(Error::new(format!(
                "cannot write into `{}`: it is not a folder",
                self.folder.display()
            )));
        }
        let ledger = read_if_present(&self.ledger)?.unwrap_or_default();
        let is_inside = |line: &&str| {
            !line.is_empty()
                && Path::new(line).components().all(|part| matches!(part, Component::Normal(_)))
        };
        let earlier: BTreeSet<String> = String::from_utf8_lossy(&ledger)
            .lines()
            .skip(1)
            .filter(is_inside)
            .map(str::to_owned)
            .collect();
        let names = earlier.iter().chain(self.files.keys());
        let subfolders: BTreeSet<&str> =
            names.filter_map(|name| Some(name.rsplit_once('/')?.0)).collect();
        staging::remove_leftovers(&self.folder);
        subfolders.into_iter().for_each(|name| staging::remove_leftovers(&self.folder.join(name)));
        // The ledger goes first and lists both runs, so that an interrupted run still owns all that it left.
        let both = ledger_text(earlier.iter().chain(self.files.keys()).collect::<BTreeSet<_>>());
        if both.as_bytes() != ledger {
            staging.add(&self.folder, &self.ledger, both.as_bytes())?;
        }
        for (name, contents) in &self.files {
            let path = self.folder.join(name);
            match read_if_present(&path)? {
                Some(existing) if existing == *contents => {}
                Some(_) if !earlier.contains(name) => return Err(Error::in_the_way(&path)),
                _ => _ = staging.add(&self.folder, &path, contents)?,
            }
        }
        Ok(earlier)
    }

    fn remove_stale(&self, earlier: &BTreeSet<String>) -> Result<(), Error> {
        for name in earlier.iter().filter(|name| !self.files.contains_key(*name)) {
            let path = self.folder.join(name);
            match fs::remove_file(&path) {
                Err(error) if !is_absence(&error) && !path.is_dir() => {
                    return Err(Error::io("remove", &path, &error));
                }
                _ => {}
            }
            // Removing a folder fails unless it is empty, which is just what is wanted.
            let _ = path
                .ancestors()
                .skip(1)
                .take_while(|folder| *folder != self.folder)
                .try_for_each(fs::remove_dir);
        }
        write_file(&self.ledger, ledger_text(self.files.keys()).as_bytes())
    }
}

fn ledger_text<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    names.into_iter().fold(LEDGER_HEADER.to_owned(), |text, name| text + name + "\n")
}

/// Replaces one file atomically, unless it already holds `contents`. Its permissions stay, and a link is followed.
pub fn write_file(path: &Path, contents: &[u8]) -> Result<(), Error> {
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return fs::write(path, contents).map_err(|error| Error::io("write", path, &error));
    }
    if read_if_present(path)?.is_some_and(|existing| existing == contents) {
        return Ok(());
    }
    let target = if path.is_symlink() { path.canonicalize().ok() } else { None };
    let path = target.as_deref().unwrap_or(path);
    let folder = path.parent().unwrap_or(path);
    staging::remove_leftovers(folder);
    let mut staging = Staging::default();
    staging.add(folder, path, contents)?;
    staging.commit()
}

pub(crate) fn is_absence(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory)
}

/// Writes one result like [`write_file`], but over an older file only if that is empty or `is_ours` by its bytes.
#[doc(hidden)]
pub fn write_result(
    path: &Path,
    contents: &[u8],
    is_ours: impl Fn(&[u8]) -> bool,
) -> Result<(), Error> {
    let old = if path.is_file() { read_if_present(path)? } else { None };
    if old.is_some_and(|old| !old.is_empty() && !is_ours(&old)) {
        return Err(Error::in_the_way(path));
    }
    write_file(path, contents)
}

fn read_if_present(path: &Path) -> Result<Option<Vec<u8>>, Error> {
    match fs::read(path) {
        Ok(contents) => Ok(Some(contents)),
        Err(error) if is_absence(&error) => Ok(None),
        Err(error) => Err(Error::io("replace", path, &error)),
    }
}
