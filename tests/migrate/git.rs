//! `git:REV` as the old version.

use std::process::Command;

use super::exchange_file;
use crate::support::{Project, Run};

fn git(project: &Project, folder: &str, line: &str) {
    let settings = "-c user.name=a -c user.email=a@example.org -c commit.gpgsign=false -c protocol.file.allow=always";
    let mut command = Command::new("git");
    Run::of(
        command.args(settings.split(' ').chain(line.split(' '))).current_dir(project.path(folder)),
    )
    .exits(0);
}

fn commit(project: &Project, folder: &str) {
    ["init -q", "add -A", "commit -q -m one", "tag v1"]
        .into_iter()
        .for_each(|line| git(project, folder, line));
}

const BASE: &str = "SCHEMA base; ENTITY plant; name : STRING; END_ENTITY; END_SCHEMA;";
const KILN: &str = "SCHEMA s; USE FROM base; ENTITY kiln SUBTYPE OF (plant); heat : INTEGER; END_ENTITY; END_SCHEMA;";

fn committed() -> Project {
    let project = Project::with(&[
        ("expressc.toml", "inputs = ['m']\nlibraries = ['lib']"),
        ("lib/base.exp", BASE),
        ("m/s.exp", KILN),
        ("m/tests/a.stp", &exchange_file("#1=KILN('K',9);")),
    ]);
    commit(&project, "");
    project
}

#[test]
fn the_libraries_are_those_of_the_revision() {
    let project = committed();
    project.run("diff git:v1").succeeds_quietly();
    project.run("diff git:v1 .").succeeds_quietly();
    project.write("lib/base.exp", BASE.replace("name :", "site : OPTIONAL REAL; name :"));
    project.write("m/s.exp", KILN.replace("kiln", "oven"));
    for line in ["diff git:v1", "diff git:HEAD m/s.exp"] {
        assert!(project.run(line).exits(1).stdout.contains("renamed ENTITY kiln to oven"));
    }
    Run::of(
        project
            .command()
            .args(["migrate", "--from", "git:v1", "--in-place"])
            .current_dir(project.path("m")),
    )
    .succeeds_quietly();
    assert!(project.read("m/tests/a.stp").contains("#1=OVEN($,'K',9);"));
    project.run("doc --since git:v1 -o site").exits(0);
    assert!(project.read("site/s.schema.html").contains("Changes since v1"));
}

#[test]
fn a_submodule_is_read_at_the_commit_that_the_revision_records() {
    let project = Project::with(&[
        ("base/base.exp", BASE),
        ("p/s.exp", KILN),
        ("p/a.stp", &exchange_file("#1=KILN('K',9);")),
    ]);
    commit(&project, "base");
    git(&project, "p", "init -q");
    git(&project, "p", "submodule -q add ../base lib");
    commit(&project, "p");
    project.write("p/lib/base.exp", BASE.replace("name :", "site : OPTIONAL REAL; name :"));
    project
        .run("migrate p/a.stp --from git:v1 --express p/s.exp -I p/lib --in-place")
        .succeeds_quietly();
    assert!(project.read("p/a.stp").contains("#1=KILN($,'K',9);"));
}

#[test]
fn what_is_no_revision_gets_a_message() {
    let project = committed();
    for revision in ["v2", "", "--all", "--output=x", "v1..HEAD", "^v1", "HEAD:m"] {
        project.run(&format!("diff git:{revision}")).exits(2).says("git knows no revision");
    }
    assert!(!project.path("x").exists());
    project.write("n/new.exp", BASE);
    project.run("diff git:v1 n").exits(2).says("the revision `v1` has no schema at `n`");
    Run::of(project.command().args(["diff", "git:v1"]).env("PATH", ""))
        .exits(2)
        .says("needs the program `git`");
}

#[test]
fn a_mistake_in_the_revision_is_shown_under_its_name() {
    let project = Project::with(&[("s.exp", "SCHEMA s; ENTITY; END_SCHEMA;")]);
    commit(&project, "");
    project.write("s.exp", BASE);
    project.run("diff git:v1 s.exp").exits(1).says("git:v1");
}

#[test]
fn a_version_that_the_revision_lacks_is_the_draft() {
    let project = committed();
    let with_function = |value| {
        KILN.replace(
            "END_SCHEMA",
            &format!("FUNCTION f{value} : REAL; RETURN ({value}); END_FUNCTION; END_SCHEMA"),
        )
    };
    for value in [1, 2] {
        project.write("m/s.exp", with_function(value));
        project.run("diff git:v1 --add-to m/s.changes.yaml").exits(1);
    }
    let history = project.read("m/s.changes.yaml");
    assert!(
        history.contains("f2") && !history.contains("f1") && !history.contains("version: 3"),
        "{history}"
    );
    ["add -A", "commit -q -m two"].into_iter().for_each(|line| git(&project, "", line));
    project.write("m/s.exp", with_function(3));
    project
        .run("diff git:HEAD --add-to m/s.changes.yaml --as-version 2")
        .exits(2)
        .says("another version 2");
    project.run("diff git:HEAD --add-to m/s.changes.yaml").exits(1);
    assert!(project.read("m/s.changes.yaml").starts_with(&history));
    assert!(project.read("m/s.changes.yaml").contains("version: 3"));
}
