//! Seeded moves and edits of random schemas, each saved before the next.

use expressc_diagram::{Diagram, Edit, Layouts, Level, Move, PageId, Position};
use expressc_driver::{Compilation, Config};
use expressc_sema::SchemaId;

use super::audit::{Relation, assert_references_match, assert_sound, audited, relations};
use super::page::{Page, Rect};
use super::random::Generator;
use super::{diagram_of, place};
use crate::support::{compile_valid, schema};

/// A schema `s` and its layout file.
pub(super) struct Drawn {
    compilation: Compilation,
    layouts: Layouts,
    schema: SchemaId,
}

impl Drawn {
    pub(super) fn new(text: &str, layout: Option<&str>) -> Self {
        let mut compilation = compile_valid(text);
        let mut layouts = Layouts::read(&Config::default(), &mut compilation).unwrap();
        let schema = schema(&compilation.model, "s");
        layouts.set_text(&mut compilation, schema, layout);
        Self { compilation, layouts, schema }
    }

    pub(super) fn text(&self) -> String {
        self.layouts.text(self.schema)
    }

    pub(super) fn refusal(&mut self, edit: &Edit) -> String {
        self.layouts.edit(&self.compilation, self.schema, edit).unwrap_err().to_string()
    }

    /// Also asserts that the file gives the same figures when it is read again.
    pub(super) fn edit(&mut self, edit: &Edit) -> Diagram {
        let diagram = self.layouts.edit(&self.compilation, self.schema, edit).unwrap();
        let text = self.layouts.text(self.schema);
        self.layouts.set_text(&mut self.compilation, self.schema, Some(&text));
        assert!(
            svgs(&self.layouts.draw(&self.compilation, self.schema)) == svgs(&diagram),
            "{edit:?}"
        );
        diagram
    }
}

fn svgs(diagram: &Diagram) -> Vec<String> {
    diagram.figures.iter().map(|figure| figure.svg(&|_| None)).collect()
}

pub(super) fn entity_pages(diagram: &Diagram) -> Vec<Page> {
    let figures = diagram.figures.iter().filter(|figure| figure.level == Level::Entity);
    figures.map(|figure| Page::read(&figure.svg(&|_| None))).collect()
}

/// Without the marks of forks, which depend on which subtypes share a tree.
pub(super) fn meaning(pages: &[Page]) -> Vec<Relation> {
    let mut relations = relations(pages);
    relations.iter_mut().filter(|line| line.kind == "inherit").for_each(|line| line.label.clear());
    relations.sort();
    relations
}

/// Asserts that each page is sound or has a warning, and says whether all are sound.
pub(super) fn is_clean(diagram: &Diagram, pages: &[Page]) -> bool {
    let crowded = diagram.warnings.iter().filter(|found| found.code.id() == "W0503");
    let mut is_clean = true;
    for page in pages {
        let words = format!("page {} of", page.number());
        match crowded.clone().any(|warning| warning.message.contains(&words)) {
            true => is_clean = false,
            false => assert_sound(page),
        }
    }
    assert_references_match(pages);
    is_clean
}

/// A place for `rect` on some page, or on a new one, that touches no box.
fn free_place(generator: &mut Generator, pages: &[Page], rect: Rect) -> Position {
    let (width, height) = (rect.max.0 - rect.min.0, rect.max.1 - rect.min.1);
    loop {
        let number = 1 + generator.below(pages.last().unwrap().number() + 1);
        let x = generator.below(781 - width as usize) as f64;
        let y = generator.below(1031 - height as usize) as f64;
        let wanted = Rect::spanning((x, y), (x + width, y + height)).grown(20.0);
        let mut boxes =
            pages.iter().filter(|page| page.number() == number).flat_map(|page| &page.boxes);
        if !boxes.any(|symbol| symbol.rect.overlaps(wanted)) {
            return Position {
                page: PageId { level: Level::Entity, number },
                x: x as i32,
                y: y as i32,
            };
        }
    }
}

