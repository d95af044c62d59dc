//! File names that every system accepts, and those that are never sources.

use std::ffi::OsStr;
use std::path::Path;

/// Whether a search passes over a file or folder of this name. It is hidden, such as `.git`, or it is
/// the lock, backup or swap file of an editor: `.#a.exp`, `#a.exp#`, `a.exp~`, `~$a.exp`, `._a.exp`.
pub fn is_ignored(name: &OsStr) -> bool {
    matches!(name.as_encoded_bytes(), [b'.', ..] | [b'~', b'$', ..] | [b'#', .., b'#'] | [.., b'~'])
}

/// `name`, with `-` after its first part if Windows keeps that for a device: `aux.rs` becomes
/// `aux-.rs`. It is the same on every system, so that output can be copied or checked out anywhere.
/// No EXPRESS name holds a `-`, so the new name is never that of another schema.
pub fn portable_name(name: &str) -> String {
    let (stem, extensions) = name.split_at(name.find('.').unwrap_or(name.len()));
    if is_device(stem) { format!("{stem}-{extensions}") } else { name.to_owned() }
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

fn is_device(stem: &str) -> bool {
    matches!(
        stem.to_ascii_lowercase().as_bytes(),
        b"aux"
            | b"con"
            | b"nul"
            | b"prn"
            | [b'c', b'o', b'm', b'0'..=b'9']
            | [b'l', b'p', b't', b'0'..=b'9']
    )
}

#[cfg(test)]
mod tests {
    use super::portable_name;

    #[test]
    fn only_the_names_of_devices_change() {
        let names =
            ["AUX", "com1.schema.html", "auxiliary.rs", "com10", "a.nul"].map(portable_name);
        assert_eq!(names, ["AUX-", "com1-.schema.html", "auxiliary.rs", "com10", "a.nul"]);
    }
}
