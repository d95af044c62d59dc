//! Gives a graph the further boxes that its layout has: continuations, and copies of boxes that repeat.

use std::collections::BTreeMap;

use super::matching::{Match, match_lines};
use super::{SavedBox, SavedLevel};
use crate::graph::{Graph, Key, LinkId, NodeId, Part, SCHEMA_ITSELF};

pub(super) fn with_parts(mut graph: Graph, saved: &SavedLevel) -> Graph {
    if graph.is_schema_level() {
        copy_schema_to_figures(&mut graph, saved);
    } else {
        add_continuations(&mut graph, saved);
        add_copies(&mut graph, saved);
    }
    graph
}

fn copy_schema_to_figures(graph: &mut Graph, tables: &SavedLevel) {
    let last = tables.values().map(|table| table.page).max().unwrap_or(1);
    let mut figures: BTreeMap<usize, Vec<LinkId>> = BTreeMap::new();
    for node in graph.unique_nodes() {
        let figure = tables.get(&graph.key(node)).map_or(last, |saved| saved.page);
        figures.entry(figure).or_default().extend(&graph[node].incoming);
    }
    figures.entry(1).or_default();
    for (figure, links) in figures {
        graph.copy(SCHEMA_ITSELF, figure as u32, &links);
    }
}

fn add_continuations(graph: &mut Graph, tables: &SavedLevel) {
    let mut chains: BTreeMap<Key, BTreeMap<u32, &SavedBox>> = BTreeMap::new();
    for (key, saved) in tables {
        if let (name, Part::Continuation(number)) = key.name_and_part() {
            chains.entry(Key::new(name)).or_default().insert(number, saved);
        }
    }
    for mut node in graph.unique_nodes().collect::<Vec<_>>() {
        let key = graph.key(node);
        let Some((chain, main)) = chains.get(&key).zip(tables.get(&key)) else { continue };
        let keys: BTreeMap<LinkId, Key> =
            graph.keyed_links(node).into_iter().map(|(key, link)| (link, key)).collect();
        // Each link with the number of its continuation. A new one goes with the one before it.
        let mut shares: Vec<(LinkId, u32)> = Vec::new();
        for link in graph.links_to_continue(node) {
            let holder = chain.iter().find(|(_, saved)| saved.lines.contains_key(&keys[&link]));
            let before = shares.last().filter(|(other, _)| graph[*other].kind == graph[link].kind);
            let inherited = before
                .filter(|_| !main.lines.contains_key(&keys[&link]))
                .map(|&(_, number)| number);
            shares.push((link, holder.map(|(&number, _)| number).or(inherited).unwrap_or(0)));
        }
        for &number in chain.keys().filter(|&&number| number > 0) {
            if shares.iter().any(|&(_, share)| share == number) {
                let later = shares.iter().filter(|(_, share)| *share >= number);
                let rest: Vec<LinkId> = later.map(|&(link, _)| link).collect();
                node = graph.continue_elsewhere(node, number, &rest);
            }
        }
    }
}

fn add_copies(graph: &mut Graph, tables: &SavedLevel) {
    let mut copies: BTreeMap<(NodeId, u32), Vec<LinkId>> = BTreeMap::new();
    for node in graph.unique_nodes() {
        let Some(saved) = tables.get(&graph.key(node)) else { continue };
        if saved.lines.values().all(|line| line.copy.is_none()) {
            continue;
        }
        for Match { link, line, .. } in match_lines(&graph.keyed_links(node), &saved.lines) {
            let other = graph[link].other_end(node);
            if let Some(key) = line.copy.as_ref().filter(|key| tables.contains_key(key))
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
