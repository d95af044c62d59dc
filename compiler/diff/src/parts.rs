//! Takes a declaration apart into named parts, each in its normal form.

use expressc_driver::Sources;
use expressc_syntax::ast::*;
use expressc_syntax::{Name, Span};

use crate::Side;
use crate::likeness::{Clue, Weight};
use crate::normal::{self, Normal};
use crate::risk::Risk;

pub(crate) struct Part<'a> {
    pub(crate) label: String,
    /// A rule without a label of its own is known by what it says.
    is_anonymous: bool,
    /// The label of a rule.
    pub(crate) rule_label: Option<Name>,
    pub(crate) form: String,
    /// The part's text, if that says more than its label.
    pub(crate) shown: Option<String>,
    pub(crate) risk: Risk<'a>,
}

impl Part<'_> {
    /// What it has in common with its counterpart in the other version.
    pub(crate) fn key(&self) -> (String, Option<String>) {
        (self.label.to_lowercase(), self.is_anonymous.then(|| self.form.clone()))
    }

    pub(crate) fn into_clue(self) -> Clue {
        use Weight::{Strong, Weak};
        let (role_weight, text_weight, use_weight) = match self.risk {
            Risk::Subtypes(_) | Risk::Cover(_) => (Weak, Weak, Weak),
            _ if self.label.starts_with("attribute ") => (Strong, Weak, Strong),
            Risk::Permission if self.label.starts_with("item ") => (Strong, Weak, Strong),
            Risk::Restriction | Risk::Definition => (Weak, Strong, Strong),
            _ => (Weak, Weak, Strong),
        };
        Clue { role: self.label, text: self.form, role_weight, text_weight, use_weight }
    }
}

pub(crate) fn parts<'a>(side: Side<'a>, declaration: &'a Declaration) -> Vec<Part<'a>> {
    let sources = &side.compilation.sources;
    let mut parts =
        Parts { sources, normal: side.normal, schema: side.syntax().name.name, all: Vec::new() };
    parts.declaration(declaration);
    parts.all
}

struct Parts<'a> {
    sources: &'a Sources,
    normal: Normal<'a>,
    schema: Name,
    all: Vec<Part<'a>>,
}

impl<'a> Parts<'a> {
    fn declaration(&mut self, declaration: &'a Declaration) {
        match declaration {
            Declaration::Entity(entity) => self.entity(entity),
            Declaration::Type(ty) => self.defined_type(ty),
            Declaration::Algorithm(algorithm) => self.algorithm(algorithm),
            Declaration::SubtypeConstraint(constraint) => self.constraint(constraint),
            Declaration::Constant(constant) => {
                let Constant { ty, value, .. } = &**constant;
                self.add("type", self.normal.ty(ty), ty.span, Risk::Harmless);
                self.add("value", self.normal.expression(value), value.span, Risk::Definition);
            }
        }
    }

    fn constraint(&mut self, constraint: &'a SubtypeConstraint) {
        let SubtypeConstraint { entity, total_over, .. } = constraint;
        self.add("supertype", self.normal.name(entity), entity.span, Risk::Restriction);
        if constraint.is_abstract {
            self.mark("ABSTRACT", Risk::Restriction);
        }
        if let (Some(first), Some(last)) = (total_over.first(), total_over.last()) {
            let form = normal::unordered(total_over.iter().map(|it| self.normal.name(it)));
            self.add("TOTAL_OVER", form, first.span.to(last.span), Risk::Cover(total_over));
        }
        self.subtypes(constraint.expression.as_ref());
    }

    fn entity(&mut self, entity: &'a Entity) {
        if entity.abstractness != Abstractness::Concrete {
            self.mark("ABSTRACT", Risk::Restriction);
        }
        self.names("supertype", &entity.subtype_of, Risk::Layout);
        self.subtypes(entity.supertype_of.as_ref());
        for line in &entity.attributes {
            for name in &line.names {
                self.attribute(line, name);
            }
        }
        for rule in &entity.unique_rules {
            let form =
                normal::unordered(rule.attributes.iter().map(|it| self.normal.attribute(it)));
            self.rule("UNIQUE", rule.label, form, without_semicolon(rule.span));
        }
        self.where_rules(&entity.where_rules);
    }

    fn attribute(&mut self, line: &'a Attribute, name: &AttributeName) {
        let is_redeclared = name.attribute.entity.is_some();
        let risk = match (&line.kind, &line.ty.kind) {
            (&AttributeKind::Explicit { optional }, _) => {
                Risk::Value { ty: &line.ty, is_optional: optional, is_redeclared }
            }
            (AttributeKind::Derived(_), _) if is_redeclared => Risk::Layout,
            (AttributeKind::Derived(_), _) => Risk::Definition,
            (_, TypeKind::Aggregate(users)) if normal::is_unbounded(users) => Risk::Harmless,
            (AttributeKind::Inverse(_), _) => Risk::Restriction,
        };
        let group = name.attribute.entity.map(|it| format!("SELF\\{}.", self.normal.spelling(&it)));
        let renamed = name.renamed.map(|new| format!("RENAMED {new} ")).unwrap_or_default();
        let text = self.sources.on_one_line(without_semicolon(line.ty.span.to(line.span)));
        let own_name = self.normal.spelling(&name.attribute.name);
        self.push(
            format!("attribute {}{own_name}", group.unwrap_or_default()),
            format!("{}{}", renamed.to_lowercase(), definition(self.normal, line)),
            Some(format!("{renamed}{}{text}", keyword(line))),
            risk,
        );
    }

