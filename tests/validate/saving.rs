//! Opening a file, and saving it with every byte that the program did not change.

use std::io::ErrorKind;
use std::sync::{Arc, LazyLock};

use expressc_runtime::{Dictionary, Error, FileName, HeaderEntity, InstanceId, Store, Value};
use proptest::collection::vec;
use proptest::prelude::*;

use super::{dictionary, file, read};
use crate::support::{Project, seeded};

static SCHEMA: LazyLock<Arc<Dictionary>> = LazyLock::new(|| {
    dictionary(
        "TYPE sizes = LIST OF REAL; END_TYPE; TYPE extent = SELECT (sizes, part); END_TYPE;
         ENTITY part; name : STRING; parts : LIST OF part; extent : OPTIONAL extent; END_ENTITY;
         ENTITY heavy SUBTYPE OF (part); mass : REAL; END_ENTITY; ENTITY light SUBTYPE OF (part); END_ENTITY;",
    )
});

fn saved(store: &Store) -> String {
    String::from_utf8(store.to_saved()).unwrap()
}

fn list(store: &Store, numbers: &[u64]) -> Value {
    Value::List(
        numbers.iter().filter_map(|&number| store.find(number)).map(Value::Instance).collect(),
    )
}

fn set(store: &mut Store, number: u64, attribute: &str, value: Value) {
    store.set(store.find(number).unwrap(), attribute, value).unwrap();
}

fn add(store: &mut Store) -> InstanceId {
    store
        .create(&["part"], &[("name", Value::String("new".into())), ("parts", Value::List(vec![]))])
        .unwrap()
}

#[test]
fn only_the_changed_values_are_written_anew() {
    let leaves = "#1=PART('',(),$);#2=PART('',(),$);#3=PART('',(),$);\n";
    let before = "#9 = ( heavy ( 1.50E+01 ) LIGHT()\n  PART( 'a', ( #1, /* two */ #2 ,\n #3 ), SIZES((1.0E0,2.00)) ) ) ; /* kept */";
    let sizes = |last| {
        Value::Typed("SIZES".into(), Value::List(vec![Value::Real(1.0), Value::Real(last)]).into())
    };
    let store = read(&SCHEMA, &format!("{leaves}{before}"));
    for (attribute, value, old, new) in [
        ("name", Value::String("é".into()), "'a'", r"'\X2\00E9\X0\'"),
        ("mass", Value::Real(15.0), "", ""),
        ("mass", Value::Real(2.0), "1.50E+01", "2."),
        ("extent", sizes(3.0), "2.00", "3."),
        ("extent", Value::Unset, "SIZES((1.0E0,2.00))", "$"),
        ("parts", list(&store, &[1, 2]), " ,\n #3", ""),
        ("parts", list(&store, &[1, 3]), ", /* two */ #2", " /* two */ "),
        ("parts", list(&store, &[2, 3]), "#1,", ""),
        (
            "parts",
            list(&store, &[3, 1, 2, 3, 1]),
            "( #1, /* two */ #2 ,\n #3",
            "(#3,  #1, /* two */ #2 ,\n #3, #1",
        ),
    ] {
        let mut store = store.clone();
        set(&mut store, 9, attribute, value);
        assert_eq!(saved(&store), file(&format!("{leaves}{}", before.replacen(old, new, 1))));
    }
}

#[test]
fn lines_come_and_go_in_the_encoding_and_with_the_line_ends_of_the_file() {
    let before = file("  #1=PART('a',(),$);  \n#2=PART('é',(),$); /* b */").replace('\n', "\r\n");
    let after = file("#2=PART('é',(),$); /* b */\n#3=PART('new',(),$);").replace('\n', "\r\n");
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{text}").into(),
        |text| text.chars().map(|letter| letter as u8).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for encode in encodings {
        let mut store = Store::from_part21(SCHEMA.clone(), &encode(&before));
        assert_eq!(store.to_saved(), encode(&before));
        store.remove(store.find(1).unwrap()).unwrap();
        add(&mut store);
        assert_eq!(store.to_saved(), encode(&after));
    }
}

