//! For a defined type: a newtype, or an enum over its domain in the view.

use expressc_runtime::dictionary::{NamedType, Type, TypeBody, TypeId};
use expressc_sema::Tagged;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::names::{Kind, Namespace};
use super::{Doc, Generator, conversion, dereference, id};

/// What differs between the three kinds of defined type.
struct Parts {
    definition: TokenStream,
    into_value: TokenStream,
    from_value: TokenStream,
    conversions: TokenStream,
}

impl Generator<'_> {
    pub(super) fn defined_type(&self, ty: TypeId) -> TokenStream {
        let name = &self.type_names[&NamedType::Defined(ty)];
        let doc = self.item_doc(self.lowering.item(NamedType::Defined(ty)));
        let Parts { definition, into_value, from_value, conversions } =
            match &self.dictionary[ty].body {
                TypeBody::Underlying(underlying) => self.newtype(ty, name, underlying),
                TypeBody::Enumeration(items) => self.enumeration(ty, name, items),
                TypeBody::Select(_) => self.select(ty, name),
            };
        let is_select = matches!(self.dictionary.base(ty), TypeBody::Select(_));
        let cast = is_select.then(|| quote!(impl rt::Cast<Schema> for #name {}));
        let derives = self.derives(ty);
        quote! {
            #doc
            #[derive(#derives)]
            #definition

            impl rt::Typed for #name {
                #[inline]
                fn into_value(self) -> rt::Value { #into_value }
                #[inline]
                fn from_value(value: rt::Value, store: &rt::Store) -> Result<Self, rt::Value> {
                    #from_value
                }
            }

            #cast
            #conversions
        }
    }

    fn derives(&self, ty: TypeId) -> TokenStream {
        let is_entity = |leaf: &NamedType| matches!(leaf, NamedType::Entity(_));
        match self.dictionary.base(ty) {
            TypeBody::Select(_) if self.dictionary.leaves(ty).iter().all(is_entity) => {
                quote!(Clone, Copy, Debug, PartialEq, Eq, Hash)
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
        }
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
            if matches!(base, Type::Real | Type::Number | Type::Integer | Type::String(_)) {
                conversions.extend(display(name));
            }
        }
        let keyword = self.dictionary.keyword(NamedType::Defined(ty));
        Parts {
            definition: quote!(pub struct #name(pub #inner);),
            into_value: match base {
                // The value of a select is written with the name of its member.
                TypeBody::Select(_) => quote!(rt::Typed::into_value(self.0)),
                _ => quote!(rt::glue::named(#keyword, self.0)),
            },
            from_value: quote!(rt::Typed::from_value(value, store).map(Self)),
            conversions,
        }
    }

    fn enumeration(&self, ty: TypeId, name: &Ident, items: &[String]) -> Parts {
        let members = self.lowering.view.enumeration_domain(self.lowering.types[ty.index()]);
        let variants =
            Namespace::new(Kind::Variant).grant(members.iter().map(|member| member.item.as_str()));
        let docs = members.iter().map(|member| {
            self.remarks
                .tagged(Tagged::Part(member.listed_by.into(), member.item))
                .and(format!("`.{}.`", member.item.upper()))
        });
        let (keyword, number) = (self.dictionary.keyword(NamedType::Defined(ty)), id(ty.0));
        Parts {
            definition: quote!(pub enum #name { #(#docs #variants),* }),
            into_value: match items {
                [] => quote!(match self {}),
                _ => quote! {
                    let item = match self { #(Self::#variants => #items,)* };
                    rt::glue::item(#keyword, item)
                },
            },
            from_value: quote!(rt::glue::find_item(store, #number, &[#(Self::#variants),*], value)),
            conversions: TokenStream::new(),
        }
    }

    fn select(&self, ty: TypeId, name: &Ident) -> Parts {
        let (leaves, number) = (self.dictionary.leaves(ty), id(ty.0));
        let members: Vec<_> = leaves.iter().map(|leaf| &self.type_names[leaf]).collect();
        let docs = members.iter().map(|member| Doc::line(format!("See [`{member}`].")));
        let positions = (0..leaves.len()).map(Literal::usize_unsuffixed);
        let read = quote!(rt::Typed::from_value(value, store));
        Parts {
            definition: quote!(pub enum #name { #(#docs #members(#members)),* }),
            into_value: quote! {
                match self { #(Self::#members(value) => rt::Typed::into_value(value),)* }
            },
            from_value: match leaves {
                [] => quote!(let _ = store; Err(value)),
                _ => quote! {
                    match rt::glue::leaf(store, #number, &value) {
                        #(Some(#positions) => #read.map(Self::#members),)*
                        _ => Err(value),
                    }
                },
            },
            conversions: members
                .iter()
                .map(|member| conversion(member, name, quote!(Self::#member(value))))
                .collect(),
        }
    }
}

fn display(name: &Ident) -> TokenStream {
    quote! {
        impl ::std::fmt::Display for #name {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                ::std::fmt::Display::fmt(&self.0, f)
            }
        }
    }
}
