//! The examples of the five modules, and samples of published schemas.

use std::path::PathBuf;
use std::process::Command;

use expressc_sample::{Request, Sampler};
use expressc_validate::Suite;

use crate::support::sampling::{Attempt, Task, attempts};
use crate::support::{EXPRESSC, Project, Run, compile, corpus, repository, schema};

fn failures(attempts: &[Attempt]) -> Vec<&str> {
    let mut names: Vec<_> = attempts
        .iter()
        .filter(|attempt| !attempt.is_success)
        .map(|attempt| &*attempt.name)
        .collect();
    names.sort_unstable();
    names
}

#[test]
fn the_five_modules_pass_their_tests() {
    let mut command = Command::new(EXPRESSC);
    command.current_dir(repository("schemas")).args([
        "test",
        "modules",
        "-I",
        "outlines",
        "--mapping",
    ]);
    let output = Run::of(&mut command).succeeds_quietly().stdout;
    insta::assert_snapshot!(output[output.find("test result").unwrap()..]);
}

/// The entities of module 1632 that have no valid sample, and its rules that cannot be broken, in a
/// view that also has the module which four of those rules name.
fn shortfalls_of_1632(library: PathBuf) -> Vec<String> {
    let both = "SCHEMA both; USE FROM Assembly_2d_shape_arm; USE FROM Assembly_module_with_interconnect_component_arm; END_SCHEMA;";
    let project = Project::with(&[("both.exp", both)]);
    let compilation = compile(
        &[project.path("both.exp"), repository("schemas/modules/assembly_2d_shape/arm.exp")],
        &[library],
    );
    let (mut suite, own) =
        (Suite::new(&compilation, Vec::new()), schema(&compilation.model, "Assembly_2d_shape_arm"));
    let dictionary = suite.dictionary(schema(&compilation.model, "both"));
    let (sampler, mut failed) = (Sampler::new(&dictionary, &[]), Vec::new());
    let settings = Request { trials: 600, ..Request::default() };
    for name in suite.own_entities(own) {
        let request = Request { entities: vec![sampler.entity(name).unwrap()], ..settings.clone() };
        failed.extend((!sampler.sample(&request).is_success).then(|| name.to_owned()));
    }
    for name in suite.own_rules(own) {
        let request = Request { aim: sampler.aim(&name, false).ok(), ..settings.clone() };
        failed.extend((!sampler.sample(&request).is_success).then_some(name));
    }
    failed
}

#[test]
fn module_1632_is_complete_beside_the_module_that_it_names() {
    assert_eq!(shortfalls_of_1632(repository("schemas/outlines")), [""; 0]);
}

/// No file at all is valid there: a global rule asks for an entity that a ONEOF forbids.
#[test]
#[ignore = "needs ../shared/corpus"]
fn the_rules_of_module_1632_can_be_broken_against_the_published_library() {
    let failed = shortfalls_of_1632(corpus("ap210"));
    assert!(failed.iter().all(|name| !name.contains('.')), "{failed:?}");
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn a_tenth_of_ifc4_has_valid_samples() {
    let compilation = compile(&[corpus("longform/ifc4_add2_tc1.exp")], &[]);
    let all = attempts(&compilation, &compilation.chosen, Task::Entities, 10);
    assert!(all.len() > 50 && all.iter().all(|attempt| attempt.is_well_formed));
    assert!(failures(&all).len() <= 2, "{:?}", failures(&all));
}
