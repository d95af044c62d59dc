//! The text of a layout file.
//!
//! Each box is a table and each of its lines one line of text, all in the order of their names. So
//! two edits of different boxes touch different lines of the file, and merge.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};
use std::ops::{Range, RangeInclusive};

use expressc_syntax::{Diagnostic, FileId, Span, closest};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{SavedBox, SavedLine, SavedSchema, Source};
use crate::geometry::{Point, Rect, point, simplified, size};
use crate::graph::Key;
use crate::{Level, PageId, codes};

const VERSION: i32 = 1;
/// The limits of what an author may ask for.
pub(crate) const LAST_PAGE: usize = 9999;
pub(crate) const FARTHEST: i32 = 5000;
/// The limit of any number in the file, which keeps all sums small. Pushing may pass `FARTHEST`.
const NUMBERS: RangeInclusive<i32> = -1_000_000..=1_000_000;
const SIZES: RangeInclusive<i32> = 1..=FARTHEST;
const MOST_POINTS: usize = 200;
/// Before the name of a box of the schema level, which a declaration may have too.
const SCHEMA_PREFIX: &str = "schema ";
const BOX_FIELDS: [&str; 5] = ["page", "at", "size", "hint", "number"];
const LINE_FIELDS: [&str; 8] =
    ["path", "box", "label", "inverse", "wrap", "capsules", "number", "to"];
const RELATIONS: [&str; 14] = [
    "attribute",
    "inverse",
    "subtype",
    "supertype",
    "extension",
    "base",
    "member",
    "total-over",
    "underlying",
    "constrains",
    "continued",
    "use",
    "reference",
    "entry",
];

const HEADER: &str = "\
# The EXPRESS-G layout of the schemas in the file beside this one. `expressc layout` writes it.
# `at` is the top left corner of a box. The points of its lines are measured from there.
";

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct LayoutFile {
    pub(crate) schemas: BTreeMap<Key, SavedSchema>,
}

type Value<'t> = Spanned<DeValue<'t>>;
type Read<T> = Result<T, Box<Diagnostic>>;

impl LayoutFile {
    pub(crate) fn parse(file: FileId, text: &str) -> Read<Self> {
        let reader = Reader { file };
        let text = text.trim_end_matches('\u{1A}');
        if let Some(line) =
            text.lines().find(|line| line.starts_with("<<<<<<<") || line.starts_with(">>>>>>>"))
        {
            let start = line.as_ptr().addr() - text.as_ptr().addr();
            let fault = Diagnostic::new(
                codes::DAMAGED_LAYOUT,
                Span::new(file, start..start + 7),
                "this layout file has a merge conflict",
            );
            return Err(fault
                .help("keep either side of each conflict, then run `expressc layout`")
                .into());
        }
        let root = DeTable::parse(text).map_err(|error| {
            reader.fault(
                error.span().unwrap_or(0..0),
                format_args!("this layout file is not valid TOML: {}", error.message().trim()),
            )
        })?;
        let root = root.get_ref();
        let version = root.get("version").filter(|version| !version.get_ref().is_table());
        let version =
            version.ok_or_else(|| reader.fault(0..0, "this layout file has no `version`"))?;
        if reader.number(version, NUMBERS)? != VERSION {
            let message = format!(
                "this layout file has version {}, and this expressc reads version {VERSION}",
                &text[version.span()]
            );
            let fault =
                Diagnostic::new(codes::DAMAGED_LAYOUT, Span::new(file, version.span()), message);
            return Err(fault.help("use a newer expressc").into());
        }
        let mut schemas = BTreeMap::new();
        for (name, value) in root.iter().filter(|(name, _)| name.get_ref() != "version") {
            let name_text = name.get_ref().strip_suffix(' ').unwrap_or(name.get_ref());
            reader.insert(&mut schemas, (name_text, name.span()), reader.schema(value)?)?;
        }
        Ok(Self { schemas })
    }
}

struct Reader {
    file: FileId,
}

