//! Real mappings, against the published library.

use std::collections::BTreeMap;
use std::fs;
use std::sync::LazyLock;

use expressc_driver::Compilation;
use expressc_mapping::steps::{GroupKind, Place, Relation, Step};
use expressc_mapping::{Field, Mappings, PathFinder};
use expressc_sema::{AttributeId, Model, SchemaId};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::{findings, modules, real_library};
use crate::support::{Project, compile, corpus, seeded, shared};

/// Each of `sources/mappings` beside its schemas.
static LIBRARY: LazyLock<(Compilation, Mappings)> = LazyLock::new(|| {
    let project = Project::new();
    for module in modules(&shared("sources/mappings")) {
        let name = module.file_name().unwrap().to_str().unwrap();
        let schemas =
            ["arm.exp", "mim.exp"].map(|file| corpus(&format!("ap210/modules/{name}/{file}")));
        for file in schemas.into_iter().chain([module.join("mapping.yaml")]) {
            project.write(
                &format!("{name}/{}", file.file_name().unwrap().display()),
                fs::read(&file).unwrap(),
            );
        }
    }
    let mut compilation = compile(&[project.path("")], &[corpus("ap210")]);
    let mappings = Mappings::read(&mut compilation).unwrap();
    (compilation, mappings)
});

/// The paths that get no message, with their steps, by MIM.
fn clean_paths() -> BTreeMap<SchemaId, Vec<(&'static str, &'static [Step])>> {
    let (_, mappings) = &*LIBRARY;
    let mut clean = BTreeMap::<_, Vec<_>>::new();
    for module in mappings.modules().iter() {
        let mapping = mappings.of(module.arm.unwrap()).unwrap();
        let entries = mapping.entries().iter().flat_map(|entry| entry.with_descendants());
        for text in entries.flat_map(|entry| entry.texts(Field::Path)) {
            let has_finding =
                mappings.diagnostics().iter().any(|found| text.span().contains(found.primary.span));
            if let Some(steps) =
                mapping.steps(text).filter(|_| !has_finding && !text.as_str().contains('/'))
            {
                clean.entry(module.mim.unwrap()).or_default().push((text.as_str(), steps));
            }
        }
    }
    clean
}

#[test]
#[ignore = "needs ../shared/sources"]
fn the_sources_of_our_modules_have_no_false_error() {
    let folders = modules(&shared("sources/stepmod/modules"));
    for module in folders {
        let mut found = findings(&module, &real_library(&module));
        // This one is a draft. It leaves members unmapped, and maps an assignment that its schemas lack.
        if module.ends_with("required_resource_characterized") {
            found.retain(|finding| !finding.ends_with("has no mapping"));
            assert_eq!(found.len(), 7, "{found:?}");
            found.retain(|finding| !finding.to_lowercase().contains("effectivity"));
        }
        assert_eq!(found, [""; 0], "{}", module.display());
    }
}

#[test]
#[ignore = "needs ../shared/sources"]
fn the_findings_in_real_paths_stay_as_they_were_read() {
    let mut counts = BTreeMap::new();
    for finding in LIBRARY.1.diagnostics() {
        *counts.entry(finding.code.id()).or_insert(0) += 1;
    }
    insta::assert_debug_snapshot!(counts);
}

#[test]
#[ignore = "needs ../shared/sources"]
#[allow(clippy::print_stdout, reason = "the paths that pass are there to be read")]
fn nearly_every_changed_name_arrow_or_literal_is_caught() {
    const ARROWS: [&str; 7] = ["<=", "=>", "->", "<-", "=", "*>", "<*"];
    const LITERALS: [&str; 4] = ["'text'", "2.5", ".TRUE.", ".NONSENSE."];
    let token =
        regex_lite::Regex::new(r"'[^']*'|\.[A-Z_]+\.|<=|=>|->|<-|\*>|<\*|!=|=|\w\w+|\d").unwrap();
    let (mut runner, mut caught, mut tried) = (TestRunner::new(seeded(1)), 0, 0);
    for (mim, paths) in clean_paths() {
        let finder = PathFinder::new(&LIBRARY.0, mim);
        let words =
            paths.iter().flat_map(|(path, _)| token.find_iter(path)).map(|word| word.as_str());
        let names: Vec<&str> = words.filter(|word| word.starts_with(char::is_alphabetic)).collect();
        for (path, _) in paths {
            let [place, choice] = any::<[Index; 2]>().new_tree(&mut runner).unwrap().current();
            let old = *place.get(&token.find_iter(path).collect::<Vec<_>>());
            // Another string in place of a string is as true as the first, so literals change their kind.
            let new = match old.as_str().as_bytes()[0] {
                b'\'' => *choice.get(&LITERALS[1..]),
                b'.' | b'0'..=b'9' => LITERALS[0],
                first if first.is_ascii_alphabetic() => *choice.get(&names),
                _ => *choice.get(&ARROWS),
            };
            let changed = format!("{}{new}{}", &path[..old.start()], &path[old.end()..]);
            if changed != path {
                tried += 1;
                if finder.resolve(&changed).1.is_empty() {
                    println!("{} to {new}: {}", old.as_str(), changed.replace('\n', " "));
                } else {
                    caught += 1;
                }
            }
        }
    }
    println!("{caught} of {tried} changes are caught");
    assert!(tried > 2000 && caught * 100 >= tried * 95, "{caught} of {tried}");
}

/// An attribute, and the direction in which a path follows it.
type Hop = (Relation, AttributeId);

/// Where a path starts and ends, and the attributes that it follows. Nothing if it branches.
fn main_line(model: &Model, steps: &[Step]) -> Option<(Place, Place, Vec<Hop>)> {
    let (mut places, mut attributes) = (Vec::<Place>::new(), Vec::new());
    for step in steps {
        match *step {
            Step::Move(relation, place, _) => {
                let followed = match relation {
                    Relation::Value => places.last()?.attribute,
                    Relation::User => place.attribute,
                    _ => None,
                };
                attributes.extend(followed.map(|attribute| (relation, model[attribute].origin)));
                places.push(place);
            }
            Step::Group(GroupKind::Constraint | GroupKind::Negation, _) | Step::Compare(..) => {}
            _ => return None,
        }
    }
    Some((places.first()?.ty.into(), places.last()?.ty.into(), attributes))
}

#[test]
#[ignore = "needs ../shared/sources"]
#[allow(clippy::print_stdout, reason = "the book gives this figure")]
fn found_paths_pass_the_check_and_mostly_include_the_real_one() {
    let (model, mut tried, mut matched) = (&LIBRARY.0.model, 0, 0);
    for (mim, paths) in clean_paths() {
        let finder = PathFinder::new(&LIBRARY.0, mim);
        let lines = paths.iter().filter_map(|(_, steps)| main_line(model, steps));
        // A path that follows no attribute is always the first.
        for (from, to, real) in lines.filter(|(.., attributes)| !attributes.is_empty()) {
            let mut is_found = false;
            for path in finder.paths(from, to, 5) {
                let (steps, findings) = finder.resolve(&path);
                assert_eq!(findings, [], "{path}");
                is_found |= main_line(model, &steps.unwrap()).unwrap().2 == real;
            }
            tried += 1;
            matched += usize::from(is_found);
        }
    }
    println!("{matched} of {tried} main lines are among the first five");
    assert!(tried > 1000 && matched * 100 >= tried * 68, "{matched} of {tried}");
}
