//! Chooses pages for the declarations that a layout does not know.

use std::collections::BTreeMap;

use super::restore::Restorer;
use crate::graph::{Graph, NodeId, Part};
use crate::mending::Mender;
use crate::page::{Arrangement, PageNumbers};
use crate::symbols::Weight;

/// More new declarations than this that belong together are a topic, and get pages of their own.
const MOST_INSERTED_TOGETHER: usize = 4;
/// With more new declarations in all, fitting each in would crowd every page.
const MOST_INSERTED: usize = 40;
/// So many pages with relatives are tried for a new declaration.
const PAGES_TRIED: usize = 3;
/// In attributes: a family belongs together more than any few of those do.
const FAMILY_TIE: usize = 5;

impl Restorer<'_> {
    /// Puts new boxes beside their relatives, and returns those for which there is no room.
    pub(super) fn insert(&self, arrangement: &mut Arrangement, new: Vec<NodeId>) -> Vec<NodeId> {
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
            *ties.entry(page).or_default() +=
                if graph[link].kind.weight() == Weight::Thick { FAMILY_TIE } else { 1 };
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
