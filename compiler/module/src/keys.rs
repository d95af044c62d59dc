//! Takes values out of a YAML tree, and reports the keys that are not understood.

use std::fmt::Display;

use expressc_syntax::{Code, Diagnostic, Span, closest};

use crate::text::{Written, literally};
use crate::yaml::{Node, Value};
use crate::{Text, codes};

/// The warning for something that an author wrote and that has no effect.
pub(crate) fn unread(at: Span, what: impl Display) -> Diagnostic {
    Diagnostic::new(codes::UNREAD, at, format!("{what} is not read"))
        .note("it is neither checked nor shown in the documentation")
}

/// Reads one YAML file. It goes on after a fault, so that all are reported.
pub(crate) struct YamlReader<'a> {
    pub(crate) source: &'a str,
    /// The code of its errors.
    pub(crate) malformed: Code,
    pub(crate) findings: &'a mut Vec<Diagnostic>,
}

impl YamlReader<'_> {
    pub(crate) fn error(&mut self, at: Span, message: impl Into<String>) {
        self.findings.push(Diagnostic::new(self.malformed, at, message));
    }

    /// The `known` keys of a map with their values, in order. A key that is nearly known is an error,
    /// and is read as meant. Other tools add keys of their own, so the rest get only a warning.
    pub(crate) fn pairs<'n>(
        &mut self,
        node: &'n Node,
        known: &[&'static str],
    ) -> Option<Vec<(&'static str, &'n Node)>> {
        let Value::Map(pairs) = &node.value else {
            self.error(node.span.at_start(), "expected keys and values here");
            return None;
        };
        Some(pairs.iter().filter_map(|(key, value)| Some((self.key(key, known)?, value))).collect())
    }

    fn key(&mut self, key: &Node, known: &[&'static str]) -> Option<&'static str> {
        /// Keys under which so much stands that it must not be passed over.
        const NESTED: [&str; 6] = ["ae", "aa", "sc", "alt_map", "alt_scmap", "refpath"];
        let Some(name) = key.text() else {
            self.findings.push(unread(key.span.at_start(), "a key that is not a word"));
            return None;
        };
        let same = known.iter().copied().find(|word| word.eq_ignore_ascii_case(name));
        if same == Some(name) {
            return same;
        }
        if NESTED.contains(&name) && self.malformed == codes::MALFORMED_MAPPING {
            let message = "this key does not belong at this level";
            let error = Diagnostic::new(self.malformed, key.span, message);
            self.findings.push(error.help("check its indentation"));
            return None;
        }
        let meant = same.or_else(|| closest(name, known.iter().copied()));
        self.findings.push(match meant {
            Some(_) => Diagnostic::new(self.malformed, key.span, format!("unknown key `{name}`"))
                .suggest(meant),
            None => unread(key.span, format!("the key `{name}`"))
                .help(format!("the keys here are {}", known.join(", "))),
        });
        meant
    }

    /// The items of the list under `key`.
    pub(crate) fn items<'n>(&mut self, key: &str, node: &'n Node) -> &'n [Node] {
        node.items().unwrap_or_else(|| {
            self.error(node.span.at_start(), format!("`{key}` must be a list"));
            &[]
        })
    }

    /// One text, or a list of them. Blank ones are left out.
    pub(crate) fn texts(&mut self, node: &Node) -> Vec<Text> {
        match &node.value {
            Value::Text(value) if !value.trim().is_empty() => {
                let is_escaped = self.source[node.span.range()].starts_with('"');
                let unescape = if is_escaped { in_double_quotes } else { literally };
                vec![Text::new(value.clone(), node.span, self.source, unescape)]
            }
            Value::Text(_) | Value::Null => Vec::new(),
            Value::List(items) => items.iter().flat_map(|item| self.texts(item)).collect(),
            Value::Map(_) => {
                let warning = unread(node.span.at_start(), "a map in place of a text");
                self.findings.push(warning.help("put a text that holds `: ` in quotes"));
                Vec::new()
            }
        }
    }

    /// A value of which there can be only one.
    pub(crate) fn text(&mut self, key: &str, node: &Node) -> Option<Text> {
        let mut texts = self.texts(node).into_iter();
        let first = texts.next();
        self.findings.extend(texts.map(|text| unread(text.span(), format!("a second `{key}`"))));
        first
    }
}

fn in_double_quotes(written: &str) -> Written {
    let Some(escape) = written.strip_prefix('\\') else { return literally(written) };
    let (length, letter) = literally(escape);
    let digits = match letter {
        Some('x') => 2,
        Some('u') => 4,
        Some('U') => 8,
        _ => return (1 + length, letter.and_then(escaped_character)),
    };
    let code = escape.get(1..=digits).and_then(|digits| u32::from_str_radix(digits, 16).ok());
    code.map_or((2, None), |code| (2 + digits, char::from_u32(code)))
}

/// Nothing for an escape that means a blank.
fn escaped_character(letter: char) -> Option<char> {
    match letter {
        '0' => Some('\0'),
        'a' => Some('\u{7}'),
        'b' => Some('\u{8}'),
        'e' => Some('\u{1B}'),
        _ => Some(letter).filter(|letter| !letter.is_alphanumeric()),
    }
}
