//! Lists the names that are in scope at the cursor.

use std::mem::discriminant;

use expressc_sema::{
    EntityId, ItemId, Model, Route, SchemaId, Target, Type, TypeBody, View, Visible,
};
use expressc_syntax::{
    BuiltinFunction, BuiltinProcedure, Keyword, Lexeme, Name, Span, Symbol, Token,
};

use super::wanted::{Wanted, wanted};
use super::{Candidate, repair};
use crate::features::kind::{Kind, item_detail};

const TYPE_KEYWORDS: [Keyword; 19] = {
    use Keyword::*;
    [
        String,
        Integer,
        Real,
        Number,
        Boolean,
        Logical,
        Binary,
        Optional,
        Set,
        List,
        Bag,
        Array,
        Unique,
        Select,
        Enumeration,
        Extensible,
        Generic,
        GenericEntity,
        Aggregate,
    ]
};

/// The cursor in the repaired text. Each method lists the likeliest names first.
pub(super) struct Cursor<'a> {
    pub(super) model: &'a Model,
    pub(super) before: &'a [Lexeme],
    pub(super) at: Span,
}

impl Cursor<'_> {
    /// The last schema to start before the cursor, since it may lack its end.
    fn schema(&self) -> Option<SchemaId> {
        let start = |&schema: &SchemaId| self.model[schema].syntax.span.at_start();
        let is_earlier = |start: Span| start.file == self.at.file && start <= self.at;
        self.model.schemas().filter(|schema| is_earlier(start(schema))).max_by_key(start)
    }

    /// The declarations around the cursor, outermost first.
    fn enclosing(&self) -> Vec<ItemId> {
        let mut enclosing = Vec::new();
        let mut items = self.schema().map_or(&[][..], |schema| &self.model[schema].items);
        while let Some(&item) = items.iter().find(|&&item| self.model.span(item).contains(self.at))
        {
            enclosing.push(item);
            items = if let ItemId::Algorithm(id) = item { &self.model[id].items } else { &[] };
        }
        enclosing
    }

    /// The type of what stands before the `.` or `\`.
    fn receiver(&self) -> Option<Type> {
        let last = self.before.iter().rev().nth(1)?;
        let span = Span::new(self.at.file, last.range());
        match (self.model.target(span), self.enclosing().last()) {
            (Some(Target::Item(item)), _) if item.as_named_type().is_some() => {
                item.as_named_type().map(Type::from)
            }
            (_, Some(item)) if last.token == Token::Keyword(Keyword::SelfValue) => {
                item.as_named_type().map(Type::from)
            }
            _ => self.model.type_before(span.at_end()).cloned(),
        }
    }

    /// The entities that the receiver is declared to be.
    fn entities(&self, ty: &Type) -> Vec<EntityId> {
        self.model.alternatives(ty).iter().filter_map(Type::as_entity).collect()
    }

    pub(super) fn after_dot(&self) -> Vec<Candidate> {
        let (model, Some(ty)) = (self.model, self.receiver()) else { return Vec::new() };
        if let (Type::Defined(id), Some(schema)) = (&ty, self.schema())
            && model.is_enumeration(*id)
        {
            let items = View::new(model, schema).enumeration_domain(*id).into_iter();
            let candidates = items.map(|held| {
                let listed_by = model[held.listed_by].name;
                Candidate::new(held.item.as_str(), Kind::EnumerationItem, listed_by)
            });
            return candidates.collect();
        }
        self.entities(&ty).into_iter().flat_map(|entity| self.attributes(entity)).collect()
    }

    pub(super) fn after_backslash(&self) -> Vec<Candidate> {
        let (model, Some(schema)) = (self.model, self.schema()) else { return Vec::new() };
        let declared = self.receiver().map(|ty| self.entities(&ty)).unwrap_or_default();
        let above = declared.iter().flat_map(|&entity| model[entity].lineage.iter().rev().copied());
        let below = model.entities().filter(|&other| {
            declared.is_empty() || declared.iter().any(|&entity| model.is_subtype(other, entity))
        });
        above
            .chain(below)
            .filter_map(|entity| model.visibility(schema, entity))
            .map(|visible| self.item(visible.name, visible.item))
            .collect()
    }

    pub(super) fn after_from(&self, in_libraries: Vec<Name>) -> Vec<Candidate> {
        let own = self.schema();
        let others = self.model.schemas().filter(|&schema| Some(schema) != own);
        let names = others.map(|schema| self.model[schema].name).chain(in_libraries);
        names.map(|name| Candidate::new(name.as_str(), Kind::Schema, "schema")).collect()
    }

    /// What the other schema offers, if the cursor is in the list of a USE or REFERENCE.
    pub(super) fn in_interface(&self) -> Option<Vec<Candidate>> {
        let tokens: Vec<Token> =
            repair::last_line(self.before).iter().take(4).map(|lexeme| lexeme.token).collect();
        let [
            Token::Keyword(kind),
            Token::Keyword(Keyword::From),
            Token::Name(source),
            Token::Symbol(Symbol::OpenParen),
        ] = tokens[..]
        else {
            return None;
        };
        let model = self.model;
        let offered = model
            .schema_named(source)
            .map(|source| model.visible_items(source))
            .unwrap_or_default();
        let is_listable = |item: ItemId| {
            item.as_named_type().is_some() || kind == Keyword::Reference && model.is_listable(item)
        };
        let mut offered: Vec<_> = offered
            .into_iter()
            .filter(|visible| visible.route != Route::Reference && is_listable(visible.item))
            .collect();
        offered.sort_by_key(|visible| visible.route);
        Some(offered.iter().map(|visible| self.item(visible.name, visible.item)).collect())
    }

    /// The names that fit, if the cursor is where a declaration takes only one kind.
    pub(super) fn in_declaration(&self) -> Option<Vec<Candidate>> {
        let model = self.model;
        let own = *self.enclosing().last()?;
        Some(match wanted(model, own, self.at)? {
            Wanted::NewName => Vec::new(),
            Wanted::Entity => self.items_where(|item| matches!(item, ItemId::Entity(_))),
            Wanted::NamedType => self.named_types(),
            Wanted::Type => {
                self.named_types().into_iter().chain(keywords(&TYPE_KEYWORDS)).collect()
            }
            Wanted::Base => self.items_where(|item| can_be_based_on(model, own, item)),
            Wanted::AttributeOf(entity) => self.attributes(entity).collect(),
        })
    }

    fn named_types(&self) -> Vec<Candidate> {
        self.items_where(|item| item.as_named_type().is_some())
    }

    fn items_where(&self, fits: impl Fn(ItemId) -> bool) -> Vec<Candidate> {
        let items = self.items_in_scope().into_iter().filter(|&(_, item)| fits(item));
        items.map(|(name, item)| self.item(name, item)).collect()
    }

    pub(super) fn in_scope(&self) -> Vec<Candidate> {
        let model = self.model;
        let items = self.items_in_scope();
        let mut found = self.implicit_variables();
        for item in self.enclosing().into_iter().rev() {
            match item {
                ItemId::Entity(entity) => found.extend(self.attributes(entity)),
                ItemId::Algorithm(id) => {
                    let variables = model[id].variables();
                    found.extend(variables.map(|local| self.variable(local.name.name, &local.ty)));
                }
                _ => {}
            }
        }
        found.extend(items.iter().map(|&(name, item)| self.item(name, item)));
        for (name, item) in items {
            if let ItemId::Type(id) = item
                && let TypeBody::Enumeration(enumeration) = &model[id].body
            {
                let items = enumeration.items.iter().map(|item| item.name.as_str());
                found.extend(items.map(|item| Candidate::new(item, Kind::EnumerationItem, name)));
            }
        }
        let functions = BuiltinFunction::ALL.iter().map(|built_in| built_in.as_str());
        let built_in =
            functions.chain(BuiltinProcedure::ALL.iter().map(|built_in| built_in.as_str()));
        found.extend(built_in.map(|name| Candidate::new(name, Kind::Algorithm, "built in")));
        found.extend(keywords(Keyword::ALL));
        found
    }

    /// Query, loop and alias variables: the names before `<*`, or after REPEAT or ALIAS.
    fn implicit_variables(&self) -> Vec<Candidate> {
        let start = self.enclosing().last().map_or(u32::MAX, |&item| self.model.span(item).start);
        let inside = &self.before[self.before.partition_point(|lexeme| lexeme.start < start)..];
        let pairs = inside.windows(2).rev();
        pairs.filter_map(|pair| self.variable_declared_by(pair[0], pair[1])).collect()
    }

    fn variable_declared_by(&self, first: Lexeme, second: Lexeme) -> Option<Candidate> {
        let (name, lexeme) = match (first.token, second.token) {
            (Token::Name(name), Token::Symbol(Symbol::DrawnFrom)) => (name, first),
            (Token::Keyword(Keyword::Repeat | Keyword::Alias), Token::Name(name)) => (name, second),
            _ => return None,
        };
        Some(self.variable(name, self.model.type_of(Span::new(self.at.file, lexeme.range()))?))
    }

    /// The nested items, then those of the schema, then the interfaced ones.
    fn items_in_scope(&self) -> Vec<(Name, ItemId)> {
        let model = self.model;
        let mut items = Vec::new();
        for enclosing in self.enclosing().into_iter().rev() {
            if let ItemId::Algorithm(id) = enclosing {
                items.extend(model[id].items.iter().map(|&item| (model.name(item), item)));
            }
        }
        let mut visible: Vec<Visible> =
            self.schema().map(|schema| model.visible_items(schema)).unwrap_or_default();
        visible.sort_by_key(|visible| visible.route);
        items.extend(visible.iter().map(|visible| (visible.name, visible.item)));
        items.retain(|&(_, item)| model.is_listable(item));
        items
    }

    fn attributes(&self, entity: EntityId) -> impl Iterator<Item = Candidate> {
        let model = self.model;
        model.effective_attributes(entity).into_iter().map(|id| {
            let ty = model.display(&model[id].ty);
            let owner = model[model[id].owner].name;
            let name = model[id].name.name.as_str();
            Candidate::new(name, Kind::Attribute, format!("{ty}, from {owner}"))
        })
    }

    fn variable(&self, name: Name, ty: &Type) -> Candidate {
        Candidate::new(name.as_str(), Kind::Variable, self.model.display(ty))
    }

    fn item(&self, name: Name, item: ItemId) -> Candidate {
        Candidate::new(name.as_str(), Kind::of(self.model, item), item_detail(self.model, item))
    }
}

fn keywords(keywords: &[Keyword]) -> impl Iterator<Item = Candidate> {
    keywords.iter().map(|keyword| Candidate::new(keyword.as_str(), Kind::Keyword, "keyword"))
}

/// A select extends an extensible select, and an enumeration an extensible enumeration.
fn can_be_based_on(model: &Model, extension: ItemId, base: ItemId) -> bool {
    let (ItemId::Type(extension), ItemId::Type(base)) = (extension, base) else { return false };
    let is_same_kind = discriminant(&model[extension].body) == discriminant(&model[base].body);
    extension != base && is_same_kind && model[base].is_extensible()
}
