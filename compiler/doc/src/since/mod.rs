//! What differs from an earlier version, for a document that marks it.

mod redline;

use expressc_diff::{Account, Action, Change, EntryChange, MappingDiff, SchemaDiff};
use expressc_driver::Descriptions;
use expressc_module::{Entry, Modules};
use expressc_sema::{AttributeId, ItemId, Model, SchemaId, Tagged};
use expressc_syntax::Span;
use rustc_hash::FxHashMap;

pub(crate) use self::redline::{Redline, Run, word_runs};
use crate::Companions;
use crate::prose::plain_text;
use crate::texts::{Part, Texts, rules};

/// The version to compare with.
pub struct Baseline<'a> {
    /// What the document calls it.
    pub name: &'a str,
    /// What became of each name, from this version to the one that is documented.
    pub account: &'a Account<'a>,
    /// The files beside its schemas.
    pub modules: &'a Modules,
    /// The prose of the earlier version.
    pub companions: &'a Companions,
}

/// A text that an author has written.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum PassageId {
    Description(Tagged),
    /// Of the document whose first schema this is.
    Part(SchemaId, Part),
}

pub(crate) struct Since<'a> {
    pub(crate) name: &'a str,
    pub(crate) account: &'a Account<'a>,
    pub(crate) old_texts: Texts<'a>,
    pub(crate) redline: Redline,
    /// The changes of each new schema.
    diffs: FxHashMap<SchemaId, SchemaDiff>,
    mappings: Vec<MappingDiff<'a>>,
    /// The old words of each passage that has others now, by the new schema.
    passages: FxHashMap<SchemaId, Vec<(PassageId, String)>>,
}

impl<'a> Since<'a> {
    pub(crate) fn new(baseline: &Baseline<'a>, modules: &'a Modules, texts: &Texts<'_>) -> Self {
        let Baseline { name, account, .. } = *baseline;
        let chosen = &account.new.chosen;
        let mut since = Self {
            name,
            account,
            old_texts: Texts::new(
                account.old,
                &baseline.companions.written,
                Descriptions::new(account.old),
            ),
            redline: Redline::default(),
            diffs: chosen.iter().filter_map(|&it| Some((it, account.diff_of(it)?))).collect(),
            mappings: account.mapping_diffs(baseline.modules, modules),
            passages: FxHashMap::default(),
        };
        for (schema, earlier) in
            chosen.iter().filter_map(|&it| Some((it, account.earlier_schema(it)?)))
        {
            since.compare_listings(earlier, schema);
            since.passages.insert(schema, since.changed_passages(earlier, schema, texts));
        }
        since
    }

    /// Text that differs only in layout or in an order without meaning gets no marks.
    fn compare_listings(&mut self, earlier: SchemaId, schema: SchemaId) {
        let Some(diff) = self.diffs.get(&schema) else { return };
        let (old, new) = (self.account.old, self.account.new);
        let is_changed = |item| {
            diff.changes.iter().chain(&diff.revisions).any(|it| it.name == new.model.name(item))
        };
        for &item in new.model[schema].items.iter().filter(|&&item| is_changed(item)) {
            let before = self.account.earlier_item(item).map(|it| old.model.span(it));
            self.redline.compare(old, before, new, new.model.span(item));
        }
        if diff.changes.iter().any(|change| change.kind.ends_with("_FROM")) {
            self.redline.compare(
                old,
                Some(interfaces(&old.model, earlier)),
                new,
                interfaces(&new.model, schema),
            );
        }
    }

    fn changed_passages(
        &self,
        earlier: SchemaId,
        schema: SchemaId,
        texts: &Texts<'_>,
    ) -> Vec<(PassageId, String)> {
        let mut subjects = vec![[Tagged::Schema(earlier), Tagged::Schema(schema)]];
        self.account.new.model[schema]
            .items
            .iter()
            .for_each(|&item| subjects.extend(self.subjects_of(item, texts)));
        let descriptions = subjects.into_iter().map(|[old, new]| {
            (
                PassageId::Description(new),
                description(&self.old_texts, old),
                description(texts, new),
            )
        });
        let parts = Part::TAGS.into_iter().filter(|_| texts.document_of(schema)[0] == schema).map(
            |(part, _)| {
                let [old, new] = [(&self.old_texts, earlier), (texts, schema)]
                    .map(|(texts, it)| plain_text(&texts.part(it, part)));
                (PassageId::Part(schema, part), old, new)
            },
        );
        let changed = parts.chain(descriptions).filter(|(_, old, new)| old != new);
        changed.map(|(passage, old, _)| (passage, old)).collect()
    }

