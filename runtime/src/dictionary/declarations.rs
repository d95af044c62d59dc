//! What a schema declares, as one view sees it.

use std::ops::Index;

use super::codec::{Codec, records, variants};
use super::{Dictionary, Expr, Statement};

macro_rules! ids {
    ($($id:ident => $node:ident in $arena:ident,)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub u32);

        impl $id {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Codec for $id {
            fn encode(&self, out: &mut Vec<u8>) {
                self.0.encode(out);
            }

            fn decode(input: &mut &[u8]) -> Option<Self> {
                u32::decode(input).map(Self)
            }
        }

        impl Index<$id> for Dictionary {
            type Output = $node;

            fn index(&self, id: $id) -> &$node {
                &self.declarations.$arena[id.index()]
            }
        }

        impl Dictionary {
            #[doc(hidden)]
            pub fn $arena(&self) -> impl Iterator<Item = ($id, &$node)> {
                (0..).map($id).zip(&self.declarations.$arena)
            }
        }
    )*};
}

ids! {
    EntityId => Entity in entities,
    AttributeId => Attribute in attributes,
    TypeId => DefinedType in types,
    ConstantId => Constant in constants,
    AlgorithmId => Algorithm in algorithms,
}

records! {
    /// Everything that is stored of a dictionary.
    #[derive(Default)]
    Declarations {
        /// The name of the root schema.
        name: String,
        /// The upper-case names of the schemas that qualify type names.
        schemas: Vec<String>,
        entities: Vec<Entity>,
        attributes: Vec<Attribute>,
        types: Vec<DefinedType>,
        constants: Vec<Constant>,
        algorithms: Vec<Algorithm>,
    }

    /// The names of an entity or a defined type.
    Names {
        /// As its declaration spells it.
        declared: String,
        /// As Part 21 writes it, unique in the dictionary. Absent if no data can have this type.
        keyword: Option<String>,
        /// What TYPEOF calls it: each upper-case name, with the schemas that know it by that name.
        qualified: Vec<(String, Vec<u32>)>,
    }

    Entity {
        names: Names,
        supertypes: Vec<EntityId>,
        /// All its supertypes in Part 21 order, and then itself.
        lineage: Vec<EntityId>,
        /// The root schema neither declares nor USEs it, so an instance needs a user.
        dependent: bool,
        constraints: Vec<Constraint>,
        /// What it declares or redeclares, in order.
        attributes: Vec<AttributeId>,
        unique_rules: Vec<UniqueRule>,
        where_rules: Vec<WhereRule>,
    }

    /// A subtype constraint, or the supertype part of an entity's header.
    Constraint {
        name: String,
        text: String,
        is_abstract: bool,
        /// The subtypes of TOTAL_OVER that are in the view.
        total_over: Vec<EntityId>,
        expression: Option<Subtypes>,
    }

    /// One declaration or redeclaration of an attribute.
    Attribute {
        name: String,
        owner: EntityId,
        /// The first declaration, which identifies the attribute in an instance.
        origin: AttributeId,
        kind: AttributeKind,
        ty: Type,
    }

    UniqueRule {
        /// `Entity.label`
        name: String,
        text: String,
        attributes: Vec<AttributeId>,
    }

    WhereRule {
        /// `Declaration.label`
        name: String,
        text: String,
        condition: Expr,
    }

    DefinedType {
        names: Names,
        body: TypeBody,
        where_rules: Vec<WhereRule>,
    }

    AggregateType {
        kind: AggregateKind,
        low: Bound,
        high: Bound,
        optional: bool,
        unique: bool,
        element: Type,
    }

    Width {
        value: Bound,
        fixed: bool,
    }

    Constant {
        name: String,
        /// Declared inside an algorithm.
        nested: bool,
        ty: Type,
        value: Expr,
    }

    /// A function, procedure or global rule.
    Algorithm {
        name: String,
        kind: AlgorithmKind,
        /// Declared inside another algorithm, whose variables it may read.
        nested: bool,
        /// The types of the parameters and then of the locals, by slot.
        variables: Vec<Type>,
        /// For each parameter, whether it is VAR.
        parameters: Vec<bool>,
        /// Starts by assigning the initial values of the locals.
        body: Vec<Statement>,
    }
}

