//! What the crates of the large published schemas cost to build.

use std::ffi::OsStr;
use std::process::Command;
use std::time::Instant;

use crate::measure::{Report, baseline, expressc};
use crate::support::cargo::cargo;
use crate::support::{EXPRESSC, Project, Run, corpus};

pub(crate) fn published(report: &mut Report) {
    for file in expressc_driver::find_files(&[corpus("longform")]).unwrap() {
        let name = file.file_stem().unwrap().to_string_lossy();
        build(report, &name, &[&file], (name == "ap214e3").then_some(45.0));
    }
    for part in ["arm", "mim"] {
        let schema = format!("Ap210_electronic_assembly_interconnect_and_packaging_design_{part}");
        build(
            report,
            &format!("the short AP210 {part}"),
            &[&"--schema", &schema, &"-I", &corpus("ap210")],
            None,
        );
    }
}

/// Generates a crate and builds it from nothing, its runtime included. One with a target is linted too.
fn build(report: &mut Report, what: &str, inputs: &[&dyn AsRef<OsStr>], target: Option<f64>) {
    let project = Project::new();
    let run_cargo = |line| {
        Run::of(cargo(&project.path("crate"), line).env("CARGO_TARGET_DIR", project.path("target")))
            .exits(0)
    };
    let start = Instant::now();
    Run::of(expressc(&[&"rust", &"-o", &project.path("crate")]).args(inputs)).exits(0);
    run_cargo("build -j 2");
    let (what, seconds) =
        (format!("{what}: seconds to generate and build"), start.elapsed().as_secs_f64());
    match target {
        Some(target) => {
            report.at_most(&what, seconds, target);
            run_cargo("clippy --workspace");
        }
        None => println!("  {what} {seconds:.0}"),
    }
}

/// `cargo check` from nothing, of the largest schema that users generate whole.
pub(crate) fn beside_baseline(report: &mut Report) {
    let Some(baseline) = baseline() else { return };
    let [now, before] = [EXPRESSC.as_ref(), &*baseline].map(|generator| {
        let (project, mut command) = (Project::new(), Command::new(generator));
        Run::of(
            command
                .arg("rust")
                .arg(corpus("longform/ap242_mim_lf.exp"))
                .arg("-o")
                .arg(project.path("crate")),
        )
        .exits(0);
        let start = Instant::now();
        Run::of(
            cargo(&project.path("crate"), "check").env("CARGO_TARGET_DIR", project.path("target")),
        )
        .exits(0);
        start.elapsed().as_secs_f64()
    });
    report.time(&format!("AP242: {now:.0} s over the baseline's {before:.0} s"), now / before, 1.3);
}
