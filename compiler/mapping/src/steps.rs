//! A reference path with its names resolved: what a program must do to follow it through data.
//!
//! The steps act in turn on a current value. Each arrow has been joined with its target, wherever
//! that was written, so `a.b -> {c.d = 1} c` gives:
//!
//! ```text
//! Move(Same, a.b)   Move(Value, c)   Group(Constraint, [Move(Same, c.d), Compare(Equal, 1)])   Move(Same, c)
//! ```

use expressc_sema::{AttributeId, NamedType, TypeId};
use expressc_syntax::Name;

/// An entity or a type, perhaps with one of the entity's attributes in hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    /// What the current value is.
    pub ty: NamedType,
    /// The attribute that the next step may read.
    pub attribute: Option<AttributeId>,
}

impl From<NamedType> for Place {
    fn from(ty: NamedType) -> Self {
        Self { ty, attribute: None }
    }
}

/// One step of a path.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Step {
    /// Goes on with the values that stand in this relation to the current one, and are of the place's
    /// type. The indexes choose among the elements of its attribute.
    Move(Relation, Place, Vec<Index>),
    /// Goes on only if the attribute in hand, or else the current value, compares so.
    Compare(Comparison, Operand),
    /// The ARM attribute has this truth value, if the path has come so far.
    Yield(bool),
    /// Sections that each start from the current value.
    Group(GroupKind, Vec<Section>),
    /// Goes on with the values that stand in this relation, and are the mapping of this ARM entity.
    Template(Relation, TemplateKind, NamedType),
}

/// One section of a group.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Section {
    /// The alternatives that it is for, as in `#1:`.
    pub label: Option<String>,
    /// The steps inside the brackets.
    pub steps: Vec<Step>,
    /// What becomes of the value at which they end.
    pub end: End,
}

/// What becomes of the value at which a section ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// The next step takes it.
    GoesOn,
    /// The section is only a condition, and the next step takes the value from before it.
    Returns,
    /// No step follows.
    Last,
}

/// How the next value stands to the current one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Relation {
    /// The value stays, and is named for the first time or again.
    Same,
    /// The value is taken as its supertype: `<=`.
    Supertype,
    /// The value is kept if it is of the subtype: `=>`.
    Subtype,
    /// The value is kept if it is of this member of the select: `select = member`.
    Member,
    /// The value is taken as one of a select that holds it.
    Select,
    /// The value is taken as one of an extension: `*>`.
    Extension,
    /// The value is taken as one of the type that was extended: `<*`.
    Base,
    /// What the attribute in hand holds: `->`.
    Value,
    /// An instance whose attribute holds the current value: `<-`.
    User,
}

/// Which elements of an aggregate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Index {
    /// `[i]`: any.
    Any,
    /// `[n]`: each at its own position.
    Nth,
    /// `[2]`
    At(u64),
}

/// How a value is compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// What a value is compared with.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Operand {
    /// A string.
    String(String),
    /// A number.
    Number(f64),
    /// TRUE or FALSE, or nothing for UNKNOWN.
    Logical(Option<bool>),
    /// An item, with the enumeration that lists it.
    Item(TypeId, Name),
    /// Another attribute.
    Attribute(Place),
}

/// What the brackets of a group say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GroupKind {
    /// `{…}`: the section must hold, and the current value stays.
    Constraint,
    /// `!{…}`: it must not hold.
    Negation,
    /// `*{…}`: it may be followed any number of times.
    Chain,
    /// `[…] […]`: each section is required.
    AllOf,
    /// `(…) (…)`: the sections are alternatives.
    OneOf,
    /// `<…>`: one or more such paths are required.
    OneOrMore,
    /// `|…|`: the entity is the supertype itself, and none of its subtypes.
    Supertype,
}

/// Which template.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TemplateKind {
    /// `/MAPPING_OF(Entity)/`
    MappingOf,
    /// `/SUBTYPE(Entity)/`
    Subtype,
    /// `/SUPERTYPE(Entity)/`
    Supertype,
}

/// `steps` and all the steps inside their groups, in order.
pub(crate) fn flattened(steps: &[Step]) -> Vec<&Step> {
    let mut all = Vec::new();
    for step in steps {
        all.push(step);
        if let Step::Group(_, sections) = step {
            all.extend(sections.iter().flat_map(|section| flattened(&section.steps)));
        }
    }
    all
}

/// The places that `steps` name, in order.
pub(crate) fn places(steps: &[Step]) -> Vec<Place> {
    let named = flattened(steps).into_iter().filter_map(|step| match step {
        Step::Move(_, place, _) | Step::Compare(_, Operand::Attribute(place)) => Some(*place),
        _ => None,
    });
    named.collect()
}

/// The places at which `steps` may start.
pub(crate) fn first_places(steps: &[Step]) -> Vec<Place> {
    match steps.first() {
        Some(Step::Move(_, place, _)) => vec![*place],
        Some(Step::Group(_, sections)) => {
            sections.iter().flat_map(|section| first_places(&section.steps)).collect()
        }
        _ => Vec::new(),
    }
}

/// The places at which `steps` may end, if each is named. One has an attribute only if that is still to be read.
pub(crate) fn last_places(steps: &[Step]) -> Option<Vec<Place>> {
    let (last, before) = steps.split_last()?;
    match last {
        Step::Move(Relation::User, place, _) => Some(vec![place.ty.into()]),
        Step::Move(_, place, _) => Some(vec![*place]),
        Step::Compare(..) => {
            Some(last_places(before)?.into_iter().map(|place| place.ty.into()).collect())
        }
        Step::Group(GroupKind::Constraint | GroupKind::Negation, _) => last_places(before),
        Step::Group(_, sections) => Some(
            sections
                .iter()
                .map(|section| last_places(&section.steps))
                .collect::<Option<Vec<_>>>()?
                .concat(),
        ),
        Step::Yield(_) | Step::Template(..) => None,
    }
}
