//! Strings that TYPEOF, ROLESOF and USEDIN can never match (clauses 15.20, 15.25 and 15.26).

use expressc_syntax::{Diagnostic, Name, closest};
use rustc_hash::FxHashSet;

use crate::codes;
use crate::model::*;

const BUILT_IN: [&str; 11] = [
    "ARRAY", "BAG", "BINARY", "BOOLEAN", "INTEGER", "LIST", "LOGICAL", "NUMBER", "REAL", "SET",
    "STRING",
];

/// Why a string can never match, and the string that was probably meant.
struct Mismatch {
    cause: String,
    meant: Option<String>,
}

pub(super) fn dead(model: &Model) -> Vec<Diagnostic> {
    let own = model.type_strings().iter().filter(|string| !model[string.schema].in_library);
    // Most strings recur many times in their schema.
    let mut accepted = FxHashSet::default();
    own.filter_map(|string| {
        let key = (string.schema, string.kind, string.text.as_str());
        if !accepted.insert(key) {
            return None;
        }
        let Mismatch { cause, meant } = examine(model, string, &string.text).err()?;
        accepted.remove(&key);
        let never = if string.kind == TypeStringKind::Type {
            "is never in a TYPEOF"
        } else {
            "names no role"
        };
        let message = format!("'{}' {never}", string.text.escape_debug());
        let warning = Diagnostic::new(codes::DEAD_TYPE_STRING, string.span, message);
        Some(
            warning
                .label(cause)
                .suggest(corrected(model, string, meant).map(|meant| format!("'{meant}'"))),
        )
    })
    .collect()
}

/// Corrects `guess` further until it can match, since one string may have several faults.
fn corrected(model: &Model, string: &TypeString, mut guess: Option<String>) -> Option<String> {
    const MOST_FAULTS: usize = 4;
    for _ in 0..MOST_FAULTS {
        match examine(model, string, guess.as_ref()?) {
            Ok(()) => return guess,
            Err(Mismatch { meant, .. }) => guess = meant,
        }
    }
    None
}

/// Tests `text` as if it stood in place of `string`.
fn examine(model: &Model, string: &TypeString, text: &str) -> Result<(), Mismatch> {
    let is_role = string.kind == TypeStringKind::Role;
    let needs_no_schema = if is_role { text.is_empty() } else { BUILT_IN.contains(&text) };
    if needs_no_schema {
        return Ok(());
    }
    if text.contains(char::is_whitespace) {
        return mismatch("it holds a space", Some(without_spaces(model, text)));
    }
    let parts: Vec<&str> = text.split('.').collect();
    let is_name = |part: &&str| {
        !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    };
    let (form, length) = if is_role { ("SCHEMA.ENTITY.ATTRIBUTE", 3) } else { ("SCHEMA.NAME", 2) };
    if parts.len() != length || !parts.iter().all(is_name) {
        let qualified = format!("{}.{text}", model[string.schema].name).to_ascii_uppercase();
        let exists = if is_role {
            model.resolve_role_string(&qualified).is_some()
        } else {
            model.resolve_type_string(&qualified).is_some()
        };
        return mismatch(&format!("its form must be {form}"), exists.then_some(qualified));
    }
    match Name::existing(parts[0]).and_then(|name| model.schema_named(name)) {
        Some(schema) => examine_in(model, string, schema, &parts)?,
        None => examine_absent_schema(model, string, &parts)?,
    }
    if !is_role && text.bytes().any(|byte| byte.is_ascii_lowercase()) {
        return mismatch(
            "type names are in upper case; expressc overlooks this, but other tools do not",
            Some(text.to_ascii_uppercase()),
        );
    }
    Ok(())
}

fn mismatch(cause: &str, meant: Option<String>) -> Result<(), Mismatch> {
    Err(Mismatch { cause: cause.into(), meant })
}

/// A space stands for `_` or for nothing. Each part takes the reading that some text has as a name.
fn without_spaces(model: &Model, text: &str) -> String {
    text.split('.').map(|part| joined_words(model, part)).collect::<Vec<_>>().join(".")
}

fn joined_words(model: &Model, part: &str) -> String {
    let words: Vec<&str> = part.split_whitespace().collect();
    let joined = words.join("_");
    let is_known = Name::existing(&joined).is_some_and(|name| {
        model.schema_named(name).is_some()
            || model.scopes.exporters.contains_key(&name)
            || model.attributes_named.contains_key(&name)
    });
    if is_known { joined } else { words.concat() }
}

