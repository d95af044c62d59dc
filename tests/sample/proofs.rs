//! No data contradicts a proof. Small random schemas get random data, and the validator judges it.

use std::sync::Arc;

use expressc_runtime::{Dictionary, Store, Validation};
use expressc_sample::{Request, Sampler};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use crate::support::{compile_text, seeded};

const SCHEMAS: usize = 150;
const FILES_PER_SCHEMA: usize = 40;
const RULES_PER_SCHEMA: usize = 6;

const AGGREGATES: &[&str] =
    &["ARRAY [1:2] OF", "ARRAY [1:2] OF OPTIONAL", "LIST [0:2] OF", "SET [1:2] OF", "BAG [1:?] OF"];
const TYPE_NAMES: &[&str] =
    &["'S.PART'", "'S.NUT'", "'S.KIT'", "'S.BIG_KIT'", "'S.MISSING'", "'S.FEW'"];
const ROLES: &[&str] = &["'S.BOX.KIT'", "'S.BOX.EXTRA'", "'S.BOX.MISSING'", "''"];

struct Writer(TestRunner);

impl Writer {
    fn below(&mut self, limit: usize) -> usize {
        (0..limit).new_tree(&mut self.0).unwrap().current()
    }

    fn any(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.below(choices.len())]
    }

    fn schema(&mut self) -> String {
        let mut rules = |count: usize| -> String {
            (1..=count)
                .map(|number| format!("WR{number}: {};\n", self.condition(2, &["SELF"])))
                .collect()
        };
        let rules = rules(RULES_PER_SCHEMA);
        format!(
            "SCHEMA s;
            TYPE few = {}; END_TYPE;
            ENTITY part {}; END_ENTITY;
            ENTITY nut SUBTYPE OF (part); END_ENTITY;
            ENTITY bolt SUBTYPE OF (part); END_ENTITY;
            ENTITY washer SUBTYPE OF ({}); END_ENTITY;
            ENTITY kit; main : {} part; parts : {} {} part;
            INVERSE boxes : SET OF box FOR kit; WHERE {rules} END_ENTITY;
            ENTITY big_kit SUBTYPE OF (kit); {} END_ENTITY;
            ENTITY box; kit : kit; extra : {} few; END_ENTITY;
            END_SCHEMA;",
            self.any(&["EXTENSIBLE SELECT", "SELECT (kit, nut)", "SELECT (washer)"]),
            self.any(&[
                "",
                "ABSTRACT SUPERTYPE",
                "SUPERTYPE OF (ONEOF (nut, bolt))",
                "SUPERTYPE OF (nut AND bolt)"
            ]),
            self.any(&["nut, bolt", "part"]),
            self.any(&["", "OPTIONAL"]),
            self.any(&["", "OPTIONAL"]),
            self.any(AGGREGATES),
            self.any(&["", "DERIVE SELF\\kit.main : part := ?;"]),
            self.any(&["", "OPTIONAL"]),
        )
    }

    /// `instances` are the names that stand for one.
    fn condition(&mut self, depth: usize, instances: &[&'static str]) -> String {
        let value = self.any(&[instances, &["main", "parts", "boxes", "parts[1]"]].concat());
        match self.below(if depth == 0 { 3 } else { 9 }) {
            0 => format!("{} IN TYPEOF({value})", self.any(TYPE_NAMES)),
            1 => format!("EXISTS({value})"),
            2 => self.any(&["TRUE", "FALSE", "UNKNOWN"]).into(),
            3 => format!("NOT ({})", self.condition(depth - 1, instances)),
            4 | 5 => {
                let [left, right] = [(); 2].map(|()| self.condition(depth - 1, instances));
                format!("({left}) {} ({right})", self.any(&["AND", "OR", "XOR"]))
            }
            _ => {
                let aggregate = self.aggregate(depth);
                format!(
                    "SIZEOF({aggregate}) {} {}",
                    self.any(&["=", "<>", ">", "<", ">=", "<="]),
                    self.below(3)
                )
            }
        }
    }

    fn aggregate(&mut self, depth: usize) -> String {
        match self.below(if depth == 0 { 3 } else { 7 }) {
            0 => self.any(&["parts", "parts", "boxes"]).into(),
            1 => format!("USEDIN(SELF, {})", self.any(ROLES)),
            2 => format!("[{}] * TYPEOF(main)", self.any(TYPE_NAMES)),
            _ => format!(
                "QUERY(it <* {} | {})",
                self.aggregate(depth - 1),
                self.condition(depth - 1, &["it", "SELF"])
            ),
        }
    }

    /// The types are often wrong. Such a file is passed over.
    fn data(&mut self) -> String {
        let parts = ["PART()", "NUT()", "BOLT()", "WASHER()", "(BOLT()NUT()PART())"];
        let (first, second) = (self.any(&parts), self.any(&parts));
        let (kit, main) =
            (self.any(&["KIT", "KIT", "BIG_KIT"]), self.any(&["#1", "#1", "#1", "$", "*"]));
        let list = self.any(&["(#1,#2)", "(#1,#2)", "(#1,#2)", "(#1)", "(#1,$)", "()", "$"]);
        let user = match self.any(&["", "", "$", "#1", "#3"]) {
            "" => String::new(),
            extra => format!("#4=BOX(#3,{extra});"),
        };
        format!(
            "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('S'));\
             ENDSEC;DATA;#1={first};#2={second};#3={kit}({main},{list});{user}ENDSEC;END-ISO-10303-21;"
        )
    }
}

#[test]
fn no_data_contradicts_a_proof() {
    let (mut proofs_tried, mut structure_only) = (0, Validation::default());
    structure_only.rules = false;
    let mut writer = Writer(TestRunner::new(seeded(1)));
    for _ in 0..SCHEMAS {
        let schema = writer.schema();
        let compilation = compile_text(&schema);
        assert!(!compilation.has_errors(), "{schema}");
        let dictionary: Arc<Dictionary> =
            expressc_lower::dictionary(&compilation, compilation.chosen[0]).into();
        let sampler = Sampler::new(&dictionary, &[]);
        for data in (0..FILES_PER_SCHEMA).map(|_| writer.data()) {
            let store = Store::from_part21(Arc::clone(&dictionary), data.as_bytes());
            if store
                .validate_with(structure_only, |_, _| {})
                .iter()
                .any(|finding| finding.is_fault())
            {
                continue;
            }
            let (findings, coverage) = store.validate_with_coverage(Validation::default());
            let is_valid = findings.iter().all(|finding| !finding.is_fault());
            for (rule, counts) in &coverage.rules {
                for (verdict, count) in [(true, counts.true_count), (false, counts.false_count)] {
                    let request =
                        Request { aim: sampler.aim(rule, verdict).ok(), ..Request::default() };
                    let Some(proof) = sampler.proof(&request) else { continue };
                    // The other proofs are about files that satisfy all other rules.
                    let applies = proof.starts_with(rule)
                        || findings.iter().all(|it| it.rule.as_ref() == Some(rule));
                    assert!(count == 0 || !applies, "{proof}\n{schema}\n{data}");
                    proofs_tried += 1;
                }
            }
            for (id, entity) in dictionary.entities().filter(|_| is_valid) {
                let proof = sampler.proof(&Request { entities: vec![id], ..Request::default() });
                let exists = !store.instances_of(&entity.names.declared).unwrap().is_empty();
                assert!(proof.is_none() || !exists, "{proof:?}\n{schema}\n{data}");
            }
        }
    }
    assert!(proofs_tried > 1000, "{proofs_tried}");
}
