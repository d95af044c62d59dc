//! Entities that no instance can be, whatever subtypes are added later.

use expressc_syntax::Diagnostic;
use rustc_hash::FxHashSet;

use crate::codes;
use crate::model::legality::{self, joined_by_and};
use crate::model::*;

pub(super) fn impossible_entities(model: &Model) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for entity in suspects(model) {
        let home = model[entity].home.schema;
        // A constraint in a later schema can also rule the entity out, for whoever uses that schema.
        let constraints =
            model[entity].lineage.iter().flat_map(|&member| &model[member].constraints);
        let later = constraints
            .map(|&constraint| model[constraint].home.schema)
            .filter(|&schema| model.reaches(schema, home) && !model.reaches(home, schema));
        let mut roots = std::iter::once(home).chain(later);
        let Some((root, restriction)) =
            roots.find_map(|root| Some((root, obstacle(model, entity, root)?)))
        else {
            continue;
        };
        if !model[root].in_library
            && model[entity]
                .supertypes
                .iter()
                .all(|&supertype| obstacle(model, supertype, root).is_none())
        {
            warnings.push(warning(model, entity, root, restriction));
        }
    }
    warnings
}

/// What rules out every instance of `entity`, with the constraints that `root` reaches.
fn obstacle(model: &Model, entity: EntityId, root: SchemaId) -> Option<Restriction> {
    let applies = |constraint: ConstraintId| model.reaches(root, model[constraint].home.schema);
    legality::obstacle(model, &model[entity].lineage, &applies)
}

/// The entities that can be impossible though their supertypes are not.
fn suspects(model: &Model) -> Vec<EntityId> {
    let mut suspects: Vec<EntityId> =
        model.entities().filter(|&entity| model[entity].supertypes.len() > 1).collect();
    for entity in &model.entities {
        let constraints = || entity.constraints.iter().map(|&constraint| &model[constraint]);
        let expressions = entity
            .supertype_of
            .iter()
            .chain(constraints().filter_map(|constraint| constraint.expression.as_ref()));
        suspects.extend(expressions.flat_map(joined_by_and));
        for constraint in constraints().filter(|constraint| !constraint.total_over.is_empty()) {
            let listed: FxHashSet<_> = constraint.total_over.iter().collect();
            suspects.extend(entity.subtypes.iter().filter(|subtype| !listed.contains(subtype)));
        }
    }
    suspects.sort_unstable();
    suspects.dedup();
    suspects
}

fn warning(
    model: &Model,
    entity: EntityId,
    root: SchemaId,
    restriction: Restriction,
) -> Diagnostic {
    let name = model[entity].syntax.name;
    let message = format!("no instance of `{}` can exist", model[entity].name);
    let (at, expression) = match restriction {
        Restriction::Entity(supertype) => {
            (model[supertype].syntax.name, &model[supertype].supertype_of)
        }
        Restriction::Constraint(constraint) => {
            (model[constraint].syntax.name, &model[constraint].expression)
        }
    };
    let mut excluded: Vec<EntityId> = expression
        .iter()
        .flat_map(SupertypeExpr::entities)
        .filter(|&subtype| model.is_subtype(entity, subtype))
        .collect();
    excluded.sort_unstable();
    excluded.dedup();
    let why = match excluded.len() {
        0 | 1 => "it needs another subtype beside it, and none is allowed".into(),
        _ => format!(
            "it is at once {}",
            expressc_syntax::list(
                excluded.iter().map(|&subtype| format!("`{}`", model[subtype].name)),
                "and"
            )
        ),
    };
    let rule = format!("`{at}` rules it out");
    if root == model[entity].home.schema {
        Diagnostic::new(codes::UNINSTANTIABLE, name.span, message).label(why).also(at.span, rule)
    } else {
        let message = format!("{message} in `{}`", model[root].name);
        Diagnostic::new(codes::UNINSTANTIABLE, at.span, message).label(rule).also(name.span, why)
    }
}
