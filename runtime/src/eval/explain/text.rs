//! Expressions and values, as an explanation writes them.

use std::fmt::{self, Formatter};

use crate::dictionary::{
    Builtin, CodeOwner, Dictionary, Expr, NamedType, Shortcut, Step, TypeName, Variable,
};
use crate::eval::{Data, Evaluator, Tag, Val};
use crate::wording::{self, shortened};

const LONGEST_EXPRESSION: usize = 100;
const LONGEST_STRING: usize = 60;

/// How many elements of an aggregate are shown.
const MOST_ELEMENTS: usize = 8;

/// How many instances a sentence lists.
const MOST_LISTED: usize = 4;

/// Writes the expressions of one declaration. It leaves out what a reader can find in the rule
/// itself: group qualifiers, the schema in a type name, and the condition of a QUERY.
#[derive(Clone, Copy)]
pub(super) struct Printer<'m> {
    dictionary: &'m Dictionary,
    owner: CodeOwner,
    shows_conditions: bool,
}

impl<'m> Printer<'m> {
    pub(super) fn new(dictionary: &'m Dictionary, owner: CodeOwner) -> Self {
        Self { dictionary, owner, shows_conditions: false }
    }

    pub(super) fn text(self, expr: &Expr) -> String {
        without_middle(fmt::from_fn(|f| self.expr(expr, f)).to_string(), LONGEST_EXPRESSION)
    }

    pub(super) fn full_text(self, expr: &Expr) -> String {
        let printer = Self { shows_conditions: true, ..self };
        without_middle(fmt::from_fn(|f| printer.expr(expr, f)).to_string(), 2 * LONGEST_EXPRESSION)
    }

    pub(super) fn variable(self, slot: u32) -> String {
        let name = self.dictionary.variable_names(self.owner).get(slot as usize);
        name.filter(|name| !name.is_empty()).cloned().unwrap_or_else(|| format!("v{slot}"))
    }

    fn expr(self, expr: &Expr, f: &mut Formatter<'_>) -> fmt::Result {
        let dictionary = self.dictionary;
        match expr.unwrapped() {
            Expr::Indeterminate => f.write_str("?"),
            Expr::Logical(logical) => write!(f, "{logical}"),
            Expr::Integer(integer) => write!(f, "{integer}"),
            Expr::Real(real) => write!(f, "{real:?}"),
            Expr::String(text) => f.write_str(&quoted(dictionary, text)),
            Expr::Binary(bits) => write!(f, "%{bits}"),
            Expr::Item(_, item) => f.write_str(&item.to_ascii_lowercase()),
            Expr::SelfValue => f.write_str("SELF"),
            Expr::Variable(Variable::Local(slot)) => f.write_str(&self.variable(*slot)),
            Expr::Variable(Variable::Outer(owner, slot)) => {
                f.write_str(&Self::new(dictionary, CodeOwner::Algorithm(*owner)).variable(*slot))
            }
            Expr::Constant(constant) => f.write_str(&dictionary[*constant].name),
            Expr::Population(entity) => f.write_str(&dictionary[*entity].names.declared),
            Expr::Call(function, arguments) => self.call(&dictionary[*function].name, arguments, f),
            Expr::Construct(entity, arguments) => {
                self.call(&dictionary[*entity].names.declared, arguments, f)
            }
            Expr::Builtin(function, arguments) => self.call(&builtin_name(*function), arguments, f),
            Expr::Path(base, steps) => self.path(base, steps, f),
            Expr::Not(operand) => write!(f, "NOT {}", self.operand(operand)),
            Expr::Negate(operand) => write!(f, "-{}", self.operand(operand)),
            Expr::Chain(first, rest) => {
                let is_relation = matches!(rest[..], [(operator, _)] if operator.is_relational());
                let operand = |operand| match is_relation && is_arithmetic(operand) {
                    true => self.whole(operand),
                    false => self.operand(operand),
                };
                write!(f, "{}", operand(first))?;
                rest.iter().try_for_each(|(operator, right)| {
                    write!(f, " {} {}", operator.symbol(), operand(right))
                })
            }
            Expr::Aggregate(elements) => {
                write!(
                    f,
                    "[{}]",
                    self.joined(elements.iter().map(|(value, _)| value), ", ", Self::whole)
                )
            }
            Expr::Interval(interval) => {
                let [low, item, high] =
                    [&interval.low, &interval.item, &interval.high].map(|part| self.whole(part));
                write!(
                    f,
                    "{{{low} {} {item} {} {high}}}",
                    interval.low_operator.symbol(),
                    interval.high_operator.symbol()
                )
            }
            Expr::Query(slot, source, condition) => self.query(*slot, source, condition, f),
            Expr::IsA(value, name) => {
                write!(f, "{} IN TYPEOF({})", quoted(dictionary, &name.text), self.whole(value))
            }
            Expr::TypesAmong(value, names) => {
                let names: Vec<_> =
                    names.iter().map(|TypeName { text, .. }| quoted(dictionary, text)).collect();
                write!(f, "[{}] * TYPEOF({})", names.join(", "), self.whole(value))
            }
            Expr::UsedIn(value, role) => {
                write!(f, "USEDIN({}, {})", self.whole(value), quoted(dictionary, &role.text))
            }
            Expr::Partial(value, _) => self.expr(value, f),
            Expr::Faulty(text) => f.write_str(text),
            Expr::Shortcut(shortcut) => self.shortcut(shortcut, f),
        }
    }

