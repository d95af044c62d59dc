//! A layout file of 82a0427 gives the boxes and lines that it gave then.

use std::fs;

use crate::support::{Project, repository};

/// The groups of boxes and lines in an SVG, each with its elements in order of their text.
fn groups(svg: &str) -> Vec<Vec<&str>> {
    let groups = svg.lines().filter(|line| line.contains("<g class="));
    let sorted = groups.map(|group| {
        let mut elements: Vec<&str> = group.split('<').collect();
        elements.sort_unstable();
        elements
    });
    sorted.collect()
}

#[test]
fn a_stored_layout_gives_the_stored_figures_and_needs_no_saving() {
    let stored = repository("tests/compatibility/82a0427/layouts");
    let project = Project::new();
    for name in ["yard.exp", "yard.layout.toml"] {
        project.write(name, fs::read(stored.join(name)).unwrap());
    }
    project.run("layout yard.exp --check").succeeds_quietly();
    project.run("diagram yard.exp -o out").succeeds_quietly();
    for schema in ["yard", "meter"] {
        let figures = fs::read_dir(stored.join("figures").join(schema)).unwrap();
        let paths: Vec<_> = figures.map(|entry| entry.unwrap().path()).collect();
        assert!(paths.len() > 2, "{schema}");
        for path in paths {
            let name = format!("out/{schema}/{}", path.file_name().unwrap().display());
            assert_eq!(
                groups(&project.read(&name)),
                groups(&fs::read_to_string(&path).unwrap()),
                "{name}"
            );
        }
    }
}