    fn defined_type(&mut self, declaration: &'a TypeDeclaration) {
        match &declaration.body {
            TypeBody::Underlying(ty) => {
                let risk = Risk::Value { ty, is_optional: false, is_redeclared: false };
                self.add("underlying type", self.normal.ty(ty), ty.span, risk);
            }
            TypeBody::Select(list) => self.constructed("SELECT", list),
            TypeBody::Enumeration(list) => self.constructed("ENUMERATION", list),
        }
        self.where_rules(&declaration.where_rules);
    }

    fn constructed(&mut self, keyword: &str, list: &Constructed) {
        self.mark(keyword, Risk::Layout);
        if list.extensible {
            self.mark("EXTENSIBLE", Risk::Permission);
        }
        if list.generic_entity {
            self.mark("GENERIC_ENTITY", Risk::Harmless);
        }
        self.names("base", list.based_on.as_slice(), Risk::Permission);
        self.names("item", &list.items, Risk::Permission);
    }

    /// A rule may call any algorithm, so a change to one may restrict data.
    fn algorithm(&mut self, algorithm: &'a Algorithm) {
        let risk = Risk::Restriction;
        match &algorithm.kind {
            AlgorithmKind::Rule(entities) => self.names("FOR", entities, risk),
            _ => self.add("signature", self.normal.signature(algorithm), algorithm.header, risk),
        }
        for line in &algorithm.locals {
            let value =
                line.value.as_ref().map(|it| self.normal.expression(it)).unwrap_or_default();
            let span = without_semicolon(line.ty.span.to(line.span));
            for name in &line.names {
                let form = format!("{} {value}", self.normal.ty(&line.ty));
                self.add(&format!("local {name}"), form, span, risk);
            }
        }
        for nested in &algorithm.declarations {
            let first = self.all.len();
            self.mark("declaration", risk);
            self.declaration(nested);
            for part in &mut self.all[first..] {
                part.label = format!("{} of {}", part.label, nested.name());
            }
        }
        self.push("statements".into(), self.normal.statements(&algorithm.body), None, risk);
        self.where_rules(&algorithm.where_rules);
    }

    fn subtypes(&mut self, expression: Option<&'a SupertypeExpr>) {
        let Some(expression) = expression else { return };
        let form = self.normal.restrictions(expression, &|_| true).join(" ");
        if !form.is_empty() {
            self.add("supertype expression", form, expression.span, Risk::Subtypes(expression));
        }
    }

    fn where_rules(&mut self, rules: &[WhereRule]) {
        for WhereRule { label, condition, .. } in rules {
            self.rule("WHERE", *label, self.normal.expression(condition), condition.span);
        }
    }

    fn rule(&mut self, clause: &str, label: Option<Ident>, form: String, span: Span) {
        self.all.push(Part {
            label: label.map_or(format!("{clause} rule"), |label| format!("rule {label}")),
            is_anonymous: label.is_none(),
            rule_label: label.map(|label| label.name),
            form: normal::without_schema_name(form, self.schema),
            shown: Some(self.sources.on_one_line(span)),
            risk: Risk::Restriction,
        });
    }

    fn names(&mut self, what: &str, names: &[Ident], risk: Risk<'a>) {
        for name in names {
            self.mark(&format!("{what} {}", self.normal.spelling(name)), risk);
        }
    }

    /// Adds a part that is only present or absent.
    fn mark(&mut self, label: &str, risk: Risk<'a>) {
        self.push(label.into(), String::new(), None, risk);
    }

    /// Adds the part written at `span`.
    fn add(&mut self, label: &str, form: String, span: Span, risk: Risk<'a>) {
        self.push(label.into(), form, Some(self.sources.on_one_line(span)), risk);
    }

    fn push(&mut self, label: String, form: String, shown: Option<String>, risk: Risk<'a>) {
        let form = normal::without_schema_name(form, self.schema);
        self.all.push(Part { label, is_anonymous: false, rule_label: None, form, shown, risk });
    }
}

fn without_semicolon(line: Span) -> Span {
    Span { end: line.end - 1, ..line }
}

/// The normal form of all that a line says of its attributes but their names.
pub(crate) fn attribute_form(side: Side<'_>, line: &Attribute) -> String {
    normal::without_schema_name(definition(side.normal, line), side.syntax().name.name)
}

fn definition(normal: Normal<'_>, line: &Attribute) -> String {
    let value = match &line.kind {
        AttributeKind::Explicit { .. } => String::new(),
        AttributeKind::Derived(value) => normal.expression(value),
        AttributeKind::Inverse(of) => normal.name(&of.name),
    };
    format!("{}{} {value}", keyword(line), normal.ty(&line.ty))
}

fn keyword(line: &Attribute) -> &'static str {
    match line.kind {
        AttributeKind::Explicit { optional: false } => "",
        AttributeKind::Explicit { optional: true } => "OPTIONAL ",
        AttributeKind::Derived(_) => "DERIVE ",
        AttributeKind::Inverse(_) => "INVERSE ",
    }
}
