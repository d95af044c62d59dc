//! The versions of the schemas in a view, by which generated crates tell whether they fit together.

use expressc_runtime::dictionary as rt;
use expressc_sema::{ItemId, SchemaId};
use expressc_syntax::{Span, tokenize};
use rayon::prelude::*;

use crate::Lowering;

impl Lowering<'_> {
    pub fn provenance(&self) -> rt::Provenance {
        rt::Provenance {
            schemas: self.schemas.par_iter().map(|&schema| self.schema_version(schema)).collect(),
        }
    }

    fn schema_version(&self, id: SchemaId) -> rt::SchemaVersion {
        let (model, schema) = (self.model, &self.model[id]);
        let declarations = schema.items.par_iter().map(|&item| rt::DeclarationVersion {
            name: model.name(item).to_string(),
            digest: self.digest(model.span(item)),
            item: match item {
                ItemId::Entity(id) => self.entity_id(id).map(rt::Item::Entity),
                ItemId::Type(id) => self.type_id(id).map(rt::Item::Type),
                ItemId::Constant(id) => self.constant_id(id).map(rt::Item::Constant),
                ItemId::Algorithm(id) => self.algorithm_id(id).map(rt::Item::Algorithm),
                ItemId::Constraint(_) => None,
            },
        });
        // A sum, since their order means nothing.
        let interfaces = schema.interfaces.iter().map(|interface| self.digest(interface.span));
        rt::SchemaVersion {
            name: schema.name.to_string(),
            interfaces: interfaces.fold(0, u64::wrapping_add),
            declarations: declarations.collect(),
        }
    }

    /// FNV-1a over the tokens, each in upper case unless it is a string, and with a zero after it.
    /// Crates of different releases compare these, so it must never change.
    fn digest(&self, span: Span) -> u64 {
        const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
        const PRIME: u64 = 0x0100_0000_01b3;
        let text = self.sources.text(span);
        let tokens = tokenize(span.file, text, self.compilation.options.edition).lexemes;
        let bytes = tokens.iter().map(|token| &text[token.range()]).flat_map(|token| {
            let is_string = token.starts_with('\'');
            token
                .bytes()
                .map(move |byte| if is_string { byte } else { byte.to_ascii_uppercase() })
                .chain([0])
        });
        bytes.fold(OFFSET_BASIS, |digest, byte| (digest ^ u64::from(byte)).wrapping_mul(PRIME))
    }
}
