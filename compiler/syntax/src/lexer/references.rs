//! The character references of HTML, which text copied from the source of a web page has for `<` and `>`.

use super::Lexer;
use crate::{Symbol, Token, codes};

const REFERENCES: [(&str, &str); 8] = [
    ("&lt;", "<"),
    ("&gt;", ">"),
    ("&#60;", "<"),
    ("&#62;", ">"),
    ("&#x3c;", "<"),
    ("&#x3e;", ">"),
    ("&nbsp;", " "),
    ("&#160;", " "),
];

/// The character that `text` starts with, whether as a reference or as itself, and its length there.
fn first_character(text: &str) -> Option<(&str, usize)> {
    let starts_text = |(reference, _): &&(&str, &str)| {
        text.get(..reference.len()).is_some_and(|start| start.eq_ignore_ascii_case(reference))
    };
    match REFERENCES.iter().find(starts_text) {
        Some((reference, character)) => Some((character, reference.len())),
        None => Some((text.get(..1)?, 1)),
    }
}

impl Lexer<'_> {
    /// Whether the `&` just matched starts a character reference.
    pub(super) fn is_at_reference(&self) -> bool {
        first_character(&self.raw.source()[self.raw.span().start..])
            .is_some_and(|(_, length)| length > 1)
    }

    /// Reads the longest operator that starts with the reference. A space gives none.
    pub(super) fn character_reference(&mut self) -> Option<Token> {
        let text = &self.raw.source()[self.raw.span().start..];
        let mut meant = String::new();
        let mut length = 0;
        while let Some((character, more)) = first_character(&text[length..])
            && (length == 0 || symbol(&format!("{meant}{character}")).is_some())
        {
            meant.push_str(character);
            length += more;
        }
        self.raw.bump(length - 1);
        if !std::mem::replace(&mut self.has_reported_reference, true) {
            let message = format!("`{}` is how a web page writes `{meant}`", self.raw.slice());
            let error = self.error(codes::PASTED_CHARACTER, message);
            let error = error.help("copy the text that the page shows, and not its source");
            self.report(
                error.note("later character references in this file are not reported").fix(
                    format!("Change to `{meant}`"),
                    self.span(),
                    &meant,
                ),
            );
        }
        let symbol = symbol(&meant)?;
        let start = self.span().start;
        if let Some(colon) = self.found.lexemes.last_mut()
            && (colon.token, colon.end) == (Token::Symbol(Symbol::Colon), start)
            && symbol == Symbol::NotEqual
            && self.raw.remainder().starts_with(':')
        {
            self.raw.bump(1);
            (colon.token, colon.end) = (Token::Symbol(Symbol::NotSame), self.raw.span().end as u32);
            return None;
        }
        Some(Token::Symbol(symbol))
    }
}

fn symbol(text: &str) -> Option<Symbol> {
    Symbol::ALL.iter().copied().find(|symbol| symbol.as_str() == text)
}
