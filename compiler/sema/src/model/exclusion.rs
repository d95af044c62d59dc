//! Whether subtype constraints keep one instance from being two entities at once.

use expressc_syntax::Diagnostic;

use super::legality::{self, Restriction};
use super::{ConstraintId, EntityId, Model, SchemaId, Type};

/// Why no instance is of both of two kinds.
#[derive(Clone, Copy)]
pub(crate) enum Exclusion {
    /// No subtype link connects them, though a schema that is not loaded could.
    Unrelated,
    Restricted(Restriction),
}

impl Model {
    /// Why no value of `ty` is an instance of any of `entities`, with the constraints that `schema` sees.
    /// A schema that builds on it can only add to those.
    pub(crate) fn exclusion(
        &self,
        schema: SchemaId,
        ty: &Type,
        entities: impl IntoIterator<Item = EntityId, IntoIter: Clone>,
    ) -> Option<Exclusion> {
        let leaves = self.alternatives(ty);
        let entities = entities.into_iter();
        let pairs = || {
            let own = leaves.iter().filter_map(Type::as_entity);
            own.flat_map(|a| entities.clone().map(move |b| (a, b)))
        };
        let is_open = leaves.iter().any(Type::is_generic);
        if is_open || pairs().any(|(a, b)| may_inherit_either_way(self, a, b)) {
            return None;
        }
        let applies = |constraint: ConstraintId| self.reaches(schema, self[constraint].home.schema);
        let mut exclusion = Exclusion::Unrelated;
        for (a, b) in pairs().filter(|&(a, b)| self.are_related(a, b)) {
            // An entity that cannot exist has a warning of its own, and nothing more follows from it.
            if [a, b]
                .iter()
                .any(|&it| legality::obstacle(self, &self[it].lineage, &applies).is_some())
            {
                return None;
            }
            let mut both = self[a].lineage.to_vec();
            both.extend(self[b].lineage.iter().filter(|&&above| !self.is_subtype(a, above)));
            exclusion = Exclusion::Restricted(legality::obstacle(self, &both, &applies)?);
        }
        Some(exclusion)
    }
}

/// Whether one is a subtype of the other, or an error may have hidden that it is.
fn may_inherit_either_way(model: &Model, a: EntityId, b: EntityId) -> bool {
    model.is_subtype(a, b) || model.is_subtype(b, a) || model[a].incomplete || model[b].incomplete
}

impl Exclusion {
    pub(crate) fn explain(self, model: &Model, warning: Diagnostic) -> Diagnostic {
        let at = match self {
            Self::Unrelated => return warning.note("no subtype link relates them"),
            Self::Restricted(Restriction::Entity(entity)) => model[entity].syntax.name,
            Self::Restricted(Restriction::Constraint(constraint)) => model[constraint].syntax.name,
        };
        warning.also(at.span, format!("`{at}` keeps them apart"))
    }
}
