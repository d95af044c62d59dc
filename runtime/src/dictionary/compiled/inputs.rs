//! What the value of an expression depends on, apart from the data.

use crate::dictionary::{
    Algorithm, AlgorithmKind, Builtin, Dictionary, Expr, Shortcut, Statement, Type, Variable,
    any_expression, for_each_statement,
};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Input {
    Slot(u32),
    /// `SELF`
    This,
    /// Any variable: it is one of an enclosing algorithm, or a nested function may read it.
    Unknown,
}

impl Input {
    /// Whether it may change in a loop that assigns to `slots`.
    pub(super) fn changes_with(self, slots: &[u32]) -> bool {
        match self {
            Self::Slot(slot) => slots.contains(&slot),
            Self::This => false,
            Self::Unknown => true,
        }
    }
}

/// Whether an expression has an input that is `wanted`. The variable of a QUERY inside it is none.
pub(super) fn reads(dictionary: &Dictionary, expr: &Expr, wanted: &dyn Fn(Input) -> bool) -> bool {
    if let Some(QueryParts { slot, source, condition }) = expr.as_query() {
        let is_outer = |input| input != Input::Slot(slot) && wanted(input);
        return reads(dictionary, source, wanted) || reads(dictionary, condition, &is_outer);
    }
    let own = match expr {
        Expr::Variable(Variable::Local(slot)) => Some(Input::Slot(*slot)),
        Expr::Variable(Variable::Outer(..)) => Some(Input::Unknown),
        Expr::Call(function, _) if dictionary[*function].nested => Some(Input::Unknown),
        Expr::SelfValue => Some(Input::This),
        _ => None,
    };
    own.is_some_and(wanted) || expr.any_operand(|operand| reads(dictionary, operand, wanted))
}

/// Whether the value of an expression may change with the variable in `slot`.
pub(super) fn varies_with(dictionary: &Dictionary, expr: &Expr, slot: u32) -> bool {
    reads(dictionary, expr, &|input| input.changes_with(&[slot]))
}

/// Whether an expression has no input but the variable in `slot`.
pub(super) fn reads_only(dictionary: &Dictionary, expr: &Expr, slot: u32) -> bool {
    !reads(dictionary, expr, &|input| input != Input::Slot(slot))
}

/// The slots that some statements may change.
pub(super) fn assigned_slots(statements: &[Statement]) -> Vec<u32> {
    let mut slots = Vec::new();
    for_each_statement(statements, &mut |statement| match statement {
        Statement::Assign(target, _)
        | Statement::Insert(target, ..)
        | Statement::Remove(target, _) => {
            slots.extend(root_slot(target));
        }
        Statement::Call(_, arguments) => slots.extend(arguments.iter().filter_map(root_slot)),
        Statement::Repeat(repeat) => {
            slots.extend(repeat.counter.iter().map(|counter| counter.slot))
        }
        _ => {}
    });
    slots.sort_unstable();
    slots.dedup();
    slots
}

fn root_slot(target: &Expr) -> Option<u32> {
    if let Expr::Path(base, _) = target { base.as_slot() } else { target.as_slot() }
}

/// Whether some statements call a nested algorithm, which may read and change any variable.
pub(super) fn calls_nested(dictionary: &Dictionary, statements: &[Statement]) -> bool {
    let mut found = false;
    for_each_statement(statements, &mut |statement| {
        found |=
            matches!(statement, Statement::Call(procedure, _) if dictionary[*procedure].nested);
    });
    let is_nested_call = |expr: &Expr| matches!(expr, Expr::Call(id, _) if dictionary[*id].nested);
    found || any_expression(statements, &|expr| expr.contains(&is_nested_call))
}

/// For each parameter, whether the body gives it to nothing but TYPEOF and EXISTS.
pub(super) fn type_only_parameters(dictionary: &Dictionary, algorithm: &Algorithm) -> Vec<bool> {
    let has_plain_result =
        matches!(&algorithm.kind, AlgorithmKind::Function(ty) if !ty.has_computed_bounds());
    let is_plain = has_plain_result
        && !algorithm.variables.iter().any(Type::has_computed_bounds)
        && !calls_nested(dictionary, &algorithm.body);
    let slots = 0..algorithm.parameters.len() as u32;
    slots
        .map(|slot| is_plain && !any_expression(&algorithm.body, &|expr| reads_value(expr, slot)))
        .collect()
}

fn reads_value(expr: &Expr, slot: u32) -> bool {
    match expr {
        Expr::IsA(..)
        | Expr::TypesAmong(..)
        | Expr::Builtin(Builtin::TypeOf | Builtin::Exists, _) => {
            expr.any_operand(|operand| operand.as_slot().is_none() && reads_value(operand, slot))
        }
        _ => expr.as_slot() == Some(slot) || expr.any_operand(|operand| reads_value(operand, slot)),
    }
}

/// `QUERY(slot <* source | condition)`
pub(crate) struct QueryParts<'e> {
    pub(crate) slot: u32,
    pub(crate) source: &'e Expr,
    pub(crate) condition: &'e Expr,
}

impl Expr {
    /// The slot of a variable of the current frame.
    #[inline]
    pub(crate) fn as_slot(&self) -> Option<u32> {
        if let Self::Variable(Variable::Local(slot)) = self { Some(*slot) } else { None }
    }

    /// The parts of a QUERY, or of one that is only counted.
    pub(crate) fn as_query(&self) -> Option<QueryParts<'_>> {
        match self {
            Self::Query(slot, source, condition) => {
                Some(QueryParts { slot: *slot, source, condition })
            }
            Self::Shortcut(shortcut)
                if let Shortcut::Query(query) | Shortcut::Count(query, _) = &**shortcut =>
            {
                Some(QueryParts {
                    slot: query.slot,
                    source: &query.source,
                    condition: &query.condition,
                })
            }
            _ => None,
        }
    }

    /// The expression inside the shortcuts that only keep or convert a value.
    pub(crate) fn unwrapped(&self) -> &Expr {
        match self {
            Self::Shortcut(shortcut)
                if let Shortcut::Constant(inner)
                | Shortcut::Hoisted(_, inner)
                | Shortcut::Converted(inner, _) = &**shortcut =>
            {
                inner.unwrapped()
            }
            _ => self,
        }
    }
}
