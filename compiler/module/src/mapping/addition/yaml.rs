//! New entries in the style, block or flow, of the YAML around them.

use expressc_syntax::FileId;

use super::{Addition, Draft, Edit};
use crate::yaml;
use crate::yaml::append::{self, NewItems};

pub(super) fn edits(source: &str, additions: &[Addition]) -> Option<Vec<Edit>> {
    let root = yaml::parse(FileId::default(), source).ok()?;
    let mut edits = Vec::new();
    for (entity, drafts) in additions {
        let parent = match entity {
            Some(index) => root.get("ae")?.items()?.get(*index)?,
            None => &root,
        };
        let items = NewItems { block: block(drafts, 0), flow: flow(drafts) };
        edits.extend(append::to_list(source, parent, drafts.first()?.list, &items)?);
    }
    Some(edits)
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
