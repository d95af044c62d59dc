//! Rewrites one value for its new type.
//!
//! | Old type | New type | Old value | New value |
//! |---|---|---|---|
//! | INTEGER | REAL | `3` | `3.` |
//! | `mass` | A select that lists it | `3.` | `MASS(3.)` |
//! | A select | One of its members | `MASS(3.)` | `3.` |
//! | Any | An aggregate of that | `#7` | `(#7)` |
//!
//! A value that does not fit its old type either stays as it is, since an example may be invalid on purpose.

use std::borrow::Cow;
use std::rc::Rc;

use expressc_runtime::Dictionary;
use expressc_runtime::dictionary::{
    AggregateKind, AggregateType, NamedType, Type, TypeBody, TypeId,
};
use expressc_runtime::written::{Element, List, Parser, Record, Token, quoted};
use rustc_hash::FxHashMap;

use crate::lists::{joined, surroundings};
use crate::plan::Slot;
use crate::tally::{Misfit, Remark};
use crate::views::{ItemFate, Views};

/// What a type is, under any names.
#[derive(Clone, Copy)]
enum Kind<'d> {
    Select(TypeId),
    Enumeration(TypeId, &'d [String]),
    Aggregate(&'d AggregateType),
    Plain(&'d Type),
}

impl<'d> Kind<'d> {
    fn of(dictionary: &'d Dictionary, ty: &'d Type) -> Self {
        match ty {
            Type::Defined(id) => match dictionary.base(*id) {
                TypeBody::Select(_) => Self::Select(*id),
                TypeBody::Enumeration(items) => Self::Enumeration(*id, items),
                TypeBody::Underlying(underlying) => Self::of(dictionary, underlying),
            },
            Type::Aggregate(aggregate) => Self::Aggregate(aggregate),
            plain => Self::Plain(plain),
        }
    }

    /// Whether it has values that are written so. What they hold is not looked at.
    fn admits(self, token: &Token) -> bool {
        match (self, token) {
            (Self::Enumeration(_, items), Token::Item(item)) => items.contains(item),
            (Self::Plain(Type::Boolean), Token::Item(item)) => matches!(&**item, "T" | "F"),
            (Self::Plain(Type::Logical), Token::Item(item)) => matches!(&**item, "T" | "F" | "U"),
            (Self::Plain(Type::Generic), _)
            | (Self::Select(_), Token::Reference(_) | Token::Typed(_))
            | (Self::Aggregate(_), Token::List(_))
            | (Self::Plain(Type::Entity(_) | Type::GenericEntity), Token::Reference(_))
            | (Self::Plain(Type::Integer | Type::Number), Token::Integer)
            | (Self::Plain(Type::Real | Type::Number), Token::Real(_))
            | (Self::Plain(Type::String(_)), Token::String(_))
            | (Self::Plain(Type::Binary(_)), Token::Binary) => true,
            _ => false,
        }
    }
}

/// Whether a value of `select` can be written with the name of `member`.
fn is_member(dictionary: &Dictionary, member: TypeId, select: TypeId) -> bool {
    let leaves = dictionary.leaves(select);
    dictionary.is_select(member)
        || dictionary.chain(member).any(|it| leaves.contains(&NamedType::Defined(it)))
}

/// `text` as Part 21 writes a value of `ty`. It may lack apostrophes, dots or a decimal point.
pub(crate) fn literal(dictionary: &Dictionary, text: &str, ty: &Type) -> Option<String> {
    let (word, upper) = (text.trim(), text.trim().to_ascii_uppercase());
    let truth =
        ["TRUE", "FALSE", "UNKNOWN"].contains(&&*upper).then(|| format!(".{}.", &upper[..1]));
    let number = if let Kind::Plain(Type::Number) = Kind::of(dictionary, ty) {
        format!("{word}.")
    } else {
        word.into()
    };
    let spellings = [number, word.into(), format!("{word}."), upper.clone(), format!(".{upper}.")];
    spellings.into_iter().chain(truth).chain([quoted(text)]).find(|spelling| {
        let mut parser = Parser::new(dictionary, spelling.as_bytes());
        parser.only_value().is_some_and(|value| is_of_type(dictionary, &mut parser, &value, ty))
    })
}

fn is_of_type(
    dictionary: &Dictionary,
    parser: &mut Parser<'_>,
    value: &Element,
    ty: &Type,
) -> bool {
    let all_are = |parser: &mut Parser<'_>, list: &List, ty: &Type| {
        list.elements.iter().all(|it| is_of_type(dictionary, parser, it, ty))
    };
    match (parser.token(value), Kind::of(dictionary, ty)) {
        (Some(Token::List(list)), Kind::Aggregate(aggregate)) => {
            all_are(parser, &list, &aggregate.element)
        }
        (Some(Token::Typed(typed)), Kind::Select(select)) => {
            dictionary.type_named(&typed.keyword).is_some_and(|member| {
                is_member(dictionary, member, select)
                    && all_are(parser, &typed.list, &Type::Defined(member))
            })
        }
        (token, kind) => {
            token.is_some_and(|token| matches!(token, Token::Unset) || kind.admits(&token))
        }
    }
}

/// Tells which types write their values as before, so that their instances need not be looked at.
pub(crate) struct Forms<'v> {
    views: &'v Views<'v>,
    known: FxHashMap<(TypeId, TypeId), bool>,
    items: FxHashMap<TypeId, Rc<FxHashMap<String, ItemFate>>>,
}

