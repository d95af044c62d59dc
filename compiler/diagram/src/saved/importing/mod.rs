//! Makes a layout from the image maps of STEPmod.
//!
//! `image_maps` reads the outlines, `matching` tells which box each is, and `spacing` fits them to
//! our page. Mending then adds the lines and the simple types, which a map lacks. Several spacings
//! are tried, and the plainest result wins.

mod image_maps;
mod matching;
mod picture;
mod spacing;
mod stretching;

use rayon::prelude::*;

pub(crate) use self::image_maps::ImageMap;
use self::image_maps::Target;
use self::matching::Matcher;
use self::picture::{Gaps, Join};
use self::spacing::{Item, spaced};
use super::restore::{Pushing, Restorer};
use super::{SavedBox, SavedLevel, record};
use crate::geometry::{Rect, Size, size, spans};
use crate::graph::{Graph, Key, NodeId, Part, SCHEMA_ITSELF};
use crate::page::{Page, Role, length};
use crate::symbols::{PAGE, fits_page};

// Costs are in units of line length.
/// More than any page without a fault.
const FAULT_COST: i32 = 1_000_000;
/// A reference within the page, which the picture did not need.
const REFERENCE_COST: i32 = 1500;
/// These two are about as in routing.
const CROSSING_COST: i32 = 300;
const BEND_COST: i32 = 60;
/// A page lies on its side only if that saves as much as a reference.
const SIDEWAYS_COST: i32 = 1500;
/// A page differs that much from its picture only to save several references.
const REARRANGED_COST: i32 = 4500;

/// Between the outermost boxes and the edge of the page, so that lines can pass.
const BORDER: i32 = 16;
const UPRIGHT: Size = size(PAGE.width - BORDER, PAGE.height - BORDER);
const SIDEWAYS: Size = size(UPRIGHT.height, UPRIGHT.width);

/// The layout of the entity level, and the pages whose places could not be drawn without a fault.
/// Those have their declarations, laid out automatically.
pub(crate) fn import_entity_level(
    graph: &Graph,
    schema: &str,
    maps: &[ImageMap],
) -> (SavedLevel, Vec<usize>) {
    let maps: Vec<&ImageMap> = maps.iter().filter(|map| !map.is_schema_level()).collect();
    let matcher = Matcher::new(graph, schema, &maps);
    let pages: Vec<(usize, &ImageMap)> = (1..).zip(maps).collect();
    let rough: SavedLevel = (pages.iter())
        .flat_map(|&(number, map)| matcher.page(number, map).placed(Gaps::ALL[0], UPRIGHT))
        .collect();
    let best = pages.par_iter().map(|&(number, map)| {
        let matched = matcher.page(number, map);
        (number, best_page(graph, &rough, number, &|gaps, size| matched.placed(gaps, size)))
    });
    let (mut saved, mut crowded) = (SavedLevel::new(), Vec::new());
    for (number, (has_fault, page)) in best.collect::<Vec<_>>() {
        saved.extend(page);
        crowded.extend(has_fault.then_some(number));
    }
    crowded.retain(|&page| {
        let mut restorer = Restorer::new(graph, &[], saved.clone());
        restorer.reset_page(page);
        let keeps_pages = saved
            .iter()
            .all(|(key, old)| restorer.saved.get(key).is_some_and(|new| new.page == old.page));
        if keeps_pages {
            saved = restorer.saved;
        }
        keeps_pages
    });
    (saved, crowded)
}

