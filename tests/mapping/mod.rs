//! The checks of mapping specifications.

mod notation;
mod published;
mod running;
mod writing;

use std::fs;
use std::path::Path;

use expressc_mapping::Mappings;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::support::{Project, cases, compile, corpus, repository, seeded, shared};

/// Each finding in the mappings under `module`, as `line: message`.
fn findings(module: &Path, library: &Path) -> Vec<String> {
    let mut compilation = compile(&[module.to_owned()], &[library.to_owned()]);
    let mappings = Mappings::read(&mut compilation).unwrap();
    mappings
        .diagnostics()
        .iter()
        .map(|it| format!("{}: {}", compilation.sources.location(it.primary.span).line, it.message))
        .collect()
}

fn real_library(module: &Path) -> std::path::PathBuf {
    corpus(if module.ends_with("required_resource_characterized") { "plcs" } else { "ap210" })
}

fn modules(folder: &Path) -> Vec<std::path::PathBuf> {
    let mut all: Vec<_> = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_dir())
        .collect();
    all.sort();
    all
}

#[test]
fn each_kind_of_slip() {
    cases::run("tests/cases/mappings.cases");
}

#[test]
fn the_corrected_mappings_are_clean() {
    assert_eq!(findings(&repository("schemas/modules"), &repository("schemas/outlines")), [""; 0]);
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn the_printed_slips_are_found_and_nothing_else() {
    let printed = modules(&shared("modules"));
    insta::assert_snapshot!(
        printed
            .iter()
            .flat_map(|module| findings(module, &real_library(module)))
            .collect::<Vec<_>>()
            .join("\n")
    );
    for module in modules(&repository("schemas/modules")) {
        assert_eq!(findings(&module, &real_library(&module)), [""; 0]);
    }
    // This copy of the ARM has two entities that the standard, and so its mapping, lacks.
    let unmapped = [
        "100: `Activity_with_a_redundant_note` has no mapping",
        "100: `Activity_with_an_redundant_note` has no mapping",
    ];
    assert_eq!(findings(&corpus("documented/activity"), &corpus("ap210")), unmapped);
}

#[test]
fn nearly_every_swapped_name_or_arrow_is_caught() {
    const ARROWS: [&str; 7] = ["<=", "=>", "->", "<-", "=", "*>", "<*"];
    let (mut runner, mut caught, mut tried) = (TestRunner::new(seeded(1)), 0, 0);
    for module in modules(&repository("schemas/modules")) {
        let read = |name: &str| fs::read_to_string(module.join(name)).unwrap();
        let (project, text) = (
            Project::with(&[("arm.exp", &read("arm.exp")), ("mim.exp", &read("mim.exp"))]),
            read("mapping.yaml"),
        );
        let is_path =
            |line: &&str| line.starts_with("        ") && !line.contains([':', '#', '\'']);
        let words: Vec<&str> = text
            .lines()
            .filter(is_path)
            .flat_map(|line| line.split([' ', '{', '}', '(', ')', '[', ']', '.']))
            .filter(|word| word.len() > 2 || ARROWS.contains(word))
            .collect();
        let names: Vec<&str> = words.iter().copied().filter(|word| word.len() > 2).collect();
        for _ in 0..100 {
            let (place, choice) =
                (any::<Index>(), any::<Index>()).new_tree(&mut runner).unwrap().current();
            let old = *place.get(&words);
            let new = *choice.get(if ARROWS.contains(&old) { &ARROWS[..] } else { &names });
            if new != old {
                let at = old.as_ptr().addr() - text.as_ptr().addr();
                project.write(
                    "mapping.yaml",
                    format!("{}{new}{}", &text[..at], &text[at + old.len()..]),
                );
                tried += 1;
                caught += usize::from(
                    !findings(&project.path(""), &repository("schemas/outlines")).is_empty(),
                );
            }
        }
    }
    assert!(tried > 400 && caught * 100 >= tried * 95, "{caught} of {tried}");
}

#[test]
fn a_faulty_mapping_is_placed_and_does_not_stop_the_build() {
    let project = Project::new();
    project.run("new boat").exits(0);
    project.write(
        "boat/mapping.yaml",
        project.read("boat/mapping.yaml").replace("= boat_item", "= boat_note"),
    );
    project
        .run("build boat -o out")
        .exits(1)
        .says("boat/mapping.yaml:21:26")
        .says("`boat_note` is not a member of `boat_subject`");
    assert!(
        project.path("out/rust/Cargo.toml").exists()
            && project.path("out/diagrams/boat_arm/page-1.svg").exists()
    );

    fs::remove_file(project.path("boat/mapping.yaml")).unwrap();
    let table = "<module><mapping_table><ae entity='Boat_item'>\n<refpath>boat_item &lt;= boat_note</refpath></ae></mapping_table></module>";
    let bomb = "<!DOCTYPE m [\n<!ENTITY a '&b;&b;'>]><m>&a;</m>";
    for (xml, place) in [
        (table, "2:26"),
        ("<module>\n<a></b>", "2:4"),
        (bomb, "2:1"),
        (&"<a>".repeat(100_000), "1:769"),
    ] {
        project.write("boat/module.xml", xml);
        project
            .run("check boat --message-format short")
            .exits(1)
            .says(&format!("boat/module.xml:{place}: error"));
    }
}
