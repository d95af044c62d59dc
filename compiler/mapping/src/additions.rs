//! Writes entries, still to be filled in, for what a mapping leaves out.

use std::path::{Path, PathBuf};

use expressc_driver::{Compilation, Error, Rewrite};
use expressc_module::{MAPPING_FILES, Module, NewAttribute, NewEntity, module_name, with_entries};
use expressc_sema::{AttributeId, EntityId, Model, NamedType, SchemaId, Type, TypeBody};

use crate::Mappings;
use crate::check::coverage::{Coverage, Gap, Missing};
use crate::scope::Scope;

/// What came of adding entries.
#[derive(Debug)]
#[doc(hidden)]
pub struct Completed {
    /// The mappings as they were before.
    pub mappings: Mappings,
    /// Each file that has changed, with the number of its new entries.
    pub added: Vec<(PathBuf, usize)>,
}

impl Mappings {
    /// Adds an entry for each entity, attribute and select member that has none, and changes nothing
    /// else in the files. If a file is too faulty to be read whole, none is changed.
    #[doc(hidden)]
    pub fn add_missing(compilation: &mut Compilation) -> Result<Completed, Error> {
        compilation.retry_on_conflict(|compilation| {
            let mappings = Self::read(compilation)?;
            let added = if mappings.has_unreadable() {
                Vec::new()
            } else {
                mappings.complete(compilation)?
            };
            Ok(Completed { mappings, added })
        })
    }

    fn complete(&self, compilation: &Compilation) -> Result<Vec<(PathBuf, usize)>, Error> {
        let own = self.modules.iter().filter_map(|module| {
            Some((module, module.arm.filter(|&arm| !compilation.model[arm].in_library)?))
        });
        let own: Vec<(&Module, SchemaId)> = own.collect();
        if own.is_empty() {
            return Err(Error::new("there is no application module among the inputs")
                .help("name a folder that holds an ARM and a MIM, as `expressc new` makes it"));
        }
        let (mut rewrite, mut added) = (Rewrite::default(), Vec::new());
        for (module, arm) in own {
            let scope = Scope::new(compilation, arm);
            let entities = match self.of(arm) {
                Some(mapping) => new_entities(&scope, &mapping.gaps),
                None => new_entities(&scope, &Coverage::default().gaps(&scope, Default::default())),
            };
            if entities.is_empty() {
                continue;
            }
            let path = match (&module.mapping, compilation.find_beside(arm, &MAPPING_FILES)) {
                (Some(table), _) => compilation.sources[table.start.file].path().to_owned(),
                (None, Some(unread)) => return Err(refusal(&unread)),
                (None, None) => compilation.path_of(arm).with_file_name(MAPPING_FILES[0]),
            };
            let file = compilation.reopen(&path)?;
            let (text, count) = with_entries(file.text(), &entities).ok_or_else(|| {
                refusal(&path).help("it may use YAML aliases for its lists of entries")
            })?;
            rewrite.edit(&file, &text)?;
            added.push((path, count));
        }
        rewrite.commit().map(|_| added)
    }
}

fn refusal(path: &Path) -> Error {
    Error::new(format!("cannot add entries to `{}` without changing what it says", path.display()))
}

fn new_entities(arm: &Scope<'_>, gaps: &[Gap]) -> Vec<NewEntity> {
    let (model, mut wanted) = (arm.model, Vec::new());
    let (members, others): (Vec<&Gap>, Vec<&Gap>) =
        gaps.iter().partition(|gap| matches!(gap.missing, Missing::Member { .. }));
    for gap in others.into_iter().chain(members) {
        match &gap.missing {
            &Missing::Entity(entity) => {
                attributes_of(&mut wanted, entity)
                    .extend(model.own_slots(entity).map(|slot| (slot, held(model, slot))));
            }
            &Missing::Attribute(slot) => {
                attributes_of(&mut wanted, model[slot].owner).push((slot, held(model, slot)))
            }
            Missing::Member { member, holders, .. } => {
                for &holder in holders {
                    let known = attributes_of(&mut wanted, model[holder].owner);
                    // An entry for the whole select covers its members.
                    if !known.iter().any(|&(other, value)| {
                        other == holder && value.is_some_and(|value| arm.holds(value, *member))
                    }) {
                        known.push((holder, Some(*member)));
                    }
                }
            }
        }
    }
    wanted.into_iter().map(|(entity, attributes)| new_entity(arm, entity, &attributes)).collect()
}

/// An attribute, and the type of value that its entry is for.
type Assertion = (AttributeId, Option<NamedType>);

fn attributes_of(
    wanted: &mut Vec<(EntityId, Vec<Assertion>)>,
    entity: EntityId,
) -> &mut Vec<Assertion> {
    let at = wanted.iter().position(|&(known, _)| known == entity).unwrap_or_else(|| {
        wanted.push((entity, Vec::new()));
        wanted.len() - 1
    });
    &mut wanted[at].1
}

/// The entity or select that an attribute holds.
fn held(model: &Model, attribute: AttributeId) -> Option<NamedType> {
    match *model[attribute].ty.innermost() {
        Type::Defined(id) if !matches!(model[model.fundamental(id)].body, TypeBody::Select(_)) => {
            None
        }
        ref ty => ty.as_named(),
    }
}

fn new_entity(arm: &Scope<'_>, entity: EntityId, attributes: &[Assertion]) -> NewEntity {
    let (model, home) = (arm.model, arm.model[entity].home.schema);
    let attributes = attributes.iter().map(|&(attribute, value)| NewAttribute {
        name: model[attribute].name.name,
        assertion_to: value.map(|value| arm.name(value)),
    });
    NewEntity {
        name: arm.name(entity),
        is_imported: home != arm.root(),
        module: module_name(model, home).map(str::to_lowercase),
        attributes: attributes.collect(),
    }
}
