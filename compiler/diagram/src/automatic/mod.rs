//! The automatic layout: puts paging, placement and routing together.
//!
//! `paging` divides the nodes into topics. For each, `choice` has `placement` make several drafts,
//! has `routing` add the lines that these leave out (`loose_links`, `rejoining`), and keeps the best.
//! `paging` packs the results onto pages, `remnants` saves those that are nearly empty, `tracing`
//! turns them into the form that can be saved and changed, and `columns` lines their boxes up.

mod choice;
mod columns;
mod loose_links;
mod rejoining;
mod remnants;
mod schema_level;
mod tracing;

use expressc_sema::ItemId;
use rayon::prelude::*;

pub(crate) use self::columns::line_up;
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
    let mut arrangement =
        Arrangement { graph, pages: (1..).zip(pages).collect(), ..Arrangement::default() };
    shrink_entries(&mut arrangement);
    for page in arrangement.pages.values_mut() {
        line_up(&arrangement.graph, page);
    }
    arrangement.number_references();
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
    groups.par_iter_mut().for_each(|group| {
        let topic = Topic::new(graph, &group.nodes, |node| group_of[node.index()], count);
        if let Some(drawing) = choice::best_drawing(graph, &topic) {
            group.drawing = drawing;
        }
    });
    let mut pages = paging::pack(graph, groups, &group_of);
    remnants::absorb(graph, &mut pages, &group_of, count);
    (pages.iter().map(|page| tracing::page(graph, &page.drawing)).collect(), overfull_hints)
}

/// Placement keeps room for the widest numbers that may occur. Now the real ones are known.
fn shrink_entries(arrangement: &mut Arrangement) {
    let sources = arrangement.sources();
    for (&number, page) in &mut arrangement.pages {
        for connection in &mut page.connections {
            if let (Role::Entering(reference), Some(room)) = (connection.role, connection.end_box)
                && let Some(sources) = sources.get(&reference)
                && let Some(usual) =
                    connection.usual_end_box(&arrangement.graph, entry_size(number, sources))
                && room.contains(usual)
            {
                connection.end_box = Some(usual);
            }
        }
    }
}
