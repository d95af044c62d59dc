//! Expressions. Tests of constant strings against TYPEOF and USEDIN get forms that need no strings.

use std::f64::consts::{E, PI};
use std::sync::OnceLock;
use std::sync::atomic::Ordering;

use expressc_runtime::Logical;
use expressc_runtime::dictionary::{self as rt, Builtin, Expr, Operator, Step};
use expressc_sema::{AlgorithmId, AttributeId, ItemId, Target};
use expressc_syntax::ast::{self, BinaryOp, ExprKind, Ident, Literal, QualifierKind, UnaryOp};
use expressc_syntax::{BuiltinFunction, Span};
use rustc_hash::FxHashMap;

use super::Lowering;

/// A message quotes this many words of faulty code, which is enough to find it.
const EXCERPT_WORDS: usize = 20;

/// The variables of one declaration.
pub(super) struct Scope<'l> {
    pub(super) lowering: &'l Lowering<'l>,
    /// What each variable stands for, by the span of its declaration. An alias stands for a path.
    pub(super) variables: FxHashMap<Span, Expr>,
    /// The name of the variable in each slot. Some have none.
    pub(super) slot_names: Vec<String>,
}

impl<'l> Scope<'l> {
    pub(super) fn new(lowering: &'l Lowering<'l>) -> Self {
        Self { lowering, variables: FxHashMap::default(), slot_names: Vec::new() }
    }

    pub(super) fn inside(lowering: &'l Lowering<'l>, id: AlgorithmId) -> Self {
        let (model, mut scope) = (lowering.model, Self::new(lowering));
        let variables = |id: AlgorithmId| {
            model[id].parameters.iter().chain(&model[id].locals).map(|variable| variable.name)
        };
        variables(id).for_each(|name| _ = scope.declare(name));
        for outer in model.enclosing_algorithms(model[id].home) {
            let Some(owner) = lowering.algorithm_id(outer) else { continue };
            for (slot, name) in (0..).zip(variables(outer)) {
                scope.variables.insert(name.span, Expr::Variable(rt::Variable::Outer(owner, slot)));
            }
        }
        scope
    }

    pub(super) fn new_slot(&mut self, name: &str) -> u32 {
        self.slot_names.push(name.into());
        self.slot_names.len() as u32 - 1
    }

    pub(super) fn declare(&mut self, name: Ident) -> u32 {
        let slot = self.new_slot(name.name.as_str());
        self.variables.insert(name.span, Expr::Variable(rt::Variable::Local(slot)));
        slot
    }

    pub(super) fn variable(&self, declaration: Span) -> Expr {
        self.variables.get(&declaration).cloned().unwrap_or_else(|| self.fault(declaration))
    }

    pub(super) fn excerpt(&self, span: Span) -> String {
        let words = self.lowering.sources.text(span).split_whitespace();
        words.take(EXCERPT_WORDS).collect::<Vec<_>>().join(" ")
    }

    pub(super) fn fault(&self, span: Span) -> Expr {
        Expr::Faulty(self.excerpt(span))
    }

    /// A whole expression, which may have failed its check.
    pub(super) fn checked(&mut self, expr: &ast::Expr) -> Expr {
        if self.lowering.model.is_faulty(expr.span) {
            self.fault(expr.span)
        } else {
            self.expr(expr)
        }
    }

