//! Tells each schema what its errors have cost it.

use super::Piece;
use crate::ast::{Correction, Loss, Schema, Slip};
use crate::{Diagnostic, Span, codes};

/// What a piece lacks if some of its text could not be read.
pub(super) fn of_piece(piece: &Piece) -> Vec<Loss> {
    match piece {
        Piece::Declaration(declaration) => vec![Loss::Parts(declaration.name().span)],
        Piece::Constants { .. } | Piece::Unreadable(_) | Piece::NamelessSchema(_) => {
            vec![Loss::Names]
        }
        Piece::SchemaStart { .. }
        | Piece::SchemaEnd(_)
        | Piece::Interface(_)
        | Piece::ExtraEnd(_) => Vec::new(),
    }
}

/// Each of `losses` comes with the place at or after which its error stands. `errors` are in order.
pub(super) fn record(
    schemas: &mut [Schema],
    losses: &[(Span, Loss)],
    corrections: &[Correction],
    errors: &[Diagnostic],
) {
    let of_tokens = errors.iter().filter_map(|error| {
        let at = error.primary.span;
        match error.code {
            codes::MALFORMED_LITERAL => Some((at, Loss::Value(at))),
            codes::UNCLOSED_REMARK => Some((at, Loss::Names)),
            _ => None,
        }
    });
    for (at, loss) in losses.iter().copied().chain(of_tokens) {
        let later = &errors[errors.partition_point(|error| error.primary.span.start < at.start)..];
        // One error may explain several losses, as a reserved word does for each of its uses.
        if let Some(error) = later.first().or(errors.last())
            && let Some(schema) = schema_at(schemas, at)
            && (loss != Loss::Names || schema.damaged)
        {
            schema.slips.push(Slip {
                error: error.primary.span,
                message: error.message.clone(),
                loss,
            });
        }
    }
    for correction in corrections {
        if let Some(schema) = schema_at(schemas, correction.span) {
            schema.corrections.push(correction.clone());
        }
    }
}

/// The last schema that starts at or before `at`.
fn schema_at(schemas: &mut [Schema], at: Span) -> Option<&mut Schema> {
    let after = schemas.partition_point(|schema| schema.span.start <= at.start);
    schemas[..after].last_mut()
}
