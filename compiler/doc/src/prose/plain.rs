//! Remarks without a tag, which were not written with any markup in mind.

use super::Block;

/// Paragraphs end at a line without words, be it blank or a row of stars.
pub(crate) fn parse(text: &str) -> Vec<Block> {
    let lines: Vec<&str> = text.lines().map(str::trim).collect();
    let paragraphs = lines.split(|line| line.chars().all(|c| " *-=#_".contains(c)));
    // One that opens with a version control stamp is a file's header, and describes nothing.
    let describing =
        paragraphs.filter(|lines| lines.first().is_some_and(|first| !first.starts_with("$Id")));
    describing.map(|lines| Block::text(lines.join(" "))).collect()
}
