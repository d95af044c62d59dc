//! The valid examples in the `tests` folders, sorted under the entities that they show.

use expressc_convert::mapping::Converter;
use expressc_driver::Compilation;
use expressc_mapping::Mappings;
use expressc_sample::Sampler;
use expressc_sema::ItemId;
use expressc_validate::{Status, Suite};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub(crate) struct Example {
    pub(crate) file_name: String,
    pub(crate) text: String,
    /// What the mapping makes of an example of an ARM, if that comes back unchanged.
    pub(crate) mim_form: Option<String>,
}

#[derive(Debug, Default)]
pub(crate) struct Examples(FxHashMap<ItemId, Vec<Example>>);

impl Examples {
    /// An example stands under the first entity that it has. An entity that is first in none gets the
    /// shortest that has it. What fails is for `expressc test` to report.
    pub(super) fn read(compilation: &Compilation, mappings: &Mappings) -> Self {
        let converters: Vec<_> =
            mappings.lowered().map(|it| Converter::of(compilation, it.clone())).collect();
        let samplers: Vec<_> =
            converters.iter().map(|converter| Sampler::new(&converter.mim, &[])).collect();
        let (mut suite, mut valid) = (Suite::new(compilation, Vec::new()), Vec::new());
        for path in suite.files().unwrap_or_default() {
            let run = suite.run(&path);
            if run.status == Status::Passed && run.expected.is_empty() {
                let file_name = path.file_name().unwrap_or_default().display().to_string();
                let trip = run.unexpected.store.and_then(|store| {
                    let at = converters
                        .iter()
                        .position(|it| it.arm.name() == store.dictionary().name())?;
                    Some(converters[at].round_trip(&store, &samplers[at]))
                });
                let mim_form = trip
                    .filter(|trip| trip.problems.is_empty())
                    .map(|trip| trip.mim.to_commented_part21());
                valid.push((Example { file_name, text: run.text, mim_form }, run.entities));
            }
        }
        let mut by_entity = FxHashMap::<_, Vec<_>>::default();
        for (example, entities) in &valid {
            entities
                .first()
                .into_iter()
                .for_each(|&first| by_entity.entry(first).or_default().push(example.clone()));
        }
        valid.sort_by_key(|(example, _)| example.text.len());
        for (example, entities) in &valid {
            entities.iter().for_each(|&entity| {
                _ = by_entity.entry(entity).or_insert_with(|| vec![example.clone()])
            });
        }
        Self(by_entity)
    }

    pub(crate) fn of(&self, entity: ItemId) -> &[Example] {
        self.0.get(&entity).map_or(&[], Vec::as_slice)
    }
}
