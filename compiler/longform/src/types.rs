//! TYPE declarations in edition 1.

use expressc_sema::*;
use expressc_syntax::Name;
use expressc_syntax::ast::{self, WhereRule};

use crate::plan::Plan;

const PLACEHOLDER: &str = "no_value";

impl Plan<'_> {
    pub(crate) fn defined_type(&self, id: TypeId) -> String {
        let model = self.model;
        let ty = &self.model[id];
        let (body, exclusions) = match self.selects.restricted_base(model, id) {
            Some(base) => (self.name(base).into(), self.exclusions(id, base)),
            None => (self.closed_body(id), Vec::new()),
        };
        let labels = model.parts(id.into());
        let free = (1..).map(|number| format!("WR{number}")).filter(|label| {
            labels.iter().all(|taken| !taken.name.as_str().eq_ignore_ascii_case(label))
        });
        let exclusions: String =
            free.zip(exclusions).map(|(label, rule)| format!(" {label} : {rule};")).collect();
        format!(
            "TYPE {} = {body}; {} END_TYPE;",
            self.name(id),
            clause("WHERE", self.where_rules(&ty.syntax.where_rules) + &exclusions)
        )
    }

    fn closed_body(&self, ty: TypeId) -> String {
        match &self.model[ty].syntax.body {
            ast::TypeBody::Underlying(written) => self.copy(written.span),
            ast::TypeBody::Select(_) => self.select(self.selects.members(ty)),
            ast::TypeBody::Enumeration(_) => {
                let items: Vec<&str> = self.items(ty).into_iter().map(Name::as_str).collect();
                if items.is_empty() {
                    self.fresh_name(PLACEHOLDER)
                } else {
                    format!("ENUMERATION OF ({})", items.join(", "))
                }
            }
        }
    }

    /// A condition against each member or item that `base` has and `extension` lacks.
    fn exclusions(&self, extension: TypeId, base: TypeId) -> Vec<String> {
        if self.model.is_select(base) {
            let own = self.selects.members(extension);
            let others = self.selects.members(base).iter().filter(|member| !own.contains(member));
            others
                .map(|&other| format!("NOT ({} IN TYPEOF(SELF))", self.type_string(other)))
                .collect()
        } else {
            let own = self.items(extension);
            let others = self.items(base).into_iter().filter(|item| !own.contains(item));
            others.map(|item| format!("SELF <> {}.{item}", self.name(base))).collect()
        }
    }

    fn select(&self, members: &[NamedType]) -> String {
        let mut names: Vec<&str> = members.iter().map(|&member| self.name(member)).collect();
        names.sort_by_key(|name| name.to_ascii_lowercase());
        names.dedup();
        format!(
            "SELECT ({})",
            if names.is_empty() { self.fresh_name(PLACEHOLDER) } else { names.join(", ") }
        )
    }

    pub(crate) fn where_rules(&self, rules: &[WhereRule]) -> String {
        rules.iter().map(|rule| self.copy(rule.span)).collect()
    }

    fn items(&self, enumeration: TypeId) -> Vec<Name> {
        self.view.enumeration_domain(enumeration).iter().map(|member| member.item).collect()
    }

    /// The selects that stand for generalised attribute types, and the type that fills an empty domain.
    pub(crate) fn generated_types(&self) -> String {
        let model = self.model;
        let selects: Vec<_> =
            self.attributes().filter_map(|attribute| self.generated_select(attribute)).collect();
        let is_empty = |item: &ItemId| match *item {
            ItemId::Type(ty) if matches!(model[ty].body, TypeBody::Enumeration(_)) => {
                self.items(ty).is_empty()
            }
            _ => matches!(*item, ItemId::Type(ty) if self.selects.is_empty(ty)),
        };
        let needs_placeholder =
            self.kept.iter().any(is_empty) || selects.iter().any(|(_, members)| members.is_empty());
        let placeholder = needs_placeholder.then(|| {
            format!(
                "TYPE {} = BOOLEAN; WHERE WR1 : NOT EXISTS(SELF); END_TYPE;",
                self.fresh_name(PLACEHOLDER)
            )
        });
        selects
            .iter()
            .map(|(name, members)| format!("TYPE {name} = {}; END_TYPE;\n", self.select(members)))
            .chain(placeholder)
            .collect()
    }
}

/// `lines` under their keyword, or nothing if there are none.
pub(crate) fn clause(keyword: &str, lines: String) -> String {
    if lines.is_empty() { lines } else { format!("{keyword} {lines}") }
}