variants! {
    /// A supertype expression.
    Subtypes {
        0 Entity(entity: EntityId),
        /// A subtype outside the view, which no instance has.
        1 Absent,
        2 OneOf(operands: Vec<Subtypes>),
        3 And(operands: Vec<Subtypes>),
        4 AndOr(operands: Vec<Subtypes>),
    }

    AttributeKind {
        0 Explicit(optional: bool),
        1 Derived(value: Expr),
        2 Inverse(role: Role),
    }

    TypeBody {
        0 Underlying(ty: Type),
        /// The domain in this view. Nested selects are not expanded.
        1 Select(members: Vec<NamedType>),
        /// The domain in this view, in upper case.
        2 Enumeration(items: Vec<String>),
    }

    #[derive(Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
    NamedType {
        0 Entity(entity: EntityId),
        1 Defined(ty: TypeId),
    }

    Type {
        0 Integer,
        1 Real,
        2 Number,
        3 Boolean,
        4 Logical,
        5 String(width: Option<Box<Width>>),
        6 Binary(width: Option<Box<Width>>),
        7 Entity(entity: EntityId),
        8 Defined(ty: TypeId),
        9 Aggregate(aggregate: Box<AggregateType>),
        10 Generic,
        11 GenericEntity,
    }

    #[derive(Copy, PartialEq, Eq)]
    AggregateKind {
        0 Array,
        1 Bag,
        2 List,
        3 Set,
        /// `AGGREGATE`, and the kind of an initialiser such as `[1, 2]`.
        4 Any,
    }

    Bound {
        0 Known(value: i64),
        1 Unlimited,
        2 Computed(value: Box<Expr>),
    }

    AlgorithmKind {
        0 Function(result: Type),
        1 Procedure,
        2 Rule(rules: Vec<WhereRule>),
    }
}

records! {
    /// A way to refer to an instance: from an instance of `entity`, through `attribute`.
    #[derive(Copy)]
    Role {
        entity: EntityId,
        /// A first declaration.
        attribute: AttributeId,
    }
}

impl AggregateKind {
    pub(crate) fn keyword(self) -> &'static str {
        match self {
            Self::Array => "ARRAY",
            Self::Bag => "BAG",
            Self::List => "LIST",
            Self::Set => "SET",
            Self::Any => "AGGREGATE",
        }
    }

    pub(crate) fn is_unordered(self) -> bool {
        matches!(self, Self::Bag | Self::Set)
    }
}

impl NamedType {
    pub fn defined(self) -> Option<TypeId> {
        if let Self::Defined(ty) = self { Some(ty) } else { None }
    }
}

impl Type {
    /// The type inside all the aggregates written here.
    pub fn innermost(&self) -> &Type {
        if let Type::Aggregate(aggregate) = self { aggregate.element.innermost() } else { self }
    }

    pub(crate) fn has_computed_bounds(&self) -> bool {
        let Type::Aggregate(aggregate) = self else { return false };
        matches!(aggregate.low, Bound::Computed(_))
            || matches!(aggregate.high, Bound::Computed(_))
            || aggregate.element.has_computed_bounds()
    }
}

impl Bound {
    pub fn known(&self) -> Option<i64> {
        if let Self::Known(value) = self { Some(*value) } else { None }
    }
}

impl AttributeKind {
    /// Whether it is explicit and OPTIONAL.
    #[inline]
    pub fn is_optional(&self) -> bool {
        matches!(*self, Self::Explicit(optional) if optional)
    }

    /// Whether it is explicit and not OPTIONAL.
    #[inline]
    pub fn is_mandatory(&self) -> bool {
        matches!(*self, Self::Explicit(optional) if !optional)
    }
}
