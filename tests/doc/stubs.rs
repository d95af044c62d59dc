//! `expressc doc --add-stubs`

use regex_lite::Regex;

use crate::support::Project;

const SCHEMA: &str = "SCHEMA s;
TYPE fuel = ENUMERATION OF (gas); END_TYPE;
ENTITY a; id : STRING; END_ENTITY;
ENTITY kiln SUBTYPE OF (a);
  SELF\\a.id : STRING(4);
  heat : INTEGER;
  fired_by : fuel;
UNIQUE UR1: heat;
WHERE WR1: twice(heat) > 0;
END_ENTITY;
FUNCTION twice (n : INTEGER) : INTEGER; RETURN (2 * n); END_FUNCTION;
END_SCHEMA; -- s

(*\"s.kiln\" An oven. *)

(*\"s.kiln.__note\" It is hot. *)

(*\"s.kiln.fired_by\" Its fuel. *)
";

fn tags(text: &str) -> Vec<String> {
    Regex::new(r#"\(\*"([^"]*)""#).unwrap().captures_iter(text).map(|it| it[1].to_owned()).collect()
}

#[test]
fn stubs_follow_the_order_of_the_schema_and_are_added_once() {
    let project = Project::with(&[("s.exp", &SCHEMA.replace('\n', "\r\n"))]);
    let added = project.run("doc s.exp --add-stubs --deny publish").exits(0).stdout;
    assert_eq!(added, "s.exp: 11 new remarks to fill in\n");
    let text = project.read("s.exp");
    let expected = "s s.fuel s.fuel.gas s.a s.a.id s.kiln s.kiln.__note s.kiln.SELF\\a.id s.kiln.heat \
                    s.kiln.fired_by s.kiln.ur:UR1 s.kiln.wr:WR1 s.twice s.twice.n";
    assert_eq!(tags(&text).join(" "), expected);
    assert!(text.contains("END_SCHEMA; -- s\r\n") && !text.replace("\r\n", "").contains('\n'));

    assert_eq!(project.run("doc s.exp --add-stubs").exits(0).stdout, "nothing lacks a remark\n");
    assert_eq!(project.read("s.exp"), text);
    project.run("check s.exp --deny warnings").exits(0);
    let unwritten = project.run("check s.exp --warn undescribed").stderr;
    assert_eq!(unwritten.matches("write it in this remark").count(), 11, "{unwritten}");

    project.write("s.exp", text.replace("\"\r\n*)", "\"\r\nWords.\r\n*)"));
    project.run("check s.exp --deny undescribed").exits(0);
}

#[test]
fn a_module_gets_its_clauses_and_one_table_of_short_names() {
    let mim = "SCHEMA Lock_mim; ENTITY gate; END_ENTITY; ENTITY weir; END_ENTITY; END_SCHEMA;";
    let project = Project::with(&[("arm.exp", "SCHEMA Lock_arm; END_SCHEMA;"), ("mim.exp", mim)]);
    project.run("doc . --add-stubs").exits(0);
    assert_eq!(tags(&project.read("arm.exp")), ["Lock_arm.__introduction", "Lock_arm.__in_scope"]);
    let mim = project.read("mim.exp");
    assert_eq!(tags(&mim), ["Lock_mim.gate", "Lock_mim.weir", "Lock_mim.__short_names"]);
    project
        .run("check . --deny publish")
        .exits(1)
        .says("has no scope")
        .says("`weir` has no short name");
    project.write("mim.exp", mim.replace("|gate |", "|gate |GT").replace("|weir |", "|weir |WR"));
    project.run("check . --deny short-name").exits(0);
}
