//! Entities, types, constants and algorithms.

use expressc_runtime::dictionary as rt;
use expressc_sema::{
    AlgorithmId, AlgorithmKind, AttributeId, AttributeKind, Bound, ConstantId, EntityId, Extent,
    ItemId, NamedType, SupertypeExpr, Type, TypeBody, TypeId, Width,
};
use expressc_syntax::ast::{self, Abstractness, AggregateKind, Ident, SimpleType};

use super::Lowering;
use super::expression::Scope;

impl Lowering<'_> {
    fn names(&self, item: impl Into<ItemId>) -> rt::Names {
        let item = item.into();
        let mut qualified: Vec<(String, Vec<u32>)> = Vec::new();
        for (schema, name) in self.view.type_names(item) {
            let Ok(schema) = self.schemas.binary_search(&schema) else { continue };
            match qualified.iter_mut().find(|(known, _)| known.eq_ignore_ascii_case(name.as_str()))
            {
                Some((_, schemas)) => schemas.push(schema as u32),
                None => qualified.push((name.upper(), vec![schema as u32])),
            }
        }
        let keyword = self.keyword(item);
        rt::Names { declared: self.model.name(item).to_string(), keyword, qualified }
    }

    fn entity_ids<'a>(
        &self,
        entities: impl IntoIterator<Item = &'a EntityId>,
    ) -> Vec<rt::EntityId> {
        entities.into_iter().filter_map(|&id| self.entity_id(id)).collect()
    }

    fn attribute_ids(&self, attributes: &[AttributeId]) -> Vec<rt::AttributeId> {
        attributes.iter().filter_map(|&id| self.attribute_id(id)).collect()
    }

    /// `Item.label`. A rule with no label goes by its position, from 1.
    fn rule_name(&self, item: impl Into<ItemId>, label: Option<Ident>, position: usize) -> String {
        let label = label.map_or_else(|| (position + 1).to_string(), |label| label.to_string());
        format!("{}.{label}", self.model.name(item))
    }

    fn where_rules(
        &self,
        item: impl Into<ItemId> + Copy,
        rules: &[ast::WhereRule],
        scope: &mut Scope<'_>,
    ) -> Vec<rt::WhereRule> {
        let mut lowered = Vec::new();
        for (position, rule) in rules.iter().enumerate() {
            lowered.push(rt::WhereRule {
                name: self.rule_name(item, rule.label, position),
                text: self.text(rule.span),
                condition: scope.checked(&rule.condition),
            });
        }
        lowered.extend(self.unknown_rule(item.into()));
        lowered
    }

    pub(super) fn entity(&self, id: EntityId) -> (rt::Entity, Scope<'_>) {
        let (entity, mut scope) = (&self.model[id], Scope::new(self));
        let mut where_rules = self.where_rules(id, &entity.syntax.where_rules, &mut scope);
        let mut unique_rules = Vec::new();
        for (position, rule) in entity.syntax.unique_rules.iter().enumerate() {
            let (name, text) = (self.rule_name(id, rule.label, position), self.text(rule.span));
            let attributes = self.attribute_ids(&entity.unique_rules[position]);
            match self.model.damage_in(rule.span).find(|damage| damage.extent == Extent::Expression)
            {
                // Only a WHERE rule can say that it was not evaluated.
                Some(damage) => {
                    let condition = rt::Expr::Faulty(self.sources.on_one_line(damage.span));
                    where_rules.push(rt::WhereRule { name, text, condition });
                }
                None if !attributes.is_empty() && attributes.len() == rule.attributes.len() => {
                    unique_rules.push(rt::UniqueRule { name, text, attributes });
                }
                None => {}
            }
        }
        let lowered = rt::Entity {
            names: self.names(id),
            supertypes: self.entity_ids(&entity.supertypes),
            lineage: self.entity_ids(entity.lineage.iter()),
            dependent: !self.view.is_independent(id),
            constraints: self.constraints(id),
            attributes: self.attribute_ids(&entity.attributes),
            unique_rules,
            where_rules,
        };
        (lowered, scope)
    }

    fn constraints(&self, id: EntityId) -> Vec<rt::Constraint> {
        let entity = &self.model[id];
        let is_abstract = entity.syntax.abstractness != Abstractness::Concrete;
        let header = (is_abstract || entity.supertype_of.is_some()).then(|| {
            let subtypes = entity
                .syntax
                .supertype_of
                .as_ref()
                .map(|expression| format!(" OF ({})", self.text(expression.span)));
            let mark = if is_abstract { "ABSTRACT " } else { "" };
            rt::Constraint {
                name: entity.name.to_string(),
                text: format!("{mark}SUPERTYPE{}", subtypes.unwrap_or_default()),
                is_abstract,
                total_over: Vec::new(),
                expression: entity
                    .supertype_of
                    .as_ref()
                    .filter(|_| self.has_whole_header(id))
                    .map(|expression| self.subtypes(expression)),
            }
        });
        let whole = self.view.constraints(id).filter(|&id| self.model.damage_to(id).is_none());
        let declared = whole.map(|id| &self.model[id]).map(|constraint| rt::Constraint {
            name: constraint.name.to_string(),
            text: self.text(constraint.syntax.span),
            is_abstract: constraint.syntax.is_abstract,
            total_over: self.entity_ids(&constraint.total_over),
            expression: constraint.expression.as_ref().map(|expression| self.subtypes(expression)),
        });
        header.into_iter().chain(declared).collect()
    }

    fn subtypes(&self, expression: &SupertypeExpr) -> rt::Subtypes {
        let operands =
            || expression.operands().iter().map(|operand| self.subtypes(operand)).collect();
        match expression {
            SupertypeExpr::Entity(id) => {
                self.entity_id(*id).map_or(rt::Subtypes::Absent, rt::Subtypes::Entity)
            }
            SupertypeExpr::OneOf(_) => rt::Subtypes::OneOf(operands()),
            SupertypeExpr::And(_) => rt::Subtypes::And(operands()),
            SupertypeExpr::AndOr(_) => rt::Subtypes::AndOr(operands()),
        }
    }

    pub(super) fn attribute(
        &self,
        id: AttributeId,
        own_id: rt::AttributeId,
    ) -> (rt::Attribute, Scope<'_>) {
        let (attribute, syntax) = (&self.model[id], self.model.attribute_syntax(id));
        let mut scope = Scope::new(self);
        let kind = match (attribute.kind, &syntax.kind) {
            (AttributeKind::Explicit { optional }, _) => rt::AttributeKind::Explicit(optional),
            (_, ast::AttributeKind::Derived(value)) => {
                rt::AttributeKind::Derived(scope.checked(value))
            }
            (AttributeKind::Inverse { of }, _)
                if let Some(role) = self.inverse_role(&attribute.ty, of) =>
            {
                rt::AttributeKind::Inverse(role)
            }
            _ => rt::AttributeKind::Derived(scope.fault(syntax.span)),
        };
        let lowered = rt::Attribute {
            name: attribute.name.to_string(),
            owner: self
                .entity_id(attribute.owner)
                .expect("only the attributes of the view's entities are listed"),
            origin: self.attribute_id(attribute.origin).unwrap_or(own_id),
            kind,
            ty: scope.ty(&attribute.ty),
        };
        (lowered, scope)
    }

    /// The role that an inverse attribute of type `ty` counts the users in.
    fn inverse_role(&self, ty: &Type, of: Option<AttributeId>) -> Option<rt::Role> {
        let Type::Entity(entity) = *ty.innermost() else { return None };
        Some(rt::Role {
            entity: self.entity_id(entity)?,
            attribute: self.attribute_id(self.model[of?].origin)?,
        })
    }

    fn select_member(&self, member: NamedType) -> Option<rt::NamedType> {
        match member {
            NamedType::Entity(id) => self.entity_id(id).map(rt::NamedType::Entity),
            NamedType::Type(id) => self.type_id(id).map(rt::NamedType::Defined),
        }
    }

    pub(super) fn defined_type(&self, id: TypeId) -> (rt::DefinedType, Scope<'_>) {
        let (ty, mut scope) = (&self.model[id], Scope::new(self));
        let body = match &ty.body {
            TypeBody::Underlying(underlying) => rt::TypeBody::Underlying(scope.ty(underlying)),
            TypeBody::Select(_) => rt::TypeBody::Select(
                self.view
                    .select_domain(id)
                    .iter()
                    .filter_map(|member| self.select_member(member.item))
                    .collect(),
            ),
            TypeBody::Enumeration(_) => rt::TypeBody::Enumeration(
                self.view.enumeration_domain(id).iter().map(|member| member.item.upper()).collect(),
            ),
        };
        let lowered = rt::DefinedType {
            names: self.names(id),
            body,
            where_rules: self.where_rules(id, &ty.syntax.where_rules, &mut scope),
        };
        (lowered, scope)
    }

    pub(super) fn constant(&self, id: ConstantId) -> rt::Constant {
        let (constant, mut scope) = (&self.model[id], Scope::new(self));
        rt::Constant {
            name: self.name(id),
            nested: constant.home.algorithm.is_some(),
            ty: scope.ty(&constant.ty),
            value: match self.is_usable(id.into()) {
                true => scope.checked(&constant.syntax.value),
                false => scope.fault(constant.syntax.span),
            },
        }
    }

    pub(super) fn algorithm(&self, id: AlgorithmId) -> (rt::Algorithm, Scope<'_>) {
        let (algorithm, mut scope) = (&self.model[id], Scope::inside(self, id));
        let mut body = Vec::new();
        for locals in &algorithm.syntax.locals {
            let Some(value) = &locals.value else { continue };
            body.extend(locals.names.iter().map(|name| {
                rt::Statement::Assign(scope.variable(name.span), scope.checked(value))
            }));
        }
        body.extend(scope.statements(&algorithm.syntax.body));
        if !self.is_usable(id.into()) {
            body = vec![rt::Statement::Faulty(scope.excerpt(algorithm.syntax.header))];
        }
        let kind = match &algorithm.kind {
            AlgorithmKind::Function(result) => rt::AlgorithmKind::Function(scope.ty(result)),
            AlgorithmKind::Procedure => rt::AlgorithmKind::Procedure,
            AlgorithmKind::Rule(_) => rt::AlgorithmKind::Rule(self.where_rules(
                id,
                &algorithm.syntax.where_rules,
                &mut scope,
            )),
        };
        let lowered = rt::Algorithm {
            name: self.name(id),
            kind,
            nested: algorithm.home.algorithm.is_some(),
            variables: algorithm
                .parameters
                .iter()
                .chain(&algorithm.locals)
                .map(|variable| scope.ty(&variable.ty))
                .collect(),
            parameters: algorithm.parameters.iter().map(|variable| variable.by_reference).collect(),
            body,
        };
        (lowered, scope)
    }
}

