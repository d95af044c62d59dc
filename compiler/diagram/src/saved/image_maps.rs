//! Takes pages and places from the image maps of STEPmod.
//!
//! A map gives the outline of each linked box of one picture: declarations, imports and capsules.
//! It has no lines and no simple types. The outlines are scaled to our page, whose text is smaller,
//! and mending adds the rest. Several scales are tried, and the plainest result wins.

use std::collections::BTreeMap;

use expressc_driver::xml;
use expressc_syntax::{Diagnostic, FileId, Span};

use super::restore::{Pushing, Restorer};
use super::{FARTHEST, SavedBox, SavedLevel, SavedLine, entry_key, record};
use crate::codes;
use crate::geometry::{Rect, Size, point, size};
use crate::graph::{Graph, Key, NodeId, Part, Reference, SCHEMA_ITSELF};
use crate::page::{Content, Page, PageNumbers, Role, length};
use crate::symbols::{BoxKind, PAGE, Weight};
use crate::text::{Text, Wrap};

/// The most that a picture is stretched across and down, in hundredths, in the order tried.
const STRETCHES: [(i32, i32); 5] = [(100, 100), (100, 125), (115, 150), (100, 90), (92, 110)];
/// The text of the pictures is about this much wider than ours, in hundredths.
const TEXT_RATIO: i32 = 120;
/// Boxes are made this much lower, to leave room for the circles of short lines.
const TRIM: i32 = 3;

// Costs are in units of line length.
/// More than any page without a fault.
const FAULT_COST: i32 = 1_000_000;
/// A reference within the page, which the picture did not need.
const REFERENCE_COST: i32 = 1500;
const BEND_COST: i32 = 60;
/// A later scale, which is farther from the picture, must be this much better.
const STRETCH_COST: i32 = 500;

pub(crate) struct ImageMap {
    /// The N of `armexpgN.xml`.
    number: usize,
    areas: Vec<(Target, Rect)>,
}

/// What an area links to.
#[derive(Clone, PartialEq)]
enum Target {
    /// By the names of its schema and itself.
    Declaration(Key, Key),
    /// A picture of a schema, by the name of that and by its N.
    Picture(Key, usize),
    Schema(Key),
}

impl ImageMap {
    /// `schema` is the name of the schema that the map belongs to.
    pub(crate) fn parse(
        file: FileId,
        text: &str,
        schema: &str,
        number: usize,
    ) -> Result<Self, Box<Diagnostic>> {
        let document = xml::parse(file, text)?;
        let mut areas = Vec::new();
        for area in document.descendants().filter(|node| node.has_tag_name("img.area")) {
            let Some(rect) =
                outline(area.attribute("shape"), area.attribute("coords").unwrap_or_default())
            else {
                let message = "the `coords` of this area are not the corners of a box";
                return Err(Diagnostic::new(
                    codes::DAMAGED_LAYOUT,
                    Span::new(file, area.range()),
                    message,
                )
                .into());
            };
            areas.extend(area.attribute("href").map(|address| (target(address, schema), rect)));
        }
        Ok(Self { number, areas })
    }

    pub(crate) fn is_schema_level(&self) -> bool {
        !self.areas.iter().any(|(target, _)| matches!(target, Target::Declaration(..)))
    }

    /// The areas on a page, stretched by at most this much.
    fn scaled(&self, (across, down): (i32, i32)) -> Vec<(Target, Rect)> {
        let bounds =
            self.areas.iter().map(|&(_, rect)| rect).reduce(Rect::union).unwrap_or_default();
        // A wider margin is where the simple types stood.
        let [left, top] = [bounds.left, bounds.top].map(|margin| margin.min(10));
        let across = (across * 10).min(1000 * PAGE.width / (bounds.right - left).max(1));
        let down = (down * 10).min(1000 * PAGE.height / (bounds.bottom - top).max(1));
        let areas = self.areas.iter().map(|(target, rect)| {
            (
                target.clone(),
                rect.mapped(|at| point((at.x - left) * across / 1000, (at.y - top) * down / 1000)),
            )
        });
        areas.collect()
    }
}

