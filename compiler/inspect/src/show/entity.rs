//! An entity: its relatives, its attributes, and what binds its instances.

use expressc_sema::{AttributeId, AttributeKind, EntityId, SupertypeExpr};
use expressc_syntax::ast::Abstractness;

use super::describer::{Describer, rule_name};
use super::table::{Row, section};

impl Describer<'_> {
    pub(super) fn entity(&self, entity: EntityId) -> String {
        let model = self.model;
        let lineage = &self.model[entity].lineage;
        let relative = |other: EntityId| {
            let mark = if self.view.is_abstract(other) { "abstract" } else { "" };
            vec![model[other].name.to_string(), self.schema_of(other), mark.into()]
        };
        let supertypes = lineage.iter().copied().filter(|&other| other != entity);
        let slots = model.slots(entity);
        let is_known = model.has_known_slots(entity);
        let numbered = (1..).zip(&slots).map(|(number, &slot): (usize, _)| {
            let number = if is_known { number.to_string() } else { "?".into() };
            [vec![number], self.attribute(slot)].concat()
        });
        let heading = match is_known {
            true => "Attributes, in Part 21 order",
            false => "Attributes, whose Part 21 order an error has left unknown",
        };
        let mut others = model.effective_attributes(entity);
        others.retain(|attribute| !slots.contains(attribute));
        let constraints = lineage.iter().flat_map(|&owner| {
            self.subtype_constraints(owner, entity).into_iter().chain(self.rules(owner))
        });
        [
            section("Supertypes", supertypes.map(relative)),
            section("Direct subtypes", self.view.subtypes(entity).map(relative)),
            section(heading, numbered),
            section("Derived and inverse attributes", others.iter().map(|&id| self.attribute(id))),
            section("Constraints", constraints),
        ]
        .concat()
    }

    fn attribute(&self, id: AttributeId) -> Row {
        let model = self.model;
        let attribute = &self.model[id];
        let ty = model.display(&attribute.ty);
        let ty = match attribute.kind {
            AttributeKind::Explicit { optional: true } => format!("OPTIONAL {ty}"),
            AttributeKind::Inverse { of: Some(of) } => format!("{ty} FOR {}", model[of].name),
            _ => ty.to_string(),
        };
        let origin = &model[attribute.origin];
        let owner = model[attribute.owner].name;
        let change = match attribute.kind {
            AttributeKind::Derived if model.is_explicit(attribute.origin) => {
                format!("; derived in {owner}, so written *")
            }
            _ if attribute.name.name != origin.name.name => {
                format!("; `{}` renamed in {owner}", origin.name)
            }
            _ if attribute.origin != id => format!("; redeclared in {owner}"),
            AttributeKind::Derived => "; derived".into(),
            _ => String::new(),
        };
        vec![attribute.name.to_string(), ty, format!("from {}{change}", model[origin.owner].name)]
    }

    /// The restrictions on the subtypes of `owner` that bind instances of `entity`.
    fn subtype_constraints(&self, owner: EntityId, entity: EntityId) -> Vec<Row> {
        let model = self.model;
        let name = self.model[owner].name;
        let mut rows = Vec::new();
        if owner == entity && model[owner].syntax.abstractness != Abstractness::Concrete {
            rows.push(vec![name.to_string(), "ABSTRACT".into()]);
        }
        if let Some(expression) =
            self.relevant_text(model[owner].supertype_of.as_ref(), owner, entity)
        {
            rows.push(vec![name.to_string(), format!("SUPERTYPE OF ({expression})")]);
        }
        for constraint in self.view.constraints(owner).map(|id| &model[id]) {
            let mut add = |text: &str| {
                rows.push(vec![constraint.name.to_string(), format!("FOR {name}: {text}")]);
            };
            if owner == entity && constraint.syntax.is_abstract {
                add("ABSTRACT SUPERTYPE");
            }
            if !constraint.total_over.is_empty() {
                let names = constraint.total_over.iter().map(|&id| model[id].name.as_str());
                add(&format!("TOTAL_OVER ({})", names.collect::<Vec<_>>().join(", ")));
            }
            if let Some(expression) =
                self.relevant_text(constraint.expression.as_ref(), owner, entity)
            {
                add(&expression);
            }
        }
        rows
    }

    /// The text of a supertype expression of `owner`, if it concerns instances of `entity`.
    fn relevant_text(
        &self,
        expression: Option<&SupertypeExpr>,
        owner: EntityId,
        entity: EntityId,
    ) -> Option<String> {
        let model = self.model;
        let expression = expression?;
        let is_relevant = owner == entity
            || expression.entities().iter().any(|&named| model.is_subtype(entity, named));
        is_relevant.then(|| model.display_supertype_expr(expression))
    }

    /// The UNIQUE, WHERE and global rules for `owner`.
    fn rules(&self, owner: EntityId) -> Vec<Row> {
        let model = self.model;
        let entity = &self.model[owner];
        let mut rows = Vec::new();
        for (rule, attributes) in entity.syntax.unique_rules.iter().zip(&entity.unique_rules) {
            let names: Vec<String> =
                attributes.iter().map(|&attribute| model[attribute].name.to_string()).collect();
            let text = format!("UNIQUE {}", names.join(", "));
            rows.push(vec![rule_name(entity.name, rule.label), text]);
        }
        rows.extend(self.where_rules(owner.into()));
        for rule in self.view.algorithms().filter(|&id| model[id].populations().contains(&owner)) {
            let text = format!("RULE FOR {}, in {}", entity.name, self.schema_of(rule));
            rows.push(vec![model[rule].name.to_string(), text]);
        }
        rows
    }
}
