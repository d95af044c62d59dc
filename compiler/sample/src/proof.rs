//! Shows that a search must fail. It finds the plain cases only, and never one that is not so.

use expressc_runtime::Logical;
use expressc_runtime::dictionary::{CodeOwner, EntityId, NamedType, Type, TypeBody};
use rustc_hash::FxHashMap;

use crate::catalog::{Catalog, Rule};
use crate::contradiction;
use crate::facts::{Analysis, is_always_false, mandatory_attributes, needs_elements};

/// How many mandatory attributes deep a proof goes.
const DEEPEST: usize = 8;

pub(crate) struct Prover<'a, 'd> {
    catalog: &'a Catalog<'d>,
    /// The rules that data need not satisfy.
    waived: Vec<&'a str>,
    /// A type that is still being looked at counts as possible, since instances may form a cycle.
    known: FxHashMap<NamedType, Option<String>>,
    depth: usize,
}

impl<'a, 'd> Prover<'a, 'd> {
    /// `None` if errors in the schema leave too much in doubt, or if more than rules are waived.
    pub(crate) fn new(catalog: &'a Catalog<'d>, waived: Vec<&'a str>) -> Option<Self> {
        let waives_structure = waived.iter().any(|name| catalog.rules_named(name).is_empty());
        (!catalog.dictionary.has_gaps() && !waives_structure).then(|| Self {
            catalog,
            waived,
            known: FxHashMap::default(),
            depth: 0,
        })
    }

    /// Why an entity can have no valid instance.
    pub(crate) fn why_no_instance(&mut self, entity: EntityId) -> Option<String> {
        self.why_empty(NamedType::Entity(entity))
    }

    /// Why the populations that a global rule reads are empty in every valid file.
    pub(crate) fn why_no_populations(&mut self, populations: &[EntityId]) -> Option<String> {
        self.why_all_empty(populations.iter().copied().map(NamedType::Entity))
    }

    /// Why a rule never has this verdict.
    pub(crate) fn why_never(&self, rule: Rule, verdict: bool) -> Option<String> {
        let (Rule::Where(owner, position), dictionary) = (rule, self.catalog.dictionary) else {
            return None;
        };
        let entity = if let CodeOwner::Entity(entity) = owner { Some(entity) } else { None };
        let rule = &dictionary.where_rules(owner)[position];
        let mut analysis = Analysis::new(dictionary, entity);
        let verdicts = analysis.verdicts(&rule.condition);
        if (verdicts.least..=verdicts.most).contains(&Logical::from(verdict)) {
            return None;
        }
        let how = match (verdict, verdicts.most) {
            (false, _) => "is never FALSE",
            (true, Logical::False) => "is always FALSE",
            (true, _) => "is never TRUE",
        };
        Some(format!("{} {how}{}", rule.name, analysis.because()))
    }

    fn why_empty(&mut self, ty: NamedType) -> Option<String> {
        if let Some(known) = self.known.get(&ty) {
            return known.clone();
        } else if self.depth > DEEPEST {
            return None;
        }
        self.known.insert(ty, None);
        self.depth += 1;
        let dictionary = self.catalog.dictionary;
        let reason = match ty {
            NamedType::Entity(entity) => self.why_entity_is_empty(entity),
            NamedType::Defined(id) => {
                let (name, schema) = (&dictionary[id].names.declared, dictionary.name());
                match dictionary.base(id) {
                    TypeBody::Underlying(underlying) => self.why_no_value(underlying),
                    TypeBody::Enumeration(items) => items
                        .is_empty()
                        .then(|| format!("the enumeration {name} has no item in {schema}")),
                    TypeBody::Select(_) if dictionary.leaves(id).is_empty() => {
                        Some(format!("the select {name} is empty in {schema}"))
                    }
                    TypeBody::Select(_) => self
                        .why_all_empty(dictionary.leaves(id).iter().copied())
                        .map(|first| format!("no member of {name} can exist: {first}")),
                }
            }
        };
        self.depth -= 1;
        self.known.insert(ty, reason.clone());
        reason
    }

    /// The reason for the first, if all have one.
    fn why_all_empty(&mut self, types: impl Iterator<Item = NamedType>) -> Option<String> {
        types.map(|ty| self.why_empty(ty)).collect::<Option<Vec<_>>>()?.into_iter().next()
    }

    fn why_entity_is_empty(&mut self, entity: EntityId) -> Option<String> {
        let (catalog, dictionary) = (self.catalog, self.catalog.dictionary);
        let name = &dictionary[entity].names.declared;
        let concrete = catalog.concrete(NamedType::Entity(entity));
        if concrete.is_empty() {
            return Some(format!(
                "{name} is abstract, and has no concrete subtype in {}",
                dictionary.name()
            ));
        } else if catalog.complete(&[entity]).is_none() {
            return catalog
                .contradiction(entity)
                .map(|reason| format!("the subtype constraints contradict each other: {reason}"));
        }
        for &owner in &dictionary[entity].lineage {
            for (position, rule) in dictionary[owner].where_rules.iter().enumerate() {
                if !self.waived.contains(&&*rule.name)
                    && is_always_false(dictionary, owner, &rule.condition)
                {
                    return self.why_never(Rule::Where(CodeOwner::Entity(owner), position), true);
                }
            }
        }
        let rules =
            dictionary[entity].lineage.iter().flat_map(|&owner| &dictionary[owner].where_rules);
        let rules: Vec<_> = rules.filter(|rule| !self.waived.contains(&&*rule.name)).collect();
        if let Some(reason) = contradiction::between(dictionary, entity, &rules) {
            return Some(reason);
        }
        for id in mandatory_attributes(dictionary, entity) {
            // Part 21 writes a redeclared value as one of the first type, which may be the empty one.
            let origin = dictionary[id].origin;
            if !dictionary.is_derived_by_subtype(origin)
                && let Some(reason) =
                    [id, origin].into_iter().find_map(|it| self.why_no_value(&dictionary[it].ty))
            {
                return Some(format!(
                    "{} needs a value, but {reason}",
                    dictionary.attribute_name(id)
                ));
            }
        }
        let subtypes = concrete.iter().copied().map(NamedType::Entity);
        let first =
            (!concrete.contains(&entity)).then(|| self.why_all_empty(subtypes)).flatten()?;
        Some(format!("{name} is abstract, and none of its subtypes can exist: {first}"))
    }

    fn why_no_value(&mut self, ty: &Type) -> Option<String> {
        match ty {
            Type::Entity(entity) => self.why_empty(NamedType::Entity(*entity)),
            Type::Defined(id) => self.why_empty(NamedType::Defined(*id)),
            Type::Aggregate(aggregate) if needs_elements(aggregate) => {
                self.why_no_value(&aggregate.element)
            }
            _ => None,
        }
    }
}
