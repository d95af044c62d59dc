//! The pages that each take a user through one task.

use super::{blocks, follow};
use crate::support::{Project, repository};

#[test]
fn a_module_goes_from_its_mim_to_a_ballot_and_into_ci() {
    let project = Project::new();
    assert!(follow("write-a-mim.md", project.path("")) >= 8);
    assert!(follow("ballot.md", project.path("mooring")) >= 8);
    assert!(follow("ci.md", project.path("mooring")) >= 4);
    let page = project.read("mooring/out/ballot/mooring.module.html");
    assert!(page.contains("ISO/CD-TS 10303-1999") && page.contains("MRNG"));
    assert!(!project.read("mooring/out/plain/mooring/arm.exp").contains("(*\""));
    assert!(project.path("mooring/out/metanorma/mooring/mapping.yaml").exists());

    // The workflow runs the very commands that the page shows.
    let ci = blocks("ci.md");
    let text_of = |kind: &str| &ci.iter().find(|(info, _)| info == kind).unwrap().1;
    for command in text_of("console").lines().filter_map(|line| line.strip_prefix("$ ")) {
        assert!(text_of("yaml").contains(&format!("run: {command}\n")), "{command}");
    }
}

#[test]
fn a_stepmod_module_is_taken_over() {
    let project = Project::new();
    assert!(follow("stepmod.md", project.path("")) >= 5);
    assert!(project.read("stepmod/out/buoy/mapping.yaml").contains("entity: Buoy"));
}

#[test]
fn the_page_on_trouble_shows_real_messages() {
    assert!(follow("troubleshooting.md", Project::new().path("")) >= 4);
}

#[test]
fn the_example_of_each_symbol_is_a_true_path() {
    let project = Project::new();
    follow("paths.md", project.path(""));
    let page =
        std::fs::read_to_string(repository("book/src/paths.md")).unwrap().replace("\\|", "¦");
    let rows = page.lines().filter(|line| line.starts_with("| `"));
    let examples =
        rows.map(|row| row.split('|').nth(2).unwrap().replace("`<br>`", "\n").replace('¦', "|"));
    let examples: Vec<String> = examples.map(|it| it.trim().trim_matches('`').to_owned()).collect();
    assert!(examples.len() >= 20);
    for example in examples {
        let path = serde_json::Value::from(&*example);
        project.write(
            "mapping.yaml",
            format!("ae:\n- entity: Ship\n  aimelt: ship\n  refpath: {path}\n"),
        );
        let run = project.run("check . --deny warnings --allow stray-path --allow unmapped");
        assert_eq!(run.status, Some(0), "{example}\n{}", run.stderr);
    }
}
