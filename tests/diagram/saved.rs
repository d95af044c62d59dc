//! `expressc layout`, and what becomes of a saved layout as its schema changes.

use super::audit::{assert_references_match, assert_sound};
use super::page::{Page, joined};
use super::{drawn, each, place};
use crate::support::Project;

const YARD: &str = "SCHEMA lib; ENTITY firm; END_ENTITY; END_SCHEMA;
SCHEMA s; USE FROM lib;
TYPE tonnage = REAL; END_TYPE;
ENTITY ship; name : STRING; size : tonnage; owner : firm; END_ENTITY;
ENTITY ferry SUBTYPE OF (ship); seats : INTEGER; END_ENTITY;
ENTITY tug SUBTYPE OF (ship); END_ENTITY;
ENTITY dock; holds : ship; END_ENTITY;
END_SCHEMA;";
const NAMES: [&str; 5] = ["tonnage", "ship", "ferry", "tug", "dock"];
const FILE: &str = "s.layout.toml";

/// `YARD` with a layout that no automatic one could be taken for.
fn saved() -> Project {
    let project = Project::with(&[("s.exp", YARD)]);
    project.run("layout s.exp --move dock=2:300,200 --move tug=1:560,420").succeeds_quietly();
    project
}

fn pages(project: &Project) -> Vec<Page> {
    let pages = drawn(project, "s.exp", "s");
    pages.iter().for_each(assert_sound);
    assert_references_match(&pages);
    pages
}

fn figures(project: &Project) -> String {
    format!("{:?}{}", pages(project), project.read("out/s/schema.svg"))
}

#[test]
fn saving_changes_no_figure_and_check_says_when_to_save() {
    let project = Project::with(&[("s.exp", YARD)]);
    let automatic = figures(&project);
    project.run("layout s.exp --check").exits(1).says("there is no `s.layout.toml`");
    project.run("layout s.exp").succeeds_quietly();
    assert_eq!(figures(&project), automatic);
    project.run("layout s.exp --check").succeeds_quietly();

    let text = project.read(FILE);
    project.write("s.exp", YARD.replace("holds : ship;", "holds : ship; depth : REAL;"));
    let edited = figures(&project);
    project.run("check s.exp").exits(0).says("with other lines: `dock`");
    project.run("layout s.exp --check").exits(1).says("is not up to date");
    assert_eq!(project.read(FILE), text);
    project.run("layout s.exp").succeeds_quietly();
    project.run("check s.exp").succeeds_quietly();
    assert_eq!(figures(&project), edited);
}

