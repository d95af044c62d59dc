//! Whether one type narrows another (clause 9.2.7).

use expressc_syntax::ast::{AggregateKind, SimpleType};

use crate::model::*;

/// Types can be recursive through aggregates. Past this many steps they are taken to fit.
const STEP_LIMIT: u32 = 256;

/// Why a type does not specialise another.
pub(super) struct Misfit {
    pub(super) reason: String,
    /// The old type is a select that some other schema may extend, or that a complex instance could satisfy.
    pub(super) is_doubtful: bool,
}

/// Compares types as `schema` sees them.
pub(super) struct Specialisation<'m> {
    model: &'m Model,
    schema: SchemaId,
    steps: u32,
}

impl<'m> Specialisation<'m> {
    pub(super) fn new(model: &'m Model, schema: SchemaId) -> Self {
        Self { model, schema, steps: 0 }
    }

    /// Everything that `new` can be must fit something that `old` can be.
    pub(super) fn check(&mut self, new: &Type, old: &Type) -> Result<(), Misfit> {
        let model = self.model;
        self.steps += 1;
        let is_plain = match (new, old) {
            (Type::Defined(new), Type::Defined(old)) => {
                model.underlying_chain(*new).flat_map(|ty| model.bases(ty)).any(|base| base == *old)
            }
            (Type::Entity(new), Type::Entity(old)) => model.is_subtype(*new, *old),
            _ => new == old,
        };
        if is_plain || self.steps > STEP_LIMIT {
            return Ok(());
        }
        let Expansion { leaves: old_leaves, extensible } = self.expand(old);
        for leaf in &self.expand(new).leaves {
            let Err(detail) = self.fits_any(leaf, &old_leaves) else { continue };
            let relation = match (leaf, &old_leaves[..]) {
                (Type::Entity(_), _) if matches!(old, Type::Entity(_)) => "a subtype of",
                (_, [only]) if only.as_entity().is_none() && extensible.is_empty() => "a kind of",
                _ => "in the domain of",
            };
            let reason =
                format!("`{}` is not {relation} `{}`", model.display(leaf), model.display(old));
            let is_doubtful = !extensible.is_empty()
                || matches!(old, Type::Defined(_)) && is_distant_relative(model, leaf, &old_leaves);
            return Err(detail.unwrap_or(Misfit { reason, is_doubtful }));
        }
        Ok(())
    }

    /// Fails with the last reason that [`Self::fits`] gives, if any.
    fn fits_any(&mut self, new: &Type, candidates: &[Type]) -> Result<(), Option<Misfit>> {
        let mut detail = None;
        for old in candidates {
            let Err(misfit) = self.fits(new, old) else { return Ok(()) };
            detail = misfit.or(detail);
        }
        Err(detail)
    }

    pub(super) fn expand(&self, ty: &Type) -> Expansion {
        self.model.expand(ty, &|extension| self.model.counts_in(self.schema, extension))
    }

    /// Fails with a reason if the two are of one sort, and without if they are not even that.
    fn fits(&mut self, new: &Type, old: &Type) -> Result<(), Option<Misfit>> {
        use SimpleType::*;
        let model = self.model;
        let fits = match (new, old) {
            (Type::Generic(_), _) | (_, Type::Generic(_)) => true,
            (Type::Entity(_) | Type::GenericEntity(_), Type::GenericEntity(_)) => true,
            (Type::Entity(new), Type::Entity(old)) => {
                model.is_subtype(*new, *old) || model[*new].incomplete
            }
            (Type::Defined(new), Type::Defined(old)) => {
                model.bases(*new).any(|base| base == *old) || model.has_lost_items(*new)
            }
            (Type::Simple(new, new_width), Type::Simple(old, old_width))
                if new == old && *new != Real =>
            {
                return narrows_width(new_width.as_deref(), old_width.as_deref()).map_err(misfit);
            }
            (Type::Simple(new, _), Type::Simple(old, _)) => {
                matches!((new, old), (Integer | Real, Real | Number) | (Boolean, Logical))
            }
            (Type::Aggregate(new), Type::Aggregate(old)) => {
                narrows_aggregate(new, old).map_err(misfit)?;
                return self.check(&new.element, &old.element).map_err(Some);
            }
            _ => false,
        };
        if fits { Ok(()) } else { Err(None) }
    }
}

/// Whether `new` is an entity beside the `members` of a select in their graph: related, but above none of them.
fn is_distant_relative(model: &Model, new: &Type, members: &[Type]) -> bool {
    let Type::Entity(new) = *new else { return false };
    let members = || members.iter().filter_map(Type::as_entity);
    // A direct sibling is more likely a plain mistake.
    let is_sibling = |member: EntityId| {
        model[member].supertypes.iter().any(|supertype| model[new].supertypes.contains(supertype))
    };
    members().any(|member| model.are_related(new, member))
        && !members().any(|member| model.is_subtype(member, new) || is_sibling(member))
}

fn misfit(reason: String) -> Option<Misfit> {
    Some(Misfit { reason, is_doubtful: false })
}

fn narrows_width(new: Option<&Width>, old: Option<&Width>) -> Result<(), String> {
    let Some(&Width { value: Bound::Known(limit), fixed }) = old else { return Ok(()) };
    match new {
        None => Err(format!("it drops the width of {limit}")),
        Some(&Width { value: Bound::Known(width), .. }) if width > limit => {
            Err(format!("the width {width} is more than {limit}"))
        }
        Some(new)
            if fixed
                && (!new.fixed || matches!(new.value, Bound::Known(width) if width != limit)) =>
        {
            Err(format!("the width is FIXED at {limit}"))
        }
        Some(_) => Ok(()),
    }
}

fn narrows_aggregate(new: &Aggregate, old: &Aggregate) -> Result<(), String> {
    use AggregateKind::*;
    if new.kind != old.kind && !matches!((new.kind, old.kind), (Set, Bag) | (_, Any)) {
        return Err(format!(
            "{} cannot become {}; the only change of kind is from BAG to SET",
            old.kind, new.kind
        ));
    }
    if old.unique && !new.unique {
        return Err("it drops UNIQUE".into());
    }
    if new.optional && !old.optional && old.kind != Any {
        return Err("it makes the elements OPTIONAL".into());
    }
    let Some([old_lower, old_upper]) = &old.bounds else { return Ok(()) };
    let [lower, upper] = new.bounds.as_ref().unwrap_or(&[Bound::Known(0), Bound::Unlimited]);
    let is_wider = matches!((lower, old_lower), (Bound::Known(new), Bound::Known(old)) if new < old)
        || matches!((upper, old_upper), (Bound::Known(new), Bound::Known(old)) if new > old)
        || matches!((upper, old_upper), (Bound::Unlimited, Bound::Known(_)));
    if is_wider {
        Err(format!("the bounds [{lower}:{upper}] do not lie within [{old_lower}:{old_upper}]"))
    } else {
        Ok(())
    }
}
