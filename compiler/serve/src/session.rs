//! The server's state, and the loop that changes it.

use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, SystemTime};

use expressc_driver::restart::{Input, Restart};
use expressc_driver::{Config, Error, Options, Reporter, Sources};
use expressc_project::watch::{Notice, Watcher};
use expressc_project::{Detail, Extent, Project};
use expressc_syntax::Diagnostic;
use oxhttp::model::StatusCode;
use serde::{Deserialize, Serialize};

use crate::http::{self, Question, StatusBoard};
use crate::layout_file::{LayoutFile, Refusal};
use crate::page;
use crate::protocol::{EditRequest, Reply, Status};
use crate::snapshot::Snapshot;

/// Long enough for the steps of one save, and short beside a build. A slower save causes two builds.
const SETTLING_TIME: Duration = Duration::from_millis(2);
/// After so long without a change or a request, no page is being loaded.
const QUIET_TIME: Duration = Duration::from_secs(2);
/// One mistake can cause thousands of errors, and only the first are worth reading.
const MOST_ERRORS_SHOWN: usize = 50;

/// The program that runs the server.
pub trait Host {
    /// The project's settings, and the options that follow from them. Asked before each build.
    fn settings(&self) -> Result<(Config, Options), Error>;
    /// Is told once the first build is over.
    fn listening(&self, address: SocketAddr);
    /// Is given the diagnostics of each build.
    fn built(&self, sources: &Sources, diagnostics: &[Diagnostic]);
    /// Is given each failure after which the server goes on.
    fn failed(&self, error: &Error);
}

enum Message {
    Notice(Notice),
    Question(Question, Sender<Reply>),
}

/// What a new process needs to carry on.
#[derive(Serialize, Deserialize)]
struct Handover {
    port: u16,
    /// The layout files with something to undo or redo.
    layout_files: Vec<LayoutFile>,
}

/// Serves until the process ends. Fails only at the start, and not for faults in the sources.
/// Port 0 is any free one. Without a port it takes 10303 if that is free.
pub fn serve(port: Option<u16>, host: &dyn Host) -> Result<(), Error> {
    let (mut restart, state) = Restart::prepare(Input::Unused);
    let handover: Option<Handover> = state.and_then(|state| serde_json::from_str(&state).ok());
    let port = handover.as_ref().map(|handover| handover.port).or(port);
    let (sender, messages) = channel();
    let mut session = Session::new(host, sender.clone())?;
    let ask = Arc::new(move |question: Question| {
        let (reply_to, reply) = channel();
        sender.send(Message::Question(question, reply_to)).ok()?;
        reply.recv().ok()
    });
    let address = http::listen(port, session.board.clone(), ask)?;
    match handover {
        Some(handover) => session.resume(handover),
        None => {
            session.try_rebuild()?;
            host.listening(address);
        }
    }
    while let Some(first) = session.next_message(&messages, &mut restart, address.port()) {
        if matches!(first, Message::Notice(_)) {
            std::thread::sleep(SETTLING_TIME);
        }
        let mut notices = Vec::new();
        let mut questions = Vec::new();
        for message in std::iter::once(first).chain(messages.try_iter()) {
            match message {
                Message::Notice(notice) => notices.push(notice),
                Message::Question(question, reply_to) => questions.push((question, reply_to)),
            }
        }
        session.follow(notices);
        for (question, reply_to) in questions {
            let reply = match question {
                Question::File(name) => session.file(&name),
                Question::Editor => Reply::file(page::EDITOR, page::editor(&session.status).into()),
                Question::View(figure) => session.view(&figure),
                Question::Edit(request) => session.edit(request),
            };
            // Whoever asked may have gone.
            let _ = reply_to.send(reply);
        }
    }
    Ok(())
}

struct Session<'a> {
    host: &'a dyn Host,
    project: Project,
    watcher: Watcher,
    /// The last good one.
    snapshot: Option<Snapshot>,
    status: Status,
    board: Arc<StatusBoard>,
}

impl<'a> Session<'a> {
    fn new(host: &'a dyn Host, sender: Sender<Message>) -> Result<Self, Error> {
        let (config, options) = host.settings()?;
        let project = Project::live(config, options);
        let recipient = Arc::new(move |notice: Notice| drop(sender.send(Message::Notice(notice))));
        let watcher = Watcher::start(project.watched(), recipient)?;
        // Counting from the clock tells a page that was left open that this is another run.
        let version = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis() as u64;
        let status = Status { version, build: version, errors: String::new(), is_stale: false };
        let board = Arc::new(StatusBoard::new(status.clone()));
        Ok(Self { host, project, watcher, snapshot: None, status, board })
    }

    fn resume(&mut self, handover: Handover) {
        self.rebuild();
        if let Some(snapshot) = &mut self.snapshot {
            snapshot.inherit_history(handover.layout_files);
        }
    }

