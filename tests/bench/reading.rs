//! How quickly a generated crate opens a large file, beside one of an earlier release and `ifc-lite-core`.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::measure::{Report, baseline, peak_memory, wall_times};
use crate::support::cargo::{cargo, scratch};
use crate::support::{EXPRESSC, Project, Run, corpus};
use crate::validate::copies;

const COPIES: u64 = 22;

pub(crate) fn large_file(report: &mut Report) {
    let Some(baseline) = baseline() else { return };
    let project = Project::new();
    project.write(
        "large.ifc",
        copies(&std::fs::read_to_string(corpus("data/ifc2x3-tekla2019.ifc")).unwrap(), COPIES),
    );
    let programs = [
        opener("open-now", Path::new(EXPRESSC), &project),
        opener("open-before", &baseline, &project),
        built("ifc-lite", "ifc-lite-core = \"28\"", include_str!("programs/ifc_lite.rs"), &project),
    ];
    let run = |program: usize, more: &[&str]| {
        let mut command = Command::new(&programs[program]);
        command.arg(project.path("large.ifc")).args(more);
        command
    };
    let [now, before, index, decode] =
        wall_times([run(0, &[]), run(1, &[]), run(2, &[]), run(2, &["decode"])], 7);
    let size = project.path("large.ifc").metadata().unwrap().len() / 1_000_000;
    report.time(
        &format!("{size} MB in {now:.2} s, over the baseline's {before:.2} s"),
        now / before,
        0.55,
    );
    report.memory(
        "peak memory over the baseline's",
        peak_memory(&run(0, &[])) / peak_memory(&run(1, &[])),
        1.05,
    );
    report.time(&format!("over {index:.2} s for ifc-lite-core to index it"), now / index, 1.2);
    report.time(
        &format!("over {decode:.2} s for it to decode every instance too"),
        now / decode,
        0.11,
    );
    let reads: Vec<f64> = Run::of(&mut run(0, &["derived"]))
        .exits(0)
        .stdout
        .lines()
        .map(|it| it.parse().unwrap())
        .collect();
    report.time(
        &format!("a derived attribute again, over {:.0} µs the first time", reads[0]),
        reads[1] / reads[0],
        0.004,
    );
}

/// A program that opens a file with the crate that `generator` makes.
fn opener(name: &str, generator: &Path, project: &Project) -> PathBuf {
    let mut command = Command::new(generator);
    command.arg("rust").arg(corpus("longform/ifc2x3_tc1.exp")).args([
        "--crate-name",
        "ifc",
        "--workspace-member",
        "-o",
    ]);
    Run::of(command.arg(project.path(&format!("{name}/ifc")))).exits(0);
    built(name, "ifc.path = \"ifc\"", include_str!("programs/open.rs"), project)
}

fn built(name: &str, dependency: &str, source: &str, project: &Project) -> PathBuf {
    let manifest = format!(
        "[package]\nname = \"{name}\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n{dependency}\n"
    );
    project.write(&format!("{name}/Cargo.toml"), manifest);
    project.write(&format!("{name}/src/main.rs"), source);
    let mut build = cargo(&project.path(name), "build --release");
    Run::of(
        build
            .env("CARGO_TARGET_DIR", scratch(name))
            .env_remove("CARGO_NET_OFFLINE")
            .env_remove("RUSTFLAGS"),
    )
    .exits(0);
    scratch(name).join("release").join(name)
}
