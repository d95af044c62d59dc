//! The names of the files in the folders of schemas. Each folder is read once.

use std::cmp::Ordering;
use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::{Unsaved, is_ignored};

/// A folder, and the names of its files.
pub(crate) type Listing = (OsString, Vec<OsString>);

#[derive(Debug)]
pub(crate) struct Listings {
    /// By the folder, in the order of [`sorted`]. One folder may hold thousands of schemas.
    known: Mutex<FxHashMap<OsString, Vec<OsString>>>,
    unsaved: Unsaved,
}

impl Listings {
    /// With the folders that have been read already.
    pub(crate) fn new(known: impl Iterator<Item = Listing>, unsaved: Unsaved) -> Self {
        let known = known.map(|(folder, names)| {
            let names = sorted(names, unsaved.names_in(folder.as_ref()));
            (folder, names)
        });
        Self { known: Mutex::new(known.collect()), unsaved }
    }

    /// Has each folder read again when it is next needed.
    pub(crate) fn forget(&mut self) {
        self.known = Mutex::default();
    }

    /// The first of `names` that a file in `folder` has in some letter case, as that file spells it.
    pub(crate) fn find(&self, folder: &Path, names: &[&str]) -> Option<OsString> {
        self.with_listing(folder, |listing| {
            names.iter().map(OsStr::new).find_map(|name| {
                let end = listing.partition_point(|other| compare(other, name).is_le());
                listing[..end].last().filter(|last| last.eq_ignore_ascii_case(name)).cloned()
            })
        })
    }

    /// The names in `folder` that end in `suffix`, without it.
    pub(crate) fn stems(&self, folder: &Path, suffix: &str) -> Vec<String> {
        self.with_listing(folder, |listing| {
            let stems = listing.iter().filter_map(|name| name.to_str()?.strip_suffix(suffix));
            let mut stems: Vec<String> = stems.map(String::from).collect();
            stems.sort_unstable();
            stems
        })
    }

    fn with_listing<T>(&self, folder: &Path, read: impl FnOnce(&[OsString]) -> T) -> T {
        let mut listings = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if !listings.contains_key(folder.as_os_str()) {
            listings.insert(folder.into(), sorted(files_in(folder), self.unsaved.names_in(folder)));
        }
        read(&listings[folder.as_os_str()])
    }
}

/// All the names, in the order of [`compare`]. Of two spellings of one name, that in lower case comes
/// last.
fn sorted<'u>(mut names: Vec<OsString>, unsaved: impl Iterator<Item = &'u OsStr>) -> Vec<OsString> {
    names.extend(unsaved.map(OsStr::to_owned));
    names.sort_by(|a, b| compare(a, b).then_with(|| a.cmp(b)));
    names.dedup();
    names
}

/// By length, which settles most pairs at once, and then without regard to case.
fn compare(a: &OsStr, b: &OsStr) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| lower_case(a).cmp(lower_case(b)))
}

fn lower_case(name: &OsStr) -> impl Iterator<Item = u8> {
    name.as_encoded_bytes().iter().map(u8::to_ascii_lowercase)
}

fn files_in(folder: &Path) -> Vec<OsString> {
    let entries = folder.join(".").read_dir().into_iter().flatten().flatten();
    let files = entries.filter(|entry| {
        entry.file_type().is_ok_and(|kind| kind.is_file()) || entry.path().is_file()
    });
    files.map(|entry| entry.file_name()).filter(|name| !is_ignored(name)).collect()
}