impl<'v> Forms<'v> {
    pub(crate) fn new(views: &'v Views<'v>) -> Self {
        Self { views, known: FxHashMap::default(), items: FxHashMap::default() }
    }

    /// Whether every value of the old slot is written alike in the new one.
    pub(crate) fn stay(&mut self, old: &Slot, new: &Slot) -> bool {
        let (before, after) = (&self.views.old.dictionary, &self.views.new.dictionary);
        old.name.eq_ignore_ascii_case(&new.name)
            && old.is_derived == new.is_derived
            && (old.is_mandatory || !new.is_mandatory)
            && self.is_same(&before[old.attribute].ty, &after[new.attribute].ty, 0)
    }

    /// A select may hold itself through an aggregate. Past a small depth, the values are looked at.
    fn is_same(&mut self, old: &Type, new: &Type, depth: usize) -> bool {
        const DEEPEST: usize = 8;
        let (before, after) = (&self.views.old.dictionary, &self.views.new.dictionary);
        match (Kind::of(before, old), Kind::of(after, new)) {
            _ if depth > DEEPEST => false,
            (Kind::Aggregate(old), Kind::Aggregate(new)) => {
                self.is_same(&old.element, &new.element, depth + 1)
            }
            (Kind::Plain(old), Kind::Plain(new)) => {
                std::mem::discriminant(old) == std::mem::discriminant(new)
            }
            (Kind::Enumeration(old, _), Kind::Enumeration(_, items)) => self
                .items(old)
                .iter()
                .all(|(item, fate)| *item == fate.name && items.contains(item)),
            (Kind::Select(old), Kind::Select(new)) => match self.known.get(&(old, new)) {
                Some(&known) => known,
                None => {
                    let is_same = self.is_same_select(old, new, depth);
                    *self.known.entry((old, new)).or_insert(is_same)
                }
            },
            _ => false,
        }
    }

    /// Data may name a member, a type that is built on one, or a type that renames a select.
    fn is_same_select(&mut self, old: TypeId, new: TypeId, depth: usize) -> bool {
        let views = self.views;
        let before = &self.views.old.dictionary;
        let after = &self.views.new.dictionary;
        let mut named = before.types().filter(|(ty, declared)| {
            !matches!(declared.body, TypeBody::Select(_)) && is_member(before, *ty, old)
        });
        named.all(|(ty, _)| {
            views.defined_type(ty).is_some_and(|now| {
                after.type_named(before.keyword(NamedType::Defined(ty))) == Some(now)
                    && is_member(after, now, new)
                    && (before.is_select(ty)
                        || self.is_same(&Type::Defined(ty), &Type::Defined(now), depth + 1))
            })
        })
    }

