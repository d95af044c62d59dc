//! Explains what a QUERY or USEDIN finds.

use super::{Lines, Scope, text};
use crate::dictionary::{Expr, QueryParts, RoleName, Shortcut};
use crate::eval::{Evaluator, Outcome, Val};

impl<'m> Evaluator<'m> {
    /// `expr` is `USEDIN(value, role)`.
    pub(super) fn explain_users(
        &mut self,
        expr: &'m Expr,
        value: &'m Expr,
        role: &RoleName,
        scope: Scope<'_, 'm>,
        out: &mut Lines,
    ) -> Outcome<()> {
        let (value, users) = (self.evaluate(value)?, self.evaluate(expr)?);
        let through = match &*role.text {
            "" => String::new(),
            text if self.dictionary.role(text).is_none() => {
                format!(" through '{text}': the schema has no attribute of that name")
            }
            text => format!(" through {}", text::unqualified(text)),
        };
        let subject = match users.aggregate().map_or(&[][..], |users| users.items()) {
            [] => "nothing refers".into(),
            [only] => format!("{} refers", self.show(only)),
            users => format!("{} refer", self.show_some(users)),
        };
        out.add(scope, format!("{subject} to {}{through}", self.show(&value)));
        Ok(())
    }

    pub(super) fn explain_query(
        &mut self,
        expr: &'m Expr,
        QueryParts { slot, source, condition }: QueryParts<'m>,
        scope: Scope<'_, 'm>,
        out: &mut Lines,
    ) -> Outcome<()> {
        let all = self.evaluate(source)?;
        let Some(all @ [first, ..]) = all.aggregate().map(|all| all.items()) else {
            if source.unwrapped().as_query().is_some()
                || matches!(source.unwrapped(), Expr::UsedIn(..))
            {
                return self.explain_expression(source, scope, out);
            }
            let line = match source {
                Expr::Population(_) => format!("the file has no {}", scope.printer.text(source)),
                _ => self.term(source, scope)?,
            };
            out.add(scope, line);
            return self.explain_expression(source, scope.deeper(), out);
        };
        let found = self.selection(expr)?;
        let found = found.aggregate().map_or(&[][..], |found| found.items());
        let found: Vec<_> = found.iter().filter(|item| item.exists()).cloned().collect();
        let left_out = match scope.falls_short && !found.is_empty() {
            true => self.first_rejected(slot, all, condition)?,
            false => None,
        };
        let name = scope.printer.variable(slot);
        let example = left_out.or(found.first()).unwrap_or(first);
        let outcome = match &found[..] {
            _ if left_out.is_some() => {
                format!(
                    "finds {} of {}, and leaves out {name} = {}",
                    found.len(),
                    all.len(),
                    self.show(example)
                )
            }
            [] if all.len() == 1 => {
                format!("does not find its one element, {name} = {}", self.show(example))
            }
            [] => {
                format!("finds none of {}; for example {name} = {}", all.len(), self.show(example))
            }
            [_] => format!("finds 1 of {}: {name} = {}", all.len(), self.show(example)),
            [_, others @ ..] => format!(
                "finds {} of {}: {name} = {}, and also {}",
                found.len(),
                all.len(),
                self.show(example),
                self.show_some(others)
            ),
        };
        out.add(scope, format!("the QUERY over `{}` {outcome}", scope.printer.text(source)));
        *self.local(slot) = example.clone();
        self.explain_condition(condition, Scope { falls_short: false, ..scope.deeper() }, out)
    }

    fn first_rejected<'a>(
        &mut self,
        slot: u32,
        all: &'a [Val<'m>],
        condition: &'m Expr,
    ) -> Outcome<Option<&'a Val<'m>>> {
        for item in all {
            if !self.passes(slot, item, condition)? {
                return Ok(Some(item));
            }
        }
        Ok(None)
    }

    /// The elements that a QUERY finds, even if the rule only counts them.
    pub(crate) fn selection(&mut self, query: &'m Expr) -> Outcome<Val<'m>> {
        match query {
            Expr::Shortcut(shortcut) if let Shortcut::Count(query, _) = &**shortcut => {
                self.query(query)
            }
            _ => self.evaluate(query),
        }
    }
}
