//! Closes selects: their members in the view, and how each extension is written.

use std::mem::discriminant;

use expressc_sema::*;
use expressc_syntax::Diagnostic;
use expressc_syntax::ast::AggregateKind;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::codes;

/// Each extension of a select gets a rule against each member of the others. Past this many, they list
/// their own members instead.
const EXCLUSION_LIMIT: usize = 20_000;

pub(crate) struct Selects {
    /// The members of each select, without those that have no values.
    members: FxHashMap<TypeId, Vec<NamedType>>,
    /// The extensions for which a defined type over the base would not mean the same.
    closed: FxHashSet<TypeId>,
}

impl Selects {
    pub(crate) fn new(view: &View<'_>) -> (Self, Vec<Diagnostic>) {
        let model = view.model();
        let is_select = |&ty: &TypeId| matches!(model[ty].body, TypeBody::Select(_));
        let domain = |ty| (ty, view.select_domain(ty).iter().map(|member| member.item).collect());
        let mut selects = Selects {
            members: view.types().filter(is_select).map(domain).collect(),
            closed: FxHashSet::default(),
        };
        let attributes: Vec<AttributeId> =
            view.entities().flat_map(|entity| model[entity].attributes.iter().copied()).collect();
        let mut warnings: Vec<Diagnostic> =
            attributes.iter().flat_map(|&attribute| selects.widen(view, attribute)).collect();
        let types = selects.members.keys().copied();
        let empty: FxHashSet<TypeId> =
            types.filter(|&ty| selects.leaves(model, &Type::Defined(ty)).is_empty()).collect();
        for members in selects.members.values_mut() {
            members.retain(|&member| {
                select_of(model, &member.into()).is_none_or(|select| !empty.contains(&select))
            });
        }
        selects.close_extensions(view, &attributes);
        warnings.extend(
            attributes.iter().filter_map(|&attribute| selects.unsatisfiable(view, attribute)),
        );
        (selects, warnings)
    }

    pub(crate) fn members(&self, select: TypeId) -> &[NamedType] {
        self.members.get(&select).map_or(&[], Vec::as_slice)
    }

    /// Whether `ty` is a select with no values in this view.
    pub(crate) fn is_empty(&self, ty: TypeId) -> bool {
        self.members.get(&ty).is_some_and(Vec::is_empty)
    }

    /// The type that an extension is written as a restriction of, unless it lists its own domain.
    pub(crate) fn restricted_base(&self, model: &Model, ty: TypeId) -> Option<TypeId> {
        model.bases(ty).skip(1).last().filter(|_| !self.closed.contains(&ty))
    }

    pub(crate) fn needs(&self, view: &View<'_>, ty: TypeId) -> Vec<ItemId> {
        let members = self.members(ty).iter().map(|&member| member.into());
        members.chain(self.restricted_base(view.model(), ty).map(ItemId::from)).collect()
    }

    /// The entities and the types other than selects that `ty` admits.
    fn leaves(&self, model: &Model, ty: &Type) -> Vec<NamedType> {
        let mut leaves = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending: Vec<NamedType> = ty.as_named().into_iter().collect();
        while let Some(named) = pending.pop() {
            match select_of(model, &named.into()).and_then(|select| self.members.get(&select)) {
                _ if !seen.insert(named) => {}
                Some(members) => pending.extend(members),
                None => leaves.push(named),
            }
        }
        leaves
    }

    /// A select may lack, in this view, a member that a redeclaration or an inverse relies on. In the long form it must not.
    fn widen(&mut self, view: &View<'_>, attribute: AttributeId) -> Vec<Diagnostic> {
        let model = view.model();
        let mut warnings = Vec::new();
        let Attribute { kind, redeclares, ty, owner, name, .. } = &model[attribute];
        let (other, needed) = match (kind, redeclares) {
            (AttributeKind::Inverse { of: Some(of) }, _) => (*of, vec![NamedType::Entity(*owner)]),
            (_, Some(original)) => (*original, self.leaves(model, ty.innermost())),
            _ => return warnings,
        };
        let Some(select) = select_of(model, model[other].ty.innermost()) else { return warnings };
        let held = self.leaves(model, &Type::Defined(select));

        for member in needed {
            if !held.iter().any(|&held| admits(model, held, member, *kind)) {
                for base in model.bases(select) {
                    self.members.entry(base).or_default().push(member);
                }
                let message = format!(
                    "the long form adds `{}` to the select `{}`",
                    model.name(member),
                    model[select].name
                );
                warnings.push(
                    Diagnostic::new(codes::WIDENED_SELECT, name.span, message)
                        .label("this needs it there"),
                );
            }
        }
        warnings
    }