#[test]
fn damaged_text_stays_with_all_that_it_names() {
    let data = "#1=PART('a',(),$);\n#2=PART('b',(),$);\n7=PART('c',(#1),$);\n#4=PART('d,(#2),$);";
    let mut store = read(&SCHEMA, data);
    assert_eq!(
        store.remove(store.find(1).unwrap()),
        Err(Error::InUseByText { instance: 1, line: 10 })
    );
    assert_eq!(
        store.remove(store.find(2).unwrap()),
        Err(Error::InUseByText { instance: 2, line: 11 })
    );
    add(&mut store);
    assert_eq!(saved(&store), file(&format!("{data}\n#8=PART('new',(),$);")));
}

#[test]
fn a_new_instance_is_read_back_wherever_the_file_was_cut_off() {
    let whole = file("#1=PART('a',(),$);\n/* next */ #2=PART('b',(#1),$);");
    for end in whole.find("DATA;").unwrap()..whole.len() {
        let mut store = Store::from_part21(SCHEMA.clone(), &whole.as_bytes()[..end]);
        assert_eq!(saved(&store), whole[..end]);
        let (id, count) = (add(&mut store), store.instances().count());
        let again = Store::from_part21(SCHEMA.clone(), &store.to_saved());
        assert!(again.find(store.number(id).unwrap()).is_some(), "{}", saved(&store));
        assert_eq!(again.instances().count(), count);
    }
}

#[test]
fn the_header_is_typed_and_changed_in_place() {
    let before = file("").replace("FILE_NAME('',''", "FILE_NAME( /* name */ '' , $");
    let mut store = Store::from_part21(SCHEMA.clone(), before.as_bytes());
    let old = store.header().file_name();
    assert_eq!(
        (&old, store.header().file_description().implementation_level.as_str()),
        (&FileName::default(), "2;1")
    );
    store.header_mut().set_file_name(FileName {
        name: "a.stp".into(),
        author: vec!["A".into(), "B".into()],
        ..old
    });
    store.header_mut().entities.remove(0);
    store.header_mut().entities.push(HeaderEntity::new("extra", vec![Value::Real(f64::NAN)]));
    let after = before
        .replace("'' , $,('')", "'a.stp' , $,('A','B')")
        .replace("FILE_DESCRIPTION((''),'2;1');\n", "")
        .replacen("ENDSEC", "EXTRA($);\nENDSEC", 1);
    assert_eq!(saved(&store), after);
}

#[test]
fn open_strict_refuses_what_cannot_be_matched_with_the_schema() {
    let whole = file("#1=PART('a',(),$);");
    let project = Project::with(&[
        ("whole.stp", &whole),
        ("half.stp", &whole[..whole.find("'a'").unwrap()]),
        ("other.ifc", &file("#1=IFCWALL();").replace("'S'", "'IFC4'")),
        ("short.stp", &file("#1=PART('a',());")),
    ]);
    let open = |name| Store::open_strict(SCHEMA.clone(), project.path(name));
    assert_eq!(open("whole.stp").unwrap().instances().count(), 1);
    for (name, kind, message) in [
        (
            "half.stp",
            ErrorKind::InvalidData,
            "half.stp:8:9: #1: the file ends where a value should follow",
        ),
        (
            "other.ifc",
            ErrorKind::InvalidData,
            "other.ifc:8:1: #1: IFCWALL is not an entity of s (the schema of the file is IFC4)",
        ),
        ("short.stp", ErrorKind::InvalidData, "short.stp:8:1: #1: part takes 3 attribute values"),
        ("absent.stp", ErrorKind::NotFound, "absent.stp: "),
    ] {
        let error = open(name).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(message), "{error}");
        assert_eq!(
            Store::open(SCHEMA.clone(), project.path(name)).is_ok(),
            kind != ErrorKind::NotFound
        );
    }
}

