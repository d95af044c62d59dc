//! The text of a layout file.
//!
//! Each box is a table and each of its lines one line of text, all in the order of their names. So
//! two edits of different boxes touch different lines of the file, and merge.

use std::fmt::{self, Display, Formatter};

use super::{
    LayoutFile, NEWEST_VERSION, PAGE_PREFIX, SCHEMA_PREFIX, SavedBox, SavedLine, SavedSchema,
};
use crate::Level;
use crate::geometry::Point;
use crate::page::Fixed;

const HEADER: &str = "\
# The EXPRESS-G layout of the schemas in the file beside this one. `expressc layout` writes it.
# `at` is the top left corner of a box. The points of its lines are measured from there.
";

impl Display for LayoutFile {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let version = if self.schemas.values().all(fits_version_1) { 1 } else { NEWEST_VERSION };
        writeln!(f, "{HEADER}version = {version}")?;
        for (name, schema) in &self.schemas {
            // A space keeps a schema named `version` apart from the version.
            let name = &if name.as_str() == "version" { "version " } else { name.as_str() };
            if *schema == SavedSchema::default() {
                writeln!(f, "\n[{}]", Bare(name))?;
            }
            for (number, title) in &schema.titles {
                writeln!(f, "\n[{}.\"{PAGE_PREFIX}{number}\"]", Bare(name))?;
                writeln!(f, "title = {}", Quoted(title))?;
            }
            for (key, saved) in &schema.schema_level {
                writeln!(f, "\n[{}.{}]", Bare(name), Quoted(&format!("{SCHEMA_PREFIX}{key}")))?;
                writeln!(f, "page = \"{}\"", Level::Schema.file_stem(saved.page))?;
                saved.fmt(f)?;
            }
            for (key, saved) in &schema.entity_level {
                writeln!(f, "\n[{}.{}]\npage = {}", Bare(name), Bare(key.as_str()), saved.page)?;
                saved.fmt(f)?;
            }
        }
        Ok(())
    }
}

fn fits_version_1(schema: &SavedSchema) -> bool {
    let mut tables = schema.entity_level.values().chain(schema.schema_level.values());
    schema.titles.is_empty()
        && tables
            .all(|it| it.fixed.is_empty() && it.lines.values().all(|line| line.fixed.is_empty()))
}

fn fixed_field(fixed: Fixed) -> Option<String> {
    let keys: Vec<String> =
        fixed.aspects().map(|aspect| Quoted(aspect.key()).to_string()).collect();
    (!keys.is_empty()).then(|| format!("fixed = [{}]", keys.join(", ")))
}

/// All but the page.
impl Display for SavedBox {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "at = [{}, {}]", self.corner.x, self.corner.y)?;
        self.size
            .iter()
            .try_for_each(|size| writeln!(f, "size = [{}, {}]", size.width, size.height))?;
        fixed_field(self.fixed).iter().try_for_each(|field| writeln!(f, "{field}"))?;
        self.hint.iter().try_for_each(|hint| writeln!(f, "hint = {hint}"))?;
        self.number.iter().try_for_each(|number| writeln!(f, "number = {number}"))?;
        self.lines.iter().try_for_each(|(key, line)| writeln!(f, "{} = {line}", Bare(key.as_str())))
    }
}

impl Display for SavedLine {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let path = self.path.iter().map(Point::to_string).collect::<Vec<_>>().join(" ");
        let labels = ["label", "inverse"].into_iter().zip(self.labels);
        let fields = [
            self.number.map(|number| format!("number = {number}")),
            self.copy.as_ref().map(|copy| format!("to = {}", Quoted(copy.as_str()))),
            self.is_reference.then(|| "capsules = true".into()),
            self.end_box.map(|rect| {
                format!("box = [{}, {}, {}, {}]", rect.left, rect.top, rect.width(), rect.height())
            }),
            self.end_width.map(|width| format!("width = {width}")),
            self.is_wrapped.then(|| "wrap = true".into()),
        ];
        let labels =
            labels.map(|(name, at)| at.map(|Point { x, y }| format!("{name} = [{x}, {y}]")));
        let fields: Vec<String> =
            fields.into_iter().chain(labels).chain([fixed_field(self.fixed)]).flatten().collect();
        match fields[..] {
            [] => write!(f, "\"{path}\""),
            _ => write!(f, "{{ path = \"{path}\", {} }}", fields.join(", ")),
        }
    }
}

/// A TOML key, in quotes only if it needs them.
struct Bare<'t>(&'t str);

impl Display for Bare<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let is_plain =
            !self.0.is_empty() && self.0.bytes().all(|c| c.is_ascii_alphanumeric() || c == b'_');
        if is_plain { f.write_str(self.0) } else { Quoted(self.0).fmt(f) }
    }
}

struct Quoted<'t>(&'t str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("\"")?;
        self.0.chars().try_for_each(|c| match c.is_control() || c == '"' || c == '\\' {
            true => write!(f, "\\u{:04X}", u32::from(c)),
            false => write!(f, "{c}"),
        })?;
        f.write_str("\"")
    }
}
