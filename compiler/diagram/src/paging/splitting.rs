//! Makes every node fit a page by itself, by moving lines to continuations.

use crate::graph::{Graph, LinkId, NodeId};
use crate::placement::Topic;
use crate::symbols::{BoxKind, LineKind};

/// No page holds more lines from one box.
const MOST_LINKS: usize = 128;
/// One box with so few lines fits any page.
const ALWAYS_FITS: usize = 2;
/// A family that is larger continues over pages, rather than give most of its members a capsule.
const LARGEST_FAMILY: usize = 36;

/// Adds the new continuations to `nodes`.
pub(crate) fn split_oversized(graph: &mut Graph, nodes: &mut Vec<NodeId>) {
    for mut node in nodes.clone() {
        let links = graph.links_to_continue(node);
        if links.len() <= ALWAYS_FITS || fits(graph, node, &links) {
            continue;
        }
        let mut rest = &links[..];
        loop {
            let moved = &rest[share(graph, node, rest)..];
            if moved.is_empty() {
                break;
            }
            node = graph.continue_elsewhere(node, graph.next_part(node), moved);
            nodes.push(node);
            rest = moved;
        }
    }
}

/// How many of `links` the box of `node` keeps.
fn share(graph: &Graph, node: NodeId, links: &[LinkId]) -> usize {
    let mut most = links.len().min(MOST_LINKS);
    while most > 1 && !fits(graph, node, &links[..most]) {
        most = most * 7 / 8;
    }
    // Parts of equal length, so that the last is not much shorter.
    links.len().div_ceil(links.len().div_ceil(most))
}

fn fits(graph: &Graph, node: NodeId, links: &[LinkId]) -> bool {
    // A type that only this select lists belongs under it, just as a subtype does.
    let is_in_family = |link: &&LinkId| {
        let (link, target) = (&graph[**link], &graph[graph[**link].to]);
        let is_own_type = target.kind == BoxKind::Type && target.incoming.len() == 1;
        let is_own_member = link.kind == LineKind::Member && is_own_type;
        link.from == node && (link.kind == LineKind::Inherit || is_own_member)
    };
    links.len() <= MOST_LINKS
        && links.iter().filter(is_in_family).count() <= LARGEST_FAMILY
        && Topic::alone(graph, node, links).has_room_to_spare()
}
