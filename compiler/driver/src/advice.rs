//! Improves errors with what the checker cannot know: the source text, and the unread parts of libraries.

use std::path::PathBuf;

use expressc_module::{Layer, is_derived_file};
use expressc_sema::{Model, SchemaId, Wanted, codes};
use expressc_syntax::ast::{self, AlgorithmKind, Declaration, InterfaceKind};
use expressc_syntax::{
    Code, Diagnostic, FileId, Name, Span, all_closest, explain_hyphenation, list, parse,
};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::library::Library;
use crate::{Decoded, Options, Sources};

/// The errors that a search of the libraries may explain.
const ADVISED_CODES: [Code; 3] = [codes::UNKNOWN_SCHEMA, codes::UNKNOWN_NAME, codes::NOT_EXPORTED];
/// Advice searches whole libraries, so a file full of errors gets only this much.
const ADVICE_LIMIT: usize = 100;
/// How many further uses of an unknown name are shown.
const USES_SHOWN: usize = 4;
/// How many of the schemas that declare it are offered.
const PROVIDERS_SHOWN: usize = 4;

/// The library schemas that declare each name, with that declaration.
pub(crate) type Catalogue = FxHashMap<Name, Vec<(Name, Declaration)>>;

pub(crate) struct Advisor<'a> {
    pub(crate) model: &'a Model,
    pub(crate) sources: &'a Sources,
    pub(crate) options: &'a Options,
    pub(crate) libraries: &'a [Library],
    pub(crate) catalogue: &'a mut Option<Catalogue>,
}

