//! What the analysis learned about each name and expression, looked up by span.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, OnceLock};

use expressc_syntax::ast::{BinaryOp, Correction, Expr, ExprKind, Ident, Literal};
use expressc_syntax::{FileId, Span};
use rustc_hash::FxHashMap;

use super::{AttributeId, Damage, Findings, ItemId, Model, SchemaId, Target, Type, TypeId, Wanted};
use crate::Detail;

/// One use of a name. The name that declares something is not a reference.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Reference {
    /// Where the name stands.
    pub span: Span,
    /// What it stands for.
    pub target: Target,
    /// The select whose value the name is an attribute of, if its members have several of that name.
    pub(crate) select: Option<TypeId>,
}

impl Reference {
    pub(crate) fn item(&self) -> Option<ItemId> {
        match self.target {
            Target::Item(item) => Some(item),
            Target::EnumerationItem(enumeration, _) => Some(enumeration.into()),
            _ => None,
        }
    }
}

/// A constant string that is tested against TYPEOF or ROLESOF, or passed to USEDIN.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TypeString {
    /// The expression, which may join several literals.
    pub span: Span,
    /// The string's value.
    pub text: String,
    /// What it should name.
    pub kind: TypeStringKind,
    /// The schema that it stands in.
    pub schema: SchemaId,
    /// The type of the value whose TYPEOF it is looked for in.
    pub(crate) operand: Option<Type>,
}

/// What a [`TypeString`] should name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TypeStringKind {
    /// `SCHEMA.TYPE`, or a simple or aggregate type.
    Type,
    /// `SCHEMA.ENTITY.ATTRIBUTE`
    Role,
}

/// The types of expressions, each with its place.
type Types = Vec<(Span, Type)>;

/// Finds out, when it is asked for, what an analysis did not keep.
pub(crate) trait LateFacts: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// What the analysis kept.
    fn detail(&self) -> Detail;

    /// Checks all that the analysis checked, and keeps what `kept` says.
    fn check_again(&self, model: &Model, kept: Detail) -> Findings;

    /// The items that the expressions and statements of `item` name, if the analysis skipped those.
    fn named_in_skipped_bodies(&self, model: &Model, item: ItemId) -> Option<Arc<[ItemId]>>;
}

/// A plain check needs little of this, so the sorted tables are made on first use.
#[derive(Default)]
pub(crate) struct Facts {
    /// The references as each worker found them.
    unsorted: Vec<Vec<Reference>>,
    references: OnceLock<Vec<Reference>>,
    /// The references to items, which are all that a view needs.
    item_references: OnceLock<FxHashMap<FileId, FileReferences>>,
    types: OnceLock<Types>,
    /// Nothing until the analysis is over.
    late: Option<Box<dyn LateFacts>>,
    type_strings: Vec<TypeString>,
    /// In order of place.
    pub(super) damage: Vec<Damage>,
    /// In order of place.
    pub(super) readings: Vec<Expr>,
    /// In order of place.
    pub(super) corrections: Vec<Correction>,
    pub(super) unknown_names: Vec<(Span, Wanted)>,
}

/// The names in one file that stand for items. A view reaches few of a library's files.
#[derive(Default)]
struct FileReferences {
    unsorted: Vec<(Span, ItemId)>,
    sorted: OnceLock<Vec<(Span, ItemId)>>,
}

impl FileReferences {
    fn sorted(&self) -> &[(Span, ItemId)] {
        self.sorted.get_or_init(|| {
            let mut sorted = self.unsorted.clone();
            sorted.sort_by_key(|(at, _)| at.start);
            sorted
        })
    }
}

impl Facts {
    pub(crate) fn new(mut findings: Findings, late: Box<dyn LateFacts>) -> Self {
        findings.damage.sort_by_key(|damage| damage.span.at_start());
        findings.readings.sort_by_key(|meant| meant.span);
        findings.corrections.sort_by_key(|edit| edit.span);
        findings.earlier_references.push(findings.references);
        Self {
            unsorted: findings.earlier_references,
            types: findings.types.map(|types| in_order(types).into()).unwrap_or_default(),
            late: Some(late),
            type_strings: findings.type_strings,
            damage: findings.damage,
            readings: findings.readings,
            corrections: findings.corrections,
            unknown_names: findings.unknown_names,
            ..Self::default()
        }
    }
}

fn sorted<'r>(references: impl Iterator<Item = &'r Reference>) -> Vec<Reference> {
    let mut references: Vec<_> = references.copied().collect();
    references.sort_by_key(|reference| reference.span);
    references.dedup_by_key(|reference| reference.span);
    references
}

fn in_order(mut types: Types) -> Types {
    types.sort_by_key(|&(span, _)| span);
    types
}

fn within(references: &[Reference], span: Span) -> &[Reference] {
    let before =
        |limit: Span| references.partition_point(|reference| reference.span.at_start() < limit);
    &references[before(span.at_start())..before(span.at_end())]
}

impl fmt::Debug for Facts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Facts").finish_non_exhaustive()
    }
}

impl Model {
    /// What the name at `span` stands for. Nothing if it did not resolve, or is a declaration or a label.
    pub fn target(&self, span: Span) -> Option<Target> {
        self.reference_at(span).map(|reference| reference.target)
    }

    fn reference_at(&self, span: Span) -> Option<&Reference> {
        let references = self.references();
        references.get(references.binary_search_by_key(&span, |reference| reference.span).ok()?)
    }

