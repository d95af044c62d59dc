//! Gathers the entries of every module in the view of an ARM, in the form that the runtime executes.

mod attributes;
mod entities;
mod paths;
mod settings;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use expressc_driver::{Compilation, Error, with_deep_stack};
use expressc_module::{
    Entry, EntryKind, Field, Folders, Modules, Role, Table, Text, module_schemas,
};
use expressc_runtime::mapping::{
    EntityMapping, EntityPath, EntryId, EntryPlace, Op, Specification,
};
use expressc_sema::{EntityId, NamedType, SchemaId};
use expressc_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use self::paths::{Names, PathLowering, Wanted};
pub use self::settings::Additions;
use crate::check::library::Library;
use crate::check::names::name_of;
use crate::codes;
use crate::path::Parsed;
use crate::report::Report;
use crate::scope::Scope;
use crate::steps::{self, Step};
use crate::walk::walk;

/// The mappings of one view.
#[derive(Clone, Debug)]
pub struct Lowered {
    /// The root of the view.
    pub arm: SchemaId,
    /// The schema of the data on the other side.
    pub mim: SchemaId,
    /// What the runtime executes.
    pub specification: Specification,
    /// The entries that the module of the ARM has itself.
    pub own_entries: Vec<EntryId>,
    /// The first mistake of each entry, path or file that has been left out for one.
    pub mistakes: Vec<Diagnostic>,
    /// The ARMs in the view that have no mapping beside them.
    pub without_mapping: Vec<SchemaId>,
}

/// Reads the mappings of `arm` and of all that it interfaces. A path is resolved in the MIM of `arm`, or else in that
/// of its own module, or else in `data`, which is the schema of the MIM data.
pub fn lower(
    compilation: &mut Compilation,
    arm: SchemaId,
    data: SchemaId,
    additions: &Additions,
) -> Result<Lowered, Error> {
    let model = &compilation.model;
    let mut arms: Vec<_> = model
        .reached_schemas(arm)
        .filter(|&it| it != arm && Role::of(model[it].name) == Some(Role::Arm))
        .collect();
    arms.sort_by_key(|&it| model[it].name);
    arms.insert(0, arm);
    let mut modules = Modules::default();
    arms.iter().try_for_each(|&it| modules.import_mapping(compilation, it))?;
    let (mut extra, mut findings) = (Vec::new(), Vec::new());
    for path in &additions.mappings {
        let file = compilation.load(path, &mut findings)?;
        extra.extend(file.and_then(|file| {
            Table::from_yaml(file, compilation.sources[file].text(), &mut findings)
        }));
    }
    findings.retain(Diagnostic::is_error);
    let unreadable = arms.iter().filter_map(|&it| modules.import_error(it));
    findings.extend(unreadable.map(|at| {
        Diagnostic::new(codes::MALFORMED_MAPPING, at, "this part of the file cannot be read")
    }));

    let tables = arms.iter().filter_map(|&it| Some((&**modules.mapping(it)?, Some(it))));
    let tables: Vec<_> = tables.chain(extra.iter().map(|table| (table, None))).collect();
    let mut lowered = with_deep_stack(|| Lowering::run(compilation, &modules, &tables, arm, data));
    (lowered.specification.tables, lowered.specification.defaults) =
        (additions.tables(), additions.defaults());
    lowered.without_mapping =
        arms.iter().copied().filter(|&it| modules.mapping(it).is_none()).collect();
    lowered.mistakes.splice(..0, findings);
    Ok(lowered)
}

/// An entry, with the ARM of the module that has it. One that a project adds has none.
#[derive(Clone, Copy)]
struct ModuleEntry<'a> {
    entry: &'a Entry,
    module: Option<SchemaId>,
}

/// One way to map something: an entry, or one of its alternatives with what the entry says for all.
struct Way<'a> {
    at: Span,
    elements: Vec<&'a Text>,
    paths: Vec<&'a Text>,
}

struct Lowering<'a> {
    compilation: &'a Compilation,
    modules: &'a Modules,
    parsed: &'a Parsed<'a>,
    arm: &'a Scope<'a>,
    data: SchemaId,
    scopes: BTreeMap<SchemaId, Rc<Scope<'a>>>,
    entries: BTreeMap<EntityId, Vec<ModuleEntry<'a>>>,
    /// An entity that is still being lowered has none yet, which ends a circle of templates.
    entity_paths: FxHashMap<EntityId, Vec<EntityPath>>,
    names: Names,
    own_entries: Vec<EntryId>,
    mistakes: Vec<Diagnostic>,
    /// One for all paths, since a report makes only so many suggestions.
    report: Report,
}

