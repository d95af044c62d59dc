//! The built-in functions and procedures (clauses 15 and 16).

use expressc_syntax::ast::{AggregateKind, BinaryOp, Expr};
use expressc_syntax::{BuiltinFunction, BuiltinProcedure, Diagnostic, Span};

use super::calls::wrong_count;
use super::operators::Operand;
use super::{Body, Roles};
use crate::codes;
use crate::model::*;

// One for each thread, since the cores would fight over the count of a shared one.
thread_local! {
    static SET_OF_STRING: Type = Type::aggregate(AggregateKind::Set, Type::STRING);
    static BAG_OF_ENTITY: Type = Type::aggregate(AggregateKind::Bag, Type::GenericEntity(None));
}

/// What a built-in takes in one position.
#[derive(Clone, Copy)]
enum Parameter {
    Any,
    Aggregate,
    List,
    Number,
    String,
    Binary,
}

impl Body<'_> {
    pub(super) fn builtin(
        &mut self,
        function: BuiltinFunction,
        arguments: &[Expr],
        at: Span,
        hint: Option<&Type>,
    ) -> Type {
        use BuiltinFunction::*;
        use Parameter::*;
        let (parameters, result): (&[Parameter], Type) = match function {
            Abs => (&[Number], Type::NUMBER),
            Acos | Asin | Cos | Exp | Log | Log2 | Log10 | Sin | Sqrt | Tan => {
                (&[Number], Type::REAL)
            }
            Atan => (&[Number, Number], Type::REAL),
            Blength => (&[Binary], Type::INTEGER),
            Exists => (&[Any], Type::BOOLEAN),
            Format => (&[Number, String], Type::STRING),
            HiBound | HiIndex | LoBound | LoIndex | SizeOf => (&[Aggregate], Type::INTEGER),
            Length => (&[String], Type::INTEGER),
            Nvl => (&[Any, Any], Type::UNKNOWN),
            Odd => (&[Number], Type::LOGICAL),
            RolesOf | TypeOf => (&[Any], SET_OF_STRING.with(Type::clone)),
            UsedIn => (&[Any, String], BAG_OF_ENTITY.with(Type::clone)),
            Value => (&[String], Type::NUMBER),
            ValueIn => (&[Aggregate, Any], Type::LOGICAL),
            ValueUnique => (&[Aggregate], Type::LOGICAL),
        };
        let Some([first, second]) =
            self.builtin_arguments(function.as_str(), parameters, arguments, at, hint)
        else {
            return result;
        };
        match function {
            Abs => self.numeric_result(&first.ty, &first.ty),
            Nvl => {
                if !self.model.overlaps_in_kind(&second.ty, &first.ty) {
                    self.assign(second.span, &second.ty, &first.ty, first.span);
                }
                self.model.either([first.ty, second.ty])
            }
            ValueIn => {
                self.compare(BinaryOp::In, second.span, &second, &first);
                result
            }
            TypeOf => {
                self.type_of = Some((at, first.ty));
                result
            }
            UsedIn => {
                let known = self.findings.type_strings.len();
                self.note_type_string(&arguments[1], TypeStringKind::Role, None);
                let role =
                    self.findings.type_strings.get(known).filter(|_| self.roles != Roles::Ignored);
                let Some(entity) =
                    role.and_then(|role| self.model.entity_of_role(self.home.schema, &role.text))
                else {
                    return result;
                };
                self.roles = Roles::GiveTypes;
                Type::aggregate(AggregateKind::Bag, Type::Entity(entity))
            }
            Exists => {
                self.warn_if_always_exists(&arguments[0], at);
                result
            }
            _ => result,
        }
    }

    pub(super) fn builtin_procedure(
        &mut self,
        procedure: BuiltinProcedure,
        arguments: &[Expr],
        at: Span,
    ) {
        use Parameter::*;
        let parameters: &[Parameter] = match procedure {
            BuiltinProcedure::Insert => &[List, Any, Number],
            BuiltinProcedure::Remove => &[List, Number],
        };
        let Some([elements, second]) =
            self.builtin_arguments(procedure.as_str(), parameters, arguments, at, None)
        else {
            return;
        };
        self.require_assignable(&arguments[0], &format!("changed by {procedure}"));
        if procedure == BuiltinProcedure::Insert {
            self.assign(second.span, &second.ty, &elements.ty, elements.span);
        }
    }

    /// Checks the arguments and returns the first two, an aggregate with the type of its elements.
    fn builtin_arguments(
        &mut self,
        name: &str,
        parameters: &[Parameter],
        arguments: &[Expr],
        at: Span,
        hint: Option<&Type>,
    ) -> Option<[Operand; 2]> {
        if parameters.len() != arguments.len() {
            self.report(wrong_count(name, parameters.len(), arguments.len(), at));
            self.unchecked(arguments);
            return None;
        }
        let mut checked = [(); 2].map(|()| Operand { ty: Type::UNKNOWN, span: at });
        let what = std::fmt::from_fn(|f| {
            write!(f, "{} argument of {name}", if parameters.len() > 1 { "this" } else { "the" })
        });
        for (position, (parameter, argument)) in parameters.iter().zip(arguments).enumerate() {
            let hint = if position == 0 {
                hint.filter(|_| parameters.len() > 1)
            } else {
                Some(&checked[0].ty)
            };
            let mut operand = self.operand(argument, hint);
            match parameter {
                Parameter::Any => {}
                Parameter::List
                    if matches!(
                        self.aggregate_kind(&operand.ty),
                        AggregateKind::Array | AggregateKind::Bag | AggregateKind::Set
                    ) =>
                {
                    let message =
                        format!("{what} must be a LIST, not `{}`", self.model.display(&operand.ty));
                    self.report(Diagnostic::new(codes::TYPE_MISMATCH, operand.span, message));
                    operand.ty = Type::UNKNOWN;
                }
                Parameter::Aggregate | Parameter::List => {
                    operand.ty =
                        self.element_type(&operand.ty, operand.span, &what).unwrap_or(Type::UNKNOWN)
                }
                Parameter::Number => self.require(operand.span, &operand.ty, &Type::NUMBER, &what),
                Parameter::String => self.require(operand.span, &operand.ty, &Type::STRING, &what),
                Parameter::Binary => self.require(operand.span, &operand.ty, &Type::BINARY, &what),
            }
            if let Some(slot) = checked.get_mut(position) {
                *slot = operand;
            }
        }
        Some(checked)
    }
}
