use crate::ast::{Declaration, Expr, ExprKind, File};
use crate::{Edition, FileId, parse, schema_names};

fn parsed(text: &str) -> (File, Vec<String>) {
    let (file, diagnostics) = parse(FileId::new(0), text, Edition::Second);
    (
        file,
        diagnostics
            .iter()
            .map(|error| format!("{} {}", error.code, &text[error.primary.span.range()]))
            .collect(),
    )
}

/// The expression with the grouping that the parser gave it.
fn grouped(expression: &str) -> String {
    fn show(expr: &Expr, text: &str) -> String {
        match &expr.kind {
            ExprKind::Unary(op, operand) => format!("<{op} {}>", show(operand, text)),
            ExprKind::Binary(first, chain) => {
                let rest: String = chain
                    .iter()
                    .map(|operation| {
                        format!(" {} {}", operation.op, show(&operation.operand, text))
                    })
                    .collect();
                format!("<{}{rest}>", show(first, text))
            }
            _ => text[expr.span.range()].into(),
        }
    }
    let text = format!("SCHEMA s; CONSTANT c : REAL := {expression}; END_CONSTANT; END_SCHEMA;");
    let (file, errors) = parsed(&text);
    assert_eq!(errors, [""; 0]);
    let Declaration::Constant(constant) = &file.schemas[0].declarations[0] else {
        panic!("not a constant")
    };
    show(&constant.value, &text)
}

#[test]
fn operators_group_as_clause_12_says() {
    assert_eq!(grouped("-2 ** 2"), "<<- 2> ** 2>");
    assert_eq!(grouped("NOT a IN b"), "<<NOT a> IN b>");
    assert_eq!(grouped("a + b * c - d OR e"), "<a + <b * c> - d OR e>");
    assert_eq!(grouped("a--1\n+ b.c[1]"), "<a + b.c[1]>");
}

#[test]
fn a_long_chain_is_flat() {
    assert_eq!(grouped(&vec!["1"; 100_000].join(" + ")).matches('<').count(), 1);
}

#[test]
fn nesting_is_allowed_up_to_the_limit() {
    let nested = |depth| {
        format!(
            "SCHEMA s; CONSTANT c : REAL := {}1{}; END_CONSTANT; END_SCHEMA;",
            "(".repeat(depth),
            ")".repeat(depth)
        )
    };
    assert_eq!(parsed(&nested(256)).1, [""; 0]);
    assert_eq!(parsed(&nested(257)).1, ["E0104 ("]);
}

#[test]
fn independent_errors_are_all_found_and_names_survive() {
    let (file, errors) = parsed(
        "SCHEMA s; ENTITY a; x : ; y : REAL; z REAL; END_ENTITY; TYPE t = ; END_TYPE;
         FUNCTION f : REAL; IF 1 + THEN RETURN (1); END_IF; RETURN (* 2 *) (2 2); END_FUNCTION; END_SCHEMA;",
    );
    assert_eq!(errors, ["E0101 ;", "E0101 REAL", "E0101 ;", "E0101 THEN", "E0101 2"]);
    let names: Vec<_> = file.schemas[0]
        .declarations
        .iter()
        .map(|declaration| declaration.name().to_string())
        .collect();
    assert_eq!(names, ["a", "t", "f"]);
}

#[test]
fn a_missing_end_does_not_swallow_the_next_declaration() {
    let (file, errors) = parsed(
        "SCHEMA s; FUNCTION f : REAL; RETURN (1); ENTITY a; ENTITY b; END_ENTITY; END_SCHEMA;",
    );
    assert_eq!(errors, ["E0101 ENTITY", "E0101 ENTITY"]);
    assert_eq!(file.schemas[0].declarations.len(), 3);
}

#[test]
fn a_large_file_is_not_cut_inside_a_remark() {
    let entities: String = (0..9000).map(|n| format!("ENTITY e{n};\nEND_ENTITY;\n\n")).collect();
    let (file, errors) = parsed(&format!("SCHEMA s;\n\n{entities}(*\n\n{entities}*) END_SCHEMA;"));
    assert_eq!(
        (file.schemas[0].declarations.len(), file.remarks.len(), errors.len()),
        (9000, 1, 0)
    );
}

#[test]
fn schema_names_are_found_outside_remarks_and_strings() {
    let names =
        schema_names("(* SCHEMA no; *) schema -- x\n One 'SCHEMA no'; END_SCHEMA; SCHEMA two;");
    assert_eq!(names.iter().map(|name| name.as_str()).collect::<Vec<_>>(), ["One", "two"]);
}
