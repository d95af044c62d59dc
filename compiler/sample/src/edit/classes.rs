//! Chooses the entities of an instance, and changes them.

use std::sync::Arc;

use expressc_runtime::dictionary::{Class, EntityId, NamedType, Operator};
use expressc_runtime::{InstanceId, Value};

use super::goal::Goal;
use super::{Editor, FUEL_FOR_GOAL};
use crate::values::{instance, is_list};

/// How many entities are tried for one type, cheapest first.
const MOST_CANDIDATES: usize = 24;
/// How rarely a complex instance is tried before a single entity that has all the types.
const COMPLEX_FIRST_ONE_IN: usize = 4;

/// The types that an instance must have, and one that it must not.
#[derive(Clone, Default)]
pub(super) struct Wish {
    pub(super) required: Vec<NamedType>,
    pub(super) forbidden: Option<NamedType>,
}

impl Wish {
    pub(super) fn of(ty: NamedType) -> Self {
        Self { required: vec![ty], forbidden: None }
    }

    pub(super) fn allows(&self, class: &Class) -> bool {
        self.required.iter().all(|&ty| class.belongs_to(ty))
            && !self.forbidden.is_some_and(|ty| class.belongs_to(ty))
    }
}

impl Editor<'_, '_> {
    pub(super) fn choose_class(
        &mut self,
        wish: &Wish,
        accepts: &dyn Fn(&Class) -> bool,
    ) -> Option<Arc<Class>> {
        if wish.required.len() > 1 && self.random.one_in(COMPLEX_FIRST_ONE_IN) {
            self.combination(wish, accepts).or_else(|| self.single_entity(wish, accepts))
        } else {
            self.single_entity(wish, accepts).or_else(|| self.combination(wish, accepts))
        }
    }

    fn single_entity(
        &mut self,
        wish: &Wish,
        accepts: &dyn Fn(&Class) -> bool,
    ) -> Option<Arc<Class>> {
        let catalog = self.catalog;
        let mut pool = match wish
            .required
            .iter()
            .map(|&ty| catalog.concrete(ty))
            .min_by_key(|pool| pool.len())
        {
            Some(smallest) => smallest.to_vec(),
            None => self.dictionary.entities().map(|(id, _)| id).collect(),
        };
        pool.retain(|entity| {
            wish.required.iter().all(|&ty| catalog.concrete(ty).binary_search(entity).is_ok())
        });
        let mut classes =
            self.ranked(pool, wish).into_iter().filter_map(|entity| catalog.complete(&[entity]));
        classes.find(|class| wish.allows(class) && accepts(class))
    }

    /// Adds an entity for each type that those before it do not give.
    fn combination(&mut self, wish: &Wish, accepts: &dyn Fn(&Class) -> bool) -> Option<Arc<Class>> {
        let (catalog, mut entities) = (self.catalog, Vec::new());
        // A select comes last, since one of the entities may belong to it.
        let mut required = wish.required.clone();
        required.sort_by_key(|ty| ty.defined().is_some());
        for ty in required {
            if !entities.is_empty() && self.dictionary.class(&entities).belongs_to(ty) {
                continue;
            }
            let itself = if let NamedType::Entity(entity) = ty { Some(entity) } else { None };
            let mut candidates =
                itself.into_iter().chain(self.ranked(catalog.concrete(ty).to_vec(), wish));
            entities.push(candidates.find(|&entity| {
                catalog.complete(&[&entities[..], &[entity]].concat()).is_some()
            })?);
        }
        catalog
            .complete(&entities)
            .filter(|class| !entities.is_empty() && wish.allows(class) && accepts(class))
    }

    fn ranked(&mut self, mut pool: Vec<EntityId>, wish: &Wish) -> Vec<EntityId> {
        let forbidden = wish.forbidden.map_or(&[][..], |ty| self.catalog.concrete(ty));
        pool.retain(|entity| forbidden.binary_search(entity).is_err());
        let mut costs: Vec<_> = pool
            .into_iter()
            .map(|entity| (self.learnt_cost(entity) * self.noise(), entity))
            .collect();
        costs.sort_by(|left, right| left.0.total_cmp(&right.0));
        costs.into_iter().take(MOST_CANDIDATES).map(|(_, entity)| entity).collect()
    }

