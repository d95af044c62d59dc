//! Calls of declared algorithms, and entity constructors (clauses 9.2.6, 12.8 and 13.8).

use expressc_syntax::ast::{Call, Expr, Ident};
use expressc_syntax::{Diagnostic, Name, Span, count, list};

use super::Body;
use crate::codes;
use crate::model::*;

/// The type that the arguments of one call give a type label.
struct BoundLabel {
    name: Name,
    ty: Type,
    /// The first argument to give it.
    argument: Span,
}

impl Body<'_> {
    pub(super) fn call(&mut self, call: &Call, at: Span) -> Type {
        let model = self.model;
        let callee = match model.lookup_at(self.home, call.callee.name) {
            Some(item) if is_callable(model, item) => {
                self.findings.refer(call.callee, Target::Item(item));
                Some(item)
            }
            None if self.refuse_value_as_callee(call.callee) => None,
            None if let Some(function) = self.unlisted(call.callee, Wanted::Callable) => {
                Some(function)
            }
            _ => {
                let accept = |item| is_callable(model, item).then_some(item);
                self.names().item(call.callee, Wanted::Callable, accept)
            }
        };
        match callee {
            Some(ItemId::Entity(entity)) => self.construct(entity, call, at),
            Some(ItemId::Algorithm(function)) => {
                if call.arguments.is_empty()
                    && model[function].parameters.is_empty()
                    && !model[function].syntax.damaged
                {
                    let message = "a function without parameters is called without parentheses";
                    let error = Diagnostic::new(codes::ARGUMENT_COUNT, at, message);
                    self.report(error.suggest(Some(call.callee)));
                }
                self.warn_if_test_gets_one_value_twice(function, call);
                self.apply(function, call.callee, &call.arguments, at)
            }
            _ => self.unchecked(&call.arguments),
        }
    }

    /// Reports `callee` if it is a variable or an attribute.
    fn refuse_value_as_callee(&mut self, callee: Ident) -> bool {
        let (what, ty) = match self.find(callee) {
            Some((Target::Variable(_), ty)) => ("a variable", ty),
            Some((Target::Attribute(_), ty)) => ("an attribute", ty),
            _ => return false,
        };
        let message = format!("`{callee}` is {what}, not a function");
        let error = Diagnostic::new(codes::WRONG_KIND, callee.span, message);
        self.report(match self.elements(&ty) {
            Some(_) => error.help(format!("an index goes in square brackets: `{callee}[…]`")),
            None => error,
        });
        true
    }

    pub(super) fn procedure_call(&mut self, call: &Call, at: Span) {
        let model = self.model;
        let accept = |item| match item {
            ItemId::Algorithm(id) if matches!(model[id].kind, AlgorithmKind::Procedure) => Some(id),
            _ => None,
        };
        let procedure = match self.unlisted(call.callee, Wanted::Procedure) {
            Some(item) => accept(item),
            None => self.names().item(call.callee, Wanted::Procedure, accept),
        };
        let Some(procedure) = procedure else {
            self.unchecked(&call.arguments);
            return;
        };
        self.apply(procedure, call.callee, &call.arguments, at);
        for (parameter, argument) in model[procedure].parameters.iter().zip(&call.arguments) {
            if parameter.by_reference && call.arguments.len() == model[procedure].parameters.len() {
                self.require_assignable(argument, "passed to a VAR parameter");
            }
        }
    }

    /// Checks the arguments of a call, and returns the type of its result.
    pub(super) fn apply(
        &mut self,
        id: AlgorithmId,
        callee: Ident,
        arguments: &[Expr],
        at: Span,
    ) -> Type {
        let Algorithm { syntax, kind, parameters, .. } = &self.model[id];
        if syntax.damaged || self.model.is_declared_twice(id.into()) {
            return self.unchecked(arguments);
        }
        let mut labels = Vec::new();
        if arguments.len() == parameters.len() {
            for (parameter, argument) in parameters.iter().zip(arguments) {
                let found = self.expect_declared(argument, &parameter.ty, parameter.name.span);
                self.bind(&parameter.ty, &found, argument.span, &mut labels);
            }
        } else {
            self.report(
                wrong_count(callee, parameters.len(), arguments.len(), at)
                    .also(syntax.header, "declared here"),
            );
            self.unchecked(arguments);
        }
        match kind {
            AlgorithmKind::Function(result) => substitute(result, &labels),
            _ => Type::UNKNOWN,
        }
    }

    fn bind(&mut self, formal: &Type, actual: &Type, at: Span, labels: &mut Vec<BoundLabel>) {
        match formal {
            Type::Aggregate(formal)
                if matches!(
                    formal.element.innermost(),
                    Type::Generic(Some(_)) | Type::GenericEntity(Some(_))
                ) =>
            {
                if let Some(element) = self.elements(actual) {
                    self.bind(&formal.element, &element, at, labels);
                }
            }
            Type::Generic(Some(label)) | Type::GenericEntity(Some(label)) => {
                match labels.iter_mut().find(|bound| bound.name == *label) {
                    None => {
                        labels.push(BoundLabel { name: *label, ty: actual.clone(), argument: at })
                    }
                    Some(BoundLabel { ty: bound, .. })
                        if self.model.overlaps_in_kind(bound, actual) =>
                    {
                        *bound = self.model.either([bound.clone(), actual.clone()])
                    }
                    Some(BoundLabel { ty: bound, argument: first, .. }) => {
                        let bound = self.model.display(bound);
                        let actual = self.model.display(actual);
                        let message = format!("expected `{bound}`, found `{actual}`");
                        let error = Diagnostic::new(codes::TYPE_MISMATCH, at, message);
                        self.report(error.also(
                            *first,
                            format!("this makes the type label `{label}` stand for `{bound}`"),
                        ));
                    }
                }
            }
            _ => {}
        }
    }

    fn construct(&mut self, entity: EntityId, call: &Call, at: Span) -> Type {
        let model = self.model;
        let slots: Vec<AttributeId> = model.own_slots(entity).collect();
        if slots.len() == call.arguments.len() {
            for (&slot, argument) in slots.iter().zip(&call.arguments) {
                self.expect_declared(argument, &model[slot].ty, model[slot].name.span);
            }
            return Type::Entity(entity);
        }
        if model[entity].syntax.damaged || model.is_declared_twice(entity.into()) {
            self.findings.note_lost(call.callee, call.callee.span);
        } else {
            let mut error = wrong_count(call.callee, slots.len(), call.arguments.len(), at);
            if !slots.is_empty() {
                let names =
                    list(slots.iter().map(|&slot| format!("`{}`", model[slot].name)), "and");
                error = error.note(format!("it takes {names}; write `?` for an absent value"));
            }
            if !model[entity].supertypes.is_empty() {
                error = error.help(
                    "inherited attributes go to the constructors of the supertypes, \
                     joined with `||`",
                );
            }
            self.report(error);
        }
        self.unchecked(&call.arguments);
        Type::Entity(entity)
    }

    /// Checks arguments that no parameters can be matched with.
    pub(super) fn unchecked(&mut self, arguments: &[Expr]) -> Type {
        for argument in arguments {
            self.expr(argument, Some(&Type::UNKNOWN));
        }
        Type::UNKNOWN
    }
}

fn is_callable(model: &Model, item: ItemId) -> bool {
    match item {
        ItemId::Algorithm(id) => matches!(model[id].kind, AlgorithmKind::Function(_)),
        _ => matches!(item, ItemId::Entity(_)),
    }
}

pub(super) fn wrong_count(
    callee: impl std::fmt::Display,
    wanted: usize,
    given: usize,
    at: Span,
) -> Diagnostic {
    let message = format!("`{callee}` takes {}, but gets {given}", count(wanted, "argument"));
    Diagnostic::new(codes::ARGUMENT_COUNT, at, message)
}

fn substitute(result: &Type, labels: &[BoundLabel]) -> Type {
    match result {
        Type::Generic(Some(label)) | Type::GenericEntity(Some(label)) => labels
            .iter()
            .find(|bound| bound.name == *label)
            .map_or_else(|| result.clone(), |bound| bound.ty.clone()),
        Type::Aggregate(aggregate) if !labels.is_empty() => {
            Type::aggregate(aggregate.kind, substitute(&aggregate.element, labels))
        }
        _ => result.clone(),
    }
}
