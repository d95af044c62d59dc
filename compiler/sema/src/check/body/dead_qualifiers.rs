//! Qualifiers that are legal, but give `?` for every instance.

use expressc_syntax::ast::Ident;
use expressc_syntax::{Diagnostic, Span, all_closest};

use super::Body;
use crate::codes;
use crate::model::*;

impl Body<'_> {
    /// `candidates` are the attributes called `name` that entities related to `ty` have.
    /// `is_part` says that `ty` is the entity of a group qualifier, which does not have one itself.
    pub(super) fn warn_if_dead_attribute(
        &mut self,
        ty: &Type,
        value: Span,
        name: Ident,
        candidates: &[AttributeId],
        is_part: bool,
    ) {
        let model = self.model;
        let shown = self.model.display(ty);
        let Some(&first) = candidates.first().filter(|_| self.wants_warnings()) else { return };
        let owner = model[model[first].owner].name;
        let owners = candidates.iter().map(|&attribute| model[attribute].owner);
        let warning = if is_part {
            let message = format!("the part `{shown}` has no attribute `{name}`");
            Diagnostic::new(codes::DEAD_QUALIFIER, name.span, message)
                .note("a group qualifier gives the attributes of that entity alone")
        } else if let Some(exclusion) = model.exclusion(self.home.schema, ty, owners) {
            let message =
                format!("no `{shown}` can have an attribute `{name}`, so this is always `?`");
            let warning = Diagnostic::new(codes::DEAD_QUALIFIER, name.span, message);
            exclusion.explain(model, warning.also(value, format!("this is `{shown}`")))
        } else {
            return;
        };
        let entities = model.alternatives(ty).iter().filter_map(Type::as_entity);
        let own = entities.flat_map(|entity| model.declared_attributes(entity));
        let near = all_closest(
            name.name.as_str(),
            own.map(|attribute| model[attribute].name.name.as_str()),
        );
        self.report(
            warning.also(model[first].name.span, format!("`{owner}` has it")).suggest_any(near),
        );
    }

    pub(super) fn warn_if_dead_group(
        &mut self,
        ty: &Type,
        value: Span,
        name: Ident,
        group: EntityId,
    ) {
        let model = self.model;
        let shown = self.model.display(ty);
        if self.wants_warnings()
            && let Some(exclusion) = model.exclusion(self.home.schema, ty, [group])
        {
            let message = format!("no `{shown}` can be a `{name}`, so this is always `?`");
            let warning = Diagnostic::new(codes::DEAD_QUALIFIER, name.span, message);
            self.report(
                exclusion.explain(model, warning.also(value, format!("this is `{shown}`"))),
            );
        }
    }

    /// Warnings are not shown for a library, or in the second check that only collects types.
    pub(super) fn wants_warnings(&self) -> bool {
        !self.model[self.home.schema].in_library && self.findings.types.is_none()
    }
}
