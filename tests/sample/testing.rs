//! `expressc test`, and the examples on the site.

use crate::support::Project;

const SCHEMA: &str = "SCHEMA s; TYPE none = EXTENSIBLE SELECT; END_TYPE;
    ENTITY a; v : INTEGER; t : OPTIONAL STRING; WHERE wr1: v > 5; wr2: EXISTS(v); wr3: t <> 'x'; END_ENTITY;
    ENTITY b; v : none; END_ENTITY; END_SCHEMA;";

fn file(comment: &str, data: &str) -> String {
    format!(
        "ISO-10303-21;\n{comment}\nHEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('S'));ENDSEC;DATA;\n{data}\nENDSEC;END-ISO-10303-21;\n"
    )
}

#[test]
fn a_test_passes_with_exactly_the_findings_that_it_expects() {
    let project = Project::with(&[
        ("s.exp", SCHEMA),
        ("tests/README.md", "not a test"),
        ("tests/valid.stp", &file("", "#1=A(6,'/* expect: a.wr1 */');")),
        ("tests/more/expected.STP", &file("/* Expect: A.WR1 */", "#1=A(1,$);")),
        ("tests/kind.stp", &file("/* expect: structure */", "#1=C();")),
        ("tests/unexpected.stp", &file("", "#1=A(6,'x');")),
        ("tests/missing.stp", &file("/* expect: a.wr1, a.wr7 */", "#1=A(6,$);")),
        ("tests/other.stp", &file("", "").replace("'S'", "'T'")),
        ("tests/empty.stp", ""),
    ]);
    insta::assert_snapshot!(project.run("test s.exp").exits(1).stdout.replace('\\', "/"));
    let lines = project.run("test s.exp --message-format json").exits(1).json();
    let summary = lines.iter().find(|line| line["kind"] == "summary").unwrap();
    assert!(summary["passed"] == 3 && summary["failed"] == 4, "{summary}");
}

#[test]
fn generate_adds_what_is_missing_once_and_overwrites_nothing() {
    let own = file("/* expect: a.wr1 */", "#1=A(1,$);");
    let project = Project::with(&[("s.exp", SCHEMA), ("tests/s-a.stp", &own)]);
    let first = project.run("test s.exp --generate --max-trials 200").exits(0).stdout;
    insta::assert_snapshot!(first.replace('\\', "/"));
    assert_eq!(project.read("tests/s-a.stp"), own);
    assert!(
        !project.run("test s.exp --generate --max-trials 200").exits(0).stdout.contains("wrote")
    );
}

#[test]
fn a_new_module_leaves_no_rule_untried() {
    let project = Project::new();
    project.run("new tool").exits(0);
    assert!(
        project
            .run("test tool")
            .succeeds_quietly()
            .stdout
            .ends_with("ok. 3 passed; 0 failed; 0 ignored\n")
    );
    assert!(project.run("test tool/mim.exp").exits(0).stdout.contains("0 failed; 3 ignored"));
}

#[test]
fn an_example_is_read_however_it_was_saved() {
    let text = file("/* expect: a.wr1 */", "#1=A(1,$);").replace('\n', "\r\n");
    let project =
        Project::with(&[("s.exp", SCHEMA), ("tests/mark.stp", &format!("\u{feff}{text}"))]);
    project.write(
        "tests/wide.stp",
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    assert!(project.run("test s.exp").exits(0).stdout.contains("2 passed"));
}

#[test]
fn the_site_shows_valid_examples_as_text() {
    let project = Project::with(&[
        ("s.exp", SCHEMA),
        ("tests/good.stp", &file("", "#1=A(6,'<script>');")),
        ("tests/breaking.stp", &file("/* expect: a.wr1 */", "#1=A(1,$);")),
        ("tests/failing.stp", &file("", "#1=A(1,$);")),
    ]);
    project.run("doc s.exp -o site").exits(0);
    let page = project.read("site/s.schema.html");
    assert!(page.contains("good.stp") && page.contains("#1=A(6,'&lt;script&gt;');"));
    assert!(!page.contains("breaking.stp") && !page.contains("failing.stp"));
}

#[test]
fn a_comment_that_was_meant_as_an_expectation_is_never_passed_over() {
    let comments = [
        "/* Too low.\n * expect: a.wr3,\n * a.wr1 */",
        "/** expects : a.wr1 */",
        "/* expect: */",
        "/* expect a.wr1 */",
        "/* failed attempt: it lacks b */",
    ];
    for comment in comments {
        let project =
            Project::with(&[("s.exp", SCHEMA), ("tests/a.stp", &file(comment, "#1=A(6,$);"))]);
        project.run("test s.exp").exits(1);
    }
    let project = Project::with(&[
        ("s.exp", SCHEMA),
        ("tests/a.stp", &file(comments[0], "#1=A(/* expected */ 1,'x');")),
        ("tests/b.stp.gz", ""),
    ]);
    assert!(project.run("test s.exp").exits(0).stdout.contains("1 passed; 0 failed; 1 ignored"));
}

#[test]
fn generate_finds_rules_that_contradict_or_imply_each_other() {
    let schema =
        "SCHEMA s; ENTITY a; v : OPTIONAL INTEGER; WHERE wr1: v > 5; wr2: v < 3; END_ENTITY;
        ENTITY b; v : INTEGER; WHERE wr1: v > 5; wr2: v > 3; END_ENTITY; END_SCHEMA;";
    let project = Project::with(&[("s.exp", schema)]);
    let output = project.run("test s.exp --generate --max-trials 200").exits(0).stdout;
    assert!(
        output.contains("broken alone:\n    b.wr2: its example also breaks b.wr1\n"),
        "{output}"
    );
    assert!(
        output.contains("in valid data:\n    a.wr1: ") && output.contains("\n    a.wr2: "),
        "{output}"
    );
    project
        .run("sample s.exp --entity a --full")
        .exits(0)
        .says("found no value that the rules allow for a.v");
}
