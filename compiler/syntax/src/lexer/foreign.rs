//! Characters outside the EXPRESS alphabet, most of which a word processor put there.
//!
//! Each is reported with its cause and then read as what it stood for, so that it is the only error.

use super::{Lexer, raw, words};
use crate::{Diagnostic, Keyword, Span, Symbol, Token, codes};

const END_OF_FILE: char = '\u{1A}';
const SOFT_HYPHEN: char = '\u{AD}';

impl Lexer<'_> {
    #[cold]
    pub(super) fn foreign_character(&mut self) -> Option<Token> {
        let character = self.raw.slice().chars().next()?;
        match character {
            END_OF_FILE
                if self
                    .raw
                    .remainder()
                    .chars()
                    .all(|c| c == END_OF_FILE || c.is_ascii_whitespace()) =>
            {
                self.raw.bump(self.raw.remainder().len());
                None
            }
            _ if is_odd_space(character) => {
                let span = self.span();
                self.odd_space.get_or_insert((span, 0)).1 += 1;
                None
            }
            '&' if self.is_at_reference() => self.character_reference(),
            _ if is_curly_quote(character) => Some(self.curly_string()),
            '\u{2010}'..='\u{2015}' | '\u{2212}' => self.dash(character),
            _ if character == '_' || character.is_alphabetic() => Some(self.foreign_word()),
            _ => Some(self.stray_character(character)),
        }
    }

    /// Whether the ASCII word just matched runs on in other letters.
    #[inline]
    pub(super) fn word_goes_on(&self) -> bool {
        let rest = self.raw.remainder();
        rest.as_bytes().first().is_some_and(|byte| !byte.is_ascii())
            && rest.starts_with(|c: char| c.is_alphanumeric() || c == SOFT_HYPHEN)
    }

    #[cold]
    pub(super) fn foreign_word(&mut self) -> Token {
        let rest = self.raw.remainder();
        let is_part = |c: char| c.is_alphanumeric() || c == '_' || c == SOFT_HYPHEN;
        self.raw.bump(rest.find(|c| !is_part(c)).unwrap_or(rest.len()));
        let word = self.raw.slice();
        let latin: String = word
            .chars()
            .filter(|&c| c != SOFT_HYPHEN)
            .map(|c| latin_twin(c).unwrap_or(c))
            .collect();
        let error = match word.chars().find(|c| !c.is_ascii()) {
            None => self.error(
                codes::STRAY_CHARACTER,
                format!("`{word}` is not a name: a name starts with a letter"),
            ),
            Some(odd) => {
                let error = self
                    .error(codes::PASTED_CHARACTER, format!("`{word}` holds {}", describe(odd)));
                if latin.is_ascii() {
                    error.help(format!("retype it in Latin letters: `{latin}`")).fix(
                        "Use Latin letters",
                        self.span(),
                        &latin,
                    )
                } else {
                    error.help("a name has only the Latin letters a to z, digits and `_`")
                }
            }
        };
        self.report(error);
        words::classify(if latin.is_ascii() { &latin } else { word }, self.edition)
    }

    /// A string with a curly quote at either end.
    pub(super) fn curly_string(&mut self) -> Token {
        let opener = self.raw.slice().len();
        let rest = self.raw.remainder();
        let line = &rest[..raw::line_length(rest)];
        let closer = line.char_indices().find(|&(_, c)| c == '\'' || is_curly_quote(c));
        self.raw.bump(closer.map_or(0, |(at, quote)| at + quote.len_utf8()));
        let straight = closer
            .map_or("'".into(), |(at, _)| format!("'{}'", &self.raw.slice()[opener..opener + at]));
        let error = self.error(codes::PASTED_CHARACTER, "a curly quote cannot delimit a string");
        self.report(error.help(format!("use straight apostrophes: {straight}")).fix(
            "Use straight apostrophes",
            self.span(),
            straight,
        ));
        if closer.is_some() { Token::String } else { Token::Invalid }
    }

    fn dash(&mut self, dash: char) -> Option<Token> {
        let rest = self.raw.remainder();
        let line = &rest[..raw::line_length(rest)];
        let before: Vec<Token> =
            self.found.lexemes.iter().rev().take(2).map(|lexeme| lexeme.token).collect();
        let follows_line = matches!(
            before[..],
            [] | [Token::Symbol(Symbol::Semicolon), ..] | [_, Token::Keyword(Keyword::From)]
        );
        let reads_as_prose = !line.contains([';', ')']) && line.split_whitespace().count() > 1;
        let opens_remark = dash != '\u{2212}' && (follows_line || reads_as_prose);
        let (meant, purpose) =
            if opens_remark { ("--", "a remark") } else { ("-", "a minus sign") };
        let what = format!("a typographic dash (U+{:04X})", dash as u32);
        self.report(match opens_remark && !follows_line {
            // A remark would hide the rest of a subtraction that goes on in the next line.
            true => self
                .error(codes::PASTED_CHARACTER, format!("{what} stands where `--` or `-` belongs"))
                .help("write `--` for a remark, or `-` for a minus sign"),
            false => self
                .error(codes::PASTED_CHARACTER, format!("{what} stands where `{meant}` belongs"))
                .help(format!("write `{meant}` for {purpose}"))
                .fix(format!("Change to `{meant}`"), self.span(), meant),
        });
        if opens_remark {
            self.raw.bump(line.len());
            return None;
        }
        Some(Token::Symbol(Symbol::Minus))
    }

    fn stray_character(&mut self, character: char) -> Token {
        let rest = self.raw.remainder();
        self.raw.bump(rest.len() - rest.trim_start_matches(character).len());
        let error = self.error(
            codes::STRAY_CHARACTER,
            format!("{} is not part of EXPRESS", describe(character)),
        );
        self.report(match character {
            '!' if rest.starts_with('=') => error.help("write `<>` for not equal"),
            '!' => error.help("write `NOT` to negate"),
            '&' => error.help("write `AND`, or `+` to join strings"),
            '#' => error.help("a remark starts with `--`"),
            '≤' => error.suggest(Some("<=")),
            '≥' => error.suggest(Some(">=")),
            '≠' => error.suggest(Some("<>")),
            _ => error,
        });
        Token::Invalid
    }

    pub(super) fn report_odd_spaces(&mut self) {
        let Some((span, total)) = self.odd_space else { return };
        let character = self.raw.source()[span.range()].chars().next().unwrap_or_default();
        self.report(odd_space(span, character, total));
    }
}

