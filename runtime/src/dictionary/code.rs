//! Expressions and statements with their names resolved.

use std::sync::OnceLock;

use super::codec::{Codec, records, variants};
use super::{
    AlgorithmId, AttributeId, ConstantId, Dictionary, EntityId, NamedType, Role, Shortcut, TypeId,
};
use crate::Logical;

variants! {
    Expr {
        0 Indeterminate,
        1 Logical(value: Logical),
        2 Integer(value: i64),
        3 Real(value: f64),
        4 String(text: String),
        /// One `0` or `1` for each bit.
        5 Binary(bits: String),
        6 Item(ty: TypeId, item: String),
        7 SelfValue,
        8 Variable(variable: Variable),
        9 Constant(constant: ConstantId),
        10 Population(entity: EntityId),
        11 Call(function: AlgorithmId, arguments: Vec<Expr>),
        12 Construct(entity: EntityId, arguments: Vec<Expr>),
        13 Builtin(function: Builtin, arguments: Vec<Expr>),
        14 Path(base: Box<Expr>, steps: Vec<Step>),
        15 Not(operand: Box<Expr>),
        16 Negate(operand: Box<Expr>),
        /// Operations applied from the left.
        17 Chain(first: Box<Expr>, rest: Vec<(Operator, Expr)>),
        /// Each value with its repetition.
        18 Aggregate(elements: Vec<(Expr, Option<Expr>)>),
        19 Interval(interval: Box<Interval>),
        20 Query(slot: u32, source: Box<Expr>, condition: Box<Expr>),
        /// `'S.T' IN TYPEOF(value)`
        21 IsA(value: Box<Expr>, name: Box<TypeName>),
        /// `['S.T', 'S.U'] * TYPEOF(value)`
        22 TypesAmong(value: Box<Expr>, names: Vec<TypeName>),
        /// `USEDIN(value, 'S.E.A')`
        23 UsedIn(value: Box<Expr>, role: Box<RoleName>),
        /// `value\entity` as an operand of `||` or of TYPEOF: the attributes of that entity alone.
        24 Partial(value: Box<Expr>, entity: EntityId),
        /// An expression of a library schema that did not check.
        25 Faulty(text: String),
        /// Only in compiled code, and never stored.
        255 Shortcut(shortcut: Box<Shortcut>),
    }

    #[derive(Copy, PartialEq, Eq)]
    Variable {
        0 Local(slot: u32),
        /// A variable of an enclosing algorithm.
        1 Outer(owner: AlgorithmId, slot: u32),
    }

    Step {
        0 Attribute(origin: AttributeId),
        /// An attribute that only the instance can settle.
        1 Named(name: String),
        2 Group(entity: EntityId),
        3 Index(index: Expr),
        4 Range(first: Expr, last: Expr),
        /// The attributes of one name that the members of a select have. The instance has one.
        5 OneOf(origins: Vec<AttributeId>),
    }

    #[derive(Copy, PartialEq, Eq)]
    Operator {
        0 Power, 1 Multiply, 2 Divide, 3 Div, 4 Mod, 5 And, 6 Combine, 7 Add, 8 Subtract, 9 Or,
        10 Xor, 11 Equal, 12 NotEqual, 13 Less, 14 Greater, 15 LessOrEqual, 16 GreaterOrEqual,
        17 Same, 18 NotSame, 19 In, 20 Like,
    }

    #[derive(Copy, PartialEq, Eq)]
    Builtin {
        0 Abs, 1 Acos, 2 Asin, 3 Atan, 4 Blength, 5 Cos, 6 Exists, 7 Exp, 8 Format, 9 HiBound,
        10 HiIndex, 11 Length, 12 LoBound, 13 Log, 14 Log2, 15 Log10, 16 LoIndex, 17 Nvl, 18 Odd,
        19 RolesOf, 20 Sin, 21 SizeOf, 22 Sqrt, 23 Tan, 24 TypeOf, 25 UsedIn, 26 Value, 27 ValueIn,
        28 ValueUnique,
    }

    Statement {
        /// The target is a variable or a path from one.
        0 Assign(target: Expr, value: Expr),
        1 Call(procedure: AlgorithmId, arguments: Vec<Expr>),
        2 Insert(list: Expr, element: Expr, position: Expr),
        3 Remove(list: Expr, position: Expr),
        4 If(condition: Expr, then: Vec<Statement>, otherwise: Vec<Statement>),
        5 Case(selector: Expr, arms: Vec<(Vec<Expr>, Vec<Statement>)>, otherwise: Vec<Statement>),
        6 Repeat(repeat: Box<Repeat>),
        7 Return(value: Expr),
        8 Escape,
        9 Skip,
        /// A statement of a library schema that did not check.
        10 Faulty(text: String),
    }
}

records! {
    Interval {
        low: Expr,
        low_operator: Operator,
        item: Expr,
        high_operator: Operator,
        high: Expr,
    }

    Repeat {
        counter: Option<Counter>,
        while_condition: Option<Expr>,
        until_condition: Option<Expr>,
        body: Vec<Statement>,
    }

    Counter {
        slot: u32,
        from: Expr,
        to: Expr,
        step: Expr,
    }

    /// A constant `SCHEMA.TYPE`, looked up once.
    TypeName {
        text: String,
        meaning: OnceLock<Option<NamedType>>,
    }

    /// A constant `SCHEMA.ENTITY.ATTRIBUTE`, looked up once.
    RoleName {
        text: String,
        meaning: OnceLock<Option<Role>>,
    }
}

impl Expr {
    /// The entity whose own attributes `left = right` compares: each operand is `value\entity`,
    /// or constructs that entity.
    pub(crate) fn compared_group(left: &Expr, right: &Expr) -> Option<EntityId> {
        let part = |expr: &Expr| match expr.unwrapped() {
            Expr::Path(_, steps) if let Some(Step::Group(entity)) = steps.last() => Some(*entity),
            Expr::Construct(entity, _) => Some(*entity),
            _ => None,
        };
        part(left).filter(|&entity| part(right) == Some(entity))
    }
}

impl Step {
    /// The attributes that the checker found for it.
    pub fn origins(&self) -> &[AttributeId] {
        match self {
            Self::Attribute(origin) => std::slice::from_ref(origin),
            Self::OneOf(origins) => origins,
            _ => &[],
        }
    }

    /// `None` for a group or an index.
    pub fn attribute_name<'a>(&'a self, dictionary: &'a Dictionary) -> Option<&'a str> {
        match self {
            Self::Named(name) => Some(name),
            _ => self.origins().first().map(|&origin| &*dictionary[origin].name),
        }
    }
}

impl Operator {
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Power => "**",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Div => "DIV",
            Self::Mod => "MOD",
            Self::And => "AND",
            Self::Combine => "||",
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Or => "OR",
            Self::Xor => "XOR",
            Self::Equal => "=",
            Self::NotEqual => "<>",
            Self::Less => "<",
            Self::Greater => ">",
            Self::LessOrEqual => "<=",
            Self::GreaterOrEqual => ">=",
            Self::Same => ":=:",
            Self::NotSame => ":<>:",
            Self::In => "IN",
            Self::Like => "LIKE",
        }
    }

    /// Whether it compares, or tests for membership or for a pattern.
    #[inline]
    pub fn is_relational(self) -> bool {
        use Operator::*;
        matches!(
            self,
            Equal
                | NotEqual
                | Less
                | Greater
                | LessOrEqual
                | GreaterOrEqual
                | Same
                | NotSame
                | In
                | Like
        )
    }
}
