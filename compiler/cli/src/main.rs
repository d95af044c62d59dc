//! The `expressc` command: arguments and printing only.

mod codes;
mod commands;
mod console;
mod context;
mod inputs;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;
use expressc_driver::Error;

use crate::console::Console;

// A check makes many small allocations and ends at once, so the system allocator's page faults dominate it.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Checks EXPRESS (ISO 10303-11) schemas and turns them into Rust, EXPRESS-G diagrams and documentation.
#[derive(Parser)]
#[command(
    version,
    after_help = "\
Exit status: 0 success (warnings allowed), 1 errors in the input, 2 bad usage or I/O failure.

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
    // Each thread that allocates takes megabytes for its own heap, so this one only waits.
    expressc_driver::with_deep_stack(run)
}

fn run() -> ExitCode {
    // On Windows it is the program that expands `*.exp`, not the shell.
    let arguments: Vec<OsString> = wild::args_os().collect();
    let cli = match Cli::try_parse_from(&arguments) {
        Ok(cli) => cli,
        Err(usage) => return refuse(&usage, &arguments),
    };
    let console = Console::new(&cli.console);
    console.note(cli.command.run(&console));
    ExitCode::from(console.exit_status())
}

/// Prints the help that was asked for, or what is wrong with the arguments.
fn refuse(usage: &clap::Error, arguments: &[OsString]) -> ExitCode {
    let Some(console) = Console::for_unparsed(arguments) else { usage.exit() };
    let text = usage.render().to_string();
    console.note(match usage.use_stderr() {
        true => {
            // A program that reads only standard error still learns why.
            let _ = usage.print();
            let problem = text.split("\n\n").next().unwrap_or_default();
            Err(Error::new(problem.trim_start_matches("error: ")).into())
        }
        false => console.result("help", &text),
    });
    ExitCode::from(console.exit_status())
}
