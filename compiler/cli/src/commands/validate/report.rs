//! Prints the findings of one file.

use std::collections::HashMap;
use std::path::Path;

use expressc_driver::MessageFormat;
use expressc_runtime::{Cause, Finding, FindingKind, Severity};
use expressc_syntax::count;
use expressc_validate::{Totals, Verdict, Waiver};
use serde_json::json;

use crate::console::Console;

/// How many findings of one rule the human format shows.
const SHOWN_FOR_EACH_RULE: usize = 5;

/// How much of an instance and of a rule it shows.
const EXCERPT_CHARACTERS: usize = 200;
const EXCERPT_LINES: usize = 20;

pub(crate) struct Report<'a> {
    pub(crate) console: &'a Console,
    pub(crate) path: &'a Path,
    pub(crate) verdict: &'a Verdict,
    pub(crate) shows_all: bool,
}

impl Report<'_> {
    /// Prints the findings and a summary.
    pub(crate) fn print(&self) {
        self.print_findings();
        self.console.messages(&if self.console.is_json() {
            self.json_summary()
        } else {
            self.summary()
        });
    }

    pub(crate) fn print_findings(&self) {
        match self.console.reporter.format {
            MessageFormat::Json => self.each_finding(Self::json),
            MessageFormat::Human => self.human(),
            _ => self.each_finding(Self::short),
        }
    }

    fn each_finding(&self, render: fn(&Self, &Finding) -> String) {
        for batch in self.verdict.findings.chunks(1024) {
            let text: String = batch.iter().map(|finding| render(self, finding)).collect();
            self.console.messages(&text);
        }
    }

    fn summary(&self) -> String {
        if let Some(schema) = self.verdict.faulty_schema {
            return format!(
                "{}: not validated, since its schema `{schema}` has errors\n",
                self.path.display()
            );
        }
        let Totals { instances, errors, not_evaluated, warnings } = self.verdict.totals();
        let skipped = self.verdict.skipped.len();
        let parts = [
            Some(count(instances, "instance")),
            Some(if errors + not_evaluated == 0 {
                "no errors".into()
            } else {
                count(errors, "error")
            }),
            (warnings > 0).then(|| count(warnings, "warning")),
            (not_evaluated > 0).then(|| count(not_evaluated, "rule") + " not evaluated"),
            (self.verdict.unknown > 0).then(|| format!("{} UNKNOWN", self.verdict.unknown)),
            (skipped > 0).then(|| count(skipped, "rule") + " skipped"),
        ];
        let parts: Vec<_> = parts.into_iter().flatten().collect();
        format!("{}: {}\n", self.path.display(), parts.join(", "))
    }

    fn json_summary(&self) -> String {
        let Totals { instances, errors, not_evaluated, warnings } = self.verdict.totals();
        let Verdict { store, skipped, .. } = self.verdict;
        let skipped_rules: Vec<_> = skipped
            .iter()
            .map(|Waiver { rule, reason }| json!({ "rule": rule, "reason": reason }))
            .collect();
        let mut summary = json!({
            "kind": "summary",
            "file": self.path.to_string_lossy(),
            "schema": store.as_ref().map(|store| store.dictionary().name()),
            "instances": instances,
            "errors": errors,
            "not_evaluated": not_evaluated,
            "warnings": warnings,
            "unknown": self.verdict.unknown,
            "skipped": skipped.len(),
            "skipped_rules": skipped_rules,
        });
        if let Some(schema) = self.verdict.faulty_schema {
            summary["faulty_schema"] = schema.as_str().into();
        }
        format!("{summary}\n")
    }

    pub(crate) fn short(&self, finding: &Finding) -> String {
        let reasons = finding.explanation.iter().map(|line| printable(line.trim_start()));
        let parts: Vec<_> = [self.headline(finding)].into_iter().chain(reasons).collect();
        format!("{}: {}\n", self.place(finding), parts.join("; "))
    }

    pub(crate) fn json(&self, finding: &Finding) -> String {
        let mut object = json!({
            "severity": finding.severity.as_str(),
            "kind": finding.kind.as_str(),
            "evaluated": finding.evaluated,
            "rule": finding.rule,
            "rule_text": finding.rule_text,
            "instance": finding.instance,
            "message": finding.message,
            "file": self.path.to_string_lossy(),
            "line": finding.position.map(|position| position.line),
            "column": finding.position.map(|position| position.column),
        });
        if !finding.explanation.is_empty() {
            object["explanation"] = json!(finding.explanation);
        }
        format!("{object}\n")
    }

    fn human(&self) {
        let findings = &self.verdict.findings;
        let mut counts: HashMap<(FindingKind, &str), usize> = HashMap::new();
        let mut cut_short = Vec::new();
        for finding in findings {
            let subject = (finding.kind, finding.topic());
            let seen = counts.entry(subject).or_default();
            *seen += 1;
            if self.shows_all || *seen <= SHOWN_FOR_EACH_RULE {
                self.console.messages(&self.excerpt(finding));
            } else if *seen == SHOWN_FOR_EACH_RULE + 1 {
                cut_short.push(subject);
            }
        }
        for subject @ (kind, name) in &cut_short {
            let more = counts[subject] - SHOWN_FOR_EACH_RULE;
            self.console.messages(&format!(
                "{more:>7} more [{}] {}\n",
                kind.as_str(),
                printable(name)
            ));
        }
        if !cut_short.is_empty() {
            self.console.messages("`--all` shows every finding\n");
        }
        if findings.iter().any(|finding| finding.cause == Some(Cause::Budget)) {
            self.console
                .messages("`--max-steps`, `--max-depth` and `--max-memory` raise the budgets\n");
        }
        for Waiver { rule, reason } in &self.verdict.skipped {
            if let Some(reason) = reason {
                self.console.messages(&format!("skipped {rule}: {}\n", printable(reason)));
            }
        }
    }

    pub(crate) fn excerpt(&self, finding: &Finding) -> String {
        let frame = |text| self.paint("34", text);
        let mut text =
            format!("{}\n  {} {}\n", self.headline(finding), frame("┌─"), self.place(finding));
        if let Some(store) =
            self.verdict.store.as_ref().filter(|_| finding.kind != FindingKind::Syntax)
            && let Some(id) = finding.instance.and_then(|number| store.find(number))
        {
            let instance = store.excerpt(id).to_string();
            let more = if instance.len() > EXCERPT_CHARACTERS { "…" } else { "" };
            text += &format!("  {} {instance:.EXCERPT_CHARACTERS$}{more}\n", frame("│"));
        }
        let rule = finding.rule_text.as_deref().unwrap_or_default();
        for (at, line) in rule.lines().enumerate().take(EXCERPT_LINES + 1) {
            let line = if at < EXCERPT_LINES { printable(line) } else { "…".into() };
            text += &format!("  {} {line}\n", frame(if at == 0 { "=" } else { " " }));
        }
        for (at, line) in finding.explanation.iter().enumerate() {
            let label = if at == 0 { "= why:" } else { "      " };
            text += &format!("  {} {}\n", frame(label), printable(line));
        }
        text + "\n"
    }

    fn headline(&self, finding: &Finding) -> String {
        let label = format!("{}[{}]", finding.severity.as_str(), finding.kind.as_str());
        let style = match finding.severity {
            Severity::Error => "1;31",
            Severity::Warning => "1;33",
            _ => "1;32",
        };
        format!("{}: {}", self.paint(style, &label), printable(&finding.message))
    }

    fn place(&self, finding: &Finding) -> String {
        let position = finding.position.map(|place| format!(":{}:{}", place.line, place.column));
        format!("{}{}", self.path.display(), position.unwrap_or_default())
    }

    pub(crate) fn paint(&self, style: &str, text: &str) -> String {
        if self.console.reporter.color {
            format!("\x1b[{style}m{text}\x1b[0m")
        } else {
            text.into()
        }
    }
}

/// Warns of a rule that `expressc.toml` skips, and that no schema of this run has.
pub(super) fn idle_waiver(console: &Console, why: &str) {
    warning(console, &format!("expressc.toml skips a rule that no schema has: {why}"));
}

/// A warning that has no place in a file.
pub(crate) fn warning(console: &Console, message: &str) {
    let message = printable(message);
    let object = || json!({ "severity": "warning", "message": message });
    console.message(&format!("warning: {message}\n"), object);
}

/// Text from a file must not steer the terminal.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}
