//! Tells when the sources of a project change.
//!
//! Notifications are only hints. They differ between systems and editors, a folder that is moved in
//! brings none for its files, and a watch does not outlive its folder. So whenever files may have come
//! or gone, the watches are made anew and the schema files are listed again.

mod scope;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

use expressc_driver::restart::{Input, Restart};
use expressc_driver::{Config, Error, Options};
use notify::{ErrorKind, Event, EventKindMask, PathOp, PollWatcher, RecommendedWatcher};

pub use self::scope::absolute;
use self::scope::{Depth, Scope};

/// An editor saves in several steps, and a checkout writes many files. Each should cause one run.
const SETTLING_TIME: Duration = Duration::from_millis(100);
/// Another program may write into the watched folders without a pause.
const LONGEST_SETTLING: Duration = Duration::from_secs(1);
/// Where the system cannot notify, the files are looked at this often.
const POLL_INTERVAL: Duration = Duration::from_secs(1);
/// Folders may come and go while their watches are set up, which then starts again this often.
const MOST_ATTEMPTS: usize = 10;
/// The folders that `build` writes. Its output folder itself may be that of the sources.
const BUILT: [&str; 3] = ["rust", "diagrams", "doc"];

/// What to watch.
#[derive(Clone, Debug, PartialEq)]
pub struct Watched {
    inputs: Vec<PathBuf>,
    libraries: Vec<PathBuf>,
    /// Where `expressc.toml` is, and where a nearer one would be.
    config_files: Vec<PathBuf>,
    outputs: Vec<PathBuf>,
}

impl Watched {
    /// The sources of a project, which need not exist yet.
    pub(crate) fn new(config: &Config, options: &Options) -> Self {
        let found = config.source().map(|file| file.path().to_owned());
        let config_files = found.into_iter().chain([Config::FILE_NAME.into()]).collect();
        let (inputs, libraries) = (options.inputs.clone(), options.libraries.clone());
        let watched = Self { inputs, libraries, config_files, outputs: Vec::new() };
        config.output.iter().fold(watched, |watched, output| watched.without_output(output))
    }

    /// Leaves out what `build` writes into `folder`.
    pub fn without_output(mut self, folder: &Path) -> Self {
        self.outputs.extend(BUILT.map(|part| folder.join(part)));
        self
    }
}

/// Runs `job` now and after each change, and ends only if watching cannot start. `plan` is asked anew
/// before each run, since the settings may change. `report` is told when changes may go unseen.
pub fn rerun(
    plan: &dyn Fn() -> Result<Watched, Error>,
    job: &dyn Fn(),
    report: &dyn Fn(&Error),
) -> Result<(), Error> {
    let (mut restart, _) = Restart::prepare(Input::Unused);
    let (sender, notices) = channel();
    let recipient = Arc::new(move |notice: Notice| drop(sender.send(notice)));
    let mut watcher = Watcher::start(plan()?, recipient)?;
    job();
    while let Ok(first) = notices.recv() {
        let is_restart_due = restart.is_due();
        let (start, mut burst) = (Instant::now(), vec![first]);
        while start.elapsed() < LONGEST_SETTLING
            && let Ok(notice) = notices.recv_timeout(SETTLING_TIME)
        {
            burst.push(notice);
        }
        let changes = watcher.changes(burst);
        changes.errors.iter().for_each(report);
        if changes.needs_rescan || !changes.files.is_empty() {
            // Faulty settings are reported by the job. They would end a new process.
            if let Ok(watched) = plan() {
                if is_restart_due {
                    // A new process starts with the job.
                    restart.hand_over("");
                }
                watcher.switch_to(watched).unwrap_or_else(|error| report(&error));
            }
            job();
        }
    }
    Ok(())
}

/// What the system says of a change.
pub type Notice = notify::Result<Event>;
/// Is given each notice, on a thread of the watcher's.
pub type Recipient = Arc<dyn Fn(Notice) + Send + Sync>;

/// What some notices come to.
#[derive(Debug, Default)]
pub struct Changes {
    /// The source files that were written, made or removed, as absolute paths.
    pub files: BTreeSet<PathBuf>,
    /// Whether there may be other schema files than before, or changes that `files` lacks.
    pub needs_rescan: bool,
    /// Why changes may go unseen.
    pub errors: Vec<Error>,
}

/// Watches the sources of a project. It also keeps the process in the working folder that has the
/// path of the first, since tools such as `git checkout` remove a folder and make it anew.
pub struct Watcher {
    watched: Watched,
    working_folder: PathBuf,
    scope: Scope,
    recipient: Recipient,
    /// Notices arrive for as long as this lives.
    _backend: Box<dyn notify::Watcher>,
}