    fn learnt_cost(&self, entity: EntityId) -> f32 {
        let inherited = self.dictionary[entity]
            .lineage
            .iter()
            .filter_map(|owner| self.penalties.inherited.get(owner));
        self.catalog.cost(entity) + inherited.chain(self.penalties.own.get(&entity)).sum::<f32>()
    }

    /// A factor for a cost, so that bold moves do not all choose alike.
    pub(super) fn noise(&mut self) -> f32 {
        if self.is_bold { 1.0 + self.random.fraction() } else { 1.0 }
    }

    /// Meets a goal by changing the instance itself, wherever it is referred to.
    pub(super) fn want_instance(&mut self, id: InstanceId, goal: &Goal) -> bool {
        match *goal {
            Goal::IsA(ty) => self.extend_class(id, &[ty]),
            Goal::IsNot(ty) => {
                self.change_class(id, Wish { required: Vec::new(), forbidden: Some(ty) })
            }
            Goal::OtherClass => self.change_class(id, Wish::default()),
            Goal::Compare(Operator::NotEqual, ref other) if instance(other) != Some(id) => {
                self.vary(id)
            }
            _ => false,
        }
    }

    /// Gives an instance more types. It keeps its entities if it can, but not always, as they may be the trouble.
    pub(super) fn extend_class(&mut self, id: InstanceId, types: &[NamedType]) -> bool {
        let Some(class) = self.draft.class(id) else { return false };
        let added = Wish { required: types.to_vec(), forbidden: None };
        let mut kept = added.clone();
        kept.required.extend(class.leaves.iter().copied().map(NamedType::Entity));
        added.allows(&class)
            || !self.random.one_in(3) && self.change_class(id, kept)
            || self.change_class(id, added)
    }

    fn change_class(&mut self, id: InstanceId, mut wish: Wish) -> bool {
        let may_change = !self.draft.is_root(id) || self.is_bold && self.draft.allows_subtypes;
        let Some(old) = self.draft.class(id).filter(|_| may_change) else {
            return false;
        };
        let roots = self.draft.roots.iter().filter(|&&(root, _)| root == id);
        wish.required.extend(roots.map(|&(_, entity)| NamedType::Entity(entity)));
        for (user, attribute) in self.draft.uses(id) {
            let types = self
                .declared_types(user, attribute)
                .into_iter()
                .filter_map(|ty| self.catalog.element_type(ty));
            wish.required.extend(types.filter(|&ty| old.belongs_to(ty)));
        }
        if wish.required.is_empty() {
            wish.required.extend(old.entities.first().copied().map(NamedType::Entity));
        }
        let new = self.choose_class(&wish, &|class| class.leaves != old.leaves);
        new.is_some_and(|new| self.set_class(id, &new))
    }

    /// Keeps the values that the new class can take, and makes those that it needs.
    pub(crate) fn set_class(&mut self, id: InstanceId, class: &Class) -> bool {
        let values = self.draft.stored_values(id);
        if self.spend(FUEL_FOR_GOAL).is_none() || !self.draft.reset(id, class) {
            return false;
        }
        let mut refused = values;
        refused.retain(|(attribute, value)| {
            *value != Value::Unset && !self.draft.set(id, *attribute, value)
        });
        // A redeclared attribute may take the same instance, once that has a subtype.
        for (attribute, value) in refused {
            if !is_list(&value) && self.random.one_in(2) {
                self.want_stored(id, attribute, &Goal::equal(&value));
            }
        }
        self.fill(id);
        true
    }

    /// Changes one attribute at random.
    pub(super) fn vary(&mut self, id: InstanceId) -> bool {
        self.any_of(self.draft.stored_values(id), |editor, (attribute, _)| {
            editor.want_change(&editor.attribute(id, attribute))
        })
    }
}
