//! Lets a command that runs for days restart, so that its memory does not grow for ever.
//!
//! Every [`Name`] is kept until the process ends, and an author who types makes new names without
//! end. So once they have grown by [`GROWTH_LIMIT`], the command writes its state into a file and gives
//! way to a new process with the same arguments and standard streams.
//!
//! On Unix that is `exec`. Windows has no such call, and a port stays taken until its process ends.
//! There the first process does no work at all: it starts a worker, waits, and starts the next.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;
use std::{env, fs};

use expressc_syntax::Name;

/// In bytes. It is about 100,000 names.
const GROWTH_LIMIT: usize = 8 << 20;
/// The environment variable that names the file with the state.
const STATE_FILE: &str = "EXPRESSC_STATE_FILE";

/// Whether a command reads its standard input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Input {
    /// The command reads it, and ends when it ends.
    Read,
    /// The command never reads it.
    Unused,
}

/// Knows when to restart.
pub struct Restart {
    /// The size of the names after the first compilation.
    baseline: Option<usize>,
}

impl Restart {
    /// Must come before any work. Also returns the state that an earlier process has handed over.
    pub fn prepare(input: Input) -> (Self, Option<String>) {
        system::prepare(input);
        let state = env::var_os(STATE_FILE).and_then(|path| {
            let state = fs::read_to_string(&path).ok()?;
            // The file is in the system's temporary folder, where it does no harm.
            let _ = fs::remove_file(path);
            Some(state)
        });
        (Self { baseline: None }, state)
    }

    /// Whether names have grown too much since this was first asked.
    pub fn is_due(&mut self) -> bool {
        let stored = Name::stored_bytes();
        stored - *self.baseline.get_or_insert(stored) > GROWTH_LIMIT
    }

    /// Gives way to a new process. If that fails, as when the program has been removed, this returns,
    /// and the next try is due after as much growth again.
    pub fn hand_over(&mut self, state: &str) {
        let path = system::state_file();
        if write_private(&path, state).is_ok() {
            system::give_way(&path);
            let _ = fs::remove_file(path);
        }
        self.baseline = None;
    }
}

fn new_state_file() -> PathBuf {
    let time = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
    env::temp_dir().join(format!("expressc-state-{}-{time}", std::process::id()))
}

/// The state holds the user's unsaved text.
fn write_private(path: &Path, text: &str) -> io::Result<()> {
    let mut options = fs::File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create_new(true).open(path)?.write_all(text.as_bytes())
}

#[cfg(unix)]
mod system {
    use std::os::unix::process::CommandExt;

    use super::*;

    pub(super) fn prepare(_: Input) {}

    pub(super) fn state_file() -> PathBuf {
        new_state_file()
    }

    pub(super) fn give_way(state_file: &Path) {
        if let Ok(program) = env::current_exe() {
            let _ = Command::new(program)
                .args(env::args_os().skip(1))
                .env(STATE_FILE, state_file)
                .exec();
        }
    }
}

#[cfg(not(unix))]
mod system {
    use std::process::{Stdio, exit};

    use super::*;

    /// The exit status with which a worker asks for the next one.
    const HANDED_OVER: i32 = 75;

    /// Returns in a worker, or if none can be started.
    pub(super) fn prepare(input: Input) {
        if !is_worker() {
            let _ = supervise(input);
        } else if input == Input::Unused {
            // The supervisor holds the other end, so the worker ends when that is killed.
            std::thread::spawn(|| {
                let _ = io::copy(&mut io::stdin(), &mut io::sink());
                exit(0);
            });
        }
    }

    fn is_worker() -> bool {
        env::var_os(STATE_FILE).is_some()
    }

    fn supervise(input: Input) -> io::Result<()> {
        let mut command = Command::new(env::current_exe()?);
        command.args(env::args_os().skip(1)).env(STATE_FILE, new_state_file());
        command.stdin(if input == Input::Read { Stdio::inherit() } else { Stdio::piped() });
        loop {
            let mut worker = command.spawn()?;
            let _held_open = worker.stdin.take();
            match worker.wait()?.code() {
                Some(HANDED_OVER) => {}
                status => exit(status.unwrap_or(1)),
            }
        }
    }

    pub(super) fn state_file() -> PathBuf {
        env::var_os(STATE_FILE).map_or_else(new_state_file, PathBuf::from)
    }

    pub(super) fn give_way(_: &Path) {
        if is_worker() {
            exit(HANDED_OVER);
        }
    }
}
