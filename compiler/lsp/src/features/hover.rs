//! The declaration, description and domain of the name under the cursor.

use expressc_driver::{Descriptions, without_markup};
use expressc_project::Analysis;
use expressc_sema::{ItemId, Model, NamedType, Tagged, Target, TypeBody, TypeId, VariableId, View};
use expressc_syntax::Span;
use lsp_types::{Hover, MarkupContent, MarkupKind};
use serde_json::{Value, json};

use super::{Answer, Query, Session};
use crate::occurrences::Occurrence;

/// More lines or members than this would not fit a pop-up.
const MOST_SHOWN: usize = 40;

/// A paragraph of the pop-up.
enum Section {
    Express(String),
    /// An author's words, in which nothing is markup.
    Description(String),
    /// Our own words, which read well both as Markdown and as plain text.
    Note(String),
}

pub(super) fn hover(session: &mut Session<'_>, query: &Query) -> Answer {
    let Some(occurrence) = query.occurrence() else { return Ok(Value::Null) };
    let sections = sections(&query.analysis, occurrence).into_iter().flatten();
    let (kind, paragraphs): (_, Vec<String>) = match session.client.shows_markdown {
        true => (MarkupKind::Markdown, sections.map(Section::into_markdown).collect()),
        false => (MarkupKind::PlainText, sections.map(Section::into_plain_text).collect()),
    };
    Ok(json!(Hover {
        contents: MarkupContent { kind, value: paragraphs.join("\n\n") }.into(),
        range: Some(session.range(&query.analysis, occurrence.span)),
    }))
}

impl Section {
    fn into_plain_text(self) -> String {
        let (Self::Express(text) | Self::Description(text) | Self::Note(text)) = self;
        text
    }

    fn into_markdown(self) -> String {
        match self {
            Self::Express(text) => {
                // The fence must be longer than any run of backticks in a remark.
                let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
                let fence = "`".repeat(longest_run.max(2) + 1);
                format!("{fence}express\n{text}\n{fence}")
            }
            Self::Description(text) => text
                .chars()
                .flat_map(|c| "\\`*[]<>#".contains(c).then_some('\\').into_iter().chain([c]))
                .collect(),
            Self::Note(text) => text,
        }
    }
}

fn sections(analysis: &Analysis, occurrence: Occurrence) -> Vec<Option<Section>> {
    let model = &analysis.model;
    let sources = &analysis.sources;
    match occurrence.target {
        Target::Schema(id) => {
            let header = model[id].syntax.header;
            vec![listing(sources.text(header)), description(analysis, Tagged::Schema(id), header)]
        }
        Target::Item(item) => {
            let shown = match item {
                ItemId::Algorithm(id) => model[id].syntax.header,
                _ => model.span(item),
            };
            let schema = model[model.home(item).schema].name;
            vec![
                listing(sources.text(shown)),
                description(analysis, Tagged::Item(item), model.span(item)),
                domain(analysis, item.as_named_type(), occurrence.span),
                Some(Section::Note(format!("Declared in `{}`.", schema))),
            ]
        }
        Target::Attribute(id) => {
            let span = model.attribute_syntax(id).span;
            let owner = model.qualified_name(model[id].owner);
            vec![
                listing(sources.text(span)),
                description(analysis, Tagged::Attribute(id), span),
                domain(analysis, model[id].ty.innermost().as_named(), occurrence.span),
                Some(Section::Note(format!("An attribute of `{owner}`."))),
            ]
        }
        Target::EnumerationItem(ty, name) => vec![
            listing(&format!("{}.{name}", model[ty].name)),
            description(analysis, Tagged::Part(ty.into(), name), model[ty].syntax.name.span),
        ],
        Target::Variable(VariableId(declared)) => vec![variable(analysis, declared)],
        Target::LateAttribute(_) | Target::Population(_) => Vec::new(),
    }
}

fn listing(text: &str) -> Option<Section> {
    let mut lines: Vec<&str> = text.lines().collect();
    if lines.len() > MOST_SHOWN {
        lines.truncate(MOST_SHOWN);
        lines.push("  …");
    }
    (!lines.is_empty()).then(|| Section::Express(lines.join("\n")))
}

fn variable(analysis: &Analysis, declared: Span) -> Option<Section> {
    let model = &analysis.model;
    let mut variables = model.algorithms().flat_map(|id| model[id].variables());
    let written = variables.find(|variable| variable.name.span == declared);
    let ty = written.map(|variable| &variable.ty).or_else(|| model.type_of(declared))?;
    listing(&format!("{} : {}", analysis.sources.text(declared), model.display(ty)))
}

fn description(analysis: &Analysis, subject: Tagged, span: Span) -> Option<Section> {
    let descriptions = Descriptions::new(&analysis.compilation);
    let in_xml = analysis.mappings.modules().descriptions_of(subject);
    let in_xml: Vec<_> = in_xml.map(|description| description.content.text()).collect();
    let tagged = descriptions.tagged(subject).iter().filter(|remark| remark.block.is_none());
    let mut remarks: Vec<&str> =
        tagged.map(|remark| remark.text).chain(in_xml.iter().map(|text| text.as_str())).collect();
    if remarks.is_empty() {
        remarks = descriptions.touching(span);
    }
    let lines: Vec<&str> =
        remarks.iter().flat_map(|remark| remark.trim().lines().map(str::trim)).collect();
    (!lines.is_empty()).then(|| Section::Description(without_markup(&lines.join("\n"))))
}

/// What a select or an extensible enumeration holds, seen from the schema or the mapping at `at`.
fn domain(analysis: &Analysis, named: Option<NamedType>, at: Span) -> Option<Section> {
    let model = &analysis.model;
    let ty = match named? {
        NamedType::Type(ty) if has_domain(model, ty) => ty,
        _ => return None,
    };
    let in_mapping = analysis.mappings.links().find(|link| link.span == at);
    let root = in_mapping.map(|link| link.root).or_else(|| model.schema_at(at))?;
    let view = View::new(model, root);
    let mut members = Vec::new();
    members
        .extend(view.select_domain(ty).iter().map(|held| (model.name(held.item), held.listed_by)));
    members.extend(view.enumeration_domain(ty).iter().map(|held| (held.item, held.listed_by)));
    let mut text = format!("The domain of `{}` in `{}`", model[ty].name, model[root].name);
    text += if members.is_empty() { " is empty." } else { ":" };
    for &(name, listed_by) in members.iter().take(MOST_SHOWN) {
        text += &format!("\n- `{name}`");
        if listed_by != ty {
            text += &format!(", from `{}`", model[listed_by].name);
        }
    }
    if members.len() > MOST_SHOWN {
        text += &format!("\n- and {} more", members.len() - MOST_SHOWN);
    }
    Some(Section::Note(text))
}

/// Whether `ty` may hold more than its declaration shows.
fn has_domain(model: &Model, ty: TypeId) -> bool {
    match &model[model.fundamental(ty)].body {
        TypeBody::Underlying(_) => false,
        TypeBody::Enumeration(enumeration) => enumeration.extensible || enumeration.base.is_some(),
        TypeBody::Select(_) => true,
    }
}
