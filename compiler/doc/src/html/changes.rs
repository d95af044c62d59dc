//! The list of changes since an earlier version, and their marks. A mark is a word, an underline or a
//! stroke, so it does without colour.

use expressc_diagram::Mark;
use expressc_diff::{Action, Change, EntryChange};
use expressc_sema::{ItemId, SchemaId, Tagged};
use expressc_syntax::{Name, count};
use maud::{Markup, html};

use super::chapter::Chapter;
use super::section::{Number, Section};
use super::{bullets, concat};
use crate::prose::{Block, plain_text};
use crate::since::{PassageId, Run, Since, description, word_runs};
use crate::site::Site;
use crate::sitemap::spelled_out;

pub(super) fn mark(action: Action) -> Markup {
    let word = match action {
        Action::Added => "new",
        Action::Modified => "changed",
        Action::Deleted => "gone",
        other => other.word(),
    };
    html! { " " span class={ "mark " (word) } { (word) } }
}

fn warning(is_breaking: bool) -> Markup {
    html! { @if is_breaking { (breaking_mark()) } }
}

fn breaking_mark() -> Markup {
    html! { " " span.mark.breaking { "may invalidate data" } }
}

pub(super) fn entry_id(site: &Site<'_>, arm: SchemaId, change: &EntryChange<'_>) -> String {
    format!(
        "{}-mapping-{}",
        site.model[arm].name.lower(),
        spelled_out(&change.name.replace(' ', "-"))
    )
}

/// The section with which a page about `schemas` opens. There is none unless the site marks changes.
pub(super) fn overview(
    site: &Site<'_>,
    schemas: &[SchemaId],
    removed_schemas: &[SchemaId],
) -> Markup {
    let Some(since) = site.since.as_ref().filter(|_| !schemas.is_empty()) else { return html! {} };
    let revisions = || schemas.iter().flat_map(|&schema| since.revisions(schema));
    let lists = concat(schemas.iter().map(|&schema| of_schema(site, since, schema)));
    let is_same = lists.0.is_empty() && removed_schemas.is_empty();
    html! {
        section #changes {
            h2 { "Changes since " (since.name) }
            @if is_same { p { "Nothing has changed." } } @else {
                p {
                    (count(revisions().count(), "change")) " to declarations and interfaces; "
                    (revisions().filter(|it| it.is_breaking).count()) " may invalidate existing data. "
                    "In listings, descriptions and mappings, " ins { "new text is underlined" }
                    " and " del { "old text is struck out" } "."
                }
                (bullets(removed_schemas.iter().map(|&it| html! {
                    "deleted SCHEMA " (since.account.old.model[it].name.as_str()) (breaking_mark())
                })))
                (lists)
            }
        }
    }
}

fn of_schema(site: &Site<'_>, since: &Since<'_>, schema: SchemaId) -> Markup {
    let name = site.model[schema].name;
    let declarations =
        bullets(since.revisions(schema).iter().map(|it| revision(site, since, schema, it)));
    let passages = since.passages(schema).iter().map(|&(passage, _)| passage_link(site, passage));
    let entries = bullets(since.mapping_changes(schema).iter().map(|change| html! {
        a href={ (site.map.file(schema)) "#" (entry_id(site, schema, change)) } { (change.name) } ": " (change.sentence())
    }));
    let earlier = since.account.earlier_schema(schema).map(|it| since.account.old.model[it].name);
    html! {
        @if !declarations.0.is_empty() || passages.len() > 0 || earlier != Some(name) {
            h3 {
                (name.as_str())
                @match earlier {
                    None => (mark(Action::Added)),
                    Some(old) if old != name => { (mark(Action::Renamed)) " " small { "from " (old.as_str()) } }
                    _ => {}
                }
            }
            (declarations)
            @if passages.len() > 0 {
                p { "Descriptions that have changed: " @for (at, link) in passages.enumerate() { @if at > 0 { ", " } (link) } "." }
            }
        }
        @if !entries.0.is_empty() { h3 { "Mapping of " (name.as_str()) } (entries) }
    }
}

fn revision(site: &Site<'_>, since: &Since<'_>, schema: SchemaId, change: &Change) -> Markup {
    let address = match change.items {
        [_, Some(item)] => site.map.address(Tagged::Item(item)),
        [Some(gone), None] => format!("{}#{}", site.map.file(schema), gone_id(since, gone)),
        [None, None] => site.map.address(Tagged::Schema(schema)),
    };
    let is_explained = change.details.iter().any(|detail| detail.is_breaking);
    html! {
        a href=(address) { (change.headline().replace("_FROM", " FROM")) }
        (warning(change.is_breaking && !is_explained))
        (bullets(change.details.iter().map(|it| html! { (it.headline()) (warning(it.is_breaking)) })))
    }
}

