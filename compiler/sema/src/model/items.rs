//! Declarations with their names resolved. Each keeps its syntax, for expressions and spans.

use std::sync::{Arc, OnceLock};

use expressc_syntax::ast::{self, Ident, InterfaceKind};
use expressc_syntax::{Name, Span};

use super::{
    AlgorithmId, AttributeId, ConstraintId, EntityId, ItemId, Lineage, NamedType, SchemaId, Type,
    TypeId,
};

/// A schema.
#[derive(Debug)]
#[non_exhaustive]
pub struct Schema {
    /// The schema's name.
    pub name: Name,
    /// The schema's syntax.
    pub syntax: Arc<ast::Schema>,
    /// Whether it comes from a library, which the author cannot correct.
    pub in_library: bool,
    /// The schema's interfaces to schemas that exist, in order.
    pub interfaces: Vec<Interface>,
    /// What it declares at its top level, in order.
    pub items: Vec<ItemId>,
    /// The items of its view that it cannot name, in order. Few schemas are ever asked.
    pub(crate) implicit_items: OnceLock<Vec<ItemId>>,
}

/// A USE FROM or REFERENCE FROM specification.
#[derive(Debug)]
#[non_exhaustive]
pub struct Interface {
    /// USE or REFERENCE.
    pub kind: InterfaceKind,
    /// The schema after FROM.
    pub schema: SchemaId,
    /// The listed items, or `None` for the whole schema.
    pub items: Option<Vec<(ast::InterfaceItem, ItemId)>>,
    /// The whole specification.
    pub span: Span,
}

impl Interface {
    /// Whether it is of `kind`, and lists no items.
    pub(crate) fn is_whole(&self, kind: InterfaceKind) -> bool {
        self.kind == kind && self.items.is_none()
    }
}

/// Where something is declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Home {
    /// The schema.
    pub schema: SchemaId,
    /// The algorithm around a nested declaration.
    pub algorithm: Option<AlgorithmId>,
}

/// An entity.
#[derive(Debug)]
#[non_exhaustive]
pub struct Entity {
    /// The entity's name at home.
    pub name: Name,
    /// Where it is declared.
    pub home: Home,
    /// The entity's syntax, with the ABSTRACT marks and the WHERE rules.
    pub syntax: Arc<ast::Entity>,
    /// The entity's direct supertypes, in SUBTYPE OF order.
    pub supertypes: Vec<EntityId>,
    /// All its supertypes in Part 21 order, each once, and then itself.
    pub lineage: Lineage,
    /// The entity's direct subtypes in every schema loaded. A view has fewer.
    pub subtypes: Vec<EntityId>,
    /// The entity's own SUPERTYPE OF expression.
    pub supertype_of: Option<SupertypeExpr>,
    /// The subtype constraints for it in every schema loaded. A view has fewer.
    pub constraints: Vec<ConstraintId>,
    /// The attributes that it declares or redeclares, in order.
    pub attributes: Vec<AttributeId>,
    /// The attributes of each rule in `syntax.unique_rules`.
    pub unique_rules: Vec<Vec<AttributeId>>,
    /// Some supertype or attribute was lost to an error, so a missing attribute proves nothing.
    pub(crate) incomplete: bool,
    /// Stands for all entities that subtype links connect with it. No instance spans two families.
    pub(crate) family: EntityId,
}

/// One declaration or redeclaration of an attribute.
#[derive(Debug)]
#[non_exhaustive]
pub struct Attribute {
    /// The attribute's name in `owner`, the new one if it is RENAMED here.
    pub name: Ident,
    /// The entity that declares or redeclares it.
    pub owner: EntityId,
    /// Explicit, derived or inverse.
    pub kind: AttributeKind,
    /// The attribute's type.
    pub ty: Type,
    /// The attribute that `SELF\entity.name` names.
    pub redeclares: Option<AttributeId>,
    /// The first declaration, which identifies the slot: this one, unless it is a redeclaration.
    pub origin: AttributeId,
    /// The position of its line among the owner's attributes.
    pub(crate) line: u32,
    /// The position of its name among those of that line.
    pub(crate) place_in_line: u32,
}

/// The three kinds of attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AttributeKind {
    /// Stored in the instance.
    Explicit {
        /// Marked OPTIONAL.
        optional: bool,
    },
    /// Computed by the expression in its syntax.
    Derived,
    /// The instances of the entity in its type that refer to this one.
    Inverse {
        /// The explicit attribute through which they refer. Absent only after an error.
        of: Option<AttributeId>,
    },
}

/// A restriction on how the direct subtypes of an entity combine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SupertypeExpr {
    /// A subtype.
    Entity(EntityId),
    /// At most one operand.
    OneOf(Vec<SupertypeExpr>),
    /// All operands or none.
    And(Vec<SupertypeExpr>),
    /// Any operands.
    AndOr(Vec<SupertypeExpr>),
}

impl SupertypeExpr {
    /// The operands; a name has none.
    pub fn operands(&self) -> &[SupertypeExpr] {
        match self {
            Self::Entity(_) => &[],
            Self::OneOf(operands) | Self::And(operands) | Self::AndOr(operands) => operands,
        }
    }

    /// The subtypes named, in order and with repetitions.
    pub fn entities(&self) -> Vec<EntityId> {
        match self {
            Self::Entity(entity) => vec![*entity],
            _ => self.operands().iter().flat_map(Self::entities).collect(),
        }
    }
}

