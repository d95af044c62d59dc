//! TYPEOF.

use std::sync::Arc;

use super::{Aggregate, Data, Evaluator, Outcome, Stop, Val};
use crate::Logical;
use crate::dictionary::{AggregateKind, Builtin, Expr, NamedType, Type, TypeName, TypeSet};

/// The simple and aggregate types that a value belongs to.
fn built_in_names(value: &Val<'_>) -> &'static [&'static str] {
    match &value.data {
        Data::Logical(Logical::Unknown) => &["LOGICAL"],
        Data::Logical(_) => &["BOOLEAN", "LOGICAL"],
        Data::Integer(_) => &["INTEGER", "REAL", "NUMBER"],
        Data::Real(_) => &["REAL", "NUMBER"],
        Data::String(_) => &["STRING"],
        Data::Binary(_) => &["BINARY"],
        Data::Aggregate(aggregate) => match aggregate.kind {
            AggregateKind::Array => &["ARRAY"],
            AggregateKind::Bag => &["BAG"],
            AggregateKind::List | AggregateKind::Any => &["LIST"],
            AggregateKind::Set => &["SET", "BAG"],
        },
        Data::Indeterminate | Data::Item(_) | Data::Instance(_) | Data::Built(_) => &[],
    }
}

impl<'m> Evaluator<'m> {
    #[inline]
    fn named_types<'a>(&self, value: &'a Val<'m>) -> Option<&'a TypeSet> {
        let dictionary = self.dictionary;
        self.class(value)
            .map(|class| &class.types)
            .or_else(|| value.ty().map(|ty| dictionary.type_set(ty)))
    }

    /// `name IN TYPEOF(value)`, as the test of one bit.
    #[inline]
    pub(super) fn is_named(&self, value: &Val<'m>, name: &TypeName) -> bool {
        match *name.meaning.get_or_init(|| self.dictionary.qualified_type(&name.text)) {
            Some(ty) => self.named_types(value).is_some_and(|types| types.contains(ty)),
            None => built_in_names(value).iter().any(|own| own.eq_ignore_ascii_case(&name.text)),
        }
    }

    /// Stops if `value` may belong to one of `names` through an entity that is not known, or through a
    /// select item that an error has lost.
    #[inline]
    pub(super) fn require_known_types(&self, value: &Val<'m>, names: &[TypeName]) -> Outcome<()> {
        let dictionary = self.dictionary;
        if let Err(stop) = self.require_known(value)
            && !names.iter().all(|name| self.is_named(value, name))
        {
            return Err(stop);
        } else if !dictionary.has_gaps() {
            return Ok(());
        }
        let in_doubt = names.iter().find(|name| {
            matches!(dictionary.qualified_type(&name.text), Some(NamedType::Defined(ty))
                if dictionary.has_unknown_domain(&Type::Defined(ty)))
                && !self.is_named(value, name)
        });
        Stop::at(in_doubt.map(|name| {
            format!("an error in the schema leaves the items of {} unknown", name.text)
        }))
    }

    /// [`Self::is_named`], unless an error in the schema leaves that open.
    #[inline]
    pub(super) fn is_a(&self, value: &Val<'m>, name: &TypeName) -> Outcome<bool> {
        self.require_known_types(value, std::slice::from_ref(name))?;
        Ok(self.is_named(value, name))
    }

    #[inline(never)]
    pub(super) fn types_among(
        &mut self,
        value: &'m Expr,
        names: &'m [TypeName],
    ) -> Outcome<Val<'m>> {
        let value = self.evaluate(value)?;
        self.require_known_types(&value, names)?;
        self.allocate(names.len())?;
        let found = names.iter().filter(|name| self.is_named(&value, name));
        Ok(set_of(found.map(|name| name.text.as_str().into()).collect()))
    }

    /// Settles `TYPEOF(a) = TYPEOF(b)` for two instances, without their thousands of names.
    pub(super) fn have_same_entities(
        &mut self,
        left: &'m Expr,
        right: &'m Expr,
    ) -> Outcome<Option<bool>> {
        let (Expr::Builtin(Builtin::TypeOf, left), Expr::Builtin(Builtin::TypeOf, right)) =
            (left, right)
        else {
            return Ok(None);
        };
        let ([left], [right], false) = (&left[..], &right[..], self.is_plain) else {
            return Ok(None);
        };
        let (left, right) = (self.evaluate(left)?, self.evaluate(right)?);
        self.require_known(&left).and(self.require_known(&right))?;
        Ok(self
            .class(&left)
            .zip(self.class(&right))
            .map(|(left, right)| left.leaves == right.leaves))
    }

    pub(super) fn type_of(&mut self, value: &Val<'m>) -> Outcome<Val<'m>> {
        self.require_known(value)?;
        let class = self.class(value).map_or(0, |class| Arc::as_ptr(class).addr());
        let key = (class, value.ty(), built_in_names(value));
        if let Some(known) = self.memo.type_names.get(&key) {
            return Ok(known);
        }
        let named = self.named_types(value).into_iter().flat_map(TypeSet::iter);
        let named = named.flat_map(|ty| self.dictionary.qualified_names(ty)).map(Val::from);
        let names: Vec<_> = named.chain(key.2.iter().map(|&name| name.into())).collect();
        self.allocate(names.len())?;
        Ok(self.memo.type_names.keep(key, set_of(names)))
    }
}

pub(super) fn set_of(items: Vec<Val<'_>>) -> Val<'_> {
    Aggregate::new(AggregateKind::Set, items).into()
}
