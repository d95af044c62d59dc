//! Types and items in words.

use std::fmt::{self, Display};

use expressc_syntax::ast::{AlgorithmKind, TypeBody};

use super::{Bound, EntityId, ItemId, Model, SupertypeExpr, Type};

impl Model {
    /// A type as EXPRESS, with the names that its parts have at home and `…` for a computed bound.
    pub fn display<'a>(&'a self, ty: &'a Type) -> impl Display + 'a {
        fmt::from_fn(move |f| self.write_type(f, ty))
    }

    fn write_type(&self, f: &mut fmt::Formatter<'_>, ty: &Type) -> fmt::Result {
        let label = |label: Option<_>| label.map(|label| format!(":{label}")).unwrap_or_default();
        match ty {
            Type::Simple(simple, None) => write!(f, "{simple}"),
            Type::Simple(simple, Some(width)) => {
                write!(f, "{simple}({}){}", width.value, if width.fixed { " FIXED" } else { "" })
            }
            Type::Entity(id) => write!(f, "{}", self[*id].name),
            Type::Defined(id) => write!(f, "{}", self[*id].name),
            Type::Generic(name) => write!(f, "GENERIC{}", label(*name)),
            Type::GenericEntity(name) => write!(f, "GENERIC_ENTITY{}", label(*name)),
            Type::Either(types) => f.write_str(&expressc_syntax::list(
                types.iter().map(|ty| self.display(ty).to_string()),
                "or",
            )),
            Type::Aggregate(aggregate) => {
                write!(f, "{}{}", aggregate.kind, label(aggregate.label))?;
                if let Some([lower, upper]) = &aggregate.bounds {
                    write!(f, " [{lower}:{upper}]")?;
                }
                let optional = if aggregate.optional { "OPTIONAL " } else { "" };
                write!(f, " OF {optional}{}", if aggregate.unique { "UNIQUE " } else { "" })?;
                self.write_type(f, &aggregate.element)
            }
        }
    }

    /// A supertype expression as EXPRESS.
    pub fn display_supertype_expr(&self, expr: &SupertypeExpr) -> String {
        expr.display(&|entity| self[entity].name.to_string())
    }

    /// What kind of thing an item is: "entity", "select", "function" and so on.
    pub fn kind_name(&self, item: impl Into<ItemId>) -> &'static str {
        match item.into() {
            ItemId::Constant(_) => "constant",
            ItemId::Entity(_) => "entity",
            ItemId::Constraint(_) => "subtype constraint",
            ItemId::Type(id) => match self[id].syntax.body {
                TypeBody::Underlying(_) => "type",
                TypeBody::Select(_) => "select",
                TypeBody::Enumeration(_) => "enumeration",
            },
            ItemId::Algorithm(id) => match self[id].syntax.kind {
                AlgorithmKind::Function(_) => "function",
                AlgorithmKind::Procedure => "procedure",
                AlgorithmKind::Rule(_) => "rule",
            },
        }
    }

    /// [`Model::kind_name`] after "a" or "an".
    pub(crate) fn a_kind(&self, item: impl Into<ItemId>) -> String {
        let kind = self.kind_name(item);
        format!("{} {kind}", if kind.starts_with('e') { "an" } else { "a" })
    }

    /// `schema.item`, as both are spelled where they are declared.
    pub fn qualified_name(&self, item: impl Into<ItemId>) -> String {
        let item = item.into();
        format!("{}.{}", self[self.home(item).schema].name, self.name(item))
    }
}

impl SupertypeExpr {
    /// The expression as EXPRESS, with each subtype called what `name` says.
    pub fn display(&self, name: &dyn Fn(EntityId) -> String) -> String {
        match self {
            Self::Entity(entity) => name(*entity),
            Self::OneOf(_) => format!("ONEOF ({})", self.display_operands(", ", name)),
            Self::And(_) => self.display_operands(" AND ", name),
            Self::AndOr(_) => self.display_operands(" ANDOR ", name),
        }
    }

    fn display_operands(&self, separator: &str, name: &dyn Fn(EntityId) -> String) -> String {
        let mut texts = Vec::new();
        for operand in self.operands() {
            let text = operand.display(name);
            let needs_parentheses = self.is_infix() && operand.is_infix();
            texts.push(if needs_parentheses { format!("({text})") } else { text });
        }
        texts.join(separator)
    }

    fn is_infix(&self) -> bool {
        matches!(self, Self::And(_) | Self::AndOr(_))
    }
}

impl Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Bound::Known(value) => write!(f, "{value}"),
            Bound::Unlimited => f.write_str("?"),
            Bound::Computed(expr) => match &expr.kind {
                expressc_syntax::ast::ExprKind::Name(name) => write!(f, "{name}"),
                _ => f.write_str("…"),
            },
        }
    }
}
