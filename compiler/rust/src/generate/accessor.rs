//! The methods that read and change the attributes of an entity.

use expressc_lower::Lowering;
use expressc_runtime::dictionary::{AttributeId, AttributeKind, EntityId, Type, TypeId};
use expressc_sema::TypeBody;
use expressc_syntax::Name;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{Kind, Namespace};
use super::{Doc, Generator, id, optional};

/// One name under which a handle has an attribute. RENAMED gives an attribute several.
pub(super) struct Accessor {
    /// The declaration in force.
    pub(super) attribute: AttributeId,
    /// The entity whose `impl` holds the methods.
    pub(super) home: EntityId,
    pub(super) getter: Ident,
    setter: Ident,
}

impl Generator<'_> {
    /// Every accessor of an entity. Those that `Deref` gives it come first, under the same names.
    pub(super) fn accessors(&self, entity: EntityId) -> Vec<Accessor> {
        if !self.has_accessors(entity) {
            return Vec::new();
        }
        let (dictionary, chain) = (self.dictionary, self.handle_chain(entity));
        let in_force: FxHashMap<_, _> =
            dictionary.attributes_in_force(entity).map(|id| (dictionary[id].origin, id)).collect();
        let (mut accessors, mut namespace) = (Vec::new(), Namespace::new(Kind::Method));
        let mut known = FxHashSet::default();
        // A lineage starts with that of the first supertype.
        for &owner in &dictionary[entity].lineage {
            let mut added = dictionary[owner].attributes.clone();
            added.retain(|&id| !known.contains(&self.name_of_origin(id)));
            known.extend(added.iter().map(|&id| self.name_of_origin(id)));
            let wishes = added.iter().map(|&id| match &dictionary[id].name {
                name if namespace.is_free(name) => name.clone(),
                name => format!("{}_{name}", dictionary[owner].names.declared),
            });
            let getters = namespace.grant(wishes.collect::<Vec<_>>());
            let setters = namespace.grant(getters.iter().map(|getter| format!("set_{getter}")));
            for (named_by, (getter, setter)) in
                added.into_iter().zip(getters.into_iter().zip(setters))
            {
                let Some(&attribute) = in_force.get(&dictionary[named_by].origin) else { continue };
                accessors.push(Accessor {
                    attribute,
                    home: self.home_of(&chain, attribute, named_by),
                    getter,
                    setter,
                });
            }
        }
        accessors
    }

    pub(super) fn has_accessors(&self, entity: EntityId) -> bool {
        self.selection.is_full(entity)
            && self.lowering.model.has_known_slots(self.lowering.entities[entity.index()])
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

    /// A redeclaration needs an accessor of its own only if it renames the attribute.
    fn name_of_origin(&self, attribute: AttributeId) -> (AttributeId, Name) {
        let in_model = self.lowering.attributes[attribute.index()];
        (self.dictionary[attribute].origin, self.lowering.model[in_model].name.name)
    }

    /// The entity in a chain of handles whose `impl` holds an accessor: the first that has the attribute
    /// under that name.
    fn home_of(
        &self,
        chain: &[EntityId],
        attribute: AttributeId,
        named_by: AttributeId,
    ) -> EntityId {
        let Lowering { model, entities, .. } = self.lowering;
        let owners = [attribute, named_by].map(|id| entities[self.dictionary[id].owner.index()]);
        let lacks_one = |entity: &EntityId| {
            !owners.iter().all(|&owner| model.is_subtype(entities[entity.index()], owner))
        };
        chain[chain.partition_point(lacks_one).min(chain.len() - 1)]
    }

    /// The `impl` with those of the accessors of an entity that `Deref` does not give it.
    pub(super) fn methods(&self, entity: EntityId, accessors: &[Accessor]) -> Option<TokenStream> {
        let mut namespace = Namespace::new(Kind::Method);
        namespace
            .grant(accessors.iter().flat_map(|it| [&it.getter, &it.setter]).map(Ident::to_string));
        let mut methods = TokenStream::new();
        for accessor in accessors.iter().filter(|accessor| accessor.home == entity) {
            methods.extend(self.plain_methods(accessor));
            let ty = &self.dictionary[accessor.attribute].ty;
            if self
                .holds([ty], |inner| matches!(*inner, Type::Defined(inner) if self.may_grow(inner)))
            {
                methods.extend(self.extended_methods(accessor, &mut namespace));
            }
        }
        let name = self.entity_name(entity);
        (!methods.is_empty()).then(|| quote!(impl #name { #methods }))
    }

    fn plain_methods(&self, Accessor { attribute, getter, setter, .. }: &Accessor) -> TokenStream {
        let doc = self.attribute_doc(*attribute);
        let number = id(attribute.0);
        let ty = self.attribute_type(*attribute);
        let (parameter, value) = self.parameter(*attribute, &quote!(value));
        let setter = self.setter(*attribute, [getter, setter], &parameter, &value);
        quote! {
            #doc
            #[inline]
            pub fn #getter(self, model: &Model) -> Result<#ty, rt::Error> {
                rt::glue::get(model, self, #number)
            }
            #setter
        }
    }

    fn extended_methods(&self, accessor: &Accessor, namespace: &mut Namespace) -> TokenStream {
        let Accessor { attribute, getter: plain, .. } = accessor;
        let names = namespace.grant([format!("{plain}_extended"), format!("set_{plain}_extended")]);
        let getter = &names[0];
        let number = id(attribute.0);
        let declaration = &self.dictionary[*attribute];
        let element = self.rust_type(declaration.ty.innermost());
        let ty = self.rust_type_around(&declaration.ty, quote!(rt::Extended<#element>));
        let ty = optional(ty, may_be_absent(&declaration.kind));
        let doc = Doc::line(format!(
            "[`Self::{plain}`] for a [view](rt::Model::view), where a larger schema may add to the type."
        ));
        let setter = self.setter(*attribute, [getter, &names[1]], &ty, &quote!(value));
        quote! {
            #doc
            #[inline]
            pub fn #getter(self, model: &Model) -> Result<#ty, rt::Error> {
                rt::glue::get_extended(model, self, #number)
            }
            #setter
        }
    }

    fn setter(
        &self,
        attribute: AttributeId,
        [getter, setter]: [&Ident; 2],
        parameter: &TokenStream,
        value: &TokenStream,
    ) -> Option<TokenStream> {
        let (doc, number) = (Doc::line(format!("Changes [`Self::{getter}`].")), id(attribute.0));
        matches!(self.dictionary[attribute].kind, AttributeKind::Explicit(_)).then(|| {
            quote! {
                #doc
                #[inline]
                pub fn #setter(self, model: &mut Model, value: #parameter) -> Result<(), rt::Error> {
                    rt::glue::set(model, self, #number, #value)
                }
            }
        })
    }

    /// The type of a parameter `name` that takes the value of an attribute, and the expression for that value.
    pub(super) fn parameter(
        &self,
        attribute: AttributeId,
        name: &TokenStream,
    ) -> (TokenStream, TokenStream) {
        let (declaration, ty) = (&self.dictionary[attribute], self.attribute_type(attribute));
        match (&declaration.kind, &declaration.ty) {
            (AttributeKind::Explicit(true), _) | (_, Type::Aggregate(_)) => (ty, name.clone()),
            _ => (quote!(impl Into<#ty>), quote!(#name.into())),
        }
    }

    pub(super) fn attribute_type(&self, attribute: AttributeId) -> TokenStream {
        let attribute = &self.dictionary[attribute];
        optional(self.rust_type(&attribute.ty), may_be_absent(&attribute.kind))
    }

    /// Whether a schema that interfaces this one may give a select or an enumeration more members: by an
    /// extension, or by interfacing a member that this view lacks.
    fn may_grow(&self, ty: TypeId) -> bool {
        let Lowering { model, view, types, .. } = self.lowering;
        let declaration = &model[types[ty.index()]];
        let lacks_member = matches!(&declaration.body, TypeBody::Select(select)
            if select.items.iter().any(|&member| !view.contains(member)));
        declaration.is_extensible() || declaration.base().is_some() || lacks_member
    }
}

/// A derived value may be indeterminate.
fn may_be_absent(kind: &AttributeKind) -> bool {
    matches!(kind, AttributeKind::Explicit(true) | AttributeKind::Derived(_))
}
