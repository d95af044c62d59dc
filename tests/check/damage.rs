//! Schemas with slips: what is reported, and what is still made of them.

use std::path::{Path, PathBuf};

use expressc_driver::{Decoded, find_files};
use expressc_sema::ItemId;
use expressc_syntax::{Edition, FileId, Name, Span, tokenize};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::TestRunner;

use crate::support::{Project, cases, compile, compile_text, corpus, rendered, repository, seeded};

#[test]
fn published_slips_and_dead_rules() {
    cases::run("tests/cases/schemas.cases");
}

#[test]
fn each_kind_of_slip() {
    cases::run("tests/cases/slips.cases");
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn advice_about_the_published_library() {
    cases::run_with_corpus("tests/cases/schemas.cases");
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn a_lone_module_has_no_error_but_its_missing_imports() {
    for file in find_files(&[corpus("ap210")]).unwrap() {
        let mut compilation = compile(&[file], &[]);
        compilation.diagnostics.retain(|found| found.is_error() && found.code.id() != "E0202");
        assert_eq!(rendered(&compilation), "");
    }
}

/// Tokens that are wrong nearly anywhere. None opens a remark, which would rightly swallow the rest.
const STRANGERS: &[&str] =
    &["", "'", "é", "?", ";", "(", ")", "END_IF", "WHERE", "nonsense", "1e999"];

/// The declarations of a schema, each with where it is declared.
fn declarations(text: &str) -> (Name, Vec<(ItemId, Name, Span)>) {
    let compilation = compile_text(text);
    let (model, schema) = (&compilation.model, &compilation.model[compilation.chosen[0]]);
    (
        schema.name,
        schema.items.iter().map(|&item| (item, model.name(item), model.span(item))).collect(),
    )
}

/// Changes one token of one declaration, and looks for all the others in each kind of output.
fn check_one_slip(
    text: &str,
    libraries: &[&Path],
    [declaration, token, other]: [Index; 3],
    is_stranger: bool,
) {
    let (schema, mut declarations) = declarations(text);
    let (_, _, span) = declarations.remove(declaration.index(declarations.len()));
    let mut lexemes = tokenize(FileId::default(), text, Edition::Second).lexemes;
    lexemes.retain(|lexeme| span.range().contains(&(lexeme.start as usize)));
    let replacement =
        if is_stranger { other.get(STRANGERS) } else { &text[other.get(&lexemes).range()] };
    let mut damaged = text.to_owned();
    damaged.replace_range(token.get(&lexemes).range(), &format!(" {replacement} "));

    let project = Project::with(&[("s.exp", &damaged)]);
    let run = |line: &str| {
        let libraries = libraries.iter().flat_map(|library| ["-I", library.to_str().unwrap()]);
        let run = project.run_args(line.split(' ').chain(["--keep-going"]).chain(libraries));
        assert!(matches!(run.status, Some(0 | 1)), "{line}: {run:?}");
        run.stdout.to_lowercase()
    };
    run("build s.exp -o out");
    let (long_form, dump) = (run("longform s.exp"), run("dump s.exp"));
    let all = |pattern: &str| cases::texts(&project, pattern).concat().to_lowercase();
    let figures = all(&format!("out/diagrams/{}/page-*.svg", schema.lower()));
    let (code, site) = (all("out/rust/src/*.rs"), all("out/doc/*.html"));
    for (item, name, _) in declarations {
        let name = name.lower();
        let id = format!("{}.{name}", schema.lower());
        assert!(
            dump.contains(&format!("\"{id}\"")) && site.contains(&format!(" {name}</h")),
            "{name}"
        );
        if item.as_named_type().is_some() {
            let rust_name = name.replace('_', "");
            let is_declared = |keyword| code.contains(&format!("pub {keyword} {rust_name}"));
            assert!(figures.contains(&format!("data-name=\"{name}\"")), "{name}");
            assert!(is_declared("struct") || is_declared("enum"), "{name}");
        }
        assert!(
            !matches!(item, ItemId::Entity(_)) || long_form.contains(&format!("entity {name}")),
            "{name}"
        );
    }
}

fn check_slips(files: &[PathBuf], libraries: &[&Path], cases: u32) {
    let texts: Vec<String> =
        files.iter().map(|file| Decoded::read(file, None).unwrap().text).collect();
    let outcome = TestRunner::new(seeded(cases)).run(
        &any::<(Index, [Index; 3], bool)>(),
        |(file, choices, is_stranger)| {
            check_one_slip(file.get::<String>(&texts), libraries, choices, is_stranger);
            Ok(())
        },
    );
    outcome.unwrap();
}

#[test]
fn one_slip_in_a_module_costs_no_other_declaration() {
    let arms = ["assembly_2d_shape", "time_interval", "altered_part"];
    let mut files =
        arms.map(|module| repository(&format!("schemas/modules/{module}/arm.exp"))).to_vec();
    files.push(repository("schemas/modules/manufacturing_configuration_effectivity/mim.exp"));
    check_slips(&files, &[&repository("schemas/outlines")], 40);
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn one_slip_in_a_published_schema_costs_no_other_declaration() {
    let wanted = ["measure_schema", "representation_schema", "date_time_schema", "topology_schema"];
    let mut files = find_files(&[corpus("ap210")]).unwrap();
    files.retain(|file| wanted.iter().any(|name| file.ends_with(format!("{name}.exp"))));
    assert_eq!(files.len(), wanted.len());
    check_slips(&files, &[], 60);
}
