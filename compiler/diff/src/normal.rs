//! Normal forms: two pieces of syntax mean the same if theirs are equal.

use expressc_syntax::Name;
use expressc_syntax::ast::*;

fn joined<T>(items: impl IntoIterator<Item = T>, form: impl Fn(T) -> String) -> String {
    items.into_iter().map(form).collect::<Vec<_>>().join(",")
}

fn optional(expr: &Option<impl std::borrow::Borrow<Expr>>) -> String {
    joined(expr, |present| expression(present.borrow()))
}

/// The form of a list whose order has no meaning.
pub(crate) fn unordered(forms: impl IntoIterator<Item = String>) -> String {
    let mut forms: Vec<String> = forms.into_iter().collect();
    forms.sort();
    forms.join(",")
}

pub(crate) fn name(ident: &Ident) -> String {
    ident.name.lower().into()
}

pub(crate) fn attribute(reference: &AttributeRef) -> String {
    format!("{}.{}", joined(&reference.entity, name), name(&reference.name))
}

/// Parentheses that change nothing are dropped, and adjacent string literals are joined.
pub(crate) fn expression(expr: &Expr) -> String {
    if let Some(text) = string(expr) {
        return format!("{text:?}");
    }
    match &expr.kind {
        ExprKind::Literal(literal) => format!("{literal:?}"),
        ExprKind::SelfValue => "SELF".into(),
        ExprKind::Name(ident) => name(ident),
        ExprKind::Call(call) => {
            format!("{}({})", name(&call.callee), joined(&call.arguments, expression))
        }
        ExprKind::Builtin(function, arguments) => {
            format!("{function}({})", joined(arguments, expression))
        }
        ExprKind::Qualified(base, qualifiers) => {
            let steps = joined(qualifiers, |qualifier| match &qualifier.kind {
                QualifierKind::Attribute(ident) => format!(".{}", name(ident)),
                QualifierKind::Group(ident) => format!("\\{}", name(ident)),
                QualifierKind::Index(first, last) => {
                    format!("[{}:{}]", expression(first), optional(last))
                }
            });
            format!("{}{steps}", expression(base))
        }
        ExprKind::Unary(op, operand) => format!("({op} {})", expression(operand)),
        ExprKind::Binary(first, chain) => {
            let steps: String = chain
                .iter()
                .map(|operation| format!(" {} {})", operation.op, expression(&operation.operand)))
                .collect();
            format!("{}{}{steps}", "(".repeat(chain.len()), expression(first))
        }
        ExprKind::Parenthesized(inner) => expression(inner),
        ExprKind::Aggregate(elements) => format!(
            "[{}]",
            joined(elements, |element| format!(
                "{}:{}",
                expression(&element.value),
                optional(&element.repetition)
            ))
        ),
        ExprKind::Interval(interval) => format!(
            "{{{} {} {}}}",
            joined([&interval.low, &interval.item, &interval.high], expression),
            interval.includes_low,
            interval.includes_high
        ),
        ExprKind::Query(query) => format!(
            "QUERY({},{})",
            name(&query.variable),
            joined([&query.source, &query.condition], expression)
        ),
    }
}

/// `form` without the name of its own `schema` at the start of any string, as in `'SCHEMA.ENTITY'`.
/// A string that follows its schema to a new name means what it did.
pub(crate) fn without_schema_name(form: String, schema: Name) -> String {
    if !form.contains('"') {
        return form;
    }
    let mut parts = form.split('"');
    let mut shortened = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        shortened.push('"');
        match after_schema_name(part, schema) {
            Some(rest) => shortened.extend(["<own schema>", rest]),
            None => shortened.push_str(part),
        }
    }
    shortened
}

/// The rest of `text`, if that is `SCHEMA` or starts with `SCHEMA.`.
fn after_schema_name(text: &str, schema: Name) -> Option<&str> {
    let (start, rest) = text.split_at_checked(schema.lower().len())?;
    let is_whole_name = rest.is_empty() || rest.starts_with('.');
    (is_whole_name && start.eq_ignore_ascii_case(schema.lower())).then_some(rest)
}

fn string(expr: &Expr) -> Option<String> {
    match &expr.unparenthesized().kind {
        ExprKind::Literal(Literal::String(text)) => Some(text.to_string()),
        ExprKind::Binary(first, chain)
            if chain.iter().all(|operation| operation.op == BinaryOp::Add) =>
        {
            std::iter::once(&**first)
                .chain(chain.iter().map(|operation| &operation.operand))
                .map(string)
                .collect()
        }
        _ => None,
    }
}

pub(crate) fn ty(written: &Type) -> String {
    match &written.kind {
        TypeKind::Simple(simple, width) => format!(
            "{simple}({})",
            joined(width, |width| format!("{} {}", expression(&width.value), width.fixed))
        ),
        TypeKind::Named(ident) => name(ident),
        TypeKind::Generic(label) => format!("GENERIC:{}", joined(label, name)),
        TypeKind::GenericEntity(label) => format!("GENERIC_ENTITY:{}", joined(label, name)),
        TypeKind::Aggregate(aggregate) => {
            let bounds = match &aggregate.bounds {
                Some(bounds) if !is_unbounded(aggregate) => {
                    joined(bounds, |bound| expression(bound))
                }
                _ => String::new(),
            };
            format!(
                "{}:{}[{bounds}] {} {} {}",
                aggregate.kind,
                joined(&aggregate.label, name),
                aggregate.optional,
                aggregate.unique,
                ty(&aggregate.element)
            )
        }
    }
}

