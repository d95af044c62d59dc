//! A language server for EXPRESS schemas, on the same driver as `expressc check`.
//!
//! Each edit parses one file again and checks the whole model anew. That is quick enough, and leaves
//! no incremental state to go stale.

mod analysis;
mod features;
mod occurrences;
mod protocol;
mod server;
mod transport;
mod uri;
mod workspace;

use std::io::{self, BufRead, Write};

use expressc_driver::{Config, Error, Options};

/// How a session ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exit {
    /// The client asked for a shutdown first.
    AfterShutdown,
    /// It did not.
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
    server::Server::new(&mut output, configure).run(&transport::listen(input))
}
