//! Brings saved pages up to date with their schema.
//!
//! `connecting` completes each page. Declarations that have no box yet go beside their relatives
//! (`inserting`), or else on new pages that are laid out automatically.

mod inserting;

use std::collections::BTreeSet;

use expressc_sema::ItemId;
use rayon::prelude::*;

use crate::automatic;
use crate::connecting::{Connector, Pushing, Setting};
use crate::graph::{Graph, LinkId, NodeId, Reference};
use crate::page::{Arrangement, Aspect, PageNumbers, Role};
use crate::paging::split_oversized;
use crate::saved::{SavedLevel, bind};

/// One level of a diagram, on its way from a layout file to finished pages.
pub(crate) struct Restorer<'a> {
    pub(crate) arrangement: Arrangement,
    hints: &'a [Vec<ItemId>],
    /// The lines that are not new in the schema.
    known: BTreeSet<Role>,
    /// The boxes that have been taken off their pages to find other places there.
    displaced: PageNumbers,
    /// The positions of the hints that did not fit a page.
    pub(crate) overfull_hints: Vec<usize>,
}

impl<'a> Restorer<'a> {
    /// Takes pages that may lack boxes and lines.
    pub(crate) fn new(arrangement: Arrangement, hints: &'a [Vec<ItemId>]) -> Self {
        let (known, displaced, overfull_hints) = Default::default();
        Self { arrangement, hints, known, displaced, overfull_hints }
    }

    pub(crate) fn of_file(graph: Graph, saved: &SavedLevel, hints: &'a [Vec<ItemId>]) -> Self {
        let (arrangement, known) = bind(graph, saved);
        Self { known, ..Self::new(arrangement, hints) }
    }

    /// Gives every declaration a box, and draws every line. Boxes that overlap stay so unless it `separates`.
    pub(crate) fn restore(&mut self, pushing: Pushing, separates: bool) {
        if separates {
            self.separate_boxes();
        }
        self.complete(pushing);
        let placed = self.arrangement.page_numbers();
        let nodes = self.arrangement.graph.unique_nodes();
        let new: Vec<NodeId> = nodes.filter(|node| !placed.contains_key(node)).collect();
        if !new.is_empty() {
            let left_over = self.insert(new, pushing);
            self.lay_out_again(left_over, None);
            self.complete(pushing);
        }
        self.arrangement.finish();
    }

    /// Draws the lines between the boxes that have places.
    fn complete(&mut self, pushing: Pushing) {
        let page_numbers = &self.arrangement.page_numbers();
        let known = &self.known;
        let Arrangement { graph, pages, .. } = &mut self.arrangement;
        pages.par_iter_mut().for_each(|(&number, page)| {
            let setting = Setting { number, page_numbers, pushing, known };
            let mut connector = Connector::new(graph, std::mem::take(page), Some(setting));
            connector.complete();
            *page = connector.page;
        });
    }

    /// A hint that the file has not met yet takes its declarations off their pages. After that, the
    /// file decides.
    pub(crate) fn apply_new_hints(&mut self, saved: &SavedLevel) {
        for hint in self.hints {
            let graph = &self.arrangement.graph;
            let nodes = named_by(graph, hint);
            let tables: Vec<_> =
                nodes.iter().filter_map(|&node| saved.get(&graph.key(node))).collect();
            if !tables.iter().all(|table| table.page == tables[0].page)
                && !tables.iter().all(|table| table.hint.is_some() && table.hint == tables[0].hint)
            {
                self.lay_out_again(nodes, None);
            }
        }
    }

    /// Of each two boxes that overlap, has one placed again, unless the author has placed both.
    fn separate_boxes(&mut self) {
        let Arrangement { graph, pages, .. } = &mut self.arrangement;
        for (&number, page) in pages {
            loop {
                // Only the author gives an interfaced item or a simple type a place of its own.
                let is_free = |node: &NodeId| {
                    let mut boxes = page.boxes.iter();
                    !graph[*node].is_copy()
                        && boxes.any(|it| it.node == *node && !it.fixed.has(Aspect::Place))
                };
                let free =
                    page.overlaps().flat_map(|[first, second]| [second, first]).filter(is_free);
                let Some(node) = free.min_by_key(|&node| graph[node].links().count()) else {
                    break;
                };
                page.remove(graph, node);
                self.displaced.insert(node, number);
            }
        }
    }

    /// Lays out the boxes of one page automatically. What no longer fits goes on new pages.
    pub(crate) fn reset_page(&mut self, number: usize) {
        let Arrangement { graph, pages, .. } = &mut self.arrangement;
        let nodes = pages.get(&number).into_iter().flat_map(|page| page.nodes());
        let (copies, nodes): (Vec<NodeId>, Vec<NodeId>) =
            nodes.partition(|&node| graph[node].is_copy());
        for copy in copies {
            graph.uncopy(copy, &Vec::from_iter(graph[copy].links()));
            pages.entry(number).or_default().boxes.retain(|placed| placed.node != copy);
        }
        self.lay_out_again(nodes, Some(number));
    }

    /// Replaces the boxes of `nodes` by their automatic layout: on the page `home` as far as they fit
    /// there, and on new pages.
    fn lay_out_again(&mut self, mut nodes: Vec<NodeId>, home: Option<usize>) {
        if nodes.is_empty() {
            return;
        }
        let last_page = self.arrangement.last_page();
        let before = self.arrangement.page_numbers();
        let Arrangement { graph, pages, numbers, .. } = &mut self.arrangement;
        for &node in &nodes {
            pages.values_mut().for_each(|page| page.remove(graph, node));
            for link in graph[node].links().collect::<Vec<LinkId>>() {
                graph.uncopy(graph[link].other_end(node), &[link]);
            }
        }
        split_oversized(graph, &mut nodes);
        let (mut new, overfull) = automatic::pages(graph, &nodes, self.hints, last_page);
        self.overfull_hints.extend(overfull);
        if home.is_some() && new.len() > 1 {
            let together = [nodes.iter().filter_map(|&node| graph[node].item).collect()];
            let (fewer, _) = automatic::pages(graph, &nodes, &together, last_page);
            new = if fewer.len() < new.len() { fewer } else { new };
        }
        for (number, page) in home.into_iter().chain(last_page + 1..).zip(new) {
            let arrivals = page.nodes().filter(|node| before.get(node) != Some(&number));
            arrivals.flat_map(Reference::to).for_each(|reference| _ = numbers.remove(&reference));
            self.known.extend(page.connections.iter().map(|line| line.role));
            pages.insert(number, page);
        }
        automatic::finish_pages(&mut self.arrangement, |number| {
            Some(number) == home || number > last_page
        });
    }
}

/// The nodes of the declarations that a hint names.
fn named_by(graph: &Graph, hint: &[ItemId]) -> Vec<NodeId> {
    graph
        .unique_nodes()
        .filter(|&node| graph[node].item.is_some_and(|item| hint.contains(&item)))
        .collect()
}
