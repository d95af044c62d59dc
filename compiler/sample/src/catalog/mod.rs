//! What is worked out once for a dictionary, and serves every search in it.

mod costs;
mod global_rules;
mod legality;

use std::sync::{Arc, Mutex, OnceLock};

use expressc_runtime::Dictionary;
use expressc_runtime::dictionary::{
    AlgorithmId, AlgorithmKind, Class, CodeOwner, EntityId, Expr, NamedType, Type, TypeBody,
    TypeId, for_each_statement,
};
use rustc_hash::FxHashMap;

/// A rule, by its place in the dictionary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Rule {
    /// Of an entity, a type or a global rule.
    Where(CodeOwner, usize),
    Unique(EntityId, usize),
}

pub(crate) struct Catalog<'d> {
    pub(crate) dictionary: &'d Dictionary,
    /// For each entity: itself and its subtypes, but for the abstract ones. Sorted.
    concrete: Vec<Vec<EntityId>>,
    /// For each select: the entities that it admits, but for the abstract ones. Sorted.
    concrete_in_selects: Vec<OnceLock<Vec<EntityId>>>,
    costs: Vec<f32>,
    /// Two schemas of a view may use one name.
    rules: FxHashMap<&'d str, Vec<Rule>>,
    /// Each global rule, with the entities whose populations it reads.
    pub(crate) global_rules: Vec<(AlgorithmId, Vec<EntityId>)>,
    completions: Mutex<FxHashMap<Vec<EntityId>, Option<Arc<Class>>>>,
}

impl<'d> Catalog<'d> {
    pub(crate) fn new(dictionary: &'d Dictionary) -> Self {
        let mut concrete = vec![Vec::new(); dictionary.entities().count()];
        for (id, entity) in dictionary.entities().filter(|&(id, _)| is_concrete(dictionary, id)) {
            entity.lineage.iter().for_each(|supertype| concrete[supertype.index()].push(id));
        }
        let global_rules = dictionary
            .algorithms()
            .filter(|(_, algorithm)| matches!(algorithm.kind, AlgorithmKind::Rule(_)));
        Self {
            dictionary,
            costs: costs::estimate(dictionary, &concrete),
            concrete,
            concrete_in_selects: dictionary.types().map(|_| OnceLock::new()).collect(),
            rules: rules_by_name(dictionary),
            global_rules: global_rules.map(|(id, _)| (id, populations(dictionary, id))).collect(),
            completions: Mutex::default(),
        }
    }

    /// The entities, other than abstract ones, whose instances belong to a type. Sorted.
    pub(crate) fn concrete(&self, ty: NamedType) -> &[EntityId] {
        match ty {
            NamedType::Entity(entity) => &self.concrete[entity.index()],
            NamedType::Defined(select) => {
                self.concrete_in_selects[select.index()].get_or_init(|| {
                    let leaves = self
                        .dictionary
                        .leaves(select)
                        .iter()
                        .filter(|leaf| leaf.defined().is_none());
                    let mut all: Vec<_> =
                        leaves.flat_map(|&leaf| self.concrete(leaf)).copied().collect();
                    all.sort_unstable();
                    all.dedup();
                    all
                })
            }
        }
    }

    /// Roughly how much work an instance is. Infinite if it seems to need what cannot exist.
    pub(crate) fn cost(&self, entity: EntityId) -> f32 {
        self.costs[entity.index()]
    }

    /// The least cost of an instance of an entity or of a subtype.
    pub(crate) fn least_cost(&self, entity: EntityId) -> f32 {
        costs::least(&self.concrete[entity.index()], &self.costs)
    }

    /// The rules that findings give this name.
    pub(crate) fn rules_named(&self, name: &str) -> &[Rule] {
        self.rules.get(name).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn rule_name(&self, rule: Rule) -> &'d str {
        match rule {
            Rule::Where(owner, position) => &self.dictionary.where_rules(owner)[position].name,
            Rule::Unique(entity, position) => &self.dictionary[entity].unique_rules[position].name,
        }
    }

