//! `expressc dump`

use std::io::Write;

use expressc_project::Purpose;

use crate::console::Outcome;
use crate::context::Context;
use crate::inputs::Inputs;

/// Print the resolved model as JSON
#[derive(clap::Args)]
#[command(after_help = "Example:\n  expressc dump modules/widget -I stepmod/data > widget.json")]
pub(crate) struct Args {
    #[command(flatten)]
    inputs: Inputs,
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let compilation = context.compile(&args.inputs.overrides(), Purpose::Output)?;
    let model = expressc_inspect::streamed_dump(&compilation)?;
    context.console.print_with(|output| {
        match context.console.is_json() {
            true => serde_json::to_writer(&mut *output, &model)?,
            false => serde_json::to_writer_pretty(&mut *output, &model)?,
        }
        writeln!(output)
    })
}
