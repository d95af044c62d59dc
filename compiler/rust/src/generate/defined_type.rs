//! For a defined type: a newtype, or an enum over its domain in the view.

use expressc_runtime::dictionary::{NamedType, Type, TypeBody, TypeId};
use expressc_sema::Tagged;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};

use super::names::{Kind, Namespace};
use super::{Doc, Generator, id};

/// What differs between the three kinds of defined type.
struct Parts {
    definition: TokenStream,
    traits: TokenStream,
}

impl Generator<'_> {
    pub(super) fn defined_type(&self, ty: TypeId) -> TokenStream {
        let name = &self.type_names[&NamedType::Defined(ty)];
        let doc = self.item_doc(self.lowering.item(NamedType::Defined(ty)));
        let Parts { definition, traits } = match &self.dictionary[ty].body {
            TypeBody::Underlying(underlying) => self.newtype(ty, name, underlying),
            TypeBody::Enumeration(items) => self.enumeration(ty, name, items),
            TypeBody::Select(_) => self.select(ty, name),
        };
        let cast =
            self.dictionary.is_select(ty).then(|| quote!(impl rt::Cast<Schema> for #name {}));
        let (serde, display) = (self.serde([&Type::Defined(ty)]), self.display(ty, name));
        quote!(#doc #serde #definition #traits #cast #display)
    }

    fn has_only_entities(&self, select: TypeId) -> bool {
        self.dictionary.leaves(select).iter().all(|leaf| matches!(leaf, NamedType::Entity(_)))
    }

    fn display(&self, ty: TypeId, name: &Ident) -> TokenStream {
        let body = match self.dictionary.base(ty) {
            TypeBody::Underlying(Type::Aggregate(_) | Type::Generic)
            | TypeBody::Select(_)
            | TypeBody::Enumeration(_) => {
                quote!(rt::glue::print_value(self, f))
            }
            TypeBody::Underlying(_) => quote!(::std::fmt::Display::fmt(&self.0, f)),
        };
        quote! {
            impl ::std::fmt::Display for #name {
                #[inline]
                fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result { #body }
            }
        }
    }

    fn derives(&self, ty: TypeId) -> TokenStream {
        let traits = match self.dictionary.base(ty) {
            TypeBody::Select(_) if self.has_only_entities(ty) => {
                quote!(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)
            }
            TypeBody::Enumeration(_)
            | TypeBody::Underlying(Type::Integer | Type::Boolean | Type::Logical) => {
                quote!(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)
            }
            TypeBody::Underlying(Type::Real | Type::Number) => {
                quote!(Clone, Copy, Debug, PartialEq, PartialOrd)
            }
            TypeBody::Underlying(Type::String(_)) => {
                quote!(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)
            }
            _ => quote!(Clone, Debug, PartialEq),
        };
        quote!(#[derive(#traits)])
    }

    fn newtype(&self, ty: TypeId, name: &Ident, underlying: &Type) -> Parts {
        let (inner, base) = (self.rust_type(underlying), self.dictionary.base(ty));
        let mut conversions = dereference(name, &inner);
        conversions.extend(conversion(&inner, name, quote!(Self(value))));
        if let TypeBody::Underlying(base) = base {
            let from = |ty| conversion(ty, name, quote!(Self(value.into())));
            if matches!(underlying, Type::Defined(_)) {
                conversions.extend(from(self.rust_type(base)));
            }
            if matches!(base, Type::String(_)) {
                conversions.extend(from(quote!(&str)));
            }
        }
        let keyword = self.dictionary.keyword(NamedType::Defined(ty));
        let into_value = match base {
            // The value of a select is written with the name of its member.
            TypeBody::Select(_) => quote!(rt::Typed::into_value(self.0)),
            _ => quote!(rt::glue::named(#keyword, self.0)),
        };
        let typed = typed(name, into_value, quote!(rt::Typed::from_value(value, store).map(Self)));
        let derives = self.derives(ty);
        Parts {
            definition: quote!(#derives pub struct #name(pub #inner);),
            traits: quote!(#typed #conversions),
        }
    }

    fn enumeration(&self, ty: TypeId, name: &Ident, items: &[String]) -> Parts {
        let model = self.lowering.model;
        let members = self.lowering.view.enumeration_domain(self.lowering.types[ty.index()]);
        let variants =
            Namespace::new(Kind::Variant).grant(members.iter().map(|member| member.item.as_str()));
        let docs = members.iter().map(|member| {
            // An extension may describe an item of its base anew.
            let remarks = [self.lowering.types[ty.index()], member.listed_by].map(|it| {
                self.tagged_remarks(Tagged::Part(it.into(), member.item), model.span(it))
            });
            remarks
                .into_iter()
                .find(|doc| !doc.is_empty())
                .unwrap_or_default()
                .and(format!("`.{}.`", member.item.upper()))
        });
        let (keyword, number) = (self.dictionary.keyword(NamedType::Defined(ty)), id(ty.0));
        let into_value = match items {
            [] => quote!(match self {}),
            _ => quote! {
                let item = match self { #(Self::#variants => #items,)* };
                rt::glue::item(#keyword, item)
            },
        };
        let from_value = quote!(rt::glue::item_of::<Schema, Self>(store, #number, &[#(Self::#variants),*], value));
        let derives = self.derives(ty);
        Parts {
            definition: quote!(#derives pub enum #name { #(#docs #variants),* }),
            traits: typed(name, into_value, from_value),
        }
    }

    fn select(&self, ty: TypeId, name: &Ident) -> Parts {
        let (leaves, number) = (self.dictionary.leaves(ty), id(ty.0));
        let members: Vec<_> = leaves.iter().map(|leaf| &self.type_names[leaf]).collect();
        let docs = members.iter().map(|member| Doc::line(format!("See [`{member}`].")));
        let definition = quote!(pub enum #name { #(#docs #members(#members)),* });
        let conversions =
            members.iter().map(|member| conversion(member, name, quote!(Self::#member(value))));
        if self.has_only_entities(ty) {
            let traits =
                quote!(rt::entity_select!(#name = #number: #(#members),*); #(#conversions)*);
            return Parts { definition, traits };
        }
        let positions = (0..leaves.len()).map(Literal::usize_unsuffixed);
        let into_value =
            quote!(match self { #(Self::#members(value) => rt::Typed::into_value(value),)* });
        let from_value = quote! {
            match rt::glue::leaf_of::<Schema>(store, #number, &value) {
                #(Some(#positions) => rt::Typed::from_value(value, store).map(Self::#members),)*
                _ => Err(value),
            }
        };
        let (derives, typed) = (self.derives(ty), typed(name, into_value, from_value));
        let contents = self.contents(name, leaves);
        Parts {
            definition: quote!(#derives #definition),
            traits: quote!(#contents #typed #(#conversions)*),
        }
    }

    /// The methods that give the number or the text in a select, whichever member it is.
    fn contents(&self, name: &Ident, leaves: &[NamedType]) -> Option<TokenStream> {
        let members = |wanted: fn(&Type) -> bool| -> Vec<_> {
            let has_base = |&ty: &TypeId| matches!(self.dictionary.base(ty), TypeBody::Underlying(base) if wanted(base));
            let types = leaves.iter().filter_map(|leaf| leaf.defined()).filter(has_base);
            types.map(|ty| &self.type_names[&NamedType::Defined(ty)]).collect()
        };
        let mut methods = TokenStream::new();
        if !members(|base| matches!(base, Type::Integer | Type::Real | Type::Number)).is_empty() {
            methods.extend(quote! {
                #[doc = " The number, if this is one of any type."]
                #[inline]
                pub fn as_f64(&self) -> Option<f64> { rt::Typed::into_value(self.clone()).as_f64() }
            });
        }
        if !members(|base| matches!(base, Type::Integer)).is_empty() {
            methods.extend(quote! {
                #[doc = " The integer, if this is one of any type."]
                #[inline]
                pub fn as_i64(&self) -> Option<i64> { rt::Typed::into_value(self.clone()).as_i64() }
            });
        }
        let strings = members(|base| matches!(base, Type::String(_)));
        if !strings.is_empty() {
            let others = (strings.len() < leaves.len()).then(|| quote!(_ => None,));
            methods.extend(quote! {
                #[doc = " The text, if this is a string of any type."]
                #[inline]
                pub fn as_str(&self) -> Option<&str> {
                    match self { #(Self::#strings(text) => Some(text),)* #others }
                }
            });
        }
        (!methods.is_empty()).then(|| quote!(impl #name { #methods }))
    }
}

fn typed(name: &Ident, into_value: TokenStream, from_value: TokenStream) -> TokenStream {
    quote! {
        impl rt::Typed for #name {
            #[inline]
            fn into_value(self) -> rt::Value { #into_value }
            #[inline]
            fn from_value(value: rt::Value, store: &rt::Store) -> Result<Self, rt::Value> { #from_value }
        }
    }
}

fn conversion(from: impl ToTokens, to: &Ident, body: TokenStream) -> TokenStream {
    quote! {
        impl From<#from> for #to {
            #[inline]
            fn from(value: #from) -> Self { #body }
        }
    }
}

fn dereference(from: &Ident, to: impl ToTokens) -> TokenStream {
    quote! {
        impl ::std::ops::Deref for #from {
            type Target = #to;
            #[inline]
            fn deref(&self) -> &#to { &self.0 }
        }
    }
}
