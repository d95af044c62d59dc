//! Adds items to a list in the style, block or flow, of the YAML around them. No other text changes.

use std::ops::Range;

use super::{Node, Value};

/// Text that takes the place of a range, which is mostly empty.
pub(crate) type Edit = (Range<usize>, String);

/// Items to add to a list, written in both styles.
pub(crate) struct NewItems {
    /// The items with the dashes at the start of their lines.
    pub(crate) block: String,
    /// Without the brackets of the list.
    pub(crate) flow: String,
}

impl NewItems {
    /// Each line starts with its line break, and each dash stands at `column`.
    fn indented(&self, column: usize) -> String {
        let lines = self.block.lines().filter(|line| !line.is_empty());
        lines.map(|line| format!("\n{:column$}{line}", "")).collect()
    }
}

/// Edits at one place stay in their order.
pub(crate) fn apply(source: &str, mut edits: Vec<Edit>) -> String {
    edits.sort_by_key(|(range, _)| range.start);
    let mut text = source.to_owned();
    for (range, new) in edits.into_iter().rev() {
        text.replace_range(range, &new);
    }
    text
}

/// The edits that add `items` to the list under `key` in `parent`, which may have no such key yet.
pub(crate) fn to_list(
    source: &str,
    parent: &Node,
    key: &str,
    items: &NewItems,
) -> Option<Vec<Edit>> {
    let Value::Map(pairs) = &parent.value else {
        let gap = if source.is_empty() || source.ends_with('\n') { "" } else { "\n" };
        return Some(vec![insertion(source.len(), format!("{gap}{key}:{}\n", items.indented(0)))]);
    };
    let Some((name, list)) = pairs.iter().find(|(name, _)| name.text() == Some(key)) else {
        let end = pairs.last().map(|(name, value)| end_of(source, name).max(end_of(source, value)));
        return Some(vec![match end {
            None => insertion(parent.span.range().start + 1, format!("{key}: [{}]", items.flow)),
            Some(end) if is_flow(source, parent) => {
                insertion(end, format!(", {key}: [{}]", items.flow))
            }
            Some(end) => {
                let column = line_before(source, pairs[0].0.span.range().start).chars().count();
                insertion(
                    line_end(source, end),
                    format!("\n{:column$}{key}:{}", "", items.indented(column)),
                )
            }
        }]);
    };
    let Some(last) = list.items()?.iter().rfind(|item| end_of(source, item) > 0) else {
        let after_colon = name.span.range().end + source[name.span.range().end..].find(':')? + 1;
        let empty = after_colon..end_of(source, list).max(after_colon);
        let has_comment = source[empty.clone()].contains('#');
        if is_flow(source, list) && (has_comment || is_flow(source, parent)) {
            return Some(vec![insertion(list.span.range().start + 1, items.flow.clone())]);
        }
        if is_flow(source, parent) {
            return (!has_comment).then(|| vec![(empty, format!(" [{}]", items.flow))]);
        }
        let column = line_before(source, name.span.range().start).chars().count();
        let value = if has_comment { list.span.range().start..empty.end } else { empty };
        return Some(vec![
            (value.clone(), String::new()),
            insertion(line_end(source, value.end), items.indented(column)),
        ]);
    };
    if is_flow(source, list) {
        return Some(vec![insertion(end_of(source, last), format!(", {}", items.flow))]);
    }
    let mut lines_above = source[..last.span.range().start].rsplit(['\n', '\r']);
    let column = lines_above.find(|line| line.trim_start().starts_with('-'))?.find('-')?;
    Some(vec![insertion(line_end(source, end_of(source, last)), items.indented(column))])
}

/// The edit that puts one new item in place of `old`, an item of a list. The comments in that go above it.
pub(crate) fn in_place_of(source: &str, old: &Node, item: &NewItems) -> Edit {
    let start = match &old.value {
        Value::Map(pairs) if !is_flow(source, old) && !pairs.is_empty() => {
            pairs[0].0.span.range().start
        }
        _ => old.span.range().start,
    };
    let (end, column) = (end_of(source, old), line_before(source, start).chars().count());
    let mut lines = Vec::new();
    comments_in(source, old, &mut start.clone(), &mut lines);
    let new = if is_flow(source, old) { &item.flow } else { &item.block };
    lines.extend(
        new.lines().map(|line| {
            if is_flow(source, old) { line } else { line.get(2..).unwrap_or_default() }
        }),
    );
    let mut text = String::new();
    for (at, line) in lines.into_iter().enumerate() {
        let indent = if at == 0 || line.trim().is_empty() { 0 } else { column };
        text += &format!(
            "{}{:indent$}{}",
            if at == 0 { "" } else { "\n" },
            "",
            if line.trim().is_empty() { "" } else { line }
        );
    }
    (start..end.max(start), text)
}

/// Collects the comments between the scalars of `node`, from the offset `done` on.
fn comments_in<'s>(source: &'s str, node: &Node, done: &mut usize, comments: &mut Vec<&'s str>) {
    match &node.value {
        Value::List(items) => {
            items.iter().for_each(|item| comments_in(source, item, done, comments))
        }
        Value::Map(pairs) => pairs
            .iter()
            .flat_map(|(key, value)| [key, value])
            .for_each(|it| comments_in(source, it, done, comments)),
        Value::Null => {}
        Value::Text(_) => {
            let gap = source.get(*done..node.span.range().start).unwrap_or_default();
            comments.extend(gap.lines().filter_map(|line| Some(&line[line.find('#')?..])));
            *done = node.span.range().end.max(*done);
        }
    }
}

fn insertion(at: usize, text: String) -> Edit {
    (at..at, text)
}

fn is_flow(source: &str, node: &Node) -> bool {
    let written = &source[node.span.range()];
    matches!(node.value, Value::List(_)) && written.starts_with('[')
        || matches!(node.value, Value::Map(_)) && written.starts_with('{')
}

/// Where the last character of `node` ends. The parser's spans may run on to the next node.
fn end_of(source: &str, node: &Node) -> usize {
    let written = &source[node.span.range()];
    match &node.value {
        Value::Null if !matches!(written, "~" | "null") => 0,
        Value::List(items) if !is_flow(source, node) => {
            items.last().map_or(0, |last| end_of(source, last))
        }
        Value::Map(pairs) if !is_flow(source, node) => {
            pairs.last().map_or(0, |(key, value)| end_of(source, key).max(end_of(source, value)))
        }
        _ => source[..node.span.range().end].trim_end().len(),
    }
}

fn line_end(source: &str, offset: usize) -> usize {
    source[offset..].find(['\n', '\r']).map_or(source.len(), |length| offset + length)
}

/// The start of the line that holds `offset`, up to there.
pub(crate) fn line_before(source: &str, offset: usize) -> &str {
    source[..offset].rsplit(['\n', '\r']).next().unwrap_or_default()
}
