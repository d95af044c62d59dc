//! For an entity: its handle, its accessors, and the struct that makes an instance.

use expressc_lower::Lowering;
use expressc_runtime::dictionary::{AttributeId, AttributeKind, EntityId, NamedType, Type};
use expressc_sema::Tagged;
use expressc_syntax::Name;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use rustc_hash::{FxHashMap, FxHashSet};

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
        let parent =
            self.dictionary[entity].supertypes.first().map(|&first| self.entity_name(first));
        let (inner, instance, wrap) = match parent {
            Some(parent) => (
                quote!(#parent),
                quote!(rt::Entity::instance(self.0)),
                quote!(rt::Entity::wrap(instance)),
            ),
            None => (quote!(rt::InstanceId), quote!(self.0), quote!(instance.id())),
        };
        let inheritance = parent.map(|parent| dereference(name, parent));
        let supertypes = self.dictionary[entity].lineage.iter().filter(|&&other| other != entity);
        let upcasts = supertypes.map(|&above| {
            conversion(name, self.entity_name(above), quote!(rt::glue::upcast(value)))
        });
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

    /// The root of the first supertypes of an entity, then each below it, and last the entity. That is the
    /// chain of handles that `Deref` leads through.
    fn handle_chain(&self, entity: EntityId) -> Vec<EntityId> {
        let first_supertype =
            |&below: &EntityId| self.dictionary[below].supertypes.first().copied();
        let mut chain: Vec<_> = std::iter::successors(Some(entity), first_supertype).collect();
        chain.reverse();
        chain
    }

    /// Every accessor of an entity. Those that `Deref` gives it come first, under the same names.
    fn accessors(&self, entity: EntityId) -> Vec<Accessor> {
        let (mut accessors, mut namespace) = (Vec::new(), Namespace::new(Kind::Method));
        let mut known = FxHashSet::default();
        // A lineage starts with that of the first supertype.
        for &owner in &self.dictionary[entity].lineage {
            let mut added = self.dictionary[owner].attributes.clone();
            added.retain(|&id| !known.contains(&self.name_of_origin(id)));
            known.extend(added.iter().map(|&id| self.name_of_origin(id)));
            accessors.extend(self.named_accessors(owner, added, &mut namespace));
        }
        accessors
    }

    /// A redeclaration needs an accessor of its own only if it renames the attribute.
    fn name_of_origin(&self, attribute: AttributeId) -> (AttributeId, Name) {
        let in_model = self.lowering.attributes[attribute.index()];
        (self.dictionary[attribute].origin, self.lowering.model[in_model].name.name)
    }

    fn named_accessors(
        &self,
        owner: EntityId,
        attributes: Vec<AttributeId>,
        namespace: &mut Namespace,
    ) -> Vec<Accessor> {
        let wishes = attributes.iter().map(|&id| match &self.dictionary[id].name {
            name if namespace.is_free(name) => name.clone(),
            name => format!("{}_{name}", self.dictionary[owner].names.declared),
        });
        let wishes: Vec<_> = wishes.collect();
        let getters = namespace.grant(wishes);
        let setters = namespace.grant(getters.iter().map(|getter| format!("set_{getter}")));
        let named = attributes.into_iter().zip(getters.into_iter().zip(setters));
        named.map(|(named_by, (getter, setter))| Accessor { named_by, getter, setter }).collect()
    }

    fn access(&self, entity: EntityId) -> TokenStream {
        let (dictionary, chain, accessors) =
            (self.dictionary, self.handle_chain(entity), self.accessors(entity));
        let in_force: FxHashMap<_, _> =
            dictionary.attributes_in_force(entity).map(|id| (dictionary[id].origin, id)).collect();
        let methods = accessors.iter().filter_map(|accessor| {
            let attribute = *in_force.get(&dictionary[accessor.named_by].origin)?;
            (self.home_of(&chain, attribute, accessor) == entity)
                .then(|| self.methods(accessor, attribute))
        });
        let (name, methods) = (self.entity_name(entity), methods.collect::<TokenStream>());
        let methods = (!methods.is_empty()).then(|| quote!(impl #name { #methods }));
        let is_abstract = self.lowering.view.is_abstract(self.lowering.entities[entity.index()]);
        let new = (!is_abstract).then(|| self.new_struct(entity, &chain, &accessors));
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

    fn new_struct(
        &self,
        entity: EntityId,
        chain: &[EntityId],
        accessors: &[Accessor],
    ) -> TokenStream {
        let (handle, name) =
            (self.entity_name(entity), &self.new_names[&NamedType::Entity(entity)]);
        let dictionary = self.dictionary;
        let explicit = dictionary
            .attributes_in_force(entity)
            .filter(|&id| matches!(dictionary[id].kind, AttributeKind::Explicit(_)));
        let latest: FxHashMap<_, _> = accessors
            .iter()
            .map(|accessor| (dictionary[accessor.named_by].origin, accessor))
            .collect();
        let (fields, values): (Vec<_>, Vec<_>) = explicit
            .filter_map(|attribute| {
                let latest = latest.get(&dictionary[attribute].origin)?;
                let (field, ty, number) =
                    (&latest.getter, self.attribute_type(attribute), id(attribute.0));
                let doc = Doc::line(format!(
                    "See [`{}::{}`].",
                    self.entity_name(self.home_of(chain, attribute, latest)),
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

    /// The entity in a chain of handles whose `impl` holds an accessor: the first that has the attribute
    /// under that name.
    fn home_of(&self, chain: &[EntityId], attribute: AttributeId, accessor: &Accessor) -> EntityId {
        let Lowering { model, entities, .. } = self.lowering;
        let owners =
            [attribute, accessor.named_by].map(|id| entities[self.dictionary[id].owner.index()]);
        let lacks_one = |entity: &EntityId| {
            !owners.iter().all(|&owner| model.is_subtype(entities[entity.index()], owner))
        };
        chain[chain.partition_point(lacks_one).min(chain.len() - 1)]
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
