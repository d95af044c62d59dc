//! The normative references, the parts that define the interfaced schemas, and the bibliography.

use expressc_module::Role;
use expressc_sema::{SchemaId, Tagged};
use expressc_syntax::Name;
use expressc_syntax::ast::Ident;
use maud::{Markup, html};

use super::chapter::Chapter;
use super::front::SERIES;
use super::grouped;
use crate::designation::{Designation, is_id_of_asn_1};
use crate::prose;
use crate::texts::{Citation, Cited, Origin, Part, title_case};

/// The parts on which every module rests.
const FOUNDATIONS: [(u32, &str); 2] = [
    (1, "Overview and fundamental principles"),
    (11, "Description methods: The EXPRESS language reference manual"),
];

/// The notation of object identifiers.
const ASN_1: (&str, &str) = (
    "ISO/IEC 8824-1",
    "Information technology — Abstract Syntax Notation One (ASN.1) — Part 1: Specification of basic notation",
);

struct Reference {
    /// The number of the part, if it is one of ISO 10303.
    part: Option<u32>,
    number: String,
    /// The title, with the comma before it.
    title: Markup,
}

impl Reference {
    fn titled(number: &str, title: Option<&str>) -> Self {
        let separator = if number.is_empty() { "" } else { ", " };
        let title = html! { @if let Some(title) = title { (separator) em { (title) } } };
        Self {
            part: Designation::find(number).map(|(designation, _)| designation.part),
            number: number.into(),
            title,
        }
    }

    fn of_part(designation: &Designation, title: Option<&str>) -> Self {
        let title =
            title.map(|title| format!("{SERIES} — Part {}: {title}", designation.part_label()));
        Self::titled(&designation.to_string(), title.as_deref())
    }
}

impl Chapter<'_> {
    pub(super) fn normative_references(&self) -> Markup {
        let texts = &self.site.texts;
        let schemas = texts.document_of(self.schema);
        let in_remarks = texts.part(self.schema, Part::NormativeReferences);
        let cited =
            texts.module_file(self.schema).into_iter().flat_map(|file| &file.normative_references);
        let mut references: Vec<Reference> =
            cited.map(|citation| self.reference(citation)).collect();
        if self.is_standard() {
            let foundations = FOUNDATIONS.iter();
            references.extend(foundations.map(|&(part, title)| {
                Reference::of_part(&Designation::new(None, part, None), Some(title))
            }));
            // Annex B cites it.
            let cited = references
                .iter()
                .map(|it| it.number.clone())
                .chain([prose::plain_text(&in_remarks)]);
            if !cited.collect::<String>().contains("8824-1") {
                references.push(Reference::titled(ASN_1.0, Some(ASN_1.1)));
            }
        }
        for schema in schemas.into_iter().filter(|&schema| self.site.is_chosen(schema)) {
            references.extend(texts.origins(schema).into_iter().filter_map(|origin| {
                Some(Reference::of_part(&origin.designation?, origin.title.as_deref()))
            }));
        }
        // A part is listed once, with a title if any of its entries has one.
        let listed = texts.listed_parts(self.schema);
        references.retain(|reference| reference.part.is_none_or(|part| !listed.contains(&part)));
        references.sort_by_key(|reference| {
            (reference.part, reference.part.is_some() && reference.title.0.is_empty())
        });
        references.dedup_by(|later, first| later.part.is_some() && later.part == first.part);
        html! {
            @if !(references.is_empty() && in_remarks.is_empty()) {
                p { "This document depends on those below. Where one is cited with a date, that edition is \
                     meant, and otherwise the latest." }
            }
            @for reference in references { p { (reference.number) (reference.title) } }
            (grouped("references", self.prose(&in_remarks)))
        }
    }

    /// The terms that `module.xml` takes from its references.
    pub(super) fn imported_terms(&self) -> Markup {
        let module = self.site.texts.module_file(self.schema).into_iter();
        let citations =
            module.flat_map(|file| file.normative_references.iter().chain(&file.bibliography));
        html! {
            @for citation in citations.filter(|citation| !citation.terms.is_empty()) {
                p { "From " (self.reference(citation).number) ": " (citation.terms.join("; ")) "." }
            }
        }
    }

    pub(super) fn bibliography(&self) -> Markup {
        let cited = self
            .site
            .texts
            .module_file(self.schema)
            .into_iter()
            .flat_map(|file| &file.bibliography);
        html! {
            @for (position, reference) in (1..).zip(cited.map(|citation| self.reference(citation))) {
                p { "[" (position) "] " (reference.number) (reference.title) }
            }
            (grouped("references", self.part(Part::Bibliography)))
        }
    }

    /// A table of the part that defines each interfaced schema.
    pub(super) fn interface_origins(&self) -> Markup {
        let origins = self.site.texts.origins(self.schema);
        html! {
            @if origins.iter().any(|origin| origin.designation.is_some()) {
                table.origins {
                    thead { tr { th { "Interfaced schema" } th { "Defined in" } } }
                    @for Origin { schema: Ident { name, .. }, designation, .. } in origins {
                        tr {
                            td { (self.maybe_linked(self.model.schema_named(name).map(Tagged::Schema), name.as_str())) }
                            td { (designation.map_or("not known".into(), |designation| designation.to_string())) }
                        }
                    }
                }
            }
        }
    }

    fn reference(&self, citation: &Citation) -> Reference {
        match &citation.cited {
            Cited::Written { number, rest } => {
                Reference { title: self.inlines(rest), ..Reference::titled(number, None) }
            }
            Cited::Shared(id) => shared(id),
            Cited::Module(name) => {
                let title = format!("Application module: {}", title_case(name));
                self.reference_to_schema(Role::Arm.schema(self.model, name), &title)
            }
            Cited::Resource(name) => {
                let schema = Name::existing(name).and_then(|name| self.model.schema_named(name));
                self.reference_to_schema(schema, &title_case(name))
            }
        }
    }

    fn reference_to_schema(&self, schema: Option<SchemaId>, title: &str) -> Reference {
        match schema.and_then(|schema| self.site.texts.designation(schema)) {
            Some(designation) => Reference::of_part(&designation.undated(), Some(title)),
            None => Reference::titled("", Some(title)),
        }
    }
}

/// What an id such as `ref10303-41.2000` says of itself. Any other is shown as it is.
fn shared(id: &str) -> Reference {
    match Designation::of_id(id) {
        Some(designation) => Reference::of_part(&designation, None),
        None if is_id_of_asn_1(id) => Reference::titled(ASN_1.0, Some(ASN_1.1)),
        None => Reference { part: None, ..Reference::titled(id, None) },
    }
}
