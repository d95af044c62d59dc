//! Checks a mapping against the ARM and the MIM of its module.

mod arm;
pub(crate) mod coverage;
mod entries;
pub(crate) mod library;
mod mim;
pub(crate) mod names;
mod references;
mod values;

use expressc_driver::Compilation;
use expressc_module::{Field, Modules, Role, Table};
use expressc_sema::SchemaId;
use expressc_syntax::{Diagnostic, count};

use self::coverage::Gap;
use self::library::Library;
use crate::path::Parsed;
use crate::report::Report;
use crate::scope::Scope;

/// One module's mapping, and the schemas that are available for it.
pub(crate) struct Subject<'a> {
    pub(crate) name: &'a str,
    pub(crate) table: &'a Table,
    pub(crate) arm: Option<SchemaId>,
    pub(crate) mim: Option<SchemaId>,
}

/// Checks one module's mapping, and finds what it leaves out.
pub(crate) fn check(
    compilation: &Compilation,
    modules: &Modules,
    parsed: &Parsed<'_>,
    subject: &Subject<'_>,
) -> (Report, Vec<Gap>) {
    let (mut report, mut gaps, table) = (Report::default(), Vec::new(), subject.table);
    let [arm, mim] =
        [subject.arm, subject.mim].map(|root| root.map(|root| Scope::new(compilation, root)));
    for entry in table.all_entries() {
        let texts = entry.texts(Field::Element).chain(entry.texts(Field::Path));
        report.diagnostics.extend(texts.filter_map(|text| parsed.error(text)).cloned());
    }
    entries::check(table, parsed, &mut report);
    if let Some(arm) = &arm {
        gaps = arm::check(arm, table, parsed, &mut report);
        report.diagnostics.extend(gaps.iter().map(|gap| gap.warning(arm)));
        report.diagnostics.extend(library::unreadable(arm, table, parsed, modules));
    }
    if let Some(mim) = &mim {
        let library = arm.as_ref().map(|arm| Library { arm, mim, modules, parsed });
        mim::check(mim, library.as_ref(), table, parsed, &mut report);
        for (library, entry) in
            table.entries.iter().filter_map(|entry| Some((library.as_ref()?, entry)))
        {
            values::check(library, entry, &mut report);
        }
    }
    references::check(arm.as_ref(), mim.as_ref(), table, &mut report);
    report.diagnostics.extend(unchecked(compilation, subject, &report));
    (report, gaps)
}

fn unchecked(
    compilation: &Compilation,
    subject: &Subject<'_>,
    report: &Report,
) -> Option<Diagnostic> {
    let code = expressc_module::codes::UNCHECKED_MAPPING;
    let (role, what) = match (subject.arm, subject.mim) {
        (None, _) => (Role::Arm, "the ARM names of this mapping"),
        (_, None) => (Role::Mim, "the MIM elements and paths of this mapping"),
        _ => {
            let &(first, schema) = report.unjudged.first()?;
            let message = format!(
                "this mapping cannot be checked in {}, since `{}` or a schema that it interfaces has errors",
                count(report.unjudged.len(), "place"),
                compilation.model[schema].name
            );
            return Some(Diagnostic::new(code, first, message).label("the first is here"));
        }
    };
    let message = format!(
        "{what} are not checked, since there is no schema `{}`",
        role.schema_name(subject.name)
    );
    Some(
        Diagnostic::new(code, subject.table.start, message)
            .help("name the module's folder as the input, and not one of its files"),
    )
}
