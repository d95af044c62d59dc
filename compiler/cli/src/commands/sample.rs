//! `expressc sample`

use std::path::{Path, PathBuf};

use expressc_driver::Error;
use expressc_project::Purpose;
use expressc_sample::{DEFAULT_TRIALS, Request, Sample, Sampler, choose_schema};
use expressc_syntax::list;
use expressc_validate::{Suite, finding_names, waivers};

use super::validate::report::{Report, warning};
use crate::console::{Console, Failure, Outcome};
use crate::context::Context;
use crate::inputs::Inputs;

/// Write a small Part 21 file that satisfies every rule, or that breaks one
#[derive(clap::Args)]
#[command(after_help = "\
Exit status 1 means that no such file was found. The best attempt is written all the same.

Examples:
  expressc sample --entity Loan -o loan.stp
  expressc sample --break Loan.WR1 -o tests/long-loan.stp")]
pub(crate) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// An entity that the file must have an instance of
    #[arg(long, value_name = "NAME", value_delimiter = ',', required_unless_present = "broken")]
    entity: Vec<String>,
    /// Violate this rule, named as in its findings, and if possible no other: Entity.WR1
    #[arg(long = "break", value_name = "RULE")]
    broken: Option<String>,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Fill optional attributes too
    #[arg(long)]
    full: bool,
    /// Leave out a rule, named as in its findings
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    skip_rule: Vec<String>,
    #[command(flatten)]
    search: SearchArgs,
}

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct SearchArgs {
    /// Another number gives other values and choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many drafts of one file to try before giving up
    #[arg(long, value_name = "N", default_value_t = DEFAULT_TRIALS)]
    max_trials: usize,
}

impl SearchArgs {
    pub(super) fn request(&self) -> Request {
        Request { seed: self.seed, trials: self.max_trials, ..Request::default() }
    }
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let console = context.console;
    let compilation = context.compile(&args.inputs.overrides(), Purpose::Data)?;
    let names: Vec<_> = args.entity.iter().chain(&args.broken).map(String::as_str).collect();
    let mut suite = Suite::new(&compilation, waivers(&context.config, &args.skip_rule)?);
    let dictionary = suite.dictionary(choose_schema(&compilation, &names)?);
    let skipped = suite.skipped_rules();
    let skipped: Vec<_> = skipped
        .iter()
        .map(String::as_str)
        .filter(|rule| !names.iter().any(|name| name.eq_ignore_ascii_case(rule)))
        .collect();
    for rule in &args.skip_rule {
        dictionary
            .findings_named(rule)
            .map_err(|error| Error::new(format!("`--skip-rule`: {error}")))?;
    }
    let sampler = Sampler::new(&dictionary, &skipped);
    let request = Request {
        entities: args.entity.iter().map(|name| sampler.entity(name)).collect::<Result<_, _>>()?,
        aim: args.broken.as_ref().map(|rule| sampler.aim(rule, false)).transpose()?,
        full: args.full,
        ..args.search.request()
    };
    let sample = sampler.sample(&request);
    match &args.output {
        Some(path) => sample.save(path)?,
        None => console.result("sample", &sample.text)?,
    }
    let outcome = report(console, args, &sample, request.aim.map(|aim| sampler.rule_name(aim)));
    // Freeing the model would take a good part of a short run.
    std::mem::forget(compilation);
    outcome
}

/// `broken` is the rule that was to be broken.
fn report(console: &Console, args: &Args, sample: &Sample, broken: Option<&str>) -> Outcome {
    let mut others = finding_names(&sample.verdict.findings);
    others.retain(|&name| Some(name) != broken);
    if sample.is_success {
        if !sample.unfilled.is_empty() {
            warning(
                console,
                &format!(
                    "found no value that the rules allow for {}",
                    list(&sample.unfilled, "or")
                ),
            );
        }
        if !others.is_empty() {
            let reason =
                sample.proof.as_ref().map(|proof| format!("; {proof}")).unwrap_or_default();
            warning(console, &format!("the file also breaks {}{reason}", list(others, "and")));
        }
        return Ok(());
    }
    let entities = list(&args.entity, "and");
    let what = broken
        .map_or(format!("valid instance of {entities}"), |rule| format!("way to break {rule}"));
    let trials = args.search.max_trials;
    console.error(&match &sample.proof {
        Some(proof) => Error::new(format!("there is no {what}: {proof}")),
        None if !others.is_empty() && sample.verdict.totals().errors == 0 => Error::new(format!("found no {what}, because a rule cannot be evaluated")),
        None => Error::new(format!("found no {what} in {trials} trials"))
            .help("the best attempt is written; another `--seed` or a larger `--max-trials` may do better"),
    });
    if !others.is_empty() {
        let path = args.output.as_deref().unwrap_or(Path::new("<output>"));
        Report { console, path, verdict: &sample.verdict, shows_all: false }.print();
    }
    Err(Failure::Faults)
}
