//! All the prose about the chosen schemas, in the order of their pages.

use expressc_module::Modules;
use expressc_sema::{Model, SchemaId, Tagged};
use rayon::prelude::*;

use crate::prose::{self, Block};
use crate::sitemap::{Group, first_on_page};
use crate::texts::{Part, Texts};

/// One description, or one part of a document.
pub(super) struct Passage {
    /// The schema that it is about, beside which its pictures lie.
    pub(super) schema: SchemaId,
    pub(super) blocks: Vec<Block>,
}

impl Passage {
    fn new(schema: SchemaId, blocks: Vec<Block>) -> Self {
        Self { schema, blocks }
    }
}

pub(super) fn in_order(texts: &Texts<'_>, modules: &Modules) -> Vec<Passage> {
    let model = &texts.compilation.model;
    let mut subjects: Vec<Tagged> =
        texts.remarks.subjects().chain(texts.written.descriptions.keys().copied()).collect();
    subjects.sort_by_cached_key(|&subject| position(model, subject));
    subjects.dedup();
    let mut pages: Vec<SchemaId> =
        texts.compilation.chosen.iter().map(|&schema| first_on_page(model, schema)).collect();
    pages.extend(
        subjects.iter().map(|&subject| first_on_page(model, position(model, subject).schema)),
    );
    pages.sort_unstable();
    pages.dedup();
    let of_pages = pages.par_iter().map(|&first| of_page(texts, modules, &subjects, first));
    of_pages.flatten_iter().filter(|passage| !passage.blocks.is_empty()).collect()
}

fn of_page(
    texts: &Texts<'_>,
    modules: &Modules,
    subjects: &[Tagged],
    first: SchemaId,
) -> Vec<Passage> {
    let model = &texts.compilation.model;
    let parts = Part::TAGS.map(|(part, _)| part);
    let (front, back) = parts.split_at(Part::ShortNames as usize);
    let has_parts = texts.may_have_parts(first);
    let part = |&part: &Part| {
        Passage::new(first, if has_parts { texts.part(first, part) } else { Vec::new() })
    };

    let mut passages: Vec<Passage> = front.iter().map(part).collect();
    // The description of the first schema opens the scope.
    let summary = Tagged::Schema(first);
    passages.insert(Part::InScope as usize, Passage::new(first, texts.description(summary, None)));
    for schema in texts.document_of(first) {
        let later = &subjects
            [subjects.partition_point(|&subject| position(model, subject).schema < schema)..];
        let own = later.iter().take_while(|&&subject| position(model, subject).schema == schema);
        let own = own.filter(|&&subject| subject != summary);
        passages.extend(own.map(|&subject| Passage::new(schema, texts.description(subject, None))));
        let entries = modules.mapping(schema).into_iter().flat_map(|table| table.all_entries());
        passages
            .extend(entries.map(|entry| Passage::new(schema, prose::parse(&entry.description))));
    }
    passages.extend(back.iter().map(part));
    for schema in texts.document_of(first) {
        let histories = texts.written.histories.get(&schema).into_iter().flatten();
        for version in histories.flat_map(|(_, versions)| versions) {
            let changes = version.changes.iter().map(|change| &change.description);
            let all = std::iter::once(&version.description).chain(changes);
            passages.extend(all.map(|description| Passage::new(schema, prose::parse(description))));
        }
    }
    passages
}

/// Where a description stands on the site. The fields are compared in order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Position {
    schema: SchemaId,
    /// The subclause. Nothing for the schema itself.
    group: Option<Group>,
    /// Where the declaration starts in its file.
    item_start: u32,
    /// Where the attribute starts in its file. Rules and other parts come after all attributes.
    part_start: u32,
    part_name: &'static str,
}

fn position(model: &Model, subject: Tagged) -> Position {
    let (item, part_start, part_name) = match subject {
        Tagged::Schema(schema) => {
            return Position { schema, group: None, item_start: 0, part_start: 0, part_name: "" };
        }
        Tagged::Item(item) => (item, 0, ""),
        Tagged::Attribute(id) => (model[id].owner.into(), model[id].name.span.start, ""),
        Tagged::Part(item, name) => (item, u32::MAX, name.lower()),
    };
    Position {
        schema: model.home(item).schema,
        group: Some(Group::of(model, item)),
        item_start: model.span(item).start,
        part_start,
        part_name,
    }
}
