//! Data survives random revisions of real schemas. `--nocapture` shows how many renames were recognised.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use expressc_diff::{Account, Hints, Rename};
use expressc_driver::Compilation;
use expressc_migrate::{Decisions, Migrator, Settings};
use expressc_runtime::{Header, Store, Value};
use expressc_sema::{Model, SchemaId};
use expressc_syntax::Name;
use expressc_validate::Suite;

use super::revising::{Random, Renames, attribute_path, item_path, revise};
use crate::support::{compile, corpus, repository};

#[derive(Debug, Default)]
struct Score {
    revisions: usize,
    renames: usize,
    recognised: usize,
    values: usize,
}

struct Data {
    path: PathBuf,
    bytes: Vec<u8>,
    schema: SchemaId,
    store: Store,
}

fn read(compilation: &Compilation, path: PathBuf) -> Data {
    let bytes = std::fs::read(&path).unwrap();
    let named = Name::new(Header::from_part21(&bytes).0.schema_names()[0]);
    let schema = compilation.model.schema_named(named).unwrap();
    let store = Store::from_part21(expressc_lower::dictionary(compilation, schema).into(), &bytes);
    Data { path, bytes, schema, store }
}

fn run(old: &Compilation, files: Vec<PathBuf>, seeds: u64, score: &mut Score) {
    let files: Vec<Data> = files.into_iter().map(|path| read(old, path)).collect();
    let mut used = BTreeSet::new();
    for Data { store, .. } in &files {
        for class in store.instances().map(|id| store.class_of(id).unwrap()) {
            used.extend(
                class.entities.iter().map(|&it| Name::new(&store.dictionary()[it].names.declared)),
            );
        }
    }
    for seed in 0..seeds {
        let Some((new, renames)) = revise(old, &used, &mut Random(seed)) else { continue };
        let missed =
            missed_renames(&Account::new(old, &new, &Hints::default()).unwrap(), &renames, seed);
        score.revisions += 1;
        score.renames += renames.len();
        score.recognised += renames.len() - missed.len();
        let decisions = Decisions {
            hints: Hints { renames: missed, dropped: Vec::new() },
            ..Decisions::default()
        };
        let account = Account::new(old, &new, &decisions.hints).unwrap();
        let settings = Settings { skips_rules: true, ..Settings::default() };
        let mut migrator = Migrator::new(&account, &decisions, settings).unwrap();
        for data in &files {
            let migrated = migrator.migrate(Path::new(""), &data.bytes).unwrap().unwrap();
            let place = format!("{} with seed {seed}", data.path.display());
            assert!(migrated.tally.questions.is_empty(), "{place}: {:?}", migrated.tally.questions);
            assert_eq!(migrated.broken.first().map(|it| &it.first.message), None, "{place}");
            let schema = new.model.schema_named(old.model[data.schema].name).unwrap();
            let store = Store::from_part21(
                Arc::new(expressc_lower::dictionary(&new, schema)),
                &migrated.bytes,
            );
            score.values += compare(old, data, &store, &renames, &place);
        }
    }
}

/// The renames that the account does not find. It must find none that did not happen.
fn missed_renames(account: &Account<'_>, renames: &Renames, seed: u64) -> Vec<Rename> {
    let (old, new) = (&account.old.model, &account.new.model);
    let items = old.items().filter(|&it| old.home(it).algorithm.is_none());
    let items = items
        .map(|it| (item_path(old, it), old.name(it), account.item(it).map(|now| new.name(now))));
    let attributes = old.attributes().filter(|&it| old[it].origin == it).map(|it| {
        (
            attribute_path(old, it),
            old[it].name.name,
            account.attribute(it).first().map(|&now| new[now].name.name),
        )
    });
    let mut missed = Vec::new();
    for (path, name, now) in items.chain(attributes) {
        let truth = renames.get(&path);
        match now {
            Some(now) => {
                assert_eq!(now, truth.map_or(name, |it| Name::new(it)), "{path} with seed {seed}")
            }
            None => missed.extend(truth.map(|new| Rename { old: path, new: new.clone() })),
        }
    }
    missed
}

