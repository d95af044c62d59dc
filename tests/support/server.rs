//! A running `expressc serve`, and a bare HTTP client for it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

/// Only a failing test waits this long. The server answers sooner even if nothing changes.
const PATIENCE: Duration = Duration::from_secs(60);

/// Ends when it is dropped.
pub(crate) struct Server {
    process: Child,
    /// As in `127.0.0.1:10303`.
    pub(crate) address: String,
}

pub(crate) struct Answer {
    pub(crate) code: u16,
    pub(crate) head: String,
    pub(crate) body: String,
}

impl Server {
    /// Starts `command`, which runs `serve`, on a free port.
    pub(crate) fn start(command: &mut Command) -> Self {
        command.args(["--port", "0"]).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut server = Self { process: command.spawn().unwrap(), address: String::new() };
        let mut line = String::new();
        BufReader::new(server.process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let address = line.trim_end().strip_prefix("Serving http://").expect("no address printed");
        server.address = address.trim_end_matches('/').to_owned();
        server
    }

    /// `start` is the method and the path. The headers need a Host.
    pub(crate) fn send(&self, start: &str, headers: &[&str], body: &str) -> Answer {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        let (headers, length) = (headers.join("\r\n"), body.len());
        let request = format!(
            "{start} HTTP/1.1\r\n{headers}\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n{body}"
        );
        stream.write_all(request.as_bytes()).unwrap();
        let mut answer = String::new();
        stream.read_to_string(&mut answer).unwrap();
        let (head, body) = answer.split_once("\r\n\r\n").unwrap();
        let code = head.split(' ').nth(1).unwrap().parse().unwrap();
        Answer { code, head: head.to_owned(), body: body.to_owned() }
    }

    pub(crate) fn host(&self) -> String {
        format!("Host: {}", self.address)
    }

    pub(crate) fn get(&self, path: &str) -> Answer {
        self.send(&format!("GET {path}"), &[&self.host()], "")
    }

    pub(crate) fn status(&self) -> Value {
        serde_json::from_str(&self.get("/_serve/status").body).unwrap()
    }

    /// Follows the status, as a page does, until `is_reached`.
    pub(crate) fn wait_until(&self, is_reached: impl Fn(&Value) -> bool) -> Value {
        let mut status = self.status();
        while !is_reached(&status) {
            let answer = self.get(&format!("/_serve/status?after={}", status["version"]));
            let next: Value = serde_json::from_str(&answer.body).unwrap();
            assert_ne!(next, status, "the server noticed no change");
            status = next;
        }
        status
    }

    /// Waits until the file at `path` holds `text`.
    pub(crate) fn wait_for(&self, path: &str, text: &str) {
        self.wait_until(|_| self.get(path).body.contains(text));
    }

    /// Edits the layout as a page would that shows `version`.
    pub(crate) fn edit_at(&self, version: &Value, schema: &str, action: &Value) -> Answer {
        let body = json!({ "version": version, "schema": schema, "action": action }).to_string();
        self.send("POST /_serve/edit", &[&self.host(), "Content-Type: application/json"], &body)
    }

    pub(crate) fn edit(&self, schema: &str, action: &Value) -> Answer {
        self.edit_at(&self.status()["version"], schema, action)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

impl Answer {
    #[track_caller]
    pub(crate) fn is(self, code: u16) -> Self {
        assert_eq!(self.code, code, "{}", self.body);
        self
    }

    /// Where this page shows the entity `name`, in the form that a move takes.
    pub(crate) fn position_of(&self, name: &str) -> Value {
        let start = format!(r#"data-kind="entity" data-name="{name}">"#);
        let (before, after) = self.body.split_once(&start).expect("no such box");
        let figure = before.rsplit("<figure id=\"").next().unwrap().split('"').next().unwrap();
        let page: usize = figure.rsplit('-').next().unwrap().parse().unwrap();
        let [x, y] = [" x=\"", " y=\""].map(|attribute| {
            let value = after.split_once(attribute).unwrap().1;
            value.split('"').next().unwrap().parse::<i64>().unwrap()
        });
        json!({ "page": page, "x": x, "y": y })
    }

    /// The action that moves the entity `name` of this page to the right.
    pub(crate) fn move_right(&self, name: &str, distance: i64) -> Value {
        let (from, mut to) = (self.position_of(name), self.position_of(name));
        to["x"] = json!(from["x"].as_i64().unwrap() + distance);
        json!({ "kind": "move", "level": "entity", "moves": [{ "name": name, "from": from, "to": to }] })
    }
}
