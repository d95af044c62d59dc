//! Reads a layout file, and says where it is damaged.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::{Range, RangeInclusive};

use expressc_syntax::{Diagnostic, FileId, Span, closest};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{FARTHEST, LAST_PAGE, MOST_POINTS, NEWEST_VERSION, PAGE_PREFIX, SCHEMA_PREFIX};
use super::{LayoutFile, SavedBox, SavedLine, SavedSchema, title_fault};
use crate::geometry::{Point, Rect, point, size};
use crate::graph::Key;
use crate::page::{Aspect, Fixed};
use crate::path::{Path, simplified};
use crate::{Level, PageId, codes};

/// The limit of any number in the file, which keeps all sums small. Pushing may pass `FARTHEST`.
const NUMBERS: RangeInclusive<i32> = -1_000_000..=1_000_000;
const SIZES: RangeInclusive<i32> = 1..=FARTHEST;

const BOX_FIELDS: [&str; 6] = ["page", "at", "size", "hint", "number", "fixed"];
const LINE_FIELDS: [&str; 10] =
    ["path", "box", "width", "label", "inverse", "wrap", "capsules", "number", "to", "fixed"];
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
            let message = "this layout file has a merge conflict";
            let fault =
                Diagnostic::new(codes::DAMAGED_LAYOUT, Span::new(file, start..start + 7), message);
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
        if !(1..=NEWEST_VERSION).contains(&reader.number(version, NUMBERS)?) {
            let message = format!(
                "this layout file has version {}, and this expressc reads versions 1 to {NEWEST_VERSION}",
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
        fault.help("correct the file, or lay out again with `expressc layout --reset`").into()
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
            if let Some(number) = name.get_ref().strip_prefix(PAGE_PREFIX) {
                let number = number.parse().ok().filter(|number| (1..=LAST_PAGE).contains(number));
                let number = number.ok_or_else(|| {
                    self.fault(name.span(), format_args!("expected a page from 1 to {LAST_PAGE}"))
                })?;
                schema.titles.insert(number, self.title(self.table(value)?)?);
                continue;
            }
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

    fn title(&self, page: &DeTable<'_>) -> Read<String> {
        if let Some((field, _)) = page.iter().find(|(field, _)| field.get_ref() != "title") {
            return Err(self.unknown(field, &["title"]));
        }
        let Some(value) = page.get("title") else { return Ok(String::new()) };
        let title = self.text(value)?;
        title_fault(title).map_or(Ok(title.into()), |fault| Err(self.fault(value.span(), fault)))
    }

    fn fixed(&self, value: &Value<'_>, aspects: &[Aspect]) -> Read<Fixed> {
        let keys: Vec<&str> = aspects.iter().map(|aspect| aspect.key()).collect();
        let expected = || {
            self.fault(value.span(), format_args!("expected a list such as `[\"{}\"]`", keys[0]))
        };
        value.get_ref().as_array().ok_or_else(expected)?.iter().try_fold(
            Fixed::default(),
            |fixed, item| {
                let key = Spanned::new(item.span(), self.text(item)?);
                let aspect = aspects.iter().find(|aspect| aspect.key() == *key.get_ref());
                Ok(fixed.with(*aspect.ok_or_else(|| self.unknown(&key, &keys))?))
            },
        )
    }

    fn saved_box(&self, name: Range<usize>, table: &DeTable<'_>) -> Read<(Level, SavedBox)> {
        let mut saved =
            SavedBox { span: Some(Span::new(self.file, name.clone())), ..SavedBox::default() };
        let mut page = None;
        let mut corner = None;
        for (field, value) in table {
            match field.get_ref().as_ref() {
                "page" => page = Some(self.page(value)?),
                "at" => corner = Some(self.point(value)?),
                "size" => {
                    let [width, height] = self.numbers(value, SIZES, "[width, height]")?;
                    saved.size = Some(size(width, height));
                }
                "fixed" => saved.fixed = self.fixed(value, &Aspect::OF_BOXES)?,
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
                    if !SIZES.contains(&width) || !SIZES.contains(&height) {
                        let message = format!("a box is from 1 to {FARTHEST} wide and high");
                        return Err(self.fault(value.span(), message));
                    }
                    line.end_box = Some(Rect::at(x, y, size(width, height)));
                }
                "width" => line.end_width = Some(self.number(value, SIZES)?),
                "label" => line.labels[0] = Some(self.point(value)?),
                "inverse" => line.labels[1] = Some(self.point(value)?),
                "fixed" => line.fixed = self.fixed(value, &Aspect::OF_LINES)?,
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

    fn path(&self, value: &Value<'_>) -> Read<Path> {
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
            let message =
                format_args!("expected a whole number from {} to {}", range.start(), range.end());
            self.fault(value.span(), message)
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
