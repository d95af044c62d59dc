//! Makes pages from a saved layout, for the schema as it is now.

use std::collections::{BTreeMap, BTreeSet};

use expressc_sema::ItemId;
use rayon::prelude::*;

use super::renames::{follow_renames, match_lines};
use super::{SavedBox, SavedLevel, SavedLine, entry_key, record};
use crate::automatic;
use crate::geometry::{Point, Rect, Size};
use crate::graph::{Graph, Key, LinkId, NodeId, Part, Reference};
use crate::mending::{Earlier, Mender};
use crate::page::{Arrangement, Connection, PageNumbers, Role};
use crate::paging::split_oversized;
use crate::symbols::{BoxKind, Weight};
use crate::text::Wrap;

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
    pub(super) graph: &'a Graph,
    pub(super) hints: &'a [Vec<ItemId>],
    pub(crate) saved: SavedLevel,
    /// The old and the new name of each declaration that has been renamed.
    pub(crate) renames: Vec<(Key, Key)>,
    pub(crate) overfull_hints: Vec<usize>,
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

    pub(super) fn is_schema_level(&self) -> bool {
        self.graph.all_nodes().next().is_some_and(|node| self.graph[node].kind == BoxKind::Schema)
    }

    pub(super) fn last_page(&self) -> usize {
        self.saved.values().map(|saved| saved.page).max().unwrap_or(0)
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
        let mut graph = self.graph_with_parts();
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
        pages.iter_mut().for_each(|page| automatic::line_up(&graph, page));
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
        let graph = self.graph_with_parts();
        let page_numbers: PageNumbers = (graph.unique_nodes())
            .filter_map(|node| Some((node, self.saved.get(&graph.key(node))?.page)))
            .collect();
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
    connection.end_box = line.end_box.or_else(|| {
        let width = line.end_width?;
        let usual = role.end_content(graph)?.size(graph, Wrap::Loose, 1, |_| Vec::new());
        connection.usual_end_box(graph, Size { width, ..usual })
    });
    connection.transform(|at| at + origin);
    connection
}
