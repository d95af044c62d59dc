//! Gathers pieces into schemas, and checks their order (clause 9.3).

use super::Piece;
use crate::ast::{Declaration, Ident, Schema};
use crate::{Diagnostic, Name, Span, codes};

pub(super) fn schemas(
    pieces: Vec<Piece>,
    cut_short: bool,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Schema> {
    let mut schemas = Vec::new();
    let mut open: Option<Schema> = None;
    // Set once text outside any schema is reported: what follows it is the same fault.
    let mut is_skipping = false;
    for piece in pieces {
        if let Some(next) = opened_by(&piece) {
            if let Some(unclosed) = open.replace(next) {
                diagnostics.extend(missing_end(&unclosed));
                schemas.push(unclosed);
            }
            is_skipping = false;
            continue;
        }
        match (piece, &mut open) {
            (Piece::SchemaEnd(span), Some(schema)) => {
                schema.span.end = span.end;
                schemas.extend(open.take());
            }
            (piece, Some(schema)) => add(schema, piece, diagnostics),
            (piece, None) => {
                let is_reported = matches!(piece, Piece::Unreadable(_) | Piece::ExtraEnd(_));
                if !std::mem::replace(&mut is_skipping, true) && !is_reported {
                    let message = "this stands outside any schema";
                    let error = Diagnostic::new(codes::MISPLACED, first_word(&piece), message);
                    let error = error.note("the text from here to the next SCHEMA is skipped");
                    diagnostics.push(error.help("put it between `SCHEMA name;` and `END_SCHEMA;`"));
                }
            }
        }
    }
    if let Some(mut unclosed) = open {
        unclosed.damaged |= cut_short;
        diagnostics.extend(missing_end(&unclosed));
        schemas.push(unclosed);
    }
    schemas
}

fn opened_by(piece: &Piece) -> Option<Schema> {
    let (name, version, span, damaged) = match piece {
        Piece::SchemaStart { name, version, span } => (*name, version.clone(), *span, false),
        // Its declarations can still be checked, under a name that no other schema has.
        &Piece::NamelessSchema(span) => {
            let name = Name::new(&format!("schema at byte {}", span.start));
            (Ident { name, span }, None, span, true)
        }
        _ => return None,
    };

    Some(Schema {
        name,
        version,
        header: span,
        interfaces: Vec::new(),
        declarations: Vec::new(),
        damaged,
        slips: Vec::new(),
        corrections: Vec::new(),
        span,
    })
}

fn add(schema: &mut Schema, piece: Piece, diagnostics: &mut Vec<Diagnostic>) {
    let at = first_word(&piece);
    let first = schema.declarations.first().map(|first| first.name().span);
    match piece {
        Piece::Interface(interface) => {
            let message = format!("{} FROM must come before every declaration", interface.kind);
            diagnostics.extend(first.map(|first| misplaced(at, first, &message)));
            schema.span.end = interface.span.end;
            schema.interfaces.push(*interface);
        }
        Piece::Constants { constants, span, damaged } => {
            let message =
                "constants must stand in one CONSTANT block, before the other declarations";
            diagnostics.extend(first.map(|first| misplaced(at, first, message)));
            // Recovery drops a faulty constant whole, name and all.
            schema.damaged |= damaged;
            schema.span.end = span.end;
            schema.declarations.extend(constants);
        }
        Piece::Declaration(declaration) => {
            schema.span.end = declaration.span().end;
            schema.declarations.push(declaration);
        }
        Piece::Unreadable(span) => (schema.damaged, schema.span.end) = (true, span.end),
        Piece::ExtraEnd(span) => schema.span.end = span.end,
        Piece::SchemaStart { .. } | Piece::NamelessSchema(_) | Piece::SchemaEnd(_) => {}
    }
}

fn misplaced(at: Span, first_declaration: Span, message: &str) -> Diagnostic {
    Diagnostic::new(codes::MISPLACED, at, message)
        .also(first_declaration, "move it above this declaration")
}

/// Nothing if an earlier error may have hidden the end.
fn missing_end(schema: &Schema) -> Option<Diagnostic> {
    if schema.damaged || schema.declarations.last().is_some_and(Declaration::is_damaged) {
        return None;
    }
    let end = schema.span.at_end();
    let message = format!("schema `{}` has no `END_SCHEMA;`", schema.name);
    let error = Diagnostic::new(codes::UNEXPECTED_TOKEN, end, message);
    Some(error.label("expected after this").also(schema.header, "it starts here").fix(
        "Add `END_SCHEMA;`",
        end,
        "\n\nEND_SCHEMA;",
    ))
}

fn first_word(piece: &Piece) -> Span {
    match piece {
        Piece::SchemaStart { span, .. }
        | Piece::NamelessSchema(span)
        | Piece::SchemaEnd(span)
        | Piece::ExtraEnd(span)
        | Piece::Unreadable(span) => *span,
        Piece::Interface(interface) => interface.span,
        Piece::Constants { span, .. } => {
            Span { end: span.start + "CONSTANT".len() as u32, ..*span }
        }
        Piece::Declaration(declaration) => {
            declaration.span().at_start().to(declaration.name().span)
        }
    }
}
