//! Explains comparisons, type tests and attributes, by the values that they read.

use super::{Lines, MOST_OPERANDS, Scope, text};
use crate::dictionary::{
    Access, AttributeId, AttributeKind, Builtin, CodeOwner, Expr, Shortcut, Step, TypeName,
};
use crate::eval::{Evaluator, Outcome, Tag, Val};
use crate::{Logical, wording};

/// An operand with a longer text is not written again after its comparison.
const LONGEST_REPEATED: usize = 60;

impl<'m> Evaluator<'m> {
    pub(super) fn explain_comparison(
        &mut self,
        expr: &'m Expr,
        operands: &[&'m Expr],
        scope: Scope<'_, 'm>,
        out: &mut Lines,
    ) -> Outcome<()> {
        let open: Vec<_> =
            operands.iter().copied().filter(|operand| !text::is_literal(operand)).collect();
        let short = self.smaller_number(operands)?;
        let scope_of = |operand: &Expr| Scope {
            falls_short: short.is_some_and(|it| std::ptr::eq(it, operand)),
            ..scope
        };
        // The line about what is counted has the number too.
        if let [count] = open[..]
            && is_explained_count(count)
        {
            let lines_before = out.lines.len();
            self.explain_expression(count, scope_of(count), out)?;
            if out.lines.len() > lines_before {
                return Ok(());
            }
        }
        let mut terms = Vec::new();
        for &operand in &open {
            let is_long = scope.printer.text(operand).len() > LONGEST_REPEATED;
            terms.push(match operands {
                &[left, _] if is_long && matches!(expr, Expr::Chain(..)) => {
                    let side = if std::ptr::eq(operand, left) { "left" } else { "right" };
                    let value = self.evaluate_in_full(operand)?;
                    format!("the {side} side is {}{}", self.show(&value), self.holder(operand)?)
                }
                _ => self.term(operand, scope)?,
            });
            self.add_inner_terms(operand, scope, &mut terms)?;
        }
        let value = self.evaluate(expr)?;
        let reasons =
            if terms.is_empty() { String::new() } else { format!(": {}", terms.join(", ")) };
        out.add(scope, format!("`{}` is {}{reasons}", scope.printer.text(expr), self.show(&value)));
        open.into_iter().try_for_each(|operand| {
            self.explain_expression(operand, scope_of(operand).deeper(), out)
        })
    }

    /// The operand of a comparison of two numbers that is less than the other.
    fn smaller_number(&mut self, operands: &[&'m Expr]) -> Outcome<Option<&'m Expr>> {
        let &[left, right] = operands else { return Ok(None) };
        let numbers =
            self.evaluate_in_full(left)?.number().zip(self.evaluate_in_full(right)?.number());
        Ok(numbers.filter(|(a, b)| a != b).map(|(a, b)| if a < b { left } else { right }))
    }

    /// Names the first element of an aggregate that an earlier one equals.
    pub(super) fn explain_repeats(
        &mut self,
        aggregate: &'m Expr,
        equal: fn(&mut Self, &Val<'m>, &Val<'m>) -> Outcome<Logical>,
        scope: Scope<'_, 'm>,
        out: &mut Lines,
    ) -> Outcome<()> {
        let value = self.evaluate(aggregate)?;
        let items = value.aggregate().map_or(&[][..], |aggregate| aggregate.items());
        for (later, item) in items.iter().enumerate() {
            for (earlier, other) in items[..later].iter().enumerate() {
                self.spend(1)?;
                if equal(self, other, item)? == Logical::True {
                    let (first, second) = (self.show(other), self.show(item));
                    let what = if first == second {
                        format!("both {first}")
                    } else {
                        format!("equal: {first} and {second}")
                    };
                    let text = scope.printer.text(aggregate);
                    out.add(
                        scope,
                        format!(
                            "elements {} and {} of `{text}` are {what}",
                            earlier + 1,
                            later + 1
                        ),
                    );
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// Adds the attributes and variables from which a value is computed.
    fn add_inner_terms(
        &mut self,
        expr: &'m Expr,
        scope: Scope<'_, 'm>,
        terms: &mut Vec<String>,
    ) -> Outcome<()> {
        let mut operands = Vec::new();
        if matches!(expr.unwrapped(), Expr::Chain(..) | Expr::Builtin(..) | Expr::Negate(_)) {
            expr.unwrapped().for_each_operand(&mut |operand| operands.push(operand));
        }
        for operand in operands {
            if terms.len() > MOST_OPERANDS {
                break;
            } else if matches!(operand, Expr::Path(..) | Expr::Variable(_) | Expr::SelfValue) {
                let term = self.term(operand, scope)?;
                terms.extend(Some(term).filter(|term| !terms.contains(term)));
            } else {
                self.add_inner_terms(operand, scope, terms)?;
            }
        }
        Ok(())
    }

    /// An expression with its value, and with the instance that holds the value if that is not plain.
    pub(super) fn term(&mut self, expr: &'m Expr, scope: Scope<'_, 'm>) -> Outcome<String> {
        let value = self.evaluate_in_full(expr)?;
        Ok(format!("`{}` is {}{}", scope.printer.text(expr), self.show(&value), self.holder(expr)?))
    }

    /// ` in #12` for a path that leaves the instance it starts from, or why the path breaks off.
    fn holder(&mut self, expr: &'m Expr) -> Outcome<String> {
        let Expr::Path(base, steps) = expr.unwrapped() else { return Ok(String::new()) };
        let (mut value, mut holder) = (self.evaluate(base)?, None);
        let start =
            value.record().filter(|_| matches!(**base, Expr::SelfValue | Expr::Variable(_)));
        for step in steps {
            let next = self.step(value.clone(), step)?;
            match step {
                Step::Group(entity) if value.exists() && !next.exists() => {
                    let entity = &self.dictionary[*entity].names.declared;
                    return Ok(format!(
                        " (since {} is not of type {entity})",
                        self.show_briefly(&value)
                    ));
                }
                _ if let Some(attribute) = step.attribute_name(self.dictionary) => {
                    if value.exists() && self.access_by(&value, step).is_none() {
                        return Ok(format!(" (since {} has no {attribute})", self.show(&value)));
                    }
                    holder = value.record().or(holder);
                }
                _ => {}
            }
            value = next;
        }
        let number = holder.filter(|&id| Some(id) != start).map(|id| self.store.record(id).number);
        Ok(number.map(|number| format!(" in #{number}")).unwrap_or_default())
    }

    /// The value of an expression, which for a count does not stop early.
    fn evaluate_in_full(&mut self, expr: &'m Expr) -> Outcome<Val<'m>> {
        match expr {
            Expr::Shortcut(shortcut) if let Shortcut::Count(query, _) = &**shortcut => {
                self.count(query, usize::MAX)
            }
            _ => self.evaluate(expr),
        }
    }

    pub(super) fn explain_types(
        &mut self,
        expr: &'m Expr,
        names: &'m [TypeName],
        scope: Scope<'_, 'm>,
        out: &mut Lines,
    ) -> Outcome<()> {
        let value = self.evaluate(expr)?;
        let (has, lacks): (Vec<_>, Vec<_>) =
            names.iter().partition(|name| self.is_named(&value, name));
        let verdict = match (&has[..], &lacks[..]) {
            ([], [only])
                if only.text.contains('.')
                    && self.dictionary.qualified_type(&only.text).is_none() =>
            {
                format!("which cannot be '{}': the schema has no type of that name", only.text)
            }
            ([], _) => format!("which is not of the type {}", type_names(&lacks, "or")),
            _ => format!("which is of the type {}", type_names(&has, "and")),
        };
        let own = match value.tag {
            Tag::Declared(ty) => format!("; its type is {}", self.dictionary[ty].names.declared),
            _ => String::new(),
        };
        out.add(scope, format!("{}, {verdict}{own}", self.term(expr, scope)?));
        if value.exists() { Ok(()) } else { self.explain_expression(expr, scope.deeper(), out) }
    }

    /// A path has a reason if it starts from a computed value, or passes a derived attribute.
    pub(super) fn explain_path(
        &mut self,
        base: &'m Expr,
        steps: &'m [Step],
        scope: Scope<'_, 'm>,
        out: &mut Lines,
    ) -> Outcome<()> {
        let (mut value, mut last_derived) = (self.evaluate(base)?, None);
        for step in steps {
            if let Some(Access::Computed(attribute)) = self.access_by(&value, step) {
                last_derived = Some((value.clone(), attribute));
            }
            value = self.step(value, step)?;
        }
        let Some((owner, attribute)) = last_derived else {
            return if base.as_slot().is_some() {
                Ok(())
            } else {
                self.explain_expression(base, scope, out)
            };
        };
        self.explain_derivation(owner, attribute, scope, out)
    }

    /// Explains a derived or an inverse attribute.
    pub(super) fn explain_derivation(
        &mut self,
        owner: Val<'m>,
        attribute: AttributeId,
        scope: Scope<'_, 'm>,
        out: &mut Lines,
    ) -> Outcome<()> {
        let dictionary = self.dictionary;
        if let AttributeKind::Inverse(role) = dictionary[attribute].kind {
            let (name, through) = (&dictionary[attribute].name, &dictionary[role.attribute].name);
            let entity = &dictionary[role.entity].names.declared;
            out.add(
                scope,
                format!(
                    "`{name}` holds each {entity} whose {through} refers to {}",
                    self.show(&owner)
                ),
            );
        }
        let Some(derivation) = dictionary.compiled_derivation(attribute) else { return Ok(()) };
        let scope = Scope {
            printer: text::Printer::new(dictionary, CodeOwner::Attribute(attribute)),
            run: None,
            ..scope
        };
        self.with_self(owner.clone(), |this| {
            if matches!(derivation, Expr::Call(..)) {
                return this.explain_expression(derivation, scope, out);
            }
            let mut terms = Vec::new();
            this.add_inner_terms(derivation, scope, &mut terms)?;
            let (name, text) = (&dictionary[attribute].name, scope.printer.text(derivation));
            let reasons =
                if terms.is_empty() { String::new() } else { format!(": {}", terms.join(", ")) };
            out.add(scope, format!("{} derives `{name}` as `{text}`{reasons}", this.show(&owner)));
            this.explain_expression(derivation, scope.deeper(), out)
        })
    }
}

/// Whether an expression is the size of something whose own line shows that size.
fn is_explained_count(expr: &Expr) -> bool {
    match expr.unwrapped() {
        Expr::Builtin(Builtin::SizeOf, arguments) => {
            arguments.first().map(Expr::unwrapped).is_some_and(|counted| {
                matches!(
                    counted,
                    Expr::UsedIn(..) | Expr::TypesAmong(..) | Expr::Query(..) | Expr::Call(..)
                )
            })
        }
        Expr::Shortcut(shortcut) => matches!(**shortcut, Shortcut::Count(..)),
        _ => false,
    }
}

fn type_names(names: &[&TypeName], conjunction: &str) -> String {
    let names: Vec<_> = names.iter().map(|name| text::unqualified(&name.text)).collect();
    wording::list(&names, conjunction)
}
