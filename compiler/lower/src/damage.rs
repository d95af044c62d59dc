//! What the dictionary says of declarations with errors, so that no verdict rests on a guess.

use expressc_runtime::dictionary as rt;
use expressc_sema::{Damage, EntityId, ItemId, NamedType, Type, TypeBody, TypeId};
use expressc_syntax::ast;
use rustc_hash::FxHashSet;

use super::Lowering;

impl Lowering<'_> {
    pub(super) fn gaps(&self) -> rt::Gaps {
        let model = self.model;
        let unknown = self.entities.iter().filter(|&&entity| !model.has_known_slots(entity));
        let has_hidden_names = model.causes_of_hidden_names(self.view.root()).next().is_some();
        let root = &model[self.view.root()];
        let listed = root.syntax.interfaces.iter().flat_map(|interface| &interface.items);
        let mut open: Vec<_> =
            self.open_types().into_iter().filter_map(|ty| self.type_id(ty)).collect();
        open.sort_unstable();
        rt::Gaps {
            unknown_slots: unknown.filter_map(|&entity| self.entity_id(entity)).collect(),
            unknown_domains: open,
            lacks_entities: has_hidden_names
                || listed
                    .into_iter()
                    .any(|item| model.lookup(self.view.root(), item.local_name().name).is_none()),
        }
    }

    /// The selects and enumerations that may admit more than the model knows of, and the types that hold them.
    fn open_types(&self) -> FxHashSet<TypeId> {
        let model = self.model;
        let damaged = self.types.iter().copied().filter(|&ty| model.damage_to(ty).is_some());
        let mut open: FxHashSet<TypeId> = damaged.flat_map(|ty| model.bases(ty)).collect();
        if model.detached(self.view.root()).any(|item| matches!(item, ItemId::Type(_))) {
            open.extend(self.types.iter().filter(|&&ty| match &model[ty].syntax.body {
                ast::TypeBody::Select(body) | ast::TypeBody::Enumeration(body) => body.extensible,
                ast::TypeBody::Underlying(_) => false,
            }));
        }
        let mut known = 0;
        while open.len() > std::mem::replace(&mut known, open.len()) {
            let holders: Vec<TypeId> =
                self.types.iter().copied().filter(|&ty| self.holds_any(ty, &open)).collect();
            open.extend(holders);
        }
        open
    }

    fn holds_any(&self, ty: TypeId, others: &FxHashSet<TypeId>) -> bool {
        let is_other =
            |named: NamedType| matches!(named, NamedType::Type(ty) if others.contains(&ty));
        self.model.bases(ty).any(|base| self.model.has_lost_items(base))
            || match &self.model[ty].body {
                TypeBody::Underlying(Type::Defined(underlying)) => others.contains(underlying),
                TypeBody::Select(_) => {
                    self.view.select_domain(ty).iter().any(|member| is_other(member.item))
                }
                _ => false,
            }
    }

    /// Whether an expression can name `item`: as a constant, a call or a constructor.
    pub(super) fn is_usable(&self, item: ItemId) -> bool {
        match item {
            ItemId::Entity(entity) => self.model.has_known_slots(entity),
            _ => self.model.damage_to(item).is_none(),
        }
    }

    /// A supertype expression that has lost a name would forbid what its author allows.
    pub(super) fn has_whole_header(&self, entity: EntityId) -> bool {
        let (model, written) = (self.model, &self.model[entity].syntax.supertype_of);
        let named =
            model[entity].supertype_of.iter().flat_map(|expression| expression.entities()).count();
        written.as_ref().is_none_or(|written| {
            model.damage_in(written.span).next().is_none()
                && model.references_in(written.span).len() == named
        })
    }

    /// A global rule that is never evaluated, for each subtype constraint that has lost its entity.
    pub(super) fn detached_constraints(&self) -> impl Iterator<Item = rt::Algorithm> {
        let detached = self.model.detached(self.view.root());
        detached.filter(|item| matches!(item, ItemId::Constraint(_))).map(|item| rt::Algorithm {
            name: self.name(item),
            kind: rt::AlgorithmKind::Rule(self.unknown_rule(item).into_iter().collect()),
            nested: false,
            variables: Vec::new(),
            parameters: Vec::new(),
            body: Vec::new(),
        })
    }

    /// A rule that is never evaluated. It stands for whatever a damaged declaration, or a damaged subtype
    /// constraint for it, was meant to require.
    pub(super) fn unknown_rule(&self, item: ItemId) -> Option<rt::WhereRule> {
        let model = self.model;
        let constraints = match item {
            ItemId::Entity(entity) => self.view.constraints(entity).map(ItemId::from).collect(),
            _ => Vec::new(),
        };
        let damaged = |item| Some((item, model.damage_to(item)?));
        let (item, Damage { span, reason, .. }) =
            std::iter::once(item).chain(constraints).find_map(damaged)?;
        Some(rt::WhereRule {
            name: model.name(item).to_string(),
            text: reason.clone(),
            condition: rt::Expr::Faulty(self.sources.on_one_line(*span)),
        })
    }
}
