//! Renders diagnostics for people and for programs.

use std::ops::Range;
use std::path::Display;

use codespan_reporting::diagnostic as codespan;
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::termcolor::{Ansi, NoColor, WriteColor};
use codespan_reporting::term::{self, DisplayStyle};
use expressc_syntax::{Diagnostic, FileId, Label, Severity, Span};
use serde_json::{Value, json};

use crate::{Error, Sources, codes};

/// An excerpt of a longer line would fill the screen.
const LONGEST_EXCERPT: usize = 500;

/// How diagnostics are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MessageFormat {
    /// With excerpts of the source.
    #[default]
    Human,
    /// One line each.
    Short,
    /// One JSON object a line.
    Json,
}

/// Turns diagnostics into text. Printing is left to the caller.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Reporter {
    /// The format.
    pub format: MessageFormat,
    /// Whether to use ANSI colours.
    pub color: bool,
}

impl Reporter {
    /// A reporter that writes in `format`.
    pub fn new(format: MessageFormat, color: bool) -> Self {
        Self { format, color }
    }

    /// One diagnostic, ending in a line end.
    pub fn render(&self, sources: &Sources, diagnostic: &Diagnostic) -> String {
        if self.format == MessageFormat::Json {
            return format!("{}\n", to_json(sources, diagnostic));
        }
        let primary = codespan_label(codespan::LabelStyle::Primary, &diagnostic.primary);
        let secondary = diagnostic
            .secondary
            .iter()
            .filter(|label| has_short_lines(sources, label.span))
            .map(|label| codespan_label(codespan::LabelStyle::Secondary, label));
        let severity = if diagnostic.is_error() {
            codespan::Severity::Error
        } else {
            codespan::Severity::Warning
        };
        let lint = diagnostic.code.lint_name().map(|lint| format!("lint: {lint}"));
        let rendered = codespan::Diagnostic::new(severity)
            .with_code(diagnostic.code)
            .with_message(&diagnostic.message)
            .with_labels_iter(std::iter::once(primary).chain(secondary))
            .with_notes_iter(diagnostic.notes.iter().cloned().chain(lint));
        let style = match self.format {
            MessageFormat::Human if has_short_lines(sources, diagnostic.primary.span) => {
                DisplayStyle::Rich
            }
            MessageFormat::Human => DisplayStyle::Medium,
            _ => DisplayStyle::Short,
        };
        self.emit(sources, &rendered, style)
    }

    /// A failure to do the work at all, ending in a line end.
    pub fn render_error(&self, error: &Error) -> String {
        let notes = error.help.iter().map(|help| format!("help: {help}"));
        let place = error.place.as_ref();
        if self.format == MessageFormat::Json {
            let object = json!({
                "severity": "error",
                "code": codes::CANNOT_RUN.id(),
                "message": error.message,
                "file": place.map(|(path, _)| path.to_string_lossy()),
                "line": place.map(|(_, location)| location.line),
                "column": place.map(|(_, location)| location.column),
                "notes": notes.collect::<Vec<_>>(),
            });
            return format!("{object}\n");
        }
        let place = place
            .map(|(path, location)| format!("{}:{location}: ", path.display()))
            .unwrap_or_default();
        let rendered = codespan::Diagnostic::error()
            .with_message(format!("{place}{}", error.message))
            .with_notes_iter(notes);
        let is_human = self.format == MessageFormat::Human;
        let style = if is_human { DisplayStyle::Medium } else { DisplayStyle::Short };
        self.emit(&Sources::default(), &rendered, style)
    }

    fn emit(
        &self,
        sources: &Sources,
        diagnostic: &codespan::Diagnostic<FileId>,
        display_style: DisplayStyle,
    ) -> String {
        let config = term::Config { display_style, ..term::Config::default() };
        let mut bytes = Vec::new();
        let emit = |writer: &mut dyn WriteColor| {
            term::emit_to_write_style(&mut &mut *writer, &config, sources, diagnostic)
        };
        let result = if self.color {
            emit(&mut Ansi::new(&mut bytes))
        } else {
            emit(&mut NoColor::new(&mut bytes))
        };
        match result {
            Ok(()) => String::from_utf8_lossy(&bytes).replace(
                |c: char| c.is_control() && c != '\n' && !(self.color && c == '\u{1B}'),
                "\u{FFFD}",
            ),
            Err(_) => format!("{}\n", diagnostic.message),
        }
    }
}

fn codespan_label(style: codespan::LabelStyle, label: &Label) -> codespan::Label<FileId> {
    codespan::Label::new(style, label.span.file, label.span.range()).with_message(&label.message)
}

/// Whether the first and the last line of `span` are short enough for an excerpt.
fn has_short_lines(sources: &Sources, span: Span) -> bool {
    [span.start, span.end].into_iter().all(|offset| {
        let line = sources[span.file].line_index(offset as usize);
        sources.line_range(span.file, line).is_ok_and(|bytes| bytes.len() <= LONGEST_EXCERPT)
    })
}

/// `object` with the keys that say where `span` is.
fn with_place(sources: &Sources, span: Span, mut object: Value) -> Value {
    let (start, end) = (sources.location(span), sources.location(span.at_end()));
    object["file"] = sources[span.file].path().to_string_lossy().into();
    for (key, value) in [
        ("line", start.line),
        ("column", start.column),
        ("end_line", end.line),
        ("end_column", end.column),
    ] {
        object[key] = value.into();
    }
    object
}

fn to_json(sources: &Sources, diagnostic: &Diagnostic) -> Value {
    let related = diagnostic
        .secondary
        .iter()
        .map(|label| with_place(sources, label.span, json!({ "message": label.message })));
    let fixes = diagnostic.fixes.iter().map(|fix| {
        with_place(sources, fix.span, json!({ "title": fix.title, "replacement": fix.replacement }))
    });
    let object = json!({
        "severity": if diagnostic.severity == Severity::Error { "error" } else { "warning" },
        "code": diagnostic.code.id(),
        "lint": diagnostic.code.lint_name(),
        "message": diagnostic.message,
        "label": diagnostic.primary.message,
        "notes": diagnostic.notes,
        "related": related.collect::<Vec<_>>(),
        "fixes": fixes.collect::<Vec<_>>(),
    });
    with_place(sources, diagnostic.primary.span, object)
}

impl<'a> Files<'a> for Sources {
    type FileId = FileId;
    type Name = Display<'a>;
    type Source = &'a str;

    fn name(&'a self, id: FileId) -> Result<Display<'a>, files::Error> {
        Ok(self[id].path().display())
    }

    fn source(&'a self, id: FileId) -> Result<&'a str, files::Error> {
        Ok(self[id].text())
    }

    fn line_index(&'a self, id: FileId, offset: usize) -> Result<usize, files::Error> {
        Ok(self[id].line_index(offset))
    }

    fn line_range(&'a self, id: FileId, line: usize) -> Result<Range<usize>, files::Error> {
        let start = |line: usize| {
            self[id].line_starts().get(line).copied().unwrap_or(self[id].text().len())
        };
        Ok(start(line)..start(line + 1))
    }
}
