//! Copies files out of a revision with the `git` program. It changes nothing in the repository.

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Component, Path, PathBuf};
use std::process::{Command, Stdio};

use expressc_driver::{Error, write_file};

/// Schemas, manifests, and the files of modules. A library may hold gigabytes of others.
const EXTENSIONS: [&str; 4] = ["exp", "yml", "yaml", "xml"];

pub(super) struct Revision {
    pub(super) name: String,
    /// The top of the working tree.
    root: PathBuf,
    /// The hash of the commit, which alone is passed on.
    commit: String,
}

impl Revision {
    /// The revision `name` of the repository that holds `path`.
    pub(super) fn find(name: &str, path: &Path) -> Result<Self, Error> {
        let outside =
            || Error::new(format!("`{}` is in no git repository", folder_of(path).display()));
        path.metadata().map_err(|error| Error::io("read", path, &error))?;
        let root = root_of(path)?.ok_or_else(outside)?;
        let commit = match name.is_empty() || name.starts_with('-') {
            true => None,
            false => object(&root, &format!("{name}^{{commit}}"))?,
        };
        let unknown = || {
            Error::new(format!("git knows no revision `{name}`"))
                .help("write a tag, a branch or a commit, as in `git:HEAD`")
        };
        Ok(Self { name: name.into(), commit: commit.ok_or_else(unknown)?, root })
    }

    /// Where `path` is in the working tree, unless it is outside.
    pub(super) fn relative(&self, path: &Path) -> Option<PathBuf> {
        Some(dunce::canonicalize(path).ok()?.strip_prefix(&self.root).ok()?.into())
    }

    /// Copies an input or a library, with the files beside it, to its place under `folder`, and gives that
    /// place. There is none for what is outside the repository.
    pub(super) fn copy(&self, path: &Path, folder: &Path) -> Result<Option<PathBuf>, Error> {
        let Some(relative) = self.relative(path) else { return Ok(None) };
        if let Some(submodule) = self.submodule_with(path)? {
            let place = self.relative(&submodule.root).unwrap_or_default();
            return submodule.copy(path, &folder.join(place));
        }
        let scope = match path.is_dir() {
            true => &*relative,
            // A manifest may name files anywhere.
            false if has_extension(path, &["yml", "yaml"]) => Path::new(""),
            false => relative.parent().unwrap_or(Path::new("")),
        };
        let mut files = self.files_in(scope)?;
        files.retain(|file| {
            let is_wanted =
                has_extension(Path::new(file), &EXTENSIONS) || Path::new(file) == relative;
            is_wanted && !folder.join(file).exists()
        });
        self.write(&files, folder)?;
        Ok(Some(folder.join(relative)))
    }

    /// The revision that this one records for the submodule in which `path` lies.
    fn submodule_with(&self, path: &Path) -> Result<Option<Self>, Error> {
        let Some(root) = root_of(path)?.filter(|root| *root != self.root) else { return Ok(None) };
        let place = self.relative(&root).unwrap_or_default().to_string_lossy().replace('\\', "/");
        let commit = object(&self.root, &format!("{}:{place}", self.commit))?;
        Ok(commit.map(|commit| Self { name: self.name.clone(), root, commit }))
    }

    fn files_in(&self, scope: &Path) -> Result<Vec<String>, Error> {
        let mut command =
            git(&self.root, ["ls-tree", "-r", "-z", "--name-only", &self.commit, "--"]);
        command.args((scope != Path::new("")).then_some(scope));
        let listing =
            run(&mut command, "")?.ok_or_else(|| self.unreadable(&scope.to_string_lossy()))?;
        let names = listing
            .split(|&byte| byte == 0)
            .filter(|name| !name.is_empty())
            .filter_map(|name| str::from_utf8(name).ok());
        let is_plain = |name: &&str| {
            !name.contains('\n')
                && Path::new(name).components().all(|it| matches!(it, Component::Normal(_)))
        };
        Ok(names.filter(is_plain).map(String::from).collect())
    }

    /// Each answer of `cat-file` is a line that ends in a size, so many bytes, and a line break.
    fn write(&self, files: &[String], folder: &Path) -> Result<(), Error> {
        let requests: String =
            files.iter().map(|file| format!("{}:{file}\n", self.commit)).collect();
        let answers =
            run(&mut git(&self.root, ["cat-file", "--batch", "--follow-symlinks"]), &requests)?;
        let mut rest = answers.as_deref().unwrap_or_default();
        for file in files {
            let (line, after) =
                rest.split_at(rest.iter().position(|&byte| byte == b'\n').unwrap_or(0));
            let line = String::from_utf8_lossy(line);
            let size = line
                .rsplit_once(' ')
                .filter(|(kind, _)| kind.ends_with(" blob"))
                .and_then(|(_, size)| size.parse::<usize>().ok());
            let content = size
                .and_then(|size| after.get(1..1 + size))
                .ok_or_else(|| self.unreadable(file))?;
            write_file(&folder.join(file), content)?;
            rest = after.get(content.len() + 2..).unwrap_or_default();
        }
        Ok(())
    }

    fn unreadable(&self, path: &str) -> Error {
        Error::new(format!("git cannot give `{path}` as the revision `{}` has it", self.name))
    }
}

fn has_extension(path: &Path, known: &[&str]) -> bool {
    path.extension().is_some_and(|own| known.iter().any(|known| own.eq_ignore_ascii_case(known)))
}

fn folder_of(path: &Path) -> PathBuf {
    if path.is_dir() { path.into() } else { path.with_file_name(".") }
}

fn root_of(path: &Path) -> Result<Option<PathBuf>, Error> {
    let top = line(&mut git(&folder_of(path), ["rev-parse", "--show-toplevel"]))?;
    Ok(top.and_then(|top| dunce::canonicalize(top).ok()))
}

/// The hash of what `name` stands for.
fn object(root: &Path, name: &str) -> Result<Option<String>, Error> {
    let hash =
        line(&mut git(root, ["rev-parse", "--verify", "--quiet", "--end-of-options", name]))?;
    Ok(hash.filter(|hash| hash.bytes().all(|byte| byte.is_ascii_hexdigit())))
}

fn git(folder: &Path, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Command {
    let mut command = Command::new("git");
    // A hook sets these for the folder in which it starts.
    command.env_remove("GIT_DIR").env_remove("GIT_WORK_TREE");
    command.current_dir(folder).arg("--literal-pathspecs").args(arguments);
    command
}

fn line(command: &mut Command) -> Result<Option<String>, Error> {
    Ok(run(command, "")?
        .map(|output| String::from_utf8_lossy(&output).trim_end_matches(['\r', '\n']).into()))
}

/// The output of the command, if it succeeds.
fn run(command: &mut Command, input: &str) -> Result<Option<Vec<u8>>, Error> {
    let failure = |error| {
        Error::io("run", Path::new("git"), &error).help("`git:REV` needs the program `git`")
    };
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .map_err(failure)?;
    let stdin = child.stdin.take();
    let output = std::thread::scope(|scope| {
        // A failure to write shows in the output.
        scope.spawn(move || stdin.map(|mut stdin| stdin.write_all(input.as_bytes())));
        child.wait_with_output()
    });
    output.map(|output| output.status.success().then_some(output.stdout)).map_err(failure)
}
