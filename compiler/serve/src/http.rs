//! Listens on 127.0.0.1, refuses what other sites send, and routes the rest.

use std::io::{self, ErrorKind, Read};
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use expressc_driver::Error;
use oxhttp::Server;
use oxhttp::model::uri::Authority;
use oxhttp::model::{Body, HeaderName, HeaderValue, Method, Request, Response, StatusCode, header};

use crate::page;
use crate::protocol::{EditRequest, Reply, Status};

/// The number of the standard. A fixed port keeps open tabs and bookmarks working.
const USUAL_PORT: u16 = 10303;
/// Enough to move every box of a large schema at once.
const BODY_LIMIT: u64 = 1 << 20;
/// How long a request for the next status is held before it gets the old one.
const LONGEST_WAIT: Duration = Duration::from_secs(20);
/// A page loads nothing from elsewhere.
const PAGE_POLICY: &str = "default-src 'self'; style-src 'self' 'unsafe-inline'";
/// A picture that a description shows may be SVG with a script, which must not run as the site's own.
const FILE_POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox";

/// A request that only the session can answer.
pub(crate) enum Question {
    /// For the file of the site with this name.
    File(String),
    Editor,
    /// For what the editor shows with a figure, which is named as `schema/page-1`.
    View(String),
    Edit(EditRequest),
}

/// Waits for the session's answer. There is none if the session has ended.
pub(crate) type Ask = dyn Fn(Question) -> Option<Reply> + Send + Sync;

/// The latest status, for which any number of pages can wait.
pub(crate) struct StatusBoard {
    status: Mutex<Status>,
    changed: Condvar,
}

impl StatusBoard {
    pub(crate) fn new(status: Status) -> Self {
        Self { status: Mutex::new(status), changed: Condvar::new() }
    }

    pub(crate) fn publish(&self, status: Status) {
        *self.status.lock().unwrap_or_else(PoisonError::into_inner) = status;
        self.changed.notify_all();
    }

    fn after(&self, version: Option<u64>) -> Status {
        let status = self.status.lock().unwrap_or_else(PoisonError::into_inner);
        let (status, _) = self
            .changed
            .wait_timeout_while(status, LONGEST_WAIT, |status| Some(status.version) == version)
            .unwrap_or_else(PoisonError::into_inner);
        status.clone()
    }
}

/// Serves on threads of its own until the process ends. Port 0 is any free one. Without a port it
/// takes the usual one if that is free.
pub(crate) fn listen(
    port: Option<u16>,
    board: Arc<StatusBoard>,
    ask: Arc<Ask>,
) -> Result<SocketAddr, Error> {
    let router = Router { board, ask };
    let result = match port {
        Some(port) => router.listen(port),
        None => router.listen(USUAL_PORT).or_else(|_| router.listen(0)),
    };
    result.map_err(|error| match port {
        Some(port) if error.kind() == ErrorKind::AddrInUse => {
            Error::new(format!("port {port} is in use"))
                .help("name another with `--port`, or leave that out to get a free one")
        }
        _ => Error::new(format!("cannot listen on 127.0.0.1: {error}")),
    })
}

#[derive(Clone)]
struct Router {
    board: Arc<StatusBoard>,
    ask: Arc<Ask>,
}

impl Router {
    fn listen(&self, port: u16) -> io::Result<SocketAddr> {
        let mut address = SocketAddr::from((Ipv4Addr::LOCALHOST, port));
        if port == 0 {
            // The server cannot say which port it was given, so one is found for it.
            address = TcpListener::bind(address)?.local_addr()?;
        }
        let router = self.clone();
        Server::new(move |request| router.respond(request)).bind(address).spawn()?;
        Ok(address)
    }

