//! `expressc sample` on every entity and rule of published schemas. With `VERBOSE` set, each attempt is listed.

use expressc_driver::Compilation;
use expressc_sema::SchemaId;
use expressc_validate::Suite;

use crate::measure::{Report, expressc, wall_times};
use crate::support::sampling::{Attempt, Task, attempts};
use crate::support::{compile, corpus};

const IFC4: &str = "longform/ifc4_add2_tc1.exp";
/// One in so many entities is timed as a command of its own.
const TIMED_ONE_IN: usize = 25;

fn schemas(compilation: &Compilation, suffix: &str) -> Vec<SchemaId> {
    let chosen = compilation.chosen.iter().copied();
    chosen.filter(|&schema| compilation.model[schema].name.lower().ends_with(suffix)).collect()
}

fn run(compilation: &Compilation, schemas: &[SchemaId], task: Task) -> Vec<Attempt> {
    let all = attempts(compilation, schemas, task, 1);
    for attempt in all.iter().filter(|_| std::env::var_os("VERBOSE").is_some()) {
        let Attempt { schema, name, is_success, is_well_formed, proof, broken, instances, seconds } =
            attempt;
        let (schema, broken, proof) = (
            compilation.model[*schema].name,
            broken.join(" "),
            proof.as_deref().unwrap_or_default(),
        );
        println!(
            "{schema}\t{name}\t{is_success}\t{is_well_formed}\t{instances}\t{seconds:.3}\t{broken}\t{proof}"
        );
    }
    all
}

fn count(attempts: &[Attempt], counts: impl Fn(&Attempt) -> bool) -> usize {
    attempts.iter().filter(|attempt| counts(attempt)).count()
}

fn judge_share(report: &mut Report, what: &str, all: &[Attempt], recorded: f64) {
    let (found, proved) = (
        count(all, |attempt| attempt.is_success),
        count(all, |attempt| !attempt.is_success && attempt.proof.is_some()),
    );
    let share = 100.0 * found as f64 / all.len() as f64;
    let what = format!("{what}: % of {}; {found} found, {proved} proved impossible", all.len());
    report.share(&what, share, recorded);
}

pub(crate) fn entities(report: &mut Report) {
    let (library, ifc) = (compile(&[corpus("ap210")], &[]), compile(&[corpus(IFC4)], &[]));
    let groups = [
        ("ARMs", &library, "_arm", 63.0),
        ("MIMs", &library, "_mim", 91.0),
        ("IFC4", &ifc, "", 99.0),
    ];
    for (what, file, recorded) in [("AP203", "ap203", 97.0), ("AP214", "ap214e3", 94.0)] {
        let protocol = compile(&[corpus(&format!("longform/{file}.exp"))], &[]);
        let all = run(&protocol, &protocol.chosen, Task::Entities);
        let settled = count(&all, |attempt| attempt.is_success || attempt.proof.is_some());
        let what = format!(
            "{what}, valid or proved impossible: % of {}; {} valid",
            all.len(),
            count(&all, |it| it.is_success)
        );
        report.share(&what, 100.0 * settled as f64 / all.len() as f64, recorded);
    }
    for (what, compilation, suffix, recorded) in groups {
        let all = run(compilation, &schemas(compilation, suffix), Task::Entities);
        judge_share(report, &format!("{what}, valid"), &all, recorded);
        let malformed = count(&all, |attempt| !attempt.is_well_formed && attempt.proof.is_none());
        report.at_most(
            &format!("{what}: faults of structure where no proof excuses them"),
            malformed as f64,
            0.0,
        );
    }
}

pub(crate) fn broken_rules(report: &mut Report) {
    let library = compile(&[corpus("ap210")], &[]);
    let all = run(&library, &schemas(&library, "_arm"), Task::WhereRules);
    let alone = count(&all, |attempt| attempt.is_success && attempt.broken.len() == 1);
    judge_share(report, &format!("ARM rules, broken ({alone} alone)"), &all, 88.0);
}

/// The whole command, failures included, beside a `check` of the same schema.
pub(crate) fn beside_check(report: &mut Report) {
    for (what, path, suffix, recorded) in
        [("ARMs", "ap210", "_arm", 1.5), ("MIMs", "ap210", "_mim", 1.7), ("IFC4", IFC4, "", 1.6)]
    {
        let (path, mut entities) = (corpus(path), Vec::new());
        let compilation = compile(std::slice::from_ref(&path), &[]);
        let suite = Suite::new(&compilation, Vec::new());
        for schema in schemas(&compilation, suffix) {
            let name = compilation.model[schema].name.as_str();
            entities.extend(suite.own_entities(schema).into_iter().map(|entity| (name, entity)));
        }
        let mut ratios = Vec::new();
        for (schema, entity) in entities.into_iter().step_by(TIMED_ONE_IN) {
            let sample =
                expressc(&[&"sample", &"-I", &path, &"--schema", &schema, &"--entity", &entity]);
            let [sample, check] =
                wall_times([sample, expressc(&[&"check", &"-I", &path, &"--schema", &schema])], 3);
            ratios.push(sample / check);
        }
        ratios.sort_by(f64::total_cmp);
        report.time(
            &format!("{what}: the median of {} samples over a check", ratios.len()),
            ratios[ratios.len() / 2],
            recorded,
        );
    }
}
