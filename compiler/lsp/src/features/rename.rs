//! Renames a name wherever it stands for the same thing, in type strings, tags, links and mappings too.

use expressc_sema::{Target, codes};
use expressc_syntax::{Diagnostic, Name, Span, Token, is_name, tokenize};
use lsp_server::ErrorCode;
use serde_json::{Map, Value, json};

use super::navigation::{uses, widen};
use super::{Answer, Query, Refusal, Session};
use crate::analysis::{Analysis, Reach};
use crate::occurrences::{self, Occurrence, Role};

pub(super) fn prepare(session: &mut Session<'_>, query: &Query) -> Answer {
    Ok(query
        .occurrence()
        .map_or(Value::Null, |it| json!(session.range(&query.compilation, it.span))))
}

pub(super) fn rename(session: &mut Session<'_>, query: &Query) -> Answer {
    let refuse = |message: String| Refusal::new(ErrorCode::RequestFailed, message);
    let new_name = query.params.new_name.as_str();
    if !is_name(new_name, query.compilation.options.edition) {
        return Err(refuse(format!("`{new_name}` is reserved or is not a name")));
    }
    let (wide, origin) =
        widen(session, query).ok_or_else(|| refuse("there is nothing to rename here".into()))?;
    // An alias and the original name are renamed apart.
    let old_name = wide.sources.text(origin.span);
    let mut places = uses(&wide, origin.target);
    places.retain(|it| wide.sources.text(it.span).eq_ignore_ascii_case(old_name));
    if let Some(span) =
        unreadable_mention(&wide, Name::new(old_name)).or_else(|| unreadable_file(&wide, old_name))
    {
        let (path, place) = (wide.sources[span.file].path().display(), wide.sources.location(span));
        return Err(refuse(format!(
            "a syntax error hides what `{old_name}` means at {path}:{place}"
        )));
    }
    let project = session.workspace.project(&query.project);
    if let Some(foreign) = places
        .iter()
        .map(|it| wide.sources[it.span.file].path())
        .find(|path| !project.is_some_and(|it| it.owns(path)))
    {
        return Err(refuse(format!(
            "`{old_name}` also stands in the library file {}, which cannot be changed",
            foreign.display()
        )));
    }
    let spelling = |place: &Occurrence| {
        let is_item_in_path = wide.sources[place.span.file].text()[place.span.end as usize..]
            .starts_with('.')
            && matches!(place.target, Target::EnumerationItem(..));
        if place.role == Role::InString || is_item_in_path {
            new_name.to_ascii_uppercase()
        } else {
            new_name.to_owned()
        }
    };
    let (mut changes, mut trials) = (Map::new(), Vec::new());
    for places in places.chunk_by(|a, b| a.span.file == b.span.file) {
        let file = places[0].span.file;
        changes.insert(
            session.uri(&wide, file),
            places.iter().map(|it| session.text_edit(&wide, it.span, &spelling(it))).collect(),
        );
        let mut text = wide.sources[file].text().to_owned();
        for it in places.iter().rev() {
            text.replace_range(it.span.range(), &spelling(it));
        }
        trials.push((wide.sources[file].path().to_owned(), text));
    }
    let renamed = session.workspace.compile_with(&query.project, &trials, Reach::Folder);
    match renamed.and_then(|renamed| harm(&wide, &renamed, origin.target, places[0].span)) {
        Some(harm) => Err(refuse(format!("`{new_name}` would not do: {harm}"))),
        None => Ok(json!({ "changes": changes })),
    }
}

/// A place where `name` stands in text that could not be parsed, and so would be left behind.
fn unreadable_mention(compilation: &Analysis, name: Name) -> Option<Span> {
    let model = &compilation.model;
    let schemas = model.schemas().map(|schema| &model[schema].syntax);
    let mut damaged = schemas.flat_map(|schema| &schema.declarations).filter(|it| it.is_damaged());
    damaged.find_map(|declaration| {
        let whole = declaration.span();
        let known = occurrences::in_file(compilation, whole.file);
        let text = compilation.sources[whole.file].text();
        let lexemes = tokenize(whole.file, text, compilation.options.edition).lexemes;
        let mentions = lexemes.iter().filter(|lexeme| lexeme.token == Token::Name(name));
        mentions
            .map(|lexeme| Span::new(whole.file, lexeme.range()))
            .find(|&span| whole.contains(span) && known.iter().all(|it| it.span != span))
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
    let is_grave =
        |diagnostic: &&Diagnostic| diagnostic.is_error() || diagnostic.code == codes::NAME_CLASH;
    let grave = |compilation: &Analysis| compilation.diagnostics.iter().filter(is_grave).count();
    if grave(after) > grave(before) {
        let is_new = |diagnostic: &&Diagnostic| {
            before.diagnostics.iter().all(|old| old.message != diagnostic.message)
        };
        return Some(
            after
                .diagnostics
                .iter()
                .filter(is_grave)
                .find(is_new)
                .map_or("it adds an error".into(), |it| it.message.clone()),
        );
    }
    let renamed = occurrences::at(after, first.file, first.start as usize);
    let is_captured =
        renamed.is_none_or(|it| uses(after, it.target).len() != uses(before, target).len());
    is_captured.then(|| "it would hide, or be hidden by, another declaration of that name".into())
}
