//! XML, with limits that make any file safe to read.

use expressc_syntax::{Diagnostic, FileId, NESTING_LIMIT, Span};
use roxmltree::{Document, ParsingOptions};

use crate::codes;

/// Parses `text`. A document type is allowed, but never fetched.
pub fn parse(file: FileId, text: &str) -> Result<Document<'_>, Box<Diagnostic>> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let (at, message) = match past_a_limit(text) {
        Some(refusal) => refusal,
        None => match Document::parse_with_options(text, options) {
            Ok(document) => return Ok(document),
            Err(error) => (offset_of(&error, text), format!("this is not valid XML: {error}")),
        },
    };
    Err(Diagnostic::new(codes::MALFORMED_XML, Span::new(file, at..at), message).into())
}

fn offset_of(error: &roxmltree::Error, text: &str) -> usize {
    let roxmltree::TextPos { row, col } = error.pos();
    let line: usize = text.split_inclusive('\n').take(row as usize - 1).map(str::len).sum();
    line + text[line..].chars().take(col as usize - 1).map(char::len_utf8).sum::<usize>()
}

/// The parser recurses and expands entities, so the markup is looked at first. It is divided as the
/// parser divides it: what stands in text, comments and quotes is not markup.
fn past_a_limit(text: &str) -> Option<(usize, String)> {
    let (mut next, mut depth) = (0, 0_usize);
    loop {
        let at = next + text[next..].find('<')?;
        let rest = &text[at..];
        let length = match rest.as_bytes()[1..] {
            [b'!', b'-', b'-', ..] => 4 + length_through(&rest[4..], "-->")?,
            [b'!', b'[', ..] => length_through(rest, "]]>")?,
            [b'?', ..] => 2 + length_through(&rest[2..], "?>")?,
            _ if rest.starts_with("<!ENTITY") => {
                let message =
                    "entity declarations are not read, since they can expand without bound";
                return Some((at, message.into()));
            }
            _ if rest.starts_with("<!DOCTYPE") => length_outside_quotes(rest, b"[>")?,
            [b'!', ..] => length_through(rest, ">")?,
            [b'/', ..] => {
                depth = depth.saturating_sub(1);
                length_through(rest, ">")?
            }
            _ if depth == NESTING_LIMIT => {
                let message =
                    format!("this is nested more than {NESTING_LIMIT} deep, which is the limit");
                return Some((at, message));
            }
            _ => {
                let length = length_outside_quotes(rest, b">")?;
                depth += usize::from(!rest[..length].ends_with("/>"));
                length
            }
        };
        next = at + length;
    }
}

fn length_through(text: &str, end: &str) -> Option<usize> {
    Some(text.find(end)? + end.len())
}

/// The length up to and with the first of `ends` that is not in quotes.
fn length_outside_quotes(text: &str, ends: &[u8]) -> Option<usize> {
    let mut quote = None;
    for (at, byte) in text.bytes().enumerate() {
        match quote {
            None if ends.contains(&byte) => return Some(at + 1),
            None if matches!(byte, b'"' | b'\'') => quote = Some(byte),
            Some(open) if open == byte => quote = None,
            _ => {}
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn depth_is_counted_on_markup_alone() {
        for level in
            ["<b>/>", "<b a='/>'>", "<b><!--</b>-->", "<b><![CDATA[</b>]]>", "<b><?p </b>?>"]
        {
            let error = parse(FileId::default(), &level.repeat(20_000)).unwrap_err();
            assert_eq!(error.primary.span.start as usize, NESTING_LIMIT * level.len(), "{level}");
        }
        let flat = "<!-- <b> <!ENTITY --><![CDATA[<b>]]><b a='>'/>".repeat(1000);
        assert!(parse(FileId::default(), &format!("<a>{flat}</a>")).is_ok());
    }
}
