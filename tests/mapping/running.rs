//! `expressc convert` and `expressc test --mapping`.

use std::collections::BTreeMap;
use std::fs;
use std::sync::{Arc, LazyLock};

use expressc_convert::mapping::Converter;
use expressc_driver::{Config, Options};
use expressc_mapping::Additions;
use expressc_project::Pairing;
use expressc_runtime::{Header, Store, Value};
use expressc_sample::{Request, Sampler};
use expressc_validate::Suite;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use regex_lite::Regex;

use crate::support::{
    Project, cases, compile, corpus, mapped_library, repository, schema, seeded, shared,
};

const CHANGES_PER_MODULE: usize = 40;

static LIBRARY: LazyLock<Project> = LazyLock::new(mapped_library);

#[test]
fn the_cases_of_conversion_hold() {
    cases::run("tests/cases/conversion.cases");
}

#[test]
fn a_new_module_passes_and_its_site_shows_the_mim_form_of_its_example() {
    let project = Project::new();
    project.run("new boat").exits(0);
    project.run("test boat --mapping").succeeds_quietly();
    project.run("doc boat -o site").exits(0);
    let pages = glob::glob(&format!("{}/*.html", project.path("site").display())).unwrap();
    let text: String = pages.map(|page| fs::read_to_string(page.unwrap()).unwrap()).collect();
    assert!(
        text.contains("<code>note.stp</code> in the MIM")
            && text.contains("FILE_SCHEMA(('BOAT_MIM'))")
    );
}

/// The ARM instances in a file of the corpus.
fn recovered(file: &str, long_form: &str, arm: &str, additions: &Additions) -> Store {
    let (bytes, mut options) =
        (fs::read(corpus(&format!("data/{file}"))).unwrap(), Options::default());
    (options.inputs, options.libraries) =
        (vec![corpus(&format!("longform/{long_form}.exp"))], vec![LIBRARY.path("library")]);
    let project = expressc_project::Project::new(Config::default(), options);
    let Pairing { mut compilation, arm, mim, .. } =
        project.pair(&Header::from_part21(&bytes).0.schema_names(), arm).unwrap();
    let converter = Converter::new(&mut compilation, arm, mim, additions).unwrap();
    converter.to_arm(&Store::from_part21(Arc::clone(&converter.mim), &bytes)).model
}

/// How often each value is at the end of a row of attributes, written as `answers.tsv` has them.
fn value_counts(store: &Store, entity: &str, attributes: &str) -> BTreeMap<String, usize> {
    let mut counts = BTreeMap::new();
    for id in store.instances_of(entity).unwrap() {
        let end = attributes.split('.').fold(Value::Instance(id), |owner, name| {
            owner.as_instance().and_then(|id| store.get(id, name).ok()).unwrap_or(Value::Unset)
        });
        let text = match end.untyped() {
            Value::String(text) => format!("'{}'", text.replace('\\', "\\\\")),
            Value::Enumeration(item) if item.len() == 1 => (item == "T").to_string(),
            other => other.to_string().to_lowercase(),
        };
        *counts.entry(text).or_default() += 1;
    }
    counts
}

#[test]
#[ignore = "needs ../shared/sources"]
fn real_files_give_the_known_answers() {
    let answers = fs::read_to_string(shared("sources/mappings-fuller/answers.tsv")).unwrap();
    let rows: Vec<Vec<_>> =
        answers.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    let (counted, mut wrong) = (Regex::new(r"(.+?) x(\d+)(?:, |$)").unwrap(), Vec::new());
    for group in rows.chunk_by(|a, b| a[..3] == b[..3]) {
        let store = recovered(group[0][0], group[0][1], group[0][2], &Additions::default());
        for row in group {
            let count = store.instances_of(row[3]).unwrap().len();
            wrong.extend(
                (count.to_string() != row[4])
                    .then(|| format!("{} {}: {count}, not {}", row[0], row[3], row[4])),
            );
            for (attributes, cell) in row[5..].iter().filter_map(|cell| cell.split_once(": ")) {
                let (counts, (distinct, commonest)) = (
                    value_counts(&store, row[3], attributes),
                    cell.split_once(" distinct; ").unwrap(),
                );
                let holds = counted.captures_iter(commonest).all(|it| {
                    let value =
                        it[1].parse::<f64>().map_or(it[1].into(), |number| number.to_string());
                    counts.get(&value) == Some(&it[2].parse().unwrap())
                });
                let found = format!(
                    "{} {}.{attributes}: {:.300}, not {cell}",
                    row[0],
                    row[3],
                    format!("{counts:?}")
                );
                wrong.extend((!holds || counts.len().to_string() != distinct).then_some(found));
            }
        }
    }
    assert_eq!((rows.len(), wrong), (77, Vec::new()));
}

