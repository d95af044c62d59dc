//! Exit statuses, message formats, lint levels and `expressc.toml`.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::json;

use crate::support::{Project, Run};

const VALID: &str = "SCHEMA yard; ENTITY hull; END_ENTITY; END_SCHEMA;";
const UNUSED: &str =
    "SCHEMA sums; FUNCTION one(n : REAL) : REAL; RETURN (1); END_FUNCTION; END_SCHEMA;";

#[test]
fn faults_exit_1_and_bad_usage_2() {
    let project = Project::with(&[("ok.exp", VALID), ("empty/notes.txt", ""), ("file", "")]);
    for (text, message) in [
        ("SCHEMA a; USE FROM yadr; END_SCHEMA;", "did you mean `yard`?"),
        (
            "SCHEMA a; USE FROM yard; ENTITY b; c : hul; END_ENTITY; END_SCHEMA;",
            "did you mean `hull`?",
        ),
        ("ISO-10303-21;\nDATA;\n#1=HULL($);", "`expressc validate` checks\n\n1 error;"),
        ("SCHEMA a; ENTITY; END_SCHEMA;", "expected a name, found `;`"),
    ] {
        project.write("bad.exp", text);
        project.run("check bad.exp ok.exp").exits(1).says(message);
    }
    project.run("check ok.exp").succeeds_quietly();
    project.run("check").exits(2).says("nothing to compile");
    project.run("check empty").exits(2).says("`empty` holds no schema file");
    project.run("check missing.exp").exits(2).says("cannot read `missing.exp`");
    project.run("check ok.exp -I nowhere").exits(2).says("cannot read `nowhere`");
    project.run("check ok.exp --schema yarn").exits(2).says("did you mean `yard`?");
    project.run("build ok.exp -o file/out").exits(2).says("cannot create the folder `file`");
}

#[test]
fn json_has_the_place_in_characters_on_standard_output() {
    let project =
        Project::with(&[("a.exp", "SCHEMA a;\n(* é *) ENTITY b; c : d; END_ENTITY; END_SCHEMA;")]);
    let run = project.run("check a.exp --message-format json").exits(1);
    let [message] = &run.json()[..] else { panic!("{run:?}") };
    let fields =
        ["severity", "code", "message", "file", "line", "column"].map(|key| message[key].clone());
    assert_eq!(
        json!(fields),
        json!(["error", "E0201", "unknown entity or type `d`", "a.exp", 2, 23])
    );
    assert_eq!(run.stderr, "");
    assert_eq!(
        project.run("check a.exp --message-format short").stderr,
        "a.exp:2:23: error[E0201]: unknown entity or type `d`\n"
    );
    assert!(project.run("check a.exp --color always").stderr.contains('\u{1B}'));
}

#[test]
fn of_thousands_of_unknown_names_only_the_first_get_suggestions() {
    let entities: String = (0..2000)
        .map(|n| format!("ENTITY e{n}; beam{n} : REAL; WHERE baem{n} > 0; END_ENTITY;\n"))
        .collect();
    let project = Project::with(&[("a.exp", &format!("SCHEMA a; {entities} END_SCHEMA;"))]);
    let errors = project.run("check a.exp --message-format json").exits(1).json();
    assert_eq!(errors.len(), 2000);
    assert_eq!(errors[0]["notes"], json!(["help: did you mean `beam0`?"]));
    assert_eq!(errors[1999]["notes"], json!([]));
}

#[test]
fn lints_can_be_allowed_and_denied() {
    let project = Project::with(&[("a.exp", UNUSED)]);
    project.run("check a.exp").exits(0).says("warning[W0106]");
    project.run("check a.exp --deny warnings").exits(1).says("error[W0106]");
    project.run("check a.exp --deny warnings --allow unused-variable").succeeds_quietly();
    project
        .run("check a.exp --allow unused-variabel")
        .exits(2)
        .says("did you mean `unused-variable`?");
}

#[test]
fn edition_1_frees_the_new_words() {
    let project = Project::with(&[(
        "a.exp",
        "SCHEMA a; ENTITY b; renamed : BOOLEAN; END_ENTITY; END_SCHEMA;",
    )]);
    project.run("check a.exp").exits(1).says("--edition 1");
    project.run("check a.exp --edition 1").succeeds_quietly();
}

