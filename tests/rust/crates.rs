//! Generated crates beside each other, and on their way to a registry.

use std::fs;
use std::path::Path;

use super::{add_file, expressc};
use crate::support::cargo::{cargo, scratch};
use crate::support::{Project, Run, repository};

const SCHEMAS: &str = "tests/rust/views/schemas.exp";

fn generate(folder: &Path, name: &str, inputs: &str, runtime: Option<&str>) {
    let mut command = expressc(&format!(
        "rust {inputs} -I schemas/outlines --crate-name {name} --workspace-member -o"
    ));
    command.arg(folder.join(name));
    runtime.iter().for_each(|other| _ = command.arg("--runtime-path").arg(folder.join(other)));
    Run::of(&mut command).exits(0);
}

fn manifest(name: &str, dependencies: &[&str]) -> String {
    let dependencies: String =
        dependencies.iter().map(|it| format!("{it}.path = \"../{it}\"\n")).collect();
    format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n[dependencies]\n{dependencies}")
}

#[test]
fn the_crate_of_a_module_is_a_view_of_the_crates_that_import_it() {
    let folder = scratch("views");
    let read = |path: &str| fs::read_to_string(repository(path)).unwrap();
    let inputs = format!("schemas/modules {SCHEMAS}");
    generate(
        &folder,
        "modules",
        &format!(
            "{inputs} --schema Time_interval_arm --schema Time_interval_mim --schema Approval_arm --schema Gauges"
        ),
        None,
    );
    let plans =
        format!("{inputs} --schema Shift_plan --schema Required_resource_characterized_arm");
    generate(&folder, "plans", &plans, Some("modules"));

    let revised = read("schemas/modules/time_interval/arm.exp")
        .replace("description : OPTIONAL STRING", "description : STRING")
        .replace("END_SCHEMA;", "ENTITY Pause; END_ENTITY; END_SCHEMA;");
    let restyled = read(SCHEMAS).replace("OPTIONAL mood;", "optional (* a remark *)\n MOOD;");
    let project = Project::with(&[("arm.exp", &revised), ("gauges.exp", &restyled)]);
    let revised =
        format!("{} --schema Time_interval_arm --schema Gauges", project.path("").display());
    generate(&folder, "revised", &revised, Some("plans"));

    add_file(&folder, "Cargo.toml", b"[workspace]\nresolver = \"3\"\nmembers = [\"program\"]\n");
    for (name, dependencies) in
        [("library", &["modules"][..]), ("program", &["library", "modules", "plans", "revised"])]
    {
        add_file(&folder, &format!("{name}/Cargo.toml"), manifest(name, dependencies).as_bytes());
    }
    add_file(&folder, "library/src/lib.rs", read("tests/rust/views/library.rs").as_bytes());
    add_file(&folder, "program/tests/views.rs", read("tests/rust/views/program.rs").as_bytes());
    let run = Run::of(&mut cargo(&folder, "test -p program")).exits(0);
    assert!(run.stdout.contains(" 8 passed"), "{}", run.stdout);
}

#[test]
fn a_runtime_that_cannot_be_shared_is_refused() {
    let project = Project::with(&[
        ("a.exp", "SCHEMA a; END_SCHEMA;"),
        ("old/Cargo.toml", "[package]\nname = \"old\""),
        ("old/runtime/Cargo.toml", "[package]\nname = \"old-runtime\"\nversion = \"0.1.0\""),
        ("other/Cargo.toml", "[package]\nname = \"other\""),
    ]);
    project.run("rust a.exp -o new --runtime-path old").exits(2).says("from an older expressc");
    project.run("rust a.exp -o new --runtime-path other").exits(2).says("holds no runtime");
    project.run("rust a.exp -o new").succeeds_quietly();
    project.run("rust a.exp -o new --runtime-path new").exits(2).says("would be replaced");
    project.run("rust a.exp -o new --crate-version 1.2").exits(2).says("as in `1.2.0`");
}

#[test]
fn a_crate_is_packaged_with_its_runtime_and_passes_any_rustfmt() {
    let settings = "[rust]\nname = \"boats\"\nversion = \"1.0.0\"\nlicense = \"MIT\"\ndescription = 'A \"boat\"'";
    let project = Project::with(&[
        ("a.exp", "SCHEMA a; ENTITY boat; name : STRING; END_ENTITY; END_SCHEMA;"),
        ("expressc.toml", settings),
        ("rustfmt.toml", "hard_tabs = true\nmax_width = 60"),
    ]);
    project.run("rust a.exp -o boats --crate-version 2.1.0").succeeds_quietly();
    let folder = project.path("boats");
    Run::of(&mut cargo(&folder, "fmt --all --check")).exits(0);
    Run::of(&mut cargo(&folder, "package")).exits(0).says("Verifying boats v2.1.0");
    let metadata =
        Run::of(&mut cargo(&folder, "metadata --no-deps --format-version 1")).json().remove(0);
    let packages = metadata["packages"].as_array().unwrap();
    let package = packages.iter().find(|package| package["name"] == "boats").unwrap();
    assert_eq!([&package["license"], &package["description"]], ["MIT", "A \"boat\""]);
}

#[test]
fn a_large_module_is_cut_into_files_by_initial() {
    let remark = "word ".repeat(60_000);
    let entity = |name: &&str| {
        format!("(* {remark} *)\nENTITY ifc_{name}; next : ifc_door; END_ENTITY;\n\n")
    };
    let entities: String = ["door", "wall", "window", "slab"].iter().map(entity).collect();
    let project = Project::with(&[("a.exp", &format!("SCHEMA big;\n\n{entities}END_SCHEMA;"))]);
    let mut command = project.command();
    Run::of(command.args(["rust", "a.exp", "-o", "big", "--runtime-path"]).arg(repository("")))
        .exits(0);
    assert!(project.read("big/src/big/w.rs").contains("pub struct IfcWindow"));
    assert!(project.read("big/src/big.rs").len() < 10_000);
    Run::of(&mut cargo(&project.path("big"), "check")).exits(0);
}
