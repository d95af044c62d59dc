//! `expressc layout --import`

use std::fs;

use super::audit::{assert_references_match, assert_sound, crossings};
use super::{drawn, place};
use crate::support::{Project, shared};

const ARM: &str = "SCHEMA Yard_arm;
ENTITY Ship; name : STRING; built_at : Dock; END_ENTITY;
ENTITY Ferry SUBTYPE OF (Ship); END_ENTITY;
ENTITY Dock; END_ENTITY;
ENTITY Tug SUBTYPE OF (Ship); END_ENTITY;
END_SCHEMA;";

fn map(areas: &[(&str, &str)]) -> String {
    let areas = areas.iter().map(|(name, corners)| {
        let address = format!("../yard/sys/4_info_reqs.xml#yard_arm.{name}");
        format!(r#"<img.area shape="rect" coords="{corners}" href="{address}"/>"#)
    });
    format!("<imgfile.content><img>{}</img></imgfile.content>", areas.collect::<String>())
}

#[test]
fn declarations_take_their_pages_and_places_from_the_maps() {
    let first = map(&[("dock", "300,40,400,90"), ("gone", "10,10,90,50")]);
    let second = map(&[("ship", "400,300,520,380"), ("ferry", "10,10,130,60")]);
    let project =
        Project::with(&[("arm.exp", ARM), ("armexpg2.xml", &first), ("armexpg3.xml", &second)]);
    let run = project.run("layout arm.exp --import").exits(0);
    run.says("no longer declared: `gone`").says("in no map, so placed as new: `Tug`");
    project.run("layout arm.exp --check").succeeds_quietly();
    let pages = drawn(&project, "arm.exp", "yard_arm");
    pages.iter().for_each(assert_sound);
    let [dock, ship, ferry, tug] = ["Dock", "Ship", "Ferry", "Tug"].map(|name| place(&pages, name));
    assert_eq!([dock.0, ship.0, ferry.0, tug.0], [1, 2, 2, 2]);
    // A box stands just inside its area.
    assert_eq!((dock.1.0, ship.1.0, ferry.1.0), (302.0, 402.0, 12.0));
    assert!(ferry.1.1 + 250.0 < ship.1.1);
}

#[test]
fn repeated_boxes_are_matched_by_their_places_and_shared_as_in_the_picture() {
    let text = "SCHEMA lib; ENTITY firm; END_ENTITY; END_SCHEMA;
    SCHEMA Yard_arm; USE FROM lib;
    ENTITY Ship; owner : firm; insurer : firm; END_ENTITY;
    ENTITY Dock; keeper : firm; END_ENTITY; END_SCHEMA;";
    let areas = [
        ("ship", "10,200,130,290"),
        ("dock", "10,20,130,70"),
        ("@", "300,210,420,280"),
        ("@", "300,25,420,65"),
    ];
    let map = map(&areas).replace("yard_arm.@", "lib.firm");
    let project = Project::with(&[("arm.exp", text), ("Yard_armexpg2.xml", &map)]);
    project.run("layout arm.exp --import").succeeds_quietly();
    let [page] = &drawn(&project, "arm.exp", "yard_arm")[..] else { panic!("not one page") };
    assert_sound(page);
    assert_eq!(page.boxes.iter().filter(|symbol| symbol.name == "lib.firm").count(), 2);
    assert_eq!(page.lines.iter().map(|line| line.segments().count()).collect::<Vec<_>>(), [1; 3]);
}

#[test]
fn a_missing_or_damaged_map_writes_nothing() {
    let project = Project::with(&[("arm.exp", ARM)]);
    project.run("layout arm.exp --import").exits(2).says("there is no image map");
    project.write("armexpg2.xml", map(&[("dock", "300,forty")]));
    project.run("layout arm.exp --import").exits(1).says("armexpg2.xml:1").says("`coords`");
    project.write("armexpg2.xml", "<img>");
    project.run("layout arm.exp --import").exits(1).says("armexpg2.xml");
    project.write("armexpg2.xml", map(&[("dock", "10,10,90,50")]).replace("yard_arm", "old_arm"));
    project.run("layout arm.exp --import").exits(2).says("show none of its declarations");
    assert!(!project.path("arm.layout.toml").exists());
}

#[test]
#[ignore = "needs ../shared/sources"]
fn published_figures_are_imported_with_every_declaration_on_its_page() {
    let resource = "presentation_appearance_schema";
    for (folder, stem, schema) in [
        ("modules/activity".to_owned(), "arm", "activity_arm"),
        ("modules/activity".to_owned(), "mim", "activity_mim"),
        (format!("resources/{resource}"), resource, resource),
    ] {
        let project = Project::new();
        for entry in fs::read_dir(shared(&format!("sources/stepmod/{folder}"))).unwrap() {
            let path = entry.unwrap().path();
            let name = path.file_name().unwrap().to_str().unwrap();
            if name.starts_with(stem) {
                project.write(name, fs::read(&path).unwrap());
            }
        }
        let inputs = format!("{stem}.exp -I {} --keep-going", shared("corpus/ap210").display());
        let run = project.run(&format!("layout {inputs} --import"));
        // The item lists of the resource need more than one of our pages.
        let excused = run.stderr.matches("image map of schema-level figure").count();
        assert_eq!(run.stderr.matches("warning[W050").count(), excused, "{}", run.stderr);
        assert_eq!(excused, usize::from(schema == resource), "{}", run.stderr);
        let pages = drawn(&project, &inputs, schema);
        pages.iter().for_each(assert_sound);
        assert_references_match(&pages);
        assert!(10 * pages.iter().map(crossings).sum::<usize>() <= 3 * pages.len(), "{schema}");

        let maps =
            (1..20).filter_map(|n| fs::read(project.path(&format!("{stem}expg{n}.xml"))).ok());
        let maps: Vec<String> = (maps.map(|map| String::from_utf8_lossy(&map).to_lowercase()))
            .filter(|map| map.contains(&format!("#{schema}.")))
            .collect();
        assert_eq!(maps.len(), pages.len(), "{schema}");
        for (map, page) in maps.iter().zip(&pages) {
            let kinds = ["entity", "select", "enumeration", "type"];
            for symbol in page.boxes.iter().filter(|symbol| kinds.contains(&&*symbol.kind)) {
                let link = format!("#{schema}.{}\"", symbol.name.to_lowercase());
                assert!(map.contains(&link) || !maps.concat().contains(&link), "{link}");
            }
        }
    }
}
