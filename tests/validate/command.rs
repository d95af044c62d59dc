//! `expressc validate` as its users run it.

use serde_json::json;

use super::file;
use crate::support::{Project, cases, packing};

const SCHEMA: &str = "SCHEMA s;
ENTITY box;
  size : REAL;
UNIQUE
  ur1 : size;
WHERE
  wr1 : size > 0;
END_ENTITY;
END_SCHEMA;";

#[test]
fn a_finding_shows_the_instance_and_the_rule() {
    let project =
        Project::with(&[("s.exp", SCHEMA), ("a.stp", &file("#1=BOX(1.);\n  #2=BOX(-1.);"))]);
    let expected = "\
error[where]: #2 (box): box.wr1 is violated
  ┌─ a.stp:9:3
  │ #2=BOX(-1.);
  = wr1 : size > 0;

a.stp: 2 instances, 1 error
";
    assert_eq!(project.run("validate a.stp --express s.exp").exits(1).stderr, expected);
    project
        .run("validate a.stp --express s.exp --message-format short")
        .says("a.stp:9:3: error[where]: #2");
    project
        .run("validate a.stp --express s.exp --no-rules")
        .exits(0)
        .says("2 instances, no errors");

    let lines = project.run("validate a.stp --express s.exp --message-format json").exits(1).json();
    let finding = json!({
        "severity": "error", "kind": "where", "evaluated": true, "rule": "box.wr1", "rule_text": "wr1 : size > 0;",
        "instance": 2, "message": "#2 (box): box.wr1 is violated", "file": "a.stp", "line": 9, "column": 3,
    });
    let summary = json!({ "kind": "summary", "file": "a.stp", "schema": "s", "instances": 2, "errors": 1, "not_evaluated": 0,
        "warnings": 0, "unknown": 0, "skipped": 0, "skipped_rules": [] });
    assert_eq!(lines, [finding, summary]);
}

#[test]
fn many_findings_of_one_rule_are_counted() {
    let data: String = (1..=20).map(|n| format!("#{n}=BOX(-{n}.);\n")).collect();
    let project = Project::with(&[("s.exp", SCHEMA), ("a.stp", &file(&data))]);
    project.run("validate a.stp --express s.exp").says("15 more [where] box.wr1");
    assert_eq!(
        project.run("validate a.stp --express s.exp --all").stderr.matches("is violated").count(),
        20
    );
}

#[test]
fn the_header_chooses_the_schema() {
    let named = |name: &str| file("#1=BOX(1.);").replace("'S'", name);
    let project = Project::with(&[
        ("short/s.exp", SCHEMA),
        ("long/s.exp", &SCHEMA.replace("SCHEMA s;", "SCHEMA s_lf;")),
        ("plain.stp", &named("'s { 1 0 10303 }'")),
        ("long.stp", &named("'S_LF'")),
        ("other.stp", &named("'T'")),
    ]);
    for source in ["--express short", "--express long", "-I short", "-I long"] {
        project.run(&format!("validate plain.stp long.stp {source}")).exits(0);
        project.run(&format!("validate other.stp {source}")).exits(1).says("FILE_SCHEMA names T");
    }
    project.run("validate other.stp --express short").says("`--schema s`");
    project.run("validate other.stp -I short --schema S").exits(0);
}

#[test]
fn what_cannot_be_validated_says_why() {
    let project = Project::with(&[
        ("s.exp", SCHEMA),
        ("bad.exp", "SCHEMA s; ENTITY; END_SCHEMA;"),
        ("a.stp", &file("")),
        ("empty.stp", ""),
    ]);
    project.run("validate a.stp").exits(2).says("--express");
    project.run("validate a.stp --express bad.exp").exits(1).says("bad.exp:1");
    project
        .run("validate gone.stp a.stp --express s.exp")
        .exits(2)
        .says("gone.stp")
        .says("a.stp: 0 instances");
    project.run("validate empty.stp --express s.exp").exits(1).says("not a Part 21 file");

    std::fs::File::create(project.path("huge.stp")).unwrap().set_len((4 << 30) + 1).unwrap();
    project.run("validate huge.stp --express s.exp").exits(1).says("limit of 4 GiB");
}

