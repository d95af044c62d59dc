//! The parts of expressions and statements, for passes that treat most kinds alike.

use super::{Expr, ExprKind, QualifierKind, Statement, StatementKind};

#[doc(hidden)]
impl Expr {
    /// Calls `visit` on this expression and then on each one inside it.
    pub fn walk<'e>(&'e self, visit: &mut dyn FnMut(&'e Expr)) {
        visit(self);
        match &self.kind {
            ExprKind::Literal(_) | ExprKind::SelfValue | ExprKind::Name(_) => {}
            ExprKind::Call(call) => walk_all(&call.arguments, visit),
            ExprKind::Builtin(_, arguments) => walk_all(arguments, visit),
            ExprKind::Qualified(base, qualifiers) => {
                base.walk(visit);
                for qualifier in qualifiers {
                    if let QualifierKind::Index(first, last) = &qualifier.kind {
                        walk_all(std::iter::once(&**first).chain(last.as_deref()), visit);
                    }
                }
            }
            ExprKind::Unary(_, inner) | ExprKind::Parenthesized(inner) => inner.walk(visit),
            ExprKind::Binary(first, chain) => {
                first.walk(visit);
                walk_all(chain.iter().map(|operation| &operation.operand), visit);
            }
            ExprKind::Aggregate(elements) => {
                for element in elements {
                    element.value.walk(visit);
                    walk_all(element.repetition.as_deref(), visit);
                }
            }
            ExprKind::Interval(test) => walk_all([&test.low, &test.item, &test.high], visit),
            ExprKind::Query(query) => walk_all([&query.source, &query.condition], visit),
        }
    }
}

fn walk_all<'e>(exprs: impl IntoIterator<Item = &'e Expr>, visit: &mut dyn FnMut(&'e Expr)) {
    for expr in exprs {
        expr.walk(visit);
    }
}

#[doc(hidden)]
impl Statement {
    /// Calls `visit` on this statement and then on each one inside it.
    pub fn walk<'s>(&'s self, visit: &mut dyn FnMut(&'s Statement)) {
        visit(self);
        let inner = |statement: &'s Statement| statement.walk(visit);
        match &self.kind {
            StatementKind::If(branch) => {
                branch.then.iter().chain(&branch.otherwise).for_each(inner)
            }
            StatementKind::Case(case) => {
                case.arms.iter().map(|arm| &arm.body).chain(&case.otherwise).for_each(inner);
            }
            StatementKind::Repeat(repeat) => repeat.body.iter().for_each(inner),
            StatementKind::Alias(alias) => alias.body.iter().for_each(inner),
            StatementKind::Compound(body) => body.iter().for_each(inner),
            _ => {}
        }
    }

    /// The outermost expressions of this statement, without those of the statements inside it.
    pub fn expressions(&self) -> Vec<&Expr> {
        match &self.kind {
            StatementKind::Assign(assign) => vec![&assign.target, &assign.value],
            StatementKind::Call(call) => call.arguments.iter().collect(),
            StatementKind::Builtin(_, arguments) => arguments.iter().collect(),
            StatementKind::If(branch) => vec![&branch.condition],
            StatementKind::Case(case) => {
                let labels = case.arms.iter().flat_map(|arm| &arm.labels);
                std::iter::once(&case.selector).chain(labels).collect()
            }
            StatementKind::Repeat(repeat) => {
                let counts = repeat.increment.iter().flat_map(|increment| {
                    [&increment.from, &increment.to].into_iter().chain(&increment.step)
                });
                counts.chain(&repeat.while_condition).chain(&repeat.until_condition).collect()
            }
            StatementKind::Alias(alias) => vec![&alias.target],
            StatementKind::Return(value) => value.as_deref().into_iter().collect(),
            StatementKind::Null
            | StatementKind::Compound(_)
            | StatementKind::Escape
            | StatementKind::Skip => Vec::new(),
        }
    }
}
