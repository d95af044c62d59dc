//! Every place where a name stands for something: declarations, uses, type strings, tags, links and
//! mappings.

use expressc_module::links_in;
use expressc_project::Analysis;
use expressc_sema::{
    ItemId, Model, Tagged, Target, TypeBody, TypeString, TypeStringKind, VariableId,
};
use expressc_syntax::{FileId, Name, Span};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Occurrence {
    pub(crate) span: Span,
    /// Never a late attribute or a population: those are given as what they name.
    pub(crate) target: Target,
    pub(crate) role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Use,
    Declaration,
    /// Inside a TYPEOF, ROLESOF or USEDIN string.
    InString,
    /// In a remark tag, or in the target of a link.
    InTag,
    /// The label of a link, where it repeats the name.
    Label,
}

/// The occurrences in one file, in order of place.
pub(crate) fn in_file(analysis: &Analysis, file: FileId) -> Vec<Occurrence> {
    let model = &analysis.model;
    let text = analysis.sources[file].text();
    let mut found = Vec::new();
    let mut add =
        |span: Span, target: Target, role: Role| found.push(Occurrence { span, target, role });
    for reference in model.references_in(Span::new(file, 0..text.len())) {
        match reference.target {
            Target::LateAttribute(None) => {}
            Target::LateAttribute(Some(likeliest)) => {
                add(reference.span, Target::Attribute(likeliest), Role::Use)
            }
            Target::Population(entity) => {
                add(reference.span, Target::Item(entity.into()), Role::Use)
            }
            target => add(reference.span, target, Role::Use),
        }
        // Query, loop and alias variables are known only through their uses.
        if let Target::Variable(VariableId(declared)) = reference.target {
            add(declared, reference.target, Role::Declaration);
        }
    }
    for schema in model.schemas().filter(|&schema| model[schema].syntax.span.file == file) {
        add(model[schema].syntax.name.span, Target::Schema(schema), Role::Declaration);
        let lists = model[schema].interfaces.iter().flat_map(|interface| &interface.items);
        for &(written, item) in lists.flatten() {
            if let Some(alias) = written.alias {
                add(alias.span, Target::Item(item), Role::Use);
            }
        }
        let mut items = model[schema].items.clone();
        while let Some(item) = items.pop() {
            declared_by(model, item, &mut |span, target| add(span, target, Role::Declaration));
            if let ItemId::Algorithm(algorithm) = item {
                items.extend(&model[algorithm].items);
            }
        }
    }
    for string in model.type_strings().iter().filter(|string| string.span.file == file) {
        in_string(model, string, &text[string.span.range()], &mut |span, target| {
            add(span, target, Role::InString)
        });
    }
    for (tag, span) in analysis.remarks(file).iter().filter_map(|remark| remark.tag(text)) {
        in_tag(model, tag, span, &mut |span, target| add(span, target, Role::InTag));
    }
    in_links_and_mappings(analysis, file, &mut add);
    // The name in `SELF\a.b` is both; the use, which came first, leads somewhere.
    found.sort_by_key(|occurrence| occurrence.span);
    found.dedup_by_key(|occurrence| occurrence.span);
    found
}

fn in_links_and_mappings(
    analysis: &Analysis,
    file: FileId,
    add: &mut dyn FnMut(Span, Target, Role),
) {
    let model = &analysis.model;
    let text = analysis.sources[file].text();
    for link in links_in(text) {
        let mut last = None;
        in_tag(
            model,
            &text[link.target.clone()],
            Span::new(file, link.target),
            &mut |span, target| {
                add(span, target, Role::InTag);
                last = Some((span, target));
            },
        );
        if let Some((label, (name, target))) = link.label.zip(last)
            && text[label.clone()].trim_start().eq_ignore_ascii_case(&text[name.range()])
        {
            add(Span::new(file, label.end - name.range().len()..label.end), target, Role::Label);
        }
    }
    for &mention in
        analysis.mappings.modules().mentions().iter().filter(|mention| mention.file == file)
    {
        in_tag(model, &text[mention.range()], mention, &mut |span, target| {
            add(span, target, Role::InTag)
        });
    }
    for link in analysis.mappings.links().filter(|link| link.span.file == file) {
        if let Some(target) = target_of(model, link.target) {
            add(link.span, target, Role::Use);
        }
    }
}

