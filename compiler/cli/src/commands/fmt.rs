//! `expressc fmt`

use std::path::{Path, PathBuf};

use expressc_driver::{Decoded, Error, Options, SourceFile, Sources, find_files, write_file};
use expressc_format::{KeywordCase, Refusal, Style, format, with_line_ends_of};
use expressc_syntax::Diagnostic;
use rayon::prelude::*;
use similar::TextDiff;

use crate::console::{Failure, Outcome};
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
    /// As without it: a file with a syntax error is left as it is, and the others are laid out
    #[arg(long, hide = true)]
    keep_going: bool,
    #[command(flatten)]
    text: Text,
}

/// What became of one file.
enum Verdict {
    Done,
    /// For standard output.
    Formatted(Vec<u8>),
    Differs(String),
    Faulty(Sources, Vec<Diagnostic>),
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let options = args.text.options(&args.paths, &context.config);
    let mut style: Style = context.config.section("fmt")?;
    style.width = args.width.unwrap_or(style.width);
    style.keyword_case = args.keyword_case.unwrap_or(style.keyword_case);
    let files = match &options.inputs[..] {
        [] => {
            return Err(Error::new("there is nothing to format")
                .help("name a file or folder, or `-` for standard input")
                .into());
        }
        [only] if only == Path::new(STANDARD_STREAMS) => vec![only.clone()],
        inputs => find_files(inputs)?,
    };
    let verdicts: Vec<_> =
        files.par_iter().map(|file| format_file(file, &options, style, args.check)).collect();
    let mut outcome = Ok(());
    for verdict in verdicts {
        match verdict? {
            Verdict::Done => {}
            Verdict::Formatted(bytes) => context.console.print(bytes)?,
            Verdict::Differs(diff) => {
                outcome = context.console.print(diff).and(Err(Failure::Faults))
            }
            Verdict::Faulty(sources, errors) => outcome = context.console.report(&sources, &errors),
        }
    }
    outcome
}

fn format_file(
    path: &Path,
    options: &Options,
    style: Style,
    only_check: bool,
) -> Result<Verdict, Error> {
    let is_stream = path == Path::new(STANDARD_STREAMS);
    let decoded = if is_stream {
        Decoded::from_reader(std::io::stdin(), 0, options.encoding)
    } else {
        Decoded::read(path, options.encoding)
    };
    let mut sources = Sources::default();
    let file = sources
        .add(SourceFile::new(path, decoded.as_ref().map_or(String::new(), |it| it.text.clone())));
    let decoded = match decoded {
        Ok(decoded) => decoded,
        Err(unreadable) => {
            return Ok(Verdict::Faulty(sources, vec![unreadable.into_diagnostic(path, file)?]));
        }
    };
    let formatted = match format(file, sources[file].text(), options.edition, style) {
        Ok(formatted) => with_line_ends_of(&decoded.text, formatted),
        Err(Refusal::Syntax(errors)) => return Ok(Verdict::Faulty(sources, errors)),
        Err(refusal) => {
            return Err(Error::new(format!("`{}` is left as it is: {refusal}", path.display())));
        }
    };
    if is_stream && !only_check {
        Ok(Verdict::Formatted(decoded.encode(&formatted)))
    } else if formatted == decoded.text {
        Ok(Verdict::Done)
    } else if only_check {
        let name = path.to_string_lossy();
        let diff = TextDiff::configure()
            .timeout(std::time::Duration::from_secs(2))
            .diff_lines(&decoded.text, &formatted);
        Ok(Verdict::Differs(diff.unified_diff().header(&name, &name).to_string()))
    } else {
        write_file(path, &decoded.encode(&formatted)).map(|()| Verdict::Done)
    }
}
