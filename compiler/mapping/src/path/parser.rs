//! Tokens to elements.

use expressc_module::{Text, Word};
use expressc_sema::Model;
use expressc_syntax::{Diagnostic, NESTING_LIMIT, all_closest};

use super::lexer::{Token, tokens};
use super::{Element, GroupKind, Section, Template, TemplateKind, Term};
use crate::codes;

type Outcome<T> = Result<T, Box<Diagnostic>>;

const TEMPLATES: [(&str, TemplateKind); 3] = [
    ("MAPPING_OF", TemplateKind::MappingOf),
    ("SUBTYPE", TemplateKind::Subtype),
    ("SUPERTYPE", TemplateKind::Supertype),
];

/// Stops at the first error. A text that ends with the cursor need not close its brackets.
pub(crate) fn parse<'t>(text: &'t Text, model: &Model) -> Outcome<Vec<Element<'t>>> {
    let mut tokens = tokens(text, model);
    let is_unfinished = tokens.last().is_some_and(|&(token, _)| token == Token::Cursor);
    tokens.reverse();
    let mut parser = Parser { tokens, depth: 0, is_unfinished };
    let elements = parser.sequence(None)?;
    parser
        .tokens
        .pop()
        .map_or(Ok(elements), |(_, word)| Err(malformed(word, "closes nothing").into()))
}

/// The terms of a text, even of one that cannot be parsed.
pub(crate) fn terms<'t>(text: &'t Text, model: &Model) -> Vec<Term<'t>> {
    let words = tokens(text, model).into_iter().filter(|&(token, _)| token == Token::Term);
    words.filter_map(|(_, word)| term(word).ok()).collect()
}

struct Parser<'t> {
    /// The next one is last.
    tokens: Vec<(Token, Word<'t>)>,
    depth: usize,
    is_unfinished: bool,
}

impl<'t> Parser<'t> {
    /// The token that has `ahead` others before it.
    fn peek(&self, ahead: usize) -> Option<Token> {
        self.tokens.iter().nth_back(ahead).map(|&(token, _)| token)
    }

    fn take(&mut self, wanted: Token) -> Option<Word<'t>> {
        self.tokens.pop_if(|(token, _)| *token == wanted).map(|(_, word)| word)
    }

    /// Reads up to a closing bracket, the token `end`, or the end of the text.
    fn sequence(&mut self, end: Option<Token>) -> Outcome<Vec<Element<'t>>> {
        let mut elements = Vec::new();
        while let Some(&(token, word)) = self.tokens.last() {
            if Some(token) == end || matches!(token, Token::Close(_)) {
                break;
            }
            let element = match token {
                Token::Open(_) | Token::Label | Token::Bar => self.group()?,
                Token::Not | Token::Star => self.marked(&mut elements)?,
                Token::Arrow(_) if matches!(elements.last(), Some(Element::Arrow(..))) => {
                    return Err(malformed(word, "follows another arrow").into());
                }
                _ => {
                    self.tokens.pop();
                    leaf(token, word)?
                }
            };
            elements.push(element);
        }
        Ok(elements)
    }

    /// `!{…}`, `*{…}`, or a `*` after the last of `before`.
    fn marked(&mut self, before: &mut Vec<Element<'t>>) -> Outcome<Element<'t>> {
        let (mark, word) = self.tokens.remove(self.tokens.len() - 1);
        let marked = match (mark, self.peek(0)) {
            (Token::Not, Some(Token::Open(_))) => Some(self.group()?),
            (Token::Star, Some(Token::Open(GroupKind::Constraint))) => Some(self.group()?),
            (Token::Star, _) => before.pop_if(|last| {
                !matches!(last, Element::Arrow(..) | Element::Group(GroupKind::Chain, _))
            }),
            _ => None,
        };
        let kind = if mark == Token::Not { GroupKind::Negation } else { GroupKind::Chain };
        match marked {
            Some(Element::Group(GroupKind::Constraint, sections)) => {
                Ok(Element::Group(kind, sections))
            }
            Some(other) => {
                Ok(Element::Group(kind, vec![Section { label: None, elements: vec![other] }]))
            }
            None => Err(malformed(word, "must stand before `{`").into()),
        }
    }

    /// The kind of the section that starts here. A label without parentheses starts an alternative too.
    fn next_section(&self) -> Option<GroupKind> {
        match self.peek(0)? {
            Token::Label => Some(GroupKind::OneOf),
            Token::Bar => Some(GroupKind::Supertype),
            Token::Open(kind) => Some(kind),
            _ => None,
        }
    }

    fn group(&mut self) -> Outcome<Element<'t>> {
        let kind = self.next_section().unwrap_or(GroupKind::OneOf);
        let mut sections = vec![self.section(kind, 0)?];
        let is_run = matches!(kind, GroupKind::AllOf | GroupKind::OneOf | GroupKind::OneOrMore);
        while is_run && self.next_section() == Some(kind) {
            sections.push(self.section(kind, sections.len())?);
        }
        Ok(Element::Group(kind, sections))
    }

    fn section(&mut self, kind: GroupKind, position: usize) -> Outcome<Section<'t>> {
        let is_bracketed = self.peek(1) == Some(Token::Open(kind));
        let label = if is_bracketed { self.take(Token::Label) } else { None };
        let (opener, word) = self.tokens.remove(self.tokens.len() - 1);
        if self.depth == NESTING_LIMIT {
            let problem = format!("is nested more than {NESTING_LIMIT} deep, which is the limit");
            return Err(malformed(word, &problem).into());
        }
        let closer = if let Token::Open(_) = opener { Token::Close(kind) } else { opener };
        self.depth += 1;
        let elements = self.sequence(Some(closer))?;
        self.depth -= 1;
        if opener != Token::Label && self.take(closer).is_none() {
            match self.tokens.last() {
                Some(&(_, other)) => {
                    let error = malformed(other, &format!("does not close `{word}`"));
                    return Err(error.also(word.span(), "opened here").into());
                }
                None if self.is_unfinished => {}
                None => return Err(malformed(word, "is never closed").into()),
            }
        }
        // One of several alternatives may add nothing.
        let is_one_of_several =
            kind == GroupKind::OneOf && (position > 0 || self.next_section() == Some(kind));
        if elements.is_empty() && !is_one_of_several {
            return Err(malformed(word, "starts a section that holds nothing").into());
        }
        Ok(Section { label: label.or((opener == Token::Label).then_some(word)), elements })
    }
}

