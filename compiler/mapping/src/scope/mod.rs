//! The view of the ARM or of the MIM, as a mapping uses it.

mod names;
mod relations;
mod values;

use std::cell::RefCell;
use std::rc::Rc;

use expressc_driver::Compilation;
use expressc_sema::{ItemId, Model, NamedType, SchemaId, Type, View};
use expressc_syntax::Name;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::values::ValueKind;
use crate::steps::Place;

pub(crate) struct Scope<'m> {
    pub(crate) model: &'m Model,
    pub(crate) view: View<'m>,
    /// The declarations, by the names that the root has for them, or else by their own.
    items: FxHashMap<Name, ItemId>,
    /// The names at which the schemas have errors.
    faulty_names: FxHashSet<Name>,
    contents: RefCell<FxHashMap<NamedType, Rc<[NamedType]>>>,
}

impl<'m> Scope<'m> {
    pub(crate) fn new(compilation: &'m Compilation, root: SchemaId) -> Self {
        let (model, view) = (&compilation.model, View::new(&compilation.model, root));
        let outermost = view.items().iter().filter(|&&item| model.home(item).algorithm.is_none());
        let at_home = outermost.map(|&item| (model.name(item), item));
        let in_root = model.visible_items(root).into_iter().map(|seen| (seen.name, seen.item));
        let damage = model
            .reached_schemas(root)
            .flat_map(|schema| model.damage_in(model[schema].syntax.span));
        let faulty_names = damage
            .filter(|damage| damage.extent == expressc_sema::Extent::Declaration)
            .filter_map(|damage| Name::existing(compilation.sources.text(damage.span)))
            .collect();
        let items = at_home.chain(in_root).collect();
        Self { model, items, view, faulty_names, contents: RefCell::default() }
    }

    pub(crate) fn root(&self) -> SchemaId {
        self.view.root()
    }

    /// The entities and types that a mapping can name, in the view's order.
    pub(crate) fn named_types(&self) -> impl Iterator<Item = NamedType> {
        let items = self.view.items().iter().copied();
        items
            .filter(|&item| self.items.get(&self.name(item)) == Some(&item))
            .filter_map(ItemId::as_named_type)
    }

    /// The name by which a mapping finds `item`.
    pub(crate) fn name(&self, item: impl Into<ItemId>) -> Name {
        let (item, model) = (item.into(), self.model);
        let own = model.name(item);
        if self.items.get(&own) == Some(&item) {
            return own;
        }
        model.visibility(self.root(), item).map_or(own, |seen| seen.name)
    }

    pub(crate) fn type_at(&self, place: Place) -> Type {
        place.attribute.map_or(place.ty.into(), |attribute| self.model[attribute].ty.clone())
    }

    /// The entity or defined type of the value at `place`, or of its elements.
    pub(crate) fn named_type_at(&self, place: Place) -> Option<NamedType> {
        self.type_at(place).innermost().as_named()
    }

    /// `entity` or `entity.attribute`
    pub(crate) fn shown(&self, place: Place) -> String {
        let name = self.name(place.ty);
        place.attribute.map_or(name.to_string(), |id| format!("{name}.{}", self.model[id].name))
    }

    /// A place as a path writes it, with `[i]` for each level of an aggregate.
    pub(crate) fn written(&self, place: Place) -> String {
        let (mut text, ty) = (self.shown(place), self.type_at(place));
        let mut level = &ty;
        while let Type::Aggregate(aggregate) = level {
            text += "[i]";
            level = &aggregate.element;
        }
        text
    }
}
