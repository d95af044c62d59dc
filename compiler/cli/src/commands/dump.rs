//! `expressc dump`

use std::io::Write;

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
    let compilation = context.compile(&args.inputs)?;
    let model = expressc_inspect::streamed_dump(&compilation)?;
    let is_one_line = context.console.reporter.format == expressc_driver::MessageFormat::Json;
    context.console.print_with(|output| {
        match is_one_line {
            true => serde_json::to_writer(&mut *output, &model)?,
            false => serde_json::to_writer_pretty(&mut *output, &model)?,
        }
        writeln!(output)
    })
}
