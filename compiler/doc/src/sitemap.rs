//! Which page each schema is on, and the address of everything that a link can lead to.

use std::collections::BTreeMap;

use expressc_driver::portable_name;
use expressc_module::{module_name, module_schemas};
use expressc_sema::{AlgorithmKind, ItemId, Model, SchemaId, Tagged};
use rustc_hash::FxHashMap;

/// One file of the site.
pub(crate) struct Page {
    pub(crate) file: String,
    pub(crate) subject: Subject,
    /// The schema that stands for the page, as [`first_on_page`] chooses it.
    pub(crate) first: SchemaId,
}

#[derive(Clone, Copy)]
pub(crate) enum Subject {
    /// An ARM and its MIM, of which at least one was compiled.
    Module {
        arm: Option<SchemaId>,
        mim: Option<SchemaId>,
    },
    Schema(SchemaId),
}

impl Page {
    /// The page that documents `schema`.
    fn of(model: &Model, schema: SchemaId) -> Self {
        let (file, subject) = match module_name(model, schema).zip(module_schemas(model, schema)) {
            Some((name, [arm, mim])) => {
                (format!("{}.module.html", name.to_lowercase()), Subject::Module { arm, mim })
            }
            None => {
                (format!("{}.schema.html", model[schema].name.lower()), Subject::Schema(schema))
            }
        };
        Self { file: portable_name(&file), subject, first: first_on_page(model, schema) }
    }

    pub(crate) fn schemas(&self) -> impl Iterator<Item = SchemaId> + use<> {
        let schemas = match self.subject {
            Subject::Module { arm, mim } => [arm, mim],
            Subject::Schema(schema) => [Some(schema), None],
        };
        schemas.into_iter().flatten()
    }
}

/// The subclause in which a declaration stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Group {
    Constants,
    Types,
    Entities,
    Constraints,
    Rules,
    Functions,
    Procedures,
}

impl Group {
    pub(crate) fn of(model: &Model, item: ItemId) -> Self {
        match item {
            ItemId::Constant(_) => Self::Constants,
            ItemId::Type(_) => Self::Types,
            ItemId::Entity(_) => Self::Entities,
            ItemId::Constraint(_) => Self::Constraints,
            ItemId::Algorithm(id) => match model[id].kind {
                AlgorithmKind::Rule(_) => Self::Rules,
                AlgorithmKind::Function(_) => Self::Functions,
                AlgorithmKind::Procedure => Self::Procedures,
            },
        }
    }

    pub(crate) fn heading(self) -> &'static str {
        match self {
            Self::Constants => "Constants",
            Self::Types => "Types",
            Self::Entities => "Entities",
            Self::Constraints => "Subtype constraints",
            Self::Rules => "Rules",
            Self::Functions => "Functions",
            Self::Procedures => "Procedures",
        }
    }
}

/// The declarations of a schema in the order of its page.
pub(crate) fn in_groups(model: &Model, schema: SchemaId) -> Vec<(Group, ItemId)> {
    let mut items: Vec<_> =
        model[schema].items.iter().map(|&it| (Group::of(model, it), it)).collect();
    items.sort_by_key(|&(group, _)| group);
    items
}

/// The schema that stands for the page of `schema`: for a module its ARM, if that was compiled.
pub(crate) fn first_on_page(model: &Model, schema: SchemaId) -> SchemaId {
    module_schemas(model, schema).and_then(|[arm, mim]| arm.or(mim)).unwrap_or(schema)
}

/// `name` for use in an address. Every unsafe character is spelled out, so no two names collide.
pub(crate) fn spelled_out(name: &str) -> String {
    let spell = |c: char| match c {
        'a'..='z' | 'A'..='Z' | '0'..='9' | '.' | '_' | '-' => c.to_string(),
        _ => format!("~{:x}~", u32::from(c)),
    };
    name.chars().map(spell).collect()
}

pub(crate) struct Sitemap<'m> {
    model: &'m Model,
    /// The pages, in order of file name.
    pages: Vec<Page>,
    page_of: FxHashMap<SchemaId, usize>,
}

impl<'m> Sitemap<'m> {
    pub(crate) fn new(model: &'m Model) -> Self {
        let pages = model.schemas().map(|schema| Page::of(model, schema));
        let by_file: BTreeMap<String, Page> = pages.map(|page| (page.file.clone(), page)).collect();
        let pages: Vec<Page> = by_file.into_values().collect();
        let placed = pages.iter().enumerate();
        let page_of =
            placed.flat_map(|(at, page)| page.schemas().map(move |schema| (schema, at))).collect();
        Self { model, pages, page_of }
    }

    pub(crate) fn pages(&self) -> &[Page] {
        &self.pages
    }

    /// The id of the element that documents `subject`.
    pub(crate) fn id(&self, subject: Tagged) -> String {
        self.schema_and_id(subject).1
    }

    pub(crate) fn address(&self, subject: Tagged) -> String {
        let (schema, id) = self.schema_and_id(subject);
        format!("{}#{id}", self.file(schema))
    }

    pub(crate) fn file(&self, schema: SchemaId) -> &str {
        &self.pages[self.page_of[&schema]].file
    }

    /// What an algorithm declares is documented with the algorithm.
    fn schema_and_id(&self, subject: Tagged) -> (SchemaId, String) {
        let model = self.model;
        match subject {
            Tagged::Schema(schema) => (schema, model[schema].name.lower().into()),
            Tagged::Attribute(attribute) => {
                let owner = model[attribute].owner;
                let (schema, mut id) = self.schema_and_id(Tagged::Item(owner.into()));
                if model[owner].home.algorithm.is_none() {
                    // An entity may redeclare attributes of one name from two supertypes.
                    let group = model.attribute_name_syntax(attribute).attribute.entity;
                    for part in group.into_iter().chain([model[attribute].name]) {
                        id.extend([".", part.name.lower()]);
                    }
                }
                (schema, id)
            }
            Tagged::Item(item) | Tagged::Part(item, _) => {
                let home = model.home(item);
                let outermost = model.enclosing_algorithms(home).last().map_or(item, ItemId::from);
                (home.schema, model.qualified_name(outermost).to_ascii_lowercase())
            }
        }
    }
}
