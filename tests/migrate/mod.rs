//! `expressc migrate`, and the other commands that look at an earlier version.

mod git;
mod random;
mod revising;

use crate::support::{Project, cases, corpus};

#[test]
fn command_line_cases() {
    cases::run("tests/cases/revisions.cases");
}

fn exchange_file(data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','2026-01-01T00:00:00',(''),(''),'','','');\n\
         FILE_SCHEMA(('S'));\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

fn versions(old: &str, new: &str) -> Project {
    let [old, new] = [old, new].map(|body| format!("SCHEMA s; {body} END_SCHEMA;"));
    Project::with(&[("old.exp", &old), ("new.exp", &new)])
}

const MIGRATE: &str = "migrate d.stp --from old.exp --express new.exp --in-place";

#[test]
fn each_change_of_type_is_written_as_part_21_wants_it() {
    let types = "TYPE mass = REAL; END_TYPE; TYPE tally = INTEGER; END_TYPE; TYPE word = STRING; END_TYPE;
        TYPE amount = SELECT (mass, tally); END_TYPE; TYPE anything = SELECT (amount, word, e); END_TYPE;";
    for (old, new, before, after) in [
        ("INTEGER", "REAL", "-12", Some("-12.")),
        ("REAL", "INTEGER", "1.0E2", Some("100")),
        ("REAL", "INTEGER", "1.5", None),
        ("BOOLEAN", "LOGICAL", ".T.", Some(".T.")),
        ("LOGICAL", "BOOLEAN", ".U.", None),
        ("STRING", "INTEGER", "'7'", None),
        ("mass", "amount", "2.50", Some("MASS(2.50)")),
        ("STRING", "anything", "'a'", Some("WORD('a')")),
        ("e", "anything", "#1", Some("#1")),
        ("e", "amount", "#1", None),
        ("amount", "mass", "MASS(2.5)", Some("2.5")),
        ("amount", "mass", "TALLY(2)", None),
        ("anything", "amount", "WORD('a')", None),
        ("e", "SET OF e", "#1", Some("(#1)")),
        ("amount", "LIST OF amount", "TALLY(2)", Some("(TALLY(2))")),
        ("LIST OF INTEGER", "INTEGER", "(4)", Some("4")),
        ("LIST OF INTEGER", "INTEGER", "(4,5)", None),
        (
            "LIST OF LIST OF tally",
            "LIST OF LIST OF mass",
            "((1, /* c */ 2),( 3 ))",
            Some("((1., /* c */ 2.),( 3. ))"),
        ),
        ("OPTIONAL REAL", "REAL", "$", None),
    ] {
        let [old, new] = [old, new].map(|ty| format!("{types} ENTITY e; a : {ty}; END_ENTITY;"));
        let (project, data) =
            (versions(&old, &new), |value| exchange_file(&format!("#1=E({value});")));
        project.write("d.stp", data(before));
        let run = project.run(MIGRATE).exits(after.is_none().into());
        assert_eq!(project.read("d.stp"), data(after.unwrap_or(before)), "{}", run.stderr);
        assert_eq!(run.stderr.contains("e.a"), after.is_none(), "{before}: {}", run.stderr);
    }
}

#[test]
fn a_file_keeps_its_encoding_its_line_ends_and_its_spacing() {
    let project = versions(
        "ENTITY e; a : INTEGER; b : STRING; END_ENTITY;",
        "ENTITY e; b : STRING; a : INTEGER; END_ENTITY;",
    );
    let text =
        |values| exchange_file(&format!("/* ü */ #1 = e ( {values} ) ;")).replace('\n', "\r\n");
    let [old, new] = ["1 ,\n /* why */ 'é'", "/* why */ 'é' ,\n 1"].map(text);
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| format!("\u{FEFF}{text}").into(),
        |text| text.chars().map(|it| it as u8).collect(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for encode in encodings {
        project.write("d.stp", encode(&old));
        project.run(MIGRATE).exits(0);
        assert_eq!(std::fs::read(project.path("d.stp")).unwrap(), encode(&new));
    }
}

#[test]
fn an_unedited_sample_stays_one_and_its_comments_follow() {
    let project = versions(
        "ENTITY kiln; heat : INTEGER; name : STRING; WHERE WR1: heat > 0; WR2: heat < 9; END_ENTITY;",
        "ENTITY oven; note : OPTIONAL REAL; name : STRING; warmth : INTEGER; WHERE WR1: warmth < 9; END_ENTITY;",
    );
    project.run("sample old.exp --break kiln.WR2 -o d.stp").exits(0);
    project
        .run(&format!("{MIGRATE} --rename kiln=oven --rename kiln.heat=warmth"))
        .succeeds_quietly();
    let text = project.read("d.stp");
    assert!(text.contains("#1=OVEN(\n  /* note */ $,\n  /* name */ '"), "{text}");
    assert!(
        text.contains("/* expect: oven.WR1 */") && text.contains(",\n  /* warmth */ "),
        "{text}"
    );
    project.run("sample new.exp --entity oven -o d.stp").exits(0);
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn the_ifc4_files_migrate_with_the_decisions_of_the_book() {
    let page = std::fs::read_to_string(crate::support::repository("book/src/migrate.md")).unwrap();
    let settings = page.split("## From IFC4").nth(1).unwrap().split("```").nth(3).unwrap();
    let project = Project::with(&[("expressc.toml", settings.strip_prefix("toml").unwrap())]);
    let [old, new] =
        ["ifc4_add2_tc1", "ifc4x3_add2"].map(|name| corpus(&format!("longform/{name}.exp")));
    for name in
        ["archicad20-fzk-haus", "geometrygym", "ifcdoc-psets", "ifcopenshell-house", "revit2024"]
    {
        let mut command = project.command();
        command
            .args(["migrate", "-o", "new.ifc", "--no-rules"])
            .arg(corpus(&format!("data/ifc4-{name}.ifc")));
        crate::support::Run::of(command.arg("--from").arg(&old).arg("--express").arg(&new))
            .succeeds_quietly();
        assert!(project.read("new.ifc").contains("'IFC4X3_ADD2'"));
    }
}
