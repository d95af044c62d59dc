//! Reads the graph off the model.

use std::collections::BTreeMap;

use expressc_sema::{
    AttributeId, AttributeKind, ConstraintId, EntityId, ItemId, Model, Route, SchemaId, Type,
    TypeBody, TypeId,
};
use expressc_syntax::Name;
use expressc_syntax::ast;
use rustc_hash::{FxHashMap, FxHashSet};

use super::forks::Forks;
use super::{Graph, Link, LinkId, Node, NodeId, unresolved, wording};
use crate::symbols::{BoxKind, LineKind};
use crate::text::Text;

/// The entities, types and subtype constraints of `schema`, with the interfaced items that they touch.
pub(crate) fn of_schema(model: &Model, schema: SchemaId) -> Graph {
    build(model, schema, &model[schema].items, &|_, _| true)
}

/// Gives each of `items` a box of its own, and everything else the box of an interfaced item as
/// `schema` sees it. A line is drawn if `shows` accepts its ends, of which a simple type is `None`.
pub(super) fn build(
    model: &Model,
    schema: SchemaId,
    items: &[ItemId],
    shows: &dyn Fn(ItemId, Option<ItemId>) -> bool,
) -> Graph {
    let mut builder = Builder {
        model,
        schema,
        shows,
        graph: Graph::default(),
        nodes: FxHashMap::default(),
        simple_types: FxHashMap::default(),
        unresolved: FxHashMap::default(),
        families: BTreeMap::new(),
        attribute_lines: FxHashMap::default(),
    };
    let mut starred = builder.find_families(items);
    starred.extend(ruled_entities(model, schema));
    items.iter().for_each(|&item| builder.declare(item, &starred));
    for &item in items {
        match item {
            ItemId::Entity(id) => builder.attributes(id),
            ItemId::Type(id) => builder.defined_type(id),
            _ => {}
        }
        builder.unresolved_relatives(item);
    }
    for (supertype, family) in std::mem::take(&mut builder.families) {
        builder.family(supertype, &family);
    }
    for &item in items {
        if let ItemId::Entity(id) = item {
            model[id].attributes.iter().for_each(|&attribute| builder.inverse(attribute));
        }
    }
    builder.graph
}

fn ruled_entities(model: &Model, schema: SchemaId) -> impl Iterator<Item = EntityId> {
    let algorithms = model[schema].items.iter().filter_map(|item| match item {
        ItemId::Algorithm(id) => Some(&model[*id]),
        _ => None,
    });
    algorithms.flat_map(|algorithm| algorithm.populations()).copied()
}

/// What hangs from one supertype.
#[derive(Default)]
struct Family {
    subtypes: Vec<EntityId>,
    constraints: Vec<ConstraintId>,
    forks: Forks,
}

struct Builder<'a> {
    model: &'a Model,
    schema: SchemaId,
    shows: &'a dyn Fn(ItemId, Option<ItemId>) -> bool,
    graph: Graph,
    nodes: FxHashMap<ItemId, NodeId>,
    simple_types: FxHashMap<String, NodeId>,
    unresolved: FxHashMap<Name, NodeId>,
    families: BTreeMap<EntityId, Family>,
    /// The lines that have no inverse label yet.
    attribute_lines: FxHashMap<AttributeId, LinkId>,
}

