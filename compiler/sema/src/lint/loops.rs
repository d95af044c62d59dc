//! Loops that count, but read the same element in each round.

use expressc_syntax::ast::{
    Expr, ExprKind, Ident, Increment, Literal, Qualifier, QualifierKind, Repeat, Statement,
    StatementKind,
};
use expressc_syntax::{BuiltinFunction, Diagnostic, Name};

use crate::codes;
use crate::model::*;

pub(super) fn unused_variables(model: &Model) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    let own = model.algorithms.iter().filter(|algorithm| !model[algorithm.home.schema].in_library);
    for algorithm in own.filter(|algorithm| model.damage_in(algorithm.syntax.span).next().is_none())
    {
        for statement in &algorithm.syntax.body {
            statement.walk(&mut |statement| {
                if let StatementKind::Repeat(repeat) = &statement.kind {
                    warnings.extend(warning(repeat));
                }
            });
        }
    }
    warnings
}

fn warning(repeat: &Repeat) -> Option<Diagnostic> {
    let increment = repeat.increment.as_deref()?;
    let variable = increment.variable;
    let body = LoopBody::of(repeat);
    let measured = measured(increment);
    let (_, index) = body.indexings.iter().find(|&&(aggregate, index)| {
        body.is_meant_to_advance(aggregate, index, variable.name, &measured)
    })?;
    let message =
        format!("this reads the same element in each round, and never the one at `{variable}`");
    let warning = Diagnostic::new(codes::UNUSED_LOOP_VARIABLE, index.span, message);
    // The index may as well be meant as `i + 1`, so no edit is offered.
    Some(
        warning
            .also(variable.span, "the loop counts with this")
            .help(format!("did you mean `{variable}`?")),
    )
}

/// A value and some qualifiers after it.
#[derive(Clone, Copy)]
struct Path<'e> {
    base: &'e Expr,
    qualifiers: &'e [Qualifier],
}

impl<'e> Path<'e> {
    fn of(expr: &'e Expr) -> Self {
        match &expr.kind {
            ExprKind::Qualified(base, qualifiers) => Self { base, qualifiers },
            _ => Self { base: expr, qualifiers: &[] },
        }
    }

    fn root(self) -> Option<Ident> {
        if let ExprKind::Name(name) = self.base.kind { Some(name) } else { None }
    }

    fn has_index(self) -> bool {
        self.qualifiers.iter().any(|qualifier| matches!(qualifier.kind, QualifierKind::Index(..)))
    }

    /// The variable and the attributes, which is enough to tell the aggregates of one loop apart.
    fn names(self) -> Vec<Option<Name>> {
        let steps = self.qualifiers.iter().filter_map(|qualifier| match qualifier.kind {
            QualifierKind::Attribute(name) => Some(Some(name.name)),
            QualifierKind::Index(..) => Some(None),
            QualifierKind::Group(_) => None,
        });
        std::iter::once(self.root().map(|root| root.name)).chain(steps).collect()
    }
}

/// The aggregates whose sizes the loop counts to or from.
fn measured(increment: &Increment) -> Vec<Path<'_>> {
    use BuiltinFunction::{HiIndex, Length, LoIndex, SizeOf};
    let mut found = Vec::new();
    for limit in [&increment.from, &increment.to] {
        limit.walk(&mut |part| {
            if let ExprKind::Builtin(HiIndex | Length | LoIndex | SizeOf, arguments) = &part.kind {
                found.extend(arguments.first().map(Path::of));
            }
        });
    }
    found
}

/// What the statements and the conditions of a loop do.
#[derive(Default)]
struct LoopBody<'e> {
    read: Vec<Name>,
    /// The variables that may have another value in the next round.
    changed: Vec<Name>,
    /// Each aggregate that is indexed, with the index.
    indexings: Vec<(Path<'e>, &'e Expr)>,
}

impl<'e> LoopBody<'e> {
    fn of(repeat: &'e Repeat) -> Self {
        let mut body = Self::default();
        for condition in repeat.while_condition.iter().chain(&repeat.until_condition) {
            condition.walk(&mut |part| body.expression(part));
        }
        for statement in &repeat.body {
            statement.walk(&mut |statement| body.statement(statement));
        }
        body
    }

    /// Whether `aggregate[index]` is the same element in each round, but seems meant to follow
    /// `variable`. The loop counts to or from the sizes of `measured`.
    fn is_meant_to_advance(
        &self,
        aggregate: Path<'_>,
        index: &Expr,
        variable: Name,
        measured: &[Path<'_>],
    ) -> bool {
        let is_used = self.read.contains(&variable);
        let is_literal = matches!(index.kind, ExprKind::Literal(Literal::Integer(_)));
        let is_counted = measured.iter().any(|other| other.names() == aggregate.names());
        let is_suspect = if is_used {
            is_counted && is_literal && !aggregate.has_index()
        } else {
            is_counted || measured.is_empty() && is_literal
        };
        let mut of_same =
            self.indexings.iter().filter(|(other, _)| other.names() == aggregate.names());
        is_suspect
            && aggregate.root().is_some_and(|root| !self.changed.contains(&root.name))
            && of_same.all(|(_, index)| self.is_fixed(index, variable))
    }

    /// Whether `index` is the same in each round of the loop over `variable`.
    fn is_fixed(&self, index: &Expr, variable: Name) -> bool {
        let mut is_fixed = true;
        index.walk(&mut |part| {
            if let ExprKind::Name(read) = &part.kind {
                is_fixed &= read.name != variable && !self.changed.contains(&read.name);
            }
        });
        is_fixed
    }

    fn statement(&mut self, statement: &'e Statement) {
        let targets = match &statement.kind {
            StatementKind::Assign(assign) => std::slice::from_ref(&assign.target),
            StatementKind::Call(call) => &call.arguments,
            StatementKind::Builtin(_, arguments) => &arguments[..1],
            _ => &[],
        };
        let declared = match &statement.kind {
            StatementKind::Repeat(inner) => inner.increment.as_ref().map(|inner| inner.variable),
            StatementKind::Alias(alias) => Some(alias.variable),
            _ => None,
        };
        let changed = targets.iter().filter_map(|target| Path::of(target).root()).chain(declared);
        self.changed.extend(changed.map(|variable| variable.name));
        for expression in statement.expressions() {
            expression.walk(&mut |part| self.expression(part));
        }
    }

    fn expression(&mut self, expr: &'e Expr) {
        match &expr.kind {
            ExprKind::Name(name) => self.read.push(name.name),
            ExprKind::Query(query) => self.changed.push(query.variable.name),
            ExprKind::Qualified(base, qualifiers) => {
                for (position, qualifier) in qualifiers.iter().enumerate() {
                    if let QualifierKind::Index(index, None) = &qualifier.kind {
                        let aggregate = Path { base, qualifiers: &qualifiers[..position] };
                        self.indexings.push((aggregate, index));
                    }
                }
            }
            _ => {}
        }
    }
}
