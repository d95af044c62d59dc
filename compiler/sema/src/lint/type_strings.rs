//! Strings that TYPEOF, ROLESOF and USEDIN can never match (clauses 15.20, 15.25 and 15.26).

use expressc_syntax::{Diagnostic, Name, closest};
use rustc_hash::FxHashSet;

use crate::codes;
use crate::model::*;

const BUILT_IN: [&str; 11] = [
    "ARRAY", "BAG", "BINARY", "BOOLEAN", "INTEGER", "LIST", "LOGICAL", "NUMBER", "REAL", "SET",
    "STRING",
];

/// Why a string is dead, and the string that was probably meant.
struct Death {
    cause: String,
    meant: Option<String>,
}

pub(super) fn dead(model: &Model) -> Vec<Diagnostic> {
    let own = model.type_strings().iter().filter(|string| !model[string.schema].in_library);
    // Most strings recur many times in their schema.
    let mut alive = FxHashSet::default();
    own.filter_map(|string| {
        let key = (string.schema, string.kind, string.text.as_str());
        if !alive.insert(key) {
            return None;
        }
        let Death { cause, meant } = examine(model, string, &string.text).err()?;
        alive.remove(&key);
        let never = if string.kind == TypeStringKind::Type {
            "is never in a TYPEOF"
        } else {
            "names no role"
        };
        let warning = Diagnostic::new(
            codes::DEAD_TYPE_STRING,
            string.span,
            format!("'{}' {never}", string.text.escape_debug()),
        );
        Some(
            warning
                .label(cause)
                .suggest(alive_from(model, string, meant).map(|meant| format!("'{meant}'"))),
        )
    })
    .collect()
}

/// Mends `guess` further until it is alive, since one string may have several faults.
fn alive_from(model: &Model, string: &TypeString, mut guess: Option<String>) -> Option<String> {
    const MOST_FAULTS: usize = 4;
    for _ in 0..MOST_FAULTS {
        match examine(model, string, guess.as_ref()?) {
            Ok(()) => return guess,
            Err(death) => guess = death.meant,
        }
    }
    None
}

/// Tests `text` as if it stood in place of `string`.
fn examine(model: &Model, string: &TypeString, text: &str) -> Result<(), Death> {
    let dead = |cause: &str, meant: Option<String>| Err(Death { cause: cause.into(), meant });
    let is_role = string.kind == TypeStringKind::Role;
    let needs_no_schema = if is_role { text.is_empty() } else { BUILT_IN.contains(&text) };
    if needs_no_schema {
        return Ok(());
    }
    if text.contains(char::is_whitespace) {
        return dead("it holds a space", Some(without_spaces(model, text)));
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
        return dead(&format!("its form must be {form}"), exists.then_some(qualified));
    }
    match Name::existing(parts[0]).and_then(|name| model.schema_named(name)) {
        Some(schema) => examine_in(model, string, schema, &parts)?,
        None => examine_absent_schema(model, string, &parts)?,
    }
    if !is_role && text.bytes().any(|byte| byte.is_ascii_lowercase()) {
        return dead(
            "type names are in upper case; expressc overlooks this, but other tools do not",
            Some(text.to_ascii_uppercase()),
        );
    }
    Ok(())
}

/// A space stands for `_` or for nothing. Each part takes the reading that some text has as a name.
fn without_spaces(model: &Model, text: &str) -> String {
    let mend = |part: &str| {
        let words: Vec<&str> = part.split_whitespace().collect();
        let joined = words.join("_");
        let is_known = Name::existing(&joined).is_some_and(|name| {
            model.schema_named(name).is_some()
                || model.scopes.exporters.contains_key(&name)
                || model.attributes_named.contains_key(&name)
        });
        if is_known { joined } else { words.concat() }
    };
    text.split('.').map(mend).collect::<Vec<_>>().join(".")
}

/// A schema that is not loaded may join this one in some larger application. So it is doubted only if
/// this schema has the item from elsewhere, or the name is a letter away from that of a schema which has it.
fn examine_absent_schema(model: &Model, string: &TypeString, parts: &[&str]) -> Result<(), Death> {
    let (own, Some(name)) = (string.schema, Name::existing(parts[1])) else { return Ok(()) };
    if model.causes_of_hidden_names(own).next().is_some() || imports(model, own, parts[0]) {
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
    Err(Death {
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
fn imports(model: &Model, schema: SchemaId, other: &str) -> bool {
    let interfaces = &model[schema].syntax.interfaces;
    interfaces.iter().any(|interface| interface.schema.name.as_str().eq_ignore_ascii_case(other))
}

fn examine_in(
    model: &Model,
    string: &TypeString,
    schema: SchemaId,
    parts: &[&str],
) -> Result<(), Death> {
    let with_part = |position: usize, part: &str| {
        let mut parts = parts.to_vec();
        parts[position] = part;
        parts.join(".").to_ascii_uppercase()
    };
    let name = Name::existing(parts[1]);
    let Some(item) = name.and_then(|name| model.lookup_in_view(schema, name)) else {
        if model.may_have_lost(schema, name.unwrap_or(model[schema].name)) {
            return Ok(());
        }
        let here = name.and_then(|name| model.lookup(string.schema, name));
        let exported = || {
            model
                .scopes
                .exporters
                .get(&name?)?
                .iter()
                .map(|&(_, item)| item)
                .find(|&item| model.reaches(string.schema, model.home(item).schema))
        };
        let meant = match here.or_else(exported) {
            Some(item) if model.name(item).lower() == parts[1].to_ascii_lowercase() => {
                Some(with_part(0, model[model.home(item).schema].name.as_str()))
            }
            _ => closest(
                parts[1],
                model.scopes.bindings[schema.index()].keys().map(|name| name.as_str()),
            )
            .map(|it| with_part(1, it)),
        };
        return Err(Death {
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
                let known =
                    model.declared_attributes(entity).map(|it| model[it].name.name.as_str());
                (
                    format!(
                        "`{}` has no attribute `{}`",
                        model[entity].name,
                        attribute.to_ascii_lowercase()
                    ),
                    closest(attribute, known).map(|it| with_part(2, it)),
                )
            }
        },
        _ => (format!("`{}` is {}", model.name(item), model.a_kind(item)), None),
    };
    Err(Death { cause, meant })
}
