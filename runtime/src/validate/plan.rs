//! What is worked out once for a whole validation.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::options::Validation;
use crate::dictionary::{
    AggregateKind, AggregateType, AttributeId, AttributeKind, Bound, CodeOwner, NamedType, Role,
    Type, TypeBody, TypeId,
};
use crate::hash::{Map, Set};
use crate::store::{RecordId, Shape};
use crate::{Dictionary, Finding, FindingKind, Severity, Store};

/// Near names are sought for this many shapes. A file with more unknown ones has another schema.
const SHAPES_WITH_SUGGESTIONS: usize = 1000;

pub(super) struct Plan<'m> {
    pub(super) store: &'m Store,
    pub(super) options: Validation,
    /// Whether to count the verdicts of each rule.
    pub(super) covers: bool,
    shapes: Vec<OnceLock<Arc<ShapePlan>>>,
    has_unknown_instances: OnceLock<bool>,
    /// The selects that have WHERE rules, or that may list one that has.
    pub(super) selects_with_rules: Arc<Set<TypeId>>,
    cache: Option<&'m PlanCache>,
}

/// What one validation has worked out and the next can use. It serves the stores of one dictionary
/// that skip the same rules, and whose instances a program made.
#[derive(Default)]
pub struct PlanCache {
    selects_with_rules: OnceLock<Arc<Set<TypeId>>>,
    /// By the address of the class.
    shapes: Mutex<Map<usize, Arc<ShapePlan>>>,
}

/// What holds for every instance of a shape.
pub(super) struct ShapePlan {
    pub(super) findings: Vec<Finding>,
    pub(super) inverses: Vec<(AttributeId, Role)>,
    /// The derived attributes whose values could break their types.
    pub(super) constrained_derived: Vec<AttributeId>,
    /// Each by its entity, and its position among the rules of that.
    pub(super) where_rules: Vec<(CodeOwner, usize)>,
}

impl<'m> Plan<'m> {
    /// Whether a rule can meet an instance whose entities are not known.
    pub(super) fn has_unknown_instances(&self) -> bool {
        *self.has_unknown_instances.get_or_init(|| {
            let store = self.store;
            store.defined().any(|id| {
                let mut is_found = !store.shape(id).is_known;
                store.for_each_reference(id, |target, _| is_found |= !store.shape(target).is_known);
                is_found
            })
        })
    }

    pub(super) fn new(store: &'m Store, options: Validation) -> Self {
        Self::with_cache(store, options, None)
    }

    pub(super) fn with_cache(
        store: &'m Store,
        options: Validation,
        cache: Option<&'m PlanCache>,
    ) -> Self {
        let selects_with_rules = match cache {
            Some(cache) => Arc::clone(
                cache.selects_with_rules.get_or_init(|| selects_with_rules(store, options)),
            ),
            None => selects_with_rules(store, options),
        };
        let shapes = store.shapes.iter().map(|_| OnceLock::new()).collect();
        Self {
            store,
            options,
            covers: false,
            has_unknown_instances: OnceLock::new(),
            shapes,
            selects_with_rules,
            cache,
        }
    }

    #[inline]
    pub(super) fn for_instance(&self, id: RecordId) -> &ShapePlan {
        let index = self.store.record(id).shape.index();
        self.shapes[index].get_or_init(|| {
            let (shape, suggests) = (&self.store.shapes[index], index < SHAPES_WITH_SUGGESTIONS);
            let Some(cache) = self.cache else { return self.for_shape(shape, suggests).into() };
            let mut known = cache.shapes.lock().unwrap_or_else(PoisonError::into_inner);
            let entry = known.entry(Arc::as_ptr(&shape.class).addr());
            Arc::clone(entry.or_insert_with(|| self.for_shape(shape, suggests).into()))
        })
    }

    fn for_shape(&self, shape: &Shape, suggests: bool) -> ShapePlan {
        let (dictionary, class) = (&self.store.dictionary, &shape.class);
        let declarations = class.members.iter().flat_map(|member| &member.declarations);
        let inverses = declarations.clone().filter_map(|&id| match dictionary[id].kind {
            AttributeKind::Inverse(role) => Some((id, role)),
            _ => None,
        });
        let constrained_derived = declarations
            .copied()
            .filter(|&id| self.options.rules && is_constrained(dictionary, id));
        let entities = class.entities.iter().filter(|_| self.options.rules);
        let where_rules = entities.flat_map(|&entity| {
            let rules = dictionary[entity].where_rules.iter().enumerate();
            let wanted = rules.filter(|(_, rule)| !self.store.skips(&rule.name));
            wanted.map(move |(at, _)| (CodeOwner::Entity(entity), at))
        });
        ShapePlan {
            findings: self.shape_findings(shape, suggests),
            inverses: inverses.collect(),
            constrained_derived: constrained_derived.collect(),
            where_rules: where_rules.collect(),
        }
    }