    fn items(&mut self, old: TypeId) -> Rc<FxHashMap<String, ItemFate>> {
        self.items.entry(old).or_insert_with(|| self.views.items(old).into()).clone()
    }
}

/// What has become of an instance that is no longer in the file.
pub(crate) enum Removed<'v> {
    Dropped,
    /// A reference stands for this value, which has this old type.
    Inlined(Rc<Element>, &'v Type),
}

/// A value for the new version. There is none if the user has given it up.
type Converted<'t> = Option<Cow<'t, [u8]>>;

/// What was met in the value of one attribute.
#[derive(Default)]
pub(crate) struct Notes {
    /// What needs a decision.
    pub(crate) misfits: Vec<Misfit>,
    pub(crate) remarks: Vec<Remark>,
    /// Whether all or some of the value was given up.
    pub(crate) has_lost: bool,
    /// Whether some of the value does not fit the old version.
    pub(crate) is_invalid: bool,
}

pub(crate) struct Converter<'t> {
    pub(crate) views: &'t Views<'t>,
    pub(crate) text: &'t [u8],
    pub(crate) parser: Parser<'t>,
    pub(crate) forms: Forms<'t>,
    /// The instances that go, by their numbers.
    pub(crate) removed: FxHashMap<u64, Removed<'t>>,
    /// Whether the user has given up the values of this attribute that do not fit.
    pub(crate) may_drop: bool,
    pub(crate) notes: Notes,
    is_inlining: bool,
}

impl<'t> Converter<'t> {
    pub(crate) fn new(views: &'t Views<'t>, text: &'t [u8]) -> Self {
        let (parser, forms) = (Parser::new(&views.old.dictionary, text), Forms::new(views));
        let (removed, notes) = Default::default();
        Self { views, text, parser, forms, removed, may_drop: false, notes, is_inlining: false }
    }

