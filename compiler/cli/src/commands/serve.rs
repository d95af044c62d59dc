//! `expressc serve`

use std::net::SocketAddr;
use std::path::Path;

use expressc_driver::{Config, Error, Options, Sources};
use expressc_serve::Host;
use expressc_syntax::Diagnostic;
use serde_json::json;

use crate::console::{Console, Outcome};
use crate::inputs::Inputs;

/// Show the documentation in a browser as you write, and move the boxes of its figures
#[derive(clap::Args)]
#[command(after_help = "Example:\n  expressc serve modules/widget -I stepmod/data")]
pub(crate) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// The port on 127.0.0.1; 0 is any free one [default: 10303 if it is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
}

pub(crate) fn run(args: &Args, console: &Console) -> Outcome {
    Ok(expressc_serve::serve(args.port, &Terminal { inputs: &args.inputs, console })?)
}

struct Terminal<'a> {
    inputs: &'a Inputs,
    console: &'a Console,
}

impl Host for Terminal<'_> {
    fn settings(&self) -> Result<(Config, Options), Error> {
        let config = Config::find(Path::new(""))?;
        let options = self.inputs.overrides().options(&config)?;
        Ok((config, options))
    }

    fn listening(&self, address: SocketAddr) {
        let address = format!("http://{address}/");
        let object = || json!({ "kind": "serving", "address": address });
        // The site is of use even if nobody reads this.
        let _ = self.console.print(format!("Serving {address}\n"), object);
        self.console.status("Press Ctrl-C to stop.");
    }

    fn built(&self, sources: &Sources, diagnostics: &[Diagnostic]) {
        if self.console.report(sources, diagnostics).is_ok() {
            self.console.status("The site is up to date.");
        }
    }

    fn failed(&self, error: &Error) {
        self.console.error(error);
    }
}
