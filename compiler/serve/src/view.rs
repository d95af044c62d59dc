//! All that the editor shows with one figure. `assets/server.js` has the same types.

use expressc_diagram::{Diagram, Figure, Level, PageId, codes};
use expressc_driver::{Compilation, Reporter};
use expressc_sema::{ItemId, SchemaId};
use expressc_syntax::Diagnostic;
use serde::Serialize;
use serde_json::{Value, json};

use crate::layout_file::LayoutFile;
use crate::protocol::{FigureLevel, Status};

#[derive(Serialize)]
pub(crate) struct View {
    status: Status,
    schemas: Vec<Schema>,
    warnings: Vec<Warning>,
    schema: &'static str,
    /// The page of the site that shows the schema.
    page: String,
    layout: Layout,
    entries: Vec<Entry>,
    entry: Entry,
    svg: String,
    handles: Value,
}

#[derive(Serialize)]
struct Schema {
    name: &'static str,
    declarations: Vec<&'static str>,
}

#[derive(Serialize)]
struct Warning {
    message: String,
    text: String,
    /// The schema and the declaration that it points at, as far as they have figures.
    schema: Option<&'static str>,
    name: Option<&'static str>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Layout {
    file: String,
    can_undo: bool,
    can_redo: bool,
    is_stale: bool,
}

/// One figure in the list of a schema, or an empty page.
#[derive(Clone, Serialize)]
struct Entry {
    id: String,
    level: FigureLevel,
    number: usize,
    title: String,
    names: Vec<String>,
}

/// The schema whose figures are shown.
pub(crate) struct Subject<'a> {
    pub(crate) compilation: &'a Compilation,
    pub(crate) schema: SchemaId,
    pub(crate) diagram: &'a Diagram,
    pub(crate) file: &'a LayoutFile,
}

impl View {
    /// The view of the `wanted` figure, or else of the last before it, or of the first page.
    pub(crate) fn new(
        subject: &Subject<'_>,
        wanted: Option<PageId>,
        diagnostics: &[Diagnostic],
        status: &Status,
    ) -> Option<Self> {
        let Subject { compilation, schema, diagram, file } = *subject;
        let model = &compilation.model;
        let pages = pages(diagram);
        let wanted = wanted.unwrap_or(PageId { level: Level::Entity, number: 1 });
        let shown = pages
            .iter()
            .rposition(|it| it.level == wanted.level && it.number <= wanted.number)
            .unwrap_or(0);
        let entries: Vec<Entry> = pages.iter().map(|&page| entry(diagram, page)).collect();
        let figure = figure(diagram, *pages.get(shown)?);
        let schemas = compilation.chosen.iter().map(|&schema| Schema {
            name: model[schema].name.as_str(),
            declarations: drawn_items(compilation, schema)
                .map(|item| model.name(item).as_str())
                .collect(),
        });
        let warnings = diagnostics.iter().filter(|it| !it.is_error());
        Some(Self {
            status: status.clone(),
            schemas: schemas.collect(),
            warnings: warnings.map(|it| warning(compilation, it)).collect(),
            schema: model[schema].name.as_str(),
            page: expressc_doc::page_of(model, schema),
            layout: Layout {
                file: file.path().file_name()?.to_string_lossy().into_owned(),
                can_undo: file.can_undo(),
                can_redo: file.can_redo(),
                is_stale: diagram.warnings.iter().any(|found| found.code == codes::STALE_LAYOUT),
            },
            entry: entries[shown].clone(),
            entries,
            svg: figure.map(|figure| figure.svg(&|_| None)).unwrap_or_default(),
            handles: figure.map_or(json!({ "boxes": [], "lines": [] }), |it| json!(it.handles())),
        })
    }
}

/// The figures, and the entity-level pages that are empty.
fn pages(diagram: &Diagram) -> Vec<PageId> {
    let all = diagram.figures.iter().map(|it| PageId { level: it.level, number: it.number });
    let (mut pages, filled): (Vec<PageId>, Vec<PageId>) =
        all.partition(|it| it.level == Level::Schema);
    let last = filled.iter().map(|page| page.number).chain(diagram.titles.keys().copied()).max();
    pages.extend((1..=last.unwrap_or(0)).map(|number| PageId { level: Level::Entity, number }));
    pages
}

fn figure(diagram: &Diagram, page: PageId) -> Option<&Figure> {
    diagram.figures.iter().find(|figure| (figure.level, figure.number) == (page.level, page.number))
}

fn entry(diagram: &Diagram, page: PageId) -> Entry {
    let is_entity_level = page.level == Level::Entity;
    let title = diagram.titles.get(&page.number).filter(|_| is_entity_level);
    Entry {
        id: page.to_string(),
        level: if is_entity_level { FigureLevel::Entity } else { FigureLevel::Schema },
        number: page.number,
        title: title.cloned().unwrap_or_default(),
        names: figure(diagram, page).map(Figure::box_names).unwrap_or_default(),
    }
}

fn drawn_items(compilation: &Compilation, schema: SchemaId) -> impl Iterator<Item = ItemId> {
    let items = compilation.model[schema].items.iter().copied();
    items.filter(|item| matches!(item, ItemId::Entity(_) | ItemId::Type(_) | ItemId::Constraint(_)))
}

fn warning(compilation: &Compilation, diagnostic: &Diagnostic) -> Warning {
    let model = &compilation.model;
    let place = diagnostic.primary.span;
    let schema =
        compilation.chosen.iter().copied().find(|&it| model[it].syntax.span.contains(place));
    let item = schema
        .and_then(|it| drawn_items(compilation, it).find(|&item| model.span(item).contains(place)));
    Warning {
        message: diagnostic.message.clone(),
        text: Reporter::default().render(&compilation.sources, diagnostic),
        schema: schema.map(|schema| model[schema].name.as_str()),
        name: item.map(|item| model.name(item).as_str()),
    }
}
