//! What the ARM declares and the mapping leaves out.

use expressc_sema::{AttributeId, EntityId, ItemId, NamedType, TypeBody, TypeId};
use expressc_syntax::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::codes;
use crate::scope::Scope;

/// What a mapping covers.
#[derive(Default)]
pub(crate) struct Coverage {
    /// Each with the place of its entry.
    pub(super) entities: FxHashMap<NamedType, Span>,
    /// What unknown names were probably meant to be.
    pub(super) misspelled: FxHashSet<NamedType>,
    /// The attributes that have an entry, by their first declarations.
    pub(super) attributes: FxHashSet<AttributeId>,
    pub(super) assertions: Vec<Assertion>,
}

/// An entry that maps an attribute for some of its values.
pub(super) struct Assertion {
    pub(super) attribute: AttributeId,
    pub(super) values: Vec<NamedType>,
    pub(super) at: Span,
}

/// Something that has no entry.
#[derive(Debug)]
pub(crate) struct Gap {
    pub(crate) missing: Missing,
    /// The nearest entry, or else the start of the table.
    at: Span,
}

#[derive(Debug)]
pub(crate) enum Missing {
    Entity(EntityId),
    Attribute(AttributeId),
    /// What an extension adds to a select.
    Member {
        member: NamedType,
        extension: TypeId,
        /// The attributes that can then hold it.
        holders: Vec<AttributeId>,
    },
}

impl Coverage {
    pub(crate) fn gaps(&self, arm: &Scope<'_>, table: Span) -> Vec<Gap> {
        let mut gaps = Vec::new();
        for &item in &arm.model[arm.root()].items {
            match item {
                ItemId::Entity(entity) => gaps.extend(self.of_entity(arm, entity, table)),
                ItemId::Type(ty) => gaps.extend(self.of_extension(arm, ty, table)),
                _ => {}
            }
        }
        gaps
    }

    fn of_entity(&self, arm: &Scope<'_>, entity: EntityId, table: Span) -> Vec<Gap> {
        match self.entities.get(&NamedType::Entity(entity)) {
            Some(&at) => {
                let missing =
                    arm.model.own_slots(entity).filter(|slot| !self.attributes.contains(slot));
                missing.map(|slot| Gap { missing: Missing::Attribute(slot), at }).collect()
            }
            None if self.misspelled.contains(&NamedType::Entity(entity)) => Vec::new(),
            None => vec![Gap { missing: Missing::Entity(entity), at: table }],
        }
    }

    fn of_extension(&self, arm: &Scope<'_>, extension: TypeId, table: Span) -> Vec<Gap> {
        let model = arm.model;
        let (TypeBody::Select(select), Some(_)) = (&model[extension].body, model[extension].base())
        else {
            return Vec::new();
        };
        let attributes = arm.view.entities().flat_map(|entity| &model[entity].attributes).copied();
        let mut widened: Vec<AttributeId> = attributes
            .filter(|&id| model.is_explicit(id) && is_widened(arm, id, extension))
            .collect();
        let assertions: Vec<&Assertion> = self
            .assertions
            .iter()
            .filter(|entry| is_widened(arm, entry.attribute, extension))
            .collect();
        let owners = widened.iter().map(|&id| NamedType::Entity(model[id].owner));
        if widened.is_empty() || owners.into_iter().any(|owner| self.misspelled.contains(&owner)) {
            return Vec::new();
        }
        // Those that hold the select itself come before those that hold it inside another.
        if widened.iter().any(|&id| is_widened_directly(arm, id, extension)) {
            widened.retain(|&id| is_widened_directly(arm, id, extension));
        }
        let values: Vec<NamedType> = assertions
            .iter()
            .flat_map(|entry| &entry.values)
            .chain(&self.misspelled)
            .copied()
            .collect();
        let at = assertions.first().map_or(table, |assertion| assertion.at);
        let members = select.items.iter().copied();
        members
            .filter(|&member| {
                !values.iter().any(|&value| arm.holds(value, member) || arm.holds(member, value))
            })
            .map(|member| Gap {
                missing: Missing::Member { member, extension, holders: widened.clone() },
                at,
            })
            .collect()
    }
}

/// Whether `extension` adds to what the attribute can hold.
fn is_widened(arm: &Scope<'_>, attribute: AttributeId, extension: TypeId) -> bool {
    let Some(ty @ NamedType::Type(_)) = arm.model[attribute].ty.innermost().as_named() else {
        return false;
    };
    let contents = arm.contents(ty);
    arm.model.bases(extension).any(|base| contents.contains(&NamedType::Type(base)))
}

/// Whether the attribute's own type is `extension` or a select that this extends.
fn is_widened_directly(arm: &Scope<'_>, attribute: AttributeId, extension: TypeId) -> bool {
    let ty = arm.model[attribute].ty.innermost().as_named();
    arm.model.bases(extension).any(|base| ty == Some(NamedType::Type(base)))
}

impl Gap {
    pub(super) fn warning(&self, arm: &Scope<'_>) -> Diagnostic {
        let model = arm.model;
        let (what, declared) = match self.missing {
            Missing::Entity(entity) => (format!("`{}`", model[entity].name), model.ident(entity)),
            Missing::Attribute(id) => {
                (format!("`{}.{}`", model[model[id].owner].name, model[id].name), model[id].name)
            }
            Missing::Member { member, extension, .. } => {
                let select = model[model.bases(extension).last().unwrap_or(extension)].name;
                (
                    format!("`{}` as a member of `{select}`", model.name(member)),
                    model.ident(extension),
                )
            }
        };
        Diagnostic::new(codes::UNMAPPED, self.at, format!("{what} has no mapping"))
            .also(declared.span, "declared here")
            .help("`expressc mapping --add` writes an entry to fill in")
    }
}
