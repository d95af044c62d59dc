//! What the search finds, and what it proves.

use std::sync::Arc;

use expressc_runtime::{Dictionary, Store};
use expressc_sample::{Request, Sample, Sampler};
use expressc_validate::finding_names;

use crate::support::compile_valid;

const SHAPES: &str = include_str!("shapes.exp");

fn dictionary(text: &str) -> Arc<Dictionary> {
    let compilation = compile_valid(text);
    expressc_lower::dictionary(&compilation, *compilation.roots().first().unwrap()).into()
}

fn sample(sampler: &Sampler<'_>, entity: &str, request: Request) -> Sample {
    sampler.sample(&Request { entities: vec![sampler.entity(entity).unwrap()], ..request })
}

fn sample_of(declarations: &str, entity: &str) -> Sample {
    let dictionary = dictionary(&format!("SCHEMA s; {declarations} END_SCHEMA;"));
    sample(&Sampler::new(&dictionary, &[]), entity, Request { trials: 300, ..Request::default() })
}

#[test]
fn every_entity_has_a_valid_sample_with_any_seed_and_when_full() {
    let dictionary = dictionary(SHAPES);
    let sampler = Sampler::new(&dictionary, &[]);
    for name in dictionary.entities().map(|(_, entity)| &entity.names.declared) {
        for seed in 0..4 {
            let found =
                sample(&sampler, name, Request { seed, full: seed == 3, ..Request::default() });
            let store = Store::from_part21(Arc::clone(&dictionary), found.text.as_bytes());
            assert!(
                found.is_success && store.validate().is_empty(),
                "{name}, seed {seed}:\n{}",
                found.text
            );
            assert!(!store.instances_of(name).unwrap().is_empty(), "{}", found.text);
        }
    }
}

#[test]
fn every_rule_can_be_broken_alone() {
    let dictionary = dictionary(SHAPES);
    let sampler = Sampler::new(&dictionary, &[]);
    for rule in dictionary.rule_names() {
        let found =
            sampler.sample(&Request { aim: sampler.aim(rule, false).ok(), ..Request::default() });
        let findings =
            Store::from_part21(Arc::clone(&dictionary), found.text.as_bytes()).validate();
        assert_eq!(finding_names(&findings), [rule], "{}", found.text);
        assert!(found.is_success && found.text.contains(&format!("/* expect: {rule} */")));
    }
}

#[test]
fn a_sample_has_the_fewest_instances() {
    let dictionary = dictionary(SHAPES);
    let sampler = Sampler::new(&dictionary, &[]);
    let fewest = [
        ("Part", 1),
        ("Person", 1),
        ("Ring", 2),
        ("Grid", 4),
        ("Box", 4),
        ("Order", 2),
        ("Audit", 6),
        ("Licence", 3),
    ];
    for (name, count) in fewest {
        let found = sample(&sampler, name, Request::default());
        assert_eq!(found.verdict.totals().instances, count, "{}", found.text);
    }
}

#[test]
fn the_seed_alone_decides_the_bytes() {
    let text = |seed| {
        sample(
            &Sampler::new(&dictionary(SHAPES), &[]),
            "Audit",
            Request { seed, ..Request::default() },
        )
        .text
    };
    assert_eq!(text(7), text(7));
    assert_ne!(text(7), text(8));
}

#[test]
fn full_fills_what_the_rules_allow() {
    let dictionary = dictionary(SHAPES);
    let (sampler, full) =
        (Sampler::new(&dictionary, &[]), Request { full: true, ..Request::default() });
    assert!(sample(&sampler, "Grid", Request::default()).text.contains("/* note */ $"));
    assert!(!sample(&sampler, "Grid", full.clone()).text.contains('$'));
    assert!(sample(&sampler, "Nameless", full).text.contains("/* name */ $"));
}

#[test]
fn what_cannot_exist_is_given_its_reason() {
    let cases = [
        (
            "TYPE t = EXTENSIBLE SELECT; END_TYPE; ENTITY b; v : SET [1:?] OF t; END_ENTITY; ENTITY a; w : b; END_ENTITY;",
            "a.w needs a value, but b.v needs a value, but the select t is empty in s",
        ),
        (
            "ENTITY a ABSTRACT SUPERTYPE; END_ENTITY;",
            "a is abstract, and has no concrete subtype in s",
        ),
        (
            "ENTITY r SUPERTYPE OF (ONEOF (b, c)); END_ENTITY; ENTITY b SUBTYPE OF (r); END_ENTITY;
          ENTITY c SUBTYPE OF (r); END_ENTITY; ENTITY a SUBTYPE OF (b, c); END_ENTITY;",
            "the subtype constraints contradict each other: the SUPERTYPE clause of r does not allow b and c in one instance",
        ),
        (
            "ENTITY r SUPERTYPE OF (ONEOF (b, c) AND d); END_ENTITY; ENTITY b SUBTYPE OF (r); END_ENTITY;
          ENTITY c SUBTYPE OF (r); END_ENTITY; ENTITY d SUBTYPE OF (r); END_ENTITY; ENTITY a SUBTYPE OF (b, c); END_ENTITY;",
            "the subtype constraints contradict each other: the SUPERTYPE clause of r does not allow b and c in one instance",
        ),
        (
            "ENTITY a; v : INTEGER; WHERE wr1: NOT EXISTS(v); END_ENTITY;",
            "a.wr1 is always FALSE, because v is not OPTIONAL",
        ),
        (
            "ENTITY a; v : SET OF a; WHERE wr1: 'S.A' IN TYPEOF(v); END_ENTITY;",
            "a.wr1 is always FALSE, because v is an aggregate, and so is not of type 'S.A'",
        ),
        (
            "ENTITY a; v : SET [1:?] OF a; WHERE wr1: SIZEOF(QUERY(x <* v | NOT ('T.A' IN TYPEOF(x)))) = 0; END_ENTITY;",
            "a.wr1 is always FALSE, because 'T.A' names no type that s can see, and v cannot be empty",
        ),
        (
            "ENTITY a; END_ENTITY; ENTITY b ABSTRACT SUPERTYPE; END_ENTITY; RULE r FOR (b); WHERE wr1: SIZEOF(b) = 1; END_RULE;",
            "the global rule r.wr1 fails unless there is a b, but b is abstract, and has no concrete subtype in s",
        ),
    ];
    for (declarations, reason) in cases {
        let found = sample_of(declarations, "a");
        assert!(!found.is_success, "{}", found.text);
        assert_eq!(found.proof.as_deref(), Some(reason));
    }
}

