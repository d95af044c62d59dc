//! `expressc longform`

use std::path::PathBuf;

use expressc_driver::write_result;
use expressc_longform::{MARK, concatenate, long_form};
use expressc_project::Purpose;

use crate::console::Outcome;
use crate::context::Context;
use crate::inputs::Inputs;

/// Flatten a schema and all that it needs into one edition 1 schema
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  expressc longform modules/widget/mim.exp -I stepmod/data -o mim_lf.exp"
)]
pub(crate) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the short forms that it reaches into one file instead
    #[arg(long)]
    concat: bool,
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let compilation = context.compile(&args.inputs.overrides(), Purpose::Output)?;
    let text = if args.concat {
        concatenate(&compilation, &compilation.roots())
    } else {
        let root = compilation.only_root("a long form")?;
        let mut flattened = long_form(&compilation, root, context.config.section("fmt")?);
        compilation.options.lints.apply(&mut flattened.diagnostics);
        context.console.report_before_output(
            &compilation.sources,
            &flattened.diagnostics,
            &compilation.options,
        )?;
        flattened.text
    };
    // Freeing the model would take a good part of the run.
    std::mem::forget(compilation);
    match &args.output {
        Some(path) => {
            Ok(write_result(path, text.as_bytes(), |old| old.starts_with(MARK.as_bytes()))?)
        }
        None => context.console.result("longform", &text),
    }
}
