//! Edits of the layout, and the file that they go to.

use std::fs;

use serde_json::{Value, json};

use super::{PAGE, YARD, serve, yard_with};
use crate::support::Project;

const LAYOUT: &str = "yard.layout.toml";

fn step(kind: &str) -> Value {
    json!({ "kind": kind })
}

fn file_names(project: &Project) -> Vec<String> {
    let entries = fs::read_dir(project.path("")).unwrap();
    let mut names: Vec<String> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_move_writes_only_the_layout_file_and_can_be_undone() {
    let project = Project::with(&[("yard.exp", YARD)]);
    let server = serve(&project, "yard.exp");
    let (build, action) =
        (server.status()["build"].clone(), server.get(PAGE).move_right("dock", 200));
    let (from, to) = (&action["moves"][0]["from"], &action["moves"][0]["to"]);
    assert_eq!(file_names(&project), ["yard.exp"]);

    server.edit("yard", &action).is(200);
    assert_eq!(&server.get(PAGE).position_of("dock"), to);
    assert_eq!(file_names(&project), ["yard.exp", LAYOUT]);
    let saved = project.read(LAYOUT);

    server.edit("yard", &step("undo")).is(200);
    assert_eq!(&server.get(PAGE).position_of("dock"), from);
    assert_eq!(file_names(&project), ["yard.exp"]);
    server.edit("yard", &step("undo")).is(422);

    server.edit("yard", &step("redo")).is(200);
    assert_eq!(project.read(LAYOUT), saved);
    server.edit("yard", &json!({ "kind": "reset", "level": "entity", "page": 1 })).is(200);
    assert_eq!(&server.get(PAGE).position_of("dock"), from);
    assert_eq!(server.status()["build"], build, "the server's own writes reloaded the page");
}

#[test]
fn undo_outlives_an_edit_of_the_schema_and_restores_the_very_bytes() {
    let project = Project::with(&[("yard.exp", YARD)]);
    project.run("layout yard.exp").exits(0);
    let original = project.read(LAYOUT).replace('\n', "\r\n");
    project.write(LAYOUT, &original);
    let server = serve(&project, "yard.exp");
    server.edit("yard", &server.get(PAGE).move_right("dock", 200)).is(200);
    let moved = project.read(LAYOUT);

    // Renaming makes it one change, so that no second build can follow.
    project.write("yard.new", yard_with("crane"));
    fs::rename(project.path("yard.new"), project.path("yard.exp")).unwrap();
    server.wait_for(PAGE, r#"data-name="crane""#);
    assert_eq!(project.read(LAYOUT), moved);
    server.edit("yard", &step("undo")).is(200);
    assert_eq!(project.read(LAYOUT), original);
}

#[test]
fn a_file_that_changed_on_disk_is_not_overwritten() {
    let project = Project::with(&[("yard.exp", YARD)]);
    let server = serve(&project, "yard.exp");
    server.edit("yard", &server.get(PAGE).move_right("dock", 200)).is(200);
    let (shown, action) = (server.status(), server.get(PAGE).move_right("dock", 50));

    project.run("layout yard.exp --move dock=1:400,300").exits(0);
    let theirs = project.read(LAYOUT);
    server.edit_at(&shown["version"], "yard", &action).is(409);
    assert_eq!(server.get(PAGE).position_of("dock"), json!({ "page": 1, "x": 400, "y": 300 }));
    assert_ne!(server.edit("yard", &step("undo")).code, 200);
    assert_eq!(project.read(LAYOUT), theirs);
}

#[test]
fn a_damaged_file_is_reported_and_not_overwritten() {
    let project = Project::with(&[("yard.exp", YARD)]);
    let server = serve(&project, "yard.exp");
    server.edit("yard", &server.get(PAGE).move_right("dock", 200)).is(200);
    let good = project.read(LAYOUT);

    project.write(LAYOUT, "<<<<<<< HEAD\n");
    server.wait_until(|status| status["errors"].to_string().contains(LAYOUT));
    server.edit("yard", &server.get(PAGE).is(200).move_right("dock", 50)).is(409);
    assert_eq!(project.read(LAYOUT), "<<<<<<< HEAD\n");

    project.write(LAYOUT, good);
    server.wait_until(|status| status["errors"] == "");
}

#[test]
fn an_edit_that_makes_no_sense_is_refused_with_a_reason() {
    let harbour = "SCHEMA harbour; USE FROM yard; ENTITY pier; END_ENTITY; END_SCHEMA;";
    let project = Project::with(&[("harbour.exp", harbour), ("library/yard.exp", YARD)]);
    let server = serve(&project, "harbour.exp -I library");
    let mut action = server.get("/harbour.schema.html").move_right("pier", 100);
    for schema in ["yard", "../harbour", ""] {
        assert!(server.edit(schema, &action).is(422).body.contains("no schema named"));
    }
    action["moves"][0]["name"] = json!("jetty");
    assert!(server.edit("harbour", &action).is(422).body.contains("jetty"));
    action["moves"][0]["to"]["x"] = json!(1e300);
    server.edit("harbour", &action).is(400);
    server.edit("harbour", &step("delete")).is(400);
    server.edit("harbour", &step(&"a".repeat(1 << 20))).is(413);
    assert_eq!(file_names(&project), ["harbour.exp", "library"]);
    assert!(!project.path("library/yard.layout.toml").exists());
}

#[test]
fn the_view_lists_the_figures_and_every_warning_and_saves_a_stale_layout() {
    let project = Project::with(&[("yard.exp", YARD)]);
    project.run("layout yard.exp").exits(0);
    let unused =
        "FUNCTION f : INTEGER; LOCAL spare : INTEGER; END_LOCAL; RETURN (1); END_FUNCTION;";
    project.write(
        "yard.exp",
        yard_with("crane").replace("END_SCHEMA", &format!("{unused} END_SCHEMA")),
    );
    let server = serve(&project, "yard.exp");
    let view = |name: &str| -> Value {
        serde_json::from_str(&server.get(&format!("/_serve/view/{name}")).is(200).body).unwrap()
    };
    let stale = view("yard/page-1");
    assert_eq!(stale["entries"][1]["names"], json!(["ship", "dock", "crane"]));
    assert_eq!(stale["handles"]["lines"][0]["name"], "ship: attribute built_at");
    assert_eq!(stale["warnings"].as_array().unwrap().len(), 2, "{}", stale["warnings"]);
    assert_eq!(stale["layout"]["isStale"], true);
    for gone in ["yard/page-9", "harbour/page-1", "/"] {
        assert_eq!(view(gone)["entry"]["id"], "page-1", "{gone}");
    }

    server.edit("yard", &step("save")).is(200);
    let saved = view("yard/page-1");
    assert_eq!((&saved["layout"]["isStale"], &saved["svg"]), (&json!(false), &stale["svg"]));
    assert!(saved["warnings"][0]["message"].as_str().unwrap().contains("spare"));
    project.run("layout yard.exp --check").exits(0);
}