    fn shape_findings(&self, shape: &Shape, suggests: bool) -> Vec<Finding> {
        let (dictionary, class) = (&self.store.dictionary, &shape.class);
        let structure = |message: String| Finding::new(FindingKind::Structure, message);
        let mut findings: Vec<_> =
            shape.faults(dictionary, suggests).into_iter().map(structure).collect();
        if shape.is_user_defined() {
            findings.push(
                structure("a user-defined entity is not checked".into())
                    .with_severity(Severity::Note),
            );
        }
        // An unknown part may be the very subtype that would make the rest legal.
        if !shape.is_known {
            return findings;
        }
        findings.extend(dictionary.illegalities(class).into_iter().map(|illegal| {
            match illegal.constraint {
                Some(constraint) => {
                    structure(illegal.message).with_rule(&constraint.name, Some(&constraint.text))
                }
                None => structure(illegal.message),
            }
        }));
        let is_generalised =
            |id: &AttributeId| matches!(dictionary[*id].ty.innermost(), Type::GenericEntity);
        for member in
            class.explicit().iter().filter(|member| member.declarations.iter().all(is_generalised))
        {
            let name = dictionary.attribute_name(member.origin);
            let message = format!(
                "{name} is a GENERIC_ENTITY that no subtype redeclares, so the schema allows no such instance"
            );
            findings
                .push(structure(message).with_rule(&name, None).with_severity(Severity::Warning));
        }
        findings
    }
}

fn selects_with_rules(store: &Store, options: Validation) -> Arc<Set<TypeId>> {
    let dictionary = &store.dictionary;
    let ruled = dictionary.types().filter(|&(id, ty)| {
        options.rules && !ty.where_rules.is_empty() && dictionary.is_select(id)
    });
    let above = ruled.flat_map(|(id, _)| dictionary.type_set(id).iter());
    Arc::new(above.filter_map(NamedType::defined).collect())
}

/// Whether an attribute is derived, and has a type that its value could break.
fn is_constrained(dictionary: &Dictionary, attribute: AttributeId) -> bool {
    let AttributeKind::Derived(value) = &dictionary[attribute].kind else { return false };
    let ty = match &dictionary[attribute].ty {
        Type::Aggregate(list)
            if !list.kind.is_unordered()
                && dictionary.has_length(value, &|length| allows(list, length)) =>
        {
            &list.element
        }
        ty => ty,
    };
    let (mut seen, mut pending) = (Vec::new(), vec![ty]);
    let mut named: Vec<TypeId> = Vec::new();
    loop {
        match pending.pop() {
            Some(Type::String(Some(_)) | Type::Binary(Some(_))) => return true,
            Some(Type::Aggregate(aggregate)) if has_bounds(aggregate) => return true,
            Some(Type::Aggregate(aggregate)) => pending.push(&aggregate.element),
            Some(Type::Defined(ty)) => named.push(*ty),
            Some(_) => {}
            None => match named.pop() {
                Some(ty) if seen.contains(&ty) => {}
                Some(ty) if !dictionary[ty].where_rules.is_empty() => return true,
                Some(ty) => {
                    seen.push(ty);
                    match &dictionary[ty].body {
                        TypeBody::Underlying(underlying) => pending.push(underlying),
                        _ => named.extend(dictionary.members(ty).filter_map(NamedType::defined)),
                    }
                }
                None => return false,
            },
        }
    }
}

fn has_bounds(ty: &AggregateType) -> bool {
    !matches!((&ty.low, &ty.high), (Bound::Unlimited | Bound::Known(0), Bound::Unlimited))
}

/// Whether a list or an array may have so many elements, whatever instance it belongs to.
fn allows(ty: &AggregateType, length: usize) -> bool {
    let length = length as i64;
    match (ty.kind, &ty.low, &ty.high) {
        (AggregateKind::Array, &Bound::Known(low), &Bound::Known(high)) => {
            high.checked_sub(low) == Some(length - 1)
        }
        (AggregateKind::List, &Bound::Known(low), &Bound::Known(high)) => {
            (low..=high).contains(&length)
        }
        (AggregateKind::List, &Bound::Known(low), Bound::Unlimited) => low <= length,
        _ => false,
    }
}
