//! Lowers a view to the dictionary that the runtime works from.

mod damage;
mod declaration;
mod expression;
mod statement;

use expressc_driver::{Compilation, Sources};
use expressc_runtime::dictionary::{self as rt, Dictionary};
use expressc_sema::{
    AlgorithmId, AttributeId, ConstantId, EntityId, ItemId, Model, SchemaId, TypeId, View,
};
use expressc_syntax::Span;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// The dictionary of the view from `root`, with which the runtime reads and validates data.
/// What errors have damaged is not evaluated.
pub fn dictionary(compilation: &Compilation, root: SchemaId) -> Dictionary {
    expressc_driver::with_deep_stack(|| Lowering::new(compilation, root).dictionary())
}

/// A view with its declarations numbered: the id of each in the dictionary is its position here.
pub(crate) struct Lowering<'c> {
    pub(crate) model: &'c Model,
    pub(crate) sources: &'c Sources,
    pub(crate) view: View<'c>,
    pub(crate) entities: Vec<EntityId>,
    pub(crate) attributes: Vec<AttributeId>,
    pub(crate) types: Vec<TypeId>,
    pub(crate) constants: Vec<ConstantId>,
    pub(crate) algorithms: Vec<AlgorithmId>,
    schemas: Vec<SchemaId>,
    /// The name of each item that is not nested in an algorithm, unique in the view.
    pub(crate) names: FxHashMap<ItemId, String>,
}

macro_rules! numbering {
    ($($method:ident: $id:ident in $list:ident,)*) => {
        impl Lowering<'_> {$(
            /// The id in the dictionary, if this is in the view.
            fn $method(&self, id: $id) -> Option<rt::$id> {
                self.$list.binary_search(&id).ok().map(|at| rt::$id(at as u32))
            }
        )*}
    };
}

numbering! {
    entity_id: EntityId in entities,
    attribute_id: AttributeId in attributes,
    type_id: TypeId in types,
    constant_id: ConstantId in constants,
    algorithm_id: AlgorithmId in algorithms,
}

impl<'c> Lowering<'c> {
    pub(crate) fn new(compilation: &'c Compilation, root: SchemaId) -> Self {
        let model = &compilation.model;
        let view = View::new(model, root);
        let mut attributes: Vec<_> =
            view.entities().flat_map(|entity| &model[entity].attributes).copied().collect();
        attributes.sort_unstable();
        Self {
            model,
            sources: &compilation.sources,
            entities: view.entities().collect(),
            attributes,
            types: view.types().collect(),
            constants: view.constants().collect(),
            algorithms: view.algorithms().collect(),
            schemas: model.reached_schemas(root).collect(),
            names: unique_names(&view),
            view,
        }
    }

    pub(crate) fn dictionary(&self) -> Dictionary {
        Dictionary::new(rt::Declarations {
            name: self.model[self.view.root()].name.to_string(),
            schemas: self.schemas.iter().map(|&schema| self.model[schema].name.upper()).collect(),
            entities: self.entities.par_iter().map(|&id| self.entity(id)).collect(),
            attributes: (0..)
                .zip(&self.attributes)
                .map(|(at, &id)| self.attribute(id, rt::AttributeId(at)))
                .collect(),
            types: self.types.par_iter().map(|&id| self.defined_type(id)).collect(),
            constants: self.constants.iter().map(|&id| self.constant(id)).collect(),
            algorithms: self.algorithms.par_iter().map(|&id| self.algorithm(id)).collect(),
        })
        .with_gaps(self.gaps())
    }

    /// The name of an item in the dictionary.
    fn name(&self, item: impl Into<ItemId>) -> String {
        let item = item.into();
        self.names.get(&item).cloned().unwrap_or_else(|| self.model.name(item).to_string())
    }

    /// The source text at `span`, with its later lines indented relative to its first.
    pub(crate) fn text(&self, span: Span) -> String {
        let file = &self.sources[span.file];
        let line_start = file.line_starts()[file.line_index(span.start as usize)];
        let indent_of = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
        let mut lines = self.sources.text(span).lines();
        let first = lines.next().unwrap_or_default();
        let margin = indent_of(&file.text()[line_start..]);
        let later = lines.map(|line| line[indent_of(line).min(margin)..].trim_end());
        std::iter::once(first.trim_end())
            .chain(later)
            .collect::<Vec<_>>()
            .join("\n")
            .replace('\t', "  ")
    }
}

/// An item keeps the name by which the root knows it. One that the root cannot name keeps its own
/// if that is free, and is otherwise `schema_dot_name`, as in a long form.
fn unique_names(view: &View<'_>) -> FxHashMap<ItemId, String> {
    let model = view.model();
    let top_level =
        view.items().iter().copied().filter(|&item| model.home(item).algorithm.is_none());
    let mut wishes: Vec<_> = top_level
        .map(|item| match model.visibility(view.root(), item) {
            Some(visible) if visible.name != model.name(item) => (false, visible.name, item),
            visible => (visible.is_none(), model.name(item), item),
        })
        .collect();
    wishes.sort_by_key(|&(hidden, _, item)| {
        (hidden, item.as_named_type().is_none(), model[model.home(item).schema].name)
    });
    let mut taken = FxHashSet::default();
    let choose = |(_, name, item): (bool, expressc_syntax::Name, ItemId)| {
        let mut chosen = name.to_string();
        while !taken.insert(chosen.to_ascii_lowercase()) {
            chosen = format!("{}_dot_{chosen}", model[model.home(item).schema].name);
        }
        (item, chosen)
    };
    wishes.into_iter().map(choose).collect()
}
