//! What a page says about one schema. The other modules here each add a part.

use expressc_diagram::Figure;
use expressc_sema::{AlgorithmKind, ItemId, Model, SchemaId, Tagged, View};
use expressc_syntax::Span;
use expressc_syntax::ast::Loss;
use maud::{Markup, html};
use rustc_hash::FxHashMap;

use super::{concat, definitions};
use crate::prose::asciidoc;
use crate::site::Site;

pub(super) struct Chapter<'a> {
    pub(super) site: &'a Site<'a>,
    pub(super) model: &'a Model,
    pub(super) schema: SchemaId,
    pub(super) view: View<'a>,
    /// None for a schema that is only imported.
    pub(super) figures: &'a [Figure],
    /// The letter of the annex that holds the figures.
    pub(super) annex: &'static str,
    /// The position of the figure that has each declaration's box.
    pub(super) figure_of: FxHashMap<ItemId, usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Constants,
    Types,
    Entities,
    Constraints,
    Rules,
    Functions,
    Procedures,
}

impl Group {
    fn of(model: &Model, item: ItemId) -> Self {
        match item {
            ItemId::Constant(_) => Self::Constants,
            ItemId::Type(_) => Self::Types,
            ItemId::Entity(_) => Self::Entities,
            ItemId::Constraint(_) => Self::Constraints,
            ItemId::Algorithm(id) => match model[id].kind {
                AlgorithmKind::Rule(_) => Self::Rules,
                AlgorithmKind::Function(_) => Self::Functions,
                AlgorithmKind::Procedure => Self::Procedures,
            },
        }
    }

    fn heading(self) -> &'static str {
        match self {
            Self::Constants => "Constants",
            Self::Types => "Types",
            Self::Entities => "Entities",
            Self::Constraints => "Subtype constraints",
            Self::Rules => "Rules",
            Self::Functions => "Functions",
            Self::Procedures => "Procedures",
        }
    }
}

impl<'a> Chapter<'a> {
    pub(super) fn new(site: &'a Site<'a>, schema: SchemaId, annex: &'static str) -> Self {
        let model = site.model;
        let figures = site.diagrams.get(schema).map_or(&[][..], |diagram| &diagram.figures);
        let placed = figures.iter().enumerate();
        let figure_of =
            placed.flat_map(|(at, figure)| figure.declarations().map(move |it| (it, at))).collect();
        Self { site, model, schema, view: View::new(model, schema), figures, annex, figure_of }
    }

    pub(super) fn scope(&self) -> Markup {
        let (site, header) = (self.site, self.model[self.schema].syntax.header);
        let of_module = site.companions.module(self.schema).map(|module| &module.scope[..]);
        // The remark above a schema is mostly its file's header, so it is the last resort.
        let written = of_module.is_none_or(<[_]>::is_empty).then_some(header);
        let concepts = site.front_matter(self.schema, "__fund_cons").join("\n\n");
        concat([
            self.prose(of_module.unwrap_or_default()),
            self.prose(&site.description(Tagged::Schema(self.schema), written)),
            super::titled("Fundamental concepts", self.prose(&asciidoc::parse(&concepts))),
        ])
    }

    pub(super) fn terms(&self) -> Markup {
        let module = self.site.companions.module(self.schema);
        let terms = module.into_iter().flat_map(|module| &module.terms);
        definitions(terms.map(|(term, text)| (html! { (term) }, self.prose(text))))
    }

    /// The imports and then the declarations by kind, as subclauses of `clause`.
    pub(super) fn declarations(&self, clause: &str) -> Markup {
        let (model, schema) = (self.model, &self.model[self.schema]);
        let mut items = schema.items.clone();
        items.sort_by_key(|&item| Group::of(model, item));
        let groups = items.chunk_by(|&a, &b| Group::of(model, a) == Group::of(model, b));
        let header = schema.syntax.header;
        let imports = header.to(schema.syntax.interfaces.last().map_or(header, |it| it.span));
        html! {
            h3 id=(self.site.map.id(Tagged::Schema(self.schema))) {
                (clause) ".1 " (schema.name.as_str())
                @if imports != header { " and its imports" }
            }
            (self.listing(self.site.compilation.sources.with_tail_remark(imports)))
            (self.missing_parts())
            @for (number, group) in (2..).zip(groups) {
                h3 { (clause) "." (number) " " (Group::of(model, group[0]).heading()) }
                @for (position, &item) in (1..).zip(group) {
                    h4 id=(self.site.map.id(Tagged::Item(item))) {
                        (clause) "." (number) "." (position) " " (model.name(item).as_str())
                    }
                    (self.declaration(item))
                }
            }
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
