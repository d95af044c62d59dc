//! `expressc doc`

use std::path::{Path, PathBuf};

use expressc_diagram::Diagrams;
use expressc_driver::Output;
use expressc_syntax::Diagnostic;

use crate::console::{Failure, Outcome};
use crate::context::{Checked, Context};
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
    let mut checked = context.compile_modules(&args.inputs)?;
    let diagrams = super::diagram::draw(&mut checked.compilation, context)?;
    output(&checked, &diagrams, context, &args.output).ok_or(Failure::Faults)?.write()?;
    context.console.status(format_args!("Wrote {}.", args.output.join("index.html").display()));
    if checked.has_errors { Err(Failure::Faults) } else { Ok(()) }
}

/// Nothing after an error that would leave the site without something that an author wrote.
pub(super) fn output(
    checked: &Checked,
    diagrams: &Diagrams,
    context: &Context<'_>,
    folder: &Path,
) -> Option<Output> {
    let Checked { compilation, mappings, companions, .. } = checked;
    if mappings.has_unreadable() || companions.diagnostics().iter().any(Diagnostic::is_error) {
        context.console.keep_going(&compilation.options).ok()?;
    }
    let mut output = Output::new(folder, "doc");
    expressc_doc::generate_with(compilation, mappings, companions, diagrams, &mut output);
    Some(output)
}
