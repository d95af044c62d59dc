//! Adds the examples that a module's tests lack.

use std::path::{Path, PathBuf};

use expressc_driver::{Error, write_file};
use expressc_module::Role;
use expressc_runtime::probe::{Answer, Question};
use expressc_sema::SchemaId;
use expressc_validate::{Suite, Unanswered, finding_names, tests_folder};

use crate::{Request, Sample, Sampler};

/// An entity that has an example needs few more to get a value, if it can have one at all.
const TRIALS_FOR_ANSWER: usize = 400;

/// What kind of example could not be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Missing {
    /// A valid one of an entity.
    Instance,
    /// One that breaks a rule.
    Break,
    /// One that breaks a rule and no other.
    BreakAlone,
    /// A valid one in which a rule is TRUE.
    Truth,
}

/// An example that could not be made. With a proof, that is a mistake in the schema.
pub struct Shortfall {
    /// The entity or the rule.
    pub name: String,
    /// What was sought.
    pub missing: Missing,
    /// Whether no such example can exist.
    pub is_proved: bool,
    /// The proof, or what was wrong with the best attempt.
    pub reason: String,
}

/// What [`generate`] is doing.
pub enum Event<'a> {
    /// It turns to an entity or a rule.
    Next {
        /// The entity or the rule.
        name: &'a str,
        /// How many are done.
        done: usize,
        /// How many there are.
        total: usize,
    },
    /// It has written a file.
    Written(&'a Path),
}

/// Writes a valid example for each concrete entity of a schema, and one for each verdict of each of its
/// rules, unless the suite has one. Then it tries for values and verdicts where some subtype has had none.
pub fn generate(
    suite: &mut Suite<'_>,
    schema: SchemaId,
    settings: &Request,
    mut tell: impl FnMut(Event<'_>),
) -> Result<Vec<Shortfall>, Error> {
    let (dictionary, skipped) = (suite.dictionary(schema), suite.skipped_rules());
    let sampler =
        Sampler::new(&dictionary, &skipped.iter().map(String::as_str).collect::<Vec<_>>());
    let entities = suite.own_entities(schema).into_iter().map(|entity| (entity, Missing::Instance));
    let rules = suite.own_rules(schema);
    let verdicts = [Missing::Break, Missing::Truth]
        .into_iter()
        .flat_map(|missing| rules.iter().map(move |rule| (rule.as_str(), missing)));
    let (wanted, mut shortfalls) = (entities.chain(verdicts).collect::<Vec<_>>(), Vec::new());
    for (done, &(name, missing)) in wanted.iter().enumerate() {
        tell(Event::Next { name, done, total: wanted.len() });
        if is_covered(suite, schema, name, missing)
            || missing == Missing::Truth && is_of_unbuilt_entity(name, &shortfalls)
        {
            continue;
        }
        let mut request = settings.clone();
        match missing {
            Missing::Instance
                if let Ok(entity) = sampler.entity(name)
                    && sampler.is_concrete(entity) =>
            {
                request.entities.push(entity)
            }
            Missing::Instance => continue,
            _ => request.aim = Some(sampler.aim(name, missing == Missing::Truth)?),
        }
        let sample = sampler.sample(&request);
        if !passes_as_test(&sample) {
            shortfalls.push(shortfall(name, missing, sample));
            continue;
        }
        let stem = file_stem(suite, schema, name, missing);
        tell(Event::Written(&add_example(suite, schema, &stem, &sample)?));
        if finding_names(&sample.verdict.findings).len() > 1 {
            shortfalls.push(shortfall(name, Missing::BreakAlone, sample));
        }
    }
    let unanswered = suite.unanswered(schema);
    let settings = Request { trials: settings.trials.min(TRIALS_FOR_ANSWER), ..settings.clone() };
    for (done, wanted @ Unanswered { entity, question, .. }) in unanswered.iter().enumerate() {
        let (Question::Attribute(name) | Question::Rule(name)) = question;
        tell(Event::Next { name, done, total: unanswered.len() });
        if suite.is_answered(schema, wanted) {
            continue;
        }
        let sample = sampler.sample(&sampler.answering(wanted, &settings)?);
        let answer = sample.coverage.answers.get(&(entity.clone(), question.clone()));
        if passes_as_test(&sample) && answer == Some(&Answer::Found) {
            let member = name.split_once('.').map_or(&**name, |(_, member)| member);
            let stem = file_stem(suite, schema, &format!("{entity}.{member}"), Missing::Instance);
            tell(Event::Written(&add_example(suite, schema, &stem, &sample)?));
        }
    }
    // A later example may have done by the way what an earlier search could not.
    shortfalls.retain(|shortfall| !is_covered(suite, schema, &shortfall.name, shortfall.missing));
    Ok(shortfalls)
}

/// An example in which some rule is not evaluated would fail.
fn passes_as_test(sample: &Sample) -> bool {
    sample.is_success && sample.verdict.findings.iter().all(|finding| finding.evaluated)
}

fn add_example(
    suite: &mut Suite<'_>,
    schema: SchemaId,
    stem: &str,
    sample: &Sample,
) -> Result<PathBuf, Error> {
    let path = free_path(&tests_folder(suite.compilation, schema), stem);
    write_file(&path, sample.text.as_bytes())?;
    suite.run(&path);
    Ok(path)
}

fn is_covered(suite: &Suite<'_>, schema: SchemaId, name: &str, missing: Missing) -> bool {
    match missing {
        Missing::Instance => suite.has_example(schema, name),
        Missing::Break => suite.has_verdict(schema, name, false),
        Missing::BreakAlone => false,
        // Two rules that contradict each other are each TRUE in the example that breaks the other.
        Missing::Truth => suite.holds_in_valid_example(schema, name),
    }
}

fn is_of_unbuilt_entity(rule: &str, shortfalls: &[Shortfall]) -> bool {
    shortfalls.iter().any(|shortfall| {
        shortfall.missing == Missing::Instance && rule.split('.').next() == Some(&shortfall.name)
    })
}

fn shortfall(name: &str, missing: Missing, sample: Sample) -> Shortfall {
    let mut others = finding_names(&sample.verdict.findings);
    others.retain(|&other| missing != Missing::BreakAlone || other != name);
    let others = others.join(", ");
    let proof = sample.proof.filter(|_| missing != Missing::BreakAlone);
    let is_proved = proof.is_some();
    let reason = proof.unwrap_or_else(|| match missing {
        Missing::BreakAlone => format!("its example also breaks {others}"),
        _ if missing == Missing::Break || others.is_empty() => "the search found no way".into(),
        _ => format!("the best attempt breaks {others}"),
    });
    Shortfall { name: name.into(), missing, is_proved, reason }
}

/// `arm-loan`, `arm-loan-wr1-false`, or with the name of a schema that is no part of a module.
fn file_stem(suite: &Suite<'_>, schema: SchemaId, name: &str, missing: Missing) -> String {
    let schema = suite.compilation.model[schema].name;
    let prefix = Role::of(schema).map_or(schema.as_str(), Role::file_stem);
    let suffix = match missing {
        Missing::Instance => "",
        Missing::Truth => "-true",
        _ => "-false",
    };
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
