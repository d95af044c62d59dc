//! How the parts of ISO 10303 and their schemas are identified.

use std::fmt;

use expressc_module::Role;
use expressc_syntax::Name;

/// A number up to this one, where a date should stand, is not a year.
const YEARS_START: u32 = 1900;

/// The part number of a new module.
pub(crate) const UNASSIGNED_PART: u32 = 0;

/// The name of a part of ISO 10303, such as `ISO/TS 10303-1047:2014`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Designation {
    /// The `TS`, in letters, digits and hyphens. An International Standard has none.
    status: Option<String>,
    pub(crate) part: u32,
    year: Option<u32>,
}

impl Designation {
    /// `date` starts with the year.
    pub(crate) fn new(status: Option<&str>, part: u32, date: Option<&str>) -> Self {
        let is_status = |status: &&str| {
            !["", "IS"].contains(status)
                && status.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
        };
        let year =
            date.and_then(leading_number).map(|(year, _)| year).filter(|&year| year > YEARS_START);
        Self { status: status.map(str::trim).filter(is_status).map(str::to_owned), part, year }
    }

    /// The first designation in `text`, and the text after it.
    pub(crate) fn find(text: &str) -> Option<(Self, &str)> {
        let (before, after) = text.split_once("10303-")?;
        let (part, rest) = leading_number(after)?;
        // Only an edition, as in `108e2`, may be joined to the number.
        let edition = rest.strip_prefix("ed").or(rest.strip_prefix('e')).and_then(leading_number);
        if rest.starts_with(char::is_alphabetic) && edition.is_none() {
            return None;
        }
        let status =
            before.split_whitespace().next_back().and_then(|word| word.strip_prefix("ISO/"));
        let date = rest.strip_prefix([':', '.']);
        let rest = date.and_then(leading_number).map_or(rest, |(_, rest)| rest);
        Some((Self::new(status, part, date), rest))
    }

    /// What the id of a citation in STEPmod stands for, if all of it is of the form `ref10303-41.2000`.
    pub(crate) fn of_id(id: &str) -> Option<Self> {
        let number = id.strip_prefix("ref").filter(|number| number.starts_with("10303-"))?;
        Self::find(number).filter(|(_, rest)| rest.is_empty()).map(|(designation, _)| designation)
    }

    /// The number of the part, as drafts print it while ISO has given none.
    pub(crate) fn part_label(&self) -> String {
        if self.part == UNASSIGNED_PART { "XXXX".into() } else { self.part.to_string() }
    }

    /// Drops the year, for a reference that is to hold for later editions too.
    pub(crate) fn undated(self) -> Self {
        Self { year: None, ..self }
    }
}

impl fmt::Display for Designation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("ISO")?;
        self.status.iter().try_for_each(|status| write!(f, "/{status}"))?;
        write!(f, " 10303-{}", self.part_label())?;
        self.year.iter().try_for_each(|year| write!(f, ":{year}"))
    }
}

/// Whether the id of a citation in STEPmod is that of ISO/IEC 8824-1, whose title is known.
pub(crate) fn is_id_of_asn_1(id: &str) -> bool {
    id.split('.').next() == Some("ref8824-1")
}

/// The number that `text` starts with, and the rest.
pub(crate) fn leading_number(text: &str) -> Option<(u32, &str)> {
    let (digits, rest) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    Some((digits.parse().ok()?, rest))
}

/// The number of an arc such as `part(1065)` in an object identifier.
pub(crate) fn arc(identifier: &str, name: &str) -> Option<u32> {
    arcs(identifier).find(|&(own, _)| own == name).map(|(_, number)| number)
}

/// The arcs of an object identifier that have both a name and a number.
pub(crate) fn arcs(identifier: &str) -> impl Iterator<Item = (&str, u32)> {
    identifier.split(')').filter_map(|piece| {
        let (before, number) = piece.rsplit_once('(')?;
        Some((before.split_whitespace().next_back()?, number.trim().parse().ok()?))
    })
}

pub(crate) fn document_identifier(part: u32, version: u32) -> String {
    format!("{{ iso standard 10303 part({part}) version({version}) }}")
}

/// The last arc of the object identifier of a module's schema.
pub(crate) fn schema_arc(schema: Name, role: Role) -> (String, u32) {
    (schema.lower().replace('_', "-"), if role == Role::Arm { 1 } else { 2 })
}

pub(crate) fn schema_identifier(part: u32, version: u32, schema: Name, role: Role) -> String {
    let (name, number) = schema_arc(schema, role);
    format!("{{ iso standard 10303 part({part}) version({version}) schema(1) {name}({number}) }}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_designation_is_found_in_the_forms_that_headers_use() {
        for (text, found) in [
            ("ISO TC184/SC4/WG12 N2955 - ISO/TS 10303-1065 Time interval", "ISO/TS 10303-1065"),
            ("ISO/IS 10303-41 Fundamentals", "ISO 10303-41"),
            ("ISO 10303-50:2002 ED1", "ISO 10303-50:2002"),
            ("ref10303-41.2000", "ISO 10303-41:2000"),
            ("ISO/\"x 10303-1", "ISO 10303-1"),
        ] {
            assert_eq!(Designation::find(text).unwrap().0.to_string(), found);
        }
        assert_eq!(Designation::find("ISO 10303 TC184/SC4"), None);
        assert_eq!(Designation::find("ISO 10303-7x"), None);
    }

    #[test]
    fn only_a_whole_id_names_a_part() {
        assert_eq!(
            Designation::of_id("ref10303-41.2000").unwrap().to_string(),
            "ISO 10303-41:2000"
        );
        for id in
            ["ref10303-7x-harbours", "ref10303-7-harbours", "ref10303-7.draft", "guide10303-7"]
        {
            assert_eq!(Designation::of_id(id), None, "{id}");
        }
    }
}
