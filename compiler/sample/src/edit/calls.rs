//! Passes a goal into a function, or into the statements of a global rule.
//!
//! The statements are run one by one. Each variable remembers the expression that was assigned to it,
//! and each IF, CASE and REPEAT is noted as a decision. The goal then goes to the expression that was
//! returned. If that leads nowhere, as with `RETURN (FALSE)`, one decision is made to fall the other
//! way, and the function is run again.

use expressc_runtime::Value;
use expressc_runtime::dictionary::{AlgorithmId, Expr, Operator, Repeat, Statement, Variable};

use super::Editor;
use super::goal::Goal;
use super::terms::{Frame, Term};
use crate::values::{holds, instance, is_list, items, number, same, truth};

const DEEPEST_CALL: usize = 4;
/// How often one goal runs a function.
const ROUNDS: usize = 4;
const GUESS_ONE_IN: usize = 3;
/// How far a run is followed.
const MOST_STATEMENTS: usize = 150;

enum Decision<'d> {
    /// An IF, with whether its condition was TRUE.
    If(Term<'d>, bool),
    Case(Term<'d>, Vec<Value>),
    /// The last value of a counter, and its first.
    Repeat(Term<'d>, Value),
}

struct Run<'d> {
    frame: Frame<'d>,
    decisions: Vec<Decision<'d>>,
    statements_left: usize,
}

enum Flow<'d> {
    Next,
    Skip,
    Escape,
    Return(Option<Term<'d>>),
}

impl<'d> Editor<'_, 'd> {
    pub(super) fn want_call(
        &mut self,
        call: &'d Expr,
        function: AlgorithmId,
        arguments: &'d [Expr],
        frame: &Frame<'d>,
        goal: &Goal,
    ) -> bool {
        let (before, history) = (self.evaluate(call, frame), self.draft.history);
        if let [argument] = arguments
            && let argument = self.term(argument, frame)
            && has_same_elements(&argument.value(), &before)
            && self.want(&argument, goal)
        {
            return true;
        } else if self.calls == DEEPEST_CALL {
            return false;
        }
        // A number that depends on the arguments in ways that cannot be followed may well be 0 when one of theirs is.
        if self.is_bold && number(&before).is_some() && self.random.one_in(GUESS_ONE_IN) {
            let instances: Vec<_> =
                arguments.iter().filter_map(|it| instance(&self.evaluate(it, frame))).collect();
            if self.any_of(instances, |editor, id| {
                editor.guess_number(id, &Term::fixed(before.clone()), goal)
            }) {
                return true;
            }
        }
        self.calls += 1;
        for _ in 0..ROUNDS {
            let arguments = arguments.iter().map(|argument| self.term(argument, frame)).collect();
            let (run, result) = self.run(function, arguments);
            let is_done = self.want_outcome(run.decisions, result, goal);
            if !is_done || goal.is_met(&before, &self.evaluate(call, frame)) {
                break;
            }
        }
        self.calls -= 1;
        self.draft.history != history
    }

    pub(super) fn want_global_rule(
        &mut self,
        rule: AlgorithmId,
        clause: &'d Expr,
        verdict: bool,
    ) -> bool {
        let history = self.draft.history;
        for _ in 0..ROUNDS {
            let (run, _) = self.run(rule, Vec::new());
            let outcome = self.term(clause, &run.frame);
            if truth(&outcome.value()) == Some(verdict)
                || !self.want_outcome(run.decisions, Some(outcome), &Goal::verdict(verdict))
            {
                break;
            }
        }
        self.draft.history != history
    }

    fn want_outcome(
        &mut self,
        mut decisions: Vec<Decision<'d>>,
        result: Option<Term<'d>>,
        goal: &Goal,
    ) -> bool {
        let result_first = decisions.is_empty() || !self.random.one_in(3);
        if result_first && result.as_ref().is_some_and(|result| self.want(result, goal)) {
            return true;
        }
        // The last decision is the one that an early RETURN rests on.
        let last = decisions.pop_if(|_| self.random.one_in(2));
        last.is_some_and(|last| self.reverse(&last, goal))
            || self.any_of(decisions, |editor, decision| editor.reverse(&decision, goal))
            || !result_first && result.is_some_and(|result| self.want(&result, goal))
    }

    fn reverse(&mut self, decision: &Decision<'d>, goal: &Goal) -> bool {
        match decision {
            Decision::If(condition, was_true) => self.want(condition, &Goal::verdict(!was_true)),
            Decision::Case(selector, labels) => {
                let other_labels = labels.iter().filter(|label| !same(label, &selector.value()));
                let other_labels: Vec<_> = other_labels.collect();
                self.any_of(other_labels, |editor, label| {
                    editor.want(selector, &Goal::equal(label))
                }) || self.want_change(selector)
            }
            Decision::Repeat(last, first) => {
                let goal = match goal {
                    _ if number(&last.value()) < number(first) => {
                        Goal::Compare(Operator::GreaterOrEqual, first.clone())
                    }
                    Goal::Grow | Goal::Contains(_) => {
                        Goal::Compare(Operator::Greater, last.value())
                    }
                    Goal::Without(_) => Goal::Compare(Operator::Less, last.value()),
                    _ => Goal::other_than(&last.value()),
                };
                self.want(last, &goal)
            }
        }
    }

    fn run(&self, algorithm: AlgorithmId, arguments: Vec<Term<'d>>) -> (Run<'d>, Option<Term<'d>>) {
        let mut run = Run {
            frame: Frame::of_algorithm(arguments),
            decisions: Vec::new(),
            statements_left: MOST_STATEMENTS,
        };
        match self.execute(&self.dictionary[algorithm].body, &mut run) {
            Flow::Return(result) => (run, result),
            _ => (run, None),
        }
    }

    /// Procedures and assignments to a part of a variable are passed over, so the run may go wrong.
    /// That can only waste a move.
    fn execute(&self, statements: &'d [Statement], run: &mut Run<'d>) -> Flow<'d> {
        for statement in statements {
            if !run.spend() {
                return Flow::Return(None);
            }
            let flow = match statement {
                Statement::Assign(Expr::Variable(Variable::Local(slot)), value) => {
                    run.frame = run.frame.with(*slot, self.term(value, &run.frame));
                    Flow::Next
                }
                Statement::If(condition, then, otherwise) => {
                    let condition = self.term(condition, &run.frame);
                    let is_true = truth(&condition.value()) == Some(true);
                    run.decisions.push(Decision::If(condition, is_true));
                    self.execute(if is_true { then } else { otherwise }, run)
                }
                Statement::Case(selector, arms, otherwise) => {
                    let selector = self.term(selector, &run.frame);
                    let mut labels = Vec::new();
                    let mut chosen = None;
                    for (own_labels, body) in arms {
                        labels.extend(
                            own_labels.iter().map(|label| self.evaluate(label, &run.frame)),
                        );
                        chosen = chosen.or(holds(&labels, &selector.value()).then_some(body));
                    }
                    run.decisions.push(Decision::Case(selector, labels));
                    self.execute(chosen.unwrap_or(otherwise), run)
                }
                Statement::Repeat(repeat) => {
                    let (before, decision) = (run.frame.clone(), run.decisions.len());
                    let flow = self.repeat(repeat, run);
                    if let Some(Decision::Repeat(last, _)) = run.decisions.get(decision) {
                        run.frame.gather_since(&before, last);
                    }
                    flow
                }
                Statement::Return(value) => Flow::Return(Some(self.term(value, &run.frame))),
                Statement::Escape => Flow::Escape,
                Statement::Skip => Flow::Skip,
                _ => Flow::Next,
            };
            if !matches!(flow, Flow::Next) {
                return flow;
            }
        }
        Flow::Next
    }

    fn repeat(&self, repeat: &'d Repeat, run: &mut Run<'d>) -> Flow<'d> {
        let (mut next, mut last, mut step) = (0.0, f64::INFINITY, 1.0);
        if let Some(counter) = &repeat.counter {
            let from = self.evaluate(&counter.from, &run.frame);
            let to = self.term(&counter.to, &run.frame);
            let control = (
                number(&from),
                number(&to.value()),
                number(&self.evaluate(&counter.step, &run.frame)),
            );
            run.decisions.push(Decision::Repeat(to, from));
            let (Some(from), Some(to), Some(by)) = control else { return Flow::Next };
            (next, last, step) = (from, to, by);
        }
        while (last - next) * step >= 0.0 && run.spend() {
            if let Some(counter) = &repeat.counter {
                run.frame = run.frame.with(counter.slot, Term::fixed(Value::Integer(next as i64)));
            }
            if repeat.while_condition.as_ref().is_some_and(|condition| !self.passes(condition, run))
            {
                break;
            }
            match self.execute(&repeat.body, run) {
                Flow::Next | Flow::Skip => next += step,
                Flow::Escape => break,
                flow @ Flow::Return(_) => return flow,
            }
            if repeat.until_condition.as_ref().is_some_and(|condition| self.passes(condition, run))
            {
                break;
            }
        }
        Flow::Next
    }

    fn passes(&self, condition: &'d Expr, run: &Run<'d>) -> bool {
        truth(&self.evaluate(condition, &run.frame)) == Some(true)
    }
}

impl Run<'_> {
    fn spend(&mut self) -> bool {
        self.statements_left = self.statements_left.saturating_sub(1);
        self.statements_left > 0
    }
}

/// Whether a function seems only to turn one kind of aggregate into another.
fn has_same_elements(argument: &Value, result: &Value) -> bool {
    is_list(argument)
        && is_list(result)
        && items(argument).iter().all(|item| holds(items(result), item))
        && items(result).iter().all(|item| holds(items(argument), item))
}
