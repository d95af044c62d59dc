//! `expressc strip`

use std::fs;

use crate::support::{Project, shared};

#[test]
fn only_tagged_remarks_go() {
    let project = Project::new();
    project.write(
        "zoo.exp",
        b"(*\"zoo.__title\" Zoo *)\r\n(* caf\xE9 *)\r\nSCHEMA zoo; -- a note\r\nENTITY(*\"zoo.pen\" A pen. *)pen;\r\n\
          \x20 --\"zoo.pen.area\" Its size.\r\n  area : REAL; --\"green\" is a word\r\nEND_ENTITY;\r\nEND_SCHEMA;\r\n\r\n\
          (*\"zoo\"\r\nAll (* of *) it.\r\n*)\r\n",
    );
    project.run("strip zoo.exp -o plain").exits(0);
    assert_eq!(
        fs::read(project.path("plain/zoo/zoo.exp")).unwrap(),
        b"(* caf\xE9 *)\r\nSCHEMA zoo; -- a note\r\nENTITY pen;\r\n  area : REAL; --\"green\" is a word\r\n\
          END_ENTITY;\r\nEND_SCHEMA;\r\n"
    );
    project.run("strip plain/zoo -o plain").exits(2).says("would replace it");
}

#[test]
#[ignore = "needs ../shared/sources"]
fn a_published_schema_keeps_its_declarations() {
    let (project, name) = (Project::new(), "mathematical_functions_schema");
    let source = shared(&format!("sources/annotated/{name}.exp"));
    let (source, copy) = (source.to_str().unwrap(), format!("plain/{name}/{name}.exp"));
    project.run_args(["strip", source, "-o", "plain"]).exits(0);
    assert!(!project.read(&copy).contains("(*\""));
    project.run_args(["diff", source, &copy]).exits(0);
}
