//! The kinds of named thing, as symbols and as completions.

use expressc_sema::{ItemId, Model, TypeBody};
use lsp_types::{CompletionItemKind, SymbolKind};

use crate::client::KnownKinds;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Schema,
    Entity,
    Select,
    Enumeration,
    Type,
    Constant,
    Algorithm,
    Constraint,
    Attribute,
    EnumerationItem,
    Variable,
    Keyword,
}

impl Kind {
    pub(super) fn of(model: &Model, item: ItemId) -> Self {
        match item {
            ItemId::Entity(_) => Self::Entity,
            ItemId::Constant(_) => Self::Constant,
            ItemId::Algorithm(_) => Self::Algorithm,
            ItemId::Constraint(_) => Self::Constraint,
            ItemId::Type(id) => match model[id].body {
                TypeBody::Select(_) => Self::Select,
                TypeBody::Enumeration(_) => Self::Enumeration,
                TypeBody::Underlying(_) => Self::Type,
            },
        }
    }

    pub(super) fn as_symbol(self, known: &KnownKinds) -> SymbolKind {
        use SymbolKind::*;
        let best_or = |best, older| if known.contains(best) { best } else { older };
        match self {
            Self::Schema => Module,
            Self::Entity => Class,
            Self::Select => Interface,
            Self::Enumeration => Enum,
            Self::Type => best_or(Struct, Class),
            Self::Constant | Self::Keyword => Constant,
            Self::Algorithm => Function,
            Self::Constraint => best_or(Operator, Function),
            Self::Attribute => Field,
            Self::EnumerationItem => best_or(EnumMember, Constant),
            Self::Variable => Variable,
        }
    }

    pub(super) fn as_completion(self, known: &KnownKinds) -> CompletionItemKind {
        use CompletionItemKind::*;
        let best_or = |best, older| if known.contains(best) { best } else { older };
        match self {
            Self::Schema => Module,
            Self::Entity => Class,
            Self::Select => Interface,
            Self::Enumeration => Enum,
            Self::Type => best_or(Struct, Class),
            Self::Constant => best_or(Constant, Value),
            Self::Algorithm => Function,
            Self::Constraint => best_or(Operator, Function),
            Self::Attribute => Field,
            Self::EnumerationItem => best_or(EnumMember, Value),
            Self::Variable => Variable,
            Self::Keyword => Keyword,
        }
    }
}

/// The kind and the schema of an item, as in `entity in action_schema`.
pub(super) fn item_detail(model: &Model, item: ItemId) -> String {
    format!("{} in {}", model.kind_name(item), model[model.home(item).schema].name)
}
