//! The cases in `tests/ui`.

use std::collections::BTreeSet;
use std::fs;

use expressc_driver::find_files;

use crate::support::{compile_text, rendered, repository};

/// The marked lines, and those of the errors and of the warnings.
struct Lines {
    marked: BTreeSet<usize>,
    errors: BTreeSet<usize>,
    warnings: BTreeSet<usize>,
}

fn each_case(folder: &str, holds: impl Fn(&Lines) -> bool) {
    let folder = repository("tests/ui").join(folder);
    let mut failures = String::new();
    for path in find_files(std::slice::from_ref(&folder)).unwrap() {
        let text = fs::read_to_string(&path).unwrap();
        let compilation = compile_text(&text);
        let lines = |errors: bool| {
            let diagnostics = compilation.diagnostics.iter().filter(|it| it.is_error() == errors);
            diagnostics.map(|it| compilation.sources.location(it.primary.span).line).collect()
        };
        let marked = (1..)
            .zip(text.lines())
            .filter(|(_, line)| line.ends_with("-- here"))
            .map(|(number, _)| number)
            .collect();
        let messages = rendered(&compilation);
        if !holds(&Lines { marked, errors: lines(true), warnings: lines(false) }) {
            failures += &format!("{}:\n{messages}", path.display());
        } else if !messages.is_empty() || path.with_extension("snap").exists() {
            insta::with_settings!({ snapshot_path => &folder, prepend_module_to_snapshot => false, omit_expression => true }, {
                insta::assert_snapshot!(path.file_stem().unwrap().to_str().unwrap(), messages);
            });
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn valid_schemas_pass() {
    each_case("pass", |lines| lines.errors.is_empty());
}

#[test]
fn doubtful_schemas_get_warnings_where_marked() {
    each_case("warn", |lines| lines.errors.is_empty() && lines.warnings == lines.marked);
}

#[test]
fn faulty_schemas_get_errors_exactly_where_marked() {
    each_case("fail", |lines| !lines.errors.is_empty() && lines.errors == lines.marked);
}