    fn shortcut(self, shortcut: &Shortcut, f: &mut Formatter<'_>) -> fmt::Result {
        match shortcut {
            Shortcut::And(operands) => f.write_str(&self.joined(operands, " AND ", Self::operand)),
            Shortcut::Or(operands) => f.write_str(&self.joined(operands, " OR ", Self::operand)),
            Shortcut::Query(query) => self.query(query.slot, &query.source, &query.condition, f),
            Shortcut::Count(query, _) => {
                f.write_str("SIZEOF(")?;
                self.query(query.slot, &query.source, &query.condition, f)?;
                f.write_str(")")
            }
            Shortcut::Constant(inner)
            | Shortcut::Hoisted(_, inner)
            | Shortcut::Converted(inner, _) => self.expr(inner, f),
        }
    }

    fn query(
        self,
        slot: u32,
        source: &Expr,
        condition: &Expr,
        f: &mut Formatter<'_>,
    ) -> fmt::Result {
        write!(f, "QUERY({} <* {} | ", self.variable(slot), self.whole(source))?;
        if self.shows_conditions {
            write!(f, "{})", self.whole(condition))
        } else {
            f.write_str("…)")
        }
    }

    fn call(self, name: &str, arguments: &[Expr], f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{name}({})", self.joined(arguments, ", ", Self::whole))
    }

    fn path(self, base: &Expr, steps: &[Step], f: &mut Formatter<'_>) -> fmt::Result {
        let first = steps.iter().find(|step| !matches!(step, Step::Group(_)));
        let mut dot = "";
        if !matches!(
            (base, first),
            (Expr::SelfValue, Some(Step::Attribute(_) | Step::Named(_) | Step::OneOf(_)))
        ) {
            self.expr(base, f)?;
            dot = ".";
        }
        for (at, step) in steps.iter().enumerate() {
            match step {
                Step::Attribute(_) | Step::Named(_) | Step::OneOf(_) => {
                    write!(f, "{dot}{}", step.attribute_name(self.dictionary).unwrap_or_default())?
                }
                Step::Group(entity) if at + 1 == steps.len() => {
                    write!(f, "\\{}", self.dictionary[*entity].names.declared)?
                }
                Step::Group(_) => continue,
                Step::Index(index) => write!(f, "[{}]", self.whole(index))?,
                Step::Range(first, last) => {
                    write!(f, "[{}:{}]", self.whole(first), self.whole(last))?
                }
            }
            dot = ".";
        }
        Ok(())
    }

    fn joined<'a>(
        self,
        parts: impl IntoIterator<Item = &'a Expr>,
        separator: &str,
        text: fn(Self, &Expr) -> String,
    ) -> String {
        let parts: Vec<_> = parts.into_iter().map(|part| text(self, part)).collect();
        parts.join(separator)
    }

    fn whole(self, expr: &Expr) -> String {
        fmt::from_fn(|f| self.expr(expr, f)).to_string()
    }

    /// An expression, in brackets if it has operators.
    fn operand(self, expr: &Expr) -> String {
        let has_operators = match expr.unwrapped() {
            Expr::Shortcut(shortcut) => matches!(**shortcut, Shortcut::And(_) | Shortcut::Or(_)),
            other => matches!(other, Expr::Chain(..) | Expr::IsA(..) | Expr::TypesAmong(..)),
        };
        let text = self.whole(expr);
        if has_operators { format!("({text})") } else { text }
    }
}

