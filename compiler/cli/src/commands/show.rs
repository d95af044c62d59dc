//! `expressc show`

use expressc_project::Purpose;

use crate::console::Outcome;
use crate::context::Context;
use crate::inputs::Inputs;

/// Describe one declaration as a schema sees it
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  expressc show approval_item -I stepmod/data --schema Approval_arm"
)]
pub(crate) struct Args {
    /// An entity, type or other item, `schema.item`, or a schema
    name: String,
    #[command(flatten)]
    inputs: Inputs,
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let compilation = context.compile(&args.inputs.overrides(), Purpose::Answer)?;
    context.console.result("declaration", &expressc_inspect::show(&compilation, &args.name)?)
}
