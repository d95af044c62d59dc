//! Links, anchors, and the macros of the form `name:target[text]`.

use expressc_module::link_at;

use super::inlines::{Markup, Reader};
use super::lines;
use crate::prose::{Inline, LINK_TO_FILE, Link, Placement, Style, is_web_address};

pub(super) const NO_HTML: &str = "HTML is never passed through";

const LOCALITIES: [&str; 4] = ["clause", "section", "annex", "page"];

/// The attributes of a link. Any other `name=` is part of its text.
const LINK_ATTRIBUTES: [&str; 7] =
    ["id", "opts", "options", "role", "title", "window", "xrefstyle"];

impl Reader<'_, '_> {
    /// A link inside a link is only its label.
    fn linked(self, link: Link, label: Option<&str>, fallback: Option<&str>) -> Vec<Inline> {
        let label = match label.filter(|label| !label.is_empty()) {
            Some(label) if self.is_in_link => vec![Inline::text(label)],
            Some(label) => self.input.unescaped(label, "\\]", |input| {
                Reader { input, open: self.open, is_in_link: true }.parse(input.text)
            }),
            None => fallback.map(Inline::text).into_iter().collect(),
        };
        if self.is_in_link { label } else { vec![Inline::Link(link, label)] }
    }

    fn to_anchor(self, id: &str, label: Option<&str>) -> Vec<Inline> {
        let link = Link::Anchor { id: id.into(), at: self.input.span_of(id) };
        self.linked(link, label, self.is_in_link.then_some(id))
    }

    /// `<<express:Schema.Item,label>>` or `<<anchor,label>>`
    pub(super) fn cross_reference(self, text: &str) -> Option<Markup> {
        let inside = text.strip_prefix("<<")?;
        if let Some(written) = link_at(text) {
            let tag = text[written.target].trim();
            let link = Link::Declaration { tag: tag.into(), at: self.input.span_of(tag) };
            let label = written.label.map(|label| text[label].trim());
            return Some((self.linked(link, label, tag.rsplit('.').next()), written.whole.end));
        }
        let inside = inside.split_once(">>").filter(|_| inside.starts_with(char::is_alphabetic))?.0;
        let (id, label) = lines::split_label(inside);
        // Metanorma cites a part of a document as in `<<id,clause=4.2>>` or `<<id,clause 4.2>>`.
        let is_locality = |label: &&str| match label.split_once(['=', ' ']) {
            Some((kind, _)) if label[kind.len()..].starts_with('=') => lines::is_id(kind),
            Some((kind, number)) => LOCALITIES.contains(&kind) && !number.contains(' '),
            None => false,
        };
        let locality = label.filter(is_locality);
        let mut pieces = self.to_anchor(
            Some(id).filter(|id| lines::is_id(id))?,
            label.filter(|_| locality.is_none()),
        );
        pieces.extend(
            locality.map(|text| {
                Inline::text(format!(", {}", text.replace('=', " ").replace(',', ", ")))
            }),
        );
        Some((pieces, inside.len() + 4))
    }

    /// `[[id]]`, or `[[[id,label]]]` before an entry of a bibliography.
    pub(super) fn inline_anchor(self, text: &str) -> Option<Markup> {
        let (opener, closer) = if text.starts_with("[[[") { ("[[[", "]]]") } else { ("[[", "]]") };
        let rest = text.strip_prefix(opener)?;
        let inside =
            &rest[..rest.find(['[', ']']).filter(|&end| rest[end..].starts_with(closer))?];
        let mut anchor = self.input.anchor(inside)?;
        let mut shown = None;
        if opener.len() == 3 {
            let label = match anchor.label.take().unwrap_or_else(|| anchor.id.clone()) {
                // A standard goes by its designation, such as `ISO 80000-1`.
                label if label.contains(' ') && label.contains(|c: char| c.is_ascii_digit()) => {
                    label
                }
                label => format!("[{label}]"),
            };
            (shown, anchor.label) = (Some(Inline::text(&label)), Some(label));
        }
        let pieces = std::iter::once(Inline::Anchor(anchor)).chain(shown);
        Some((pieces.collect(), inside.len() + 2 * opener.len()))
    }

    pub(super) fn web_link(self, text: &str) -> Option<Markup> {
        if !is_web_address(text) {
            return None;
        }
        let end =
            text.find(|c: char| c.is_whitespace() || "[<>\"".contains(c)).unwrap_or(text.len());
        let (address, label, length) = match bracketed(&text[end..]) {
            Some(label) => (&text[..end], Some(link_text(label)), end + label.len() + 2),
            None => {
                let address = text[..end].trim_end_matches(['.', ',', ';', ')']);
                (address, None, address.len())
            }
        };
        Some((self.linked(Link::Web(address.into()), label, Some(address)), length))
    }

    /// `<https://example.org>`
    pub(super) fn web_link_in_angles(self, text: &str) -> Option<Markup> {
        let address = text[1..].split_once('>')?.0;
        let is_link = is_web_address(address) && !address.contains(char::is_whitespace);
        is_link.then(|| {
            (self.linked(Link::Web(address.into()), None, Some(address)), address.len() + 2)
        })
    }

