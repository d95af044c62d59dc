//! Explains the result of an algorithm, by the statements that it ran.
//!
//! A first run lists the statements. The one that decided is then found in that list, and a second
//! run stops just before it, so that its expression is explained with the variables as they were.

use super::text::Printer;
use super::{Lines, Scope};
use crate::Logical;
use crate::dictionary::{
    AlgorithmId, Builtin, CodeOwner, Dictionary, Expr, Operator, Statement, Strategy, Walk,
    for_each_statement,
};
use crate::eval::{Data, Evaluator, Outcome, Stop, Val};

/// A longer run is not listed.
const MOST_EVENTS: usize = 1 << 22;

/// Each value that is traced to an earlier assignment takes a run, and a loop has any number.
const MOST_REPLAYS: usize = 16;

/// Lists the statements of one frame as they are run.
pub(in crate::eval) struct Watch<'m> {
    /// How many callers the frame has.
    callers: usize,
    events: Vec<Event<'m>>,
    /// How many statements to run.
    limit: usize,
}

struct Event<'m> {
    statement: &'m Statement,
    /// What it assigned to a variable, if that is a logical.
    assigned: Option<Logical>,
    /// The size of what it assigned to a variable, if that is an aggregate.
    size: Option<usize>,
}

/// One call, with all that it takes to make it again.
pub(super) struct Run<'m> {
    algorithm: AlgorithmId,
    arguments: Vec<Val<'m>>,
    events: Vec<Event<'m>>,
}

impl<'m> Run<'m> {
    /// The assignment that gave a variable the value that it has after so many statements.
    /// Of several in a row with one truth value, that is the first.
    fn assignment(&self, slot: u32, before: usize) -> Option<(usize, &'m Expr)> {
        let mut assignments =
            self.events[..before].iter().enumerate().rev().filter_map(|(at, event)| {
                let Statement::Assign(target, value) = event.statement else { return None };
                (target.as_slot() == Some(slot)).then_some((at, value, event.assigned))
            });
        let last = assignments.next()?;
        let (_, _, last_truth) = last;
        let same = assignments.take_while(|&(_, _, truth)| truth.is_some() && truth == last_truth);
        let (at, value, _) = same.last().unwrap_or(last);
        Some((at, value))
    }

    /// The first `variable := variable + value` in so many statements that left the variable no larger.
    fn idle_addition(&self, slot: u32, before: usize) -> Option<(usize, &'m Expr)> {
        let mut size = None;
        self.events[..before].iter().enumerate().find_map(|(at, event)| {
            let Statement::Assign(target, value) = event.statement else { return None };
            (target.as_slot() == Some(slot)).then_some(())?;
            let is_idle =
                std::mem::replace(&mut size, event.size) == event.size && event.size.is_some();
            match value.unwrapped() {
                Expr::Chain(first, rest)
                    if is_idle
                        && first.as_slot() == Some(slot)
                        && let [(Operator::Add, added)] = &rest[..] =>
                {
                    Some((at, added))
                }
                _ => None,
            }
        })
    }

    /// The procedure that was the last to change a variable in so many statements, if any was.
    fn setter(&self, dictionary: &Dictionary, slot: u32, before: usize) -> Option<AlgorithmId> {
        for event in self.events[..before].iter().rev() {
            match event.statement {
                Statement::Assign(target, _) if target.as_slot() == Some(slot) => break,
                Statement::Call(procedure, arguments) => {
                    let mut passed = arguments.iter().zip(&dictionary[*procedure].parameters);
                    if passed.any(|(argument, &is_var)| is_var && argument.as_slot() == Some(slot))
                    {
                        return Some(*procedure);
                    }
                }
                _ => {}
            }
        }
        None
    }

    /// The test that led to the statement at `at`: the innermost around it. If there is none, then
    /// all tests up to `end` let its value stand, and the last is an example.
    fn guard(&self, at: usize, end: usize) -> Option<usize> {
        let statement = self.events[at].statement;
        let is_around = |&test: &usize| encloses(self.events[test].statement, statement);
        self.tests_before(at).find(is_around).or_else(|| self.tests_before(end).next())
    }

    /// The positions of the IF and CASE statements, the latest first.
    fn tests_before(&self, end: usize) -> impl Iterator<Item = usize> {
        (0..end).rev().filter(|&at| {
            matches!(self.events[at].statement, Statement::If(..) | Statement::Case(..))
        })
    }
}

impl<'m> Evaluator<'m> {
    /// Notes a statement that is about to be run, and tells whether the run stops here.
    #[cold]
    pub(in crate::eval) fn observe(&mut self, statement: &'m Statement) -> bool {
        let Some(mut watch) = self.watch.take_if(|watch| watch.callers == self.callers.len())
        else {
            return false;
        };
        self.note_assigned(&mut watch);
        let stops = watch.events.len() == watch.limit;
        watch.events.push(Event { statement, assigned: None, size: None });
        self.watch = Some(watch);
        stops
    }

