//! What can be said of attributes and rules without any data.

use expressc_runtime::dictionary::{
    AggregateKind, AggregateType, AlgorithmKind, Attribute, AttributeId, AttributeKind, Builtin,
    EntityId, Expr, NamedType, Operator, Step, Type, TypeBody, TypeName,
};
use expressc_runtime::{Dictionary, Logical, Value};

use crate::values::compares;

const LONGEST_TUPLE: i64 = 4;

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

/// Whether it is a short list of numbers, such as coordinates. Those usually have all their places.
pub(crate) fn is_tuple_of_numbers(dictionary: &Dictionary, aggregate: &AggregateType) -> bool {
    let element = match aggregate.element {
        Type::Defined(id) if let TypeBody::Underlying(underlying) = dictionary.base(id) => {
            underlying
        }
        _ => &aggregate.element,
    };
    aggregate.kind == AggregateKind::List
        && aggregate.high.known().is_some_and(|high| high <= LONGEST_TUPLE)
        && matches!(element, Type::Real | Type::Number)
}

/// The parts of `SIZEOF(aggregate) operator size`.
pub(crate) fn size_test(condition: &Expr) -> Option<(&Expr, Operator, i64)> {
    let Expr::Chain(first, rest) = condition else { return None };
    match (&**first, &rest[..]) {
        (Expr::Builtin(Builtin::SizeOf, arguments), &[(operator, Expr::Integer(size))])
            if operator.is_relational() =>
        {
            Some((arguments.first()?, operator, size))
        }
        _ => None,
    }
}

pub(crate) fn is_always_false(dictionary: &Dictionary, entity: EntityId, condition: &Expr) -> bool {
    Analysis::new(dictionary, Some(entity)).verdicts(condition).most == Logical::False
}

/// The verdicts that a condition may have, in the order FALSE, UNKNOWN, TRUE.
#[derive(Clone, Copy, PartialEq)]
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
    reasons: Vec<String>,
}

impl<'d> Analysis<'d> {
    pub(crate) fn new(dictionary: &'d Dictionary, entity: Option<EntityId>) -> Self {
        Self { dictionary, entity, reasons: Vec::new() }
    }

    pub(crate) fn verdicts(&mut self, condition: &Expr) -> Verdicts {
        let known_reasons = self.reasons.len();
        let verdicts = self.verdicts_by_form(condition);
        if verdicts == Verdicts::ANY {
            self.reasons.truncate(known_reasons);
        }
        verdicts
    }

    /// The reasons so far, as the end of a sentence.
    pub(crate) fn because(&self) -> String {
        if self.reasons.is_empty() {
            String::new()
        } else {
            format!(", because {}", self.reasons.join(", and "))
        }
    }

