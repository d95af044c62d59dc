//! Decides which items the long form has, and what they are called.

use expressc_driver::Compilation;
use expressc_lower::{clashing, prefixed_name};
use expressc_sema::*;
use expressc_syntax::{Diagnostic, Name, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::damage::{self, Replacement};
use crate::selects::Selects;

pub(crate) struct Plan<'a> {
    pub(crate) compilation: &'a Compilation,
    pub(crate) model: &'a Model,
    pub(crate) view: &'a View<'a>,
    pub(crate) schema_name: String,
    /// By name.
    pub(crate) kept: Vec<ItemId>,
    pub(crate) selects: Selects,
    /// In order of place.
    pub(crate) type_strings: Vec<&'a TypeString>,
    /// In order of place.
    pub(crate) replacements: Vec<Replacement>,
    /// The items whose names clash, with their new ones.
    prefixed: FxHashMap<ItemId, String>,
    /// How many items and enumerations claim each name.
    claims: FxHashMap<Name, usize>,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(compilation: &'a Compilation, view: &'a View<'a>) -> (Self, Vec<Diagnostic>) {
        let model = view.model();
        let mut type_strings: Vec<&TypeString> = model.type_strings().iter().collect();
        type_strings.sort_by_key(|string| string.span);
        let (selects, mut diagnostics) = Selects::new(view);
        let root_name = model[view.root()].name;
        let mut plan = Plan {
            compilation,
            model,
            view,
            schema_name: if root_name.lower().ends_with("_lf") {
                root_name.to_string()
            } else {
                format!("{root_name}_LF")
            },
            kept: Vec::new(),
            selects,
            type_strings,
            replacements: Vec::new(),
            prefixed: FxHashMap::default(),
            claims: FxHashMap::default(),
        };
        plan.keep();
        let (replacements, warnings) = damage::replacements(model, view.root(), &plan.kept);
        plan.replacements = replacements;
        plan.kept.retain(|&item| !damage::is_left_out(model, item));
        diagnostics.extend(warnings);
        plan.settle_names();
        (plan, diagnostics)
    }

    /// Keeps the entities and rules, what the root declares or USEs, and all that those need.
    fn keep(&mut self) {
        let model = self.model;
        let view = self.view;
        let mut pending: Vec<ItemId> =
            view.items().iter().copied().filter(|&item| self.is_always_kept(item)).collect();
        let mut kept = FxHashSet::default();
        while let Some(item) = pending.pop() {
            if view.contains(item) && model.home(item).algorithm.is_none() && kept.insert(item) {
                pending.extend(self.needs(item));
            }
        }
        self.kept = kept.into_iter().collect();
        self.kept.sort_by_key(|&item| (model.name(item), model[model.home(item).schema].name));
    }

    fn is_always_kept(&self, item: ItemId) -> bool {
        match (item, self.view.presence(item)) {
            (ItemId::Entity(_), _) => true,
            (ItemId::Type(ty), Some(Presence::Visible(Route::Local | Route::Use))) => {
                self.model[ty].base().is_none() && !self.selects.is_empty(ty)
            }
            (ItemId::Constant(_), Some(Presence::Visible(Route::Local))) => true,
            _ => self.model.is_rule(item),
        }
    }

    fn needs(&self, item: ItemId) -> Vec<ItemId> {
        let model = self.model;
        let mut needed = Vec::new();
        let mut text = model.span(item);
        match item {
            ItemId::Type(ty) if !matches!(model[ty].body, TypeBody::Underlying(_)) => {
                needed.extend(self.selects.needs(self.view, ty));
                text.start =
                    model[ty].syntax.where_rules.first().map_or(text.end, |rule| rule.span.start);
            }
            _ => {}
        }
        needed.extend(model.references_in(text).iter().filter_map(
            |reference| match reference.target {
                Target::Item(other) => Some(other),
                Target::EnumerationItem(ty, _) => model.bases(ty).last().map(ItemId::from),
                _ => None,
            },
        ));
        let tested = self
            .strings_in(text)
            .iter()
            .filter_map(|string| model.resolve_type_string(&string.text));
        needed.extend(
            tested
                .filter(|named| !matches!(named, NamedType::Type(ty) if self.selects.is_empty(*ty)))
                .map(ItemId::from),
        );
        needed
    }

    /// The entities of the view, except those inside an algorithm, which are copied with it.
    pub(crate) fn entities(&self) -> impl Iterator<Item = EntityId> {
        self.view.entities().filter(|&entity| self.model[entity].home.algorithm.is_none())
    }

    /// The attributes of [`Plan::entities`].
    pub(crate) fn attributes(&self) -> impl Iterator<Item = AttributeId> {
        self.entities().flat_map(|entity| self.model[entity].attributes.iter().copied())
    }

    pub(crate) fn strings_in(&self, span: Span) -> &[&'a TypeString] {
        let before = |limit: Span| {
            self.type_strings.partition_point(|string| string.span.at_start() < limit)
        };
        &self.type_strings[before(span.at_start())..before(span.at_end())]
    }

    fn settle_names(&mut self) {
        let model = self.model;
        let renamed = clashing(model, &self.kept).into_iter().chain(self.captured());
        self.prefixed = renamed
            .map(|item| (item, prefixed_name(model, item, model.name(item).as_str())))
            .collect();
        for &item in &self.kept {
            *self.claims.entry(model.name(item)).or_default() += 1;
            if let ItemId::Type(ty) = item
                && model[ty].base().is_none()
                && model.fundamental(ty) == ty
            {
                for member in &self.view.enumeration_domain(ty) {
                    *self.claims.entry(member.item).or_default() += 1;
                }
            }
        }
    }

    /// The constants and algorithms whose own name, put back for an alias, a variable or attribute would hide.
    fn captured(&self) -> Vec<ItemId> {
        let model = self.model;
        let mut found = Vec::new();
        for &user in &self.kept {
            for reference in model.references_in(model.span(user)) {
                let Target::Item(item @ (ItemId::Constant(_) | ItemId::Algorithm(_))) =
                    reference.target
                else {
                    continue;
                };
                let name = model.name(item);
                if !self.spells(reference.span, name) && self.hides(user, name) {
                    found.push(item);
                }
            }
        }
        found
    }

    /// Whether `item` has an attribute, a variable or another part called `name`.
    fn hides(&self, item: ItemId, name: Name) -> bool {
        let model = self.model;
        matches!(item, ItemId::Entity(entity) if !model.find_attributes(entity, name).is_empty())
            || model.parts(item).iter().any(|part| part.name == name)
            || model.references_in(model.span(item)).iter().any(|reference| {
                matches!(reference.target, Target::Variable(_)) && self.spells(reference.span, name)
            })
    }

    fn spells(&self, span: Span, name: Name) -> bool {
        self.compilation.sources.text(span).eq_ignore_ascii_case(name.as_str())
    }

    /// What the long form calls an item.
    pub(crate) fn name(&self, item: impl Into<ItemId>) -> &str {
        let item = item.into();
        self.prefixed.get(&item).map_or(self.model.name(item).as_str(), String::as_str)
    }

    /// The name in a type string, with its apostrophes.
    pub(crate) fn type_string(&self, item: impl Into<ItemId>) -> String {
        format!("'{}.{}'", self.schema_name, self.name(item)).to_ascii_uppercase()
    }

    /// Whether an enumeration item would be hidden or ambiguous if it stood bare.
    pub(crate) fn is_contested(&self, name: Name) -> bool {
        self.claims.get(&name).is_some_and(|&claims| claims > 1)
    }

    /// Whether a kept item is called `name`.
    fn is_taken(&self, name: &str) -> bool {
        Name::existing(name).is_some_and(|name| self.claims.contains_key(&name))
    }

    /// `wanted`, with a number if that is taken.
    pub(crate) fn fresh_name(&self, wanted: &str) -> String {
        let numbered = (2..).map(|number| format!("{wanted}_{number}"));
        let mut names = std::iter::once(wanted.to_owned()).chain(numbered);
        names.find(|name| !self.is_taken(name)).unwrap_or_default()
    }

    pub(crate) fn declaration(&self, item: ItemId) -> String {
        match item {
            ItemId::Entity(entity) => self.entity(entity),
            ItemId::Type(ty) => self.defined_type(ty),
            _ => {
                let whole = self.model.span(item);
                let name = self.model.ident(item).span;
                [
                    self.copy(whole.at_start().to(name.at_start())),
                    self.name(item).into(),
                    self.copy(name.at_end().to(whole)),
                ]
                .join(" ")
            }
        }
    }

    /// A damaged entity or type as its author wrote it, since any rewriting would guess at what it means.
    pub(crate) fn damaged_declaration(&self, item: ItemId) -> Option<String> {
        let mark =
            damage::remark("copied as it is, with an error", &self.model.damage_to(item)?.reason);
        Some(format!("{mark}\n{}\n\n", self.compilation.sources.text(self.model.span(item))))
    }
}
