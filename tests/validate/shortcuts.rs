//! The evaluator's shortcuts give the verdicts of plain evaluation, with less work.

use std::fmt::Write;
use std::sync::{Arc, LazyLock};

use expressc_runtime::{Budget, Dictionary, Finding, Store, Validation};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;

use super::{dictionary_of, messages, read};
use crate::support::seeded;

static SCHEMA: LazyLock<Arc<Dictionary>> =
    LazyLock::new(|| dictionary_of(include_str!("shortcuts.exp")));

/// More than the evaluator scans without an index.
const EACH: usize = 9;

pub(super) fn validate_plainly(store: &Store) -> Vec<Finding> {
    let mut options = Validation::default();
    options.plain = true;
    store.validate_with(options, |_, _| {})
}

fn references(first: usize, positions: impl IntoIterator<Item = usize>) -> String {
    let numbers: Vec<_> = positions.into_iter().map(|at| format!("#{}", first + at)).collect();
    numbers.join(",")
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn random_graphs_get_the_verdicts_of_plain_evaluation(
        nodes in vec((any::<bool>(), 0..4, vec(0..EACH, 0..3)), EACH),
        sheets in vec((btree_set(0..EACH, 0..3), 0..EACH), EACH),
        sizes in vec(0..4, EACH),
        links in vec((0..EACH, 0..EACH), 0..2 * EACH),
        may_have_cycles: bool,
    ) {
        let mut data = String::new();
        for (at, (is_leaf, weight, mut below)) in nodes.into_iter().enumerate() {
            below.retain(|&other| may_have_cycles || other > at);
            let entity = if is_leaf { "LEAF" } else { "NODE" };
            writeln!(data, "#1{at}={entity}({weight},({}));#2{at}=FRAME({});", references(10, below), sizes[at])?;
        }
        for (at, (nodes, frame)) in sheets.into_iter().enumerate() {
            writeln!(data, "#3{at}=SHEET(({}),#2{frame});", references(10, nodes))?;
        }
        for (at, (source, target)) in links.into_iter().enumerate() {
            writeln!(data, "#4{at:02}=LINK(#1{source},#1{target});")?;
        }
        let mut store = read(&SCHEMA, &data);
        // As it is written, that search never ends in a cycle.
        if may_have_cycles {
            store.skip_rule("searches")?;
        }
        let (quick, plain) = (store.validate(), validate_plainly(&store));
        prop_assert!(plain.iter().all(|finding| finding.evaluated));
        prop_assert_eq!(messages(&quick), messages(&plain));
    }
}

/// Whether a rule has a verdict within so many steps, with shortcuts and without.
fn fits(data: &str, rule: &str, steps: u64) -> [bool; 2] {
    let (mut store, mut budget) = (read(&SCHEMA, data), Budget::default());
    budget.steps = steps;
    store.set_budget(budget);
    for other in SCHEMA.rule_names().filter(|&name| name != rule) {
        store.skip_rule(other).unwrap();
    }
    [store.validate(), validate_plainly(&store)]
        .map(|findings| findings.iter().all(|finding| finding.evaluated))
}

#[test]
fn a_nested_query_does_not_try_every_pair() {
    let mut data = String::new();
    for at in 1..=1000 {
        let (node, frame) = (at * 10, at * 10 + 1);
        writeln!(data, "#{node}=NODE({at},());#{frame}=FRAME({at});").unwrap();
        writeln!(data, "#{at}2=SHEET((#{node}),#{frame});#{at}3=LINK(#{node},#{node});").unwrap();
    }
    for rule in ["searches.through_call", "joins.member", "joins.same", "joins.equal"] {
        assert_eq!(fits(&data, rule, 100_000), [true, false], "{rule}");
    }
}

#[test]
fn a_walk_does_not_try_every_path() {
    // A ladder, in which both nodes of a rung lead to both of the next.
    let mut data = String::from("#10=NODE(1,());#11=NODE(1,());");
    for rung in 1..40 {
        for (side, other) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let (upper, lower) = (format!("#{}{side}", rung + 1), format!("#{rung}{other}"));
            writeln!(data, "#9{rung:02}{side}{other}=LINK({upper},{lower});").unwrap();
            if other == 0 {
                writeln!(data, "{upper}=NODE(1,(#{rung}0,#{rung}1));").unwrap();
            }
        }
    }
    for rule in ["walks.closure", "walks.gathered", "walks.cycles"] {
        assert_eq!(fits(&data, rule, 300_000), [true, false], "{rule}");
    }
}
