//! Chooses pages for the declarations that a layout does not know.

use std::collections::{BTreeMap, BTreeSet};

use super::{Restorer, named_by};
use crate::connecting::{Connector, Pushing, Setting};
use crate::graph::{Graph, NodeId, Part, Reference};
use crate::page::{Page, PageNumbers};
use crate::symbols::{PAGE, Weight};

/// A page takes no new box once boxes cover this much of it. The rest is for those there to grow.
const FULL: i32 = PAGE.width * PAGE.height / 5;
/// More new declarations than this that belong together are a topic, and get pages of their own.
const MOST_INSERTED_TOGETHER: usize = 4;
/// With more new declarations in all, fitting each in would crowd every page.
const MOST_INSERTED: usize = 40;
/// How many pages with relatives are tried for a new declaration.
const PAGES_TRIED: usize = 3;
/// In attributes: a family belongs together more than any few of those do.
const FAMILY_TIE: usize = 5;

impl Restorer<'_> {
    /// Puts new boxes beside their relatives, and returns those for which there is no room.
    pub(super) fn insert(&mut self, new: Vec<NodeId>, pushing: Pushing) -> Vec<NodeId> {
        let mut page_numbers = self.arrangement.page_numbers();
        let graph = &self.arrangement.graph;
        let (mut waiting, mut left_over): (Vec<NodeId>, Vec<NodeId>) =
            new.iter().partition(|&node| {
                graph.is_schema_level()
                    || self.displaced.contains_key(node)
                    || new.len() <= MOST_INSERTED
                        && related_count(graph, &new, *node) <= MOST_INSERTED_TOGETHER
            });
        // The schema itself goes first, and then whatever has the most relatives to go by.
        while let Some(index) = (0..waiting.len()).rev().max_by_key(|&index| {
            let node = waiting[index];
            (graph[node].is_copy(), relatives_pages(graph, &page_numbers, node).len())
        }) {
            let node = waiting.remove(index);
            let found = self.host_pages(&page_numbers, node).into_iter().find_map(|number| {
                let known = &BTreeSet::new();
                let setting = Setting { number, page_numbers: &page_numbers, pushing, known };
                Some((number, self.page_with(node, setting)?))
            });
            match found {
                Some((number, page)) => {
                    if self.displaced.get(&node) != Some(&number) {
                        Reference::to(node)
                            .iter()
                            .for_each(|it| _ = self.arrangement.numbers.remove(it));
                    }
                    self.arrangement.pages.insert(number, page);
                    page_numbers.insert(node, number);
                }
                None => left_over.push(node),
            }
        }
        left_over
    }

    /// The page of `setting` with a box for `node`, if it has room for that.
    fn page_with(&self, node: NodeId, setting: Setting<'_>) -> Option<Page> {
        let graph = &self.arrangement.graph;
        let page = self.arrangement.pages.get(&setting.number).cloned().unwrap_or_default();
        let end_boxes = page.end_boxes(graph).into_iter().map(|(_, rect)| rect);
        let boxes = page.boxes.iter().map(|placed| placed.rect).chain(end_boxes);
        let is_full = boxes.fold(0, |sum: i32, rect| sum.saturating_add(rect.area())) > FULL;
        let has_room = !is_full || self.displaced.get(&node) == Some(&setting.number);
        let mut connector = Connector::new(graph, page, Some(setting));
        match has_room.then(|| connector.with_new_box(node)).flatten() {
            Some(fuller) => Some(fuller.page),
            None => graph.is_schema_level().then(|| {
                connector.add_box_below(node);
                connector.page
            }),
        }
    }

    /// The pages to try for a new box, the best first.
    fn host_pages(&self, page_numbers: &PageNumbers, node: NodeId) -> Vec<usize> {
        let graph = &self.arrangement.graph;
        if let Part::Copy(figure) = graph[node].part {
            return vec![figure as usize];
        }
        let is_named = |hint: &&Vec<_>| graph[node].item.is_some_and(|item| hint.contains(&item));
        if let Some(hint) = self.hints.iter().find(is_named) {
            let others = named_by(graph, hint).into_iter();
            return others.filter_map(|other| page_numbers.get(&other).copied()).take(1).collect();
        }
        let mut hosts = Vec::from_iter(self.displaced.get(&node).copied());
        hosts.extend(relatives_pages(graph, page_numbers, node).into_iter().take(PAGES_TRIED));
        hosts.extend(page_numbers.values().copied().max().filter(|last| !hosts.contains(last)));
        hosts
    }
}

/// The pages of the boxes that `node` has lines to, with that of its supertype first.
fn relatives_pages(graph: &Graph, page_numbers: &PageNumbers, node: NodeId) -> Vec<usize> {
    let mut ties: BTreeMap<usize, usize> = BTreeMap::new();
    for link in graph[node].links() {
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
    let mut found = vec![node];
    let mut next = 0;
    while let Some(&node) = found.get(next) {
        for link in graph[node].links() {
            let other = graph[link].other_end(node);
            found.extend((new.contains(&other) && !found.contains(&other)).then_some(other));
        }
        next += 1;
    }
    found.len()
}
