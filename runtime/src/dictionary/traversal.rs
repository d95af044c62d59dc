//! The parts of expressions and statements.

use super::codec::Codec;
use super::{Expr, Shortcut, Statement, Step};

/// Defines a traversal for a shared and for a mutable reference, from one body.
macro_rules! traversals {
    ($operands:ident, $expressions:ident, $blocks:ident, $($mutable:ident)?) => {
        impl Expr {
            /// Visits the expressions directly inside this one.
            pub fn $operands<'a>(&'a $($mutable)? self, visit: &mut dyn FnMut(&'a $($mutable)? Expr)) {
                match self {
                    Self::Call(_, operands)
                    | Self::Construct(_, operands)
                    | Self::Builtin(_, operands) => {
                        for operand in operands {
                            visit(operand);
                        }
                    }
                    Self::Not(operand)
                    | Self::Negate(operand)
                    | Self::IsA(operand, _)
                    | Self::TypesAmong(operand, _)
                    | Self::UsedIn(operand, _)
                    | Self::Partial(operand, _) => visit(operand),
                    Self::Path(base, steps) => {
                        visit(base);
                        for step in steps {
                            match step {
                                Step::Index(index) => visit(index),
                                Step::Range(first, last) => {
                                    visit(first);
                                    visit(last);
                                }
                                _ => {}
                            }
                        }
                    }
                    Self::Chain(first, rest) => {
                        visit(first);
                        for (_, operand) in rest {
                            visit(operand);
                        }
                    }
                    Self::Aggregate(elements) => {
                        for (value, repetition) in elements {
                            visit(value);
                            if let Some(repetition) = repetition {
                                visit(repetition);
                            }
                        }
                    }
                    Self::Interval(interval) => {
                        let super::Interval { low, item, high, .. } = &$($mutable)? **interval;
                        [low, item, high].into_iter().for_each(visit);
                    }
                    Self::Query(_, source, condition) => {
                        visit(source);
                        visit(condition);
                    }
                    Self::Shortcut(shortcut) => match &$($mutable)? **shortcut {
                        Shortcut::And(operands) | Shortcut::Or(operands) => {
                            for operand in operands {
                                visit(operand);
                            }
                        }
                        Shortcut::Constant(operand)
                        | Shortcut::Hoisted(_, operand)
                        | Shortcut::Converted(operand, _) => visit(operand),
                        Shortcut::Query(query) | Shortcut::Count(query, _) => {
                            visit(&$($mutable)? query.source);
                            visit(&$($mutable)? query.condition);
                        }
                    },
                    _ => {}
                }
            }
        }

        impl Statement {
            /// Visits the expressions of this statement, but not those of the statements inside it.
            pub fn $expressions<'a>(&'a $($mutable)? self, visit: &mut dyn FnMut(&'a $($mutable)? Expr)) {
                match self {
                    Self::Assign(first, second) | Self::Remove(first, second) => {
                        [first, second].into_iter().for_each(visit);
                    }
                    Self::Insert(list, element, position) => {
                        [list, element, position].into_iter().for_each(visit);
                    }
                    Self::Call(_, arguments) => {
                        for argument in arguments {
                            visit(argument);
                        }
                    }
                    Self::If(value, ..) | Self::Return(value) => visit(value),
                    Self::Case(selector, arms, _) => {
                        visit(selector);
                        for (labels, _) in arms {
                            for label in labels {
                                visit(label);
                            }
                        }
                    }
                    Self::Repeat(repeat) => {
                        let super::Repeat { counter, while_condition, until_condition, .. } =
                            &$($mutable)? **repeat;
                        if let Some(super::Counter { from, to, step, .. }) = counter {
                            [from, to, step].into_iter().for_each(&mut *visit);
                        }
                        [while_condition, until_condition].into_iter().flatten().for_each(visit);
                    }
                    _ => {}
                }
            }

            /// Visits the lists of statements directly inside this one.
            pub fn $blocks<'a>(
                &'a $($mutable)? self,
                visit: &mut dyn FnMut(&'a $($mutable)? Vec<Statement>),
            ) {
                match self {
                    Self::If(_, then, otherwise) => [then, otherwise].into_iter().for_each(visit),
                    Self::Case(_, arms, otherwise) => {
                        for (_, body) in arms {
                            visit(body);
                        }
                        visit(otherwise);
                    }
                    Self::Repeat(repeat) => visit(&$($mutable)? repeat.body),
                    _ => {}
                }
            }
        }
    };
}

traversals!(for_each_operand, for_each_expression, for_each_block,);
traversals!(for_each_operand_mut, for_each_expression_mut, for_each_block_mut, mut);

impl Expr {
    /// Whether `wanted` accepts an expression directly inside this one.
    pub fn any_operand(&self, mut wanted: impl FnMut(&Expr) -> bool) -> bool {
        let mut found = false;
        self.for_each_operand(&mut |operand| found = found || wanted(operand));
        found
    }

    /// Whether `wanted` accepts this expression or one at any depth inside it.
    pub fn contains(&self, wanted: &dyn Fn(&Expr) -> bool) -> bool {
        wanted(self) || self.any_operand(|operand| operand.contains(wanted))
    }

    /// Whether two expressions are written alike.
    pub(crate) fn is_same_as(&self, other: &Expr) -> bool {
        let (mut own_bytes, mut other_bytes) = (Vec::new(), Vec::new());
        self.encode(&mut own_bytes);
        other.encode(&mut other_bytes);
        own_bytes == other_bytes
    }
}

/// Visits some statements, and those at any depth inside them.
pub fn for_each_statement<'a>(statements: &'a [Statement], visit: &mut dyn FnMut(&'a Statement)) {
    for statement in statements {
        visit(statement);
        statement.for_each_block(&mut |block| for_each_statement(block, visit));
    }
}

/// Whether `wanted` accepts a whole expression of some statements, or of those inside them.
pub(crate) fn any_expression(statements: &[Statement], wanted: &dyn Fn(&Expr) -> bool) -> bool {
    let mut found = false;
    for_each_statement(statements, &mut |statement| {
        statement.for_each_expression(&mut |expr| found = found || wanted(expr));
    });
    found
}
