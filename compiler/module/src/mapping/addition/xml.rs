//! New entries in the `mapping_table` of a `module.xml`.

use expressc_syntax::FileId;

use super::{Addition, Draft, Edit, line_before};
use crate::Element;
use crate::mapping::xml::tables;

pub(super) fn edits(source: &str, additions: &[Addition]) -> Option<Vec<Edit>> {
    let root = Element::parse(FileId::default(), source).ok()?;
    let edits = additions.iter().map(|(entity, drafts)| {
        let parent = match entity {
            Some(index) => tables(&root).flat_map(|table| table.children("ae")).nth(*index)?,
            None => tables(&root).last()?,
        };
        add_to(source, parent, drafts)
    });
    edits.collect()
}

fn add_to(source: &str, parent: &Element, drafts: &[Draft]) -> Option<Edit> {
    if let Some(last) = parent.children(drafts.first()?.list).last() {
        let end = last.span.range().end;
        // A comment behind an entry stays with it.
        let rest = source[end..].lines().next().unwrap_or_default();
        let comment = rest.find("-->").filter(|_| rest.trim_start().starts_with("<!--"));
        let end = comment.map_or(end, |length| end + length + "-->".len());
        return Some((end..end, elements(drafts, &indent_of(source, last))));
    }
    let (whole, indent) = (parent.span.range(), indent_of(source, parent));
    let first_child = parent.elements().next();
    let inner_indent = first_child.map_or(format!("{indent}  "), |child| indent_of(source, child));
    let inner = elements(drafts, &inner_indent);
    if source[whole.clone()].ends_with("/>") {
        return Some((whole.end - 2..whole.end, format!(">{inner}\n{indent}</{}>", parent.name)));
    }
    // Entities stand before subtype constraints.
    let next = parent.children("sc").next().map(|first| first.span.range().start);
    let end = source[..next.or_else(|| source[..whole.end].rfind("</"))?].trim_end().len();
    Some((end..end, inner))
}

fn indent_of(source: &str, element: &Element) -> String {
    let line = line_before(source, element.span.range().start);
    line.chars().take_while(|c| c.is_whitespace()).collect()
}

/// Each line starts with its line break.
fn elements(drafts: &[Draft], indent: &str) -> String {
    let (mut text, inner) = (String::new(), format!("{indent}  "));
    for Draft { list, names, blanks, attributes } in drafts {
        let names: String = names.iter().map(|(key, name)| format!(" {key}=\"{name}\"")).collect();
        let blanks: String = blanks.iter().map(|key| format!("\n{inner}<{key}></{key}>")).collect();
        text += &format!(
            "\n{indent}<{list}{names}>{blanks}{}\n{indent}</{list}>",
            elements(attributes, &inner)
        );
    }
    text
}
