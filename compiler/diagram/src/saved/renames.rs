//! Tells a renamed declaration from a deleted one and a new one, as `diff` does.
//!
//! All that is left of the old version is its layout file. So a declaration is known by its lines, such as
//! `attribute id` and `subtype bolt`, and by the boxes at which their points end.

use std::collections::BTreeMap;

use expressc_diff::likeness::{self, Clue, Evidence, Outline, Weight};

use super::{Renames, SavedBox, SavedLevel, SavedLine};
use crate::geometry::Rect;
use crate::graph::{Graph, Key, NodeId, Part};

/// What one version says of a box.
#[derive(Default)]
struct Lines {
    /// The lines of the box, each with the box at which it ends, if that is known and no part of its
    /// key.
    own: Vec<(Key, Option<Key>)>,
    is_used: bool,
}

/// The new name in `graph` of each declaration that `saved` has under an old one.
pub(crate) fn find_renames(graph: &Graph, saved: &SavedLevel) -> Renames {
    let present: BTreeMap<Key, NodeId> =
        graph.unique_nodes().map(|node| (graph.key(node), node)).collect();
    let is_gone = |key: &Key| key.name_and_part().1 == Part::Main && !present.contains_key(key);
    if !saved.keys().any(is_gone) || present.keys().all(|key| saved.contains_key(key)) {
        return Renames::new();
    }
    let before = saved_lines(saved);
    let now = present_lines(graph, &present);
    let old: Vec<_> = before
        .iter()
        .map(|(key, lines)| outline(key, lines, saved.contains_key(key) && is_gone(key)))
        .collect();
    let new: Vec<_> =
        now.iter().map(|(key, lines)| outline(key, lines, !saved.contains_key(key))).collect();
    let [before, now] = [before, now].map(|boxes| boxes.into_keys().collect::<Vec<_>>());
    let pairs = likeness::find_renames(&old, &new, Evidence::Best).into_iter();
    pairs.map(|(from, to)| (before[from].clone(), now[to].clone())).collect()
}

fn saved_lines(saved: &SavedLevel) -> BTreeMap<Key, Lines> {
    let (mut boxes, mut pages) = (BTreeMap::<Key, Lines>::new(), BTreeMap::<usize, Vec<_>>::new());
    saved.iter().for_each(|(key, table)| pages.entry(table.page).or_default().push((key, table)));
    let main = |key: &Key| Key::new(key.name_and_part().0);
    for (key, table) in saved {
        boxes.entry(main(key)).or_default().is_used |= table.lines.keys().any(Key::is_entry);
        for (line_key, line) in &table.lines {
            let end = pages[&table.page]
                .iter()
                .find(|(_, other)| ends_at(table, line, other))
                .map(|it| main(it.0));
            if let Some(end) = end.clone().filter(|_| !line_key.is_entry()) {
                boxes.entry(end).or_default().is_used = true;
            }
            boxes.entry(main(key)).or_default().add(line_key, end);
        }
    }
    boxes
}

fn present_lines(graph: &Graph, present: &BTreeMap<Key, NodeId>) -> BTreeMap<Key, Lines> {
    let boxes = present.iter().map(|(key, &node)| {
        let mut lines = Lines { own: Vec::new(), is_used: !graph[node].incoming.is_empty() };
        for (line, link) in graph.keyed_links(node) {
            let end = Some(graph.key(graph[link].to)).filter(|end| present.contains_key(end));
            lines.add(&line, end);
        }
        (key.clone(), lines)
    });
    boxes.collect()
}

impl Lines {
    fn add(&mut self, line: &Key, end: Option<Key>) {
        let relation = line.relation_and_name().0;
        if !line.is_entry() && relation != "continued" {
            let end = end.filter(|_| ["attribute", "underlying"].contains(&relation));
            self.own.push((line.clone(), end));
        }
    }
}

/// Whether a line of `owner` ends at `target`, a box on its page. The file tells that only by its points.
fn ends_at(owner: &SavedBox, line: &SavedLine, target: &SavedBox) -> bool {
    let rect = target.size.map(|size| Rect::at(target.corner.x, target.corner.y, size));
    rect.zip(line.path.last()).is_some_and(|(rect, &end)| rect.touches(owner.corner + end))
}

fn outline(key: &Key, lines: &Lines, is_unmatched: bool) -> Outline {
    // The name of an interfaced item, `schema.item`, must be one word.
    let word = |key: &Key| key.as_str().replace('.', "_");
    let clue = |role, text, weight| Clue {
        role,
        text,
        role_weight: weight,
        text_weight: Weight::Weak,
        use_weight: weight,
    };
    let mut clues = Vec::new();
    for (line, end) in &lines.own {
        clues.push(clue(word(line), end.as_ref().map(word).unwrap_or_default(), Weight::Strong));
        clues.extend(
            end.iter()
                .map(|end| clue(format!("line to {}", word(end)), String::new(), Weight::Weak)),
        );
    }
    // A box without lines of its own may be used only from other pages, whose lines do not say so.
    if lines.own.is_empty() && lines.is_used {
        clues.push(clue("used".into(), String::new(), Weight::Weak));
    }
    Outline { name: word(key), kind: is_unmatched.then(String::new), clues }
}
