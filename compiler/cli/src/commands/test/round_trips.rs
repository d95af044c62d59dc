//! `expressc test --mapping`

use std::collections::BTreeSet;
use std::path::Path;

use expressc_convert::mapping::{Converter, Problem};
use expressc_driver::Compilation;
use expressc_mapping::Additions;
use expressc_runtime::mapping::EntryId;
use expressc_sample::Sampler;
use expressc_validate::{Example, Status};
use serde_json::json;

use crate::commands::convert::{entry_json, report_mistakes};
use crate::console::{Console, Outcome};
use crate::context::Context;

/// One for each chosen ARM.
pub(super) fn converters(
    compilation: &mut Compilation,
    context: &Context<'_>,
) -> Outcome<Vec<Converter>> {
    let all = Converter::for_chosen(compilation, &Additions::from_config(&context.config)?)?;
    all.iter().for_each(|converter| report_mistakes(context.console, compilation, converter));
    Ok(all)
}

pub(super) struct RoundTrips<'c>(Vec<Module<'c>>);

struct Module<'c> {
    converter: &'c Converter,
    sampler: Sampler<'c>,
    exercised: BTreeSet<EntryId>,
}

impl<'c> RoundTrips<'c> {
    pub(super) fn new(converters: &'c [Converter], skipped_rules: &[String]) -> Self {
        let skipped: Vec<_> = skipped_rules.iter().map(String::as_str).collect();
        let module = |converter: &'c Converter| Module {
            converter,
            sampler: Sampler::new(&converter.mim, &skipped),
            exercised: BTreeSet::new(),
        };
        Self(converters.iter().map(module).collect())
    }

    /// Fails a valid example of an ARM if the mapping does not carry it there and back.
    pub(super) fn run(&mut self, path: &Path, example: &mut Example, console: &Console) -> Outcome {
        let store = example
            .unexpected
            .store
            .as_ref()
            .filter(|_| example.status == Status::Passed && example.expected.is_empty());
        let Some((store, module)) = store.and_then(|store| {
            Some((
                store,
                self.0
                    .iter_mut()
                    .find(|it| it.converter.arm.name() == store.dictionary().name())?,
            ))
        }) else {
            return Ok(());
        };
        let trip = module.converter.round_trip(store, &module.sampler);
        module.exercised.extend(trip.exercised);
        for Problem { message, entries } in trip.problems {
            console.print("", || json!({
                "severity": "error", "kind": "mapping", "message": message, "file": path.to_string_lossy(),
                "entries": entries.iter().map(entry_json).collect::<Vec<_>>(),
            }))?;
            example
                .problems
                .push(entries.iter().fold(message, |text, entry| format!("{text}\n{entry}")));
            example.status = Status::Failed;
        }
        Ok(())
    }

    pub(super) fn print_unexercised(&self, console: &Console) -> Outcome {
        for Module { converter, exercised, .. } in &self.0 {
            let schema = converter.arm.name();
            let mut heading =
                Some(format!("\nentries in the mapping of {schema} that no example exercises:\n"));
            for (_, entry) in converter.own_entries().filter(|(id, _)| !exercised.contains(id)) {
                let text = format!(
                    "{}    {}:{}: {}\n",
                    heading.take().unwrap_or_default(),
                    entry.file,
                    entry.line,
                    entry.subject
                );
                console.print(text, || json!({ "kind": "unexercised", "schema": schema, "entry": entry_json(entry) }))?;
            }
        }
        Ok(())
    }
}
