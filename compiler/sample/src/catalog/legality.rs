//! Adds to some entities what the subtype constraints ask for, until one instance may have them all.

use std::sync::{Arc, PoisonError};

use expressc_runtime::dictionary::{Class, EntityId, Illegal, NamedType, Subtypes};

use super::Catalog;

/// How many sets of entities are tried.
const MOST_SETS: usize = 200;

struct Attempt {
    sets_left: usize,
    /// The first objection that nothing added seems able to meet.
    dead_end: Option<String>,
}

impl Catalog<'_> {
    /// A legal class that has these entities, and little else.
    pub(crate) fn complete(&self, entities: &[EntityId]) -> Option<Arc<Class>> {
        let mut known = self.completions.lock().unwrap_or_else(PoisonError::into_inner);
        let mut attempt = Attempt { sets_left: MOST_SETS, dead_end: None };
        known
            .entry(entities.to_vec())
            .or_insert_with(|| self.extend(entities, &mut attempt))
            .clone()
    }

    /// Why no legal class has this entity, if every way has been tried.
    pub(crate) fn contradiction(&self, entity: EntityId) -> Option<String> {
        let mut attempt = Attempt { sets_left: MOST_SETS, dead_end: None };
        let is_proved = self.extend(&[entity], &mut attempt).is_none() && attempt.sets_left > 0;
        attempt.dead_end.filter(|_| is_proved)
    }

    fn extend(&self, entities: &[EntityId], attempt: &mut Attempt) -> Option<Arc<Class>> {
        attempt.sets_left = attempt.sets_left.checked_sub(1)?;
        let class = self.dictionary.class(entities);
        let objections = self.dictionary.illegalities(&class).into_iter();
        let remedies =
            objections.map(|objection| (self.remedies(&class, &objection), objection.message));
        let Some((mut remedies, message)) = remedies.min_by_key(|(remedies, _)| remedies.len())
        else {
            return Some(class);
        };
        let mut constraints =
            class.entities.iter().flat_map(|&entity| &self.dictionary[entity].constraints);
        if remedies.is_empty()
            || constraints.any(|constraint| {
                constraint.expression.iter().any(|expression| has_rivals(expression, &class))
            })
        {
            attempt.dead_end.get_or_insert(message);
        }
        remedies.sort_by(|&left, &right| self.least_cost(left).total_cmp(&self.least_cost(right)));
        remedies
            .into_iter()
            .find_map(|remedy| self.extend(&[&class.leaves[..], &[remedy]].concat(), attempt))
    }

    /// The entities of which one must be added to meet an objection.
    fn remedies(&self, class: &Class, objection: &Illegal<'_>) -> Vec<EntityId> {
        let Some(constraint) = objection.constraint else { return Vec::new() };
        let constrained_leaf = class.leaves.iter().find(|&&leaf| {
            self.dictionary[leaf].constraints.iter().any(|own| std::ptr::eq(own, constraint))
        });
        if let Some(&leaf) = constrained_leaf.filter(|_| constraint.is_abstract) {
            return self.concrete(NamedType::Entity(leaf)).to_vec();
        }
        let total_over = &constraint.total_over;
        if !total_over.is_empty() && !total_over.iter().any(|&entity| class.is(entity)) {
            return total_over.clone();
        }
        constraint.expression.iter().flat_map(|expression| lacking(expression, class)).collect()
    }
}

fn entities(expression: &Subtypes) -> Vec<EntityId> {
    match expression {
        Subtypes::Entity(entity) => vec![*entity],
        Subtypes::Absent => Vec::new(),
        Subtypes::OneOf(operands) | Subtypes::And(operands) | Subtypes::AndOr(operands) => {
            operands.iter().flat_map(entities).collect()
        }
    }
}

fn is_present(expression: &Subtypes, class: &Class) -> bool {
    entities(expression).into_iter().any(|entity| class.is(entity))
}

/// The entities on the other side of each AND of which the class has one side.
fn lacking(expression: &Subtypes, class: &Class) -> Vec<EntityId> {
    match expression {
        Subtypes::And(operands) if is_present(expression, class) => operands
            .iter()
            .flat_map(|operand| {
                if is_present(operand, class) { lacking(operand, class) } else { entities(operand) }
            })
            .collect(),
        Subtypes::OneOf(operands) | Subtypes::AndOr(operands) => {
            operands.iter().flat_map(|operand| lacking(operand, class)).collect()
        }
        _ => Vec::new(),
    }
}

/// Whether the class has two operands of some ONEOF.
fn has_rivals(expression: &Subtypes, class: &Class) -> bool {
    let (Subtypes::OneOf(operands) | Subtypes::And(operands) | Subtypes::AndOr(operands)) =
        expression
    else {
        return false;
    };
    matches!(expression, Subtypes::OneOf(_))
        && operands.iter().filter(|operand| is_present(operand, class)).count() > 1
        || operands.iter().any(|operand| has_rivals(operand, class))
}
