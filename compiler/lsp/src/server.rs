//! The life of a session: reads messages, keeps the workspace current, and publishes diagnostics.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, TryRecvError};

use expressc_driver::Config;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use crate::features::{self, Client, Session};
use crate::protocol::{Columns, Params, Refusal};
use crate::transport::{Incoming, Malformed};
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
    /// Whether the diagnostics that the client has may be out of date.
    is_stale: bool,
    /// The documents changed since then, which get an answer even if it is the same.
    touched: FxHashSet<String>,
    published: BTreeMap<String, Vec<Value>>,
    shown_troubles: FxHashSet<String>,
}

impl<'a> Server<'a> {
    pub(crate) fn new(output: &'a mut dyn Write, configure: Configure<'a>) -> Self {
        Self {
            output,
            session: Session { workspace: Workspace::new(configure), client: Client::default() },
            phase: Phase::Starting,
            is_stale: false,
            touched: FxHashSet::default(),
            published: BTreeMap::new(),
            shown_troubles: FxHashSet::default(),
        }
    }

    pub(crate) fn run(mut self, incoming: &Receiver<Incoming>) -> io::Result<Exit> {
        loop {
            let message = match incoming.try_recv() {
                // A burst of edits is checked once, when it is over.
                Err(TryRecvError::Empty) => self.publish().map(|()| incoming.recv().ok())?,
                other => other.ok(),
            };
            match message {
                Some(Ok(Message::Request(request))) => self.request(request)?,
                Some(Ok(Message::Notification(notification))) if notification.method != "exit" => {
                    self.notification(notification)?
                }
                Some(Ok(Message::Response(_))) => {}
                Some(Err(malformed)) => self.reject(malformed)?,
                _ => break,
            }
        }
        self.publish()?;
        Ok(if self.phase == Phase::ShutDown { Exit::AfterShutdown } else { Exit::Abrupt })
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
        let result = match (self.phase, method.as_str()) {
            (Phase::Starting, "initialize") => {
                Params::read(params).map(|params| self.initialize(params))
            }
            (Phase::Starting, _) => {
                Err(Refusal::new(ErrorCode::ServerNotInitialized, "`initialize` must come first"))
            }
            (Phase::Serving, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (Phase::Serving, _) if method != "initialize" => {
                guarded(|| features::answer(&mut self.session, &method, params)).flatten()
            }
            _ => Err(Refusal::new(ErrorCode::InvalidRequest, format!("`{method}` comes too late"))),
        };
        self.send(match result {
            Ok(result) => Response::new_ok(id, result),
            Err(Refusal { code, message }) => Response::new_err(id, code as i32, message),
        })
    }

    fn initialize(&mut self, params: Params) -> Value {
        let Session { workspace, client } = &mut self.session;
        let capability =
            |path: &str| params.capabilities.pointer(path).cloned().unwrap_or_default();
        let offers: Vec<String> =
            serde_json::from_value(capability("/general/positionEncodings")).unwrap_or_default();
        client.columns = Columns::negotiate(&offers);
        client.registers_watchers =
            capability("/workspace/didChangeWatchedFiles/dynamicRegistration") == true;
        let folders = params.workspace_folders.iter().flatten().map(|folder| &folder.uri);
        workspace.folders =
            folders.chain(&params.root_uri).map(|folder| uri::to_path(folder)).collect();
        let libraries: Vec<String> =
            serde_json::from_value(params.initialization_options["libraries"].clone())
                .unwrap_or_default();
        let root = workspace.folders.first().cloned().unwrap_or_default();
        workspace.libraries = libraries.iter().map(|library| root.join(library)).collect();
        self.phase = Phase::Serving;
        json!({
            "capabilities": features::capabilities(client.columns),
            "serverInfo": { "name": "expressc", "version": env!("CARGO_PKG_VERSION") },
        })
    }

    fn notification(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        let (Phase::Serving, Ok(params)) = (self.phase, Params::read(params)) else {
            return Ok(());
        };
        let Session { workspace, client } = &mut self.session;
        let is_source = |uri: &str| !uri.ends_with(Config::FILE_NAME);
        match (method.as_str(), params.text_document) {
            ("initialized", _) => {
                workspace.open_folders();
                if client.registers_watchers {
                    self.watch_files()?;
                }
            }
            ("textDocument/didOpen", Some(document)) if is_source(&document.uri) => {
                self.touched.insert(document.uri.clone());
                workspace.open(document.uri, document.version, document.text.unwrap_or_default());
            }
            ("textDocument/didChange", Some(document)) if is_source(&document.uri) => {
                workspace.change(
                    &uri::to_path(&document.uri),
                    document.version,
                    params.content_changes,
                    client.columns,
                );
                self.touched.insert(document.uri);
            }
            ("textDocument/didClose", Some(document)) => {
                workspace.close(&uri::to_path(&document.uri))
            }
            ("textDocument/didSave" | "workspace/didChangeWatchedFiles", _) => workspace.reload(),
            _ => return Ok(()),
        }
        self.is_stale = true;
        Ok(())
    }

    fn watch_files(&mut self) -> io::Result<()> {
        let watchers = json!([{ "globPattern": "**/*.{exp,EXP,toml,yml,yaml,xml}" }]);
        let registration = json!({
            "id": "files",
            "method": "workspace/didChangeWatchedFiles",
            "registerOptions": { "watchers": watchers },
        });
        self.send(Request::new(
            0.into(),
            "client/registerCapability".into(),
            json!({ "registrations": [registration] }),
        ))
    }

    /// Sends the diagnostics of each file where they have changed.
    fn publish(&mut self) -> io::Result<()> {
        if !std::mem::take(&mut self.is_stale) {
            return Ok(());
        }
        let current =
            guarded(|| features::diagnostics(&mut self.session)).unwrap_or_else(|refusal| {
                self.session.workspace.troubles.push(refusal.message);
                BTreeMap::new()
            });
        let (before, touched) =
            (std::mem::take(&mut self.published), std::mem::take(&mut self.touched));
        let uris: BTreeSet<&String> = before.keys().chain(current.keys()).chain(&touched).collect();
        for uri in uris
            .into_iter()
            .filter(|&uri| touched.contains(uri) || before.get(uri) != current.get(uri))
        {
            let diagnostics = current.get(uri).map_or(&[][..], Vec::as_slice);
            let mut params = json!({ "uri": uri, "diagnostics": diagnostics });
            let document = self.session.workspace.documents.get(&uri::to_path(uri));
            if let Some(version) = document.and_then(|document| document.version) {
                params["version"] = version.into();
            }
            self.send(Notification::new("textDocument/publishDiagnostics".into(), params))?;
        }
        self.published = current;
        for trouble in std::mem::take(&mut self.session.workspace.troubles) {
            if self.shown_troubles.insert(trouble.clone()) {
                self.send(Notification::new(
                    "window/showMessage".into(),
                    json!({ "type": 1, "message": trouble }),
                ))?;
            }
        }
        Ok(())
    }

    fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        message.into().write(&mut self.output)
    }
}

/// A fault in one feature must not cost the author the session.
fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, Refusal> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| {
        Refusal::new(
            ErrorCode::InternalError,
            "expressc failed; its standard error has the details",
        )
    })
}
