//! `expressc check`

use expressc_diagram::Layouts;
use expressc_syntax::count;

use crate::console::{Failure, Outcome};
use crate::context::{Checked, Context};
use crate::inputs::Inputs;

/// Find the faults in schemas, their mappings and their descriptions
#[derive(clap::Args)]
#[command(after_help = "Example:\n  expressc check modules/widget -I stepmod/data --deny warnings")]
pub(crate) struct Args {
    #[command(flatten)]
    inputs: Inputs,
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let Checked { mut compilation, has_errors, .. } = context.check(&args.inputs)?;
    let layouts = Layouts::read(&context.config, &mut compilation)?;
    context.console.report(&compilation.sources, &layouts.check(&compilation))?;
    if has_errors {
        return Err(Failure::Faults);
    }
    context
        .console
        .status(format_args!("No errors in {}.", count(compilation.chosen.len(), "schema")));
    // Freeing the model would take a good part of the run.
    std::mem::forget(compilation);
    Ok(())
}
