//! `expressc test`

mod round_trips;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use expressc_driver::MessageFormat;
use expressc_project::Purpose;
use expressc_runtime::probe::Question;
use expressc_sample::{Event, Missing, Shortfall, generate};
use expressc_sema::SchemaId;
use expressc_validate::{Example, Status, Suite, Unanswered, waivers};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::json;

use self::round_trips::RoundTrips;
use super::sample::SearchArgs;
use super::validate::report::{Report, printable};
use crate::console::{Console, Failure, Outcome};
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
    let (printer, mut compilation) =
        (Printer(context.console), context.compile_sound(&args.inputs.overrides(), Purpose::Data)?);
    let converters =
        if args.mapping { round_trips::converters(&mut compilation, context)? } else { Vec::new() };
    let mut suite = Suite::new(&compilation, waivers(&context.config, &[])?);
    let mut shortfalls = Vec::new();
    let generates = args.generate && !has_older_examples(&printer, &mut suite)?;
    if generates {
        for &schema in &compilation.chosen {
            let own = generate_with_progress(args, &printer, &mut suite, schema)?;
            shortfalls.extend(own.into_iter().map(|shortfall| (schema, shortfall)));
        }
    }
    let files = suite.files()?;
    printer
        .0
        .print_for_people(&format!("running {}\n", expressc_syntax::count(files.len(), "test")))?;
    let (mut failures, mut ignored) = (Vec::new(), 0);
    let mut round_trips = RoundTrips::new(&converters, &suite.skipped_rules());
    for path in &files {
        let mut example = suite.run(path);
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
        if generates {
            let own = shortfalls.iter().filter(|(owner, _)| *owner == schema);
            printer.shortfalls(name, &own.map(|(_, shortfall)| shortfall).collect::<Vec<_>>())?;
        } else {
            printer.untried_rules(&mut suite, schema)?;
        }
        printer.unanswered(name, suite.unanswered(schema))?;
    }
    round_trips.print_unexercised(context.console)?;
    if failures.is_empty() { Ok(()) } else { Err(Failure::Faults) }
}