impl<'a> Lowering<'a> {
    fn run(
        compilation: &Compilation,
        modules: &Modules,
        tables: &[(&Table, Option<SchemaId>)],
        arm: SchemaId,
        data: SchemaId,
    ) -> Lowered {
        let (arm, mut parsed, mut entries) =
            (Scope::new(compilation, arm), Parsed::default(), BTreeMap::<_, Vec<_>>::new());
        for &(table, module) in tables {
            parsed.add(table, &compilation.model);
            for entry in table.entries.iter().filter(|entry| entry.kind == EntryKind::Entity) {
                // A module may have entities that this view does not interface.
                if let Some(NamedType::Entity(entity)) =
                    name_of(entry).and_then(|name| arm.find(name.as_str())?.as_named_type())
                {
                    entries.entry(entity).or_default().push(ModuleEntry { entry, module });
                }
            }
        }
        let (scopes, entity_paths, names, own_entries, mistakes, report) = Default::default();
        let entities: Vec<_> = entries.keys().copied().collect();
        let mut this = Lowering {
            compilation,
            modules,
            parsed: &parsed,
            arm: &arm,
            data,
            scopes,
            entries,
            entity_paths,
            names,
            own_entries,
            mistakes,
            report,
        };
        for entity in entities {
            let (alternatives, attributes) = (this.entity_paths(entity), this.attributes(entity));
            let name = arm.name(entity).to_string();
            this.names.specification.entities.push(EntityMapping {
                name,
                alternatives,
                attributes,
            });
        }
        let mut seen = BTreeSet::new();
        this.mistakes.retain(|mistake| seen.insert(mistake.primary.span));
        Lowered {
            without_mapping: Vec::new(),
            arm: arm.root(),
            mim: data,
            specification: this.names.specification,
            own_entries: this.own_entries,
            mistakes: this.mistakes,
        }
    }

    fn new_entry(&mut self, source: ModuleEntry<'_>, at: Span, subject: String) -> EntryId {
        let (sources, entries) = (&self.compilation.sources, &mut self.names.specification.entries);
        entries.push(EntryPlace::new(
            subject,
            sources[at.file].path().display().to_string(),
            sources.location(at).line as u32,
        ));
        let id = EntryId(entries.len() - 1);
        self.own_entries.extend((source.module == Some(self.arm.root())).then_some(id));
        id
    }

    /// The first result of `work` in the views that the names of an entry may be of. Its mistake in the first is noted.
    fn in_some_view<T>(
        &mut self,
        source: ModuleEntry<'_>,
        work: impl Fn(&mut Self, &Scope<'a>) -> Result<T, Box<Diagnostic>>,
    ) -> Option<T> {
        let mim_of = |arm| module_schemas(&self.compilation.model, arm)?[1];
        let (mut roots, mut mistake) = (Vec::new(), None);
        for root in [mim_of(self.arm.root()), source.module.and_then(mim_of), Some(self.data)]
            .into_iter()
            .flatten()
        {
            if !roots.contains(&root) {
                roots.push(root);
                let scope = Rc::clone(
                    self.scopes
                        .entry(root)
                        .or_insert_with(|| Scope::new(self.compilation, root).into()),
                );
                match work(self, &scope) {
                    Ok(done) => return Some(done),
                    Err(found) => _ = mistake.get_or_insert(*found),
                }
            }
        }
        self.mistakes.extend(mistake);
        None
    }

    fn steps(&mut self, mim: &Scope<'_>, text: &Text) -> Result<Vec<Step>, Box<Diagnostic>> {
        let known = self.report.diagnostics.len();
        let library = Library { arm: self.arm, mim, modules: self.modules, parsed: self.parsed };
        let steps = self
            .parsed
            .get(text)
            .and_then(|path| walk(path, mim, Some(&library), &mut self.report).steps);
        steps.ok_or_else(|| {
            let found = self
                .parsed
                .error(text)
                .or(self.report.diagnostics[known..].iter().find(|it| it.is_error()));
            let vague = || {
                Diagnostic::new(
                    codes::FALSE_STEP,
                    text.span(),
                    "this path names something that is not available",
                )
            };
            found.cloned().unwrap_or_else(vague).into()
        })
    }

    fn ops(&mut self, mim: &Scope<'_>, steps: &[Step], wanted: Wanted) -> Vec<Op> {
        let mut templates = FxHashMap::default();
        for step in steps::flattened(steps) {
            if let Step::Template(_, _, ty @ NamedType::Entity(entity)) = *step {
                let paths = self.whole_paths(entity);
                templates.extend((!paths.is_empty()).then_some((ty, Op::Any(paths))));
            }
        }
        PathLowering { mim, names: &mut self.names, templates: &templates }.path(steps, wanted)
    }
}

/// The ways of an entry that have a MIM element or a path.
fn ways(entry: &Entry) -> Vec<Way<'_>> {
    let own = |entry, field| {
        Entry::texts(entry, field)
            .filter(|text| !text.as_str().trim().is_empty())
            .collect::<Vec<_>>()
    };
    let way = |inner: &'_ Entry| inner.name.as_ref().map_or(inner.start, Text::span);
    let mut all = Vec::new();
    for alternative in entry.children(EntryKind::Alternative) {
        let [elements, paths] = [Field::Element, Field::Path].map(|field| {
            Some(own(alternative, field))
                .filter(|it| !it.is_empty())
                .unwrap_or_else(|| own(entry, field))
        });
        all.push(Way { at: way(alternative), elements, paths });
    }
    if all.is_empty() {
        all.push(Way {
            at: way(entry),
            elements: own(entry, Field::Element),
            paths: own(entry, Field::Path),
        });
    }
    all.retain(|way| !way.elements.is_empty() || !way.paths.is_empty());
    all
}
