//! Runs the command-line cases in `tests/cases`.
//!
//! A case starts with `=== name: what is right`, and runs in an empty folder. Files above the first case
//! are laid out for every case. Its lines are:
//!
//! ```text
//! --- PATH [HOW]  a file, whose text follows. HOW is `bytes` (decode \xNN), `gzip`, `zip`,
//!                 `link` (a symbolic link to the text) or `data SCHEMA` (wrap in a Part 21 file)
//! $ ARGUMENTS     run expressc; CORPUS stands for the corpus, and `> FILE` saves standard output
//! ? status N      and other checks of the last run:
//! ? errors N      so many messages start with `error`
//! ? says REGEX    the messages match, ignoring case (`never`: they do not)
//! ? page REGEX    the visible text of the HTML under out/ matches (`no-page`: it does not)
//! ? file PATH [REGEX]  the file exists, and matches (`no-file`: none that matches)
//! ```

use std::fs;
use std::path::PathBuf;

use regex_lite::{Captures, Regex};

use super::{Project, Run, packing, repository, shared};

const CORPUS: &str = "CORPUS";

/// Runs the cases of a file that need no corpus.
pub(crate) fn run(path: &str) {
    run_some(path, false);
}

/// Runs the cases of a file that need the corpus.
pub(crate) fn run_with_corpus(path: &str) {
    run_some(path, true);
}

fn run_some(path: &str, with_corpus: bool) {
    let text = fs::read_to_string(repository(path)).unwrap().replace("\r\n", "\n");
    let mut sections = text.split("\n=== ");
    let common = sections.next().unwrap();
    let cases: Vec<&str> = sections.filter(|case| case.contains(CORPUS) == with_corpus).collect();
    assert!(!cases.is_empty(), "{path} has no such case");
    let failures: Vec<String> = cases
        .iter()
        .filter_map(|case| {
            let (title, script) = case.split_once('\n').unwrap();
            Some(format!("=== {title}\n{}", failure(&format!("{common}\n{script}"))?))
        })
        .collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// A line that starts with a mark, and the lines after it that do not.
struct Step<'t> {
    mark: &'t str,
    heading: &'t str,
    text: String,
}

fn steps(script: &str) -> Vec<Step<'_>> {
    let mut steps: Vec<Step<'_>> = Vec::new();
    for line in script.lines() {
        match (line.split_once(' '), steps.last_mut()) {
            (Some((mark @ ("---" | "$" | "?"), heading)), _) => {
                steps.push(Step { mark, heading, text: String::new() });
            }
            (_, Some(step)) => step.text.extend([line, "\n"]),
            (_, None) => {}
        }
    }
    steps
}

/// The first check of `script` that does not hold, with the messages of the run.
fn failure(script: &str) -> Option<String> {
    let (project, mut last) = (Project::new(), None);
    for Step { mark, heading, text } in steps(script) {
        match mark {
            "---" => write(&project, heading, format!("{}\n", text.trim_end_matches('\n'))),
            "$" => last = Some((heading, command(&project, heading))),
            _ => {
                let (line, run) = last.as_ref().unwrap();
                if !holds(&project, run, heading) {
                    let Run { status, stdout, stderr } = run;
                    return Some(format!(
                        "`{line}` fails `{heading}` ({status:?})\n{stdout}{stderr}"
                    ));
                }
            }
        }
    }
    None
}

