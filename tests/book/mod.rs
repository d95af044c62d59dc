//! The commands and code in the manual do what it says.

mod programs;
mod tasks;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use regex_lite::Regex;

use crate::support::{EXPRESSC, Project, Run, repository};

/// A commit needs an author, and must not depend on the settings of whoever runs the tests.
const GIT_SETTINGS: [(&str, &str); 5] = [
    ("GIT_CONFIG_GLOBAL", "none"),
    ("GIT_AUTHOR_NAME", "a"),
    ("GIT_AUTHOR_EMAIL", "a@example.org"),
    ("GIT_COMMITTER_NAME", "a"),
    ("GIT_COMMITTER_EMAIL", "a@example.org"),
];

/// The fenced blocks of a page: the words after the fence, and the text.
fn blocks(page: &str) -> Vec<(String, String)> {
    let text = fs::read_to_string(repository("book/src").join(page)).unwrap();
    let fenced =
        text.split("\n```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap());
    fenced.map(|(info, text)| (info.to_owned(), format!("{text}\n"))).collect()
}

/// Saves each block marked `file=`, adds each one marked `append=` to its file, and runs each `$` line, which
/// must print what follows it. Returns the number of commands.
fn follow(page: &str, mut folder: PathBuf) -> usize {
    let mut commands = 0;
    for (info, text) in blocks(page) {
        if let Some((_, file)) = info.split_once("file=") {
            let path = folder.join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, &text).unwrap();
        } else if let Some((_, file)) = info.split_once("append=") {
            let path = folder.join(file);
            fs::write(&path, fs::read_to_string(&path).unwrap() + &text).unwrap();
        }
        for step in format!("\n{text}").split("\n$ ").skip(1).filter(|_| info == "console") {
            let (line, expected) = step.split_once('\n').unwrap_or((step, ""));
            if let Some(inner) = line.strip_prefix("cd ") {
                folder.push(inner);
                continue;
            }
            let run = run_line(line, &folder);
            let printed = run.stdout + &run.stderr;
            assert!(is_shown_as(&printed, expected), "{page}: {line}\n{printed}");
            let fails = printed.lines().any(|it| {
                it.starts_with("error") || it.contains(": error[") || it.ends_with("FAILED")
            }) || line.starts_with("expressc diff");
            assert_eq!(run.status, Some(fails.into()), "{page}: {line}");
            commands += 1;
        }
    }
    commands
}

fn run_line(line: &str, folder: &Path) -> Run {
    let known = std::env::var_os("PATH").unwrap();
    let own = Path::new(EXPRESSC).parent().unwrap().to_owned();
    let path =
        std::env::join_paths([own].into_iter().chain(std::env::split_paths(&known))).unwrap();
    let mut words = line.split(' ');
    let mut command = Command::new(words.next().unwrap());
    command.args(words).current_dir(folder).env("PATH", path).envs(GIT_SETTINGS);
    Run::of(command.env_remove("CARGO_TARGET_DIR"))
}

/// A line `…` in `shown` stands for any lines.
fn is_shown_as(printed: &str, shown: &str) -> bool {
    let lines = shown.trim_end().lines();
    let pattern = lines
        .map(|line| if line == "…" { "(?s:.*)".into() } else { regex_lite::escape(line) + "\n" });
    let printed: String = printed.trim_end().lines().flat_map(|line| [line, "\n"]).collect();
    Regex::new(&format!("^{}$", pattern.collect::<String>())).unwrap().is_match(&printed)
}

#[test]
fn the_tutorial_works_from_start_to_end() {
    let project = Project::new();
    assert!(follow("tutorial.md", project.path("")) >= 10);
    assert!(project.read("tool/corrected.stp").contains("cut to a week"));
    assert!(project.read("tool/out/diagrams/workshop_arm/page-1.svg").contains("tool_kinds"));
    assert!(project.read("tool/tests/long-loan.stp").contains("expect: Rental.WR1"));
    assert!(project.read("tool/review/workshop.module.html").contains("<del>Loan</del>"));
}

#[test]
fn the_command_reference_shows_real_output_and_names_every_command() {
    assert!(follow("commands.md", repository("")) > 0);
    let (page, help) = (
        fs::read_to_string(repository("book/src/commands.md")).unwrap(),
        Project::new().run("--help").stdout,
    );
    let commands = help
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .map_while(|line| line.split_whitespace().next());
    commands
        .filter(|&command| command != "help")
        .for_each(|command| assert!(page.contains(&format!("\n| `{command}")), "{command}"));
}

#[test]
fn the_sample_settings_and_layout_are_accepted() {
    let schema = format!("SCHEMA Widget_arm;\n\n{}\nEND_SCHEMA;\n", blocks("formatting.md")[1].1);
    let project = Project::with(&[
        ("modules/arm.exp", "SCHEMA Widget_arm; END_SCHEMA;"),
        ("stepmod/data/.keep", ""),
        ("sample.exp", &schema),
    ]);
    follow("configuration.md", project.path(""));
    project.run("check").succeeds_quietly();
    assert_eq!(project.run("fmt --check --width 60 sample.exp").stdout, "");
}

#[test]
fn the_layout_page_shows_a_real_file() {
    assert_eq!(follow("layout-file.md", Project::new().path("")), 2);
}

#[test]
fn the_page_on_examples_shows_real_output() {
    assert_eq!(follow("examples.md", Project::new().path("")), 4);
}

#[test]
fn the_page_on_running_mappings_shows_real_output() {
    let project = Project::with(&[("kiln/tests/.keep", "")]);
    assert_eq!(follow("convert.md", project.path("")), 4);
}

#[test]
fn every_link_between_pages_leads_somewhere() {
    let pages = fs::read_dir(repository("book/src")).unwrap().map(|entry| entry.unwrap().path());
    for page in pages
        .filter(|page| page.extension().is_some_and(|it| it == "md"))
        .chain([repository("README.md")])
    {
        let text = fs::read_to_string(&page).unwrap();
        for link in text
            .split("](")
            .skip(1)
            .map(|rest| rest.split(')').next().unwrap())
            .filter(|link| !link.contains(':'))
        {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let target = fs::read(target).unwrap_or_else(|_| panic!("{}: {link}", page.display()));
            let target = String::from_utf8_lossy(&target);
            let mut headings = target
                .lines()
                .filter_map(|line| line.strip_prefix('#'))
                .map(|it| it.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-"));
            assert!(
                anchor.is_empty() || headings.any(|heading| heading == anchor),
                "{}: {link}",
                page.display()
            );
        }
    }
}
