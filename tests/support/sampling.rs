//! Samples many entities and rules of a compilation in this process.

use std::time::Instant;

use expressc_driver::Compilation;
use expressc_runtime::Validation;
use expressc_sample::{Request, Sampler};
use expressc_sema::SchemaId;
use expressc_validate::{Suite, finding_names};
use rayon::prelude::*;

/// What to ask of each schema.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Task {
    /// A valid sample of each concrete entity that it declares.
    Entities,
    /// A sample that breaks each of its WHERE rules, those of global rules included.
    WhereRules,
}

pub(crate) struct Attempt {
    pub(crate) schema: SchemaId,
    pub(crate) name: String,
    pub(crate) is_success: bool,
    /// Whether it passes `validate --no-rules`.
    pub(crate) is_well_formed: bool,
    pub(crate) proof: Option<String>,
    /// The findings, by name.
    pub(crate) broken: Vec<String>,
    pub(crate) instances: usize,
    pub(crate) seconds: f64,
}

/// Does a task for one in `stride` of the names, which a hash of each picks.
pub(crate) fn attempts(
    compilation: &Compilation,
    schemas: &[SchemaId],
    task: Task,
    stride: usize,
) -> Vec<Attempt> {
    expressc_driver::with_deep_stack(|| {
        schemas
            .par_iter()
            .flat_map_iter(|&schema| attempts_in(compilation, schema, task, stride))
            .collect()
    })
}

fn attempts_in(
    compilation: &Compilation,
    schema: SchemaId,
    task: Task,
    stride: usize,
) -> Vec<Attempt> {
    let (mut suite, model) = (Suite::new(compilation, Vec::new()), &compilation.model);
    let mut names: Vec<String> = match task {
        Task::Entities => suite.own_entities(schema).into_iter().map(String::from).collect(),
        Task::WhereRules
            if model[schema].items.iter().all(|&item| model.where_rules(item).is_empty()) =>
        {
            Vec::new()
        }
        Task::WhereRules => suite.own_rules(schema),
    };
    names.retain(|name| {
        name.bytes().fold(0, |hash, byte| (hash * 31 + usize::from(byte)) % 65_521) % stride == 0
    });
    if names.is_empty() {
        return Vec::new();
    }
    let dictionary = suite.dictionary(schema);
    let unique: Vec<_> = dictionary
        .entities()
        .flat_map(|(_, entity)| &entity.unique_rules)
        .map(|rule| &rule.name)
        .collect();
    names.retain(|name| !unique.contains(&name));
    let sampler = Sampler::new(&dictionary, &[]);
    let attempts = names.into_iter().filter_map(|name| {
        let (mut request, start) = (Request::default(), Instant::now());
        match task {
            Task::Entities => request.entities.push(
                Some(sampler.entity(&name).unwrap())
                    .filter(|&entity| sampler.is_concrete(entity))?,
            ),
            Task::WhereRules => request.aim = Some(sampler.aim(&name, false).unwrap()),
        }
        let (sample, mut options) = (sampler.sample(&request), Validation::default());
        let (seconds, instances) =
            (start.elapsed().as_secs_f64(), sample.verdict.totals().instances);
        options.rules = false;
        let is_well_formed = instances > 0
            && (sample.verdict.is_valid()
                || sample.verdict.store.as_ref()?.validate_with(options, |_, _| {}).is_empty());
        let broken =
            finding_names(&sample.verdict.findings).into_iter().map(String::from).collect();
        Some(Attempt {
            schema,
            name,
            is_success: sample.is_success,
            is_well_formed,
            proof: sample.proof,
            broken,
            instances,
            seconds,
        })
    });
    attempts.collect()
}
