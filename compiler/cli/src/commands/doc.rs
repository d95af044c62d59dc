//! `expressc doc`

use std::path::PathBuf;

use expressc_project::{Analysis, Detail};
use expressc_syntax::Diagnostic;

use super::diagram::progress_bar;
use crate::console::Outcome;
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
    let analysis = analyse_and_draw(&args.inputs, context)?;
    if !analysis.has_whole_site() {
        context.console.keep_going(&analysis.options)?;
    }
    analysis.site(&args.output).write()?;
    context.console.status(format_args!("Wrote {}.", args.output.join("index.html").display()));
    Ok(())
}

/// Fails after errors in the schemas or the figures, unless told to keep going.
pub(super) fn analyse_and_draw(inputs: &Inputs, context: &Context<'_>) -> Outcome<Analysis> {
    let (console, mut analysis) = (context.console, context.analyse(inputs, Detail::Everything)?);
    let reported = analysis.diagrams.warnings();
    if !analysis.has_whole_figures() || reported.iter().any(Diagnostic::is_error) {
        console.keep_going(&analysis.options)?;
    }
    let progress = progress_bar(console, analysis.chosen.len());
    analysis.draw_all(&|| progress.inc(1));
    progress.finish_and_clear();
    let mut warnings = analysis.diagrams.warnings();
    warnings.retain(|warning| !reported.contains(warning));
    console.report_before_output(&analysis.sources, &warnings, &analysis.options)?;
    Ok(analysis)
}
