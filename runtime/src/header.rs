//! The header section.

use crate::{Position, Value};

/// A header needs a time stamp, and output must not depend on the clock.
const NO_TIME: &str = "1970-01-01T00:00:00";

/// What every header starts with, in this order.
const STANDARD_ENTRIES: [&str; 3] = ["FILE_DESCRIPTION", "FILE_NAME", "FILE_SCHEMA"];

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
    /// The keyword, in upper case.
    pub keyword: String,
    /// The values, in order.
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
    pub(crate) fn new(schema: &str) -> Self {
        let mut header = Self::default();
        header.set_file_description(FileDescription {
            description: Vec::new(),
            implementation_level: "2;1".into(),
        });
        header.set_file_name(FileName {
            time_stamp: NO_TIME.into(),
            preprocessor_version: "expressc".into(),
            ..FileName::default()
        });
        header.set_schema_identifiers(vec![schema.to_ascii_uppercase()]);
        header
    }

    /// The identifiers in FILE_SCHEMA, as they are written.
    pub fn schema_identifiers(&self) -> Vec<String> {
        self.field("FILE_SCHEMA", 0)
    }

    /// Changes FILE_SCHEMA.
    pub fn set_schema_identifiers(&mut self, identifiers: Vec<String>) {
        self.set_field("FILE_SCHEMA", 0, identifiers);
    }

    fn field<T: Field>(&self, keyword: &str, index: usize) -> T {
        let value = self.get(keyword).and_then(|entity| entity.values.get(index));
        value.map(T::read).unwrap_or_default()
    }

    /// A field that is given the value that it reads as stays as it is written.
    fn set_field<T: Field>(&mut self, keyword: &str, index: usize, field: T) {
        if self.get(keyword).is_none() {
            let earlier = STANDARD_ENTRIES.iter().take_while(|&&other| other != keyword);
            let place = earlier.filter(|other| self.get(other).is_some()).count();
            self.entities.insert(place, HeaderEntity::new(keyword, Vec::new()));
        }
        let Some(HeaderEntity { values, .. }) = self.get_mut(keyword) else { return };
        if values.get(index).is_none_or(|written| T::read(written) != field) {
            values.resize(values.len().max(index + 1), Value::Unset);
            values[index] = field.write();
        }
    }

    /// The first entry with a keyword, in any letter case.
    pub fn get(&self, keyword: &str) -> Option<&HeaderEntity> {
        self.entities.iter().find(|entity| entity.keyword.eq_ignore_ascii_case(keyword))
    }

    /// The first entry with a keyword, to change it.
    pub fn get_mut(&mut self, keyword: &str) -> Option<&mut HeaderEntity> {
        self.entities.iter_mut().find(|entity| entity.keyword.eq_ignore_ascii_case(keyword))
    }

    /// The names in FILE_SCHEMA, each without its `{ … }` object identifier.
    pub fn schema_names(&self) -> Vec<&str> {
        schema_names(self.get("FILE_SCHEMA").map_or(&[][..], |entity| &entity.values))
    }
}

/// Declares the struct for an entry of the header, and the methods that read and write it.
macro_rules! typed_entries {
    ($($name:ident, $keyword:literal, $get:ident, $set:ident {
        $($(#[$doc:meta])* $index:literal $field:ident: $ty:ty,)*
    })*) => {$(
        #[doc = concat!("The entry ", $keyword, " of a header.")]
        #[derive(Clone, Debug, Default, PartialEq, Eq)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        pub struct $name { $($(#[$doc])* pub $field: $ty,)* }

        impl Header {
            #[doc = concat!($keyword, ". A field that is absent or holds no text is empty.")]
            pub fn $get(&self) -> $name {
                $name { $($field: self.field($keyword, $index),)* }
            }

            #[doc = concat!("Changes ", $keyword, ".")]
            pub fn $set(&mut self, entry: $name) {
                $(self.set_field($keyword, $index, entry.$field);)*
            }
        }
    )*};
}

typed_entries! {
    FileDescription, "FILE_DESCRIPTION", file_description, set_file_description {
        /// What the file holds.
        0 description: Vec<String>,
        /// The edition and conformance class of Part 21, most often `2;1`.
        1 implementation_level: String,
    }
    FileName, "FILE_NAME", file_name, set_file_name {
        /// The name of the file.
        0 name: String,
        /// When it was made, such as `2026-01-31T14:30:00`.
        1 time_stamp: String,
        /// Who made it.
        2 author: Vec<String>,
        /// Where they work.
        3 organization: Vec<String>,
        /// The program that wrote it.
        4 preprocessor_version: String,
        /// The system that the data comes from.
        5 originating_system: String,
        /// Who allowed it to be sent.
        6 authorization: String,
    }
}

trait Field: Default + PartialEq {
    fn read(value: &Value) -> Self;
    fn write(self) -> Value;
}

impl Field for String {
    fn read(value: &Value) -> Self {
        value.as_str().unwrap_or_default().into()
    }

    fn write(self) -> Value {
        Value::String(self)
    }
}

/// Part 21 writes an empty list as `('')`.
impl Field for Vec<String> {
    fn read(value: &Value) -> Self {
        let items =
            if let Value::List(items) = value { items } else { std::slice::from_ref(value) };
        let texts: Self = items.iter().map(String::read).collect();
        if texts == [""] { Vec::new() } else { texts }
    }

    fn write(self) -> Value {
        let texts = if self.is_empty() { vec![String::new()] } else { self };
        Value::List(texts.into_iter().map(Value::String).collect())
    }
}

/// The names in a list of schema identifiers, which is the first of `values`.
pub(crate) fn schema_names(values: &[Value]) -> Vec<&str> {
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

/// A short form and its long form describe the same data.
pub(crate) fn is_same_schema(a: &str, b: &str) -> bool {
    let (a, b) = (a.to_ascii_uppercase(), b.to_ascii_uppercase());
    a.strip_suffix("_LF").unwrap_or(&a) == b.strip_suffix("_LF").unwrap_or(&b)
}