    /// For a [`Target::LateAttribute`] of the value of a select: the attributes of that name that its members have.
    #[doc(hidden)]
    pub fn attributes_of_members(&self, name: Ident) -> Vec<AttributeId> {
        let Some(select) = self.reference_at(name.span).and_then(|reference| reference.select)
        else {
            return Vec::new();
        };
        let select = Type::Defined(select);
        let members = self.alternatives(&select).iter().filter_map(Type::as_entity);
        members.flat_map(|member| self.find_attributes(member, name.name)).collect()
    }

    /// Every use of a name, in order of place.
    pub fn references(&self) -> &[Reference] {
        self.facts.references.get_or_init(|| {
            let late = self.facts.late.as_ref().filter(|late| late.detail() == Detail::Diagnostics);
            let again = late.map(|late| late.check_again(self, Detail::Names).references);
            sorted(again.iter().chain(&self.facts.unsorted).flatten())
        })
    }

    /// The uses of names inside `span`, in order.
    pub fn references_in(&self, span: Span) -> &[Reference] {
        within(self.references(), span)
    }

    /// Each name that stands for an item, with its place, in no order. Unlike [`Model::references`], this
    /// never takes a second pass.
    #[doc(hidden)]
    pub fn item_references(&self) -> impl Iterator<Item = (Span, ItemId)> {
        let references = self.facts.unsorted.iter().flatten();
        references.filter_map(|reference| Some((reference.span, reference.item()?)))
    }

    /// The items that the text at `span` names, itself or through their enumeration items.
    pub(crate) fn items_named_in(&self, span: Span) -> impl Iterator<Item = (Span, ItemId)> {
        let by_file = self.facts.item_references.get_or_init(|| {
            let mut by_file: FxHashMap<FileId, FileReferences> = FxHashMap::default();
            for (at, item) in self.item_references() {
                by_file.entry(at.file).or_default().unsorted.push((at, item));
            }
            by_file
        });
        let all = by_file.get(&span.file).map_or(&[][..], FileReferences::sorted);
        let before = |offset: u32| all.partition_point(|(at, _)| at.start < offset);
        all[before(span.start)..before(span.end)].iter().copied()
    }

    /// The items that `item` names in expressions and statements that [`Model::items_named_in`] knows nothing of.
    pub(crate) fn items_named_in_skipped_bodies(&self, item: ItemId) -> Option<Arc<[ItemId]>> {
        self.facts.late.as_ref()?.named_in_skipped_bodies(self, item)
    }

    /// The type of the expression at `span`, of the value after the qualifier there, or of the query,
    /// loop or alias variable declared there. Literals are left out, since their types are plain.
    pub fn type_of(&self, span: Span) -> Option<&Type> {
        let types = self.expression_types();
        types.binary_search_by_key(&span, |&(at, _)| at).ok().map(|at| &types[at].1)
    }

    /// The type of the value that ends where `at` starts, and that a qualifier there applies to.
    pub fn type_before(&self, at: Span) -> Option<&Type> {
        let types = self.expression_types();
        let earlier = &types[..types.partition_point(|&(span, _)| span < at.at_start())];
        let mut in_file = earlier.iter().rev().take_while(|(span, _)| span.file == at.file);
        in_file.find(|(span, _)| span.end == at.start).map(|(_, ty)| ty)
    }

    /// Sorts the table behind [`Model::references`] now. Otherwise the first call that needs it does.
    pub fn prepare_references(&self) {
        self.references();
    }

    fn expression_types(&self) -> &Types {
        self.facts.types.get_or_init(|| {
            let again = self.facts.late.as_ref().map(|late| late.check_again(self, Detail::Types));
            in_order(again.and_then(|findings| findings.types).unwrap_or_default())
        })
    }

    /// The constant strings that should name a type or a role.
    pub fn type_strings(&self) -> &[TypeString] {
        &self.facts.type_strings
    }

    /// The value of an expression made only of string literals, `+` and constants that are.
    pub fn constant_string(&self, expr: &Expr) -> Option<String> {
        self.fold_string(expr, &|name| match self.target(name.span)? {
            Target::Item(item) => Some(item),
            _ => None,
        })
    }

    pub(crate) fn fold_string(
        &self,
        expr: &Expr,
        resolve: &dyn Fn(Ident) -> Option<ItemId>,
    ) -> Option<String> {
        let mut text = String::new();
        self.append_string(expr, resolve, &mut text).map(|()| text)
    }

    fn append_string(
        &self,
        expr: &Expr,
        resolve: &dyn Fn(Ident) -> Option<ItemId>,
        text: &mut String,
    ) -> Option<()> {
        match &expr.unparenthesized().kind {
            ExprKind::Literal(Literal::String(part)) => text.push_str(part),
            ExprKind::Name(name) => {
                let ItemId::Constant(constant) = resolve(*name)? else { return None };
                // One level only, so that constants defined in a circle end.
                self.append_string(&self[constant].syntax.value, &|_| None, text)?;
            }
            ExprKind::Binary(first, chain)
                if chain.iter().all(|operation| operation.op == BinaryOp::Add) =>
            {
                self.append_string(first, resolve, text)?;
                chain.iter().try_for_each(|operation| {
                    self.append_string(&operation.operand, resolve, text)
                })?;
            }
            _ => return None,
        }
        Some(())
    }
}
