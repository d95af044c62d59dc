//! Standard output and standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use clap::{ColorChoice, ValueEnum};
use expressc_driver::{Error, MessageFormat, Options, Reporter, Sources};
use expressc_syntax::{Diagnostic, count};

/// Why a command ends with a status other than 0.
pub(crate) enum Failure {
    /// The input has faults, which have been reported.
    Faults,
    /// The work could not be done.
    Fatal(Error),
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
    /// Whether the work has gone on after errors, which must still fail the run.
    has_kept_going: AtomicBool,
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
        Self { reporter: Reporter::new(format, color), has_kept_going: AtomicBool::new(false) }
    }

    /// Prints a result on standard output. A reader that has left early, as `head` does, is no failure.
    pub(crate) fn print(&self, bytes: impl AsRef<[u8]>) -> Outcome {
        self.print_with(|output| output.write_all(bytes.as_ref()))
    }

    /// The same for a result that is made as it is printed.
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
        if errors > 0 { Err(Failure::Faults) } else { Ok(()) }
    }

    /// Reports on what some output is made from. Errors stop the work, unless `options` say to keep going.
    pub(crate) fn report_before_output(
        &self,
        sources: &Sources,
        diagnostics: &[Diagnostic],
        options: &Options,
    ) -> Outcome {
        let outcome = self.report(sources, diagnostics);
        if outcome.is_err() { self.keep_going(options) } else { outcome }
    }

    /// Decides what follows errors that have been reported.
    pub(crate) fn keep_going(&self, options: &Options) -> Outcome {
        if options.keep_going {
            self.has_kept_going.store(true, Ordering::Relaxed);
            return Ok(());
        }
        if self.reporter.format == MessageFormat::Human {
            self.messages("`--keep-going` makes all that can be made in spite of errors\n");
        }
        Err(Failure::Faults)
    }

    pub(crate) fn has_kept_going(&self) -> bool {
        self.has_kept_going.load(Ordering::Relaxed)
    }

    pub(crate) fn error(&self, error: &Error) {
        self.messages(&self.reporter.render_error(error));
    }
}
