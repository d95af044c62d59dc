//! Finds the runtime that `--runtime-path` names: that of another generated crate, or of a checkout.

use std::path::{Component, Path, PathBuf};

use expressc_driver::{Decoded, Error};
use serde::Deserialize;

use crate::manifest::{GLUE_LEVEL, Runtime};

const HELP: &str =
    "name the folder of a crate that `expressc rust` wrote, or of a checkout of expressc";

#[derive(Default, Deserialize)]
#[serde(default)]
struct Manifest {
    package: Package,
    dependencies: Dependencies,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Package {
    name: String,
    version: Option<Version>,
    metadata: Metadata,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Version {
    Own(String),
    OfWorkspace {},
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Metadata {
    expressc: Level,
}

#[derive(Default, Deserialize)]
struct Level {
    glue: u32,
}

#[derive(Default, Deserialize)]
struct Dependencies {
    #[serde(rename = "expressc-runtime")]
    runtime: Option<Dependency>,
}

#[derive(Deserialize)]
struct Dependency {
    path: Option<PathBuf>,
}

/// The runtime at `path`, as the crate in `folder` depends on it.
pub(crate) fn find(path: &Path, folder: &Path) -> Result<Runtime, Error> {
    let is_ours = resolved(path)?.starts_with(resolved(folder)?);
    if is_ours {
        let message =
            format!("the runtime in `{}` would be replaced by this crate", path.display());
        return Err(Error::new(message)
            .help("leave out `--runtime-path` to give the crate a runtime of its own"));
    }
    let named = read(path)?.dependencies.runtime.and_then(|dependency| dependency.path);
    let inside = Some(path.join("runtime")).filter(|inside| inside.join("Cargo.toml").is_file());
    let runtime = named.map(|named| path.join(named)).or(inside).unwrap_or_else(|| path.into());
    let Package { name, version, metadata } = read(&runtime)?.package;
    if !name.ends_with("-runtime") {
        return Err(Error::new(format!("`{}` holds no runtime", path.display())).help(HELP));
    } else if metadata.expressc.glue < GLUE_LEVEL {
        let message = format!("the runtime in `{}` is from an older expressc", path.display());
        return Err(Error::new(message).help("generate that crate again"));
    }
    let version =
        if let Some(Version::Own(own)) = version { own } else { env!("CARGO_PKG_VERSION").into() };
    Ok(Runtime::Shared { package: name, version, path: way(folder, &runtime)? })
}

fn read(folder: &Path) -> Result<Manifest, Error> {
    let path = folder.join("Cargo.toml");
    if !path.is_file() {
        return Err(Error::new(format!("`{}` holds no Cargo.toml", folder.display())).help(HELP));
    }
    let text = Decoded::read(&path, None).map_err(|cause| cause.into_error(&path))?.text;
    toml::from_str(&text).map_err(|cause| {
        Error::new(format!("cannot read `{}`: {}", path.display(), cause.message())).help(HELP)
    })
}

/// The way from the crate's folder to the runtime, so that the manifest holds no absolute path.
fn way(folder: &Path, runtime: &Path) -> Result<String, Error> {
    let (from, to) = (resolved(folder)?, resolved(runtime)?);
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
