//! `expressc fmt`

use std::fs;
use std::process::Stdio;

use expressc_driver::{Decoded, SourceFile, find_files};
use expressc_format::{Style, format};
use expressc_syntax::{Edition, FileId, tokenize};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::TestRunner;

use crate::support::{Project, Run, corpus, repository, seeded};

const UNTIDY: &str = "schema s; entity e; -- é\nend_entity; end_schema;\n";
const TIDY: &str = "SCHEMA s;\n\nENTITY e; -- é\nEND_ENTITY;\n\nEND_SCHEMA;\n";

/// Asserts that formatting keeps every token and remark, and that a second run changes nothing.
#[track_caller]
fn assert_faithful(text: &str, width: u16) {
    let mut style = Style::default();
    style.width = width;
    let run = |text: &str| format(FileId::default(), text, Edition::Second, style).unwrap();
    let contents = |text: &str| {
        let tokens = tokenize(FileId::default(), text, Edition::Second);
        let lexemes = tokens.lexemes.iter().map(|it| (it.start, text[it.range()].to_uppercase()));
        let mut all: Vec<_> = lexemes
            .chain(
                tokens.remarks.iter().map(|it| (it.span.start, text[it.span.range()].to_owned())),
            )
            .collect();
        all.sort();
        all.into_iter().map(|(_, text)| text).collect::<Vec<_>>()
    };
    let (once, first_line) = (run(text), text.lines().next());
    assert!(contents(text) == contents(&once), "{first_line:?}");
    let twice = run(&once);
    assert_eq!(once.lines().zip(twice.lines()).find(|(a, b)| a != b), None, "{first_line:?}");
    assert_eq!(once.len(), twice.len());
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn every_published_schema_keeps_its_contents() {
    let files = find_files(&[corpus("")]).unwrap();
    assert!(files.len() > 800);
    for file in files {
        assert_faithful(
            SourceFile::new(&file, Decoded::read(&file, None).unwrap().text).text(),
            100,
        );
    }
}

#[test]
fn remarks_survive_between_any_two_tokens() {
    const REMARKS: &[&str] = &[
        "(* a *)",
        " -- b\n",
        "\n-- c\n",
        "\n\n(* d\n e *)\n\n",
        "(**)(* (* f *) *)",
        "\n(* g *) ",
        "--\n",
        "\n\n",
    ];
    let files = find_files(&[repository("tests/ui/pass"), repository("schemas/modules")]).unwrap();
    let texts: Vec<String> = files.iter().map(|file| fs::read_to_string(file).unwrap()).collect();
    let insertions = prop::collection::vec((any::<Index>(), any::<Index>()), 1..40);
    let outcome = TestRunner::new(seeded(3000)).run(
        &(any::<Index>(), insertions, 20..120_u16),
        |(sample, insertions, width)| {
            let mut text = sample.get::<String>(&texts).clone();
            let lexemes = tokenize(FileId::default(), &text, Edition::Second).lexemes;
            let mut places: Vec<_> = insertions
                .iter()
                .map(|(place, remark)| (place.get(&lexemes).end as usize, *remark.get(REMARKS)))
                .collect();
            places.sort_unstable();
            places
                .iter()
                .rev()
                .for_each(|&(at, remark)| text.insert_str(at, &format!(" {remark}")));
            assert_faithful(&text, width);
            Ok(())
        },
    );
    outcome.unwrap();
}

#[test]
fn the_shipped_schemas_are_formatted() {
    let project = Project::new();
    project.run("new new/widget").exits(0);
    project.run("new new/widget_with_a_much_longer_name").exits(0);
    let run =
        project.run_args(["fmt".into(), "--check".into(), repository("schemas"), "new".into()]);
    assert_eq!(run.stdout, "");
    run.succeeds_quietly();
}

#[test]
fn a_file_keeps_its_encoding_and_line_ends() {
    let project = Project::new();
    let forms: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.replace('\n', "\r\n").chars().map(|c| c as u8).collect(),
        |text| format!("\u{FEFF}{}", text.replace('\n', "\r")).into_bytes(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| format!("{text}\u{1A}").into_bytes(),
    ];
    for save in forms {
        project.write("a.exp", save(UNTIDY));
        project.run("fmt a.exp").succeeds_quietly();
        assert_eq!(fs::read(project.path("a.exp")).unwrap(), save(TIDY));
    }
}

#[test]
fn check_prints_a_diff_and_a_faulty_file_is_left_alone() {
    let project = Project::with(&[("a.exp", UNTIDY), ("b.exp", "schema t; entity ; end_schema;")]);
    assert!(
        project
            .run("fmt a.exp --check")
            .exits(1)
            .stdout
            .contains("\n-end_entity; end_schema;\n+SCHEMA s;\n")
    );
    assert_eq!(project.read("a.exp"), UNTIDY);
    project.run("fmt .").exits(1).says("b.exp:1:18");
    assert_eq!(
        [project.read("a.exp"), project.read("b.exp")],
        [TIDY, "schema t; entity ; end_schema;"]
    );
}

#[test]
fn standard_input_is_formatted_in_the_style_of_the_project() {
    let project = Project::with(&[
        ("a.exp", UNTIDY),
        ("expressc.toml", "[fmt]\nwidth = 80\nkeyword-case = 'lower'\n"),
    ]);
    let piped = |args: &[&str]| {
        Run::of(
            project
                .command()
                .args(args)
                .stdin(Stdio::from(fs::File::open(project.path("a.exp")).unwrap())),
        )
        .succeeds_quietly()
        .stdout
    };
    assert_eq!(piped(&["fmt", "-"]), TIDY.to_lowercase());
    assert_eq!(piped(&["fmt", "-", "--keyword-case", "upper"]), TIDY);
    project.write("expressc.toml", "[fmt]\nwidth = 'wide'\n");
    project.run("fmt a.exp").exits(2).says("expressc.toml:2:9");
}

#[test]
fn the_deepest_nesting_and_the_longest_chains_are_formatted() {
    let rule = |condition: String| {
        format!("SCHEMA s; ENTITY e; WHERE {condition}; END_ENTITY; END_SCHEMA;")
    };
    let deep = format!("{}a{}", "1 + 2 * f(".repeat(256), ")".repeat(256));
    expressc_driver::with_deep_stack(|| {
        [deep, vec!["a"; 100_000].join(" OR "), vec!["a"; 100_000].join(".")]
            .map(|it| assert_faithful(&rule(it), 100))
    });
}
