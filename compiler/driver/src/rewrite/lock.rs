//! Lets one run at a time replace a file in a folder.
//!
//! Some network drives have no locks. Writing must still work there, so no lock is no failure.

use std::fs::File;
use std::path::Path;

/// Waits for the lock, which is held until the result is dropped or the process ends.
#[cfg(not(windows))]
pub(super) fn folder(path: &Path) -> Option<File> {
    let folder = File::open(path).ok()?;
    folder.lock().ok().map(|()| folder)
}

/// Windows cannot lock a folder, but it can keep a file to one process and delete it afterwards.
#[cfg(windows)]
pub(super) fn folder(path: &Path) -> Option<File> {
    use std::os::windows::fs::OpenOptionsExt;
    const DELETE_ON_CLOSE: u32 = 0x0400_0000;
    const ATTEMPTS: usize = 500;
    let mut options = File::options();
    options.write(true).create(true).share_mode(0).custom_flags(DELETE_ON_CLOSE);
    (0..ATTEMPTS).find_map(|_| {
        let lock = options.open(path.join(".expressc-lock")).ok();
        lock.or_else(|| {
            std::thread::sleep(std::time::Duration::from_millis(10));
            None
        })
    })
}