#[test]
fn settings_are_found_upwards_and_the_command_line_wins() {
    let settings = "inputs = ['src']\nlibraries = ['lib']\nschemas = ['sums']\nedition = 2\nencoding = 'koi8-r'\noutput = 'out'\n\
                    [lints]\nallow = []\nwarn = ['house-style']\ndeny = ['unused-variable']\n";
    let user = "SCHEMA user; USE FROM yard; REFERENCE FROM sums; END_SCHEMA;";
    let project = Project::with(&[
        ("expressc.toml", settings),
        ("src/a.exp", UNUSED),
        ("src/deep/b.exp", user),
        ("lib/c.exp", VALID),
    ]);
    let below = |line: &str| {
        Run::of(project.command().current_dir(project.path("src/deep")).args(line.split(' ')))
    };
    below("check").exits(1).says("../../src/a.exp:1:");
    below("check --allow unused-variable").succeeds_quietly();
    below("check b.exp").succeeds_quietly();
}

#[test]
fn a_fault_in_the_settings_has_its_place() {
    let project =
        Project::with(&[("a.exp", VALID), ("expressc.toml", "edition = 2\ninput = ['a.exp']\n")]);
    project.run("check").exits(2).says("expressc.toml:2:1: unknown field `input`");
    project.write("expressc.toml", "edition = '1'");
    project.run("check a.exp").succeeds_quietly();
    project.write("expressc.toml", "edition =\u{A0}2");
    project.run("check").exits(2).says("no-break");
    project.write("expressc.toml", "edition = 3");
    project.run("check").exits(2).says("expressc.toml:1:11: the edition is 1 or 2");
}

#[test]
fn every_command_has_an_example_and_completes() {
    let project = Project::new();
    let help = project.run("--help").stdout;
    let listed = help
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .map_while(|line| line.split_whitespace().next());
    let completions = project.run("completions bash").succeeds_quietly().stdout;
    for command in listed.filter(|&command| command != "help") {
        assert!(
            project
                .run(&format!("{command} --help"))
                .stdout
                .contains(&format!("expressc {command}")),
            "{command}"
        );
        assert!(project.run(&format!("{command} --help")).stdout.contains("Example"), "{command}");
        assert!(completions.contains(command));
    }
}

#[test]
fn a_new_module_builds_clean_and_replaces_nothing() {
    let project = Project::new();
    project.run("new modules/Tool_loan").succeeds_quietly();
    let inside = |line: &str| {
        Run::of(
            project.command().current_dir(project.path("modules/Tool_loan")).args(line.split(' ')),
        )
    };
    inside("build --warn house-style").succeeds_quietly();
    assert!(
        project
            .read("modules/Tool_loan/out/diagrams/tool_loan_arm/page-1.svg")
            .contains("Tool_loan_item")
    );
    project.run("new modules/Tool_loan").exits(2).says("already exists");
    std::fs::create_dir(project.path("gauge")).unwrap();
    Run::of(project.command().current_dir(project.path("gauge")).args(["new", "."])).exits(0);
    assert!(project.read("gauge/arm.exp").starts_with("SCHEMA Gauge_arm '{ iso standard"));
    project.run("new tool-loan").exits(2).says("did you mean `tool_loan`?");
}

#[test]
fn watch_outlives_a_fault_and_builds_the_next_change() {
    let project = Project::with(&[("src/a.exp", "SCHEMA yard; ENTITY ; END_SCHEMA;")]);
    let mut watcher = project
        .command()
        .args(["build", "src", "-o", "out", "--watch"])
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut messages = BufReader::new(watcher.stderr.take().unwrap()).lines();
    assert!(messages.next().unwrap().unwrap().starts_with("error[E0101]"));
    project.write("src/a.exp", VALID);
    let is_built = (0..600).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(100));
        project.path("out/diagrams/yard/page-1.svg").exists()
    });
    watcher.kill().unwrap();
    watcher.wait().unwrap();
    assert!(is_built);
}
