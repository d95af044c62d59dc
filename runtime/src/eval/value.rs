//! Values during evaluation. They borrow from the store, and are cheap to clone.

use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

use super::aggregate::Aggregate;
use super::budget::CountedBytes;
use crate::Logical;
use crate::dictionary::{Class, TypeId};
use crate::hash::hash_of;
use crate::store::RecordId;

/// How many levels of aggregates a fingerprint looks into. A loop can nest them to any depth.
const FINGERPRINT_LEVELS: u32 = 3;

#[derive(Clone, Debug, Default)]
pub(crate) struct Val<'m> {
    pub(crate) data: Data<'m>,
    pub(super) tag: Tag,
}

/// The defined type of a value, which is never a select.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Tag {
    #[default]
    None,
    Declared(TypeId),
    /// Written with the value, to say which member of a select it is.
    Selected(TypeId),
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Data<'m> {
    #[default]
    Indeterminate,
    Logical(Logical),
    Integer(i64),
    Real(f64),
    String(Text<'m>),
    Binary(Text<'m>),
    Item(Text<'m>),
    Instance(RecordId),
    Built(Rc<Built<'m>>),
    Aggregate(Rc<Aggregate<'m>>),
}

#[derive(Clone, Debug)]
pub(crate) enum Text<'m> {
    Borrowed(&'m str),
    Owned(Rc<OwnedText>),
}

#[derive(Debug)]
pub(crate) struct OwnedText {
    text: String,
    _counted_bytes: CountedBytes,
}

/// An instance that an expression constructed, or a stored one that an assignment changed a copy of.
#[derive(Clone, Debug)]
pub(crate) struct Built<'m> {
    pub(super) class: Arc<Class>,
    /// The values of the attributes, by slot.
    pub(super) values: Vec<Val<'m>>,
    _counted_bytes: CountedBytes,
}

impl<'m> Built<'m> {
    pub(super) fn new(class: Arc<Class>) -> Self {
        let _counted_bytes =
            CountedBytes::new(size_of::<Self>() + class.slots * size_of::<Val<'_>>());
        Self { values: vec![Val::NONE; class.slots], class, _counted_bytes }
    }
}

impl Drop for Built<'_> {
    fn drop(&mut self) {
        drop_without_recursion(&mut self.values);
    }
}

/// A loop can nest values so deeply that a recursive drop would overflow the stack.
pub(super) fn drop_without_recursion(values: &mut Vec<Val<'_>>) {
    while let Some(value) = values.pop() {
        match value.data {
            Data::Built(built) => {
                Rc::into_inner(built).iter_mut().for_each(|owned| values.append(&mut owned.values))
            }
            Data::Aggregate(aggregate) => Rc::into_inner(aggregate)
                .iter_mut()
                .for_each(|owned| values.append(owned.items_mut())),
            _ => {}
        }
    }
}

impl<'m> Val<'m> {
    pub(crate) const NONE: Self = Val { data: Data::Indeterminate, tag: Tag::None };

    pub(crate) fn ty(&self) -> Option<TypeId> {
        match self.tag {
            Tag::None => None,
            Tag::Declared(ty) | Tag::Selected(ty) => Some(ty),
        }
    }

    #[inline]
    pub(crate) fn record(&self) -> Option<RecordId> {
        if let Data::Instance(id) = self.data { Some(id) } else { None }
    }

    pub(super) fn may_hold_constructed(&self) -> bool {
        match &self.data {
            Data::Built(_) => true,
            Data::Aggregate(aggregate) => aggregate.has_nested_items(),
            _ => false,
        }
    }

    #[inline]
    pub(crate) fn exists(&self) -> bool {
        !matches!(self.data, Data::Indeterminate)
    }

    /// Whatever is no logical counts as UNKNOWN.
    #[inline]
    pub(crate) fn truth(&self) -> Logical {
        match self.data {
            Data::Logical(logical) => logical,
            _ => Logical::Unknown,
        }
    }

    pub(super) fn number(&self) -> Option<f64> {
        match self.data {
            Data::Integer(integer) => Some(integer as f64),
            Data::Real(real) => Some(real),
            _ => None,
        }
    }

    /// A real is truncated.
    pub(crate) fn integer(&self) -> Option<i64> {
        match self.data {
            Data::Integer(integer) => Some(integer),
            Data::Real(real) if real.abs() < i64::MAX as f64 => Some(real as i64),
            _ => None,
        }
    }

    pub(super) fn string(&self) -> Option<&str> {
        match &self.data {
            Data::String(text) => Some(text),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn aggregate(&self) -> Option<&Aggregate<'m>> {
        match &self.data {
            Data::Aggregate(aggregate) => Some(aggregate),
            _ => None,
        }
    }

    /// A hash on which values agree that are instance equal (`:=:`).
    pub(crate) fn fingerprint(&self) -> u64 {
        self.fingerprint_to(FINGERPRINT_LEVELS)
    }

    fn fingerprint_to(&self, depth: u32) -> u64 {
        match &self.data {
            Data::Indeterminate => 0,
            Data::Logical(logical) => *logical as u64 + 1,
            // Adding zero makes -0.0 the same as 0.0.
            Data::Integer(_) | Data::Real(_) => {
                hash_of(self.number().map(|number| (number + 0.0).to_bits()))
            }
            Data::String(text) | Data::Binary(text) | Data::Item(text) => hash_of(&**text),
            Data::Instance(id) => hash_of(id),
            Data::Built(built) => hash_of(Rc::as_ptr(built)),
            Data::Aggregate(_) if depth == 0 => 4,
            Data::Aggregate(aggregate) => {
                let items = aggregate.items().iter().map(|item| item.fingerprint_to(depth - 1));
                hash_of(items.fold(0, u64::wrapping_add))
            }
        }
    }
}

impl Deref for Text<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        match self {
            Self::Borrowed(text) => text,
            Self::Owned(owned) => &owned.text,
        }
    }
}

impl From<String> for Text<'_> {
    fn from(text: String) -> Self {
        Self::Owned(Rc::new(OwnedText {
            _counted_bytes: CountedBytes::new(size_of::<OwnedText>() + text.len()),
            text,
        }))
    }
}

macro_rules! values_from {
    ($($value:ident: $ty:ty => $data:expr,)*) => {$(
        impl<'m> From<$ty> for Val<'m> {
            #[inline]
            fn from($value: $ty) -> Self {
                Self { data: $data, tag: Tag::None }
            }
        }
    )*};
}

values_from! {
    data: Data<'m> => data,
    logical: Logical => Data::Logical(logical),
    truth: bool => Data::Logical(truth.into()),
    integer: i64 => Data::Integer(integer),
    count: usize => Data::Integer(count as i64),
    real: f64 => if real.is_finite() { Data::Real(real) } else { Data::Indeterminate },
    text: &'m str => Data::String(Text::Borrowed(text)),
    text: String => Data::String(text.into()),
    id: RecordId => Data::Instance(id),
    built: Built<'m> => Data::Built(Rc::new(built)),
    aggregate: Aggregate<'m> => Data::Aggregate(Rc::new(aggregate)),
}

impl<'m, T: Into<Val<'m>>> From<Option<T>> for Val<'m> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Val::NONE, Into::into)
    }
}
