//! `expressc diff`

use std::path::{Path, PathBuf};

use expressc_diff::{Diff, Refusal};
use expressc_driver::{Compilation, Error, MessageFormat, SourceFile, Sources, write_file};

use crate::console::{Failure, Outcome};
use crate::context::Context;
use crate::inputs::Settings;

/// List what changed between two versions, and whether data may stop being valid
#[derive(clap::Args)]
#[command(after_help = "Examples:
  expressc diff old/arm.exp arm.exp
  expressc diff old/arm.exp arm.exp --add-to arm.changes.yaml")]
pub(crate) struct Args {
    /// The earlier schema file, folder or manifest
    old: PathBuf,
    /// The later one
    new: PathBuf,
    /// How to write the changes [default: text, or json with --message-format json]
    #[arg(long)]
    format: Option<Format>,
    /// Add the changes to this change file as a new version, and keep what it has
    #[arg(long, value_name = "FILE")]
    add_to: Option<PathBuf>,
    /// The number of that version [default: that of the object identifier, or else the next]
    #[arg(long, value_name = "N")]
    as_version: Option<u32>,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    /// The change file that `doc` reads
    Yaml,
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let mut versions = [read(&args.old, args, context)?, read(&args.new, args, context)?];
    expressc_diff::keep_named(&mut versions, args.settings.schemas())?;
    let [old, new] = versions;
    let mut diff = expressc_diff::diff(&old, &new);
    diff.schemas.iter_mut().for_each(|schema| schema.version = args.as_version.or(schema.version));
    args.add_to.iter().for_each(|path| diff.keep_for(path, &new));
    if let Some(path) = args.add_to.as_ref().filter(|_| !diff.schemas.is_empty()) {
        add_to(path, &diff, &new, context)?;
    }
    let implied = if context.console.reporter.format == MessageFormat::Json {
        Format::Json
    } else {
        Format::Text
    };
    context.console.print(match args.format.unwrap_or(implied) {
        Format::Text => diff.to_string(),
        Format::Json => format!("{}\n", diff.to_json()),
        Format::Yaml => diff.to_yaml(),
    })?;
    if diff.schemas.is_empty() { Ok(()) } else { Err(Failure::Faults) }
}

fn add_to(path: &Path, diff: &Diff, new: &Compilation, context: &Context<'_>) -> Outcome {
    let old = path.exists().then(|| new.decode_companion(path)).transpose();
    let old = old.map_err(|unreadable| unreadable.into_error(path))?;
    let source = old.as_ref().map_or("", |old| &old.text);
    let mut sources = Sources::default();
    let file = sources.add(SourceFile::new(path, source.to_owned()));
    let error = |reason: &str| Error::new(format!("cannot add to `{}`: {reason}", path.display()));
    let text = match diff.add_to(file, source) {
        Ok(text) => text,
        Err(Refusal::Malformed(_)) => {
            // The places are those of the text with its line ends made plain.
            if let Err(Refusal::Malformed(errors)) = diff.add_to(file, sources[file].text()) {
                let _ = context.console.report(&sources, &errors);
            }
            return Err(error("it has errors").into());
        }
        Err(Refusal::Taken(schema, number)) => {
            let error = error(&format!("it has another version {number} of `{schema}`"));
            return Err(error
                .help("raise the version in the object identifier, or use `--as-version`")
                .into());
        }
        Err(Refusal::Layout) => {
            let error = error("its layout leaves no place for a version");
            return Err(error.help("paste in what `--format yaml` prints").into());
        }
    };
    let verb = if text == source { "is already in" } else { "was added to" };
    write_file(path, &old.as_ref().map_or_else(|| text.clone().into(), |old| old.encode(&text)))?;
    context.console.status(format_args!("The version {verb} {}.", path.display()));
    Ok(())
}

/// Only what keeps a version from being read is an error here: its imports need not be at hand.
fn read(version: &Path, args: &Args, context: &Context<'_>) -> Outcome<Compilation> {
    let mut options = args.settings.options(&[version.to_owned()], &context.config)?;
    // Only one of the versions need have a schema that is asked for.
    options.schemas.clear();
    let mut compilation = expressc_driver::compile(&options)?;
    compilation.diagnostics.retain(|it| {
        it.code.lint_name().is_none() && !expressc_sema::codes::ALL.contains(&it.code)
    });
    context.console.report_before_output(
        &compilation.sources,
        &compilation.diagnostics,
        &options,
    )?;
    Ok(compilation)
}
