//! `expressc lsp`

use expressc_driver::{Config, Error};

use crate::console::{Failure, Outcome};
use crate::inputs::Settings;

/// Serve an editor over standard input and output
#[derive(clap::Args)]
#[command(after_help = "Example:\n  expressc lsp -I stepmod/data")]
pub(crate) struct Args {
    /// Accepted for editors that pass it; there is no other transport
    #[arg(long, hide = true)]
    stdio: bool,
    #[command(flatten)]
    settings: Settings,
}

pub(crate) fn run(args: &Args) -> Outcome {
    let options = |config: &Config| args.settings.overrides(&[]).options(config);
    match expressc_lsp::serve_standard_streams(&options) {
        Ok(expressc_lsp::Exit::AfterShutdown) => Ok(()),
        Ok(_) => Err(Failure::Faults),
        Err(error) => Err(Error::io("write to", "standard output".as_ref(), &error).into()),
    }
}
