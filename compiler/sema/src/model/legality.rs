//! Legal instances: whether a set of entities can be one instance.
//!
//! # The problem
//!
//! An instance may be of several entities at once, and the schema restricts which of them go
//! together. Annex B defines this by listing every legal set. That takes exponential time: 30
//! subtypes with no restriction give a thousand million sets.
//!
//! # The idea
//!
//! No list is made. [`check`] tests one set directly. It is legal if
//!
//! 1. it holds the supertypes of each member, and subtype links connect all its members;
//! 2. each abstract member has a subtype in it;
//! 3. it has a subtype from each TOTAL_OVER of a member;
//! 4. it satisfies each supertype expression of a member.
//!
//! The caller says which subtype constraints count, since that depends on the view.
//!
//! [`evaluate`] works through an expression from the names upwards. A part that names no member of
//! the set is *absent*, and restricts nothing. For the other parts:
//!
//! - ONEOF holds if some operand holds, and that operand names every member that the ONEOF names.
//!   (To count the operands would be wrong, since an entity may stand in several of them.)
//! - AND holds if no operand is absent, and all of them hold.
//! - ANDOR holds if all the operands that are not absent hold.
//!
//! The lints ask a wider question: can *any* instance hold these entities, perhaps with others?
//! A larger set can correct only a broken AND or TOTAL_OVER. So [`obstacle`] adds the subtypes that
//! those name, one at a time and each with its supertypes, and tests 3 and 4 again. If one
//! addition fails, it tries the next. After [`SEARCH_LIMIT`] sets it takes an instance as possible.
//!
//! # An example
//!
//! ```text
//! ENTITY vehicle SUPERTYPE OF (ONEOF (car, boat) ANDOR (leased AND insured));
//!
//! set                     ONEOF    AND      check     obstacle
//! vehicle, car            holds    absent   legal     none
//! vehicle, car, leased    holds    broken   illegal   none: adding `insured` corrects it
//! vehicle, car, boat      broken   absent   illegal   the expression of `vehicle`
//! ```

use expressc_syntax::ast::Abstractness;

use super::{ConstraintId, EntityId, Model, SubtypeConstraint, SupertypeExpr};

/// Where a restriction on subtypes is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Restriction {
    /// In the header of this entity.
    Entity(EntityId),
    /// In this subtype constraint.
    Constraint(ConstraintId),
}

/// Why a set of entities cannot be one instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Illegal {
    /// The set holds an entity that the view lacks.
    OutsideView(EntityId),
    /// The set lacks this supertype of a member.
    MissingSupertype(EntityId),
    /// The set is empty, or subtype links do not connect its members.
    Disconnected,
    /// The set holds an abstract entity and none of its subtypes.
    Abstract(Restriction),
    /// The set holds none of the subtypes in a TOTAL_OVER.
    NotTotal(ConstraintId),
    /// The set breaks a supertype expression.
    Expression(Restriction),
}

/// `applies` says which subtype constraints count.
pub(crate) fn check(
    model: &Model,
    set: &[EntityId],
    applies: &dyn Fn(ConstraintId) -> bool,
) -> Result<(), Illegal> {
    let mut supertypes = set.iter().flat_map(|&member| &model[member].supertypes);
    if let Some(&missing) = supertypes.find(|supertype| !set.contains(supertype)) {
        return Err(Illegal::MissingSupertype(missing));
    }
    if !is_connected(model, set) {
        return Err(Illegal::Disconnected);
    }
    for &member in set
        .iter()
        .filter(|member| !set.iter().any(|&other| model[other].supertypes.contains(member)))
    {
        if model[member].syntax.abstractness != Abstractness::Concrete {
            return Err(Illegal::Abstract(Restriction::Entity(member)));
        }
        let mut constraints = model[member].constraints.iter();
        if let Some(&constraint) =
            constraints.find(|&&id| applies(id) && model[id].syntax.is_abstract)
        {
            return Err(Illegal::Abstract(Restriction::Constraint(constraint)));
        }
    }
    check_combination(model, set, applies)
}

