//! The comment in which an example names the findings that it expects: `/* expect: Loan.WR1, Tool.UR1 */`.

use expressc_runtime::Finding;

/// How the comment starts.
pub const EXPECT: &str = "expect:";

/// Its rule or attribute, or else its kind.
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

/// The names in all such comments of a file.
pub(crate) fn expected(text: &str) -> Vec<String> {
    let lists = comments(text).filter_map(|comment| {
        let (start, names) = comment.trim_start().split_at_checked(EXPECT.len())?;
        start.eq_ignore_ascii_case(EXPECT).then_some(names)
    });
    let names =
        lists.flat_map(|names| names.split(|symbol: char| symbol == ',' || symbol.is_whitespace()));
    names.filter(|name| !name.is_empty()).map(String::from).collect()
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
