//! Benchmarks, as ratios measured in one run: `cargo bench -p expressc [-- NAME…]`. Each fails if it is
//! clearly worse than the figure that is recorded beside it.
//!
//! They need `../shared/corpus`, `gzip`, GNU `time` and, for `validate`, PyPI's `ifcopenshell` and `pytest`.
//! `reading` and `rust-check` also need `$EXPRESSC_BASELINE`, the program of the release to compare with.
#![allow(
    clippy::unwrap_used,
    clippy::print_stdout,
    reason = "a benchmark prints its results, and fails by panicking"
)]

mod check;
mod convert;
mod diagram;
mod doc;
mod format;
mod lsp;
mod measure;
mod migrate;
mod reading;
mod rust;
mod sample;
mod serve;
#[path = "../support/mod.rs"]
mod support;
mod validate;

use std::process::ExitCode;

use crate::measure::Report;

type Benchmark = fn(&mut Report);

const BENCHMARKS: &[(&str, Benchmark)] = &[
    ("check", check::published),
    ("scaling", check::scaling),
    ("depth", check::deep_inheritance),
    ("diagram", diagram::published),
    ("doc", doc::library),
    ("fmt", format::long_form),
    ("longform", format::flattening),
    ("lsp", lsp::edits),
    ("serve", serve::turn_round),
    ("validate", validate::beside_ifcopenshell),
    ("data", validate::real_files),
    ("contexts", validate::many_contexts),
    ("migrate", migrate::beside_validate),
    ("sample", sample::entities),
    ("break", sample::broken_rules),
    ("sample-time", sample::beside_check),
    ("convert", convert::board),
    ("reading", reading::large_file),
    ("rust", rust::published),
    ("rust-check", rust::beside_baseline),
];

fn main() -> ExitCode {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let mut report = Report::default();
    for (name, benchmark) in BENCHMARKS
        .iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|it| it == name))
    {
        println!("\n{name}");
        benchmark(&mut report);
    }
    if report.worse == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
