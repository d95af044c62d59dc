//! The changes that the editor makes to figures, and what of them outlives later edits.

use expressc_diagram::{Diagram, Edit, Level, Move, PageId, Position};
use serde_json::{Value, json};

use super::moving::{Drawn, entity_pages, is_clean, meaning};
use super::random::Generator;

const YARD: &str = "SCHEMA s;
ENTITY ship; name : STRING; flag : STRING; seats : INTEGER; built_at : dock; END_ENTITY;
ENTITY dock; END_ENTITY;
END_SCHEMA;";
const LAYOUT: &str = r#"version = 1
[s.ship]
page = 1
at = [0, 0]
size = [100, 140]
"attribute name" = "100,20 200,20"
"attribute flag" = "100,50 200,50"
"attribute seats" = "100,80 200,80"
"attribute built_at" = "100,120 450,120 450,300"
[s.dock]
page = 1
at = [400, 300]
"#;
const BUILT_AT: &str = "ship: attribute built_at";

fn page(number: usize) -> PageId {
    PageId { level: Level::Entity, number }
}

fn change(number: usize, change: Value) -> Edit {
    Edit::Change(page(number), serde_json::from_value(change).unwrap())
}

fn path(line: &str, points: &[(i64, i64)]) -> Value {
    let points: Vec<Value> = points.iter().map(|(x, y)| json!({ "x": x, "y": y })).collect();
    json!({ "kind": "paths", "paths": [{ "line": line, "points": points }] })
}

fn named(name: &str, x: i64, y: i64) -> Value {
    json!({ "name": name, "at": { "x": x, "y": y } })
}

fn moved(name: &str, number: usize, x: i32, y: i32) -> Edit {
    Edit::Move(vec![Move {
        name: name.into(),
        from: None,
        to: Position { page: page(number), x, y },
    }])
}

fn handles(diagram: &Diagram, number: usize) -> Value {
    let mut figures = diagram.figures.iter().filter(|figure| figure.level == Level::Entity);
    json!(figures.find(|figure| figure.number == number).unwrap().handles())
}

fn line(diagram: &Diagram, name: &str) -> Value {
    let lines = handles(diagram, 1)["lines"].as_array().unwrap().clone();
    lines.into_iter().find(|line| line["name"] == name).unwrap()
}

#[test]
fn a_line_that_the_author_set_stays_where_a_free_one_gives_way() {
    let detour = [(100, 120), (300, 120), (300, 320), (400, 320)];
    let mut drawn = Drawn::new(YARD, Some(LAYOUT));
    let set = line(&drawn.edit(&change(1, path(BUILT_AT, &detour))), BUILT_AT);
    let blocked = drawn.edit(&moved("INTEGER", 1, 260, 200));
    assert_eq!(line(&blocked, BUILT_AT)["points"], set["points"]);
    assert!(blocked.warnings.iter().any(|found| found.code.id() == "W0503"));

    let released =
        drawn.edit(&change(1, json!({ "kind": "release", "boxes": [], "lines": [BUILT_AT] })));
    assert_ne!(line(&released, BUILT_AT)["points"], set["points"]);
    assert!(released.warnings.is_empty(), "{:?}", released.warnings);
}

#[test]
fn what_the_author_set_outlives_renames_and_new_attributes() {
    let mut drawn = Drawn::new(YARD, Some(LAYOUT));
    drawn.edit(&change(1, path(BUILT_AT, &[(100, 120), (300, 120), (300, 320), (400, 320)])));
    drawn.edit(&change(
        1,
        json!({ "kind": "label", "line": BUILT_AT, "index": 0, "at": { "x": 310, "y": 200 } }),
    ));
    let before = drawn.edit(&change(1, json!({ "kind": "title", "title": "Ships" })));

    let revised = YARD.replace("dock", "berth").replace("seats :", "crew : REAL; seats :");
    let after = Drawn::new(&revised, Some(&drawn.text())).edit(&Edit::Save);
    for field in ["points", "labels", "isFixed"] {
        assert_eq!(line(&after, BUILT_AT)[field], line(&before, BUILT_AT)[field], "{field}");
    }
    assert_eq!(after.figures[1].caption, "s: entity level, 1 of 1: Ships");
    assert!(after.warnings.is_empty(), "{:?}", after.warnings);
}

#[test]
fn a_label_that_the_author_set_follows_its_line() {
    let mut drawn = Drawn::new(YARD, Some(LAYOUT));
    let name = "ship: attribute name";
    drawn.edit(&change(
        1,
        json!({ "kind": "label", "line": name, "index": 0, "at": { "x": 105, "y": 5 } }),
    ));
    let label = &line(&drawn.edit(&moved("ship", 1, 30, 100)), name)["labels"][0];
    assert_eq!((&label["left"], &label["top"]), (&json!(135), &json!(105)));
}

#[test]
fn a_size_that_the_author_set_goes_along_to_another_page() {
    let mut drawn = Drawn::new(YARD, Some(LAYOUT));
    let rect = json!({ "left": 400, "top": 300, "right": 520, "bottom": 600 });
    drawn.edit(&change(
        1,
        json!({ "kind": "resize", "target": named("dock", 400, 300), "rect": rect }),
    ));
    assert_eq!(handles(&drawn.edit(&moved("dock", 2, 400, 300)), 2)["boxes"][0]["rect"], rect);
}

