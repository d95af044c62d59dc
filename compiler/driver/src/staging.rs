//! Temporary files, which become the real ones by being renamed.
//!
//! A run that is stopped, as by Ctrl-C, leaves its temporary files behind, and the next run removes
//! them. It must not remove those of a run that is still writing. So a writer first locks a marker
//! file in the top folder of its output, and names its temporary files after that marker:
//!
//! ```text
//! out/.expressc-4711-0.tmp             the marker: a process id and a count
//! out/widget/.expressc-4711-0.17.tmp   a temporary file
//! ```
//!
//! The system drops the lock however the process ends. A file whose marker nobody holds is a leftover.

use std::ffi::OsStr;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use walkdir::WalkDir;

use crate::Error;

const PREFIX: &str = ".expressc-";
const SUFFIX: &str = ".tmp";

/// Files written beside their places, to be renamed once all are. Dropped before that, it leaves no trace.
#[derive(Default)]
pub(crate) struct Staging {
    /// Each temporary file and its destination.
    files: Vec<(PathBuf, PathBuf)>,
    markers: Vec<Marker>,
    new_folders: Vec<PathBuf>,
}

struct Marker {
    folder: PathBuf,
    id: String,
    _lock: File,
}

impl Staging {
    /// `top` is the folder of `path`, or one above it. Returns the temporary file.
    pub(crate) fn add(
        &mut self,
        top: &Path,
        path: &Path,
        contents: &[u8],
    ) -> Result<PathBuf, Error> {
        #[cfg(windows)]
        check_is_replaceable(path).map_err(|error| Error::io("replace", path, &error))?;
        self.create_folders_above(path)?;
        self.write_beside(top, path, contents).map_err(|error| Error::io("write", path, &error))
    }

    fn create_folders_above(&mut self, path: &Path) -> Result<(), Error> {
        let missing: Vec<&Path> = path
            .ancestors()
            .skip(1)
            .take_while(|folder| !folder.as_os_str().is_empty() && !folder.is_dir())
            .collect();
        for folder in missing.into_iter().rev() {
            match fs::create_dir(folder) {
                Ok(()) => self.new_folders.push(folder.to_owned()),
                Err(_) if folder.is_dir() => {}
                Err(error) => return Err(Error::io("create the folder", folder, &error)),
            }
        }
        Ok(())
    }

    fn write_beside(&mut self, top: &Path, path: &Path, contents: &[u8]) -> io::Result<PathBuf> {
        let id = self.marker_in(top)?;
        let temporary = path.with_file_name(format!("{PREFIX}{id}.{}{SUFFIX}", self.files.len()));
        self.files.push((temporary.clone(), path.to_owned()));
        fs::write(&temporary, contents)?;
        path.metadata().map_or(Ok(()), |old| fs::set_permissions(&temporary, old.permissions()))?;
        Ok(temporary)
    }

    /// Makes a marker in `folder` unless there is one, and returns its id.
    pub(crate) fn marker_in(&mut self, folder: &Path) -> io::Result<String> {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        if let Some(marker) = self.markers.iter().find(|marker| marker.folder == folder) {
            return Ok(marker.id.clone());
        }
        let id = format!("{}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let file = File::create(marker_path(folder, &id))?;
        // Some network drives have no locks. Writing must still work there.
        let _ = file.lock();
        self.markers.push(Marker { folder: folder.to_owned(), id: id.clone(), _lock: file });
        Ok(id)
    }

    pub(crate) fn commit(mut self) -> Result<(), Error> {
        for (temporary, path) in &self.files {
            fs::rename(temporary, path).map_err(|error| Error::io("replace", path, &error))?;
        }
        self.files.clear();
        self.new_folders.clear();
        Ok(())
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        // The failure that led here is the one worth reporting.
        for (temporary, _) in &self.files {
            let _ = fs::remove_file(temporary);
        }
        for marker in self.markers.drain(..) {
            let _ = fs::remove_file(marker_path(&marker.folder, &marker.id));
        }
        for folder in self.new_folders.iter().rev() {
            let _ = fs::remove_dir(folder);
        }
    }
}

/// Windows cannot replace a file that a viewer has open. That must be known before any is renamed.
#[cfg(windows)]
fn check_is_replaceable(path: &Path) -> io::Result<()> {
    use std::os::windows::fs::OpenOptionsExt;
    const DELETE_ACCESS: u32 = 0x0001_0000;
    // A virus scanner or an indexer holds a file only for a moment.
    let mut pauses = [20, 100, 400].map(std::time::Duration::from_millis).into_iter();
    loop {
        match File::options().access_mode(DELETE_ACCESS).open(path) {
            Err(error) if crate::error::is_held_open(&error) => {
                std::thread::sleep(pauses.next().ok_or(error)?);
            }
            _ => return Ok(()),
        }
    }
}

fn marker_path(folder: &Path, id: &str) -> PathBuf {
    folder.join(format!("{PREFIX}{id}{SUFFIX}"))
}

/// Removes what stopped runs have left in `folder`. If there is any, the folders below are searched too.
pub(crate) fn remove_leftovers(folder: &Path) {
    let Ok(folder) = std::path::absolute(folder.join(".")) else { return };
    if leftovers(&folder, 1).next().is_some() {
        for path in leftovers(&folder, usize::MAX) {
            // One that stays does no harm.
            let _ = fs::remove_file(path);
        }
    }
}

fn leftovers(folder: &Path, depth: usize) -> impl Iterator<Item = PathBuf> {
    let entries = WalkDir::new(folder).max_depth(depth).into_iter().flatten();
    entries.filter_map(|entry| {
        let id = marker_id(entry.file_name())?;
        let mut markers = entry.path().ancestors().skip(1).map(|folder| marker_path(folder, id));
        (!markers.any(|marker| is_locked(&marker))).then(|| entry.path().to_owned())
    })
}

/// Nothing unless `name` is that of a marker or a temporary file.
fn marker_id(name: &OsStr) -> Option<&str> {
    let numbers = name.to_str()?.strip_prefix(PREFIX)?.strip_suffix(SUFFIX)?;
    let is_ours = numbers.split(['-', '.']).all(|number| number.parse::<u64>().is_ok());
    numbers.split('.').next().filter(|_| is_ours)
}

fn is_locked(marker: &Path) -> bool {
    File::open(marker)
        .is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
}
