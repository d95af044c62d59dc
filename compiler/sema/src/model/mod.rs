//! The resolved model: every schema loaded, resolved once in its home scope.

mod compatibility;
mod damage;
mod display;
mod domain;
mod exclusion;
mod facts;
mod findings;
mod ids;
mod inheritance;
mod items;
pub(crate) mod legality;
mod presence;
mod qualified;
mod scope;
mod types;
mod wanted;

use expressc_syntax::ast::{self, Declaration, Ident};
use expressc_syntax::{Name, Span};
use rustc_hash::FxHashMap;

pub use self::damage::{Damage, Extent, MissingImport};
pub(crate) use self::domain::Expansion;
pub use self::domain::Member;
pub(crate) use self::facts::{Facts, LateFacts};
pub use self::facts::{Reference, TypeString, TypeStringKind};
pub(crate) use self::findings::Findings;
pub use self::ids::*;
pub use self::inheritance::Lineage;
pub use self::items::*;
pub use self::legality::{Illegal, Restriction};
pub use self::presence::Presence;
pub use self::qualified::Tagged;
pub(crate) use self::scope::{Binding, LostNames, Scopes};
pub use self::scope::{Route, Visible};
pub use self::types::*;
pub use self::wanted::Wanted;

/// Every schema loaded, with one arena for each kind of declaration.
#[derive(Debug, Default)]
pub struct Model {
    pub(crate) schemas: Vec<Schema>,
    pub(crate) entities: Vec<Entity>,
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) types: Vec<DefinedType>,
    pub(crate) constants: Vec<Constant>,
    pub(crate) algorithms: Vec<Algorithm>,
    pub(crate) constraints: Vec<SubtypeConstraint>,
    pub(crate) scopes: Scopes,
    pub(crate) attributes_named: FxHashMap<Name, Vec<AttributeId>>,
    /// The enumerations that list each item.
    pub(crate) enumerations_with: FxHashMap<Name, Vec<TypeId>>,
    pub(crate) facts: Facts,
}

/// What every kind of item has.
struct Header {
    name: Ident,
    home: Home,
    span: Span,
}

impl Model {
    /// The name of an item at home.
    pub fn name(&self, item: impl Into<ItemId>) -> Name {
        self.ident(item).name
    }

    /// The name that declares an item.
    pub fn ident(&self, item: impl Into<ItemId>) -> Ident {
        self.header(item.into()).name
    }

    /// Where an item is declared.
    pub fn home(&self, item: impl Into<ItemId>) -> Home {
        self.header(item.into()).home
    }

    /// The whole declaration of an item.
    pub fn span(&self, item: impl Into<ItemId>) -> Span {
        self.header(item.into()).span
    }

    fn header(&self, item: ItemId) -> Header {
        let (name, home, span) = match item {
            ItemId::Constant(id) => (self[id].syntax.name, self[id].home, self[id].syntax.span),
            ItemId::Type(id) => (self[id].syntax.name, self[id].home, self[id].syntax.span),
            ItemId::Entity(id) => (self[id].syntax.name, self[id].home, self[id].syntax.span),
            ItemId::Constraint(id) => (self[id].syntax.name, self[id].home, self[id].syntax.span),
            ItemId::Algorithm(id) => (self[id].syntax.name, self[id].home, self[id].syntax.span),
        };
        Header { name, home, span }
    }

    /// The syntax of an item.
    pub fn declaration(&self, item: impl Into<ItemId>) -> Declaration {
        match item.into() {
            ItemId::Constant(id) => Declaration::Constant(self[id].syntax.clone()),
            ItemId::Type(id) => Declaration::Type(self[id].syntax.clone()),
            ItemId::Entity(id) => Declaration::Entity(self[id].syntax.clone()),
            ItemId::Constraint(id) => Declaration::SubtypeConstraint(self[id].syntax.clone()),
            ItemId::Algorithm(id) => Declaration::Algorithm(self[id].syntax.clone()),
        }
    }

    /// The line that declares an attribute, with its type as written and any expression.
    pub fn attribute_syntax(&self, attribute: AttributeId) -> &ast::Attribute {
        let Attribute { owner, line, .. } = self[attribute];
        &self[owner].syntax.attributes[line as usize]
    }

    /// An attribute's name as written, with `SELF\entity.` and RENAMED.
    pub fn attribute_name_syntax(&self, attribute: AttributeId) -> &ast::AttributeName {
        &self.attribute_syntax(attribute).names[self[attribute].place_in_line as usize]
    }

    /// Every item of every schema, nested ones too.
    pub fn items(&self) -> impl Iterator<Item = ItemId> + use<> {
        let types = self.constants().map(ItemId::from).chain(self.types().map(ItemId::from));
        let entities =
            self.entities().map(ItemId::from).chain(self.constraints().map(ItemId::from));
        types.chain(entities).chain(self.algorithms().map(ItemId::from))
    }

    /// The schema whose text holds `span`.
    pub fn schema_at(&self, span: Span) -> Option<SchemaId> {
        self.schemas().find(|&schema| self[schema].syntax.span.contains(span))
    }

    /// Whether an item is a global rule.
    pub fn is_rule(&self, item: ItemId) -> bool {
        let ItemId::Algorithm(id) = item else { return false };
        matches!(self[id].syntax.kind, ast::AlgorithmKind::Rule(_))
    }

    /// Whether an interface can list an item, which goes for all but rules and subtype constraints.
    pub fn is_listable(&self, item: ItemId) -> bool {
        !matches!(item, ItemId::Constraint(_)) && !self.is_rule(item)
    }

    /// The UNIQUE clause of an entity. No other item has one.
    #[doc(hidden)]
    pub fn unique_rules(&self, item: ItemId) -> &[ast::UniqueRule] {
        if let ItemId::Entity(id) = item { &self[id].syntax.unique_rules } else { &[] }
    }

    /// The WHERE clause of an entity, a type or a global rule.
    pub fn where_rules(&self, item: ItemId) -> &[ast::WhereRule] {
        match item {
            ItemId::Entity(id) => &self[id].syntax.where_rules,
            ItemId::Type(id) => &self[id].syntax.where_rules,
            ItemId::Algorithm(id) => &self[id].syntax.where_rules,
            ItemId::Constant(_) | ItemId::Constraint(_) => &[],
        }
    }
}
