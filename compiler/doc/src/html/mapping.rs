//! The mapping tables.

use expressc_mapping::{Entry, EntryKind, Field, Mapping, Text};
use expressc_sema::Tagged;
use maud::{Markup, html};

use super::chapter::Chapter;
use super::concat;
use crate::prose;

/// In the order of a printed table.
const ROWS: [(Field, &str); 11] = [
    (Field::OriginalModule, "Declared in module"),
    (Field::InheritedFrom, "Inherited from"),
    (Field::InheritedFromModule, "Inherited from module"),
    (Field::Entity, "Constrains"),
    (Field::Element, "MIM element"),
    (Field::Constraint, "Constraint"),
    (Field::Source, "Source"),
    (Field::Rules, "Rules"),
    (Field::Reference, "See also"),
    (Field::ExtendedSelect, "Extended select"),
    (Field::Path, "Reference path"),
];

/// The notation of reference paths.
const LEGEND: [(&str, &str); 16] = [
    ("a <= b", "The entity a is a subtype of b."),
    ("a => b", "The entity a is a supertype of b."),
    ("e.x -> t", "The attribute x of e refers to the entity or select t."),
    ("t <- e.x", "The same reference, followed from t back to e."),
    ("x[i]", "Any element of the aggregate x."),
    ("x[n]", "The nth element of the ordered aggregate x."),
    ("a = b", "The select, enumeration or attribute a is limited to the choice or value b."),
    ("s *> t", "The select or enumeration s is extended by t."),
    ("t <* s", "The select or enumeration t extends s."),
    ("[ ] [ ]", "All of these sections are required."),
    ("( ) ( )", "These sections are alternatives."),
    ("{ }   !{ }", "A condition that must hold, or must not hold, where the path stands."),
    ("< >", "One or more paths of this form are required."),
    ("| |", "The entity between the bars is the supertype."),
    ("*", "The relationship in the braces that follow may be repeated, to form a tree."),
    ("\\   --", "The line goes on; the rest of the line is a comment."),
];

const KEYWORDS: [(&str, &str); 5] = [
    ("PATH", "No single element of the MIM holds the information; the reference path does."),
    ("IDENTICAL MAPPING", "Both ends are the same instance in the MIM."),
    (
        "NO MAPPING EXTENSION PROVIDED",
        "This module adds nothing to the mapping of an extended select.",
    ),
    ("/MAPPING_OF(X)/", "Whatever the ARM entity X is mapped to."),
    (
        "/SUPERTYPE(X)/   /SUBTYPE(X)/",
        "The mapping of the supertype, or of the subtype, X applies.",
    ),
];

struct Tables<'a> {
    chapter: &'a Chapter<'a>,
    mapping: &'a Mapping,
}

impl Chapter<'_> {
    pub(super) fn mapping(&self) -> Markup {
        let Some(mapping) = self.site.mappings.of(self.schema) else { return html! {} };
        let tables = Tables { chapter: self, mapping };
        html! {
            p { "Each table below says where the MIM holds one entity or attribute of the ARM: in which element, \
                 from which source, and under which rules. A reference path leads through the MIM to that element, \
                 in this notation:" }
            table.legend {
                @for (notation, meaning) in LEGEND.into_iter().chain(KEYWORDS) {
                    tr { th { code { (notation) } } td { (meaning) } }
                }
            }
            @for (number, entry) in (1..).zip(mapping.entries()) {
                @let clause = format!("5.1.{number}");
                h4 { (clause) " " (tables.name(entry)) }
                (tables.entry(entry, &clause))
                (tables.mim_forms(entry))
            }
        }
    }
}

impl Tables<'_> {
    fn entry(&self, entry: &Entry, clause: &str) -> Markup {
        let prose = prose::parse(&entry.description);
        let rows = ROWS.iter().flat_map(|&(field, heading)| {
            entry
                .texts(field)
                .map(move |text| html! { tr { th { (heading) } td { (self.value(text)) } } })
        });
        let rows = concat(rows);
        let (alternatives, attributes): (Vec<&Entry>, Vec<&Entry>) =
            entry.children.iter().partition(|child| child.kind == EntryKind::Alternative);
        html! {
            (self.chapter.prose(&prose))
            @if !rows.0.is_empty() { table.mapping { (rows) } }
            @for alternative in alternatives {
                p.title { "Alternative " (self.name(alternative)) }
                (self.entry(alternative, clause))
            }
            @for (number, attribute) in (1..).zip(attributes) {
                h5 {
                    (clause) "." (number) " " (self.name(attribute))
                    @for value in attribute.texts(Field::AssertionTo) { " to " (self.value(value)) }
                }
                (self.entry(attribute, clause))
            }
        }
    }

    /// What the mapping makes of the examples of an entity.
    fn mim_forms(&self, entry: &Entry) -> Markup {
        let links = entry.name.iter().flat_map(|name| self.mapping.links(name));
        let items =
            links.filter_map(
                |link| if let Tagged::Item(item) = link.target { Some(item) } else { None },
            );
        let forms = items.flat_map(|item| self.chapter.site.examples.of(item)).filter_map(|example| {
            let text = example.mim_form.as_ref()?;
            Some(html! { details.data { summary { code { (example.file_name) } " in the MIM" } pre { (text) } } })
        });
        concat(forms)
    }

    fn name(&self, entry: &Entry) -> Markup {
        concat(entry.name.iter().map(|name| self.value(name)))
    }

    /// With its names linked, and its lines freed of the file's indentation.
    fn value(&self, text: &Text) -> Markup {
        html! {
            @for (piece, target) in self.mapping.pieces(text) {
                @match target {
                    Some(target) => (self.chapter.link_to(target, piece)),
                    None => (unindented(piece)),
                }
            }
        }
    }
}

fn unindented(text: &str) -> String {
    let mut lines = text.split('\n');
    let first = lines.next().unwrap_or_default().to_owned();
    lines.fold(first, |text, line| text + "\n" + line.trim_start())
}
