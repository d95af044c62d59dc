//! The header section.

use crate::{Position, Value};

/// A header needs a time stamp, and output must not depend on the clock.
const NO_TIME: &str = "1970-01-01T00:00:00";

/// The header section of an exchange file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Header {
    /// FILE_DESCRIPTION, FILE_NAME, FILE_SCHEMA and any others, in order.
    pub entities: Vec<HeaderEntity>,
}

/// One entry of the header section.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct HeaderEntity {
    /// Its keyword, in upper case.
    pub keyword: String,
    /// Its values, in order.
    pub values: Vec<Value>,
    /// Where it stands in the file that was read.
    pub position: Option<Position>,
}

impl HeaderEntity {
    /// An entry to add to a header.
    pub fn new(keyword: &str, values: Vec<Value>) -> Self {
        Self { keyword: keyword.to_ascii_uppercase(), values, position: None }
    }
}

impl Header {
    /// A valid header that says nothing but the schema.
    pub(super) fn new(schema: &str) -> Self {
        let text = |text: &str| Value::String(text.into());
        let list = |item: &str| Value::List(vec![text(item)]);
        let name =
            vec![text(""), text(NO_TIME), list(""), list(""), text("expressc"), text(""), text("")];
        let entities = vec![
            HeaderEntity::new("FILE_DESCRIPTION", vec![list(""), text("2;1")]),
            HeaderEntity::new("FILE_NAME", name),
            HeaderEntity::new("FILE_SCHEMA", vec![list(&schema.to_ascii_uppercase())]),
        ];
        Self { entities }
    }

    /// The first entry with a keyword, in any letter case.
    pub fn get(&self, keyword: &str) -> Option<&HeaderEntity> {
        self.entities.iter().find(|entity| entity.keyword.eq_ignore_ascii_case(keyword))
    }

    /// The same, to change it.
    pub fn get_mut(&mut self, keyword: &str) -> Option<&mut HeaderEntity> {
        self.entities.iter_mut().find(|entity| entity.keyword.eq_ignore_ascii_case(keyword))
    }

    /// The names in FILE_SCHEMA, each without its `{ … }` object identifier.
    pub fn schema_names(&self) -> Vec<&str> {
        schema_names(self.get("FILE_SCHEMA").map_or(&[][..], |entity| &entity.values))
    }
}

/// The names in a list of schema identifiers, which is the first of `values`.
pub(super) fn schema_names(values: &[Value]) -> Vec<&str> {
    let identifiers = if let [Value::List(items), ..] = values { items } else { values };
    let names = identifiers.iter().filter_map(|value| match value {
        Value::String(text) => Some(schema_name(text)),
        _ => None,
    });
    names.filter(|name| !name.is_empty()).collect()
}

/// A widespread exporter writes a dot after the name.
pub(crate) fn schema_name(identifier: &str) -> &str {
    identifier.split('{').next().unwrap_or_default().trim().trim_end_matches('.')
}
