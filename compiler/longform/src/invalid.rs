//! Traces an error in the long form back to the text that it was made from.

use expressc_syntax::ast::File;
use expressc_syntax::{Diagnostic, Edition, FileId, Name, Span, tokenize};

use crate::codes;
use crate::plan::Plan;

/// An error in the draft of a long form.
pub(crate) struct Invalid {
    message: String,
    /// The declaration that it stands in.
    declaration: Option<Name>,
    /// The first token of the error, in lower case.
    word: String,
    /// How often that token occurs earlier in the declaration.
    earlier: usize,
}

impl Invalid {
    pub(crate) fn new(error: &Diagnostic, draft: &str, syntax: &File, edition: Edition) -> Self {
        let at = error.primary.span;
        let declarations = syntax.schemas.iter().flat_map(|schema| &schema.declarations);
        let declaration =
            declarations.take_while(|declaration| declaration.span().start <= at.start).last();
        let start = declaration.map_or(at, |declaration| declaration.span());
        let first = words(&draft[at.range()], edition).into_iter().next().unwrap_or_default().0;
        let before = words(&draft[start.to(at.at_start()).range()], edition);
        let earlier = before.iter().filter(|(word, _)| *word == first).count();
        Self {
            message: error.message.clone(),
            declaration: declaration.map(|declaration| declaration.name().name),
            word: first,
            earlier,
        }
    }

    /// One that has no place.
    pub(crate) fn of_whole(message: String) -> Self {
        Self { message, declaration: None, word: String::new(), earlier: 0 }
    }
}

/// The tokens of `text` in lower case, with where each stands.
fn words(text: &str, edition: Edition) -> Vec<(String, std::ops::Range<usize>)> {
    let lexemes = tokenize(FileId::default(), text, edition).lexemes;
    lexemes
        .iter()
        .map(|lexeme| (text[lexeme.range()].to_ascii_lowercase(), lexeme.range()))
        .collect()
}

impl Plan<'_> {
    pub(crate) fn invalid(
        &self,
        Invalid { message, declaration, word, earlier }: &Invalid,
    ) -> Diagnostic {
        let model = self.model;
        let kept_item = |name: Name| {
            let mut kept = self.kept.iter().copied();
            kept.find(|&item| self.name(item).eq_ignore_ascii_case(name.as_str()))
        };
        let Some(item) = declaration.and_then(kept_item) else {
            let root = model[self.view.root()].syntax.name;
            let headline = format!("the long form of `{root}` would not be valid");
            return Diagnostic::new(codes::NO_LONG_FORM, root.span, headline).note(message);
        };
        let whole = model.span(item);
        let mut places =
            words(self.compilation.sources.text(whole), self.compilation.options.edition);
        places.retain(|(other, _)| other == word);
        let start = whole.start as usize;
        let at =
            places.get(*earlier).or(places.last()).map_or(model.ident(item).span, |(_, place)| {
                Span::new(whole.file, start + place.start..start + place.end)
            });
        let headline = format!("`{}` would not be valid in the long form", model.name(item));
        Diagnostic::new(codes::NO_LONG_FORM, at, headline).label(format!("there, {message}"))
    }
}
