//! Makes pages from a saved layout, for the schema as it is now.

use std::collections::{BTreeMap, BTreeSet};

use expressc_sema::ItemId;
use rayon::prelude::*;

use super::renames::{follow_renames, match_lines};
use super::{SavedBox, SavedLevel, SavedLine, entry_key, record};
use crate::automatic;
use crate::geometry::{Point, Rect};
use crate::graph::{Graph, Key, LinkId, NodeId, Part, Reference, SCHEMA_ITSELF};
use crate::mending::{Earlier, Mender};
use crate::page::{Arrangement, Connection, PageNumbers, Role};
use crate::paging::split_oversized;
use crate::symbols::{BoxKind, Weight};
use crate::text::Wrap;

/// More new declarations than this that belong together are a topic, and get pages of their own.
const MOST_INSERTED_TOGETHER: usize = 4;
/// With more new declarations in all, fitting each in would crowd every page.
const MOST_INSERTED: usize = 40;
/// So many pages with relatives are tried for a new declaration.
const PAGES_TRIED: usize = 3;

/// Which lines may move boxes to make room for themselves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pushing {
    None,
    NewLines,
    AllLines,
}

/// One level of a diagram, and its saved layout.
pub(crate) struct Restorer<'a> {
    /// As the model gives it, without continuations and copies.
    graph: &'a Graph,
    hints: &'a [Vec<ItemId>],
    pub(crate) saved: SavedLevel,
    /// The old and the new name of each declaration that has been renamed.
    pub(crate) renames: Vec<(Key, Key)>,
    pub(crate) overfull_hints: Vec<usize>,
}

/// The graph with the continuations and copies of a layout, and the page of each node.
struct Prepared {
    graph: Graph,
    page_numbers: PageNumbers,
}

impl<'a> Restorer<'a> {
    pub(crate) fn new(graph: &'a Graph, hints: &'a [Vec<ItemId>], mut saved: SavedLevel) -> Self {
        let renames = follow_renames(graph, &mut saved);
        Self { graph, hints, saved, renames, overfull_hints: Vec::new() }
    }

    pub(crate) fn restore(&mut self, pushing: Pushing) -> Arrangement {
        self.apply_new_hints();
        let mut arrangement = self.mended(pushing, |_| true);
        let placed = arrangement.page_numbers();
        let new: Vec<NodeId> =
            arrangement.graph.unique_nodes().filter(|node| !placed.contains_key(node)).collect();
        if !new.is_empty() {
            let left_over = self.insert(&mut arrangement, new);
            let left_over: Vec<Key> =
                left_over.iter().map(|&node| arrangement.graph.key(node)).collect();
            self.saved = record(&arrangement, self.hints);
            self.lay_out_afresh(&left_over, None, false);
            arrangement = self.mended(pushing, |_| true);
        }
        arrangement.number_references();
        arrangement
    }

    /// Lays out the boxes of one page automatically. What no longer fits goes on new pages.
    pub(crate) fn reset_page(&mut self, page: usize) {
        self.saved.retain(|key, saved| {
            saved.page != page || !matches!(key.name_and_part().1, Part::Copy(_))
        });
        let keys =
            self.saved.iter().filter(|(_, saved)| saved.page == page).map(|(key, _)| key.clone());
        let keys: Vec<Key> = keys.collect();
        self.lay_out_afresh(&keys, Some(page), true);
    }

    fn prepare(&self) -> Prepared {
        let mut graph = self.graph.clone();
        if self.is_schema_level() {
            self.copy_schema_to_figures(&mut graph);
        } else {
            self.add_continuations(&mut graph);
            self.add_copies(&mut graph);
        }
        let pages = graph
            .unique_nodes()
            .filter_map(|node| Some((node, self.saved.get(&graph.key(node))?.page)));
        Prepared { page_numbers: pages.collect(), graph }
    }

    fn is_schema_level(&self) -> bool {
        self.graph.all_nodes().next().is_some_and(|node| self.graph[node].kind == BoxKind::Schema)
    }

    fn last_page(&self) -> usize {
        self.saved.values().map(|saved| saved.page).max().unwrap_or(0)
    }

