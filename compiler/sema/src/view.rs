//! The model as one root schema sees it.
//!
//! What a select holds, which subtypes exist and which constraints and rules apply all depend on the
//! schema one looks from. Every back end asks here, so they cannot disagree.
//! `model/presence.rs` explains which items a view holds.

use std::sync::OnceLock;

use expressc_syntax::Name;
use expressc_syntax::ast::Abstractness;
use rustc_hash::FxHashMap;

use crate::model::*;

/// The items that a root schema declares or interfaces, explicitly or implicitly (clause 11.4).
#[derive(Debug)]
pub struct View<'m> {
    model: &'m Model,
    root: SchemaId,
    /// In order of id.
    items: Vec<ItemId>,
    presence: FxHashMap<ItemId, Presence>,
    /// The schemas through which a type string names each item that they only interface implicitly.
    implicit_namers: OnceLock<FxHashMap<ItemId, Vec<SchemaId>>>,
}

impl<'m> View<'m> {
    /// The view from `root`.
    ///
    /// ```
    /// use expressc_sema::{Source, View, analyze};
    /// use expressc_syntax::{Edition, FileId, Name, parse};
    ///
    /// let text = "SCHEMA yard; USE FROM dock (crane); END_SCHEMA;
    ///     SCHEMA dock; ENTITY crane; hook : load; END_ENTITY;
    ///     ENTITY load; END_ENTITY; ENTITY winch; END_ENTITY; END_SCHEMA;";
    /// let (file, _) = parse(FileId::default(), text, Edition::Second);
    /// let sources: Vec<_> = file.schemas.into_iter().map(|schema| Source::new(schema, false)).collect();
    /// let (model, _) = analyze(&sources);
    /// let view = View::new(&model, model.schema_named(Name::new("yard")).unwrap());
    /// let names: Vec<_> = view.entities().map(|entity| model[entity].name.as_str()).collect();
    /// assert_eq!(names, ["crane", "load"]);
    /// ```
    pub fn new(model: &'m Model, root: SchemaId) -> Self {
        let presence = model.presences(root);
        let mut items: Vec<ItemId> = presence.keys().copied().collect();
        items.sort_unstable();
        Self { model, root, items, presence, implicit_namers: OnceLock::new() }
    }