fn leaf(token: Token, word: Word<'_>) -> Outcome<Element<'_>> {
    Ok(match token {
        Token::Term => Element::Term(term(word)?),
        Token::Literal(kind) => Element::Literal(kind, word),
        Token::Template => Element::Template(template(word)?),
        Token::Arrow(arrow) => Element::Arrow(arrow, word),
        Token::Phrase => Element::Phrase(word),
        Token::Cursor => Element::Cursor,
        _ => return Err(unexpected(word).into()),
    })
}

fn term(whole: Word<'_>) -> Outcome<Term<'_>> {
    let (mut names, rest) = leading_names(whole);
    let (more, rest) = match rest.as_str().strip_prefix('.') {
        Some(_) => leading_names(rest.slice(1..rest.as_str().len()).trim()),
        None => (Vec::new(), rest),
    };
    names.extend(more.last());
    let Some((&head, others)) = names.split_first() else {
        return Err(malformed(whole, "names nothing").into());
    };
    Ok(Term { whole, head, attribute: others.last().copied(), indexes: rest.names().collect() })
}

/// The name that `word` starts with, or those of a link without its schema, and the text after that.
fn leading_names(word: Word<'_>) -> (Vec<Word<'_>>, Word<'_>) {
    let text = word.as_str();
    if let Some(link) = expressc_module::link_at(text) {
        let mut names: Vec<_> = word.slice(link.target).names().collect();
        names.drain(..usize::from(names.len() > 1));
        return (names, word.slice(link.whole.end..text.len()));
    }
    let end = text.find(['.', '[', ' ']).unwrap_or(text.len());
    (vec![word.slice(0..end)], word.slice(end..text.len()))
}

fn template(whole: Word<'_>) -> Outcome<Template<'_>> {
    let (keyword, argument) = whole.split("(");
    let keyword = keyword.last_name().unwrap_or(keyword);
    let known = TEMPLATES.iter().find(|(name, _)| name.eq_ignore_ascii_case(keyword.as_str()));
    let Some(&(_, kind)) = known else {
        let error = malformed(keyword, "is not a template")
            .note("the templates are MAPPING_OF, SUBTYPE and SUPERTYPE");
        return Err(error
            .suggest_any(all_closest(keyword.as_str(), TEMPLATES.map(|(name, _)| name)))
            .into());
    };
    let argument = argument.map(|argument| argument.split(")").0.trim());
    if argument
        .is_some_and(|word| !word.as_str().starts_with('<') && word.as_str().contains([',', ' ']))
    {
        return Err(malformed(whole, "names more than one entity").into());
    }
    match argument.and_then(Word::last_name) {
        Some(name) => Ok(Template { kind, name }),
        None => Err(malformed(whole, "names no entity").into()),
    }
}

fn unexpected(word: Word<'_>) -> Diagnostic {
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

pub(crate) fn malformed(word: Word<'_>, problem: &str) -> Diagnostic {
    Diagnostic::new(codes::MALFORMED_MAPPING, word.span(), format!("`{word}` {problem}"))
}
