//! What the global rules of the form `SIZEOF(QUERY(x <* entity | …)) = 0` ask of single instances.

use expressc_runtime::dictionary::{AlgorithmKind, EntityId, Expr, Operator, TypeName, Variable};
use expressc_runtime::{Dictionary, Value};

use crate::facts::size_test;
use crate::values::compares;

/// No instance of `entity` may meet `condition`.
pub(super) struct Ban<'d> {
    pub(super) entity: EntityId,
    slot: u32,
    condition: &'d Expr,
}

pub(super) fn bans(dictionary: &Dictionary) -> Vec<Ban<'_>> {
    let mut bans = Vec::new();
    for (_, algorithm) in dictionary.algorithms() {
        let AlgorithmKind::Rule(clauses) = &algorithm.kind else { continue };
        for clause in clauses {
            if let Some((Expr::Query(slot, source, condition), Operator::Equal, 0)) =
                size_test(&clause.condition)
                && let Expr::Population(entity) = **source
            {
                bans.push(Ban { entity, slot: *slot, condition });
            }
        }
    }
    bans
}

impl Ban<'_> {
    /// Whether it looks at other instances than those that the instance refers to. Most such rules ask for a user.
    pub(super) fn looks_around(&self) -> bool {
        let mut pending = vec![self.condition];
        while let Some(expr) = pending.pop() {
            if matches!(expr, Expr::Population(_) | Expr::UsedIn(..)) {
                return true;
            }
            expr.for_each_operand(&mut |operand| pending.push(operand));
        }
        false
    }

    /// Whether it bans each instance that has just `leaf` and its supertypes, for its types alone.
    pub(super) fn excludes(&self, dictionary: &Dictionary, leaf: EntityId) -> bool {
        let has = |name: &TypeName| {
            let mut lineage = dictionary[leaf].lineage.iter();
            let simple = name.text.rsplit('.').next().unwrap_or_default();
            lineage.any(|&entity| dictionary[entity].names.declared.eq_ignore_ascii_case(simple))
        };
        self.verdict(self.condition, &has) == Some(true)
    }

    /// `None` if it depends on more than the types.
    fn verdict(&self, condition: &Expr, has: &dyn Fn(&TypeName) -> bool) -> Option<bool> {
        let is_subject = |value: &Expr| matches!(*value, Expr::Variable(Variable::Local(slot)) if slot == self.slot);
        match condition {
            Expr::Not(operand) => self.verdict(operand, has).map(|verdict| !verdict),
            Expr::IsA(value, name) if is_subject(value) => Some(has(name)),
            _ => match size_test(condition)? {
                (Expr::TypesAmong(value, names), operator, size) if is_subject(value) => {
                    let count = names.iter().filter(|name| has(name)).count() as i64;
                    Some(compares(&Value::Integer(count), operator, &Value::Integer(size)))
                }
                _ => None,
            },
        }
    }
}
