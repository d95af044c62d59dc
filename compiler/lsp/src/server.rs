//! The life of a session: reads messages, keeps the workspace current, and publishes diagnostics.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::mpsc::TryRecvError;

use expressc_driver::restart::Restart;
use expressc_project::FileKind;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::{
    Diagnostic, DidChangeWorkspaceFoldersParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, InitializeResult, MessageType, PublishDiagnosticsParams,
    Registration, RegistrationParams, ServerInfo, ShowMessageParams, TextDocumentItem, Uri,
};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::client::{Client, strings};
use crate::features::{self, Session};
use crate::protocol::{self, Refusal, read};
use crate::transport::{Event, Listener, Malformed};
use crate::workspace::Workspace;
use crate::{Configure, Exit, uri};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

pub(crate) struct Server<'a> {
    output: &'a mut dyn Write,
    session: Session<'a>,
    phase: Phase,
    initialize_params: Value,
    /// Whether the diagnostics that the client has may be out of date.
    is_stale: bool,
    /// The URIs of the documents changed since then, which get an answer even if it is the same.
    touched: BTreeSet<String>,
    sent: Sent,
}

/// What the client has been told.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Sent {
    /// By URI.
    diagnostics: BTreeMap<String, Vec<Diagnostic>>,
    failures: BTreeSet<String>,
    request_count: i32,
}

/// What a new process needs to carry on with a session.
#[derive(Serialize, Deserialize)]
pub(crate) struct Handover {
    initialize_params: Value,
    folders: Vec<Uri>,
    documents: Vec<TextDocumentItem>,
    sent: Sent,
}

impl<'a> Server<'a> {
    pub(crate) fn new(output: &'a mut dyn Write, configure: Configure<'a>) -> Self {
        Self {
            output,
            session: Session { workspace: Workspace::new(configure), client: Client::default() },
            phase: Phase::Starting,
            initialize_params: Value::Null,
            is_stale: false,
            touched: BTreeSet::new(),
            sent: Sent::default(),
        }
    }

    pub(crate) fn run(
        mut self,
        listener: &Listener,
        mut restart: Option<Restart>,
    ) -> io::Result<Exit> {
        loop {
            let event = match listener.events.try_recv() {
                // A burst of edits is checked once, when it is over.
                Err(TryRecvError::Empty) => {
                    self.publish()?;
                    let has_compiled = !self.session.workspace.projects.is_empty();
                    if has_compiled && restart.as_mut().is_some_and(Restart::is_due) {
                        listener.request_pause();
                    }
                    listener.events.recv().ok()
                }
                other => other.ok(),
            };
            match event {
                Some(Event::Message(Ok(message))) => match message {
                    Message::Request(request) => self.request(request)?,
                    Message::Notification(exit) if exit.method == "exit" => break,
                    Message::Notification(notification) => self.notification(notification)?,
                    Message::Response(_) => {}
                },
                Some(Event::Message(Err(malformed))) => self.reject(malformed)?,
                Some(Event::Paused(_pause)) => {
                    self.publish()?;
                    if let Some(restart) = restart.as_mut().filter(|_| self.phase == Phase::Serving)
                    {
                        restart.hand_over(&serde_json::to_string(&self.handover())?);
                    }
                }
                None => break,
            }
        }
        self.publish()?;
        Ok(if self.phase == Phase::ShutDown { Exit::AfterShutdown } else { Exit::Abrupt })
    }

    fn handover(&self) -> Handover {
        let workspace = &self.session.workspace;
        Handover {
            initialize_params: self.initialize_params.clone(),
            folders: workspace.folders.iter().map(|(uri, _)| uri.clone()).collect(),
            documents: workspace.documents.iter().map(|document| document.item.clone()).collect(),
            sent: self.sent.clone(),
        }
    }

    pub(crate) fn resume(&mut self, handover: Handover) {
        self.initialize(handover.initialize_params);
        let workspace = &mut self.session.workspace;
        workspace.folders.clear();
        handover.folders.into_iter().for_each(|folder| workspace.add_folder(folder));
        workspace.reload();
        for document in handover.documents {
            workspace.open(document);
        }
        (self.sent, self.is_stale) = (handover.sent, true);
    }

