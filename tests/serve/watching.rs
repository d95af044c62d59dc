//! The changes that the watcher must see. `build --watch` has the same watcher.

use std::fs;

use super::{PAGE, YARD, serve, yard_with};
use crate::support::Project;

const HARBOUR: &str = "SCHEMA harbour; ENTITY pier; END_ENTITY; END_SCHEMA;";

fn rename(project: &Project, from: &str, to: &str) {
    fs::rename(project.path(from), project.path(to)).unwrap();
}

#[test]
fn subfolders_are_watched_when_the_settings_lie_in_the_input() {
    let project = Project::with(&[("expressc.toml", "inputs = ['.']"), ("a/b/yard.exp", YARD)]);
    let server = serve(&project, "");
    project.write("a/b/yard.exp", yard_with("crane"));
    server.wait_for(PAGE, "crane");
}

#[test]
fn a_folder_is_followed_in_and_out() {
    let project = Project::with(&[("src/harbour.exp", HARBOUR), ("away/new/yard.exp", YARD)]);
    let server = serve(&project, "src");
    rename(&project, "away/new", "src/new");
    server.wait_for("/", "yard.schema.html");
    project.write("src/new/yard.exp", yard_with("crane"));
    server.wait_for(PAGE, "crane");
    rename(&project, "src/new", "away/new");
    server.wait_until(|_| server.get(PAGE).code == 404);
}

#[test]
fn an_input_that_is_replaced_stays_watched() {
    let project = Project::with(&[("src/yard.exp", YARD), ("next/yard.exp", &yard_with("crane"))]);
    let server = serve(&project, "src");
    rename(&project, "src", "old");
    rename(&project, "next", "src");
    server.wait_for(PAGE, "crane");
    for entity in ["slipway", "tug"] {
        project.write("src/yard.exp~", yard_with(entity));
        rename(&project, "src/yard.exp~", "src/yard.exp");
        server.wait_for(PAGE, entity);
    }
}

#[test]
fn a_library_may_gain_and_rename_schemas() {
    let user = "SCHEMA harbour; USE FROM yard; END_SCHEMA;";
    let project = Project::with(&[("harbour.exp", user), ("library/.keep", "")]);
    let server = serve(&project, "harbour.exp -I library");
    let before = server.status();
    project.write("library/deep/any.exp", YARD.replace("yard", "wharf"));
    assert_eq!(server.wait_until(|status| *status != before)["isStale"], true);
    project.write("library/deep/any.exp", YARD);
    server.wait_for(PAGE, "built_at");
}

#[test]
fn settings_may_appear_and_name_other_folders() {
    let user = "SCHEMA harbour; USE FROM yard; END_SCHEMA;";
    let project = Project::with(&[("src/harbour.exp", user), ("far/library/yard.exp", YARD)]);
    let server = serve(&project, "src");
    project.write("expressc.toml", "libraries = ['far/library']");
    server.wait_for(PAGE, "built_at");
    project.write("far/library/yard.exp", yard_with("crane"));
    server.wait_for(PAGE, "crane");
}

#[test]
fn the_files_of_a_manifest_are_watched_where_they_lie() {
    let manifest = "schemas:\n  yard:\n    path: ../far/away/yard.exp\n";
    let project = Project::with(&[("src/schemas.yml", manifest), ("far/away/yard.exp", YARD)]);
    let server = serve(&project, "src/schemas.yml");
    project.write("far/away/yard.exp", yard_with("crane"));
    server.wait_for(PAGE, "crane");
}

#[test]
fn output_and_hidden_files_cause_no_build() {
    let settings = "inputs = ['.']\noutput = 'out'";
    let project = Project::with(&[("expressc.toml", settings), ("yard.exp", YARD)]);
    let server = serve(&project, "");
    let before = server.status();
    project.run("build").exits(0);
    project.write(".git/state.xml", "<a/>");
    project.write("notes.txt", "");
    // The server acts on the notices that it has before it answers for a page.
    server.get(PAGE).is(200);
    assert_eq!(server.status(), before);
}
