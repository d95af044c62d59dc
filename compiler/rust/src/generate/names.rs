//! The one place that turns EXPRESS names into Rust names.

use heck::{ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span};
use rustc_hash::FxHashSet;

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv \
    pub ref return self static struct super trait true try type typeof unsafe unsized use virtual \
    where while yield";

/// What generated code and its callers use unqualified, so that `use schema::*` hides none of it.
const TYPES: &str = "Self Model Schema AsMut AsRef Box Clone Copy Debug Default Drop Eq Err Extend \
    Fn FnMut FnOnce From Hash Into IntoIterator Iterator None Ok Option Ord PartialEq PartialOrd \
    Result Send Sized Some String Sync ToOwned ToString TryFrom TryInto Unpin Vec";

/// The methods that every handle has through a trait.
const METHODS: &str = "borrow borrow_mut clone clone_from clone_into deref eq fmt hash instance \
    into into_value ne to_owned try_into type_id";

const MODULES: &str = "alloc core expressc_runtime lib main proc_macro runtime std test";

/// The kinds of Rust name, each with its letter case and the names that it may not have.
#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Module,
    Type,
    Variant,
    Method,
    Function,
    Parameter,
}

impl Kind {
    /// The name in the right case, with `_` after it if it is reserved.
    pub(crate) fn spell(self, name: &str) -> String {
        let (spelled, reserved) = match self {
            Self::Type => (name.to_upper_camel_case(), TYPES),
            Self::Variant => (name.to_upper_camel_case(), "Self"),
            Self::Module => (name.to_ascii_lowercase().to_snake_case(), MODULES),
            Self::Method => (name.to_snake_case(), METHODS),
            Self::Function => (name.to_snake_case(), ""),
            Self::Parameter => (name.to_snake_case(), "model"),
        };
        let is_reserved =
            reserved.split(' ').chain(KEYWORDS.split(' ')).any(|word| word == spelled);
        if is_reserved { spelled + "_" } else { spelled }
    }
}

/// Names that must differ from each other.
#[derive(Clone)]
pub(crate) struct Namespace {
    kind: Kind,
    taken: FxHashSet<String>,
}

impl Namespace {
    pub(crate) fn new(kind: Kind) -> Self {
        Self { kind, taken: FxHashSet::default() }
    }

    pub(crate) fn is_free(&self, wish: &str) -> bool {
        !self.taken.contains(&self.kind.spell(wish))
    }

    /// A name for each wish, in order. Of those that clash, the first in alphabetical order keeps
    /// the name, and the others get a number from 2 that no other wish asks for.
    pub(crate) fn grant(&mut self, wishes: impl IntoIterator<Item: AsRef<str>>) -> Vec<Ident> {
        let mut order: Vec<_> = wishes.into_iter().zip(0..).collect();
        order.sort_by_cached_key(|(wish, _)| wish.as_ref().to_ascii_lowercase());
        let mut names = vec![String::new(); order.len()];
        let mut clashing = Vec::new();
        for (wish, at) in order {
            names[at] = self.kind.spell(wish.as_ref());
            if !self.taken.insert(names[at].clone()) {
                clashing.push(at);
            }
        }
        let separator = if matches!(self.kind, Kind::Type | Kind::Variant) { "" } else { "_" };
        for at in clashing {
            let stem = names[at].trim_end_matches('_');
            let mut numbered = (2..).map(|number| format!("{stem}{separator}{number}"));
            names[at] = numbered.find(|name| self.taken.insert(name.clone())).unwrap_or_default();
        }
        names.iter().map(|name| Ident::new(name, Span::call_site())).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::{Kind, Namespace};

    fn granted(kind: Kind, wishes: &[&str]) -> String {
        let names = Namespace::new(kind).grant(wishes);
        names.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_clash_takes_no_name_that_another_asks_for() {
        assert_eq!(granted(Kind::Type, &["a_b_", "a_b", "a_b2", "option"]), "AB3 AB AB2 Option_");
        assert_eq!(granted(Kind::Method, &["type_", "type", "GlobalId"]), "type_2 type_ global_id");
    }
}