    fn all(&mut self, exprs: &[ast::Expr]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn expr(&mut self, expr: &ast::Expr) -> Expr {
        self.try_expr(expr).unwrap_or_else(|| self.fault(expr.span))
    }

    /// `None` if a name is unresolved or outside the view.
    fn try_expr(&mut self, written: &ast::Expr) -> Option<Expr> {
        let expr = self.lowering.model.meant(written);
        if let Some(text) = self.lowering.model.constant_string(expr) {
            return Some(Expr::String(text));
        }
        Some(match &expr.kind {
            ExprKind::Literal(value) => literal(value),
            ExprKind::SelfValue => Expr::SelfValue,
            ExprKind::Name(name) => self.name(*name, &[])?,
            ExprKind::Call(call) => self.name(call.callee, &call.arguments)?,
            ExprKind::Builtin(function, arguments) => {
                if matches!(function, BuiltinFunction::HiBound | BuiltinFunction::LoBound) {
                    self.lowering.reads_bounds.store(true, Ordering::Relaxed);
                }
                builtin(*function, self.all(arguments))
            }
            ExprKind::Qualified(base, qualifiers) => self.qualified(base, qualifiers)?,
            ExprKind::Unary(UnaryOp::Plus, inner) | ExprKind::Parenthesized(inner) => {
                self.expr(inner)
            }
            ExprKind::Unary(UnaryOp::Minus, operand) => Expr::Negate(self.expr(operand).into()),
            ExprKind::Unary(UnaryOp::Not, operand) => Expr::Not(self.expr(operand).into()),
            ExprKind::Binary(first, operations) => {
                let rest = operations
                    .iter()
                    .map(|operation| (operator(operation.op), self.expr(&operation.operand)))
                    .collect();
                chain(self.expr(first), rest)
            }
            ExprKind::Aggregate(elements) => {
                Expr::Aggregate(elements.iter().map(|element| self.element(element)).collect())
            }
            ExprKind::Interval(interval) => {
                let operator =
                    |includes| if includes { Operator::LessOrEqual } else { Operator::Less };
                Expr::Interval(Box::new(rt::Interval {
                    low: self.expr(&interval.low),
                    low_operator: operator(interval.includes_low),
                    item: self.expr(&interval.item),
                    high_operator: operator(interval.includes_high),
                    high: self.expr(&interval.high),
                }))
            }
            ExprKind::Query(query) => {
                let source = self.expr(&query.source);
                Expr::Query(
                    self.declare(query.variable),
                    source.into(),
                    self.expr(&query.condition).into(),
                )
            }
        })
    }

    fn name(&mut self, name: Ident, arguments: &[ast::Expr]) -> Option<Expr> {
        let lowering = self.lowering;
        Some(match lowering.model.target(name.span)? {
            Target::Item(item) if !lowering.is_usable(item) => return None,
            Target::Variable(variable) => self.variable(variable.0),
            Target::Attribute(attribute) => {
                path(Expr::SelfValue, vec![self.attribute(attribute, name)])
            }
            Target::LateAttribute(_) => path(Expr::SelfValue, vec![Step::Named(name.to_string())]),
            Target::EnumerationItem(ty, item) => Expr::Item(lowering.type_id(ty)?, item.upper()),
            Target::Population(entity) => Expr::Population(lowering.entity_id(entity)?),
            Target::Item(ItemId::Constant(id)) => Expr::Constant(lowering.constant_id(id)?),
            Target::Item(ItemId::Algorithm(id)) => {
                Expr::Call(lowering.algorithm_id(id)?, self.all(arguments))
            }
            Target::Item(ItemId::Entity(id)) => {
                Expr::Construct(lowering.entity_id(id)?, self.all(arguments))
            }
            Target::Item(ItemId::Type(_) | ItemId::Constraint(_)) | Target::Schema(_) => {
                return None;
            }
        })
    }

    fn attribute(&self, attribute: AttributeId, name: Ident) -> Step {
        let origin = self.lowering.attribute_id(self.lowering.model[attribute].origin);
        origin.map_or_else(|| Step::Named(name.to_string()), Step::Attribute)
    }

    /// A complex instance may have an attribute of the same name as the one that it has as a member of a select.
    fn late_attribute(&self, likeliest: AttributeId, name: Ident) -> Step {
        let (lowering, model) = (self.lowering, self.lowering.model);
        let candidates = model.attributes_of_members(name).into_iter();
        let mut origins: Vec<_> =
            candidates.filter_map(|it| lowering.attribute_id(model[it].origin)).collect();
        origins.sort_unstable();
        origins.dedup();
        if origins.len() > 1 { Step::OneOf(origins) } else { self.attribute(likeliest, name) }
    }

    fn qualified(&mut self, base: &ast::Expr, qualifiers: &[ast::Qualifier]) -> Option<Expr> {
        let model = self.lowering.model;
        let (base, qualifiers) = match qualifiers {
            [ast::Qualifier { kind: QualifierKind::Attribute(item), .. }, rest @ ..]
                if let Some(Target::EnumerationItem(..)) = model.target(item.span) =>
            {
                (self.name(*item, &[])?, rest)
            }
            _ => (self.expr(base), qualifiers),
        };
        let steps = qualifiers.iter().map(|qualifier| self.step(qualifier));
        Some(path(base, steps.collect::<Option<_>>()?))
    }

    fn step(&mut self, qualifier: &ast::Qualifier) -> Option<Step> {
        let model = self.lowering.model;
        match &qualifier.kind {
            QualifierKind::Attribute(name) => Some(match model.target(name.span) {
                Some(Target::Attribute(attribute)) => self.attribute(attribute, *name),
                Some(Target::LateAttribute(Some(likeliest))) => {
                    self.late_attribute(likeliest, *name)
                }
                _ => Step::Named(name.to_string()),
            }),
            QualifierKind::Group(name) => match model.target(name.span)? {
                Target::Item(ItemId::Entity(entity)) => {
                    self.lowering.entity_id(entity).map(Step::Group)
                }
                _ => None,
            },
            QualifierKind::Index(index, None) => Some(Step::Index(self.expr(index))),
            QualifierKind::Index(first, Some(last)) => {
                Some(Step::Range(self.expr(first), self.expr(last)))
            }
        }
    }

    /// An element of an aggregate initialiser, and its repetition.
    fn element(&mut self, element: &ast::Element) -> (Expr, Option<Expr>) {
        (self.expr(&element.value), element.repetition.as_ref().map(|count| self.expr(count)))
    }
}

fn literal(literal: &Literal) -> Expr {
    match literal {
        Literal::Integer(value) => Expr::Integer(*value),
        Literal::Real(value) => Expr::Real(*value),
        Literal::String(text) => Expr::String(text.to_string()),
        Literal::Binary(bits) => Expr::Binary(bits.to_string()),
        Literal::Logical(value) => Expr::Logical(value.map_or(Logical::Unknown, Logical::from)),
        Literal::Pi => Expr::Real(PI),
        Literal::ConstE => Expr::Real(E),
        Literal::Indeterminate => Expr::Indeterminate,
    }
}

fn path(base: Expr, steps: Vec<Step>) -> Expr {
    match base {
        _ if steps.is_empty() => base,
        Expr::Path(root, first) => Expr::Path(root, first.into_iter().chain(steps).collect()),
        _ => Expr::Path(base.into(), steps),
    }
}

macro_rules! same_variants {
    ($value:expr, $from:ident => $to:ident: $($variant:ident)*) => {
        match $value { $($from::$variant => $to::$variant,)* }
    };
}

fn operator(operator: BinaryOp) -> Operator {
    same_variants!(operator, BinaryOp => Operator:
        Power Multiply Divide Div Mod And Combine Add Subtract Or Xor Equal NotEqual Less Greater
        LessOrEqual GreaterOrEqual Same NotSame In Like)
}

fn builtin(function: BuiltinFunction, mut arguments: Vec<Expr>) -> Expr {
    let function = same_variants!(function, BuiltinFunction => Builtin:
        Abs Acos Asin Atan Blength Cos Exists Exp Format HiBound HiIndex Length LoBound Log Log2
        Log10 LoIndex Nvl Odd RolesOf Sin SizeOf Sqrt Tan TypeOf UsedIn Value ValueIn ValueUnique);
    match (function, &mut arguments[..]) {
        (Builtin::UsedIn, [value, Expr::String(text)]) => Expr::UsedIn(
            take(value),
            rt::RoleName { text: text.clone(), meaning: OnceLock::new() }.into(),
        ),
        (Builtin::TypeOf, [value]) => {
            make_partial(value);
            Expr::Builtin(function, arguments)
        }
        _ => Expr::Builtin(function, arguments),
    }
}

fn chain(mut first: Expr, mut rest: Vec<(Operator, Expr)>) -> Expr {
    let test = match &mut rest[..] {
        [(Operator::In, types)] => is_a(&first, types),
        [(Operator::Multiply, second)] => {
            types_among(&first, second).or_else(|| types_among(second, &mut first))
        }
        _ => None,
    };
    if rest.iter().all(|&(operator, _)| operator == Operator::Combine) {
        std::iter::once(&mut first)
            .chain(rest.iter_mut().map(|(_, operand)| operand))
            .for_each(make_partial);
    }
    if let [(junction @ (Operator::And | Operator::Or), _), ..] = rest[..]
        && rest.iter().all(|&(operator, _)| operator == junction)
    {
        // The evaluator stops at the first operand that settles the result, so the quick ones lead.
        rest.insert(0, (junction, first));
        rest.sort_by_cached_key(|(_, operand)| !is_quick(operand));
        first = rest.remove(0).1;
    }
    test.unwrap_or_else(|| Expr::Chain(first.into(), rest))
}

/// Whether an expression neither calls nor searches.
fn is_quick(expr: &Expr) -> bool {
    !expr.contains(&|part| {
        matches!(
            part,
            Expr::Call(..)
                | Expr::Query(..)
                | Expr::UsedIn(..)
                | Expr::Faulty(_)
                | Expr::Builtin(Builtin::UsedIn | Builtin::RolesOf, _)
        )
    })
}

/// Makes `value\entity` stand for that entity's part alone, as an operand of `||` and the argument of TYPEOF do.
fn make_partial(operand: &mut Expr) {
    if let Expr::Path(_, steps) = operand
        && let Some(&Step::Group(entity)) = steps.last()
    {
        *operand = Expr::Partial(take(operand), entity);
    }
}

fn is_a(name: &Expr, types: &mut Expr) -> Option<Expr> {
    let name = type_name(name)?;
    Some(Expr::IsA(take(typeof_argument(types)?), name.into()))
}

fn types_among(names: &Expr, types: &mut Expr) -> Option<Expr> {
    let Expr::Aggregate(elements) = names else { return None };
    let mut names: Vec<rt::TypeName> = Vec::new();
    for (element, repetition) in elements {
        let name = type_name(element).filter(|_| repetition.is_none())?;
        if names.iter().all(|known| known.text != name.text) {
            names.push(name);
        }
    }
    Some(Expr::TypesAmong(take(typeof_argument(types)?), names))
}

fn type_name(expr: &Expr) -> Option<rt::TypeName> {
    let Expr::String(text) = expr else { return None };
    Some(rt::TypeName { text: text.to_ascii_uppercase(), meaning: OnceLock::new() })
}

fn typeof_argument(expr: &mut Expr) -> Option<&mut Expr> {
    if let Expr::Builtin(Builtin::TypeOf, arguments) = expr { arguments.first_mut() } else { None }
}

fn take(expr: &mut Expr) -> Box<Expr> {
    Box::new(std::mem::replace(expr, Expr::Indeterminate))
}