#[test]
fn every_command_that_draws_follows_the_file() {
    let project = saved();
    project.run("build s.exp -o built").succeeds_quietly();
    project.run("doc s.exp -o site").succeeds_quietly();
    for file in ["built/diagrams/s/page-2.svg", "built/doc/s.schema.html", "site/s.schema.html"] {
        assert!(project.read(file).contains(r#""dock"><rect x="300" y="200""#), "{file}");
    }
}

#[test]
fn a_renamed_declaration_keeps_its_place_and_a_deleted_one_leaves() {
    let project = saved();
    let before = pages(&project);
    let text = YARD.replace("ship", "vessel").replace("dock", "berth");
    project.write(
        "s.exp",
        text.replace("ENTITY ferry SUBTYPE OF (vessel); seats : INTEGER; END_ENTITY;", ""),
    );
    let after = pages(&project);
    for (old, new) in [("ship", "vessel"), ("dock", "berth"), ("tug", "tug")] {
        assert_eq!(place(&after, new), place(&before, old), "{new}");
    }
    assert!(!after[0].shows("ferry") && !after[0].shows("INTEGER"));
    project.run("check s.exp").says("no longer declared: `ferry`").says("`ship` to `vessel`");
}

#[test]
fn a_new_attribute_takes_its_declared_place_and_pushes_what_is_below() {
    let project = saved();
    let before = pages(&project);
    project.write("s.exp", YARD.replace("name : STRING;", "name : STRING; flag : BINARY;"));
    let after = pages(&project);
    let level = |label: &str| {
        let line = after[0].lines.iter().find(|line| joined(&line.texts) == label);
        line.unwrap().runs[0].0[0].1
    };
    assert!(level("name") < level("flag") && level("flag") < level("size"));
    assert_eq!(place(&after, "ship"), place(&before, "ship"));
    assert!(place(&after, "ferry").1.1 > place(&before, "ferry").1.1);
    assert_eq!(format!("{:?}", after[1]), format!("{:?}", before[1]));
}

#[test]
fn a_new_declaration_joins_its_relatives_and_a_new_topic_gets_a_last_page() {
    let project = saved();
    let before = pages(&project);
    let family = each(6, " ", |n| format!("ENTITY crane{n} SUBTYPE OF (crane); END_ENTITY;"));
    let added =
        format!("ENTITY dry SUBTYPE OF (dock); END_ENTITY; ENTITY crane; END_ENTITY; {family}");
    project.write("s.exp", YARD.replace("ENTITY dock;", &format!("{added} ENTITY dock;")));
    let after = pages(&project);
    assert_eq!(NAMES.map(|name| place(&after, name)), NAMES.map(|name| place(&before, name)));
    assert_eq!(["dry", "crane", "crane5"].map(|name| place(&after, name).0), [2, 3, 3]);
}

#[test]
fn pages_and_references_keep_their_numbers_until_they_are_renumbered() {
    let project = saved();
    // `tonnage` is declared before `ship`, but its reference is the later one.
    project.write("s.exp", YARD.replace("holds : ship;", "holds : ship; limit : tonnage;"));
    project.run("layout s.exp --move dock=3:300,200").exits(0).says("page 2 of `s` is empty");
    let last = pages(&project).pop().unwrap();
    let capsules = last.boxes.iter().filter(|symbol| symbol.kind == "to-page");
    let mut capsules: Vec<String> = capsules.map(|symbol| joined(&symbol.texts)).collect();
    capsules.sort();
    assert_eq!((last.number(), capsules), (3, vec!["1,1ship".into(), "1,2tonnage".into()]));
    project.run("layout s.exp --renumber").succeeds_quietly();
    assert_eq!(place(&pages(&project), "dock"), (2, (300.0, 200.0)));
}

#[test]
fn a_reset_takes_one_page_or_all() {
    let automatic = figures(&Project::with(&[("s.exp", YARD)]));
    let project = saved();
    project.run("layout s.exp --schema s --reset --page 1").succeeds_quietly();
    let after = pages(&project);
    assert_ne!(place(&after, "tug"), (1, (560.0, 420.0)));
    assert_eq!(place(&after, "dock"), (2, (300.0, 200.0)));
    project.run("layout s.exp --schema s --reset --page 7").exits(2).says("has no page 7");
    project.run("layout s.exp --reset").succeeds_quietly();
    assert_eq!(figures(&project), automatic);
}

#[test]
fn a_damaged_file_is_reported_with_its_place_and_left_alone() {
    let project = saved();
    let good = project.read(FILE);
    for (text, message) in [
        (format!("<<<<<<< HEAD\n{good}"), "has a merge conflict"),
        (good.replace("version = 2", "version = 3"), "use a newer expressc"),
        (good.replace(r#"["at"]"#, r#"["path"]"#), "`path` means nothing here"),
        (format!("{good}[s.\"page 1\"]\ntitle = \"a\\nb\"\n"), "a title is one line"),
        (good.replace("page = 2", "paeg = 2"), "did you mean `page`"),
        (good.replace("[300, 200]", "[300]"), "expected `[x, y]`"),
        (good.replace("[300, 200]", "[300, 99999999999]"), "expected a whole number"),
        (good[..good.len() - 4].to_owned(), "is not valid TOML"),
        (String::new(), "has no `version`"),
    ] {
        project.write(FILE, &text);
        for command in ["check s.exp", "diagram s.exp -o out", "layout s.exp"] {
            project.run(command).exits(1).says(message).says("s.layout.toml:");
        }
        assert_eq!(project.read(FILE), text);
    }
    project.run("layout s.exp --reset").succeeds_quietly();
    project.run("layout s.exp --check").succeeds_quietly();
}

#[test]
fn moving_a_box_changes_only_its_own_lines_of_the_file() {
    let project = saved();
    let before = project.read(FILE);
    project.run("layout s.exp --move dock=2:310,260").succeeds_quietly();
    assert_eq!(project.read(FILE), before.replace("[300, 200]", "[310, 260]"));
}

#[test]
fn a_figure_does_not_shift_when_its_top_left_box_moves() {
    let project = saved();
    let frame = pages(&project)[1].frame;
    project.run("layout s.exp --move dock=2:0,0").succeeds_quietly();
    assert_eq!(pages(&project)[1].frame.min, frame.min);
}

#[test]
fn imports_simple_types_and_schemas_stand_where_they_are_put() {
    let project = saved();
    let moves = "--move firm=2:40,400 --move ship.name=1:600,0 --move lib=schema:300,200";
    project.run(&format!("layout s.exp --schema s {moves}")).succeeds_quietly();
    let after = pages(&project);
    assert_eq!(place(&after, "lib.firm"), (2, (40.0, 400.0)));
    assert_eq!(place(&after, "STRING"), (1, (600.0, 0.0)));
    let schemas = Page::read(&project.read("out/s/schema.svg"));
    assert_sound(&schemas);
    assert_eq!(schemas.rect_of("lib").unwrap().min, (300.0, 200.0));
    project.run("layout s.exp --schema s --move shipp=1:0,0").exits(2).says("`ship`");
}

#[test]
fn a_new_hint_takes_its_declarations_to_one_page() {
    let project = saved();
    project.write("expressc.toml", "[[diagram.page]]\nschema = 's'\ntogether = ['tug', 'dock']");
    let after = pages(&project);
    assert_eq!(place(&after, "tug").0, place(&after, "dock").0);
    assert_eq!(place(&after, "ship").0, 1);
}

#[test]
fn a_save_under_errors_loses_no_place() {
    let good = saved().read(FILE);
    for (from, to) in [
        ("ENTITY tug", "ENTITY"),
        ("size : tonnage;", "size tonnage tonnage;"),
        ("= REAL", "= RAEL"),
        ("SUBTYPE OF (ship); END", "SUBTYPE OF (shp); END"),
        ("USE FROM lib", "USE FROM absent"),
        ("SCHEMA lib;", "SCHEMA ;"),
    ] {
        let project = Project::with(&[("s.exp", &YARD.replace(from, to)), (FILE, &good)]);
        project.run("layout s.exp").exits(1);
        project.run("layout s.exp --keep-going").exits(1);
        assert_eq!(project.read(FILE), good, "{to}");
        project.run("layout s.exp --keep-going --move dock=2:310,260").exits(1);
        assert_eq!(project.read(FILE), good.replace("[300, 200]", "[310, 260]"), "{to}");
    }
}

#[test]
fn a_layout_follows_its_schema_to_another_name_or_file() {
    let project = saved();
    let dock = place(&pages(&project), "dock");
    let renamed = YARD.replace("SCHEMA s;", "SCHEMA t;").replace("lib", "firms");
    project.write("s.exp", &renamed);
    project.run("layout s.exp").succeeds_quietly();
    assert_eq!(place(&drawn(&project, "s.exp", "t"), "dock"), dock);

    let (first, second) = renamed.split_once('\n').unwrap();
    project.write("s.exp", first);
    project.write("t.exp", second);
    project.run("layout s.exp").exits(0).says("a layout of `t`, which the file beside it does not");
    project.run("layout s.exp t.exp").succeeds_quietly();
    assert!(!project.read(FILE).contains("dock"));
    assert_eq!(place(&drawn(&project, "s.exp t.exp", "t"), "dock"), dock);

    std::fs::rename(project.path("t.exp"), project.path("u.exp")).unwrap();
    project
        .run("check s.exp u.exp")
        .exits(0)
        .says("`t.layout.toml` is not used")
        .says("`u.layout.toml`");
}

#[test]
fn a_reset_of_one_schema_does_not_replace_a_damaged_file_of_several() {
    let project = saved();
    let damaged = project.read(FILE) + "<<<<<<< HEAD\n";
    project.write(FILE, &damaged);
    project.run("layout s.exp --reset --schema lib").exits(2).says("lay out all its schemas");
    assert_eq!(project.read(FILE), damaged);
}

#[test]
fn a_file_keeps_its_line_endings() {
    let project = saved();
    let before = project.read(FILE).replace('\n', "\r\n");
    project.write(FILE, &before);
    project.run("layout s.exp --move dock=2:310,260").succeeds_quietly();
    assert_eq!(project.read(FILE), before.replace("[300, 200]", "[310, 260]"));
}

#[test]
fn a_tree_keeps_its_shape_when_its_root_is_nudged_or_comes_back() {
    let project = Project::with(&[("s.exp", YARD)]);
    project.run("layout s.exp").succeeds_quietly();
    let (_, (x, y)) = place(&pages(&project), "ship");
    let corners = || {
        let text = project.read(FILE);
        let branches = text.lines().filter(|line| line.starts_with("\"subtype"));
        branches.map(|line| line.matches(',').count()).collect::<Vec<_>>()
    };
    let before = corners();
    for to in [format!("1:{},{}", x + 1.0, y + 1.0), "2:0,0".into(), format!("1:{x},{y}")] {
        project.run(&format!("layout s.exp --move ship={to}")).succeeds_quietly();
        if to.starts_with('1') {
            assert_eq!(corners(), before, "{to}");
        }
    }
}

#[test]
fn renamed_enumerations_are_told_apart_by_their_attributes() {
    let text = "SCHEMA s; TYPE colour = ENUMERATION OF (red); END_TYPE;
        TYPE side = ENUMERATION OF (port); END_TYPE;
        ENTITY ship; a : colour; b : side; END_ENTITY; END_SCHEMA;";
    let project = Project::with(&[("s.exp", text)]);
    project.run("layout s.exp").succeeds_quietly();
    project.write("s.exp", text.replace("colour", "tint").replace("side", "hand"));
    project.run("check s.exp").says("`colour` to `tint` and `side` to `hand`");
    let unrelated = text.replace("a : colour;", "");
    project.write(
        "s.exp",
        unrelated
            .replace("TYPE colour = ENUMERATION OF (red); END_TYPE;", "ENTITY bill; END_ENTITY;"),
    );
    project.run("check s.exp").says("no longer declared: `colour`").says("new: `bill`");
}

#[test]
fn several_renames_at_once_are_each_recognised() {
    let project = saved();
    let text = YARD.replace("ship", "vessel").replace("dock", "berth").replace("tonnage", "mass");
    project.write("s.exp", text.replace("ferry", "liner").replace("seats", "cabins"));
    let run = project.run("check s.exp").says("`dock` to `berth`").says("`ferry` to `liner`");
    assert!(!run.stderr.contains("no longer declared"), "{}", run.stderr);
}

#[test]
fn after_a_merge_only_the_boxes_that_the_author_did_not_place_move_apart() {
    let project = saved();
    let (before, good) = (pages(&project), project.read(FILE));
    let table = |name: &str, fixed: &str| {
        format!("\n[s.{name}]\npage = 1\nat = [600, 100]\nsize = [100, 40]\n{fixed}")
    };
    project.write(
        "s.exp",
        YARD.replace(
            "ENTITY dock;",
            "ENTITY buoy; END_ENTITY; ENTITY pier; END_ENTITY; ENTITY dock;",
        ),
    );
    let by_hand = "fixed = [\"at\"]\n";
    for (buoy, pier, kept) in [("", "", "buoy"), (by_hand, "", "buoy"), ("", by_hand, "pier")] {
        project.write(FILE, good.clone() + &table("buoy", buoy) + &table("pier", pier));
        project.run("layout s.exp --check").exits(1).says("`buoy` and `pier` overlap");
        project.run("layout s.exp").succeeds_quietly();
        project.run("layout s.exp --check").succeeds_quietly();
        let after = pages(&project);
        assert_eq!(place(&after, kept), (1, (600.0, 100.0)));
        assert_eq!(["buoy", "pier"].map(|name| place(&after, name).0), [1, 1]);
        assert_eq!(NAMES.map(|name| place(&after, name)), NAMES.map(|name| place(&before, name)));
    }
    project.write(FILE, good + &table("buoy", by_hand) + &table("pier", by_hand));
    project.run("layout s.exp").exits(0).says("overlap");
    project.run("layout s.exp --check").exits(1).says("overlap");
}

#[test]
fn a_box_that_the_author_placed_is_not_pushed() {
    let project = saved();
    let (_, (x, y)) = place(&pages(&project), "ferry");
    project.run(&format!("layout s.exp --move ferry=1:{x},{y}")).succeeds_quietly();
    project.write("s.exp", YARD.replace("name : STRING;", "name : STRING; flag : BINARY;"));
    assert_eq!(place(&pages(&project), "ferry"), (1, (x, y)));
}

#[test]
fn a_file_with_nothing_set_by_hand_is_one_that_earlier_releases_read() {
    let project = Project::with(&[("s.exp", YARD)]);
    project.run("layout s.exp").succeeds_quietly();
    assert!(project.read(FILE).contains("\nversion = 1\n"));
    assert!(saved().read(FILE).contains("\nversion = 2\n"));
}
