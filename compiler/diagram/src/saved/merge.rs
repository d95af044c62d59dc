//! Saves a layout while its schema has errors.
//!
//! An error can hide a declaration or a line, and the mark on a damaged box can push its neighbours.
//! Neither should stay when the error is gone. So the file takes only what the author has changed and
//! the pages that have something new, and it keeps every box and line that is missing.

use std::collections::BTreeSet;

use super::{SavedBox, SavedLevel, SavedSchema};

impl SavedSchema {
    /// This is what the file says, `drawn` what became of that, and `edited` what the author then
    /// made of it.
    pub(crate) fn merged(&self, drawn: &Self, edited: Self) -> Self {
        let is_automatic = edited.schema_level.is_empty();
        let schema_level = merged(&self.schema_level, &drawn.schema_level, edited.schema_level);
        Self {
            entity_level: merged(&self.entity_level, &drawn.entity_level, edited.entity_level),
            schema_level: if is_automatic { SavedLevel::new() } else { schema_level },
            titles: edited.titles,
        }
    }
}

fn merged(stored: &SavedLevel, drawn: &SavedLevel, edited: SavedLevel) -> SavedLevel {
    let with_more = drawn.iter().filter(|(key, now)| has_more(now, stored.get(key)));
    let fuller_pages: BTreeSet<usize> = with_more.map(|(_, now)| now.page).collect();
    let mut merged = stored.clone();
    merged.retain(|key, _| edited.contains_key(key) || !drawn.contains_key(key));
    for (key, mut new) in edited {
        if let Some((old, before)) = stored.get(&key).zip(drawn.get(&key)) {
            if *before == new && !fuller_pages.contains(&new.page) {
                continue;
            }
            for (line, saved) in &old.lines {
                if !before.lines.contains_key(line) {
                    new.lines.entry(line.clone()).or_insert_with(|| saved.clone());
                }
            }
        }
        merged.insert(key, new);
    }
    merged
}

/// Whether the box is new, or has a new line that no error explains.
fn has_more(now: &SavedBox, stored: Option<&SavedBox>) -> bool {
    stored.is_none_or(|stored| {
        now.lines.keys().any(|line| !stored.lines.contains_key(line) && !line.leads_to_unknown())
    })
}
