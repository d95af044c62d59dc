//! Renames a name wherever it stands for the same thing, in type strings, tags, links and mappings too.

use std::collections::HashMap;
use std::path::Path;

use expressc_project::Analysis;
use expressc_sema::{Target, codes};
use expressc_syntax::{Code, Diagnostic, Name, Span, Token, is_name, tokenize};
use lsp_types::{RenameOptions, RenameParams, RenameProvider, WorkspaceEdit};
use serde_json::json;

use super::navigation::{in_whole_project, uses};
use super::{Answer, Query, Refusal, Session};
use crate::client::Client;
use crate::occurrences::{self, Occurrence, Role};
use crate::protocol::read;
use crate::workspace::Reach;

pub(super) fn provider(client: &Client) -> RenameProvider {
    match client.prepares_renames {
        true => RenameOptions { prepare_provider: Some(true), ..Default::default() }.into(),
        false => true.into(),
    }
}

pub(super) fn prepare(session: &mut Session<'_>, query: &Query) -> Answer {
    Ok(json!(query.occurrence().map(|found| session.range(&query.analysis, found.span))))
}

/// The project is compiled with the new name before the edits are given out, to see that nothing breaks.
pub(super) fn rename(session: &mut Session<'_>, query: &Query) -> Answer {
    let RenameParams { new_name, .. } = read(query.params.clone())?;
    if !is_name(&new_name, query.analysis.options.edition) {
        return Err(Refusal::failed(format!("`{new_name}` is reserved or is not a name")));
    }
    let (whole, origin) = in_whole_project(session, query)
        .ok_or_else(|| Refusal::failed("there is nothing to rename here"))?;
    let places = places_to_rename(session, query, &whole, origin)?;
    let mut changes = HashMap::new();
    let mut trials = Vec::new();
    for in_file in places.chunk_by(|a, b| a.span.file == b.span.file) {
        let file = in_file[0].span.file;
        let mut text = whole.sources[file].text().to_owned();
        let mut edits = Vec::new();
        for place in in_file.iter().rev() {
            let spelled = spelling(&whole, place, &new_name);
            text.replace_range(place.span.range(), &spelled);
            edits.push(session.text_edit(&whole, place.span, &spelled));
        }
        edits.reverse();
        changes.insert(session.uri(&whole, file), edits);
        trials.push((whole.sources[file].path().to_owned(), text));
    }
    let renamed = session.workspace.analyse_with(&query.project, &trials, Reach::Folder);
    if let Some(harm) =
        renamed.and_then(|renamed| harm(&whole, &renamed, origin.target, places[0].span))
    {
        return Err(Refusal::failed(format!("`{new_name}` cannot be used: {harm}")));
    }
    let mut edit = json!(WorkspaceEdit { changes: Some(changes), ..Default::default() });
    // The order of a hash map must not show.
    edit.sort_all_objects();
    Ok(edit)
}

/// Refuses if some place would be left behind.
fn places_to_rename(
    session: &Session<'_>,
    query: &Query,
    whole: &Analysis,
    origin: Occurrence,
) -> Result<Vec<Occurrence>, Refusal> {
    let old_name = whole.sources.text(origin.span);
    let hidden = unreadable_mention(whole, Name::new(old_name));
    if let Some(span) = hidden.or_else(|| unreadable_file(whole, old_name)) {
        let path = whole.sources[span.file].path().display();
        let place = whole.sources.location(span);
        return Err(Refusal::failed(format!(
            "a syntax error hides what `{old_name}` means at {path}:{place}"
        )));
    }
    // An alias and the original name are renamed apart.
    let mut places = uses(whole, origin.target);
    places.retain(|place| whole.sources.text(place.span).eq_ignore_ascii_case(old_name));
    let mut paths = places.iter().map(|place| whole.sources[place.span.file].path());
    match paths.find(|path| !session.workspace.owns(&query.project, path)) {
        Some(foreign) => Err(Refusal::failed(format!(
            "`{old_name}` also stands in the library file {}, which cannot be changed",
            foreign.display()
        ))),
        None => Ok(places),
    }
}

/// A type string and the `.ITEM.` of a reference path are in capitals.
fn spelling(analysis: &Analysis, place: &Occurrence, name: &str) -> String {
    let after = &analysis.sources[place.span.file].text()[place.span.end as usize..];
    let is_item_in_path =
        after.starts_with('.') && matches!(place.target, Target::EnumerationItem(..));
    if place.role == Role::InString || is_item_in_path {
        name.to_ascii_uppercase()
    } else {
        name.to_owned()
    }
}

/// A place where `name` stands in text that could not be parsed, and so would be left behind.
fn unreadable_mention(analysis: &Analysis, name: Name) -> Option<Span> {
    let model = &analysis.model;
    let schemas = model.schemas().map(|schema| &model[schema].syntax);
    let mut damaged = schemas
        .flat_map(|schema| &schema.declarations)
        .filter(|declaration| declaration.is_damaged());
    damaged.find_map(|declaration| {
        let whole = declaration.span();
        let known = occurrences::in_file(analysis, whole.file);
        let text = analysis.sources[whole.file].text();
        let lexemes = tokenize(whole.file, text, analysis.options.edition).lexemes;
        let mentions = lexemes.iter().filter(|lexeme| lexeme.token == Token::Name(name));
        mentions
            .map(|lexeme| Span::new(whole.file, lexeme.range()))
            .find(|&span| whole.contains(span) && known.iter().all(|found| found.span != span))
    })
}

/// The error in a file beside the schemas that holds `name`, and could not be read.
fn unreadable_file(analysis: &Analysis, name: &str) -> Option<Span> {
    let errors = analysis.mappings.modules().diagnostics().iter().filter(|found| found.is_error());
    errors.map(|error| error.primary.span).find(|at| {
        let mut words =
            analysis.sources[at.file].text().split(|c: char| !c.is_alphanumeric() && c != '_');
        words.any(|word| word.eq_ignore_ascii_case(name))
    })
}

/// What the renaming would break. `first` is the earliest place renamed, whose start has not moved.
fn harm(before: &Analysis, after: &Analysis, target: Target, first: Span) -> Option<String> {
    if serious_findings(after).count() > serious_findings(before).count() {
        let added = serious_findings(after).find(|fault| {
            let path = after.sources[fault.primary.span.file].path();
            count_faults(after, fault.code, path) > count_faults(before, fault.code, path)
        });
        return Some(added.map_or("it adds an error".into(), |fault| fault.message.clone()));
    }
    let renamed = occurrences::at(after, first.file, first.start as usize);
    let is_captured =
        renamed.is_none_or(|found| uses(after, found.target).len() != uses(before, target).len());
    is_captured.then(|| "it would hide, or be hidden by, another declaration of that name".into())
}

fn count_faults(analysis: &Analysis, code: Code, path: &Path) -> usize {
    let of_code = serious_findings(analysis).filter(|fault| fault.code == code);
    of_code.filter(|fault| analysis.sources[fault.primary.span.file].path() == path).count()
}

fn serious_findings(analysis: &Analysis) -> impl Iterator<Item = &Diagnostic> {
    analysis.diagnostics.iter().filter(|fault| fault.is_error() || fault.code == codes::NAME_CLASH)
}
