//! The quicker form of a dictionary's code, made for each declaration when it is first needed.
//!
//! It is the same tree with [`Shortcut`]s in it, so one evaluator runs both forms, and tests compare
//! them. Every shortcut is chosen by what the code says, and never by a name.
//!
//! | Step | What it saves |
//! |---|---|
//! | `rewrite` | Values that a loop would compute again, and aggregates that are only counted |
//! | `join` | The scan of an inner QUERY that looks for a match |
//! | `outline`, `strategy` | Functions that follow references, and would do so along every path |

mod inputs;
mod join;
mod outline;
mod rewrite;
mod size;
mod strategy;

use std::ops::Range;
use std::sync::OnceLock;

pub(crate) use self::join::{Join, Operand, Probe, compares};
use self::rewrite::Rewriter;
pub(crate) use self::strategy::{CycleCheck, Neighbours, Strategy, Walk};
use super::codec::Codec;
use super::{
    AlgorithmId, AlgorithmKind, AttributeId, AttributeKind, CodeOwner, Declarations, Dictionary,
    Expr, Role, Statement, Type, WhereRule,
};

/// An expression that only the compiled form has.
#[derive(Clone, Debug)]
pub enum Shortcut {
    And(Vec<Expr>),
    Or(Vec<Expr>),
    /// An aggregate of literals, which is built once.
    Constant(Expr),
    /// A value that does not change during a loop, kept in a slot that the loop starts by clearing.
    Hoisted(u32, Expr),
    /// The value that a variable of this type would hold.
    Converted(Expr, Type),
    Query(Query),
    /// `SIZEOF(QUERY(…))`, which may stop counting at the number given.
    Count(Query, usize),
}

#[derive(Clone, Debug)]
pub struct Query {
    pub(crate) slot: u32,
    pub(crate) source: Expr,
    pub(crate) condition: Expr,
    /// The slots of what was hoisted out of the condition.
    pub(crate) hoisted: Range<u32>,
    pub(crate) join: Option<Box<Join>>,
    /// An element can only pass if some instance refers to it in one of these roles.
    pub(crate) needed_users: Option<Vec<Role>>,
}

impl From<Shortcut> for Expr {
    fn from(shortcut: Shortcut) -> Self {
        Self::Shortcut(Box::new(shortcut))
    }
}

/// A shortcut is never stored. Its bytes serve only to compare expressions.
impl Codec for Shortcut {
    fn encode(&self, out: &mut Vec<u8>) {
        match self {
            Self::Converted(value, ty) => {
                value.encode(out);
                ty.encode(out);
            }
            _ => std::ptr::from_ref(self).addr().encode(out),
        }
    }

    fn decode(_: &mut &[u8]) -> Option<Self> {
        None
    }
}

pub(crate) struct CompiledAlgorithm {
    pub(crate) body: Vec<Statement>,
    /// The WHERE clauses of a global rule.
    pub(crate) conditions: Vec<Expr>,
    /// For each parameter, whether the result depends on nothing of it but its type.
    pub(crate) reads_type_only: Vec<bool>,
}

pub(super) struct Compiled {
    entity_rules: Vec<OnceLock<Vec<Expr>>>,
    type_rules: Vec<OnceLock<Vec<Expr>>>,
    derivations: Vec<OnceLock<Vec<Expr>>>,
    algorithms: Vec<OnceLock<CompiledAlgorithm>>,
    strategies: Vec<OnceLock<Option<Box<Strategy>>>>,
}

impl Compiled {
    pub(super) fn new(declarations: &Declarations) -> Self {
        Self {
            entity_rules: cells(declarations.entities.len()),
            type_rules: cells(declarations.types.len()),
            derivations: cells(declarations.attributes.len()),
            algorithms: cells(declarations.algorithms.len()),
            strategies: cells(declarations.algorithms.len()),
        }
    }
}

fn cells<T>(count: usize) -> Vec<OnceLock<T>> {
    std::iter::repeat_with(OnceLock::new).take(count).collect()
}

impl Dictionary {
    /// The WHERE rules of an entity, a type or a global rule.
    #[doc(hidden)]
    pub fn where_rules(&self, owner: CodeOwner) -> &[WhereRule] {
        match owner {
            CodeOwner::Entity(entity) => &self[entity].where_rules,
            CodeOwner::Type(ty) => &self[ty].where_rules,
            CodeOwner::Algorithm(id) if let AlgorithmKind::Rule(rules) = &self[id].kind => rules,
            CodeOwner::Algorithm(_) | CodeOwner::Attribute(_) => &[],
        }
    }

    /// Their conditions, compiled.
    #[inline]
    pub(crate) fn compiled_conditions(&self, owner: CodeOwner) -> &[Expr] {
        let cell = match owner {
            CodeOwner::Entity(entity) => &self.compiled.entity_rules[entity.index()],
            CodeOwner::Type(ty) => &self.compiled.type_rules[ty.index()],
            CodeOwner::Algorithm(id) => return &self.compiled_algorithm(id).conditions,
            CodeOwner::Attribute(_) => return &[],
        };
        cell.get_or_init(|| self.compile(self.stored_conditions(owner)))
    }

    /// The expression of a derived attribute, compiled.
    pub(crate) fn compiled_derivation(&self, attribute: AttributeId) -> Option<&Expr> {
        let AttributeKind::Derived(value) = &self[attribute].kind else { return None };
        let cell = &self.compiled.derivations[attribute.index()];
        cell.get_or_init(|| self.compile(vec![value.clone()])).first()
    }

    #[inline]
    pub(crate) fn compiled_algorithm(&self, id: AlgorithmId) -> &CompiledAlgorithm {
        self.compiled.algorithms[id.index()].get_or_init(|| {
            let algorithm = &self[id];
            let mut body = algorithm.body.clone();
            let mut conditions = self.stored_conditions(CodeOwner::Algorithm(id));
            let mut rewriter = Rewriter::new(self, algorithm.variables.len(), &body, &conditions);
            rewriter.block(&mut body);
            conditions.iter_mut().for_each(|condition| rewriter.expression(condition));
            let reads_type_only = inputs::type_only_parameters(self, algorithm);
            CompiledAlgorithm { body, conditions, reads_type_only }
        })
    }

    /// The quicker way to a function's result, if its body has a form that is known.
    #[inline]
    pub(crate) fn strategy(&self, function: AlgorithmId) -> Option<&Strategy> {
        let cell = &self.compiled.strategies[function.index()];
        cell.get_or_init(|| strategy::choose(self, function).map(Box::new)).as_deref()
    }

    fn stored_conditions(&self, owner: CodeOwner) -> Vec<Expr> {
        self.where_rules(owner).iter().map(|rule| rule.condition.clone()).collect()
    }

    fn compile(&self, mut expressions: Vec<Expr>) -> Vec<Expr> {
        let mut rewriter = Rewriter::new(self, 0, &[], &expressions);
        expressions.iter_mut().for_each(|expr| rewriter.expression(expr));
        expressions
    }
}
