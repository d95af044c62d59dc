//! Puts the tokens that the parser expected into words.

use crate::list;

/// Phrases for sets of terminals. A phrase applies when its first terminal is expected.
const PHRASES: &[(&str, &[&str])] = &[
    (
        "a statement",
        &[
            "ESCAPE",
            "ALIAS",
            "BEGIN",
            "CASE",
            "IF",
            "REPEAT",
            "RETURN",
            "SKIP",
            "procedure",
            "name",
            ";",
        ],
    ),
    (
        "a declaration",
        &["ENTITY", "TYPE", "FUNCTION", "PROCEDURE", "RULE", "SUBTYPE_CONSTRAINT", "CONSTANT"],
    ),
    (
        "an expression",
        &[
            "integer", "real", "binary", "string", "encoded", "name", "function", "TRUE", "FALSE",
            "UNKNOWN", "SELF", "PI", "CONST_E", "QUERY", "NOT", "?", "(", "[", "{", "+", "-",
        ],
    ),
    (
        "a type",
        &[
            "BOOLEAN",
            "BINARY",
            "INTEGER",
            "LOGICAL",
            "NUMBER",
            "REAL",
            "STRING",
            "GENERIC",
            "GENERIC_ENTITY",
            "AGGREGATE",
            "ARRAY",
            "BAG",
            "LIST",
            "SET",
            "name",
        ],
    ),
    (
        "an operator",
        &[
            "XOR", "OR", "AND", "DIV", "MOD", "IN", "LIKE", "+", "-", "*", "/", "**", "||", "=",
            "<>", "<", ">", "<=", ">=", ":=:", ":<>:", ".", "\\", "[", "(",
        ],
    ),
    ("a string", &["string", "encoded"]),
    ("a name", &["name"]),
];

/// The terminals that the parser could have taken.
pub(super) struct Expected(Vec<String>);

impl Expected {
    /// From lalrpop's list, which quotes and escapes each terminal.
    pub(super) fn new(terminals: &[String]) -> Self {
        Self(
            terminals.iter().map(|quoted| quoted.trim_matches('"').replace("\\\\", "\\")).collect(),
        )
    }

    pub(super) fn has(&self, terminal: &str) -> bool {
        self.0.iter().any(|expected| expected == terminal)
    }

    pub(super) fn keywords(&self) -> impl Iterator<Item = &str> {
        let terminals = self.0.iter().map(String::as_str);
        terminals.filter(|terminal| terminal.starts_with(|c: char| c.is_ascii_uppercase()))
    }

    /// The terminals as a phrase, such as "a name, `WHERE` or `END_ENTITY`".
    pub(super) fn in_words(&self) -> String {
        let mut left: Vec<&str> = self.0.iter().map(String::as_str).collect();
        let mut phrases = Vec::new();
        for (phrase, terminals) in PHRASES {
            if left.contains(&terminals[0]) {
                phrases.push(phrase.to_string());
                left.retain(|terminal| !terminals.contains(terminal));
            }
        }
        // The operators that an interval takes deserve to be named.
        if self.has("XOR") && self.has("<") && !self.has(">") {
            left.extend(["<", "<="]);
        }
        if self.has("END_ENTITY") {
            left.retain(|&terminal| terminal != "SELF");
        }
        left.sort_by_key(|terminal| terminal.starts_with("END"));
        list(phrases.into_iter().chain(left.iter().map(|terminal| format!("`{terminal}`"))), "or")
    }
}
