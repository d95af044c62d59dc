//! The commands that rewrite an author's files.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use expressc_driver::{Original, Rewrite, TextFile};

use crate::support::Project;

/// Each command, and one of the files that it rewrites.
const COMMANDS: [(&str, &str); 5] = [
    ("fmt b a", "a/arm.exp"),
    ("layout a b", "b/arm.layout.toml"),
    ("mapping a b --add", "b/mapping.yaml"),
    ("diff old.exp b/arm.exp --add-to b/arm.changes.yaml", "b/arm.changes.yaml"),
    ("diagram a b --metanorma --in-place", "b/arm.exp"),
];

/// Two modules in which each of [`COMMANDS`] has something to change.
fn modules() -> Project {
    let project = Project::with(&[("old.exp", "SCHEMA B_arm; END_SCHEMA;")]);
    let arm = |name: &str, more: &str| {
        format!("-- café\nSCHEMA {name}_arm;\nENTITY Ship; END_ENTITY; {more}\nEND_SCHEMA;\n")
    };
    for (folder, name) in [("a", "A"), ("b", "B")] {
        project.write(&format!("{folder}/arm.exp"), arm(name, ""));
        project.write(
            &format!("{folder}/mim.exp"),
            format!("SCHEMA {name}_mim; ENTITY ship; END_ENTITY; END_SCHEMA;"),
        );
        project.write(
            &format!("{folder}/mapping.yaml"),
            "# café\nae:\n- entity: Ship\n  aimelt: ship\n",
        );
        project.run(&format!("layout {folder}")).exits(0);
        project.write(&format!("{folder}/arm.exp"), arm(name, "ENTITY Pier; END_ENTITY;"));
    }
    project.write("b/arm.changes.yaml", "# café\nschema: B_arm\nversions:\n- version: 1\n");
    project
}

fn contents(project: &Project) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = glob::glob(&project.path("**/*").to_string_lossy()).unwrap().flatten();
    paths.filter_map(|path| Some((path.clone(), fs::read(path).ok()?))).collect()
}

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn encoding_and_line_ends_stay() {
    type Form = fn(&str) -> Vec<u8>;
    let forms: [Form; 3] = [
        |text| utf16(&text.replace('\n', "\r\n")),
        |text| text.replace('\n', "\r").chars().map(|character| character as u8).collect(),
        |text| format!("\u{FEFF}{text}").into_bytes(),
    ];
    for (line, file) in COMMANDS {
        let plain = modules();
        let before = plain.read(file);
        plain.run(line);
        assert_ne!(plain.read(file), before, "{line}");
        for form in forms {
            let project = modules();
            project.write(file, form(&before));
            project.run(line);
            assert_eq!(fs::read(project.path(file)).unwrap(), form(&plain.read(file)), "{line}");
        }
    }
}

#[test]
fn a_read_only_file_leaves_all_as_they_were() {
    for (line, file) in COMMANDS {
        let project = modules();
        let mut permissions = project.path(file).metadata().unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(project.path(file), permissions).unwrap();
        let before = contents(&project);
        project.run(line).exits(2).says(&format!("`{file}` is read-only"));
        assert_eq!(contents(&project), before, "{line}");
    }
}

#[test]
fn moves_that_are_made_at_once_all_count() {
    const RUNS: usize = 6;
    let entities: String =
        (0..RUNS).map(|number| format!("ENTITY e{number}; END_ENTITY;")).collect();
    for has_file in [false, true, true] {
        let project = Project::with(&[("s.exp", &format!("SCHEMA s; {entities} END_SCHEMA;"))]);
        if has_file {
            project.run("layout s.exp").exits(0);
        }
        let y = |number| 300 + 80 * number;
        let runs = (0..RUNS).map(|number| {
            let request = format!("e{number}=1:400,{}", y(number));
            project.command().args(["layout", "s.exp", "--move", &request]).spawn().unwrap()
        });
        for mut run in runs.collect::<Vec<_>>() {
            assert!(run.wait().unwrap().success());
        }
        project.run("diagram s.exp -o out").exits(0);
        let page = project.read("out/s/page-1.svg");
        for number in 0..RUNS {
            assert!(
                page.contains(&format!("x=\"400\" y=\"{}\"", y(number))),
                "e{number} in {page}"
            );
        }
    }
}

#[test]
fn a_change_made_meanwhile_is_kept_and_stops_the_others() {
    let project = Project::with(&[("a", "1"), ("b", "1")]);
    let mut rewrite = Rewrite::default();
    for name in ["a", "b", "new/c"] {
        rewrite.replace(Original::read(&project.path(name)).unwrap(), "2");
    }
    project.write("b", "theirs");
    let before = contents(&project);
    assert!(rewrite.commit().unwrap_err().is_conflict());
    assert_eq!(contents(&project), before);
}

#[test]
fn a_failure_halfway_takes_the_earlier_changes_back() {
    let project = Project::with(&[("a", "1")]);
    let mut rewrite = Rewrite::default();
    // The last needs a folder where the second is to be, which shows only when that is renamed.
    for name in ["a", "b", "b/c"] {
        rewrite.replace(Original::read(&project.path(name)).unwrap(), "2");
    }
    let before = contents(&project);
    assert!(rewrite.commit().is_err());
    assert_eq!(contents(&project), before);
}

#[test]
fn a_character_that_the_code_page_lacks_is_refused() {
    let project = Project::new();
    project.write("a.yaml", b"# caf\xE9\n");
    let file = TextFile::read(&project.path("a.yaml"), None).unwrap();
    assert!(file.edited("# café Ω\n").unwrap_err().to_string().contains("cannot write `Ω`"));
}

#[cfg(unix)]
#[test]
fn a_file_with_two_names_is_formatted_once_and_stays_linked() {
    let project = Project::with(&[("m/a.exp", super::YARD)]);
    std::os::unix::fs::symlink("a.exp", project.path("m/b.exp")).unwrap();
    project.run("fmt m").succeeds_quietly();
    project.run("fmt m --check").succeeds_quietly();
    assert!(project.path("m/b.exp").is_symlink());
}
