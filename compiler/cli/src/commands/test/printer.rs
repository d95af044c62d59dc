//! Prints what `expressc test` has found.

use std::io::Write;
use std::path::{Path, PathBuf};

use expressc_driver::MessageFormat;
use expressc_runtime::probe::Question;
use expressc_sample::{Missing, Shortfall};
use expressc_sema::SchemaId;
use expressc_validate::{Example, Status, Suite, Unanswered};
use serde_json::json;

use crate::commands::validate::report::{Report, printable};
use crate::console::{Console, Outcome};

/// Prints on standard output, as text or as JSON.
pub(super) struct Printer<'a>(pub(super) &'a Console);

impl Printer<'_> {
    fn either(&self, text: String, object: serde_json::Value) -> Outcome {
        self.0.print(text, || object)
    }

    pub(super) fn not_generated(&self, older: usize) -> Outcome {
        self.either(
            format!("nothing is generated before the examples of another shape ({older}) are migrated or corrected\n"),
            json!({ "kind": "not-generated", "other_shape": older }),
        )
    }

    pub(super) fn written(&self, path: &Path) -> Outcome {
        self.either(
            format!("wrote {}\n", path.display()),
            json!({ "kind": "written", "file": path.to_string_lossy() }),
        )
    }

    pub(super) fn example(&self, path: &Path, example: &Example) -> Outcome {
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

    pub(super) fn failures(&self, failures: &[(PathBuf, Example)]) -> Outcome {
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

    pub(super) fn result(&self, passed: usize, failed: usize, ignored: usize) -> Outcome {
        let word = if failed == 0 { "ok" } else { "FAILED" };
        self.either(
            format!("\ntest result: {word}. {passed} passed; {failed} failed; {ignored} ignored\n"),
            json!({ "kind": "summary", "passed": passed, "failed": failed, "ignored": ignored }),
        )
    }

    pub(super) fn untried_rules(&self, suite: &mut Suite<'_>, schema: SchemaId) -> Outcome {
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

    pub(super) fn shortfalls(&self, schema: &str, shortfalls: &[Shortfall]) -> Outcome {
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
    pub(super) fn unanswered(&self, schema: &str, mut all: Vec<Unanswered>) -> Outcome {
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
