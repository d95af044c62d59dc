//! Standard output and standard error.

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::atomic::{AtomicU8, Ordering};

use clap::{ColorChoice, ValueEnum};
use expressc_driver::codes::CANNOT_RUN;
use expressc_driver::{Error, MessageFormat, Options, Reporter, Sources};
use expressc_syntax::{Diagnostic, count};
use serde_json::{Value, json};

/// Why a command ends with a status other than 0.
pub(crate) enum Failure {
    /// The input has faults, which have been reported.
    Faults,
    /// Some file could not be read, which has been reported.
    Unreadable,
    /// The work could not be done.
    Fatal(Error),
}

impl Failure {
    fn status(&self) -> u8 {
        if matches!(self, Self::Faults) { 1 } else { 2 }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Fatal(error)
    }
}

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Messages")]
pub(crate) struct Args {
    /// How to write diagnostics
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human")]
    message_format: Format,
    /// When to use colours
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// With excerpts, on standard error
    Human,
    /// One line each, on standard error
    Short,
    /// One object a line, on standard output
    Json,
}

pub(crate) struct Console {
    pub(crate) reporter: Reporter,
    /// The exit status that the failures so far call for, since the work may go on after them.
    status: AtomicU8,
}

impl Console {
    pub(crate) fn new(args: &Args) -> Self {
        let format = match args.message_format {
            Format::Human => MessageFormat::Human,
            Format::Short => MessageFormat::Short,
            Format::Json => MessageFormat::Json,
        };
        let color = match args.color {
            ColorChoice::Auto => {
                io::stderr().is_terminal()
                    && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            }
            choice => choice == ColorChoice::Always,
        };
        Self { reporter: Reporter::new(format, color), status: AtomicU8::new(0) }
    }

    /// A console for a command line that cannot be parsed, if that asks for JSON.
    pub(crate) fn for_unparsed(arguments: &[OsString]) -> Option<Self> {
        let asks_for_json = arguments.iter().any(|argument| argument == "--message-format=json")
            || arguments.windows(2).any(|pair| pair == ["--message-format", "json"]);
        asks_for_json
            .then(|| Self::new(&Args { message_format: Format::Json, color: ColorChoice::Never }))
    }

    /// Whether standard output may hold only JSON, one object a line.
    pub(crate) fn is_json(&self) -> bool {
        self.reporter.format == MessageFormat::Json
    }

    /// Prints a result on standard output: `text` for people, or else `object`.
    pub(crate) fn print(&self, text: impl AsRef<[u8]>, object: impl FnOnce() -> Value) -> Outcome {
        self.print_with(|output| match self.is_json() {
            true => writeln!(output, "{}", object()),
            false => output.write_all(text.as_ref()),
        })
    }

    /// Prints a result that is a text. In JSON it is an object of this `kind`.
    pub(crate) fn result(&self, kind: &str, text: &str) -> Outcome {
        self.print(text, || json!({ "kind": kind, "text": text }))
    }

    /// Prints on standard output what JSON has no need of, such as a heading.
    pub(crate) fn print_for_people(&self, text: &str) -> Outcome {
        if self.is_json() {
            Ok(())
        } else {
            self.print_with(|output| output.write_all(text.as_bytes()))
        }
    }

