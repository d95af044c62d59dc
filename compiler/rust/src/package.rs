//! A whole crate: the modules, a manifest, and a copy of the runtime.

use std::path::{Path, PathBuf};

use expressc_driver::{Compilation, Config, Error, Output};
use expressc_syntax::short_list;
use serde::Deserialize;

use crate::generate::mapping::EmbeddedMapping;
use crate::generate::names::Kind;
use crate::generate::{self, NOTICE, Settings};
use crate::manifest::{Package, Runtime};
use crate::shared_runtime;

/// How to generate a crate.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct CrateOptions {
    /// The name of the package. By default it is that of the schema, or of several the first
    /// in alphabetical order with `-schemas` after it.
    pub name: Option<String>,
    /// The entities to give typed access to, with what they need. None means all.
    pub only: Vec<String>,
    /// Another generated crate, or a checkout of expressc, whose runtime to depend on in place of a copy.
    /// Crates that share a runtime can be views of each other's models.
    pub runtime_path: Option<PathBuf>,
    /// Leaves out the `[workspace]` table that lets the crate build inside any folder.
    pub workspace_member: bool,
    /// The version of the package, and of its copy of the runtime. By default it is 0.1.0.
    pub version: Option<String>,
    /// The licence of the package, as an SPDX expression.
    pub license: Option<String>,
    /// What the package is. By default it names the schemas.
    pub description: Option<String>,
    /// Each gets a module that converts between the models of its ARM and its MIM.
    #[doc(hidden)]
    #[serde(skip)]
    pub mappings: Vec<EmbeddedMapping>,
}

impl CrateOptions {
    /// The table `[rust]` of a project's settings.
    pub fn from_config(config: &Config) -> Result<Self, Error> {
        let options: Self = config.section("rust")?;
        let folder = config.source().and_then(|file| file.path().parent()).unwrap_or(Path::new(""));
        Ok(Self {
            runtime_path: options.runtime_path.as_ref().map(|path| folder.join(path)),
            ..options
        })
    }
}

/// The files of a crate in `folder`, with a module for each root of the compilation.
/// What errors have damaged is marked in its documentation.
pub fn generate_crate(
    compilation: &Compilation,
    options: &CrateOptions,
    folder: &Path,
) -> Result<Output, Error> {
    let (name, roots) = (package_name(compilation, options)?, compilation.roots());
    let mut schemas: Vec<_> = roots.iter().map(|&root| compilation.model[root].name).collect();
    schemas.sort();
    let summary = format!("Typed access to the data of {}", short_list(schemas.iter()));
    let package = Package {
        name: &name,
        version: version(options)?,
        license: options.license.as_deref(),
        description: options.description.as_deref().unwrap_or(&summary),
    };

    let mut output = Output::new(folder, "rust");
    let runtime = match &options.runtime_path {
        Some(path) => shared_runtime::find(path, folder)?,
        None => {
            output.add("runtime/Cargo.toml", package.runtime_manifest());
            output.add(
                "runtime/rustfmt.toml",
                format!("# {NOTICE}\ndisable_all_formatting = true\n"),
            );
            for (path, text) in expressc_runtime::SOURCES {
                output.add(format!("runtime/src/{path}"), *text);
            }
            Runtime::Copy
        }
    };
    output.add("Cargo.toml", package.manifest(&runtime, options.workspace_member));

    let modules = generate::modules(
        compilation,
        Settings { only: &options.only, has_serde_feature: true, mappings: &options.mappings },
    )?;
    let summary = "//! Typed access to EXPRESS schemas, with a module for each. Its page says where to start.";
    let runtime = "#[doc(inline)]\npub use expressc_runtime as runtime;";
    output.add(
        "src/lib.rs",
        format!("// {NOTICE}\n\n{summary}\n\n{runtime}\n\n{}", modules.declarations),
    );
    for (file, contents) in modules.files {
        output.add(format!("src/{file}"), contents);
    }
    Ok(output)
}

fn version(options: &CrateOptions) -> Result<&str, Error> {
    let version = options.version.as_deref().unwrap_or("0.1.0");
    let error = |_| {
        Error::new(format!("`{version}` cannot be the version of a crate"))
            .help("write three numbers, as in `1.2.0`")
    };
    semver::Version::parse(version).map(|_| version).map_err(error)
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
