//! Words one syntax error from the tokens around it.

use super::blocks::{BLOCKS, shapes_block};
use super::expected::Expected;
use super::spelling::misspelling;
use super::tokens::SEMICOLON;
use super::{Input, split};
use crate::{Diagnostic, Keyword, Lexeme, Symbol, Token, closest, codes};

/// A failure of the grammar, with the tokens around it.
pub(super) struct SyntaxError<'a> {
    pub(super) input: Input<'a>,
    pub(super) piece: &'a [Lexeme],
    pub(super) index: usize,
    /// At the end of the piece, this is the first token of the next.
    pub(super) found: Option<&'a Lexeme>,
    pub(super) expected: &'a Expected,
}

impl SyntaxError<'_> {
    pub(super) fn previous(&self) -> Option<&Lexeme> {
        self.piece.get(self.index.checked_sub(1)?)
    }

    /// The token after the one found.
    pub(super) fn next(&self) -> Option<Token> {
        self.piece.get(self.index + 1).map(|next| next.token)
    }

    pub(super) fn text(&self, lexeme: &Lexeme) -> &str {
        &self.input.text[lexeme.range()]
    }

    /// A reserved word that stands where the author meant a name.
    pub(super) fn reserved_word(&self) -> Option<&Lexeme> {
        use Symbol::*;
        let found = self.piece.get(self.index)?;
        let previous = self.previous();
        let next = self.next();
        let names_something =
            matches!(next, Some(Token::Symbol(Colon | Comma | Semicolon | Equal | CloseParen)))
                || self.index == 1 && split::opener(self.piece, 0).is_some();
        match (previous.map(|previous| previous.token), found.token) {
            (Some(Token::Function(_) | Token::Procedure(_)), _) => previous,
            (_, Token::Function(_) | Token::Procedure(_))
                if next != Some(Token::Symbol(OpenParen)) && self.expected.has("name") =>
            {
                Some(found)
            }
            // As with an ELSE in a CASE, a word alone on its line is meant as the keyword.
            (Some(SEMICOLON), _) if next == Some(SEMICOLON) => None,
            (_, Token::Keyword(keyword))
                if !keyword.as_str().starts_with("END") || next == Some(Token::Symbol(Colon)) =>
            {
                (names_something && self.expected.has("name")).then_some(found)
            }
            // `unique : STRING;` opens a clause before it fails.
            (Some(Token::Keyword(_)), Token::Symbol(Colon))
                if self.index > 1 && self.piece[self.index - 2].token == SEMICOLON =>
            {
                previous
            }
            _ => None,
        }
    }

    pub(super) fn reserved(&self, word: &Lexeme) -> Diagnostic {
        let text = self.text(word);
        let message = format!("`{text}` is a reserved word, so it cannot be a name");
        let error = Diagnostic::new(codes::RESERVED_WORD, self.input.span(word), message);
        match word.token {
            Token::Keyword(keyword) if keyword.is_new_in_edition_2() => error.help(
                "edition 2 reserved it; rename it, or pass `--edition 1` for an older schema",
            ),
            Token::Keyword(_) if self.is_in_select() => error.help(format!(
                "a select lists only entities and defined types; \
                 to hold a {text}, declare a TYPE for it and list that"
            )),
            Token::Function(_) | Token::Procedure(_) => {
                error.note("the names of the built-in functions and procedures are reserved too")
            }
            _ => error.help("choose another name"),
        }
    }

    pub(super) fn unexpected(&self) -> Diagnostic {
        if let Some(error) = self.misspelling_before() {
            return error;
        }
        let (span, found) = match self.found {
            Some(found) if matches!(found.token, Token::String | Token::EncodedString) => {
                (self.input.span(found), "a string".into())
            }
            Some(found) => (self.input.span(found), format!("`{}`", self.text(found))),
            None => (self.input.span_of(self.piece).at_end(), "the end of the file".into()),
        };
        let expected = match self.index {
            0 => "a declaration, `SCHEMA` or `END_SCHEMA`".into(),
            _ => self.expected.in_words(),
        };
        let message = format!("expected {expected}, found {found}");
        let mut error = Diagnostic::new(codes::UNEXPECTED_TOKEN, span, message);
        if let Some(opener) = self.unclosed() {
            error = error.also(
                self.input.span(opener),
                format!("this `{}` is still open", self.text(opener)),
            );
        }
        match (self.advice(), self.found) {
            (Some(advice), _) => error.help(advice),
            (None, Some(found)) if matches!(found.token, Token::Name(_)) => {
                error.suggest(closest(self.text(found), self.expected.keywords()))
            }
            _ => error,
        }
    }

    /// An error if the previous word, or an `END_…;` in the open block, is a misspelled keyword.
    /// The latter reads as a rule or a call, and shows only when its block fails to end.
    fn misspelling_before(&self) -> Option<Diagnostic> {
        let opened = self.unclosed().map_or(u32::MAX, |opener| opener.start);
        let ends = self.piece[..self.index]
            .windows(2)
            .filter(|pair| pair[0].start > opened && pair[1].token == SEMICOLON)
            .map(|pair| &pair[0])
            .filter(|word| self.text(word).to_ascii_uppercase().starts_with("END"));
        self.previous().into_iter().chain(ends).find_map(|word| misspelling(self.input, word))
    }

    /// The bracket or block whose end is expected, if what was found ends something else.
    pub(super) fn unclosed(&self) -> Option<&Lexeme> {
        let ends_something = self.piece.get(self.index).is_none_or(|found| match found.token {
            Token::Keyword(keyword) => shapes_block(keyword),
            token => matches!(
                token,
                Token::Symbol(Symbol::Semicolon | Symbol::CloseParen | Symbol::CloseBracket)
            ),
        });
        let brackets =
            [(Symbol::OpenParen, Symbol::CloseParen), (Symbol::OpenBracket, Symbol::CloseBracket)];
        let brackets = brackets
            .map(|(open, close)| (Token::Symbol(open), Token::Symbol(close), close.as_str()));
        let blocks = BLOCKS
            .map(|(open, close)| (Token::Keyword(open), Token::Keyword(close), close.as_str()));
        let (open, close, _) = brackets
            .into_iter()
            .chain(blocks)
            .find(|(.., text)| ends_something && self.expected.has(text))?;
        let mut depth = 0_isize;
        self.piece[..self.index].iter().rev().find(|lexeme| {
            depth += isize::from(lexeme.token == close) - isize::from(lexeme.token == open);
            depth < 0
        })
    }

    /// Whether a string on this line is not closed. Around a lost apostrophe, text and code change places.
    pub(super) fn is_on_line_of_unclosed_string(&self) -> bool {
        let Some(found) = self.found else { return false };
        let (before, after) = self.input.text.split_at(found.start as usize);
        let start = before.rfind(['\n', '\r']).unwrap_or(0);
        let line = start..before.len() + after.find(['\n', '\r']).unwrap_or(after.len());
        self.piece.iter().any(|lexeme| {
            lexeme.token == Token::Invalid
                && line.contains(&(lexeme.start as usize))
                && self.text(lexeme).starts_with('\'')
        })
    }

    pub(super) fn is_in_select(&self) -> bool {
        self.piece[..self.index]
            .iter()
            .any(|lexeme| lexeme.token == Token::Keyword(Keyword::Select))
    }

    /// Whether this is in a LOCAL block that lacks its end, so that every statement fails as a variable.
    pub(super) fn is_in_endless_locals(&self) -> bool {
        let [start, end] = [Keyword::Local, Keyword::EndLocal].map(Token::Keyword);
        let marker =
            |lexeme: &Lexeme| [start, end].into_iter().find(|&token| token == lexeme.token);
        let (before, after) = self.piece.split_at(self.index);
        before.iter().rev().find_map(marker) == Some(start)
            && after.iter().find_map(marker) != Some(end)
    }
}
