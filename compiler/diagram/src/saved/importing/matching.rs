//! Tells which box of our graph each area of an image map stands for.

use std::collections::BTreeMap;

use super::image_maps::{ImageMap, Target};
use super::picture::{Gaps, Join};
use super::saved_box;
use super::spacing::{Item, spaced};
use crate::geometry::{Rect, Size};
use crate::graph::{Graph, Key, LinkId, NodeId, Reference};
use crate::page::{Content, PageNumbers, Role};
use crate::saved::{SavedLevel, SavedLine, entry_key};
use crate::symbols::Weight;
use crate::text::Wrap;

/// The text of the pictures is about this much wider than ours, in hundredths.
const TEXT_RATIO: i32 = 112;
/// A line with no area of its own may share that of another, if it is this near.
const SHARING_REACH: i32 = 150;

pub(super) struct Matcher<'g> {
    graph: &'g Graph,
    nodes: BTreeMap<Key, NodeId>,
    schema: Key,
    /// The page that each N has become.
    pages_of_pictures: BTreeMap<usize, usize>,
    page_numbers: PageNumbers,
}

/// A line whose end box may be in the map.
struct Wanted {
    key: Key,
    /// Nothing for an entry.
    link: Option<LinkId>,
    content: Content,
    /// The pages that its capsule could link to.
    pages: Vec<usize>,
}

/// The boxes of one page that its map has.
pub(super) struct Matched<'g> {
    graph: &'g Graph,
    page: usize,
    /// The nodes, and then the end boxes.
    items: Vec<Item<'g>>,
    joins: Vec<Join>,
    nodes: Vec<NodeId>,
    /// The key of each line that has an end box, and the items of its owner and of that box.
    lines: Vec<(Key, usize, usize)>,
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
        // An import that heads a tree may be in several pictures. It belongs with its constraint.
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
        let (items, joins, nodes, lines) = Default::default();
        let mut matched = Matched { graph, page, items, joins, nodes, lines };
        let mut spare: Vec<&(Target, Rect)> = Vec::new();
        for area in &map.areas {
            match self.node(&area.0) {
                Some(node)
                    if self.page_numbers[&node] == page && !matched.nodes.contains(&node) =>
                {
                    let fits = Box::new(move |room| graph[node].text_in(room).is_some());
                    matched.items.push(Item { area: area.1, fits });
                    matched.nodes.push(node);
                }
                _ => spare.push(area),
            }
        }
        for (from, &node) in matched.nodes.iter().enumerate() {
            for &link in &graph[node].outgoing {
                let to = matched.nodes.iter().position(|&other| other == graph[link].to);
                let to = to.filter(|&to| to != from);
                matched.joins.extend(to.map(|to| Join::new(graph, Some(link), [from, to])));
            }
        }
        self.add_end_boxes(&mut matched, &spare);
        matched
    }

    /// Gives each line the likeliest of the `areas` for its end box, the surest first.
    fn add_end_boxes(&self, matched: &mut Matched<'g>, areas: &[&(Target, Rect)]) {
        let (graph, page) = (self.graph, matched.page);
        let wanted: Vec<(usize, Wanted)> = (matched.nodes.iter().enumerate())
            .flat_map(|(item, &node)| {
                self.wanted(node, page).into_iter().map(move |line| (item, line))
            })
            .collect();
        let mut pairs = Vec::new();
        for (line, (owner, wanted)) in wanted.iter().enumerate() {
            for (area, (target, rect)) in areas.iter().enumerate() {
                let distance = rect.distance(matched.items[*owner].area);
                let mismatch = self.mismatch(wanted, page, target, *rect);
                pairs.extend(mismatch.map(|cost| (cost + distance / 2, distance, line, area)));
            }
        }
        pairs.sort_unstable();
        let mut is_placed = vec![false; wanted.len()];
        let mut taken: Vec<Option<(Content, usize)>> = vec![None; areas.len()];
        for may_share in [false, true] {
            for &(_, distance, line, area) in &pairs {
                let (owner, Wanted { key, link, content, pages, .. }) = &wanted[line];
                let item = match taken[area] {
                    _ if is_placed[line] => continue,
                    Some((other, item))
                        if may_share && other == *content && distance < SHARING_REACH =>
                    {
                        item
                    }
                    Some(_) => continue,
                    None => {
                        let (content, pages) = (*content, pages.clone());
                        let fits = move |room| content.fits(graph, room, page, |_| pages.clone());
                        matched.items.push(Item { area: areas[area].1, fits: Box::new(fits) });
                        matched.items.len() - 1
                    }
                };
                (is_placed[line], taken[area]) = (true, Some((*content, item)));
                let is_source = link.is_none_or(|link| graph[graph[link].from].repeats);
                let ends = if is_source { [item, *owner] } else { [*owner, item] };
                matched.joins.push(Join::new(graph, *link, ends));
                matched.lines.push((key.clone(), *owner, item));
            }
        }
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
            Some(Wanted { key, link: Some(link), content, pages })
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
                key: entry_key(reference),
                link: None,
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
                Some((area.width() * 100 / TEXT_RATIO - usual.width).abs() * 2)
            }
            _ => None,
        }
    }
}

impl Join {
    pub(super) fn new(graph: &Graph, link: Option<LinkId>, ends: [usize; 2]) -> Self {
        let label = Wrap::BOTH.map(|wrap| link.map(|link| graph[link].label_sizes(wrap)[0]));
        let is_branch = link.is_some_and(|link| graph[link].kind.branches());
        Self { ends, label: label.map(Option::unwrap_or_default), is_branch }
    }
}

impl Matched<'_> {
    /// The boxes on a page of this size, with their end boxes but no lines.
    pub(super) fn placed(&self, gaps: Gaps, size: Size) -> SavedLevel {
        let rects = spaced(&self.items, &self.joins, gaps, size);
        let mut boxes: Vec<_> =
            rects[..self.nodes.len()].iter().map(|&rect| saved_box(self.page, rect)).collect();
        for (key, owner, item) in &self.lines {
            let end_box = Some(rects[*item].moved(-rects[*owner].corner()));
            boxes[*owner].lines.insert(key.clone(), SavedLine { end_box, ..SavedLine::default() });
        }
        self.nodes.iter().map(|&node| self.graph.key(node)).zip(boxes).collect()
    }
}
