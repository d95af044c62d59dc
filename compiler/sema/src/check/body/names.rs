//! Bare names in expressions (clause 10).

use expressc_syntax::ast::{AggregateKind, Ident};
use expressc_syntax::{Diagnostic, Name, closest, list};

use super::Body;
use crate::codes;
use crate::model::*;
use crate::resolve::names::{ambiguous_attribute, wrong_kind};

impl Body<'_> {
    pub(super) fn name(&mut self, name: Ident, hint: Option<&Type>) -> Type {
        let model = self.model;
        let Some((target, ty)) = self.find(name).or_else(|| self.unlisted_value(name)) else {
            return self.enumeration_item(name, hint);
        };
        match target {
            Target::Attribute(_) => {
                self.uses_self = true;
                if let Some(NamedType::Entity(entity)) = self.subject {
                    let found = model.find_attributes(entity, name.name);
                    if let Some(error) = ambiguous_attribute(model, entity, name, &found) {
                        self.report(error);
                        return Type::UNKNOWN;
                    }
                }
            }
            Target::Item(ItemId::Algorithm(function))
                if matches!(model[function].kind, AlgorithmKind::Function(_)) =>
            {
                self.findings.refer(name, target);
                return self.apply(function, name, &[], name.span);
            }
            Target::Item(ItemId::Constant(_)) | Target::Variable(_) | Target::Population(_) => {}
            // It may be the `type.item` of an enumeration that could not be read.
            Target::Item(ItemId::Type(ty)) if model[ty].syntax.damaged => {}
            Target::Item(item) if model.is_declared_twice(item) => {
                self.findings.note_lost(name, name.span)
            }
            Target::Item(item) => self.report(self.not_a_value(name, item)),
            _ => {}
        }
        self.findings.refer(name, target);
        ty
    }

    /// What a name stands for, enumeration items aside. Inner scopes come first.
    pub(super) fn find(&self, name: Ident) -> Option<(Target, Type)> {
        let model = self.model;
        let variable =
            |declared: Ident, ty: &Type| (Target::Variable(VariableId(declared.span)), ty.clone());
        if let Some(implicit) =
            self.implicit.iter().rfind(|implicit| implicit.name.name == name.name)
        {
            return Some(variable(implicit.name, &implicit.ty));
        }
        if let Some(NamedType::Entity(entity)) = self.subject
            && let found @ [.., attribute] = &model.find_attributes(entity, name.name)[..]
        {
            return Some((Target::Attribute(*attribute), self.type_of_one(found)));
        }
        for algorithm in model.enclosing_algorithms(self.home).map(|id| &model[id]) {
            let mut same_named = algorithm.variables().filter(|other| other.name.name == name.name);
            if let Some(found) = same_named.next() {
                let ty = if same_named.next().is_none() { &found.ty } else { &Type::UNKNOWN };
                return Some(variable(found.name, ty));
            }
            if algorithm.items.iter().any(|&item| model.name(item) == name.name) {
                break;
            }
        }
        Some(match model.lookup_at(self.home, name.name)? {
            ItemId::Constant(constant) if !model.is_declared_twice(constant.into()) => {
                (Target::Item(constant.into()), model[constant].ty.clone())
            }
            ItemId::Entity(entity)
                if self.rule_entities().is_some_and(|entities| entities.contains(&entity)) =>
            {
                let population = Type::aggregate(AggregateKind::Set, Type::Entity(entity));
                (Target::Population(entity), population)
            }
            item => (Target::Item(item), Type::UNKNOWN),
        })
    }

    /// The type of the attribute that a name finds. Two of one name are an error where they are declared,
    /// and either may be meant.
    pub(super) fn type_of_one(&self, found: &[AttributeId]) -> Type {
        match *found {
            [only] => self.model[only].ty.clone(),
            _ => Type::UNKNOWN,
        }
    }

    fn unlisted_value(&mut self, name: Ident) -> Option<(Target, Type)> {
        if self.model.enumerations_with.contains_key(&name.name) {
            return None;
        }
        Some(match self.unlisted(name, Wanted::Value)? {
            ItemId::Constant(constant) => {
                (Target::Item(constant.into()), self.model[constant].ty.clone())
            }
            function => (Target::Item(function), Type::UNKNOWN),
        })
    }

    fn rule_entities(&self) -> Option<&[EntityId]> {
        match &self.model[self.model.enclosing_algorithms(self.home).last()?].kind {
            AlgorithmKind::Rule(entities) => Some(entities),
            _ => None,
        }
    }

    fn not_a_value(&self, name: Ident, item: ItemId) -> Diagnostic {
        let error = wrong_kind(self.model, name, item, "value");
        let enumerations = self.visible_enumerations(name.name);
        if !enumerations.is_empty() {
            let qualified =
                enumerations.iter().map(|&id| format!("{}.{name}", self.model[id].name));
            return error
                .note("a declaration hides an enumeration item of the same name")
                .suggest_any(qualified.collect());
        }
        match item {
            ItemId::Entity(_) if self.rule_entities().is_some() => {
                error.help("to use the set of its instances, list it after FOR")
            }
            ItemId::Entity(_) => error.help(format!("to make an instance, call it: `{name}(…)`")),
            _ => error,
        }
    }

    /// The enumerations with an item `name` that can be named here, directly or through a type built on them.
    fn visible_enumerations(&self, name: Name) -> Vec<TypeId> {
        let model = self.model;
        let schema = self.home.schema;
        let listing = model.enumerations_with.get(&name).map_or(&[][..], Vec::as_slice);
        let listing =
            || listing.iter().copied().filter(|&ty| model.reaches(schema, model[ty].home.schema));
        let direct: Vec<TypeId> = listing()
            .filter(|&ty| {
                model.contributors(ty, &|_| true).into_iter().any(|other| self.can_name(other))
            })
            .collect();
        if !direct.is_empty() {
            return direct;
        }
        listing().filter(|&enumeration| self.can_name_renaming_of(enumeration)).collect()
    }

    fn can_name(&self, ty: TypeId) -> bool {
        let model = self.model;
        model.lookup_at(self.home, model[ty].name) == Some(ty.into())
            || model.visibility(self.home.schema, ty).is_some()
    }

    fn can_name_renaming_of(&self, enumeration: TypeId) -> bool {
        self.model.types().any(|ty| self.model.fundamental(ty) == enumeration && self.can_name(ty))
    }

    /// Whether an item of `enumeration` can be a value of type `hint`, or an element of one.
    fn fits_hint(&self, enumeration: TypeId, hint: &Type) -> bool {
        let ty = Type::Defined(enumeration);
        self.model.overlaps(&ty, hint)
            || self.elements(hint).is_some_and(|element| self.model.overlaps(&ty, &element))
    }

    fn enumeration_item(&mut self, name: Ident, hint: Option<&Type>) -> Type {
        let model = self.model;
        let candidates = self.visible_enumerations(name.name);
        let Some(&first) = candidates.first() else {
            self.unknown_value(name, hint);
            return Type::UNKNOWN;
        };
        let chosen =
            hint.and_then(|hint| candidates.iter().copied().find(|&ty| self.fits_hint(ty, hint)));
        let is_shared = candidates.iter().any(|&other| !model.share_a_base(first, other));
        let enumeration = chosen.unwrap_or(first);
        self.findings.refer(name, Target::EnumerationItem(enumeration, name.name));
        if is_shared && chosen.is_none() {
            let forms =
                list(candidates.iter().map(|&ty| format!("`{}.{name}`", model[ty].name)), "or");
            let message = format!("`{name}` is an item of {} enumerations", candidates.len());
            self.report(
                Diagnostic::new(codes::AMBIGUOUS_NAME, name.span, message)
                    .help(format!("write {forms}")),
            );
            return Type::UNKNOWN;
        }
        Type::Defined(enumeration)
    }

    fn unknown_value(&mut self, name: Ident, hint: Option<&Type>) {
        let model = self.model;
        self.uses_self = true;
        let mut nearby: Vec<Name> =
            self.implicit.iter().map(|implicit| implicit.name.name).collect();
        if let Some(NamedType::Entity(entity)) = self.subject {
            if model[entity].incomplete {
                return self.findings.note_lost(name, name.span);
            }
            nearby.extend(
                model.declared_attributes(entity).map(|attribute| model[attribute].name.name),
            );
        }
        for algorithm in model.enclosing_algorithms(self.home).map(|id| &model[id]) {
            nearby.extend(algorithm.variables().map(|variable| variable.name.name));
        }
        for leaf in hint.map_or(&[][..], |hint| model.alternatives(hint)) {
            let Type::Defined(enumeration) = *leaf else { continue };
            let items = model.enumeration_members(enumeration, &|_| true);
            if let Some(member) = items.iter().find(|member| member.item == name.name) {
                let ty = model[member.listed_by].name;
                let schema = model[model[member.listed_by].home.schema].name;
                let message = format!("`{name}` is an item of `{ty}`, which is not interfaced");
                return self.report(
                    Diagnostic::new(codes::UNKNOWN_ITEM, name.span, message)
                        .help(format!("add `REFERENCE FROM {schema} ({ty});`")),
                );
            }
            nearby.extend(items.iter().map(|member| member.item));
        }
        // The items of an enumeration come with it, so a lost interface may have taken this one along.
        let may_be_item = hint.is_none_or(|hint| model.alternatives(hint).contains(&Type::UNKNOWN));
        if may_be_item
            && let Some(cause) = model.cause_of_any_loss(self.home.schema)
            && closest(name.name.as_str(), nearby.iter().map(|near| near.as_str())).is_none()
        {
            return self.findings.note_lost(name, cause);
        }
        let wanted =
            if self.rule_entities().is_some() { Wanted::ValueOrPopulation } else { Wanted::Value };
        self.names().unknown(name, wanted, nearby);
    }
}
