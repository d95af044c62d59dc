//! `expressc diagram --metanorma`

use std::fs;

use regex_lite::Regex;

use crate::support::{Project, corpus, repository, shared};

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

#[test]
fn the_mapping_the_change_files_and_the_pictures_go_along() {
    let project = Project::new();
    project.run("new boat").exits(0);
    let files = [
        ("arm.changes.yaml", "# Ours.\nversions: [{version: 2, description: Wider.}]\n"),
        ("mapping.changes.yaml", "versions: [{version: 2, description: Other paths.}]\n"),
        ("art/hull.png", "a picture"),
    ];
    files.iter().for_each(|(name, text)| project.write(&format!("boat/{name}"), text));
    let figure = "(*\"Boat_arm.Boat_item.__figure\"\nimage::art/hull.png[]\n*)\n";
    project.write("boat/arm.exp", project.read("boat/arm.exp") + figure);
    project.run("diagram boat --metanorma -o out").exits(0);
    for name in files.map(|(name, _)| name).into_iter().chain(["mapping.yaml"]) {
        assert_eq!(
            project.read(&format!("out/boat/{name}")),
            project.read(&format!("boat/{name}"))
        );
    }
    project.run("check out --deny warnings").exits(0);
}

#[test]
fn a_mapping_and_a_history_in_xml_become_yaml() {
    let xml = "<module name='lock'><mapping_table><ae entity='Gate'><aimelt> gate </aimelt>\
        <description>Like a <express_ref linkend='lock:mim:Lock_mim.gate'/>.</description>\
        <aa attribute='width'><aimelt>PATH</aimelt><refpath>gate\n  gate.width</refpath></aa></ae></mapping_table>\
        <changes><change version='2'><arm.changes><arm.additions><modified.object type='ENTITY' name='Gate'>\
        <description><ul><li>New.</li></ul></description></modified.object></arm.additions></arm.changes>\
        <mapping.changes><mapping.change>Gate: mapped</mapping.change></mapping.changes></change></changes></module>";
    let project = Project::with(&[
        ("m/arm.exp", "SCHEMA Lock_arm; ENTITY Gate; width : REAL; END_ENTITY; END_SCHEMA;"),
        ("m/mim.exp", "SCHEMA Lock_mim; ENTITY gate; width : REAL; END_ENTITY; END_SCHEMA;"),
        ("m/module.xml", xml),
    ]);
    project.run("diagram m --metanorma -o out").exits(0);
    let mapping = project.read("out/lock/mapping.yaml");
    for part in [
        "- entity: Gate\n",
        "<<express:Lock_mim.gate,gate>>",
        "|-\n        gate\n        gate.width\n",
    ] {
        assert!(mapping.contains(part), "{part}\n{mapping}");
    }
    assert_eq!(
        project.read("out/lock/arm.changes.yaml"),
        "---\nschema: Lock_arm\nversions:\n- version: 2\n  additions:\n  - type: ENTITY\n    name: Gate\n    \
         description:\n    - \"* New.\"\n"
    );
    assert!(
        project.read("out/lock/mapping.changes.yaml").contains("- description: \"Gate: mapped\"")
    );
    project.run("check out --deny warnings").exits(0);
}

#[test]
#[ignore = "needs ../shared/sources"]
fn published_mappings_say_the_same_in_yaml() {
    let library = corpus("ap210");
    for module in ["activity", "altered_part", "assembly_2d_shape", "time_interval"] {
        let (project, source) =
            (Project::new(), shared(&format!("sources/stepmod/modules/{module}")));
        let [source, library] = [&source, &library].map(|path| path.to_str().unwrap());
        project.run_args(["diagram", source, "-I", library, "--metanorma", "-o", "out"]).exits(0);
        let [from_xml, from_yaml] = [source, "out"].map(|input| {
            project.run_args(["doc", input, "-I", library, "-o", "site"]).exits(0);
            let page = project.read(&format!("site/{module}.module.html"));
            let mapping =
                page.split("id=\"clause-5.1\"").nth(1).unwrap().split("id=\"clause-5.2\"").next();
            let (blocks, unseen) =
                (Regex::new("<tr>|<p|<h|</table>").unwrap(), Regex::new(r"<[^>]*>|\s").unwrap());
            let mut rows: Vec<String> = blocks
                .split(mapping.unwrap())
                .map(|it| unseen.replace_all(it, "").into_owned())
                .collect();
            // YAML can give the MIM's side of a subtype constraint only as an alternative, whose rows come last.
            rows.retain(|row| !row.is_empty() && !row.ends_with(">Alternative"));
            rows.sort();
            rows
        });
        assert!(from_xml.iter().any(|row| row.starts_with("MIMelement")), "{module}");
        assert_eq!(from_xml, from_yaml, "{module}");
    }
}
