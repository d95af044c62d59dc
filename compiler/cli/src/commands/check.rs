//! `expressc check`

use expressc_project::Detail;
use expressc_syntax::count;

use crate::console::Outcome;
use crate::context::Context;
use crate::inputs::Inputs;

/// Find the mistakes in schemas, their mappings and their descriptions
#[derive(clap::Args)]
#[command(after_help = "Example:\n  expressc check modules/widget -I stepmod/data --deny warnings")]
pub(crate) struct Args {
    #[command(flatten)]
    inputs: Inputs,
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let console = context.console;
    let analysis = context.analyse(&args.inputs, Detail::Diagnostics)?;
    if console.exit_status() == 0 {
        console.status(format_args!("No errors in {}.", count(analysis.chosen.len(), "schema")));
    }
    // Freeing the model would take a good part of the run.
    std::mem::forget(analysis);
    Ok(())
}
