//! Makes pages from the image maps of STEPmod.
//!
//! `image_maps` reads the outlines, `matching` tells which box each is, and `spacing` fits them to
//! our page. `connecting` then adds the lines and the simple types, which a map lacks. Several
//! spacings are tried, and the plainest result wins.

mod assignment;
mod image_maps;
mod matching;

mod spacing;
mod stretching;

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

pub(crate) use self::image_maps::ImageMap;
use self::image_maps::Target;
use self::matching::{Matched, Matcher};
use self::spacing::Gaps;
use crate::connecting::{Connector, Pushing, Setting};
use crate::costs;
use crate::geometry::{Rect, Size, size};
use crate::graph::{Graph, NodeId, SCHEMA_ITSELF};
use crate::page::{Arrangement, Page, PageNumbers};
use crate::path::cross;
use crate::restoring::Restorer;
use crate::symbols::{PAGE, fits_page};

/// A page lies on its side only if that saves as much as a reference.
const SIDEWAYS_COST: i32 = costs::REFERENCE;
/// For each step to narrower gaps.
const NARROWER_COST: i32 = 400;
/// Between the outermost boxes and the edge of the page, so that lines can pass.
const BORDER: i32 = 16;
const UPRIGHT: Size = size(PAGE.width - BORDER, PAGE.height - BORDER);
const SIDEWAYS: Size = size(UPRIGHT.height, UPRIGHT.width);

/// The entity-level pages, and the numbers of those whose places could not be drawn without a fault.
/// Those have their declarations, laid out automatically.
pub(crate) fn import_entity_level(
    graph: &Graph,
    schema: &str,
    maps: &[ImageMap],
) -> (Arrangement, Vec<usize>) {
    let maps: Vec<&ImageMap> = maps.iter().filter(|map| !map.is_schema_level()).collect();
    let matcher = Matcher::new(graph, schema, &maps);
    let pages = maps.par_iter().enumerate().map(|(index, map)| {
        let number = index + 1;
        (number, best_page(graph, &matcher.page_numbers, number, &matcher.page(number, map)))
    });
    let mut arrangement = Arrangement::new(graph.clone(), pages.collect());
    let pages = arrangement.pages.iter().filter(|(_, page)| !page.faults(graph).is_empty());
    let mut crowded: Vec<usize> = pages.map(|(&number, _)| number).collect();
    crowded.retain(|&number| {
        let mut restorer = Restorer::new(arrangement.clone(), &[]);
        restorer.reset_page(number);
        let keeps_pages = restorer.arrangement.page_numbers() == matcher.page_numbers;
        if keeps_pages {
            arrangement = restorer.arrangement;
        }
        keeps_pages
    });
    arrangement.finish();
    (arrangement, crowded)
}

/// The schema-level figures, unless the maps have none that can be drawn without a fault.
pub(crate) fn import_schema_level(mut graph: Graph, maps: &[ImageMap]) -> Option<Arrangement> {
    let mut figures: Vec<Vec<(NodeId, Rect)>> = Vec::new();
    let mut page_numbers = PageNumbers::default();
    for (number, map) in (1..).zip(maps.iter().filter(|map| map.is_schema_level())) {
        let mut boxes: BTreeMap<NodeId, Rect> = BTreeMap::new();
        for (target, area) in &map.areas {
            let (Target::Schema(name) | Target::Picture(name, _)) = target else { continue };
            let node = graph.all_nodes().find(|&node| graph.key(node) == *name);
            if let Some(node) = node.filter(|node| !page_numbers.contains_key(node)) {
                boxes.entry(node).or_insert(*area);
            }
        }
        if let Some(area) = boxes.remove(&SCHEMA_ITSELF) {
            let links: Vec<_> =
                boxes.keys().flat_map(|&node| graph[node].incoming.clone()).collect();
            boxes.insert(graph.copy(SCHEMA_ITSELF, number as u32, &links), area);
        }
        page_numbers.extend(boxes.keys().map(|&node| (node, number)));
        figures.push(Vec::from_iter(boxes));
    }
    let pages = (1..).zip(figures).map(|(number, boxes)| {
        let mut matched = Matched::default();
        boxes.into_iter().for_each(|(node, area)| matched.add_node(&graph, node, area));
        matched.join_nodes(&graph);
        let page = best_page(&graph, &page_numbers, number, &matched);
        page.faults(&graph).is_empty().then_some((number, page))
    });
    let pages = pages.collect::<Option<_>>().filter(|_| !page_numbers.is_empty())?;
    Some(Arrangement::new(graph, pages))
}

/// The page in its best spacing, with all its lines.
fn best_page(
    graph: &Graph,
    page_numbers: &PageNumbers,
    number: usize,
    matched: &Matched<'_>,
) -> Page {
    let setting =
        Setting { number, page_numbers, pushing: Pushing::AllLines, known: &BTreeSet::new() };
    let mut best: Option<(i32, Page)> = None;
    let sizes = [(UPRIGHT, 0), (SIDEWAYS, SIDEWAYS_COST)].into_iter();
    let spacings = sizes.flat_map(|(size, extra)| {
        (0..)
            .zip(Gaps::ALL)
            .map(move |(step, gaps)| (matched.placed(gaps, size), extra + step * NARROWER_COST))
    });
    let (mut fitting, too_large): (Vec<_>, Vec<_>) =
        spacings.partition(|(page, _)| fits_page(page.bounds().size()));
    if fitting.is_empty() {
        fitting.extend(too_large.into_iter().min_by_key(|(page, _)| page.bounds().area()));
    }
    for (page, extra) in fitting {
        let least = best.as_ref().map_or(i32::MAX, |best| best.0);
        if extra < least {
            let mut connector = Connector::new(graph, page, Some(setting));
            connector.complete();
            let faults = connector.page.faults(graph).len().min(1000) as i32;
            let flaws = crossings_and_references(graph, &connector.page);
            let cost = extra + flaws * costs::REFERENCE + faults * costs::FAULT;
            if cost < least {
                best = Some((cost, connector.page));
            }
        }
    }
    best.map(|(_, page)| page).unwrap_or_default()
}

fn crossings_and_references(graph: &Graph, page: &Page) -> i32 {
    let lines = page.connections.iter().enumerate().filter(|&(index, line)| {
        page.local_reference(graph, line.role).is_some()
            || page.connections[..index].iter().any(|other| cross(&other.points, &line.points))
    });
    lines.count().min(1000) as i32
}
