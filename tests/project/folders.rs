//! What else lies in an author's folders, and what happens to them.

use std::fs;

use super::YARD;
use crate::support::Project;
use crate::support::server::Server;

#[cfg(unix)]
fn link(project: &Project, path: &str) {
    std::os::unix::fs::symlink("someone@machine.1234", project.path(path)).unwrap();
}

#[cfg(unix)]
#[test]
fn the_files_of_editors_stop_nothing() {
    let project = Project::new();
    project.run("new dock").exits(0);
    for (folder, name) in
        [("dock", "arm.exp"), ("dock", "arm.layout.toml"), ("dock/tests", "note.stp")]
    {
        link(&project, &format!("{folder}/.#{name}"));
        for form in ["#N#", "N~", ".N.swp", "._N", "~$N", ".~lock.N#", "N.bak", "N.orig"] {
            project.write(&format!("{folder}/{}", form.replace('N', name)), b"\0\x05\x16\x07 junk");
        }
    }
    for line in [
        "check dock",
        "layout dock",
        "build dock -o out",
        "fmt dock",
        "test dock",
        "show Dock_arm -I dock --schema Dock_arm",
    ] {
        project.run(line).succeeds_quietly();
    }
}

#[cfg(unix)]
#[test]
fn a_file_that_cannot_be_read_ends_no_batch() {
    let project = Project::with(&[("m/z.exp", &YARD.replace("craft;", "craft; x : nothing;"))]);
    link(&project, "m/a.exp");
    project.run("check m").exits(2).says("cannot read `m/a.exp`").says("`nothing`");
    project.run("check m --keep-going").exits(1);
    project
        .run("fmt m gone.exp")
        .exits(2)
        .says("cannot read `m/a.exp`")
        .says("cannot read `gone.exp`");
    project.run("fmt m/z.exp --check").succeeds_quietly();
}

#[test]
fn a_faulty_schema_among_the_inputs_holds_up_only_its_own_data() {
    let project = Project::new();
    project.run("new dock").exits(0);
    project.write("dock/bad.exp", "SCHEMA bad; ENTITY e; x : nothing; END_ENTITY; END_SCHEMA;");
    project.write("bad.stp", project.read("dock/tests/note.stp").replace("DOCK_ARM", "BAD"));
    let run = project.run("validate bad.stp dock/tests/note.stp --express dock").exits(1);
    run.says("bad.stp: not validated, since its schema `bad` has errors").says("no errors");
    assert!(project.run("test dock").exits(1).says("`nothing`").stdout.contains("3 passed"));
}

#[cfg(unix)]
#[test]
fn the_site_outlives_its_working_folder() {
    let project = Project::with(&[("src/yard.exp", YARD)]);
    let server =
        Server::start(project.command().current_dir(project.path("src")).args(["serve", "."]));
    for entity in ["slipway", "crane"] {
        fs::remove_dir_all(project.path("src")).unwrap();
        if entity == "slipway" {
            server.wait_until(|status| status["isStale"] == true);
        }
        project.write("src/yard.exp", YARD.replace("pier", entity));
        server.wait_for("/yard.schema.html", entity);
    }
    project.write("next/yard.exp", YARD.replace("pier", "tug"));
    fs::rename(project.path("src"), project.path("old")).unwrap();
    fs::rename(project.path("next"), project.path("src")).unwrap();
    server.wait_for("/yard.schema.html", "tug");
}
