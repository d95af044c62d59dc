//! `expressc fmt`

use std::path::{Path, PathBuf};

use expressc_format::{Formatted, Formatter, KeywordCase, Style, Unformatted};
use serde_json::json;

use crate::console::{Console, Failure, Outcome};
use crate::context::Context;
use crate::inputs::Text;

const STANDARD_STREAMS: &str = "-";

/// Lay schema files out in the house style, in place
#[derive(clap::Args)]
#[command(after_help = "Example:\n  expressc fmt modules/widget --check")]
pub(crate) struct Args {
    /// Schema files or folders, or - for standard input to standard output [default: from expressc.toml]
    #[arg(value_name = "INPUT")]
    paths: Vec<PathBuf>,
    /// Change nothing, print a diff, and exit with 1 if there is one
    #[arg(long)]
    check: bool,
    /// The column that lines stay within [default: 100]
    #[arg(long, value_name = "COLUMNS", alias = "line-width")]
    width: Option<u16>,
    /// upper, lower or preserve [default: upper]
    #[arg(long, value_name = "CASE")]
    keyword_case: Option<KeywordCase>,
    /// Changes nothing: a file with a syntax error is left as it is, and the others are laid out
    #[arg(long, hide = true)]
    keep_going: bool,
    #[command(flatten)]
    text: Text,
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let console = context.console;
    let options = args.text.overrides(&args.paths).options(&context.config)?;
    let mut style: Style = context.config.section("fmt")?;
    style.width = args.width.unwrap_or(style.width);
    style.keyword_case = args.keyword_case.unwrap_or(style.keyword_case);
    let formatter = Formatter { options: &options, style };
    let stream = Path::new(STANDARD_STREAMS);
    let outcomes = match options.inputs == [stream] {
        true => vec![formatter.stream(stream, std::io::stdin())],
        false if args.check => formatter.changes()?,
        false => formatter.rewrite()?.into_iter().map(Err).collect(),
    };
    for outcome in outcomes {
        console.note(match outcome {
            Ok(new) if !args.check => {
                console.print(&new.bytes, || json!({ "kind": "formatted", "text": new.text }))
            }
            Ok(new) if new.is_changed() => print_diff(console, &new),
            Ok(_) => Ok(()),
            Err(Unformatted::Faulty(sources, errors)) => console.report(&sources, &errors),
            Err(Unformatted::Failed(error)) => Err(error.into()),
        });
    }
    Ok(())
}

fn print_diff(console: &Console, new: &Formatted) -> Outcome {
    let diff = new.diff();
    let file = new.path().to_string_lossy();
    console.print(&diff, || json!({ "kind": "unformatted", "file": file, "text": diff }))?;
    Err(Failure::Faults)
}
