//! The mapping tables.

use expressc_diff::{Action, EntryChange, value_form};
use expressc_mapping::{Entry, EntryKind, Field, Mapping, Text};
use expressc_module::without_markup;
use expressc_sema::Tagged;
use maud::{Markup, html};

use super::changes::{entry_id, mark};
use super::chapter::Chapter;
use super::section::{Number, Section};
use super::{concat, grouped};
use crate::prose;

/// The fields of an entry with their labels, in the order of a printed table.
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
    ("/SUPERTYPE(X)/\n/SUBTYPE(X)/", "The mapping of the supertype, or of the subtype, X applies."),
];

struct Tables<'a> {
    chapter: &'a Chapter<'a>,
    mapping: &'a Mapping,
}

impl Chapter<'_> {
    pub(super) fn mapping(&self) -> Option<Section> {
        let tables = Tables { chapter: self, mapping: self.site.mappings.of(self.schema)? };
        let legend = html! {
            p { "Each table below says where the MIM holds one entity or attribute of the ARM: in which element, \
                 from which source, and under which rules. A reference path leads through the MIM to that element, \
                 in this notation:" }
            table.legend {
                thead { tr { th { "Notation" } th { "Meaning" } } }
                @for (notation, meaning) in LEGEND.into_iter().chain(KEYWORDS) {
                    tr { td { code { (notation) } } td { (meaning) } }
                }
            }
        };
        let entries = tables.mapping.entries().iter().map(|entry| tables.section(entry));
        Some(
            Section::new("Mapping specification", legend)
                .holding(entries)
                .holding(tables.gone_entries()),
        )
    }
}

fn marks(change: Option<&EntryChange<'_>>) -> Markup {
    concat(change.map(|change| mark(change.action)))
}

fn gone_row(heading: &str, text: &Text) -> Markup {
    html! { tr { th { (heading) } td { del { (unindented(&without_markup(text.as_str()))) } } } }
}

/// All that an old entry said.
fn gone_table(entry: &Entry) -> Markup {
    let rows = ROWS.iter().flat_map(|&(field, heading)| {
        entry.texts_of_any_alternative(field).map(move |it| gone_row(heading, it))
    });
    let rows = concat(rows);
    html! { @if !rows.0.is_empty() { table.mapping { (rows) } } }
}

impl Tables<'_> {
    fn change(&self, entry: &Entry) -> Option<&EntryChange<'_>> {
        self.chapter.site.since.as_ref()?.entry_change(self.chapter.schema, entry)
    }

    fn id(&self, change: Option<&EntryChange<'_>>) -> Option<String> {
        Some(entry_id(self.chapter.site, self.chapter.schema, change?))
    }

    fn gone_entries(&self) -> Option<Section> {
        let changes =
            self.chapter.site.since.iter().flat_map(|it| it.mapping_changes(self.chapter.schema));
        let gone = changes.filter(|change| change.new.is_none()).map(|change| {
            Section::new(&change.name, concat(change.old.map(gone_table)))
                .with_id(self.id(Some(change)))
                .with_marks(marks(Some(change)))
        });
        Section::new("No longer mapped", html! {})
            .numbered(Number::None)
            .holding(gone)
            .unless_empty()
    }

    /// An entity with its attributes, one attribute, or a constraint.
    fn section(&self, entry: &Entry) -> Section {
        let change = self.change(entry);
        let mut text = self.tables(entry, change.and_then(|it| it.old));
        if entry.kind == EntryKind::Entity {
            text = concat([text, self.mim_forms(entry)]);
        }
        let title = html! {
            (self.name(entry))
            @for value in entry.texts(Field::AssertionTo) { " to " (self.value(value)) }
        };
        let words =
            entry.name.iter().flat_map(|name| self.mapping.pieces(name)).map(|(piece, _)| piece);
        let in_contents = (entry.kind != EntryKind::Attribute).then(|| words.collect());
        let attributes = entry.children(EntryKind::Attribute).map(|it| self.section(it));
        Section::linked(title, in_contents, text)
            .with_id(self.id(change))
            .with_marks(marks(change))
            .holding(attributes)
    }

    /// The table of an entry and those of its alternatives. `old` is what the entry was, if it has changed.
    fn tables(&self, entry: &Entry, old: Option<&Entry>) -> Markup {
        let prose = prose::parse(&entry.description);
        let old_words = old.map(|old| prose::plain_text(&prose::parse(&old.description)));
        let old_words = old_words.filter(|words| *words != prose::plain_text(&prose));
        let rows =
            concat(ROWS.iter().map(|&(field, heading)| self.rows(entry, old, field, heading)));
        let mut old_alternatives =
            old.into_iter().flat_map(|old| old.children(EntryKind::Alternative));
        html! {
            (self.chapter.reworded(old_words.as_deref(), &prose))
            @if !rows.0.is_empty() { table.mapping { (rows) } }
            @for alternative in entry.children(EntryKind::Alternative) {
                @let earlier = old_alternatives.next();
                p.title { "Alternative " (self.name(alternative)) @if old.is_some() && earlier.is_none() { (mark(Action::Added)) } }
                (self.tables(alternative, earlier))
            }
            @for gone in old_alternatives {
                p.title { "Alternative " (concat(gone.name.iter().map(|it| html! { (it.as_str()) }))) (mark(Action::Deleted)) }
                (gone_table(gone))
            }
        }
    }

    /// The values of one field, after those that only `old` has.
    fn rows(&self, entry: &Entry, old: Option<&Entry>, field: Field, heading: &str) -> Markup {
        let lacks =
            |entry: &Entry, text| entry.texts(field).all(|it| value_form(it) != value_form(text));
        html! {
            @for text in old.into_iter().flat_map(|old| old.texts(field)).filter(|it| lacks(entry, it)) { (gone_row(heading, text)) }
            @for text in entry.texts(field) {
                tr { th { (heading) } td { @if old.is_some_and(|old| lacks(old, text)) { ins { (self.value(text)) } } @else { (self.value(text)) } } }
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
        grouped("examples", concat(forms))
    }

    fn name(&self, entry: &Entry) -> Markup {
        concat(entry.name.iter().map(|name| self.value(name)))
    }

    /// A value with its names linked, and its lines freed of the file's indentation.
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
