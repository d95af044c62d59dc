//! Whether one instance may combine a set of entities (ISO 10303-11, annex B).
//!
//! The annex lists all legal combinations, and their number grows exponentially. Here only the one
//! given combination is tested, against each constraint of each of its entities. An operand of a
//! supertype expression is *present* if it names one of those entities.
//!
//! Take `ONEOF(a, b) ANDOR c`. With `a` and `c`, both operands of ANDOR are present and both hold.
//! With `a` and `b`, ONEOF fails, because none of its operands names all that is present in it.

use super::{Class, Constraint, Dictionary, EntityId, Subtypes};
use crate::wording;

/// Why a class can have no instance.
pub struct Illegal<'d> {
    pub constraint: Option<&'d Constraint>,
    pub message: String,
}

impl Dictionary {
    #[doc(hidden)]
    pub fn illegalities(&self, class: &Class) -> Vec<Illegal<'_>> {
        let mut found = Vec::new();
        if let Some((a, b)) = self.unrelated_leaves(class) {
            let message = format!(
                "{} cannot be one instance: no supertype connects them",
                self.list(&[a, b], "and")
            );
            found.push(Illegal { constraint: None, message });
        }
        for &entity in &class.entities {
            for constraint in &self[entity].constraints {
                let message = self.violation(class, entity, constraint);
                found.extend(
                    message.map(|message| Illegal { constraint: Some(constraint), message }),
                );
            }
        }
        found
    }

    fn violation(
        &self,
        class: &Class,
        entity: EntityId,
        constraint: &Constraint,
    ) -> Option<String> {
        let name = &self[entity].names.declared;
        let by = if constraint.name == *name {
            format!("the SUPERTYPE clause of {name}")
        } else {
            constraint.name.clone()
        };
        if constraint.is_abstract && class.leaves.contains(&entity) {
            return Some(format!("{name} is abstract, so an instance needs one of its subtypes"));
        }
        if !constraint.total_over.is_empty()
            && !constraint.total_over.iter().any(|&subtype| class.is(subtype))
        {
            return Some(format!(
                "{by} requires every {name} to be {}",
                self.list(&constraint.total_over, "or")
            ));
        }
        let expression = constraint.expression.as_ref()?;
        let present = expression.present(class);
        (!present.is_empty() && !expression.holds(class)).then(|| match present[..] {
            [only] => format!("{by} does not allow {} alone", self[only].names.declared),
            _ => format!("{by} does not allow {} in one instance", self.list(&present, "and")),
        })
    }

    fn unrelated_leaves(&self, class: &Class) -> Option<(EntityId, EntityId)> {
        let (&first, rest) = class.leaves.split_first()?;
        let (mut reached, mut apart) = (self[first].lineage.clone(), rest.to_vec());
        while let Some(at) = apart
            .iter()
            .position(|&leaf| self[leaf].lineage.iter().any(|entity| reached.contains(entity)))
        {
            reached.extend(&self[apart.remove(at)].lineage);
        }
        apart.first().map(|&other| (first, other))
    }

    fn list(&self, entities: &[EntityId], conjunction: &str) -> String {
        let names: Vec<_> = entities.iter().map(|&entity| &*self[entity].names.declared).collect();
        wording::list(&names, conjunction)
    }
}

impl Subtypes {
    /// The entities of `class` that this expression names, sorted.
    fn present(&self, class: &Class) -> Vec<EntityId> {
        match self {
            Self::Entity(entity) if class.is(*entity) => vec![*entity],
            Self::Entity(_) | Self::Absent => Vec::new(),
            Self::OneOf(operands) | Self::And(operands) | Self::AndOr(operands) => {
                let mut all: Vec<_> =
                    operands.iter().flat_map(|operand| operand.present(class)).collect();
                all.sort_unstable();
                all.dedup();
                all
            }
        }
    }

    /// Whether an expression that names some entity of `class` admits it.
    fn holds(&self, class: &Class) -> bool {
        let is_present = |operand: &Self| !operand.present(class).is_empty();
        match self {
            Self::Entity(_) | Self::Absent => true,
            Self::AndOr(operands) => {
                operands.iter().all(|operand| !is_present(operand) || operand.holds(class))
            }
            Self::And(operands) => {
                operands.iter().all(|operand| is_present(operand) && operand.holds(class))
            }
            Self::OneOf(operands) => {
                let present = self.present(class);
                operands
                    .iter()
                    .any(|operand| operand.present(class) == present && operand.holds(class))
            }
        }
    }
}