    fn respond(&self, request: &mut Request<Body>) -> Response<Body> {
        let reply = self.route(request);
        let is_page = reply.media_type == Reply::HTML;
        let body = if request.method() == Method::HEAD { Vec::new() } else { reply.body };
        let mut response = Response::new(Body::from(body));
        *response.status_mut() = reply.code;
        // An editor may show a page in a frame. No other site may load a script or a picture.
        let sharing = if is_page { "cross-origin" } else { "same-origin" };
        for (name, value) in [
            (header::CONTENT_TYPE, reply.media_type),
            (header::CACHE_CONTROL, "no-store"),
            (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
            (header::CONTENT_SECURITY_POLICY, if is_page { PAGE_POLICY } else { FILE_POLICY }),
            (HeaderName::from_static("cross-origin-resource-policy"), sharing),
        ] {
            response.headers_mut().insert(name, HeaderValue::from_static(value));
        }
        response
    }

    fn route(&self, request: &mut Request<Body>) -> Reply {
        if !is_local(request) {
            let refusal = "expressc serve answers only its own pages, at 127.0.0.1 or localhost.";
            return Reply::text(StatusCode::FORBIDDEN, refusal);
        }
        // A name is only ever compared with those of the site. It never becomes a path on disk.
        let name = match request.uri().path().trim_start_matches('/') {
            "" => "index.html".to_owned(),
            name => name.to_owned(),
        };
        let own_name = name.strip_prefix(page::PREFIX);
        if request.method() == Method::POST && own_name == Some("edit") {
            return read_edit(request).map_or_else(|refusal| refusal, |edit| self.ask(edit));
        }
        if request.method() != Method::GET && request.method() != Method::HEAD {
            return Reply::text(StatusCode::METHOD_NOT_ALLOWED, "The site can only be read.");
        }
        if own_name == Some("status") {
            let after = request.uri().query().and_then(|query| query.strip_prefix("after="));
            return Reply::json(&self.board.after(after.and_then(|number| number.parse().ok())));
        }
        if own_name == Some(page::EDITOR) {
            return self.ask(Question::Editor);
        }
        if let Some(figure) = own_name.and_then(|name| name.strip_prefix(page::VIEW)) {
            return self.ask(Question::View(figure.into()));
        }
        match own_name.and_then(page::asset) {
            Some(text) => Reply::file(&name, text.into()),
            None => self.ask(Question::File(name)),
        }
    }

    fn ask(&self, question: Question) -> Reply {
        (self.ask)(question).unwrap_or_else(|| {
            Reply::text(StatusCode::SERVICE_UNAVAILABLE, "The server is ending.")
        })
    }
}

/// A site on the web can make a browser send requests here. It shows in the Origin, or in the Host
/// if the site has pointed its own name at 127.0.0.1. The port is free, since a tunnel changes it.
fn is_local(request: &Request<Body>) -> bool {
    let headers = request.headers();
    let Some(host) = headers.get(header::HOST).and_then(|host| host.to_str().ok()) else {
        return false;
    };
    let is_loopback = host.parse::<Authority>().is_ok_and(|authority| {
        authority.host() == "127.0.0.1" || authority.host().eq_ignore_ascii_case("localhost")
    });
    let own_origin = format!("http://{host}");
    let mut origins = headers.get_all(header::ORIGIN).iter();
    is_loopback
        && request.uri().authority().is_some_and(|authority| authority.as_str() == host)
        && origins.all(|origin| origin.as_bytes().eq_ignore_ascii_case(own_origin.as_bytes()))
}

fn read_edit(request: &mut Request<Body>) -> Result<Question, Reply> {
    // A form on another site cannot send this type.
    let media_type = request.headers().get(header::CONTENT_TYPE);
    if !media_type.is_some_and(|value| value.as_bytes().starts_with(b"application/json")) {
        return Err(Reply::text(StatusCode::UNSUPPORTED_MEDIA_TYPE, "An edit must be JSON."));
    }
    let mut body = Vec::new();
    request.body_mut().take(BODY_LIMIT + 1).read_to_end(&mut body).map_err(unreadable_edit)?;
    if body.len() as u64 > BODY_LIMIT {
        return Err(Reply::text(StatusCode::PAYLOAD_TOO_LARGE, "An edit is limited to 1 MiB."));
    }
    serde_json::from_slice(&body).map(Question::Edit).map_err(unreadable_edit)
}

fn unreadable_edit(cause: impl std::error::Error) -> Reply {
    Reply::text(StatusCode::BAD_REQUEST, format!("The edit cannot be read: {cause}."))
}