#[test]
fn a_search_that_fails_claims_no_proof_and_keeps_its_best_attempt() {
    let found = sample_of(
        "ENTITY a; v, w : INTEGER; WHERE wr1: (v > 5) AND (v < 3); wr2: w = 77; END_ENTITY;",
        "a",
    );
    assert!(!found.is_success && found.proof.is_none());
    assert_eq!(finding_names(&found.verdict.findings), ["a.wr1"]);
    assert!(
        found.text.contains("/* failed attempt: it breaks a.wr1 */")
            && found.text.contains("/* w */ 77")
    );
}

#[test]
fn an_entity_that_cannot_stand_alone_gets_a_user() {
    let dictionary = dictionary(
        "SCHEMA s; REFERENCE FROM t (unit); ENTITY measure; of_unit : unit; END_ENTITY; END_SCHEMA;
         SCHEMA t; ENTITY unit; END_ENTITY; END_SCHEMA;",
    );
    let found = sample(&Sampler::new(&dictionary, &[]), "unit", Request::default());
    assert!(found.is_success && found.text.contains("#2=MEASURE("), "{}", found.text);
}

#[test]
fn endless_rules_and_huge_bounds_end_in_a_verdict() {
    let cases = [
        "ENTITY a; v : LIST [1000000000:?] OF INTEGER; END_ENTITY;",
        "ENTITY a; v : STRING(2000000000) FIXED; END_ENTITY;",
        "TYPE t = LIST [1:?] OF u; END_TYPE; TYPE u = SELECT (t); END_TYPE; ENTITY a; v : t; END_ENTITY;",
        "ENTITY a; v : SET [3:?] OF BOOLEAN; END_ENTITY;",
        "ENTITY a; v : LIST OF INTEGER; WHERE wr1: SIZEOF(v) > 1000000000; END_ENTITY;",
        "ENTITY a; v : INTEGER; WHERE wr1: f(v); END_ENTITY; FUNCTION f(x : INTEGER) : BOOLEAN; RETURN (f(x + 1)); END_FUNCTION;",
    ];
    for declarations in cases {
        let found = sample_of(declarations, "a");
        assert!(!found.is_success && !found.verdict.is_valid(), "{declarations}");
    }
}

#[test]
fn a_redeclared_attribute_is_proved_impossible_if_its_first_select_is_empty() {
    let dictionary = dictionary(
        "SCHEMA s; USE FROM base (item, compound);
         TYPE areas = SET [1:?] OF area; END_TYPE;
         TYPE narrow = SELECT (areas); END_TYPE;
         ENTITY area SUBTYPE OF (item); END_ENTITY;
         ENTITY holed SUBTYPE OF (compound); SELF\\compound.element : narrow; END_ENTITY;
         END_SCHEMA;
         SCHEMA base;
         TYPE items = SET [1:?] OF item; END_TYPE;
         TYPE wide = SELECT (items); END_TYPE;
         ENTITY item; END_ENTITY;
         ENTITY compound; element : wide; END_ENTITY;
         END_SCHEMA;",
    );
    let found = sample(&Sampler::new(&dictionary, &[]), "holed", Request::default());
    assert_eq!(
        found.proof.as_deref(),
        Some("holed.element needs a value, but the select wide is empty in s")
    );
}

#[test]
fn a_best_attempt_has_a_sound_structure_rather_than_fewer_wrong_derived_values() {
    let found = sample_of(
        "ENTITY plan; INVERSE steps : SET [1:?] OF task FOR owner; END_ENTITY;
         ENTITY task; owner : plan;
         DERIVE inputs : SET [1:1] OF plan := nothing(1); outputs : SET [1:1] OF plan := nothing(2);
         END_ENTITY;
         FUNCTION nothing (n : INTEGER) : SET OF plan; RETURN ([]); END_FUNCTION;",
        "plan",
    );
    assert_eq!(finding_names(&found.verdict.findings), ["task.inputs", "task.outputs"]);
}
