//! Finds the saved line that stands for each link of a box.

use std::collections::{BTreeMap, BTreeSet};

use super::SavedLine;
use crate::graph::{Key, LinkId};

/// A link, and the saved line that stands for it.
pub(super) struct Match<'s> {
    pub(super) link: LinkId,
    pub(super) line: &'s SavedLine,
    pub(super) has_same_key: bool,
}

/// A link whose key is new takes the place of a line of its kind
/// that has gone.
pub(super) fn match_lines<'s>(
    links: &[(Key, LinkId)],
    lines: &'s BTreeMap<Key, SavedLine>,
) -> Vec<Match<'s>> {
    let present: BTreeSet<&Key> = links.iter().map(|(key, _)| key).collect();
    let mut gone: Vec<(&Key, &SavedLine)> =
        lines.iter().filter(|(key, _)| !present.contains(key)).collect();
    gone.sort_by_key(|(_, line)| line.path.last().map(|end| (end.y, end.x)));
    let matched = links.iter().filter_map(|&(ref key, link)| match lines.get(key) {
        Some(line) => Some(Match { link, line, has_same_key: true }),
        None => {
            let relation = key.relation_and_name().0;
            let index = gone.iter().position(|(old, _)| old.relation_and_name().0 == relation)?;
            Some(Match { link, line: gone.remove(index).1, has_same_key: false })
        }
    });
    matched.collect()
}
