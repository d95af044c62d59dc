//! Tells a renamed declaration from a deleted one and a new one.
//!
//! A declaration is known by its lines: `attribute id`, `subtype bolt`, and the lines of others that
//! name it. A name that has gone and one that is new are taken for the same declaration if they have
//! mostly the same lines, if the same attribute leads to both, or if the names are alike. Less will
//! do if neither has anything in common with a third. Each rename that is found makes more lines
//! match, so the search is repeated until it finds no more.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use expressc_syntax::closest;

use super::{Renames, SavedBox, SavedLevel, SavedLine, apply_renames};
use crate::geometry::Rect;
use crate::graph::{Graph, Key, NodeId, Part};

// Likeness is in hundredths of the lines of both.
const LEAST_LIKENESS: usize = 34;
const LIKE_NAME: usize = 34;
const SAME_USE: usize = 34;
/// For a line to the same box, or for having no line at all.
const FAINT_LIKENESS: usize = 1;
/// With more names gone, the file belongs to another schema and comparing all pairs is wasted.
const MOST_PAIRS: usize = 250_000;

struct Pair {
    likeness: usize,
    old: Key,
    new: Key,
}

/// The new name in `graph` of each declaration that `saved` has under an old one.
pub(crate) fn find_renames(graph: &Graph, saved: &SavedLevel) -> Renames {
    let (mut renames, mut saved) = (Renames::new(), Cow::Borrowed(saved));
    loop {
        let found = likeliest(pairs(graph, &saved));
        if found.is_empty() {
            return renames;
        }
        apply_renames(saved.to_mut(), &found);
        renames.extend(found);
    }
}

fn likeliest(mut pairs: Vec<Pair>) -> Renames {
    pairs.sort_by_key(|pair| Reverse(pair.likeness));
    let is_sole = |pair: &Pair| {
        pairs.iter().filter(|it| it.old == pair.old || it.new == pair.new).count() == 1
    };
    let mut renames = Renames::new();
    for pair in pairs.iter().filter(|pair| pair.likeness >= LEAST_LIKENESS || is_sole(pair)) {
        if !renames.values().any(|taken| *taken == pair.new) {
            renames.entry(pair.old.clone()).or_insert_with(|| pair.new.clone());
        }
    }
    renames
}

/// Each name that has gone with each new one that it has anything in common with.
fn pairs(graph: &Graph, saved: &SavedLevel) -> Vec<Pair> {
    let present: BTreeMap<Key, NodeId> =
        graph.unique_nodes().map(|node| (graph.key(node), node)).collect();
    let is_gone = |key: &&Key| key.name_and_part().1 == Part::Main && !present.contains_key(key);
    let gone: Vec<&Key> = saved.keys().filter(is_gone).collect();
    let new: Vec<(&Key, &NodeId)> =
        present.iter().filter(|(key, _)| !saved.contains_key(key)).collect();
    if gone.is_empty() || gone.len() * new.len() > MOST_PAIRS {
        return Vec::new();
    }
    let unknown: BTreeSet<&Key> =
        gone.iter().copied().chain(new.iter().map(|(key, _)| *key)).collect();
    let saved_lines = saved
        .iter()
        .flat_map(|(owner, saved)| saved.lines.keys().map(|line| (owner.clone(), line.clone())));
    let present_lines = present.iter().flat_map(|(owner, &node)| {
        graph.keyed_links(node).into_iter().map(|(line, _)| (owner.clone(), line))
    });
    let (before, now) = (traits(saved_lines, &unknown), traits(present_lines, &unknown));
    let (none, mut pairs) = (BTreeSet::new(), Vec::new());
    for &old in &gone {
        let like_name = closest(old.as_str(), new.iter().map(|(key, _)| key.as_str()));
        let uses = lines_to(saved, &saved[old]);
        let was_used = !uses.is_empty() || saved[old].lines.keys().any(Key::is_entry);
        for &(key, &node) in &new {
            let (a, b) = (before.get(old).unwrap_or(&none), now.get(key).unwrap_or(&none));
            let lines = match (a.intersection(b).count(), a.union(b).count()) {
                (_, 0) if was_used != graph[node].incoming.is_empty() => FAINT_LIKENESS,
                (0, _) => usize::from(has_same_target(graph, node, saved, old)) * FAINT_LIKENESS,
                (common, all) => (100 * common / all).max(FAINT_LIKENESS),
            };
            let has_same_use = graph[node].incoming.iter().any(|&link| {
                let name = graph[link].attribute.map(|name| Key::new(name.as_str()));
                name.is_some_and(|name| uses.contains(&(&graph.key(graph[link].from), name)))
            });
            let likeness = lines
                + usize::from(has_same_use) * SAME_USE
                + usize::from(like_name == Some(key.as_str())) * LIKE_NAME;
            pairs.extend((likeness > 0).then(|| Pair {
                likeness,
                old: old.clone(),
                new: key.clone(),
            }));
        }
    }
    pairs
}

/// Whether a line of `owner` ends at `target`. The file tells that only by its points.
fn ends_at(owner: &SavedBox, line: &SavedLine, target: &SavedBox) -> bool {
    let rect = target.size.map(|size| Rect::at(target.corner.x, target.corner.y, size));
    owner.page == target.page
        && rect.zip(line.path.last()).is_some_and(|(rect, &end)| rect.touches(owner.corner + end))
}

/// The owner and the name of each attribute that led to `target` on its page.
fn lines_to<'s>(saved: &'s SavedLevel, target: &SavedBox) -> Vec<(&'s Key, Key)> {
    let mut uses = Vec::new();
    for (key, owner) in saved.iter().filter(|(_, owner)| owner.page == target.page) {
        for (line_key, line) in &owner.lines {
            if let ("attribute", name) = line_key.relation_and_name()
                && ends_at(owner, line, target)
            {
                uses.push((key, Key::new(name)));
            }
        }
    }
    uses
}

/// Whether a line of `node` leads to a box that a line of `old` led to.
fn has_same_target(graph: &Graph, node: NodeId, saved: &SavedLevel, old: &Key) -> bool {
    let links = graph[node].outgoing.iter();
    let mut targets = links.filter_map(|&link| saved.get(&graph.key(graph[link].to)));
    targets.any(|target| saved[old].lines.values().any(|line| ends_at(&saved[old], line, target)))
}

/// What the lines say of each of the `unknown` names, without using any such name.
fn traits(
    lines: impl Iterator<Item = (Key, Key)>,
    unknown: &BTreeSet<&Key>,
) -> BTreeMap<Key, BTreeSet<Key>> {
    let mut traits: BTreeMap<Key, BTreeSet<Key>> = BTreeMap::new();
    for (owner, line) in lines.filter(|(_, line)| !line.is_entry()) {
        let (owner, (relation, other)) =
            (Key::new(owner.name_and_part().0), line.relation_and_name());
        let other = Key::new(other);
        let [is_owner_unknown, is_other_unknown] =
            [unknown.contains(&owner), line.names_a_box() && unknown.contains(&other)];
        if is_other_unknown {
            let owner = if is_owner_unknown { "" } else { owner.as_str() };
            traits
                .entry(other.clone())
                .or_default()
                .insert(Key::new(format!("is {relation} of {owner}")));
        }
        if is_owner_unknown && relation != "continued" {
            traits.entry(owner).or_default().insert(if is_other_unknown {
                Key::new(relation)
            } else {
                line.clone()
            });
        }
    }
    traits
}