/// Each instance has its entities, and each value stands under its attribute. It counts the values.
fn compare(old: &Compilation, data: &Data, new: &Store, renames: &Renames, place: &str) -> usize {
    let (model, lowering) = (&old.model, expressc_lower::Lowering::new(old, data.schema));
    let now = |path: String, name: Name| {
        renames.get(&path).map_or(name.lower(), String::as_str).to_owned()
    };
    let mut values = 0;
    for id in data.store.instances() {
        let (number, class) = (data.store.number(id).unwrap(), data.store.class_of(id).unwrap());
        let twin = new.find(number).unwrap();
        for (member, (_, before)) in class.explicit().iter().zip(data.store.attributes(id).unwrap())
        {
            let attribute = lowering.attributes[member.origin.index()];
            let owner = model[attribute].owner;
            let entity = now(item_path(model, owner), model[owner].name);
            let name = format!(
                "{entity}.{}",
                now(attribute_path(model, attribute), model[attribute].name.name)
            );
            if before != Value::Derived {
                let after = new
                    .get(twin, &name)
                    .unwrap_or_else(|error| panic!("{place}: #{number} {name}: {error}"));
                let renamed = |ty: &str| type_name(model, data.schema, ty, renames);
                assert_eq!(
                    text(new, &after, &str::to_lowercase),
                    text(
                        &data.store,
                        &data
                            .store
                            .get(id, &format!("{}.{}", model[owner].name, model[attribute].name))
                            .unwrap(),
                        &renamed
                    ),
                    "{place}: #{number} {name}"
                );
                values += 1;
            }
        }
    }
    values
}

fn type_name(model: &Model, schema: SchemaId, keyword: &str, renames: &Renames) -> String {
    let named = model.types().filter(|&it| {
        model[it].name == Name::new(keyword) && model.reaches(schema, model[it].home.schema)
    });
    named
        .filter_map(|ty| renames.get(&item_path(model, ty)).cloned())
        .next()
        .unwrap_or(keyword.to_lowercase())
}

/// The same for an integer and its real.
fn text(store: &Store, value: &Value, type_name: &dyn Fn(&str) -> String) -> String {
    match value {
        Value::Instance(id) => format!("#{:?}", store.number(*id)),
        Value::Integer(integer) => format!("{:?}", Value::Real(*integer as f64)),
        Value::List(items) => {
            format!("{:?}", items.iter().map(|it| text(store, it, type_name)).collect::<Vec<_>>())
        }
        Value::Typed(ty, inner) => format!("{}({})", type_name(ty), text(store, inner, type_name)),
        other => format!("{other:?}"),
    }
}

#[expect(clippy::print_stdout, reason = "the share is a result to be read")]
fn report(score: &Score, least_revisions: usize) {
    println!("{score:?}");
    assert!(score.revisions >= least_revisions && score.values > 0, "{score:?}");
    assert!(score.recognised * 10 >= score.renames * 7, "{score:?}");
}

#[test]
fn the_examples_of_the_modules_survive_random_revisions() {
    let (compilation, mut score) = (compile(&[repository("schemas")], &[]), Score::default());
    let files = Suite::new(&compilation, Vec::new()).files().unwrap();
    run(&compilation, files, 30, &mut score);
    report(&score, 15);
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn real_files_survive_random_revisions() {
    let mut score = Score::default();
    for (schema, files) in [
        ("ifc4_add2_tc1.exp", ["ifc4-revit2024.ifc", "ifc4-ifcopenshell-house.ifc"]),
        ("ifc2x3_tc1.exp", ["ifc2x3-archicad.ifc", "ifc2x3-bricscad.ifc"]),
        ("ap214e3.exp", ["ap214-freecad.stp", "ap214-fusion.stp"]),
    ] {
        let compilation = compile(&[corpus(&format!("longform/{schema}"))], &[]);
        run(&compilation, files.map(|file| corpus(&format!("data/{file}"))).into(), 16, &mut score);
    }
    report(&score, 24);
}