    pub(super) fn inline_macro(self, text: &str) -> Option<Markup> {
        let name = &text[..text.find(|c: char| !c.is_ascii_lowercase())?];
        let rest = text[name.len()..].strip_prefix(':')?;
        let target = &rest[..rest.find(|c: char| c == '[' || c.is_whitespace())?];
        let brackets = &rest[target.len()..];
        let content = if name == "footnote" { balanced(brackets) } else { bracketed(brackets) }?;
        let whole = &text[..name.len() + 1 + target.len() + content.len() + 2];
        let input = self.input;
        let pieces = match name {
            "stem" | "asciimath" | "latexmath" => {
                let formula = input.unescaped(content, "\\]", |input| {
                    input.formula(name, input.text, Placement::InText)
                });
                vec![formula.map_or_else(|unrendered| unrendered, Inline::Formula)]
            }
            "cite" | "citenp" => self.citations(content).unwrap_or_else(|| {
                vec![
                    input.unrendered(whole, "a citation is `cite:[id]` or `cite:[id(page),other]`"),
                ]
            }),
            "pass" if target == "c" => vec![Inline::text(content.replace("\\]", "]"))],
            "pass" => vec![self.passed(content)],
            "image" if !target.is_empty() => {
                vec![input.picture(target.trim_start_matches(':'), content)]
            }
            "anchor" => vec![Inline::Anchor(input.anchor(target)?)],
            "xref" if lines::is_id(target) => self.to_anchor(target, Some(link_text(content))),
            "link" if is_web_address(target) => {
                self.linked(Link::Web(target.into()), Some(link_text(content)), Some(target))
            }
            "link" | "xref" => {
                vec![input.unrendered(whole, LINK_TO_FILE)]
            }
            "footnote" if content.is_empty() => vec![Inline::text(format!(" (footnote {target})"))],
            "term" => vec![Inline::text(lines::split_label(content).1.unwrap_or(content))],
            "footnote" if !self.open.contains(&Style::Footnote) => {
                vec![self.styled(Style::Footnote, content)]
            }
            // These only name a way to show their text.
            "kbd" | "btn" | "span" | "smallcap" | "alt" | "admitted" | "deprecated" => {
                vec![Inline::text(content)]
            }
            _ => return None,
        };
        Some((pieces, whole.len()))
    }

    /// The inside of `cite:[first,second(12)]`: entries of the bibliography, each perhaps with its pages.
    fn citations(self, written: &str) -> Option<Vec<Inline>> {
        let mut pieces = Vec::new();
        for citation in lines::split_outside(written, ',', ['(', ')']).map(str::trim) {
            let with_pages = citation.strip_suffix(')').and_then(|rest| rest.split_once('('));
            let id = Some(with_pages.map_or(citation, |(id, _)| id.trim()))
                .filter(|id| lines::is_id(id))?;
            pieces.extend((!pieces.is_empty()).then(|| Inline::text(", ")));
            pieces.extend(self.to_anchor(id, None));
            pieces.extend(with_pages.map(|(_, pages)| Inline::Text(format!(" (p. {pages})"))));
        }
        Some(pieces)
    }

    /// Text that its author wants left alone.
    pub(super) fn passed(self, text: &str) -> Inline {
        let has_tag = text.find('<').is_some_and(|start| text[start..].contains('>'));
        if has_tag { self.input.unrendered(text, NO_HTML) } else { Inline::text(text) }
    }
}

/// What a reader sees of the brackets in `https://example.org[the site,window=_blank]`.
fn link_text(brackets: &str) -> &str {
    let is_attribute = |item: &&str| {
        item.split_once('=').is_some_and(|(name, _)| LINK_ATTRIBUTES.contains(&name.trim()))
    };
    let items: Vec<&str> = lines::split_outside(brackets, ',', ['"', '"']).collect();
    let attributes = items.into_iter().rev().take_while(is_attribute);
    let length = brackets.len().saturating_sub(attributes.map(|item| item.len() + 1).sum());
    let text = brackets[..length].trim();
    let unquoted = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    // A caret at the end asks for a new window.
    unquoted.filter(|_| length < brackets.len()).unwrap_or(text).trim_end_matches('^')
}

/// What stands between the `[` that starts `text` and the next `]` that has no backslash.
fn bracketed(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('[')?;
    let mut before_closers = inside.match_indices(']').map(|(at, _)| &inside[..at]);
    before_closers.find(|content| !content.ends_with('\\'))
}

/// What stands between the `[` that starts `text` and the `]` that matches it.
fn balanced(text: &str) -> Option<&str> {
    let (inside, mut depth) = (text.strip_prefix('[')?, 1);
    let end = inside.find(|c| {
        depth += i32::from(c == '[') - i32::from(c == ']');
        depth == 0
    });
    Some(&inside[..end?])
}
