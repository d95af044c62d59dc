//! Says what is wrong with a value of another type than its attribute has.

use super::checker::Checker;
use crate::dictionary::{Type, TypeBody};
use crate::eval::Stop;
use crate::store::{Cell, Stored};
use crate::{Cause, Store, Validation, wording};

impl Store {
    /// Whether an instance has an unknown entity, the wrong number of values, or a value of another type.
    /// That is how a file for another version of the schema shows.
    #[doc(hidden)]
    pub fn has_other_shape(&self) -> bool {
        let structure =
            || self.validate_with(Validation { rules: false, ..Validation::default() }, |_, _| {});
        self.first_unknown_instance().is_some()
            || structure().iter().any(|it| it.cause == Some(Cause::OtherType))
    }
}

impl Checker<'_, '_> {
    pub(super) fn mismatch(&mut self, cell: Cell, ty: &Type) {
        let dictionary = &self.store.dictionary;
        if dictionary.has_unknown_domain(ty) {
            let reason = format!(
                "an error in the schema leaves open what {} holds",
                dictionary.type_name(ty)
            );
            return self.unevaluated("the value", &Stop::Gap(reason.into()));
        }
        let is_select = matches!(*ty, Type::Defined(ty) if dictionary.is_select(ty));
        let hint = match self.store.heap.get(cell) {
            Stored::Typed(symbol, _) if symbol.ty.is_none() => {
                ", which is not a type of the schema"
            }
            Stored::Typed(..) | Stored::Instance(_) if is_select => {
                ", which the select does not list"
            }
            Stored::Typed(..) => "; only a value of a select is written with its type",
            Stored::Unset | Stored::Derived | Stored::Instance(_) => "",
            _ if is_select => "; a value of a select is written with its type, as in TYPE(…)",
            Stored::Integer(_) if matches!(self.underlying(ty), Type::Real) => {
                "; a real needs a decimal point"
            }
            _ => "",
        };
        let message = self.store.mismatch(&dictionary.type_name(ty), &self.store.value(cell));
        self.fault(&(message + hint + &self.near_name(cell, ty)));
        self.findings.last_mut().into_iter().for_each(|it| it.cause = Some(Cause::OtherType));
    }

    /// What a misspelled enumeration item or type name may have meant.
    fn near_name(&self, cell: Cell, ty: &Type) -> String {
        const ITEMS_LISTED: usize = 6;
        let (dictionary, &Type::Defined(ty)) = (&self.store.dictionary, ty) else {
            return String::new();
        };
        match (dictionary.base(ty), self.store.heap.get(cell)) {
            (TypeBody::Enumeration(items), Stored::Item(item)) => {
                let items: Vec<_> = items.iter().map(String::as_str).collect();
                match wording::closest(item, items.iter().copied()) {
                    Some(meant) => format!("; did you mean .{meant}.?"),
                    None if (1..=ITEMS_LISTED).contains(&items.len()) => {
                        format!("; its items are {}", wording::list(&items, "and"))
                    }
                    None => String::new(),
                }
            }
            (TypeBody::Select(_), Stored::Typed(symbol, _)) if symbol.ty.is_none() => {
                let members = dictionary.leaves(ty).iter().filter(|leaf| leaf.defined().is_some());
                wording::suggestion(&symbol.text, members.map(|&leaf| dictionary.keyword(leaf)))
            }
            _ => String::new(),
        }
    }

    fn underlying<'a>(&'a self, ty: &'a Type) -> &'a Type {
        match ty {
            Type::Defined(id)
                if let TypeBody::Underlying(base) = self.store.dictionary.base(*id) =>
            {
                base
            }
            _ => ty,
        }
    }
}
