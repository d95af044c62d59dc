//! The comment in which an example names the findings that it expects: `/* expect: Loan.WR1, Tool.UR1 */`.

use std::ops::Range;

use expressc_runtime::Finding;

/// How the comment starts.
pub const EXPECT: &str = "expect:";
/// How the comment starts that marks the best attempt of a search that failed.
pub const ATTEMPT: &str = "failed attempt:";

/// The rule or attribute of a finding, or else its kind.
pub fn finding_name(finding: &Finding) -> &str {
    finding.rule.as_deref().unwrap_or(finding.kind.as_str())
}

/// The names of the faults among some findings, each once.
pub fn finding_names(findings: &[Finding]) -> Vec<&str> {
    let mut names: Vec<_> =
        findings.iter().filter(|finding| finding.is_fault()).map(finding_name).collect();
    names.sort_unstable();
    names.dedup();
    names
}

/// Each name of a finding that a file expects, with its place.
pub fn expected_findings(file: &[u8]) -> Vec<(Range<usize>, String)> {
    // The names are ASCII, and the rest of the file may be in any code page.
    let ascii = file.iter().map(|&byte| if byte.is_ascii() { byte } else { b'?' }).collect();
    let (text, mut found) = (String::from_utf8(ascii).unwrap_or_default(), Vec::new());
    for comment in comments(&text) {
        let names = Expectation::read(&format!("/*{comment}*/")).names;
        let words = comment.split(|c: char| c.is_whitespace() || ",:*".contains(c));
        for word in words.filter(|word| names.iter().any(|name| name == word)) {
            let start = word.as_ptr().addr() - text.as_ptr().addr();
            found.push((start..start + word.len(), word.to_owned()));
        }
    }
    found
}

/// What the comments of a file say.
#[derive(Default)]
pub(crate) struct Expectation {
    pub(crate) names: Vec<String>,
    /// Each comment that keeps the test from passing.
    pub(crate) problems: Vec<String>,
}

impl Expectation {
    /// Any line of a comment may have the list. It goes on in the next line after a comma.
    pub(crate) fn read(text: &str) -> Self {
        let mut expectation = Self::default();
        for comment in comments(text) {
            let mut lines = comment
                .split(['\n', '\r'])
                .map(|line| line.trim_matches([' ', '\t', '*']))
                .filter(|line| !line.is_empty());
            while let Some(line) = lines.next() {
                if line.starts_with(ATTEMPT) {
                    expectation.problems.push("it is marked as the best attempt of a search that failed; correct it, and remove that comment".into());
                } else if let Some(rest) = after_keyword(line) {
                    expectation.read_list(rest, &mut lines);
                }
            }
        }
        expectation
    }

    fn read_list<'t>(&mut self, after_keyword: &'t str, lines: &mut impl Iterator<Item = &'t str>) {
        let Some(first) = after_keyword.strip_prefix(':') else {
            if after_keyword
                .split([' ', ','])
                .next()
                .is_some_and(|word| word.trim_end_matches('.').contains('.'))
            {
                self.problems
                    .push(format!("a comment lacks its colon; write `{EXPECT} {after_keyword}`"));
            }
            return;
        };
        let mut list = first.trim().to_owned();
        while (list.is_empty() || list.ends_with(','))
            && let Some(next) = lines.next()
        {
            list += next;
        }
        if list.is_empty() {
            self.problems.push(format!(
                "`{EXPECT}` names no finding; a valid example needs no such comment"
            ));
        }
        self.names
            .extend(list.split([',', ' ', '\t']).filter(|name| !name.is_empty()).map(String::from));
    }
}

fn after_keyword(line: &str) -> Option<&str> {
    let (word, rest) = line.split_at(line.find([':', ' ', '\t'])?);
    ["expect", "expects", "expected"]
        .iter()
        .any(|known| word.eq_ignore_ascii_case(known))
        .then_some(rest.trim_start())
}

fn comments(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        loop {
            rest = &rest[rest.find(['\'', '/'])?..];
            if let Some(inside) = rest.strip_prefix("/*") {
                let (comment, after) = inside.split_once("*/")?;
                rest = after;
                return Some(comment);
            }
            // A doubled quote reads as the end of one string and the start of the next.
            rest = if let Some(string) = rest.strip_prefix('\'') {
                string.split_once('\'')?.1
            } else {
                &rest[1..]
            };
        }
    })
}
