//! For an entity: its handle, and the enum of its subtypes.

use expressc_runtime::dictionary::{EntityId, NamedType, Type};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::{Doc, Generator, id};

const UNKNOWN_SLOTS: &str = "**No attributes:** an error in the schema leaves their order in Part 21 unknown. \
    Instances are read and written back as they are.";

impl Generator<'_> {
    pub(super) fn entity(&self, entity: EntityId) -> TokenStream {
        let (name, number) = (self.entity_name(entity), id(entity.0));
        let declaration = &self.dictionary[entity];
        let in_model = self.lowering.entities[entity.index()];
        let first = declaration.supertypes.first();
        let inner =
            first.map_or(quote!(rt::glue::Checked), |&it| self.entity_name(it).to_token_stream());
        let others =
            declaration.lineage.iter().filter(|&other| *other != entity && Some(other) != first);
        let others = others.map(|&other| self.entity_name(other));
        let supertypes = first.map(|_| quote!(: #inner #(, #others)*));

        let accessors = self.accessors(entity);
        let attributes = match self.lowering.model.has_known_slots(in_model) {
            true => self.attribute_table(&accessors),
            false => Doc::line(UNKNOWN_SLOTS),
        };
        let is_concrete = self.has_accessors(entity) && !self.lowering.view.is_abstract(in_model);
        let new = is_concrete.then(|| self.new_struct(entity, &accessors));
        let subtypes = self.subtype_enum(entity);
        let related = [
            new.as_ref()
                .map(|_| format!("[`{}`] makes one.", self.new_names[&NamedType::Entity(entity)])),
            subtypes.as_ref().map(|_| {
                format!(
                    "[`{}`] lists its subtypes.",
                    self.subtype_names[&NamedType::Entity(entity)]
                )
            }),
        ];
        let related: Vec<_> = related.into_iter().flatten().collect();
        let related =
            if related.is_empty() { Doc::default() } else { Doc::line(related.join(" ")) };
        let doc = self.entity_doc(entity, related.then(attributes));
        let serde = self.serde([&Type::Entity(entity)]);
        let methods = self.methods(entity, &accessors);
        quote! {
            #doc
            #serde
            pub struct #name(#inner);

            rt::entity!(#name = #number #supertypes);

            #methods
            #new
            #subtypes
        }
    }

    /// `None` if there is no subtype, or if the selection leaves one out.
    fn subtype_enum(&self, entity: EntityId) -> Option<TokenStream> {
        let subtypes = self.dictionary.subtypes(entity);
        let is_selected = |&subtype: &EntityId| self.selection.has(NamedType::Entity(subtype));
        (!subtypes.is_empty() && subtypes.iter().all(is_selected)).then_some(())?;
        let handle = self.entity_name(entity);
        let name = &self.subtype_names[&NamedType::Entity(entity)];
        let variants: Vec<_> = subtypes.iter().map(|&subtype| self.entity_name(subtype)).collect();
        let docs = variants.iter().map(|variant| Doc::line(format!("See [`{variant}`].")));
        let doc = Doc::line(format!(
            "A direct subtype of [`{handle}`], as [`Model::subtypes`](rt::Model::subtypes) gives it."
        ));
        Some(quote! {
            #doc
            pub enum #name { #(#docs #variants(#variants)),* }

            rt::alternatives!(#name: #(#variants),*);

            impl rt::Supertype for #handle {
                type Subtype = #name;
            }
        })
    }
}
