//! Finds two rules of one entity of which one needs an aggregate to have elements, and the other to have none.
//!
//! ```text
//! ENTITY item;                   WHERE WR1: SIZEOF(users(SELF)) > 0;
//! ENTITY note SUBTYPE OF (item); WHERE WR2: SIZEOF(QUERY(u <* users(SELF) | NOT ('S.LOST' IN TYPEOF(u)))) = 0;
//! ```
//!
//! No type has that name, so the QUERY takes every user, and no note can exist. Both rules would be UNKNOWN,
//! and so hold, if `users` gave `?`. So the function must plainly never do that.

use expressc_runtime::dictionary::{
    AggregateKind, Algorithm, AlgorithmId, Builtin, EntityId, Expr, Operator, Statement, Step,
    Variable, WhereRule, for_each_statement,
};
use expressc_runtime::{Dictionary, Logical, Value};

use crate::facts::{Analysis, size_test};
use crate::values::compares;

/// An aggregate that depends on SELF alone, and is never `?`.
#[derive(PartialEq)]
enum Gathered<'d> {
    Users(&'d str),
    Call(AlgorithmId),
}

/// Says which of `rules`, all of which an instance of `entity` must satisfy, cannot both hold.
pub(crate) fn between(
    dictionary: &Dictionary,
    entity: EntityId,
    rules: &[&WhereRule],
) -> Option<String> {
    rules.iter().find_map(|emptier| {
        let (Expr::Query(_, source, condition), Operator::Equal, 0) =
            size_test(&emptier.condition)?
        else {
            return None;
        };
        let gathered = Gathered::of(dictionary, source)?;
        let mut analysis = Analysis::new(dictionary, Some(entity));
        (analysis.verdicts(condition).least == Logical::True).then_some(())?;
        let filler = rules.iter().find(|rule| {
            size_test(&rule.condition).is_some_and(|(aggregate, operator, size)| {
                !compares(&Value::Integer(0), operator, &Value::Integer(size))
                    && Gathered::of(dictionary, aggregate).as_ref() == Some(&gathered)
            })
        })?;
        let what = match gathered {
            Gathered::Users(role) => format!("user in the role '{role}'"),
            Gathered::Call(function) => format!("element in {}(SELF)", dictionary[function].name),
        };
        Some(format!(
            "{} allows no {what}{}, but {} needs one",
            emptier.name,
            analysis.because(),
            filler.name
        ))
    })
}

impl<'d> Gathered<'d> {
    fn of(dictionary: &Dictionary, aggregate: &'d Expr) -> Option<Self> {
        match aggregate {
            Expr::UsedIn(value, role) if matches!(**value, Expr::SelfValue) => {
                Some(Self::Users(&role.text))
            }
            Expr::Call(function, arguments) if matches!(arguments[..], [Expr::SelfValue]) => {
                Collector { dictionary, function: &dictionary[*function] }
                    .never_gives_nothing()
                    .map(|()| Self::Call(*function))
            }
            _ => None,
        }
    }
}

/// A function that starts with an empty SET or BAG, only adds elements of others to it, and returns it.
struct Collector<'d> {
    dictionary: &'d Dictionary,
    function: &'d Algorithm,
}

/// `REPEAT counter := 1 TO HIINDEX(aggregate)`, by slot, around statements that leave the aggregate as it is.
#[derive(Clone, Copy, PartialEq)]
struct Loop {
    counter: u32,
    aggregate: u32,
}

impl Collector<'_> {
    fn never_gives_nothing(&self) -> Option<()> {
        let [body @ .., Statement::Return(result)] = &self.function.body[..] else { return None };
        let result = slot(result).filter(|&it| self.is_set_or_bag(it))?;
        let mut opening =
            body.iter().take_while(|statement| matches!(statement, Statement::Assign(..)));
        let start = opening.position(|statement| {
            matches!(statement, Statement::Assign(target, Expr::Aggregate(items)) if slot(target) == Some(result) && items.is_empty())
        })?;
        self.only_adds(&body[start + 1..], result, &[]).then_some(())
    }

    fn only_adds(&self, statements: &[Statement], result: u32, loops: &[Loop]) -> bool {
        statements.iter().all(|statement| match statement {
            Statement::Assign(target, Expr::Chain(first, rest)) if slot(target) == Some(result) => {
                slot(first) == Some(result)
                    && rest.iter().all(|(operator, added)| {
                        *operator == Operator::Add && is_element(added, loops)
                    })
            }
            Statement::Assign(target, _) => slot(target).is_some_and(|other| other != result),
            Statement::If(_, then, otherwise) => {
                [then, otherwise].iter().all(|it| self.only_adds(it, result, loops))
            }
            Statement::Repeat(repeat) => {
                let own = repeat.counter.as_ref().and_then(|counter| {
                    match (&counter.from, &counter.to, &counter.step) {
                        (
                            Expr::Integer(1),
                            Expr::Builtin(Builtin::HiIndex | Builtin::SizeOf, of),
                            Expr::Integer(1),
                        ) => Some(Loop { counter: counter.slot, aggregate: slot(of.first()?)? }),
                        _ => None,
                    }
                });
                let own = own.filter(|it| {
                    self.is_set_or_bag(it.aggregate) && !assigns(&repeat.body, it.aggregate)
                });
                self.only_adds(&repeat.body, result, &[loops, own.as_slice()].concat())
            }
            _ => false,
        })
    }

    /// Whether a variable is a SET or a BAG, and so can hold no `?`.
    fn is_set_or_bag(&self, slot: u32) -> bool {
        let ty = self
            .function
            .variables
            .get(slot as usize)
            .and_then(|ty| self.dictionary.aggregate_type(ty));
        ty.is_some_and(|ty| matches!(ty.kind, AggregateKind::Set | AggregateKind::Bag))
    }
}

fn is_element(value: &Expr, loops: &[Loop]) -> bool {
    let Expr::Path(base, steps) = value else { return false };
    let [Step::Index(index)] = &steps[..] else { return false };
    slot(index)
        .zip(slot(base))
        .is_some_and(|(counter, aggregate)| loops.contains(&Loop { counter, aggregate }))
}

fn assigns(statements: &[Statement], variable: u32) -> bool {
    let mut found = false;
    for_each_statement(statements, &mut |it| {
        found |= matches!(it, Statement::Assign(target, _) if slot(target) == Some(variable))
    });
    found
}

fn slot(expr: &Expr) -> Option<u32> {
    if let Expr::Variable(Variable::Local(slot)) = *expr { Some(slot) } else { None }
}