fn passage_link(site: &Site<'_>, passage: PassageId) -> Markup {
    let model = site.model;
    let (subject, text) = match passage {
        PassageId::Part(_, part) => return html! { (part.title()) },
        PassageId::Description(it @ Tagged::Schema(schema)) => (it, model[schema].name.to_string()),
        PassageId::Description(it @ Tagged::Item(item)) => (it, model.name(item).to_string()),
        PassageId::Description(it @ Tagged::Attribute(id)) => {
            (it, format!("{}.{}", model[model[id].owner].name, model[id].name))
        }
        PassageId::Description(it @ Tagged::Part(item, name)) => {
            (it, format!("{}.{name}", model.name(item)))
        }
    };
    html! { a href=(site.map.address(subject)) { (text) } }
}

fn gone_id(since: &Since<'_>, item: ItemId) -> String {
    format!("gone-{}", since.account.old.model.qualified_name(item).to_ascii_lowercase())
}

/// The way from one text to another.
pub(super) fn redlined(old: &str, new: &str) -> Markup {
    html! {
        @for run in word_runs(old, new) {
            @match run {
                Run::Kept(words) => (words),
                Run::Deleted(words) => del { (words) },
                Run::Inserted(words) => ins { (words) },
            }
            " "
        }
    }
}

impl Chapter<'_> {
    /// For the heading of a declaration.
    pub(super) fn item_marks(&self, item: ItemId) -> Markup {
        let Some(change) = self.site.since.as_ref().and_then(|it| it.revision(item)) else {
            return html! {};
        };
        html! {
            (mark(change.action))
            @if let Some(old) = change.old_name.or(change.moved_from) { " " small { "from " (old.as_str()) } }
            (warning(change.is_breaking))
        }
    }

    /// `blocks`, and under them how their words came about if they had others.
    pub(super) fn passage(&self, passage: PassageId, blocks: &[Block]) -> Markup {
        let schema = if let PassageId::Part(first, _) = passage { first } else { self.schema };
        let old = self.site.since.as_ref().and_then(|since| since.old_words(schema, passage));
        self.reworded(old, blocks)
    }

    pub(super) fn reworded(&self, old: Option<&str>, blocks: &[Block]) -> Markup {
        let Some(old) = old else { return self.prose(blocks) };
        let new = plain_text(blocks);
        html! {
            div.revised {
                (self.prose(blocks))
                p.redline {
                    @if old.is_empty() { (mark(Action::Added)) }
                    @else { (mark(if new.is_empty() { Action::Deleted } else { Action::Modified })) " " (redlined(old, &new)) }
                }
            }
        }
    }

    /// The declarations that the schema no longer has, as they were.
    pub(super) fn gone_declarations(&self) -> Option<Section> {
        let since = self.site.since.as_ref()?;
        let old = since.account.old;
        let gone = since.revisions(self.schema).iter().filter_map(|change| {
            let [Some(item), None] = change.items else { return None };
            let words = description(&since.old_texts, Tagged::Item(item));
            let text = html! {
                @if !words.is_empty() { p { del { (words) } } }
                pre { del { (old.sources.text(old.model.span(item))) } }
            };
            let marks = concat([mark(Action::Deleted), warning(change.is_breaking)]);
            Some(
                Section::new(change.name.as_str(), text)
                    .with_id(gone_id(since, item))
                    .with_marks(marks),
            )
        });
        let title = format!("No longer in {}", self.model[self.schema].name);
        Section::new(title, html! {}).numbered(Number::None).holding(gone).unless_empty()
    }

    pub(super) fn figure_mark(&self, item: ItemId, attribute: Option<Name>) -> Option<Mark> {
        let since = self.site.since.as_ref()?;
        let action = match (item, attribute) {
            (ItemId::Entity(entity), Some(name)) => {
                let mut own = self.model[entity].attributes.iter().copied();
                since.attribute_action(own.find(|&it| self.model[it].name.name == name)?)?
            }
            _ => since.revision(item)?.action,
        };
        Some(if action == Action::Added { Mark::New } else { Mark::Changed })
    }

    /// What the marks in the figures mean, and what the figures no longer show.
    pub(super) fn figure_legend(&self) -> Markup {
        let revisions = self.site.since.as_ref().map_or(&[][..], |it| it.revisions(self.schema));
        let mut gone = Vec::new();
        for change in revisions
            .iter()
            .filter(|it| ["ENTITY", "TYPE", "SUBTYPE_CONSTRAINT"].contains(&it.kind))
        {
            gone.extend(
                (change.action == Action::Deleted || change.moved_to.is_some())
                    .then(|| change.name.to_string()),
            );
            let deleted = change.details.iter().filter(|it| it.action == Action::Deleted);
            gone.extend(deleted.filter_map(|it| {
                Some(format!("{}.{}", change.name, it.part.strip_prefix("attribute ")?))
            }));
        }
        html! {
            @if !revisions.is_empty() && !self.site.figures(self.schema).is_empty() {
                p.redline {
                    "In these figures, a disc with " b { "+" } " marks what is new, and one with " b { "~" } " what has changed."
                    @if !gone.is_empty() { " Gone: " @for (at, name) in gone.iter().enumerate() { @if at > 0 { ", " } del { (name) } } "." }
                }
            }
        }
    }
}