#[test]
fn a_change_that_makes_no_sense_is_refused_and_changes_nothing() {
    let mut drawn = Drawn::new(YARD, Some(LAYOUT));
    let (before, far) = (drawn.text(), i64::from(i32::MAX));
    let resize = |right: i64| {
        let rect = json!({ "left": 0, "top": 0, "right": right, "bottom": 40 });
        json!({ "kind": "resize", "target": named("ship", 0, 0), "rect": rect })
    };
    let strings = [named("STRING", 200, 10), named("INTEGER", 200, 70)];
    for (request, reason) in [
        (path(BUILT_AT, &[(100, 120), (450, 300)]), "must lead from a side"),
        (path(BUILT_AT, &[]), "must lead from a side"),
        (path(BUILT_AT, &[(100, 120), (far, 120)]), "far off any page"),
        (path("ship: attribute crew", &[]), "has no line"),
        (resize(10), "too small for its text"),
        (resize(-50), "too small for its text"),
        (resize(far), "far off any page"),
        (
            json!({ "kind": "label", "line": BUILT_AT, "index": 7, "at": { "x": 0, "y": 0 } }),
            "no such label",
        ),
        (json!({ "kind": "join", "boxes": strings }), "of one interfaced item or simple type"),
        (json!({ "kind": "join", "boxes": [] }), "two or more"),
        (json!({ "kind": "part", "target": strings[0] }), "only one line"),
        (json!({ "kind": "part", "target": named("dock", 0, 0) }), "only an interfaced item"),
        (json!({ "kind": "swap", "line": "ship: attribute name" }), "does not join two boxes"),
        (json!({ "kind": "title", "title": "a\nb" }), "one line"),
        (json!({ "kind": "reorder", "to": 2 }), "has no page 2"),
        (json!({ "kind": "remove-page" }), "is not empty"),
    ] {
        let message = drawn.refusal(&change(1, request));
        assert!(message.contains(reason), "{message}");
        assert_eq!(drawn.text(), before);
    }
}

/// One change that the figure with these `handles` allows, if the dice find one.
fn random_change(generator: &mut Generator, handles: &Value, pages: usize) -> Option<Value> {
    let [boxes, lines] = ["boxes", "lines"].map(|list| handles[list].as_array().unwrap());
    let symbol = &boxes[generator.below(boxes.len())];
    let line = lines.get(generator.below(lines.len().max(1)))?;
    let name = |symbol: &Value| json!({ "name": symbol["name"], "at": { "x": symbol["rect"]["left"], "y": symbol["rect"]["top"] } });
    let alike: Vec<Value> =
        boxes.iter().filter(|it| it["name"] == symbol["name"]).map(name).collect();
    match generator.below(6) {
        0 => Some(json!({ "kind": "fit", "boxes": [name(symbol)] })),
        1 => {
            let mut rect = symbol["rect"].clone();
            rect["bottom"] = json!(rect["bottom"].as_i64()? + 6);
            Some(json!({ "kind": "resize", "target": name(symbol), "rect": rect }))
        }
        2 => (symbol["repeats"] == true && alike.len() > 1)
            .then(|| json!({ "kind": "join", "boxes": alike[..2] })),
        3 => (line["canSwap"] == true).then(|| json!({ "kind": "swap", "line": line["name"] })),
        4 => Some(json!({ "kind": "release", "boxes": [name(symbol)], "lines": [line["name"]] })),
        _ => Some(json!({ "kind": "reorder", "to": 1 + generator.below(pages) })),
    }
}

#[test]
fn random_changes_keep_the_meaning_and_each_page_is_sound_or_has_a_warning() {
    let mut generator = Generator::new();
    let (mut changes, mut clean) = (0, 0);
    for size in [3, 5, 8, 12, 16] {
        generator.schema(size);
        let mut drawn = Drawn::new(&generator.text, None);
        let mut diagram = drawn.edit(&Edit::Save);
        let (expected, pages) = (meaning(&entity_pages(&diagram)), diagram.figures.len() - 1);
        for _ in 0..16 {
            let number = 1 + generator.below(pages);
            let Some(request) = random_change(&mut generator, &handles(&diagram, number), pages)
            else {
                continue;
            };
            diagram = drawn.edit(&change(number, request.clone()));
            changes += 1;
            if is_clean(&diagram, &entity_pages(&diagram)) {
                assert_eq!(meaning(&entity_pages(&diagram)), expected, "after {request}");
                clean += 1;
            }
        }
    }
    assert!(changes > 40 && 4 * clean >= 3 * changes, "{clean} of {changes} were drawn cleanly");
}

#[test]
fn a_capsule_that_the_author_placed_stays_when_its_line_must_go_another_way() {
    let mut drawn = Drawn::new(YARD, Some(LAYOUT));
    drawn.edit(&moved("dock", 2, 0, 100));
    let capsule = |diagram: &Diagram| {
        let boxes = handles(diagram, 1)["boxes"].as_array().unwrap().clone();
        boxes.into_iter().find(|symbol| symbol["kind"] == "to-page").unwrap()["rect"].clone()
    };
    let placed = capsule(&drawn.edit(&moved("ship.built_at", 1, 500, 110)));
    let blocked = drawn.edit(&moved("INTEGER", 1, 300, 110));
    assert_eq!(capsule(&blocked), placed);
    assert!(blocked.warnings.is_empty(), "{:?}", blocked.warnings);
}