fn write(project: &Project, heading: &str, mut text: String) {
    let words: Vec<&str> = heading.split_whitespace().collect();
    let (path, how) = words.split_first().unwrap();
    let (how, schemas) =
        how.split_at(how.iter().position(|&word| word == "data").unwrap_or(how.len()));
    if let Some((_, schemas)) = schemas.split_first() {
        text = format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
             FILE_NAME('','2026-01-01T00:00:00',(''),(''),'','','');\nFILE_SCHEMA(('{}'));\nENDSEC;\n\
             DATA;\n{text}ENDSEC;\nEND-ISO-10303-21;\n",
            schemas.join(" ")
        );
    }
    let bytes = if how.contains(&"bytes") { unescaped(&text) } else { text.clone().into_bytes() };
    match how.iter().find(|&&word| word != "bytes") {
        None => project.write(path, bytes),
        Some(&"gzip") => project.write(path, packing::gzip(&bytes)),
        Some(&"zip") => project.write(path, packing::zip(&[("data.stp", &bytes)])),
        Some(&"link") => link(text.trim(), project.path(path)),
        Some(other) => panic!("`{other}` is no way to write a file"),
    }
}

fn link(target: &str, path: PathBuf) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    #[cfg(unix)]
    std::os::unix::fs::symlink(target, path).unwrap();
    #[cfg(windows)]
    std::os::windows::fs::symlink_file(target, path).unwrap();
}

fn unescaped(text: &str) -> Vec<u8> {
    let mut parts = text.split("\\x");
    let mut bytes = parts.next().unwrap().as_bytes().to_vec();
    for part in parts {
        bytes.push(u8::from_str_radix(&part[..2], 16).unwrap());
        bytes.extend(part[2..].bytes());
    }
    bytes
}

fn command(project: &Project, line: &str) -> Run {
    let (line, saved) = line.split_once(" > ").map_or((line, None), |(line, to)| (line, Some(to)));
    let word = Regex::new(r#"'([^']*)'|"([^"]*)"|(\S+)"#).unwrap();
    let run = project.run_args(word.captures_iter(line).map(|found| argument(&found)));
    if let Some(path) = saved {
        project.write(path, &run.stdout);
    }
    run
}

fn argument(found: &Captures<'_>) -> String {
    let word = found.iter().skip(1).flatten().next().unwrap().as_str();
    match word.contains(CORPUS) {
        true => word.replace(CORPUS, &shared("corpus").to_string_lossy()),
        false => word.into(),
    }
}

fn holds(project: &Project, run: &Run, check: &str) -> bool {
    let (check, argument) = check.split_once(' ').unwrap();
    let messages = format!("{}{}", run.stdout, run.stderr);
    match check {
        "status" => run.status == argument.parse().ok(),
        "errors" => {
            Ok(messages.lines().filter(|line| line.starts_with("error")).count())
                == argument.parse()
        }
        "says" | "never" => is_match(&format!("(?i){argument}"), &messages) == (check == "says"),
        "page" | "no-page" => {
            let text = visible_text(&texts(project, "out/**/*.html").join(" "));
            !text.is_empty() && is_match(argument, &text) == (check == "page")
        }
        "file" | "no-file" => {
            let (files, wanted) = argument.split_once(' ').unwrap_or((argument, ""));
            texts(project, files).iter().any(|text| is_match(wanted, text)) == (check == "file")
        }
        _ => panic!("`{check}` is no check"),
    }
}

fn is_match(pattern: &str, text: &str) -> bool {
    Regex::new(pattern).unwrap().is_match(text)
}

/// The text of each file that matches a pattern such as `out/**/*.svg`.
pub(crate) fn texts(project: &Project, pattern: &str) -> Vec<String> {
    let paths = glob::glob(&project.path(pattern).to_string_lossy()).unwrap();
    let files = paths.filter_map(|path| fs::read(path.unwrap()).ok());
    files.map(|bytes| String::from_utf8_lossy(&bytes).into_owned()).collect()
}

/// What a reader sees of HTML, without its figures.
pub(crate) fn visible_text(html: &str) -> String {
    let markup = Regex::new(r"(?s)<svg.*?</svg>|<script.*?</script>|<[^>]+>").unwrap();
    let references = [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&amp;", "&")];
    let text = markup.replace_all(html, "").into_owned();
    references.into_iter().fold(text, |text, (reference, plain)| text.replace(reference, plain))
}