impl Reader {
    fn fault(&self, at: Range<usize>, message: impl Display) -> Box<Diagnostic> {
        let fault =
            Diagnostic::new(codes::DAMAGED_LAYOUT, Span::new(self.file, at), message.to_string());
        fault.help("mend the file, or lay out afresh with `expressc layout --reset`").into()
    }

    fn unknown(&self, name: &Spanned<impl AsRef<str>>, known: &[&str]) -> Box<Diagnostic> {
        let text = name.get_ref().as_ref();
        let near =
            closest(text, known.iter().copied()).map(|near| format!("; did you mean `{near}`?"));
        self.fault(
            name.span(),
            format_args!("`{text}` means nothing here{}", near.unwrap_or_default()),
        )
    }

    fn insert<T>(
        &self,
        map: &mut BTreeMap<Key, T>,
        (name, at): (&str, Range<usize>),
        value: T,
    ) -> Read<()> {
        match map.insert(Key::new(name), value) {
            Some(_) => Err(self.fault(at, format_args!("`{name}` is in this file twice"))),
            None => Ok(()),
        }
    }

    fn table<'v, 't>(&self, value: &'v Value<'t>) -> Read<&'v DeTable<'t>> {
        let expected = "expected a table such as `[schema_name.entity_name]`";
        value.get_ref().as_table().ok_or_else(|| self.fault(value.span(), expected))
    }

    fn schema(&self, value: &Value<'_>) -> Read<SavedSchema> {
        let mut schema = SavedSchema::default();
        for (name, value) in self.table(value)? {
            let (level, saved) = self.saved_box(name.span(), self.table(value)?)?;
            let (boxes, key) = match (level, name.get_ref().strip_prefix(SCHEMA_PREFIX)) {
                (Level::Schema, Some(key)) => (&mut schema.schema_level, key),
                (Level::Entity, None) => (&mut schema.entity_level, name.get_ref().as_ref()),
                (Level::Schema, None) => {
                    return Err(
                        self.fault(name.span(), "only a schema can be on a schema-level figure")
                    );
                }
                (Level::Entity, Some(_)) => {
                    return Err(self.fault(name.span(), "a schema belongs on `page = \"schema\"`"));
                }
            };
            self.insert(boxes, (key, name.span()), saved)?;
        }
        Ok(schema)
    }

    fn saved_box(&self, name: Range<usize>, table: &DeTable<'_>) -> Read<(Level, SavedBox)> {
        let mut saved = SavedBox {
            source: Source(Some(Span::new(self.file, name.clone()))),
            ..SavedBox::default()
        };
        let (mut page, mut corner) = (None, None);
        for (field, value) in table {
            match field.get_ref().as_ref() {
                "page" => page = Some(self.page(value)?),
                "at" => corner = Some(self.point(value)?),
                "size" => {
                    let [width, height] = self.numbers(value, SIZES, "[width, height]")?;
                    saved.size = Some(size(width, height));
                }
                "hint" => saved.hint = Some(self.count(value)?),
                "number" => saved.number = Some(self.count(value)?),
                key if RELATIONS.contains(&Key::new(key).relation_and_name().0) => {
                    self.insert(&mut saved.lines, (key, field.span()), self.line(value)?)?;
                }
                _ => return Err(self.unknown(field, &BOX_FIELDS)),
            }
        }
        let (page, corner) = page
            .zip(corner)
            .ok_or_else(|| self.fault(name, "this box needs both `page` and `at`"))?;
        Ok((page.level, SavedBox { page: page.number, corner, ..saved }))
    }

    fn line(&self, value: &Value<'_>) -> Read<SavedLine> {
        let Some(table) = value.get_ref().as_table() else {
            return Ok(SavedLine { path: self.path(value)?, ..SavedLine::default() });
        };
        let mut line = SavedLine::default();
        for (field, value) in table {
            match field.get_ref().as_ref() {
                "path" => line.path = self.path(value)?,
                "box" => {
                    let [x, y, width, height] =
                        self.numbers(value, NUMBERS, "[x, y, width, height]")?;
                    line.end_box = Some(Rect::at(x, y, size(width, height)));
                }
                "label" => line.labels[0] = Some(self.point(value)?),
                "inverse" => line.labels[1] = Some(self.point(value)?),
                "wrap" => line.is_wrapped = self.flag(value)?,
                "capsules" => line.is_reference = self.flag(value)?,
                "number" => line.number = Some(self.count(value)?),
                "to" => line.copy = Some(Key::new(self.text(value)?)),
                _ => return Err(self.unknown(field, &LINE_FIELDS)),
            }
        }
        Ok(line)
    }

