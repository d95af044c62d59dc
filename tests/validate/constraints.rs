//! Each thing that a schema can demand, with data that meets it and data that does not.

use expressc_runtime::{FindingKind, Validation};

use super::{dictionary, dictionary_of, messages, read};

/// Each case is data, and a part of its one finding or nothing if it is valid.
#[track_caller]
fn check(declarations: &str, cases: &[(&str, &str)]) {
    let dictionary = dictionary(declarations);
    for &(data, expected) in cases {
        let findings = read(&dictionary, data).validate();
        let is_right = match &findings[..] {
            [] => expected.is_empty(),
            [only] => !expected.is_empty() && only.message.contains(expected),
            _ => false,
        };
        assert!(is_right, "{data} should give `{expected}`, but gives {:#?}", messages(&findings));
    }
}

#[test]
fn simple_types_and_widths() {
    check(
        "TYPE side = ENUMERATION OF (left, t); END_TYPE;
         ENTITY i; v : INTEGER; END_ENTITY; ENTITY r; v : REAL; END_ENTITY; ENTITY n; v : OPTIONAL NUMBER; END_ENTITY;
         ENTITY b; v : BOOLEAN; w : LOGICAL; END_ENTITY; ENTITY e; v : side; END_ENTITY;
         ENTITY w; a : STRING(2); b : STRING(2) FIXED; c : BINARY(3); END_ENTITY;",
        &[
            ("#1=I(1);#2=R(1.);#3=N(1);#4=N(1.);#5=N($);#6=B(.T.,.U.);#7=E(.T.);", ""),
            (r#"#1=W('\X\E9\X\E9','ab',"17");"#, ""),
            ("#1=I(1.);", "expected INTEGER, found the real 1.0"),
            ("#1=R(1);", "a real needs a decimal point"),
            ("#1=E(LEFT);", "`LEFT` is not a value"),
            ("#1=I($);", "not OPTIONAL"),
            ("#1=I(*);", "no subtype derives it"),
            ("#1=B(.U.,.U.);", "expected BOOLEAN"),
            ("#1=E(.RIGHT.);", "expected side, found .RIGHT."),
            (r#"#1=W('abc','ab',"17");"#, "at most 2 characters, found 3"),
            (r#"#1=W('','a',"17");"#, "exactly 2 characters"),
            (r#"#1=W('','ab',"0F");"#, "at most 3 bits"),
            ("#1=I(1,2);", "takes 1 attribute value, but has 2"),
            ("#1=X();", "X is not an entity of s"),
        ],
    );
}

#[test]
fn aggregates() {
    check(
        "ENTITY l; v : LIST [1:2] OF LIST [0:1] OF INTEGER; END_ENTITY; ENTITY u; v : LIST OF UNIQUE REAL; END_ENTITY;
         ENTITY z; v : SET OF l; END_ENTITY; ENTITY a; n : INTEGER; v : ARRAY [0:n] OF OPTIONAL UNIQUE INTEGER; END_ENTITY;",
        &[
            ("#1=L(((1),()));#2=L(((1),()));#3=Z((#1,#2));#4=A(2,($,$,1));#5=U((1.,2.));", ""),
            ("#1=L(());", "needs 1 to 2 elements, but has 0"),
            ("#1=L(((),(1,2)));", "v[2]: the LIST needs at most 1"),
            ("#1=L((($)));", "v[1][1]: expected INTEGER, found no value"),
            ("#1=U((0.,1.,-0.));", "elements 1 and 3 are the same"),
            ("#1=L((()));#2=Z((#1,#1));", "a SET holds each once"),
            ("#1=Z((#9));", "#9 is not defined"),
            ("#1=A(2,(1,2));", "needs exactly 3 elements"),
        ],
    );
}

#[test]
fn selects_and_the_rules_of_types() {
    check(
        "TYPE size = REAL; WHERE positive : SELF > 0; END_TYPE; TYPE small = size; WHERE SELF < 9; END_TYPE;
         TYPE angle = REAL; END_TYPE; TYPE note = STRING; END_TYPE;
         TYPE named = SELECT (thing); WHERE has_name : EXISTS(SELF.name); END_TYPE;
         TYPE choice = SELECT (size, angle, named); END_TYPE;
         ENTITY thing; name : OPTIONAL STRING; END_ENTITY;
         ENTITY h; v : SET OF choice; END_ENTITY; ENTITY p; v : small; END_ENTITY;",
        &[
            ("#1=THING('a');#2=H((#1,SIZE(1.),ANGLE(1.),SMALL(2.)));#3=P(1.);", ""),
            ("#1=H((1.));", "written with its type"),
            ("#1=H((NOTE('a')));", "the select does not list"),
            ("#1=H((#1));", "the select does not list"),
            ("#1=H((WHAT(1.)));", "not a type of the schema"),
            ("#1=H((SIZE('a')));", "expected size, found a string"),
            ("#1=H((SMALL(-1.)));", "size.positive is violated by v[1], which is -1."),
            ("#1=THING($);#2=H((#1));", "named.has_name is violated"),
            ("#1=P(9.);", "small.1 is violated"),
            ("#1=P(SMALL(1.));", "only a value of a select"),
        ],
    );
}

#[test]
fn a_bound_may_depend_on_any_attribute() {
    check(
        "ENTITY ring; n : INTEGER; v : LIST [1 : n] OF INTEGER; WHERE full : HIBOUND(v) = SIZEOF(v); END_ENTITY;
         ENTITY own; v : SET [1 : SIZEOF(v)] OF INTEGER; WHERE pair : HIBOUND(v) = 2; END_ENTITY;",
        &[
            ("#1=RING(2,(7,8));#2=OWN((7,8));", ""),
            ("#1=RING(3,(7,8));", "ring.full is violated"),
            ("#1=OWN((7));", "own.pair is violated"),
        ],
    );
}

#[test]
fn a_derived_value_obeys_the_rules_of_its_type() {
    check(
        "TYPE size = REAL; WHERE positive : SELF > 0; END_TYPE; TYPE sizes = LIST OF size; END_TYPE;
         TYPE angle = REAL; END_TYPE; TYPE choice = SELECT (size, angle); END_TYPE;
         FUNCTION as_size(x : REAL) : size; RETURN (x); END_FUNCTION;
         ENTITY one; x : OPTIONAL REAL; DERIVE d : size := x; END_ENTITY;
         ENTITY many; x : REAL; DERIVE d : sizes := [1.0, x]; END_ENTITY;
         ENTITY chosen; x : REAL; DERIVE d : choice := as_size(x); END_ENTITY;",
        &[
            ("#1=ONE(1.);#2=ONE($);#3=MANY(1.);#4=CHOSEN(1.);", ""),
            ("#1=ONE(0.);", "size.positive is violated by the derived d"),
            ("#1=MANY(0.);", "size.positive is violated by the derived d[2]"),
            ("#1=CHOSEN(0.);", "size.positive is violated by the derived d"),
        ],
    );
}

#[test]
fn redeclarations() {
    check(
        r"TYPE size = REAL; END_TYPE; TYPE angle = REAL; END_TYPE; TYPE sizes = SET OF REAL; END_TYPE;
          TYPE few = SET [1:2] OF REAL; END_TYPE; TYPE choice = SELECT (size, angle, sizes); END_TYPE;
          ENTITY base; v : OPTIONAL choice; END_ENTITY;
          ENTITY narrow SUBTYPE OF (base); SELF\base.v RENAMED w : size; WHERE w > 0; END_ENTITY;
          ENTITY short SUBTYPE OF (base); SELF\base.v : few; END_ENTITY;
          ENTITY fixed_one SUBTYPE OF (base); DERIVE SELF\base.v : size := 1.0; WHERE v = 1; END_ENTITY;",
        &[
            (
                "#1=NARROW(SIZE(1.));#2=FIXED_ONE(*);#3=(BASE(*)FIXED_ONE()NARROW());#4=SHORT(SIZES((1.)));",
                "",
            ),
            ("#1=NARROW($);", "not OPTIONAL"),
            ("#1=NARROW(ANGLE(1.));", "expected size"),
            ("#1=NARROW(1.);", "written with its type"),
            ("#1=NARROW(SIZE(0.));", "narrow.1 is violated"),
            ("#1=SHORT(SIZES(()));", "needs 1 to 2 elements"),
            ("#1=FIXED_ONE($);", "the value must be *"),
        ],
    );
}

#[test]
fn subtype_constraints() {
    check(
        "ENTITY top ABSTRACT SUPERTYPE OF (ONEOF (a, b) ANDOR (c AND d)); END_ENTITY;
         ENTITY a SUBTYPE OF (top); END_ENTITY; ENTITY b SUBTYPE OF (top); END_ENTITY;
         ENTITY c SUBTYPE OF (top); END_ENTITY; ENTITY d SUBTYPE OF (top); END_ENTITY;
         ENTITY e SUBTYPE OF (top); END_ENTITY; ENTITY other; END_ENTITY; ENTITY only SUBTYPE OF (other); END_ENTITY;
         SUBTYPE_CONSTRAINT total FOR other; TOTAL_OVER (only); END_SUBTYPE_CONSTRAINT;",
        &[
            ("#1=A();#2=(A()C()D()TOP());#3=(B()E()TOP());#4=ONLY();", ""),
            ("#1=TOP();", "top is abstract"),
            ("#1=(A()B()TOP());", "does not allow a and b in one instance"),
            ("#1=C();", "does not allow c alone"),
            ("#1=OTHER();", "total requires every other to be only"),
            ("#1=(A()ONLY()OTHER()TOP());", "no supertype connects them"),
            ("#1=(A()E());", "omits the supertype top"),
            ("#1=(A()A()TOP());", "listed twice"),
        ],
    );
}

#[test]
fn inverse_unique_and_global_rules() {
    check(
        "ENTITY door; id : OPTIONAL STRING; floor : INTEGER; INVERSE room : room FOR doors; UNIQUE ur1 : id, floor; END_ENTITY;
         ENTITY gate SUBTYPE OF (door); END_ENTITY;
         ENTITY key; INVERSE uses : BAG [0:1] OF room FOR keys; END_ENTITY;
         ENTITY room; doors : LIST OF door; keys : LIST OF key; END_ENTITY;
         RULE low FOR (door); LOCAL top : INTEGER := 9; END_LOCAL;
         WHERE wr1 : SIZEOF(QUERY(d <* door | d.floor > top)) = 0; END_RULE;",
        &[
            ("#1=DOOR($,1);#2=DOOR($,1);#3=GATE('a',1);#4=DOOR('a',2);#5=ROOM((#1,#1,#2,#3,#4),());", ""),
            ("#1=DOOR($,1);", "needs exactly 1 room whose doors refers to it, but has none"),
            ("#1=KEY();#2=ROOM((),(#1,#1));", "but has 2: #2, #2"),
            ("#1=DOOR('a',1);#2=GATE('a',1);#3=ROOM((#1,#2),());", "#2 (gate): door.ur1 is violated: #1 (door) has the same id and floor"),
            ("#1=GATE($,10);#2=ROOM((#1),());", "the global rule low.wr1 is violated by #1"),
        ],
    );
}

#[test]
fn an_entity_that_is_only_referenced_needs_a_user() {
    let dictionary = dictionary_of(
        "SCHEMA s; REFERENCE FROM t; ENTITY car; w : wheel; END_ENTITY; END_SCHEMA; SCHEMA t; ENTITY wheel; END_ENTITY; END_SCHEMA;",
    );
    let findings = read(&dictionary, "#1=WHEEL();#2=CAR(#1);#3=WHEEL();").validate();
    assert_eq!(findings.iter().map(|it| it.instance).collect::<Vec<_>>(), [Some(3)]);
}

#[test]
fn cycles_in_the_data_end() {
    let dictionary = dictionary(
        "ENTITY node; next : node; DERIVE depth : INTEGER := next.depth + 1; WHERE deep : depth > 0; same : SELF = next; END_ENTITY;",
    );
    let findings = read(&dictionary, "#1=NODE(#2);#2=NODE(#1);").validate();
    assert_eq!(findings.len(), 2);
    assert!(
        findings
            .iter()
            .all(|it| !it.evaluated && it.message.contains("node.deep was not evaluated"))
    );
}

#[test]
fn findings_do_not_depend_on_the_threads() {
    let dictionary =
        dictionary("ENTITY n; v : INTEGER; UNIQUE v; WHERE v MOD 97 <> 0; END_ENTITY;");
    let store = read(
        &dictionary,
        &(1..9000).map(|n| format!("#{n}=N({});\n", n % 8000)).collect::<String>(),
    );
    let [one, many] = [1, 7].map(|threads| {
        let mut options = Validation::default();
        options.threads = std::num::NonZero::new(threads);
        store.validate_with(options, |_, _| {})
    });
    assert_eq!(one, many);
    assert!(one.is_sorted_by_key(|it| it.instance));
    assert_eq!(one.iter().filter(|it| it.kind == FindingKind::Unique).count(), 999);
}

#[test]
fn a_derived_value_has_bounds_and_widths() {
    check(
        "ENTITY named; a : STRING; DERIVE d : STRING (3) := a + a; END_ENTITY;
         ENTITY listed; l : LIST OF INTEGER; DERIVE d : LIST [1:2] OF INTEGER := l; END_ENTITY;",
        &[
            ("#1=NAMED('a');#2=LISTED((1,2));", ""),
            ("#1=NAMED('ab');", "the derived d: expected at most 3 characters, found 4"),
            ("#1=LISTED(());", "the derived d: the LIST needs 1 to 2 elements, but has 0"),
        ],
    );
}

#[test]
fn an_array_needs_both_bounds() {
    check(
        "ENTITY e; n : OPTIONAL INTEGER; v : OPTIONAL ARRAY [1:n] OF INTEGER; END_ENTITY;",
        &[("#1=E(1,(5));#2=E($,$);", ""), ("#1=E($,(5));", "the upper bound of the ARRAY is ?")],
    );
}

#[test]
fn an_attribute_that_a_subtype_derives_is_still_a_use() {
    check(
        r"ENTITY part; INVERSE tags : SET [1:1] OF tag FOR target;
            WHERE ('S.TAG.TARGET' IN ROLESOF(SELF)) = (SIZEOF(USEDIN(SELF, 'S.TAG.TARGET')) > 0); END_ENTITY;
          ENTITY tag; target : part; END_ENTITY;
          ENTITY copy SUBTYPE OF (tag); source : part; DERIVE SELF\tag.target : part := source; END_ENTITY;",
        &[
            ("#1=PART();#2=COPY(*,#1);", ""),
            ("#1=PART();#2=COPY(*,#1);#3=TAG(#1);", "has 2: #3, #2"),
        ],
    );
}

#[test]
fn a_generic_entity_that_is_never_redeclared_is_a_warning() {
    let dictionary = dictionary(
        r"ENTITY link ABSTRACT; target : GENERIC_ENTITY; END_ENTITY; ENTITY part; END_ENTITY;
          ENTITY loose SUBTYPE OF (link); END_ENTITY;
          ENTITY firm SUBTYPE OF (link); SELF\link.target : part; END_ENTITY;",
    );
    let (store, mut options) =
        (read(&dictionary, "#1=PART();#2=LOOSE(#1);#3=FIRM(#1);"), Validation::default());
    assert_eq!(store.validate(), []);
    options.warnings = true;
    let findings = store.validate_with(options, |_, _| {});
    assert_eq!(findings.iter().map(|finding| finding.instance).collect::<Vec<_>>(), [Some(2)]);
}

#[test]
fn an_extension_shares_the_items_of_its_base() {
    check(
        "TYPE hue = EXTENSIBLE ENUMERATION OF (red); END_TYPE;
         TYPE more = ENUMERATION BASED_ON hue WITH (blue); END_TYPE; TYPE same = more; END_TYPE;
         ENTITY e; a : hue; b : same; WHERE a = b; END_ENTITY;",
        &[
            ("#1=E(.RED.,.RED.);#2=E(.BLUE.,.BLUE.);", ""),
            ("#1=E(.RED.,.BLUE.);", "e.1 is violated"),
        ],
    );
}
