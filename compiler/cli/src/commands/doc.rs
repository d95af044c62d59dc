//! `expressc doc`

use std::path::{Path, PathBuf};

use expressc_diagram::Diagrams;
use expressc_doc::Companions;
use expressc_driver::{Compilation, Output};
use expressc_mapping::Mappings;

use crate::console::{Failure, Outcome};
use crate::context::Context;
use crate::inputs::Inputs;

/// Write the documentation of schemas and modules as a static site
#[derive(clap::Args)]
#[command(after_help = "Example:\n  expressc doc modules/widget -I stepmod/data -o site")]
pub(crate) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// The folder that gets index.html
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let (mut compilation, mappings) = context.compile_with_mappings(&args.inputs)?;
    let diagrams = super::diagram::draw(&mut compilation, context)?;
    output(&mut compilation, &mappings, &diagrams, context, &args.output)?
        .ok_or(Failure::Faults)?
        .write()?;
    context.console.status(format_args!("Wrote {}.", args.output.join("index.html").display()));
    if mappings.has_errors() { Err(Failure::Faults) } else { Ok(()) }
}

/// Nothing if a file beside the schemas is malformed: the site would silently lack what that says.
pub(super) fn output(
    compilation: &mut Compilation,
    mappings: &Mappings,
    diagrams: &Diagrams,
    context: &Context<'_>,
    folder: &Path,
) -> Outcome<Option<Output>> {
    let keeps_going = || context.console.keep_going(&compilation.options).is_ok();
    if mappings.has_unreadable() && !keeps_going() {
        return Ok(None);
    }
    let companions = Companions::new(compilation, mappings.modules())?;
    let (sources, options) = (&compilation.sources, &compilation.options);
    if context.console.report_before_output(sources, companions.diagnostics(), options).is_err() {
        return Ok(None);
    }
    let mut output = Output::new(folder, "doc");
    expressc_doc::generate_with(compilation, mappings, &companions, diagrams, &mut output);
    Ok(Some(output))
}