    fn verdicts_by_form(&mut self, condition: &Expr) -> Verdicts {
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
            Expr::IsA(value, name) if self.is_aggregate_and_entity(value, name) => {
                Verdicts::only(false)
            }
            Expr::Builtin(Builtin::Exists, arguments)
                if arguments
                    .iter()
                    .any(|value| self.is_mandatory(value) || self.is_inverse_aggregate(value)) =>
            {
                Verdicts::only(true)
            }
            _ if let Some((aggregate, operator, size)) = size_test(condition) => {
                let holds_for =
                    |count| compares(&Value::Integer(count), operator, &Value::Integer(size));
                let asks_if_empty =
                    size <= 1 && holds_for(0) != holds_for(1) && holds_for(1) == holds_for(2);
                if asks_if_empty && self.selects_some(aggregate) {
                    return Verdicts::only(holds_for(1));
                }
                self.size_verdicts(aggregate, holds_for(0))
            }
            Expr::Chain(first, rest) => self.chain_verdicts(first, rest),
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

    /// The verdicts that a test of an aggregate's size can have. `if_empty` is that for an empty one.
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
            Expr::UsedIn(_, role)
                if self
                    .dictionary
                    .role(&role.text)
                    .is_some_and(|role| self.takes_nothing(role.attribute)) =>
            {
                or_unknown(if_empty)
            }
            // A QUERY keeps the size of an ARRAY, and puts `?` for each element that it does not select.
            Expr::Query(_, source, condition)
                if self.is_no_array(source) && self.verdicts(condition).most != Logical::True =>
            {
                or_unknown(if_empty)
            }
            Expr::Query(_, source, _) => self.size_verdicts(source, if_empty),
            _ => Verdicts::ANY,
        }
    }

    fn is_no_array(&self, aggregate: &Expr) -> bool {
        let dictionary = self.dictionary;
        let is_other_kind = |ty: &Type| {
            let kind = dictionary.aggregate_type(ty).map(|aggregate| aggregate.kind);
            matches!(kind, Some(AggregateKind::Bag | AggregateKind::List | AggregateKind::Set))
        };
        match aggregate {
            Expr::UsedIn(..) | Expr::Population(_) | Expr::TypesAmong(..) => true,
            Expr::Builtin(function, _) => {
                matches!(function, Builtin::UsedIn | Builtin::RolesOf | Builtin::TypeOf)
            }
            Expr::Query(_, source, _) => self.is_no_array(source),
            Expr::Chain(first, rest) => {
                self.is_no_array(first) && rest.iter().all(|(_, it)| self.is_no_array(it))
            }
            Expr::Path(_, steps) => {
                matches!(steps.last(), Some(&Step::Attribute(origin)) if is_other_kind(&dictionary[origin].ty))
            }
            Expr::Call(function, _) => {
                matches!(&dictionary[*function].kind, AlgorithmKind::Function(result) if is_other_kind(result))
            }
            _ => false,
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
        let entity = &self.dictionary[entity];
        let supertype = &self.dictionary[named].names.declared;
        if entity.lineage.contains(&named) {
            self.note(format!("every {} is a {supertype}", entity.names.declared));
        }
        entity.lineage.contains(&named)
    }

    /// The attribute of SELF that an expression is, by its first declaration.
    fn own_attribute(&self, value: &Expr) -> Option<(EntityId, AttributeId)> {
        let (Some(entity), Expr::Path(base, steps)) = (self.entity, value) else { return None };
        let lineage = &self.dictionary[entity].lineage;
        let origin = match (&**base, &steps[..]) {
            (Expr::SelfValue, &[Step::Attribute(origin)]) => origin,
            (Expr::SelfValue, &[Step::Group(group), Step::Attribute(origin)])
                if lineage.contains(&group) =>
            {
                origin
            }
            _ => return None,
        };
        lineage.contains(&self.dictionary[origin].owner).then_some((entity, origin))
    }

    /// The last declaration of the attribute of SELF that `value` reads, if it is mandatory and no subtype derives it.
    fn mandatory_attribute(&self, value: &Expr) -> Option<&'d Attribute> {
        let ((entity, origin), dictionary) = (self.own_attribute(value)?, self.dictionary);
        let mut mandatory =
            mandatory_attributes(dictionary, entity).into_iter().map(|id| &dictionary[id]);
        mandatory.find(|attribute| {
            attribute.origin == origin && !dictionary.is_derived_by_subtype(origin)
        })
    }

    fn is_mandatory(&mut self, value: &Expr) -> bool {
        let explicit = self
            .mandatory_attribute(value)
            .filter(|attribute| matches!(attribute.kind, AttributeKind::Explicit(_)));
        explicit
            .inspect(|attribute| self.note(format!("{} is not OPTIONAL", attribute.name)))
            .is_some()
    }

    fn is_inverse_aggregate(&mut self, value: &Expr) -> bool {
        let attribute = self.own_attribute(value).map(|(_, origin)| &self.dictionary[origin]);
        let Some(Attribute {
            name, kind: AttributeKind::Inverse(_), ty: Type::Aggregate(_), ..
        }) = attribute
        else {
            return false;
        };
        self.note(format!("the inverse {name} may be empty, but always exists"));
        true
    }

    /// Whether it is a QUERY that takes every element of an attribute which must have some.
    fn selects_some(&mut self, aggregate: &Expr) -> bool {
        let Expr::Query(_, source, condition) = aggregate else { return false };
        let has_elements = |attribute: &&Attribute| {
            self.dictionary.aggregate_type(&attribute.ty).is_some_and(needs_elements)
        };
        let Some(attribute) = self.mandatory_attribute(source).filter(has_elements) else {
            return false;
        };
        let selects_all = self.verdicts(condition).least == Logical::True;
        if selects_all {
            self.note(format!("{} cannot be empty", attribute.name));
        }
        selects_all
    }

    fn is_aggregate_and_entity(&mut self, value: &Expr, name: &TypeName) -> bool {
        let Some(attribute) = self.own_attribute(value).map(|(_, origin)| &self.dictionary[origin])
        else {
            return false;
        };
        let differs = matches!(attribute.ty, Type::Aggregate(_))
            && matches!(self.dictionary.qualified_type(&name.text), Some(NamedType::Entity(_)));
        if differs {
            self.note(format!(
                "{} is an aggregate, and so is not of type '{}'",
                attribute.name, name.text
            ));
        }
        differs
    }

    fn takes_nothing(&mut self, attribute: AttributeId) -> bool {
        let (&Type::Defined(ty), dictionary) =
            (self.dictionary[attribute].ty.innermost(), self.dictionary)
        else {
            return false;
        };
        let is_empty = dictionary.is_select(ty) && dictionary.leaves(ty).is_empty();
        if is_empty {
            self.note(format!(
                "the select {} is empty in {}",
                dictionary[ty].names.declared,
                dictionary.name()
            ));
        }
        is_empty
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
