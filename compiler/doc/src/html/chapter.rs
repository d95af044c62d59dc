//! What a page says about one schema. The other modules here each add a part.

use expressc_sema::{ItemId, Model, SchemaId, Tagged, View};
use expressc_syntax::Span;
use expressc_syntax::ast::Loss;
use maud::{Markup, html};
use rustc_hash::FxHashMap;

use crate::since::imports;
use crate::site::Site;
use crate::sitemap::Group;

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

    /// The imports and then the declarations by kind, as subclauses of `clause`.
    pub(super) fn declarations(&self, clause: &str) -> Markup {
        let (model, schema) = (self.model, &self.model[self.schema]);
        let mut items = schema.items.clone();
        items.sort_by_key(|&item| Group::of(model, item));
        let groups = items.chunk_by(|&a, &b| Group::of(model, a) == Group::of(model, b));
        let header = schema.syntax.header;
        let imports = imports(model, self.schema);
        html! {
            h3 id=(self.site.map.id(Tagged::Schema(self.schema))) {
                (clause) ".1 " (schema.name.as_str())
                @if imports != header { " and its imports" }
            }
            (self.listing(self.site.compilation.sources.with_tail_remark(imports)))
            (self.import_origins())
            (self.missing_parts())
            @for (number, group) in (2..).zip(groups) {
                h3 { (clause) "." (number) " " (Group::of(model, group[0]).heading()) }
                @for (position, &item) in (1..).zip(group) {
                    h4 id=(self.site.map.id(Tagged::Item(item))) {
                        (clause) "." (number) "." (position) " " (model.name(item).as_str())
                        (self.item_marks(item))
                    }
                    (self.declaration(item))
                }
            }
            (self.gone_declarations())
        }
    }

    /// The imports that are not at hand, and the text that could not be read.
    fn missing_parts(&self) -> Markup {
        let (model, syntax) = (self.model, &self.model[self.schema].syntax);
        let mut reasons: Vec<(Span, String)> = Vec::new();
        for interface in &syntax.interfaces {
            if model.schema_named(interface.schema.name).is_none() {
                reasons.push((
                    interface.span,
                    format!("the schema `{}` is not at hand", interface.schema),
                ));
            }
            reasons.extend(
                model
                    .damage_in(interface.span)
                    .filter(|damage| damage.span != interface.schema.span)
                    .map(|damage| (damage.span, damage.reason.clone())),
            );
        }
        let unread = syntax.slips.iter().filter(|slip| slip.loss == Loss::Names);
        reasons
            .extend(unread.map(|slip| {
                (slip.error, format!("some text could not be read: {}", slip.message))
            }));
        self.errors("This schema has errors:", reasons.iter().map(|(at, reason)| (*at, &**reason)))
    }

    /// `text`, linked to the documentation of `subject`.
    pub(super) fn link_to(&self, subject: Tagged, text: &str) -> Markup {
        html! { a href=(self.site.map.address(subject)) { (text) } }
    }

    pub(super) fn link(&self, item: impl Into<ItemId>) -> Markup {
        let item = item.into();
        self.link_to(Tagged::Item(item), self.model.name(item).as_str())
    }
}
