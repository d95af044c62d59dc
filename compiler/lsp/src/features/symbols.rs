//! The outline of a document, and search by name.

use expressc_driver::Compilation;
use expressc_sema::{AttributeId, ItemId, Schema, TypeBody};
use expressc_syntax::ast::Ident;
use expressc_syntax::{Name, Span};
use lsp_types::{
    BaseSymbolInformation, DocumentSymbol, Location, SymbolInformation, SymbolKind, Uri,
    WorkspaceSymbolParams,
};
use serde_json::{Value, json};

use super::kind::Kind;
use super::{Answer, Query, Session};

/// Nobody scrolls further. A longer query narrows the list.
const MOST_FOUND: usize = 500;

pub(super) fn in_document(session: &mut Session<'_>, query: &Query) -> Answer {
    let outline = Outline { session, compilation: &query.analysis };
    let model = &query.analysis.model;
    let schemas = model.schemas().map(|id| &model[id]);
    let own = schemas.filter(|schema| schema.syntax.span.file == query.file);
    let symbols: Vec<DocumentSymbol> = own.map(|schema| outline.schema(schema)).collect();
    if session.client.nests_symbols {
        return Ok(json!(symbols));
    }
    let mut list = Vec::new();
    flatten(symbols, None, &session.uri(&query.analysis, query.file), &mut list);
    Ok(json!(list))
}

fn flatten(
    symbols: Vec<DocumentSymbol>,
    container: Option<&str>,
    uri: &Uri,
    list: &mut Vec<SymbolInformation>,
) {
    for DocumentSymbol { name, kind, range, children, .. } in symbols {
        list.push(information(&name, kind, container, Location { uri: uri.clone(), range }));
        flatten(children.unwrap_or_default(), Some(&name), uri, list);
    }
}

fn information(
    name: &str,
    kind: SymbolKind,
    container: Option<&str>,
    location: Location,
) -> SymbolInformation {
    let container_name = container.map(String::from);
    let base = BaseSymbolInformation { name: name.into(), kind, tags: None, container_name };
    SymbolInformation::new(None, location, base)
}

struct Outline<'a> {
    session: &'a Session<'a>,
    compilation: &'a Compilation,
}

impl Outline<'_> {
    fn schema(&self, schema: &Schema) -> DocumentSymbol {
        let children = Some(schema.items.iter().map(|&item| self.item(item)).collect());
        let symbol = self.symbol(schema.syntax.name, Kind::Schema, schema.syntax.span, "schema");
        DocumentSymbol { children, ..symbol }
    }

    fn item(&self, item: ItemId) -> DocumentSymbol {
        let model = &self.compilation.model;
        let name = model.ident(item);
        let kind = Kind::of(model, item);
        let symbol = self.symbol(name, kind, model.span(item), model.kind_name(item));
        DocumentSymbol { children: Some(self.children(item)), ..symbol }
    }

    fn children(&self, item: ItemId) -> Vec<DocumentSymbol> {
        let model = &self.compilation.model;
        match item {
            ItemId::Entity(id) => {
                model[id].attributes.iter().map(|&id| self.attribute(id)).collect()
            }
            ItemId::Algorithm(id) => {
                model[id].items.iter().map(|&inner| self.item(inner)).collect()
            }
            ItemId::Type(id) => match &model[id].body {
                TypeBody::Enumeration(enumeration) => {
                    let names = enumeration.items.iter();
                    names
                        .map(|&name| self.symbol(name, Kind::EnumerationItem, name.span, ""))
                        .collect()
                }
                _ => Vec::new(),
            },
            ItemId::Constant(_) | ItemId::Constraint(_) => Vec::new(),
        }
    }

    fn attribute(&self, id: AttributeId) -> DocumentSymbol {
        let model = &self.compilation.model;
        let ty = model.display(&model[id].ty).to_string();
        self.symbol(model[id].name, Kind::Attribute, model.attribute_syntax(id).span, &ty)
    }

    #[allow(deprecated, reason = "every field must be given")]
    fn symbol(&self, name: Ident, kind: Kind, whole: Span, detail: &str) -> DocumentSymbol {
        DocumentSymbol {
            name: name.to_string(),
            kind: kind.as_symbol(&self.session.client.document_symbol_kinds),
            detail: Some(detail.into()),
            range: self.session.range(self.compilation, whole),
            selection_range: self.session.range(self.compilation, name.span),
            children: Some(Vec::new()),
            tags: None,
            deprecated: None,
        }
    }
}

/// The least is the best match.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// Where the name holds the whole query, or else the largest number.
    offset: usize,
    in_library: bool,
    length: usize,
    name: Name,
    schema: Name,
}

impl Rank {
    /// Nothing unless `name` holds the letters of `wanted` in order.
    fn of(name: Name, schema: &Schema, wanted: &str) -> Option<Self> {
        let mut letters = name.lower().chars();
        wanted.chars().all(|letter| letters.any(|own| own == letter)).then(|| Self {
            offset: name.lower().find(wanted).unwrap_or(usize::MAX),
            in_library: schema.in_library,
            length: name.lower().len(),
            name,
            schema: schema.name,
        })
    }
}

/// The schemas and items that match the query, best first.
pub(super) fn in_workspace(session: &mut Session<'_>, params: &WorkspaceSymbolParams) -> Value {
    let wanted = params.query.to_ascii_lowercase();
    let analyses = session.workspace.analyses();
    let mut found = Vec::new();
    for analysis in &analyses {
        let model = &analysis.model;
        for schema in model.schemas().map(|id| &model[id]) {
            let items = schema.items.iter().map(|&item| (model.ident(item), Kind::of(model, item)));
            for (ident, kind) in std::iter::once((schema.syntax.name, Kind::Schema)).chain(items) {
                let rank = Rank::of(ident.name, schema, &wanted);
                found.extend(rank.map(|rank| (rank, kind, analysis, ident.span)));
            }
        }
    }
    found.sort_by_key(|&(rank, ..)| rank);
    found.dedup_by_key(|&mut (rank, ..)| rank);
    let shown = found.into_iter().take(MOST_FOUND).map(|(rank, kind, analysis, span)| {
        let kind = kind.as_symbol(&session.client.workspace_symbol_kinds);
        let location = session.location(analysis, span);
        json!(information(rank.name.as_str(), kind, Some(rank.schema.as_str()), location))
    });
    shown.collect()
}
