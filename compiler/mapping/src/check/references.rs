//! The names that only inform the reader: rules, modules, and the schemas in links.

use expressc_module::{Entry, Field, Table, Text, Word, WrittenLink, link_at, module_name};
use expressc_sema::{ItemId, NamedType, Tagged};
use expressc_syntax::{Diagnostic, Name};

use super::names::{name_of, names_in};
use crate::codes;
use crate::report::Report;
use crate::scope::Scope;

pub(super) fn check(
    arm: Option<&Scope<'_>>,
    mim: Option<&Scope<'_>>,
    table: &Table,
    report: &mut Report,
) {
    for entry in table.all_entries() {
        if let Some(arm) = arm {
            check_modules(arm, entry, report);
            check_extended_selects(arm, mim, entry, report);
        }
        for (mim, text) in entry.texts(Field::Rules).filter_map(|text| Some((mim?, text))) {
            check_rules(mim, text, report);
        }
        let Some(scope) = arm.or(mim) else { continue };
        if let Some(name) = &entry.name {
            check_links(scope, name, false, report);
        }
        for (field, text) in entry.fields.iter().filter(|(field, _)| *field != Field::Description) {
            check_links(scope, text, matches!(field, Field::Element | Field::Path), report);
        }
    }
}

fn stale(name: Word<'_>, message: String) -> Diagnostic {
    Diagnostic::new(codes::STALE_NAME, name.span(), message)
}

/// In a sentence, only the words with an underscore are taken for names.
fn check_rules(mim: &Scope<'_>, text: &Text, report: &mut Report) {
    let (model, root) = (mim.model, mim.root());
    let words: Vec<Word<'_>> =
        text.whole().runs(|c| !c.is_whitespace() && !";()[]".contains(c)).collect();
    let is_sentence = words.iter().rev().skip(1).any(|word| !word.as_str().ends_with(','));
    let parts = words.iter().flat_map(|&word| match word.as_str().starts_with('<') {
        true => vec![word],
        false => word.runs(|c| c != ',').collect(),
    });
    for part in parts.filter(|part| !part.as_str().starts_with('#')) {
        // `entity.WR1` is a local rule.
        let labelled = part
            .names()
            .next()
            .and_then(|first| mim.find(first.as_str()))
            .filter(|&item| !model.is_rule(item));
        let Some(name) = part.last_name() else { continue };
        let is_rule = |item| matches!(item, ItemId::Constraint(_)) || model.is_rule(item);
        match (mim.find(name.as_str()), labelled) {
            (Some(rule), _) if is_rule(rule) => report.link(name, Tagged::Item(rule), root),
            (_, Some(item))
                if model
                    .parts(item)
                    .iter()
                    .any(|label| Some(label.name) == Name::existing(name.as_str())) => {}
            _ if is_sentence && !name.as_str().contains('_') => {}
            _ if mim.has_hidden_names() => report.unjudged.push((name.span(), root)),
            _ => {
                let mut near =
                    mim.near_names(name, |item| matches!(item, ItemId::Algorithm(_)).then_some(()));
                near.retain(|near| mim.find(near).is_some_and(is_rule));
                report.add(
                    stale(name, format!("`{}` has no rule `{name}`", model[root].name))
                        .suggest_any(near),
                );
            }
        }
    }
}

fn check_modules(arm: &Scope<'_>, entry: &Entry, report: &mut Report) {
    let entity = names_in(entry, Field::InheritedFrom).next().or(name_of(entry));
    let Some((name, item)) = entity.and_then(|name| Some((name, arm.find(name.as_str())?))) else {
        return;
    };
    let Some(actual) = module_name(arm.model, arm.model.home(item).schema) else { return };
    let field = match entry.kind {
        expressc_module::EntryKind::Entity => Field::OriginalModule,
        _ if entry.texts(Field::InheritedFrom).next().is_some() => Field::InheritedFromModule,
        _ => return,
    };
    for written in
        names_in(entry, field).filter(|written| !written.as_str().eq_ignore_ascii_case(actual))
    {
        let actual = actual.to_lowercase();
        report.add(
            stale(
                written,
                format!("`{name}` is declared in the module `{actual}`, and not in `{written}`"),
            )
            .suggest(Some(actual)),
        );
    }
}

