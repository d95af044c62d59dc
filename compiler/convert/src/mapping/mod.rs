//! Converts data from one side of a mapping to the other, and tests a mapping with a round trip.

mod round_trip;

use std::collections::BTreeMap;
use std::sync::Arc;

use expressc_driver::{Compilation, Error};
use expressc_mapping::{Additions, Lowered};
use expressc_module::{Role, module_schemas};
use expressc_runtime::mapping::{EntryId, EntryPlace, Notices, Specification, shown};
use expressc_runtime::{Conversion, Dictionary, InstanceId, Notice, NoticeKind, Store, Value};
use expressc_sample::Sampler;
use expressc_sema::SchemaId;
use expressc_syntax::{Diagnostic, Name};

pub use self::round_trip::{Problem, RoundTrip};

/// The mappings of one ARM, with the schema of the data on their other side.
pub struct Converter {
    specification: Specification,
    own_entries: Vec<EntryId>,
    /// The ARM of each entity whose module has no mapping at all, by the entity's name.
    unmapped_homes: BTreeMap<&'static str, Name>,
    /// The first mistake of each entry that cannot be run.
    pub mistakes: Vec<Diagnostic>,
    /// The settings that name nothing in these schemas, or a value that does not fit, each as a sentence.
    pub idle_settings: Vec<String>,
    /// The view of the ARM.
    pub arm: Arc<Dictionary>,
    /// The MIM of its module, or any schema that has the same entities.
    pub mim: Arc<Dictionary>,
}

impl Converter {
    /// Reads the mappings beside the ARMs in the view of `arm`.
    pub fn new(
        compilation: &mut Compilation,
        arm: SchemaId,
        mim: SchemaId,
        additions: &Additions,
    ) -> Result<Self, Error> {
        let lowered = expressc_mapping::lower(compilation, arm, mim, additions)?;
        Ok(Self::of(compilation, lowered))
    }

    /// For mappings that have been read.
    pub fn of(
        compilation: &Compilation,
        Lowered { arm, mim, specification, own_entries, mistakes, without_mapping }: Lowered,
    ) -> Self {
        let model = &compilation.model;
        let homes = without_mapping.iter().flat_map(|&schema| {
            model[schema]
                .items
                .iter()
                .map(move |&item| (model.name(item).as_str(), model[schema].name))
        });
        let lower = |root| Arc::new(expressc_lower::dictionary(compilation, root));
        let (arm, mim) = rayon::join(|| lower(arm), || lower(mim));
        Self {
            idle_settings: idle_settings(&specification, &arm, &mim),
            specification,
            own_entries,
            unmapped_homes: homes.collect(),
            mistakes,
            arm,
            mim,
        }
    }

    /// One for each chosen ARM, with the MIM of its module.
    pub fn for_chosen(
        compilation: &mut Compilation,
        additions: &Additions,
    ) -> Result<Vec<Self>, Error> {
        let mut all = Vec::new();
        for schema in compilation.chosen.clone() {
            let name = compilation.model[schema].name;
            match module_schemas(&compilation.model, schema)
                .filter(|_| Role::of(name) == Some(Role::Arm))
            {
                Some([Some(arm), Some(mim)]) => {
                    all.push(Self::new(compilation, arm, mim, additions)?)
                }
                Some(_) => {
                    let error = Error::new(format!(
                        "the mapping of `{name}` cannot be run without its MIM"
                    ));
                    return Err(error.help("name the module's folder as the input"));
                }
                None => {}
            }
        }
        if all.is_empty() {
            Err(Error::new("there is no ARM among the inputs, and so no mapping to run"))
        } else {
            Ok(all)
        }
    }

    /// Whether any module in the view has an entry that can be run.
    pub fn has_entries(&self) -> bool {
        !self.specification.entries.is_empty()
    }