    /// Prints a result that is made as it is printed, and is JSON if that is asked for. A reader that
    /// has left early, as `head` does, is no failure.
    pub(crate) fn print_with(
        &self,
        write: impl FnOnce(&mut io::BufWriter<io::StdoutLock<'_>>) -> io::Result<()>,
    ) -> Outcome {
        let mut stdout = io::BufWriter::with_capacity(1 << 16, io::stdout().lock());
        match write(&mut stdout).and_then(|()| stdout.flush()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Error::io("write to", "standard output".as_ref(), &error).into())
            }
            _ => Ok(()),
        }
    }

    /// Prints rendered messages where their format belongs.
    pub(crate) fn messages(&self, text: &str) {
        // There is nowhere left to report a failure to report.
        let _ = match self.reporter.format {
            MessageFormat::Json => io::stdout().write_all(text.as_bytes()),
            _ => io::stderr().write_all(text.as_bytes()),
        };
    }

    /// Prints one message: `text` for people, or else `object`.
    pub(crate) fn message(&self, text: &str, object: impl FnOnce() -> Value) {
        match self.is_json() {
            true => self.messages(&format!("{}\n", object())),
            false => self.messages(text),
        }
    }

    /// Whether a person is watching at a terminal.
    pub(crate) fn is_interactive(&self) -> bool {
        self.reporter.format == MessageFormat::Human && io::stderr().is_terminal()
    }

    /// Tells a person at a terminal what was done.
    pub(crate) fn status(&self, line: impl Display) {
        if self.is_interactive() {
            self.messages(&format!("{line}\n"));
        }
    }

    /// Prints diagnostics and their totals, and fails if any is an error.
    pub(crate) fn report(&self, sources: &Sources, diagnostics: &[Diagnostic]) -> Outcome {
        let mut text: String = diagnostics
            .iter()
            .map(|diagnostic| self.reporter.render(sources, diagnostic))
            .collect();
        let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
        if let Some(first) =
            diagnostics.iter().max_by_key(|it| (it.severity, std::cmp::Reverse(it.primary.span)))
            && self.reporter.format == MessageFormat::Human
        {
            let totals = [(errors, "error"), (diagnostics.len() - errors, "warning")];
            let totals = totals
                .into_iter()
                .filter(|&(number, _)| number > 0)
                .map(|(number, noun)| count(number, noun));
            text += &format!(
                "{}; `expressc explain {}` says more\n",
                expressc_syntax::list(totals, "and"),
                first.code
            );
        }
        self.messages(&text);
        match errors {
            0 => Ok(()),
            _ if diagnostics.iter().any(|found| found.code == CANNOT_RUN) => {
                Err(Failure::Unreadable)
            }
            _ => Err(Failure::Faults),
        }
    }

    /// Reports on what some output is made from. Errors stop the work, unless `options` say to keep going.
    pub(crate) fn report_before_output(
        &self,
        sources: &Sources,
        diagnostics: &[Diagnostic],
        options: &Options,
    ) -> Outcome {
        let outcome = self.report(sources, diagnostics);
        let has_errors = outcome.is_err();
        self.fail_later(outcome, options);
        if has_errors { self.keep_going(options) } else { Ok(()) }
    }

    /// Decides what follows errors that have been reported.
    pub(crate) fn keep_going(&self, options: &Options) -> Outcome {
        if options.keep_going {
            return Ok(());
        }
        if self.reporter.format == MessageFormat::Human {
            self.messages("`--keep-going` makes all that can be made in spite of errors\n");
        }
        Err(Failure::Faults)
    }

    /// Lets the work go on, and the run end as `outcome` says. To a run that keeps going, a file that
    /// cannot be read is a fault like any other.
    pub(crate) fn fail_later(&self, outcome: Outcome, options: &Options) {
        self.note(match outcome {
            Err(Failure::Unreadable) if options.keep_going => Err(Failure::Faults),
            other => other,
        });
    }

    /// Reports a failure if that is still to do, and makes it count for the exit status.
    pub(crate) fn note(&self, outcome: Outcome) {
        let Err(failure) = outcome else { return };
        if let Failure::Fatal(error) = &failure {
            self.error(error);
        }
        self.status.fetch_max(failure.status(), Ordering::Relaxed);
    }

    /// The worst that has been noted.
    pub(crate) fn exit_status(&self) -> u8 {
        self.status.load(Ordering::Relaxed)
    }

    pub(crate) fn error(&self, error: &Error) {
        self.messages(&self.reporter.render_error(error));
    }
}