    /// The old and the new form of a declaration, and of each thing in it that both versions have.
    fn subjects_of(&self, item: ItemId, texts: &Texts<'_>) -> Vec<[Tagged; 2]> {
        let (old, new) = (&self.account.old.model, &self.account.new.model);
        let Some(earlier) = self.account.earlier_item(item) else { return Vec::new() };
        let mut subjects = vec![[Tagged::Item(earlier), Tagged::Item(item)]];
        if let ItemId::Entity(entity) = item {
            let kept = new[entity]
                .attributes
                .iter()
                .filter_map(|&it| Some([self.earlier_attribute(it)?, it]));
            subjects.extend(kept.map(|both| both.map(Tagged::Attribute)));
        }
        let (declared, before) = (new.parts(item), old.parts(earlier));
        let mut names: Vec<_> = declared
            .iter()
            .map(|it| it.name)
            .filter(|&name| before.iter().any(|it| it.name == name))
            .collect();
        let informal =
            texts.described_parts(item).iter().chain(self.old_texts.described_parts(earlier));
        names.extend(
            informal.filter(|&&name| declared.iter().chain(&before).all(|it| it.name != name)),
        );
        names.sort_unstable();
        names.dedup();
        subjects.extend(
            names.into_iter().map(|name| [Tagged::Part(earlier, name), Tagged::Part(item, name)]),
        );
        subjects
    }

    /// What a new attribute was in the same entity.
    fn earlier_attribute(&self, attribute: AttributeId) -> Option<AttributeId> {
        let (old, new) = (&self.account.old.model, &self.account.new.model[attribute]);
        let ItemId::Entity(entity) = self.account.earlier_item(new.owner)? else { return None };
        old[entity]
            .attributes
            .iter()
            .copied()
            .find(|&it| self.account.attribute_name(it) == new.name.name)
    }

    pub(crate) fn revisions(&self, schema: SchemaId) -> &[Change] {
        self.diffs.get(&schema).map_or(&[], |diff| &diff.revisions)
    }

    /// What happened to a declaration of the new version.
    pub(crate) fn revision(&self, item: ItemId) -> Option<&Change> {
        let revisions = self.revisions(self.account.new.model.home(item).schema);
        revisions.iter().find(|it| it.items[1] == Some(item) && it.moved_to.is_none())
    }

    /// What happened to an attribute of an entity that is not new itself.
    pub(crate) fn attribute_action(&self, attribute: AttributeId) -> Option<Action> {
        let (old, new) = (&self.account.old.model, &self.account.new.model);
        self.revision(new[attribute].owner.into()).filter(|it| it.action != Action::Added)?;
        match self.earlier_attribute(attribute) {
            None => Some(Action::Added),
            Some(it) if old[it].name.name != new[attribute].name.name => Some(Action::Renamed),
            Some(it) => {
                (!self.account.is_same_attribute(it, attribute)).then_some(Action::Modified)
            }
        }
    }

    pub(crate) fn mapping_changes(&self, arm: SchemaId) -> &[EntryChange<'a>] {
        self.mappings.iter().find(|diff| diff.arm == arm).map_or(&[], |diff| &diff.changes)
    }

    pub(crate) fn entry_change(&self, arm: SchemaId, entry: &Entry) -> Option<&EntryChange<'a>> {
        self.mapping_changes(arm)
            .iter()
            .find(|change| change.new.is_some_and(|it| std::ptr::eq(it, entry)))
    }

    pub(crate) fn passages(&self, schema: SchemaId) -> &[(PassageId, String)] {
        self.passages.get(&schema).map_or(&[], Vec::as_slice)
    }

    /// The words that a passage had, if they were others.
    pub(crate) fn old_words(&self, schema: SchemaId, passage: PassageId) -> Option<&str> {
        self.passages(schema).iter().find(|(it, _)| *it == passage).map(|(_, words)| &**words)
    }
}

/// The header of a schema, with its interfaces.
pub(crate) fn interfaces(model: &Model, schema: SchemaId) -> Span {
    let syntax = &model[schema].syntax;
    syntax.header.to(syntax.interfaces.last().map_or(syntax.header, |interface| interface.span))
}

pub(crate) fn description(texts: &Texts<'_>, subject: Tagged) -> String {
    let model = &texts.compilation.model;
    let written = match subject {
        Tagged::Schema(_) => None,
        Tagged::Item(item) => Some(model.span(item)),
        Tagged::Attribute(attribute) => Some(model.attribute_syntax(attribute).span),
        Tagged::Part(item, name) => rules(model, item)
            .find(|it| it.label.is_some_and(|label| label.name == name))
            .map(|it| it.span),
    };
    plain_text(&texts.description(subject, written))
}
