//! Starts an application module from the template.

use std::path::Path;

use expressc_driver::{Config, Error, Original, Rewrite, portable_name};
use expressc_format::{Style, format_parsed};
use expressc_module::{MAPPING_FILES, Role};
use expressc_syntax::{Edition, FileId, is_name, tokenize};

const ARM: &str = include_str!("../template/arm.exp");

/// `{name}`, `{Name}`, `{NAME}` and `{na-me}` stand for the spellings of the module's name.
fn template() -> [(String, &'static str); 8] {
    [
        (Role::Arm.file_name(), ARM),
        (Role::Mim.file_name(), include_str!("../template/mim.exp")),
        (MAPPING_FILES[0].into(), include_str!("../template/mapping.yaml")),
        (Config::FILE_NAME.into(), include_str!("../template/expressc.toml")),
        // Under its own name it would hide files from the package of this crate.
        (".gitignore".into(), include_str!("../template/gitignore")),
        ("tests/note.stp".into(), include_str!("../template/tests/note.stp")),
        ("tests/empty-note.stp".into(), include_str!("../template/tests/empty-note.stp")),
        ("tests/same-id.stp".into(), include_str!("../template/tests/same-id.stp")),
    ]
}

/// The sentences in the template's remarks, which an author must replace.
pub(crate) fn placeholders() -> Vec<&'static str> {
    let remarks = tokenize(FileId::default(), ARM, Edition::Second).remarks;
    // What is said of the rule stays true for as long as the rule is kept.
    let texts = remarks.iter().map(|remark| remark.body(ARM)).filter(|text| !text.contains(".wr:"));
    let lines = texts.flat_map(|text| text.lines().skip(1));
    lines.map(|line| line.trim_start_matches("* ")).filter(|line| !line.is_empty()).collect()
}

/// Writes a module into `folder`, which gives it its name and must be empty if it exists.
pub fn new_module(folder: &Path) -> Result<(), Error> {
    let name = module_name(folder)?;
    if folder.exists() && folder.read_dir().map_or(true, |mut entries| entries.next().is_some()) {
        return Err(Error::new(format!("`{}` already exists", folder.display())));
    }
    let capitalised = name[..1].to_ascii_uppercase() + &name[1..];
    let mut rewrite = Rewrite::default();
    for (file, template) in template() {
        let text = template
            .replace("{name}", &name)
            .replace("{Name}", &capitalised)
            .replace("{na-me}", &name.replace('_', "-"))
            .replace("{NAME}", &name.to_ascii_uppercase());
        // A long name makes some lines too wide.
        let is_schema = file.ends_with(".exp");
        let formatted = is_schema.then(|| format_parsed(&text, Edition::Second, Style::default()));
        let text = formatted.and_then(Result::ok).unwrap_or(text);
        rewrite.replace(Original::absent(&folder.join(file)), text);
    }
    rewrite.commit().map(drop)
}

fn module_name(folder: &Path) -> Result<String, Error> {
    // `.` stands for the working folder, and so has its name.
    let absolute = std::path::absolute(folder).unwrap_or_default();
    let written = absolute.file_name().unwrap_or_default().to_string_lossy();
    let name = written.to_ascii_lowercase();
    let refusal = Error::new(format!("`{written}` cannot name a module"));
    if !is_name(&Role::Arm.schema_name(&name), Edition::Second) {
        let corrected = name.replace(['-', ' ', '.'], "_");
        return Err(refusal
            .help("a name is a letter, then letters, digits or `_`")
            .suggest(is_name(&corrected, Edition::Second).then_some(corrected)));
    }
    if portable_name(&name) != name {
        return Err(refusal.help("Windows keeps that name for a device, so no folder can have it"));
    }
    Ok(name)
}
