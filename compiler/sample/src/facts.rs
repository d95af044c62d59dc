//! What can be said of attributes and rules without any data.

use expressc_runtime::dictionary::{
    AggregateKind, AggregateType, AttributeId, AttributeKind, Builtin, EntityId, Expr, NamedType,
    Operator, Step, Type, TypeName,
};
use expressc_runtime::{Dictionary, Logical, Value};

use crate::values::compares;

/// The explicit and inverse attributes that an entity cannot leave empty, each by its last declaration.
pub(crate) fn mandatory_attributes(dictionary: &Dictionary, entity: EntityId) -> Vec<AttributeId> {
    let mut in_force: Vec<AttributeId> = Vec::new();
    for &id in dictionary[entity].lineage.iter().flat_map(|&owner| &dictionary[owner].attributes) {
        if dictionary[id].origin != id {
            in_force.retain(|&earlier| dictionary[earlier].origin != dictionary[id].origin);
        }
        in_force.push(id);
    }
    in_force.retain(|&id| match (&dictionary[id].kind, &dictionary[id].ty) {
        (AttributeKind::Explicit(is_optional), _) => !is_optional,
        (AttributeKind::Inverse(_), Type::Aggregate(aggregate)) => needs_elements(aggregate),
        (kind, _) => matches!(kind, AttributeKind::Inverse(_)),
    });
    in_force
}

pub(crate) fn needs_elements(aggregate: &AggregateType) -> bool {
    match aggregate.kind {
        AggregateKind::Array => !aggregate.optional,
        _ => aggregate.low.known().is_some_and(|low| low > 0),
    }
}

pub(crate) fn is_always_false(dictionary: &Dictionary, entity: EntityId, condition: &Expr) -> bool {
    Analysis::new(dictionary, Some(entity)).verdicts(condition).most == Logical::False
}

/// The verdicts that a condition may have, in the order FALSE, UNKNOWN, TRUE.
#[derive(Clone, Copy)]
pub(crate) struct Verdicts {
    pub(crate) least: Logical,
    pub(crate) most: Logical,
}

impl Verdicts {
    const ANY: Self = Self { least: Logical::False, most: Logical::True };

    fn only(verdict: impl Into<Logical>) -> Self {
        let verdict = verdict.into();
        Self { least: verdict, most: verdict }
    }
}

pub(crate) struct Analysis<'d> {
    dictionary: &'d Dictionary,
    /// The entity of SELF.
    entity: Option<EntityId>,
    /// The facts that narrowed the verdicts, as a message would give them.
    pub(crate) reasons: Vec<String>,
}

impl<'d> Analysis<'d> {
    pub(crate) fn new(dictionary: &'d Dictionary, entity: Option<EntityId>) -> Self {
        Self { dictionary, entity, reasons: Vec::new() }
    }

    pub(crate) fn verdicts(&mut self, condition: &Expr) -> Verdicts {
        match condition {
            Expr::Logical(verdict) => Verdicts::only(*verdict),
            Expr::Not(operand) => {
                let Verdicts { least, most } = self.verdicts(operand);
                Verdicts { least: !most, most: !least }
            }
            Expr::IsA(_, name) if self.names_nothing(name) => Verdicts::only(false),
            Expr::IsA(value, name)
                if matches!(**value, Expr::SelfValue) && self.is_supertype(name) =>
            {
                Verdicts::only(true)
            }
            Expr::Builtin(Builtin::Exists, arguments)
                if arguments.iter().any(|value| self.is_mandatory(value)) =>
            {
                Verdicts::only(true)
            }
            Expr::Chain(first, rest) => match (&**first, &rest[..]) {
                (Expr::Builtin(Builtin::SizeOf, arguments), &[(operator, Expr::Integer(size))])
                    if operator.is_relational()
                        && let [aggregate] = &arguments[..] =>
                {
                    self.size_verdicts(
                        aggregate,
                        compares(&Value::Integer(0), operator, &Value::Integer(size)),
                    )
                }
                _ => self.chain_verdicts(first, rest),
            },
            _ => Verdicts::ANY,
        }
    }

