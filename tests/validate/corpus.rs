//! Real exchange files, and the verdicts that others have given.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use expressc_runtime::{Cause, Dictionary, Finding, FindingKind, Store, Validation, Value};

use super::shortcuts::validate_plainly;
use crate::support::{Project, compile, corpus, shared};

/// The rows of a folder's index, each with its file read against its long form.
fn indexed(folder: &str) -> Vec<(Vec<String>, Store)> {
    let mut dictionaries: HashMap<String, Arc<Dictionary>> = HashMap::new();
    let index = std::fs::read_to_string(corpus(&format!("{folder}/index.tsv"))).unwrap();
    let read = |line: &str| {
        let row: Vec<_> = line.split('\t').map(String::from).collect();
        let dictionary = dictionaries.entry(row[1].clone()).or_insert_with(|| {
            let compilation = compile(&[corpus(&format!("longform/{}", row[1]))], &[]);
            Arc::new(expressc_lower::dictionary(&compilation, compilation.chosen[0]))
        });
        let bytes = std::fs::read(corpus(&format!("{folder}/{}", row[0]))).unwrap();
        (row, Store::from_part21(Arc::clone(dictionary), &bytes))
    };
    index.lines().skip(1).map(read).collect()
}

/// Fixtures that pass in IfcOpenShell and break a rule as the schema writes it, with that rule.
const DISPUTED: &[(&str, &str)] = &[
    // 'CENTER' is not IN a list that has 'center': strings keep their letter case.
    ("pass-3-box-alignment-CENTER-uppercase-ifc2x3.ifc", "IfcBoxAlignment.WR1"),
];

