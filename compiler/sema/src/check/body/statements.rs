//! Statements (clause 13).

use expressc_syntax::ast::{self, BinaryOp, Expr, ExprKind, Statement, StatementKind};
use expressc_syntax::{Diagnostic, Span};

use super::{Access, Body, Implicit};
use crate::codes;
use crate::model::*;

impl Body<'_> {
    pub(in crate::check) fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Statement) {
        let at = statement.span;
        match &statement.kind {
            StatementKind::Null => {}
            StatementKind::Assign(assign) => self.assignment(assign),
            StatementKind::Call(call) => self.procedure_call(call, at),
            StatementKind::Builtin(procedure, arguments) => {
                self.builtin_procedure(*procedure, arguments, at)
            }
            StatementKind::If(branch) => {
                self.condition(&branch.condition, "the condition of IF");
                self.statements(&branch.then);
                self.statements(&branch.otherwise);
            }
            StatementKind::Case(case) => self.case(case),
            StatementKind::Repeat(repeat) => self.repeat(repeat),
            StatementKind::Alias(alias) => {
                let ty = self.expr(&alias.target, None);
                let access = self
                    .describe_unassignable(&alias.target)
                    .map_or(Access::Assignable, |_| Access::ReadOnly);
                let variable = Implicit { name: alias.variable, ty, access };
                self.with_variable(variable, |body| body.statements(&alias.body));
            }
            StatementKind::Compound(body) => self.statements(body),
            StatementKind::Return(value) => self.return_statement(value.as_deref(), at),
            StatementKind::Escape | StatementKind::Skip if self.in_repeat => {}
            StatementKind::Escape => self.misplaced(at, "ESCAPE can stand only inside a REPEAT"),
            StatementKind::Skip => self.misplaced(at, "SKIP can stand only inside a REPEAT"),
        }
    }

    fn assignment(&mut self, ast::Assign { target, value, .. }: &ast::Assign) {
        let is_variable = self.require_assignable(target, "assigned to");
        let ty = if is_variable { self.expr(target, None) } else { Type::UNKNOWN };
        if let Some(&Reference { span, target: Target::Attribute(attribute), .. }) =
            self.findings.references.last()
            && span.end == target.span.end
            && target.span.contains(span)
            && !self.model.is_explicit(attribute)
        {
            let name = self.model[attribute].name;
            let message =
                format!("`{name}` is not an explicit attribute, so it cannot be assigned to");
            self.report(
                Diagnostic::new(codes::NOT_ASSIGNABLE, span, message)
                    .also(name.span, "declared here"),
            );
        }
        self.expect_declared(value, &ty, target.span);
    }

    fn case(&mut self, case: &ast::Case) {
        let selector = self.operand(&case.selector, None);
        for arm in &case.arms {
            for label in &arm.labels {
                let label = self.operand(label, Some(&selector.ty));
                self.compare(BinaryOp::Equal, label.span, &selector, &label);
            }
            self.statement(&arm.body);
        }
        if let Some(statement) = &case.otherwise {
            self.statement(statement);
        }
    }

    fn repeat(&mut self, repeat: &ast::Repeat) {
        let Some(increment) = &repeat.increment else { return self.loop_body(repeat) };
        let mut counter = Type::INTEGER;
        for control in [&increment.from, &increment.to].into_iter().chain(&increment.step) {
            let ty = self.expr(control, None);
            self.require(control.span, &ty, &Type::NUMBER, "a bound or step of REPEAT");
            counter = self.numeric_result(&counter, &ty);
        }
        let variable = Implicit { name: increment.variable, ty: counter, access: Access::ReadOnly };
        self.with_variable(variable, |body| body.loop_body(repeat));
    }

    /// The conditions and statements, in which the loop variable is in scope.
    fn loop_body(&mut self, repeat: &ast::Repeat) {
        if let Some(condition) = &repeat.while_condition {
            self.condition(condition, "the condition of WHILE");
        }
        if let Some(condition) = &repeat.until_condition {
            self.condition(condition, "the condition of UNTIL");
        }
        let was_in_repeat = std::mem::replace(&mut self.in_repeat, true);
        self.statements(&repeat.body);
        self.in_repeat = was_in_repeat;
    }

    fn return_statement(&mut self, value: Option<&Expr>, at: Span) {
        let Some(algorithm) = self.home.algorithm.map(|id| &self.model[id]) else { return };
        self.has_return = true;
        match (&algorithm.syntax.kind, &algorithm.kind, value) {
            (
                ast::AlgorithmKind::Function(written),
                AlgorithmKind::Function(result),
                Some(value),
            ) => {
                self.expect_declared(value, result, written.span);
            }
            (_, AlgorithmKind::Function(_), _) => self
                .misplaced(at, "RETURN in a function needs a value; write `RETURN (?);` for none"),
            (_, AlgorithmKind::Rule(_), _) => {
                self.misplaced(at, "a rule cannot RETURN; its WHERE clause gives its result")
            }
            (_, AlgorithmKind::Procedure, Some(value)) => {
                self.expr(value, Some(&Type::UNKNOWN));
                self.misplaced(
                    at,
                    "RETURN in a procedure takes no value; \
                     pass results back through VAR parameters",
                );
            }
            (_, AlgorithmKind::Procedure, None) => {}
        }
    }

    /// Warns if the statements checked, those of `function`, have no RETURN.
    pub(in crate::check) fn require_return(&mut self, function: ast::Ident) {
        if !self.has_return {
            let message = format!("the function `{function}` never returns a value");
            self.report(
                Diagnostic::new(codes::MISSING_RETURN, function.span, message)
                    .help("end it with `RETURN (value);`"),
            );
        }
    }

    fn misplaced(&mut self, at: Span, message: &str) {
        self.report(Diagnostic::new(codes::MISPLACED_STATEMENT, at, message));
    }

    /// Whether `target` is a variable or a part of one. `action` completes "cannot be …".
    pub(super) fn require_assignable(&mut self, target: &Expr, action: &str) -> bool {
        let Some(what) = self.describe_unassignable(target) else { return true };
        let message = format!("{what} cannot be {action}");
        self.report(
            Diagnostic::new(codes::NOT_ASSIGNABLE, target.span, message)
                .note("only a local variable, a parameter or a part of one can change"),
        );
        false
    }

    /// What `target` is, if it is not a variable or a part of one.
    fn describe_unassignable(&self, target: &Expr) -> Option<String> {
        let name = match &target.kind {
            ExprKind::Name(name) => *name,
            ExprKind::Qualified(base, _) => return self.describe_unassignable(base),
            _ => return Some("the result of an expression".into()),
        };
        let what = match self.find(name) {
            Some((Target::Variable(VariableId(declared)), _)) => self
                .implicit
                .iter()
                .find(|implicit| {
                    implicit.name.span == declared && implicit.access == Access::ReadOnly
                })
                .map(|_| "read-only variable")?,
            Some((Target::Item(item), _)) => self.model.kind_name(item),
            Some((Target::Population(_), _)) => "population",
            Some(_) => "attribute",
            None => self.model.enumerations_with.get(&name.name).map(|_| "enumeration item")?,
        };
        Some(format!("the {what} `{name}`"))
    }
}
