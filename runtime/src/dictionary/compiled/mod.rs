//! The quicker form of a dictionary's code, made for each declaration when it is first needed.
//!
//! **The problem.** Rules are written to be read, not to be run. Taken word for word, many compare
//! each instance with every other, and a file has millions.
//!
//! **The idea.** Find the parts of the code whose result can be had with less work, and put a
//! [`Shortcut`] in their place. The rest of the tree stays, so one evaluator runs both forms, and
//! tests compare them. A shortcut is chosen by what the code says, and never by a name.
//!
//! **An example.** A global rule says that each part has an approval:
//!
//! ```text
//! SIZEOF(QUERY(p <* part | SIZEOF(QUERY(a <* approval | p IN a.items)) = 0)) = 0
//! ```
//!
//! With 1,000 parts and 1,000 approvals, that tests `p IN a.items` a million times. But:
//!
//! 1. Each QUERY is only counted, and the count is compared with 0. So it becomes a
//!    [`Shortcut::Count`], which builds no aggregate and stops at the first element that passes.
//! 2. `a.items` reads only `a`, and `p` does not change in the inner QUERY. So that QUERY gets a
//!    [`Join`]: an index from each item to its approvals. It is built once, and gives each part
//!    the few approvals that are worth testing.
//!
//! About 1,000 tests are left, after a few passes over the approvals.
//!
//! | Found in | Run in `eval/` | What it saves |
//! |---|---|---|
//! | `rewrite` | `expression`, `query` | Values that a loop computes again; counted aggregates |
//! | `join` | `query` | The scan of an inner QUERY that looks for a match |
//! | `outline`, `strategy` | `walk` | Following references along every path |
//! | `inputs` | `call`, `memo` | Calls that differ only in what the function does not read |

mod inputs;
mod join;
mod outline;
mod rewrite;
mod size;
mod strategy;

pub(crate) use self::inputs::QueryParts;
use std::ops::Range;
use std::sync::OnceLock;

pub(crate) use self::join::{Join, Operand, Probe, compares};
use self::rewrite::Rewriter;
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

/// What a function is known to compute, so that a walk can take the place of its body.
#[derive(Debug)]
pub(crate) enum Strategy {
    /// The elements of its one parameter, as a set.
    Distinct,
    /// All that can be reached from a node without passing those in the parameter `seen`.
    Closure {
        next: Neighbours,
        seen: u32,
    },
    /// What the walk finds.
    Gather(Walk),
    /// TRUE only if a key of the parameter `sought` is among what the walk finds.
    Search {
        walk: Walk,
        sought: u32,
        key: Operand,
    },
    CycleCheck(CycleCheck),
}

/// An aggregate of instances, as a function of the node in a slot.
#[derive(Debug)]
pub(crate) struct Neighbours {
    pub(crate) slot: u32,
    pub(crate) expr: Expr,
}

/// Collects `own` from a node, and from every node that `next` leads to in any number of steps.
#[derive(Debug)]
pub(crate) struct Walk {
    pub(crate) own: Neighbours,
    pub(crate) next: Neighbours,
}

/// FALSE if some path from an edge comes to a node twice, or to one in the parameter `seen`.
#[derive(Debug)]
pub(crate) struct CycleCheck {
    /// The slot that holds an edge for `end`, and a node for `edges`.
    pub(crate) slot: u32,
    /// The node that an edge leads to.
    pub(crate) end: Expr,
    /// The edges that leave a node. They may depend on the other parameters.
    pub(crate) edges: Expr,
    pub(crate) seen: u32,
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

    /// The compiled conditions of the WHERE rules of `owner`.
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
