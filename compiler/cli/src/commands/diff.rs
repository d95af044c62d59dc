//! `expressc diff`

use std::path::{Path, PathBuf};

use expressc_diff::Addition;
use expressc_driver::Error;
use expressc_project::Purpose;

use crate::console::{Console, Failure, Outcome};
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
    let console = context.console;
    let overrides = |version: &PathBuf| args.settings.overrides(std::slice::from_ref(version));
    let read = |version| context.compile(&overrides(version), Purpose::Comparison);
    let mut versions = [read(&args.old)?, read(&args.new)?];
    expressc_diff::keep_named(&mut versions, &overrides(&args.new).schemas)?;
    let [old, new] = versions;
    let mut diff = expressc_diff::diff(&old, &new);
    diff.schemas.iter_mut().for_each(|schema| schema.version = args.as_version.or(schema.version));
    args.add_to.iter().for_each(|path| diff.keep_for(path, &new));
    if let Some(path) = args.add_to.as_ref().filter(|_| !diff.schemas.is_empty()) {
        report(console, path, diff.add_to(path, new.options.encoding)?)?;
    }
    match args.format {
        None => console.print(diff.to_string(), || diff.to_json()),
        Some(Format::Json) => console.print(format!("{}\n", diff.to_json()), || diff.to_json()),
        Some(Format::Text) => console.result("diff", &diff.to_string()),
        Some(Format::Yaml) => console.result("diff", &diff.to_yaml()),
    }?;
    if diff.schemas.is_empty() { Ok(()) } else { Err(Failure::Faults) }
}

fn report(console: &Console, path: &Path, addition: Addition) -> Outcome {
    let path = path.display();
    match addition {
        Addition::Added => console.status(format_args!("The version was added to {path}.")),
        Addition::Known => console.status(format_args!("The version is already in {path}.")),
        Addition::Malformed(sources, errors) => {
            console.note(console.report(&sources, &errors));
            return Err(Error::new(format!("cannot add to `{path}`: it has errors")).into());
        }
    }
    Ok(())
}
