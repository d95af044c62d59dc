//! The reader and the writer.

use std::sync::Arc;

use expressc_runtime::{Dictionary, Position, Store, Validation, Value};

use super::{dictionary, dictionary_of, file, messages, read};

fn any() -> Arc<Dictionary> {
    dictionary("ENTITY e; v : OPTIONAL STRING; END_ENTITY;")
}

fn first_value(store: &Store) -> Value {
    store.values(store.find(1).unwrap()).unwrap().remove(0)
}

fn data(store: &Store) -> String {
    let text = store.to_part21();
    text.split_once("DATA;\n").unwrap().1.rsplit_once("\nENDSEC").unwrap().0.into()
}

#[test]
fn every_escape_is_decoded() {
    let cases = [
        (r"'it''s \\ /* no comment */;'", r"it's \ /* no comment */;"),
        (r"'\X\E9\S\i\X2\00E9D83DDE00\X0\\X4\0001F600\X0\'", "ééé😀😀"),
        (r"'\PE\\S\P\PA\\S\P'", "аÐ"),
        (r"'\S\' and \S\\'", "§ and Ü"),
        ("'one\r\n line\\X2\\00\nE9\\X0\\'", "one lineé"),
        ("'raw é'", "raw é"),
    ];
    let dictionary = any();
    for (written, meant) in cases {
        let store = read(&dictionary, &format!("#1=E({written});"));
        assert_eq!(
            (first_value(&store), store.syntax_findings()),
            (Value::String(meant.into()), &[][..])
        );
    }
    let store = read(&dictionary, r"#1=E('C:\dir');");
    assert_eq!(first_value(&store), Value::String(r"C:\dir".into()));
    assert!(store.syntax_findings()[0].message.contains("backslash"));
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let (dictionary, clean) = (any(), file("#1=E('é');\n#2=E(#1);"));
    let expected = Store::from_part21(dictionary.clone(), clean.as_bytes());
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{clean}").encode_utf16().flat_map(bytes).collect()
    };
    let variants: [Vec<u8>; _] = [
        format!("\u{feff}{clean}\x1a").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        clean.chars().map(|c| c as u8).collect(),
        clean.replace('\n', "\r").into(),
        clean.replace('\n', "\r\n").into(),
        clean.replace("=E(", " /* a */ = /**/ e\t( /* ' */ ").into(),
    ];
    for bytes in variants {
        let store = Store::from_part21(dictionary.clone(), &bytes);
        assert_eq!(store, expected);
        assert_eq!(store.validate(), expected.validate());
    }
}

#[test]
fn a_line_break_may_fall_inside_a_token() {
    let store = read(&any(), "#1=LO\nNG(1.2\n5,#\n1);\n#2=E($);");
    assert_eq!(
        (data(&store).as_str(), store.syntax_findings()),
        ("#1=LONG(1.25,#1);\n#2=E($);", &[][..])
    );
}

#[test]
fn what_the_schema_does_not_allow_survives() {
    let text = "#9=E(#77,*,.X.,\"2A\",T((1,-2.5E-300)),9223372036854775807);\n#1=(!MINE(1.E21)E(()));\n#18446744073709551615=WHAT();";
    let store = read(&any(), text);
    assert_eq!(data(&store), text.replace("\"2A\"", "\"22\""));
    assert_eq!(store.syntax_findings(), []);
}

#[test]
fn a_bad_instance_is_placed_and_kept_and_reading_goes_on() {
    let text =
        "#1=E('é',,);\n#2=E('open);\n#3=E('x');\n#4=E($)\n#5=E(1.E999);\n#3=E($);\n#6=E(#1);";
    let store = read(&any(), text);
    let places: Vec<_> = store
        .syntax_findings()
        .iter()
        .map(|it| (it.instance.unwrap(), it.position.unwrap()))
        .collect();
    let at = |line, column| Position { line, column };
    assert_eq!(
        places,
        [(1, at(8, 10)), (2, at(10, 7)), (4, at(11, 8)), (5, at(12, 6)), (3, at(13, 1))]
    );
    assert_eq!(store.instances().filter_map(|id| store.number(id)).collect::<Vec<_>>(), [3, 3, 6]);
    assert_eq!(data(&store), text);
}

#[test]
fn sections_are_kept() {
    let text = file("#1=E(#9);\nENDSEC;\nDATA('two',('S'));\n#2=E($);").replacen(
        "DATA;",
        "ANCHOR;\n<a;b>=#1;\nENDSEC;\nREFERENCE;\n#9=<other.stp#x>;\nENDSEC;\nDATA('one',('S'));",
        1,
    );
    let dictionary = dictionary("ENTITY e; v : OPTIONAL e; END_ENTITY;");
    let store = Store::from_part21(dictionary.clone(), text.as_bytes());
    assert_eq!((store.to_part21(), store.validate()), (text.clone(), vec![]));
    let signed = Store::from_part21(dictionary, format!("{text}SIGNATURE abc ENDSEC;").as_bytes());
    assert_eq!((signed.to_part21(), signed.validate()), (text, vec![]));
}