/// Runs the examples. Those of an older shape cover nothing, so each would get a twin.
fn has_older_examples(printer: &Printer<'_>, suite: &mut Suite<'_>) -> Outcome<bool> {
    let older = suite.files()?.iter().filter(|path| suite.run(path).has_other_shape).count();
    if older > 0 {
        printer.either(
            format!("nothing is generated before the examples of another shape ({older}) are migrated or corrected\n"),
            json!({ "kind": "not-generated", "other_shape": older }),
        )?;
    }
    Ok(older > 0)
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
        Event::Next(name, done, total) => {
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

/// Prints on standard output, as text or as JSON.
struct Printer<'a>(&'a Console);

impl Printer<'_> {
    fn either(&self, text: String, object: serde_json::Value) -> Outcome {
        self.0.print(text, || object)
    }

    fn written(&self, path: &Path) -> Outcome {
        self.either(
            format!("wrote {}\n", path.display()),
            json!({ "kind": "written", "file": path.to_string_lossy() }),
        )
    }

    fn example(&self, path: &Path, example: &Example) -> Outcome {
        let report =
            Report { console: self.0, path, verdict: &example.unexpected, shows_all: true };
        let (status, shown) = match example.status {
            Status::Passed => ("passed", report.paint("32", "ok")),
            Status::Failed if example.has_other_shape => {
                ("failed", report.paint("31", "FAILED, of another shape"))
            }
            Status::Failed => ("failed", report.paint("31", "FAILED")),
            Status::Ignored => {
                ("ignored", format!("ignored, {}", printable(&example.problems.join("; "))))
            }
        };
        if self.0.is_json() {
            example.unexpected.findings.iter().try_for_each(|finding| {
                self.0.print_with(|output| output.write_all(report.json(finding).as_bytes()))
            })?;
        }
        self.either(
            format!("test {} ... {shown}\n", path.display()),
            json!({ "kind": "test", "file": path.to_string_lossy(), "status": status, "other_shape": example.has_other_shape, "expected": example.expected, "problems": example.problems }),
        )
    }

    fn failures(&self, failures: &[(PathBuf, Example)]) -> Outcome {
        if failures.is_empty() {
            return Ok(());
        }
        let (mut details, mut names) = (String::new(), String::new());
        for (path, example) in failures {
            let report =
                Report { console: self.0, path, verdict: &example.unexpected, shows_all: true };
            details += &format!("---- {} ----\n", path.display());
            details.extend(example.unexpected.findings.iter().map(|finding| {
                match self.0.reporter.format {
                    MessageFormat::Human => report.excerpt(finding),
                    _ => report.short(finding),
                }
            }));
            details.extend(example.problems.iter().map(|problem| {
                format!(
                    "error: {}\n\n",
                    problem.lines().map(printable).collect::<Vec<_>>().join("\n  = ")
                )
            }));
            names += &format!("    {}\n", path.display());
        }
        self.0.print_for_people(&format!("\nfailures:\n\n{details}failures:\n{names}"))
    }

    fn result(&self, passed: usize, failed: usize, ignored: usize) -> Outcome {
        let word = if failed == 0 { "ok" } else { "FAILED" };
        self.either(
            format!("\ntest result: {word}. {passed} passed; {failed} failed; {ignored} ignored\n"),
            json!({ "kind": "summary", "passed": passed, "failed": failed, "ignored": ignored }),
        )
    }

    fn untried_rules(&self, suite: &mut Suite<'_>, schema: SchemaId) -> Outcome {
        let name = suite.compilation.model[schema].name.as_str();
        let mut heading = Some(format!(
            "\nrules of {name} that the examples leave untried; `--generate` adds what it can:\n"
        ));
        for rule in suite.own_rules(schema) {
            let mut missing = vec![("TRUE", true), ("FALSE", false)];
            missing.retain(|&(_, verdict)| !suite.has_verdict(schema, &rule, verdict));
            let missing: Vec<_> = missing.into_iter().map(|(word, _)| word).collect();
            if !missing.is_empty() {
                self.either(
                    format!(
                        "{}    {rule}: never {}\n",
                        heading.take().unwrap_or_default(),
                        missing.join(" or ")
                    ),
                    json!({ "kind": "untried", "schema": name, "rule": rule, "never": missing }),
                )?;
            }
        }
        Ok(())
    }

    fn shortfalls(&self, schema: &str, shortfalls: &[&Shortfall]) -> Outcome {
        let groups = [
            (Missing::Instance, "unbuilt", "entities", "built"),
            (Missing::Break, "unbroken", "rules", "broken"),
            (Missing::BreakAlone, "unbroken-alone", "rules", "broken alone"),
            (Missing::Truth, "unsatisfied", "rules", "made TRUE in valid data"),
        ];
        for proved in [true, false] {
            for (missing, kind, noun, verb) in groups {
                let mut heading = Some(match proved {
                    true => format!("\nmistakes in {schema}: {noun} that cannot be {verb}:\n"),
                    false => format!(
                        "\nthe search gave up on these {noun} of {schema}, which were not {verb}:\n"
                    ),
                });
                let group =
                    shortfalls.iter().filter(|it| it.missing == missing && it.is_proved == proved);
                for Shortfall { name, reason, .. } in group {
                    self.either(
                        format!("{}    {name}: {}\n", heading.take().unwrap_or_default(), printable(reason)),
                        json!({ "kind": kind, "schema": schema, "name": name, "proved": proved, "reason": reason }),
                    )?;
                }
            }
        }
        Ok(())
    }

    /// Lists each attribute or rule once, with the reason for the first of its entities.
    fn unanswered(&self, schema: &str, mut all: Vec<Unanswered>) -> Outcome {
        all.sort_by(|left, right| left.question.cmp(&right.question));
        let mut heading =
            Some(format!("\nwithout a value or a verdict in the valid examples of {schema}:\n"));
        for group in all.chunk_by(|left, right| left.question == right.question) {
            let (Unanswered { question, explanation, .. }, entities) =
                (&group[0], group.iter().map(|it| &*it.entity).collect::<Vec<_>>());
            let (kind, name, state) = match question {
                Question::Attribute(name) => ("indeterminate", name, "`?`"),
                Question::Rule(name) => ("unknown", name, "UNKNOWN"),
            };
            let mut text = heading.take().unwrap_or_default();
            text += &format!(
                "    {name} is {state} for {}\n",
                expressc_syntax::short_list(entities.iter())
            );
            text.extend(explanation.iter().map(|line| format!("        {}\n", printable(line))));
            self.either(
                text,
                json!({ "kind": kind, "schema": schema, "name": name, "entities": entities, "explanation": explanation }),
            )?;
        }
        Ok(())
    }
}
