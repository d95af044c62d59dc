//! Tells when the sources of a project change.
//!
//! Notifications are only hints. They differ between systems and editors, a folder that is moved in
//! brings none for its files, and a watch does not outlive its folder. So whenever files may have come
//! or gone, the watches are made anew and the schema files are listed again.

mod scope;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

use expressc_driver::restart::{Input, Restart};
use expressc_driver::{Config, Error, Options};
use notify::{ErrorKind, Event, EventKindMask, PollWatcher, RecommendedWatcher};

use self::scope::Scope;
pub(crate) use self::scope::absolute;

/// An editor saves in several steps, and a checkout writes many files. Each should cause one run.
const SETTLING_TIME: Duration = Duration::from_millis(100);
/// Another program may write into the watched folders without a pause.
const LONGEST_SETTLING: Duration = Duration::from_secs(1);
/// Where the system cannot notify, the files are looked at this often.
const POLL_INTERVAL: Duration = Duration::from_secs(1);
/// The folders that `build` writes. Its output folder itself may be that of the sources.
const BUILT: [&str; 3] = ["rust", "diagrams", "doc"];

/// What to watch.
#[derive(Clone, Debug, PartialEq)]
pub struct Watched {
    inputs: Vec<PathBuf>,
    libraries: Vec<PathBuf>,
    /// Where `expressc.toml` is, or would be.
    config_file: PathBuf,
    outputs: Vec<PathBuf>,
}

impl Watched {
    /// The sources of a project, which need not exist yet. What `build` writes into `output`
    /// is no source.
    pub fn new(config: &Config, options: &Options, output: Option<&Path>) -> Self {
        let config_file = config.source().map_or(Path::new(Config::FILE_NAME), |file| file.path());
        let (inputs, libraries) = (options.inputs.clone(), options.libraries.clone());
        let outputs =
            output.iter().flat_map(|folder| BUILT.map(|part| folder.join(part))).collect();
        Self { inputs, libraries, config_file: config_file.to_owned(), outputs }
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

pub(crate) type Notice = notify::Result<Event>;
/// Is called on a thread of the watcher's.
pub(crate) type Recipient = Arc<dyn Fn(Notice) + Send + Sync>;

/// What some notices come to.
#[derive(Debug, Default)]
pub(crate) struct Changes {
    /// The source files that were written, made or removed, as absolute paths.
    pub(crate) files: BTreeSet<PathBuf>,
    /// Whether there may be other schema files than before, or changes that `files` lacks.
    pub(crate) needs_rescan: bool,
    pub(crate) errors: Vec<Error>,
}

pub(crate) struct Watcher {
    watched: Watched,
    scope: Scope,
    recipient: Recipient,
    /// Notices arrive for as long as this lives.
    _backend: Box<dyn notify::Watcher>,
}

impl Watcher {
    pub(crate) fn start(watched: Watched, recipient: Recipient) -> Result<Self, Error> {
        let scope = Scope::of(&watched);
        let backend = watch_with::<RecommendedWatcher>(&scope, &recipient)
            .or_else(|_| watch_with::<PollWatcher>(&scope, &recipient))
            .map_err(|error| Error::new(format!("cannot watch for changes: {error}")))?;
        // A file that was made while the watches were being set up has caused no notice.
        let scope = Scope::of(&watched);
        Ok(Self { watched, scope, recipient, _backend: backend })
    }

    /// If this fails, the old watches stay.
    pub(crate) fn switch_to(&mut self, watched: Watched) -> Result<(), Error> {
        if watched != self.watched {
            *self = Self::start(watched, self.recipient.clone())?;
        }
        Ok(())
    }

    /// Works out what has changed, and renews the watches if files or folders came or went.
    pub(crate) fn changes(&mut self, notices: Vec<Notice>) -> Changes {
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
            match Self::start(self.watched.clone(), self.recipient.clone()) {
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
    scope: &Scope,
    recipient: &Recipient,
) -> notify::Result<Box<dyn notify::Watcher>> {
    let config = notify::Config::default()
        .with_event_kinds(EventKindMask::CORE)
        .with_poll_interval(POLL_INTERVAL);
    let recipient = recipient.clone();
    let mut backend = Backend::new(move |notice: Notice| recipient(notice), config)?;
    backend.update_paths(scope.watches()).map_err(|error| error.source)?;
    Ok(Box::new(backend))
}

#[cfg(test)]
mod tests {
    use notify::EventKind;
    use notify::event::Flag;

    use super::*;

    fn idle_watcher() -> Watcher {
        let watched = Watched::new(&Config::default(), &Options::default(), None);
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
