//! The text of the old version, as it would read after only its renames.

use expressc_sema::{ItemId, Target, TypeBody};
use expressc_syntax::ast::Ident;
use expressc_syntax::{Name, Span};
use rustc_hash::FxHashMap;

use super::Account;

#[derive(Default)]
pub(crate) struct Spellings {
    /// The new name for each place where an old one stands.
    names: FxHashMap<Span, Name>,
    /// By the old text of a type string after its schema, in upper case.
    strings: FxHashMap<String, String>,
}

impl Spellings {
    pub(super) fn new(account: &Account<'_>) -> Self {
        let (old, new) = (&account.old.model, &account.new.model);
        let mut spellings = Self::default();
        let mut renamed = FxHashMap::default();
        let mut rename = |target, declared: Ident, name: Name| {
            if declared.name != name {
                renamed.insert(target, (declared.name, name));
                spellings.names.insert(declared.span, name);
            }
        };
        for (&item, &now) in &account.items {
            rename(Target::Item(item), old.ident(item), new.name(now));
        }
        for attribute in old.attributes() {
            let name = account.attribute_name(attribute);
            rename(Target::Attribute(attribute), old[attribute].name, name);
        }
        for (&(ty, item), &name) in &account.enumeration_items {
            let TypeBody::Enumeration(list) = &old[ty].body else { continue };
            for &declared in list.items.iter().filter(|declared| declared.name == item) {
                rename(Target::EnumerationItem(ty, item), declared, name);
            }
        }
        if renamed.is_empty() {
            return spellings;
        }
        for reference in old.references() {
            let target = match reference.target {
                Target::Population(entity) => Target::Item(entity.into()),
                Target::LateAttribute(Some(attribute)) => Target::Attribute(attribute),
                other => other,
            };
            // An alias stays as it is.
            if let Some(&(before, name)) = renamed.get(&target)
                && account.old.sources.text(reference.span).eq_ignore_ascii_case(before.as_str())
            {
                spellings.names.insert(reference.span, name);
            }
        }
        for (target, (before, name)) in renamed {
            let texts = match target {
                Target::Item(ItemId::Entity(_) | ItemId::Type(_)) => (before.upper(), name.upper()),
                Target::Attribute(it) => (
                    format!("{}.{}", old[old[it].owner].name.upper(), before.upper()),
                    name.upper(),
                ),
                _ => continue,
            };
            spellings.strings.extend([texts]);
        }
        spellings
    }

    pub(crate) fn name(&self, ident: &Ident) -> Name {
        self.names.get(&ident.span).copied().unwrap_or(ident.name)
    }

    /// For `SCHEMA.ENTITY` or `SCHEMA.ENTITY.ATTRIBUTE`. Any other text stays as it is.
    pub(crate) fn string(&self, text: String) -> String {
        let Some((schema, rest)) = text.split_once('.') else { return text };
        let new = |old: &str| self.strings.get(&old.to_ascii_uppercase()).map(String::as_str);
        match rest.split_once('.') {
            None => format!("{schema}.{}", new(rest).unwrap_or(rest)),
            Some((entity, attribute)) => {
                let attribute = new(rest).unwrap_or(attribute);
                format!("{schema}.{}.{}", new(entity).unwrap_or(entity), attribute)
            }
        }
    }
}
