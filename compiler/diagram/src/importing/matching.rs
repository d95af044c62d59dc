//! Tells which box of our graph each area of an image map stands for.

use std::collections::{BTreeMap, BTreeSet};

use super::assignment::assign;
use super::image_maps::{ImageMap, Target};

use super::spacing::{Gaps, Item, Join, spaced};
use crate::costs;
use crate::geometry::{Rect, Size};
use crate::graph::{Graph, Key, LinkId, NodeId, Reference};
use crate::page::{Connection, Content, Page, PageNumbers, Role};
use crate::symbols::{BoxKind, SHORTEST_ROW};
use crate::text::Wrap;

/// The text of the pictures is about this much wider than ours, in hundredths.
const TEXT_RATIO: i32 = 112;
/// For each unit by which the width of a capsule differs from what its text would need.
const WIDTH_COST: i32 = 2;

pub(super) struct Matcher<'g> {
    graph: &'g Graph,
    nodes: BTreeMap<Key, NodeId>,
    schema: Key,
    /// The page that each N has become.
    pages_of_pictures: BTreeMap<usize, usize>,
    pub(super) page_numbers: PageNumbers,
}

/// A line whose end box may be in the map.
struct OpenLine {
    role: Role,
    /// The index of the item at its other end.
    owner: usize,
    content: Content,
    /// The pages that its capsule could link to.
    pages: Vec<usize>,
}

/// The boxes of one page that its map has.
#[derive(Default)]
pub(super) struct Matched<'g> {
    /// The nodes, and then the end boxes.
    items: Vec<Item<'g>>,
    joins: Vec<Join>,
    nodes: Vec<NodeId>,
    /// Each line that has an end box, and the item of that box.
    lines: Vec<(Role, usize)>,
}

impl<'g> Matcher<'g> {
    pub(super) fn new(graph: &'g Graph, schema: &str, maps: &[&ImageMap]) -> Self {
        let mut matcher = Self {
            graph,
            nodes: graph.unique_nodes().map(|node| (graph.key(node), node)).collect(),
            schema: Key::new(schema),
            pages_of_pictures: maps.iter().map(|map| map.number).zip(1..).collect(),
            page_numbers: PageNumbers::default(),
        };
        let mut shown: BTreeMap<NodeId, Vec<usize>> = BTreeMap::new();
        for (page, map) in (1..).zip(maps) {
            for node in map.areas.iter().filter_map(|(target, _)| matcher.node(target)) {
                shown.entry(node).or_default().push(page);
            }
        }
        // An interfaced item that heads a tree may be in several pictures. It belongs with its
        // constraint.
        for (&node, pages) in &shown {
            let mut users =
                graph[node].incoming.iter().filter_map(|&link| shown.get(&graph[link].from));
            let beside_user =
                users.find_map(|theirs| pages.iter().find(|page| theirs.contains(page)));
            matcher.page_numbers.insert(node, *beside_user.unwrap_or(&pages[0]));
        }
        matcher
    }

    fn node(&self, target: &Target) -> Option<NodeId> {
        let Target::Declaration(schema, name) = target else { return None };
        let is_own = *schema == self.schema;
        let key = if is_own { name.clone() } else { Key::new(format!("{schema}.{name}")) };
        self.nodes.get(&key).copied()
    }