    /// The model viewed.
    pub fn model(&self) -> &'m Model {
        self.model
    }

    /// The schema looked from.
    pub fn root(&self) -> SchemaId {
        self.root
    }

    /// Whether an item is in the view.
    pub fn contains(&self, item: impl Into<ItemId>) -> bool {
        self.presence.contains_key(&item.into())
    }

    /// Why an item is in the view.
    pub fn presence(&self, item: impl Into<ItemId>) -> Option<Presence> {
        self.presence.get(&item.into()).copied()
    }

    /// Whether instances of `entity` may stand alone, rather than only as the value of an attribute.
    pub fn is_independent(&self, entity: EntityId) -> bool {
        matches!(self.presence(entity), Some(Presence::Visible(Route::Local | Route::Use)))
    }

    /// Every item, those nested in algorithms too, in order of id.
    pub fn items(&self) -> &[ItemId] {
        &self.items
    }

    /// The entities.
    pub fn entities(&self) -> impl Iterator<Item = EntityId> {
        self.items
            .iter()
            .filter_map(|item| if let ItemId::Entity(id) = item { Some(*id) } else { None })
    }

    /// The defined types.
    pub fn types(&self) -> impl Iterator<Item = TypeId> {
        self.items
            .iter()
            .filter_map(|item| if let ItemId::Type(id) = item { Some(*id) } else { None })
    }

    /// The constants.
    pub fn constants(&self) -> impl Iterator<Item = ConstantId> {
        self.items
            .iter()
            .filter_map(|item| if let ItemId::Constant(id) = item { Some(*id) } else { None })
    }

    /// The functions, procedures and global rules.
    pub fn algorithms(&self) -> impl Iterator<Item = AlgorithmId> {
        self.items
            .iter()
            .filter_map(|item| if let ItemId::Algorithm(id) = item { Some(*id) } else { None })
    }

    /// The direct subtypes of `entity`.
    pub fn subtypes(&self, entity: EntityId) -> impl Iterator<Item = EntityId> {
        self.model[entity].subtypes.iter().copied().filter(|&subtype| self.contains(subtype))
    }

    /// The subtype constraints for `entity`. Their expressions may name entities outside the view.
    pub fn constraints(&self, entity: EntityId) -> impl Iterator<Item = ConstraintId> {
        let constraints = self.model[entity].constraints.iter().copied();
        constraints.filter(|&constraint| self.contains(constraint))
    }

    /// Whether `entity` or a constraint says that it cannot be instantiated without a subtype.
    pub fn is_abstract(&self, entity: EntityId) -> bool {
        self.model[entity].syntax.abstractness != Abstractness::Concrete
            || self.constraints(entity).any(|constraint| self.model[constraint].syntax.is_abstract)
    }

    /// The members of a select, or of the select that `ty` renames: those of its bases, its own, then
    /// those of its extensions. Nested selects are not opened.
    pub fn select_domain(&self, ty: TypeId) -> Vec<Member<NamedType>> {
        let mut members = self.model.select_members(ty, &|extension| self.contains(extension));
        members.retain(|member| self.contains(member.item));
        members
    }

    /// The items of an enumeration, or of the one that `ty` renames, in the order of [`View::select_domain`].
    pub fn enumeration_domain(&self, ty: TypeId) -> Vec<Member<Name>> {
        self.model.enumeration_members(ty, &|extension| self.contains(extension))
    }

    /// Every schema that the root reaches and that can name `item`, with the name there. TYPEOF gives
    /// `SCHEMA.NAME` for each. The declaring schema comes first. A schema that interfaces the item
    /// implicitly is included if some rule tests for that name.
    pub fn type_names(&self, item: impl Into<ItemId>) -> Vec<(SchemaId, Name)> {
        let model = self.model;
        let item = item.into();
        let home = model.home(item).schema;
        let others = model
            .reached_schemas(self.root)
            .filter(|&schema| schema != home && model.reaches(schema, home));
        let interfaced = others.flat_map(|schema| {
            model.visibilities(schema, item).map(move |visible| (schema, visible.name))
        });
        let namers = self.implicit_namers.get_or_init(|| self.find_implicit_namers()).get(&item);
        let implicit = namers.into_iter().flatten().map(|&schema| (schema, model.name(item)));
        std::iter::once((home, model.name(item))).chain(interfaced).chain(implicit).collect()
    }

    fn find_implicit_namers(&self) -> FxHashMap<ItemId, Vec<SchemaId>> {
        let model = self.model;
        let mut namers: FxHashMap<ItemId, Vec<SchemaId>> = FxHashMap::default();
        for (item, schema) in
            model.type_strings().iter().filter_map(|string| self.implicitly_named(string))
        {
            let schemas = namers.entry(item).or_default();
            schemas.extend((!schemas.contains(&schema)).then_some(schema));
        }
        namers
    }

    /// The item that `string` names through a schema which interfaces it only implicitly, and that schema.
    fn implicitly_named(&self, string: &TypeString) -> Option<(ItemId, SchemaId)> {
        let model = self.model;
        let mut parts = string.text.split('.').map(Name::existing);
        let schema = model.schema_named(parts.next()??)?;
        let name = parts.next()??;
        let is_implicit = model.reaches(self.root, schema) && model.lookup(schema, name).is_none();
        Some((is_implicit.then(|| model.lookup_in_view(schema, name))??, schema))
    }

    /// Whether one instance may be of exactly `entities` (annex B).
    pub fn check_instance(&self, entities: &[EntityId]) -> Result<(), Illegal> {
        if let Some(&outside) = entities.iter().find(|&&entity| !self.contains(entity)) {
            return Err(Illegal::OutsideView(outside));
        }
        legality::check(self.model, entities, &|constraint| self.contains(constraint))
    }
}
