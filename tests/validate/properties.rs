//! Seeded properties of the reader, the writer and the store.

use std::sync::{Arc, LazyLock};

use expressc_runtime::{Dictionary, HeaderEntity, Store, Value};
use proptest::collection::vec;
use proptest::prelude::*;

use super::{dictionary, file, read};
use crate::support::seeded;

static SCHEMA: LazyLock<Arc<Dictionary>> = LazyLock::new(|| {
    dictionary(
        "TYPE t = LIST [1:2] OF REAL; WHERE SELF[1] > 0; END_TYPE; TYPE c = SELECT (t, e); END_TYPE;
         ENTITY e; a : OPTIONAL c; b : LIST OF e; INVERSE i : SET [0:1] OF e FOR b; UNIQUE a; WHERE a <> b[1]; END_ENTITY;
         ENTITY f SUBTYPE OF (e); s : STRING; r : REAL; n : INTEGER; x : BINARY; END_ENTITY;",
    )
});

fn real() -> impl Strategy<Value = f64> {
    any::<u64>().prop_map(f64::from_bits).prop_filter("finite", |it| it.is_finite())
}

fn value() -> impl Strategy<Value = Value> {
    let simple = prop_oneof![
        Just(Value::Unset),
        Just(Value::Derived),
        any::<i64>().prop_map(Value::Integer),
        real().prop_map(Value::Real),
        "(?s)(.|['\\\\SX2]){0,12}".prop_map(Value::String),
        vec(any::<bool>(), 0..12).prop_map(|bits| Value::Binary(bits.into_iter().collect())),
        "[A-Z][A-Z0-9_]{0,4}".prop_map(Value::Enumeration),
    ];
    simple.prop_recursive(4, 24, 4, |inner| {
        prop_oneof![
            vec(inner.clone(), 0..4).prop_map(Value::List),
            ("[A-Z]{1,4}", inner).prop_map(|(name, it)| Value::Typed(name, it.into())),
        ]
    })
}

const PIECES: &[&str] = &[
    "#1",
    "#2",
    "#3=",
    "=",
    "E",
    "F",
    "T",
    "(",
    "(",
    ")",
    ")",
    ",",
    ";",
    ";\n#2=E(",
    "'",
    "\\",
    "\\S\\",
    "\\X2\\",
    "\"",
    "$",
    "*",
    ".",
    ".T.",
    "1",
    "-",
    "1.E",
    "/*",
    "*/",
    "\n",
    "é",
    "ENDSEC;",
    "DATA;",
    "ANCHOR;",
    "REFERENCE;",
    "<",
];

proptest! {
    #![proptest_config(seeded(512))]

    #[test]
    fn any_value_reads_back_as_it_was_written(values in vec(value(), 0..4)) {
        let mut store = Store::new(SCHEMA.clone());
        store.header_mut().entities.push(HeaderEntity::new("extra", values.clone()));
        let text = store.to_part21();
        let again = Store::from_part21(SCHEMA.clone(), text.as_bytes());
        prop_assert!(text.is_ascii() && again.syntax_findings().is_empty());
        prop_assert_eq!(&again.header().get("extra").unwrap().values, &values);
    }

    #[test]
    fn an_instance_keeps_every_bit(s in "(?s).*", r in real(), n in any::<i64>()) {
        let mut store = Store::new(SCHEMA.clone());
        store.create(&["f"], &[("s", Value::String(s.clone())), ("r", Value::Real(r)), ("n", Value::Integer(n))]).unwrap();
        let again = Store::from_part21(SCHEMA.clone(), store.to_part21().as_bytes());
        let get = |name| again.get(again.find(1).unwrap(), name).unwrap();
        prop_assert_eq!((get("s"), get("n")), (Value::String(s), Value::Integer(n)));
        prop_assert!(matches!(get("r"), Value::Real(read) if read.to_bits() == r.to_bits()));
    }

    #[test]
    fn a_real_is_the_nearest_to_its_digits(text in "-?[0-9]{1,21}\\.[0-9]{0,21}(E[+-]?[0-9]{1,2})?") {
        let store = read(&SCHEMA, &format!("#1=F($,(),'',{text},1,$);"));
        let read = store.get(store.find(1).unwrap(), "r").unwrap().as_f64().unwrap();
        prop_assert_eq!(read.to_bits(), text.parse::<f64>().unwrap().to_bits());
    }

    #[test]
    fn damaged_text_is_read_validated_and_written(edits in vec((0..400usize, 0..3usize, prop::sample::select(PIECES)), 1..8)) {
        let mut bytes = file("#1=E(T((1.)),(#2));\n#2=(E(#1,(#1))F('a',1.,1,\"0\"));\n#3=F($,(),'b',2.,2,\"0\");").into_bytes();
        for (at, removed, piece) in edits {
            let at = at % (bytes.len() - removed);
            bytes.splice(at..at + removed, piece.bytes());
        }
        let store = Store::from_part21(SCHEMA.clone(), &bytes);
        prop_assert!(store.validate().len() >= store.syntax_findings().len());
        let again = Store::from_part21(SCHEMA.clone(), store.to_part21().as_bytes());
        prop_assert!(!store.syntax_findings().is_empty() || again == store);
        prop_assert_eq!(store.to_saved(), bytes);
        let mut edited = store.clone();
        store.instances().for_each(|id| _ = edited.set(id, "b", Value::List(vec![])));
        let again = Store::from_part21(SCHEMA.clone(), &edited.to_saved());
        prop_assert!(!store.syntax_findings().is_empty() || again == edited);
    }

    #[test]
    fn the_index_of_users_follows_every_edit(edits in vec((0..3u8, 1..9u64, vec(1..9u64, 0..3)), 0..24)) {
        let mut store = read(&SCHEMA, "#1=E(#2,(#2,#3));#2=E($,(#1));#3=E($,());");
        let users = |store: &Store, number| {
            let mut users: Vec<_> = store.find(number).iter().flat_map(|&id| store.users(id)).map(|id| store.number(id)).collect();
            users.sort();
            users
        };
        for (edit, subject, targets) in edits {
            let targets = Value::List(targets.iter().filter_map(|&it| store.find(it)).map(Value::Instance).collect());
            match (edit, store.find(subject)) {
                (0, Some(id)) => store.set(id, "b", targets).unwrap(),
                (1, Some(id)) => prop_assert_eq!(store.users(id).iter().all(|&it| it == id), store.remove(id).is_ok()),
                _ => _ = store.create(&["e"], &[("b", targets)]).unwrap(),
            }
            let fresh = Store::from_part21(SCHEMA.clone(), store.to_part21().as_bytes());
            prop_assert!((1..9).all(|number| users(&store, number) == users(&fresh, number)));
        }
    }
}