    pub(super) fn page(&self, page: usize, map: &ImageMap) -> Matched<'g> {
        let graph = self.graph;
        let mut matched = Matched::default();
        let mut spare: Vec<&(Target, Rect)> = Vec::new();
        for area in &map.areas {
            match self.node(&area.0) {
                Some(node)
                    if self.page_numbers[&node] == page && !matched.nodes.contains(&node) =>
                {
                    matched.add_node(graph, node, area.1);
                }
                _ => spare.push(area),
            }
        }
        matched.join_nodes(graph);
        self.add_end_boxes(&mut matched, page, &spare);
        matched
    }

    fn add_end_boxes(&self, matched: &mut Matched<'g>, page: usize, areas: &[&(Target, Rect)]) {
        let graph = self.graph;
        let owners = matched.nodes.iter().enumerate();
        let wanted: Vec<OpenLine> =
            owners.flat_map(|(item, &node)| self.wanted(item, node, page)).collect();
        let costs = wanted.iter().map(|line| {
            let owner = matched.items[line.owner].area;
            let costs = areas.iter().map(|(target, rect)| {
                Some(
                    self.mismatch(line, page, target, *rect)?
                        + distance_cost(graph, line.role, owner, *rect),
                )
            });
            costs.collect()
        });
        let chosen =
            assign(&costs.collect::<Vec<_>>(), &|a, b| wanted[a].content == wanted[b].content);
        let mut items: BTreeMap<usize, usize> = BTreeMap::new();
        for (OpenLine { role, owner, content, pages }, area) in wanted.into_iter().zip(chosen) {
            let Some(area) = area else {
                if matches!(content, Content::Node(node) if graph[node].kind == BoxKind::Simple) {
                    let label = role.label_sizes(graph, Wrap::Tight)[0].width;
                    let width = label
                        + SHORTEST_ROW
                        + content.size(graph, Wrap::Tight, page, |_| Vec::new()).width;
                    matched.items[owner].unseen_rows = width.max(matched.items[owner].unseen_rows);
                }
                continue;
            };
            let item = *items.entry(area).or_insert_with(|| {
                let fits = move |room| content.fits(graph, room, page, |_| pages.clone());
                matched.items.push(Item {
                    area: areas[area].1,
                    fits: Box::new(fits),
                    unseen_rows: 0,
                });
                matched.items.len() - 1
            });
            let ends = if role.starts_at_end_box(graph) { [item, owner] } else { [owner, item] };
            matched.joins.push(Join::new(graph, role.link(), ends));
            matched.lines.push((role, item));
        }
    }

    /// The lines of `node`, which is the item `owner`, that have end boxes.
    fn wanted(&self, owner: usize, node: NodeId, page: usize) -> Vec<OpenLine> {
        let graph = self.graph;
        let elsewhere =
            |node: NodeId| self.page_numbers.get(&node).copied().filter(|&other| other != page);
        let links = graph.own_links(node).into_iter().filter_map(|link| {
            match Role::Whole(link).end_content(graph) {
                Some(_) => Some((Role::Whole(link), Vec::new())),
                None => Some((Role::Leaving(link), vec![elsewhere(graph[link].to)?])),
            }
        });
        let entries = Reference::to(node).into_iter().filter_map(|reference| {
            let links = graph[node]
                .incoming
                .iter()
                .filter(|&&link| Reference::of(graph, link) == reference);
            let pages: BTreeSet<usize> =
                links.filter_map(|&link| elsewhere(graph[link].from)).collect();
            (!pages.is_empty()).then(|| (Role::Entering(reference), Vec::from_iter(pages)))
        });
        let wanted = links.chain(entries).filter_map(|(role, pages)| {
            Some(OpenLine { role, owner, content: role.end_content(graph)?, pages })
        });
        wanted.collect()
    }

    /// How unlike an area is to an end box, if it could be that at all. A capsule names only a page,
    /// so its width has to tell which one it is.
    fn mismatch(&self, wanted: &OpenLine, page: usize, target: &Target, area: Rect) -> Option<i32> {
        match (wanted.content, target) {
            (Content::Node(node), Target::Declaration(_, name)) => {
                let (_, item) = self.graph[node].name.split_once('.')?;
                name.as_str().eq_ignore_ascii_case(item).then_some(0)
            }
            (content, Target::Picture(_, number))
                if wanted.pages.contains(self.pages_of_pictures.get(number)?) =>
            {
                let usual = content.size(self.graph, Wrap::Loose, page, |_| wanted.pages.clone());
                Some((area.width() * 100 / TEXT_RATIO - usual.width).abs() * WIDTH_COST)
            }
            _ => None,
        }
    }
}

/// How unlikely a line between two boxes is. A trunk may well be long, and passes its branches closely.
fn distance_cost(graph: &Graph, role: Role, owner: Rect, area: Rect) -> i32 {
    let across = Rect { top: 0, bottom: 0, ..owner }.distance(Rect { top: 0, bottom: 0, ..area });
    let down = owner.distance(area) - across;
    match role.family(graph) {
        Some(_) => across + down / 3,
        None => across + down + i32::from(across > 0 && down > 0) * costs::BEND / 2,
    }
}

impl Join {
    fn new(graph: &Graph, link: Option<LinkId>, ends: [usize; 2]) -> Self {
        let label = Wrap::BOTH.map(|wrap| link.map(|link| graph[link].label_sizes(wrap)[0]));
        let is_branch = link.is_some_and(|link| graph[link].kind.branches());
        Self { ends, label: label.map(Option::unwrap_or_default), is_branch }
    }
}

impl<'g> Matched<'g> {
    pub(super) fn add_node(&mut self, graph: &'g Graph, node: NodeId, area: Rect) {
        let fits = Box::new(move |room| graph[node].text_in(room).is_some());
        self.items.push(Item { area, fits, unseen_rows: 0 });
        self.nodes.push(node);
    }

    /// Notes the lines between its nodes.
    pub(super) fn join_nodes(&mut self, graph: &Graph) {
        for (from, &node) in self.nodes.iter().enumerate() {
            for &link in &graph[node].outgoing {
                let to = self.nodes.iter().position(|&other| other == graph[link].to);
                let to = to.filter(|&to| to != from);
                self.joins.extend(to.map(|to| Join::new(graph, Some(link), [from, to])));
            }
        }
    }

    /// The boxes on a page of this size, with their end boxes but no lines.
    pub(super) fn placed(&self, gaps: Gaps, size: Size) -> Page {
        let rects = spaced(&self.items, &self.joins, gaps, size);
        let mut page = Page::default();
        self.nodes.iter().zip(&rects).for_each(|(&node, &rect)| _ = page.put(node, rect));
        let lines = self.lines.iter().map(|&(role, item)| Connection {
            end_box: Some(rects[item]),
            ..Connection::undrawn(role)
        });
        Page { connections: lines.collect(), ..page }
    }
}
