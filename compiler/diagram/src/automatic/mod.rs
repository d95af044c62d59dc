//! The automatic layout: puts paging, placement and connecting together.
//!
//! `paging` divides the nodes into topics. For each, `choice` has `placement` make several drafts,
//! has `connecting` add the lines that these leave out, and keeps the best. `paging` packs the
//! results onto pages, and `columns` lines their boxes up.

mod choice;
mod columns;
mod schema_level;

use expressc_sema::ItemId;
use rayon::prelude::*;

pub(crate) use self::schema_level::schema_level;
use crate::graph::{Graph, NodeId};
use crate::page::{Arrangement, Page, Role, entry_size};
use crate::paging;
use crate::placement::Topic;

/// Lays out a whole graph. Also returns the positions of the hints that do not fit a page.
pub(crate) fn entity_level(mut graph: Graph, hints: &[Vec<ItemId>]) -> (Arrangement, Vec<usize>) {
    let mut nodes: Vec<NodeId> = graph.unique_nodes().collect();
    paging::split_oversized(&mut graph, &mut nodes);
    let (pages, overfull_hints) = pages(&graph, &nodes, hints, 0);
    let mut arrangement = Arrangement::new(graph, (1..).zip(pages).collect());
    finish_pages(&mut arrangement, |_| true);
    arrangement.finish();
    (arrangement, overfull_hints)
}

/// Lays out `nodes`, each of which fits a page. The other nodes are on `other_pages` pages.
pub(crate) fn pages(
    graph: &Graph,
    nodes: &[NodeId],
    hints: &[Vec<ItemId>],
    other_pages: usize,
) -> (Vec<Page>, Vec<usize>) {
    let (mut groups, overfull_hints) = paging::find_topics(graph, nodes, hints);
    let mut group_of: Vec<usize> = (groups.len()..).take(graph.node_count()).collect();
    for (index, group) in groups.iter().enumerate() {
        group.nodes.iter().for_each(|node| group_of[node.index()] = index);
    }
    let count = groups.len() + other_pages;
    let topic = |nodes: &[NodeId]| Topic::new(graph, nodes, |node| group_of[node.index()], count);
    groups.par_iter_mut().for_each(|group| {
        let topic = topic(&group.nodes);
        match choice::best_page(graph, &topic) {
            Some(page) => group.page = page,
            None if group.nodes.len() == 1 => group.page = topic.sketch_anyway().page,
            None => {}
        }
    });
    let redraw = |nodes: &[NodeId]| {
        let topic = topic(nodes);
        topic.sketch_in_likely_style().and_then(|_| choice::best_page(graph, &topic))
    };
    (paging::pack(graph, groups, &group_of, &redraw), overfull_hints)
}

/// Does for the pages that are `new` what had to wait for the numbers of all pages.
pub(crate) fn finish_pages(arrangement: &mut Arrangement, is_new: impl Fn(usize) -> bool) {
    let sources = arrangement.sources();
    let graph = &arrangement.graph;
    for (&number, page) in arrangement.pages.iter_mut().filter(|(number, _)| is_new(**number)) {
        // Placement has kept room for the widest numbers that may occur.
        for line in &mut page.connections {
            if let (Role::Entering(reference), Some(room)) = (line.role, line.end_box)
                && let Some(sources) = sources.get(&reference)
                && let Some(usual) = line.usual_end_box(graph, entry_size(number, sources))
                && room.contains(usual)
            {
                line.end_box = Some(usual);
            }
        }
        page.connections.sort_by_key(|line| line.role);
        columns::line_up(graph, page);
    }
}
