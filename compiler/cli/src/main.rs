//! The `expressc` command: arguments and printing only.

mod codes;
mod commands;
mod console;
mod context;
mod inputs;

use std::process::ExitCode;

use clap::Parser;

use crate::console::{Console, Failure};

// A check makes many small allocations and ends at once, so the system allocator's page faults dominate it.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Checks EXPRESS (ISO 10303-11) schemas and turns them into Rust, EXPRESS-G diagrams and documentation.
#[derive(Parser)]
#[command(
    version,
    after_help = "\
Exit status: 0 success (warnings allowed), 1 faults in the input, 2 bad usage or I/O failure.

Example:
  expressc build modules/widget -I stepmod/data -o out"
)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    #[command(flatten)]
    console: console::Args,
}

fn main() -> ExitCode {
    // On Windows it is the program that expands `*.exp`, not the shell.
    let cli = Cli::parse_from(wild::args_os());
    let console = Console::new(&cli.console);
    match expressc_driver::with_deep_stack(|| cli.command.run(&console)) {
        Ok(()) if !console.has_kept_going() => ExitCode::SUCCESS,
        Ok(()) | Err(Failure::Faults) => ExitCode::from(1),
        Err(Failure::Fatal(error)) => {
            console.error(&error);
            ExitCode::from(2)
        }
    }
}
