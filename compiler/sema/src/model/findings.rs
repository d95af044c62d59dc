//! What resolving and checking find on their way.

use expressc_syntax::ast::{Correction, Expr, Ident};
use expressc_syntax::{Diagnostic, Span};

use super::{AttributeId, Damage, Extent, Reference, Target, Type, TypeString, Wanted};

/// What one worker has found. The parts of several stay apart until someone asks.
#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) references: Vec<Reference>,
    /// Nothing unless types are to be kept.
    pub(crate) types: Option<Vec<(Span, Type)>>,
    pub(crate) type_strings: Vec<TypeString>,
    /// Lacks the damage of errors outside expressions, which is added at the end.
    pub(crate) damage: Vec<Damage>,
    /// The primary places of the errors that are read as meant, and so damage nothing.
    pub(crate) harmless: Vec<Span>,
    pub(crate) unknown_names: Vec<(Span, Wanted)>,
    /// What the expressions with a mistake were meant to be.
    pub(crate) readings: Vec<Expr>,
    pub(crate) corrections: Vec<Correction>,
    pub(super) earlier_references: Vec<Vec<Reference>>,
    is_suggesting: bool,
}

/// How much had been found at some moment.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    diagnostics: usize,
    references: usize,
    types: usize,
    type_strings: usize,
    damage: usize,
    readings: usize,
    corrections: usize,
}

impl Findings {
    /// A suggestion searches every visible name, so only about this many errors get one.
    pub(crate) const SUGGESTION_LIMIT: usize = 50;

    /// Findings whose first errors get suggestions.
    pub(crate) fn suggesting() -> Self {
        Self { is_suggesting: true, ..Self::default() }
    }

    pub(crate) fn wants_suggestion(&self) -> bool {
        self.is_suggesting && self.diagnostics.len() <= Self::SUGGESTION_LIMIT
    }

    pub(crate) fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    /// Reports an error whose meaning is plain, so that the model has what was meant.
    pub(crate) fn report_harmless(&mut self, error: Diagnostic) {
        self.harmless.push(error.primary.span);
        self.report(error);
    }

    /// Notes a name that has no meaning because of the error at `cause`, and so is no error itself.
    pub(crate) fn note_lost(&mut self, name: Ident, cause: Span) {
        let reason = format!("the declaration of `{name}` is not available");
        self.damage.push(Damage {
            span: name.span,
            cause,
            reason,
            extent: Extent::Declaration,
            is_consequence: true,
        });
    }

    pub(crate) fn refer(&mut self, name: Ident, target: Target) {
        self.references.push(Reference { span: name.span, target, select: None });
    }

    /// Notes an attribute of a value of `owner` that only the instance can settle.
    pub(crate) fn refer_late(&mut self, name: Ident, likeliest: Option<AttributeId>, owner: &Type) {
        let select = if let Type::Defined(select) = *owner { Some(select) } else { None };
        self.references.push(Reference {
            span: name.span,
            target: Target::LateAttribute(likeliest),
            select,
        });
    }

    pub(crate) fn note_type(&mut self, span: Span, ty: &Type) {
        if let Some(types) = &mut self.types {
            types.push((span, ty.clone()));
        }
    }

    pub(crate) fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            diagnostics: self.diagnostics.len(),
            references: self.references.len(),
            types: self.types.as_ref().map_or(0, Vec::len),
            type_strings: self.type_strings.len(),
            damage: self.damage.len(),
            readings: self.readings.len(),
            corrections: self.corrections.len(),
        }
    }

    /// The errors since `checkpoint` that are not read as meant.
    pub(crate) fn errors_since(&self, checkpoint: Checkpoint) -> impl Iterator<Item = &Diagnostic> {
        let later = self.diagnostics[checkpoint.diagnostics..].iter();
        later.filter(|found| found.is_error() && !self.harmless.contains(&found.primary.span))
    }

    /// Forgets what has been found since `checkpoint`.
    pub(crate) fn rewind(&mut self, checkpoint: Checkpoint) {
        self.diagnostics.truncate(checkpoint.diagnostics);
        self.references.truncate(checkpoint.references);
        self.types.iter_mut().for_each(|types| types.truncate(checkpoint.types));
        self.type_strings.truncate(checkpoint.type_strings);
        self.damage.truncate(checkpoint.damage);
        self.readings.truncate(checkpoint.readings);
        self.corrections.truncate(checkpoint.corrections);
    }

    /// Marks all that has gone wrong since `checkpoint` as damage to expressions.
    pub(crate) fn confine_to_expressions(&mut self, checkpoint: Checkpoint) {
        let errors =
            self.errors_since(checkpoint).map(|error| Damage::of(error, Extent::Expression));
        let errors: Vec<Damage> = errors.collect();
        for damage in &mut self.damage[checkpoint.damage..] {
            damage.extent = Extent::Expression;
        }
        self.damage.extend(errors);
    }

    /// Forgets the diagnostics since `checkpoint`, and nothing else.
    pub(crate) fn hide_diagnostics(&mut self, checkpoint: Checkpoint) {
        self.diagnostics.truncate(checkpoint.diagnostics);
    }

    /// Of the references since `checkpoint`, keeps those that a view needs.
    pub(crate) fn keep_only_item_references(&mut self, checkpoint: Checkpoint) {
        self.references
            .extract_if(checkpoint.references.., |it| it.item().is_none())
            .for_each(drop);
    }

    pub(crate) fn append(&mut self, mut other: Findings) {
        if let Some(types) = &mut other.types {
            self.types.get_or_insert_default().append(types);
        }
        self.diagnostics.append(&mut other.diagnostics);
        if self.type_strings.capacity() == 0 {
            std::mem::swap(&mut self.type_strings, &mut other.type_strings);
        }
        self.type_strings.append(&mut other.type_strings);
        self.damage.append(&mut other.damage);
        self.harmless.append(&mut other.harmless);
        self.unknown_names.append(&mut other.unknown_names);
        self.readings.append(&mut other.readings);
        self.corrections.append(&mut other.corrections);
        self.earlier_references
            .extend(other.earlier_references.into_iter().chain([other.references]));
    }
}

impl Damage {
    pub(crate) fn of(error: &Diagnostic, extent: Extent) -> Self {
        let at = error.primary.span;
        Self { span: at, cause: at, reason: error.message.clone(), extent, is_consequence: false }
    }
}
