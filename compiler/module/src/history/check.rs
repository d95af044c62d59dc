//! Checks a history against itself, and against the schema as it is now.

use expressc_sema::{Model, SchemaId};
use expressc_syntax::{Diagnostic, Name, all_closest, closest};
use rustc_hash::FxHashMap;

use super::{Action, Change, Version};
use crate::{Word, codes};

const DECLARATIONS: [&str; 7] =
    ["ENTITY", "TYPE", "FUNCTION", "PROCEDURE", "RULE", "CONSTANT", "SUBTYPE_CONSTRAINT"];
const INTERFACES: [&str; 2] = ["USE_FROM", "REFERENCE_FROM"];

/// The numbers that are none, or that stand twice.
pub(crate) fn numbers(versions: &[Version]) -> Vec<Diagnostic> {
    let mut seen = FxHashMap::default();
    let warnings = versions.iter().filter_map(|version| {
        let written = version.number.whole().trim();
        let warning = |message| Diagnostic::new(codes::FALSE_HISTORY, written.span(), message);
        let Some(number) = version.whole_number() else {
            return Some(warning(format!("the version `{written}` is not a whole number")));
        };
        let first = seen.insert(number, written.span())?;
        Some(warning(format!("version {number} is told twice")).also(first, "first here"))
    });
    warnings.collect()
}

pub(crate) fn of_schema(model: &Model, schema: SchemaId, versions: &[Version]) -> Vec<Diagnostic> {
    let mut findings = numbers(versions);
    let mut in_order: Vec<&Version> = versions.iter().collect();
    in_order.sort_by_key(|version| version.whole_number());
    // Only the last change of a name says anything about the schema of today. Within a version, a
    // declaration may be deleted and added again as another kind.
    let mut last: FxHashMap<(bool, String), (&Change, Word<'_>)> = FxHashMap::default();
    for version in in_order {
        let (deleted, others): (Vec<&Change>, _) =
            version.changes.iter().partition(|change| change.action == Action::Deleted);
        for change in deleted.into_iter().chain(others) {
            let (Some(kind), Some(name)) = (&change.kind, &change.name) else { continue };
            let (kind, name) = (kind.whole().trim(), name.whole().trim());
            let is_interface = INTERFACES.contains(&kind.as_str());
            if is_interface || DECLARATIONS.contains(&kind.as_str()) {
                last.insert((is_interface, name.as_str().to_ascii_lowercase()), (change, name));
            } else {
                findings.push(unknown_kind(kind));
            }
        }
    }
    if !model[schema].syntax.damaged {
        let changes = last.into_iter();
        findings.extend(changes.filter_map(|((is_interface, _), (change, name))| {
            untrue(model, schema, change.action, is_interface, name)
        }));
    }
    findings.sort_by_key(|finding| finding.primary.span);
    findings
}

fn unknown_kind(kind: Word<'_>) -> Diagnostic {
    let known = DECLARATIONS.into_iter().chain(INTERFACES);
    let message = format!("`{kind}` is not a type of change");
    let warning = Diagnostic::new(codes::FALSE_HISTORY, kind.span(), message);
    let written = kind.as_str().to_ascii_uppercase().replace(' ', "_");
    match known.clone().find(|&name| name == written).or_else(|| closest(&written, known.clone())) {
        Some(near) => warning.suggest(Some(near)),
        None => warning.help(format!("the types are {}", known.collect::<Vec<_>>().join(", "))),
    }
}

fn untrue(
    model: &Model,
    schema: SchemaId,
    action: Action,
    is_interface: bool,
    name: Word<'_>,
) -> Option<Diagnostic> {
    let own = &model[schema];
    let present: Vec<Name> = match is_interface {
        true => own.syntax.interfaces.iter().map(|interface| interface.schema.name).collect(),
        false => own.items.iter().map(|&item| model.name(item)).collect(),
    };
    let is_present = present.iter().any(|known| known.as_str().eq_ignore_ascii_case(name.as_str()));
    let warning = |message| Diagnostic::new(codes::FALSE_HISTORY, name.span(), message);
    let verb = if is_interface { "interface" } else { "declare" };
    match (action, is_present) {
        // Deleting from an interface may leave other items in it.
        (Action::Deleted, true) if !is_interface => Some(warning(format!(
            "`{name}` is said to be deleted, but `{}` still declares it",
            own.name
        ))),
        (Action::Added | Action::Modified, false) => {
            let near = all_closest(name.as_str(), present.iter().map(|known| known.as_str()));
            let message =
                format!("`{}` does not {verb} `{name}`, and no later version deletes it", own.name);
            Some(warning(message).suggest_any(near))
        }
        _ => None,
    }
}
