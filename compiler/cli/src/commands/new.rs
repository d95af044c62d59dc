//! `expressc new`

use std::path::PathBuf;

use expressc_driver::{Error, portable_name, write_file};
use expressc_module::Role;
use expressc_syntax::{Edition, is_name};

use crate::console::{Console, Outcome};

/// `{name}`, `{Name}` and `{NAME}` stand for the spellings of the module's name.
const TEMPLATE: [(&str, &str); 7] = [
    ("arm.exp", include_str!("../../template/arm.exp")),
    ("mim.exp", include_str!("../../template/mim.exp")),
    ("mapping.yaml", include_str!("../../template/mapping.yaml")),
    ("expressc.toml", include_str!("../../template/expressc.toml")),
    ("tests/note.stp", include_str!("../../template/tests/note.stp")),
    ("tests/empty-note.stp", include_str!("../../template/tests/empty-note.stp")),
    ("tests/same-id.stp", include_str!("../../template/tests/same-id.stp")),
];

/// Start an application module: ARM, MIM, mapping, examples and expressc.toml
#[derive(clap::Args)]
#[command(after_help = "Example:\n  expressc new tool_loan && cd tool_loan && expressc build")]
pub(crate) struct Args {
    /// The module's name, or a path that ends in it
    name: PathBuf,
}

pub(crate) fn run(args: &Args, console: &Console) -> Outcome {
    // `.` stands for the working folder, and so has its name.
    let absolute = std::path::absolute(&args.name).unwrap_or_default();
    let written = absolute.file_name().unwrap_or_default().to_string_lossy();
    let name = written.to_ascii_lowercase();
    if !is_name(&Role::Arm.schema_name(&name), Edition::Second) {
        let mended = name.replace(['-', ' ', '.'], "_");
        let error = Error::new(format!("`{written}` cannot name a module"))
            .help("a name is a letter, then letters, digits or `_`");
        return Err(error.suggest(is_name(&mended, Edition::Second).then_some(mended)).into());
    }
    if portable_name(&name) != name {
        let error = Error::new(format!("`{written}` cannot name a module"));
        return Err(error
            .help("Windows keeps that name for a device, so no folder can have it")
            .into());
    }
    if args.name.exists()
        && args.name.read_dir().map_or(true, |mut entries| entries.next().is_some())
    {
        return Err(Error::new(format!("`{}` already exists", args.name.display())).into());
    }
    let capitalised = name[..1].to_ascii_uppercase() + &name[1..];
    for (file, template) in TEMPLATE {
        let text = template
            .replace("{name}", &name)
            .replace("{Name}", &capitalised)
            .replace("{NAME}", &name.to_ascii_uppercase());
        write_file(&args.name.join(file), text.as_bytes())?;
    }
    console
        .status(format_args!("Created {0}. Next: cd {0} && expressc build", args.name.display()));
    Ok(())
}
