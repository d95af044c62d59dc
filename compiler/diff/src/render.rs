//! A diff as text and as JSON.

use std::fmt;

use expressc_syntax::count;
use serde_json::{Value, json};

use crate::{Action, Change, Detail, Diff, SchemaDiff};

const BREAKING: &str = "  [may invalidate data]";

impl Action {
    /// The word for it in the text and in the JSON.
    #[doc(hidden)]
    pub fn word(self) -> &'static str {
        match self {
            Self::Added => "added",
            Self::Modified => "modified",
            Self::Deleted => "deleted",
            Self::Renamed => "renamed",
            Self::Moved => "moved",
        }
    }
}

impl Change {
    /// The change in a line, such as `renamed ENTITY firing to burn`.
    #[doc(hidden)]
    pub fn headline(&self) -> String {
        let mut text = format!("{} {} ", self.action.word(), self.kind);
        text.extend(self.old_name.map(|old| format!("{old} to ")));
        text += self.name.as_str();
        if !self.interfaced_items.is_empty() {
            text += &format!(" ({})", self.interfaced_items.join(", "));
        }
        let also = if self.action == Action::Moved { "" } else { ", moved" };
        text.extend(self.moved_from.map(|schema| format!("{also} from {schema}")));
        text.extend(self.moved_to.map(|schema| format!("{also} to {schema}")));
        text
    }
}

impl Detail {
    /// The detail in a line, such as `moved attribute name to supertype plant`.
    #[doc(hidden)]
    pub fn headline(&self) -> String {
        let to = self.to.as_ref().map(|to| format!(" to {to}")).unwrap_or_default();
        format!("{} {}{to}", self.action.word(), self.part)
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.schemas.is_empty() {
            return Ok(());
        }
        for schema in &self.schemas {
            writeln!(f, "{} SCHEMA {}", schema.action.word(), schema.name)?;
            for change in &schema.revisions {
                write_change(f, change)?;
            }
            writeln!(f)?;
        }
        let changes = || self.schemas.iter().flat_map(|schema| &schema.revisions);
        let total = count(changes().count(), "change");
        let schemas = count(self.schemas.len(), "schema");
        let breaking = changes().filter(|change| change.is_breaking).count();
        writeln!(f, "{total} in {schemas}; {breaking} may invalidate existing data")
    }
}

fn write_change(f: &mut fmt::Formatter<'_>, change: &Change) -> fmt::Result {
    let mark = |is_breaking| if is_breaking { BREAKING } else { "" };
    let is_explained = change.details.iter().any(|detail| detail.is_breaking);
    writeln!(f, "  {}{}", change.headline(), mark(change.is_breaking && !is_explained))?;
    for detail in &change.details {
        writeln!(f, "    {}{}", detail.headline(), mark(detail.is_breaking))?;
        for (sign, text) in [('-', &detail.old), ('+', &detail.new)] {
            if let Some(text) = text {
                writeln!(f, "      {sign} {text}")?;
            }
        }
    }
    Ok(())
}

impl Diff {
    /// One object. Within a format version, keys are only added.
    pub fn to_json(&self) -> Value {
        let schemas: Value = self.schemas.iter().map(schema_json).collect();
        json!({ "format": "expressc-diff", "format_version": 1, "schemas": schemas })
    }
}

fn schema_json(schema: &SchemaDiff) -> Value {
    json!({
        "name": schema.name.as_str(),
        "change": schema.action.word(),
        "changes": schema.changes.iter().map(change_json).collect::<Value>(),
        "revisions": schema.revisions.iter().map(change_json).collect::<Value>(),
    })
}

fn change_json(change: &Change) -> Value {
    let mut object = json!({
        "change": change.action.word(),
        "type": change.kind,
        "name": change.name.as_str(),
        "interfaced_items": change.interfaced_items,
        "breaking": change.is_breaking,
        "details": change.details.iter().map(detail_json).collect::<Value>(),
    });
    let Change { old_name, moved_from, moved_to, .. } = *change;
    for (key, name) in [("old_name", old_name), ("moved_from", moved_from), ("moved_to", moved_to)]
    {
        name.into_iter().for_each(|name| object[key] = name.as_str().into());
    }
    object
}

fn detail_json(detail: &Detail) -> Value {
    let mut object = json!({
        "change": detail.action.word(),
        "part": detail.part,
        "old": detail.old,
        "new": detail.new,
        "breaking": detail.is_breaking,
    });
    detail.to.iter().for_each(|to| object["to"] = to.as_str().into());
    object
}