fn outline(shape: Option<&str>, coordinates: &str) -> Option<Rect> {
    let numbers = coordinates
        .split([',', ' ', '\n', '\t'])
        .filter(|number| !number.is_empty())
        .map(|number| {
            Some(
                number
                    .parse::<f64>()
                    .ok()
                    .filter(|number| number.abs() <= f64::from(4 * FARTHEST))?
                    as i32,
            )
        });
    match numbers.collect::<Option<Vec<i32>>>()?[..] {
        [x, y, radius] if shape == Some("circle") => {
            Some(Rect::at(x, y, Size::default()).grown(radius.abs(), radius.abs()))
        }
        ref corners if corners.len() >= 4 => {
            Rect::around(corners.chunks_exact(2).map(|pair| point(pair[0], pair[1])))
        }
        _ => None,
    }
}

/// Reads addresses such as `../activity/armexpg2.xml` and `../x/sys/5_mim.xml#X_mim.item`.
fn target(address: &str, own_schema: &str) -> Target {
    let (path, fragment) = address.split_once('#').unwrap_or((address, ""));
    if let Some((schema, name)) = fragment.split_once('.') {
        return Target::Declaration(Key::new(schema), Key::new(name));
    }
    let mut parts = path.rsplit(['/', '\\']).filter(|part| !matches!(*part, "." | ".." | "sys"));
    let stem = parts.next().unwrap_or_default().trim_end_matches(".xml");
    let Some((prefix, Ok(number))) =
        stem.rsplit_once("expg").map(|(prefix, number)| (prefix, number.parse()))
    else {
        return Target::Schema(Key::new(if fragment.is_empty() { stem } else { fragment }));
    };
    let schema = match (prefix, parts.next()) {
        ("arm" | "mim", Some(module)) => format!("{module}_{prefix}"),
        ("arm" | "mim", None) => own_schema.into(),
        _ => prefix.into(),
    };
    Target::Picture(Key::new(schema), number)
}

/// The layout of the entity level, and the pages whose places could not be drawn without a fault.
/// Those have their declarations, laid out automatically.
pub(crate) fn import_entity_level(
    graph: &Graph,
    schema: &str,
    maps: &[ImageMap],
) -> (SavedLevel, Vec<usize>) {
    let maps: Vec<&ImageMap> = maps.iter().filter(|map| !map.is_schema_level()).collect();
    let mut importer = Importer {
        graph,
        nodes: graph.unique_nodes().map(|node| (graph.key(node), node)).collect(),
        schema: Key::new(schema),
        pages_of_pictures: maps.iter().map(|map| map.number).zip(1..).collect(),
        page_numbers: PageNumbers::default(),
    };
    for (page, map) in (1..).zip(&maps) {
        for node in
            map.areas.iter().filter_map(|(target, _)| importer.node(target)).collect::<Vec<_>>()
        {
            importer.page_numbers.entry(node).or_insert(page);
        }
    }
    let mut saved: SavedLevel = (1..)
        .zip(&maps)
        .flat_map(|(page, map)| importer.boxes(page, &map.scaled(STRETCHES[0])))
        .collect();
    let mut crowded = Vec::new();
    for (page, map) in (1..).zip(&maps) {
        let choices = STRETCHES.map(|stretch| importer.boxes(page, &map.scaled(stretch)));
        let (has_fault, best) = best_page(graph, &saved, page, choices);
        saved.extend(best);
        crowded.extend(has_fault.then_some(page));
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
        let choices = STRETCHES.map(|stretch| {
            let boxes = map.scaled(stretch).into_iter().filter_map(|(target, area)| {
                let (Target::Schema(name) | Target::Picture(name, _)) = target else { return None };
                let node = graph.all_nodes().find(|&node| graph.key(node) == name)?;
                let part =
                    if node == SCHEMA_ITSELF { Part::Copy(figure as u32) } else { Part::Main };
                Some((
                    Key::of_box(&graph[node].name, part),
                    saved_box(figure, fitted_node(graph, node, area)),
                ))
            });
            boxes.filter(|(key, _)| !saved.contains_key(key)).collect()
        });
        let (false, best) = best_page(graph, &saved, figure, choices) else { return None };
        saved.extend(best);
    }
    (!saved.is_empty()).then_some(saved)
}