    fn copy_schema_to_figures(&self, graph: &mut Graph) {
        let mut figures: BTreeMap<usize, Vec<LinkId>> = BTreeMap::new();
        for node in graph.unique_nodes() {
            let figure = self
                .saved
                .get(&graph.key(node))
                .map_or(self.last_page().max(1), |saved| saved.page);
            figures.entry(figure).or_default().extend(&graph[node].incoming);
        }
        figures.entry(1).or_default();
        for (figure, links) in figures {
            graph.copy(SCHEMA_ITSELF, figure as u32, &links);
        }
    }

    fn add_continuations(&self, graph: &mut Graph) {
        let mut chains: BTreeMap<Key, BTreeMap<u32, &SavedBox>> = BTreeMap::new();
        for (key, saved) in &self.saved {
            if let (name, Part::Continuation(number)) = key.name_and_part() {
                chains.entry(Key::new(name)).or_default().insert(number, saved);
            }
        }
        for mut node in graph.unique_nodes().collect::<Vec<_>>() {
            let key = graph.key(node);
            let Some((chain, main)) = chains.get(&key).zip(self.saved.get(&key)) else { continue };
            let keys: BTreeMap<LinkId, Key> =
                graph.keyed_links(node).into_iter().map(|(key, link)| (link, key)).collect();
            // Each link with the number of its continuation. A new one goes with the one before it.
            let mut shares: Vec<(LinkId, u32)> = Vec::new();
            for link in graph.links_to_continue(node) {
                let holder = chain.iter().find(|(_, saved)| saved.lines.contains_key(&keys[&link]));
                let before =
                    shares.last().filter(|(other, _)| graph[*other].kind == graph[link].kind);
                let inherited = before
                    .filter(|_| !main.lines.contains_key(&keys[&link]))
                    .map(|&(_, number)| number);
                shares.push((link, holder.map(|(&number, _)| number).or(inherited).unwrap_or(0)));
            }
            for &number in chain.keys().filter(|&&number| number > 0) {
                if shares.iter().any(|&(_, share)| share == number) {
                    let rest: Vec<LinkId> = shares
                        .iter()
                        .filter(|(_, share)| *share >= number)
                        .map(|&(link, _)| link)
                        .collect();
                    node = graph.continue_elsewhere(node, number, &rest);
                }
            }
        }
    }

    fn add_copies(&self, graph: &mut Graph) {
        let mut copies: BTreeMap<(NodeId, u32), Vec<LinkId>> = BTreeMap::new();
        for node in graph.unique_nodes() {
            let Some(saved) = self.saved.get(&graph.key(node)) else { continue };
            if saved.lines.values().all(|line| line.copy.is_none()) {
                continue;
            }
            for (link, line, _) in match_lines(&graph.keyed_links(node), &saved.lines) {
                let other = graph[link].other_end(node);
                if let Some(key) = line.copy.as_ref().filter(|key| self.saved.contains_key(key))
                    && let (name, Part::Copy(number)) = key.name_and_part()
                    && graph[other].repeats
                    && name.eq_ignore_ascii_case(&graph[other].name)
                {
                    copies.entry((other, number)).or_default().push(link);
                }
            }
        }
        for ((node, number), links) in copies {
            graph.copy(node, number, &links);
        }
    }

    /// A hint that the file has not met yet takes its declarations off their pages. After that, the
    /// file decides.
    fn apply_new_hints(&mut self) {
        for hint in self.hints {
            let nodes = self
                .graph
                .unique_nodes()
                .filter(|&node| self.graph[node].item.is_some_and(|item| hint.contains(&item)));
            let keys: Vec<Key> = nodes.map(|node| self.graph.key(node)).collect();
            let placed: Vec<&SavedBox> =
                keys.iter().filter_map(|key| self.saved.get(key)).collect();
            if placed.iter().all(|saved| saved.page == placed[0].page)
                || placed.iter().all(|saved| saved.hint.is_some() && saved.hint == placed[0].hint)
            {
                continue;
            }
            self.lay_out_afresh(&keys, None, false);
        }
    }

