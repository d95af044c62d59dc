//! The global rules that say what edition 1 has no other way to say.

use expressc_lower::prefixed_name;
use expressc_sema::{ConstraintId, EntityId};

use crate::plan::Plan;

const IS_NEEDED: &str = "is_needed_instance";

impl Plan<'_> {
    pub(crate) fn generated_rules(&self) -> String {
        let mut rules = String::new();
        for entity in self.entities() {
            rules.extend(self.view.constraints(entity).map(|id| self.total_over(entity, id)));
            rules += &self.uninstantiable_subtypes(entity);
        }
        rules + &self.dependent_entities()
    }

    fn total_over(&self, entity: EntityId, id: ConstraintId) -> String {
        let model = self.model;
        let constraint = &self.model[id];
        let mut listed = constraint.total_over.clone();
        listed.retain(|&subtype| self.view.contains(subtype));
        if listed.is_empty() {
            return String::new();
        }
        let has_same_name = |other: ConstraintId| {
            other != id && model[other].name == constraint.name && self.view.contains(other)
        };
        let name = if model.constraints().any(has_same_name) {
            format!("total_over_{}", prefixed_name(model, id.into(), constraint.name.as_str()))
        } else {
            format!("total_over_{}", constraint.name)
        };
        self.rule(&name, &[(entity, self.is_none_of(&listed))])
    }

    /// `ONEOF (a, a)` is annex C's way to say this, but not every tool reads it so.
    fn uninstantiable_subtypes(&self, entity: EntityId) -> String {
        let impossible: Vec<_> =
            self.ruled_out(entity).into_iter().map(|subtype| (subtype, "TRUE".into())).collect();
        self.rule(&format!("uninstantiable_subtypes_of_{}", self.name(entity)), &impossible)
    }

    /// Each instance of an entity that is not USEd must be reached from one that can stand alone.
    fn dependent_entities(&self) -> String {
        let view = self.view;
        let dependent: Vec<_> = self
            .entities()
            .filter(|&entity| !view.is_independent(entity) && !view.is_abstract(entity))
            .collect();
        if dependent.is_empty() {
            return String::new();
        }
        let is_unneeded = format!("(NOT {}({}))", self.fresh_name(IS_NEEDED), self.variable());
        let orphans: Vec<_> =
            dependent.iter().map(|&entity| (entity, self.as_leaf(entity, &is_unneeded))).collect();
        self.rule("validate_dependently_instantiable_entity_data_types", &orphans)
            + &self.dependence_functions(&dependent)
    }

    /// `condition`, for an instance that is of no subtype of `entity`. A subtype has its own line.
    fn as_leaf(&self, entity: EntityId, condition: &str) -> String {
        match &self.view.subtypes(entity).collect::<Vec<_>>()[..] {
            [] => condition.into(),
            subtypes => format!("{condition} AND ({})", self.is_none_of(subtypes)),
        }
    }

    /// The functions that tell whether an instance is needed. They search upwards through its users,
    /// each once, so a cycle keeps nothing.
    fn dependence_functions(&self, dependent: &[EntityId]) -> String {
        let instance = self.variable();
        let is_needed = self.fresh_name(IS_NEEDED);
        let [is_dependent, reached, users, next, i] =
            ["is_dependent_instance", "reached", "users", "next", "i"]
                .map(|name| self.fresh_name(name));
        let tests = dependent.iter().map(|&entity| {
            let has_type = format!("({} IN TYPEOF({instance}))", self.type_string(entity));
            format!("IF {} THEN RETURN (TRUE); END_IF;", self.as_leaf(entity, &has_type))
        });
        format!(
            "FUNCTION {is_dependent}({instance} : GENERIC) : BOOLEAN; {} RETURN (FALSE); END_FUNCTION;
            FUNCTION {is_needed}({instance} : GENERIC : t) : BOOLEAN;
              LOCAL
                {reached} : LIST OF GENERIC : t := [{instance}];
                {users} : BAG OF GENERIC : t;
                {next} : INTEGER := 1;
              END_LOCAL;
              REPEAT WHILE {next} <= SIZEOF({reached});
                {users} := USEDIN({reached}[{next}], '');
                REPEAT {i} := 1 TO SIZEOF({users});
                  IF NOT {is_dependent}({users}[{i}]) THEN RETURN (TRUE); END_IF;
                  IF NOT ({users}[{i}] IN {reached}) THEN {reached} := {reached} + {users}[{i}]; END_IF;
                END_REPEAT;
                {next} := {next} + 1;
              END_REPEAT;
              RETURN (FALSE);
            END_FUNCTION;\n",
            tests.collect::<String>()
        )
    }

    fn variable(&self) -> String {
        self.fresh_name("instance")
    }

    fn is_none_of(&self, entities: &[EntityId]) -> String {
        let names: Vec<String> = entities.iter().map(|&entity| self.type_string(entity)).collect();
        format!("SIZEOF([{}] * TYPEOF({})) = 0", names.join(", "), self.variable())
    }

    /// A rule that no instance of each entity meets the condition beside it.
    fn rule(&self, name: &str, forbidden: &[(EntityId, String)]) -> String {
        if forbidden.is_empty() {
            return String::new();
        }
        let entities: Vec<&str> = forbidden.iter().map(|&(entity, _)| self.name(entity)).collect();
        let lines = (1..).zip(forbidden).map(|(number, (entity, condition)): (usize, _)| {
            format!(
                "WR{number} : SIZEOF(QUERY({} <* {} | {condition})) = 0;",
                self.variable(),
                self.name(*entity)
            )
        });
        format!(
            "RULE {} FOR ({}); WHERE {} END_RULE;\n",
            self.fresh_name(name),
            entities.join(", "),
            lines.collect::<String>()
        )
    }
}