/// A SUBTYPE_CONSTRAINT.
#[derive(Debug)]
#[non_exhaustive]
pub struct SubtypeConstraint {
    /// The constraint's name.
    pub name: Name,
    /// Where it is declared.
    pub home: Home,
    /// The constraint's syntax, with the ABSTRACT mark.
    pub syntax: Arc<ast::SubtypeConstraint>,
    /// The supertype that it constrains. Absent only after an error.
    pub entity: Option<EntityId>,
    /// The subtypes in TOTAL_OVER.
    pub total_over: Vec<EntityId>,
    /// The constraint's supertype expression.
    pub expression: Option<SupertypeExpr>,
}

/// A TYPE declaration.
#[derive(Debug)]
#[non_exhaustive]
pub struct DefinedType {
    /// The type's name at home.
    pub name: Name,
    /// Where it is declared.
    pub home: Home,
    /// The type's syntax, with the WHERE rules.
    pub syntax: Arc<ast::TypeDeclaration>,
    /// What it is.
    pub body: TypeBody,
    /// The types directly BASED_ON it in every schema loaded. A view has fewer.
    pub extensions: Vec<TypeId>,
    /// Caches [`Model::fundamental`](super::Model::fundamental).
    pub(crate) fundamental: TypeId,
    /// Caches [`Model::alternatives`](super::Model::alternatives).
    pub(crate) alternatives: OnceLock<Vec<Type>>,
}

/// What a defined type is. Chains of underlying types and of bases never form a cycle.
#[derive(Debug)]
pub enum TypeBody {
    /// Another type under a new name.
    Underlying(Type),
    /// A select.
    Select(Constructed<NamedType>),
    /// An enumeration.
    Enumeration(Constructed<Ident>),
}

/// A select or an enumeration.
#[derive(Debug)]
#[non_exhaustive]
pub struct Constructed<Item> {
    /// Marked EXTENSIBLE.
    pub extensible: bool,
    /// Marked GENERIC_ENTITY here.
    pub generic_entity: bool,
    /// The type that it is BASED_ON.
    pub base: Option<TypeId>,
    /// The items that it lists itself. Its domain depends on the view.
    pub items: Vec<Item>,
}

impl DefinedType {
    /// The type that it is BASED_ON.
    pub fn base(&self) -> Option<TypeId> {
        match &self.body {
            TypeBody::Underlying(_) => None,
            TypeBody::Select(select) => select.base,
            TypeBody::Enumeration(enumeration) => enumeration.base,
        }
    }

    /// Whether it is marked EXTENSIBLE.
    pub fn is_extensible(&self) -> bool {
        match &self.body {
            TypeBody::Underlying(_) => false,
            TypeBody::Select(select) => select.extensible,
            TypeBody::Enumeration(enumeration) => enumeration.extensible,
        }
    }
}

/// A constant.
#[derive(Debug)]
#[non_exhaustive]
pub struct Constant {
    /// The constant's name at home.
    pub name: Name,
    /// Where it is declared.
    pub home: Home,
    /// The constant's syntax, with the value.
    pub syntax: Arc<ast::Constant>,
    /// The constant's declared type.
    pub ty: Type,
}

/// A function, procedure or global rule.
#[derive(Debug)]
#[non_exhaustive]
pub struct Algorithm {
    /// The algorithm's name at home.
    pub name: Name,
    /// Where it is declared.
    pub home: Home,
    /// The algorithm's syntax, with the statements and the initial values of locals.
    pub syntax: Arc<ast::Algorithm>,
    /// Which of the three it is.
    pub kind: AlgorithmKind,
    /// The algorithm's parameters, in order.
    pub parameters: Vec<Variable>,
    /// The algorithm's local variables, in order.
    pub locals: Vec<Variable>,
    /// What it declares inside itself, in order.
    pub items: Vec<ItemId>,
}

impl Algorithm {
    /// The algorithm's parameters and then its local variables.
    pub fn variables(&self) -> impl Iterator<Item = &Variable> {
        self.parameters.iter().chain(&self.locals)
    }

    /// The entities after FOR, if it is a global rule.
    pub fn populations(&self) -> &[EntityId] {
        match &self.kind {
            AlgorithmKind::Rule(entities) => entities,
            _ => &[],
        }
    }
}

/// The three kinds of algorithm.
#[derive(Debug)]
pub enum AlgorithmKind {
    /// A function, with its result type.
    Function(Type),
    /// A procedure.
    Procedure,
    /// A global rule, with the entities after FOR.
    Rule(Vec<EntityId>),
}

/// A parameter or a local variable.
#[derive(Debug)]
#[non_exhaustive]
pub struct Variable {
    /// The variable's name, whose span is its [`VariableId`](super::VariableId).
    pub name: Ident,
    /// The variable's declared type.
    pub ty: Type,
    /// A VAR parameter.
    pub by_reference: bool,
}

/// What one occurrence of a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// A schema, in an interface.
    Schema(SchemaId),
    /// A declaration. A bare function name is a call; an entity that is called is a constructor.
    Item(ItemId),
    /// An attribute: of SELF if the name is bare. An instance may lack it, or redeclare it further.
    Attribute(AttributeId),
    /// An attribute that only the instance can settle, by name, as through an extensible select or
    /// a GENERIC. Holds the first candidate known, if any.
    LateAttribute(Option<AttributeId>),
    /// An enumeration item, with the type that lists it.
    EnumerationItem(TypeId, Name),
    /// A variable.
    Variable(super::VariableId),
    /// Inside a global rule, the set of all instances of one of its FOR entities.
    Population(EntityId),
}
