//! The two promises, held against files from each release. `README.md` says how they were made.

mod layouts;
mod moved;

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::cargo::{cargo, scratch};
use crate::support::{Project, Run, repository};

fn stored(path: &str) -> PathBuf {
    of_release("9dcb346", path)
}

fn of_release(release: &str, path: &str) -> PathBuf {
    repository("tests/compatibility").join(release).join(path)
}

fn copy_files(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        expressc_driver::write_file(&to.join(entry.file_name()), &fs::read(entry.path()).unwrap())
            .unwrap();
    }
}

fn stored_project() -> Project {
    let project = Project::new();
    copy_files(&stored("project"), &project.path(""));
    project
}

/// Generates the crate of the stored schemas, on the runtime of today.
fn generate(release: &str) -> PathBuf {
    let (folder, runtime) = (scratch(&format!("release-{release}")), repository("runtime"));
    let schemas = of_release(release, "schemas.exp");
    let options =
        "rust --schema workshop --schema match --crate-name generated -o".split(' ').map(Path::new);
    let paths = [&folder, &schemas, Path::new("--runtime-path"), &runtime];
    Project::new().run_args(options.chain(paths)).exits(0);
    folder
}

fn run_program(folder: &Path) {
    let run = Run::of(&mut cargo(folder, "test --test api")).exits(0);
    assert!(!run.stdout.contains(" 0 passed"), "{}", run.stdout);
}

#[test]
fn a_program_runs_on_the_modules_of_its_release_and_on_new_ones() {
    for release in ["9dcb346", "82a0427"] {
        let folder = generate(release);
        copy_files(&of_release(release, "program"), &folder.join("tests"));
        run_program(&folder);
        copy_files(&of_release(release, "generated"), &folder.join("src"));
        run_program(&folder);
    }
}

#[test]
fn examples_keep_their_verdicts() {
    let mut command = Project::new().command();
    let run = Run::of(command.arg("test").current_dir(of_release("82a0427", "examples"))).exits(0);
    assert!(run.stdout.contains("5 passed"), "{}", run.stdout);
}

#[test]
fn a_project_builds_whole() {
    let project = stored_project();
    project.run("build").succeeds_quietly();
    let page = project.read("out/doc/boat.module.html");
    for text in ["Reference path", "version 2", "Added attribute text"] {
        assert!(page.contains(text), "{text}");
    }
}

#[test]
fn part_21_output_is_valid() {
    let [data, schemas] = ["written.stp", "schemas.exp"].map(stored);
    let run = Project::new().run_args([
        Path::new("validate"),
        &data,
        Path::new("--schema=workshop"),
        Path::new("--express"),
        &schemas,
    ]);
    run.exits(0).says("3 instances, no errors\n");
}

#[test]
fn json_has_only_gained_keys() {
    let project = stored_project();
    for (file, command) in
        [("dump.json", "dump"), ("diff.json", "diff arm.old arm.exp --format json")]
    {
        let old: Value = serde_json::from_slice(&fs::read(stored(file)).unwrap()).unwrap();
        assert_extends(&serde_json::from_str(&project.run(command).stdout).unwrap(), &old);
    }
}

fn assert_extends(new: &Value, old: &Value) {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            old.iter().for_each(|(key, value)| assert_extends(new.get(key).expect(key), value));
        }
        (Value::Array(new), Value::Array(old)) if new.len() == old.len() => {
            new.iter().zip(old).for_each(|(new, old)| assert_extends(new, old));
        }
        _ => assert_eq!(new, old),
    }
}
