//! Keeps what it can of a faulty piece, its name at least, so that its uses are not errors too.

use super::build::{AlgorithmHead, AlgorithmHeader, Builder, EntityHeader};
use super::spelling::misspelled_keyword;
use super::tokens::SEMICOLON;
use super::{Input, Piece, blocks};
use crate::ast::{self, Abstractness, AlgorithmKind, Constructed, Ident, TypeBody, TypeKind};
use crate::{Keyword, Lexeme, Symbol, Token};

/// The declaration that `lexemes` give once their blocks are closed, without a faulty header if need be.
pub(super) fn lines_without_errors(input: Input<'_>, lexemes: &[Lexeme]) -> Option<Piece> {
    if let Some(declaration) = parse_closed(input, lexemes) {
        return Some(declaration);
    }
    let body = lexemes.iter().position(|lexeme| lexeme.token == SEMICOLON)?;
    let is_entity = lexemes[0].token == Token::Keyword(Keyword::Entity);
    if !is_entity || declared_name(input, lexemes).is_none() {
        return None;
    }
    parse_closed(input, &[&lexemes[..2], &lexemes[body..]].concat())
}

fn parse_closed(input: Input<'_>, lexemes: &[Lexeme]) -> Option<Piece> {
    let piece = input.attempt_damaged(&blocks::closed(lexemes)).piece;
    piece.filter(|piece| matches!(piece, Piece::Declaration(_)))
}

/// What stands in for `lexemes` when nothing of them can be parsed.
pub(super) fn piece(input: Input<'_>, lexemes: &[Lexeme]) -> Piece {
    let span = input.span_of(lexemes);
    let builder = Builder::for_damaged(input.file, input.text);
    let unknown_type = |at: Ident| ast::Type { kind: TypeKind::Generic(None), span: at.span };
    if lexemes.iter().all(only_closes) {
        return Piece::ExtraEnd(span);
    }
    let Token::Keyword(keyword) = lexemes[0].token else { return Piece::Unreadable(span) };
    let name = match (keyword, declared_name(input, lexemes)) {
        (Keyword::EndSchema, _) => return Piece::SchemaEnd(span),
        (Keyword::Schema, Some(name)) => return Piece::SchemaStart { name, version: None, span },
        (Keyword::Schema, None) => return Piece::NamelessSchema(span),
        (_, Some(name)) => name,
        (_, None) => return Piece::Unreadable(span),
    };
    let algorithm = |kind| {
        let header = AlgorithmHeader { name, kind, parameters: Vec::new(), span };
        builder.algorithm(header, AlgorithmHead::default(), Vec::new(), Vec::new(), span.end)
    };
    Piece::Declaration(match keyword {
        Keyword::Entity => {
            let header = EntityHeader {
                name,
                abstractness: Abstractness::Concrete,
                supertype_of: None,
                subtype_of: Vec::new(),
            };
            builder.entity(header, Default::default(), Vec::new(), Vec::new(), span)
        }
        Keyword::Type => {
            let body = constructed(input, &lexemes[2..]);
            let body = body.unwrap_or(TypeBody::Underlying(unknown_type(name)));
            builder.type_declaration(name, body, Vec::new(), span)
        }
        Keyword::SubtypeConstraint => {
            let header = lexemes[2..].iter().take_while(|lexeme| lexeme.token != SEMICOLON);
            let entity = header.filter_map(|lexeme| ident(input, lexeme)).last().unwrap_or(name);
            let is_abstract = false;
            builder.subtype_constraint(name, entity, is_abstract, Vec::new(), None, span)
        }
        Keyword::Function => algorithm(AlgorithmKind::Function(unknown_type(name))),
        Keyword::Procedure => algorithm(AlgorithmKind::Procedure),
        Keyword::Rule => algorithm(AlgorithmKind::Rule(Vec::new())),
        _ => return Piece::Unreadable(span),
    })
}

fn only_closes(lexeme: &Lexeme) -> bool {
    match lexeme.token {
        Token::Keyword(keyword) => blocks::is_closer(keyword),
        token => token == SEMICOLON,
    }
}

fn declared_name(input: Input<'_>, lexemes: &[Lexeme]) -> Option<Ident> {
    // A name that runs into a hyphen or the like is only a part of what the author meant.
    match lexemes.get(2).map(|next| next.token) {
        Some(Token::Invalid | Token::Symbol(Symbol::Minus)) => None,
        _ => ident(input, lexemes.get(1)?),
    }
}

/// If `body` was meant as an enumeration or as an extension, one with each of its names as an item.
fn constructed(input: Input<'_>, body: &[Lexeme]) -> Option<TypeBody> {
    let start = body.iter().position(|lexeme| {
        is_meant_as(lexeme, Keyword::Enumeration) || is_meant_as(lexeme, Keyword::Select)
    })?;
    let list = body[start + 1..].split(|lexeme| is_meant_as(lexeme, Keyword::Where)).next()?;
    let keyword_length =
        list.iter().take_while(|lexeme| is_part_of_based_on(input, lexeme)).count();
    let mut names = list[keyword_length..].iter().filter_map(|lexeme| ident(input, lexeme));
    let constructed = Constructed {
        extensible: body.iter().any(|lexeme| is_meant_as(lexeme, Keyword::Extensible)),
        generic_entity: false,
        based_on: if keyword_length > 0 { names.next() } else { None },
        items: names.collect(),
        span: input.span_of(body),
    };
    match is_meant_as(&body[start], Keyword::Enumeration) {
        true => Some(TypeBody::Enumeration(constructed)),
        false => constructed.based_on.is_some().then_some(TypeBody::Select(constructed)),
    }
}

fn is_meant_as(lexeme: &Lexeme, keyword: Keyword) -> bool {
    match lexeme.token {
        Token::Name(name) => misspelled_keyword(name.as_str()) == Some(keyword),
        token => token == Token::Keyword(keyword),
    }
}

/// `BASED ON` is two names.
fn is_part_of_based_on(input: Input<'_>, lexeme: &Lexeme) -> bool {
    let text = &input.text[lexeme.range()];
    ["based", "on", "based_on"].iter().any(|word| text.eq_ignore_ascii_case(word))
        || is_meant_as(lexeme, Keyword::BasedOn)
}

fn ident(input: Input<'_>, lexeme: &Lexeme) -> Option<Ident> {
    match lexeme.token {
        Token::Name(name) => Some(Ident { name, span: input.span(lexeme) }),
        _ => None,
    }
}