/// A schema that is not loaded may join this one in some larger application. So it is doubted only if
/// this schema has the item from elsewhere, or the name is a letter away from that of a schema which has it.
fn examine_absent_schema(
    model: &Model,
    string: &TypeString,
    parts: &[&str],
) -> Result<(), Mismatch> {
    let (own, Some(name)) = (string.schema, Name::existing(parts[1])) else { return Ok(()) };
    if model.causes_of_hidden_names(own).next().is_some() || has_interface_to(model, own, parts[0])
    {
        return Ok(());
    }
    let named = model.visible(own, name).filter(|visible| visible.item.as_named_type().is_some());
    let named = named.map(
        |Visible { item, .. }| if model.name(item) == name { model.home(item).schema } else { own },
    );
    let is_near = |&schema: &SchemaId| {
        strsim::osa_distance(&parts[0].to_ascii_lowercase(), model[schema].name.lower()) == 1
    };
    let exporters =
        model.scopes.exporters.get(&name).into_iter().flatten().map(|&(schema, _)| schema);
    let near = exporters.chain(named.map(|_| own)).find(is_near);
    let Some(schema) = near.or(named) else { return Ok(()) };
    Err(Mismatch {
        cause: format!(
            "no schema here is named `{}`, and `{}` has `{name}`",
            parts[0].to_ascii_lowercase(),
            model[schema].name
        ),
        meant: Some(
            format!("{}.{}", model[schema].name, parts[1..].join(".")).to_ascii_uppercase(),
        ),
    })
}

/// Whether `schema` names `other` in an interface, found or not.
fn has_interface_to(model: &Model, schema: SchemaId, other: &str) -> bool {
    let interfaces = &model[schema].syntax.interfaces;
    interfaces.iter().any(|interface| interface.schema.name.as_str().eq_ignore_ascii_case(other))
}

fn examine_in(
    model: &Model,
    string: &TypeString,
    schema: SchemaId,
    parts: &[&str],
) -> Result<(), Mismatch> {
    let name = Name::existing(parts[1]);
    let Some(item) = name.and_then(|name| model.lookup_in_view(schema, name)) else {
        if model.may_have_lost(schema, name.unwrap_or(model[schema].name)) {
            return Ok(());
        }
        let here = name.and_then(|name| model.lookup(string.schema, name));
        let meant = match here.or_else(|| reached_export(model, string.schema, name?)) {
            Some(item) if model.name(item).lower() == parts[1].to_ascii_lowercase() => {
                Some(with_part(parts, 0, model[model.home(item).schema].name.as_str()))
            }
            _ => closest(
                parts[1],
                model.scopes.bindings[schema.index()].keys().map(|name| name.as_str()),
            )
            .map(|near| with_part(parts, 1, near)),
        };
        return Err(Mismatch {
            cause: format!(
                "`{}` neither declares nor interfaces `{}`",
                model[schema].name,
                parts[1].to_ascii_lowercase()
            ),
            meant,
        });
    };
    let (cause, meant) = match (item, parts.get(2)) {
        (ItemId::Entity(_) | ItemId::Type(_), None) => return Ok(()),
        (ItemId::Entity(entity), Some(attribute)) => match Name::existing(attribute)
            .and_then(|name| model.find_attributes(entity, name).pop())
        {
            _ if model[entity].incomplete => return Ok(()),
            Some(found) if model.is_explicit(model[found].origin) => return Ok(()),
            Some(found) => (format!("`{}` is not an explicit attribute", model[found].name), None),
            None => {
                let known = model
                    .declared_attributes(entity)
                    .map(|declared| model[declared].name.name.as_str());
                (
                    format!(
                        "`{}` has no attribute `{}`",
                        model[entity].name,
                        attribute.to_ascii_lowercase()
                    ),
                    closest(attribute, known).map(|near| with_part(parts, 2, near)),
                )
            }
        },
        _ => (format!("`{}` is {}", model.name(item), model.a_kind(item)), None),
    };
    Err(Mismatch { cause, meant })
}

/// An entity or type called `name` whose home `schema` reaches.
fn reached_export(model: &Model, schema: SchemaId, name: Name) -> Option<ItemId> {
    let mut items = model.scopes.exporters.get(&name)?.iter().map(|&(_, item)| item);
    items.find(|&item| model.reaches(schema, model.home(item).schema))
}

/// The string of `parts`, with `part` in place of the one at `position`.
fn with_part(parts: &[&str], position: usize, part: &str) -> String {
    let mut parts = parts.to_vec();
    parts[position] = part;
    parts.join(".").to_ascii_uppercase()
}
