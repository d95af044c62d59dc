//! Adds the examples that a module's tests lack.

use std::path::{Path, PathBuf};

use expressc_driver::{Error, write_file};
use expressc_module::Role;
use expressc_sema::SchemaId;
use expressc_validate::{Suite, finding_names, tests_folder};

use crate::{Request, Sample, Sampler};

/// An example that could not be made, which hints at a mistake in the schema.
pub struct Shortfall {
    /// The entity or the rule.
    pub name: String,
    /// The verdict that the rule could not be given. `None` for an entity.
    pub verdict: Option<bool>,
    /// Whether no such example can exist.
    pub is_proved: bool,
    /// The proof, or what was wrong with the best attempt.
    pub reason: String,
}

/// What [`generate`] did.
#[derive(Default)]
pub struct Generated {
    /// The new files.
    pub files: Vec<PathBuf>,
    /// What is still missing.
    pub shortfalls: Vec<Shortfall>,
}

/// Writes a valid example for each concrete entity of a schema, and one for each verdict of each of its
/// rules, unless the suite has one. `progress` is told what is next, and how many of how many are done.
pub fn generate(
    suite: &mut Suite<'_>,
    schema: SchemaId,
    settings: &Request,
    progress: impl Fn(&str, usize, usize),
) -> Result<Generated, Error> {
    let (dictionary, skipped) = (suite.dictionary(schema), suite.skipped_rules());
    let sampler =
        Sampler::new(&dictionary, &skipped.iter().map(String::as_str).collect::<Vec<_>>());
    let entities = suite.own_entities(schema).into_iter().map(|entity| (entity.to_owned(), None));
    let rules = suite.own_rules(schema);
    let verdicts = [false, true]
        .into_iter()
        .flat_map(|verdict| rules.iter().map(move |rule| (rule.clone(), Some(verdict))));
    let (wanted, mut generated) =
        (entities.chain(verdicts).collect::<Vec<_>>(), Generated::default());
    for (done, (name, verdict)) in wanted.iter().enumerate() {
        progress(name, done, wanted.len());
        let mut request = settings.clone();
        match *verdict {
            Some(verdict) if !suite.has_verdict(schema, name, verdict) => {
                request.aim = Some(sampler.aim(name, verdict)?)
            }
            None if let Ok(entity) = sampler.entity(name)
                && sampler.is_concrete(entity)
                && !suite.has_example(schema, name) =>
            {
                request.entities.push(entity)
            }
            _ => continue,
        }
        let sample = sampler.sample(&request);
        // An example in which some rule is not evaluated would fail as a test.
        if sample.is_success && sample.verdict.findings.iter().all(|finding| finding.evaluated) {
            let path = free_path(
                &tests_folder(suite.compilation, schema),
                &file_stem(suite, schema, name, *verdict),
            );
            write_file(&path, sample.text.as_bytes())?;
            suite.run(&path);
            generated.files.push(path);
        } else {
            generated.shortfalls.push(shortfall(name, *verdict, sample));
        }
    }
    // A later example may have done by the way what an earlier search could not.
    generated.shortfalls.retain(|Shortfall { name, verdict, .. }| match *verdict {
        Some(verdict) => !suite.has_verdict(schema, name, verdict),
        None => !suite.has_example(schema, name),
    });
    Ok(generated)
}

fn shortfall(name: &str, verdict: Option<bool>, sample: Sample) -> Shortfall {
    let is_proved = sample.proof.is_some();
    let broken = finding_names(&sample.verdict.findings).join(", ");
    let reason =
        sample.proof.unwrap_or_else(|| match verdict == Some(false) || broken.is_empty() {
            true => "the search found no way".into(),
            false => format!("the best attempt breaks {broken}"),
        });
    Shortfall { name: name.into(), verdict, is_proved, reason }
}

/// `arm-loan`, `arm-loan-wr1-false`, or with the name of a schema that is no part of a module.
fn file_stem(suite: &Suite<'_>, schema: SchemaId, name: &str, verdict: Option<bool>) -> String {
    let schema = suite.compilation.model[schema].name;
    let prefix = Role::of(schema).map_or(schema.as_str(), Role::file_stem);
    let suffix = verdict.map(|verdict| format!("-{verdict}")).unwrap_or_default();
    format!("{prefix}-{}{suffix}", name.replace('.', "-")).to_lowercase()
}

fn free_path(folder: &Path, stem: &str) -> PathBuf {
    let (mut path, mut copies) = (folder.join(format!("{stem}.stp")), 1);
    while path.symlink_metadata().is_ok() {
        copies += 1;
        path = folder.join(format!("{stem}-{copies}.stp"));
    }
    path
}
