//! What expressions and statements evaluate to.

use expressc_runtime::{Budget, Error, Value};

use super::{dictionary, dictionary_of, read};

const DECLARATIONS: &str = r"
CONSTANT
  origin : point := item('o') || point([0.0, 0.0]);
  limit : INTEGER := 3;
END_CONSTANT;
TYPE label = STRING; END_TYPE;
TYPE distance = REAL; END_TYPE;
TYPE height = distance; END_TYPE;
TYPE angle = REAL; END_TYPE;
TYPE measure = SELECT (distance, angle); END_TYPE;
TYPE anything = SELECT (measure, item); END_TYPE;
TYPE size = ENUMERATION OF (small, medium, large); END_TYPE;
ENTITY item; name : label; INVERSE groups : SET OF group_of FOR members; END_ENTITY;
ENTITY point SUBTYPE OF (item); at : LIST [1:3] OF REAL; DERIVE dim : INTEGER := SIZEOF(at); END_ENTITY;
ENTITY group_of; members : LIST OF item; measures : SET OF measure; next : OPTIONAL group_of; END_ENTITY;
ENTITY link; other : link; END_ENTITY;
ENTITY self_link SUBTYPE OF (link); DERIVE SELF\link.other : link := SELF; END_ENTITY;
ENTITY grid; top : INTEGER; cells : ARRAY [-1 : top] OF OPTIONAL INTEGER; END_ENTITY;
FUNCTION as_set(a : SET OF GENERIC : t) : SET OF GENERIC : t; RETURN (a); END_FUNCTION;
FUNCTION as_bag(a : BAG OF GENERIC : t) : BAG OF GENERIC : t; RETURN (a); END_FUNCTION;
FUNCTION as_list(a : LIST OF GENERIC : t) : LIST OF GENERIC : t; RETURN (a); END_FUNCTION;
FUNCTION as_rows(a : LIST OF LIST OF REAL) : LIST OF LIST OF REAL; RETURN (a); END_FUNCTION;
FUNCTION bounded(low, high : INTEGER) : BAG [low : high] OF INTEGER; RETURN ([1, 2]); END_FUNCTION;
FUNCTION as_height(x : REAL) : height; RETURN (x); END_FUNCTION;
FUNCTION fibonacci(n : INTEGER) : INTEGER;
  IF n < 2 THEN RETURN (n); END_IF;
  RETURN (fibonacci(n - 1) + fibonacci(n - 2));
END_FUNCTION;
PROCEDURE swap(VAR a, b : INTEGER; c : INTEGER);
  LOCAL t : INTEGER := a; END_LOCAL;
  a := b; b := t; c := 0;
END_PROCEDURE;
";

const DATA: &str = "#1=POINT('p',(1.,2.));#2=POINT('p',(1.,2.));
#3=GROUP_OF((#1,#1),(DISTANCE(0.),ANGLE(0.),HEIGHT(2.)),#3);#4=GROUP_OF((#2,#2),(ANGLE(0.),HEIGHT(2.),DISTANCE(0.)),#4);
#5=GRID(1,(7,$,9));#6=SELF_LINK(*);";

