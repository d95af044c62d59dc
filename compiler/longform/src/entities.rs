//! Entities in edition 1: no RENAMED, and no qualifier after FOR.

use expressc_sema::*;
use expressc_syntax::ast;

use crate::plan::Plan;
use crate::selects::select_of;
use crate::types::clause;

impl Plan<'_> {
    pub(crate) fn entity(&self, id: EntityId) -> String {
        let entity = &self.model[id];
        let supertypes: Vec<&str> =
            entity.supertypes.iter().map(|&supertype| self.name(supertype)).collect();
        let subtype_of = if supertypes.is_empty() {
            String::new()
        } else {
            format!("SUBTYPE OF ({})", supertypes.join(", "))
        };
        let unique_rules = entity.syntax.unique_rules.iter().zip(&entity.unique_rules);
        let unique_rules = unique_rules.filter(|(rule, _)| !self.model.is_faulty(rule.span));
        [
            format!("ENTITY {} {} {subtype_of};", self.name(id), self.supertype_clause(id)),
            self.attribute_clauses(&entity.attributes),
            clause("UNIQUE", unique_rules.map(|(rule, ids)| self.unique_rule(rule, ids)).collect()),
            clause("WHERE", self.where_rules(&entity.syntax.where_rules)),
            "END_ENTITY;".into(),
        ]
        .join(" ")
    }

    fn attribute_clauses(&self, attributes: &[AttributeId]) -> String {
        let model = self.model;
        let [mut explicit, mut derived, mut inverse] = [const { String::new() }; 3];
        for &attribute in attributes {
            let name = self.declared_name(attribute);
            let ty = self.attribute_type(attribute);
            match (&model.attribute_syntax(attribute).kind, model[attribute].kind) {
                _ if self.only_renames(attribute) => {}
                (ast::AttributeKind::Derived(value), _) => {
                    derived += &format!("{name} : {ty} := {};", self.copy(value.span));
                }
                (_, AttributeKind::Inverse { of: Some(of) }) => {
                    inverse += &format!("{name} : {ty} FOR {};", model[model[of].origin].name);
                }
                (_, AttributeKind::Explicit { optional: true }) => {
                    explicit += &format!("{name} : OPTIONAL {ty};");
                }
                _ => explicit += &format!("{name} : {ty};"),
            }
            if let Some(new_name) = model.attribute_name_syntax(attribute).renamed {
                derived += &format!("{new_name} : {ty} := {name};");
            }
        }
        [explicit, clause("DERIVE", derived), clause("INVERSE", inverse)].join(" ")
    }

    fn unique_rule(&self, rule: &ast::UniqueRule, attributes: &[AttributeId]) -> String {
        let name = |(written, &attribute): (&ast::AttributeRef, _)| match written.entity {
            None if self.has_first_name(attribute) => written.name.to_string(),
            _ => self.inherited_name(attribute),
        };
        let names: Vec<String> = rule.attributes.iter().zip(attributes).map(name).collect();
        let label = rule.label.map(|label| format!("{label} :")).unwrap_or_default();
        format!("{label} {};", names.join(", "))
    }

    fn declared_name(&self, attribute: AttributeId) -> String {
        let written = &self.model.attribute_name_syntax(attribute).attribute;
        self.model[attribute]
            .redeclares
            .map_or(written.name.to_string(), |original| self.inherited_name(original))
    }

    /// `SELF\entity.name`. A new name from RENAMED is only a derived attribute here, so the first one is used.
    fn inherited_name(&self, attribute: AttributeId) -> String {
        let model = self.model;
        let named =
            if self.has_first_name(attribute) { attribute } else { model[attribute].origin };
        format!("SELF\\{}.{}", self.name(model[named].owner), model[named].name)
    }

    fn has_first_name(&self, attribute: AttributeId) -> bool {
        self.model[attribute].name.name == self.model[self.model[attribute].origin].name.name
    }

    /// Whether a redeclaration only renames.
    fn only_renames(&self, attribute: AttributeId) -> bool {
        let model = self.model;
        let new = &self.model[attribute];
        let Some(old) = new
            .redeclares
            .map(|original| &model[original])
            .filter(|_| new.kind != AttributeKind::Derived)
        else {
            return false;
        };
        model.attribute_name_syntax(attribute).renamed.is_some()
            && (new.kind, &new.ty) == (old.kind, &old.ty)
    }

    fn attribute_type(&self, attribute: AttributeId) -> String {
        let model = self.model;
        let declared = &self.model[attribute];
        let is_empty = select_of(model, declared.ty.innermost())
            .is_some_and(|select| self.selects.is_empty(select));
        match declared.redeclares {
            // The stand-in for an empty select narrows nothing.
            Some(original) if is_empty => self.attribute_type(original),
            _ => self.concrete_type(attribute, &model.attribute_syntax(attribute).ty, 0),
        }
    }
}
