//! Copies source text into the long form, without remarks and with its names rewritten.

use std::borrow::Cow;

use expressc_sema::{ItemId, Target};
use expressc_syntax::Symbol::{self, CloseParen, Comma, Dot, OpenParen};
use expressc_syntax::ast::Correction;
use expressc_syntax::{Diagnostic, Edition, FileId, Keyword, Lexeme, Span, Token, tokenize};

use crate::codes;
use crate::plan::Plan;

/// One token among its neighbours, which are reached by their distance from it.
#[derive(Clone, Copy)]
struct Cursor<'t> {
    text: &'t str,
    lexemes: &'t [Lexeme],
    position: usize,
}

impl<'t> Cursor<'t> {
    fn lexeme(self, distance: isize) -> Option<&'t Lexeme> {
        self.lexemes.get(self.position.checked_add_signed(distance)?)
    }

    fn token(self, distance: isize) -> Option<Token> {
        self.lexeme(distance).map(|lexeme| lexeme.token)
    }

    fn text(self, distance: isize) -> &'t str {
        self.lexeme(distance).map_or("", |lexeme| &self.text[lexeme.range()])
    }

    fn has(self, distance: isize, symbol: Symbol) -> bool {
        self.token(distance) == Some(Token::Symbol(symbol))
    }
}

impl Plan<'_> {
    pub(crate) fn copy(&self, span: Span) -> String {
        let text = self.compilation.sources.text(span);
        let lexemes = tokenize(FileId::default(), text, self.compilation.options.edition).lexemes;
        let mut references = self.model.references_in(span).iter().peekable();
        let mut strings = self.strings_in(span).iter().peekable();
        let mut out = String::with_capacity(text.len());
        let mut replaced_until = 0;
        let mut edits = self.edits_in(span).into_iter().peekable();
        for (position, lexeme) in lexemes.iter().enumerate() {
            let start = span.start + lexeme.start;
            let reference = references.next_if(|reference| reference.span.start == start);
            let string = strings.next_if(|string| string.span.start == start);
            while let Some((at, new)) = edits.next_if(|(at, _)| at.start <= start) {
                out.extend([new, " "]);
                replaced_until = replaced_until.max(at.end);
            }
            if start < replaced_until {
                continue;
            }
            if let Some(string) = string
                && let Some(rewritten) = self.rewritten(&string.text)
            {
                out.extend(["'", &rewritten.replace('\'', "''"), "' "]);
                replaced_until = string.span.end;
                continue;
            }
            let cursor = Cursor { text, lexemes: &lexemes, position };
            out.extend([&*self.spelling(cursor, reference.map(|reference| reference.target)), " "]);
        }
        out.extend(edits.flat_map(|(_, new)| [new, " "]));
        out
    }

    /// The faulty text inside `span`, and the small mistakes outside that, each with what is written
    /// for it.
    fn edits_in(&self, span: Span) -> Vec<(Span, &str)> {
        let all = &self.replacements;
        let later = &all
            [all.partition_point(|replacement| replacement.span.at_start() < span.at_start())..];
        let replaced = later.iter().take_while(|replacement| span.contains(replacement.span));
        let mut edits: Vec<(Span, &str)> =
            replaced.map(|replacement| (replacement.span, &*replacement.text)).collect();
        let is_in_faulty_text = |edit: &Correction| {
            edits.iter().any(|(faulty, text)| {
                faulty.contains(edit.span)
                    && (edit.text != ";" || text.ends_with(';') || edit.span.end < faulty.end)
            })
        };
        let corrections = self.model.corrections_in(span).filter(|edit| !is_in_faulty_text(edit));
        let corrections: Vec<_> = corrections.map(|edit| (edit.span, edit.text)).collect();
        edits.extend(corrections);
        edits.sort_by_key(|(at, _)| at.start);
        edits
    }

    /// How the long form writes the token at `cursor`, which may be a name for `target`.
    fn spelling<'t>(&'t self, cursor: Cursor<'t>, target: Option<Target>) -> Cow<'t, str> {
        let model = self.model;
        let written = cursor.text(0);
        // The items of an extension belong to its base now.
        let base = |ty| self.name(model.bases(model.fundamental(ty)).last().unwrap_or(ty));
        match (cursor.token(0), target) {
            (_, Some(Target::Item(ItemId::Type(ty)))) if cursor.has(1, Dot) => base(ty).into(),
            (_, Some(Target::Item(item))) => self.name(item).into(),
            (_, Some(Target::Population(entity))) => self.name(entity).into(),
            (_, Some(Target::EnumerationItem(ty, item)))
                if !cursor.has(-1, Dot) && self.is_contested(item) =>
            {
                format!("{}.{written}", base(ty)).into()
            }
            (Some(Token::Keyword(Keyword::GenericEntity)), _) => "GENERIC".into(),
            (Some(Token::String), _) => {
                let continues_with_dot = cursor.text(2).starts_with("'.");
                let is_argument = (cursor.has(-1, OpenParen) || cursor.has(-1, Comma))
                    && (cursor.has(1, CloseParen) || cursor.has(1, Comma));
                self.rewritten_literal(written, continues_with_dot || is_argument)
            }
            _ => written.into(),
        }
    }

    /// An error if `text`, the long form of `item`, still needs edition 2.
    pub(crate) fn unconverted(&self, item: ItemId, text: &str) -> Option<Diagnostic> {
        // Only the declarations inside an algorithm are copied as they are.
        let ItemId::Algorithm(algorithm) = item else { return None };
        let edition = Some(self.compilation.options.edition).filter(|&edition| {
            edition != Edition::First && !self.model[algorithm].items.is_empty()
        })?;
        let keyword =
            tokenize(FileId::default(), text, edition).lexemes.iter().find_map(|lexeme| {
                match lexeme.token {
                    Token::Keyword(keyword) if keyword.is_new_in_edition_2() => Some(keyword),
                    _ => None,
                }
            })?;
        let message =
            format!("{keyword} inside `{}` cannot be written in edition 1", self.model.name(item));
        Some(
            Diagnostic::new(codes::NO_LONG_FORM, self.model.ident(item).span, message)
                .help("move that declaration to the top level of its schema"),
        )
    }
}
