//! A language server for EXPRESS schemas, on the same pipeline as `expressc check`.
//!
//! Each edit parses one file again and checks the whole model again. That is quick enough, and leaves
//! no incremental state to go stale.

mod client;
mod client_paths;
mod columns;
mod documents;
mod features;
mod occurrences;
mod protocol;
mod server;
mod transport;
mod uri;
mod workspace;

use std::io::{self, BufRead, Write};

use expressc_driver::restart::{Input, Restart};
use expressc_driver::{Config, Error, Options};

use crate::server::Server;
use crate::transport::Listener;

/// How a session ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exit {
    /// The client asked for a shutdown first.
    AfterShutdown,
    /// The client did not ask for a shutdown.
    Abrupt,
}

/// Gives the options for a project from its `expressc.toml`.
pub type Configure<'a> = &'a dyn Fn(&Config) -> Result<Options, Error>;

/// Serves one client until it exits or closes `input`.
pub fn serve(
    input: impl BufRead + Send + 'static,
    mut output: impl Write,
    configure: Configure<'_>,
) -> io::Result<Exit> {
    Server::new(&mut output, configure).run(&Listener::start(input), None)
}

/// Serves one client on the standard streams. Now and then the process gives way to a new one, to free
/// memory.
#[doc(hidden)]
pub fn serve_standard_streams(configure: Configure<'_>) -> io::Result<Exit> {
    let (restart, state) = Restart::prepare(Input::Read);
    let listener = Listener::start(transport::standard_input()?);
    let mut output = io::stdout();
    let mut server = Server::new(&mut output, configure);
    if let Some(state) = state {
        server.resume(serde_json::from_str(&state)?);
    }
    server.run(&listener, Some(restart))
}
