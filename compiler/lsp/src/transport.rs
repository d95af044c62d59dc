//! Reads messages off a stream, and goes on after a malformed one.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::sync::mpsc::{Receiver, Sender, channel};

use lsp_server::{ErrorCode, Message};
use serde_json::Value;

const LENGTH_HEADER: &str = "content-length:";
/// Twice the largest schema file.
const MESSAGE_LIMIT: u64 = 2 * expressc_driver::SIZE_LIMIT;

/// What was wrong with a message, and its id if that could be read.
pub(crate) struct Malformed {
    pub(crate) id: Value,
    pub(crate) code: ErrorCode,
    pub(crate) reason: String,
}

pub(crate) enum Event {
    Message(Result<Message, Malformed>),
    /// Every byte read so far has been delivered, and no more is read until this is dropped.
    Paused(Sender<()>),
}

/// Reads on a thread of its own, so that the server can tell when edits are waiting.
pub(crate) struct Listener {
    pub(crate) events: Receiver<Event>,
    pause_requests: Sender<()>,
}

impl Listener {
    pub(crate) fn start(input: impl Read + Send + 'static) -> Self {
        let ((sender, events), (pause_requests, requested)) = (channel(), channel());
        std::thread::spawn(move || deliver(BufReader::new(input), &sender, &requested));
        Self { events, pause_requests }
    }

    /// The pause comes after the next message that has none right behind it.
    pub(crate) fn request_pause(&self) {
        // The input may have ended.
        let _ = self.pause_requests.send(());
    }
}

/// Standard input without the buffer of the standard library, whose bytes a new process would miss.
pub(crate) fn standard_input() -> io::Result<File> {
    #[cfg(not(windows))]
    let stream = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned()?;
    #[cfg(windows)]
    let stream = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned()?;
    Ok(stream.into())
}

/// Ends with the input or with the server.
fn deliver(
    mut input: BufReader<impl Read>,
    events: &Sender<Event>,
    pause_requests: &Receiver<()>,
) -> Option<()> {
    loop {
        events.send(Event::Message(decode(&read_body(&mut input)?))).ok()?;
        if input.buffer().is_empty() && pause_requests.try_iter().count() > 0 {
            let (pause, ended) = channel();
            events.send(Event::Paused(pause)).ok()?;
            let _ = ended.recv();
        }
    }
}

/// The next body, skipping whatever is not a header with a valid length. Nothing at the end of the stream.
fn read_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    let mut bytes = Vec::new();
    loop {
        bytes.clear();
        if input.by_ref().take(1 << 16).read_until(b'\n', &mut bytes).ok()? == 0 {
            return None;
        }
        let line = String::from_utf8_lossy(&bytes).to_ascii_lowercase();
        // The header may follow the remains of a body whose length was wrong.
        if let Some((_, value)) = line.rsplit_once(LENGTH_HEADER) {
            length = value.trim().parse::<u64>().ok().filter(|&length| length <= MESSAGE_LIMIT);
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            bytes.clear();
            input.take(length).read_to_end(&mut bytes).ok()?;
            return Some(bytes);
        }
    }
}

fn decode(body: &[u8]) -> Result<Message, Malformed> {
    let value: Value = serde_json::from_slice(body).map_err(|error| Malformed {
        id: Value::Null,
        code: ErrorCode::ParseError,
        reason: error.to_string(),
    })?;
    let id = value.get("id").cloned().unwrap_or_default();
    let invalid = || Malformed {
        id: id.clone(),
        code: ErrorCode::InvalidRequest,
        reason: "this is not a request, response or notification".into(),
    };
    match value.is_object().then(|| serde_json::from_value(value).ok()).flatten() {
        Some(Message::Notification(_)) if !id.is_null() => Err(invalid()),
        message => message.ok_or_else(invalid),
    }
}
