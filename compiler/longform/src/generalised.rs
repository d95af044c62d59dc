//! Replaces GENERIC_ENTITY and AGGREGATE in an attribute by what the subtypes make of them.

use expressc_sema::*;
use expressc_syntax::NESTING_LIMIT;
use expressc_syntax::ast::{self, AggregateKind};

use crate::plan::Plan;
use crate::selects::select_of;

impl Plan<'_> {
    /// `written`, which lies `depth` aggregates deep in the type of `attribute`, with nothing general left.
    pub(crate) fn concrete_type(
        &self,
        attribute: AttributeId,
        written: &ast::Type,
        depth: usize,
    ) -> String {
        match &written.kind {
            ast::TypeKind::GenericEntity(_) => match self.specialised_members(attribute)[..] {
                [only] => self.name(only).into(),
                _ => self.select_name(attribute),
            },
            ast::TypeKind::Aggregate(aggregate) => {
                let head = self.restated_head(attribute, aggregate, depth).unwrap_or_else(|| {
                    self.copy(written.span.at_start().to(aggregate.element.span.at_start()))
                });
                format!("{head} {}", self.concrete_type(attribute, &aggregate.element, depth + 1))
            }
            _ => self.copy(written.span),
        }
    }

    /// The words before the element type, if they cannot stay as they are.
    fn restated_head(
        &self,
        attribute: AttributeId,
        written: &ast::AggregateType,
        depth: usize,
    ) -> Option<String> {
        let model = self.model;
        let origin = self.model[attribute].origin;
        let at_depth = |ty| aggregates(model, ty).nth(depth);
        at_depth(&model[origin].ty).filter(|first| is_open(first))?;
        let mut concrete: Vec<&Aggregate> =
            self.specialisations(origin).filter_map(at_depth).collect();
        concrete.retain(|aggregate| !is_open(aggregate));
        let common = common_kind(&concrete);
        if is_open(at_depth(&model[attribute].ty)?) {
            return Some(
                match (common, concrete.first().and_then(|aggregate| aggregate.bounds.as_ref())) {
                    (AggregateKind::Array, Some([lower, upper])) => {
                        let optional = concrete.iter().any(|aggregate| aggregate.optional);
                        format!(
                            "ARRAY [{lower}:{upper}] OF {}",
                            if optional { "OPTIONAL" } else { "" }
                        )
                    }
                    _ => format!("{common} OF"),
                },
            );
        }
        if common != AggregateKind::List || written.kind == AggregateKind::List {
            return None;
        }
        let bounds = written.bounds.as_ref().filter(|_| written.kind != AggregateKind::Array);
        let bounds = bounds.map(|[lower, upper]| self.copy(lower.span.to(upper.span)));
        let is_unique = written.unique || written.kind == AggregateKind::Set;
        Some(format!(
            "LIST [{}] OF {}",
            bounds.as_deref().unwrap_or("0:?"),
            if is_unique { "UNIQUE" } else { "" }
        ))
    }

    /// The types that subtypes in the view give the attribute.
    fn specialisations(&self, attribute: AttributeId) -> impl Iterator<Item = &Type> {
        let model = self.model;
        let general = &self.model[attribute];
        let is_below =
            move |owner| owner != general.owner && model.is_subtype(owner, general.owner);
        self.attributes()
            .map(|id| &model[id])
            .filter(move |other| other.origin == general.origin && is_below(other.owner))
            .map(|other| &other.ty)
    }

    /// What subtypes put in place of GENERIC_ENTITY, and the entities with an inverse of the attribute.
    fn specialised_members(&self, attribute: AttributeId) -> Vec<NamedType> {
        let model = self.model;
        let inverse = AttributeKind::Inverse { of: Some(attribute) };
        let referred = self.attributes().filter(|&other| model[other].kind == inverse);
        let mut members: Vec<NamedType> = self
            .specialisations(attribute)
            .filter_map(|ty| {
                aggregates(model, ty).last().map_or(ty, |innermost| &innermost.element).as_named()
            })
            .chain(referred.map(|other| NamedType::Entity(model[other].owner)))
            .collect();
        members.sort_unstable();
        members.dedup();
        members
    }

    /// The name and members of the select that stands for a GENERIC_ENTITY, unless one type will do.
    pub(crate) fn generated_select(
        &self,
        attribute: AttributeId,
    ) -> Option<(String, Vec<NamedType>)> {
        let Type::GenericEntity(_) = self.model[attribute].ty.innermost() else { return None };
        let members = self.specialised_members(attribute);
        (members.len() != 1).then(|| (self.select_name(attribute), members))
    }

    fn select_name(&self, attribute: AttributeId) -> String {
        let Attribute { name, owner, .. } = self.model[attribute];
        self.fresh_name(&format!("{}_{name}_select", self.name(owner)).to_ascii_lowercase())
    }
}

/// Whether it leaves its kind, or the bounds of an ARRAY, to the subtypes.
fn is_open(aggregate: &Aggregate) -> bool {
    match aggregate.kind {
        AggregateKind::Array => aggregate.bounds.is_none(),
        kind => kind == AggregateKind::Any,
    }
}

/// The kind that all of `aggregates` narrow. Failing one, it is LIST, which Part 21 writes the same way.
fn common_kind(aggregates: &[&Aggregate]) -> AggregateKind {
    use AggregateKind::*;
    let Some(first) = aggregates.first() else { return Bag };
    let is_alike = |other: &&Aggregate| {
        other.kind == first.kind && (first.kind != Array || other.bounds == first.bounds)
    };
    if aggregates.iter().all(is_alike) {
        first.kind
    } else if aggregates.iter().all(|aggregate| matches!(aggregate.kind, Bag | Set)) {
        Bag
    } else {
        List
    }
}

/// The aggregates in `ty`, outermost first, through defined types. One may be recursive.
fn aggregates<'a>(model: &'a Model, ty: &'a Type) -> impl Iterator<Item = &'a Aggregate> {
    let aggregate = move |ty: &'a Type| match model.alternatives(ty) {
        [Type::Aggregate(aggregate)] if select_of(model, ty).is_none() => Some(&**aggregate),
        _ => None,
    };
    std::iter::successors(aggregate(ty), move |outer| aggregate(&outer.element)).take(NESTING_LIMIT)
}
