//! Exchange files on disk.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{MAX_FILE_BYTES, TOO_LARGE};
use crate::header::is_same_schema;
use crate::{Dictionary, Finding, FindingKind, Store};

/// The bytes of an exchange file. One of more than 4 GiB is refused, with [`io::ErrorKind::FileTooLarge`].
pub fn read_file(path: impl AsRef<Path>) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let (length, mut bytes) = (file.metadata()?.len(), Vec::new());
    if length <= MAX_FILE_BYTES {
        bytes.reserve_exact(length as usize);
        // A pipe has no length in advance.
        file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    }
    if length.max(bytes.len() as u64) > MAX_FILE_BYTES {
        return Err(io::Error::new(ErrorKind::FileTooLarge, TOO_LARGE));
    }
    Ok(bytes)
}

impl Store {
    /// Reads an exchange file from disk, and keeps whatever it cannot understand. Only a file that has
    /// neither a header nor an instance is refused, with [`io::ErrorKind::InvalidData`].
    pub fn open(dictionary: Arc<Dictionary>, path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        let bytes = read_file(path).map_err(|cause| failure("read", path, &cause))?;
        let store = Self::from_owned_part21(dictionary, bytes);
        let is_empty = store.header().entities.is_empty() && store.instances().next().is_none();
        match store.syntax_findings.first() {
            Some(first) if is_empty => Err(invalid(path, first, "")),
            _ => Ok(store),
        }
    }

    /// Reads an exchange file from disk. It is refused, with [`io::ErrorKind::InvalidData`], if it has an
    /// error of syntax, an entity that the schema lacks, or an instance with too few or too many values.
    pub fn open_strict(dictionary: Arc<Dictionary>, path: impl AsRef<Path>) -> io::Result<Self> {
        let (store, path) = (Self::open(dictionary, &path)?, path.as_ref());
        match &store.syntax_findings[..] {
            [] => {}
            [only] => return Err(invalid(path, only, "")),
            [first, rest @ ..] => {
                return Err(invalid(path, first, format_args!(" (and {} more)", rest.len())));
            }
        }
        let Some(finding) = store.first_unknown_instance() else { return Ok(store) };
        let named = store.header().schema_names();
        match named.iter().any(|name| is_same_schema(name, store.dictionary.name())) {
            false if !named.is_empty() => Err(invalid(
                path,
                &finding,
                format_args!(" (the schema of the file is {})", named.join(", ")),
            )),
            _ => Err(invalid(path, &finding, "")),
        }
    }

    /// The first instance whose values cannot be matched with attributes.
    pub(crate) fn first_unknown_instance(&self) -> Option<Finding> {
        let faults: Vec<_> =
            self.shapes.iter().map(|shape| shape.faults(&self.dictionary, false)).collect();
        faults.iter().any(|faults| !faults.is_empty()).then_some(())?;
        self.defined().find_map(|id| {
            let record = self.record(id);
            let fault = faults[record.shape.index()].first().filter(|_| !record.is_foreign)?;
            let finding =
                Finding::new(FindingKind::Structure, format!("#{}: {fault}", record.number));
            Some(Finding { position: Some(record.position), ..finding })
        })
    }

    /// Writes [`Store::to_saved`] to a file. The file is replaced at once or not at all, and one that is
    /// read-only is left alone.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        let path = path.as_ref();
        replace(path, &self.to_saved()).map_err(|cause| failure("write", path, &cause))
    }
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    // A symbolic link stays one.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let old = path.metadata().ok();
    match &old {
        Some(old) if old.permissions().readonly() => {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
        }
        // A device or a pipe cannot be replaced.
        Some(old) if !old.is_file() => return fs::write(path, contents),
        _ => {}
    }
    let count = COUNT.fetch_add(1, Ordering::Relaxed);
    let temporary = path.with_file_name(format!(".saving-{}-{count}.tmp", std::process::id()));
    let write = || {
        let mut file = File::create(&temporary)?;
        old.map_or(Ok(()), |old| file.set_permissions(old.permissions()))?;
        file.write_all(contents)?;
        file.sync_all()
    };
    write()
        .and_then(|()| fs::rename(&temporary, &path))
        .inspect_err(|_| _ = fs::remove_file(&temporary))
}

fn failure(action: &str, path: &Path, cause: &io::Error) -> io::Error {
    io::Error::new(cause.kind(), format!("cannot {action} {}: {cause}", path.display()))
}

fn invalid(path: &Path, finding: &Finding, more: impl Display) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, format!("{}:{finding}{more}", path.display()))
}
