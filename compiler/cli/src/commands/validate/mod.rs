//! `expressc validate`

pub(super) mod report;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use expressc_driver::{Compilation, Error, MessageFormat};
use expressc_runtime::Budget;
use expressc_validate::{Exchange, Validator};
use indicatif::{ProgressBar, ProgressStyle};

use self::report::Report;
use crate::console::{Console, Failure, Outcome};
use crate::context::Context;
use crate::inputs::Settings;

/// Check Part 21 files against their schema, rules included
#[derive(clap::Args)]
#[command(after_help = "\
Exit status 1 means that a file has a fault, or that a rule could not be evaluated.

Example:
  expressc validate part.stp --express ap242_mim_lf.exp")]
#[command(mut_arg("schemas", |schema| schema.help("Use this schema [default: the one that FILE_SCHEMA names]")))]
#[command(mut_arg("encoding", |encoding| encoding.help("The code page of files that are not Unicode [default: Latin-1, or windows-1252 for schemas]")))]
pub(crate) struct Args {
    /// Exchange files, such as *.stp or *.ifc, also in zip or gzip
    #[arg(value_name = "DATA", required = true)]
    data: Vec<PathBuf>,
    /// A schema file or folder [default: from expressc.toml]
    #[arg(long, value_name = "INPUT", help_heading = "Schemas")]
    express: Vec<PathBuf>,
    #[command(flatten)]
    settings: Settings,
    /// Stop before WHERE rules and global rules
    #[arg(long, help_heading = "Rules")]
    no_rules: bool,
    /// Say why each violated rule is FALSE, with the values that decided it
    #[arg(long, help_heading = "Rules")]
    explain: bool,
    /// List each rule that is UNKNOWN, which is legal, with the `?` that caused it
    #[arg(long, help_heading = "Rules")]
    show_unknown: bool,
    /// Leave out the findings of a name: Entity.WR1, Entity.attribute
    #[arg(long, value_name = "RULE", value_delimiter = ',', help_heading = "Rules")]
    skip_rule: Vec<String>,
    /// The operations that one rule may take for one instance
    #[arg(long, value_name = "N", default_value_t = Budget::default().steps, help_heading = "Rules")]
    max_steps: u64,
    /// How deep calls may nest
    #[arg(long, value_name = "N", default_value_t = Budget::default().depth, help_heading = "Rules")]
    max_depth: usize,
    /// The memory that one rule may hold
    #[arg(long, value_name = "MIB", help_heading = "Rules")]
    #[arg(default_value_t = Budget::default().memory >> 20)]
    max_memory: usize,
    /// The threads to validate on [default: one for each core]
    #[arg(short, long, value_name = "N", help_heading = "Rules")]
    jobs: Option<NonZeroUsize>,
    /// Show every finding in the human format, and not just the first few of each rule
    #[arg(long, help_heading = "Messages")]
    all: bool,
}

impl Args {
    fn validation_settings(&self, context: &Context<'_>) -> Outcome<expressc_validate::Settings> {
        let waivers = expressc_validate::waivers(&context.config, &self.skip_rule)?;
        let mut settings = expressc_validate::Settings { waivers, ..Default::default() };
        settings.budget.steps = self.max_steps;
        settings.budget.depth = self.max_depth;
        settings.budget.memory = self.max_memory.saturating_mul(1 << 20);
        settings.validation.rules = !self.no_rules;
        settings.validation.threads = self.jobs;
        settings.validation.explain = self.explain;
        settings.validation.unknown = self.show_unknown;
        Ok(settings)
    }
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let console = context.console;
    let options = args.settings.overrides(&args.express).options(&context.config)?;
    let report_schemas = |compiled: &Compilation| {
        console.note(console.report_before_output(
            &compiled.sources,
            &compiled.diagnostics,
            &compiled.options,
        ));
    };
    let mut validator =
        Validator::new(options, args.validation_settings(context)?, &report_schemas)?;
    if validator.has_only_faulty_schemas() {
        return Err(Failure::Faults);
    }
    for path in &args.data {
        match expressc_validate::read(path) {
            Ok(exchanges) => {
                for exchange in exchanges {
                    console.note(validate(args, console, &mut validator, exchange));
                }
            }
            Err(error) => console.note(Err(Error::io("read", path, &error).into())),
        }
    }
    for (waiver, why) in validator.idle_waivers() {
        match waiver.reason {
            None => console.note(Err(Error::new(format!("`--skip-rule`: {why}")).into())),
            // A project may have files of other schemas too.
            Some(_) => report::idle_waiver(console, why),
        }
    }
    // Freeing the model and the dictionaries would take a good part of a short run.
    std::mem::forget(validator);
    Ok(())
}

fn validate(
    args: &Args,
    console: &Console,
    validator: &mut Validator<'_>,
    exchange: Exchange,
) -> Outcome {
    let path = exchange.path.clone();
    let progress = progress_bar(console, &path);
    let verdict = validator.validate(exchange, |_, total| {
        progress.set_length(total as u64);
        progress.inc(1);
    });
    progress.finish_and_clear();
    let verdict = verdict?;
    Report { console, path: &path, verdict: &verdict, shows_all: args.all }.print();
    if verdict.is_valid() { Ok(()) } else { Err(Failure::Faults) }
}

/// It draws nothing unless standard error is a terminal.
fn progress_bar(console: &Console, path: &Path) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} [{wide_bar}] {percent:>3}%");
    match style {
        Ok(style) if console.reporter.format != MessageFormat::Json => {
            let name = path.file_name().unwrap_or_default().display();
            ProgressBar::new(1)
                .with_style(style.progress_chars("=> "))
                .with_message(format!("Validating {name}"))
        }
        _ => ProgressBar::hidden(),
    }
}
