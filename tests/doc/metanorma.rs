//! `expressc diagram --metanorma`

use std::fs;

use regex_lite::Regex;

use crate::support::{Project, repository};

const BODY: &str = "SCHEMA zoo;\r\nENTITY pen; END_ENTITY;\r\nEND_SCHEMA;\r\n";

fn captures(pattern: &str, text: &str) -> Vec<String> {
    Regex::new(pattern).unwrap().captures_iter(text).map(|found| found[1].to_owned()).collect()
}

#[test]
fn every_link_number_has_its_entry_and_the_copies_compile() {
    let project = Project::new();
    let [modules, outlines] = ["schemas/modules", "schemas/outlines"].map(repository);
    let [modules, outlines] = [&modules, &outlines].map(|path| path.to_str().unwrap());
    project.run_args(["diagram", modules, "-I", outlines, "--metanorma", "-o", "out"]).exits(0);
    let mut links = 0;
    for module in fs::read_dir(modules).unwrap() {
        let module = module.unwrap().file_name().into_string().unwrap();
        for level in ["arm", "mim"] {
            let copy = project.read(&format!("out/{module}/{level}.exp"));
            assert!(copy.starts_with(
                &fs::read_to_string(format!("{modules}/{module}/{level}.exp")).unwrap()
            ));
            for (position, remark) in (1..).zip(copy.split(".__expressg\"").skip(1)) {
                let file = format!("{level}expg{position}.svg");
                assert!(remark.contains(&format!(
                    "_{level}_expg{position}]]\n[.svgmap]\n====\nimage::{file}[]"
                )));
                let numbers = captures(
                    r#"<a href="([^"]*)""#,
                    &project.read(&format!("out/{module}/{file}")),
                );
                assert_eq!(numbers, captures(r"(?m)^\* <<\S+>>; (\d+)$", remark));
                links += numbers.len();
            }
        }
    }
    assert!(links > 100);
    let arm = project.read("out/time_interval/arm.exp");
    for target in [
        "<<Time_interval_arm_expg2>>",
        "<<Event_arm_expg1>>",
        "<<express:Value_with_unit_arm.Duration>>; ",
    ] {
        assert!(arm.contains(target), "{target}");
    }
    project.run_args(["check", "out", "-I", outlines, "--deny", "warnings"]).exits(0);
}

#[test]
fn in_place_changes_only_the_remarks_and_only_once() {
    let project = Project::new();
    let stale = "(*\"ZOO.__expressg\" image::zooexpg1.svg[] *)";
    let [before, between] = [&b"(* caf\xE9 *)\r\n"[..], b"\r\n-- between\r\n"];
    let surplus = format!("{stale}\r\n\r\n{stale}");
    project.write(
        "zoo.exp",
        [before, BODY.as_bytes(), stale.as_bytes(), between, surplus.as_bytes(), b"\x1A"].concat(),
    );
    project.write("zooexpg1.svg", "by hand");
    let export = || {
        project.run("diagram zoo.exp --metanorma --in-place").exits(0);
        fs::read(project.path("zoo.exp")).unwrap()
    };
    let remark = |number: usize, target: &str| {
        format!(
            "(*\"zoo.__expressg\"\n[[zoo_expg{number}]]\n[.svgmap]\n====\nimage::zooexpg{number}.svg[]\n\n\
             * <<express:{target}>>; 1\n====\n*)"
        )
        .replace('\n', "\r\n")
    };
    let (first, second) = (remark(1, "zoo"), remark(2, "zoo.pen"));
    let expected =
        [before, BODY.as_bytes(), first.as_bytes(), between, second.as_bytes(), b"\x1A"].concat();
    assert_eq!(export(), expected);
    assert_eq!(export(), expected);
    assert_eq!(project.read("zooexpg1.svg.orig"), "by hand");

    project.write("zoo.exp", "SCHEMA zoo; END_SCHEMA; -- no line end");
    assert!(export().starts_with(b"SCHEMA zoo; END_SCHEMA; -- no line end\n\n(*"));
    assert!(project.path("zooexpg1.svg").exists() && !project.path("zooexpg2.svg").exists());
}

#[test]
fn a_copy_never_replaces_its_source() {
    let project = Project::with(&[("zoo/zoo.exp", BODY)]);
    project.run("diagram zoo --metanorma -o .").exits(2).says("--in-place");
    assert_eq!(project.read("zoo/zoo.exp"), BODY);
}

#[test]
fn what_an_author_added_to_a_remark_stays() {
    let remark = "(*\"zoo.__expressg\"\n[[zooexpg1]]\n.Overview\n[.svgmap]\n====\nimage::a.svg[]\n====\nSee below.\n*)";
    let project = Project::with(&[("zoo.exp", &format!("SCHEMA zoo; END_SCHEMA;\n{remark}"))]);
    for _ in 0..2 {
        project.run("diagram zoo.exp --metanorma --in-place").exits(0);
        assert!(project.read("zoo.exp").ends_with(
            "\"\n[[zooexpg1]]\n.Overview\n[.svgmap]\n====\nimage::zooexpg1.svg[]\n\n\
             * <<express:zoo>>; 1\n====\nSee below.\n*)"
        ));
    }
}

#[test]
fn two_modules_in_one_file_keep_their_figures_apart() {
    let project =
        Project::with(&[("arm.exp", "SCHEMA A_arm; END_SCHEMA; SCHEMA B_arm; END_SCHEMA;")]);
    project.run("diagram arm.exp --metanorma --in-place").exits(0);
    assert!(
        project.read("armexpg1.svg").contains("A_arm")
            && project.read("b_armexpg1.svg").contains("B_arm")
    );
}

#[test]
fn a_figure_has_one_anchor_and_links_lead_to_that() {
    let remark =
        |anchors: &str| format!("(*\"zoo_arm.__expressg\"\n{anchors}\nimage::a.svg[]\n====\n*)\n");
    let remarks = [
        "[[zoo_arm_expg1]]\n[.svgmap]\n====\n[[overview]]\n[#old]",
        "[[animals,The animals]]\n[.svgmap]\n====",
    ];
    let schema = "SCHEMA zoo_arm; ENTITY ape; END_ENTITY; END_SCHEMA;\n";
    let project =
        Project::with(&[("arm.exp", &(schema.to_owned() + &remarks.map(remark).concat()))]);
    for _ in 0..2 {
        project.run("diagram arm.exp --metanorma --in-place").exits(0);
        let text = project.read("arm.exp");
        let anchors: Vec<&str> = text.lines().filter(|line| line.starts_with("[[")).collect();
        assert_eq!(anchors, ["[[overview]]", "[[animals,The animals]]"]);
        assert!(text.contains("* <<animals>>; 1") && text.contains("\n// [#old]\n"), "{text}");
    }
}
