//! A whole crate: the modules, a manifest, and a copy of the runtime.

use std::path::{Component, Path, PathBuf};

use expressc_driver::{Compilation, Error, Output};

use crate::generate::names::Kind;
use crate::generate::{self, NOTICE};

/// The copy of the runtime keeps its licence.
const RUNTIME_MANIFEST_END: &str =
    concat!("license = \"", env!("CARGO_PKG_LICENSE"), "\"\n\n[features]\nsources = []\n");

/// How to generate a crate.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CrateOptions {
    /// The name of the package. By default it is that of the schema, or of several the first
    /// in alphabetical order with `-schemas` after it.
    pub name: Option<String>,
    /// The entities to give typed access to, with what they need. None means all.
    pub only: Vec<String>,
    /// A checkout of `expressc-runtime` to depend on, in place of a copy inside the crate.
    pub runtime_path: Option<PathBuf>,
    /// Leaves out the `[workspace]` table that lets the crate build inside any folder.
    pub workspace_member: bool,
}

/// The files of a crate in `folder`, with a module for each root of the compilation.
/// What errors have damaged is marked in its documentation.
pub fn generate_crate(
    compilation: &Compilation,
    options: &CrateOptions,
    folder: &Path,
) -> Result<Output, Error> {
    let name = package_name(compilation, options)?;
    let mut output = Output::new(folder, "rust");
    let runtime = match &options.runtime_path {
        Some(path) => format!("path = {}", toml_string(&runtime_path(path, folder)?)),
        None => {
            let manifest = package_table(&format!("{name}-runtime")) + RUNTIME_MANIFEST_END;
            output.add("runtime/Cargo.toml", manifest);
            for (path, text) in expressc_runtime::SOURCES {
                output.add(format!("runtime/src/{path}"), *text);
            }
            format!("package = \"{name}-runtime\", path = \"runtime\"")
        }
    };
    let workspace = if options.workspace_member { "" } else { "\n[workspace]\n" };
    output.add(
        "Cargo.toml",
        format!(
            "{}\n[dependencies]\nexpressc-runtime = {{ {runtime} }}\n{workspace}",
            package_table(&name)
        ),
    );

    let modules = generate::modules(compilation, &options.only)?;
    let summary = "//! Typed access to EXPRESS schemas, with a module for each.";
    let runtime = "pub use expressc_runtime as runtime;";
    output.add(
        "src/lib.rs",
        format!("// {NOTICE}\n\n{summary}\n\n{runtime}\n\n{}", modules.declarations),
    );
    for (file, contents) in modules.files {
        output.add(format!("src/{file}"), contents);
    }
    Ok(output)
}

fn package_table(name: &str) -> String {
    let rust_version = env!("CARGO_PKG_RUST_VERSION");
    format!(
        "# {NOTICE}\n\n\
        [package]\n\
        name = \"{name}\"\n\
        version = \"0.1.0\"\n\
        edition = \"2024\"\n\
        rust-version = \"{rust_version}\"\n"
    )
}

fn package_name(compilation: &Compilation, options: &CrateOptions) -> Result<String, Error> {
    if let Some(name) = &options.name {
        let is_valid = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
            && !Kind::Module.spell(name).ends_with('_');
        let help = "use letters, digits, `-` and `_`, start with a letter, \
            and avoid the names that Rust reserves";
        let error = || Error::new(format!("`{name}` cannot be the name of a crate")).help(help);
        return if is_valid { Ok(name.clone()) } else { Err(error()) };
    }
    let roots = compilation.roots();
    let first = roots.iter().map(|&root| compilation.model[root].name).min();
    let name = Kind::Module.spell(first.map_or("express", |name| name.as_str())).replace('_', "-");
    Ok(match name.strip_suffix('-') {
        reserved if roots.len() > 1 => format!("{}-schemas", reserved.unwrap_or(&name)),
        Some(reserved) => format!("{reserved}-schema"),
        None => name,
    })
}

/// The way from the crate's folder to the runtime, so that the manifest holds no absolute path.
fn runtime_path(path: &Path, folder: &Path) -> Result<String, Error> {
    let runtime = [path.join("runtime"), path.to_owned()]
        .into_iter()
        .find(|candidate| candidate.join("Cargo.toml").is_file());
    let runtime = runtime.ok_or_else(|| {
        Error::new(format!("`{}` holds no Cargo.toml", path.display()))
            .help("name the `runtime` folder of a checkout of expressc")
    })?;
    let (from, to) = (resolved(folder)?, resolved(&runtime)?);
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    // Two drives have no way between them.
    let up = from.components().skip(shared).map(|_| Component::ParentDir).filter(|_| shared > 0);
    let way: PathBuf = up.chain(to.components().skip(shared)).collect();
    Ok(way.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"))
}

/// An absolute path with no `..`, whether or not it exists.
fn resolved(path: &Path) -> Result<PathBuf, Error> {
    let mut resolved = PathBuf::new();
    for component in
        std::path::absolute(path).map_err(|error| Error::io("find", path, &error))?.components()
    {
        match component {
            Component::ParentDir => _ = resolved.pop(),
            _ => resolved.push(component),
        }
    }
    Ok(resolved)
}

fn toml_string(text: &str) -> String {
    let escape = |c: char| {
        if c.is_control() || "\"\\".contains(c) {
            format!("\\u{:04X}", u32::from(c))
        } else {
            c.into()
        }
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
