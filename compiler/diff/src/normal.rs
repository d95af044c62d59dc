//! Normal forms: two pieces of syntax mean the same if theirs are equal.

use expressc_syntax::Name;
use expressc_syntax::ast::*;

fn joined<T>(items: impl IntoIterator<Item = T>, form: impl Fn(T) -> String) -> String {
    items.into_iter().map(form).collect::<Vec<_>>().join(",")
}

fn optional(expr: &Option<impl std::borrow::Borrow<Expr>>) -> String {
    joined(expr, |it| expression(it.borrow()))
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
        ExprKind::Name(it) => name(it),
        ExprKind::Call(call) => {
            format!("{}({})", name(&call.callee), joined(&call.arguments, expression))
        }
        ExprKind::Builtin(function, arguments) => {
            format!("{function}({})", joined(arguments, expression))
        }
        ExprKind::Qualified(base, qualifiers) => {
            let steps = joined(qualifiers, |qualifier| match &qualifier.kind {
                QualifierKind::Attribute(it) => format!(".{}", name(it)),
                QualifierKind::Group(it) => format!("\\{}", name(it)),
                QualifierKind::Index(first, last) => {
                    format!("[{}:{}]", expression(first), optional(last))
                }
            });
            format!("{}{steps}", expression(base))
        }
        ExprKind::Unary(op, operand) => format!("({op} {})", expression(operand)),
        ExprKind::Binary(first, chain) => {
            let steps: String =
                chain.iter().map(|it| format!(" {} {})", it.op, expression(&it.operand))).collect();
            format!("{}{}{steps}", "(".repeat(chain.len()), expression(first))
        }
        ExprKind::Parenthesized(inner) => expression(inner),
        ExprKind::Aggregate(elements) => format!(
            "[{}]",
            joined(elements, |it| format!(
                "{}:{}",
                expression(&it.value),
                optional(&it.repetition)
            ))
        ),
        ExprKind::Interval(it) => format!(
            "{{{} {} {}}}",
            joined([&it.low, &it.item, &it.high], expression),
            it.includes_low,
            it.includes_high
        ),
        ExprKind::Query(it) => format!(
            "QUERY({},{})",
            name(&it.variable),
            joined([&it.source, &it.condition], expression)
        ),
    }
}

/// `form` without the name of its own `schema` at the start of any string, as in `'SCHEMA.ENTITY'`.
/// A string that follows its schema to a new name means what it did.
pub(crate) fn without_schema_name(form: String, schema: Name) -> String {
    if !form.contains('"') {
        return form;
    }
    let shortened = |part: &str| match part.split_at_checked(schema.lower().len()) {
        Some((name, rest))
            if name.eq_ignore_ascii_case(schema.lower())
                && (rest.is_empty() || rest.starts_with('.')) =>
        {
            format!("<own schema>{rest}")
        }
        _ => part.to_owned(),
    };
    let mut parts = form.split('"');
    parts
        .next()
        .map(String::from)
        .into_iter()
        .chain(parts.map(shortened))
        .collect::<Vec<_>>()
        .join("\"")
}

fn string(expr: &Expr) -> Option<String> {
    match &expr.unparenthesized().kind {
        ExprKind::Literal(Literal::String(text)) => Some(text.to_string()),
        ExprKind::Binary(first, chain) if chain.iter().all(|it| it.op == BinaryOp::Add) => {
            std::iter::once(&**first)
                .chain(chain.iter().map(|it| &it.operand))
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
            joined(width, |it| format!("{} {}", expression(&it.value), it.fixed))
        ),
        TypeKind::Named(it) => name(it),
        TypeKind::Generic(label) => format!("GENERIC:{}", joined(label, name)),
        TypeKind::GenericEntity(label) => format!("GENERIC_ENTITY:{}", joined(label, name)),
        TypeKind::Aggregate(it) => {
            let bounds = match &it.bounds {
                Some(bounds) if !is_unbounded(it) => joined(bounds, |bound| expression(bound)),
                _ => String::new(),
            };
            format!(
                "{}:{}[{bounds}] {} {} {}",
                it.kind,
                joined(&it.label, name),
                it.optional,
                it.unique,
                ty(&it.element)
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
        joined(&group.names, |it| format!("{} {} {}", group.by_reference, name(it), ty(&group.ty)))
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
    let group = |operator: &str, forms: Vec<String>| {
        if forms.len() > 1 { vec![format!("{operator}({})", unordered(forms))] } else { forms }
    };
    let flattened = |inner: &[SupertypeExpr], of_andor| {
        inner.iter().flat_map(|it| operands(it, of_andor, counts)).collect()
    };
    match &expr.kind {
        SupertypeExprKind::Entity(it) => counts(it).then(|| name(it)).into_iter().collect(),
        SupertypeExprKind::Parenthesized(inner) => operands(inner, of_andor, counts),
        SupertypeExprKind::AndOr(inner) if of_andor => flattened(inner, true),
        SupertypeExprKind::And(inner) if !of_andor => flattened(inner, false),
        SupertypeExprKind::AndOr(inner) => group("ANDOR", flattened(inner, true)),
        SupertypeExprKind::And(inner) => group("AND", flattened(inner, false)),
        SupertypeExprKind::OneOf(inner) => group(
            "ONEOF",
            inner.iter().flat_map(|it| group("ANDOR", operands(it, true, counts))).collect(),
        ),
    }
}

pub(crate) fn statements(body: &[Statement]) -> String {
    joined(body.iter().filter(|it| !matches!(it.kind, StatementKind::Null)), |statement| {
        let one = |it: &Statement| statements(std::slice::from_ref(it));
        match &statement.kind {
            StatementKind::Assign(it) => {
                format!("{}:={}", expression(&it.target), expression(&it.value))
            }
            StatementKind::Call(it) => {
                format!("{}({})", name(&it.callee), joined(&it.arguments, expression))
            }
            StatementKind::Builtin(procedure, arguments) => {
                format!("{procedure}({})", joined(arguments, expression))
            }
            StatementKind::If(it) => format!(
                "IF {} [{}] [{}]",
                expression(&it.condition),
                statements(&it.then),
                statements(&it.otherwise)
            ),
            StatementKind::Case(it) => {
                let arms = joined(&it.arms, |arm| {
                    format!("{}:[{}]", joined(&arm.labels, expression), one(&arm.body))
                });
                format!(
                    "CASE {} [{arms}] [{}]",
                    expression(&it.selector),
                    joined(&it.otherwise, one)
                )
            }
            StatementKind::Repeat(it) => {
                let step = |step: &Option<Expr>| {
                    step.as_ref().map_or(format!("{:?}", Literal::Integer(1)), expression)
                };
                let increment = joined(&it.increment, |it| {
                    format!(
                        "{} {} {}",
                        name(&it.variable),
                        joined([&it.from, &it.to], expression),
                        step(&it.step)
                    )
                });
                format!(
                    "REPEAT {increment};{};{} [{}]",
                    optional(&it.while_condition),
                    optional(&it.until_condition),
                    statements(&it.body)
                )
            }
            StatementKind::Alias(it) => format!(
                "ALIAS {} {} [{}]",
                name(&it.variable),
                expression(&it.target),
                statements(&it.body)
            ),
            StatementKind::Compound(body) => statements(body),
            StatementKind::Return(value) => format!("RETURN({})", optional(value)),
            other => format!("{other:?}"),
        }
    })
}
