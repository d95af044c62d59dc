//! `expressc doc`

mod metanorma;
mod strip;
mod stubs;
mod text;
mod words;

use std::collections::{HashMap, HashSet};
use std::ffi::OsStr;
use std::path::Path;

use crate::support::{Project, cases, corpus, repository};

fn site(input: &Path, library: &Path) -> Project {
    let project = Project::new();
    project
        .run_args([&"doc" as &dyn AsRef<OsStr>, &input, &"-I", &library, &"-o", &"site"])
        .exits(0);
    project
}

fn five_modules() -> Project {
    site(&repository("schemas/modules"), &repository("schemas/outlines"))
}

fn assert_no_broken_link(project: &Project) {
    let names = project
        .path("site")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let files: HashMap<String, String> =
        names.map(|name| (name.clone(), project.read(&format!("site/{name}")))).collect();
    fn values<'t>(text: &'t str, key: &'t str) -> impl Iterator<Item = &'t str> {
        text.split(key).skip(1).map(|rest| rest.split('"').next().unwrap())
    }
    let ids: HashMap<&str, HashSet<&str>> = files
        .iter()
        .map(|(name, text)| (name.as_str(), values(text, " id=\"").collect()))
        .collect();
    for (name, text) in &files {
        assert_eq!(
            ids[name.as_str()].len(),
            values(text, " id=\"").count(),
            "{name} repeats an id"
        );
    }
    let mut links = 0;
    for (name, text) in &files {
        for link in values(text, " href=\"").chain(values(text, " src=\"")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = ids.get(if file.is_empty() { name.as_str() } else { file });
            assert!(
                target.is_some_and(|ids| anchor.is_empty() || ids.contains(anchor)),
                "{name}: {link}"
            );
            links += 1;
        }
    }
    assert!(links > 1000);
    let script = &files["names.js"];
    let json = script.trim_start_matches("const PAGES = ").trim_end().trim_end_matches(';');
    let pages: Vec<(String, Vec<[String; 3]>)> = serde_json::from_str(json).unwrap();
    for (file, names) in &pages {
        let lost: Vec<_> = names.iter().filter(|[.., id]| !ids[&**file].contains(&**id)).collect();
        assert!(lost.is_empty(), "{file}: {lost:?}");
    }
}

#[test]
fn a_module_follows_the_outline_of_its_standard() {
    let project = five_modules();
    assert_no_broken_link(&project);
    let page = project.read("site/manufacturing_configuration_effectivity.module.html");
    let base = project.read("site/approval.module.html");
    assert!(base.split("Full domain").nth(1).unwrap().contains("required_resource_approval_item"));
    let mut rest = page.split("</nav>").nth(1).unwrap();
    for part in [
        "Introduction",
        "1 Scope",
        "2 Normative references",
        "ISO/TS 10303-1058",
        "3.2 Abbreviated terms",
        "Defined in",
        "Attribute definitions",
        "Formal propositions",
        "Inherited attributes",
        "a &lt;= b",
        "Reference path",
        "Annex A",
        "part(1147)",
        "Figure C.2",
        "Figure D.2",
        "Annex E",
        "version 2",
    ] {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("no {part}")).1;
    }
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn the_whole_library_has_no_broken_link() {
    assert_no_broken_link(&site(&corpus("ap210"), &corpus("ap210")));
}

#[test]
fn command_line_cases() {
    cases::run("tests/cases/documents.cases");
    cases::run("tests/cases/publishing.cases");
}
