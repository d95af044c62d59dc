//! Short names, object identifiers, figures and change histories.

use expressc_diagram::{Destination, Level};
use expressc_module::{Action, Change, Text, module_schemas};
use expressc_sema::{SchemaId, Tagged};
use expressc_syntax::Name;
use maud::{Markup, PreEscaped, html};

use super::chapter::Chapter;
use super::{definitions, titled};
use crate::prose;

impl Chapter<'_> {
    pub(super) fn short_names(&self) -> Markup {
        let module = self.site.companions.module(self.schema);
        let Some(module) = module.filter(|it| !it.short_names.is_empty()) else { return html! {} };
        let mim = module_schemas(self.model, self.schema).and_then(|[_, mim]| mim);
        html! {
            table {
                tr { th { "Entity" } th { "Short name" } }
                @for (entity, short_name) in &module.short_names {
                    tr {
                        td { (self.maybe_linked(mim.and_then(|it| self.item_of(it, entity)), entity)) }
                        td { (short_name) }
                    }
                }
            }
        }
    }

    fn item_of(&self, schema: SchemaId, name: &str) -> Option<Tagged> {
        self.model.lookup(schema, Name::existing(name)?).map(Tagged::Item)
    }

    pub(super) fn object_identifiers(&self) -> Markup {
        let of_document = self.site.companions.module(self.schema).and_then(|module| {
            let (part, version) = (module.part.as_ref()?, module.version.as_ref()?);
            Some((
                "This document",
                format!("{{ iso standard 10303 part({part}) version({version}) }}"),
            ))
        });
        let name = self.model[self.schema].name.as_str();
        let of_schema = self.site.object_identifier(self.schema).map(|it| (name, it.to_owned()));
        let identified = of_document.into_iter().chain(of_schema);
        definitions(identified.map(|(what, text)| (html! { (what) }, html! { code { (text) } })))
    }

    pub(super) fn figures(&self) -> Markup {
        let address = |destination| match destination {
            Destination::Item(item) => Some(self.site.map.address(Tagged::Item(item))),
            Destination::Schema(schema) => Some(self.site.map.address(Tagged::Schema(schema))),
            Destination::Page(number) => {
                Some(format!("#{}", self.figure_id(Level::Entity, number)))
            }
            _ => None,
        };
        html! {
            @for (position, figure) in self.figures.iter().enumerate() {
                figure id=(self.figure_id(figure.level, figure.number)) {
                    (PreEscaped(figure.svg(&address)))
                    figcaption { (self.figure_label(position)) " — " (figure.caption) }
                }
            }
        }
    }

    pub(super) fn figure_link(&self, position: usize) -> Markup {
        let figure = &self.figures[position];
        let id = self.figure_id(figure.level, figure.number);
        html! { p { a href={ "#" (id) } { (self.figure_label(position)) } } }
    }

    fn figure_id(&self, level: Level, number: usize) -> String {
        format!("{}-{}", self.model[self.schema].name.lower(), level.file_stem(number))
    }

    fn figure_label(&self, position: usize) -> String {
        format!("Figure {}.{}", self.annex, position + 1)
    }

    pub(super) fn history(&self) -> Markup {
        const HEADINGS: [(Action, &str); 3] = [
            (Action::Added, "Added"),
            (Action::Modified, "Modified"),
            (Action::Deleted, "Deleted"),
        ];
        html! {
            @for (subject, versions) in self.site.companions.history(self.schema) {
                @for version in versions {
                    h3 { (subject) ", version " (version.number.as_str()) }
                    (self.prose(&prose::parse(&version.description)))
                    @for (action, heading) in HEADINGS {
                        @let changes = version.changes.iter().filter(|change| change.action == action);
                        (titled(heading, definitions(changes.map(|change| self.change(change)))))
                    }
                }
            }
        }
    }

    fn change(&self, change: &Change) -> (Markup, Markup) {
        let [kind, name] =
            [&change.kind, &change.name].map(|text| text.as_ref().map_or("", Text::as_str));
        let subject = if kind.ends_with("FROM") {
            Name::existing(name).and_then(|name| self.model.schema_named(name)).map(Tagged::Schema)
        } else {
            self.item_of(self.schema, name)
        };
        let items: Vec<&str> = change.interfaced_items.iter().map(Text::as_str).collect();
        let term = html! {
            (kind.replace("_FROM", " FROM")) " " (self.maybe_linked(subject, name))
            @if !items.is_empty() { " (" (items.join(", ")) ")" }
            @for (direction, other) in [("from", &change.moved_from), ("to", &change.moved_to)] {
                @if let Some(other) = other {
                    ", moved " (direction) " " (other.schema.as_str())
                    @if let Some(version) = &other.version { " version " (version.as_str()) }
                }
            }
        };
        (term, self.prose(&prose::parse(&change.description)))
    }
}
