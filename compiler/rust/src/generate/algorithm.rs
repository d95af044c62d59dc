//! The `constants` and `functions` modules.

use expressc_runtime::dictionary::{Algorithm, AlgorithmId, AlgorithmKind, ConstantId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::{Kind, Namespace};
use super::{Generator, id};

impl Generator<'_> {
    pub(super) fn constants(&self) -> TokenStream {
        let constants: Vec<_> =
            self.dictionary.constants().filter(|(_, constant)| !constant.nested).collect();
        let names = Namespace::new(Kind::Function)
            .grant(constants.iter().map(|(_, constant)| &constant.name));
        let items =
            constants.iter().zip(names).filter_map(|(&(id, _), name)| self.constant(id, &name));
        submodule(quote!(constants), " The constants of the schema.", items.collect())
    }

    pub(super) fn functions(&self) -> TokenStream {
        let is_callable = |algorithm: &Algorithm| {
            matches!(algorithm.kind, AlgorithmKind::Function(_)) && !algorithm.nested
        };
        let functions: Vec<_> =
            self.dictionary.algorithms().filter(|(_, algorithm)| is_callable(algorithm)).collect();
        let names = Namespace::new(Kind::Function)
            .grant(functions.iter().map(|(_, function)| &function.name));
        let items =
            functions.iter().zip(names).filter_map(|(&(id, _), name)| self.function(id, &name));
        let doc = " The functions of the schema. Each gives `None` for an indeterminate result.";
        submodule(quote!(functions), doc, items.collect())
    }

    /// `None` if the selection leaves out its type.
    fn constant(&self, constant: ConstantId, name: &Ident) -> Option<TokenStream> {
        let ty = Some(&self.dictionary[constant].ty).filter(|ty| self.selection.covers(ty))?;
        let doc = self.item_doc(self.lowering.constants[constant.index()].into());
        let (ty, number) = (self.rust_type(ty), id(constant.0));
        Some(quote! {
            #doc
            #[inline]
            pub fn #name(model: &Model) -> Result<#ty, rt::Error> {
                rt::glue::constant(model, #number)
            }
        })
    }

    /// `None` if the selection leaves out a type in its signature.
    fn function(&self, function: AlgorithmId, name: &Ident) -> Option<TokenStream> {
        let Algorithm { kind, variables, parameters, .. } = &self.dictionary[function];
        let AlgorithmKind::Function(result) = kind else { return None };
        let types = &variables[..parameters.len()];
        if !types.iter().chain([result]).all(|ty| self.selection.covers(ty)) {
            return None;
        }
        let in_model = self.lowering.algorithms[function.index()];
        let wishes = self.lowering.model[in_model]
            .parameters
            .iter()
            .map(|parameter| parameter.name.name.as_str());
        let parameters = Namespace::new(Kind::Parameter).grant(wishes);
        let types = types.iter().map(|ty| self.rust_type(ty));
        let doc = self.item_doc(in_model.into());
        let result = self.rust_type(result);
        let number = id(function.0);
        Some(quote! {
            #doc
            #[inline]
            pub fn #name(model: &Model #(, #parameters: #types)*) -> Result<Option<#result>, rt::Error> {
                rt::glue::call(model, #number, &[#(rt::Typed::into_value(#parameters)),*])
            }
        })
    }
}

fn submodule(name: TokenStream, doc: &str, items: TokenStream) -> TokenStream {
    if items.is_empty() {
        return items;
    }
    quote! {
        #[doc = #doc]
        pub mod #name {
            use super::*;
            #items
        }
    }
}
