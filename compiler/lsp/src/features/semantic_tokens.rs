//! Colours for every token, so that an editor needs no grammar of its own.

use expressc_sema::{ItemId, Model, Target, TypeBody};
use expressc_syntax::{Lexeme, Span, Token, tokenize};
use lsp_types::{SemanticToken, SemanticTokens, SemanticTokensLegend, SemanticTokensOptions};
use serde_json::json;

use super::{Answer, Query, Session};
use crate::columns::Positions;
use crate::occurrences::{self, Occurrence, Role};

const TOKEN_TYPES: &str =
    "keyword comment string number namespace class type enum enumMember property function variable";
const MODIFIERS: &str = "declaration readonly defaultLibrary";

/// In the order of [`TOKEN_TYPES`].
#[derive(Clone, Copy)]
enum Colour {
    Keyword,
    Comment,
    String,
    Number,
    Namespace,
    Class,
    Type,
    Enum,
    EnumMember,
    Property,
    Function,
    Variable,
}

/// The bits of [`MODIFIERS`].
const DECLARATION: u32 = 1;
const READ_ONLY: u32 = 2;
const BUILT_IN: u32 = 4;

struct Coloured {
    span: Span,
    colour: Colour,
    modifiers: u32,
}

pub(super) fn options() -> SemanticTokensOptions {
    let [token_types, token_modifiers] =
        [TOKEN_TYPES, MODIFIERS].map(|names| names.split(' ').map(String::from).collect());
    let legend = SemanticTokensLegend { token_types, token_modifiers };
    SemanticTokensOptions { legend, full: Some(true.into()), ..Default::default() }
}

pub(super) fn full(session: &mut Session<'_>, query: &Query) -> Answer {
    let analysis = &*query.analysis;
    let tokens = tokenize(query.file, query.text(), analysis.options.edition);
    let mut all = Vec::new();
    for lexeme in &tokens.lexemes {
        let span = Span::new(query.file, lexeme.range());
        all.extend(of_lexeme(lexeme).map(|(colour, modifiers)| Coloured {
            span,
            colour,
            modifiers,
        }));
    }
    let names = occurrences::in_file(analysis, query.file).into_iter();
    all.extend(names.filter_map(|name| of_name(&analysis.model, name)));
    for remark in &tokens.remarks {
        all.push(Coloured { span: remark.span, colour: Colour::Comment, modifiers: 0 });
    }
    all.sort_by_key(|coloured| coloured.span);
    let data = encode(&all, session.positions(analysis, query.file));
    Ok(json!(SemanticTokens { result_id: None, data }))
}

/// Gives each token its place as counted from the one before.
fn encode(all: &[Coloured], positions: Positions<'_>) -> Vec<SemanticToken> {
    let text = positions.source.text();
    let mut tokens = Vec::with_capacity(all.len());
    let mut previous_line = 0;
    let mut previous_start = None;
    for &Coloured { span, colour, modifiers } in all {
        // Not every client takes a token that spans lines.
        let mut next_start = span.start as usize;
        for part in text[span.range()].split('\n') {
            let start = next_start;
            next_start += part.len() + 1;
            if part.is_empty() {
                continue;
            }
            let line = positions.source.line_index(start) as u32;
            // Counting from the start of the line for each token would be slow in a very long line.
            let delta_start = match previous_start.filter(|_| line == previous_line) {
                Some(previous_start) => positions.columns.width(&text[previous_start..start]),
                None => positions.position(start).character,
            };
            tokens.push(SemanticToken {
                delta_line: line - previous_line,
                delta_start,
                length: positions.columns.width(part),
                token_type: colour as u32,
                token_modifiers_bitset: modifiers,
            });
            (previous_line, previous_start) = (line, Some(start));
        }
    }
    tokens
}

fn of_lexeme(lexeme: &Lexeme) -> Option<(Colour, u32)> {
    Some(match lexeme.token {
        Token::Keyword(_) => (Colour::Keyword, 0),
        Token::Function(_) | Token::Procedure(_) => (Colour::Function, BUILT_IN),
        Token::Integer | Token::Real | Token::Binary => (Colour::Number, 0),
        Token::String | Token::EncodedString => (Colour::String, 0),
        Token::Name(_) | Token::Symbol(_) | Token::Invalid => return None,
    })
}

/// Nothing for a name in a string or a remark.
fn of_name(model: &Model, Occurrence { span, target, role }: Occurrence) -> Option<Coloured> {
    let declaration = match role {
        Role::Declaration => DECLARATION,
        Role::Use => 0,
        Role::InString | Role::InTag | Role::Label => return None,
    };
    let read_only = if matches!(target, Target::Item(ItemId::Constant(_))) { READ_ONLY } else { 0 };
    Some(Coloured { span, colour: colour(model, target), modifiers: declaration | read_only })
}

fn colour(model: &Model, target: Target) -> Colour {
    match target {
        Target::Schema(_) => Colour::Namespace,
        Target::Item(ItemId::Entity(_)) | Target::Population(_) => Colour::Class,
        Target::Item(ItemId::Type(id)) if matches!(model[id].body, TypeBody::Enumeration(_)) => {
            Colour::Enum
        }
        Target::Item(ItemId::Type(_)) => Colour::Type,
        Target::Item(ItemId::Algorithm(_) | ItemId::Constraint(_)) => Colour::Function,
        Target::Item(ItemId::Constant(_)) | Target::Variable(_) => Colour::Variable,
        Target::Attribute(_) | Target::LateAttribute(_) => Colour::Property,
        Target::EnumerationItem(..) => Colour::EnumMember,
    }
}
