//! Says why a rule is FALSE or UNKNOWN.
//!
//! The rule is evaluated again from the top, and at each operator only what decided the result is
//! followed: the FALSE operand of an AND, one element that a QUERY found, the RETURN that a function
//! took and the test that led to it. For `SIZEOF(QUERY(g <* gates | g.width < beam)) = 0` that gives
//!
//! ```text
//! the QUERY over `gates` finds 1 of 2: g = #72 (gate)
//!   `g.width < beam` is TRUE: `g.width` is 3.25, `beam` is 4.5
//! ```

mod calls;
mod queries;
mod terms;
mod text;

use self::calls::Run;
pub(super) use self::calls::Watch;
use self::text::Printer;
use super::{Evaluator, Outcome, Val};
use crate::Logical;
use crate::dictionary::{AttributeId, Builtin, CodeOwner, Expr, Operator, Shortcut};

/// An explanation stops after this many lines.
const MOST_LINES: usize = 12;

/// Of the operands that only together give a result, this many are explained.
const MOST_OPERANDS: usize = 4;

#[derive(Default)]
struct Lines {
    lines: Vec<String>,
    is_cut: bool,
    /// How often functions have been run again.
    replays: usize,
}

/// Where an expression stands.
#[derive(Clone, Copy)]
struct Scope<'s, 'm> {
    printer: Printer<'m>,
    /// The run of an algorithm that it is part of, and how many of its statements came before.
    run: Option<(&'s Run<'m>, usize)>,
    depth: usize,
    /// Whether the value is a count that is less than what it is compared with. What it leaves out is
    /// then the reason, and not what it has.
    falls_short: bool,
}

impl<'m> Scope<'_, 'm> {
    fn new(printer: Printer<'m>) -> Self {
        Self { printer, run: None, depth: 0, falls_short: false }
    }

    fn deeper(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }
}

impl Lines {
    fn add(&mut self, scope: Scope<'_, '_>, line: String) {
        let is_repeated = self.lines.iter().any(|known| known.trim_start() == line);
        if self.lines.len() >= MOST_LINES {
            self.is_cut = true;
        } else if !is_repeated {
            self.lines.push("  ".repeat(scope.depth) + &line);
        }
    }
}

impl<'m> Evaluator<'m> {
    /// Explains a WHERE rule of an entity or a type for `this`, or one of a global rule.
    pub(crate) fn explain(&mut self, owner: CodeOwner, rule: usize, this: Val<'m>) -> Vec<String> {
        let (mut out, condition) = (Lines::default(), self.condition(owner, rule));
        let scope = Scope::new(Printer::new(self.dictionary, owner));
        let outcome = match owner {
            CodeOwner::Algorithm(rule) => self.explain_global(rule, condition, scope, &mut out),
            _ => self.with_self(this, |this| this.explain_condition(condition, scope, &mut out)),
        };
        if outcome.is_err() {
            out.lines.push("… the rest is not known, since it ran past a budget".into());
        } else if out.is_cut {
            out.lines.push("…".into());
        } else if out.lines.is_empty() {
            let is_data = |expr: &Expr| {
                matches!(expr, Expr::SelfValue | Expr::Population(_) | Expr::Variable(_))
            };
            out.lines.push(match condition.contains(&is_data) {
                true => "no single value is to blame".into(),
                false => "the rule is FALSE whatever the data says".into(),
            });
        }
        out.lines
    }

    /// Says how an instance gets the value of a derived attribute.
    pub(crate) fn explain_attribute(
        &mut self,
        owner: Val<'m>,
        attribute: AttributeId,
    ) -> Vec<String> {
        let scope = Scope::new(Printer::new(self.dictionary, CodeOwner::Attribute(attribute)));
        let mut out = Lines::default();
        // The lines so far are right, even if a budget ends them.
        _ = self.explain_derivation(owner, attribute, scope, &mut out);
        out.lines
    }

