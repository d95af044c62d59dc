//! New entries in the style, block or flow, of the YAML around them.

use expressc_syntax::FileId;

use super::{Addition, Draft, Edit, line_before};
use crate::yaml::{self, Node, Value};

pub(super) fn edits(source: &str, additions: &[Addition]) -> Option<Vec<Edit>> {
    let root = yaml::parse(FileId::default(), source).ok()?;
    let mut edits = Vec::new();
    for (entity, drafts) in additions {
        let parent = match entity {
            Some(index) => root.get("ae")?.items()?.get(*index)?,
            None => &root,
        };
        edits.extend(add_to(source, parent, drafts)?);
    }
    Some(edits)
}

fn add_to(source: &str, parent: &Node, drafts: &[Draft]) -> Option<Vec<Edit>> {
    let key = drafts.first()?.list;
    let Value::Map(pairs) = &parent.value else {
        let gap = if source.is_empty() || source.ends_with('\n') { "" } else { "\n" };
        return Some(vec![insertion(source.len(), format!("{gap}{key}:{}\n", block(drafts, 0)))]);
    };
    let Some((name, list)) = pairs.iter().find(|(name, _)| name.text() == Some(key)) else {
        let end = pairs.last().map(|(name, value)| end_of(source, name).max(end_of(source, value)));
        return Some(vec![match end {
            None => insertion(parent.span.range().start + 1, format!("{key}: [{}]", flow(drafts))),
            Some(end) if is_flow(source, parent) => {
                insertion(end, format!(", {key}: [{}]", flow(drafts)))
            }
            Some(end) => {
                let column = line_before(source, pairs[0].0.span.range().start).chars().count();
                insertion(
                    line_end(source, end),
                    format!("\n{:column$}{key}:{}", "", block(drafts, column)),
                )
            }
        }]);
    };
    let Some(last) = list.items()?.last() else {
        let after_colon = name.span.range().end + source[name.span.range().end..].find(':')? + 1;
        let empty = after_colon..end_of(source, list).max(after_colon);
        if is_flow(source, parent) {
            return Some(vec![(empty, format!(" [{}]", flow(drafts)))]);
        }
        let column = line_before(source, name.span.range().start).chars().count();
        return Some(vec![
            (empty.clone(), String::new()),
            insertion(line_end(source, empty.end), block(drafts, column)),
        ]);
    };
    if is_flow(source, list) {
        return Some(vec![insertion(end_of(source, last), format!(", {}", flow(drafts)))]);
    }
    let dash = source[..last.span.range().start].rfind('-')?;
    Some(vec![insertion(
        line_end(source, end_of(source, last)),
        block(drafts, line_before(source, dash).len()),
    )])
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

/// Each line starts with its line break, and each dash stands at `column`.
fn block(drafts: &[Draft], column: usize) -> String {
    let mut text = String::new();
    for draft in drafts {
        let lines = named(draft).chain(draft.blanks.iter().map(|key| format!("{key}:")));
        let lines = lines.chain((!draft.attributes.is_empty()).then(|| "aa:".into()));
        for (index, line) in lines.enumerate() {
            text += &format!("\n{:column$}{} {line}", "", if index == 0 { '-' } else { ' ' });
        }
        text += &block(&draft.attributes, column + 2);
    }
    text
}

fn flow(drafts: &[Draft]) -> String {
    let maps = drafts.iter().map(|draft| {
        let pairs = named(draft).chain(draft.blanks.iter().map(|key| format!("{key}: \"\"")));
        let attributes =
            (!draft.attributes.is_empty()).then(|| format!("aa: [{}]", flow(&draft.attributes)));
        format!("{{{}}}", pairs.chain(attributes).collect::<Vec<_>>().join(", "))
    });
    maps.collect::<Vec<_>>().join(", ")
}

fn named(draft: &Draft) -> impl Iterator<Item = String> {
    /// The names that some readers of YAML take for other values.
    const SPECIAL: [&str; 7] = ["null", "yes", "no", "on", "off", "y", "n"];
    draft.names.iter().map(|(key, name)| match SPECIAL.contains(&&*name.to_lowercase()) {
        true => format!("{key}: \"{name}\""),
        false => format!("{key}: {name}"),
    })
}
