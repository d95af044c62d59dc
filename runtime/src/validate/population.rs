//! The rules over many instances: UNIQUE rules and global rules.

use super::checker::{Checker, Work};
use super::findings::{some_numbers, state};
use crate::dictionary::{AlgorithmId, Builtin, CodeOwner, EntityId, Expr, Operator, Shortcut};
use crate::eval::{Evaluator, Outcome, Val};
use crate::store::RecordId;
use crate::{Finding, FindingKind, Logical};

impl<'m> Checker<'m, '_> {
    pub(super) fn check_unique_rule(&mut self, entity: EntityId, position: usize) {
        let (store, rule) = (self.store, &self.store.dictionary[entity].unique_rules[position]);
        if store.skips(&rule.name) {
            return;
        }
        let (mut instances, mut rows, mut findings) = (Vec::new(), Vec::new(), Vec::new());
        for id in store.own_population(entity) {
            let first = rows.len();
            let loaded = self.budgeted(Work::Unique(entity, position), |evaluator| {
                rule.attributes.iter().try_for_each(|&attribute| {
                    let value = evaluator.attribute(&id.into(), store.dictionary[attribute].origin);
                    value.map(|value| rows.push(value))
                })
            });
            match loaded {
                Ok(()) => instances.push(id),
                Err(stop) => {
                    rows.truncate(first);
                    findings
                        .push(store.stopped(FindingKind::Unique, &rule.name, &stop).on(store, id));
                }
            }
        }
        self.evaluator.renew(store.population_steps());
        match self.evaluator.duplicates(&rows, rule.attributes.len().max(1)) {
            Ok(duplicates) => {
                if !instances.is_empty() {
                    self.count(&rule.name, duplicates.is_empty().into());
                }
                let names: Vec<_> =
                    rule.attributes.iter().map(|&id| &*store.dictionary[id].name).collect();
                let values = |row: usize| -> Vec<_> {
                    let values = names.iter().zip(&rows[row * names.len()..]);
                    let wanted = values.filter(|_| self.plan.options.explain);
                    wanted
                        .map(|(name, value)| {
                            format!("`{name}` is {} in both", self.evaluator.show(value))
                        })
                        .collect()
                };
                let names = names.join(" and ");
                findings.extend(duplicates.into_iter().map(|(later, earlier)| {
                    let earlier = store.describe(instances[earlier]);
                    let message =
                        format!("{} is violated: {earlier} has the same {names}", rule.name);
                    Finding {
                        explanation: values(later),
                        ..store.finding(FindingKind::Unique, instances[later], &message)
                    }
                }));
            }
            Err(stop) => findings.push(store.stopped(FindingKind::Unique, &rule.name, &stop)),
        }
        let named =
            findings.into_iter().map(|finding| finding.with_rule(&rule.name, Some(&rule.text)));
        self.findings.extend(named);
    }

    pub(super) fn check_global_rule(&mut self, rule: AlgorithmId) {
        let (store, owner) = (self.store, CodeOwner::Algorithm(rule));
        let clauses = store.dictionary.where_rules(owner);
        let wanted: Vec<_> =
            (0..clauses.len()).filter(|&at| !store.skips(&clauses[at].name)).collect();
        if wanted.is_empty() {
            return;
        }
        self.evaluator.renew(store.population_steps());
        let outcomes = self.evaluator.run_rule(rule, |evaluator| {
            let verdicts = wanted.iter().map(|&at| {
                evaluator.renew(store.population_steps());
                verdict(evaluator, evaluator.condition(owner, at))
            });
            verdicts.collect()
        });
        let outcomes: Vec<_> = outcomes.unwrap_or_else(|stop| vec![Err(stop); wanted.len()]);
        for (at, mut outcome) in wanted.into_iter().zip(outcomes) {
            if let Ok((Logical::False, _)) = outcome {
                let again = |it: &mut Evaluator<'m>| {
                    it.run_rule(rule, |it| verdict(it, it.condition(owner, at)))?
                };
                outcome = self.confirm_violation(again).and(outcome);
            }
            let (clause, name) = (&clauses[at], format!("the global rule {}", clauses[at].name));
            outcome.iter().for_each(|&(verdict, _)| self.count(&clause.name, verdict));
            let finding = match outcome {
                Ok((Logical::True, _)) => continue,
                Ok((Logical::Unknown, _)) if !self.plan.options.unknown => continue,
                Ok((verdict, violators)) => {
                    let finding =
                        self.global_finding(&format!("{name} is {}", state(verdict)), &violators);
                    self.explained(finding, verdict, owner, at, Val::NONE)
                }
                Err(stop) => store.stopped(FindingKind::Global, &name, &stop),
            };
            self.add_about_rule(finding, clause);
        }
    }

    fn global_finding(&self, verdict: &str, violators: &[RecordId]) -> Finding {
        let Some(&first) = violators.first() else {
            return Finding::new(FindingKind::Global, verdict);
        };
        let message = format!("{verdict} by {}", some_numbers(self.store, violators));
        Finding::new(FindingKind::Global, message).at(self.store, first)
    }
}

/// The value of a clause, and the instances to blame if it is `SIZEOF(bad) = 0`.
fn verdict<'m>(
    evaluator: &mut Evaluator<'m>,
    condition: &'m Expr,
) -> Outcome<(Logical, Vec<RecordId>)> {
    let Some(bad) = forbidden(condition) else {
        return Ok((evaluator.test(condition)?, Vec::new()));
    };
    Ok(match evaluator.selection(bad)?.aggregate() {
        Some(bad) => {
            (bad.items().is_empty().into(), bad.items().iter().filter_map(Val::record).collect())
        }
        None => (evaluator.test(condition)?, Vec::new()),
    })
}

fn forbidden(condition: &Expr) -> Option<&Expr> {
    let Expr::Chain(size, rest) = condition else { return None };
    let [(Operator::Equal, Expr::Integer(0))] = rest[..] else { return None };
    match &**size {
        Expr::Builtin(Builtin::SizeOf, arguments) => arguments.first(),
        Expr::Shortcut(shortcut) if matches!(**shortcut, Shortcut::Count(..)) => Some(size),
        _ => None,
    }
}