    /// Written by hand, because a [`Response`] cannot have a null id.
    fn reject(&mut self, Malformed { id, code, reason }: Malformed) -> io::Result<()> {
        let error = json!({ "code": code as i32, "message": reason });
        let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
        write!(self.output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
        self.output.flush()
    }

    fn request(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        // A client may send a request to learn that the diagnostics before it are complete.
        self.publish()?;
        let params = protocol::completed(&method, params);
        let result = match (self.phase, method.as_str()) {
            (Phase::Starting, "initialize") => Ok(json!(self.initialize(params))),
            (Phase::Starting, _) => {
                Err(Refusal::new(ErrorCode::ServerNotInitialized, "`initialize` must come first"))
            }
            (Phase::Serving, "initialize") | (Phase::ShutDown, _) => {
                Err(Refusal::new(ErrorCode::InvalidRequest, format!("`{method}` comes too late")))
            }
            (Phase::Serving, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (Phase::Serving, "workspace/executeCommand") if self.session.client.applies_edits => {
                match read(params).and_then(features::edit_of_command) {
                    Ok(edit) => self.ask("workspace/applyEdit", edit).map(|()| Ok(Value::Null))?,
                    Err(refusal) => Err(refusal),
                }
            }
            (Phase::Serving, _) => {
                guarded(|| features::answer(&mut self.session, &method, params)).flatten()
            }
        };
        self.send(match result {
            Ok(result) => Response::new_ok(id, result),
            Err(Refusal { code, message }) => Response::new_err(id, code as i32, message),
        })
    }

    fn initialize(&mut self, params: Value) -> InitializeResult {
        let Session { workspace, client } = &mut self.session;
        *client = Client::new(&params["capabilities"]);
        folders_in(&params).into_iter().for_each(|folder| workspace.add_folder(folder));
        let root = workspace.folders.first().map_or(Path::new(""), |(_, path)| path);
        let libraries = strings(&params["initializationOptions"]["libraries"]);
        workspace.libraries = libraries.map(|library| root.join(library)).collect();
        (self.phase, self.initialize_params) = (Phase::Serving, params);
        let server = ServerInfo::new("expressc".into(), Some(env!("CARGO_PKG_VERSION").into()));
        InitializeResult::new(features::capabilities(client), Some(server))
    }

    fn notification(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        if self.phase != Phase::Serving {
            return Ok(());
        }
        if method == "initialized" && self.session.client.registers_watchers {
            self.watch_files()?;
        }
        match self.update(&method, protocol::completed(&method, params)) {
            Ok(()) => Ok(()),
            Err(refusal) => {
                let message = format!("`{method}` is ignored: {}", refusal.message);
                let params = ShowMessageParams::new(MessageType::Error, message);
                self.notify("window/logMessage", params)
            }
        }
    }

    fn update(&mut self, method: &str, params: Value) -> Result<(), Refusal> {
        let Session { workspace, client } = &mut self.session;
        match method {
            "textDocument/didOpen" => {
                let document = read::<DidOpenTextDocumentParams>(params)?.text_document;
                let uri = document.uri.0.clone();
                self.touched.extend(workspace.open(document).then_some(uri));
            }
            "textDocument/didChange" => {
                let changed = workspace.change(read(params)?, client.columns);
                self.touched.extend(changed.map(|uri| uri.0));
            }
            "textDocument/didClose" => {
                workspace.close(&read::<DidCloseTextDocumentParams>(params)?.text_document.uri);
            }
            "workspace/didChangeWorkspaceFolders" => {
                let event = read::<DidChangeWorkspaceFoldersParams>(params)?.event;
                event.removed.iter().for_each(|folder| workspace.remove_folder(&folder.uri));
                event.added.into_iter().for_each(|folder| workspace.add_folder(folder.uri));
                workspace.reload();
            }
            "initialized" | "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                workspace.reload();
            }
            _ => return Ok(()),
        }
        self.is_stale = true;
        Ok(())
    }

    fn watch_files(&mut self) -> io::Result<()> {
        let extensions: Vec<&str> = FileKind::extensions().chain(["EXP"]).collect();
        let registration = Registration {
            id: "files".into(),
            method: "workspace/didChangeWatchedFiles".into(),
            register_options: Some(json!({
                "watchers": [{ "globPattern": format!("**/*.{{{}}}", extensions.join(",")) }],
            })),
        };
        self.ask("client/registerCapability", RegistrationParams::new(vec![registration]))
    }

    /// Sends the diagnostics of each file where they have changed.
    fn publish(&mut self) -> io::Result<()> {
        if !std::mem::take(&mut self.is_stale) {
            return Ok(());
        }
        let current =
            guarded(|| features::diagnostics(&mut self.session)).unwrap_or_else(|refusal| {
                self.session.workspace.failures.push(refusal.message);
                BTreeMap::new()
            });
        let earlier = &self.sent.diagnostics;
        let mut due = std::mem::take(&mut self.touched);
        let known = earlier.keys().chain(current.keys());
        due.extend(known.filter(|&uri| earlier.get(uri) != current.get(uri)).cloned());
        for uri in due {
            let version = self.session.workspace.documents.version_of(&uri);
            let diagnostics = current.get(&uri).cloned().unwrap_or_default();
            let params = PublishDiagnosticsParams { uri: uri.into(), version, diagnostics };
            self.notify("textDocument/publishDiagnostics", params)?;
        }
        self.sent.diagnostics = current;
        for failure in std::mem::take(&mut self.session.workspace.failures) {
            if self.sent.failures.insert(failure.clone()) {
                let params = ShowMessageParams::new(MessageType::Error, failure);
                self.notify("window/showMessage", params)?;
            }
        }
        Ok(())
    }

    fn notify(&mut self, method: &str, params: impl Serialize) -> io::Result<()> {
        self.send(Notification::new(method.into(), params))
    }

    /// The server needs none of the answers.
    fn ask(&mut self, method: &str, params: impl Serialize) -> io::Result<()> {
        self.sent.request_count += 1;
        self.send(Request::new(self.sent.request_count.into(), method.into(), params))
    }

    fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        message.into().write(&mut self.output)
    }
}

/// The workspace folders of `initialize`, from the newest of three fields that the client has set.
fn folders_in(params: &Value) -> Vec<Uri> {
    let listed = params["workspaceFolders"].as_array().into_iter().flatten();
    let folders: Vec<Uri> =
        listed.filter_map(|folder| folder["uri"].as_str()).map(Uri::from).collect();
    if !folders.is_empty() {
        return folders;
    }
    let by_path = params["rootPath"].as_str().map(|path| uri::from_path(Path::new(path)));
    params["rootUri"].as_str().map(Uri::from).or(by_path).into_iter().collect()
}

/// A fault in one feature must not cost the author the session.
fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, Refusal> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| {
        let message = "expressc failed; its standard error has the details";
        Refusal::new(ErrorCode::InternalError, message)
    })
}