#[test]
fn every_truncation_is_reported() {
    let (dictionary, text) = (any(), file("#1=E('a');/* b */\n#2=(E($));"));
    for length in 0..text.trim_end().len() {
        let store = Store::from_part21(dictionary.clone(), &text.as_bytes()[..length]);
        let findings = messages(store.syntax_findings());
        assert!((1..=3).contains(&findings.len()), "{length}: {findings:?}");
    }
    let store = Store::from_part21(dictionary, text.split_once("a')").unwrap().0.as_bytes());
    assert_eq!(messages(&store.validate()), ["#1: the file ends inside this string"]);
}

#[test]
fn lists_nest_256_deep() {
    let nested =
        |depth| read(&any(), &format!("#1=E({}{});#2=E($);", "(".repeat(depth), ")".repeat(depth)));
    assert_eq!(nested(256).syntax_findings(), []);
    for depth in [257, 1_000_000] {
        let store = nested(depth);
        assert_eq!(
            messages(&store.validate()),
            ["#1: lists are nested more than 256 deep, which is the limit"]
        );
        assert_eq!(store.instances().count(), 1);
    }
}

#[test]
fn what_is_only_warned_of_is_written_as_the_standard_wants_it() {
    let dictionary = dictionary(
        "TYPE exact = REAL; END_TYPE; TYPE inner = SELECT (exact); END_TYPE;
         TYPE other = inner; END_TYPE; TYPE outer = SELECT (other); END_TYPE;
         ENTITY a; n : NUMBER; END_ENTITY;
         ENTITY b SUBTYPE OF (a); s : STRING; END_ENTITY;
         ENTITY c SUBTYPE OF (a); v : outer; END_ENTITY;",
    );
    let store = read(&dictionary, r"#0=(c(exact(-.5e1))A(3)B('\X2\\X0\é'));");
    assert_eq!(data(&store), r"#1=(A(3.)B('\X2\00E9\X0\')C(OTHER(EXACT(-5.))));");
    let mut options = Validation::default();
    options.warnings = true;
    assert_eq!(store.validate_with(options, |_, _| {}).len(), 7);
    let again = Store::from_part21(dictionary, store.to_part21().as_bytes());
    assert_eq!(again.validate_with(options, |_, _| {}), []);
}

#[test]
fn a_clashing_name_is_written_as_in_the_long_form_unless_the_schema_knows_it() {
    let dictionary = dictionary_of(
        "SCHEMA s; USE FROM a (p); USE FROM b (q); ENTITY y; END_ENTITY; END_SCHEMA;
         SCHEMA a; ENTITY x; END_ENTITY; ENTITY y; END_ENTITY; ENTITY p; v : x; w : y; END_ENTITY; END_SCHEMA;
         SCHEMA b; ENTITY x; END_ENTITY; ENTITY q; v : x; END_ENTITY; END_SCHEMA;",
    );
    let mut store = Store::new(dictionary);
    for name in ["x", "a_dot_x", "b_dot_x", "y", "s_dot_y", "a_dot_y"] {
        store.create(&[name], &[]).unwrap();
    }
    let written = "#1=A_DOT_X();\n#2=A_DOT_X();\n#3=B_DOT_X();\n#4=Y();\n#5=Y();\n#6=A_DOT_Y();";
    assert_eq!(data(&store), written);
}

/// The reader cuts a large file into stretches, and guesses where the first statement of each starts.
#[test]
fn a_large_file_is_read_rightly_where_strings_and_comments_look_like_instances() {
    let decoy = "#1=E('');\n".repeat(40_000);
    let plain = |numbers: std::ops::Range<u32>| -> String {
        numbers.map(|it| format!("#{it}=E('é');\n")).collect()
    };
    let (first, quoted) = (plain(1..40_000), decoy.replace('\'', "''"));
    let data = format!("{first}/*{decoy}*/#40000=E('{quoted}');{} #7=E(;", plain(40_001..90_000));
    let store = read(&dictionary("ENTITY e; s : STRING; END_ENTITY;"), &data);
    assert!(store.instances().map(|id| store.number(id).unwrap()).eq(1..90_000));
    let text = store.get(store.find(40_000).unwrap(), "s").unwrap();
    assert_eq!(text.as_str().unwrap(), decoy.replace('\n', ""));
    let findings: Vec<_> = store.syntax_findings().iter().map(ToString::to_string).collect();
    let line = 8 + data.matches('\n').count();
    let expected = [
        format!("{line}:7: #7: expected a value, found `;`"),
        format!("{line}:2: #7: this number is already defined on line 14"),
    ];
    assert_eq!(findings, expected);
}
