//! Mistakes with one clear meaning, which the standard makes errors.
//!
//! Published schemas have them, so each is read as it was meant, and gets a warning.

use expressc_syntax::ast::{
    AggregateKind, Correction, Expr, ExprKind, Ident, InterfaceKind, Literal, Operation,
};
use expressc_syntax::{Diagnostic, Span};

use super::Body;
use crate::codes;
use crate::model::*;

/// How often one declaration may have an expression checked again.
pub(super) const TRIAL_LIMIT: u32 = 64;

impl Body<'_> {
    /// The algorithm or constant that the unknown `name` means, if a schema that is USEd whole has it.
    /// USE FROM passes on only entities and types.
    pub(super) fn unlisted(&mut self, name: Ident, wanted: Wanted) -> Option<ItemId> {
        let model = self.model;
        let schema = self.home.schema;
        if model.lookup_at(self.home, name.name).is_some() {
            return None;
        }
        let mut found = model.used_whole(schema).filter_map(|used| {
            let binding = model.binding(used, name.name)?;
            let fits = binding.item.as_named_type().is_none()
                && wanted.admits(&model.declaration(binding.item));
            fits.then_some((used, binding))
        });
        let (used, &Binding { item, route, .. }) = found.next()?;
        let mut is_referenced = route != Route::Local;
        for (_, other) in found {
            is_referenced |= other.route != Route::Local;
            if other.item != item {
                return None;
            }
        }
        self.findings.refer(name, Target::Item(item));
        if is_referenced {
            self.report(unlisted_warning(model, schema, used, name, item));
        } else if !model.may_have_lost(schema, name.name) {
            self.names().unknown(name, wanted, Vec::new());
            self.findings.harmless.push(name.span);
        }
        Some(item)
    }

    /// Checks `whole`, a comparison. If it has errors only because AND, OR, XOR or NOT binds tighter than
    /// the author thought, as in `a AND x > 0`, it is read with the parentheses that it lacks.
    pub(super) fn comparison_as_meant(
        &mut self,
        whole: &Expr,
        first: &Expr,
        operation: &Operation,
    ) -> Type {
        let start = self.findings.checkpoint();
        let ty = self.comparison(first, operation);
        if self.findings.errors_since(start).next().is_none() || self.trials_left == 0 {
            return ty;
        }
        let Some((meant, parentheses)) = whole.with_comparison_first() else { return ty };
        self.trials_left -= 1;
        self.findings.rewind(start);
        self.expr(&meant, None);
        if self.findings.errors_since(start).next().is_some() {
            self.findings.rewind(start);
            return self.comparison(first, operation);
        }
        let grouped = parentheses[0].span.to(parentheses[1].span);
        let message = format!("this `{}` comparison needs parentheses", operation.op);
        self.report(
            Diagnostic::new(codes::MISSING_PARENTHESES, grouped, message)
                .label("expressc reads it as if it had them, but other tools do not")
                .note("AND, OR, XOR and NOT bind tighter than a comparison"),
        );
        self.read_as(meant, parentheses);
        Type::LOGICAL
    }

    /// Whether `whole` is `[value, n]` for `[value : n]`. `types` are those of its elements.
    pub(super) fn has_comma_for_colon(
        &mut self,
        whole: &Expr,
        types: &[Type],
        wanted: &Aggregate,
    ) -> bool {
        let (ExprKind::Aggregate(elements), [first, ..], Some(last)) =
            (&whole.kind, types, types.last())
        else {
            return false;
        };
        let [_, count] = &elements[..] else { return false };
        let model = self.model;
        if model.alternatives(last) != [Type::INTEGER]
            || !model.overlaps(first, &wanted.element)
            || !can_only_count(model, &count.value, first, wanted)
        {
            return false;
        }
        let Some((meant, colon)) = whole.with_repetition() else { return false };
        let message =
            format!("this integer stands where another element of the {} belongs", wanted.kind);
        self.report(
            Diagnostic::new(codes::COMMA_FOR_COLON, count.value.span, message)
                .label("expressc reads it as a count, but other tools do not")
                .help("to repeat the first element, write `[element : count]`")
                .fix("Change the comma to a colon", colon[0].span, colon[0].text),
        );
        self.read_as(meant, colon);
        true
    }

    fn read_as(&mut self, meant: Expr, corrections: Vec<Correction>) {
        self.findings.readings.push(meant);
        self.findings.corrections.extend(corrections);
    }
}

/// Whether the integer `count`, after a value of type `first`, cannot be meant as an element of `wanted`.
fn can_only_count(model: &Model, count: &Expr, first: &Type, wanted: &Aggregate) -> bool {
    let is_misfit = !model.overlaps(&Type::INTEGER, &wanted.element);
    if wanted.kind != AggregateKind::Array {
        return is_misfit && matches!(model.alternatives(&wanted.element), [Type::Aggregate(_)]);
    }
    match (&wanted.bounds, &count.unparenthesized().kind) {
        (
            Some([Bound::Known(low), Bound::Known(high)]),
            ExprKind::Literal(Literal::Integer(count)),
        ) => high.checked_sub(*low) == count.checked_sub(1) && (is_misfit || *count != 2),
        (Some([_, Bound::Computed(high)]), _) if share_a_name(high, count) => true,
        // A labelled GENERIC stands for whatever type the caller chooses.
        _ => {
            is_misfit || matches!(wanted.element, Type::Generic(Some(_))) && *first != Type::INTEGER
        }
    }
}

fn share_a_name(a: &Expr, b: &Expr) -> bool {
    let [in_a, in_b] = [a, b].map(|expr| {
        let mut names = Vec::new();
        expr.walk(&mut |part| {
            if let ExprKind::Name(name) = part.kind {
                names.push(name.name);
            }
        });
        names
    });
    in_a.iter().any(|name| in_b.contains(name))
}

fn unlisted_warning(
    model: &Model,
    schema: SchemaId,
    used: SchemaId,
    name: Ident,
    item: ItemId,
) -> Diagnostic {
    let reference = format!("REFERENCE FROM {} ({name});", model[model.home(item).schema].name);
    let through = model[schema].interfaces.iter().find(|interface| {
        interface.is_whole(InterfaceKind::Use) && model.uses_whole(interface.schema, used)
    });
    let at: Span = through.map_or(model[schema].syntax.header.at_end(), |interface| interface.span);
    let kind = model.kind_name(item);
    let message = format!("the {kind} `{name}` is not interfaced");
    Diagnostic::new(codes::UNLISTED_FUNCTION, name.span, message)
        .also(at, format!("this schema references it, but USE FROM does not pass {kind}s on"))
        .help(format!("add `{reference}`"))
        .fix(format!("Add `{reference}`"), at.at_start(), format!("{reference}\n"))
}
