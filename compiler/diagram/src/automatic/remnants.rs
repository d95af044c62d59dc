//! Saves the nearly empty pages that packing has left, by drawing each anew with another page.

use super::choice::best_drawing;
use crate::drawing::Mark;
use crate::graph::Graph;
use crate::page::Content;
use crate::paging::{Group, REMNANT};
use crate::placement::Topic;

/// So many of the nearest pages are tried.
const HOSTS_TRIED: usize = 3;
/// More are a page of their own however small, as the types that everything uses are.
const MOST_NODES: usize = 3;

/// `group_of` and `count` tell the topics apart, as they did when the pages were first drawn.
pub(super) fn absorb(graph: &Graph, pages: &mut Vec<Group>, group_of: &[usize], count: usize) {
    for index in (0..pages.len()).rev() {
        let (remnant, bounds) = (&pages[index], pages[index].drawing.bounds());
        let is_small = bounds.width() * bounds.height() < REMNANT;
        if !is_small || remnant.nodes.len() > MOST_NODES || is_in_list(graph, remnant) {
            continue;
        }
        let mut hosts: Vec<usize> = (0..pages.len())
            .filter(|&host| host != index && pages[host].hint == remnant.hint)
            .collect();
        hosts.sort_by_key(|&host| host.abs_diff(index));
        let found = hosts.into_iter().take(HOSTS_TRIED).find_map(|host| {
            let nodes = [&pages[host].nodes[..], &remnant.nodes].concat();
            let topic = Topic::new(graph, &nodes, |node| group_of[node.index()], count);
            topic.sketch_in_likely_style()?;
            let drawing = best_drawing(graph, &topic)?;
            let refers_to_itself = drawing.marks().iter().any(|mark| {
                matches!(*mark, Mark::Box { content: Content::ToPage(to), .. } if topic.has(to.target))
            });
            let corner = drawing.bounds().corner();
            let united = Group { nodes, drawing: drawing.moved(-corner), hint: remnant.hint };
            (!refers_to_itself).then_some((host, united))
        });
        if let Some((host, united)) = found {
            pages[host] = united;
            pages.remove(index);
        }
    }
}

/// Whether it starts or continues a list that is too long for one page.
fn is_in_list(graph: &Graph, page: &Group) -> bool {
    page.nodes.iter().any(|&node| {
        let mut targets = graph[node].outgoing.iter().map(|&link| graph[link].to);
        graph[node].is_continuation() || targets.any(|target| graph[target].is_continuation())
    })
}