impl Watcher {
    /// Sends notices to `recipient` until it is dropped.
    pub fn start(watched: Watched, recipient: Recipient) -> Result<Self, Error> {
        let working_folder =
            std::env::current_dir().map_err(|error| Error::io("find", ".".as_ref(), &error))?;
        Self::start_in(working_folder, watched, recipient)
    }

    fn start_in(
        working_folder: PathBuf,
        watched: Watched,
        recipient: Recipient,
    ) -> Result<Self, Error> {
        let (mut before, mut attempts) = (Scope::of(&watched, &working_folder), 1);
        loop {
            let folders = before.watched_folders();
            let backend = watch_with::<RecommendedWatcher>(&folders, &recipient)
                .or_else(|_| watch_with::<PollWatcher>(&folders, &recipient))
                .map_err(|error| Error::new(format!("cannot watch for changes: {error}")));
            // What came or went while the watches were being set up has caused no notice.
            let scope = Scope::of(&watched, &working_folder);
            if scope.watched_folders() == folders || attempts == MOST_ATTEMPTS {
                // If the folder is gone, the next run says so.
                let _ = std::env::set_current_dir(&working_folder);
                return Ok(Self { watched, working_folder, scope, recipient, _backend: backend? });
            }
            (before, attempts) = (scope, attempts + 1);
        }
    }

    fn restarted(&self, watched: Watched) -> Result<Self, Error> {
        Self::start_in(self.working_folder.clone(), watched, self.recipient.clone())
    }

    /// Watches something else. If this fails, the old watches stay.
    pub fn switch_to(&mut self, watched: Watched) -> Result<(), Error> {
        if watched != self.watched {
            *self = self.restarted(watched)?;
        }
        Ok(())
    }

    /// Works out what has changed, and renews the watches if files or folders came or went.
    pub fn changes(&mut self, notices: Vec<Notice>) -> Changes {
        let (mut changes, mut needs_renewal) = (Changes::default(), false);
        for notice in notices {
            match notice {
                Ok(event) if event.need_rescan() => {
                    (changes.needs_rescan, needs_renewal) = (true, true);
                }
                Ok(event) => {
                    for path in event.paths {
                        let effect = self.scope.effect_of(event.kind, &path);
                        needs_renewal |= effect.needs_renewal;
                        changes.needs_rescan |= effect.needs_rescan;
                        changes.files.extend(effect.is_source.then_some(path));
                    }
                }
                // A folder was gone before it could be watched.
                Err(error) if matches!(error.kind, ErrorKind::PathNotFound) => {}
                // New watches could bring the same error again, without end.
                Err(error) => {
                    changes.needs_rescan = true;
                    changes.errors.push(Error::new(format!("changes may go unseen: {error}")));
                }
            }
        }
        if needs_renewal {
            match self.restarted(self.watched.clone()) {
                Ok(renewed) => {
                    changes.needs_rescan |= !renewed.scope.has_same_schema_files(&self.scope);
                    *self = renewed;
                }
                Err(error) => {
                    changes.needs_rescan = true;
                    changes.errors.push(error);
                }
            }
        }
        changes
    }
}

fn watch_with<Backend: notify::Watcher + 'static>(
    folders: &BTreeMap<PathBuf, Depth>,
    recipient: &Recipient,
) -> notify::Result<Box<dyn notify::Watcher>> {
    let config = notify::Config::default()
        .with_event_kinds(EventKindMask::CORE)
        .with_poll_interval(POLL_INTERVAL);
    let recipient = recipient.clone();
    let mut backend = Backend::new(move |notice: Notice| recipient(notice), config)?;
    let watches = folders.iter().map(|(folder, depth)| match depth {
        Depth::Whole => PathOp::watch_recursive(folder),
        Depth::Top => PathOp::watch_non_recursive(folder),
    });
    backend.update_paths(watches.collect()).map_err(|error| error.source)?;
    Ok(Box::new(backend))
}

#[cfg(test)]
mod tests {
    use notify::EventKind;
    use notify::event::Flag;

    use super::*;

    fn idle_watcher() -> Watcher {
        let watched = Watched::new(&Config::default(), &Options::default());
        Watcher::start(watched, Arc::new(|_: Notice| {})).unwrap()
    }

    #[test]
    fn lost_notices_cause_a_rescan() {
        let overflow = Event::new(EventKind::Other).set_flag(Flag::Rescan);
        let changes = idle_watcher().changes(vec![Ok(overflow)]);
        assert!(changes.needs_rescan && changes.errors.is_empty());
    }

    #[test]
    fn an_error_is_reported_and_causes_a_rescan() {
        let changes = idle_watcher().changes(vec![Err(notify::Error::generic("no more watches"))]);
        assert!(changes.needs_rescan);
        assert_eq!(changes.errors[0].to_string(), "changes may go unseen: no more watches");
    }
}
