//! Compares the words of published sources with those on their pages.
//!
//! The sources are cut into runs of words at everything that a reader is not meant to see. The letters and
//! digits of each run must stand on the page together, so a lost sentence cannot hide behind its words.

use std::fs;
use std::path::{Path, PathBuf};

use expressc_driver::{Decoded, xml};
use expressc_syntax::{Edition, FileId, tokenize};
use regex_lite::Regex;

use crate::support::{Project, corpus, shared};

/// What tagged remarks hold besides their words, each with the reason.
const UNSEEN_ASCIIDOC: [(&str, &str); 10] = [
    (r"(?m)^//.*$", "a comment"),
    (
        r"(?s)\+\+\+\+.*?\+\+\+\+|stem:\[(\\\]|[^\]])*\]",
        "a formula, which is typeset; they are counted",
    ),
    (r"<<express:[^,>]*,?|<<[^>]*>>", "the target of a link"),
    (r"(?m)^\[\[[\w-]+\]\]$", "an anchor"),
    (r"(?m)^\[(NOTE|example|source|quote|stem)?(%unnumbered)?\]$", "the style of a block"),
    (r"image::\S*\[\]", "the file of a picture"),
    (r"[.^]+h\|", "the style of a cell"),
    (r"&#\w+;", "a character reference"),
    (r"(?m)^NOTE:", "the label of a note, which gets a number"),
    (
        r"(?m)^\.+ |^\.|\n\n",
        "the start of a block, which may get a number or move below its picture",
    ),
];

/// The attributes of XML elements that a page need not show, each with the reason.
const UNSEEN_ATTRIBUTES: [(&str, &str); 7] = [
    ("rcs.date rcs.revision", "a stamp of version control"),
    ("development.folder module_directory schema_file", "a place in a STEPmod checkout"),
    ("describe.selects describe.subtype_constraints extensible", "a switch for STEPmod's own text"),
    ("linkend id", "the target of a link"),
    ("src file", "the file of a picture, or of a figure that the site draws anew"),
    ("normref ref", "the id of a citation, which is shown as the number of its standard"),
    ("space", "a setting of XML"),
];

const RAW_MARKUP: [&str; 12] = [
    "&lt;&lt;", "stem:[", "[[", "|===", "====", "++++", "----", "image:", "**", "&amp;#", "[%",
    "[source",
];

fn letters(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn without(pattern: &str, text: &str) -> String {
    Regex::new(pattern).unwrap().replace_all(text, "\0").into_owned()
}

/// Whether a warning says that the text with this tag describes nothing, and so is not shown.
fn is_reported(tag: &str, messages: &str) -> bool {
    let quoted = [format!("\"{tag}\""), format!("`{tag}`")];
    messages
        .lines()
        .any(|line| line.contains("W0105") && quoted.iter().any(|tag| line.contains(tag)))
}

fn runs_of_schema(text: &str, messages: &str) -> Vec<String> {
    let unseen = Regex::new(&UNSEEN_ASCIIDOC.map(|(pattern, _)| pattern).join("|")).unwrap();
    let (mut runs, mut end) = (Vec::new(), 0);
    for remark in tokenize(FileId::default(), text, Edition::default()).remarks {
        let Some((tag, _)) = remark.tag(text) else { continue };
        runs.push(
            text[std::mem::replace(&mut end, remark.span.range().end)..remark.span.range().start]
                .to_owned(),
        );
        // The site has figures of its own.
        if !tag.ends_with(".__expressg") && !is_reported(tag, messages) {
            runs.extend(unseen.split(remark.body(text)).map(String::from));
        }
    }
    runs.push(text[end..].to_owned());
    runs
}

fn runs_of_xml(text: &str, messages: &str) -> Vec<String> {
    let is_unseen =
        |name| UNSEEN_ATTRIBUTES.iter().any(|(names, _)| names.split(' ').any(|it| it == name));
    let (document, mut runs) = (xml::parse(FileId::default(), text).unwrap(), Vec::new());
    for node in document.descendants() {
        let mut tags = node.ancestors().filter_map(|outer| outer.attribute("linkend"));
        if tags.any(|tag| is_reported(tag, messages)) {
            continue;
        }
        runs.extend(node.text().filter(|_| node.is_text()).map(String::from));
        runs.extend(
            node.attributes().filter(|it| !is_unseen(it.name())).map(|it| it.value().to_owned()),
        );
    }
    runs
}

/// Returns the runs that are neither on the page nor in a text that a warning calls not shown.
fn lost_runs(input: &Path, page: &str) -> Vec<String> {
    let project = Project::new();
    let library =
        corpus(if input.ends_with("required_resource_characterized") { "plcs" } else { "ap210" });
    let pictures = shared("sources/stepmod");
    let options = ["--keep-going", "-o", "site", "-I"].map(Path::new);
    let run = project.run_args([Path::new("doc"), input].into_iter().chain(options).chain([
        &*library,
        Path::new("-I"),
        &pictures,
    ]));
    assert!(!run.stderr.contains("W0722") && !run.stderr.contains("W0723"), "{}", run.stderr);
    let html = project.read(&format!("site/{page}"));
    let prose = without(
        r"<[^>]*>",
        &without(r"(?s)<pre[^>]*>.*?</pre>|<math.*?</math>|<code>.*?</code>", &html),
    );
    for markup in RAW_MARKUP {
        let found =
            prose.lines().flat_map(|line| line.split('\0')).find(|text| text.contains(markup));
        assert!(found.is_none(), "{page} shows {markup}: {found:?}");
    }
    let shown = letters(&without(r"<[^>]*>|&(lt|gt|amp|quot);", &html));

    let files: Vec<PathBuf> = match fs::read_dir(input) {
        Ok(entries) => entries.map(|entry| entry.unwrap().path()).collect(),
        Err(_) => vec![input.to_owned()],
    };
    let (mut runs, mut formulas) = (Vec::new(), 0);
    for file in files {
        let name = file.file_name().unwrap().to_str().unwrap();
        let text = || Decoded::read(&file, None).unwrap().text.replace('\r', "");
        if name.ends_with(".exp") {
            formulas += text().matches("stem:[").count() + text().matches("[stem").count();
            runs.extend(runs_of_schema(&text(), &run.stderr));
        } else if name == "module.xml" || name.ends_with("descriptions.xml") {
            runs.extend(runs_of_xml(&text(), &run.stderr));
        }
    }
    assert_eq!(html.matches("<math").count(), formulas, "{page}");
    assert!(runs.len() > 20, "{page}");
    runs.retain(|run| !shown.contains(&letters(run)));
    runs
}

#[test]
#[ignore = "needs ../shared/sources"]
fn every_word_of_the_published_sources_is_on_the_page() {
    let mut inputs = Vec::new();
    for (folder, kind) in
        [("stepmod/modules", "module"), ("stepmod/resources", "schema"), ("annotated", "schema")]
    {
        for entry in fs::read_dir(shared(&format!("sources/{folder}"))).unwrap() {
            let path = entry.unwrap().path();
            let name = path
                .file_stem()
                .unwrap()
                .to_str()
                .unwrap()
                .trim_end_matches("_annotated")
                .to_owned();
            inputs.push((path, format!("{name}.{kind}.html")));
        }
    }
    assert_eq!(inputs.len(), 9);
    let mut lost: Vec<_> =
        inputs.iter().map(|(input, page)| (input, lost_runs(input, page))).collect();
    lost.retain(|(_, runs)| !runs.is_empty());
    assert!(lost.is_empty(), "{lost:#?}");
}
