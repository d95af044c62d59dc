//! Supertype expressions and subtype constraints, pruned to the view (annex C).

use expressc_sema::{EntityId, SupertypeExpr};
use rustc_hash::FxHashSet;

use crate::plan::Plan;

impl Plan<'_> {
    /// `ABSTRACT SUPERTYPE OF (…)`, or as much of that as applies.
    pub(crate) fn supertype_clause(&self, entity: EntityId) -> String {
        let mut parts: Vec<String> = self
            .expressions(entity)
            .filter_map(|expression| self.pruned(expression))
            .map(|pruned| self.written(&pruned))
            .collect();
        if parts.len() > 1 {
            for part in &mut parts {
                *part = format!("({part})");
            }
        }
        parts.extend(
            self.ruled_out(entity)
                .into_iter()
                .map(|subtype| format!("ONEOF ({0}, {0})", self.name(subtype))),
        );
        let keywords = match (self.view.is_abstract(entity), parts.is_empty()) {
            (false, true) => return String::new(),
            (true, true) => return "ABSTRACT SUPERTYPE".into(),
            (true, false) => "ABSTRACT SUPERTYPE",
            (false, false) => "SUPERTYPE",
        };
        format!("{keywords} OF ({})", parts.join(" ANDOR "))
    }

    /// The subtypes that can stand only beside one that the view lacks.
    pub(crate) fn ruled_out(&self, entity: EntityId) -> Vec<EntityId> {
        let mut subtypes: Vec<EntityId> = Vec::new();
        for expression in self.expressions(entity) {
            let left: FxHashSet<EntityId> =
                self.pruned(expression).iter().flat_map(SupertypeExpr::entities).collect();
            let named = expression.entities().into_iter();
            subtypes.extend(
                named.filter(|&subtype| self.view.contains(subtype) && !left.contains(&subtype)),
            );
        }
        subtypes.sort_unstable();
        subtypes.dedup();
        subtypes
    }

    fn expressions(&self, entity: EntityId) -> impl Iterator<Item = &SupertypeExpr> {
        let constraints = self
            .view
            .constraints(entity)
            .filter_map(|constraint| self.model[constraint].expression.as_ref());
        self.model[entity].supertype_of.iter().chain(constraints)
    }

    /// Nothing if no instance in the view can satisfy the expression.
    fn pruned(&self, expression: &SupertypeExpr) -> Option<SupertypeExpr> {
        let mut operands: Vec<SupertypeExpr> =
            expression.operands().iter().filter_map(|operand| self.pruned(operand)).collect();
        match expression {
            SupertypeExpr::Entity(entity) => {
                self.view.contains(*entity).then(|| expression.clone())
            }
            SupertypeExpr::And(all) if operands.len() < all.len() => None,
            _ if operands.len() < 2 => operands.pop(),
            SupertypeExpr::And(_) => Some(SupertypeExpr::And(operands)),
            SupertypeExpr::OneOf(_) => Some(SupertypeExpr::OneOf(operands)),
            SupertypeExpr::AndOr(_) => Some(SupertypeExpr::AndOr(operands)),
        }
    }

    fn written(&self, expression: &SupertypeExpr) -> String {
        expression.display(&|entity| self.name(entity).into())
    }
}