    /// What to do about a notice, if it comes from a module that has no mapping at all.
    pub fn advice(&self, notice: &Notice) -> Option<String> {
        let entity =
            notice.subject.split('.').next().filter(|_| notice.kind == NoticeKind::Unmapped)?;
        let home = self.unmapped_homes.get(entity)?;
        Some(format!(
            "no mapping lies beside {home}; put one there, or name a file with its entries under \
             `[convert] mappings` in expressc.toml"
        ))
    }

    /// The entries of the ARM's own module.
    pub fn own_entries(&self) -> impl Iterator<Item = (EntryId, &EntryPlace)> {
        self.own_entries.iter().map(|&entry| (entry, &self.specification.entries[entry.0]))
    }

    /// The ARM instances in MIM data.
    pub fn to_arm(&self, mim: &Store) -> Conversion<Store> {
        self.specification.to_arm(mim, &self.arm)
    }

    /// Why an instance of MIM data has become what it has.
    pub fn explain(
        &self,
        mim: &Store,
        conversion: &Conversion<Store>,
        instance: InstanceId,
    ) -> Vec<String> {
        self.specification.explain(mim, conversion, instance)
    }

    /// MIM data for some ARM instances. `sampler`, which is for the MIM, supplies what no path mentions.
    /// Validation of the result leaves out the rules that `sampler` skips.
    pub fn to_mim(&self, arm: &Store, sampler: &Sampler<'_>) -> Conversion<Store> {
        let mut conversion = self.specification.to_mim(arm, &self.mim);
        sampler.skip_rules_in(&mut conversion.model);
        self.complete(&mut conversion, sampler);
        conversion
    }

    /// Supplies what no path mentions, and returns the data as the paths alone made it.
    fn complete(&self, conversion: &mut Conversion<Store>, sampler: &Sampler<'_>) -> Store {
        let (written, mut filled) = (&conversion.model, Notices::default());
        let completed =
            sampler.complete(written.clone(), self.specification.defaults_in(&self.mim));
        let mut still_missing = Vec::new();
        for (id, class) in
            completed.instances().filter_map(|id| Some((id, completed.class_of(id).ok()?)))
        {
            if completed.number(id).and_then(|number| written.find(number)).is_none() {
                filled.add(
                    NoticeKind::Filled,
                    class.name(&self.mim),
                    "is made by no path, but the MIM needs one, so it is made up",
                    None,
                );
                continue;
            }
            for attribute in class.explicit().iter().map(|member| member.origin) {
                let name = || self.mim.attribute_name(attribute);
                let now = completed.attribute(id, attribute);
                if now == Ok(Value::Unset) {
                    still_missing.push(name());
                } else if now != written.attribute(id, attribute) && class.is_stored(attribute) {
                    filled.add(
                        NoticeKind::Filled,
                        name(),
                        "is set by no path and has no default, so its value is made up",
                        None,
                    );
                }
            }
        }
        conversion.notices.retain(|notice| {
            notice.kind != NoticeKind::Missing || still_missing.contains(&notice.subject)
        });
        conversion.notices.extend(filled.finish(&[]));
        std::mem::replace(&mut conversion.model, completed)
    }
}

/// A project may have settings for other modules too, so an entity that is not in view is no mistake.
fn idle_settings(specification: &Specification, arm: &Dictionary, mim: &Dictionary) -> Vec<String> {
    let tables = specification.tables.iter().map(|(name, _)| (name, arm, None));
    let defaults = specification.defaults.iter().map(|(name, literal)| (name, mim, Some(literal)));
    let idle = tables.chain(defaults).filter_map(|(name, dictionary, literal)| {
        dictionary.entity_named(&name.entity)?;
        match (name.role_in(dictionary), literal) {
            (None, _) => Some(format!("{} has no attribute {}", name.entity, name.attribute)),
            (Some(role), Some(literal))
                if literal.value_of(&mim[role.attribute].ty, mim).is_none() =>
            {
                Some(format!(
                    "{}.{} cannot hold its default {}",
                    name.entity,
                    name.attribute,
                    shown(&literal.value())
                ))
            }
            _ => None,
        }
    });
    idle.collect()
}