/// At most about so many characters of `text`. Its end stays, since a comparison has its operator there.
fn without_middle(text: String, most: usize) -> String {
    let length = text.chars().count();
    if length <= most {
        return text;
    }
    let end: String = text.chars().skip(length - most / 3).collect();
    shortened(&text, most - most / 3) + &end
}

fn is_arithmetic(expr: &Expr) -> bool {
    let Expr::Chain(_, rest) = expr.unwrapped() else { return false };
    !rest.iter().any(|(operator, _)| operator.is_relational())
}

/// Whether an expression shows its value as it is written.
pub(super) fn is_literal(expr: &Expr) -> bool {
    match expr.unwrapped() {
        Expr::Indeterminate | Expr::Logical(_) | Expr::Integer(_) | Expr::Real(_) => true,
        Expr::String(_) | Expr::Binary(_) | Expr::Item(..) => true,
        outer @ (Expr::Negate(_) | Expr::Aggregate(_)) => {
            !outer.any_operand(|inner| !is_literal(inner))
        }
        _ => false,
    }
}

/// A type or role name without its schema.
pub(super) fn unqualified(name: &str) -> &str {
    name.split_once('.').map_or(name, |(_, rest)| rest)
}

fn quoted(dictionary: &Dictionary, text: &str) -> String {
    match text.split_once('.') {
        Some((schema, rest)) if dictionary.has_schema(schema) => format!("'…{rest}'"),
        _ => format!(
            "'{}'",
            shortened(text, LONGEST_STRING)
                .replace('\'', "''")
                .replace(char::is_control, "\u{fffd}")
        ),
    }
}

fn builtin_name(function: Builtin) -> String {
    match function {
        Builtin::ValueIn => "VALUE_IN".into(),
        Builtin::ValueUnique => "VALUE_UNIQUE".into(),
        _ => format!("{function:?}").to_ascii_uppercase(),
    }
}

impl<'m> Evaluator<'m> {
    pub(crate) fn show(&self, value: &Val<'m>) -> String {
        self.show_to(value, 2)
    }

    /// An instance by its number alone.
    pub(super) fn show_briefly(&self, value: &Val<'m>) -> String {
        match value.record() {
            Some(id) => format!("#{}", self.store.record(id).number),
            None => self.show(value),
        }
    }

    /// `#1, #2, #3 and 4 more`
    pub(super) fn show_some(&self, values: &[Val<'m>]) -> String {
        let shown = if values.len() > MOST_LISTED { MOST_LISTED - 1 } else { values.len() };
        let mut parts: Vec<_> =
            values[..shown].iter().map(|value| self.show_briefly(value)).collect();
        parts.extend((shown < values.len()).then(|| format!("{} more", values.len() - shown)));
        wording::list(&parts.iter().map(String::as_str).collect::<Vec<_>>(), "and")
    }

    /// `depth` is how many levels of aggregates and constructed instances are opened.
    fn show_to(&self, value: &Val<'m>, depth: usize) -> String {
        let plain = match &value.data {
            Data::Indeterminate => "?".into(),
            Data::Logical(logical) => logical.to_string(),
            Data::Integer(integer) => integer.to_string(),
            Data::Real(real) => format!("{real:?}"),
            Data::String(text) => quoted(self.dictionary, text),
            Data::Binary(bits) => format!("%{}", shortened(bits, LONGEST_STRING)),
            Data::Item(item) => format!(".{}.", &**item),
            Data::Instance(id) => self.store.describe(*id),
            Data::Built(built) => {
                format!(
                    "{}({})",
                    built.class.name(self.dictionary),
                    self.show_elements(&built.values, depth)
                )
            }
            Data::Aggregate(aggregate) => {
                format!("[{}]", self.show_elements(aggregate.items(), depth))
            }
        };
        match value.tag {
            Tag::Selected(ty) => {
                format!("{}({plain})", self.dictionary.keyword(NamedType::Defined(ty)))
            }
            _ => plain,
        }
    }

    fn show_elements(&self, values: &[Val<'m>], depth: usize) -> String {
        let shown = values.iter().take(if depth == 0 { 0 } else { MOST_ELEMENTS });
        let mut parts = Vec::new();
        for value in shown {
            let is_brief = values.len() > MOST_LISTED && value.record().is_some();
            parts.push(if is_brief {
                self.show_briefly(value)
            } else {
                self.show_to(value, depth - 1)
            });
        }
        if parts.len() < values.len() {
            parts.push(format!("… {} in all", values.len()));
        }
        parts.join(", ")
    }
}
