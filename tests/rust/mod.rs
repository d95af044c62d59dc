//! Generated crates: built, linted and called.

mod crates;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::support::cargo::{cargo, scratch};
use crate::support::{EXPRESSC, Project, Run, corpus, repository};

/// `expressc` at the top of the repository.
fn expressc(line: &str) -> Command {
    let mut command = Command::new(EXPRESSC);
    command.args(line.split_whitespace()).current_dir(repository("")).env_remove("EXPRESS_PATH");
    command
}

const SCHEMAS: &str = "tests/rust/schemas.exp";

fn add_file(folder: &Path, path: &str, contents: &[u8]) {
    fs::create_dir_all(folder.join(path).parent().unwrap()).unwrap();
    expressc_driver::write_file(&folder.join(path), contents).unwrap();
}

/// Runs one of the `programs` as a test of the crate in `folder`.
fn run_program(folder: &Path, name: &str) {
    add_file(
        folder,
        &format!("tests/{name}.rs"),
        &fs::read(repository(&format!("tests/rust/programs/{name}.rs"))).unwrap(),
    );
    let run = Run::of(&mut cargo(folder, &format!("test --test {name}"))).exits(0);
    assert!(!run.stdout.contains(" 0 passed"), "{}", run.stdout);
}

/// One crate with the ten schemas of the modules and the roots of `schemas.exp`.
static GENERATED: LazyLock<PathBuf> = LazyLock::new(|| {
    let modules = fs::read_dir(repository("schemas/modules"))
        .unwrap()
        .map(|it| it.unwrap().path())
        .filter(|it| it.is_dir());
    let modules = modules.flat_map(|it| {
        ["arm", "mim"].map(|part| format!("{}_{part}", it.file_name().unwrap().display()))
    });
    let roots = modules.chain(
        ["approval_and_resource", "shape_and_interconnect", "workshop", "match"].map(String::from),
    );
    let roots: String = roots.map(|root| format!(" --schema {root}")).collect();
    let line = format!(
        "rust schemas/modules {SCHEMAS} -I schemas/outlines --crate-name generated {roots} -o"
    );
    Run::of(expressc(&line).arg(scratch("generated"))).exits(0);
    scratch("generated")
});

#[test]
fn the_typed_api_works() {
    run_program(&GENERATED, "api");
}

#[test]
fn clippy_and_rustdoc_have_nothing_to_say() {
    Run::of(&mut cargo(&GENERATED, "clippy --workspace")).exits(0);
    Run::of(&mut cargo(&GENERATED, "doc --no-deps")).exits(0);
    let code = fs::read_to_string(GENERATED.join("src/workshop.rs")).unwrap();
    for line in [
        r"hold \<b\>tags\</b\>, \[links\], \`\`\` and",
        "/// indented_code();",
        "/// What people call it.",
        "/// ENTITY item;",
    ] {
        assert!(code.contains(line), "{line}");
    }
}

#[test]
fn the_page_of_an_entity_has_its_inherited_attributes_its_rules_and_working_links() {
    let code = fs::read_to_string(GENERATED.join("src/time_interval_arm.rs")).unwrap();
    let page = code
        .split("pub struct TimeIntervalWithBounds(")
        .next()
        .unwrap()
        .rsplit("\n\n")
        .next()
        .unwrap();
    for line in [
        "/// A [Time_interval](TimeInterval) with at least one known end.",
        "/// | [`description`](TimeInterval::description) | `Option<String>` | explicit | [`TimeInterval`] |",
        "/// **`WR2`**: At least one of the two bounds is given.",
    ] {
        assert!(page.contains(line), "{line} is not in:\n{page}");
    }
}

#[test]
fn serde_is_behind_a_feature() {
    let folder = scratch("serde");
    let line = format!("rust {SCHEMAS} --schema workshop --schema match --crate-name generated -o");
    Run::of(expressc(&line).arg(folder.join("generated")).arg("--workspace-member")).exits(0);
    let manifest = "[package]\nname = \"program\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n\
        generated = { path = \"generated\", features = [\"serde\"] }\nserde_json = \"1\"";
    add_file(&folder, "Cargo.toml", manifest.as_bytes());
    run_program(&folder, "serde");
}

