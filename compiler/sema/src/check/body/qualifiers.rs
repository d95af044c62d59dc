//! `.attribute`, `\entity`, `[index]` and `enumeration.item` (clauses 12.3.1 and 12.5 to 12.7).

use expressc_syntax::ast::{Expr, ExprKind, Ident, Qualifier, QualifierKind, SimpleType};
use expressc_syntax::{Diagnostic, Span, all_closest};

use super::Body;
use crate::codes;
use crate::model::*;
use crate::resolve::names::ambiguous_attribute;

impl Body<'_> {
    pub(super) fn qualified(&mut self, base: &Expr, qualifiers: &[Qualifier]) -> Type {
        let (mut ty, rest) = match self.qualified_item(base, &qualifiers[0]) {
            Some(enumeration) => (enumeration, &qualifiers[1..]),
            None => (self.expr(base, None), qualifiers),
        };
        let mut is_part = false;
        for qualifier in rest {
            let value = Span { end: qualifier.span.start, ..base.span };
            ty = match &qualifier.kind {
                QualifierKind::Attribute(name) => self.attribute(&ty, value, *name, is_part),
                QualifierKind::Group(name) => self.group(&ty, value, *name),
                QualifierKind::Index(first, last) => {
                    self.index(&ty, value, qualifier.span, first, last.as_deref())
                }
            };
            is_part = matches!(qualifier.kind, QualifierKind::Group(_));
            self.findings.note_type(qualifier.span, &ty);
        }
        ty
    }

    /// The type of `enumeration.item`, if that is what this is.
    fn qualified_item(&mut self, base: &Expr, qualifier: &Qualifier) -> Option<Type> {
        let model = self.model;
        let (&ExprKind::Name(prefix), &QualifierKind::Attribute(item)) =
            (&base.kind, &qualifier.kind)
        else {
            return None;
        };
        let ty = match self.find(prefix)? {
            (Target::Item(ItemId::Type(ty)), _) => ty,
            // In `side = side.left` the attribute hides its type, but has no attributes to be meant.
            (_, hiding_type) => match *hiding_type.innermost() {
                Type::Defined(ty) if model.lookup_at(self.home, prefix.name) == Some(ty.into()) => {
                    ty
                }
                _ => return None,
            },
        };
        if !model.is_enumeration(ty) {
            return None;
        }
        self.findings.refer(prefix, Target::Item(ty.into()));
        let counts = |extension: TypeId| model.counts_in(self.home.schema, extension);
        let listing = model.enumerations_with.get(&item.name).map_or(&[][..], Vec::as_slice);
        let contributors = model.contributors(ty, &counts);
        match contributors.into_iter().find(|contributor| listing.contains(contributor)) {
            Some(listed_by) => {
                self.findings.refer(item, Target::EnumerationItem(listed_by, item.name))
            }
            None if model.has_lost_items(model.fundamental(ty)) => {
                self.findings.note_lost(item, item.span)
            }
            None => {
                let members = model.enumeration_members(ty, &counts);
                let names = members.iter().map(|member| member.item.as_str());
                let message = format!("the enumeration `{prefix}` has no item `{item}`");
                self.report(
                    Diagnostic::new(codes::UNKNOWN_ITEM, item.span, message)
                        .also(model[ty].syntax.name.span, "declared here")
                        .suggest_any(all_closest(item.name.as_str(), names)),
                );
            }
        }
        Some(Type::Defined(ty))
    }

    /// `is_part` says that `ty` is the entity of a group qualifier.
    fn attribute(&mut self, ty: &Type, value: Span, name: Ident, is_part: bool) -> Type {
        let model = self.model;
        if let Type::Entity(entity) = *ty {
            let found = model.find_attributes(entity, name.name);
            if let Some(&attribute) = found.last() {
                self.findings.refer(name, Target::Attribute(attribute));
                let Some(error) = ambiguous_attribute(model, entity, name, &found) else {
                    return self.type_of_one(&found);
                };
                self.report(error);
                return Type::UNKNOWN;
            }
        }
        // The instance may be of any entity that subtype links connect with the declared one.
        let leaves = model.alternatives(ty);
        let entities = || leaves.iter().filter_map(Type::as_entity);
        let is_open = leaves.iter().any(Type::is_generic)
            || entities().any(|entity| model[entity].incomplete);
        let mut families: Vec<EntityId> = entities().map(|entity| model[entity].family).collect();
        families.sort_unstable();
        let named = model.attributes_named.get(&name.name).into_iter().flatten().copied();
        let candidates: Vec<AttributeId> = named
            .filter(|&attribute| {
                let owner = &model[model[attribute].owner];
                families.binary_search(&owner.family).is_ok()
                    || owner.incomplete && !families.is_empty()
            })
            .collect();
        match candidates.first() {
            None if !is_open => self.report(self.no_attribute(ty, value, name, &families)),
            Some(&first)
                if !is_open
                    && candidates
                        .iter()
                        .all(|&other| model[other].origin == model[first].origin) =>
            {
                let is_origin = |&attribute: &AttributeId| model[attribute].origin == attribute;
                let origin = candidates.iter().copied().find(is_origin).unwrap_or(first);
                self.findings.refer(name, Target::Attribute(origin));
            }
            _ => {
                let is_inherited = |&attribute: &AttributeId| {
                    entities().any(|entity| model.is_subtype(entity, model[attribute].owner))
                };
                let likeliest =
                    candidates.iter().copied().find(is_inherited).or(candidates.first().copied());
                self.findings.refer_late(name, likeliest, ty);
            }
        }
        if is_open {
            return Type::UNKNOWN;
        }
        self.warn_if_dead_attribute(ty, value, name, &candidates, is_part);
        model.either(candidates.iter().map(|&attribute| model[attribute].ty.clone()))
    }

    fn no_attribute(
        &self,
        ty: &Type,
        value: Span,
        name: Ident,
        families: &[EntityId],
    ) -> Diagnostic {
        let model = self.model;
        let shown = self.model.display(ty);
        if families.is_empty() {
            let message = format!("`{shown}` is not an entity, so it has no attribute `{name}`");
            let error = Diagnostic::new(codes::INVALID_QUALIFIER, name.span, message);
            let error = error.also(value, format!("this is `{shown}`"));
            return if self.elements(ty).is_some() {
                error.help("pick an element with `[i]`, or go through them with QUERY")
            } else {
                error
            };
        }
        let message = match ty {
            Type::Entity(_) => {
                format!("neither `{shown}` nor any entity related to it has an attribute `{name}`")
            }
            _ => format!("no member of `{shown}` has an attribute `{name}`"),
        };
        let error = Diagnostic::new(codes::UNKNOWN_ATTRIBUTE, name.span, message)
            .also(value, format!("this is `{shown}`"));
        if !self.findings.wants_suggestion() {
            return error;
        }
        let related = model
            .attributes
            .iter()
            .filter(|attribute| families.binary_search(&model[attribute.owner].family).is_ok());
        error.suggest_any(all_closest(
            name.name.as_str(),
            related.map(|attribute| attribute.name.name.as_str()),
        ))
    }

    fn group(&mut self, ty: &Type, value: Span, name: Ident) -> Type {
        let model = self.model;
        let Some(entity) = self.names().group(model.alternatives(ty), name) else {
            return Type::UNKNOWN;
        };
        let group = Type::Entity(entity);
        if model.overlaps(ty, &group) {
            self.warn_if_dead_group(ty, value, name, entity);
        } else {
            let shown = model.display(ty);
            let diagnostic = if model.overlaps_in_kind(ty, &group) {
                let message =
                    format!("no subtype link relates `{name}` to `{shown}`, so this is always `?`");
                Diagnostic::new(codes::UNRELATED_TYPES, name.span, message)
            } else {
                let message = format!("`{shown}` is not an entity, so it has no part `{name}`");
                Diagnostic::new(codes::INVALID_QUALIFIER, name.span, message)
            };
            self.report(diagnostic.also(value, format!("this is `{shown}`")));
        }
        group
    }

    fn index(
        &mut self,
        ty: &Type,
        value: Span,
        at: Span,
        first: &Expr,
        last: Option<&Expr>,
    ) -> Type {
        for index in std::iter::once(first).chain(last) {
            self.expect(index, &Type::INTEGER, "an index");
        }
        let texts = [SimpleType::String, SimpleType::Binary]
            .into_iter()
            .filter(|&simple| self.may_be(ty, simple));
        let element = self.elements(ty).filter(|_| last.is_none());
        let results: Vec<Type> = match element {
            Some(element @ Type::Generic(_)) => return element,
            _ => {
                element.into_iter().chain(texts.map(|simple| Type::Simple(simple, None))).collect()
            }
        };
        if results.is_empty() {
            let message = if last.is_some() {
                "only a string or a binary takes a range of indices"
            } else {
                "only an aggregate, a string or a binary can be indexed"
            };
            self.report(
                Diagnostic::new(codes::INVALID_QUALIFIER, at, message)
                    .also(value, format!("this is `{}`", self.model.display(ty))),
            );
        }
        self.model.either(results)
    }
}