    /// Annex G writes an extension as its base, with a rule against each other member. That is faithful
    /// only while the type is met as the declared type of a value, and TYPEOF tells the members apart.
    fn close_extensions(&mut self, view: &View<'_>, attributes: &[AttributeId]) {
        let model = view.model();
        let listed = self.members.values().flatten().copied();
        let texts = model
            .type_strings()
            .iter()
            .map(|string| string.text.as_str())
            .collect::<FxHashSet<_>>();
        let tested = texts.into_iter().filter_map(|text| model.resolve_type_string(text));
        let mut closed: FxHashSet<TypeId> =
            listed.chain(tested).filter_map(|named| select_of(model, &named.into())).collect();
        let mut extension_counts = FxHashMap::<TypeId, usize>::default();
        for base in self.members.keys().filter_map(|&ty| model.bases(ty).skip(1).last()) {
            *extension_counts.entry(base).or_default() += 1;
        }
        for (&ty, members) in &self.members {
            let Some(base) = model.bases(ty).skip(1).last() else { continue };
            let overlaps = |excluded: &NamedType| {
                members.iter().any(|included| match (*included, *excluded) {
                    (NamedType::Entity(a), NamedType::Entity(b)) => model.are_related(a, b),
                    _ => true,
                })
            };
            if members.is_empty()
                || extension_counts[&base] * self.members(base).len() > EXCLUSION_LIMIT
                || self
                    .members(base)
                    .iter()
                    .filter(|member| !members.contains(member))
                    .any(overlaps)
            {
                closed.insert(ty);
            }
        }
        for attribute in attributes.iter().map(|&attribute| &model[attribute]) {
            let (Some(new), Some(original)) =
                (select_of(model, attribute.ty.innermost()), attribute.redeclares)
            else {
                continue;
            };
            if select_of(model, model[original].ty.innermost()) != model.bases(new).last() {
                closed.insert(new);
            }
        }
        self.closed = closed;
    }

    fn unsatisfiable(&self, view: &View<'_>, attribute: AttributeId) -> Option<Diagnostic> {
        let model = view.model();
        let Attribute { kind, ty, owner, name, .. } = &model[attribute];
        let select = select_of(model, ty.innermost()).filter(|&select| self.is_empty(select))?;
        if *kind != (AttributeKind::Explicit { optional: false }) || may_hold_nothing(ty) {
            return None;
        }
        let message = format!(
            "no `{}` can be valid in `{}`, where the select `{}` is empty",
            model[*owner].name,
            model[view.root()].name,
            model[select].name
        );
        let warning = Diagnostic::new(codes::EMPTY_SELECT, name.span, message)
            .label("this attribute needs a value");
        Some(warning.note(
            "the long form keeps the entity, and gives the select one member that has no values",
        ))
    }
}

/// Whether the member `held` of a select does for the type that an attribute of `kind` has `needed`
/// there.
fn admits(model: &Model, held: NamedType, needed: NamedType, kind: AttributeKind) -> bool {
    let is_inverse = matches!(kind, AttributeKind::Inverse { .. });
    let leaf = |ty: TypeId| model.alternatives(&Type::Defined(ty)).first().cloned();
    match (needed, held) {
        (NamedType::Entity(entity), NamedType::Entity(held)) => {
            model.is_subtype(entity, held) || is_inverse && model.is_subtype(held, entity)
        }
        (NamedType::Entity(_), NamedType::Type(held)) => {
            is_inverse && matches!(leaf(held), Some(Type::Aggregate(_)))
        }
        (NamedType::Type(ty), NamedType::Type(held)) => match (leaf(ty), leaf(held)) {
            (Some(Type::Aggregate(a)), Some(Type::Aggregate(b))) => a.kind == b.kind,
            (a, b) => a.as_ref().map(discriminant) == b.as_ref().map(discriminant),
        },
        (NamedType::Type(_), NamedType::Entity(_)) => false,
    }
}

fn may_hold_nothing(ty: &Type) -> bool {
    match ty {
        Type::Aggregate(array) if array.kind == AggregateKind::Array => array.optional,
        Type::Aggregate(other) => matches!(other.bounds, None | Some([Bound::Known(0), _])),
        _ => false,
    }
}

/// The select that `ty` is or renames.
pub(crate) fn select_of(model: &Model, ty: &Type) -> Option<TypeId> {
    let &Type::Defined(ty) = ty else { return None };
    model.is_select(ty).then(|| model.fundamental(ty))
}
