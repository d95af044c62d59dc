//! The names that a mapping may use: everything in the view of the ARM, or of the MIM.

use expressc_sema::{AttributeId, ItemId, Model, NamedType, SchemaId, Tagged, View};
use expressc_syntax::{Diagnostic, Name, closest};
use rustc_hash::FxHashMap;

use super::Report;
use crate::codes;
use expressc_module::Word;

pub(super) struct Scope<'m> {
    pub(super) model: &'m Model,
    pub(super) view: View<'m>,
    items: FxHashMap<Name, ItemId>,
}

impl<'m> Scope<'m> {
    pub(super) fn new(model: &'m Model, root: SchemaId) -> Self {
        let view = View::new(model, root);
        let at_home = view.items().iter().map(|&item| (model.name(item), item));
        let in_root = model.visible_items(root).into_iter().map(|it| (it.name, it.item));
        let outermost = at_home.filter(|&(_, item)| model.home(item).algorithm.is_none());
        Self { model, items: outermost.chain(in_root).collect(), view }
    }

    pub(super) fn find(&self, name: Word<'_>) -> Option<ItemId> {
        self.items.get(&Name::existing(name.as_str())?).copied()
    }

    /// The item `name`, if `select` admits it. Either links the name or reports it as no `kind`.
    pub(super) fn resolve<T>(
        &self,
        name: Word<'_>,
        kind: &str,
        select: fn(ItemId) -> Option<T>,
        report: &mut Report,
    ) -> Option<T> {
        if let Some((item, selected)) = self.find(name).and_then(|it| Some((it, select(it)?))) {
            report.link(name, Tagged::Item(item));
            return Some(selected);
        }
        let root = self.model[self.view.root()].name;
        let candidates = self.items.iter().filter(|&(_, &item)| select(item).is_some());
        let meant = closest(name.as_str(), candidates.map(|(name, _)| name.as_str()));
        let mut error = unknown(name, format!("`{root}` has no {kind} `{name}`")).suggest(meant);
        if let Some(schema) = self.declarer_outside(name) {
            error = error.note(format!("`{schema}` declares it, but `{root}` does not import it"));
        }
        report.add(error);
        None
    }

    pub(super) fn named_type(&self, name: Word<'_>, report: &mut Report) -> Option<NamedType> {
        self.resolve(name, "entity or type", ItemId::as_named_type, report)
    }

    /// The latest declaration of an attribute of `owner`. Either links the name or reports it.
    pub(super) fn attribute(
        &self,
        owner: NamedType,
        name: Word<'_>,
        report: &mut Report,
    ) -> Option<AttributeId> {
        let known: Vec<AttributeId> = match owner {
            NamedType::Entity(entity) => self.model.declared_attributes(entity).collect(),
            NamedType::Type(_) => Vec::new(),
        };
        let spelling = |&attribute: &AttributeId| self.model[attribute].name.name.as_str();
        let found = known.iter().rfind(|it| spelling(it).eq_ignore_ascii_case(name.as_str()));
        match found {
            Some(&attribute) => report.link(name, Tagged::Attribute(attribute)),
            None => report.add(
                unknown(name, format!("`{}` has no attribute `{name}`", self.model.name(owner)))
                    .also(self.model.ident(owner).span, "declared here")
                    .suggest(closest(name.as_str(), known.iter().map(spelling))),
            ),
        }
        found.copied()
    }

    /// A schema that the root reaches, and that declares `name` without its coming into the view.
    fn declarer_outside(&self, name: Word<'_>) -> Option<Name> {
        let (model, name) = (self.model, Name::existing(name.as_str())?);
        let reached = model.reached_schemas(self.view.root());
        let item =
            reached.filter_map(|it| model.lookup(it, name)).find(|&it| !self.view.contains(it));
        Some(model[model.home(item?).schema].name)
    }
}

fn unknown(name: Word<'_>, message: String) -> Diagnostic {
    Diagnostic::new(codes::UNKNOWN_IN_MAPPING, name.span(), message)
}
