//! Copying, merging and removing many instances at once.

use std::sync::{Arc, LazyLock};

use expressc_runtime::{Dictionary, Error, InstanceId, Store, Value};

use super::{dictionary, read};

static SCHEMA: LazyLock<Arc<Dictionary>> = LazyLock::new(|| {
    dictionary(
        "ENTITY node; next : LIST OF node; END_ENTITY;
         ENTITY style; item : node; palette : OPTIONAL node; END_ENTITY;
         ENTITY layer; styles : SET OF style; corners : OPTIONAL ARRAY [1:1] OF node; END_ENTITY;
         ENTITY a; name : STRING; size : INTEGER; END_ENTITY; ENTITY b; name : INTEGER; END_ENTITY;
         ENTITY both SUBTYPE OF (a, b); DERIVE SELF\\a.size : INTEGER := 1; END_ENTITY;",
    )
});

/// Two parts, #1 and #5, that share #4. The first has a cycle, and each has a style.
const PARTS: &str = "#1=NODE((#2));#2=NODE((#3,#4));#3=NODE((#2));#4=NODE(());#5=NODE((#4));\
    #6=STYLE(#3,#4);#7=STYLE(#5,#4);#8=LAYER((#6,#7),$);";

fn ids<const N: usize>(store: &Store, numbers: [u64; N]) -> [InstanceId; N] {
    numbers.map(|number| store.find(number).unwrap())
}

fn data(store: &Store) -> String {
    store.instances().map(|id| store.display(id).to_string()).collect()
}

#[test]
fn a_copy_has_all_that_its_roots_refer_to_and_the_attachments_asked_for() {
    let (source, mut target) = (read(&SCHEMA, PARTS), read(&SCHEMA, "#10=NODE(());"));
    let roots = source.with_attached(ids(&source, [1]), &["style.item"]).unwrap();
    assert_eq!(roots, ids(&source, [1, 6]));
    let copies = target.import(&source, roots).unwrap();
    let expected = "#10=NODE(());#11=NODE((#12));#12=NODE((#13,#14));#13=NODE((#12));#14=NODE(());#15=STYLE(#13,#14);";
    assert_eq!(data(&target), expected);
    assert_eq!(ids(&source, [6, 7]).map(|id| copies.of_instance(id)), [target.find(15), None]);
    assert_eq!(copies.of_instance(target.find(10).unwrap()), None);
    assert_eq!(target.users(target.find(13).unwrap()), ids(&target, [12, 15]));

    assert_eq!(source.with_attached(ids(&source, [1]), &["style", "layer"]).unwrap().len(), 4);
    let refusal = source.with_attached(ids(&source, [1]), &["style.colour"]);
    assert_eq!(refusal.unwrap_err().to_string(), "there is no attribute style.colour");
}

#[test]
fn a_merge_copies_everything_or_nothing() {
    let mut target = read(&SCHEMA, "#1=NODE(());");
    assert_eq!(
        target.merge(&read(&SCHEMA, "#9=MYSTERY(#1);#1=NODE(());")).unwrap().iter().len(),
        2
    );
    assert_eq!(data(&target), "#1=NODE(());#2=MYSTERY(#3);#3=NODE(());");
    let before = target.clone();
    let other = dictionary("ENTITY node; rest : LIST OF node; END_ENTITY;");
    for (source, reason) in [
        (read(&SCHEMA, "#1=NODE((#2));"), "#1 (node) refers to #2, which is not defined"),
        (read(&SCHEMA, "#1=NODE(());\n2=NODE(());"), "the text on line 9 could not be read"),
        (read(&other, "#1=NODE(());"), "#1 (node) has other attributes in s"),
    ] {
        assert_eq!(target.merge(&source).unwrap_err(), Error::NotCopied(reason.into()));
    }
    assert_eq!(target, before);
}

#[test]
fn a_cycle_goes_at_once_or_not_at_all() {
    let mut store = read(&SCHEMA, PARTS);
    assert_eq!(store.remove_all(ids(&store, [1, 2, 3])), Err(Error::InUse { instance: 3, by: 6 }));
    assert_eq!(data(&store), PARTS);
    store.remove_all(ids(&store, [1, 2, 3, 6, 8, 3])).unwrap();
    assert_eq!(data(&store), "#4=NODE(());#5=NODE((#4));#7=STYLE(#5,#4);");
}

#[test]
fn dependents_go_unless_something_else_needs_them() {
    let mut store = read(&SCHEMA, PARTS);
    assert_eq!(store.clone().remove_with_dependents(ids(&store, [1])), Ok(1));
    let roots = store.with_attached(ids(&store, [1]), &["style.item"]).unwrap();
    assert_eq!(
        store.remove_with_dependents(roots.clone()),
        Err(Error::InUse { instance: 6, by: 8 })
    );
    assert_eq!(store.detach(roots.clone()).unwrap(), ids(&store, [8]));
    assert_eq!(store.remove_with_dependents(roots), Ok(4));
    assert_eq!(data(&store), "#4=NODE(());#5=NODE((#4));#7=STYLE(#5,#4);#8=LAYER((#7),$);");
}

#[test]
fn detaching_leaves_mandatory_references_and_arrays() {
    let mut store =
        read(&SCHEMA, "#1=NODE(());#2=STYLE(#1,#1);#3=LAYER((),(#1));#4=NODE((#1,#4,#1));");
    assert_eq!(store.detach(ids(&store, [1])).unwrap(), ids(&store, [2, 4]));
    assert_eq!(data(&store), "#1=NODE(());#2=STYLE(#1,$);#3=LAYER((),(#1));#4=NODE((#4));");
}

#[test]
fn a_long_chain_needs_no_deep_stack() {
    let chain: String =
        (1..50_000).map(|number| format!("#{number}=NODE((#{}));", number + 1)).collect();
    let (mut store, mut copy) =
        (read(&SCHEMA, &(chain + "#50000=NODE((#1));")), Store::new(SCHEMA.clone()));
    copy.import(&store, ids(&store, [1])).unwrap();
    assert!(data(&copy) == data(&store));
    assert_eq!(store.remove_with_dependents(ids(&store, [1])), Ok(50_000));
}

#[test]
fn attributes_come_with_names_that_get_takes() {
    let store = read(&SCHEMA, "#1=BOTH('x',*,2);");
    let (id, attributes) =
        (store.find(1).unwrap(), store.attributes(store.find(1).unwrap()).unwrap());
    let expected = [
        ("a.name", Value::String("x".into())),
        ("size", Value::Derived),
        ("b.name", Value::Integer(2)),
    ];
    assert_eq!(attributes, expected.map(|(name, value)| (name.into(), value)));
    assert_eq!(store.get(id, &attributes[2].0), Ok(Value::Integer(2)));
}