    /// Waits for the next message, and restarts meanwhile if that is due. While the sources have errors
    /// it does not, since a new process could not show the last good site.
    fn next_message(
        &self,
        messages: &Receiver<Message>,
        restart: &mut Restart,
        port: u16,
    ) -> Option<Message> {
        let is_site_lost = self.status.is_stale && self.snapshot.is_some();
        if restart.is_due() && !is_site_lost && self.host.settings().is_ok() {
            if let Ok(message) = messages.recv_timeout(QUIET_TIME) {
                return Some(message);
            }
            let layout_files = self.snapshot.as_ref().map(Snapshot::history).unwrap_or_default();
            if let Ok(state) = serde_json::to_string(&Handover { port, layout_files }) {
                restart.hand_over(&state);
            }
        }
        messages.recv().ok()
    }

    fn follow(&mut self, notices: Vec<Notice>) {
        let mut changes = self.watcher.changes(notices);
        changes.errors.iter().for_each(|error| self.host.failed(error));
        // The editor's own writes are noticed too. After errors, though, a layout file that is as
        // it was has been repaired.
        if let Some(snapshot) = self.snapshot.as_ref().filter(|_| !self.status.is_stale) {
            changes.files.retain(|path| !snapshot.is_current_layout(path));
        }
        if changes.needs_rescan {
            self.project.rescan();
        }
        if changes.needs_rescan || !changes.files.is_empty() {
            self.rebuild();
        }
    }

    fn rebuild(&mut self) {
        if let Err(error) = self.try_rebuild() {
            self.status.errors = Reporter::default().render_error(&error);
            self.status.is_stale = true;
            self.publish();
            self.host.failed(&error);
        }
    }

    fn try_rebuild(&mut self) -> Result<(), Error> {
        let (config, options) = self.host.settings()?;
        self.project.reconfigure(config, options);
        self.watcher.switch_to(self.project.watched())?;
        let mut analysis = self.project.analyse(&Extent::Everything, Detail::Everything)?;
        let sources = analysis.sources.clone();
        let diagnostics = analysis.diagnostics.clone();
        if let Some(error) = analysis.settings_error.take() {
            self.host.built(&sources, &diagnostics);
            return Err(error);
        }
        self.status.errors = render_errors(&sources, &diagnostics);
        self.status.is_stale = !analysis.options.keep_going && !analysis.has_whole_site();
        let mut replaced = None;
        if !self.status.is_stale {
            let mut snapshot = Snapshot::new(analysis);
            replaced = self.snapshot.take();
            replaced.iter().for_each(|earlier| snapshot.inherit_history(earlier.history()));
            self.snapshot = Some(snapshot);
            self.status.build = self.status.version + 1;
        }
        self.publish();
        self.host.built(&sources, &diagnostics);
        // Freeing a model takes a while, so it comes after the pages have been told.
        drop(replaced);
        Ok(())
    }

    fn publish(&mut self) {
        self.status.version += 1;
        self.board.publish(self.status.clone());
    }

    fn file(&mut self, name: &str) -> Reply {
        let found = self.snapshot.as_mut().and_then(|snapshot| snapshot.file(name));
        let is_page = name.ends_with(".html");
        let (code, text) = match found {
            Some(bytes) if !is_page => return Reply::file(name, bytes),
            None if !is_page => {
                return Reply::text(StatusCode::NOT_FOUND, "The site has no such file.");
            }
            Some(bytes) => (StatusCode::OK, bytes),
            None => (StatusCode::NOT_FOUND, page::MISSING.into()),
        };
        let body = page::live(&String::from_utf8_lossy(&text), &self.status).into_bytes();
        Reply { code, media_type: Reply::HTML, body }
    }

    fn view(&mut self, figure: &str) -> Reply {
        let (schema, page) = figure.split_once('/').unwrap_or((figure, ""));
        match self.snapshot.as_mut().and_then(|it| it.view(schema, page.parse().ok(), &self.status))
        {
            Some(view) => Reply::json(&view),
            None => Reply::text(StatusCode::NOT_FOUND, "There are no figures yet."),
        }
    }

    fn edit(&mut self, request: EditRequest) -> Reply {
        let is_current = request.version == self.status.version;
        let Some(snapshot) = self.snapshot.as_mut().filter(|_| is_current) else {
            let reason = "Not saved, since the figures have just changed. Please try again.";
            return Reply::text(StatusCode::CONFLICT, reason);
        };
        match snapshot.edit(&request.schema, request.action) {
            Ok(()) => {
                self.publish();
                Reply::json(&self.status)
            }
            Err(Refusal::ChangedOnDisk(path)) => {
                // The watcher may not have noticed.
                self.rebuild();
                let reason = format!("Not saved, since `{}` has changed on disk.", path.display());
                Reply::text(StatusCode::CONFLICT, reason)
            }
            Err(Refusal::Failed(error)) => {
                Reply::text(StatusCode::UNPROCESSABLE_ENTITY, format!("Not saved: {error}"))
            }
        }
    }
}

fn render_errors(sources: &Sources, diagnostics: &[Diagnostic]) -> String {
    let mut errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
    let shown = errors.by_ref().take(MOST_ERRORS_SHOWN);
    let text: String = shown.map(|error| Reporter::default().render(sources, error)).collect();
    match errors.count() {
        0 => text,
        more => format!("{text}The terminal shows {more} more.\n"),
    }
}
