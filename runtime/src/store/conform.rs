//! Checks the type of a value that a program supplies, and gives it the form that Part 21 wants.
//!
//! Bounds, widths, uniqueness and absent values are left to validation: a model under
//! construction passes through states that break them.

use super::Store;
use crate::dictionary::{AttributeId, Member, NamedType, Type, TypeBody, TypeId};
use crate::value::MAX_NESTING;
use crate::{Error, Logical, Value};

impl Store {
    pub(super) fn conform_member(&self, member: &Member, value: &Value) -> Result<Value, Error> {
        self.check_ownership(value)?;
        let conform = |attribute: AttributeId| {
            self.conform(value, &self.dictionary[attribute].ty, 1).map_err(|message| Error::Value {
                place: self.dictionary.attribute_name(attribute),
                message,
            })
        };
        for &redeclaration in member.declarations.iter().filter(|&&id| id != member.origin) {
            if !self.fits_under_other_name(member.origin, redeclaration, value) {
                conform(redeclaration)?;
            }
        }
        // The first declaration decides the form.
        conform(member.origin).or_else(|error| self.renamed_for_origin(member, value).ok_or(error))
    }

    /// Whether a value has been renamed for the first declaration already, as one that was read has.
    fn fits_under_other_name(
        &self,
        origin: AttributeId,
        redeclaration: AttributeId,
        value: &Value,
    ) -> bool {
        let dictionary = &self.dictionary;
        let (&Type::Defined(first), &Type::Defined(narrower), Value::Typed(..)) =
            (&dictionary[origin].ty, &dictionary[redeclaration].ty, value)
        else {
            return false;
        };
        let mut members = dictionary.leaves(narrower).iter().filter_map(|leaf| leaf.defined());
        dictionary.is_select(first)
            && members.any(|ty| {
                !dictionary.belongs_to(ty, NamedType::Defined(first))
                    && self.conform_typed(value, ty, 1).is_ok()
            })
    }

    /// A value of a redeclared type that the first declaration's select lacks, as a member that it has.
    fn renamed_for_origin(&self, member: &Member, value: &Value) -> Option<Value> {
        let is_redeclared = member.declarations != [member.origin];
        let (true, &Type::Defined(select)) = (is_redeclared, &self.dictionary[member.origin].ty)
        else {
            return None;
        };
        self.dictionary.leaves(select).iter().find_map(|&leaf| match leaf {
            NamedType::Defined(ty) => self.conform_typed(value, ty, 1).ok(),
            NamedType::Entity(_) => None,
        })
    }

    pub(crate) fn conform(&self, value: &Value, ty: &Type, depth: usize) -> Result<Value, String> {
        if depth >= MAX_NESTING {
            return Err(format!("the value is nested more than {MAX_NESTING} deep"));
        }
        let mismatch = || Err(self.mismatch(&self.dictionary.type_name(ty), value));
        match (ty, value) {
            (_, Value::Unset) => Ok(Value::Unset),
            (&Type::Defined(id), _) => {
                self.conform_defined(value, id, depth).unwrap_or_else(mismatch)
            }
            (Type::Generic, Value::Typed(keyword, _)) => {
                match self.dictionary.type_named(keyword) {
                    Some(id) => self.conform_typed(value, id, depth),
                    None => mismatch(),
                }
            }
            (_, Value::Typed(_, inner)) => self.conform(inner, ty, depth),
            (_, Value::Real(real)) if !real.is_finite() => {
                Err(format!("Part 21 cannot hold {real}"))
            }
            (Type::Real, &Value::Integer(integer)) => Ok(Value::Real(integer as f64)),
            (Type::Boolean | Type::Logical, Value::Enumeration(item)) => {
                match Logical::from_item(item) {
                    Some(logical) if logical != Logical::Unknown || matches!(ty, Type::Logical) => {
                        Ok(value.clone())
                    }
                    _ => mismatch(),
                }
            }
            (Type::Entity(_) | Type::GenericEntity | Type::Generic, &Value::Instance(id)) => {
                let class = self.class_of(id).map_err(|error| error.to_string())?;
                if matches!(ty, &Type::Entity(entity) if !class.is(entity)) {
                    mismatch()
                } else {
                    Ok(value.clone())
                }
            }
            (Type::Aggregate(_) | Type::Generic, Value::List(items)) => {
                let element =
                    if let Type::Aggregate(aggregate) = ty { &aggregate.element } else { ty };
                let items = items.iter().map(|item| self.conform(item, element, depth + 1));
                items.collect::<Result<_, _>>().map(Value::List)
            }
            (Type::Integer | Type::Number | Type::Generic, Value::Integer(_))
            | (Type::Real | Type::Number | Type::Generic, Value::Real(_))
            | (Type::String(_) | Type::Generic, Value::String(_))
            | (Type::Binary(_) | Type::Generic, Value::Binary(_)) => Ok(value.clone()),
            _ => mismatch(),
        }
    }

