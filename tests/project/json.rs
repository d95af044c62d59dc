//! With `--message-format json`, standard output is only JSON.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::Value;

use crate::support::Project;

/// Each line with its exit status, in the order in which they run. `m` is a new module.
const RUNS: &[(&str, i32)] = &[
    ("new m", 0),
    ("new m", 2),
    ("check m --warn publish", 0),
    ("check bad.exp", 1),
    ("check gone.exp", 2),
    ("check --nonsense", 2),
    ("check --help", 0),
    ("build m -o out", 0),
    ("build bad.exp -o out", 1),
    ("rust m -o crate", 0),
    ("rust bad.exp -o crate", 1),
    ("validate m/tests/note.stp --express m", 0),
    ("validate m/tests/empty-note.stp --express m --explain", 1),
    ("validate gone.stp --express m --skip-rule nothing", 2),
    ("sample two.exp --entity a", 0),
    ("sample two.exp --entity never --max-trials 5", 1),
    ("test m", 0),
    ("test m --mapping", 0),
    ("convert m/tests/note.stp --express m --to m_mim -o mim.stp", 0),
    ("convert mim.stp --express m --to m_arm -o arm.stp --explain 1", 0),
    ("convert mim.stp --express m --to m_mim -o again.stp", 2),
    ("test m --generate", 0),
    ("test two.exp", 1),
    ("diagram m -o figures", 0),
    ("diagram m --metanorma --in-place", 0),
    ("diagram m --focus nothing -o figures", 2),
    ("layout m --check", 1),
    ("layout m", 0),
    ("layout m --move nothing=1:0,0", 2),
    ("doc m -o site", 0),
    ("doc bad.exp -o site", 1),
    ("doc m --add-stubs", 0),
    ("doc bad.exp --add-stubs", 1),
    ("strip m -o plain", 0),
    ("diagram m --metanorma -o handed", 0),
    ("mapping m --add", 0),
    ("mapping bare --add", 0),
    ("mapping two.exp --path c a", 0),
    ("mapping two.exp --path a b", 1),
    ("serve gone.exp --port 0", 2),
    ("fmt two.exp --check", 1),
    ("fmt two.exp", 0),
    ("fmt bad.exp", 1),
    ("fmt -", 0),
    ("longform two.exp", 0),
    ("longform two.exp --concat", 0),
    ("longform bad.exp", 1),
    ("diff two.exp two.exp", 0),
    ("diff two.exp m/arm.exp", 1),
    ("diff two.exp m/arm.exp --format text", 1),
    ("diff two.exp m/arm.exp --format yaml --add-to c.yaml", 1),
    ("diff two.exp m/arm.exp --add-to bad.exp", 2),
    ("diff m m --add-to m/mapping.changes.yaml", 0),
    ("migrate --from m --express m --in-place", 0),
    ("migrate m/tests/note.stp --from two.exp --express bare --dry-run", 1),
    ("show a two.exp", 0),
    ("show nothing two.exp", 2),
    ("dump two.exp", 0),
    ("dump bad.exp", 1),
    ("explain", 0),
    ("explain E0201", 0),
    ("explain nothing", 2),
    ("completions bash", 0),
    ("completions nothing", 2),
    // Its standard output is the protocol, and without a client it has nothing to say.
    ("lsp", 1),
];

fn project() -> Project {
    Project::with(&[
        (
            "two.exp",
            "SCHEMA two; ENTITY a; END_ENTITY; ENTITY b; END_ENTITY; ENTITY c; x : a; END_ENTITY; ENTITY never; WHERE wr1: FALSE; END_ENTITY; END_SCHEMA;",
        ),
        ("tests/broken.stp", "ISO-10303-21;"),
        ("bad.exp", "SCHEMA bad; ENTITY e; x y; END_ENTITY; END_SCHEMA; ]"),
        ("bare/arm.exp", "SCHEMA Bare_arm; ENTITY A; END_ENTITY; END_SCHEMA;"),
        ("bare/mim.exp", "SCHEMA Bare_mim; END_SCHEMA;"),
    ])
}

#[test]
fn every_command_prints_only_objects() {
    let project = project();
    for &(line, status) in RUNS {
        let run = project.run(&format!("{line} --message-format json"));
        assert_eq!(run.status, Some(status), "{line}: {run:?}");
        for printed in run.stdout.lines() {
            assert!(
                serde_json::from_str::<Value>(printed).is_ok_and(|it| it.is_object()),
                "{line}: {printed}"
            );
        }
        assert!(status == 0 || line == "lsp" || !run.stdout.is_empty(), "{line} fails in silence");
    }
    let help = project.run("help").stdout;
    let listed = help.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap().lines();
    let commands: BTreeSet<_> = listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .collect();
    assert_eq!(commands, RUNS.iter().map(|(line, _)| line.split(' ').next().unwrap()).collect());
}

#[test]
fn the_commands_that_keep_running_print_only_objects() {
    let project = project();
    for (line, key, last) in [
        ("serve two.exp --port 0", "kind", "serving"),
        ("build bad.exp -o out --watch", "severity", "error"),
    ] {
        let mut command = project.command();
        command.args(line.split(' ')).args(["--message-format", "json"]).stdout(Stdio::piped());
        let mut process = command.spawn().unwrap();
        let mut printed = BufReader::new(process.stdout.take().unwrap()).lines();
        let is_reached =
            printed.any(|line| serde_json::from_str::<Value>(&line.unwrap()).unwrap()[key] == last);
        process.kill().unwrap();
        process.wait().unwrap();
        assert!(is_reached, "{line}");
    }
}
