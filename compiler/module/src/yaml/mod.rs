//! YAML as a tree that knows where each node stands, with limits that make any file safe to read.

pub(crate) mod append;
#[doc(hidden)]
pub mod write;

use expressc_syntax::{Code, Diagnostic, FileId, NESTING_LIMIT, Span, closest};
use rustc_hash::FxHashMap;
use saphyr_parser::{Event, Marker, Parser, ScalarStyle};

use crate::codes;

/// How many bytes aliases may repeat in all.
const ALIAS_LIMIT: usize = 4 << 20;

/// A value and its place.
#[derive(Clone, Debug)]
pub struct Node {
    /// The value.
    pub value: Value,
    /// Where it is written; for an alias, where its anchor is.
    pub span: Span,
}

/// A YAML value. Numbers and booleans stay text.
#[derive(Clone, Debug)]
pub enum Value {
    /// Nothing, `~` or `null`.
    Null,
    /// A scalar.
    Text(String),
    /// A sequence.
    List(Vec<Node>),
    /// A mapping, in order.
    Map(Vec<(Node, Node)>),
}

impl Node {
    /// The value of `key`, if this is a map that has it.
    pub fn get(&self, key: &str) -> Option<&Node> {
        let Value::Map(entries) = &self.value else { return None };
        entries.iter().find(|(name, _)| name.text() == Some(key)).map(|(_, value)| value)
    }

    /// The items, if this is a list. Nothing at all counts as an empty one.
    pub fn items(&self) -> Option<&[Node]> {
        match &self.value {
            Value::List(items) => Some(items),
            Value::Null => Some(&[]),
            _ => None,
        }
    }

    /// An error with `code` for the first key that is none of `known`, but nearly one.
    pub fn check_spelling(&self, known: &[&str], code: Code) -> Result<(), Box<Diagnostic>> {
        let Value::Map(entries) = &self.value else { return Ok(()) };
        for (key, _) in entries {
            let Some(name) = key.text().filter(|name| !known.contains(name)) else { continue };
            let in_other_case = known.iter().copied().find(|word| word.eq_ignore_ascii_case(name));
            if let Some(meant) = in_other_case.or_else(|| closest(name, known.iter().copied())) {
                let error = Diagnostic::new(code, key.span, format!("unknown key `{name}`"));
                return Err(error.suggest(Some(meant)).into());
            }
        }
        Ok(())
    }

    /// The text, if this is a scalar.
    pub fn text(&self) -> Option<&str> {
        if let Value::Text(text) = &self.value { Some(text) } else { None }
    }
}

/// A finished node, with the bytes and the depth that it takes up.
#[derive(Clone)]
struct MeasuredNode {
    node: Node,
    size: usize,
    depth: usize,
}

/// A list or map that is still being read.
struct OpenCollection {
    start: Span,
    anchor: usize,
    children: Vec<MeasuredNode>,
}

/// Parses the one document in `text`.
pub fn parse(file: FileId, text: &str) -> Result<Node, Box<Diagnostic>> {
    let mut documents = parse_all(file, text)?.into_iter();
    let first =
        documents.next().unwrap_or(Node { value: Value::Null, span: Span::new(file, 0..0) });
    let problem = "a second YAML document starts here, and only one is read";
    documents.next().map_or(Ok(first), |second| Err(fault(second.span.at_start(), problem)))
}

/// Parses each document in `text` that is not empty.
pub fn parse_all(file: FileId, text: &str) -> Result<Vec<Node>, Box<Diagnostic>> {
    let text = text.trim_end_matches('\u{1A}');
    // The parser counts characters.
    let offsets: Vec<usize> =
        if text.is_ascii() { Vec::new() } else { text.char_indices().map(|(at, _)| at).collect() };
    let offset = |marker: &Marker| byte_offset(marker, &offsets).min(text.len());
    let (mut open, mut anchors) =
        (Vec::<OpenCollection>::new(), FxHashMap::<usize, MeasuredNode>::default());
    let (mut documents, mut repeated) = (Vec::new(), 0);
    for event in Parser::new_from_str(text) {
        let (event, at) =
            event.map_err(|error| invalid(file, text, offset(error.marker()), error.info()))?;
        let span = Span::new(file, offset(&at.start)..offset(&at.end).max(offset(&at.start)));
        let is_alias = matches!(event, Event::Alias(_));
        let (finished, anchor) = match event {
            Event::Scalar(text, style, anchor, _) => {
                let size = size_of::<Node>() + text.len();
                let is_null = style == ScalarStyle::Plain && matches!(&*text, "" | "~" | "null");
                let value = if is_null { Value::Null } else { Value::Text(text.into_owned()) };
                (MeasuredNode { node: Node { value, span }, size, depth: 0 }, anchor)
            }
            Event::Alias(anchor) => (
                anchors
                    .get(&anchor)
                    .cloned()
                    .ok_or_else(|| fault(span, "this alias refers to a node that holds it"))?,
                0,
            ),
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _)
                if open.len() < NESTING_LIMIT =>
            {
                open.push(OpenCollection { start: span, anchor, children: Vec::new() });
                continue;
            }
            Event::SequenceStart(..) | Event::MappingStart(..) => return Err(too_deep(span)),
            Event::SequenceEnd | Event::MappingEnd => {
                let Some(collection) = open.pop() else { continue };
                let anchor = collection.anchor;
                let is_bracketed = text[collection.start.range()].starts_with(['[', '{']);
                let mut closed = close(collection, event == Event::MappingEnd)?;
                // The parser's span of a closing bracket takes in the comment after it.
                if is_bracketed && text[span.range().start..].starts_with([']', '}']) {
                    closed.node.span.end = span.start + 1;
                }
                (closed, anchor)
            }
            _ => continue,
        };
        if anchor != 0 || is_alias {
            repeated += finished.size;
        }
        if repeated > ALIAS_LIMIT {
            return Err(fault(
                span,
                &format!(
                    "anchors and aliases repeat more than the limit of {} MiB",
                    ALIAS_LIMIT >> 20
                ),
            ));
        }
        if finished.depth > NESTING_LIMIT {
            return Err(too_deep(span));
        }
        if anchor != 0 {
            anchors.insert(anchor, finished.clone());
        }
        match open.last_mut() {
            Some(parent) => parent.children.push(finished),
            None if matches!(finished.node.value, Value::Null) => {}
            None => documents.push(finished.node),
        }
    }
    Ok(documents)
}

