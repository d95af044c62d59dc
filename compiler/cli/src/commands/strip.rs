//! `expressc strip`

use std::path::PathBuf;

use expressc_project::Purpose;
use expressc_syntax::count;

use crate::console::Outcome;
use crate::context::Context;
use crate::inputs::Inputs;

/// Copy schemas without their tagged remarks, as a standard publishes them
#[derive(clap::Args)]
#[command(after_help = "Example:\n  expressc strip modules/widget -o plain")]
pub(crate) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// The folder that gets a folder for each module or other schema
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let compilation = context.compile(&args.inputs.overrides(), Purpose::Copy)?;
    let output = expressc_doc::plain_schemas(&compilation, &args.output)?;
    let files = count(output.file_count(), "file");
    output.write()?;
    context.console.status(format_args!("Wrote {files} into {}.", args.output.display()));
    Ok(())
}
