//! Dotted names, as TYPEOF strings and remark tags write them.

use expressc_syntax::ast::Ident;
use expressc_syntax::{Name, Span};

use super::{
    AlgorithmKind, AttributeId, EntityId, Home, ItemId, Model, NamedType, SchemaId, TypeBody,
    TypeId,
};

/// What a remark tag describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tagged {
    /// `schema`
    Schema(SchemaId),
    /// `schema.item`
    Item(ItemId),
    /// `schema.entity.attribute` or `schema.entity.SELF\supertype.attribute`
    Attribute(AttributeId),
    /// A rule label, enumeration item, parameter or local of the item, an informal proposition such as
    /// `IP1`, or `return` for the result of a function.
    Part(ItemId, Name),
}

impl Model {
    /// The entity or type that `SCHEMA.NAME` names, in any letter case. The schema may merely
    /// interface it, even implicitly: the published AICs rely on that.
    pub fn resolve_type_string(&self, text: &str) -> Option<NamedType> {
        let (schema, name) = text.split_once('.')?;
        self.lookup_in_view(self.schema_named(Name::existing(schema)?)?, Name::existing(name)?)?
            .as_named_type()
    }

    /// What `schema` calls `name`, or else the entity or type of that name that it interfaces implicitly.
    pub(crate) fn lookup_in_view(&self, schema: SchemaId, name: Name) -> Option<ItemId> {
        self.lookup(schema, name).or_else(|| {
            self.reached_same_named(schema, name).find(|item| {
                self[schema]
                    .implicit_items
                    .get_or_init(|| self.implicit_items(schema))
                    .binary_search(item)
                    .is_ok()
            })
        })
    }

    /// The entity in a role `SCHEMA.ENTITY.ATTRIBUTE` that stands in `home`, if `home` reaches it.
    /// It needs no view, so it can be asked while bodies are being checked.
    pub(crate) fn entity_of_role(&self, home: SchemaId, role: &str) -> Option<EntityId> {
        let mut parts = role.split('.').map(Name::existing);
        let schema = self.schema_named(parts.next()??)?;
        let name = parts.next()??;
        let item =
            self.lookup(schema, name).or_else(|| self.reached_same_named(schema, name).next())?;
        let ItemId::Entity(entity) = item else { return None };
        let owner = self[entity].home.schema;
        (owner == home || self.reaches(home, owner)).then_some(entity)
    }

    /// The items that the schemas which `schema` reaches declare under a name.
    fn reached_same_named(&self, schema: SchemaId, name: Name) -> impl Iterator<Item = ItemId> {
        let exported =
            self.scopes.exporters.get(&name).into_iter().flatten().map(|&(_, item)| item);
        exported.filter(move |&item| {
            self.name(item) == name && self.reaches(schema, self.home(item).schema)
        })
    }

    /// The attribute that `SCHEMA.ENTITY.ATTRIBUTE` names, in any letter case. The entity may inherit it.
    pub fn resolve_role_string(&self, text: &str) -> Option<AttributeId> {
        let (entity, attribute) = text.rsplit_once('.')?;
        let NamedType::Entity(entity) = self.resolve_type_string(entity)? else { return None };
        self.find_attributes(entity, Name::existing(attribute)?).first().copied()
    }