impl Advisor<'_> {
    /// `diagnostics` must be in order of place.
    pub(crate) fn improve(&mut self, diagnostics: &mut Vec<Diagnostic>) {
        for diagnostic in
            diagnostics.iter_mut().filter(|diagnostic| diagnostic.code.lint_name().is_none())
        {
            let at = diagnostic.primary.span;
            if let Some(cause) = explain_hyphenation(self.sources[at.file].text(), at) {
                *diagnostic = cause;
            }
        }
        diagnostics.dedup();
        self.merge_unknown_names(diagnostics);
        let advised = diagnostics.iter_mut().filter(|error| ADVISED_CODES.contains(&error.code));
        for diagnostic in advised.take(ADVICE_LIMIT) {
            let name = Name::new(self.sources.text(diagnostic.primary.span));
            *diagnostic = match self.model.schema_at(diagnostic.primary.span) {
                Some(schema) if diagnostic.code == codes::UNKNOWN_SCHEMA => {
                    self.unknown_schema(diagnostic.clone(), name, schema)
                }
                Some(schema) => self.unknown_name(diagnostic.clone(), name, schema),
                None => continue,
            };
        }
    }

    /// A name that a schema lacks is one fault however often it is used, and so is an attribute that
    /// one declaration reads and does not find.
    fn merge_unknown_names(&self, diagnostics: &mut Vec<Diagnostic>) {
        let mut firsts: FxHashMap<(Name, Span), usize> = FxHashMap::default();
        for diagnostic in std::mem::take(diagnostics) {
            let at = diagnostic.primary.span;
            if let Some(scope) = self.scope_of_unknown(&diagnostic) {
                let key = (Name::new(self.sources.text(at)), scope);
                let position = *firsts.entry(key).or_insert(diagnostics.len());
                if let Some(first) = diagnostics.get_mut(position) {
                    if first.secondary.len() < USES_SHOWN {
                        *first = first.clone().also(at, "also used here");
                    }
                    continue;
                }
            }
            diagnostics.push(diagnostic);
        }
    }

    /// The text within which the name that `error` finds unknown is so for one reason.
    fn scope_of_unknown(&self, error: &Diagnostic) -> Option<Span> {
        let model = self.model;
        let at = error.primary.span;
        match error.code {
            codes::UNKNOWN_NAME | codes::UNKNOWN_SCHEMA => {
                Some(model[model.schema_at(at)?].syntax.span)
            }
            codes::UNKNOWN_ATTRIBUTE => {
                let items = &model[model.schema_at(at)?].items;
                let before =
                    &items[..items.partition_point(|&item| model.span(item).start <= at.start)];
                before.last().map(|&item| model.span(item))
            }
            _ => None,
        }
    }

    fn unknown_schema(&self, error: Diagnostic, name: Name, user: SchemaId) -> Diagnostic {
        let model = self.model;
        let layer = Layer::of(self.model[user].name);
        let in_libraries = self
            .libraries
            .iter()
            .flat_map(|library| library.tree().declared(self.options.encoding).keys().copied());
        let mut known: Vec<Name> =
            model.schemas().map(|schema| model[schema].name).chain(in_libraries).collect();
        known.retain(|&other| other != model[user].name && layer.may_import(Layer::of(other)));
        known.sort_by_key(|&other| (Layer::of(other) != layer, other));
        let completed = known
            .iter()
            .find(|&&other| Layer::stem(other) == Layer::stem(name))
            .map(|other| other.as_str());
        let near = match completed {
            Some(completed) => vec![completed],
            None => all_closest(name.as_str(), known.iter().map(|other| other.as_str())),
        };
        if near.is_empty() {
            error.help("name the folder that holds it with `-I DIR`")
        } else {
            error.suggest_any(near)
        }
    }

    fn unknown_name(&mut self, mut error: Diagnostic, name: Name, schema: SchemaId) -> Diagnostic {
        if self.is_explained(&error, name, schema) {
            return error;
        }
        let providers =
            self.ranked_providers(name, schema, self.model.wanted_at(error.primary.span));
        let [(best, kind), others @ ..] = &providers[..] else { return error };
        // A near name that is in scope already is the likelier meaning.
        if error.code == codes::NOT_EXPORTED || !error.notes.is_empty() {
            error = error.note(format!("`{best}` declares `{name}`"));
        } else {
            error = error.help(format!("`{best}` declares it; add `{kind} FROM {best} ({name});`"));
            if !others.is_empty() {
                let others = list(others.iter().map(|(other, _)| format!("`{other}`")), "and");
                error = error.note(format!("it is also declared in {others}"));
            }
        }
        if error.code == codes::NOT_EXPORTED {
            return error;
        }
        let at = self.after_interfaces(&self.model[schema].syntax);
        providers.iter().fold(error, |error, (provider, kind)| {
            let interface = format!("{kind} FROM {provider} ({name});");
            error.fix(format!("Add `{interface}`"), at, format!("\n{interface}"))
        })
    }

    /// Whether the checker has found the item itself: under another name, or referenced by the other schema.
    fn is_explained(&self, error: &Diagnostic, name: Name, schema: SchemaId) -> bool {
        let model = self.model;
        let mut interfaces = model[schema].interfaces.iter();
        match interfaces.find(|interface| interface.span.contains(error.primary.span)) {
            Some(interface) => model.lookup(interface.schema, name).is_some(),
            None => model
                .items()
                .any(|item| model.name(item) == name && model.visibility(schema, item).is_some()),
        }
    }

    /// Where a new interface goes.
    fn after_interfaces(&self, schema: &ast::Schema) -> Span {
        let last = schema.interfaces.last().map_or(schema.header, |interface| interface.span);
        self.sources.with_tail_remark(last).at_end()
    }

    /// The schemas that `user` may take a right `name` from. Those that it already reaches come first,
    /// then those of its own layer.
    fn ranked_providers(
        &mut self,
        name: Name,
        user: SchemaId,
        wanted: Option<Wanted>,
    ) -> Vec<(Name, InterfaceKind)> {
        let model = self.model;
        let layer = Layer::of(self.model[user].name);
        let mut providers: Vec<(Name, InterfaceKind)> = self
            .declarations(name)
            .into_iter()
            .filter(|(provider, declaration)| {
                *provider != model[user].name
                    && layer.may_import(Layer::of(*provider))
                    && wanted.is_none_or(|wanted| wanted.admits(declaration))
            })
            .filter_map(|(provider, declaration)| Some((provider, interface_for(&declaration)?)))
            .collect();
        let is_reached =
            |name: Name| model.schema_named(name).is_some_and(|other| model.reaches(user, other));
        providers.sort_by_key(|&(provider, _)| {
            (!is_reached(provider), Layer::of(provider) != layer, provider)
        });
        providers.dedup();
        providers.truncate(PROVIDERS_SHOWN);
        providers
    }

    /// The declarations of `name`, each with its schema.
    fn declarations(&mut self, name: Name) -> Vec<(Name, Declaration)> {
        let model = self.model;
        let loaded = model.schemas().filter_map(|schema| {
            let item =
                model.lookup(schema, name).filter(|&item| model.home(item).schema == schema)?;
            Some((model[schema].name, model.declaration(item)))
        });
        let catalogue =
            self.catalogue.get_or_insert_with(|| catalogue(self.libraries, self.options));
        let unread = catalogue.get(&name).into_iter().flatten();
        loaded
            .chain(unread.filter(|&&(schema, _)| model.schema_named(schema).is_none()).cloned())
            .collect()
    }
}

/// The kind of interface that lists such a declaration, if one can.
fn interface_for(declaration: &Declaration) -> Option<InterfaceKind> {
    match declaration {
        Declaration::Entity(_) | Declaration::Type(_) => Some(InterfaceKind::Use),
        Declaration::SubtypeConstraint(_) => None,
        Declaration::Algorithm(algorithm) if matches!(algorithm.kind, AlgorithmKind::Rule(_)) => {
            None
        }
        Declaration::Algorithm(_) | Declaration::Constant(_) => Some(InterfaceKind::Reference),
    }
}

fn catalogue(libraries: &[Library], options: &Options) -> Catalogue {
    let files = libraries.iter().flat_map(|library| &library.tree().files);
    let files: Vec<&PathBuf> = files.filter(|file| !is_derived_file(file)).collect();
    let schemas = files
        .into_par_iter()
        .filter_map(|file| Decoded::read(file, options.encoding).ok())
        .flat_map_iter(|decoded| {
            parse(FileId::default(), &decoded.text, options.edition).0.schemas
        });
    let mut catalogue = Catalogue::default();
    for schema in schemas.collect::<Vec<_>>() {
        for declaration in &schema.declarations {
            let entry = catalogue.entry(declaration.name().name).or_default();
            entry.push((schema.name.name, declaration.clone()));
        }
    }
    catalogue
}
