//! `expressc migrate`

use std::path::{Path, PathBuf};

use expressc_diff::{Account, Hints, Rename};
use expressc_driver::{Compilation, Error, MessageFormat, Original, Rewrite, write_result};
use expressc_migrate::{Broken, Decisions, DefaultValue, Migrated, Migrator, Occurrences, Tally};
use expressc_project::Purpose;
use expressc_syntax::count;
use expressc_validate::{Suite, is_compressed, read_one, waivers};
use serde_json::{Value, json};

use super::validate::report::printable;
use crate::console::{Console, Failure, Outcome};
use crate::context::Context;
use crate::inputs::Settings;

/// Rewrite Part 21 files for a new version of their schema
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("target").required(true))]
#[command(after_help = "\
No value is lost or invented unless an option says so. If that takes a decision, nothing is written.

Examples:
  expressc migrate --from git:v1 --in-place
  expressc migrate old.ifc --from ifc4.exp --express ifc4x3.exp -o new.ifc")]
#[command(mut_arg("schemas", |schema| schema.help("Migrate to this schema [default: what that of FILE_SCHEMA has become]")))]
pub(crate) struct Args {
    /// Exchange files [default: the examples in each module's tests/ folder]
    #[arg(value_name = "DATA")]
    data: Vec<PathBuf>,
    /// The old version: a schema file, folder or manifest, or git:REV
    #[arg(long, value_name = "OLD")]
    from: PathBuf,
    /// The new version [default: from expressc.toml]
    #[arg(long, value_name = "INPUT")]
    express: Vec<PathBuf>,
    /// Write the one file here
    #[arg(short, long, value_name = "FILE", group = "target")]
    output: Option<PathBuf>,
    /// Replace the files, all or none
    #[arg(long, group = "target")]
    in_place: bool,
    /// Say what would happen, and write nothing
    #[arg(long, group = "target")]
    dry_run: bool,
    /// Leave WHERE rules and global rules out of the check of the result
    #[arg(long)]
    no_rules: bool,
    /// The new name of a schema, a declaration, an ENTITY.ATTRIBUTE or an ENUMERATION.ITEM
    #[arg(long, value_name = "OLD=NEW", help_heading = "Decisions")]
    rename: Vec<Rename>,
    /// The value for an attribute that has none
    #[arg(long, value_name = "ENTITY.ATTRIBUTE=VALUE", help_heading = "Decisions")]
    default: Vec<DefaultValue>,
    /// Give up what has no place any more: an entity, a type, an ENTITY.ATTRIBUTE or an ENUMERATION.ITEM
    #[arg(long, value_name = "NAME", help_heading = "Decisions")]
    drop: Vec<String>,
    /// Remove the instances of an entity, and put this attribute's value in place of each reference
    #[arg(long, value_name = "ENTITY.ATTRIBUTE", help_heading = "Decisions")]
    inline: Vec<String>,
    #[command(flatten)]
    settings: Settings,
}

/// A file as it was read, and what came of it.
struct File {
    original: Original,
    migrated: Migrated,
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let (console, overrides) = (context.console, args.settings.overrides(&args.express));
    let (_, [old, new]) = context.compile_versions(&args.from, &overrides, Purpose::Data)?;
    let decisions = decisions(args, context, [&old, &new])?;
    let account = Account::new(&old, &new, &decisions.all_hints())?;
    let settings = expressc_migrate::Settings {
        schema: new
            .chosen
            .first()
            .copied()
            .filter(|_| overrides.schemas.len() == 1 && !args.data.is_empty()),
        skips_rules: args.no_rules,
        waivers: waivers(&context.config, &[])?,
        keep_going: new.options.keep_going,
    };
    let mut migrator = Migrator::new(&account, &decisions, settings)?;
    let (paths, mut files, mut tally) = (paths(args, &new)?, Vec::new(), Tally::default());
    for path in &paths {
        if let Some(mut file) = migrate(args, console, &mut migrator, path)? {
            tally.absorb(std::mem::take(&mut file.migrated.tally));
            files.push(file);
        }
    }
    if files.len() < paths.len() || !tally.questions.is_empty() {
        ask(console, &tally);
        return Err(Failure::Faults);
    }
    write(args, &mut files)?;
    tell(args, console, &files, &tally)?;
    // Freeing the models and the dictionaries would take a good part of a short run.
    std::mem::forget(migrator);
    std::mem::forget([old, new]);
    Ok(())
}

fn decisions(
    args: &Args,
    context: &Context<'_>,
    [old, new]: [&Compilation; 2],
) -> Outcome<Decisions> {
    let mut decisions = Decisions {
        hints: Hints { renames: args.rename.clone(), dropped: args.drop.clone() },
        defaults: args.default.clone(),
        inlined: args.inline.clone(),
    };
    for name in decisions.add_from(&context.config, [&old.model, &new.model])? {
        let message =
            format!("the decision on `{name}` in expressc.toml is not about these versions");
        let object = json!({ "severity": "warning", "kind": "idle-decision", "message": message });
        context.console.message(&format!("warning: {message}\n"), || object);
    }
    Ok(decisions)
}

