//! Writes values as YAML.

use serde_json::{Map, Value};

/// A list with a dash before each item.
pub fn block_list(items: &[Value]) -> String {
    let mut text = String::new();
    for item in items {
        let lines = item.as_object().map_or_else(|| scalar(item), block_map);
        for (index, line) in lines.lines().enumerate() {
            text.extend([if index == 0 { "- " } else { "  " }, line, "\n"]);
        }
    }
    text
}

/// A map with a line for each key.
pub fn block_map(pairs: &Map<String, Value>) -> String {
    let lines = pairs.iter().map(|(key, value)| match value {
        Value::Array(items) => format!("{key}:\n{}", block_list(items)),
        Value::Object(inner) => format!("{key}:\n{}", indented(&block_map(inner))),
        _ => format!("{key}: {}\n", scalar(value).replace('\n', "\n  ").trim_end()),
    });
    lines.collect()
}

/// A text or a number, in the plainest form that is read back the same.
pub fn scalar(value: &Value) -> String {
    const SPECIAL: [&str; 9] = ["null", "yes", "no", "on", "off", "y", "n", "true", "false"];
    let is_plain = |text: &&str| {
        text.starts_with(|first: char| first.is_ascii_alphabetic())
            && !SPECIAL.iter().any(|word| word.eq_ignore_ascii_case(text))
            && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    match value.as_str() {
        Some(text) if is_plain(&text) => text.into(),
        Some(text) if is_fit_for_block(text) => {
            format!("|{}\n{text}", if text.ends_with('\n') { "" } else { "-" })
        }
        _ => flow(value),
    }
}

/// Whether `text` has lines, which read better as they are and would be read back the same.
fn is_fit_for_block(text: &str) -> bool {
    text.contains('\n')
        && text.starts_with(|first: char| !first.is_whitespace())
        && text.trim_end().len() + usize::from(text.ends_with('\n')) == text.len()
        && text.chars().all(|c| c == '\n' || !c.is_control() && !is_forbidden(c))
}

fn indented(lines: &str) -> String {
    lines.lines().map(|line| format!("  {line}\n")).collect()
}

/// Whether only JSON allows it raw.
fn is_forbidden(character: char) -> bool {
    matches!(
        character,
        '\u{7F}'..='\u{9F}' | '\u{2028}' | '\u{2029}' | '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}'
    )
}

/// `value` as JSON, which is YAML too once the characters are escaped that only JSON allows raw.
pub fn flow(value: &Value) -> String {
    let mut text = String::new();
    for character in value.to_string().chars() {
        match is_forbidden(character) {
            true => text += &format!("\\u{:04x}", u32::from(character)),
            false => text.push(character),
        }
    }
    text
}