#[test]
fn a_box_lands_where_it_is_put_and_the_page_is_sound_or_has_a_warning() {
    let mut generator = Generator::new();
    let (mut moves, mut clean) = (0, 0);
    for size in [3, 5, 8, 8, 12, 16, 24] {
        generator.schema(size);
        let mut drawn = Drawn::new(&generator.text, None);
        let mut pages = entity_pages(&drawn.edit(&Edit::Save));
        let expected = meaning(&pages);
        for _ in 0..6 {
            let boxes =
                pages.iter().flat_map(|page| page.boxes.iter().map(|it| (page.number(), it)));
            let boxes: Vec<_> =
                boxes.filter(|(_, symbol)| !symbol.kind.ends_with("-page")).collect();
            let (number, symbol) = boxes[generator.below(boxes.len())];
            let (name, (x, y)) = (symbol.name.clone(), symbol.rect.min);
            let from = Position {
                page: PageId { level: Level::Entity, number },
                x: x as i32,
                y: y as i32,
            };
            let to = free_place(&mut generator, &pages, symbol.rect);
            let others: Vec<_> = (generator.entities.iter().filter(|&other| *other != name))
                .map(|other| (other.clone(), place(&pages, other)))
                .collect();

            let diagram =
                drawn.edit(&Edit::Move(vec![Move { name: name.clone(), from: Some(from), to }]));
            pages = entity_pages(&diagram);
            let page = pages.iter().find(|page| page.number() == to.page.number).unwrap();
            let corner = (f64::from(to.x), f64::from(to.y));
            assert!(page.boxes.iter().any(|it| it.name == name && it.rect.min == corner), "{name}");
            assert!(others.iter().all(|(other, before)| place(&pages, other) == *before));
            moves += 1;
            if is_clean(&diagram, &pages) {
                assert_eq!(meaning(&pages), expected, "after moving {name} to {to:?}");
                clean += 1;
            }
        }
    }
    assert!(4 * clean >= 3 * moves, "only {clean} of {moves} moves were drawn cleanly");
}

#[test]
fn saving_changes_no_figure_of_a_random_schema() {
    let mut generator = Generator::new();
    for size in (1..=20).chain([40, 90]) {
        generator.schema(size);
        let saved = Drawn::new(&generator.text, None).edit(&Edit::Save);
        assert!(svgs(&saved) == svgs(&diagram_of(&generator.text)), "{}", generator.text);
        assert!(saved.warnings.is_empty(), "{:?}", saved.warnings);
    }
}

#[test]
fn after_fifty_saved_edits_every_declaration_has_its_page_and_no_page_a_fault() {
    let mut generator = Generator::new();
    generator.schema(30);
    let (mut text, entities) = (generator.text.clone(), generator.entities.clone());
    let mut drawn = Drawn::new(&text, None);
    let first = entity_pages(&drawn.edit(&Edit::Save));
    let mut pages = Vec::new();
    for step in 0..50 {
        let [entity, other] = [(); 2].map(|()| &entities[generator.below(entities.len())]);
        let head = text.find(&format!("ENTITY {entity}")).unwrap();
        let body = head + text[head..].find(';').unwrap() + 1;
        match generator.below(3) {
            0 => text.insert_str(body, &format!(" added{step} : STRING;")),
            1 => text.insert_str(body, &format!(" added{step} : {other};")),
            _ => text.insert_str(
                head,
                &format!(
                    "ENTITY new{step} SUBTYPE OF ({entity}); link{step} : {other}; END_ENTITY;"
                ),
            ),
        }
        drawn = Drawn::new(&text, Some(&drawn.layouts.text(drawn.schema)));
        let diagram = drawn.edit(&Edit::Save);
        pages = entity_pages(&diagram);
        assert!(is_clean(&diagram, &pages), "edit {step}: {:?}", diagram.warnings);
    }
    assert!(entities.iter().all(|name| place(&pages, name).0 == place(&first, name).0));
    assert_eq!(meaning(&pages), meaning(&audited(&diagram_of(&text))));
}
