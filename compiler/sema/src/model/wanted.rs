//! The kinds of declaration that a name may have to stand for.

use std::fmt;

use expressc_syntax::ast::{AlgorithmKind, Declaration, TypeBody};

/// What the place of a name admits.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Entity,
    NamedType,
    /// After BASED_ON.
    Base,
    /// A bare name in an expression.
    Value,
    /// A bare name in a global rule, where an entity stands for its instances.
    ValueOrPopulation,
    Callable,
    Procedure,
}

impl Wanted {
    /// Whether the name of `declaration` would be right there.
    pub fn admits(self, declaration: &Declaration) -> bool {
        use Wanted::*;
        match declaration {
            Declaration::Entity(_) => {
                matches!(self, Entity | NamedType | ValueOrPopulation | Callable)
            }
            Declaration::Constant(_) => matches!(self, Value | ValueOrPopulation),
            Declaration::Type(ty) => match (&ty.body, self) {
                (TypeBody::Select(body) | TypeBody::Enumeration(body), Base) => body.extensible,
                _ => self == NamedType,
            },
            Declaration::Algorithm(algorithm) => match algorithm.kind {
                AlgorithmKind::Function(_) => matches!(self, Value | ValueOrPopulation | Callable),
                AlgorithmKind::Procedure => self == Procedure,
                AlgorithmKind::Rule(_) => false,
            },
            Declaration::SubtypeConstraint(_) => false,
        }
    }
}

impl fmt::Display for Wanted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Entity => "entity",
            Self::NamedType => "entity or type",
            Self::Base => "type",
            Self::Value | Self::ValueOrPopulation => "name",
            Self::Callable => "function or entity",
            Self::Procedure => "procedure",
        })
    }
}
