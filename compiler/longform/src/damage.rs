//! What the long form has in place of text with errors.
//!
//! A faulty expression has no value, so it becomes `?`. Other tools then let every instance pass the
//! rule, which is why each gets a warning, and a remark in the long form.

use expressc_sema::{Extent, ItemId, Model, SchemaId, Target};
use expressc_syntax::ast::{self, Declaration, Expr, Statement, StatementKind};
use expressc_syntax::{Diagnostic, Span};

use crate::codes;

/// Text that is not copied.
pub(crate) struct Replacement {
    pub(crate) span: Span,
    pub(crate) text: String,
}

/// The replacements for the faulty parts of `items`, in order, and a warning for each.
pub(crate) fn replacements(
    model: &Model,
    root: SchemaId,
    items: &[ItemId],
) -> (Vec<Replacement>, Vec<Diagnostic>) {
    let mut finder = Finder { model, replacements: Vec::new(), warnings: Vec::new() };
    if model.schemas().any(|schema| model.damage_in(model[schema].syntax.span).next().is_some()) {
        for &item in items {
            match model.damage_to(item) {
                Some(_) if is_left_out(model, item) => {
                    finder.warnings.extend(left_out(model, item))
                }
                Some(damage) if model[model.home(item).schema].in_library => {
                    let message =
                        format!("the long form copies `{}` with its error", model.name(item));
                    finder.warnings.push(
                        Diagnostic::new(codes::FAULTY_TEXT, damage.span, message)
                            .label(&damage.reason),
                    );
                }
                Some(_) => {}
                None => finder.declaration(&model.declaration(item)),
            }
        }
    }
    let detached = model.detached(root).filter(|item| !items.contains(item));
    finder.warnings.extend(detached.filter_map(|item| left_out(model, item)));
    finder.replacements.sort_by_key(|replacement| replacement.span);
    (finder.replacements, finder.warnings)
}

fn left_out(model: &Model, item: ItemId) -> Option<Diagnostic> {
    let damage = model.damage_to(item)?;
    let message = format!("the long form leaves out `{}`", model.name(item));
    Some(Diagnostic::new(codes::FAULTY_TEXT, damage.span, message).label(&damage.reason))
}

/// An algorithm or a constant with more than a faulty expression cannot be evaluated at all.
pub(crate) fn is_left_out(model: &Model, item: ItemId) -> bool {
    matches!(item, ItemId::Algorithm(_) | ItemId::Constant(_)) && model.damage_to(item).is_some()
}

/// A remark that says `reason`, whatever that holds.
pub(crate) fn remark(what: &str, reason: &str) -> String {
    format!("(* {what}: {} *)", reason.replace("(*", "( *").replace("*)", "* )"))
}

struct Finder<'m> {
    model: &'m Model,
    replacements: Vec<Replacement>,
    warnings: Vec<Diagnostic>,
}

impl Finder<'_> {
    fn declaration(&mut self, declaration: &Declaration) {
        match declaration {
            Declaration::Constant(constant) => self.expression(&constant.value),
            Declaration::Type(ty) => self.rules(&ty.where_rules),
            Declaration::Entity(entity) => {
                for line in &entity.attributes {
                    if let ast::AttributeKind::Derived(value) = &line.kind {
                        self.expression(value);
                    }
                }
                entity.unique_rules.iter().for_each(|rule| self.unique_rule(rule));
                self.rules(&entity.where_rules);
            }
            Declaration::Algorithm(algorithm) => {
                algorithm.declarations.iter().for_each(|nested| self.declaration(nested));
                let values = algorithm.locals.iter().flat_map(|line| &line.value);
                values.for_each(|value| self.expression(value));
                for statement in &algorithm.body {
                    statement.walk(&mut |statement| self.statement(statement));
                }
                self.rules(&algorithm.where_rules);
            }
            Declaration::SubtypeConstraint(_) => {}
        }
    }

    fn rules(&mut self, rules: &[ast::WhereRule]) {
        rules.iter().for_each(|rule| self.expression(&rule.condition));
    }

    /// Nothing can stand in for its attributes.
    fn unique_rule(&mut self, rule: &ast::UniqueRule) {
        if let Some((at, reason)) = self.fault_in(rule.span) {
            let message = "the long form leaves out this faulty UNIQUE rule";
            self.warnings.push(Diagnostic::new(codes::FAULTY_TEXT, at, message).label(reason));
        }
    }

    fn statement(&mut self, statement: &Statement) {
        let parts = statement.expressions();
        let is_simple = !matches!(
            statement.kind,
            StatementKind::If(_)
                | StatementKind::Case(_)
                | StatementKind::Repeat(_)
                | StatementKind::Alias(_)
                | StatementKind::Compound(_)
        );
        let keeps_its_form = match &statement.kind {
            StatementKind::Assign(assign) => self.fault_in(assign.target.span).is_none(),
            StatementKind::Return(value) => {
                value.as_ref().is_some_and(|value| self.fault_in(value.span).is_some())
            }
            _ => !is_simple,
        };
        if keeps_its_form {
            parts.into_iter().for_each(|part| self.expression(part));
        } else {
            self.replace(statement.span, ";", "an empty statement");
        }
    }

    fn expression(&mut self, expr: &Expr) {
        self.replace(expr.span, "?", "`?`");
    }

    /// Puts `text`, which a message calls `called`, in place of `span` if that is faulty.
    fn replace(&mut self, span: Span, text: &str, called: &str) {
        let Some((at, reason)) = self.fault_in(span) else { return };
        self.replacements.push(Replacement {
            span,
            text: format!("{} {text}", remark("not evaluated", &reason)),
        });
        let message = format!("the long form has {called} in place of this faulty text");
        self.warnings.push(
            Diagnostic::new(codes::FAULTY_TEXT, at, message)
                .label(reason)
                .note("other tools will then let data pass a rule that depends on it"),
        );
    }

    /// The place and the reason.
    fn fault_in(&self, span: Span) -> Option<(Span, String)> {
        let model = self.model;
        let own = model.damage_in(span).find(|damage| damage.extent == Extent::Expression);
        own.map(|damage| (damage.span, damage.reason.clone())).or_else(|| {
            model.references_in(span).iter().find_map(|reference| match reference.target {
                Target::Item(item) if is_left_out(model, item) => {
                    Some((reference.span, format!("`{}` has an error", model.name(item))))
                }
                _ => None,
            })
        })
    }
}
