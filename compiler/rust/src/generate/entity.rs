//! For an entity: its handle, its accessors, and the struct that makes an instance.

use expressc_runtime::dictionary::{
    Attribute, AttributeId, AttributeKind, EntityId, NamedType, Type,
};
use expressc_sema::Tagged;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::{Kind, Namespace};
use super::{Doc, Generator, conversion, dereference, id};

const UNKNOWN_SLOTS: &str = "**No attributes:** an error in the schema leaves their order in Part 21 unknown. \
    Instances are read and written back as they are.";

/// One name under which a handle has an attribute. RENAMED gives an attribute several.
struct Accessor {
    /// The declaration that introduced the name.
    named_by: AttributeId,
    getter: Ident,
    setter: Ident,
}

impl Generator<'_> {
    fn entity_name(&self, entity: EntityId) -> &Ident {
        &self.type_names[&NamedType::Entity(entity)]
    }

    pub(super) fn entity(&self, entity: EntityId) -> TokenStream {
        let (name, number) = (self.entity_name(entity), id(entity.0));
        let doc = self.item_doc(self.lowering.item(NamedType::Entity(entity)));
        let parent = self.dictionary[entity].supertypes.first().map(|&it| self.entity_name(it));
        let (inner, instance, wrap) = match parent {
            Some(parent) => (
                quote!(#parent),
                quote!(rt::Entity::instance(self.0)),
                quote!(rt::Entity::wrap(instance)),
            ),
            None => (quote!(rt::InstanceId), quote!(self.0), quote!(instance.id())),
        };
        let inheritance = parent.map(|parent| dereference(name, parent));
        let supertypes = self.dictionary[entity].lineage.iter().filter(|&&it| it != entity);
        let upcasts = supertypes
            .map(|&it| conversion(name, self.entity_name(it), quote!(rt::glue::upcast(value))));
        let has_known_slots =
            self.lowering.model.has_known_slots(self.lowering.entities[entity.index()]);
        let doc = if has_known_slots { doc } else { doc.and(UNKNOWN_SLOTS) };
        let access =
            (has_known_slots && self.selection.is_full(entity)).then(|| self.access(entity));
        quote! {
            #doc
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
            pub struct #name(#inner);

            #access

            impl rt::Entity for #name {
                type Schema = Schema;
                const ID: u32 = #number;
                #[inline]
                fn instance(self) -> rt::InstanceId { #instance }
                #[inline]
                fn wrap(instance: rt::glue::Checked) -> Self { Self(#wrap) }
            }

            #inheritance
            #(#upcasts)*
        }
    }

    /// An entity, its first supertype, the first supertype of that, and so on.
    fn spine(&self, entity: EntityId) -> impl Iterator<Item = EntityId> {
        std::iter::successors(Some(entity), |&it| self.dictionary[it].supertypes.first().copied())
    }

    /// Every accessor of an entity. Those that `Deref` gives it come first, under the same names.
    fn accessors(&self, entity: EntityId) -> Vec<Accessor> {
        let spine: Vec<_> = self.spine(entity).collect();
        let (mut accessors, mut namespace) = (Vec::new(), Namespace::new(Kind::Method));
        let mut inherited = 0;
        for &entity in spine.iter().rev() {
            // A lineage starts with that of the first supertype.
            let lineage = &self.dictionary[entity].lineage;
            for &owner in &lineage[inherited..] {
                accessors.extend(self.added_accessors(owner, &accessors, &mut namespace));
            }
            inherited = lineage.len();
        }
        accessors
    }

    /// An accessor for each name that `owner` adds to the `known` ones.
    fn added_accessors(
        &self,
        owner: EntityId,
        known: &[Accessor],
        namespace: &mut Namespace,
    ) -> Vec<Accessor> {
        let (dictionary, owner) = (self.dictionary, &self.dictionary[owner]);
        let is_new = |&id: &AttributeId| {
            let Attribute { origin, name, .. } = &dictionary[id];
            let mut known = known.iter().map(|it| &dictionary[it.named_by]);
            !known.any(|it| it.origin == *origin && it.name.eq_ignore_ascii_case(name))
        };
        let added: Vec<_> = owner.attributes.iter().copied().filter(is_new).collect();
        let wish = |&id: &AttributeId| match &dictionary[id].name {
            name if namespace.is_free(name) => name.clone(),
            name => format!("{}_{name}", owner.names.declared),
        };
        let wishes: Vec<_> = added.iter().map(wish).collect();
        let getters = namespace.grant(wishes);
        let setters = namespace.grant(getters.iter().map(|getter| format!("set_{getter}")));
        let accessor = |(named_by, (getter, setter))| Accessor { named_by, getter, setter };
        added.into_iter().zip(getters.into_iter().zip(setters)).map(accessor).collect()
    }

    fn in_force(&self, entity: EntityId, attribute: AttributeId) -> Option<AttributeId> {
        let origin = self.dictionary[attribute].origin;
        self.dictionary.attributes_in_force(entity).find(|&it| self.dictionary[it].origin == origin)
    }

    fn access(&self, entity: EntityId) -> TokenStream {
        let (name, accessors) = (self.entity_name(entity), self.accessors(entity));
        let methods = accessors.iter().filter_map(|accessor| {
            let attribute = self.in_force(entity, accessor.named_by)?;
            (self.home_of(entity, attribute, accessor) == entity)
                .then(|| self.methods(accessor, attribute))
        });
        let methods: TokenStream = methods.collect();
        let methods = (!methods.is_empty()).then(|| quote!(impl #name { #methods }));
        let is_abstract = self.lowering.view.is_abstract(self.lowering.entities[entity.index()]);
        let new = (!is_abstract).then(|| self.new_struct(entity, &accessors));
        quote!(#methods #new)
    }

    fn methods(
        &self,
        Accessor { getter, setter, .. }: &Accessor,
        attribute: AttributeId,
    ) -> TokenStream {
        let (doc, number, ty) =
            (self.attribute_doc(attribute), id(attribute.0), self.attribute_type(attribute));
        let declaration = &self.dictionary[attribute];
        let (parameter, value) = match (&declaration.kind, &declaration.ty) {
            (AttributeKind::Explicit(true), _) | (_, Type::Aggregate(_)) => {
                (ty.clone(), quote!(value))
            }
            _ => (quote!(impl Into<#ty>), quote!(value.into())),
        };
        let setter = matches!(declaration.kind, AttributeKind::Explicit(_)).then(|| {
            let doc = Doc::line(format!("Changes [`Self::{getter}`]."));
            quote! {
                #doc
                #[inline]
                pub fn #setter(self, model: &mut Model, value: #parameter)
                    -> Result<(), rt::Error>
                {
                    rt::glue::set(model, self, #number, #value)
                }
            }
        });
        quote! {
            #doc
            #[inline]
            pub fn #getter(self, model: &Model) -> Result<#ty, rt::Error> {
                rt::glue::get(model, self, #number)
            }
            #setter
        }
    }

    fn new_struct(&self, entity: EntityId, accessors: &[Accessor]) -> TokenStream {
        let (handle, name) =
            (self.entity_name(entity), &self.new_names[&NamedType::Entity(entity)]);
        let dictionary = self.dictionary;
        let explicit = dictionary
            .attributes_in_force(entity)
            .filter(|&it| matches!(dictionary[it].kind, AttributeKind::Explicit(_)));
        let (fields, values): (Vec<_>, Vec<_>) = explicit
            .filter_map(|attribute| {
                let latest = accessors
                    .iter()
                    .rfind(|it| dictionary[it.named_by].origin == dictionary[attribute].origin)?;
                let (field, ty, number) =
                    (&latest.getter, self.attribute_type(attribute), id(attribute.0));
                let doc = Doc::line(format!(
                    "See [`{}::{}`].",
                    self.entity_name(self.home_of(entity, attribute, latest)),
                    field
                ));
                Some((quote!(#doc pub #field: #ty), quote!(rt::glue::field(#number, self.#field))))
            })
            .unzip();
        let doc = Doc::line(format!(
            "The explicit attributes of a new [`{handle}`], for [`Model::add`](rt::Model::add)."
        ));
        quote! {
            #doc
            #[derive(Clone, Debug)]
            pub struct #name { #(#fields),* }

            impl rt::New for #name {
                type Entity = #handle;
                #[inline]
                fn values(self) -> Vec<(u32, rt::Value)> { Vec::from([#(#values),*]) }
            }
        }
    }

    /// The entity on the spine whose `impl` holds an accessor.
    fn home_of(&self, entity: EntityId, attribute: AttributeId, accessor: &Accessor) -> EntityId {
        let owners = [attribute, accessor.named_by].map(|it| self.dictionary[it].owner);
        let has_both =
            |it: &EntityId| owners.iter().all(|owner| self.dictionary[*it].lineage.contains(owner));
        self.spine(entity).take_while(has_both).last().unwrap_or(entity)
    }

    /// A derived value may be indeterminate, so it is optional.
    fn attribute_type(&self, attribute: AttributeId) -> TokenStream {
        let attribute = &self.dictionary[attribute];
        self.optional_type(
            &attribute.ty,
            matches!(attribute.kind, AttributeKind::Explicit(true) | AttributeKind::Derived(_)),
        )
    }

    fn attribute_doc(&self, id: AttributeId) -> Doc {
        let (attribute, in_model) = (&self.dictionary[id], self.lowering.attributes[id.index()]);
        let kind = match attribute.kind {
            AttributeKind::Explicit(_) => "",
            AttributeKind::Derived(_) => "derived ",
            AttributeKind::Inverse(_) => "inverse ",
        };
        let summary = format!(
            "The {kind}attribute `{}.{}`.",
            self.dictionary[attribute.owner].names.declared, attribute.name
        );
        let span = self.lowering.model.attribute_syntax(in_model).span;
        self.remarks
            .about(Tagged::Attribute(in_model), span)
            .declared(summary, &self.lowering.text(span))
            .damaged(self.lowering.model.damage_in(span))
    }
}
