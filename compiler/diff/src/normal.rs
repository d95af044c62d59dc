//! Normal forms: two pieces of syntax mean the same if theirs are equal.

use expressc_syntax::Name;
use expressc_syntax::ast::*;

use crate::account::Spellings;

/// Writes normal forms. With spellings, it writes an old version with the names of the new.
#[derive(Clone, Copy, Default)]
pub(crate) struct Normal<'a>(pub(crate) Option<&'a Spellings>);

/// The operator of a run of operands in a supertype expression.
#[derive(Clone, Copy, PartialEq)]
enum Run {
    And,
    AndOr,
}

/// Bounds that are plain numbers.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Bounds {
    pub(crate) lower: i64,
    /// Nothing for `?`.
    pub(crate) upper: Option<i64>,
}

impl Normal<'_> {
    pub(crate) fn spelling(self, ident: &Ident) -> Name {
        self.0.map_or(ident.name, |spellings| spellings.name(ident))
    }

    fn optional(self, expr: &Option<impl std::borrow::Borrow<Expr>>) -> String {
        joined(expr, |present| self.expression(present.borrow()))
    }

    pub(crate) fn name(self, ident: &Ident) -> String {
        self.spelling(ident).lower().into()
    }

    pub(crate) fn attribute(self, reference: &AttributeRef) -> String {
        format!("{}.{}", joined(&reference.entity, |it| self.name(it)), self.name(&reference.name))
    }

    /// Parentheses that change nothing are dropped, and adjacent string literals are joined.
    pub(crate) fn expression(self, expr: &Expr) -> String {
        if let Some(text) = string(expr) {
            let text = if let Some(spellings) = self.0 { spellings.string(text) } else { text };
            return quoted(&text);
        }
        match &expr.kind {
            ExprKind::Literal(literal) => literal_form(literal),
            ExprKind::SelfValue => "SELF".into(),
            ExprKind::Name(ident) => self.name(ident),
            ExprKind::Call(call) => {
                let arguments = joined(&call.arguments, |it| self.expression(it));
                format!("{}({})", self.name(&call.callee), arguments)
            }
            ExprKind::Builtin(function, arguments) => {
                format!("{function}({})", joined(arguments, |it| self.expression(it)))
            }
            ExprKind::Qualified(base, qualifiers) => {
                let steps = joined(qualifiers, |qualifier| match &qualifier.kind {
                    QualifierKind::Attribute(ident) => format!(".{}", self.name(ident)),
                    QualifierKind::Group(ident) => format!("\\{}", self.name(ident)),
                    QualifierKind::Index(first, last) => {
                        format!("[{}:{}]", self.expression(first), self.optional(last))
                    }
                });
                format!("{}{steps}", self.expression(base))
            }
            ExprKind::Unary(op, operand) => format!("({op} {})", self.expression(operand)),
            ExprKind::Binary(first, chain) => {
                let steps: String = chain
                    .iter()
                    .map(|operation| {
                        format!(" {} {})", operation.op, self.expression(&operation.operand))
                    })
                    .collect();
                format!("{}{}{steps}", "(".repeat(chain.len()), self.expression(first))
            }
            ExprKind::Parenthesized(inner) => self.expression(inner),
            ExprKind::Aggregate(elements) => format!(
                "[{}]",
                joined(elements, |element| format!(
                    "{}:{}",
                    self.expression(&element.value),
                    self.optional(&element.repetition)
                ))
            ),
            ExprKind::Interval(interval) => format!(
                "{{{} {} {}}}",
                joined([&interval.low, &interval.item, &interval.high], |it| self.expression(it)),
                interval.includes_low,
                interval.includes_high
            ),
            ExprKind::Query(query) => format!(
                "QUERY({},{})",
                self.name(&query.variable),
                joined([&query.source, &query.condition], |it| self.expression(it))
            ),
        }
    }

    pub(crate) fn ty(self, written: &Type) -> String {
        match &written.kind {
            TypeKind::Simple(simple, width) => format!(
                "{simple}({})",
                joined(width, |width| format!("{} {}", self.expression(&width.value), width.fixed))
            ),
            TypeKind::Named(ident) => self.name(ident),
            TypeKind::Generic(label) => format!("GENERIC:{}", joined(label, |it| self.name(it))),
            TypeKind::GenericEntity(label) => {
                format!("GENERIC_ENTITY:{}", joined(label, |it| self.name(it)))
            }
            TypeKind::Aggregate(aggregate) => {
                let bounds = match &aggregate.bounds {
                    Some(bounds) if !is_unbounded(aggregate) => {
                        joined(bounds, |bound| self.expression(bound))
                    }
                    _ => String::new(),
                };
                format!(
                    "{}:{}[{bounds}] {} {} {}",
                    aggregate.kind,
                    joined(&aggregate.label, |it| self.name(it)),
                    aggregate.optional,
                    aggregate.unique,
                    self.ty(&aggregate.element)
                )
            }
        }
    }

    pub(crate) fn signature(self, algorithm: &Algorithm) -> String {
        let parameters = joined(&algorithm.parameters, |group| {
            joined(&group.names, |parameter| {
                format!("{} {} {}", group.by_reference, self.name(parameter), self.ty(&group.ty))
            })
        });
        match &algorithm.kind {
            AlgorithmKind::Function(result) => format!("({parameters}) {}", self.ty(result)),
            _ => parameters,
        }
    }

    /// The restrictions that an expression joins with ANDOR, sorted, among the subtypes that `counts` admits.
    /// A lone name restricts nothing and is left out.
    pub(crate) fn restrictions(
        self,
        expr: &SupertypeExpr,
        counts: &dyn Fn(&Ident) -> bool,
    ) -> Vec<String> {
        let mut found = self.operands(expr, Run::AndOr, counts);
        found.retain(|form| form.contains('('));
        found.sort();
        found
    }

    /// The forms of the operands of `expr`, as part of `run`.
    fn operands(
        self,
        expr: &SupertypeExpr,
        run: Run,
        counts: &dyn Fn(&Ident) -> bool,
    ) -> Vec<String> {
        let flattened = |inner: &[SupertypeExpr], run| {
            inner.iter().flat_map(|operand| self.operands(operand, run, counts)).collect()
        };
        match &expr.kind {
            SupertypeExprKind::Entity(entity) => {
                counts(entity).then(|| self.name(entity)).into_iter().collect()
            }
            SupertypeExprKind::Parenthesized(inner) => self.operands(inner, run, counts),
            SupertypeExprKind::AndOr(inner) if run == Run::AndOr => flattened(inner, Run::AndOr),
            SupertypeExprKind::And(inner) if run == Run::And => flattened(inner, Run::And),
            SupertypeExprKind::AndOr(inner) => group("ANDOR", flattened(inner, Run::AndOr)),
            SupertypeExprKind::And(inner) => group("AND", flattened(inner, Run::And)),
            SupertypeExprKind::OneOf(inner) => group(
                "ONEOF",
                inner
                    .iter()
                    .flat_map(|operand| group("ANDOR", self.operands(operand, Run::AndOr, counts)))
                    .collect(),
            ),
        }
    }

    pub(crate) fn statements(self, body: &[Statement]) -> String {
        let effective =
            body.iter().filter(|statement| !matches!(statement.kind, StatementKind::Null));
        joined(effective, |it| self.statement_form(it))
    }

    /// The form of a CASE arm, which may be the null statement.
    fn arm_form(self, statement: &Statement) -> String {
        self.statements(std::slice::from_ref(statement))
    }

    fn statement_form(self, statement: &Statement) -> String {
        match &statement.kind {
            StatementKind::Assign(assignment) => {
                let target = self.expression(&assignment.target);
                format!("{}:={}", target, self.expression(&assignment.value))
            }
            StatementKind::Call(call) => {
                let arguments = joined(&call.arguments, |it| self.expression(it));
                format!("{}({})", self.name(&call.callee), arguments)
            }
            StatementKind::Builtin(procedure, arguments) => {
                format!("{procedure}({})", joined(arguments, |it| self.expression(it)))
            }
            StatementKind::If(branch) => format!(
                "IF {} [{}] [{}]",
                self.expression(&branch.condition),
                self.statements(&branch.then),
                self.statements(&branch.otherwise)
            ),
            StatementKind::Case(case) => {
                let arms = joined(&case.arms, |arm| {
                    let labels = joined(&arm.labels, |it| self.expression(it));
                    format!("{}:[{}]", labels, self.arm_form(&arm.body))
                });
                format!(
                    "CASE {} [{arms}] [{}]",
                    self.expression(&case.selector),
                    joined(&case.otherwise, |it| self.arm_form(it))
                )
            }
            StatementKind::Repeat(repeat) => self.repeat_form(repeat),
            StatementKind::Alias(alias) => format!(
                "ALIAS {} {} [{}]",
                self.name(&alias.variable),
                self.expression(&alias.target),
                self.statements(&alias.body)
            ),
            StatementKind::Compound(body) => self.statements(body),
            StatementKind::Return(value) => format!("RETURN({})", self.optional(value)),
            StatementKind::Null => String::new(),
            StatementKind::Escape => "ESCAPE".into(),
            StatementKind::Skip => "SKIP".into(),
        }
    }

    fn repeat_form(self, repeat: &Repeat) -> String {
        let increment = joined(&repeat.increment, |increment| {
            let range = joined([&increment.from, &increment.to], |it| self.expression(it));
            let step = increment
                .step
                .as_ref()
                .map_or(literal_form(&Literal::Integer(1)), |it| self.expression(it));
            format!("{} {range} {step}", self.name(&increment.variable))
        });
        format!(
            "REPEAT {increment};{};{} [{}]",
            self.optional(&repeat.while_condition),
            self.optional(&repeat.until_condition),
            self.statements(&repeat.body)
        )
    }
}

