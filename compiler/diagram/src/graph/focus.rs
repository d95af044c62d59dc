//! The neighbourhood of one declaration, across schemas.

use expressc_sema::{ItemId, Model, Type, TypeBody};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Graph, build::build};

/// `centre` and whatever is at most `depth` lines from it. The outermost boxes show only their
/// lines inwards.
pub(crate) fn around(model: &Model, centre: ItemId, depth: usize) -> Graph {
    let mut neighbours: FxHashMap<ItemId, Vec<ItemId>> = FxHashMap::default();
    for item in model.items().filter(|&item| model.home(item).algorithm.is_none()) {
        for named in named_by(model, item) {
            neighbours.entry(item).or_default().push(named);
            neighbours.entry(named).or_default().push(item);
        }
    }
    let mut inner = FxHashSet::default();
    let mut items = vec![centre];
    let mut seen = FxHashSet::from_iter([centre]);
    for _ in 0..depth {
        let rim = items[inner.len()..].to_vec();
        if rim.is_empty() {
            break;
        }
        let next = rim.iter().filter_map(|item| neighbours.get(item)).flatten();
        items.extend(next.filter(|&&item| seen.insert(item)));
        inner.extend(rim);
    }
    let shows = |from, to: Option<ItemId>| {
        inner.contains(&from) || to.is_some_and(|to| inner.contains(&to))
    };
    build(model, model.home(centre).schema, &items, &shows)
}

/// The declarations that `item` has a line to or from because of what it says itself.
fn named_by(model: &Model, item: ItemId) -> Vec<ItemId> {
    let element = |ty: &Type| ty.innermost().as_named().map(ItemId::from);
    match item {
        ItemId::Entity(id) => {
            let types =
                model[id].attributes.iter().filter_map(|&attribute| element(&model[attribute].ty));
            model[id].supertypes.iter().map(|&supertype| supertype.into()).chain(types).collect()
        }
        ItemId::Type(id) => {
            let mut named: Vec<ItemId> = model[id].base().into_iter().map(Into::into).collect();
            match &model[id].body {
                TypeBody::Underlying(ty) => named.extend(element(ty)),
                TypeBody::Select(select) => {
                    named.extend(select.items.iter().map(|&member| ItemId::from(member)))
                }
                TypeBody::Enumeration(_) => {}
            }
            named
        }
        ItemId::Constraint(id) => model[id]
            .entity
            .iter()
            .chain(&model[id].total_over)
            .map(|&entity| entity.into())
            .collect(),
        ItemId::Constant(_) | ItemId::Algorithm(_) => Vec::new(),
    }
}