    fn chain_verdicts(&mut self, first: &Expr, rest: &[(Operator, Expr)]) -> Verdicts {
        let mut all = self.verdicts(first);
        for (operator, operand) in rest {
            let join = match operator {
                Operator::And => Logical::min,
                Operator::Or => Logical::max,
                _ => return Verdicts::ANY,
            };
            let next = self.verdicts(operand);
            all = Verdicts { least: join(all.least, next.least), most: join(all.most, next.most) };
        }
        all
    }

    /// Of a test of the size of an aggregate, whose verdict for an empty one is given.
    fn size_verdicts(&mut self, aggregate: &Expr, if_empty: bool) -> Verdicts {
        match aggregate {
            Expr::TypesAmong(_, names) if names.iter().all(|name| self.names_nothing(name)) => {
                Verdicts::only(if_empty)
            }
            Expr::UsedIn(_, role)
                if !role.text.is_empty() && self.dictionary.role(&role.text).is_none() =>
            {
                self.note(format!(
                    "'{}' names no attribute that {} can see",
                    role.text,
                    self.dictionary.name()
                ));
                or_unknown(if_empty)
            }
            Expr::Query(_, _, condition) if self.verdicts(condition).most != Logical::True => {
                or_unknown(if_empty)
            }
            Expr::Query(_, source, _) => self.size_verdicts(source, if_empty),
            _ => Verdicts::ANY,
        }
    }

    fn names_nothing(&mut self, name: &TypeName) -> bool {
        let names_nothing =
            name.text.contains('.') && self.dictionary.qualified_type(&name.text).is_none();
        if names_nothing {
            self.note(format!(
                "'{}' names no type that {} can see",
                name.text,
                self.dictionary.name()
            ));
        }
        names_nothing
    }

    fn is_supertype(&mut self, name: &TypeName) -> bool {
        let (Some(entity), Some(NamedType::Entity(named))) =
            (self.entity, self.dictionary.qualified_type(&name.text))
        else {
            return false;
        };
        let (entity, supertype) =
            (&self.dictionary[entity], &self.dictionary[named].names.declared);
        if entity.lineage.contains(&named) {
            self.note(format!("every {} is a {supertype}", entity.names.declared));
        }
        entity.lineage.contains(&named)
    }

    fn is_mandatory(&mut self, value: &Expr) -> bool {
        let (Some(entity), Expr::Path(base, steps), dictionary) =
            (self.entity, value, self.dictionary)
        else {
            return false;
        };
        let origin = match (&**base, &steps[..]) {
            (Expr::SelfValue, &[Step::Attribute(origin)]) => origin,
            (Expr::SelfValue, &[Step::Group(group), Step::Attribute(origin)])
                if dictionary[entity].lineage.contains(&group) =>
            {
                origin
            }
            _ => return false,
        };
        let is_mandatory = !dictionary.is_derived_by_subtype(origin)
            && mandatory_attributes(dictionary, entity).into_iter().any(|id| {
                dictionary[id].origin == origin
                    && matches!(dictionary[id].kind, AttributeKind::Explicit(_))
            });
        if is_mandatory {
            self.note(format!(
                "{} is not OPTIONAL in {}",
                dictionary[origin].name, dictionary[entity].names.declared
            ));
        }
        is_mandatory
    }

    fn note(&mut self, reason: String) {
        if !self.reasons.contains(&reason) {
            self.reasons.push(reason);
        }
    }
}

/// The aggregate may also be `?`.
fn or_unknown(verdict: bool) -> Verdicts {
    let verdict = Logical::from(verdict);
    Verdicts { least: verdict.min(Logical::Unknown), most: verdict.max(Logical::Unknown) }
}