/// Published modules name the select of either schema.
fn check_extended_selects(
    arm: &Scope<'_>,
    mim: Option<&Scope<'_>>,
    entry: &Entry,
    report: &mut Report,
) {
    let select = |item| if let ItemId::Type(id) = item { Some(id) } else { None };
    for name in names_in(entry, Field::ExtendedSelect) {
        let mut found = [Some(arm), mim]
            .into_iter()
            .flatten()
            .filter_map(|scope| Some((scope, select(scope.find(name.as_str())?)?)));
        match found.find(|&(scope, ty)| scope.is_select(NamedType::Type(ty))) {
            Some((scope, ty)) => report.link(name, Tagged::Item(ty.into()), scope.root()),
            None if mim.is_none() || arm.has_hidden_names() => {}
            None => {
                let message = format!("`{}` has no select `{name}`", arm.model[arm.root()].name);
                report.add(stale(name, message).suggest_any(arm.near_names(name, select)));
            }
        }
    }
}

/// A reader of a path is shown the entity in a link to an attribute. Elsewhere it is the last name alone.
fn check_links(scope: &Scope<'_>, text: &Text, is_path: bool, report: &mut Report) {
    let (value, mut done) = (text.as_str(), 0);
    for (at, _) in value.match_indices('<') {
        let Some(link) = link_at(&value[at..]).filter(|_| at >= done) else { continue };
        let written = text.whole().slice(at..at + link.whole.end);
        let names: Vec<Word<'_>> = written.slice(link.target.clone()).names().collect();
        let (Some(&first), Some(&last)) = (names.first(), names.last()) else { continue };
        let is_section = is_path
            && report
                .links
                .get(&text.span())
                .is_some_and(|links| links.iter().any(|known| known.range == first.range()));
        if is_section && !written.as_str().starts_with("<<") {
            continue;
        }
        done = written.range().end;
        let shown = if is_path { *names.get(1).unwrap_or(&last) } else { last };
        report
            .markup
            .entry(text.span())
            .or_default()
            .extend([at..shown.range().start, last.range().end..done]);
        check_schema_of_link(scope, written, &link, &names, report);
    }
}

/// The names of the link have been resolved without its schema, which must agree.
fn check_schema_of_link(
    scope: &Scope<'_>,
    written: Word<'_>,
    link: &WrittenLink,
    names: &[Word<'_>],
    report: &mut Report,
) {
    let (model, &[schema, name, ..]) = (scope.model, names) else { return };
    let links = report.links.get(&written.text().span()).map_or(&[][..], Vec::as_slice);
    let target_of = |word: Word<'_>| {
        links.iter().find(|known| known.range == word.range()).map(|known| known.target)
    };
    let (meant, last) = (target_of(name), target_of(names[names.len() - 1]));
    let tag = format!("{schema}.{name}");
    let in_schema = model.resolve_tag(&tag, written.span()).map(|(subject, _)| subject);
    let in_schema =
        in_schema.or_else(|| Some(Tagged::Item(model.resolve_type_string(&tag)?.into())));
    let label = link.label.clone().map(|label| written.slice(label).trim());
    if let Some((label, target)) = label
        .zip(last)
        .filter(|(label, _)| label.as_str().eq_ignore_ascii_case(names[names.len() - 1].as_str()))
    {
        report.link(label, target, scope.root());
    }
    let actual = match meant.or(last) {
        Some(Tagged::Item(item)) => Some(item),
        Some(Tagged::Attribute(attribute)) => {
            scope.find(name.as_str()).or(Some(model[attribute].owner.into()))
        }
        _ => None,
    };
    let is_reported =
        report.diagnostics.iter().any(|found| written.span().contains(found.primary.span));
    match (in_schema, actual) {
        (Some(target), _) if meant.is_none_or(|meant| meant == target) => {
            let named = Name::existing(schema.as_str()).and_then(|name| model.schema_named(name));
            named.into_iter().for_each(|id| report.link(schema, Tagged::Schema(id), scope.root()));
            report.link(name, target, scope.root());
        }
        (_, Some(item)) if !is_reported => {
            let home = model[model.home(item).schema].name;
            let warning = stale(
                schema,
                format!("this `{name}` is declared in `{home}`, and not in `{schema}`"),
            );
            report.add(warning.suggest(Some(home)));
        }
        _ => {}
    }
}
