//! The mapping tables.

use expressc_mapping::{Entry, EntryKind, Field, Mapping, Text};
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

struct Tables<'a> {
    chapter: &'a Chapter<'a>,
    mapping: &'a Mapping,
}

impl Chapter<'_> {
    pub(super) fn mapping(&self) -> Markup {
        let Some(mapping) = self.site.mappings.of(self.schema) else { return html! {} };
        let tables = Tables { chapter: self, mapping };
        html! {
            @for (number, entry) in (1..).zip(mapping.entries()) {
                @let clause = format!("5.1.{number}");
                h4 { (clause) " " (tables.name(entry)) }
                (tables.entry(entry, &clause))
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
