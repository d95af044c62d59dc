//! `expressc diff`

use std::path::{Path, PathBuf};

use expressc_driver::{Compilation, Error, MessageFormat};
use expressc_syntax::{Name, closest};

use crate::console::{Failure, Outcome};
use crate::context::Context;
use crate::inputs::Settings;

/// List what changed between two versions, and whether data may stop being valid
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  expressc diff old/arm.exp arm.exp --format yaml > arm.changes.yaml"
)]
pub(crate) struct Args {
    /// The earlier schema file, folder or manifest
    old: PathBuf,
    /// The later one
    new: PathBuf,
    /// How to write the changes [default: text, or json with --message-format json]
    #[arg(long)]
    format: Option<Format>,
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
    keep_named(&mut versions, args.settings.schemas())?;
    let [old, new] = versions;
    let diff = expressc_diff::diff(&old, &new);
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

/// Narrows both versions to the schemas called `names`, if there are any.
fn keep_named(versions: &mut [Compilation; 2], names: &[String]) -> Result<(), Error> {
    let known: Vec<Name> = versions
        .iter()
        .flat_map(|version| version.chosen.iter().map(|&schema| version.model[schema].name))
        .collect();
    let wanted: Vec<Name> = names.iter().map(|name| Name::new(name)).collect();
    if let Some(missing) = wanted.iter().find(|name| !known.contains(name)) {
        let near_miss = closest(missing.as_str(), known.iter().map(|name| name.as_str()));
        let error = Error::new(format!("neither version has a schema named `{missing}`"));
        return Err(error.suggest(near_miss));
    }
    for Compilation { chosen, model, .. } in versions {
        chosen.retain(|&schema| wanted.is_empty() || wanted.contains(&model[schema].name));
    }
    Ok(())
}
