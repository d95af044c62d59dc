//! EXPRESS-G diagrams, judged by reading their SVG back.

mod audit;
mod changing;
mod command;
mod import;
mod layout;
mod moving;
mod notation;
mod page;
mod published;
mod random;
mod saved;

use expressc_diagram::Diagram;

use self::page::Page;
use crate::support::{Project, compile_valid, schema};

#[test]
fn the_cases_pass() {
    crate::support::cases::run("tests/cases/figures.cases");
}

/// The diagram of the schema `s` in `text`.
fn diagram_of(text: &str) -> Diagram {
    let model = &compile_valid(text).model;
    Diagram::of_schema(model, schema(model, "s"), &[])
}

/// Runs `diagram` with these arguments, and reads the entity-level pages of `schema` in order.
fn drawn(project: &Project, arguments: &str, schema: &str) -> Vec<Page> {
    project.run(&format!("diagram {arguments} -o out"));
    let folder = std::fs::read_dir(project.path(&format!("out/{schema}"))).unwrap();
    let names = folder.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut pages: Vec<Page> = (names.filter(|name| name.starts_with("page-")))
        .map(|name| Page::read(&project.read(&format!("out/{schema}/{name}"))))
        .collect();
    pages.sort_by_key(Page::number);
    pages
}

/// The page and the top left corner of the first box of that name.
fn place(pages: &[Page], name: &str) -> (usize, page::Point) {
    let found = pages.iter().find_map(|page| Some((page.number(), page.rect_of(name)?.min)));
    found.unwrap_or_else(|| panic!("no page shows {name}"))
}

fn each(count: usize, separator: &str, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect::<Vec<_>>().join(separator)
}
