//! `expressc new`

use std::path::PathBuf;

use crate::console::{Console, Outcome};

/// Start an application module: ARM, MIM, mapping, examples and expressc.toml
#[derive(clap::Args)]
#[command(after_help = "Example:\n  expressc new tool_loan && cd tool_loan && expressc build")]
pub(crate) struct Args {
    /// The module's name, or a path that ends in it
    name: PathBuf,
}

pub(crate) fn run(args: &Args, console: &Console) -> Outcome {
    expressc_project::new_module(&args.name)?;
    console
        .status(format_args!("Created {0}. Next: cd {0} && expressc build", args.name.display()));
    Ok(())
}
