//! The five modules and the published libraries.

use std::path::PathBuf;

use expressc_driver::find_files;

use crate::support::{Project, compile, corpus, rendered, repository};

#[test]
fn the_five_modules_are_clean_with_the_outlines() {
    assert_eq!(
        rendered(&compile(&[repository("schemas/modules")], &[repository("schemas/outlines")])),
        ""
    );
    assert_eq!(rendered(&compile(&[repository("schemas")], &[])), "");
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn four_modules_are_clean_with_the_ap210_library() {
    let modules = [
        "time_interval",
        "manufacturing_configuration_effectivity",
        "altered_part",
        "assembly_2d_shape",
    ];
    let inputs = modules.map(|module| repository("schemas/modules").join(module));
    assert_eq!(rendered(&compile(&inputs, &[corpus("ap210")])), "");
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn edition_2_of_1280_gets_its_one_known_error() {
    let args: [PathBuf; 4] = [
        "check".into(),
        repository("schemas/modules/required_resource_characterized"),
        "-I".into(),
        corpus("plcs"),
    ];
    let run = Project::new().run_args(args).exits(1).says("`Required_resource_by_requirement`");
    run.says("did you mean `Required_resource_by_specification`?").says("\n1 error and 1 warning;");
}

/// The published texts have no error. These faults in them are warnings, so that they stay usable.
const TOLERATED: &[(&str, &str, usize)] = &[
    // It calls `aspect_ratio`, which only a schema that it USEs has referenced.
    ("automotive_design.exp", "W0113", 2388),
    ("automotive_design.exp", "W0113", 2389),
    // WR1 of `comparison_expression` lacks the parentheses around a TYPEOF test.
    ("13584-020.exp", "W0114", 507),
    // `list_to_array` and `make_array_of_array` have a comma where a repetition needs a colon.
    ("ap203.exp", "W0115", 4618),
    ("ap203.exp", "W0115", 4645),
];

#[test]
#[ignore = "needs ../shared/corpus"]
fn published_schemas_have_no_errors() {
    let long_forms = find_files(&[corpus("longform")]).unwrap();
    assert_eq!(long_forms.len(), 8);
    let mut tolerated = Vec::new();
    for (input, schemas) in [(corpus("ap210"), 683), (corpus("plcs"), 159)]
        .into_iter()
        .chain(long_forms.into_iter().map(|file| (file, 1)))
    {
        let compilation = compile(&[input], &[]);
        assert!(!compilation.has_errors(), "{}", rendered(&compilation));
        assert_eq!(compilation.chosen.len(), schemas);
        for slip in compilation
            .diagnostics
            .iter()
            .filter(|it| ["W0113", "W0114", "W0115"].contains(&it.code.id()))
        {
            let file = compilation.sources[slip.primary.span.file]
                .path()
                .file_name()
                .unwrap()
                .to_str()
                .unwrap();
            let line = compilation.sources.location(slip.primary.span).line;
            tolerated.push((file.to_owned(), slip.code.id(), line));
        }
    }
    assert_eq!(
        tolerated,
        TOLERATED
            .iter()
            .map(|&(file, code, line)| (file.to_owned(), code, line))
            .collect::<Vec<_>>()
    );
}
