//! Proves that a derived list has a size within its bounds, so that validation need not compute it.
//!
//! `axes : LIST [3:3] OF direction := build_axes(…)` cannot break its bounds if every RETURN of the
//! function gives `?` or three elements in brackets.

use crate::dictionary::{
    AggregateKind, AlgorithmKind, Dictionary, Expr, Statement, Type, for_each_statement,
};

impl Dictionary {
    /// Whether every value of `expr` is `?`, or a list or array whose length is `allowed`.
    pub(crate) fn has_length(&self, expr: &Expr, allowed: &dyn Fn(usize) -> bool) -> bool {
        let Expr::Call(function, _) = expr else { return is_list_of(expr, allowed) };
        let function = &self[*function];
        let keeps_length = |ty: &Type| {
            let kind = self.aggregate_type(ty).map(|aggregate| aggregate.kind);
            matches!(kind, Some(AggregateKind::List | AggregateKind::Array))
        };
        let mut holds = matches!(&function.kind, AlgorithmKind::Function(ty) if keeps_length(ty));
        for_each_statement(&function.body, &mut |statement| {
            if let Statement::Return(value) = statement {
                holds &= is_list_of(value, allowed);
            }
        });
        holds
    }
}

fn is_list_of(expr: &Expr, allowed: &dyn Fn(usize) -> bool) -> bool {
    match expr {
        Expr::Indeterminate => true,
        Expr::Aggregate(elements) => {
            allowed(elements.len()) && elements.iter().all(|(_, repetition)| repetition.is_none())
        }
        _ => false,
    }
}
