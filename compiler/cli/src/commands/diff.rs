//! `expressc diff`

use std::path::{Path, PathBuf};

use expressc_diff::{Account, Addition, Diff, Hints, NewVersion, Rename};
use expressc_driver::{Compilation, Error};
use expressc_migrate::Decisions;
use expressc_module::{Modules, is_mapping_history};
use expressc_project::{Earlier, Purpose};
use serde_json::{Value, json};

use crate::console::{Console, Failure, Outcome};
use crate::context::Context;
use crate::inputs::Settings;

/// List what changed between two versions, and whether data may stop being valid
#[derive(clap::Args)]
#[command(after_help = "Examples:
  expressc diff old/arm.exp arm.exp
  expressc diff git:v1 --add-to arm.changes.yaml")]
pub(crate) struct Args {
    /// The earlier schema file, folder or manifest, or git:REV for NEW at that revision
    old: PathBuf,
    /// The later one [default: from expressc.toml]
    new: Option<PathBuf>,
    /// How to write the changes [default: text, or json with --message-format json]
    #[arg(long)]
    format: Option<Format>,
    /// Add the changes to this change file as a new version, or refresh its draft
    #[arg(long, value_name = "FILE")]
    add_to: Option<PathBuf>,
    /// The number of that version [default: that of the object identifier, or else of the draft, or else the next]
    #[arg(long, value_name = "N")]
    as_version: Option<u32>,
    /// The new name of a schema, a declaration, an ENTITY.ATTRIBUTE or an ENUMERATION.ITEM
    #[arg(long, value_name = "OLD=NEW")]
    rename: Vec<Rename>,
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
    let overrides = args.settings.overrides(args.new.as_slice());
    let (earlier, mut versions) =
        context.compile_versions(&args.old, &overrides, Purpose::Comparison)?;
    expressc_diff::keep_named(&mut versions, &overrides.schemas)?;
    let hints = hints(&args.rename, context, versions.each_ref())?;
    let has_changes = match args.add_to.as_deref().is_some_and(is_mapping_history) {
        true => compare_mappings(args, console, &earlier, versions, &hints)?,
        false => {
            let [old, new] = &versions;
            let mut diff = Account::new(old, new, &hints)?.diff();
            diff.schemas.iter_mut().for_each(|it| it.version = args.as_version.or(it.version));
            args.add_to.iter().for_each(|path| diff.keep_for(path, new));
            let mut added: Vec<_> = diff.schemas.iter().map(NewVersion::of_schema).collect();
            add(args, console, &earlier, old, &mut added)?;
            print(args, console, &diff)?;
            !diff.schemas.is_empty()
        }
    };
    if has_changes { Err(Failure::Faults) } else { Ok(()) }
}

/// `renames`, and what the project has settled for its migrations.
pub(super) fn hints(
    renames: &[Rename],
    context: &Context<'_>,
    [old, new]: [&Compilation; 2],
) -> Outcome<Hints> {
    let mut decisions = Decisions::default();
    decisions.hints.renames = renames.to_vec();
    decisions.add_from(&context.config, [&old.model, &new.model])?;
    Ok(decisions.all_hints())
}

fn print(args: &Args, console: &Console, diff: &Diff) -> Outcome {
    match args.format {
        None => console.print(diff.to_string(), || diff.to_json()),
        Some(Format::Json) => console.print(format!("{}\n", diff.to_json()), || diff.to_json()),
        Some(Format::Text) => console.result("diff", &diff.to_string()),
        Some(Format::Yaml) => console.result("diff", &diff.to_yaml()),
    }
}

/// Tells whether any differ.
fn compare_mappings(
    args: &Args,
    console: &Console,
    earlier: &Earlier,
    [mut old, mut new]: [Compilation; 2],
    hints: &Hints,
) -> Outcome<bool> {
    let read =
        |compilation: &mut Compilation| Modules::read(compilation, &compilation.chosen.clone());
    let (before, after) = (read(&mut old)?, read(&mut new)?);
    for (sources, modules) in [(&earlier.sources(&old), &before), (&new.sources, &after)] {
        let errors: Vec<_> =
            modules.diagnostics().iter().filter(|it| it.is_error()).cloned().collect();
        console.report_before_output(sources, &errors, &new.options)?;
    }
    let mut diffs = Account::new(&old, &new, hints)?.mapping_diffs(&before, &after);
    let folder = |path: &Path| path.with_file_name(".").canonicalize().ok();
    let is_beside = |arm| folder(new.path_of(arm)) == args.add_to.as_deref().and_then(folder);
    if after.iter().filter_map(|module| module.arm).any(is_beside) {
        diffs.retain(|diff| is_beside(diff.arm));
    }
    let mut added: Vec<_> = diffs.iter().map(NewVersion::of_mapping).collect();
    add(args, console, earlier, &old, &mut added)?;
    for (diff, version) in diffs.iter().zip(&added) {
        let changes = diff.changes.iter();
        let lines: String =
            changes.clone().map(|it| format!("  {}: {}\n", it.name, it.sentence())).collect();
        let changes = changes.map(|it| json!({ "change": it.action.word(), "name": it.name, "description": it.sentence() }));
        let object = json!({ "kind": "mapping", "module": diff.module, "changes": changes.collect::<Value>() });
        let text = match args.format {
            Some(Format::Json) => format!("{object}\n"),
            Some(Format::Yaml) => version.to_yaml(),
            _ => format!("modified mapping of {}\n{lines}", diff.module),
        };
        console.print(text, || object)?;
    }
    Ok(!diffs.is_empty())
}

fn add(
    args: &Args,
    console: &Console,
    earlier: &Earlier,
    old: &Compilation,
    versions: &mut [NewVersion],
) -> Outcome {
    let Some(path) = args.add_to.as_deref().filter(|_| !versions.is_empty()) else { return Ok(()) };
    versions.iter_mut().for_each(|version| version.number = args.as_version.or(version.number));
    let published = earlier.change_file(path, old);
    let addition =
        expressc_diff::add_to(path, versions, published.as_deref(), old.options.encoding)?;
    let path = path.display();
    match addition {
        Addition::Added => console.status(format_args!("The version was added to {path}.")),
        Addition::Refreshed => console.status(format_args!("The draft in {path} was refreshed.")),
        Addition::Known => console.status(format_args!("The version is already in {path}.")),
        Addition::Malformed(sources, errors) => {
            console.note(console.report(&sources, &errors));
            return Err(Error::new(format!("cannot add to `{path}`: it has errors")).into());
        }
    }
    Ok(())
}
