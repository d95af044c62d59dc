//! The habits of a draughtsman, each on the smallest schema that calls for it.

use super::audit::{audited, crossings, relations};
use super::page::Page;
use super::{diagram_of, each};

fn pages(declarations: &str) -> Vec<Page> {
    audited(&diagram_of(&format!("SCHEMA s; {declarations} END_SCHEMA;")))
}

fn count(pages: &[Page], kind: &str) -> usize {
    pages.iter().flat_map(|page| &page.boxes).filter(|it| it.kind == kind).count()
}

#[test]
fn a_closely_knit_page_has_lines_and_no_references_to_itself() {
    let pages = pages(
        "TYPE isbn = STRING; END_TYPE;
         TYPE genre = ENUMERATION OF (fiction, science); END_TYPE;
         TYPE borrower = SELECT (member, institution); END_TYPE;
         ENTITY date; y, m, d : INTEGER; END_ENTITY;
         ENTITY address; street, town : STRING; zip : OPTIONAL STRING; END_ENTITY;
         ENTITY party ABSTRACT SUPERTYPE OF (ONEOF (person, institution));
           name : STRING; lives_at : OPTIONAL address; END_ENTITY;
         ENTITY person SUBTYPE OF (party); born : OPTIONAL date; END_ENTITY;
         ENTITY institution SUBTYPE OF (party); contact : person; END_ENTITY;
         ENTITY member SUBTYPE OF (person); card : INTEGER; joined : date; END_ENTITY;
         ENTITY author SUBTYPE OF (person); INVERSE works : SET OF book FOR authors; END_ENTITY;
         ENTITY publisher SUBTYPE OF (institution); END_ENTITY;
         ENTITY book; title : STRING; code : isbn; kind : genre; authors : LIST [1:?] OF author;
           published_by : publisher; published : date; END_ENTITY;
         ENTITY copy; of_book : book; shelf : STRING; END_ENTITY;
         ENTITY loan; item : copy; lent_to : borrower; out, due : date; returned : OPTIONAL date;
         END_ENTITY;",
    );
    assert_eq!((pages.len(), count(&pages, "to-page")), (1, 0));
}

#[test]
fn two_subtypes_stand_far_enough_apart_for_a_straight_line() {
    let pages = pages(
        "ENTITY person; END_ENTITY;
         ENTITY female SUBTYPE OF (person); INVERSE husband : SET [0:1] OF male FOR wife; END_ENTITY;
         ENTITY male SUBTYPE OF (person); wife : OPTIONAL female; END_ENTITY;",
    );
    let wife = pages[0].lines.iter().find(|line| line.kind == "attribute").unwrap();
    assert_eq!(wife.segments().count(), 1);
}

#[test]
fn a_long_select_continues_on_later_pages_with_its_own_members_in_place() {
    let members = each(90, ",", |n| format!("measure{n}"));
    let types = each(90, "\n", |n| format!("TYPE measure{n} = REAL; END_TYPE;"));
    let pages = pages(&format!("TYPE any = SELECT ({members}); END_TYPE; {types}"));
    assert_eq!(count(&pages, "to-page"), pages.len() - 1);
    for (number, page) in (1..).zip(&pages[..pages.len() - 1]) {
        assert!(page.shows(&format!("{},1", number + 1)), "{}", page.title);
    }
}

#[test]
fn the_types_that_everything_uses_share_a_page_and_capsules_keep_their_shape() {
    let types = each(4, "\n", |n| format!("TYPE basic{n} = STRING; END_TYPE;"));
    let attributes = each(4, " ", |n| format!("a{n}, b{n} : basic{n};"));
    let entities = each(12, "\n", |n| format!("ENTITY e{n}; {attributes} END_ENTITY;"));
    let pages = pages(&format!("{types} {entities}"));
    let last = &pages[pages.len() - 1..];
    assert_eq!((count(last, "type"), count(last, "entity")), (4, 0));
    let mut capsules = pages.iter().flat_map(|page| &page.boxes).filter(|it| it.kind == "to-page");
    assert!(capsules.all(|it| it.rect.max.1 - it.rect.min.1 < 25.0));
}

#[test]
fn one_wide_subtype_does_not_keep_the_others_from_folding() {
    let narrow = each(30, "\n", |n| format!("ENTITY e{n} SUBTYPE OF (top); END_ENTITY;"));
    let pages = pages(&format!(
        "ENTITY top; END_ENTITY; {narrow}
         TYPE length_of_the_longest_side = REAL; END_TYPE;
         ENTITY wide SUBTYPE OF (top); size_of_the_bounding_box : length_of_the_longest_side;
         END_ENTITY;"
    ));
    assert_eq!(pages.len(), 1);
}

#[test]
fn attributes_read_in_their_declared_order_and_their_boxes_line_up() {
    let pages = pages(
        "TYPE colour = ENUMERATION OF (red, green); END_TYPE;
         ENTITY part; paint : colour; id : STRING; finish : colour_table; count : INTEGER; END_ENTITY;
         ENTITY colour_table; END_ENTITY;",
    );
    let part = pages[0].rect_of("part").unwrap();
    let mut rows: Vec<_> = pages[0].lines.iter().filter(|line| line.kind == "attribute").collect();
    rows.sort_by_key(|line| line.runs[0].0[0].1 as i64);
    let labels: Vec<&str> = rows.iter().map(|line| &*line.texts[0].0).collect();
    assert_eq!(labels, ["paint", "id", "finish", "count"]);
    let column =
        ["colour", "STRING", "colour_table", "INTEGER"].map(|name| pages[0].rect_of(name).unwrap());
    assert!(
        column.iter().all(|rect| (rect.min.0, rect.max.0) == (column[0].min.0, column[0].max.0))
    );
    assert!(column[0].min.0 > part.max.0);
}

#[test]
fn a_schema_level_line_does_not_run_on_into_the_dividing_line_of_its_box() {
    for imports in [2, 7] {
        let others =
            each(imports, " ", |n| format!("SCHEMA o{n}; ENTITY e{n}; END_ENTITY; END_SCHEMA;"));
        let uses = each(imports, " ", |n| format!("USE FROM o{n};"));
        let diagram = diagram_of(&format!("{others} SCHEMA s; {uses} END_SCHEMA;"));
        let page = Page::read(&diagram.figures[0].svg(&|_| None));
        let runs = page.lines.iter().flat_map(|line| &line.runs);
        for end in runs.flat_map(|(points, _)| [points[0], points[points.len() - 1]]) {
            let divider = page.box_at(end).map(|it| (it.rect.min.1 + it.rect.max.1) / 2.0);
            assert!(divider.is_none_or(|level| (level - end.1).abs() >= 8.0), "{end:?}");
        }
    }
}

#[test]
fn attributes_that_lead_back_to_their_supertype_share_one_corridor() {
    let subtypes = each(6, "\n", |n| {
        format!(
            "ENTITY offset{n} SUBTYPE OF (curve); a : REAL; basis : curve; b : REAL; END_ENTITY;"
        )
    });
    let pages = pages(&format!("ENTITY curve; END_ENTITY; {subtypes}"));
    assert_eq!((pages.len(), count(&pages, "to-page"), crossings(&pages[0])), (1, 0, 0));
    let back = relations(&pages).into_iter().filter(|line| line.to == "curve");
    assert_eq!(back.map(|line| line.label).collect::<Vec<_>>(), ["basis"; 6]);
    assert!(pages[0].lines.iter().any(|line| line.kind == "attribute" && line.runs.len() >= 3));
}
