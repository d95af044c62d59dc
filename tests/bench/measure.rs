//! Times commands side by side, and holds figures against those that were recorded.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::Instant;

use crate::support::{Project, Run, program};

/// A ratio of times differs by up to a quarter between runs on an idle machine.
const TIME_TOLERANCE: f64 = 1.35;
/// Memory comes in pages of 2 MiB.
const MEMORY_TOLERANCE: f64 = 1.2;
/// In points of a percentage. A search is seeded, so its shares change only with the code.
const SHARE_TOLERANCE: f64 = 2.0;

/// Prints figures, and counts those that are clearly worse than they were.
#[derive(Default)]
pub(crate) struct Report {
    pub(crate) worse: usize,
}

impl Report {
    /// A ratio of two times, of which less is better.
    pub(crate) fn time(&mut self, what: &str, figure: f64, recorded: f64) {
        self.line(
            what,
            figure,
            &format!("recorded {recorded}"),
            figure <= recorded * TIME_TOLERANCE,
        );
    }

    /// An amount of memory, or a ratio of two.
    pub(crate) fn memory(&mut self, what: &str, figure: f64, recorded: f64) {
        self.line(
            what,
            figure,
            &format!("recorded {recorded}"),
            figure <= recorded * MEMORY_TOLERANCE,
        );
    }

    /// A percentage, of which more is better.
    pub(crate) fn share(&mut self, what: &str, figure: f64, recorded: f64) {
        self.line(
            what,
            figure,
            &format!("recorded {recorded}"),
            figure >= recorded - SHARE_TOLERANCE,
        );
    }

    /// A figure with an exact limit, such as a count of faults.
    pub(crate) fn at_most(&mut self, what: &str, figure: f64, limit: f64) {
        self.line(what, figure, &format!("at most {limit}"), figure <= limit);
    }

    fn line(&mut self, what: &str, figure: f64, reference: &str, is_kept: bool) {
        self.worse += usize::from(!is_kept);
        println!("  {what:<72} {figure:>8.3}  {reference}{}", if is_kept { "" } else { "  WORSE" });
    }

    /// Holds the wall time of `command` against that of `gzip -6` on the schema files under `sources`,
    /// both on one core.
    pub(crate) fn against_gzip(
        &mut self,
        what: &str,
        command: Command,
        sources: &Path,
        runs: usize,
        recorded: f64,
    ) {
        let scratch = Project::new();
        let files = expressc_driver::find_files(&[PathBuf::from(sources)]).unwrap();
        scratch.write(
            "all",
            files.iter().flat_map(|file| std::fs::read(file).unwrap()).collect::<Vec<u8>>(),
        );
        let mut gzip = Command::new("gzip");
        gzip.args(["-6", "-c"]).arg(scratch.path("all"));
        let [ours, theirs] = wall_times([&command, &gzip].map(on_one_core), runs);
        self.time(
            &format!("{what}: {:.1} ms over gzip's {:.1} ms", ours * 1e3, theirs * 1e3),
            ours / theirs,
            recorded,
        );
    }
}

/// The [`program`] with `args`.
pub(crate) fn expressc(args: &[&dyn AsRef<OsStr>]) -> Command {
    let mut command = Command::new(program());
    command.args(args).env_remove("EXPRESS_PATH");
    command
}

pub(crate) fn on_one_core(command: &Command) -> Command {
    let mut pinned = Command::new("taskset");
    pinned.args(["-c", "0"]).arg(command.get_program()).args(command.get_args());
    pinned.env_remove("EXPRESS_PATH");
    pinned
}

/// A run that fails early would count as fast. Only `validate` may end with status 1, after its summary.
fn assert_did_its_work(command: &Command, output: &Output) {
    let messages = String::from_utf8_lossy(&output.stderr);
    let has_summary = messages
        .lines()
        .any(|line| line.contains(" instances, ") && !line.contains(": 0 instances"));
    let is_validation = command.get_args().any(|argument| argument == "validate");
    let is_done = match output.status.code() {
        Some(0 | 1) if is_validation => has_summary,
        // A search that fails is work too.
        Some(1) if command.get_args().any(|argument| argument == "sample") => {
            messages.contains("no valid instance")
        }
        status => status == Some(0),
    };
    assert!(is_done, "{command:?} ended with {}:\n{messages}", output.status);
}

/// Fails unless there are at least `count` files with this `extension` under `folder`.
pub(crate) fn assert_wrote(folder: &Path, extension: &str, count: usize) {
    let files = glob::glob(&format!("{}/**/*.{extension}", folder.display())).unwrap();
    assert!(files.count() >= count, "{} has fewer than {count} files", folder.display());
}

/// The least wall time of each command in seconds, since other work on the machine can only add to it.
/// They take turns, so that a busy spell hits all alike.
pub(crate) fn wall_times<const N: usize>(mut commands: [Command; N], runs: usize) -> [f64; N] {
    let mut times = [f64::INFINITY; N];
    for _ in 0..runs {
        for (command, least) in commands.iter_mut().zip(&mut times) {
            let start = Instant::now();
            let output = command.stdout(Stdio::null()).output().unwrap();
            *least = least.min(start.elapsed().as_secs_f64());
            assert_did_its_work(command, &output);
        }
    }
    times
}

/// The most memory that `command` holds at once, in MiB.
pub(crate) fn peak_memory(command: &Command) -> f64 {
    let run = Run::of(
        Command::new("time").args(["-f", "%M"]).arg(command.get_program()).args(command.get_args()),
    );
    run.stderr.lines().last().unwrap().parse::<f64>().unwrap() / 1024.0
}

/// The program of an earlier release. Without one, says that the benchmark is left out.
pub(crate) fn baseline() -> Option<PathBuf> {
    let program = std::env::var_os("EXPRESSC_BASELINE").map(PathBuf::from);
    if program.is_none() {
        println!("  not run, since EXPRESSC_BASELINE is not set");
    }
    program
}
