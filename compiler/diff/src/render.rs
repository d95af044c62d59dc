//! A diff as text and as JSON.

use std::fmt;

use expressc_syntax::count;
use serde_json::{Value, json};

use crate::{Action, Change, Detail, Diff, SchemaDiff};

const BREAKING: &str = "  [may invalidate data]";

impl Action {
    fn word(self) -> &'static str {
        match self {
            Self::Added => "added",
            Self::Modified => "modified",
            Self::Deleted => "deleted",
        }
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.schemas.is_empty() {
            return Ok(());
        }
        for schema in &self.schemas {
            writeln!(f, "{} SCHEMA {}", schema.action.word(), schema.name)?;
            for change in &schema.changes {
                write_change(f, change)?;
            }
            writeln!(f)?;
        }
        let changes = || self.schemas.iter().flat_map(|schema| &schema.changes);
        let total = count(changes().count(), "change");
        let schemas = count(self.schemas.len(), "schema");
        let breaking = changes().filter(|change| change.is_breaking).count();
        writeln!(f, "{total} in {schemas}; {breaking} may invalidate existing data")
    }
}

fn write_change(f: &mut fmt::Formatter<'_>, change: &Change) -> fmt::Result {
    let mark = |is_breaking| if is_breaking { BREAKING } else { "" };
    write!(f, "  {} {} {}", change.action.word(), change.kind, change.name)?;
    if !change.interfaced_items.is_empty() {
        write!(f, " ({})", change.interfaced_items.join(", "))?;
    }
    writeln!(f, "{}", mark(change.is_breaking && change.details.is_empty()))?;
    for detail in &change.details {
        writeln!(f, "    {} {}{}", detail.action.word(), detail.part, mark(detail.is_breaking))?;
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
    })
}

fn change_json(change: &Change) -> Value {
    json!({
        "change": change.action.word(),
        "type": change.kind,
        "name": change.name.as_str(),
        "interfaced_items": change.interfaced_items,
        "breaking": change.is_breaking,
        "details": change.details.iter().map(detail_json).collect::<Value>(),
    })
}

fn detail_json(detail: &Detail) -> Value {
    json!({
        "change": detail.action.word(),
        "part": detail.part,
        "old": detail.old,
        "new": detail.new,
        "breaking": detail.is_breaking,
    })
}