/// Tests only the supertype expressions and TOTAL_OVERs.
fn check_combination(
    model: &Model,
    set: &[EntityId],
    applies: &dyn Fn(ConstraintId) -> bool,
) -> Result<(), Illegal> {
    let breaks = |expression: &Option<SupertypeExpr>| {
        expression.as_ref().is_some_and(|expression| !evaluate(expression, set).holds)
    };
    for &member in set {
        if breaks(&model[member].supertype_of) {
            return Err(Illegal::Expression(Restriction::Entity(member)));
        }
        for &id in model[member].constraints.iter().filter(|&&id| applies(id)) {
            let SubtypeConstraint { expression, total_over, .. } = &model[id];
            if breaks(expression) {
                return Err(Illegal::Expression(Restriction::Constraint(id)));
            }
            if !total_over.is_empty() && !total_over.iter().any(|subtype| set.contains(subtype)) {
                return Err(Illegal::NotTotal(id));
            }
        }
    }
    Ok(())
}

/// After trying this many sets, the search takes an instance to be possible.
const SEARCH_LIMIT: u32 = 64;

/// What keeps every instance from holding all of `set`, whichever other entities it holds too.
pub(crate) fn obstacle(
    model: &Model,
    set: &[EntityId],
    applies: &dyn Fn(ConstraintId) -> bool,
) -> Option<Restriction> {
    search(model, set, applies, &mut 0).err()
}

/// The subtypes that must stand beside some other.
pub(crate) fn joined_by_and(expression: &SupertypeExpr) -> Vec<EntityId> {
    match expression {
        SupertypeExpr::And(_) => expression.entities(),
        _ => expression.operands().iter().flat_map(joined_by_and).collect(),
    }
}

/// Looks for a superset of `set` that breaks no expression and no TOTAL_OVER.
fn search(
    model: &Model,
    set: &[EntityId],
    applies: &dyn Fn(ConstraintId) -> bool,
    tried: &mut u32,
) -> Result<(), Restriction> {
    *tried += 1;
    let (restriction, additions) = match check_combination(model, set, applies) {
        Err(Illegal::NotTotal(constraint)) => {
            (Restriction::Constraint(constraint), model[constraint].total_over.clone())
        }
        Err(Illegal::Expression(restriction)) => {
            let expression = match restriction {
                Restriction::Entity(entity) => &model[entity].supertype_of,
                Restriction::Constraint(constraint) => &model[constraint].expression,
            };
            (restriction, expression.iter().flat_map(joined_by_and).collect())
        }
        _ => return Ok(()),
    };
    for addition in additions.into_iter().filter(|addition| !set.contains(addition)) {
        let added = model[addition].lineage.iter().filter(|entity| !set.contains(entity));
        let larger: Vec<EntityId> = set.iter().chain(added).copied().collect();
        if *tried > SEARCH_LIMIT || search(model, &larger, applies, tried).is_ok() {
            return Ok(());
        }
    }
    Err(restriction)
}

fn is_connected(model: &Model, set: &[EntityId]) -> bool {
    let linked = |a: EntityId, b: EntityId| {
        model[a].supertypes.contains(&b) || model[b].supertypes.contains(&a)
    };
    let mut outside = set.to_vec();
    let Some(first) = outside.pop() else { return false };
    let mut pending = vec![first];
    while let Some(member) = pending.pop() {
        pending.extend(outside.extract_if(.., |other| member == *other || linked(member, *other)));
    }
    outside.is_empty()
}

struct Outcome {
    /// The members of the set that the expression names, each once.
    named: Vec<EntityId>,
    /// An expression that names none holds.
    holds: bool,
}

fn evaluate(expression: &SupertypeExpr, set: &[EntityId]) -> Outcome {
    if let SupertypeExpr::Entity(entity) = expression {
        return Outcome {
            named: if set.contains(entity) { vec![*entity] } else { Vec::new() },
            holds: true,
        };
    }
    let operands = expression.operands();
    let outcomes = operands.iter().map(|operand| evaluate(operand, set));
    let present: Vec<Outcome> = outcomes.filter(|outcome| !outcome.named.is_empty()).collect();
    let mut named: Vec<EntityId> =
        present.iter().flat_map(|outcome| &outcome.named).copied().collect();
    named.sort_unstable();
    named.dedup();
    let holds = named.is_empty()
        || match expression {
            SupertypeExpr::OneOf(_) => {
                present.iter().any(|operand| operand.holds && operand.named.len() == named.len())
            }
            SupertypeExpr::And(_) if present.len() < operands.len() => false,
            _ => present.iter().all(|operand| operand.holds),
        };
    Outcome { named, holds }
}
