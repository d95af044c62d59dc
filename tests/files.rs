//! The files that a run writes: their names on any system, and what a stopped run leaves.

use std::fs::File;

use crate::support::Project;

const YARD: &str = "SCHEMA yard; ENTITY craft; END_ENTITY; END_SCHEMA;";

fn files(project: &Project, pattern: &str) -> Vec<String> {
    let found = glob::glob(&project.path(pattern).to_string_lossy()).unwrap().flatten();
    found.map(|path| path.strip_prefix(project.path("")).unwrap().display().to_string()).collect()
}

#[test]
fn the_next_run_removes_what_a_stopped_one_has_left() {
    let project = Project::with(&[
        ("yard.exp", YARD),
        (".expressc-7-0.tmp", ""),
        ("out/.expressc-7-1.tmp", ""),
        ("out/yard/.expressc-7-1.2.tmp", "half"),
        ("out/gone/.expressc-7-1.3.tmp", "half"),
        ("out/.expressc-notes.tmp", "the user's"),
    ]);
    project.run("diagram yard.exp -o out").succeeds_quietly();
    project.run("fmt yard.exp").succeeds_quietly();
    assert_eq!(files(&project, "**/.expressc-*.tmp"), ["out/.expressc-notes.tmp"]);
}

#[test]
fn the_files_of_a_run_that_is_still_writing_stay() {
    let theirs = ["out/.expressc-7-1.tmp", "out/yard/.expressc-7-1.2.tmp"];
    let project = Project::with(&[("yard.exp", YARD), (theirs[0], ""), (theirs[1], "half")]);
    let marker = File::open(project.path(theirs[0])).unwrap();
    marker.lock().unwrap();
    project.run("diagram yard.exp -o out").succeeds_quietly();
    assert_eq!(files(&project, "**/.expressc-*.tmp"), theirs);
}

#[test]
fn no_file_has_the_name_of_a_windows_device() {
    let module = "SCHEMA con_arm; ENTITY a; END_ENTITY; END_SCHEMA; SCHEMA con_mim; END_SCHEMA;";
    let project = Project::with(&[("a.exp", &YARD.replace("yard", "AUX")), ("b.exp", module)]);
    for line in
        ["build . -o out", "diagram . --metanorma -o out/m", "diagram . --focus craft -o out/f"]
    {
        project.run(&format!("{line} --allow warnings").replace(" . ", " a.exp b.exp ")).exits(0);
    }
    let is_device = |name: &str| matches!(name.split('.').next(), Some("aux" | "con"));
    let written = files(&project, "out/**/*");
    assert_eq!(written.iter().find(|path| path.split('/').any(is_device)), None);
    assert!(project.read("out/doc/index.html").contains("aux-.schema.html"));
    assert!(project.read("out/rust/src/lib.rs").contains("#[path = \"aux-.rs\"]\npub mod aux;"));
    assert!(project.read("out/rust/src/aux-.rs").contains("include_bytes!(\"aux-.dictionary\")"));
    project.run("new nul").exits(2).says("Windows keeps that name");
}
