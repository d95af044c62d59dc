//! What a page says about one schema. The other modules here each add a part.

use expressc_sema::{ItemId, Model, SchemaId, Tagged, View};
use expressc_syntax::Span;
use expressc_syntax::ast::Loss;
use maud::{Markup, html};
use rustc_hash::FxHashMap;

use super::concat;
use super::section::Section;
use crate::since::interfaces;
use crate::site::Site;
use crate::sitemap::in_groups;

pub(super) struct Chapter<'a> {
    pub(super) site: &'a Site<'a>,
    pub(super) model: &'a Model,
    pub(super) schema: SchemaId,
    pub(super) view: View<'a>,
    /// The position of the figure that has each declaration's box.
    pub(super) figure_of: FxHashMap<ItemId, usize>,
}

impl<'a> Chapter<'a> {
    pub(super) fn new(site: &'a Site<'a>, schema: SchemaId) -> Self {
        let placed = site.figures(schema).iter().enumerate();
        let figure_of =
            placed.flat_map(|(at, figure)| figure.declarations().map(move |item| (item, at)));
        let view = View::new(site.model, schema);
        Self { site, model: site.model, schema, view, figure_of: figure_of.collect() }
    }

    /// The interfaces, and then the declarations by kind.
    pub(super) fn declarations(&self) -> Vec<Section> {
        let (model, schema) = (self.model, &self.model[self.schema]);
        let interfaces = interfaces(model, self.schema);
        let title = match interfaces == schema.syntax.header {
            true => schema.name.to_string(),
            false => format!("{} and its interfaces", schema.name),
        };
        let listing =
            self.specification(self.site.compilation.sources.with_tail_remark(interfaces));
        let head =
            Section::new(title, concat([listing, self.interface_origins(), self.missing_parts()]));
        let mut sections = vec![head.with_id(self.site.map.id(Tagged::Schema(self.schema)))];
        for group in in_groups(model, self.schema).chunk_by(|a, b| a.0 == b.0) {
            let declarations = group.iter().map(|&(_, item)| {
                Section::new(model.name(item).as_str(), self.declaration(item))
                    .with_id(self.site.map.id(Tagged::Item(item)))
                    .with_marks(self.item_marks(item))
            });
            sections.push(Section::new(group[0].0.heading(), html! {}).holding(declarations));
        }
        sections.extend(self.gone_declarations());
        sections
    }

    /// The interfaced schemas that are not available, and the text that could not be read.
    fn missing_parts(&self) -> Markup {
        let (model, syntax) = (self.model, &self.model[self.schema].syntax);
        let mut reasons: Vec<(Span, String)> = Vec::new();
        for interface in &syntax.interfaces {
            if model.schema_named(interface.schema.name).is_none() {
                reasons.push((
                    interface.span,
                    format!("the schema `{}` is not available", interface.schema),
                ));
            }
            reasons.extend(
                model
                    .damage_in(interface.span)
                    .filter(|damage| damage.span != interface.schema.span)
                    .map(|damage| (damage.span, damage.reason.clone())),
            );
        }
        let unread = syntax.slips.iter().filter(|mistake| mistake.loss == Loss::Names);
        reasons.extend(unread.map(|mistake| {
            (mistake.error, format!("some text could not be read: {}", mistake.message))
        }));
        self.errors("This schema has errors:", reasons.iter().map(|(at, reason)| (*at, &**reason)))
    }

    /// `text`, linked to the documentation of `subject`.
    pub(super) fn link_to(&self, subject: Tagged, text: &str) -> Markup {
        self.link_to_address(&self.site.map.address(subject), html! { (text) }, text)
    }

    /// A link within the site. Paper shows `words` in its place if it leads to another page.
    pub(super) fn link_to_address(&self, address: &str, label: Markup, words: &str) -> Markup {
        let link = html! { a href=(address) { (label) } };
        match address.split('#').next() == Some(self.site.map.file(self.schema)) {
            true => link,
            false => html! { span data-text=(words) { (link) } },
        }
    }

    pub(super) fn link(&self, item: impl Into<ItemId>) -> Markup {
        let item = item.into();
        self.link_to(Tagged::Item(item), self.model.name(item).as_str())
    }
}
