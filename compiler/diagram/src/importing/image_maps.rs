//! Reads the image maps of STEPmod.
//!
//! A map gives the outline of each linked box of one picture: declarations, interfaced items and
//! capsules. It has no lines and no simple types.

use expressc_driver::xml;
use expressc_module::Role;
use expressc_syntax::{Diagnostic, FileId, Span};

use crate::codes;
use crate::geometry::{Rect, Size, point};
use crate::graph::Key;
use crate::saved::FARTHEST;

pub(crate) struct ImageMap {
    /// The N of `armexpgN.xml`.
    pub(super) number: usize,
    pub(super) areas: Vec<(Target, Rect)>,
}

/// What an area links to.
#[derive(Clone, PartialEq)]
pub(super) enum Target {
    /// By the names of its schema and itself.
    Declaration(Key, Key),
    /// A picture of a schema, by the name of that and by its N.
    Picture(Key, usize),
    Schema(Key),
}

impl ImageMap {
    /// `schema` is the name of the schema that the map belongs to.
    pub(crate) fn parse(
        file: FileId,
        text: &str,
        schema: &str,
        number: usize,
    ) -> Result<Self, Box<Diagnostic>> {
        let document = xml::parse(file, text)?;
        let mut areas = Vec::new();
        for area in document.descendants().filter(|node| node.has_tag_name("img.area")) {
            let Some(rect) =
                outline(area.attribute("shape"), area.attribute("coords").unwrap_or_default())
            else {
                let span = Span::new(file, area.range());
                let message = "the `coords` of this area are not the corners of a box";
                return Err(Diagnostic::new(codes::DAMAGED_LAYOUT, span, message).into());
            };
            areas.extend(area.attribute("href").map(|address| (target(address, schema), rect)));
        }
        Ok(Self { number, areas })
    }

    pub(crate) fn is_schema_level(&self) -> bool {
        !self.areas.is_empty()
            && !self.areas.iter().any(|(target, _)| matches!(target, Target::Declaration(..)))
    }

    /// The names of the declarations of `schema` that it shows.
    pub(crate) fn declarations_of<'a>(&'a self, schema: &'a Key) -> impl Iterator<Item = &'a Key> {
        self.areas.iter().filter_map(move |(target, _)| match target {
            Target::Declaration(home, name) if home == schema => Some(name),
            _ => None,
        })
    }
}

fn outline(shape: Option<&str>, coordinates: &str) -> Option<Rect> {
    let numbers = coordinates
        .split([',', ' ', '\n', '\t'])
        .filter(|number| !number.is_empty())
        .map(|number| {
            let number = number.parse::<f64>().ok();
            Some(number.filter(|number| number.abs() <= f64::from(4 * FARTHEST))? as i32)
        });
    match numbers.collect::<Option<Vec<i32>>>()?[..] {
        [x, y, radius] if shape == Some("circle") => {
            Some(Rect::at(x, y, Size::default()).grown(radius.abs(), radius.abs()))
        }
        ref corners if corners.len() >= 4 => {
            Rect::around(corners.chunks_exact(2).map(|pair| point(pair[0], pair[1])))
        }
        _ => None,
    }
}

/// Reads addresses such as `../activity/armexpg2.xml` and `../x/sys/5_mim.xml#X_mim.item`.
fn target(address: &str, own_schema: &str) -> Target {
    let (path, fragment) = address.split_once('#').unwrap_or((address, ""));
    if let Some((schema, name)) = fragment.split_once('.') {
        return Target::Declaration(Key::new(schema), Key::new(name));
    }
    let mut parts = path.rsplit(['/', '\\']).filter(|part| !matches!(*part, "." | ".." | "sys"));
    let stem = parts.next().unwrap_or_default().trim_end_matches(".xml");
    let Some((prefix, Ok(number))) =
        stem.rsplit_once("expg").map(|(prefix, number)| (prefix, number.parse()))
    else {
        return Target::Schema(Key::new(if fragment.is_empty() { stem } else { fragment }));
    };
    let schema = match (Role::of_file_stem(prefix), parts.next()) {
        (Some(role), Some(module)) => role.schema_name(module),
        (Some(_), None) => own_schema.into(),
        (None, _) => prefix.into(),
    };
    Target::Picture(Key::new(schema), number)
}