    /// Replaces what is saved of these boxes by their automatic layout, on `first_page` and then on
    /// new pages.
    fn lay_out_afresh(&mut self, keys: &[Key], first_page: Option<usize>, is_one_page: bool) {
        if keys.is_empty() {
            return;
        }
        for key in keys {
            self.saved
                .get_mut(key)
                .into_iter()
                .flat_map(|saved| saved.lines.values_mut())
                .for_each(|line| line.copy = None);
        }
        let Prepared { mut graph, .. } = self.prepare();
        let keys: BTreeSet<&Key> = keys.iter().collect();
        let mut nodes: Vec<NodeId> =
            graph.unique_nodes().filter(|&node| keys.contains(&graph.key(node))).collect();
        split_oversized(&mut graph, &mut nodes);
        let last_page = self.last_page();
        let (mut pages, overfull) = automatic::pages(&graph, &nodes, self.hints, last_page);
        self.overfull_hints.extend(overfull);
        if is_one_page && pages.len() > 1 {
            let together = [nodes.iter().filter_map(|&node| graph[node].item).collect()];
            let (fewer, _) = automatic::pages(&graph, &nodes, &together, last_page);
            pages = if fewer.len() < pages.len() { fewer } else { pages };
        }
        let pages = first_page.into_iter().chain(last_page + 1..).zip(pages).collect();
        for (key, mut new) in
            record(&Arrangement { graph, pages, ..Arrangement::default() }, self.hints)
        {
            let old = self.saved.get(&key).filter(|old| old.page == new.page);
            new.number = old.and_then(|old| old.number);
            for (key, entry) in new.lines.iter_mut().filter(|(key, _)| SavedLine::is_entry(key)) {
                entry.number = old.and_then(|old| old.lines.get(key)?.number);
                entry.end_box = None;
            }
            self.saved.insert(key, new);
        }
    }

    /// The pages that are `wanted`, with the boxes that the layout knows and all their lines.
    pub(super) fn mended(&self, pushing: Pushing, wanted: impl Fn(usize) -> bool) -> Arrangement {
        let Prepared { graph, page_numbers } = self.prepare();
        let mut arrangement = Arrangement::default();
        let mut earlier: BTreeMap<usize, Earlier> = BTreeMap::new();
        let mut known: BTreeSet<Role> = BTreeSet::new();
        for node in graph.unique_nodes() {
            let Some(saved) = self.saved.get(&graph.key(node)) else { continue };
            let size = saved.size.unwrap_or(graph[node].size(Wrap::Loose));
            let rect = Rect::at(saved.corner.x, saved.corner.y, size);
            arrangement.pages.entry(saved.page).or_default().boxes.insert(node, rect);
            arrangement.numbers.extend(graph.resumed_at(node).zip(saved.number));
            for (link, line, is_same) in match_lines(&graph.keyed_links(node), &saved.lines) {
                let Some(&page) = page_numbers.get(&graph.home(link)) else { continue };
                let role = saved_role(&graph, &page_numbers, link, line);
                earlier
                    .entry(page)
                    .or_default()
                    .insert(role, connection(&graph, role, line, saved.corner));
                known.extend(
                    [Role::Whole(link), Role::Leaving(link)].into_iter().filter(|_| is_same),
                );
            }
            for reference in
                [Weight::Thick, Weight::Thin].map(|weight| Reference { target: node, weight })
            {
                let Some(line) = saved.lines.get(&entry_key(reference)) else { continue };
                let role = Role::Entering(reference);
                earlier
                    .entry(saved.page)
                    .or_default()
                    .insert(role, connection(&graph, role, line, saved.corner));
                arrangement.numbers.extend(line.number.map(|number| (reference, number)));
                known.insert(role);
            }
        }
        arrangement.pages.retain(|&number, _| wanted(number));
        arrangement.pages.par_iter_mut().for_each(|(&number, page)| {
            let mut mender = Mender::new(&graph, &page_numbers, number, std::mem::take(page));
            mender.mend(earlier.get(&number).unwrap_or(&Earlier::new()), &|role| {
                pushing == Pushing::AllLines
                    || pushing == Pushing::NewLines && !known.contains(&role)
            });
            *page = mender.page;
        });
        Arrangement { graph, ..arrangement }
    }

