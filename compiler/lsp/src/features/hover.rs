//! The declaration, description and domain of the name under the cursor.

use expressc_driver::Descriptions;
use expressc_sema::{
    ItemId, Model, NamedType, SchemaId, Tagged, Target, TypeBody, TypeId, VariableId, View,
};
use expressc_syntax::Span;
use serde_json::{Value, json};

use super::{Answer, Query, Session};
use crate::analysis::Analysis;
use crate::occurrences::Occurrence;

/// More lines or members than this would not fit a pop-up.
const MOST_SHOWN: usize = 40;

pub(super) fn hover(session: &mut Session<'_>, query: &Query) -> Answer {
    let Some(occurrence) = query.occurrence() else { return Ok(Value::Null) };
    let compilation = &*query.compilation;
    let sections = sections(compilation, occurrence);
    let value =
        sections.into_iter().filter(|section| !section.is_empty()).collect::<Vec<_>>().join("\n\n");
    Ok(json!({
        "contents": { "kind": "markdown", "value": value },
        "range": session.range(compilation, occurrence.span),
    }))
}

/// The paragraphs of the pop-up, some of them empty.
fn sections(compilation: &Analysis, occurrence: Occurrence) -> Vec<String> {
    let (model, sources) = (&compilation.model, &compilation.sources);
    let quoted = |span: Span| listing(sources.text(span));
    let described = |subject: Tagged, span: Span| description(compilation, subject, span);
    let in_mapping = compilation.mappings.links().find(|link| link.span == occurrence.span);
    let root = in_mapping.map(|link| link.root).or_else(|| model.schema_at(occurrence.span));
    let domain_of = |named: Option<NamedType>| match (named, root) {
        (Some(NamedType::Type(ty)), Some(root)) => domain(model, ty, root),
        _ => String::new(),
    };
    match occurrence.target {
        Target::Schema(id) => {
            let header = model[id].syntax.header;
            vec![quoted(header), described(Tagged::Schema(id), header)]
        }
        Target::Item(item) => vec![
            match item {
                ItemId::Algorithm(id) => quoted(model[id].syntax.header),
                _ => quoted(model.span(item)),
            },
            described(Tagged::Item(item), model.span(item)),
            domain_of(item.as_named_type()),
            format!("Declared in `{}`.", model[model.home(item).schema].name),
        ],
        Target::Attribute(id) => vec![
            quoted(model.attribute_syntax(id).span),
            described(Tagged::Attribute(id), model.attribute_syntax(id).span),
            domain_of(model[id].ty.innermost().as_named()),
            format!("An attribute of `{}`.", model.qualified_name(model[id].owner)),
        ],
        Target::EnumerationItem(ty, name) => vec![
            listing(&format!("{}.{name}", model[ty].name)),
            described(Tagged::Part(ty.into(), name), model[ty].syntax.name.span),
        ],
        Target::Variable(VariableId(declared)) => {
            let mut variables = model.algorithms().flat_map(|id| model[id].variables());
            let written = variables.find(|it| it.name.span == declared).map(|it| &it.ty);
            let Some(ty) = written.or_else(|| model.type_of(declared)) else { return Vec::new() };
            vec![listing(&format!("{} : {}", sources.text(declared), model.display(ty)))]
        }
        Target::LateAttribute(_) | Target::Population(_) => Vec::new(),
    }
}

fn listing(text: &str) -> String {
    let lines: Vec<&str> = text.lines().collect();
    let ellipsis = if lines.len() > MOST_SHOWN { "\n  …" } else { "" };
    // The fence must be longer than any run of backticks in a remark.
    let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    format!(
        "{fence}express\n{}{ellipsis}\n{fence}",
        lines[..lines.len().min(MOST_SHOWN)].join("\n")
    )
}

fn description(compilation: &Analysis, subject: Tagged, span: Span) -> String {
    let descriptions = Descriptions::new(&compilation.compilation);
    let in_xml = compilation.mappings.modules().descriptions_of(subject);
    let in_xml: Vec<_> = in_xml.map(|description| description.content.text()).collect();
    let mut remarks: Vec<&str> = descriptions
        .tagged(subject)
        .iter()
        .filter(|it| it.block.is_none())
        .map(|it| it.text)
        .chain(in_xml.iter().map(|text| text.as_str()))
        .collect();
    if remarks.is_empty() {
        remarks = descriptions.touching(span);
    }
    let text = remarks
        .iter()
        .flat_map(|remark| remark.trim().lines().map(str::trim))
        .collect::<Vec<_>>()
        .join("\n");
    let (mut plain, mut rest) = (String::new(), text.as_str());
    while let Some(at) = rest.find('<') {
        let (label, after) = expressc_driver::split_link(&rest[at..])
            .map_or(rest[at..].split_at(1), |(_, label, after)| (label, after));
        plain.extend([&rest[..at], label]);
        rest = after;
    }
    plain += rest;
    plain
        .chars()
        .flat_map(|c| "\\`*[]<>#".contains(c).then_some('\\').into_iter().chain([c]))
        .collect()
}

/// What a select or an extensible enumeration holds, seen from `root`.
fn domain(model: &Model, ty: TypeId, root: SchemaId) -> String {
    let is_plain = match &model[model.fundamental(ty)].body {
        TypeBody::Underlying(_) => true,
        TypeBody::Enumeration(enumeration) => !enumeration.extensible && enumeration.base.is_none(),
        TypeBody::Select(_) => false,
    };
    if is_plain {
        return String::new();
    }
    let view = View::new(model, root);
    let members = view
        .select_domain(ty)
        .into_iter()
        .map(|member| (model.name(member.item), member.listed_by));
    let members: Vec<_> = members
        .chain(view.enumeration_domain(ty).iter().map(|member| (member.item, member.listed_by)))
        .collect();
    let line = |&(name, listed_by): &(_, TypeId)| {
        if listed_by == ty {
            format!("\n- `{name}`")
        } else {
            format!("\n- `{name}`, from `{}`", model[listed_by].name)
        }
    };
    let rest = members
        .len()
        .checked_sub(MOST_SHOWN + 1)
        .map(|more| format!("\n- and {} more", more + 1))
        .unwrap_or_default();
    let list: String = members.iter().take(MOST_SHOWN).map(line).collect();
    format!(
        "The domain of `{}` in `{}`{}{list}{rest}",
        model[ty].name,
        model[root].name,
        if members.is_empty() { " is empty." } else { ":" }
    )
}
