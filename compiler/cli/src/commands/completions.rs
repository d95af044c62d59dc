//! `expressc completions`

use clap::CommandFactory;
use clap_complete::Shell;

use crate::console::{Console, Outcome};

/// Print a script that completes commands and options in a shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  expressc completions bash > ~/.local/share/bash-completion/completions/expressc"
)]
pub(crate) struct Args {
    /// The shell
    shell: Shell,
}

pub(crate) fn run(args: &Args, console: &Console) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut crate::Cli::command(), "expressc", &mut script);
    console.result("completions", &String::from_utf8_lossy(&script))
}
