//! Access by name, and the stored dictionary.

use expressc_runtime::{Dictionary, Error, Store, Value};

use super::{dictionary, read};
use crate::support::repository;

#[test]
fn a_refused_edit_changes_nothing() {
    let dictionary =
        dictionary("ENTITY e; n : REAL; next : OPTIONAL e; DERIVE d : REAL := 2 * n; END_ENTITY;");
    let mut store = read(&dictionary, "#1=E(1.,$);#2=E(2.,#1);");
    let (before, first) = (store.clone(), store.find(1).unwrap());
    let refusals = [
        store.set(first, "n", Value::String("x".into())),
        store.set(first, "n", Value::Real(f64::NAN)),
        store.set(first, "d", Value::Real(1.0)),
        store.set(first, "m", Value::Unset),
        store.create(&["f"], &[]).map(drop),
        store.remove(first),
    ];
    let refusals = refusals.map(|outcome| outcome.unwrap_err().to_string());
    let expected = [
        "e.n: expected REAL, found a string",
        "e.n: Part 21 cannot hold NaN",
        "e.d: the attribute is computed, so it cannot be set",
        "there is no attribute m in the instance",
        "there is no entity f",
        "#1 cannot be removed while #2 refers to it",
    ];
    assert_eq!(refusals, expected);
    assert_eq!(store, before);
}

#[test]
fn values_outlive_the_tidying_of_overwritten_ones() {
    let mut store = read(
        &dictionary("ENTITY e; s : STRING; next : e; END_ENTITY;"),
        "#1=E('a',#2);#2=E('b',#1);#3=E(;",
    );
    let (before, first) = (store.clone(), store.find(1).unwrap());
    for text in std::iter::repeat_n("x".repeat(100_000), 50).chain(["a".into()]) {
        store.set(first, "s", Value::String(text)).unwrap();
    }
    assert_eq!(store, before);
}

/// The file was written by the release that introduced its format, and must never be regenerated.
#[test]
fn a_dictionary_of_format_1_still_opens() {
    let bytes = std::fs::read(repository("tests/validate/format-1.dictionary")).unwrap();
    let store = Store::new(Dictionary::from_bytes(&bytes).unwrap().into());
    assert_eq!(store.call("factorial", &[Value::Integer(5)]), Ok(Value::Integer(120)));

    let mut later = bytes.clone();
    later[bytes.iter().position(|&byte| byte == 0).unwrap() + 1] = 99;
    assert!(
        matches!(Dictionary::from_bytes(&later), Err(Error::Dictionary(why)) if why.contains("format 99"))
    );
    assert!(Dictionary::from_bytes(&bytes[..bytes.len() / 2]).is_err());
}

#[test]
fn a_probe_finds_the_faults_of_validation_and_coverage_counts_the_verdicts() {
    use expressc_runtime::Validation;
    use expressc_runtime::probe::{PlanCache, Probe, Verdicts};

    let schema = dictionary("ENTITY e; n : OPTIONAL INTEGER; WHERE wr1 : n > 0; END_ENTITY;");
    let store = read(&schema, "#1=E(1);#2=E(0);#3=E($);#4=E(2);");
    let (findings, coverage) = store.validate_with_coverage(Validation::default());
    assert_eq!(
        coverage.rules["e.wr1"],
        Verdicts { true_count: 2, false_count: 1, unknown_count: 1 }
    );

    let plans = PlanCache::default();
    assert_eq!(Probe::new(&store, 1 << 18).faults(&plans, &[]), findings);
}
