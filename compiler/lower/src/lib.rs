//! Lowers a view to the dictionary that the runtime works from.
//!
//! `validate` uses the dictionary at once, and generated crates embed it.

mod damage;
mod declaration;
mod expression;
mod names;
mod provenance;
mod short_names;
mod statement;

use std::sync::atomic::{AtomicBool, Ordering};

use expressc_driver::{Compilation, Sources};
use expressc_runtime::dictionary::{self as rt, CodeOwner, Dictionary};
use expressc_sema::{
    AlgorithmId, AttributeId, ConstantId, EntityId, ItemId, Model, SchemaId, TypeBody, TypeId, View,
};
use expressc_syntax::Span;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::expression::Scope;
#[doc(hidden)]
pub use self::names::{clashing, prefixed_name};

/// The dictionary of the view from `root`, with which the runtime reads and validates data.
/// What errors have damaged is not evaluated.
///
/// ```no_run
/// use expressc_runtime::Store;
///
/// let mut options = expressc_driver::Options::default();
/// options.inputs.push("parts.exp".into());
/// let compilation = expressc_driver::compile(&options)?;
/// let dictionary = expressc_lower::dictionary(&compilation, compilation.chosen[0]);
/// let store = Store::from_part21(dictionary.into(), &std::fs::read("parts.stp")?);
/// println!("{} findings", store.validate().len());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn dictionary(compilation: &Compilation, root: SchemaId) -> Dictionary {
    expressc_driver::with_deep_stack(|| Lowering::new(compilation, root).dictionary())
}

/// A view with its declarations numbered: the id of each in the dictionary is its position here.
#[doc(hidden)]
pub struct Lowering<'c> {
    compilation: &'c Compilation,
    pub model: &'c Model,
    pub sources: &'c Sources,
    pub view: View<'c>,
    pub entities: Vec<EntityId>,
    pub attributes: Vec<AttributeId>,
    pub types: Vec<TypeId>,
    pub constants: Vec<ConstantId>,
    pub algorithms: Vec<AlgorithmId>,
    schemas: Vec<SchemaId>,
    /// The name of each item that is not nested in an algorithm, unique in the view.
    pub names: FxHashMap<ItemId, String>,
    /// The entities and types that Part 21 calls by another name than that.
    keywords: FxHashMap<ItemId, String>,
    /// Whether HIBOUND or LOBOUND has been met.
    reads_bounds: AtomicBool,
}

/// The names of the variables of some declarations, by slot.
type VariableNames = Vec<(CodeOwner, Vec<String>)>;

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
    pub fn new(compilation: &'c Compilation, root: SchemaId) -> Self {
        let model = &compilation.model;
        let view = View::new(model, root);
        let mut attributes: Vec<_> =
            view.entities().flat_map(|entity| &model[entity].attributes).copied().collect();
        attributes.sort_unstable();
        let names = names::unique_names(&view);
        Self {
            compilation,
            model,
            sources: &compilation.sources,
            entities: view.entities().collect(),
            attributes,
            types: view.types().collect(),
            constants: view.constants().collect(),
            algorithms: view.algorithms().collect(),
            schemas: model.reached_schemas(root).collect(),
            keywords: names::prefixed_keywords(&view, &names),
            names,
            reads_bounds: AtomicBool::new(false),
            view,
        }
    }

    pub fn dictionary(&self) -> Dictionary {
        let mut names = VariableNames::new();
        let entities = self.lower_all(&self.entities, &mut names, |id, at| {
            (CodeOwner::Entity(rt::EntityId(at)), self.entity(id))
        });
        let types = self.lower_all(&self.types, &mut names, |id, at| {
            (CodeOwner::Type(rt::TypeId(at)), self.defined_type(id))
        });
        let attributes = self.lower_all(&self.attributes, &mut names, |id, at| {
            (CodeOwner::Attribute(rt::AttributeId(at)), self.attribute(id, rt::AttributeId(at)))
        });
        let mut algorithms = self.lower_all(&self.algorithms, &mut names, |id, at| {
            (CodeOwner::Algorithm(rt::AlgorithmId(at)), self.algorithm(id))
        });
        algorithms.extend(self.detached_constraints());
        let declarations = rt::Declarations {
            name: self.model[self.view.root()].name.to_string(),
            schemas: self.schemas.iter().map(|&schema| self.model[schema].name.upper()).collect(),
            entities,
            attributes,
            types,
            constants: self.constants.iter().map(|&id| self.constant(id)).collect(),
            algorithms,
        };
        let supplement = rt::Supplement {
            aliases: [self.other_keywords(), self.short_names()].concat(),
            enumeration_roots: self.enumeration_roots(),
            variable_names: names,
            reads_bounds: self.reads_bounds.load(Ordering::Relaxed),
        };
        Dictionary::with_supplement(declarations, Some(supplement)).with_gaps(self.gaps())
    }

    /// Lowers each declaration with its position, and adds the names of its variables to `names`.
    fn lower_all<'l, Id: Copy + Sync, T: Send>(
        &'l self,
        ids: &[Id],
        names: &mut VariableNames,
        lower: impl Fn(Id, u32) -> (CodeOwner, (T, Scope<'l>)) + Sync,
    ) -> Vec<T> {
        let (lowered, named): (Vec<_>, Vec<_>) = (ids.par_iter().enumerate())
            .map(|(at, &id)| {
                let (owner, (declaration, scope)) = lower(id, at as u32);
                (declaration, (owner, scope.slot_names))
            })
            .unzip();
        names.extend(named.into_iter().filter(|(_, variables)| !variables.is_empty()));
        lowered
    }

    /// Each enumeration that extends another, with the one that they all extend.
    fn enumeration_roots(&self) -> Vec<(rt::TypeId, rt::TypeId)> {
        let model = self.model;
        let extensions = self.types.iter().filter(|&&ty| {
            matches!(model[ty].body, TypeBody::Enumeration(_)) && model[ty].base().is_some()
        });
        extensions
            .filter_map(|&ty| Some((self.type_id(ty)?, self.type_id(model.bases(ty).last()?)?)))
            .collect()
    }

    /// The declaration that a type of the dictionary comes from.
    pub fn item(&self, ty: rt::NamedType) -> ItemId {
        match ty {
            rt::NamedType::Entity(id) => self.entities[id.index()].into(),
            rt::NamedType::Defined(id) => self.types[id.index()].into(),
        }
    }

    /// The type of the dictionary that comes from a declaration.
    pub fn named_type(&self, item: ItemId) -> Option<rt::NamedType> {
        match item {
            ItemId::Entity(id) => self.entity_id(id).map(rt::NamedType::Entity),
            ItemId::Type(id) => self.type_id(id).map(rt::NamedType::Defined),
            _ => None,
        }
    }

    /// The name of an item in the dictionary.
    fn name(&self, item: impl Into<ItemId>) -> String {
        let item = item.into();
        self.names.get(&item).cloned().unwrap_or_else(|| self.model.name(item).to_string())
    }

    /// The source text at `span`, with its later lines indented relative to its first.
    pub fn text(&self, span: Span) -> String {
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
