//! Items that a select or an enumeration has twice.

use expressc_syntax::ast::{self, Ident};
use expressc_syntax::{Diagnostic, Name};
use rustc_hash::FxHashMap;

use crate::codes;
use crate::model::*;

#[derive(PartialEq, Eq, Hash)]
enum Item {
    Member(NamedType),
    Value(Name),
}

pub(super) fn repeated(model: &Model) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    let mut listed: FxHashMap<Item, (TypeId, Ident)> = FxHashMap::default();
    for ty in model.types().filter(|&ty| !model[model[ty].home.schema].in_library) {
        listed.clear();
        for base in model.bases(ty).skip(1) {
            listed.extend(items(&model[base]).map(|(item, name)| (item, (base, name))));
        }
        for (item, name) in items(&model[ty]) {
            // An enumeration that lists an item twice by itself has an error already.
            let is_member = matches!(item, Item::Member(_));
            let (owner, first) = *listed.entry(item).or_insert((ty, name));
            let message = if owner != ty {
                format!("the base `{}` already has `{name}`", model[owner].name)
            } else if first != name && is_member {
                format!("`{}` lists `{name}` twice", model[ty].name)
            } else {
                continue;
            };
            warnings.push(
                Diagnostic::new(codes::REPEATED_ITEM, name.span, message)
                    .also(first.span, "first listed here"),
            );
        }
    }
    warnings
}

fn items(ty: &DefinedType) -> Box<dyn Iterator<Item = (Item, Ident)> + '_> {
    match (&ty.body, &ty.syntax.body) {
        (TypeBody::Select(select), ast::TypeBody::Select(written))
            if select.items.len() == written.items.len() =>
        {
            let members = select.items.iter().zip(&written.items);
            Box::new(members.map(|(&member, &name)| (Item::Member(member), name)))
        }
        (TypeBody::Enumeration(enumeration), _) => {
            Box::new(enumeration.items.iter().map(|&name| (Item::Value(name.name), name)))
        }
        _ => Box::new(std::iter::empty()),
    }
}
