//! The `Cargo.toml` of a generated crate, and that of its copy of the runtime.

use crate::generate::NOTICE;

/// What generated code needs of the runtime. The runtime's own manifest has the same number.
pub(crate) const GLUE_LEVEL: u32 = 2;

const SERDE: &str = r#"serde = { version = "1", features = ["derive"], optional = true }"#;

pub(crate) struct Package<'p> {
    pub(crate) name: &'p str,
    pub(crate) version: &'p str,
    pub(crate) license: Option<&'p str>,
    pub(crate) description: &'p str,
}

pub(crate) enum Runtime {
    /// In the folder `runtime` of the crate.
    Copy,
    Shared {
        package: String,
        version: String,
        path: String,
    },
}

impl Package<'_> {
    pub(crate) fn manifest(&self, runtime: &Runtime, is_workspace_member: bool) -> String {
        let own = self.runtime_name();
        let (package, version, path) = match runtime {
            Runtime::Copy => (own.as_str(), self.version, "runtime"),
            Runtime::Shared { package, version, path } => (&**package, &**version, &**path),
        };
        let [package, version, path] = [package, version, path].map(toml_string);
        let workspace = match runtime {
            _ if is_workspace_member => "",
            // So `cargo package` and `cargo publish` take both.
            Runtime::Copy => "\n[workspace]\ndefault-members = [\".\", \"runtime\"]\n",
            Runtime::Shared { .. } => "\n[workspace]\n",
        };
        format!(
            "{}\n\
            [dependencies]\n\
            expressc-runtime = {{ package = {package}, version = {version}, path = {path} }}\n\
            {SERDE}\n\n\
            [features]\n\
            serde = [\"dep:serde\", \"expressc-runtime/serde\"]\n\
            {workspace}",
            self.table()
        )
    }

    pub(crate) fn runtime_manifest(&self) -> String {
        let runtime = Package {
            name: &self.runtime_name(),
            version: self.version,
            license: Some(env!("CARGO_PKG_LICENSE")),
            description: &format!(
                "The copy of the expressc runtime that {} is built on",
                self.name
            ),
        };
        format!(
            "{}\n\
            [package.metadata.expressc]\nglue = {GLUE_LEVEL}\n\n\
            [lib]\ntest = false\ndoctest = false\n\n\
            [dependencies]\n{SERDE}\n\n\
            [features]\nserde = [\"dep:serde\"]\nsources = []\n",
            runtime.table()
        )
    }

    fn runtime_name(&self) -> String {
        format!("{}-runtime", self.name)
    }

    fn table(&self) -> String {
        let Self { name, version, .. } = self;
        let description = toml_string(self.description);
        let rust_version = env!("CARGO_PKG_RUST_VERSION");
        let license =
            self.license.map(|it| format!("license = {}\n", toml_string(it))).unwrap_or_default();
        format!(
            "# {NOTICE}\n\n\
            [package]\n\
            name = \"{name}\"\n\
            version = \"{version}\"\n\
            description = {description}\n\
            {license}\
            edition = \"2024\"\n\
            rust-version = \"{rust_version}\"\n"
        )
    }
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