fn odd_space(span: Span, character: char, total: usize) -> Diagnostic {
    let message = format!("{} cannot separate tokens", describe(character));
    let error = Diagnostic::new(codes::PASTED_CHARACTER, span, message)
        .help("replace it with an ordinary space")
        .fix("Use an ordinary space", span, " ");
    if total > 1 { error.note(format!("this is the first of {total} in the file")) } else { error }
}

fn is_odd_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}')
}

pub(super) fn is_curly_quote(c: char) -> bool {
    matches!(c, '\u{2018}'..='\u{201F}' | '\u{2032}')
}

fn describe(c: char) -> String {
    let what = match c {
        _ if c.is_ascii_graphic() => return format!("`{c}`"),
        '\u{A0}' | '\u{202F}' => "a no-break space".into(),
        SOFT_HYPHEN => "an invisible soft hyphen".into(),
        _ if is_odd_space(c) => "a typographic space".into(),
        _ if c.is_control() => "a control character".into(),
        '\u{400}'..='\u{4FF}' => format!("the Cyrillic letter `{c}`"),
        '\u{370}'..='\u{3FF}' => format!("the Greek letter `{c}`"),
        _ => format!("the character `{c}`"),
    };
    format!("{what} (U+{:04X})", c as u32)
}

/// The Latin letter that a Cyrillic or Greek one cannot be told from in print.
fn latin_twin(c: char) -> Option<char> {
    const FOREIGN: &str = "аеорсухіјѕкАВЕКМНОРСТХУІοΑΒΕΖΗΙΚΜΝΟΡΤΥΧ";
    const LATIN: &str = "aeopcyxijskABEKMHOPCTXYIoABEZHIKMNOPTYX";
    FOREIGN.chars().zip(LATIN.chars()).find_map(|(foreign, latin)| (foreign == c).then_some(latin))
}