fn paths(args: &Args, new: &Compilation) -> Result<Vec<PathBuf>, Error> {
    let mut paths = args.data.clone();
    if paths.is_empty() {
        paths = Suite::new(new, Vec::new()).files()?;
        paths.retain(|path| !is_compressed(path));
    }
    match paths.len() {
        0 => {
            Err(Error::new("there is no example in a `tests` folder")
                .help("name the files to migrate"))
        }
        2.. if args.output.is_some() => {
            Err(Error::new(format!("`-o` takes one file, and there are {}", paths.len()))
                .help("use `--in-place`"))
        }
        _ => Ok(paths),
    }
}

/// There is no result for a file that is refused.
fn migrate(
    args: &Args,
    console: &Console,
    migrator: &mut Migrator<'_>,
    path: &Path,
) -> Outcome<Option<File>> {
    let bytes = read_one(path)?;
    let original = if args.in_place { Original::read(path)? } else { Original::absent(path) };
    if args.in_place && original.bytes() != Some(&bytes) {
        return Err(Error::new(format!("cannot migrate `{}`: it is compressed", path.display()))
            .help("unpack it first, or write the result with `-o`")
            .into());
    }
    match migrator.migrate(path, &bytes)? {
        Ok(migrated) => Ok(Some(File { original, migrated })),
        Err(refusal) => {
            let line = refusal.line.map(|line| format!(":{line}")).unwrap_or_default();
            let text = format!(
                "error: {}{line}: {}\n  = help: {}\n",
                path.display(),
                printable(&refusal.to_string()),
                refusal.help
            );
            let object = json!({
                "severity": "error",
                "kind": "refusal",
                "message": refusal.to_string(),
                "file": path.to_string_lossy(),
                "line": refusal.line,
            });
            console.message(&text, || object);
            Ok(None)
        }
    }
}

fn write(args: &Args, files: &mut [File]) -> Result<(), Error> {
    if let (Some(path), [file]) = (&args.output, &*files) {
        let is_exchange_file =
            |old: &[u8]| !expressc_runtime::Header::from_part21(old).0.entities.is_empty();
        return write_result(path, &file.migrated.bytes, is_exchange_file);
    }
    let mut rewrite = Rewrite::default();
    for file in files.iter_mut().filter(|_| args.in_place) {
        let absent = Original::absent(file.original.path());
        rewrite.replace(
            std::mem::replace(&mut file.original, absent),
            std::mem::take(&mut file.migrated.bytes),
        );
    }
    rewrite.commit().map(drop)
}

fn ask(console: &Console, tally: &Tally) {
    for (question, Occurrences { instances, file, line, number, .. }) in &tally.questions {
        let (options, place) = (question.options(), format!("{}:{line}", file.display()));
        let mut text = format!(
            "error: {question}: {}, the first #{number} at {place}\n",
            count(*instances, "instance")
        );
        text.extend(options.iter().map(|(option, effect)| format!("  = `{option}` {effect}\n")));
        let object = json!({
            "severity": "error",
            "kind": "decision",
            "name": question.subject(),
            "message": question.to_string(),
            "count": instances,
            "options": options.iter().map(|(option, _)| &**option).collect::<Value>(),
            "instance": number,
            "file": file.to_string_lossy(),
            "line": line,
        });
        console.message(&text, || object);
    }
    if console.reporter.format == MessageFormat::Human {
        console.messages("nothing was written\n");
    }
}

fn tell(args: &Args, console: &Console, files: &[File], tally: &Tally) -> Outcome {
    for (remark, Occurrences { instances, .. }) in &tally.remarks {
        let text =
            format!("{}: {}\n", printable(&remark.to_string()), count(*instances, "instance"));
        console.print(
            text,
            || json!({ "kind": "remark", "message": remark.to_string(), "count": instances }),
        )?;
    }
    for File { original, migrated } in files {
        let (path, Migrated { instances, changed, was_current, .. }) = (original.path(), migrated);
        let state = match was_current {
            true => "has the new shape already".into(),
            false => format!(
                "{changed} of {} {}",
                count(*instances, "instance"),
                if args.dry_run { "would change" } else { "changed" }
            ),
        };
        let object = json!({
            "kind": "summary",
            "file": path.to_string_lossy(),
            "instances": instances,
            "changed": changed,
            "was_current": was_current,
        });
        console.print(format!("{}: {state}\n", path.display()), || object)?;
    }
    for file in files {
        let path = args.output.as_deref().unwrap_or(file.original.path());
        file.migrated.broken.iter().for_each(|broken| warn(console, path, broken));
    }
    Ok(())
}

fn warn(console: &Console, path: &Path, Broken { name, count: times, first }: &Broken) {
    let line = first.position.map(|position| position.line);
    let text = format!(
        "warning: {} {} {name} in {}\n  = {}{}\n",
        path.display(),
        if first.evaluated { "now breaks" } else { "now has no verdict for" },
        count(*times, "place"),
        line.map(|line| format!("line {line}: ")).unwrap_or_default(),
        printable(&first.message),
    );
    let object = json!({
        "severity": "warning",
        "kind": "newly-broken",
        "rule": name,
        "evaluated": first.evaluated,
        "count": times,
        "instance": first.instance,
        "message": first.message,
        "file": path.to_string_lossy(),
        "line": line,
    });
    console.message(&text, || object);
}
