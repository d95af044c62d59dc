//! Statements. BEGIN and ALIAS leave no trace.

use expressc_runtime::dictionary::{self as rt, Expr, Statement, Step};
use expressc_sema::{ItemId, Target};
use expressc_syntax::BuiltinProcedure;
use expressc_syntax::ast::{self, StatementKind};

use super::expression::Scope;

impl Scope<'_> {
    pub(super) fn statements<'a>(
        &mut self,
        statements: impl IntoIterator<Item = &'a ast::Statement>,
    ) -> Vec<Statement> {
        let mut lowered = Vec::new();
        for statement in statements {
            match &statement.kind {
                StatementKind::Null => {}
                StatementKind::Compound(body) => lowered.extend(self.statements(body)),
                StatementKind::Alias(alias) => {
                    lowered.extend(self.alias(alias));
                    lowered.extend(self.statements(&alias.body));
                }
                _ => lowered.push(
                    self.statement(statement)
                        .unwrap_or_else(|| Statement::Faulty(self.excerpt(statement.span))),
                ),
            }
        }
        lowered
    }

    /// Makes the alias stand for its target, and gives the statements that fix the target's indices.
    fn alias(&mut self, alias: &ast::Alias) -> Vec<Statement> {
        let (mut target, mut index_assignments) = (self.checked(&alias.target), Vec::new());
        if let Expr::Path(_, steps) = &mut target {
            let indices = steps.iter_mut().flat_map(|step| match step {
                Step::Index(index) => vec![index],
                Step::Range(first, last) => vec![first, last],
                _ => Vec::new(),
            });
            for index in indices {
                let fixed = Expr::Variable(rt::Variable::Local(self.new_slot("")));
                index_assignments
                    .push(Statement::Assign(fixed.clone(), std::mem::replace(index, fixed)));
            }
        }
        self.variables.insert(alias.variable.span, target);
        index_assignments
    }

    /// `None` if the statement itself, as opposed to one inside it, failed its check.
    fn statement(&mut self, statement: &ast::Statement) -> Option<Statement> {
        let model = self.lowering.model;
        Some(match &statement.kind {
            StatementKind::If(branch) => Statement::If(
                self.checked(&branch.condition),
                self.statements(&branch.then),
                self.statements(&branch.otherwise),
            ),
            StatementKind::Case(case) => {
                let arms = case.arms.iter().map(|arm| self.case_arm(arm)).collect();
                Statement::Case(
                    self.checked(&case.selector),
                    arms,
                    self.statements(&case.otherwise),
                )
            }
            StatementKind::Repeat(repeat) => Statement::Repeat(self.repeat(repeat).into()),
            _ if model.is_faulty(statement.span) => return None,
            StatementKind::Assign(assignment) => {
                Statement::Assign(self.checked(&assignment.target), self.checked(&assignment.value))
            }
            StatementKind::Call(call) => {
                let Target::Item(ItemId::Algorithm(procedure)) = model.target(call.callee.span)?
                else {
                    return None;
                };
                Statement::Call(
                    self.lowering
                        .algorithm_id(procedure)
                        .filter(|_| self.lowering.is_usable(procedure.into()))?,
                    call.arguments.iter().map(|argument| self.checked(argument)).collect(),
                )
            }
            StatementKind::Builtin(procedure, arguments) => match (procedure, &arguments[..]) {
                (BuiltinProcedure::Insert, [list, element, position]) => Statement::Insert(
                    self.checked(list),
                    self.checked(element),
                    self.checked(position),
                ),
                (BuiltinProcedure::Remove, [list, position]) => {
                    Statement::Remove(self.checked(list), self.checked(position))
                }
                _ => return None,
            },
            StatementKind::Return(value) => Statement::Return(
                value.as_ref().map_or(Expr::Indeterminate, |value| self.checked(value)),
            ),
            StatementKind::Escape => Statement::Escape,
            StatementKind::Skip => Statement::Skip,
            StatementKind::Null | StatementKind::Compound(_) | StatementKind::Alias(_) => {
                return None;
            }
        })
    }

    fn case_arm(&mut self, arm: &ast::CaseArm) -> (Vec<Expr>, Vec<Statement>) {
        let labels = arm.labels.iter().map(|label| self.checked(label)).collect();
        (labels, self.statements([&arm.body]))
    }

    fn repeat(&mut self, repeat: &ast::Repeat) -> rt::Repeat {
        rt::Repeat {
            counter: repeat.increment.as_ref().map(|increment| rt::Counter {
                from: self.checked(&increment.from),
                to: self.checked(&increment.to),
                step: increment.step.as_ref().map_or(Expr::Integer(1), |step| self.checked(step)),
                slot: self.declare(increment.variable),
            }),
            while_condition: repeat
                .while_condition
                .as_ref()
                .map(|condition| self.checked(condition)),
            until_condition: repeat
                .until_condition
                .as_ref()
                .map(|condition| self.checked(condition)),
            body: self.statements(&repeat.body),
        }
    }
}
