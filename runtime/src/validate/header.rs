//! The three entities that every header starts with (ISO 10303-21, clause 8).

use crate::header::{is_same_schema, schema_name};
use crate::{Cause, Finding, FindingKind, HeaderEntity, Severity, Store, Value};

#[derive(Clone, Copy)]
enum Field {
    /// A string of at most so many characters.
    Text(usize),
    /// One or more strings, each of at most so many characters.
    Texts(usize),
}

use Field::{Text, Texts};

const REQUIRED: [(&str, &[(&str, Field)]); 3] = [
    ("FILE_DESCRIPTION", &[("description", Texts(256)), ("implementation_level", Text(256))]),
    (
        "FILE_NAME",
        &[
            ("name", Text(256)),
            ("time_stamp", Text(256)),
            ("author", Texts(256)),
            ("organization", Texts(256)),
            ("preprocessor_version", Text(256)),
            ("originating_system", Text(256)),
            ("authorization", Text(256)),
        ],
    ),
    ("FILE_SCHEMA", &[("schema_identifiers", Texts(1024))]),
];

/// The name of each finding that a header can have.
pub(super) fn finding_names() -> impl Iterator<Item = String> {
    REQUIRED.into_iter().flat_map(|(keyword, fields)| {
        fields.iter().map(move |(name, _)| format!("{keyword}.{name}")).chain([keyword.into()])
    })
}

pub(super) fn check(store: &Store) -> Vec<Finding> {
    let entities = &store.header().entities;
    let is_complete = REQUIRED.iter().all(|(keyword, _)| store.header().get(keyword).is_some());
    let mut findings = Vec::new();
    for (index, (keyword, fields)) in REQUIRED.into_iter().enumerate() {
        let mut report = |entity: Option<&HeaderEntity>, rule: &str, message: String| {
            let finding = Finding::new(FindingKind::Header, message).with_rule(rule, None);
            findings
                .push(Finding { position: entity.and_then(|entity| entity.position), ..finding });
        };
        let mut written = entities.iter().filter(|entity| entity.keyword == keyword);
        let Some(entity) = written.next() else {
            report(None, keyword, format!("the header has no {keyword}"));
            continue;
        };
        if let Some(again) = written.next() {
            report(Some(again), keyword, format!("the header has {keyword} more than once"));
        } else if is_complete && entities[index].keyword != keyword {
            report(
                Some(entity),
                keyword,
                format!("{keyword} must be entry {} of the header", index + 1),
            );
        }
        if entity.values.len() != fields.len() {
            let message =
                format!("{keyword} has {} values, but takes {}", entity.values.len(), fields.len());
            report(Some(entity), keyword, message);
        }
        for (&(name, field), value) in fields.iter().zip(&entity.values) {
            if let Some(fault) = fault(store, field, value) {
                let rule = format!("{keyword}.{name}");
                report(Some(entity), &rule, format!("{rule}: {fault}"));
            }
        }
    }
    findings.extend(form_warnings(store));
    findings.extend(section_findings(store));
    findings
}

/// A value whose form clause 8.2 gives.
struct Form {
    keyword: &'static str,
    /// The position among the values of the entity.
    at: usize,
    name: &'static str,
    /// What is wrong with the form of a string, if anything.
    check: fn(&str) -> Option<&'static str>,
}

const FORMS: [Form; 3] = [
    Form { keyword: "FILE_DESCRIPTION", at: 1, name: "implementation_level", check: check_level },
    Form { keyword: "FILE_NAME", at: 1, name: "time_stamp", check: check_time_stamp },
    Form { keyword: "FILE_SCHEMA", at: 0, name: "schema_identifiers", check: check_identifier },
];

/// Warnings of the strings that have the right type, but not the right form.
fn form_warnings(store: &Store) -> Vec<Finding> {
    let mut findings = Vec::new();
    for Form { keyword, at, name, check } in FORMS {
        let Some(entity) = store.header().get(keyword) else { continue };
        let values = match entity.values.get(at) {
            Some(Value::List(items)) => &items[..],
            _ => entity.values.get(at..=at).unwrap_or_default(),
        };
        for value in values {
            if let Value::String(text) = value
                && let Some(problem) = check(text)
            {
                let rule = format!("{keyword}.{name}");
                let finding =
                    Finding::new(FindingKind::Header, format!("{rule}: '{text:.80}' {problem}"));
                let finding = finding.with_rule(&rule, None).with_severity(Severity::Warning);
                findings.push(Finding { position: entity.position, ..finding });
            }
        }
    }
    findings
}