    /// Puts new boxes beside their relatives, and returns those for which there is no room.
    fn insert(&self, arrangement: &mut Arrangement, new: Vec<NodeId>) -> Vec<NodeId> {
        let mut page_numbers = arrangement.page_numbers();
        let Arrangement { graph, pages, .. } = arrangement;
        let (mut waiting, mut left_over): (Vec<NodeId>, Vec<NodeId>) =
            new.iter().partition(|&&node| {
                self.is_schema_level()
                    || new.len() <= MOST_INSERTED
                        && related_count(graph, &new, node) <= MOST_INSERTED_TOGETHER
            });
        // The schema itself goes first, and then whatever has the most relatives to go by.
        while let Some(index) = (0..waiting.len()).rev().max_by_key(|&index| {
            (
                matches!(graph[waiting[index]].part, Part::Copy(_)),
                relatives_pages(graph, &page_numbers, waiting[index]).len(),
            )
        }) {
            let node = waiting.remove(index);
            let hosts = self.host_pages(graph, &page_numbers, node);
            let found = hosts.iter().find_map(|&number| {
                let page = pages.get(&number).cloned().unwrap_or_default();
                let mut mender = Mender::new(graph, &page_numbers, number, page);
                match mender.with_new_box(node) {
                    Some(mender) => Some((number, mender.page)),
                    None => self.is_schema_level().then(|| {
                        mender.add_box_below(node);
                        (number, mender.page)
                    }),
                }
            });
            match found {
                Some((number, page)) => {
                    pages.insert(number, page);
                    page_numbers.insert(node, number);
                }
                None => left_over.push(node),
            }
        }
        left_over
    }

    /// The pages to try for a new box, the best first.
    fn host_pages(&self, graph: &Graph, page_numbers: &PageNumbers, node: NodeId) -> Vec<usize> {
        if let Part::Copy(figure) = graph[node].part {
            return vec![figure as usize];
        }
        if let Some(hint) =
            self.hints.iter().find(|hint| graph[node].item.is_some_and(|item| hint.contains(&item)))
        {
            let mates = graph
                .unique_nodes()
                .filter(|&mate| graph[mate].item.is_some_and(|item| hint.contains(&item)));
            return mates.filter_map(|mate| page_numbers.get(&mate).copied()).take(1).collect();
        }
        let mut hosts = relatives_pages(graph, page_numbers, node);
        hosts.truncate(PAGES_TRIED);
        hosts.extend(page_numbers.values().copied().max().filter(|last| !hosts.contains(last)));
        hosts
    }
}

/// The pages of the boxes that `node` has lines to, with that of its supertype first.
fn relatives_pages(graph: &Graph, page_numbers: &PageNumbers, node: NodeId) -> Vec<usize> {
    let mut ties: BTreeMap<usize, usize> = BTreeMap::new();
    for &link in graph[node].incoming.iter().chain(&graph[node].outgoing) {
        if let Some(&page) = page_numbers.get(&graph[link].other_end(node)) {
            // A family belongs together more than any few attributes do.
            *ties.entry(page).or_default() +=
                if graph[link].kind.weight() == Weight::Thick { 5 } else { 1 };
        }
    }
    let mut pages: Vec<usize> = ties.keys().copied().collect();
    pages.sort_by_key(|page| std::cmp::Reverse(ties[page]));
    pages
}

/// How many of the `new` nodes are joined to `node` through each other, itself included.
fn related_count(graph: &Graph, new: &[NodeId], node: NodeId) -> usize {
    let (mut found, mut next) = (vec![node], 0);
    while let Some(&node) = found.get(next) {
        for &link in graph[node].incoming.iter().chain(&graph[node].outgoing) {
            let other = graph[link].other_end(node);
            found.extend((new.contains(&other) && !found.contains(&other)).then_some(other));
        }
        next += 1;
    }
    found.len()
}

fn saved_role(graph: &Graph, page_numbers: &PageNumbers, link: LinkId, line: &SavedLine) -> Role {
    let (from, to) = (graph[link].from, graph[link].to);
    let is_whole = page_numbers.get(&from) == page_numbers.get(&to)
        && !line.is_reference
        && !graph[to].is_continuation();
    if graph[from].repeats || graph[to].repeats || is_whole {
        Role::Whole(link)
    } else {
        Role::Leaving(link)
    }
}

fn connection(graph: &Graph, role: Role, line: &SavedLine, origin: Point) -> Connection {
    let wrap = if line.is_wrapped { Wrap::Tight } else { Wrap::Loose };
    let mut connection = Connection::new(graph, role, line.path.clone(), wrap);
    for (label, corner) in connection.labels.iter_mut().zip(line.labels) {
        *label = label.map(|usual| corner.map_or(usual, |at| Rect::at(at.x, at.y, usual.size())));
    }
    connection.end_box = line.end_box;
    connection.transform(|at| at + origin);
    connection
}