#[test]
#[ignore = "needs ../shared/sources"]
fn extra_entries_recover_the_parts_and_assignments_of_ap203() {
    let mut additions = Additions::default();
    additions.mappings.push(repository("schemas/dialects/ap203.yaml"));
    let counts = |arm, entity| {
        [&Additions::default(), &additions]
            .map(|it| recovered("ap203-unigraphics15.stp", "ap203", arm, it))
            .map(|store| (store.instances_of(entity).unwrap().len(), store))
    };
    let [(without, _), (with, _)] = counts("Part_and_version_identification_arm", "Part_version");
    assert_eq!((without, with), (0, 6));
    let text = fs::read_to_string(corpus("data/ap203-unigraphics15.stp")).unwrap();
    for (arm, entity, keyword) in [
        ("Approval_arm", "Approval_assignment", "CC_DESIGN_APPROVAL("),
        (
            "Date_time_assignment_arm",
            "Date_or_date_time_assignment",
            "CC_DESIGN_DATE_AND_TIME_ASSIGNMENT(",
        ),
        (
            "Person_organization_assignment_arm",
            "Organization_or_person_in_organization_assignment",
            "CC_DESIGN_PERSON_AND_ORGANIZATION_ASSIGNMENT(",
        ),
        (
            "Security_classification_arm",
            "Security_classification_assignment",
            "CC_DESIGN_SECURITY_CLASSIFICATION(",
        ),
    ] {
        assert_eq!(counts(arm, entity)[1].0, text.matches(keyword).count(), "{entity}");
    }
}

#[test]
#[ignore = "needs ../shared/sources"]
fn samples_of_published_modules_make_the_round_trip() {
    let answers = fs::read_to_string(shared("sources/mappings-fuller/answers.tsv")).unwrap();
    let arms: std::collections::BTreeSet<_> =
        answers.lines().skip(1).filter_map(|line| line.split('\t').nth(2)).collect();
    let (mut tried, mut failures) = (0, Vec::new());
    for arm in arms {
        let folder = LIBRARY
            .path(&format!("library/modules/{}", arm.trim_end_matches("_arm").to_lowercase()));
        let mut compilation = compile(&[folder], &[LIBRARY.path("library")]);
        let converter =
            Converter::for_chosen(&mut compilation, &Additions::default()).unwrap().remove(0);
        let [arm_sampler, mim_sampler] =
            [&converter.arm, &converter.mim].map(|it| Sampler::new(it, &[]));
        for name in
            Suite::new(&compilation, Vec::new()).own_entities(schema(&compilation.model, arm))
        {
            let entities = vec![arm_sampler.entity(name).unwrap()];
            let is_mapped = converter.own_entries().any(|(_, entry)| entry.subject == name);
            let sample = is_mapped.then(|| {
                arm_sampler.sample(&Request { entities, trials: 300, ..Request::default() })
            });
            if let Some(store) = sample.filter(|it| it.is_success).and_then(|it| it.verdict.store) {
                tried += 1;
                let problems = converter.round_trip(&store, &mim_sampler).problems;
                failures.extend(
                    problems
                        .first()
                        .map(|it| format!("{name}: {}", it.message.lines().next().unwrap())),
                );
            }
        }
    }
    insta::assert_snapshot!(format!(
        "{} of {tried} do not come back:\n{}",
        failures.len(),
        failures.join("\n")
    ));
}

/// Each change puts another attribute of the same entity, or another literal of the mapping, in place of one.
#[test]
fn a_round_trip_catches_changes_that_the_checker_passes() {
    let (mut runner, mut caught, mut tried) = (TestRunner::new(seeded(1)), 0, 0);
    let word = Regex::new(r"\b([a-z0-9_]+)\.[a-z_]+\b|'[a-z0-9 ]+'").unwrap();
    for module in ["time_interval", "altered_part", "assembly_2d_shape"]
        .map(|it| repository("schemas/modules").join(it))
    {
        let (project, text) =
            (Project::new(), fs::read_to_string(module.join("mapping.yaml")).unwrap());
        for file in glob::glob(&format!("{}/**/*.*", module.display())).unwrap().map(Result::unwrap)
        {
            project.write(
                &file.strip_prefix(&module).unwrap().display().to_string(),
                fs::read(&file).unwrap(),
            );
        }
        let status = |command: &[&str]| {
            let run = crate::support::Run::of(
                project
                    .command()
                    .args(command)
                    .args([".", "-I"])
                    .arg(repository("schemas/outlines")),
            );
            run.status.unwrap()
        };
        let words: Vec<_> = word.captures_iter(&text).collect();
        for _ in 0..CHANGES_PER_MODULE {
            let mut pick = |limit: usize| (0..limit).new_tree(&mut runner).unwrap().current();
            let old = &words[pick(words.len())];
            let owner =
                |it: &regex_lite::Captures<'_>| it.get(1).map(|owner| owner.as_str().to_owned());
            let others: Vec<_> =
                words.iter().filter(|new| owner(new) == owner(old) && new[0] != old[0]).collect();
            let (Some(new), range) =
                (others.get(pick(others.len().max(1))), old.get(0).unwrap().range())
            else {
                continue;
            };
            project.write(
                "mapping.yaml",
                format!("{}{}{}", &text[..range.start], &new[0], &text[range.end..]),
            );
            if status(&["check", "--deny", "warnings"]) == 0 {
                tried += 1;
                caught += usize::from(status(&["test", "--mapping"]) == 1);
            }
        }
    }
    insta::assert_snapshot!(format!("{caught} of {tried}"));
}