    /// The entity or the select that a type is, if instances can be its values.
    pub(crate) fn instance_type(&self, ty: &Type) -> Option<NamedType> {
        match *ty {
            Type::Entity(entity) => Some(NamedType::Entity(entity)),
            Type::Defined(id) => match self.dictionary.base(id) {
                TypeBody::Select(_) => Some(NamedType::Defined(id)),
                TypeBody::Underlying(underlying) => self.instance_type(underlying),
                TypeBody::Enumeration(_) => None,
            },
            _ => None,
        }
    }

    /// The entity or the select inside all the aggregates of a type, named or not.
    pub(crate) fn element_type(&self, ty: &Type) -> Option<NamedType> {
        self.levels(ty).last().and_then(|innermost| self.instance_type(innermost))
    }

    /// Whether a value of type `ty`, or an element of it, can have the type `part`.
    pub(crate) fn can_hold(&self, ty: &Type, part: TypeId) -> bool {
        self.levels(ty).any(|level| {
            let (&Type::Defined(id), dictionary) = (level, self.dictionary) else { return false };
            let builds_on_part = |ty| dictionary.chain(ty).any(|step| step == part);
            builds_on_part(id)
                || dictionary.is_select(id)
                    && match dictionary.is_select(part) {
                        true => dictionary.belongs_to(part, NamedType::Defined(id)),
                        false => dictionary
                            .leaves(id)
                            .iter()
                            .filter_map(|leaf| leaf.defined())
                            .any(builds_on_part),
                    }
        })
    }

    /// A type, the type of its elements, and so on. An aggregate may be defined in terms of itself.
    fn levels<'a>(&'a self, ty: &'a Type) -> impl Iterator<Item = &'a Type> {
        const DEEPEST: usize = 16;
        std::iter::successors(Some(ty), |ty| Some(&self.dictionary.aggregate_type(ty)?.element))
            .take(DEEPEST)
    }
}

/// Whether data can name an entity, and it is not abstract in this view.
pub(crate) fn is_concrete(dictionary: &Dictionary, entity: EntityId) -> bool {
    let entity = &dictionary[entity];
    entity.names.keyword.is_some()
        && !entity.constraints.iter().any(|constraint| constraint.is_abstract)
}

fn rules_by_name(dictionary: &Dictionary) -> FxHashMap<&str, Vec<Rule>> {
    let mut rules = FxHashMap::<_, Vec<_>>::default();
    let owners = (dictionary.entities().map(|(id, _)| CodeOwner::Entity(id)))
        .chain(dictionary.types().map(|(id, _)| CodeOwner::Type(id)))
        .chain(dictionary.algorithms().map(|(id, _)| CodeOwner::Algorithm(id)));
    for owner in owners {
        for (position, rule) in dictionary.where_rules(owner).iter().enumerate() {
            rules.entry(&*rule.name).or_default().push(Rule::Where(owner, position));
        }
    }
    for (id, entity) in dictionary.entities() {
        for (position, rule) in entity.unique_rules.iter().enumerate() {
            rules.entry(&*rule.name).or_default().push(Rule::Unique(id, position));
        }
    }
    rules
}

fn populations(dictionary: &Dictionary, rule: AlgorithmId) -> Vec<EntityId> {
    let clauses = dictionary.where_rules(CodeOwner::Algorithm(rule));
    let mut pending: Vec<_> = clauses.iter().map(|clause| &clause.condition).collect();
    for_each_statement(&dictionary[rule].body, &mut |statement| {
        statement.for_each_expression(&mut |expr| pending.push(expr));
    });
    let mut entities = Vec::new();
    while let Some(expr) = pending.pop() {
        match expr {
            Expr::Population(entity) => entities.push(*entity),
            _ => expr.for_each_operand(&mut |operand| pending.push(operand)),
        }
    }
    entities
}
