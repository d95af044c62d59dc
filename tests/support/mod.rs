//! What the tests and the benchmarks share.
#![allow(dead_code, reason = "the tests and the benchmarks each use a part")]

pub(crate) mod cargo;
pub(crate) mod cases;
pub(crate) mod editor;
pub(crate) mod packing;
pub(crate) mod sampling;
pub(crate) mod server;

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use expressc_driver::{Compilation, Options, Reporter};
use expressc_sema::{EntityId, ItemId, Model, SchemaId, TypeId};
use expressc_syntax::Name;
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;
use tempfile::TempDir;

/// The binary under test.
pub(crate) const EXPRESSC: &str = env!("CARGO_BIN_EXE_expressc");

/// [`EXPRESSC`], unless `EXPRESSC_UNDER_TEST` names another build.
pub(crate) fn program() -> OsString {
    std::env::var_os("EXPRESSC_UNDER_TEST").unwrap_or(EXPRESSC.into())
}

/// A path in the repository.
pub(crate) fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap().join(path)
}

/// A path in `../shared`, which only ignored tests may use.
pub(crate) fn shared(path: &str) -> PathBuf {
    let path = repository("").parent().unwrap().join("shared").join(path);
    assert!(path.exists(), "{} is missing", path.display());
    path
}

/// A path in `../shared/corpus`.
pub(crate) fn corpus(path: &str) -> PathBuf {
    shared(&format!("corpus/{path}"))
}

/// The settings of a property test that runs the same cases each time.
pub(crate) fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(10303),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Compiles in this process, whatever the diagnostics.
pub(crate) fn compile(inputs: &[PathBuf], libraries: &[PathBuf]) -> Compilation {
    let mut options = Options::default();
    (options.inputs, options.libraries) = (inputs.to_vec(), libraries.to_vec());
    expressc_driver::compile(&options).unwrap()
}

/// The AP210 library with its mappings beside the schemas, in the folder `library`.
pub(crate) fn mapped_library() -> Project {
    let (project, library) = (Project::new(), corpus("ap210"));
    for file in expressc_driver::find_files(std::slice::from_ref(&library)).unwrap() {
        project.write(
            &format!("library/{}", file.strip_prefix(&library).unwrap().display()),
            fs::read(&file).unwrap(),
        );
    }
    for module in ["mappings", "mappings-fuller"]
        .into_iter()
        .flat_map(|it| shared("sources").join(it).read_dir().unwrap())
    {
        let module = module.unwrap();
        if let Ok(text) = fs::read(module.path().join("mapping.yaml")) {
            project.write(
                &format!("library/modules/{}/mapping.yaml", module.file_name().display()),
                text,
            );
        }
    }
    project
}

/// Compiles `text` in this process, whatever the diagnostics.
pub(crate) fn compile_text(text: &str) -> Compilation {
    let mut compiler = expressc_driver::Compiler::new(Options::default());
    compiler.set_inputs(vec!["test.exp".into()]);
    compiler.edit("test.exp".as_ref(), Some(text.into()));
    compiler.compile().unwrap()
}

/// Compiles `text`, which must have no error.
pub(crate) fn compile_valid(text: &str) -> Compilation {
    let compilation = compile_text(text);
    assert!(!compilation.has_errors(), "{}", rendered(&compilation));
    compilation
}

/// The diagnostics as a person sees them.
pub(crate) fn rendered(compilation: &Compilation) -> String {
    compilation
        .diagnostics
        .iter()
        .map(|diagnostic| Reporter::default().render(&compilation.sources, diagnostic))
        .collect()
}

pub(crate) fn schema(model: &Model, name: &str) -> SchemaId {
    model.schema_named(Name::new(name)).unwrap_or_else(|| panic!("no schema {name}"))
}

/// The item `schema.name`.
pub(crate) fn item(model: &Model, path: &str) -> ItemId {
    let (schema_name, name) = path.split_once('.').unwrap();
    model
        .lookup(schema(model, schema_name), Name::new(name))
        .unwrap_or_else(|| panic!("no item {path}"))
}

pub(crate) fn entity(model: &Model, path: &str) -> EntityId {
    let ItemId::Entity(id) = item(model, path) else { panic!("{path} is not an entity") };
    id
}

pub(crate) fn defined_type(model: &Model, path: &str) -> TypeId {
    let ItemId::Type(id) = item(model, path) else { panic!("{path} is not a type") };
    id
}

/// A temporary folder to run `expressc` in.
pub(crate) struct Project(TempDir);

impl Project {
    pub(crate) fn new() -> Self {
        Self(tempfile::Builder::new().prefix("expressc").tempdir().unwrap())
    }

    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        let project = Self::new();
        files.iter().for_each(|(path, text)| project.write(path, text));
        project
    }

    pub(crate) fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    pub(crate) fn write(&self, path: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub(crate) fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
    }

    /// `expressc` with this folder as its working folder.
    pub(crate) fn command(&self) -> Command {
        let mut command = Command::new(program());
        command.current_dir(self.0.path()).env_remove("EXPRESS_PATH");
        command
    }

    /// Runs a command line whose arguments hold no spaces.
    pub(crate) fn run(&self, line: &str) -> Run {
        self.run_args(line.split_whitespace())
    }

    pub(crate) fn run_args(&self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Run {
        Run::of(self.command().args(args))
    }
}

/// What a command did.
#[derive(Debug)]
pub(crate) struct Run {
    /// `None` if a signal ended it.
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Run {
    pub(crate) fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    #[track_caller]
    pub(crate) fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        self
    }

    /// Asserts success with no diagnostic.
    #[track_caller]
    pub(crate) fn succeeds_quietly(self) -> Self {
        assert_eq!(self.stderr, "");
        self.exits(0)
    }

    /// Asserts that standard error holds `text`.
    #[track_caller]
    pub(crate) fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "`{text}` is not in:\n{}", self.stderr);
        self
    }

    /// Standard output as one JSON value a line.
    pub(crate) fn json(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}