    /// What a remark tag describes, and the block after it, such as `__note`. A tag that does not start
    /// with a schema is read from the declaration or schema around `at`.
    pub fn resolve_tag<'t>(&self, tag: &'t str, at: Span) -> Option<(Tagged, Option<&'t str>)> {
        let (path, block) = match tag.find(".__") {
            Some(dot) => (&tag[..dot], Some(&tag[dot + 1..])),
            None => (tag, None),
        };
        let steps: Vec<&str> = path.split('.').collect();
        let from_schema = || {
            let schema = self.schema_named(Name::existing(steps[0])?)?;
            self.walk_tag(Tagged::Schema(schema), &steps[1..])
        };
        let from_around = || {
            let schema = self.schema_at(at)?;
            let item = self[schema].items.iter().find(|&&item| self.span(item).contains(at));
            item.and_then(|&item| self.walk_tag(Tagged::Item(item), &steps))
                .or_else(|| self.walk_tag(Tagged::Schema(schema), &steps))
        };
        Some((from_schema().or_else(from_around)?, block))
    }

    fn walk_tag(&self, from: Tagged, steps: &[&str]) -> Option<Tagged> {
        let Some((&step, rest)) = steps.split_first() else { return Some(from) };
        match (from, step.split_once(['\\', ':'])) {
            (Tagged::Schema(schema), _) => {
                self.walk_tag(Tagged::Item(self.lookup(schema, Name::existing(step)?)?), rest)
            }
            (Tagged::Item(ItemId::Entity(entity)), Some((_, supertype)))
                if step.contains('\\') && rest.len() == 1 =>
            {
                let supertype = Name::existing(supertype);
                let name = Name::existing(rest[0])?;
                let is_meant = |&attribute: &AttributeId| {
                    let written = self.attribute_name_syntax(attribute).attribute;
                    written.name.name == name
                        && written.entity.map(|entity| entity.name) == supertype
                };
                self[entity].attributes.iter().copied().find(is_meant).map(Tagged::Attribute)
            }
            (Tagged::Item(item), Some((_, label))) if rest.is_empty() => self.part(item, label),
            (Tagged::Item(item), None) => self.walk_tag(self.part(item, step)?, rest),
            _ => None,
        }
    }

    fn part(&self, item: ItemId, step: &str) -> Option<Tagged> {
        let is_informal = step.get(..2).is_some_and(|start| start.eq_ignore_ascii_case("IP"))
            && step[2..].parse::<u32>().is_ok();
        let is_result = step.eq_ignore_ascii_case("return")
            && matches!(item, ItemId::Algorithm(id) if matches!(self[id].kind, AlgorithmKind::Function(_)));
        let is_undeclared = is_informal || is_result;
        let name = if is_undeclared { Name::new(step) } else { Name::existing(step)? };
        let inner = match item {
            ItemId::Entity(entity) => {
                self.find_attributes(entity, name).first().copied().map(Tagged::Attribute)
            }
            ItemId::Algorithm(algorithm) => {
                let inside = Home { algorithm: Some(algorithm), ..self[algorithm].home };
                self.lookup_at(inside, name)
                    .filter(|&nested| self.home(nested) == inside)
                    .map(Tagged::Item)
            }
            _ => None,
        };
        inner.or_else(|| {
            let is_part = is_undeclared
                || self.parts(item).iter().any(|part| part.name == name)
                || matches!(item, ItemId::Type(ty) if self.enumeration_listing(ty, name).is_some());
            is_part.then_some(Tagged::Part(item, name))
        })
    }

    /// The enumeration that lists the item `name`: `ty`, or one that it extends or renames.
    #[doc(hidden)]
    pub fn enumeration_listing(&self, ty: TypeId, name: Name) -> Option<TypeId> {
        self.bases(self.fundamental(ty)).find(|&base| {
            matches!(&self[base].body, TypeBody::Enumeration(it) if it.items.iter().any(|item| item.name == name))
        })
    }

    /// The rule labels, enumeration items, parameters and locals that an item declares, in order.
    pub fn parts(&self, item: ItemId) -> Vec<Ident> {
        let mut parts: Vec<Ident> = match item {
            ItemId::Entity(id) => {
                self[id].syntax.unique_rules.iter().filter_map(|rule| rule.label).collect()
            }
            ItemId::Type(id) => match &self[id].body {
                TypeBody::Enumeration(enumeration) => enumeration.items.clone(),
                _ => Vec::new(),
            },
            ItemId::Algorithm(id) => self[id].variables().map(|variable| variable.name).collect(),
            ItemId::Constant(_) | ItemId::Constraint(_) => Vec::new(),
        };
        parts.extend(self.where_rules(item).iter().filter_map(|rule| rule.label));
        parts
    }
}
