//! A bare client for the language server.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

pub(crate) struct Editor {
    pub(crate) server: Child,
    output: BufReader<ChildStdout>,
    /// The notifications that came while waiting for something else.
    pub(crate) notifications: Vec<Value>,
    /// The server's.
    pub(crate) capabilities: Value,
}

pub(crate) fn uri(path: &Path) -> String {
    format!("file://{}", path.display())
}

impl Editor {
    /// Starts `command`, which runs the server, on the workspace `root`, as a recent editor would.
    pub(crate) fn start(command: &mut Command, root: &Path) -> Self {
        let capabilities = json!({ "textDocument": {
            "hover": { "contentFormat": ["markdown"] },
            "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } } },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
        } });
        Self::start_with(command, json!({ "rootUri": uri(root), "capabilities": capabilities }))
    }

    pub(crate) fn start_with(command: &mut Command, initialize: Value) -> Self {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut editor = Self {
            output: BufReader::new(server.stdout.take().unwrap()),
            server,
            notifications: Vec::new(),
            capabilities: Value::Null,
        };
        editor.capabilities =
            editor.request("initialize", initialize)["result"]["capabilities"].take();
        editor.notify("initialized", json!({}));
        editor
    }

    pub(crate) fn send_raw(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub(crate) fn send_body(&mut self, body: &str) {
        self.send_raw(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send_body(
            &json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string(),
        );
    }

    /// The whole response.
    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        self.send_body(
            &json!({ "jsonrpc": "2.0", "id": "mine", "method": method, "params": params })
                .to_string(),
        );
        self.wait_for(|message| message["id"] == "mine")
    }

    pub(crate) fn open(&mut self, path: &Path, text: &str) {
        self.notify(
            "textDocument/didOpen",
            json!({ "textDocument": { "uri": uri(path), "version": 0, "text": text } }),
        );
    }

    /// Replaces a document's text, and returns its diagnostics.
    pub(crate) fn change(&mut self, path: &Path, version: usize, text: &str) -> Value {
        let document = json!({ "uri": uri(path), "version": version });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [{ "text": text }] }),
        );
        self.wait_for(|message| {
            message["params"]["uri"] == uri(path) && message["params"]["version"] == version
        })["params"]["diagnostics"]
            .take()
    }

    pub(crate) fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let mut header = String::new();
            while !header.ends_with("\r\n\r\n") {
                assert_ne!(self.output.read_line(&mut header).unwrap(), 0, "the server has ended");
            }
            let mut body = vec![0; header.trim().rsplit(' ').next().unwrap().parse().unwrap()];
            self.output.read_exact(&mut body).unwrap();
            match serde_json::from_slice(&body).unwrap() {
                message if is_wanted(&message) => return message,
                message => self.notifications.push(message),
            }
        }
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        self.server.wait().unwrap();
    }
}