fn target_of(model: &Model, subject: Tagged) -> Option<Target> {
    match subject {
        Tagged::Schema(schema) => Some(Target::Schema(schema)),
        Tagged::Item(item) => Some(Target::Item(item)),
        Tagged::Attribute(attribute) => Some(Target::Attribute(attribute)),
        Tagged::Part(ItemId::Type(ty), name) => {
            Some(Target::EnumerationItem(model.enumeration_listing(ty, name).unwrap_or(ty), name))
        }
        Tagged::Part(..) => None,
    }
}

/// The occurrence that holds or ends at `offset`.
pub(crate) fn at(analysis: &Analysis, file: FileId, offset: usize) -> Option<Occurrence> {
    in_file(analysis, file)
        .into_iter()
        .rfind(|found| (found.span.start as usize..=found.span.end as usize).contains(&offset))
}

/// The name that declares `target`.
pub(crate) fn declaration(model: &Model, target: Target) -> Option<Span> {
    Some(match target {
        Target::Schema(schema) => model[schema].syntax.name.span,
        Target::Item(item) => model.ident(item).span,
        Target::Attribute(attribute) => model[attribute].name.span,
        Target::EnumerationItem(ty, name) => {
            model.parts(ty.into()).iter().find(|part| part.name == name)?.span
        }
        Target::Variable(VariableId(span)) => span,
        Target::LateAttribute(_) | Target::Population(_) => return None,
    })
}

/// Whether two targets are one thing. An attribute and its redeclarations are.
pub(crate) fn are_same(model: &Model, a: Target, b: Target) -> bool {
    match (a, b) {
        (Target::Attribute(a), Target::Attribute(b)) => model[a].origin == model[b].origin,
        _ => a == b,
    }
}

fn declared_by(model: &Model, item: ItemId, add: &mut dyn FnMut(Span, Target)) {
    add(model.ident(item).span, Target::Item(item));
    match item {
        ItemId::Entity(id) => {
            for &attribute in &model[id].attributes {
                add(model[attribute].name.span, Target::Attribute(attribute));
            }
        }
        ItemId::Type(id) => {
            if let TypeBody::Enumeration(enumeration) = &model[id].body {
                for item in &enumeration.items {
                    add(item.span, Target::EnumerationItem(id, item.name));
                }
            }
        }
        ItemId::Algorithm(id) => {
            for span in model[id].variables().map(|variable| variable.name.span) {
                add(span, Target::Variable(VariableId(span)));
            }
        }
        ItemId::Constant(_) | ItemId::Constraint(_) => {}
    }
}

/// Finds the parts of the string's value among the words of its literals, from the end.
fn in_string(model: &Model, string: &TypeString, written: &str, add: &mut dyn FnMut(Span, Target)) {
    let parts: Vec<&str> = string.text.split('.').collect();
    let targets = [
        Name::existing(parts[0]).and_then(|name| model.schema_named(name)).map(Target::Schema),
        parts
            .get(..2)
            .and_then(|names| model.resolve_type_string(&names.join(".")))
            .map(|named| Target::Item(named.into())),
        model
            .resolve_role_string(&string.text)
            .filter(|_| string.kind == TypeStringKind::Role)
            .map(Target::Attribute),
    ];
    let mut rest = written;
    for (part, target) in parts.iter().zip(targets).rev() {
        let mut offsets = rest.rmatch_indices(part).map(|(at, _)| at);
        let Some(at) = offsets.find(|&at| is_whole_name(written, at..at + part.len())) else {
            continue;
        };
        let start = string.span.start as usize + at;
        if let Some(target) = target {
            add(Span::new(string.span.file, start..start + part.len()), target);
        }
        rest = &written[..at];
    }
}

/// Whether `range` of a type string lies between quotes or dots.
fn is_whole_name(string: &str, range: std::ops::Range<usize>) -> bool {
    string[..range.start].ends_with(['\'', '.']) && string[range.end..].starts_with(['\'', '.'])
}

fn in_tag(model: &Model, tag: &str, span: Span, add: &mut dyn FnMut(Span, Target)) {
    let mut start = 0;
    for step in tag.split('.') {
        let end = start + step.len();
        let name = step.rsplit('\\').next().unwrap_or(step);
        let target = match model.resolve_tag(&tag[..end], span) {
            Some((subject, None)) => target_of(model, subject),
            // The supertype in `schema.entity.SELF\supertype`.
            None if name != step => tag
                .split_once('.')
                .and_then(|(schema, _)| model.resolve_type_string(&format!("{schema}.{name}")))
                .map(|named| Target::Item(named.into())),
            _ => None,
        };
        let at = span.start as usize + end;
        if let Some(target) = target {
            add(Span::new(span.file, at - name.len()..at), target);
        }
        start = end + 1;
    }
}
