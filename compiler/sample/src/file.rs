//! Writes a draft as a Part 21 file for people to read and to change.

use std::path::Path;
use std::sync::Arc;

use expressc_driver::{Error, write_file};
use expressc_runtime::{Store, Value};
use rustc_hash::FxHashMap;

use crate::Sample;
use crate::draft::Draft;
use crate::values::map_references;

/// What FILE_NAME gives as the program that wrote the file. The eight digits become a checksum.
const PROGRAM: &str = "expressc sample ";
const NO_CHECKSUM: &str = "00000000";
const PROGRAM_POSITION: usize = 4;

impl Sample {
    /// Writes it to `path`, where only a sample that nobody has changed is replaced.
    pub fn save(&self, path: &Path) -> Result<(), Error> {
        if path.is_file()
            && std::fs::read(path).is_ok_and(|old| !old.is_empty() && !is_unedited_sample(&old))
        {
            let message = format!(
                "`{}` is in the way: it is not a sample, or it has been changed",
                path.display()
            );
            return Err(Error::new(message).help("remove it, or write somewhere else"));
        }
        write_file(path, self.text.as_bytes())
    }
}

/// Whether a file is a sample that nobody has changed, so that another may replace it.
pub fn is_unedited_sample(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes).replace("\r\n", "\n");
    let Some((before, after)) = text.split_once(PROGRAM) else { return false };
    after
        .get(NO_CHECKSUM.len()..)
        .is_some_and(|after| sealed(&format!("{before}{PROGRAM}{NO_CHECKSUM}{after}")) == text)
}

/// A sample that a program has rewritten, with the checksum that makes it an unedited one again.
pub fn resealed(bytes: Vec<u8>) -> Vec<u8> {
    let Some((before, after)) = str::from_utf8(&bytes).ok().and_then(|it| it.split_once(PROGRAM))
    else {
        return bytes;
    };
    let after = after.get(NO_CHECKSUM.len()..).unwrap_or_default();
    sealed(&format!("{before}{PROGRAM}{NO_CHECKSUM}{after}")).into_bytes()
}

/// Fills in the checksum, which is 32-bit FNV-1a of the text with `\n` for each `\r\n`.
pub(crate) fn sealed(text: &str) -> String {
    let checksum = text
        .replace("\r\n", "\n")
        .bytes()
        .fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    text.replacen(&format!("{PROGRAM}{NO_CHECKSUM}"), &format!("{PROGRAM}{checksum:08x}"), 1)
}

/// The instances are numbered from 1, the roots first.
pub(crate) fn text(draft: &Draft, description: &str) -> String {
    let (mut store, order) = (Store::new(Arc::clone(draft.store.dictionary())), draft.needed());
    let copies: FxHashMap<_, _> = order
        .iter()
        .filter_map(|&id| {
            Some((id, store.create_instance(&draft.class(id)?.leaves, Vec::new()).ok()?))
        })
        .collect();
    for (&id, &copy) in order.iter().filter_map(|id| copies.get_key_value(id)) {
        for (attribute, value) in draft.stored_values(id) {
            let value = map_references(&value, &|target| copies.get(&target).copied());
            // A value that is refused stays unset, and validation reports that.
            _ = store.set_attribute(copy, attribute, &value.unwrap_or(Value::Unset));
        }
    }
    if let Some(entry) = store.header_mut().get_mut("FILE_DESCRIPTION") {
        entry.values[0] = Value::List(vec![Value::String(description.into())]);
    }
    if let Some(entry) = store.header_mut().get_mut("FILE_NAME") {
        entry.values[PROGRAM_POSITION] = Value::String(format!("{PROGRAM}{NO_CHECKSUM}"));
    }
    store.to_commented_part21()
}

/// Puts a comment on the second line.
pub(crate) fn with_comment(text: &str, comment: &str) -> String {
    text.replacen('\n', &format!("\n/* {comment} */\n"), 1)
}
