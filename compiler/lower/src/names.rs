//! The names of declarations that clash in a view, for every back end.
//!
//! If `a.x` and `b.x` are both in the view from `s`, they are `a_dot_x` and `b_dot_x`:
//!
//! | Where | Which of them get that name |
//! |---|---|
//! | A long form | Both |
//! | Part 21, written | Those that `s` cannot name. Part 21 wants the name that `s` knows |
//! | Part 21, read | Both, and the names of the other rows are read too |
//! | Rust | All but one, which is the one that `s` can name or else the first |

use expressc_runtime::dictionary as rt;
use expressc_sema::{ItemId, Model, View};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Lowering;

/// What an item is called in place of a `name` that it cannot keep (ISO 10303-11, annex G).
pub fn prefixed_name(model: &Model, item: ItemId, name: &str) -> String {
    format!("{}_dot_{name}", model[model.home(item).schema].name)
}

/// The items that have the name of another of them, in the order given.
pub fn clashing(model: &Model, items: &[ItemId]) -> Vec<ItemId> {
    let mut counts = FxHashMap::<_, usize>::default();
    for &item in items {
        *counts.entry(model.name(item)).or_default() += 1;
    }
    items.iter().copied().filter(|&item| counts[&model.name(item)] > 1).collect()
}

fn top_level(view: &View<'_>) -> Vec<ItemId> {
    let items = view.items().iter().copied();
    items.filter(|&item| view.model().home(item).algorithm.is_none()).collect()
}

/// An item keeps the name by which the root knows it. One that the root cannot name keeps its own
/// if that is free. Generated code has these names, so they must never change.
pub(crate) fn unique_names(view: &View<'_>) -> FxHashMap<ItemId, String> {
    let model = view.model();
    let mut preferred: Vec<_> = top_level(view)
        .into_iter()
        .map(|item| match model.visibility(view.root(), item) {
            Some(visible) if visible.name != model.name(item) => (false, visible.name, item),
            visible => (visible.is_none(), model.name(item), item),
        })
        .collect();
    preferred.sort_by_key(|&(hidden, _, item)| {
        (hidden, item.as_named_type().is_none(), model[model.home(item).schema].name)
    });
    let (mut taken, mut names) = (FxHashSet::default(), FxHashMap::default());
    for (_, name, item) in preferred {
        let mut chosen = name.to_string();
        while !taken.insert(chosen.to_ascii_lowercase()) {
            chosen = prefixed_name(model, item, &chosen);
        }
        names.insert(item, chosen);
    }
    names
}

/// The clashing entities and types that the root cannot name, and that `names` leaves without a prefix.
pub(crate) fn prefixed_keywords(
    view: &View<'_>,
    names: &FxHashMap<ItemId, String>,
) -> FxHashMap<ItemId, String> {
    let (model, mut types) = (view.model(), top_level(view));
    types.retain(|item| item.as_named_type().is_some());
    let mut keywords = FxHashMap::default();
    for item in clashing(model, &types) {
        let keyword = prefixed_name(model, item, model.name(item).as_str());
        if model.visibility(view.root(), item).is_none()
            && !names.values().any(|name| name.eq_ignore_ascii_case(&keyword))
        {
            keywords.insert(item, keyword);
        }
    }
    keywords
}

impl Lowering<'_> {
    /// What Part 21 calls an entity or a type. One inside an algorithm has no such name.
    pub(crate) fn keyword(&self, item: ItemId) -> Option<String> {
        Some(self.keywords.get(&item).or(self.names.get(&item))?.to_ascii_uppercase())
    }

    /// The further names that data may give the entities and types that clash.
    pub(crate) fn other_keywords(&self) -> Vec<(String, rt::NamedType)> {
        let (model, mut aliases) = (self.model, Vec::new());
        for item in clashing(model, &top_level(&self.view)) {
            let Some(ty) = self.named_type(item) else { continue };
            let prefixed = prefixed_name(model, item, model.name(item).as_str());
            aliases.extend([self.name(item), prefixed].map(|name| (name.to_ascii_uppercase(), ty)));
        }
        aliases
    }
}
