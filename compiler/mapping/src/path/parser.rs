//! Tokens to a [`Path`].

use std::iter::Peekable;
use std::vec;

use expressc_syntax::{Diagnostic, NESTING_LIMIT};
use logos::Logos;

use super::lexer::{Bracket, Token};
use super::{Element, Path, Term};
use crate::{Text, codes};
use expressc_module::Word;

type Parsed<T> = Result<T, Box<Diagnostic>>;
type Tokens<'t> = Peekable<vec::IntoIter<(Token, Word<'t>)>>;

pub(crate) fn parse(text: &Text) -> Parsed<Path<'_>> {
    let tokens: Vec<_> = Token::lexer(text.as_str())
        .spanned()
        .map(|(token, range)| (token.unwrap_or(Token::Stray), text.whole().slice(range)))
        .collect();
    sequence(&mut tokens.into_iter().peekable(), None, 0)
}

/// Reads to the bracket that closes `opener`, or to the end.
fn sequence<'t>(
    tokens: &mut Tokens<'t>,
    opener: Option<(Bracket, Word<'t>)>,
    depth: usize,
) -> Parsed<Path<'t>> {
    let mut path = Path::new();
    while let Some((token, word)) = tokens.next() {
        let element = match token {
            Token::Term => Element::Term(term(word)),
            Token::Value => Element::Value(word),
            Token::Template => template(word)?,
            Token::Arrow(_) if matches!(path.last(), Some(Element::Arrow(..))) => {
                return Err(malformed(word, "follows another arrow").into());
            }
            Token::Arrow(arrow) => Element::Arrow(arrow, word),
            Token::Open(bracket) => bracketed(tokens, bracket, word, depth + 1)?,
            Token::Close(bracket) => {
                return match opener {
                    Some((opened, _)) if opened == bracket => Ok(path),
                    Some((_, opened)) => {
                        let error = malformed(word, &format!("does not close `{opened}`"));
                        Err(error.also(opened.span(), "opened here").into())
                    }
                    None => Err(malformed(word, "closes nothing").into()),
                };
            }
            Token::Stray => return Err(stray(word).into()),
        };
        path.push(element);
    }
    opener.map_or(Ok(path), |(_, word)| Err(malformed(word, "is never closed").into()))
}

fn bracketed<'t>(
    tokens: &mut Tokens<'t>,
    bracket: Bracket,
    opener: Word<'t>,
    depth: usize,
) -> Parsed<Element<'t>> {
    if depth > NESTING_LIMIT {
        let problem = format!("is nested more than {NESTING_LIMIT} deep, which is the limit");
        return Err(malformed(opener, &problem).into());
    }
    let first = sequence(tokens, Some((bracket, opener)), depth)?;
    if bracket == Bracket::Constraint {
        return Ok(Element::Constraint(first));
    }
    let mut sections = vec![first];
    while let Some((_, opener)) = tokens.next_if(|&(token, _)| token == Token::Open(bracket)) {
        sections.push(sequence(tokens, Some((bracket, opener)), depth)?);
    }
    Ok(Element::Sections(sections))
}

fn term(whole: Word<'_>) -> Term<'_> {
    let (names, indexes) = whole.split("[");
    let (head, attribute) = names.split(".");
    Term {
        whole,
        head,
        attribute: attribute.and_then(Word::last_name),
        index: indexes.and_then(|indexes| indexes.names().next()),
    }
}

fn template(whole: Word<'_>) -> Parsed<Element<'_>> {
    let name = whole.split("(").1.and_then(|rest| rest.split(")").0.last_name());
    name.map(Element::Template).ok_or_else(|| malformed(whole, "names no entity").into())
}

fn stray(word: Word<'_>) -> Diagnostic {
    match word.as_str().chars().next() {
        Some('\'') => {
            let apostrophe = word.slice(0..1).span();
            Diagnostic::new(codes::MALFORMED_MAPPING, apostrophe, "this string is never closed")
        }
        Some('"' | '‘' | '’' | '“' | '”' | '`') => {
            malformed(word, "does not start a string").help("write a plain apostrophe, `'`")
        }
        _ => malformed(word, "is not part of the notation for paths"),
    }
}

fn malformed(word: Word<'_>, problem: &str) -> Diagnostic {
    Diagnostic::new(codes::MALFORMED_MAPPING, word.span(), format!("`{word}` {problem}"))
}