    fn page(&self, value: &Value<'_>) -> Read<PageId> {
        match value.get_ref().as_str() {
            Some(text) => text.parse().map_err(|message: String| self.fault(value.span(), message)),
            None => Ok(PageId {
                level: Level::Entity,
                number: self.number(value, 1..=LAST_PAGE as i32)? as usize,
            }),
        }
    }

    fn path(&self, value: &Value<'_>) -> Read<Vec<Point>> {
        let points = self.text(value)?.split_whitespace().map(|pair| {
            let (x, y) = pair.split_once(',')?;
            let [x, y] =
                [x, y].map(|number| number.parse().ok().filter(|number| NUMBERS.contains(number)));
            Some(point(x?, y?))
        });
        let points =
            points.collect::<Option<Vec<Point>>>().filter(|points| points.len() <= MOST_POINTS);
        let points = points.ok_or_else(|| {
            self.fault(value.span(), "expected the points of a line, such as \"100,20 180,20\"")
        })?;
        Ok(Some(simplified(points)).filter(|points| points.len() > 1).unwrap_or_default())
    }

    fn point(&self, value: &Value<'_>) -> Read<Point> {
        self.numbers(value, NUMBERS, "[x, y]").map(|[x, y]| point(x, y))
    }

    fn numbers<const N: usize>(
        &self,
        value: &Value<'_>,
        range: RangeInclusive<i32>,
        form: &str,
    ) -> Read<[i32; N]> {
        let items = value.get_ref().as_array().into_iter().flatten();
        let numbers =
            items.map(|item| self.number(item, range.clone())).collect::<Read<Vec<i32>>>()?;
        numbers.try_into().map_err(|_| self.fault(value.span(), format_args!("expected `{form}`")))
    }

    fn count(&self, value: &Value<'_>) -> Read<u32> {
        Ok(self.number(value, 1..=*NUMBERS.end())? as u32)
    }

    fn number(&self, value: &Value<'_>, range: RangeInclusive<i32>) -> Read<i32> {
        let integer = value.get_ref().as_integer();
        let number =
            integer.and_then(|integer| i32::from_str_radix(integer.as_str(), integer.radix()).ok());
        number.filter(|number| range.contains(number)).ok_or_else(|| {
            self.fault(
                value.span(),
                format_args!("expected a whole number from {} to {}", range.start(), range.end()),
            )
        })
    }

    fn flag(&self, value: &Value<'_>) -> Read<bool> {
        value
            .get_ref()
            .as_bool()
            .ok_or_else(|| self.fault(value.span(), "expected `true` or `false`"))
    }

    fn text<'v>(&self, value: &'v Value<'_>) -> Read<&'v str> {
        value.get_ref().as_str().ok_or_else(|| self.fault(value.span(), "expected text in quotes"))
    }
}

impl Display for LayoutFile {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{HEADER}version = {VERSION}")?;
        for (name, schema) in &self.schemas {
            // A space keeps a schema named `version` apart from the version.
            let name = &if name.as_str() == "version" { "version " } else { name.as_str() };
            if *schema == SavedSchema::default() {
                writeln!(f, "\n[{}]", Bare(name))?;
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

/// All but the page.
impl Display for SavedBox {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "at = [{}, {}]", self.corner.x, self.corner.y)?;
        self.size
            .iter()
            .try_for_each(|size| writeln!(f, "size = [{}, {}]", size.width, size.height))?;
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
            self.is_wrapped.then(|| "wrap = true".into()),
        ];
        let labels =
            labels.map(|(name, at)| at.map(|Point { x, y }| format!("{name} = [{x}, {y}]")));
        let fields: Vec<String> = fields.into_iter().chain(labels).flatten().collect();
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