/// Whether the best of the `choices` for a page has a fault, and its record with all its lines.
fn best_page(
    graph: &Graph,
    others: &SavedLevel,
    number: usize,
    choices: [SavedLevel; 5],
) -> (bool, SavedLevel) {
    let mended = (0..).zip(choices).filter_map(|(rank, choice)| {
        let saved = others.clone().into_iter().chain(choice).collect();
        let arrangement =
            Restorer::new(graph, &[], saved).mended(Pushing::AllLines, |page| page == number);
        Some((
            cost(&arrangement.graph, arrangement.pages.get(&number)?) + rank * STRETCH_COST,
            arrangement,
        ))
    });
    let best = mended.min_by_key(|(cost, _)| *cost);
    best.map(|(cost, arrangement)| (cost >= FAULT_COST, record(&arrangement, &[])))
        .unwrap_or_default()
}

fn cost(graph: &Graph, page: &Page) -> i32 {
    let lines = page.connections.iter().map(|line| {
        let is_local =
            matches!(line.role, Role::Leaving(link) if page.boxes.contains_key(&graph[link].to));
        let own_length =
            if line.role.family(graph).is_some() { 0 } else { length(&line.points) / 2 };
        own_length + BEND_COST * line.points.len() as i32 + i32::from(is_local) * REFERENCE_COST
    });
    lines.sum::<i32>() + FAULT_COST * page.faults(graph).len().min(1000) as i32
}

struct Importer<'g> {
    graph: &'g Graph,
    nodes: BTreeMap<Key, NodeId>,
    schema: Key,
    /// The page that each N has become.
    pages_of_pictures: BTreeMap<usize, usize>,
    page_numbers: PageNumbers,
}

/// A line whose end box may be in the map.
struct Wanted {
    owner: NodeId,
    key: Key,
    content: Content,
    /// The pages that its capsule could link to.
    pages: Vec<usize>,
}

