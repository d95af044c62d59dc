//! What a single line of AsciiDoc is.

use crate::prose::AsideKind;

/// The styles that a block can have, besides the kinds of aside.
const STYLES: &str = "abstract appendix arabic asciimath bibliography circle comment disc discrete \
    figure glossary horizontal key latexmath listing literal loweralpha lowerroman no-bullet none \
    normal open pass qanda quote sidebar source square stem unstyled upperalpha upperroman verse";

/// The inside of brackets such as `[stem#id%unnumbered]` or `[cols="1,1",options=header]`.
#[derive(Default)]
pub(super) struct Attributes<'t> {
    pub(super) positional: Vec<&'t str>,
    pub(super) named: Vec<(&'t str, &'t str)>,
}

impl<'t> Attributes<'t> {
    pub(super) fn parse(written: &'t str) -> Self {
        let mut attributes = Self::default();
        let unquoted = |value: &'t str| value.trim().trim_matches('"');
        for item in split_outside(written, ',', ['"', '"']) {
            match item.split_once('=').filter(|(name, _)| is_id(name.trim())) {
                Some((name, value)) => attributes.named.push((name.trim(), unquoted(value))),
                None => attributes.positional.push(unquoted(item)),
            }
        }
        attributes
    }

    /// The attributes on a line of their own. `[see ISO 1]` and `[1,2]` are text.
    pub(super) fn on_line(line: &'t str) -> Option<Self> {
        let attributes = Self::parse(line.strip_prefix('[')?.strip_suffix(']')?);
        let is_markup = match (attributes.positional.first(), attributes.style()) {
            (None, _) => true,
            (Some(first), "") => first.len() > 1 && !first.contains(' '),
            (_, style) => {
                AsideKind::named(style).is_some() || STYLES.split(' ').any(|known| known == style)
            }
        };
        is_markup.then_some(attributes)
    }

    pub(super) fn named(&self, name: &str) -> Option<&'t str> {
        self.named.iter().rfind(|(own, _)| *own == name).map(|&(_, value)| value)
    }

    pub(super) fn style(&self) -> &'t str {
        self.positional.first().and_then(|first| first.split(['#', '.', '%']).next()).unwrap_or("")
    }

    pub(super) fn id(&self) -> Option<&'t str> {
        self.shorthands('#').next().or_else(|| self.named("id"))
    }

    pub(super) fn options(&self) -> impl Iterator<Item = &'t str> {
        let listed = self.named("options").or_else(|| self.named("opts")).unwrap_or_default();
        self.shorthands('%').chain(listed.split(',').map(str::trim))
    }

    pub(super) fn shorthands(&self, mark: char) -> impl Iterator<Item = &'t str> {
        let marked = self.positional.first().copied().unwrap_or_default().split(mark).skip(1);
        marked.filter_map(|rest| rest.split(['#', '.', '%']).next())
    }
}

/// Splits `text` at each `separator` that does not stand between `open` and `close`.
pub(super) fn split_outside(
    text: &str,
    separator: char,
    [open, close]: [char; 2],
) -> impl Iterator<Item = &str> {
    let mut is_inside = false;
    text.split(move |c| {
        is_inside = if is_inside { c != close } else { c == open };
        c == separator && !is_inside
    })
}

pub(super) fn is_id(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || "_-.:".contains(c))
}

/// `id` or `id,label`
pub(super) fn split_label(written: &str) -> (&str, Option<&str>) {
    match written.split_once(',') {
        Some((id, label)) => (id.trim(), Some(label.trim()).filter(|label| !label.is_empty())),
        None => (written.trim(), None),
    }
}

/// The inside of `[[id]]`.
pub(super) fn anchor(line: &str) -> Option<&str> {
    let inside = line.strip_prefix("[[")?.strip_suffix("]]")?;
    (is_id(split_label(inside).0) && !inside.contains(['[', ']'])).then_some(inside)
}

/// The character of a line that opens or closes a block.
pub(super) fn fence(line: &str) -> Option<char> {
    let first = line.chars().next()?;
    let is_run = line.len() >= 4 && "=*_-.+/".contains(first) && line.chars().all(|c| c == first);
    let is_table = is_table_fence(first) && line.len() >= 4 && line[1..].chars().all(|c| c == '=');
    (is_run || is_table || line == "--" || line.starts_with("```")).then_some(first)
}

/// Whether `first` starts the line that opens a table: `|===`, `,===`, `:===`, or `!===` inside a cell.
pub(super) fn is_table_fence(first: char) -> bool {
    matches!(first, '|' | ',' | ':' | '!')
}

pub(super) fn is_comment(line: &str) -> bool {
    line.starts_with("//") && !line.starts_with("///")
}

/// `.Title of a block`
pub(super) fn block_title(line: &str) -> Option<&str> {
    line.strip_prefix('.').filter(|rest| rest.starts_with(|c: char| c != '.' && !c.is_whitespace()))
}

/// `== Heading`
pub(super) fn heading(line: &str) -> Option<(usize, &str)> {
    let text = line.strip_prefix("==")?.trim_start_matches('=').strip_prefix(' ')?;
    Some((line.len() - text.len(), text))
}

/// `:name: value`
pub(super) fn attribute_entry(line: &str) -> Option<(&str, &str)> {
    let (name, value) = line.strip_prefix(':')?.split_once(':')?;
    (is_id(name) && (value.is_empty() || value.starts_with(' '))).then(|| (name, value.trim()))
}

/// The name, the target and the attributes of `image::file.png[]`.
pub(super) fn block_macro(line: &str) -> Option<(&str, &str, &str)> {
    const NAMES: [&str; 9] =
        ["image", "include", "video", "audio", "ifdef", "ifndef", "ifeval", "endif", "toc"];
    let (name, rest) = line.split_once("::").filter(|(name, _)| NAMES.contains(name))?;
    let (target, attributes) = rest.strip_suffix(']')?.split_once('[')?;
    Some((name, target, attributes))
}

pub(super) struct ListItem<'t> {
    /// `1.` is the same marker as `.`.
    pub(super) marker: &'t str,
    pub(super) number: Option<u32>,
    pub(super) text: &'t str,
}

pub(super) fn list_item(line: &str) -> Option<ListItem<'_>> {
    let (marker, text) = line.split_once([' ', '\t'])?;
    let is_run = |of| (1..=5).contains(&marker.len()) && marker.chars().all(|c| c == of);
    if let Some(number) = marker.strip_suffix('.').and_then(|digits| digits.parse::<u8>().ok()) {
        return Some(ListItem { marker: ".", number: Some(number.into()), text });
    }
    let number = is_run('.').then_some(1);
    (marker == "-" || is_run('*') || number.is_some()).then_some(ListItem { marker, number, text })
}

/// `term:: definition`, in the first line of `text`.
pub(super) fn term(text: &str) -> Option<(&str, &str)> {
    let line = text.lines().next()?.trim_end();
    let end = line.find(":: ").or_else(|| line.strip_suffix("::").map(str::len))?;
    Some((text[..end].trim_end_matches(':'), &text[end + 2..])).filter(|(term, _)| !term.is_empty())
}

/// Whether `line` ends the paragraph above it.
pub(super) fn starts_block(line: &str) -> bool {
    line.is_empty()
        || line == "+"
        || fence(line).is_some()
        || anchor(line).is_some()
        || heading(line).is_some()
        || block_macro(line).is_some()
        || list_item(line).is_some()
        || Attributes::on_line(line).is_some()
        || term(line).is_some()
}
