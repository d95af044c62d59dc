//! The five modules, the page that the README shows, and the published schemas.

use std::fs;
use std::path::Path;
use std::process::Command;

use expressc_diagram::Diagram;
use expressc_driver::Compilation;

use super::audit::{audited, crossings};
use crate::support::{EXPRESSC, Project, Run, compile, corpus, repository, schema, shared};

fn modules() -> Compilation {
    compile(&[repository("schemas/modules")], &[repository("schemas/outlines")])
}

#[test]
fn the_five_modules_need_no_crossing_and_no_more_pages_than_their_standards() {
    let model = &modules().model;
    for (module, published) in [
        ("time_interval", [1, 0]),
        ("manufacturing_configuration_effectivity", [1, 1]),
        ("required_resource_characterized", [3, 4]),
        ("altered_part", [1, 0]),
        ("assembly_2d_shape", [1, 0]),
    ] {
        for (suffix, most) in ["arm", "mim"].into_iter().zip(published) {
            let diagram =
                Diagram::of_schema(model, schema(model, &format!("{module}_{suffix}")), &[]);
            let pages = audited(&diagram);
            assert!(pages.len() <= most && pages.is_empty() == (most == 0), "{module}_{suffix}");
            assert_eq!(diagram.figures.len(), pages.len() + 1);
            assert_eq!(pages.iter().map(crossings).sum::<usize>(), 0, "{module}_{suffix}");
        }
    }
}

#[test]
fn the_page_in_the_readme_is_current() {
    let model = &modules().model;
    let diagram = Diagram::of_schema(model, schema(model, "time_interval_arm"), &[]);
    let (path, drawn) =
        (repository("book/src/images/time_interval_arm.svg"), diagram.figures[1].svg(&|_| None));
    if std::env::var_os("INSTA_UPDATE").is_some_and(|it| it == "always") {
        fs::write(&path, &drawn).unwrap();
    }
    let stored = fs::read_to_string(path).unwrap().replace('\r', "");
    assert!(stored == drawn, "run this test with INSTA_UPDATE=always to draw the page again");
}

/// Draws `input` and returns a reader of the totals of `check-diagrams`, which must find no fault.
fn measured(input: &Path, library: Option<&Path>) -> impl Fn(&str) -> f64 + use<> {
    let project = Project::new();
    let mut command = project.command();
    command.arg("diagram").arg(input).args(["-o", "out"]);
    Run::of(command.args(library.iter().flat_map(|it| ["-I".as_ref(), it.as_os_str()]))).exits(0);
    let mut checker = Command::new("python3");
    checker.arg(shared("tools/check-diagrams")).arg(project.path("out")).arg(input);
    let totals = Run::of(&mut checker).exits(0).stdout;
    move |name| {
        let value =
            totals.split_whitespace().find_map(|it| it.strip_prefix(name)?.strip_prefix('='));
        value.unwrap().parse().unwrap()
    }
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn the_ap210_library_is_drawn_plainly_and_compactly() {
    let total = measured(&corpus("ap210"), None);
    assert_eq!(total("schemas"), 683.0);
    assert!(total("crossings_per_page") <= 0.05);
    assert!(total("median_boxes") >= 17.0);
    assert!(total("page_refs_per_declaration") <= 0.21);
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn other_published_schemas_are_drawn_without_a_fault() {
    for input in ["plcs", "longform/ap242_mim_lf.exp", "longform/ifc4_add2_tc1.exp"] {
        assert_eq!(measured(&corpus(input), None)("faults"), 0.0);
    }
    let outlines = repository("schemas/outlines");
    assert_eq!(measured(&repository("schemas/modules"), Some(&outlines))("schemas"), 10.0);
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn small_edits_leave_a_saved_layout_calm() {
    for input in [
        "ap210/modules/time_interval/arm.exp",
        "ap210/resources/product_definition_schema/product_definition_schema.exp",
    ] {
        for kind_of_edit in [&[][..], &["--revise"]] {
            let mut checker = Command::new("python3");
            checker.arg(shared("tools/check-stability")).arg(EXPRESSC).arg(corpus(input));
            checker.arg("-I").arg(corpus("ap210")).args(["--trials", "8"]);
            Run::of(checker.args(kind_of_edit)).exits(0);
        }
    }
}
