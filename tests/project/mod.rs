//! One pipeline for every front end, and files as people keep them.

mod advice;
mod detail;
mod folders;
mod json;
mod one_answer;
mod rewriting;

use crate::support::{Project, cases};

const YARD: &str = "SCHEMA yard; ENTITY craft; END_ENTITY; ENTITY pier; END_ENTITY; END_SCHEMA;";

#[test]
fn command_line_cases() {
    cases::run("tests/cases/project.cases");
}

#[test]
fn mistakes_in_the_rules_of_libraries() {
    cases::run("tests/cases/libraries.cases");
}

#[test]
fn lint_levels_mean_the_same_in_the_settings_and_on_the_command_line() {
    let severity = |project: &Project, flags: &str| {
        let found = project.run(&format!("check yard.exp --message-format json {flags}")).json();
        found.first().map_or("none".to_owned(), |first| first["severity"].as_str().unwrap().into())
    };
    for (levels, expected) in [
        ([("warn", "publish"), ("allow", "undescribed")], "none"),
        ([("deny", "publish"), ("allow", "undescribed")], "none"),
        ([("allow", "publish"), ("warn", "undescribed")], "warning"),
        ([("deny", "publish"), ("warn", "undescribed")], "warning"),
        ([("allow", "warnings"), ("warn", "undescribed")], "warning"),
        ([("deny", "warnings"), ("warn", "undescribed")], "error"),
        ([("allow", "undescribed"), ("warn", "undescribed")], "warning"),
    ] {
        let project = Project::with(&[("yard.exp", YARD)]);
        let flags = levels.map(|(level, lint)| format!("--{level} {lint}")).join(" ");
        assert_eq!(severity(&project, &flags), expected, "{flags}");
        let table = levels.map(|(level, lint)| format!("{level} = ['{lint}']\n")).concat();
        project.write("expressc.toml", format!("[lints]\n{table}"));
        assert_eq!(severity(&project, ""), expected, "{table}");
        assert_eq!(severity(&project, "--allow publish"), "none", "{table}");
    }
}