    /// `None` if the value is plainly of another type.
    fn conform_defined(
        &self,
        value: &Value,
        ty: TypeId,
        depth: usize,
    ) -> Option<Result<Value, String>> {
        let named = NamedType::Defined(ty);
        match (self.dictionary.base(ty), value) {
            (TypeBody::Underlying(underlying), _) => Some(self.conform(value, underlying, depth)),
            (TypeBody::Enumeration(_), Value::Typed(_, inner)) => {
                self.conform_defined(inner, ty, depth)
            }
            (TypeBody::Enumeration(items), Value::Enumeration(item)) => {
                let item = items.iter().find(|known| known.eq_ignore_ascii_case(item))?;
                Some(Ok(Value::Enumeration(item.clone())))
            }
            (TypeBody::Select(_), &Value::Instance(id)) => {
                self.class_of(id).ok()?.types.contains(named).then(|| Ok(value.clone()))
            }
            (TypeBody::Select(_), Value::Typed(keyword, inner)) => {
                let member = self.dictionary.type_named(keyword)?;
                // The writer puts the names of renamed selects back where they belong.
                if self.dictionary.is_select(member) {
                    return (depth < MAX_NESTING)
                        .then(|| self.conform_defined(inner, ty, depth + 1))?;
                }
                self.dictionary
                    .type_set(member)
                    .contains(named)
                    .then(|| self.conform_typed(value, member, depth))
            }
            _ => None,
        }
    }

    fn conform_typed(&self, value: &Value, ty: TypeId, depth: usize) -> Result<Value, String> {
        let inner = self.conform(value, &Type::Defined(ty), depth + 1)?;
        Ok(Value::Typed(self.dictionary.keyword(NamedType::Defined(ty)).into(), inner.into()))
    }

    /// A value of the header, where a program may put anything, with `$` for what Part 21 cannot hold.
    pub(crate) fn writable(&self, value: &Value) -> Value {
        match value {
            Value::Real(real) if !real.is_finite() => Value::Unset,
            Value::Instance(id) if self.number(*id).is_none() => Value::Unset,
            Value::List(items) => {
                Value::List(items.iter().map(|item| self.writable(item)).collect())
            }
            Value::Typed(keyword, inner) => {
                Value::Typed(keyword.clone(), self.writable(inner).into())
            }
            _ => value.clone(),
        }
    }

    pub(crate) fn mismatch(&self, expected: &str, found: &Value) -> String {
        let found = match found {
            Value::Unset => "no value ($)".into(),
            Value::Derived => "*".into(),
            Value::Integer(integer) => format!("the integer {integer}"),
            Value::Real(real) => format!("the real {real:?}"),
            Value::String(_) => "a string".into(),
            Value::Binary(_) => "a binary".into(),
            Value::Enumeration(item) => format!(".{item}."),
            Value::Instance(id) if self.number(*id).is_some() => self.describe(id.record),
            Value::Instance(_) => "an instance of another entity".into(),
            Value::List(_) => "a list".into(),
            Value::Typed(keyword, _) => format!("a value typed {keyword}"),
        };
        format!("expected {expected}, found {found}")
    }
}
