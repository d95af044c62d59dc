//! The parts of ISO 10303 that define the schemas which a document interfaces.

use std::ops::Range;

use expressc_module::Role;
use expressc_sema::SchemaId;
use expressc_syntax::ast::{Ident, Interface};

use super::{Part, Texts, title_case};
use crate::designation::Designation;
use crate::prose::{self, Block};

/// Where an interfaced schema comes from, as far as the sources say.
pub(crate) struct Origin {
    pub(crate) schema: Ident,
    pub(crate) designation: Option<Designation>,
    pub(crate) title: Option<String>,
}

impl Texts<'_> {
    /// Each schema that `schema` interfaces, once.
    pub(crate) fn origins(&self, schema: SchemaId) -> Vec<Origin> {
        let mut origins: Vec<Origin> = Vec::new();
        for interface in &self.model[schema].syntax.interfaces {
            if origins.iter().all(|known| known.schema.name != interface.schema.name) {
                origins.push(self.origin(interface));
            }
        }
        origins
    }

    /// The remark behind the interface names the part, or else the interfaced schema itself does.
    fn origin(&self, interface: &Interface) -> Origin {
        let Range { start, end } = interface.span.range();
        let source = self.compilation.sources[interface.span.file].text();
        let behind =
            source[end..].lines().next().filter(|rest| rest.trim_start().starts_with(['-', '(']));
        let written = Designation::find(&source[start..end + behind.map_or(0, str::len)]);
        let name = interface.schema.name;
        let compiled = self.model.schema_named(name);
        let designation =
            written.map(|(it, _)| it).or_else(|| Some(self.designation(compiled?)?.undated()));
        let mut title = compiled.and_then(|schema| self.part_title(schema));
        if let Some(role) = Role::of(name) {
            let module = title.unwrap_or_else(|| title_case(role.module_of(name.as_str())));
            title = Some(format!("Application module: {module}"));
        }
        Origin { schema: interface.schema, designation, title }
    }

    /// The parts that the document need not list for its author: its own, and those in its remarks.
    pub(crate) fn listed_parts(&self, schema: SchemaId) -> Vec<u32> {
        let mut parts = parts_listed_in(&self.part(schema, Part::NormativeReferences));
        parts.extend(self.designation(schema).map(|own| own.part));
        parts
    }
}

/// The parts of ISO 10303 with which a paragraph or an item starts.
fn parts_listed_in(blocks: &[Block]) -> Vec<u32> {
    /// A label and the publisher, as in `[1] ISO 10303-41`.
    const MOST_WORDS_BEFORE: usize = 2;
    let entries = blocks.iter().flat_map(|block| match block {
        Block::List { items, .. } => items.iter().map(|item| prose::plain_text(item)).collect(),
        Block::Paragraph(_) => vec![prose::plain_text(std::slice::from_ref(block))],
        _ => Vec::new(),
    });
    let parts = entries.filter_map(|entry| {
        let (designation, rest) = Designation::find(&entry)?;
        let words_before = entry[..entry.len() - rest.len()].split_whitespace().count() - 1;
        (words_before <= MOST_WORDS_BEFORE && entry.starts_with(['I', '[']))
            .then_some(designation.part)
    });
    parts.collect()
}