#[test]
fn a_rule_past_its_budget_is_not_evaluated_until_that_is_raised() {
    let schema = "SCHEMA s; ENTITY e; n : INTEGER; WHERE wr1 : down(n) = 0; END_ENTITY;
        FUNCTION down(n : INTEGER) : INTEGER; IF n = 0 THEN RETURN (0); END_IF; RETURN (down(n - 1)); END_FUNCTION; END_SCHEMA;";
    let project = Project::with(&[
        ("s.exp", schema),
        ("deep.stp", &file("#1=E(30000);")),
        ("endless.stp", &file("#1=E(-1);")),
    ]);
    project
        .run("validate deep.stp --express s.exp")
        .exits(1)
        .says("e.wr1 was not evaluated")
        .says("--max-depth");
    project.run("validate deep.stp --express s.exp --max-depth 40000").exits(0);
    project
        .run("validate deep.stp --express s.exp --max-steps 100")
        .exits(1)
        .says("step budget of 100");
    let lines =
        project.run("validate endless.stp --express s.exp --message-format json").exits(1).json();
    assert_eq!((&lines[1]["errors"], &lines[1]["not_evaluated"]), (&json!(0), &json!(1)));
}

#[test]
fn a_fault_in_a_library_matters_only_when_data_reaches_it() {
    let project = Project::with(&[
        ("s.exp", "SCHEMA s; USE FROM t; END_SCHEMA;"),
        (
            "lib/t.exp",
            "SCHEMA t; ENTITY a; END_ENTITY; ENTITY b; WHERE wr1 : missing > 0; END_ENTITY; END_SCHEMA;",
        ),
        ("a.stp", &file("#1=A();")),
        ("b.stp", &file("#1=B();")),
    ]);
    project.run("validate a.stp --express s.exp -I lib").exits(0);
    project
        .run("validate b.stp --express s.exp -I lib")
        .exits(1)
        .says("not evaluated: the schema has a fault in `missing > 0`");
}

#[test]
fn the_cases_of_evaluation_hold() {
    cases::run("tests/cases/data.cases");
}

#[test]
fn the_cases_of_verdicts_and_dead_rules_hold() {
    cases::run("tests/cases/rules.cases");
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn the_cases_of_samples_of_published_schemas_hold() {
    cases::run_with_corpus("tests/cases/rules.cases");
}

#[test]
fn the_cases_of_exchange_files_hold() {
    cases::run("tests/cases/part21.cases");
}

#[test]
fn each_exchange_file_in_an_archive_gets_a_verdict() {
    let (good, bad) = (file("#1=BOX(1.);"), file("#1=BOX(0.);"));
    let project = Project::with(&[("s.exp", SCHEMA)]);
    let members = [
        ("a.stp", good.as_bytes()),
        ("texture.png", b"\x89PNG"),
        ("__MACOSX/._a.stp", b"\0"),
        ("more/B.STEP", bad.as_bytes()),
    ];
    project.write("all.zip", packing::zip(&members));
    project.write("none.zip", packing::zip(&members[1..2].repeat(2)));
    let run = project.run("validate all.zip none.zip --express s.exp").exits(1);
    run.says("all.zip/a.stp: 1 instance, no errors")
        .says("all.zip/more/B.STEP: 1 instance, 1 error")
        .says("not checked in this archive: texture.png")
        .says("it holds no *.stp");
}

#[test]
fn a_gzip_file_may_have_several_members_and_padding() {
    let (project, text) = (Project::with(&[("s.exp", SCHEMA)]), file("#1=BOX(1.);"));
    let (start, end) = text.as_bytes().split_at(40);
    project.write("d.stpZ", [packing::gzip(start), packing::gzip(end), vec![0; 512]].concat());
    project.run("validate d.stpZ --express s.exp").exits(0).says("1 instance, no errors");
}

#[test]
fn the_size_that_an_archive_states_is_limited_and_is_not_trusted() {
    let (project, text) = (Project::with(&[("s.exp", SCHEMA)]), file("#1=BOX(1.);"));
    let stating = |size: u32| {
        let mut bytes = packing::zip(&[("a.stp", text.as_bytes()), ("b.stp", text.as_bytes())]);
        for at in 0..bytes.len() {
            // The unpacked size stands 24 bytes into an entry of the directory.
            if bytes[at..].starts_with(b"PK\x01\x02") {
                bytes[at + 24..at + 28].copy_from_slice(&size.to_le_bytes());
            }
        }
        bytes
    };
    project.write("large.zip", stating(3 << 30));
    project.run("validate large.zip --express s.exp").exits(1).says("limit of 4 GiB");
    project.write("false.zip", stating(10));
    project.run("validate false.zip --express s.exp").exits(1).says("cannot be unpacked");
}
