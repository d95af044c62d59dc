//! `expressc sample` as a user runs it.

use crate::support::Project;

fn module() -> Project {
    let project = Project::new();
    project.run("new tool").exits(0);
    project
}

#[test]
fn letter_case_tells_the_arm_from_the_mim() {
    let project = module();
    assert!(
        project
            .run("sample tool --entity Tool_note")
            .succeeds_quietly()
            .stdout
            .contains("'TOOL_ARM'")
    );
    assert!(
        project
            .run("sample tool --entity tool_note")
            .succeeds_quietly()
            .stdout
            .contains("'TOOL_MIM'")
    );
    project.run("sample tool --entity TOOL_NOTE").exits(2).says("choose one with `--schema`");
}

#[test]
fn wrong_names_are_bad_usage() {
    let project = module();
    project.run("sample tool").exits(2).says("--entity");
    project.run("sample tool --entity Tool_nite").exits(2).says("did you mean `Tool_note`?");
    project
        .run("sample tool/arm.exp --entity Tool_nite")
        .exits(2)
        .says("did you mean `Tool_note`?");
    project.run("sample tool --break Tool_note.WR9").exits(2).says("it has only Tool_note.WR1");
}

#[test]
fn it_replaces_only_its_own_files() {
    let project = module();
    project.run("sample tool --entity Tool_item -o a.stp").succeeds_quietly();
    project.run("sample tool --entity Tool_note --entity Tool_item -o a.stp").succeeds_quietly();
    project.run("validate a.stp --express tool").exits(0).says("2 instances, no errors");
    project.write("a.stp", project.read("a.stp").replace("text 1", "my own words"));
    project.run("sample tool --entity Tool_item -o a.stp").exits(2).says("has been changed");
    assert_eq!(
        project.run("sample tool --entity Tool_item --message-format json").json()[0]["kind"],
        "sample"
    );
    project
        .run("sample tool --entity Tool_item -o tool/tests/note.stp")
        .exits(2)
        .says("in the way");
}

#[test]
fn a_failure_writes_the_best_attempt_and_says_what_is_wrong() {
    let schema = "SCHEMA s; ENTITY a; v : INTEGER; WHERE wr1: v > 5; wr2: v < 3; END_ENTITY;
        ENTITY b; v : INTEGER; WHERE wr1: v > 5; wr2: v > 3; wr3: EXISTS(v); END_ENTITY; END_SCHEMA;";
    let project = Project::with(&[("s.exp", schema)]);
    project
        .run("sample s.exp --entity a --max-trials 50 -o a.stp")
        .exits(1)
        .says("found no valid instance of a in 50 trials")
        .says("is violated");
    assert!(project.read("a.stp").contains("#1=A("));
    project
        .run("sample s.exp --break b.wr3")
        .exits(1)
        .says("there is no way to break b.wr3: b.wr3 is never FALSE");
    project
        .run("sample s.exp --break b.wr2 --max-trials 50")
        .exits(0)
        .says("warning: the file also breaks b.wr1");
    project.run("sample s.exp --entity a --skip-rule a.wr1").succeeds_quietly();
    project.run("sample s.exp --entity a --skip-rule a.wr5").exits(2).says("there is no rule");
    project.write(
        "expressc.toml",
        "[[validate.skip-rule]]\nrule = 'a.wr2'\nreason = 'a known slip'\n",
    );
    project.run("sample s.exp --entity a").succeeds_quietly();
}