#[test]
#[ignore = "needs ../shared/corpus"]
fn the_verdicts_of_the_rule_fixtures_are_met() {
    let (fixtures, mut wrong) = (indexed("rules"), Vec::new());
    assert_eq!(fixtures.len(), 173);
    for (row, store) in fixtures {
        let is_rule = |it: &Finding| matches!(it.kind, FindingKind::Where | FindingKind::Global);
        let mut findings = store.validate();
        findings.retain(|it| row[3] == "all" || is_rule(it) == (row[3] == "where+global"));
        let rules: Vec<_> = findings.iter().filter_map(|it| it.rule.as_deref()).collect();
        let named = row[4]
            .split(';')
            .map(|it| it.split('@').next().unwrap())
            .filter(|it| it.starts_with("Ifc") && !it.contains(' '));
        let is_met = match DISPUTED.iter().find(|(name, _)| row[0].ends_with(name)) {
            Some((_, rule)) => rules == [*rule],
            None if row[2] == "pass" => findings.is_empty(),
            None => {
                !findings.is_empty() && { named }
                    .all(|name| rules.iter().any(|rule| rule.starts_with(name)))
            }
        };
        if !is_met || findings.iter().any(|it| !it.evaluated) {
            wrong.push(format!("{} ({}): {:?}", row[0], row[4], super::messages(&findings)));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// How often each rule or attribute is faulted in each IFC file; the others are clean.
const IFC_FINDINGS: &[(&str, &str)] = &[
    ("ifc2x3-tekla2019.ifc", "IfcObjectPlacement.PlacesObject 6, IfcQuantityWeight.WR22 2"),
    ("ifc2x3-vectorworks2016.ifc", "IfcFlowSegmentType 1, IfcObjectPlacement.PlacesObject 3"),
    ("ifc2x3-allplan2016.ifc", "IfcObjectPlacement.PlacesObject 2"),
    ("ifc2x3-strucad.ifc", "IfcObjectPlacement.PlacesObject 3, IfcPositiveLengthMeasure.WR1 3"),
    (
        "ifc4-archicad20-fzk-haus.ifc",
        "IfcOwnerHistory.CorrectChangeAction 1, IfcPositiveRatioMeasure.WR1 8, IfcQuantityLength.WR22 9, \
         IfcRelSpaceBoundary.CorrectPhysOrVirt 5, IfcRelSpaceBoundary.RelatedBuildingElement 5, \
         IfcShapeModel.WR11 140, IfcTypeObject.NameRequired 2",
    ),
    (
        // The index lacks IfcPropertyEnumeration.UR1, since IfcOpenShell checks no UNIQUE rule but a few.
        // Its six faults of enumeration are those of Description and Expression, in three shifted instances.
        "ifc4-ifcdoc-psets.ifc",
        "FILE_DESCRIPTION.description 1, FILE_NAME.author 1, FILE_NAME.authorization 1, FILE_NAME.organization 1, \
         IfcExternalReference.WR1 391, IfcPropertyEnumeration.UR1 134, IfcRoot.Description 3, IfcRoot.OwnerHistory 3, \
         IfcRoot.UR1 134, IfcSimplePropertyTemplate.Expression 3, IfcSimplePropertyTemplate.TemplateType 3, other 3",
    ),
];

/// How often each rule or attribute is faulted.
fn by_rule(findings: &[Finding]) -> Vec<String> {
    let mut counts = BTreeMap::<_, usize>::new();
    for finding in findings {
        *counts.entry(finding.rule.as_deref().unwrap_or("other")).or_default() += 1;
    }
    counts.iter().map(|(rule, count)| format!("{rule} {count}")).collect()
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn real_files_are_read_written_and_validated_in_full() {
    let files = indexed("data");
    assert_eq!(files.len(), 25);
    for (row, store) in files {
        let name = &row[0];
        assert_eq!(
            (store.instances().count().to_string(), store.syntax_findings()),
            (row[2].clone(), &[][..]),
            "{name}"
        );
        let again =
            Store::from_part21(Arc::clone(store.dictionary()), store.to_part21().as_bytes());
        assert!(again == store, "{name}");
        assert!(
            store
                .instances()
                .zip(again.instances())
                .all(|(a, b)| store.values(a) == again.values(b)),
            "{name}"
        );

        let findings = store.validate();
        // The one representation in a context of the Inventor file has an entity that AP203 lacks.
        let unevaluated = findings.iter().filter(|it| !it.evaluated).count();
        assert_eq!(unevaluated, usize::from(name == "ap203-inventor2015.stp"), "{name}");
        if name.ends_with(".ifc") {
            let expected = IFC_FINDINGS.iter().find(|(file, _)| file == name).map_or("", |it| it.1);
            assert_eq!(by_rule(&findings).join(", "), expected, "{name}");
        }
    }
}

/// The STEP files with their names, the one with many contexts last.
fn step_files() -> Vec<(String, Store)> {
    let files = indexed("data").into_iter().map(|(row, store)| (row[0].clone(), store));
    let mut files: Vec<_> = files.filter(|(name, _)| name.ends_with(".stp")).collect();
    let ap210 = files.iter().find(|(name, _)| name.starts_with("ap210")).unwrap().1.dictionary();
    let name = "ap210-package-model.stp";
    let bytes = std::fs::read(shared(&format!("sources/slow/{name}"))).unwrap();
    let store = Store::from_part21(Arc::clone(ap210), &bytes);
    files.push((name.into(), store));
    files
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn each_step_file_has_the_findings_recorded_and_each_false_rule_a_reason() {
    let (mut found, mut options) = (String::new(), Validation::default());
    options.explain = true;
    for (name, store) in step_files() {
        let findings = store.validate_with(options, |_, _| {});
        for finding in &findings {
            let is_rule = matches!(
                finding.kind,
                FindingKind::Where | FindingKind::Global | FindingKind::Unique
            );
            let is_settled = finding.evaluated || finding.cause == Some(Cause::InvalidInstance);
            assert!(is_settled && is_rule != finding.explanation.is_empty(), "{finding}");
        }
        found += &format!("{name}\n");
        found.extend(by_rule(&findings).iter().map(|line| format!("  {line}\n")));
    }
    let recorded = include_str!("step-findings.txt").lines().filter(|line| !line.starts_with('#'));
    assert_eq!(found.lines().collect::<Vec<_>>(), recorded.collect::<Vec<_>>());
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn the_shortcuts_change_no_finding_of_a_published_schema() {
    // Plain evaluation of the larger ones takes minutes.
    const MOST_INSTANCES: usize = 8000;
    for (name, store) in step_files() {
        if store.instances().count() <= MOST_INSTANCES {
            assert_eq!(store.validate(), validate_plainly(&store), "{name}");
        }
    }
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn the_ap210_files_validate_against_the_short_forms() {
    let files = [("mentor-boardstation", 7501), ("visula", 15655), ("zuken-cr5000", 33260)];
    let paths = files.map(|(name, _)| corpus(&format!("data/ap210-{name}.stp")));
    let mut command = Project::new().command();
    command
        .current_dir(corpus(""))
        .args(["validate", "-I", "ap210", "--message-format", "json"])
        .args(paths);
    let lines = crate::support::Run::of(&mut command).exits(1).json();
    let summaries = lines.iter().filter(|it| it["kind"] == "summary");
    let counts: Vec<_> =
        summaries.map(|it| (it["instances"].as_u64(), it["not_evaluated"].as_u64())).collect();
    assert_eq!(counts, files.map(|(_, instances)| (Some(instances), Some(0))));
    assert!(
        !lines
            .iter()
            .any(|it| it["message"].as_str().is_some_and(|it| it.contains("is not an entity")))
    );
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn every_file_is_saved_with_its_own_bytes_and_a_change_touches_only_its_value() {
    for (row, mut store) in indexed("data") {
        let bytes = std::fs::read(corpus(&format!("data/{}", row[0]))).unwrap();
        assert!(store.to_saved() == bytes, "{}", row[0]);
        let ids: Vec<_> = store.instances().collect();
        for &id in &ids {
            let (name, value) = store.attributes(id).unwrap().into_iter().next().unzip();
            if let (Some(name), Some(value @ Value::String(_))) = (name, value) {
                store.set(id, &name, value).unwrap();
            }
        }
        assert!(store.to_saved() == bytes, "{}", row[0]);

        let renamed = Value::String("renamed".into());
        assert!(ids.iter().any(|&id| store.set(id, "name", renamed.clone()).is_ok()));
        let saved = store.to_saved();
        let (before, after) =
            saved.split_at(saved.windows(9).position(|it| it == b"'renamed'").unwrap());
        assert!(bytes.starts_with(before) && bytes.ends_with(&after[9..]), "{}", row[0]);
    }
}
