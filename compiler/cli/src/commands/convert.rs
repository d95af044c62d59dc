//! `expressc convert`

use std::path::{Path, PathBuf};
use std::sync::Arc;

use expressc_convert::mapping::Converter;
use expressc_driver::{Compilation, Error, MessageFormat, write_file};
use expressc_mapping::Additions;
use expressc_project::Pairing;
use expressc_runtime::{Conversion, Header, Notice, NoticeKind, Store, Validation};
use expressc_sample::Sampler;
use expressc_syntax::count;
use expressc_validate::{Verdict, read_one, waivers};
use serde_json::json;

use super::validate::report::{Report, printable, warning};
use crate::console::{Console, Failure, Outcome};
use crate::context::Context;
use crate::inputs::Settings;

/// How many notices of one kind, and how many entries of one notice, the human format shows.
const SHOWN_OF_EACH_KIND: usize = 10;
const SHOWN_ENTRIES: usize = 3;

/// Run the mappings: read a STEP file as ARM instances, or write ARM instances as a MIM file
#[derive(clap::Args)]
#[command(after_help = "\
What is left over or missing is a warning. Exit status 1 means that the data could not be read whole,
that a value could not be written, or that the MIM file is not valid.

Examples:
  expressc convert part.stp --express ap214.exp -I stepmod/data --to Assembly_structure_arm -o parts.stp
  expressc convert loan.stp --to Loans_mim -o loan-mim.stp")]
#[command(mut_arg("schemas", |schema| schema.help("The schema of DATA [default: the one that FILE_SCHEMA names]")))]
pub(crate) struct Args {
    /// An exchange file, also in zip or gzip
    #[arg(value_name = "DATA")]
    data: PathBuf,
    /// An ARM, or for ARM data a MIM or a protocol
    #[arg(long, value_name = "SCHEMA")]
    to: String,
    /// The file to write
    #[arg(short, long, value_name = "FILE", required_unless_present = "explain")]
    output: Option<PathBuf>,
    /// A file of further entries, such as those of a dialect [default: from expressc.toml]
    #[arg(long, value_name = "FILE")]
    mapping: Vec<PathBuf>,
    /// Say which ARM entities this MIM instance fits, and at which step the others fail
    #[arg(long, value_name = "NUMBER", value_parser = instance_number)]
    explain: Option<u64>,
    /// A schema file or folder [default: from expressc.toml]
    #[arg(long, value_name = "INPUT", help_heading = "Schemas")]
    express: Vec<PathBuf>,
    #[command(flatten)]
    settings: Settings,
    /// Show every warning in the human format, and not just the first few of each kind
    #[arg(long, help_heading = "Messages")]
    all: bool,
}

fn instance_number(text: &str) -> Result<u64, std::num::ParseIntError> {
    text.trim_start_matches('#').parse()
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let (console, bytes) = (context.console, read_one(&args.data)?);
    if args
        .output
        .as_ref()
        .is_some_and(|output| output.canonicalize().ok() == args.data.canonicalize().ok())
    {
        return Err(Error::new(
            "the output would replace the data, and a conversion loses what is unmapped",
        )
        .into());
    }
    let mut additions = Additions::from_config(&context.config)?;
    additions.mappings.extend(args.mapping.iter().cloned());
    let header = Header::from_part21(&bytes).0;
    let Pairing { mut compilation, arm, mim, is_to_arm } = context
        .project(&args.settings.overrides(&args.express))?
        .pair(&header.schema_names(), &args.to)?;
    console.report_before_output(
        &compilation.sources,
        &compilation.diagnostics,
        &compilation.options,
    )?;
    let converter = Converter::new(&mut compilation, arm, mim, &additions)?;
    report_mistakes(console, &compilation, &converter);
    if !converter.has_entries() {
        return Err(Error::new(format!(
            "no module in the view of `{}` has a mapping that can be run",
            converter.arm.name()
        ))
        .into());
    }
    let source = Store::from_part21_values(
        Arc::clone(if is_to_arm { &converter.mim } else { &converter.arm }),
        &bytes,
    );
    let unread: Vec<_> =
        source.syntax_findings().iter().filter(|finding| finding.is_fault()).cloned().collect();
    if !unread.is_empty() {
        Report {
            console,
            path: &args.data,
            verdict: &Verdict { findings: unread, ..Verdict::default() },
            shows_all: args.all,
        }
        .print_findings();
        console.note(Err(Failure::Faults));
    }
    let skipped = waivers(&context.config, &[])?;
    let conversion = match is_to_arm {
        true => converter.to_arm(&source),
        false => converter.to_mim(
            &source,
            &Sampler::new(&converter.mim, &skipped.iter().map(|it| &*it.rule).collect::<Vec<_>>()),
        ),
    };
    if let Some(number) = args.explain {
        let instance =
            source.find(number).filter(|_| is_to_arm).ok_or_else(|| match is_to_arm {
                true => Error::new(format!("`{}` has no instance #{number}", args.data.display())),
                false => Error::new("`--explain` is for an instance of MIM data"),
            })?;
        let mut lines = converter.explain(&source, &conversion, instance);
        lines.extend(
            lines.is_empty().then(|| "no entry has one of its entities as its MIM element".into()),
        );
        let text: String = lines.iter().map(|line| format!("  {}\n", printable(line))).collect();
        console.result("explanation", &format!("{}\n{text}", source.excerpt(instance)))?;
    }
    if let Some(output) = &args.output {
        write_file(output, conversion.model.to_part21().as_bytes())?;
        print_notices(console, args, &converter, &conversion.notices);
        summarise(console, args, &source, &conversion, is_to_arm);
        if !is_to_arm {
            console.note(judge(console, args, output, conversion));
        }
    }
    // Freeing the model and the dictionaries would take a good part of a short run.
    std::mem::forget((compilation, converter, source));
    Ok(())
}