impl Importer<'_> {
    fn node(&self, target: &Target) -> Option<NodeId> {
        let Target::Declaration(schema, name) = target else { return None };
        let key = if *schema == self.schema {
            name.clone()
        } else {
            Key::new(format!("{schema}.{name}"))
        };
        self.nodes.get(&key).copied()
    }

    /// The boxes of one page, with the places of those end boxes that the map has.
    fn boxes(&self, page: usize, areas: &[(Target, Rect)]) -> SavedLevel {
        let graph = self.graph;
        let mut rects: BTreeMap<NodeId, Rect> = BTreeMap::new();
        let mut spare: Vec<&(Target, Rect)> = Vec::new();
        for area in areas {
            match self
                .node(&area.0)
                .filter(|node| self.page_numbers[node] == page && !rects.contains_key(node))
            {
                Some(node) => {
                    let mut rect = fitted_node(graph, node, area.1);
                    while let Some(other) = rects.values().find(|other| other.overlaps(rect)) {
                        rect = rect.moved(point(0, other.bottom + TRIM - rect.top));
                    }
                    rects.insert(node, rect);
                }
                None => spare.push(area),
            }
        }
        let mut saved: SavedLevel =
            rects.iter().map(|(&node, &rect)| (graph.key(node), saved_box(page, rect))).collect();
        let wanted: Vec<Wanted> = rects.keys().flat_map(|&node| self.wanted(node, page)).collect();
        let mut pairs = Vec::new();
        for (line, wanted) in wanted.iter().enumerate() {
            for (area, (target, rect)) in spare.iter().enumerate() {
                let mismatch = self.mismatch(wanted, page, target, *rect);
                pairs.extend(
                    mismatch
                        .map(|cost| (cost + rect.distance(rects[&wanted.owner]) / 2, line, area)),
                );
            }
        }
        pairs.sort_unstable();
        let (mut is_placed, mut is_taken) = (vec![false; wanted.len()], vec![false; spare.len()]);
        for (_, line, area) in pairs {
            let Wanted { owner, ref key, content, ref pages } = wanted[line];
            if let Some(owner) =
                saved.get_mut(&graph.key(owner)).filter(|_| !is_placed[line] && !is_taken[area])
            {
                (is_placed[line], is_taken[area]) = (true, true);
                let usual = content.size(graph, Wrap::Loose, page, |_| pages.clone());
                let rect = fitted(spare[area].1, usual, |room| {
                    content.fits(graph, room, page, |_| pages.clone())
                });
                let end_box = Some(rect.moved(-owner.corner));
                owner.lines.insert(key.clone(), SavedLine { end_box, ..SavedLine::default() });
            }
        }
        saved
    }

    fn wanted(&self, owner: NodeId, page: usize) -> Vec<Wanted> {
        let graph = self.graph;
        let elsewhere =
            |node: NodeId| self.page_numbers.get(&node).copied().filter(|&other| other != page);
        let links = graph.keyed_links(owner).into_iter().filter_map(|(key, link)| {
            let (content, pages) = match Role::Whole(link).end_content(graph) {
                Some(content) => (content, Vec::new()),
                None => {
                    (Content::ToPage(Reference::of(graph, link)), vec![elsewhere(graph[link].to)?])
                }
            };
            Some(Wanted { owner, key, content, pages })
        });
        let entries = [Weight::Thick, Weight::Thin].into_iter().filter_map(|weight| {
            let links =
                graph[owner].incoming.iter().filter(|&&link| graph[link].kind.weight() == weight);
            let mut pages: Vec<usize> =
                links.filter_map(|&link| elsewhere(graph[link].from)).collect();
            pages.sort_unstable();
            pages.dedup();
            let reference = Reference { target: owner, weight };
            (!pages.is_empty()).then(|| Wanted {
                owner,
                key: entry_key(reference),
                content: Content::FromPage(reference),
                pages,
            })
        });
        links.chain(entries).collect()
    }

    /// How unlike an area is to an end box, if it could be that at all. A capsule names only a page,
    /// so its width has to tell which one it is.
    fn mismatch(&self, wanted: &Wanted, page: usize, target: &Target, area: Rect) -> Option<i32> {
        match (wanted.content, target) {
            (Content::Node(node), Target::Declaration(_, name)) => {
                let (_, imported) = self.graph[node].name.split_once('.')?;
                name.as_str().eq_ignore_ascii_case(imported).then_some(0)
            }
            (content, Target::Picture(_, number))
                if wanted.pages.contains(self.pages_of_pictures.get(number)?) =>
            {
                let usual = content.size(self.graph, Wrap::Loose, page, |_| wanted.pages.clone());
                Some((area.width() * 118 / TEXT_RATIO - usual.width).abs() * 2)
            }
            _ => None,
        }
    }
}

fn saved_box(page: usize, rect: Rect) -> SavedBox {
    SavedBox { page, corner: rect.corner(), size: Some(rect.size()), ..SavedBox::default() }
}

fn fitted_node(graph: &Graph, node: NodeId, area: Rect) -> Rect {
    let symbol = &graph[node];
    let least = symbol.kind.cramped_size(symbol.text.get(Wrap::Loose), &Text::default());
    let area = if area.height() - 2 * TRIM > least.height && symbol.kind != BoxKind::Constraint {
        area.grown(0, -TRIM)
    } else {
        area
    };
    fitted(area, symbol.size(Wrap::Loose), |room| symbol.text_in(room).is_some())
}

/// `area`, enlarged as little as it takes to hold its text, which is at most to the `usual` size.
fn fitted(area: Rect, usual: Size, fits: impl Fn(Size) -> bool) -> Rect {
    let own = size(area.width() / 2 * 2, area.height() / 2 * 2);
    let widths = (own.width..=usual.width.max(own.width)).step_by(4).chain([usual.width]);
    let sizes = widths.flat_map(|width| {
        (own.height..=usual.height.max(own.height))
            .step_by(2)
            .map(move |height| size(width, height))
    });
    // A line more of text costs about as much as a word more.
    let best = sizes
        .filter(|&room| fits(room))
        .min_by_key(|room| room.width + 3 * room.height)
        .unwrap_or(usual);
    Rect::at(area.left, area.centre().y - best.height / 2, best)
}