#[test]
fn every_rule_of_the_modules_passes_and_fails_in_code_and_in_validate() {
    let folder = GENERATED.join("populations");
    let _ = fs::remove_dir_all(&folder);
    run_program(&GENERATED, "modules");

    let files = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
    let files: Vec<_> = files.filter(|it| it.extension().unwrap() == "stp").collect();
    let line = format!(
        "validate --express schemas/modules --express {SCHEMAS} -I schemas/outlines --message-format json"
    );
    let lines = Run::of(expressc(&line).args(&files)).exits(1).json();
    let mut broken = Vec::new();
    for (file, lines) in files.iter().zip(lines.split_inclusive(|it| it["kind"] == "summary")) {
        let rules: Vec<_> =
            lines[..lines.len() - 1].iter().map(|it| it["rule"].as_str().unwrap()).collect();
        assert_eq!(rules.join(" "), fs::read_to_string(file.with_extension("rules")).unwrap());
        broken.extend(rules);
    }

    let compilation = crate::support::compile(
        &[repository("schemas/modules")],
        &[repository("schemas/outlines")],
    );
    let model = &compilation.model;
    for &item in compilation.chosen.iter().flat_map(|&schema| &model[schema].items) {
        let mut rules: Vec<_> =
            model.parts(item).iter().map(|label| format!("{}.{label}", model.name(item))).collect();
        let restricts = match item {
            expressc_sema::ItemId::Entity(id) => model[id].supertype_of.is_some(),
            other => matches!(other, expressc_sema::ItemId::Constraint(_)),
        };
        rules.extend(restricts.then(|| model.name(item).to_string()));
        rules
            .iter()
            .for_each(|rule| assert!(broken.contains(&&**rule), "no population breaks {rule}"));
    }
}

#[test]
fn what_the_view_forbids_does_not_compile() {
    let approve = "fn approve(resource: RequiredResource) -> NewApprovalAssignment { NewApprovalAssignment { items: vec![resource.into()] } }";
    let cases = [
        ("allowed", "required_resource_characterized_arm", approve, None),
        ("narrow", "approval_and_resource", approve, Some("ApprovalItem: From<")),
        (
            "bare",
            "manufacturing_configuration_effectivity_arm",
            "fn make(_: NewManufacturingConfiguration) {}",
            Some("cannot find type `NewManufacturingConfiguration`"),
        ),
    ];
    for (name, module, code, error) in cases {
        let program = format!("use generated::{module}::*;\npub {code}\nfn main() {{}}\n");
        add_file(&GENERATED, &format!("benches/{name}.rs"), program.as_bytes());
        let run = Run::of(&mut cargo(&GENERATED, &format!("build --bench {name}")));
        match error {
            Some(error) => run.exits(101).says(error),
            None => run.exits(0),
        };
    }
}

#[test]
fn only_keeps_what_is_needed_and_a_checkout_can_be_the_runtime() {
    let folder = scratch("only");
    let line = format!(
        "rust {SCHEMAS} --schema workshop --only note,TAGGED --crate-name only --runtime-path runtime -o"
    );
    Run::of(expressc(&line).arg(&folder)).exits(0);
    let code = fs::read_to_string(folder.join("src/workshop.rs")).unwrap();
    assert!(
        code.contains("struct NewNote")
            && code.contains("struct Point")
            && !code.contains("struct NewPoint")
            && !code.contains("struct Ladder")
    );
    assert!(!folder.join("runtime").exists());
    assert!(fs::read_to_string(folder.join("Cargo.toml")).unwrap().contains("path = \"../"));
    run_program(&folder, "only");
    Run::of(expressc(&line.replace("note", "notte")).arg(&folder))
        .exits(2)
        .says("did you mean `note`");
}

#[test]
fn output_is_the_same_each_time_and_stale_modules_go() {
    let schema = |name: &str| format!("SCHEMA {name}; ENTITY e; END_ENTITY; END_SCHEMA;");
    let project = Project::with(&[("a.exp", &schema("a")), ("b.exp", &schema("b"))]);
    project.run("rust a.exp b.exp -o one").succeeds_quietly();
    project.run("rust b.exp a.exp -o two").succeeds_quietly();
    for file in ["Cargo.toml", "src/lib.rs", "src/a.rs", "src/b.dictionary"] {
        assert_eq!(
            fs::read(project.path("one").join(file)).unwrap(),
            fs::read(project.path("two").join(file)).unwrap()
        );
    }
    project.run("rust a.exp -o one").succeeds_quietly();
    assert!(!project.path("one/src/b.rs").exists());
    project
        .run("rust a.exp -o one --crate-name 9lives")
        .exits(2)
        .says("cannot be the name of a crate");
}

#[test]
fn a_build_script_gets_a_readable_error() {
    let project =
        Project::with(&[("a.exp", "SCHEMA a; ENTITY e; x : missing; END_ENTITY; END_SCHEMA;")]);
    let error = expressc_rust::Builder::new()
        .input(project.path("a.exp"))
        .out_dir(project.path("out"))
        .compile()
        .unwrap_err();
    assert!(format!("{error:?}").contains("x : missing"));
    assert!(!project.path("out").exists());
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn the_modules_compile_against_the_real_libraries() {
    let four = [
        "altered_part",
        "assembly_2d_shape",
        "manufacturing_configuration_effectivity",
        "time_interval",
    ];
    let four: String = four.map(|name| format!(" schemas/modules/{name}")).concat();
    let resources = " --schema Required_resource_characterized_arm --schema Required_resource_characterized_mim";
    for (library, schemas) in [("ap210", &*four), ("plcs", resources)] {
        let line = format!("rust {schemas} --crate-name {library} --runtime-path runtime -o");
        Run::of(expressc(&line).arg(scratch(library)).arg("-I").arg(corpus(library))).exits(0);
        Run::of(&mut cargo(&scratch(library), "check")).exits(0);
    }
}