    pub(crate) fn written(&self, value: &Element) -> Cow<'t, [u8]> {
        self.text[value.span.clone()].into()
    }

    pub(crate) fn convert(&mut self, value: &Element, old: &Type, new: &Type) -> Converted<'t> {
        let (before, after) = (&self.views.old.dictionary, &self.views.new.dictionary);
        let (from, to, same) = (Kind::of(before, old), Kind::of(after, new), self.written(value));
        let token = match self.parser.token(value) {
            None | Some(Token::Unset | Token::Derived) => return Some(same),
            Some(token) => token,
        };
        if let Token::Reference(number) = token
            && self.removed.contains_key(&number)
        {
            return self
                .replace_reference(value, number, |this, inner, ty| this.convert(inner, ty, new));
        }
        if !from.admits(&token) {
            self.notes.is_invalid = true;
            return Some(same);
        }
        match (&token, from, to) {
            (Token::Typed(typed), ..) => self.typed(value, typed, new),
            (Token::List(list), Kind::Aggregate(from), Kind::Aggregate(to)) => {
                self.list(value, list, &from.element, to)
            }
            (_, _, Kind::Aggregate(to)) => {
                self.convert(value, old, &to.element).map(|it| wrapped("", &it))
            }
            (Token::Reference(_), _, Kind::Select(select))
                if after.leaves(select).iter().any(|it| it.defined().is_none()) =>
            {
                Some(same)
            }
            (_, _, Kind::Select(select)) => self.as_member(value, &token, old, select),
            (Token::List(list), Kind::Aggregate(from), _) if list.elements.len() == 1 => {
                let only = self.convert(&list.elements[0], &from.element, new)?;
                Some(surroundings(self.text, list)[0].around(only))
            }
            (Token::Item(item), Kind::Enumeration(ty, _), _) => self.item(value, ty, item, to),
            (Token::Integer, Kind::Plain(Type::Integer), Kind::Plain(Type::Number))
            | (Token::Integer, _, Kind::Plain(Type::Real)) => {
                Some([&same, &b"."[..]].concat().into())
            }
            (&Token::Real(real), _, Kind::Plain(Type::Integer)) if real == (real as i64) as f64 => {
                Some((real as i64).to_string().into_bytes().into())
            }
            _ if to.admits(&token) => Some(same),
            _ => self.misfit(value, Misfit::Kind(kind_of(&token))),
        }
    }

    /// `convert` is given the value that an inlined instance holds, and its old type.
    fn replace_reference(
        &mut self,
        reference: &Element,
        number: u64,
        convert: impl FnOnce(&mut Self, &Element, &Type) -> Converted<'t>,
    ) -> Converted<'t> {
        match &self.removed[&number] {
            Removed::Inlined(..) if self.is_inlining => {
                self.misfit(reference, Misfit::Kind("an inlined instance inside another"))
            }
            Removed::Inlined(value, ty) if &self.text[value.span.clone()] != b"$" => {
                let (value, ty) = (Rc::clone(value), *ty);
                self.is_inlining = true;
                let converted = convert(self, &value, ty);
                self.is_inlining = false;
                converted
            }
            _ => self.lose(),
        }
    }

    /// Drops a value that the user has given up.
    fn lose(&mut self) -> Converted<'t> {
        self.notes.has_lost = true;
        None
    }

    fn misfit(&mut self, value: &Element, misfit: Misfit) -> Converted<'t> {
        if self.may_drop {
            return self.lose();
        }
        self.notes.misfits.push(misfit);
        Some(self.written(value))
    }

    fn item(&mut self, value: &Element, ty: TypeId, item: &str, to: Kind<'_>) -> Converted<'t> {
        let (fates, before) = (self.forms.items(ty), &self.views.old.dictionary);
        let Some(fate) = fates.get(item) else { return Some(self.written(value)) };
        let name = || format!("{}.{}", before[ty].names.declared, item.to_ascii_lowercase());
        match to {
            Kind::Enumeration(_, items) if items.contains(&fate.name) => {
                if fate.name == item {
                    return Some(self.written(value));
                }
                self.notes.remarks.push(Remark::Renamed(name(), fate.name.to_ascii_lowercase()));
                Some(format!(".{}.", fate.name).into_bytes().into())
            }
            _ if fate.may_be_dropped => self.lose(),
            Kind::Enumeration(..) => self.misfit(value, Misfit::Item(name())),
            _ => self.misfit(value, Misfit::Kind("an item of an enumeration")),
        }
    }

    fn typed(&mut self, value: &Element, typed: &Record, new: &Type) -> Converted<'t> {
        let views = self.views;
        let before = &self.views.old.dictionary;
        let after = &self.views.new.dictionary;
        let (Some(ty), [inner]) = (before.type_named(&typed.keyword), &typed.list.elements[..])
        else {
            self.notes.is_invalid = true;
            return Some(self.written(value));
        };
        let (old, name) = (Type::Defined(ty), &before[ty].names.declared);
        match (views.defined_type(ty), Kind::of(after, new), new) {
            (Some(now), Kind::Select(select), _) if is_member(after, now, select) => {
                let converted = self.convert(inner, &old, &Type::Defined(now))?;
                let mut keyword = &self.text[typed.keyword_span.clone()];
                if after.type_named(&typed.keyword) != Some(now) {
                    self.notes
                        .remarks
                        .push(Remark::Renamed(name.clone(), after[now].names.declared.clone()));
                    keyword = after.keyword(NamedType::Defined(now)).as_bytes();
                }
                let between = &self.text[typed.keyword_span.end..inner.span.start];
                Some(
                    [keyword, between, &converted, &self.text[inner.span.end..value.span.end]]
                        .concat()
                        .into(),
                )
            }
            (Some(now), _, &Type::Defined(wanted)) if after.chain(now).any(|it| it == wanted) => {
                self.convert(inner, &old, new)
            }
            _ if before.is_select(ty) => self.convert(inner, &old, new),
            (_, Kind::Aggregate(to), _) => {
                self.typed(value, typed, &to.element).map(|it| wrapped("", &it))
            }
            _ if views.may_drop_type(NamedType::Defined(ty)) => self.lose(),
            _ => self.misfit(value, Misfit::Member(name.clone())),
        }
    }

    /// A value that was in no select takes the name of its own type, or else of the one member that can hold it.
    fn as_member(
        &mut self,
        value: &Element,
        token: &Token,
        old: &Type,
        select: TypeId,
    ) -> Converted<'t> {
        let after = &self.views.new.dictionary;
        let own = if let &Type::Defined(ty) = old { self.views.defined_type(ty) } else { None };
        let own = own.filter(|&ty| !after.is_select(ty) && is_member(after, ty, select));
        let mut members: Vec<TypeId> =
            after.leaves(select).iter().filter_map(|leaf| leaf.defined()).collect();
        members.retain(|&ty| Kind::of(after, &Type::Defined(ty)).admits(token));
        match own.or((members.len() == 1).then(|| members[0])) {
            Some(member) => {
                let inner = self.convert(value, old, &Type::Defined(member))?;
                Some(wrapped(after.keyword(NamedType::Defined(member)), &inner))
            }
            None => self.misfit(value, Misfit::Kind(kind_of(token))),
        }
    }

    fn list(
        &mut self,
        value: &Element,
        list: &List,
        old: &Type,
        new: &AggregateType,
    ) -> Converted<'t> {
        if list.elements.is_empty() {
            return Some(self.written(value));
        }
        let model = surroundings(self.text, list);
        let mut elements = Vec::new();
        let mut comments = Vec::new();
        for (element, around) in list.elements.iter().zip(&model) {
            match self.element(element, old, new) {
                Some(converted) => elements.push(around.around(converted)),
                None if new.kind == AggregateKind::Array => {
                    elements.push(around.around(b"$".into()))
                }
                None => comments.extend(around.comments()),
            }
        }
        let is_empty_legal = new.low.known().is_none_or(|low| low == 0);
        (!elements.is_empty() || is_empty_legal)
            .then(|| wrapped("", &[joined(&model, &elements), comments].concat()))
    }

    /// An inlined instance that holds a list gives way to the elements of that.
    fn element(&mut self, element: &Element, old: &Type, new: &AggregateType) -> Converted<'t> {
        let (before, after) = (&self.views.old.dictionary, &self.views.new.dictionary);
        if !self.removed.is_empty()
            && let Some(Token::Reference(number)) = self.parser.token(element)
            && let Some(Removed::Inlined(_, ty)) = self.removed.get(&number)
            && let Kind::Aggregate(inner) = Kind::of(before, ty)
            && !matches!(Kind::of(after, &new.element), Kind::Aggregate(_))
        {
            return self.replace_reference(element, number, |this, value, _| {
                let Token::List(list) = this.parser.token(value)? else { return None };
                let text = this.list(value, &list, &inner.element, new)?;
                (text.len() > 2).then(|| text[1..text.len() - 1].to_vec().into())
            });
        }
        self.convert(element, old, &new.element)
    }
}

fn wrapped<'t>(keyword: &str, inside: &[u8]) -> Cow<'t, [u8]> {
    [keyword.as_bytes(), b"(", inside, b")"].concat().into()
}

fn kind_of(token: &Token) -> &'static str {
    match token {
        Token::Integer => "an integer",
        Token::Real(_) => "a real",
        Token::String(_) => "a string",
        Token::Binary => "a binary",
        Token::Item(_) => "this truth value or item",
        Token::Reference(_) => "an instance",
        Token::List(_) => "a list",
        Token::Unset | Token::Derived | Token::Typed(_) => "this value",
    }
}