impl Builder<'_> {
    /// Returns the entities whose supertype expressions no tree can show.
    fn find_families(&mut self, items: &[ItemId]) -> FxHashSet<EntityId> {
        let model = self.model;
        let mut unmarked = FxHashSet::default();
        for &item in items {
            let ItemId::Entity(id) = item else { continue };
            for &supertype in &model[id].supertypes {
                self.families.entry(supertype).or_default().subtypes.push(id);
            }
            if let Some(expression) = &model[id].supertype_of
                && !self.families.entry(id).or_default().forks.add(&mut self.graph, expression)
            {
                unmarked.insert(id);
            }
        }
        for &item in items {
            let ItemId::Constraint(id) = item else { continue };
            let Some(supertype) = model[id].entity else { continue };
            let family = self.families.entry(supertype).or_default();
            family.constraints.push(id);
            // The ellipse has its star whether or not the tree can be marked.
            if let Some(expression) = &model[id].expression {
                family.forks.add(&mut self.graph, expression);
            }
        }
        unmarked
    }

    fn declare(&mut self, item: ItemId, starred: &FxHashSet<EntityId>) {
        let model = self.model;
        let name = model.name(item).as_str();
        let is_foreign = model.home(item).schema != self.schema;
        let shown = if is_foreign { model.qualified_name(item) } else { name.into() };
        let (kind, text) = match item {
            ItemId::Entity(id) => {
                (BoxKind::Entity, wording::entity(model, id, &shown, starred.contains(&id)))
            }
            ItemId::Type(id) => {
                let kind = match model[id].body {
                    TypeBody::Underlying(_) => BoxKind::Type,
                    TypeBody::Select(_) => BoxKind::Select,
                    TypeBody::Enumeration(_) => BoxKind::Enumeration,
                };
                (kind, wording::defined_type(model, id, &shown))
            }
            ItemId::Constraint(id) => (BoxKind::Constraint, wording::constraint(model, id, &shown)),
            ItemId::Constant(_) | ItemId::Algorithm(_) => return,
        };
        let text = text + wording::damage(model, item);
        let node = self.graph.add_node(Node { item: Some(item), ..Node::new(kind, name, &text) });
        self.nodes.insert(item, node);
    }

    fn node(&mut self, item: impl Into<ItemId>) -> NodeId {
        let item = item.into();
        if let Some(&node) = self.nodes.get(&item) {
            return node;
        }
        let node = self.graph.add_node(Node { repeats: true, ..self.interfaced_node(item) });
        self.nodes.insert(item, node);
        node
    }

    fn interfaced_node(&self, item: ItemId) -> Node {
        let seen = self.model.visibility(self.schema, item);
        let is_used = seen.is_some_and(|seen| seen.route == Route::Use);
        let alias = seen.map(|seen| seen.name).filter(|&name| name != self.model.name(item));
        let name = self.model.qualified_name(item);
        Node {
            item: Some(item),
            alias: Text::wrapped(alias.map_or("", |alias| alias.as_str()), 160),
            ..Node::new(if is_used { BoxKind::Use } else { BoxKind::Reference }, &name, &name)
        }
    }

    /// The line from `owner` to the type inside the aggregates of `ty`, which is `written` so.
    fn line_to_type(
        &mut self,
        kind: LineKind,
        owner: ItemId,
        ty: &Type,
        written: &ast::Type,
    ) -> Option<Link> {
        let element = ty.innermost();
        if let Some(named) = element.as_named() {
            return self.line(kind, owner, named);
        }
        if let Some(name) = unresolved::element_name(written) {
            return self.line_to_unresolved(kind, owner, name);
        }
        let name = match element {
            Type::Simple(simple, _) => simple.to_string(),
            Type::GenericEntity(_) => "GENERIC_ENTITY".into(),
            _ => "GENERIC".into(),
        };
        let simple = *self.simple_types.entry(name).or_insert_with_key(|name| {
            self.graph.add_node(Node { repeats: true, ..Node::new(BoxKind::Simple, name, name) })
        });
        (self.shows)(owner, None).then(|| Link::new(kind, self.node(owner), simple))
    }

    fn line(
        &mut self,
        kind: LineKind,
        from: impl Into<ItemId>,
        to: impl Into<ItemId>,
    ) -> Option<Link> {
        let (from, to) = (from.into(), to.into());
        (self.shows)(from, Some(to)).then(|| Link::new(kind, self.node(from), self.node(to)))
    }

    fn join(&mut self, kind: LineKind, from: impl Into<ItemId>, to: impl Into<ItemId>) {
        if let Some(link) = self.line(kind, from, to) {
            self.graph.add_link(link);
        }
    }

    fn attributes(&mut self, entity: EntityId) {
        let model = self.model;
        for &id in &model[entity].attributes {
            if !matches!(model[id].kind, AttributeKind::Inverse { .. })
                && let Some(link) = self.line_to_type(
                    LineKind::Attribute,
                    entity.into(),
                    &model[id].ty,
                    &model.attribute_syntax(id).ty,
                )
            {
                let label = wording::label(&wording::attribute(model, id));
                let attribute = Some(model[id].name.name);
                let link = Link { label, attribute, dashed: is_optional(model, id), ..link };
                self.attribute_lines.insert(id, self.graph.add_link(link));
            }
        }
    }

    /// Labels the forward line if that joins the same two boxes, or else adds a line that does.
    fn inverse(&mut self, id: AttributeId) {
        let model = self.model;
        let AttributeKind::Inverse { of } = model[id].kind else { return };
        let Some(forward) = of else { return self.unresolved_inverse(id) };
        let Some(source) = model[id].ty.innermost().as_named() else { return };
        let Some(link) = self.line(LineKind::Attribute, source, model[id].owner) else { return };
        let inverse = wording::label(&wording::attribute(model, id));
        if let Some(&drawn) = self.attribute_lines.get(&forward)
            && (self.graph[drawn].from, self.graph[drawn].to) == (link.from, link.to)
        {
            self.attribute_lines.remove(&forward);
            self.graph.links[drawn.0 as usize].inverse = inverse;
        } else {
            let owner = model[model[forward].owner].name;
            let name = model[forward].name;
            let label = wording::label(&format!("({owner}.{name})"));
            self.graph.add_link(Link {
                label,
                inverse,
                attribute: Some(model[id].name.name),
                dashed: is_optional(model, forward),
                ..link
            });
        }
    }

    fn defined_type(&mut self, id: TypeId) {
        let ty = &self.model[id];
        if let Some(base) = ty.base() {
            self.join(LineKind::BasedOn, base, id);
        }
        match &ty.body {
            TypeBody::Underlying(underlying) => {
                if let ast::TypeBody::Underlying(written) = &ty.syntax.body
                    && !ty.syntax.damaged
                    && let Some(link) =
                        self.line_to_type(LineKind::Underlying, id.into(), underlying, written)
                {
                    let label = wording::label(&wording::aggregates(underlying));
                    self.graph.add_link(Link { label, ..link });
                }
            }
            TypeBody::Select(select) => {
                let mut seen = FxHashSet::default();
                for &member in select.items.iter().filter(|&&member| seen.insert(member)) {
                    self.join(LineKind::Member, id, member);
                }
            }
            TypeBody::Enumeration(_) => {}
        }
    }

    fn family(&mut self, supertype: EntityId, family: &Family) {
        let model = self.model;
        let mut head = self.node(supertype);
        let mut subtypes = family.subtypes.clone();
        if self.graph[head].repeats && !family.constraints.is_empty() {
            // The marks and the ellipse belong to one tree, so this interfaced item is not repeated.
            head = self.graph.add_node(self.interfaced_node(supertype.into()));
        }
        for &id in &family.constraints {
            if let Some(link) = self.line(LineKind::Constrains, id, supertype) {
                self.graph.add_link(Link { to: head, ..link });
            }
            model[id]
                .total_over
                .iter()
                .for_each(|&subtype| self.join(LineKind::TotalOver, id, subtype));
            subtypes
                .extend(model[id].expression.iter().flat_map(|expression| expression.entities()));
        }
        subtypes.sort_by_key(|&subtype| (family.forks.of(subtype), subtype));
        subtypes.dedup();
        for subtype in subtypes {
            if let Some(link) = self.line(LineKind::Inherit, supertype, subtype) {
                self.graph.add_link(Link { from: head, fork: family.forks.of(subtype), ..link });
            }
        }
    }

    /// The line from `owner` to a name in its text that stands for nothing.
    fn line_to_unresolved(
        &mut self,
        kind: LineKind,
        owner: ItemId,
        name: ast::Ident,
    ) -> Option<Link> {
        let model = self.model;
        let schema = self.model.home(owner).schema;
        let entry = self.unresolved.entry(name.name);
        let node =
            *entry.or_insert_with(|| self.graph.add_node(unresolved::node(model, schema, name)));
        (self.shows)(owner, None).then(|| Link::new(kind, self.node(owner), node))
    }

    fn unresolved_relatives(&mut self, item: ItemId) {
        let model = self.model;
        let relatives: &[(LineKind, &[ast::Ident])] = match item {
            ItemId::Entity(id) => &[(LineKind::Inherit, &model[id].syntax.subtype_of)],
            ItemId::Type(id) => match &model[id].syntax.body {
                ast::TypeBody::Select(body) => &[
                    (LineKind::BasedOn, body.based_on.as_slice()),
                    (LineKind::Member, &body.items),
                ],
                ast::TypeBody::Enumeration(body) => {
                    &[(LineKind::BasedOn, body.based_on.as_slice())]
                }
                ast::TypeBody::Underlying(_) => &[],
            },
            ItemId::Constraint(id) => &[
                (LineKind::Constrains, std::slice::from_ref(&model[id].syntax.entity)),
                (LineKind::TotalOver, &model[id].syntax.total_over),
            ],
            ItemId::Constant(_) | ItemId::Algorithm(_) => &[],
        };
        for &(kind, names) in relatives {
            for name in unresolved::among(model, names) {
                let Some(mut link) = self.line_to_unresolved(kind, item, name) else { continue };
                if matches!(kind, LineKind::Inherit | LineKind::BasedOn) {
                    std::mem::swap(&mut link.from, &mut link.to);
                }
                self.graph.add_link(link);
            }
        }
    }

    /// With no attribute to invert, the line has only the inverse's own label.
    fn unresolved_inverse(&mut self, id: AttributeId) {
        let model = self.model;
        let owner = self.model[id].owner.into();
        let written = &model.attribute_syntax(id).ty;
        if let Some(link) = self.line_to_type(LineKind::Attribute, owner, &model[id].ty, written) {
            let label = wording::label(&wording::attribute(model, id));
            self.graph.add_link(Link { label, attribute: Some(model[id].name.name), ..link });
        }
    }
}

fn is_optional(model: &Model, attribute: AttributeId) -> bool {
    model[attribute].kind == AttributeKind::Explicit { optional: true }
}