fn literal_form(literal: &Literal) -> String {
    match literal {
        Literal::Integer(value) => value.to_string(),
        Literal::Real(value) => format!("{value:e}"),
        Literal::String(text) => quoted(text),
        Literal::Binary(digits) => format!("%{digits}"),
        Literal::Logical(Some(true)) => "TRUE".into(),
        Literal::Logical(Some(false)) => "FALSE".into(),
        Literal::Logical(None) => "UNKNOWN".into(),
        Literal::Pi => "PI".into(),
        Literal::ConstE => "CONST_E".into(),
        Literal::Indeterminate => "INDETERMINATE".into(),
    }
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.escape_debug())
}

fn joined<T>(items: impl IntoIterator<Item = T>, form: impl Fn(T) -> String) -> String {
    items.into_iter().map(form).collect::<Vec<_>>().join(",")
}

/// The form of a list whose order has no meaning.
pub(crate) fn unordered(forms: impl IntoIterator<Item = String>) -> String {
    let mut forms: Vec<String> = forms.into_iter().collect();
    forms.sort();
    forms.join(",")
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

impl Bounds {
    const ANY: Self = Self { lower: 0, upper: None };
}

pub(crate) fn known_bounds(aggregate: &AggregateType) -> Option<Bounds> {
    let Some([lower, upper]) = &aggregate.bounds else { return Some(Bounds::ANY) };
    let upper = match upper.kind {
        ExprKind::Literal(Literal::Indeterminate) => None,
        _ => Some(integer(upper)?),
    };
    Some(Bounds { lower: integer(lower)?, upper })
}

pub(crate) fn is_unbounded(aggregate: &AggregateType) -> bool {
    known_bounds(aggregate) == Some(Bounds::ANY)
}

pub(crate) fn integer(expr: &Expr) -> Option<i64> {
    match expr.unparenthesized().kind {
        ExprKind::Literal(Literal::Integer(value)) => Some(value),
        _ => None,
    }
}

/// One form for `forms` joined by `operator`. A lone form needs no operator.
fn group(operator: &str, forms: Vec<String>) -> Vec<String> {
    if forms.len() > 1 { vec![format!("{operator}({})", unordered(forms))] } else { forms }
}
