//! Checks the object identifier of a schema against its document.

use expressc_module::Role;
use expressc_sema::SchemaId;
use expressc_syntax::{Diagnostic, Span};

use crate::codes;
use crate::designation::{self, UNASSIGNED_PART};
use crate::texts::Texts;

pub(super) fn check(texts: &Texts<'_>, schema: SchemaId) -> Vec<Diagnostic> {
    let own = &texts.compilation.model[schema];
    let role = Role::of(own.name);
    let part = texts.designation(schema).map(|designation| designation.part);
    let version = texts.identifying_number(schema, "version");
    let derived = part.zip(version).zip(role).map(|((part, version), role)| {
        designation::schema_identifier(part, version, own.name, role)
    });
    let Some((identifier, at)) = texts.object_identifier(schema) else {
        let message = format!("`{}` has no object identifier, and none can be derived", own.name);
        let is_lacking = role.is_some() && part.zip(version).is_none();
        return Vec::from_iter(is_lacking.then(|| {
            identifier_warning(own.syntax.header, message, derived.as_deref()).help(
                "write one after the schema's name, or give `part` and `version` in `module.xml`",
            )
        }));
    };
    if designation::arc(identifier, "part") == Some(UNASSIGNED_PART)
        && part == Some(UNASSIGNED_PART)
    {
        let warning =
            identifier_warning(at, "this object identifier has no part number yet".into(), None);
        return vec![warning.help("in `part(0)`, put the number that the module has in ISO 10303")];
    }
    let mut faults = Vec::new();
    for (name, expected) in [("part", part), ("version", version)] {
        match (designation::arc(identifier, name), expected) {
            (Some(written), Some(expected)) if written != expected => {
                faults
                    .push(format!("says {name} {written}, but the document is {name} {expected}"));
            }
            (None, _) if role.is_some() => faults.push(format!("has no `{name}(…)`")),
            _ => {}
        }
    }
    let last = designation::arcs(identifier)
        .last()
        .filter(|(name, _)| !["part", "version"].contains(name));
    let (name, number) = designation::schema_arc(own.name, role.unwrap_or(Role::Arm));
    match last {
        Some((written, _)) if !written.replace('_', "-").eq_ignore_ascii_case(&name) => {
            faults.push(format!("names `{written}`, but the schema is `{}`", own.name));
        }
        Some((_, written)) if role.is_some() && written != number => {
            faults.push(format!("ends in ({written}), but this schema of a module has ({number})"));
        }
        _ => {}
    }
    let messages = faults.into_iter().map(|fault| format!("this object identifier {fault}"));
    messages.map(|message| identifier_warning(at, message, derived.as_deref())).collect()
}

/// `derived` is the identifier that follows from the part and the version of the module.
fn identifier_warning(at: Span, message: String, derived: Option<&str>) -> Diagnostic {
    let warning = Diagnostic::new(codes::WRONG_IDENTIFIER, at, message);
    match derived {
        Some(identifier) => warning.help(format!("the module has it as `{identifier}`")),
        None => warning,
    }
}