/// The bounds if they are plain numbers, with nothing for `?`.
pub(crate) fn known_bounds(aggregate: &AggregateType) -> Option<(i64, Option<i64>)> {
    let Some([lower, upper]) = &aggregate.bounds else { return Some((0, None)) };
    match upper.kind {
        ExprKind::Literal(Literal::Indeterminate) => Some((integer(lower)?, None)),
        _ => Some((integer(lower)?, Some(integer(upper)?))),
    }
}

pub(crate) fn is_unbounded(aggregate: &AggregateType) -> bool {
    known_bounds(aggregate) == Some((0, None))
}

pub(crate) fn integer(expr: &Expr) -> Option<i64> {
    match expr.unparenthesized().kind {
        ExprKind::Literal(Literal::Integer(value)) => Some(value),
        _ => None,
    }
}

pub(crate) fn signature(algorithm: &Algorithm) -> String {
    let parameters = joined(&algorithm.parameters, |group| {
        joined(&group.names, |parameter| {
            format!("{} {} {}", group.by_reference, name(parameter), ty(&group.ty))
        })
    });
    match &algorithm.kind {
        AlgorithmKind::Function(result) => format!("({parameters}) {}", ty(result)),
        _ => parameters,
    }
}

/// The restrictions that an expression joins with ANDOR, sorted, among the subtypes that `counts` admits.
/// A lone name restricts nothing and is left out.
pub(crate) fn restrictions(expr: &SupertypeExpr, counts: &dyn Fn(&Ident) -> bool) -> Vec<String> {
    let mut found = operands(expr, true, counts);
    found.retain(|form| form.contains('('));
    found.sort();
    found
}

/// The forms of the operands of a run of ANDOR, or else of AND.
fn operands(expr: &SupertypeExpr, of_andor: bool, counts: &dyn Fn(&Ident) -> bool) -> Vec<String> {
    let flattened = |inner: &[SupertypeExpr], of_andor| {
        inner.iter().flat_map(|operand| operands(operand, of_andor, counts)).collect()
    };
    match &expr.kind {
        SupertypeExprKind::Entity(entity) => {
            counts(entity).then(|| name(entity)).into_iter().collect()
        }
        SupertypeExprKind::Parenthesized(inner) => operands(inner, of_andor, counts),
        SupertypeExprKind::AndOr(inner) if of_andor => flattened(inner, true),
        SupertypeExprKind::And(inner) if !of_andor => flattened(inner, false),
        SupertypeExprKind::AndOr(inner) => group("ANDOR", flattened(inner, true)),
        SupertypeExprKind::And(inner) => group("AND", flattened(inner, false)),
        SupertypeExprKind::OneOf(inner) => group(
            "ONEOF",
            inner
                .iter()
                .flat_map(|operand| group("ANDOR", operands(operand, true, counts)))
                .collect(),
        ),
    }
}

/// One form for `forms` joined by `operator`. A lone form needs no operator.
fn group(operator: &str, forms: Vec<String>) -> Vec<String> {
    if forms.len() > 1 { vec![format!("{operator}({})", unordered(forms))] } else { forms }
}

pub(crate) fn statements(body: &[Statement]) -> String {
    let effective = body.iter().filter(|statement| !matches!(statement.kind, StatementKind::Null));
    joined(effective, statement_form)
}

/// The form of a CASE arm, which may be the null statement.
fn arm_form(statement: &Statement) -> String {
    statements(std::slice::from_ref(statement))
}

fn statement_form(statement: &Statement) -> String {
    match &statement.kind {
        StatementKind::Assign(assignment) => {
            format!("{}:={}", expression(&assignment.target), expression(&assignment.value))
        }
        StatementKind::Call(call) => {
            format!("{}({})", name(&call.callee), joined(&call.arguments, expression))
        }
        StatementKind::Builtin(procedure, arguments) => {
            format!("{procedure}({})", joined(arguments, expression))
        }
        StatementKind::If(branch) => format!(
            "IF {} [{}] [{}]",
            expression(&branch.condition),
            statements(&branch.then),
            statements(&branch.otherwise)
        ),
        StatementKind::Case(case) => {
            let arms = joined(&case.arms, |arm| {
                format!("{}:[{}]", joined(&arm.labels, expression), arm_form(&arm.body))
            });
            format!(
                "CASE {} [{arms}] [{}]",
                expression(&case.selector),
                joined(&case.otherwise, arm_form)
            )
        }
        StatementKind::Repeat(repeat) => repeat_form(repeat),
        StatementKind::Alias(alias) => format!(
            "ALIAS {} {} [{}]",
            name(&alias.variable),
            expression(&alias.target),
            statements(&alias.body)
        ),
        StatementKind::Compound(body) => statements(body),
        StatementKind::Return(value) => format!("RETURN({})", optional(value)),
        other => format!("{other:?}"),
    }
}

fn repeat_form(repeat: &Repeat) -> String {
    let increment = joined(&repeat.increment, |increment| {
        let range = joined([&increment.from, &increment.to], expression);
        let step = increment.step.as_ref().map_or(format!("{:?}", Literal::Integer(1)), expression);
        format!("{} {range} {step}", name(&increment.variable))
    });
    format!(
        "REPEAT {increment};{};{} [{}]",
        optional(&repeat.while_condition),
        optional(&repeat.until_condition),
        statements(&repeat.body)
    )
}
