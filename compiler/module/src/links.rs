//! Links to declarations, as YAML files and remarks write them.

use std::ops::Range;

/// Where the parts of `<<express:Schema.Item,label>>` or `<Schema.Item>` stand in some text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WrittenLink {
    /// All of it.
    pub whole: Range<usize>,
    /// `Schema.Item`
    pub target: Range<usize>,
    /// What a reader sees in its place.
    pub label: Option<Range<usize>>,
}

const OPENER: &str = "<<express:";
/// In bytes. A link that is never closed must not cost a search to the end.
const LONGEST_LINK: usize = 1000;

/// The link of either form that `text` starts with.
pub fn link_at(text: &str) -> Option<WrittenLink> {
    if let Some(rest) = text.strip_prefix(OPENER) {
        let end = OPENER.len() + rest[..rest.floor_char_boundary(LONGEST_LINK)].find(">>")?;
        let comma = text[..end].find(',');
        let (target, label) =
            (OPENER.len()..comma.unwrap_or(end), comma.map(|comma| comma + 1..end));
        return (!text[1..end].contains(OPENER)).then_some(WrittenLink {
            whole: 0..end + 2,
            target,
            label,
        });
    }
    let end = 1 + text
        .strip_prefix('<')?
        .find(|c: char| !c.is_ascii_alphanumeric() && !"_.".contains(c))?;
    let is_link = text[end..].starts_with('>') && text[..end].contains('.');
    is_link.then_some(WrittenLink { whole: 0..end + 1, target: 1..end, label: None })
}

/// The links of the long form in `text`.
pub fn links_in(text: &str) -> impl Iterator<Item = WrittenLink> {
    text.match_indices(OPENER).filter_map(|(at, _)| {
        let WrittenLink { whole, target, label } = link_at(&text[at..])?;
        let moved = |range: Range<usize>| at + range.start..at + range.end;
        Some(WrittenLink { whole: moved(whole), target: moved(target), label: label.map(moved) })
    })
}

/// The target, the label and the text after it, if `text` starts with `<<express:Schema.Item,label>>`.
pub fn split_link(text: &str) -> Option<(&str, &str, &str)> {
    let WrittenLink { whole, target, label } =
        link_at(text).filter(|_| text.starts_with(OPENER))?;
    Some((&text[target.clone()], &text[label.unwrap_or(target)], &text[whole.end..]))
}

/// A tagged remark is AsciiDoc. This keeps the labels of its links and the words of `*word*`.
pub fn without_markup(text: &str) -> String {
    let (mut plain, mut rest) = (String::new(), text);
    while let Some(at) = rest.find(['<', '*']) {
        plain.push_str(&rest[..at]);
        rest = &rest[at..];
        let link = split_link(rest).map(|(_, label, after)| (label, after));
        let bold = split_bold(rest).filter(|_| !plain.ends_with(char::is_alphanumeric));
        let (kept, after) = link.or(bold).unwrap_or(rest.split_at(1));
        plain.push_str(kept);
        rest = after;
    }
    plain + rest
}

/// The word and the text after it, if `text` starts with `*word*`.
fn split_bold(text: &str) -> Option<(&str, &str)> {
    let (word, after) = text.strip_prefix('*')?.split_once('*')?;
    let is_word = !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || c == '_');
    is_word.then_some((word, after))
}