/// The layout of the schema level, unless the maps have none that can be drawn without a fault.
pub(crate) fn import_schema_level(graph: &Graph, maps: &[ImageMap]) -> Option<SavedLevel> {
    let mut saved = SavedLevel::new();
    for (figure, map) in (1..).zip(maps.iter().filter(|map| map.is_schema_level())) {
        let mut boxes: Vec<(Key, NodeId)> = Vec::new();
        let mut items = Vec::new();
        for (target, area) in &map.areas {
            let (Target::Schema(name) | Target::Picture(name, _)) = target else { continue };
            let Some(node) = graph.all_nodes().find(|&node| graph.key(node) == *name) else {
                continue;
            };
            let part = if node == SCHEMA_ITSELF { Part::Copy(figure as u32) } else { Part::Main };
            let key = Key::of_box(&graph[node].name, part);
            if !saved.contains_key(&key) && boxes.iter().all(|(other, _)| *other != key) {
                boxes.push((key, node));
                let fits = Box::new(move |room| graph[node].text_in(room).is_some());
                items.push(Item { area: *area, fits });
            }
        }
        let head = boxes.iter().position(|&(_, node)| node == SCHEMA_ITSELF);
        let mut joins = Vec::new();
        for (item, &(_, node)) in boxes.iter().enumerate() {
            let links = graph[node].incoming.iter();
            joins.extend(
                links.filter_map(|&link| Some(Join::new(graph, Some(link), [head?, item]))),
            );
        }
        let placed = |gaps, size| {
            let rects = spaced(&items, &joins, gaps, size);
            boxes
                .iter()
                .zip(rects)
                .map(|((key, _), rect)| (key.clone(), saved_box(figure, rect)))
                .collect()
        };
        let (false, best) = best_page(graph, &saved, figure, &placed) else { return None };
        saved.extend(best);
    }
    (!saved.is_empty()).then_some(saved)
}

/// Whether the best spacing of a page has a fault, and its record with all its lines.
fn best_page(
    graph: &Graph,
    others: &SavedLevel,
    number: usize,
    placed: &dyn Fn(Gaps, Size) -> SavedLevel,
) -> (bool, SavedLevel) {
    let mut best: Option<(i32, SavedLevel)> = None;
    let rearranged = Gaps::ALL.map(Gaps::rearranging);
    let mut tried: Vec<SavedLevel> = Vec::new();
    for (all_gaps, size, extra) in [
        (Gaps::ALL, UPRIGHT, 0),
        (Gaps::ALL, SIDEWAYS, SIDEWAYS_COST),
        (rearranged, UPRIGHT, REARRANGED_COST),
    ] {
        for gaps in all_gaps {
            let choice = placed(gaps, size);
            let is_last_chance = best.is_none() && gaps == rearranged[2];
            let is_worth_trying = fits_page(bounds(&choice).size())
                && !tried.contains(&choice)
                && best.as_ref().is_none_or(|(least, _)| *least > extra);
            if !is_worth_trying && !is_last_chance {
                continue;
            }
            let saved = others.clone().into_iter().chain(choice.clone()).collect();
            tried.push(choice);
            let restorer = Restorer::new(graph, &[], saved);
            let arrangement = restorer.mended(Pushing::AllLines, |page| page == number);
            let Some(page) = arrangement.pages.get(&number) else { continue };
            let cost = cost(&arrangement.graph, page) + extra;
            if best.as_ref().is_none_or(|(least, _)| cost < *least) {
                best = Some((cost, record(&arrangement, &[])));
            }
        }
    }
    best.map(|(cost, saved)| (cost >= FAULT_COST, saved)).unwrap_or_default()
}

fn bounds(saved: &SavedLevel) -> Rect {
    let rects = saved.values().flat_map(|saved| {
        let ends = saved.lines.values().filter_map(|line| line.end_box);
        let own = Rect::at(0, 0, saved.size.unwrap_or_default());
        ends.chain([own]).map(|rect| rect.moved(saved.corner))
    });
    rects.reduce(Rect::union).unwrap_or_default()
}

fn cost(graph: &Graph, page: &Page) -> i32 {
    let lines = page.connections.iter().enumerate().map(|(index, line)| {
        let is_local =
            matches!(line.role, Role::Leaving(link) if page.boxes.contains_key(&graph[link].to));
        let own_length =
            if line.role.family(graph).is_some() { 0 } else { length(&line.points) / 2 };
        let crossed = page.connections[..index].iter().filter(|other| {
            spans(&other.points).any(|theirs| spans(&line.points).any(|own| own.overlaps(theirs)))
        });
        own_length
            + BEND_COST * line.points.len() as i32
            + CROSSING_COST * crossed.count().min(2) as i32
            + REFERENCE_COST * i32::from(is_local)
    });
    lines.sum::<i32>() + FAULT_COST * page.faults(graph).len().min(1000) as i32
}

fn saved_box(page: usize, rect: Rect) -> SavedBox {
    SavedBox { page, corner: rect.corner(), size: Some(rect.size()), ..SavedBox::default() }
}