    fn note_assigned(&mut self, watch: &mut Watch<'m>) {
        if let Some(last) = watch.events.last_mut()
            && let Statement::Assign(target, _) = last.statement
            && let Some(value) = self.in_place(target)
        {
            last.assigned = if let Data::Logical(truth) = value.data { Some(truth) } else { None };
            last.size = value.aggregate().map(|aggregate| aggregate.items().len());
        }
    }

    /// Runs an algorithm for at most `limit` statements, and then `finish` in its frame.
    fn watched<T>(
        &mut self,
        algorithm: AlgorithmId,
        arguments: &[Val<'m>],
        limit: usize,
        finish: impl FnOnce(&mut Self, Vec<Event<'m>>) -> Outcome<T>,
    ) -> Outcome<T> {
        let first = self.arguments.len();
        self.arguments.extend_from_slice(arguments);
        self.watch =
            Some(Box::new(Watch { callers: self.callers.len() + 1, events: Vec::new(), limit }));
        let outcome = self.run(algorithm, first, |this, _| {
            let mut watch = this
                .watch
                .take()
                .filter(|watch| watch.events.len() <= MOST_EVENTS)
                .ok_or(Stop::Steps)?;
            this.note_assigned(&mut watch);
            finish(this, watch.events)
        });
        self.watch = None;
        outcome
    }

    pub(super) fn explain_global(
        &mut self,
        rule: AlgorithmId,
        condition: &'m Expr,
        scope: Scope<'_, 'm>,
        out: &mut Lines,
    ) -> Outcome<()> {
        self.watched(rule, &[], MOST_EVENTS, |this, events| {
            let run = Run { algorithm: rule, arguments: Vec::new(), events };
            this.explain_expression(
                condition,
                Scope { run: Some((&run, run.events.len())), ..scope },
                out,
            )
        })
    }

    pub(super) fn explain_call(
        &mut self,
        function: AlgorithmId,
        written: &'m [Expr],
        scope: Scope<'_, 'm>,
        out: &mut Lines,
    ) -> Outcome<()> {
        let first = self.push_arguments(written)?;
        let arguments = self.arguments[first..].to_vec();
        let result = self.call_with(function, first)?;
        let strategy = self.dictionary.strategy(function);
        if let (Some(Strategy::Distinct), [bag]) = (strategy, written) {
            if scope.falls_short {
                let name = &self.dictionary[function].name;
                let size = result.aggregate().map_or(0, |it| it.items().len());
                out.add(scope, format!("`SIZEOF({name}({}))` is {size}", scope.printer.text(bag)));
                self.explain_repeats(bag, Evaluator::same, scope.deeper(), out)?;
            }
            return self.explain_expression(bag, scope, out);
        }
        let shown: Vec<_> = arguments.iter().map(|argument| self.show_briefly(argument)).collect();
        let name = &self.dictionary[function].name;
        out.add(scope, format!("{name}({}) returns {}", shown.join(", "), self.show(&result)));

        let printer = Printer::new(self.dictionary, CodeOwner::Algorithm(function));
        let scope = Scope { printer, run: None, ..scope.deeper() };
        let is_empty = result.aggregate().is_some_and(|aggregate| aggregate.items().is_empty());
        match strategy {
            Some(Strategy::Gather(walk)) if is_empty => {
                self.explain_empty_walk(walk, &arguments, scope, out)
            }
            Some(Strategy::Closure { next, .. }) if is_empty => {
                let start = self.show(&arguments[next.slot as usize]);
                out.add(scope, format!("`{}` is empty for {start}", printer.full_text(&next.expr)));
                Ok(())
            }
            Some(search @ Strategy::Search { .. })
                if result.truth() == Logical::False
                    && let Some(line) =
                        self.failed_search(function, search, &arguments, printer)? =>
            {
                out.add(scope, line);
                Ok(())
            }
            Some(Strategy::Gather(_) | Strategy::Closure { .. }) => Ok(()),
            _ => {
                let events =
                    self.watched(function, &arguments, MOST_EVENTS, |_, events| Ok(events))?;
                let run = Run { algorithm: function, arguments, events };
                if let Some(Event { statement: Statement::Return(value), .. }) = run.events.last() {
                    let last = run.events.len() - 1;
                    return self.explain_statement(
                        last,
                        value,
                        Scope { run: Some((&run, last)), ..scope },
                        out,
                    );
                }
                out.add(scope, "it ends without a RETURN".into());
                Ok(())
            }
        }
    }

    /// What a search has found, and what it would have had to find.
    fn failed_search(
        &mut self,
        function: AlgorithmId,
        search: &'m Strategy,
        arguments: &[Val<'m>],
        printer: Printer<'m>,
    ) -> Outcome<Option<String>> {
        let Strategy::Search { walk, sought, key } = search else { return Ok(None) };
        let start = &arguments[walk.own.slot as usize];
        let found = start.record().map(|node| self.gather(function, walk, node)).transpose()?;
        let Some(found) = found.flatten() else { return Ok(None) };
        let keys = self.with_self(Val::NONE, |this| {
            *this.local(*sought) = arguments[*sought as usize].clone();
            this.evaluate(&key.expr)
        })?;
        Ok(Some(format!(
            "`{}` gives {} for {} and all that is reached from it, but `{}` is {}",
            printer.text(&walk.own.expr),
            self.show(&found),
            self.show(start),
            printer.text(&key.expr),
            self.show(&keys)
        )))
    }

    fn explain_empty_walk(
        &mut self,
        walk: &'m Walk,
        arguments: &[Val<'m>],
        scope: Scope<'_, 'm>,
        out: &mut Lines,
    ) -> Outcome<()> {
        let Some(start) = arguments.first().and_then(Val::record) else {
            out.add(
                scope,
                "its argument is not an instance of the file, so nothing refers to it".into(),
            );
            return Ok(());
        };
        let reached = self.closure(&walk.next, start, &[])?.unwrap_or_default();
        let others = match reached.aggregate().map_or(&[][..], |reached| reached.items()) {
            [] => ", and no other instance is reached from it".into(),
            reached => {
                format!(", and for all that is reached from it: {}", self.show_some(reached))
            }
        };
        let (own, start) = (scope.printer.text(&walk.own.expr), self.show(&arguments[0]));
        out.add(scope, format!("`{own}` is empty for {start}{others}"));
        Ok(())
    }

    /// A variable of an algorithm has its value from an assignment.
    pub(super) fn explain_variable(
        &mut self,
        slot: u32,
        scope: Scope<'_, 'm>,
        out: &mut Lines,
    ) -> Outcome<()> {
        let Some((run, before)) = scope.run else { return Ok(()) };
        if let Some(procedure) = run.setter(self.dictionary, slot, before) {
            let (variable, name) = (scope.printer.variable(slot), &self.dictionary[procedure].name);
            out.add(scope, format!("`{variable}` has its value from the procedure {name}"));
            return Ok(());
        }
        if let Some((at, added)) = run.idle_addition(slot, before).filter(|_| scope.falls_short) {
            return self.watched(run.algorithm, &run.arguments, at, |this, _| {
                let (term, variable) = (this.term(added, scope)?, scope.printer.variable(slot));
                out.add(scope, format!("{term}, which adds nothing to `{variable}`"));
                Ok(())
            });
        }
        match run.assignment(slot, before) {
            Some((at, value)) => self.explain_statement(at, value, scope, out),
            None => Ok(()),
        }
    }

    /// Explains the `value` that the statement at `at` returns or assigns.
    fn explain_statement(
        &mut self,
        at: usize,
        value: &'m Expr,
        scope: Scope<'_, 'm>,
        out: &mut Lines,
    ) -> Outcome<()> {
        let Some((run, end)) = scope.run else { return Ok(()) };
        let (at, reason) = match value {
            Expr::Logical(_) | Expr::Indeterminate
                if let Some(guard) = run.guard(at, end)
                    && let Statement::If(test, ..) | Statement::Case(test, ..) =
                        run.events[guard].statement =>
            {
                (guard, test)
            }
            _ if super::text::is_literal(value) => return Ok(()),
            _ => (at, value),
        };
        let scope = Scope { run: Some((run, at)), ..scope };
        if let Some(slot) = reason.as_slot() {
            return self.descend().and_then(|()| self.explain_variable(slot, scope, out));
        }
        out.replays += 1;
        if out.replays > MOST_REPLAYS {
            return Ok(());
        }
        self.watched(run.algorithm, &run.arguments, at, |this, _| match reason {
            // `CASE TRUE OF` has its tests in its labels.
            Expr::Logical(wanted) if let Statement::Case(_, arms, _) = run.events[at].statement => {
                let labels: Vec<_> = arms.iter().flat_map(|(labels, _)| labels).collect();
                this.explain_junction(&labels, *wanted, scope, out)
            }
            // What is read from the data ends the search.
            Expr::Builtin(Builtin::SizeOf, counted) if matches!(counted[..], [Expr::Path(..)]) => {
                this.explain_condition(&counted[0], scope, out)
            }
            _ => this.explain_condition(reason, scope, out),
        })
    }
}

fn encloses(outer: &Statement, inner: &Statement) -> bool {
    let mut found = false;
    for_each_statement(std::slice::from_ref(outer), &mut |statement| {
        found |= std::ptr::eq(statement, inner);
    });
    found
}