/// `offsets` has that of each character, or is empty for a text in ASCII.
fn byte_offset(marker: &Marker, offsets: &[usize]) -> usize {
    if offsets.is_empty() {
        marker.index()
    } else {
        offsets.get(marker.index()).copied().unwrap_or(usize::MAX)
    }
}

fn close(
    OpenCollection { start, children, .. }: OpenCollection,
    is_map: bool,
) -> Result<MeasuredNode, Box<Diagnostic>> {
    let size = size_of::<Node>() + children.iter().map(|child| child.size).sum::<usize>();
    let depth = 1 + children.iter().map(|child| child.depth).max().unwrap_or(0);
    let span = Span {
        end: children.iter().map(|child| child.node.span.end).fold(start.end, u32::max),
        ..start
    };
    let mut nodes = children.into_iter().map(|child| child.node);
    if !is_map {
        return Ok(MeasuredNode {
            node: Node { value: Value::List(nodes.collect()), span },
            size,
            depth,
        });
    }
    let entries: Vec<(Node, Node)> =
        std::iter::from_fn(|| nodes.next().zip(nodes.next())).collect();
    let mut keys = FxHashMap::default();
    for (key, _) in &entries {
        if let Some((name, first)) =
            key.text().and_then(|name| Some((name, keys.insert(name, key.span)?)))
        {
            let error = Diagnostic::new(
                codes::MALFORMED_YAML,
                key.span,
                format!("the key `{name}` occurs twice"),
            );
            return Err(Box::new(error.also(first, "first here")));
        }
    }
    Ok(MeasuredNode { node: Node { value: Value::Map(entries), span }, size, depth })
}

/// The parser's `reason`, and the usual cause if one stands on that line or next to it.
fn invalid(file: FileId, text: &str, at: usize, reason: &str) -> Box<Diagnostic> {
    let error = fault(Span::new(file, at..at), &format!("this is not valid YAML: {reason}"));
    let lines_above = text[..at].matches('\n').count();
    match text.lines().skip(lines_above.saturating_sub(1)).take(3).find_map(help_for_line) {
        Some(help) => Box::new(error.help(help)),
        None => error,
    }
}

fn help_for_line(line: &str) -> Option<&'static str> {
    match line {
        _ if line.contains('\u{A0}') => Some("replace each no-break space with a plain one"),
        _ if line.trim_start_matches(' ').starts_with('\t') => Some("indent with spaces, not tabs"),
        _ if line.starts_with("```") => Some("remove the Markdown fence around the text"),
        _ => None,
    }
}

fn too_deep(span: Span) -> Box<Diagnostic> {
    fault(span, &format!("this is nested more than {NESTING_LIMIT} deep, which is the limit"))
}

fn fault(span: Span, message: &str) -> Box<Diagnostic> {
    Box::new(Diagnostic::new(codes::MALFORMED_YAML, span, message))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_are_bytes_also_after_accents() {
        let text = "é: ü\nkey: [one, two]\n";
        let Value::List(items) =
            parse(FileId::default(), text).unwrap().get("key").unwrap().value.clone()
        else {
            panic!("not a list")
        };
        assert_eq!(&text[items[1].span.range()], "two");
    }

    #[test]
    fn the_usual_causes_of_invalid_text_are_named() {
        for (text, cause) in [
            ("a:\n- b:\u{A0}c\n  d: e\n", "no-break space"),
            ("a:\n- b: c\n\td: e\n", "not tabs"),
            ("```yaml\na: b\n```\n", "Markdown fence"),
        ] {
            let notes = parse(FileId::default(), text).unwrap_err().notes;
            assert!(notes.concat().contains(cause), "{notes:?}");
        }
    }

    #[test]
    fn an_alias_bomb_is_refused() {
        let levels: String =
            (1..40).map(|n| format!("a{n}: &a{n} [*a{0}, *a{0}, *a{0}]\n", n - 1)).collect();
        let error = parse(FileId::default(), &format!("a0: &a0 [x]\n{levels}")).unwrap_err();
        assert!(error.message.contains("limit of 4 MiB"), "{}", error.message);
    }
}