/// Warns of the entries and the settings that take no part.
pub(super) fn report_mistakes(console: &Console, compilation: &Compilation, converter: &Converter) {
    converter.idle_settings.iter().for_each(|why| {
        warning(console, &format!("expressc.toml has a setting with no effect: {why}"))
    });
    if let [first, others @ ..] = &converter.mistakes[..] {
        let (at, sources) = (first.primary.span, &compilation.sources);
        let more = if others.is_empty() {
            String::new()
        } else {
            format!("; the same holds for {} more, which `expressc check` lists", others.len())
        };
        let place = format!("{}:{}", sources[at.file].path().display(), sources.location(at));
        warning(console, &format!("the entry at {place} is not run: {}{more}", first.message));
    }
}

fn print_notices(console: &Console, args: &Args, converter: &Converter, notices: &[Notice]) {
    let shows_all = args.all || console.reporter.format != MessageFormat::Human;
    for group in notices.chunk_by(|a, b| a.kind == b.kind) {
        let kind = group[0].kind.as_str();
        let shown = if shows_all { group.len() } else { group.len().min(SHOWN_OF_EACH_KIND) };
        let severity = if group[0].kind == NoticeKind::Failed { "error" } else { "warning" };
        for notice @ Notice { subject, instances, entries, .. } in &group[..shown] {
            let message = notice.to_string();
            let mut text = format!("{severity}[{kind}]: {}\n", printable(&message));
            if console.reporter.format == MessageFormat::Human {
                text.extend(entries.iter().take(SHOWN_ENTRIES).map(|it| format!("  = {it}\n")));
                text.extend(converter.advice(notice).map(|it| format!("  = help: {it}\n")));
            }
            console.message(&text, || {
                json!({
                    "severity": severity,
                    "kind": kind,
                    "subject": subject,
                    "message": message,
                    "file": args.data.to_string_lossy(),
                    "instances": instances,
                    "entries": entries.iter().map(entry_json).collect::<Vec<_>>(),
                })
            });
        }
        if shown < group.len() {
            console.messages(&format!(
                "{:>7} more [{kind}]; `--all` shows them\n",
                group.len() - shown
            ));
        }
    }
}

pub(super) fn entry_json(entry: &expressc_runtime::EntryPlace) -> serde_json::Value {
    json!({ "subject": entry.subject, "file": entry.file, "line": entry.line })
}

fn summarise(
    console: &Console,
    args: &Args,
    source: &Store,
    conversion: &Conversion<Store>,
    is_to_arm: bool,
) {
    let (read, written) = (source.instances().count(), conversion.model.instances().count());
    let schema = conversion.model.dictionary().name();
    let left_over = is_to_arm.then(|| read - conversion.trace.reached);
    let rest = left_over.map(|it| format!(", and {it} left over")).unwrap_or_default();
    let (file, instances) = (args.data.to_string_lossy(), count(read, "instance"));
    console.message(&format!("{file}: {instances} gave {written} of {schema}{rest}\n"), || {
        json!({
            "kind": "summary",
            "file": file,
            "schema": schema,
            "instances": read,
            "written": written,
            "left_over": left_over,
        })
    });
}

/// Fails if a value is lost, or the MIM file is not valid. [`Converter::to_mim`] has set the rules to skip.
fn judge(
    console: &Console,
    args: &Args,
    output: &Path,
    Conversion { model, notices, .. }: Conversion<Store>,
) -> Outcome {
    let verdict = Verdict {
        findings: model.validate_with(Validation::default(), |_, _| {}),
        store: Some(model),
        ..Verdict::default()
    };
    Report { console, path: output, verdict: &verdict, shows_all: args.all }.print_findings();
    let has_failed =
        !verdict.is_valid() || notices.iter().any(|notice| notice.kind == NoticeKind::Failed);
    if has_failed { Err(Failure::Faults) } else { Ok(()) }
}
