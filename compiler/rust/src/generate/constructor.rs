//! The struct that makes an instance of an entity.

use expressc_runtime::dictionary::{AttributeKind, EntityId, NamedType};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use rustc_hash::FxHashMap;

use super::accessor::Accessor;
use super::{Doc, Generator, id};

impl Generator<'_> {
    pub(super) fn new_struct(&self, entity: EntityId, accessors: &[Accessor]) -> TokenStream {
        let (dictionary, handle) = (self.dictionary, self.entity_name(entity));
        let name = &self.new_names[&NamedType::Entity(entity)];
        let latest: FxHashMap<_, _> =
            accessors.iter().map(|accessor| (accessor.attribute, accessor)).collect();
        let explicit = dictionary
            .attributes_in_force(entity)
            .filter(|&id| matches!(dictionary[id].kind, AttributeKind::Explicit(_)));
        let explicit: Vec<_> = explicit.filter_map(|id| latest.get(&id).copied()).collect();

        let fields = explicit.iter().map(|Accessor { attribute, home, getter, .. }| {
            let doc = Doc::line(format!("See [`{}::{getter}`].", self.entity_name(*home)));
            let ty = self.attribute_type(*attribute);
            quote!(#doc pub #getter: #ty)
        });
        let values = explicit.iter().map(|Accessor { attribute, getter, .. }| {
            let number = id(attribute.0);
            quote!(rt::glue::field(#number, self.#getter))
        });
        let doc = Doc::line(format!(
            "The explicit attributes of a new [`{handle}`], for [`Model::add`](rt::Model::add)."
        ));
        let serde = self.serde(explicit.iter().map(|accessor| &dictionary[accessor.attribute].ty));
        let constructor = self.constructor(&explicit);
        quote! {
            #doc
            #[derive(Clone, Debug)]
            #serde
            pub struct #name { #(#fields),* }

            impl #name { #constructor }

            impl rt::New for #name {
                type Entity = #handle;
                #[inline]
                fn values(self) -> Vec<(u32, rt::Value)> { Vec::from([#(#values),*]) }
            }
        }
    }

    fn constructor(&self, explicit: &[&Accessor]) -> TokenStream {
        let (mut parameters, mut fields) = (Vec::new(), Vec::new());
        for &&Accessor { attribute, getter: ref field, .. } in explicit {
            if self.dictionary[attribute].kind.is_optional() {
                fields.push(quote!(#field: None));
                continue;
            }
            let (ty, value) = self.parameter(attribute, &field.to_token_stream());
            parameters.push(quote!(#field: #ty));
            fields.push(if *field == value.to_string() { value } else { quote!(#field: #value) });
        }
        quote! {
            #[doc = " Takes the mandatory attributes, and leaves any others `None`."]
            #[inline]
            pub fn new(#(#parameters),*) -> Self { Self { #(#fields),* } }
        }
    }
}
