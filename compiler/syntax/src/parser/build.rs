//! The constructors that the grammar's actions call.
//!
//! Large nodes travel boxed, because the parser's stack is as wide as its widest symbol.
#![expect(clippy::vec_box, reason = "see above")]

use std::convert::Infallible;
use std::sync::Arc;

use lalrpop_util::ErrorRecovery;

use super::failure::Failure;
use super::tokens::lost_attributes;
use crate::ast::*;
use crate::{Diagnostic, FileId, Span, Token, codes, lexer};

/// What the actions share while one piece is parsed.
pub(crate) struct Builder<'t> {
    file: FileId,
    text: &'t str,
    /// Whether the piece was already known to have lost some of its parts when parsing began.
    is_damaged: bool,
    pub(super) failures: Vec<Failure>,
    pub(super) diagnostics: Vec<Diagnostic>,
}

pub(super) type Bounds = Option<[Arc<Expr>; 2]>;

/// The words before SELECT or ENUMERATION.
#[derive(Default)]
pub(super) struct Marks {
    pub(super) extensible: bool,
    pub(super) generic_entity: bool,
}

pub(super) struct EntityHeader {
    pub(super) name: Ident,
    pub(super) abstractness: Abstractness,
    pub(super) supertype_of: Option<Box<SupertypeExpr>>,
    pub(super) subtype_of: Vec<Ident>,
}

pub(super) struct AlgorithmHeader {
    pub(super) name: Ident,
    pub(super) kind: AlgorithmKind,
    pub(super) parameters: Vec<Parameters>,
    pub(super) span: Span,
}

#[derive(Default)]
pub(super) struct AlgorithmHead {
    pub(super) declarations: Vec<Declaration>,
    pub(super) constants: Vec<Declaration>,
    pub(super) locals: Vec<Box<Locals>>,
}

impl<'t> Builder<'t> {
    pub(super) fn new(file: FileId, text: &'t str) -> Self {
        Self { file, text, is_damaged: false, failures: Vec::new(), diagnostics: Vec::new() }
    }

    pub(super) fn for_damaged(file: FileId, text: &'t str) -> Self {
        Self { is_damaged: true, ..Self::new(file, text) }
    }

    pub(super) fn span(&self, start: u32, end: u32) -> Span {
        Span { file: self.file, start, end }
    }

    #[inline]
    pub(super) fn ident(&self, token: Token, start: u32, end: u32) -> Ident {
        let Token::Name(name) = token else { unreachable!("the terminal is a name") };
        Ident { name, span: self.span(start, end) }
    }

    pub(super) fn recover(
        &mut self,
        recovery: ErrorRecovery<u32, Token, Infallible>,
        start: u32,
        end: u32,
    ) {
        self.failures.push(Failure::new(recovery.error, start..end));
    }

    pub(super) fn damaged(&self) -> bool {
        self.is_damaged || !self.failures.is_empty()
    }

    pub(super) fn constant(&self, name: Ident, ty: Type, value: Expr, span: Span) -> Declaration {
        Declaration::Constant(Arc::new(Constant { name, ty, value, damaged: false, span }))
    }

    pub(super) fn type_declaration(
        &self,
        name: Ident,
        body: TypeBody,
        rules: Vec<Box<WhereRule>>,
        span: Span,
    ) -> Declaration {
        Declaration::Type(Arc::new(TypeDeclaration {
            name,
            body,
            where_rules: unbox(rules),
            damaged: self.damaged(),
            span,
        }))
    }

    pub(super) fn entity(
        &self,
        header: EntityHeader,
        clauses: [Vec<Box<Attribute>>; 3],
        unique_rules: Vec<Box<UniqueRule>>,
        where_rules: Vec<Box<WhereRule>>,
        span: Span,
    ) -> Declaration {
        let mut attributes = Vec::with_capacity(clauses.iter().map(Vec::len).sum());
        attributes.extend(clauses.into_iter().flatten().map(|attribute| *attribute));
        Declaration::Entity(Arc::new(Entity {
            name: header.name,
            abstractness: header.abstractness,
            supertype_of: header.supertype_of.map(|expression| *expression),
            subtype_of: header.subtype_of,
            attributes,
            unique_rules: unbox(unique_rules),
            where_rules: unbox(where_rules),
            damaged: self.damaged(),
            span,
        }))
    }

    pub(super) fn unique_rule(
        &self,
        label: Option<Ident>,
        mut attributes: Vec<AttributeRef>,
        span: Span,
    ) -> Box<UniqueRule> {
        attributes.retain(|attribute| attribute.name.name != lost_attributes());
        Box::new(UniqueRule { label, attributes, span })
    }

    pub(super) fn subtype_constraint(
        &self,
        name: Ident,
        entity: Ident,
        is_abstract: bool,
        total_over: Vec<Ident>,
        expression: Option<SupertypeExpr>,
        span: Span,
    ) -> Declaration {
        let damaged = self.damaged();
        Declaration::SubtypeConstraint(Arc::new(SubtypeConstraint {
            name,
            entity,
            is_abstract,
            total_over,
            expression,
            damaged,
            span,
        }))
    }

    pub(super) fn algorithm(
        &self,
        header: AlgorithmHeader,
        mut head: AlgorithmHead,
        body: Vec<Statement>,
        where_rules: Vec<Box<WhereRule>>,
        end: u32,
    ) -> Declaration {
        head.declarations.append(&mut head.constants);
        Declaration::Algorithm(Arc::new(Algorithm {
            name: header.name,
            kind: header.kind,
            parameters: header.parameters,
            declarations: head.declarations,
            locals: unbox(head.locals),
            body,
            where_rules: unbox(where_rules),
            damaged: self.damaged(),
            header: header.span,
            span: Span { end, ..header.span },
        }))
    }

