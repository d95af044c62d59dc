//! `expressc test`

mod printer;
mod round_trips;

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use expressc_project::Purpose;
use expressc_sample::{Event, Shortfall, generate};
use expressc_sema::SchemaId;
use expressc_validate::{Status, Suite, waivers};
use indicatif::{ProgressBar, ProgressStyle};

use self::printer::Printer;
use self::round_trips::RoundTrips;
use super::sample::SearchArgs;
use crate::console::{Failure, Outcome};
use crate::context::Context;
use crate::inputs::Inputs;

const TIME_BETWEEN_LINES: Duration = Duration::from_secs(5);

/// Run the examples in each module's tests/ folder, and list the rules that they leave untried
#[derive(clap::Args)]
#[command(after_help = "\
An example is a Part 21 file. It must be valid, unless a comment names the findings that it expects:
  /* expect: Loan.WR1 */

Example:
  expressc test --generate")]
pub(crate) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Add the missing examples: one for each entity, and one for each verdict of each rule
    #[arg(long)]
    generate: bool,
    /// Also send each valid ARM example to the MIM, validate it there, and bring it back
    #[arg(long)]
    mapping: bool,
    #[command(flatten)]
    search: SearchArgs,
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let printer = Printer(context.console);
    let mut compilation = context.compile_sound(&args.inputs.overrides(), Purpose::Data)?;
    let converters =
        if args.mapping { round_trips::converters(&mut compilation, context)? } else { Vec::new() };
    let mut suite = Suite::new(&compilation, waivers(&context.config, &[])?);
    // What the examples cover decides what is generated, so they run first.
    let mut already_run = BTreeMap::new();
    if args.generate {
        already_run.extend(suite.files()?.into_iter().map(|path| (path.clone(), suite.run(&path))));
    }
    // An example of an older shape covers nothing, so a second one would be made beside it.
    let older = already_run.values().filter(|example| example.has_other_shape).count();
    if older > 0 {
        printer.not_generated(older)?;
    }
    let mut shortfalls = BTreeMap::new();
    for &schema in compilation.chosen.iter().filter(|_| args.generate && older == 0) {
        shortfalls.insert(schema, generate_with_progress(args, &printer, &mut suite, schema)?);
    }
    let files = suite.files()?;
    printer
        .0
        .print_for_people(&format!("running {}\n", expressc_syntax::count(files.len(), "test")))?;
    let (mut failures, mut ignored) = (Vec::new(), 0);
    let mut round_trips = RoundTrips::new(&converters, &suite.skipped_rules());
    for path in &files {
        let mut example = already_run.remove(path).unwrap_or_else(|| suite.run(path));
        round_trips.run(path, &mut example, context.console)?;
        printer.example(path, &example)?;
        match example.status {
            Status::Failed => failures.push((path.clone(), example)),
            Status::Ignored => ignored += 1,
            Status::Passed => {}
        }
    }
    printer.failures(&failures)?;
    printer.result(files.len() - failures.len() - ignored, failures.len(), ignored)?;
    for &schema in &compilation.chosen {
        let name = compilation.model[schema].name.as_str();
        match shortfalls.get(&schema) {
            Some(own) => printer.shortfalls(name, own)?,
            None => printer.untried_rules(&mut suite, schema)?,
        }
        printer.unanswered(name, suite.unanswered(schema))?;
    }
    round_trips.print_unexercised(context.console)?;
    if failures.is_empty() { Ok(()) } else { Err(Failure::Faults) }
}

/// A terminal gets a bar, and a log a line now and then.
fn generate_with_progress(
    args: &Args,
    printer: &Printer<'_>,
    suite: &mut Suite<'_>,
    schema: SchemaId,
) -> Outcome<Vec<Shortfall>> {
    let bar = match ProgressStyle::with_template("Generating [{bar:30}] {pos}/{len} {wide_msg}") {
        Ok(style) if printer.0.is_interactive() => {
            ProgressBar::new(1).with_style(style.progress_chars("=> "))
        }
        _ => ProgressBar::hidden(),
    };
    let (mut last_line, mut failure) = (Instant::now(), None);
    let shortfalls = generate(suite, schema, &args.search.request(), |event| match event {
        Event::Written(path) => {
            failure = bar.suspend(|| printer.written(path)).err().or(failure.take())
        }
        Event::Next { name, done, total } => {
            bar.set_length(total as u64);
            bar.set_position(done as u64);
            bar.set_message(name.to_owned());
            if bar.is_hidden() && !printer.0.is_json() && last_line.elapsed() > TIME_BETWEEN_LINES {
                last_line = Instant::now();
                printer.0.messages(&format!("Generating {done}/{total} {name}\n"));
            }
        }
    });
    bar.finish_and_clear();
    failure.map_or(Ok(shortfalls?), Err)
}