    /// Adds the lines that say why an expression has its value.
    fn explain_expression(
        &mut self,
        expr: &'m Expr,
        scope: Scope<'_, 'm>,
        out: &mut Lines,
    ) -> Outcome<()> {
        self.descend()?;
        let expr = expr.unwrapped();
        if out.is_cut {
            return Ok(());
        } else if let Some(query) = expr.as_query() {
            return self.explain_query(expr, query, scope, out);
        }
        match expr {
            Expr::Shortcut(shortcut) if let Shortcut::And(operands) = &**shortcut => {
                self.explain_junction(&Vec::from_iter(operands), Logical::False, scope, out)
            }
            Expr::Shortcut(shortcut) if let Shortcut::Or(operands) = &**shortcut => {
                self.explain_junction(&Vec::from_iter(operands), Logical::True, scope, out)
            }
            Expr::Not(operand) => self.explain_condition(operand, scope, out),
            Expr::Chain(left, rest)
                if let [(operator, right)] = &rest[..]
                    && operator.is_relational() =>
            {
                self.explain_comparison(expr, &[left, right], scope, out)
            }
            Expr::Chain(first, rest) if rest.iter().any(|(operator, _)| is_logical(*operator)) => {
                let mut operands =
                    std::iter::once(&**first).chain(rest.iter().map(|(_, operand)| operand));
                operands.try_for_each(|operand| self.explain_condition(operand, scope, out))
            }
            Expr::Interval(interval) => self.explain_comparison(
                expr,
                &[&interval.low, &interval.item, &interval.high],
                scope,
                out,
            ),
            Expr::Builtin(Builtin::ValueUnique, arguments) if let [aggregate] = &arguments[..] => {
                self.explain_comparison(expr, &[aggregate], scope, out)?;
                self.explain_repeats(aggregate, Evaluator::equal, scope.deeper(), out)
            }
            Expr::Builtin(Builtin::Exists | Builtin::ValueIn | Builtin::Odd, arguments) => {
                self.explain_comparison(expr, &arguments.iter().collect::<Vec<_>>(), scope, out)
            }
            Expr::IsA(value, name) => {
                self.explain_types(value, std::slice::from_ref(name), scope, out)
            }
            Expr::TypesAmong(value, names) => self.explain_types(value, names, scope, out),
            Expr::UsedIn(value, role) => self.explain_users(expr, value, role, scope, out),
            Expr::Call(function, arguments) => self.explain_call(*function, arguments, scope, out),
            Expr::Path(base, steps) => self.explain_path(base, steps, scope, out),
            _ if let Some(slot) = expr.as_slot() => self.explain_variable(slot, scope, out),
            _ => {
                let mut operands = Vec::new();
                expr.for_each_operand(&mut |operand| operands.push(operand));
                operands
                    .into_iter()
                    .take(MOST_OPERANDS)
                    .try_for_each(|operand| self.explain_expression(operand, scope, out))
            }
        }
    }

    /// Explains a condition. If that is just an attribute, it gives its value first.
    fn explain_condition(
        &mut self,
        expr: &'m Expr,
        scope: Scope<'_, 'm>,
        out: &mut Lines,
    ) -> Outcome<()> {
        if matches!(expr, Expr::Path(..) | Expr::SelfValue) {
            out.add(scope, self.term(expr, scope)?);
        }
        self.explain_expression(expr, scope, out)
    }

    /// One operand with the `deciding` value is the whole reason, or else one that is UNKNOWN. Otherwise all are.
    fn explain_junction(
        &mut self,
        operands: &[&'m Expr],
        deciding: Logical,
        scope: Scope<'_, 'm>,
        out: &mut Lines,
    ) -> Outcome<()> {
        let mut unknown = None;
        for operand in operands {
            match self.test(operand)? {
                verdict if verdict == deciding => {
                    return self.explain_condition(operand, scope, out);
                }
                Logical::Unknown => _ = unknown.get_or_insert(operand),
                _ => {}
            }
        }
        if let Some(operand) = unknown {
            return self.explain_condition(operand, scope, out);
        }
        for operand in operands.iter().take(MOST_OPERANDS) {
            self.explain_condition(operand, scope, out)?;
        }
        if let more @ 1.. = operands.len().saturating_sub(MOST_OPERANDS) {
            out.add(scope, format!("and the same for {more} more"));
        }
        Ok(())
    }
}

fn is_logical(operator: Operator) -> bool {
    matches!(operator, Operator::And | Operator::Or | Operator::Xor)
}
