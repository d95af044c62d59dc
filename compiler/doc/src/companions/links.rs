//! Finds the links in prose that lead nowhere.

use expressc_driver::{Compilation, Options, library_schemas};
use expressc_module::Role;
use expressc_sema::{Model, SchemaId, Tagged, near_tag};
use expressc_syntax::{Diagnostic, Name, Span, closest};
use rustc_hash::FxHashSet;

use super::labels::Labels;
use super::passages::Passage;
use crate::codes;
use crate::figure_names::FigureAnchor;
use crate::prose::{self, Inline, Link, Node};

pub(super) fn check(
    compilation: &Compilation,
    passages: &[Passage],
    labels: &Labels,
) -> Vec<Diagnostic> {
    let (model, options) = (&compilation.model, &compilation.options);
    let mut checker = Checker { model, options, labels, ids: labels.ids(), accounted_for: None };
    let mut findings = Vec::new();
    for passage in passages {
        prose::walk(&passage.blocks, &mut |node| {
            findings.extend(match node {
                Node::Inline(Inline::Link(Link::Declaration { tag, at }, _)) => {
                    checker.declaration(passage.schema, tag, *at)
                }
                Node::Inline(Inline::Link(Link::Anchor { id, at }, _)) => {
                    checker.anchor(passage.schema, id, *at)
                }
                Node::Inline(Inline::Link(Link::Module { name, at }, _))
                    if Role::Arm.schema(model, name).is_none() =>
                {
                    checker.unchecked(passage.schema, &Role::Arm.schema_name(name), *at)
                }
                _ => None,
            });
        });
    }
    findings
}

struct Checker<'a> {
    model: &'a Model,
    labels: &'a Labels,
    ids: Vec<&'a str>,
    options: &'a Options,
    /// The schemas that the libraries hold, and those that have been reported. Listing them takes time.
    accounted_for: Option<FxHashSet<Name>>,
}

impl Checker<'_> {
    fn declaration(&mut self, schema: SchemaId, tag: &str, at: Span) -> Option<Diagnostic> {
        let (model, here) = (self.model, self.model[schema].syntax.header);
        if model.resolve_tag(tag, here).is_some() {
            return None;
        }
        let near =
            near_tag(model, tag, here).filter(|near| model.resolve_tag(near, here).is_some());
        let (first, rest) = tag.split_once('.').unwrap_or((tag, ""));
        let home = match model.resolve_tag(first, here) {
            None if near.is_none() && !rest.is_empty() => return self.unchecked(schema, first, at),
            Some((Tagged::Schema(home), _)) => Some(home),
            _ => None,
        };
        // An error has been reported, and may have taken the name away.
        if near.is_none()
            && home.is_some_and(|home| model.causes_of_hidden_names(home).next().is_some())
        {
            return None;
        }
        let warning =
            Diagnostic::new(codes::DEAD_LINK, at, format!("this link to `{tag}` leads nowhere"));
        Some(warning.suggest(near.or_else(|| tag_in_declaring_schema(model, rest, here))))
    }

    fn anchor(&mut self, schema: SchemaId, id: &str, at: Span) -> Option<Diagnostic> {
        let model = self.model;
        if self.labels.target(id, model, schema).is_some()
            || FigureAnchor::parse(model, id).is_some()
        {
            return None;
        }
        if let Some((other, _)) = FigureAnchor::split(id) {
            return self.unchecked(schema, other, at);
        }
        let warning = Diagnostic::new(codes::DEAD_LINK, at, format!("there is no anchor `{id}`"));
        Some(match closest(id, self.ids.iter().copied()) {
            Some(near) => warning.suggest(Some(near)),
            None => warning.help(format!(
                "set it with `[[{id}]]` above a block, or `[[[{id}]]]` before an entry of the bibliography"
            )),
        })
    }

    fn unchecked(&mut self, from: SchemaId, schema: &str, at: Span) -> Option<Diagnostic> {
        let mut interfaces = self.model[from].syntax.interfaces.iter();
        let is_missing_interface =
            interfaces.any(|interface| interface.schema.name.as_str().eq_ignore_ascii_case(schema));
        let in_libraries =
            || library_schemas(self.options).unwrap_or_default().into_iter().collect();
        if is_missing_interface
            || !self.accounted_for.get_or_insert_with(in_libraries).insert(Name::new(schema))
        {
            return None;
        }
        let message = format!("this link leads to `{schema}`, which is in no input and no library");
        let warning = Diagnostic::new(codes::UNCHECKED_LINK, at, message);
        Some(warning.note("it cannot be checked, and links to that schema show only their text"))
    }
}

/// `Schema.name`, for a schema that declares `name` itself.
fn tag_in_declaring_schema(model: &Model, name: &str, here: Span) -> Option<String> {
    let mut tags = model.schemas().map(|schema| format!("{}.{name}", model[schema].name));
    tags.find(|tag| match model.resolve_tag(tag, here) {
        Some((Tagged::Item(item), _)) => model.qualified_name(item).eq_ignore_ascii_case(tag),
        _ => false,
    })
}
