//! Tells a renamed declaration or attribute from a deleted one and a new one.
//!
//! A declaration is known by its lines: `attribute id`, `subtype bolt`, and the lines of others that
//! name it. A name that has gone and one that is new are taken for the same declaration if they have
//! mostly the same lines, if the same attribute leads to both, or if the names are alike.

use std::collections::{BTreeMap, BTreeSet};

use expressc_syntax::closest;

use super::{SavedBox, SavedLevel, SavedLine};
use crate::geometry::Rect;
use crate::graph::{Graph, Key, LinkId, NodeId, Part};

/// In hundredths of the lines of both.
const LEAST_LIKENESS: usize = 34;
const LIKE_NAME: usize = 34;
const SAME_USE: usize = 34;
/// With more names gone, the file belongs to another schema and comparing all pairs is wasted.
const MOST_PAIRS: usize = 250_000;

/// Gives the boxes of renamed declarations their new names, and returns the old and new names.
pub(super) fn follow_renames(graph: &Graph, saved: &mut SavedLevel) -> Vec<(Key, Key)> {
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
    let (none, is_only_pair) = (BTreeSet::new(), gone.len() == 1 && new.len() == 1);
    let is_only_bare_pair = gone.iter().filter(|&&old| !before.contains_key(old)).count() == 1
        && new.iter().filter(|(key, _)| !now.contains_key(key)).count() == 1;
    let mut pairs = Vec::new();
    for &old in &gone {
        let like_name = closest(old.as_str(), new.iter().map(|(key, _)| key.as_str()));
        let uses = lines_to(saved, &saved[old]);
        let was_used = !uses.is_empty() || saved[old].lines.keys().any(SavedLine::is_entry);
        for &(key, &node) in &new {
            let (a, b) = (before.get(old).unwrap_or(&none), now.get(key).unwrap_or(&none));
            let lines = match a.union(b).count() {
                0 if is_only_bare_pair && was_used != graph[node].incoming.is_empty() => {
                    LEAST_LIKENESS
                }
                0 => 0,
                _ if is_only_pair && !a.is_disjoint(b) => LEAST_LIKENESS,
                _ if is_only_pair && has_same_target(graph, node, saved, old) => LEAST_LIKENESS,
                all => 100 * a.intersection(b).count() / all,
            };
            let has_same_use = graph[node].incoming.iter().any(|&link| {
                graph[link].attribute.is_some_and(|name| {
                    uses.contains(&(&graph.key(graph[link].from), Key::new(name.as_str())))
                })
            });
            let likeness = lines
                + usize::from(has_same_use) * SAME_USE
                + usize::from(like_name == Some(key.as_str())) * LIKE_NAME;
            pairs
                .extend((likeness >= LEAST_LIKENESS).then(|| (likeness, old.clone(), key.clone())));
        }
    }
    pairs.sort_by_key(|&(likeness, ..)| std::cmp::Reverse(likeness));
    let mut renames: BTreeMap<Key, Key> = BTreeMap::new();
    for (_, old, new) in pairs {
        if !renames.values().any(|taken| *taken == new) {
            renames.entry(old).or_insert(new);
        }
    }
    rename(saved, &renames);
    renames.into_iter().collect()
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
    for (owner, line) in lines.filter(|(_, line)| !SavedLine::is_entry(line)) {
        let (owner, (relation, other)) =
            (Key::new(owner.name_and_part().0), line.relation_and_name());
        let other = Key::new(other);
        let [is_owner_unknown, is_other_unknown] =
            [unknown.contains(&owner), names_a_box(&line) && unknown.contains(&other)];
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

fn names_a_box(line: &Key) -> bool {
    !matches!(line.relation_and_name().0, "attribute" | "inverse" | "entry")
}

fn rename(saved: &mut SavedLevel, renames: &BTreeMap<Key, Key>) {
    for (key, mut saved_box) in std::mem::take(saved) {
        let lines = std::mem::take(&mut saved_box.lines).into_iter().map(|(line, saved)| {
            let (relation, other) = line.relation_and_name();
            match renames.get(&Key::new(other)).filter(|_| names_a_box(&line)) {
                Some(new) => (Key::new(format!("{relation} {new}")), saved),
                None => (line, saved),
            }
        });
        saved_box.lines = lines.collect();
        let (name, part) = key.name_and_part();
        let new = renames.get(&Key::new(name)).map(|new| Key::of_box(new.as_str(), part));
        saved.insert(new.unwrap_or(key), saved_box);
    }
}

/// Finds the saved line of each link, and says whether that has the same key. A link whose key is
/// new takes the place of a line of its kind that has gone.
pub(super) fn match_lines<'s>(
    links: &[(Key, LinkId)],
    lines: &'s BTreeMap<Key, SavedLine>,
) -> Vec<(LinkId, &'s SavedLine, bool)> {
    let present: BTreeSet<&Key> = links.iter().map(|(key, _)| key).collect();
    let mut gone: Vec<(&Key, &SavedLine)> =
        lines.iter().filter(|(key, _)| !present.contains(key)).collect();
    gone.sort_by_key(|(_, line)| line.path.last().map(|end| (end.y, end.x)));
    let matched = links.iter().filter_map(|(key, link)| match lines.get(key) {
        Some(line) => Some((*link, line, true)),
        None => {
            let relation = key.relation_and_name().0;
            let index = gone.iter().position(|(old, _)| old.relation_and_name().0 == relation)?;
            Some((*link, gone.remove(index).1, false))
        }
    });
    matched.collect()
}