fn check_level(level: &str) -> Option<&'static str> {
    let is_known = ["1", "2;1", "2;2", "3;1", "3;2", "4;1", "4;2", "4;3"].contains(&level);
    (!is_known).then_some("is no level of Part 21; most files have '2;1'")
}

fn check_time_stamp(stamp: &str) -> Option<&'static str> {
    (!stamp.is_empty() && !is_time_stamp(stamp))
        .then_some("is no date and time such as '2026-01-31T14:30:00'")
}

fn check_identifier(identifier: &str) -> Option<&'static str> {
    let name = schema_name(identifier);
    let rest = identifier.trim().strip_prefix(name).unwrap_or_default().trim();
    if !(rest.is_empty() || rest.starts_with('{') && rest.ends_with('}')) {
        Some("may have nothing after the name of the schema but its `{ … }`")
    } else {
        name.contains(char::is_lowercase).then_some("must name the schema in upper case")
    }
}

/// The extended format of ISO 8601, with or without a time zone.
fn is_time_stamp(text: &str) -> bool {
    let form: String =
        text.chars().map(|symbol| if symbol.is_ascii_digit() { '0' } else { symbol }).collect();
    let Some(rest) = form.strip_prefix("0000-00-00T00:00:00") else { return false };
    let zone =
        rest.strip_prefix(['.', ',']).map_or(rest, |fraction| fraction.trim_start_matches('0'));
    let fields = [(5, 1..=12), (8, 1..=31), (11, 0..=24), (14, 0..=59), (17, 0..=60)];
    ["", "Z", "+00", "-00", "+00:00", "-00:00"].contains(&zone)
        && fields.iter().all(|(at, range)| {
            text[*at..at + 2].parse().is_ok_and(|number: u8| range.contains(&number))
        })
}

/// Each of several DATA sections has a name of its own and a schema, and this store checks only one schema.
fn section_findings(store: &Store) -> Vec<Finding> {
    let (sections, listed) = (&store.frame.data_sections, store.header().schema_names());
    let (mut findings, mut names) = (Vec::new(), crate::hash::Set::default());
    for section in sections {
        let finding = |message: String| Finding {
            position: Some(section.position),
            ..Finding::new(FindingKind::Header, message)
        };
        let problem = match (&section.parameters[..], section.schema()) {
            ([], _) if sections.len() == 1 => None,
            ([Value::String(name), Value::List(_)], Some(_)) if !names.insert(name) => {
                Some("another DATA section has this name".into())
            }
            ([Value::String(_), Value::List(_)], Some(schema)) => {
                let is_listed = listed.iter().any(|known| is_same_schema(known, schema));
                (!is_listed).then(|| {
                    format!("the DATA section names {schema}, which FILE_SCHEMA does not list")
                })
            }
            _ => Some(
                "the DATA section needs a name and a schema, as in DATA('one',('SCHEMA'));".into(),
            ),
        };
        findings.extend(problem.map(|problem| finding(problem).with_severity(Severity::Warning)));
        if let Some(schema) = section.schema().filter(|_| section.is_foreign) {
            let message = format!("the DATA section was not evaluated: its schema is {schema}");
            findings.push(finding(message).not_evaluated(Some(Cause::OtherSchema(schema.into()))));
        }
    }
    findings
}

fn fault(store: &Store, field: Field, value: &Value) -> Option<String> {
    match (field, value) {
        (Text(width), Value::String(text)) => {
            let length = text.chars().count();
            (length > width).then(|| {
                format!("the string has {length} characters, but may have at most {width}")
            })
        }
        (Texts(_), Value::List(items)) if items.is_empty() => {
            Some("the list is empty; write `('')` to say nothing".into())
        }
        (Texts(width), Value::List(items)) => {
            items.iter().find_map(|item| fault(store, Text(width), item))
        }
        (Text(_), _) => Some(store.mismatch("STRING", value)),
        (Texts(_), _) => Some(store.mismatch("LIST OF STRING", value)),
    }
}
