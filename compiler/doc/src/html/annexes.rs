//! Short names, object identifiers, figures and change histories.

use expressc_diagram::{Destination, Level};
use expressc_module::{Action, Change, Role, Text, Version, module_schemas};
use expressc_sema::{SchemaId, Tagged};
use expressc_syntax::Name;
use maud::{Markup, PreEscaped, html};

use super::chapter::Chapter;
use super::section::Section;
use super::{definitions, titled};
use crate::texts::Part;
use crate::{designation, prose};

impl Chapter<'_> {
    pub(super) fn short_names(&self) -> Markup {
        let module = self.site.texts.module_file(self.schema);
        let listed = module.map_or(&[][..], |module| &module.short_names);
        let mim = module_schemas(self.model, self.schema).and_then(|[_, mim]| mim);
        let given = self.part(Part::ShortNames);
        html! {
            @if !listed.is_empty() || !given.0.is_empty() {
                p { "In an exchange file, a short name may stand for the name of its entity." }
            }
            @if !listed.is_empty() {
                table.short-names {
                    thead { tr { th { "Entity" } th { "Short name" } } }
                    @for (entity, short_name) in listed {
                        tr {
                            td { (self.maybe_linked(mim.and_then(|mim| self.item_of(mim, entity)), entity)) }
                            td { (short_name) }
                        }
                    }
                }
            } @else if given.0.is_empty() && self.is_standard() {
                p { "This document gives no short names." }
            }
            (given)
        }
    }

    fn item_of(&self, schema: SchemaId, name: &str) -> Option<Tagged> {
        self.model.lookup(schema, Name::existing(name)?).map(Tagged::Item)
    }

    /// The identifier of the document, and then those of its schemas. A module's follow from its part and version.
    pub(super) fn object_identifiers(&self) -> Markup {
        let texts = &self.site.texts;
        let part = texts.designation(self.schema).map(|designation| designation.part);
        let numbers = part.zip(texts.identifying_number(self.schema, "version"));
        let of_document = numbers.map(|(part, version)| {
            ("This document", designation::document_identifier(part, version))
        });
        let of_schemas = texts.document_of(self.schema).into_iter().filter_map(|schema| {
            let name = self.model[schema].name;
            let derived = || {
                Some(designation::schema_identifier(numbers?.0, numbers?.1, name, Role::of(name)?))
            };
            let written = texts.object_identifier(schema).map(|(text, _)| text.to_owned());
            Some((name.as_str(), written.or_else(derived)?))
        });
        let identified = of_document.into_iter().chain(of_schemas);
        let list = definitions(
            identified.map(|(what, text)| (html! { (what) }, html! { code { (text) } })),
        );
        html! {
            @if !list.0.is_empty() && self.is_standard() {
                p { "These identifiers, in the notation of ISO/IEC 8824-1, tell this edition of the document \
                     and of its schemas from all others." }
            }
            (list)
        }
    }

    pub(super) fn figures(&self) -> Markup {
        let site = self.site;
        let address = |destination| self.address_of(destination);
        html! {
            @if !site.figures(self.schema).is_empty() {
                p { "These figures draw " (self.model[self.schema].name.as_str()) " in EXPRESS-G, which ISO 10303-11 defines." }
            }
            (self.figure_legend())
            @for (position, figure) in site.figures(self.schema).iter().enumerate() {
                @let label = site.figure_link(self.schema, position).unwrap_or_default().1;
                // The first figure shares its page with the heading.
                @let class = (position > 0 && figure.is_landscape()).then_some("landscape");
                figure id=(site.figure_id(self.schema, &figure.file_stem())) class=[class] {
                    (PreEscaped(figure.marked_svg(&address, &|item, attribute| self.figure_mark(item, attribute))))
                    figcaption { (label) " — " (figure.caption) }
                }
            }
        }
    }

    /// Where a box in a figure links to.
    fn address_of(&self, destination: Destination) -> Option<String> {
        let site = self.site;
        match destination {
            Destination::Item(item) => Some(site.map.address(Tagged::Item(item))),
            Destination::Schema(schema) => Some(site.map.address(Tagged::Schema(schema))),
            Destination::Page(number) => {
                Some(format!("#{}", site.figure_id(self.schema, &Level::Entity.file_stem(number))))
            }
            _ => None,
        }
    }

    pub(super) fn figure_link(&self, position: usize) -> Markup {
        let (address, label) = self.site.figure_link(self.schema, position).unwrap_or_default();
        html! { p { a href=(address) { (label) } } }
    }

    /// A section for each version.
    pub(super) fn history(&self) -> Vec<Section> {
        let histories =
            self.site.companions.written.histories.get(&self.schema).into_iter().flatten();
        let versions =
            histories.flat_map(|(subject, versions)| versions.iter().map(move |it| (subject, it)));
        let sections = versions.map(|(subject, version)| {
            Section::new(
                format!("{subject}, version {}", version.number.as_str()),
                self.version(version),
            )
        });
        sections.collect()
    }

    fn version(&self, version: &Version) -> Markup {
        const HEADINGS: [(Action, &str); 3] = [
            (Action::Added, "Added"),
            (Action::Modified, "Modified"),
            (Action::Deleted, "Deleted"),
        ];
        html! {
            (self.prose(&prose::parse(&version.description)))
            // The change of a mapping does not say whether it adds, modifies or deletes.
            (definitions(version.changes.iter().filter(|it| it.kind.is_none()).map(|it| self.change(it))))
            @for (action, heading) in HEADINGS {
                @let changes = version.changes.iter().filter(|it| it.kind.is_some() && it.action == action);
                (titled(heading, definitions(changes.map(|change| self.change(change)))))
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