impl Scope<'_> {
    fn ty(&mut self, ty: &Type) -> rt::Type {
        match ty {
            Type::Simple(SimpleType::Integer, _) => rt::Type::Integer,
            Type::Simple(SimpleType::Real, _) => rt::Type::Real,
            Type::Simple(SimpleType::Number, _) => rt::Type::Number,
            Type::Simple(SimpleType::Boolean, _) => rt::Type::Boolean,
            Type::Simple(SimpleType::Logical, _) => rt::Type::Logical,
            Type::Simple(SimpleType::String, width) => {
                rt::Type::String(width.as_ref().map(|width| self.width(width)))
            }
            Type::Simple(SimpleType::Binary, width) => {
                rt::Type::Binary(width.as_ref().map(|width| self.width(width)))
            }
            Type::Entity(id) => {
                self.lowering.entity_id(*id).map_or(rt::Type::GenericEntity, rt::Type::Entity)
            }
            Type::Defined(id) => {
                self.lowering.type_id(*id).map_or(rt::Type::Generic, rt::Type::Defined)
            }
            Type::GenericEntity(_) => rt::Type::GenericEntity,
            Type::Generic(_) | Type::Either(_) => rt::Type::Generic,
            Type::Aggregate(aggregate) => {
                let [low, high] =
                    aggregate.bounds.as_ref().unwrap_or(&[Bound::Unlimited, Bound::Unlimited]);
                let kind = match aggregate.kind {
                    AggregateKind::Array => rt::AggregateKind::Array,
                    AggregateKind::Bag => rt::AggregateKind::Bag,
                    AggregateKind::List => rt::AggregateKind::List,
                    AggregateKind::Set => rt::AggregateKind::Set,
                    AggregateKind::Any => rt::AggregateKind::Any,
                };
                rt::Type::Aggregate(Box::new(rt::AggregateType {
                    kind,
                    low: self.bound(low),
                    high: self.bound(high),
                    optional: aggregate.optional,
                    unique: aggregate.unique,
                    element: self.ty(&aggregate.element),
                }))
            }
        }
    }

    fn width(&mut self, width: &Width) -> Box<rt::Width> {
        Box::new(rt::Width { value: self.bound(&width.value), fixed: width.fixed })
    }

    fn bound(&mut self, bound: &Bound) -> rt::Bound {
        match bound {
            Bound::Known(value) => rt::Bound::Known(*value),
            Bound::Unlimited => rt::Bound::Unlimited,
            Bound::Computed(value) => rt::Bound::Computed(self.checked(value).into()),
        }
    }
}