/// Runs each body as a function of the instances of [`DATA`], and compares the result with its text.
#[track_caller]
fn check_bodies(cases: &[(String, &str)]) {
    let function = |(at, (body, _)): (usize, &(String, &str))| {
        format!(
            "FUNCTION f{at}(p, q : point; g, h : group_of; r : grid; k : link; any : GENERIC : t) : GENERIC : t;\n{body}\nEND_FUNCTION;\n"
        )
    };
    let functions: String = cases.iter().enumerate().map(function).collect();
    let store = read(&dictionary(&format!("{DECLARATIONS}{functions}")), DATA);
    let arguments: Vec<_> = store.instances().map(Value::Instance).chain([Value::Unset]).collect();
    let wrong = cases.iter().enumerate().filter_map(|(at, (body, expected))| {
        let found = shown(&store.call(&format!("f{at}"), &arguments).unwrap(), &store);
        (found != *expected).then(|| format!("{body} gives {found}, not {expected}\n"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

fn shown(value: &Value, store: &expressc_runtime::Store) -> String {
    match value {
        Value::Unset => "?".into(),
        Value::Integer(it) => it.to_string(),
        Value::Real(it) => format!("{:?}", (it * 1e6).round() / 1e6),
        Value::String(it) => format!("'{it}'"),
        Value::Binary(it) => it.to_string(),
        Value::Enumeration(it) => it.clone(),
        Value::Instance(id) => store.number(*id).map_or("built".into(), |it| format!("#{it}")),
        Value::List(items) => {
            format!("[{}]", items.iter().map(|it| shown(it, store)).collect::<Vec<_>>().join(" "))
        }
        Value::Typed(_, inner) => shown(inner, store),
        other => panic!("{other:?}"),
    }
}

/// Each line is `expression => result`.
#[track_caller]
fn check(table: &str) {
    let cases = table.lines().filter_map(|line| line.trim().split_once(" => "));
    check_bodies(
        &cases
            .map(|(expression, result)| (format!("RETURN ({expression});"), result))
            .collect::<Vec<_>>(),
    );
}

#[test]
fn logic_has_three_values() {
    check(
        "UNKNOWN AND FALSE => F
        UNKNOWN AND TRUE => U
        ? OR TRUE => T
        ? OR FALSE => U
        TRUE XOR UNKNOWN => U
        TRUE XOR FALSE XOR TRUE => F
        NOT ? => U
        ? = ? => U
        1 < ? => U
        1 + ? => ?
        EXISTS(UNKNOWN) => T
        EXISTS(p.at[9]) => F
        NVL(?, 2) + NVL(1, 5) => 3
        FALSE < UNKNOWN => T
        {1 < 2 <= 2} => T
        {1 < 1 <= 2} => F
        {5 < 1 <= ?} => U",
    );
}

#[test]
fn numbers() {
    check(
        "-2 ** 2 => 4
        2 ** (-1) => 0.5
        7 / 2 => 3.5
        1 / 0 => ?
        [7 DIV 2, -7 DIV 2, 7.9 DIV 2, 1 DIV 0] => [3 -4 3 ?]
        [7 MOD 2, -7 MOD 2, 7 MOD -2] => [1 1 -1]
        [7 DIV -3, 7 MOD -3, -7 DIV -3, -7 MOD -3] => [-2 -1 3 -2]
        9223372036854775807 + 1 > 9.0E18 => T
        1 = 1.0 => T
        [ABS(-2), ABS(-2.5), SQRT(4), SQRT(-1)] => [2 2.5 2.0 ?]
        [SIN(PI / 2), COS(0), TAN(PI / 4), TAN(PI / 2)] => [1.0 1.0 1.0 ?]
        [ASIN(1), ACOS(1), ACOS(2)] => [1.570796 0.0 ?]
        [ATAN(-1, -1), ATAN(-1, 0), ATAN(0, 0)] => [0.785398 -1.570796 ?]
        [LOG(CONST_E), LOG2(8), LOG10(100), LOG(0), EXP(0)] => [1.0 3.0 2.0 ? 1.0]
        [ODD(3), ODD(0), ODD(-1), ODD(?)] => [T F T U]
        [VALUE('12'), VALUE('-1.5e1'), VALUE('x'), VALUE('.5'), VALUE('inf')] => [12 -15.0 ? ? ?]
        fibonacci(80) => 23416728348467685",
    );
}

#[test]
fn strings_and_binaries() {
    check(
        r#"'a' + "000000E9" => 'aé'
        LENGTH("000000E9" + 'b') => 2
        'a' = 'A' => F
        'ab' < 'b' => T
        [p.name[1], p.name[2], p.name[1:0]] => ['p' ? ?]
        %10 + %1 => %101
        BLENGTH(%0101) => 4
        ['Ab1' LIKE '^@#', 'ab1' LIKE '^@#', 'ab' LIKE '?', 'abc' LIKE 'a*c', '' LIKE '*'] => [T F F T T]
        ['a*' LIKE 'a\*', 'ab' LIKE 'a\*', 'ab' LIKE 'a!#', 'a1' LIKE 'a!#', ? LIKE 'a'] => [T F T F U]
        ['The red fox' LIKE '$ $ fox', 'The red fox' LIKE '$ fox', 'abc' LIKE 'a&'] => [T F T]
        ['The red fox' LIKE '$$$', 'The red fox' LIKE '$$', 'Page 407' LIKE '$###'] => [T F T]
        [FORMAT(10, '+7I'), FORMAT(10, '+07I'), FORMAT(10, '')] => ['    +10' '+000010' '     10']
        [FORMAT(123.456789, '8.2F'), FORMAT(123.456789, '8.2E'), FORMAT(32.777, '6I')] => ['  123.46' '1.23E+02' '    33']
        [FORMAT(7123.456, '###,###.##'), FORMAT(7123.456, '###.###,##'), FORMAT(-10, '(###)')] => ['  7,123.46' '  7.123,46' '( 10)']
        [FORMAT(2.5, '1I'), FORMAT(-0.125, '5.2F'), FORMAT(2.675, '#.##'), FORMAT(9.996, '8.2E')] => ['3' '-0.13' '2.68' '1.00E+01']
        [FORMAT(1, 'nonsense'), FORMAT(1, '99999999I')] => [? ?]"#,
    );
}

#[test]
fn aggregates() {
    check(
        "[1, 2 : 3] => [1 2 2 2]
        as_set([1, 2, 1]) + 2 + 3 => [1 2 3]
        as_bag([1]) + 1 => [1 1]
        0 + as_list([1]) + [2] => [0 1 2]
        as_list([[1], [2]]) + [3] => [[1] [2] [3]]
        [3] + as_list([[1], [2]]) => [[3] [1] [2]]
        as_rows([]) + p.at + p.at => [[1.0 2.0] [1.0 2.0]]
        p.at + as_rows([]) => [[1.0 2.0]]
        as_rows([]) + as_list([]) + [] => [[]]
        QUERY(row <* as_rows([[1.0]]) | FALSE) + p.at => [[1.0 2.0]]
        [LOBOUND(bounded(2, 5)), HIBOUND(bounded(2, 5))] => [2 5]
        as_bag([1, 1, 2]) - 1 => [1 2]
        as_bag([1, 1, 2]) * as_bag([1, 1, 1]) => [1 1]
        as_bag([1, 1, 2]) * as_set([1, 3]) => [1]
        [as_set([1]) <= as_set([2, 1]), as_bag([1, 1]) <= as_bag([1, 2]), as_set([1]) >= []] => [T F T]
        [as_set([1, 2]) = as_set([2, 1]), as_list([1, 2]) = as_list([2, 1])] => [T F]
        [1 IN [1], 2 IN [1], 2 IN [1, ?], ? IN [1]] => [T F U U]
        QUERY(x <* [1, 2, 3] | x > 1) => [2 3]
        QUERY(x <* [1, 2] | x > ?) => []
        QUERY(x <* r.cells | x > 7) => [? ? 9]
        [r.cells[-1], r.cells[0], r.cells[1], r.cells[2]] => [7 ? 9 ?]
        [LOINDEX(r.cells), HIINDEX(r.cells), LOBOUND(r.cells), HIBOUND(r.cells), SIZEOF(r.cells)] => [-1 1 -1 1 3]
        [LOINDEX(p.at), HIINDEX(p.at), LOBOUND(p.at), HIBOUND(p.at), HIBOUND(g.members)] => [1 2 1 3 ?]
        [VALUE_IN([p], q), q IN [p], VALUE_UNIQUE([p, q]), VALUE_UNIQUE([1, 2]), VALUE_UNIQUE([1, ?])] => [T F F T U]
        [VALUE_UNIQUE([?, 1, 1]), VALUE_UNIQUE([?]), VALUE_UNIQUE(?)] => [F U U]
        TYPEOF(g.measures - g.measures[2]) => ['SET' 'BAG']
        SIZEOF(QUERY(m <* g.measures - g.measures[2] | 'S.ANGLE' IN TYPEOF(m))) => 0
        [small < large, size.medium > large, small = size.small] => [T F T]",
    );
}

#[test]
fn instances() {
    check(
        r"[p = q, p :=: q, p :<>: q, g = h] => [T F T T]
        [p.dim, origin.dim, limit] => [2 2 3]
        [p\item.name, origin.name] => ['p' 'o']
        g.members[1]\point.at => [1.0 2.0]
        p.groups => [#3]
        (item('p') || point([1, 2])) = p => T
        (p\item || point([5.0])) = (point([5.0]) || item('p')) => T
        USEDIN(p, 'S.GROUP_OF.MEMBERS') => [#3]
        [USEDIN(g, ''), USEDIN(p, 'S.GROUP_OF.NEXT'), USEDIN(p, 'X.Y.Z'), USEDIN(?, '')] => [[#3] [] [] []]
        USEDIN(k, 'S.LINK.OTHER') => [#6]
        ROLESOF(p) => ['S.GROUP_OF.MEMBERS']
        TYPEOF(p) = ['S.POINT', 'S.ITEM', 'S.ANYTHING'] => T
        TYPEOF(as_height(1)) = ['S.HEIGHT', 'S.DISTANCE', 'S.MEASURE', 'S.ANYTHING', 'REAL', 'NUMBER'] => T
        [TYPEOF(1), TYPEOF(TRUE), TYPEOF(UNKNOWN), TYPEOF(?)] => [['INTEGER' 'REAL' 'NUMBER'] ['BOOLEAN' 'LOGICAL'] ['LOGICAL'] []]
        ['S.' + 'ITEM' IN TYPEOF(p), 'S.Item' IN TYPEOF(p), 'T.ITEM' IN TYPEOF(p), 'LIST' IN TYPEOF(p.at)] => [T T F T]
        TYPEOF(p) * ['S.GRID', 'S.POINT', 'S.POINT'] => ['S.POINT']",
    );
}

#[test]
fn statements() {
    let locals =
        "LOCAL a : INTEGER := 1; b : INTEGER := 2; c : INTEGER := 3; l : LIST OF INTEGER := [];
        v : ARRAY [0 : limit] OF INTEGER; x : point; s : STRING := 'abc'; END_LOCAL;";
    let cases = [
        ("REPEAT i := 5 TO 1 BY -2; l := l + i; END_REPEAT; RETURN (l);", "[5 3 1]"),
        (
            "REPEAT i := 1 TO 9; IF i = 2 THEN SKIP; END_IF; IF i = 4 THEN ESCAPE; END_IF; l := l + i; END_REPEAT; RETURN (l);",
            "[1 3]",
        ),
        ("REPEAT WHILE a < 5 UNTIL a = 3; a := a + 1; END_REPEAT; RETURN (a);", "3"),
        (
            "REPEAT i := 1 TO ?; a := 9; END_REPEAT; REPEAT WHILE UNKNOWN; a := 9; END_REPEAT; RETURN (a);",
            "1",
        ),
        ("IF UNKNOWN THEN RETURN (1); ELSE RETURN (2); END_IF;", "2"),
        (
            "CASE b OF 1 : a := 7; 3, 2 : a := 8; 2 : a := 9; END_CASE; CASE ? OF 1 : b := 0; OTHERWISE : b := 5; END_CASE; RETURN ([a, b]);",
            "[8 5]",
        ),
        ("swap(a, b, c); RETURN ([a, b, c]);", "[2 1 3]"),
        ("l := [1, 2]; swap(l[1], l[2], 0); RETURN (l);", "[2 1]"),
        (
            "INSERT(l, 1, 0); INSERT(l, 2, 1); INSERT(l, 3, 0); REMOVE(l, 2); REMOVE(l, 9); RETURN (l);",
            "[3 2]",
        ),
        ("l := [1, 2]; ALIAS e FOR l[a]; a := 2; e := e + 10; END_ALIAS; RETURN (l);", "[11 2]"),
        ("v[0] := 4; v[3] := 5; v[4] := 6; RETURN (v);", "[4 ? ? 5]"),
        ("x := p; x.at[1] := 9; RETURN ([x.at[1], p.at[1], x.dim]);", "[9.0 1.0 2]"),
        ("s[2] := 'XY'; RETURN (s);", "'aXYc'"),
        ("a := 2;", "?"),
    ];
    let mut bodies: Vec<_> =
        cases.iter().map(|&(body, result)| (format!("{locals} {body}"), result)).collect();
    let nested = "FUNCTION inner(n : INTEGER) : INTEGER; RETURN (n + total); END_FUNCTION;
        LOCAL total : INTEGER := 1; END_LOCAL; total := inner(1); RETURN (inner(1));";
    bodies.push((nested.into(), "3"));
    check_bodies(&bodies);
}

#[test]
fn a_variable_has_its_declared_bounds_and_an_argument_its_own_type() {
    let types = "FUNCTION types(x : distance) : SET OF STRING; RETURN (TYPEOF(x)); END_FUNCTION;";
    let cases = [
        (
            "LOCAL l : LIST [0:9] OF REAL; END_LOCAL; l := p.at; RETURN ([LOBOUND(l), HIBOUND(l)]);",
            "[0 9]",
        ),
        ("RETURN (HIBOUND(as_list(p.at)));", "?"),
        (
            "LOCAL v : ARRAY [2 : limit + 1] OF INTEGER; END_LOCAL;
             RETURN ([EXISTS(v), SIZEOF(v), LOINDEX(v), HIINDEX(v), v[2]]);",
            "[F 3 2 4 ?]",
        ),
        ("LOCAL n : INTEGER; v : ARRAY [1 : n] OF INTEGER; END_LOCAL; v := [1]; RETURN (v);", "?"),
        (&format!("{types} RETURN (types(1));"), "['INTEGER' 'REAL' 'NUMBER']"),
        (&format!("{types} RETURN ('S.HEIGHT' IN types(as_height(1)));"), "T"),
    ];
    check_bodies(&cases.map(|(body, result)| (body.to_owned(), result)));
}

#[test]
fn a_constructed_instance_has_users_and_roles() {
    let locals = "LOCAL x : item := item('x'); holder : group_of; END_LOCAL;";
    let cases = [
        ("RETURN ([USEDIN(x, ''), ROLESOF(x)]);", "[[] []]"),
        (
            "holder := group_of([x], [], ?); RETURN ([USEDIN(x, ''), ROLESOF(x), x.groups]);",
            "[[built] ['S.GROUP_OF.MEMBERS'] [built]]",
        ),
        ("holder := group_of([p], [], ?); RETURN (USEDIN(p, ''));", "[#3]"),
    ];
    check_bodies(&cases.map(|(body, result)| (format!("{locals} {body}"), result)));
}

#[test]
fn typeof_has_the_names_along_the_chain_of_interfaces() {
    let dictionary = dictionary_of(
        "SCHEMA s; USE FROM middle (part AS piece);
           FUNCTION names(x : piece) : SET OF STRING; RETURN (TYPEOF(x)); END_FUNCTION; END_SCHEMA;
         SCHEMA middle; USE FROM base; END_SCHEMA;
         SCHEMA base; ENTITY part; END_ENTITY; END_SCHEMA;",
    );
    let store = read(&dictionary, "#1=PIECE();");
    let names = store.call("names", &[Value::Instance(store.find(1).unwrap())]).unwrap();
    assert_eq!(shown(&names, &store), "['BASE.PART' 'MIDDLE.PART' 'S.PIECE']");
}

#[test]
fn a_flat_chain_of_100_000_operands_is_no_nesting() {
    let chain = |operand, operator| vec![operand; 100_000].join(operator);
    check(&format!("{} => 100000\n{} => F", chain("1", " + "), chain("FALSE", " OR ")));
}

#[test]
fn every_budget_stops_a_call_on_an_ordinary_thread() {
    let mut store = read(
        &dictionary(
            "FUNCTION deep(n : INTEGER) : INTEGER; IF n = 0 THEN RETURN (0); END_IF; RETURN (1 + deep(n - 1)); END_FUNCTION;
             FUNCTION spin : INTEGER; REPEAT; ; END_REPEAT; END_FUNCTION;
             FUNCTION double : INTEGER; LOCAL s : STRING := 'x'; END_LOCAL; REPEAT; s := s + s; END_REPEAT; END_FUNCTION;
             FUNCTION huge : INTEGER; RETURN (SIZEOF([0 : 1000000000000])); END_FUNCTION;
             FUNCTION nest(x : GENERIC : t) : LOGICAL; REPEAT i := 1 TO 20000; x := [x]; END_REPEAT; RETURN (EXISTS(x)); END_FUNCTION;",
        ),
        "",
    );
    let mut budget = Budget::default();
    (budget.steps, budget.memory) = (1_000_000, 8 << 20);
    store.set_budget(budget);
    assert_eq!(store.call("deep", &[Value::Integer(9000)]), Ok(Value::Integer(9000)));
    assert_eq!(store.call("nest", &[Value::Integer(1)]), Ok(Value::Enumeration("T".into())));
    let cases = [
        ("deep", &[Value::Integer(-1)][..], "depth"),
        ("spin", &[], "step"),
        ("double", &[], "memory"),
        ("huge", &[], "memory"),
    ];
    for (function, arguments, budget) in cases {
        let outcome = store.call(function, arguments);
        assert!(
            matches!(&outcome, Err(Error::NotEvaluated(why)) if why.contains(budget)),
            "{function}: {outcome:?}"
        );
    }
}