    pub(super) fn expr(&self, kind: ExprKind, start: u32, end: u32) -> Expr {
        Expr { kind, span: self.span(start, end) }
    }

    pub(super) fn integer(&mut self, start: u32, end: u32) -> Literal {
        Literal::Integer(self.slice(start, end).parse().unwrap_or_else(|_| {
            self.too_large(
                start,
                end,
                format!("the largest integer is {}; write a real for more", i64::MAX),
            );
            i64::MAX
        }))
    }

    pub(super) fn real(&mut self, start: u32, end: u32) -> Literal {
        let value = self.slice(start, end).parse().unwrap_or(f64::INFINITY);
        if value.is_infinite() {
            self.too_large(start, end, "the largest real is about 1.8E308".into());
        }
        Literal::Real(value)
    }

    fn too_large(&mut self, start: u32, end: u32, limit: String) {
        let message = "this number is too large";
        let error = Diagnostic::new(codes::MALFORMED_LITERAL, self.span(start, end), message);
        self.diagnostics.push(error.note(limit));
    }

    pub(super) fn binary(&self, start: u32, end: u32) -> Literal {
        Literal::Binary(self.slice(start + 1, end).into())
    }

    pub(super) fn string(&self, start: u32, end: u32) -> Box<str> {
        let text = self.between_quotes(start, end);
        if text.contains('\'') { text.replace("''", "'").into() } else { text.into() }
    }

    pub(super) fn encoded_string(&self, start: u32, end: u32) -> Box<str> {
        lexer::decode_string(self.between_quotes(start, end)).unwrap_or_default().into()
    }

    /// The quotes may be curly ones that the lexer has reported, so they are not one byte each.
    fn between_quotes(&self, start: u32, end: u32) -> &'t str {
        let mut characters = self.slice(start, end).chars();
        characters.next();
        characters.next_back();
        characters.as_str()
    }

    fn slice(&self, start: u32, end: u32) -> &'t str {
        &self.text[start as usize..end as usize]
    }
}

pub(super) fn push<T>(mut items: Vec<T>, item: T) -> Vec<T> {
    // Most lists are this short, and the tree is most of a check's memory.
    if items.len() < 8 {
        items.reserve_exact(1);
    }
    items.push(item);
    items
}

pub(super) fn unbox<T>(items: Vec<Box<T>>) -> Vec<T> {
    items.into_iter().map(|item| *item).collect()
}

pub(super) fn constructed(
    Marks { extensible, generic_entity }: Marks,
    items: Option<(Option<Ident>, Vec<Ident>)>,
    span: Span,
) -> Constructed {
    let (based_on, items) = items.unwrap_or_default();
    Constructed { extensible, generic_entity, based_on, items, span }
}

/// An aggregate type with no label and no marks.
pub(super) fn aggregate(kind: AggregateKind, bounds: Bounds, element: Type) -> AggregateType {
    AggregateType { kind, label: None, bounds, optional: false, unique: false, element }
}

pub(super) fn attribute(
    names: Vec<AttributeName>,
    ty: Type,
    kind: AttributeKind,
    span: Span,
) -> Box<Attribute> {
    Box::new(Attribute { names, ty, kind, span })
}

/// The only operand, or `join` over all of them.
pub(super) fn supertype_chain(
    join: fn(Vec<SupertypeExpr>) -> SupertypeExprKind,
    mut operands: Vec<SupertypeExpr>,
) -> SupertypeExpr {
    if operands.len() == 1 {
        return operands.swap_remove(0);
    }
    let span = operands[0].span.to(operands[operands.len() - 1].span);
    SupertypeExpr { kind: join(operands), span }
}

pub(super) fn name(name: Ident) -> Expr {
    Expr { kind: ExprKind::Name(name), span: name.span }
}

/// Adds a qualifier, keeping a chain of them flat.
pub(super) fn qualify(base: Expr, qualifier: Qualifier) -> Expr {
    let span = base.span.to(qualifier.span);
    let kind = match base.kind {
        ExprKind::Qualified(base, qualifiers) => {
            ExprKind::Qualified(base, push(qualifiers, qualifier))
        }
        _ => ExprKind::Qualified(Box::new(base), vec![qualifier]),
    };
    Expr { kind, span }
}

/// Applies an operator, keeping a chain of one precedence flat. After `a + b`, `* c` applies to `b`.
pub(super) fn operate(mut left: Expr, (op, at): (BinaryOp, Span), operand: Expr) -> Expr {
    let span = left.span.to(operand.span);
    if let ExprKind::Binary(_, chain) = &mut left.kind
        && let Some(last) = chain.pop_if(|last| last.op.precedence() < op.precedence())
    {
        chain.push(Operation { operand: operate(last.operand, (op, at), operand), ..last });
        return Expr { span, ..left };
    }
    let operation = Operation { op, span: at, operand };
    let kind = match left.kind {
        ExprKind::Binary(first, chain) if chain[0].op.precedence() == op.precedence() => {
            ExprKind::Binary(first, push(chain, operation))
        }
        _ => ExprKind::Binary(Box::new(left), vec![operation]),
    };
    Expr { kind, span }
}

pub(super) fn function_call(token: Token, arguments: Vec<Expr>) -> ExprKind {
    let Token::Function(function) = token else { unreachable!("the terminal is a function") };
    ExprKind::Builtin(function, arguments)
}

pub(super) fn procedure_call(token: Token, arguments: Vec<Expr>) -> StatementKind {
    let Token::Procedure(procedure) = token else { unreachable!("the terminal is a procedure") };
    StatementKind::Builtin(procedure, arguments)
}