#[test]
fn save_replaces_a_file_whole_or_leaves_it() {
    let project = Project::with(&[("a.stp", "old")]);
    let (store, path) = (read(&SCHEMA, "/* kept */"), project.path("a.stp"));
    store.save(&path).unwrap();
    assert_eq!(project.read("a.stp"), file("/* kept */"));

    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&path, permissions).unwrap();
    let refusal = read(&SCHEMA, "").save(&path).unwrap_err().to_string();
    assert!(refusal.ends_with("a.stp: the file is read-only"), "{refusal}");
    assert!(store.save(project.path("absent/a.stp")).unwrap_err().to_string().contains("absent"));
    assert_eq!(std::fs::read_dir(project.path("")).unwrap().count(), 1);
}

/// One instance with its spacing, comments and spelling chosen by `style`.
fn statement(number: u64, parts: &[u64], style: usize) -> String {
    let gap = ["", " ", "\n  ", " /* , ) #1= */ "][style % 4];
    let parts: Vec<_> = parts.iter().map(|part| format!("{gap}#{part}")).collect();
    let extent = ["$", "SIZES((1.0E0, 2.50))", "#1"][style % 3];
    let own = format!("'p;{number}'{gap},({}),{gap}{extent}", parts.join(","));
    match style % 5 {
        0 => format!("#{number}{gap}=(HEAVY(1.00){gap}LIGHT()PART({own}));"),
        1 => format!("#{number}={gap}heavy({own},0.5E1){gap};"),
        _ => format!("#{number}=PART{gap}({own});"),
    }
}

proptest! {
    #![proptest_config(seeded(512))]

    #[test]
    fn after_any_edits_the_file_reads_back_and_untouched_instances_keep_their_text(
        instances in vec((vec(1..9u64, 0..4), 0..60usize), 8),
        edits in vec((0..8u8, 1..12u64, vec(1..12u64, 0..5)), 0..12),
    ) {
        let statements: Vec<_> = (1..).zip(&instances).map(|(number, (parts, style))| statement(number, parts, *style)).collect();
        let ends = instances.iter().map(|(_, style)| ["\n", "", " /* end */\n\n"][style % 7 % 3]);
        let original = read(&SCHEMA, &statements.iter().zip(ends).flat_map(|(text, end)| [text, end]).collect::<String>());
        let mut store = original.clone();
        for (edit, subject, others) in edits {
            let Some(id) = store.find(subject) else { continue };
            let ids: Vec<_> = others.iter().filter_map(|&number| store.find(number)).collect();
            let reals = Value::List(others.iter().map(|&it| Value::Real(it as f64 / 2.0)).collect());
            match edit {
                0 => store.set(id, "parts", list(&store, &others)).unwrap(),
                1 => store.set(id, "name", Value::String(format!("it's {others:?}"))).unwrap(),
                2 => store.set(id, "extent", Value::Typed("SIZES".into(), reals.into())).unwrap(),
                3 => _ = store.import(&original, original.find(subject)).unwrap(),
                4 => _ = store.remove_all(ids),
                5 => _ = store.remove_with_dependents([id]),
                6 => _ = store.detach(ids).unwrap(),
                _ => store.detach([id]).and_then(|_| store.remove(id)).unwrap(),
            }
        }
        let text = saved(&store);
        let again = Store::from_part21(SCHEMA.clone(), text.as_bytes());
        prop_assert!(again == store && again.validate().is_empty(), "{text}");
        let line = |store: &Store, number| store.find(number).map(|id| store.display(id).to_string());
        for (number, statement) in (1..).zip(&statements) {
            prop_assert_eq!(text.contains(statement), line(&store, number) == line(&original, number), "{}", text);
        }
    }
}
